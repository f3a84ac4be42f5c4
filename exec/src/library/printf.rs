//! `printf` and its family. An argument that is missing, or of the wrong kind for its conversion, is a fault.

use super::numerals::Input;
use super::stream::STDOUT;
use super::{Answer, Call, Table};
use crate::machine::{Argument, Stop};
use crate::scalar::{Class, Scalar};

pub(super) const TABLE: Table = &[
    ("printf", |call| print(call, STDOUT, 0, false)),
    ("vprintf", |call| print(call, STDOUT, 0, true)),
    ("fprintf", |call| print(call, call.stream(0)?, 1, false)),
    ("vfprintf", |call| print(call, call.stream(0)?, 1, true)),
    ("sprintf", |call| store(call, u64::MAX, 1, false)),
    ("vsprintf", |call| store(call, u64::MAX, 1, true)),
    ("snprintf", |call| store(call, call.size(1)?, 2, false)),
    ("vsnprintf", |call| store(call, call.size(1)?, 2, true)),
];

/// The most characters that one call may produce.
const MAX_FORMATTED: usize = 1 << 26;
/// No `double` has more digits than this after its point; any further ones are zeros.
const EXACT_DIGITS: usize = 1100;

fn print(call: &mut Call, stream: usize, format_at: usize, listed: bool) -> Answer {
    let text = format(call, format_at, listed)?;
    Ok(if call.write(stream, &text)? { Argument::size(text.len()) } else { Argument::int(-1) })
}

fn store(call: &mut Call, room: u64, format_at: usize, listed: bool) -> Answer {
    let text = format(call, format_at, listed)?;
    if room > 0 {
        call.put_string(call.pointer(0)?, text.get(..room as usize - 1).unwrap_or(&text))?;
    }
    Ok(Argument::size(text.len()))
}

/// The arguments that a format consumes.
pub(super) struct Supply(pub(super) std::vec::IntoIter<Argument>);

impl Supply {
    /// The next argument, for the conversion that is spelled so.
    pub(super) fn next(&mut self, call: &Call, spelling: &[u8], wanted: Scalar) -> Result<u64, Stop> {
        let (wanted, spelling) = (Class::Scalar(wanted), spelling.escape_ascii());
        match self.0.next() {
            Some(Argument { bits, class })
                if class.passes_as(wanted) && !is_number_for_pointer(class, wanted, bits) =>
            {
                Ok(bits)
            }
            Some(Argument { class, .. }) => Err(call.complain(format!(
                "needs {} for `%{spelling}`, but has {}",
                wanted.describe(),
                class.describe()
            ))),
            None => Err(call.complain(format!("has no argument for `%{spelling}`"))),
        }
    }
}

/// Whether an `int` or the like stands where a pointer should, as when `scanf` lacks an `&`.
fn is_number_for_pointer(given: Class, wanted: Class, bits: u64) -> bool {
    wanted == Class::Scalar(Scalar::Pointer)
        && matches!(given, Class::Scalar(it) if it.size() < 8 || bits >> 32 == 0)
        && given != wanted
}

/// Reads a length such as `ll`, and gives the signed integer type that it stands for.
pub(super) fn length(format: &mut &[u8]) -> Scalar {
    let mut take = |letters: &[u8]| format.take_if(|next| letters.contains(&next)).is_some();
    if take(b"h") {
        if take(b"h") { Scalar::I8 } else { Scalar::I16 }
    } else if take(b"lLjztq") {
        take(b"l");
        Scalar::I64
    } else {
        Scalar::I32
    }
}

/// Reads any digits.
pub(super) fn count(format: &mut &[u8]) -> Option<usize> {
    let digits = std::iter::from_fn(|| format.take_if(|next| next.is_ascii_digit()));
    digits.fold(None, |count: Option<usize>, digit| {
        Some(count.unwrap_or(0).saturating_mul(10).saturating_add((digit - b'0').into()))
    })
}

/// One conversion, such as `%-8.3lf`.
struct Conversion<'a> {
    /// All of it but the `%`.
    spelling: &'a [u8],
    flags: &'a [u8],
    /// Whether the padding goes on the right.
    left: bool,
    width: usize,
    precision: Option<usize>,
    length: Scalar,
    letter: u8,
}

fn format(call: &mut Call, format_at: usize, listed: bool) -> Result<Vec<u8>, Stop> {
    let format = call.text_at(call.pointer(format_at)?, u64::MAX)?.into_owned();
    let mut supply = Supply(call.rest(format_at + 1, listed)?.into_iter());
    let (mut rest, mut out) = (&format[..], Vec::with_capacity(format.len() + 32));
    while let Some(percent) = memchr::memchr(b'%', rest) {
        out.extend_from_slice(&rest[..percent]);
        rest = &rest[percent + 1..];
        let conversion = Conversion::read(&mut rest, call, &mut supply)?;
        let digits = conversion.precision.filter(|_| conversion.letter != b's').unwrap_or(0);
        if out.len().saturating_add(conversion.width.max(digits)) > MAX_FORMATTED {
            return Err(call.complain(format!("would produce more than the limit of {MAX_FORMATTED} characters")));
        }
        conversion.write(&mut out, call, &mut supply)?;
    }
    out.extend_from_slice(rest);
    Ok(out)
}

impl<'a> Conversion<'a> {
    fn read(rest: &mut &'a [u8], call: &Call, supply: &mut Supply) -> Result<Conversion<'a>, Stop> {
        let start = *rest;
        while rest.take_if(|next| b"-+ #0'".contains(&next)).is_some() {}
        let flags = &start[..start.len() - rest.len()];
        let mut number = |rest: &mut &[u8]| match rest.take_if(|next| next == b'*') {
            Some(_) => supply.next(call, b"*", Scalar::I32).map(|bits| i64::from(bits as i32)),
            None => Ok(count(rest).unwrap_or(0).try_into().unwrap_or(i64::MAX)),
        };
        let width = number(rest)?;
        let precision = rest.take_if(|next| next == b'.').map(|_| number(rest)).transpose()?;
        let (length, letter) = (length(rest), rest.take_if(|_| true).unwrap_or(0));
        Ok(Conversion {
            spelling: &start[..start.len() - rest.len()],
            flags,
            left: width < 0 || flags.contains(&b'-'),
            width: width.unsigned_abs() as usize,
            precision: precision.and_then(|precision| precision.try_into().ok()),
            length,
            letter,
        })
    }

    fn write(&self, out: &mut Vec<u8>, call: &mut Call, supply: &mut Supply) -> Result<(), Stop> {
        let mut next = |wanted| supply.next(call, self.spelling, wanted);
        let is_wide = self.length == Scalar::I64;
        match self.letter {
            b'%' => out.push(b'%'),
            b'd' | b'i' | b'u' | b'o' | b'x' | b'X' => self.integer(out, next(Scalar::I64)?),
            b'e' | b'E' | b'f' | b'F' | b'g' | b'G' | b'a' | b'A' => self.real(out, f64::from_bits(next(Scalar::F64)?)),
            b'c' if is_wide => self.pad(out, "", character(next(Scalar::I32)?).to_string().as_bytes(), false),
            b'c' => self.pad(out, "", &[next(Scalar::I32)? as u8], false),
            b's' if is_wide => {
                let text: String = call.wide_string(next(Scalar::Pointer)?)?.into_iter().map(character).collect();
                self.pad(
                    out,
                    "",
                    &text.as_bytes()[..text.floor_char_boundary(self.precision.unwrap_or(usize::MAX))],
                    false,
                );
            }
            b's' => {
                let most = self.precision.map_or(u64::MAX, |most| most as u64);
                self.pad(out, "", &call.text_at(next(Scalar::Pointer)?, most)?, false);
            }
            b'p' => match next(Scalar::U64)? {
                0 => self.pad(out, "", b"(nil)", false),
                pointer => self.pad(out, "0x", format!("{pointer:x}").as_bytes(), false),
            },
            b'n' => {
                let address = next(Scalar::Pointer)?;
                call.process.memory.write(address, self.length, out.len() as u64)?;
            }
            // As glibc does with `100% sure`, or with any other conversion that it does not know.
            _ => out.extend([b"%", self.spelling].concat()),
        }
        Ok(())
    }

    fn has(&self, flag: u8) -> bool {
        self.flags.contains(&flag)
    }

    fn sign(&self, negative: bool) -> &'static str {
        [(negative, "-"), (self.has(b'+'), "+"), (self.has(b' '), " ")].iter().find(|it| it.0).map_or("", |it| it.1)
    }

    /// Writes a field. Zeros, if it may have them, go between its prefix and its body.
    fn pad(&self, out: &mut Vec<u8>, prefix: &str, body: &[u8], may_have_zeros: bool) {
        let missing = self.width.saturating_sub(prefix.len() + body.len());
        let (before, zeros, after) = match self.left {
            true => (0, 0, missing),
            false if may_have_zeros && self.has(b'0') => (0, missing, 0),
            false => (missing, 0, 0),
        };
        out.extend(std::iter::repeat_n(b' ', before).chain(prefix.bytes()).chain(std::iter::repeat_n(b'0', zeros)));
        out.extend_from_slice(body);
        out.extend(std::iter::repeat_n(b' ', after));
    }

    fn integer(&self, out: &mut Vec<u8>, bits: u64) {
        let signed = self.length.wrap(bits) as i64;
        let unsigned = bits & u64::MAX >> (64 - 8 * self.length.size());
        let marked = |prefix| if self.has(b'#') && unsigned != 0 { prefix } else { "" };
        let (prefix, mut digits) = match self.letter {
            b'u' => ("", unsigned.to_string()),
            b'o' => ("", format!("{unsigned:o}")),
            b'x' => (marked("0x"), format!("{unsigned:x}")),
            b'X' => (marked("0X"), format!("{unsigned:X}")),
            _ => (self.sign(signed < 0), signed.unsigned_abs().to_string()),
        };
        match self.precision {
            Some(0) if unsigned == 0 => digits.clear(),
            Some(least) => digits.insert_str(0, &"0".repeat(least.saturating_sub(digits.len()))),
            None => {}
        }
        if self.letter == b'o' && self.has(b'#') && !digits.starts_with('0') {
            digits.insert(0, '0');
        }
        self.pad(out, prefix, digits.as_bytes(), self.precision.is_none());
    }

    fn real(&self, out: &mut Vec<u8>, value: f64) {
        let (magnitude, precision) = (value.abs(), self.precision.unwrap_or(6));
        let mut prefix = String::from(self.sign(value.is_sign_negative()));
        let (mut digits, exponent) = match self.letter.to_ascii_lowercase() {
            _ if !value.is_finite() => (String::from(if value.is_nan() { "nan" } else { "inf" }), String::new()),
            b'f' => (fixed(magnitude, precision), String::new()),
            b'e' => scientific(magnitude, precision),
            b'g' => general(magnitude, precision.max(1), self.has(b'#')),
            _ => {
                prefix += "0x";
                hexadecimal(magnitude, self.precision)
            }
        };
        if self.has(b'#') && value.is_finite() && !digits.contains('.') {
            digits.push('.');
        }
        digits += &exponent;
        if self.letter.is_ascii_uppercase() {
            prefix.make_ascii_uppercase();
            digits.make_ascii_uppercase();
        }
        self.pad(out, &prefix, digits.as_bytes(), value.is_finite());
    }
}

fn character(code: u64) -> char {
    char::from_u32(code as u32).unwrap_or(char::REPLACEMENT_CHARACTER)
}

fn fixed(value: f64, precision: usize) -> String {
    format!("{value:.*}", precision.min(EXACT_DIGITS)) + &"0".repeat(precision.saturating_sub(EXACT_DIGITS))
}

// The three forms below give their digits and their exponent apart.

fn scientific(value: f64, precision: usize) -> (String, String) {
    let text = format!("{value:.*e}", precision.min(EXACT_DIGITS));
    let (digits, exponent) = text.split_once('e').unwrap_or_default();
    let zeros = "0".repeat(precision.saturating_sub(EXACT_DIGITS));
    (format!("{digits}{zeros}"), format!("e{:+03}", exponent.parse().unwrap_or(0)))
}

fn general(value: f64, significant: usize, keep_zeros: bool) -> (String, String) {
    let (mut digits, mut exponent) = scientific(value, significant - 1);
    let power: i64 = exponent[1..].parse().unwrap_or(0);
    if (-4..significant as i64).contains(&power) {
        (digits, exponent) = (fixed(value, (significant as i64 - 1 - power) as usize), String::new());
    }
    if !keep_zeros && digits.contains('.') {
        digits.truncate(digits.trim_end_matches('0').trim_end_matches('.').len());
    }
    (digits, exponent)
}

fn hexadecimal(value: f64, precision: Option<usize>) -> (String, String) {
    const DIGITS: usize = 13;
    let (biased, fraction) = ((value.to_bits() >> 52) as i32, value.to_bits() & ((1 << 52) - 1));
    let exponent = if value == 0.0 { 0 } else { biased.max(1) - 1023 };
    let wanted = precision.unwrap_or(DIGITS - (fraction.trailing_zeros() as usize / 4).min(DIGITS));
    let kept = wanted.min(DIGITS);
    let mantissa = (u64::from(biased != 0) << 52 | fraction) as f64 / 16_f64.powi((DIGITS - kept) as i32);
    let mut digits = format!("{:01$x}{2}", mantissa.round_ties_even() as u64, kept + 1, "0".repeat(wanted - kept));
    if wanted > 0 {
        digits.insert(1, '.');
    }
    (digits, format!("p{exponent:+}"))
}
