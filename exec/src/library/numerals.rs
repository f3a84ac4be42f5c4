//! Reads numbers from text, for `strtol` and its family and for `scanf`.

use dragonpipe_stream::literal::Literal;

use super::{Answer, Call, Table, errno};
use crate::machine::{Argument, Stop};
use crate::scalar::Scalar;

pub(super) const TABLE: Table = &[
    ("atoi", decimal),
    ("atol", decimal),
    ("atoll", decimal),
    ("atof", |call| to_real(call, 0)),
    ("strtol", |call| to_integer(call, call.pointer(1)?, call.int(2)?, true)),
    ("strtoll", |call| to_integer(call, call.pointer(1)?, call.int(2)?, true)),
    ("strtoimax", |call| to_integer(call, call.pointer(1)?, call.int(2)?, true)),
    ("strtoul", |call| to_integer(call, call.pointer(1)?, call.int(2)?, false)),
    ("strtoull", |call| to_integer(call, call.pointer(1)?, call.int(2)?, false)),
    ("strtoumax", |call| to_integer(call, call.pointer(1)?, call.int(2)?, false)),
    ("strtod", |call| to_real(call, call.pointer(1)?)),
    ("strtof", |call| to_real(call, call.pointer(1)?)),
    ("strtold", |call| to_real(call, call.pointer(1)?)),
];

/// Characters that can be looked at one ahead.
pub(super) trait Input {
    /// Takes the next character, if there is one and it is wanted.
    fn take_if(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8>;

    fn skip_space(&mut self) {
        while self.take_if(is_space).is_some() {}
    }
}

impl Input for &[u8] {
    fn take_if(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8> {
        let (&first, rest) = self.split_first().filter(|(first, _)| wanted(**first))?;
        *self = rest;
        Some(first)
    }
}

pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// A number that was read.
pub(super) struct Numeral<T> {
    pub(super) value: T,
    /// Whether it was too large, and `value` is the nearest that there is.
    out_of_range: bool,
    /// How many of the characters that were taken turned out not to belong to it.
    excess: usize,
}

/// An integer in `base`, or with 0 in the base that its prefix shows.
pub(super) fn integer(input: &mut impl Input, mut base: u32, signed: bool) -> Option<Numeral<u64>> {
    let negative = input.take_if(|next| matches!(next, b'+' | b'-')) == Some(b'-');
    let (mut magnitude, mut excess) = (None, 0);
    if matches!(base, 0 | 16) && input.take_if(|next| next == b'0').is_some() {
        excess = input.take_if(|next| next | 0x20 == b'x').into_iter().count();
        (magnitude, base) = (Some(0), if excess == 1 { 16 } else { base.max(8) });
    }
    let base = if base == 0 { 10 } else { base };
    let digit = |next| char::from(next).to_digit(base);
    while let Some(next) = input.take_if(|next| digit(next).is_some()).and_then(digit) {
        let so_far: i128 = magnitude.unwrap_or(0);
        (magnitude, excess) = (Some(so_far.saturating_mul(base.into()).saturating_add(next.into())), 0);
    }
    let exact = if negative { -magnitude? } else { magnitude? };
    let nearest = match exact {
        _ if signed => exact.clamp(i64::MIN.into(), i64::MAX.into()),
        _ if exact.abs() > u64::MAX.into() => u64::MAX.into(),
        _ => exact,
    };
    Some(Numeral { value: nearest as u64, out_of_range: nearest != exact, excess })
}

/// A real number: decimal, hexadecimal, `inf` or `nan`.
pub(super) fn real(input: &mut impl Input) -> Option<Numeral<f64>> {
    let mut text = String::new();
    let mut take = |wanted: &dyn Fn(char) -> bool| {
        let lower = |byte: u8| char::from(byte.to_ascii_lowercase());
        input.take_if(|next| wanted(lower(next))).map(|next| text.push(lower(next))).is_some()
    };
    take(&|next| matches!(next, '+' | '-'));
    let mut word = |word: &str| word.chars().take_while(|&letter| take(&|next| next == letter)).count();
    let is_word = word("infinity") > 0 || word("nan") > 0;
    let (radix, exponent) = if !is_word && word("0x") == 2 { (16, 'p') } else { (10, 'e') };
    if !is_word {
        while take(&|next| next.is_digit(radix)) {}
        if take(&|next| next == '.') {
            while take(&|next| next.is_digit(radix)) {}
        }
        if take(&|next| next == exponent) {
            take(&|next| matches!(next, '+' | '-'));
            while take(&|next| next.is_ascii_digit()) {}
        }
    }
    let parse = |text: &str| match text.trim_start_matches('+') {
        text if text.contains('x') => {
            let literal = Literal::parse(text).ok().filter(|_| text.contains('p'));
            let Literal::Real { value, .. } = literal.or(Literal::parse(&format!("{text}p0")).ok())? else {
                return None;
            };
            Some(value)
        }
        text => text.parse().ok(),
    };
    let (value, excess) =
        (0..text.len().min("inity".len())).find_map(|it| Some((parse(&text[..text.len() - it])?, it)))?;
    Some(Numeral { value, out_of_range: value.is_infinite() && !is_word, excess })
}

fn decimal(call: &mut Call) -> Answer {
    to_integer(call, 0, 10, true)
}

fn to_integer(call: &mut Call, end: u64, base: i32, signed: bool) -> Answer {
    if !matches!(base, 0 | 2..=36) {
        return call.set_errno(errno::INVALID).map(|()| Argument::int(0));
    }
    convert(call, end, |text| integer(text, base as u32, signed)).map(|bits| Argument::int(bits as i64))
}

fn to_real(call: &mut Call, end: u64) -> Answer {
    convert(call, end, |text| real(text)).map(Argument::real)
}

/// Reads a number from the first argument, and stores where it ends at `end` unless that is null.
fn convert<T: Default>(call: &mut Call, end: u64, read: impl Fn(&mut &[u8]) -> Option<Numeral<T>>) -> Result<T, Stop> {
    let (start, text) = (call.pointer(0)?, call.string(0)?);
    let mut rest = text;
    rest.skip_space();
    let numeral = read(&mut rest);
    let length = numeral.as_ref().map_or(0, |numeral| text.len() - rest.len() - numeral.excess);
    if end != 0 {
        call.process.memory.write(end, Scalar::Pointer, start + length as u64)?;
    }
    if numeral.as_ref().is_some_and(|numeral| numeral.out_of_range) {
        call.set_errno(errno::RANGE)?;
    }
    Ok(numeral.map(|numeral| numeral.value).unwrap_or_default())
}
