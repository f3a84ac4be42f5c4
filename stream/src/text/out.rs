//! A buffer for building lines of text. It does without `fmt`, which would cost more than the translation itself.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::quoting;
use crate::code::Operand;
use crate::types::{Basic, Type};
use crate::{Name, Pos};

/// Text under construction.
#[derive(Default)]
pub(crate) struct Out {
    bytes: Vec<u8>,
    /// Where the current line would start if each of its columns took one byte.
    margin: usize,
    /// Whether names are quoted where they could be misread.
    quotes: bool,
    /// The spellings met so far: for each kind of operand a table, by its number or its [`Name::index`].
    shorts: [Vec<Short>; 4],
    /// The productions met so far, as they are written and with the columns they take.
    phrases: FxHashMap<Name, (&'static str, usize)>,
}

/// Up to 15 ASCII characters and their count. Copying a fixed size and cutting it back needs no call of `memcpy`.
#[derive(Clone, Copy, Default)]
pub(super) struct Short([u8; 16]);

impl Short {
    /// The short form of `text`, which is empty if `text` has none.
    pub(super) const fn new(text: &str) -> Short {
        let mut bytes = [0; 16];
        if text.len() < bytes.len() && text.is_ascii() {
            bytes.split_at_mut(text.len()).0.copy_from_slice(text.as_bytes());
            bytes[15] = text.len() as u8;
        }
        Short(bytes)
    }
}

/// The spellings of temporaries and integers are kept up to this number.
const KEPT_NUMBERS: usize = 4096;

/// The table and the place for the spelling of `operand`. The compiler finds both without a branch, which counts: no
/// processor can predict the kind of the next operand.
#[inline(always)]
fn place_of(operand: Operand) -> (usize, usize) {
    match operand {
        Operand::Name(name) => (0, name.index()),
        Operand::Temp(number) => (1, number as usize),
        Operand::Int(value) => (2, value.cast_unsigned() as usize),
        Operand::Constant(spelling) => (3, spelling.index()),
    }
}

/// Appends to an [`Out`] the spelling of a variant of an enum that has `ALL` and `spelling`.
macro_rules! spell {
    ($out:expr, $type:ty, $variant:expr) => {{
        use $crate::text::out::Short;
        static SHORTS: [Short; <$type>::ALL.len()] = {
            let (mut shorts, mut index) = ([Short::new(""); _], 0);
            while index < <$type>::ALL.len() {
                shorts[index] = Short::new(<$type>::ALL[index].spelling());
                index += 1;
            }
            shorts
        };
        let variant: $type = $variant;
        $out.short_or(SHORTS.get(variant as usize).copied(), |out| out.text(variant.spelling()))
    }};
}
pub(super) use spell;

/// The numbers below 10,000 in four ASCII digits each, the first in the lowest byte.
static DIGITS: [u32; 10_000] = {
    let (mut digits, mut n) = ([0; _], 0);
    while n < 10_000 {
        digits[n as usize] = 0x3030_3030 | (n / 1000) | (n / 100 % 10) << 8 | (n / 10 % 10) << 16 | (n % 10) << 24;
        n += 1;
    }
    digits
};

impl Out {
    /// A buffer for text that must read back exactly.
    pub(crate) fn for_stream() -> Out {
        Out { quotes: true, ..Out::default() }
    }

    /// A buffer for text that only people read, where names stand as they are.
    pub(crate) fn for_people() -> Out {
        Out::default()
    }

    pub(super) fn into_string(self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }

    pub(super) fn len(&self) -> usize {
        self.bytes.len()
    }

    /// Hands the finished lines to `sink`.
    pub(super) fn drain_into(&mut self, sink: &mut dyn Write) -> io::Result<()> {
        let result = sink.write_all(&self.bytes);
        self.bytes.clear();
        self.margin = 0;
        result
    }

    /// Appends text that is known to be ASCII, or whose width does not matter.
    #[inline(always)]
    pub(crate) fn ascii(&mut self, text: &str) -> &mut Out {
        self.bytes.extend_from_slice(text.as_bytes());
        self
    }

    /// Appends any text.
    #[inline(never)]
    pub(crate) fn text(&mut self, text: &str) -> &mut Out {
        if text.is_ascii() { self.ascii(text) } else { self.measured(text.as_bytes(), text.width()) }
    }

    /// Appends UTF-8 that takes `columns` on the screen.
    #[inline(always)]
    pub(super) fn measured(&mut self, text: &[u8], columns: usize) -> &mut Out {
        self.bytes.extend_from_slice(text);
        self.margin += text.len().saturating_sub(columns);
        self
    }

    /// Appends the first `count` of `bytes`.
    #[inline(always)]
    fn first_of<const SIZE: usize>(&mut self, bytes: &[u8; SIZE], count: usize) -> &mut Out {
        self.bytes.extend_from_slice(bytes);
        self.bytes.truncate(self.bytes.len() - (SIZE - count));
        self
    }

    /// Appends a number in decimal.
    #[inline(always)]
    pub(crate) fn number(&mut self, number: impl Into<u64>) -> &mut Out {
        let number: u64 = number.into();
        match DIGITS.get(number as usize).filter(|_| number < 10_000) {
            Some(&digits) => self.without_zeros(digits),
            None if number < 100_000_000 => {
                let (high, low) = (number as usize / 10_000, number as usize % 10_000);
                self.without_zeros(DIGITS[high]).first_of(&DIGITS[low].to_le_bytes(), 4)
            }
            None => self.long_number(number),
        }
    }

    #[inline(always)]
    fn without_zeros(&mut self, digits: u32) -> &mut Out {
        let zeros = (digits & 0x0f0f_0f0f | 1 << 24).trailing_zeros() as usize / 8;
        self.first_of(&(digits >> (8 * zeros)).to_le_bytes(), 4 - zeros)
    }

    #[cold]
    fn long_number(&mut self, number: u64) -> &mut Out {
        self.ascii(itoa::Buffer::new().format(number))
    }

    /// Appends a number that may be negative.
    #[inline]
    pub(crate) fn signed(&mut self, number: i64) -> &mut Out {
        if number < 0 {
            self.ascii("-");
        }
        self.number(number.unsigned_abs())
    }

    /// Appends `short` if it is there and not empty, and otherwise takes the `long` way.
    #[inline(always)]
    pub(super) fn short_or(&mut self, short: Option<Short>, long: impl FnOnce(&mut Out) -> &mut Out) -> &mut Out {
        match short {
            Some(Short(bytes @ [.., count @ 1..=255])) => self.first_of(&bytes, usize::from(count & 15)),
            _ => long(self),
        }
    }

    #[inline(always)]
    fn kept(&self, operand: Operand) -> Option<Short> {
        let (table, place) = place_of(operand);
        self.shorts[table].get(place).copied()
    }

    fn keep(&mut self, operand: Operand, spelling: &str) {
        let (table, place) = place_of(operand);
        let table = &mut self.shorts[table];
        table.resize(table.len().max(place + 1), Short::default());
        table[place] = Short::new(spelling);
    }

    #[inline(always)]
    pub(super) fn operand(&mut self, operand: &Operand) -> &mut Out {
        self.short_or(self.kept(*operand), |out| out.new_operand(*operand))
    }

    #[inline(never)]
    fn new_operand(&mut self, operand: Operand) -> &mut Out {
        let start = self.bytes.len();
        match operand {
            Operand::Name(name) => return self.new_name(name, true),
            Operand::Constant(spelling) => return self.new_constant(spelling),
            Operand::Temp(number) => self.ascii("t").number(number),
            Operand::Int(value) => self.signed(value.into()),
        };
        if self.quotes && place_of(operand).1 < KEPT_NUMBERS {
            let spelling = String::from_utf8_lossy(&self.bytes[start..]).into_owned();
            self.keep(operand, &spelling);
        }
        self
    }

    /// Appends a name.
    #[inline]
    pub(crate) fn name(&mut self, name: Name) -> &mut Out {
        self.short_or(self.kept(Operand::Name(name)), |out| out.new_name(name, false))
    }

    /// Appends a name where a temporary, a constant or a hole could stand too.
    #[inline(always)]
    pub(super) fn operand_name(&mut self, name: Name) -> &mut Out {
        self.operand(&Operand::Name(name))
    }

    #[inline(never)]
    fn new_name(&mut self, name: Name, is_operand: bool) -> &mut Out {
        let text = name.as_str();
        let confusable = quoting::looks_like_other_operand(text);
        let plain = !self.quotes || quoting::is_plain_name(text) && !(is_operand && confusable);
        if self.quotes && plain && !confusable {
            self.keep(Operand::Name(name), text);
        }
        self.quoted_unless(plain, text)
    }

    /// Appends the spelling of a constant.
    #[inline(always)]
    pub(super) fn constant(&mut self, spelling: Name) -> &mut Out {
        self.operand(&Operand::Constant(spelling))
    }

    #[inline(never)]
    fn new_constant(&mut self, spelling: Name) -> &mut Out {
        if self.quotes {
            self.keep(Operand::Constant(spelling), spelling.as_str());
        }
        self.text(spelling.as_str())
    }

    /// Appends a name that ends its record, such as a production.
    pub(crate) fn phrase(&mut self, name: Name) -> &mut Out {
        let quotes = self.quotes;
        let (text, columns) = *self.phrases.entry(name).or_insert_with(|| {
            let plain = !quotes || quoting::is_plain_phrase(name.as_str());
            let text = if plain { name } else { Name::new(&quoting::quote(name.as_str())) }.as_str();
            (text, text.width())
        });
        self.measured(text.as_bytes(), columns)
    }

    /// Appends text that must read back as one word.
    pub(crate) fn word(&mut self, text: &str) -> &mut Out {
        self.quoted_unless(quoting::is_plain_word(text), text)
    }

    pub(super) fn quoted_unless(&mut self, plain: bool, text: &str) -> &mut Out {
        if plain || !self.quotes { self.text(text) } else { self.text(&quoting::quote(text)) }
    }

    /// Appends a type.
    #[inline(always)]
    pub(crate) fn ty(&mut self, ty: Type) -> &mut Out {
        match ty.as_plain_basic() {
            Some(basic) => spell!(self, Basic, basic),
            None => self.text(ty.spelling()),
        }
    }

    /// Appends `file:line:column`.
    #[inline(always)]
    pub(crate) fn pos(&mut self, pos: Pos) -> &mut Out {
        if !pos.file.is_none() {
            self.word(pos.file.as_str()).ascii(":");
        }
        self.number(pos.line).ascii(":").number(pos.column)
    }

    /// How many columns the current line has.
    #[inline]
    pub(crate) fn column(&self) -> usize {
        self.bytes.len() - self.margin
    }

    /// Appends spaces up to `column`, and at least `least` of them.
    #[inline(always)]
    pub(crate) fn pad(&mut self, column: usize, least: usize) -> &mut Out {
        let count = column.saturating_sub(self.column()).max(least);
        if count <= 48 {
            return self.first_of(&[b' '; 48], count);
        }
        self.bytes.resize(self.bytes.len() + count, b' ');
        self
    }

    /// Ends the line, with `pos` at `column` if it is known.
    #[inline(always)]
    pub(crate) fn end_at(&mut self, column: usize, pos: Pos) {
        if pos != Pos::NONE {
            self.pad(column, 2).pos(pos);
        }
        self.end_line();
    }

    #[inline(always)]
    pub(crate) fn end_line(&mut self) {
        self.bytes.push(b'\n');
        self.margin = self.bytes.len();
    }
}

#[cfg(test)]
mod tests {
    use super::Out;

    #[test]
    fn numbers_agree_with_the_standard_library() {
        let around_powers = (0..20).flat_map(|power| [10u64.pow(power) - 1, 10u64.pow(power)]);
        for number in (0..12_000).chain((0..100_000_000).step_by(9_973)).chain(around_powers) {
            let mut out = Out::for_people();
            out.number(number);
            assert_eq!(out.into_string(), number.to_string());
        }
    }
}
