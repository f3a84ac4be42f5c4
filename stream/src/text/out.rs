//! A buffer for building lines of text. It does without `fmt`, which would cost more than the translation itself.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::pen::{Pen, QuickPen, ROOM};
use super::quoting;
use super::short::{Short, Shorts, decimal};
use crate::code::Operand;
use crate::{Name, Pos};

/// Text under construction.
#[derive(Default)]
pub(crate) struct Out {
    /// The text is the first `length` of these.
    bytes: Vec<u8>,
    length: usize,
    /// Where the current line would start if each of its columns took one byte.
    margin: usize,
    /// Whether names are quoted where they could be misread.
    quotes: bool,
    shorts: Shorts,
    /// The productions met so far, as they are written and with the columns they take.
    phrases: FxHashMap<Name, (&'static str, usize)>,
}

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
        String::from_utf8_lossy(&self.bytes[..self.length]).into_owned()
    }

    pub(super) fn len(&self) -> usize {
        self.length
    }

    /// Hands the finished lines to `sink`.
    pub(super) fn drain_into(&mut self, sink: &mut dyn Write) -> io::Result<()> {
        let result = sink.write_all(&self.bytes[..self.length]);
        (self.length, self.margin) = (0, 0);
        result
    }

    /// Appends text that is known to be ASCII, or whose width does not matter.
    #[inline(always)]
    pub(crate) fn ascii(&mut self, text: &str) -> &mut Out {
        self.first_of(text.as_bytes(), text.len())
    }

    /// Appends any text.
    #[inline(never)]
    pub(crate) fn text(&mut self, text: &str) -> &mut Out {
        if text.is_ascii() { self.ascii(text) } else { self.measured(text.as_bytes(), text.width()) }
    }

    /// Appends UTF-8 that takes `columns` on the screen.
    #[inline(always)]
    pub(super) fn measured(&mut self, text: &[u8], columns: usize) -> &mut Out {
        self.margin += text.len().saturating_sub(columns);
        self.first_of(text, text.len())
    }

    /// Appends the first `count` of `text`, which is UTF-8 that takes `columns` on the screen.
    #[inline(always)]
    pub(super) fn measured_start(&mut self, text: &[u8], count: usize, columns: usize) -> &mut Out {
        self.margin += count - columns;
        self.first_of(text, count)
    }

    /// Appends the first `count` of `bytes`.
    #[inline(always)]
    fn first_of(&mut self, bytes: &[u8], count: usize) -> &mut Out {
        let start = self.length;
        match self.bytes.get_mut(start..start + bytes.len()) {
            Some(room) => room.copy_from_slice(bytes),
            None => self.grown(bytes.len()).copy_from_slice(bytes),
        }
        self.length = start + count;
        self
    }

    /// Makes room for `count` more bytes, and gives it.
    #[cold]
    fn grown(&mut self, count: usize) -> &mut [u8] {
        self.bytes.resize(self.length + count + self.length.clamp(32, 4096), 0);
        &mut self.bytes[self.length..][..count]
    }

    /// Lets `write` try a whole line with a quick pen, and says whether that worked.
    #[inline(always)]
    pub(super) fn quick_line(&mut self, write: impl FnOnce(&mut QuickPen<'_>)) -> bool {
        let Some(room) = self.bytes[self.length..].first_chunk_mut() else {
            self.grown(ROOM);
            return false;
        };
        let mut pen = QuickPen::new(room, &self.shorts);
        write(&mut pen);
        let Some(length) = pen.ascii("\n").length() else { return false };
        self.length += length;
        self.margin = self.length;
        true
    }

    /// Appends a number in decimal.
    #[inline(always)]
    pub(crate) fn number(&mut self, number: impl Into<u64>) -> &mut Out {
        let number: u64 = number.into();
        match decimal(number) {
            Some((digits, count)) => self.first_of(&digits, count),
            None => self.long_number(number),
        }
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

    #[inline(never)]
    fn new_operand(&mut self, operand: Operand) -> &mut Out {
        let start = self.length;
        match operand {
            Operand::Name(name) => return self.new_name(name, true),
            Operand::Constant(spelling) => return self.new_constant(spelling),
            Operand::Temp(number) => self.ascii("t").number(number),
            Operand::Int(value) => self.signed(value.into()),
        };
        if self.quotes && Shorts::has_room_for(operand) {
            self.shorts.keep(operand, &String::from_utf8_lossy(&self.bytes[start..self.length]));
        }
        self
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
            self.shorts.keep(Operand::Name(name), text);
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
            self.shorts.keep(Operand::Constant(spelling), spelling.as_str());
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

    /// How many columns the current line has.
    #[inline]
    pub(crate) fn column(&self) -> usize {
        self.length - self.margin
    }

    /// Ends the line, with `pos` at `column` if it is known.
    #[inline(always)]
    pub(crate) fn end_at(&mut self, column: usize, pos: Pos) {
        self.pos_at(column, pos).end_line();
    }

    #[inline(always)]
    pub(crate) fn end_line(&mut self) {
        self.ascii("\n");
        self.margin = self.length;
    }
}

impl Pen for Out {
    #[inline(always)]
    fn ascii(&mut self, text: &'static str) -> &mut Out {
        self.ascii(text)
    }

    #[inline(always)]
    fn number(&mut self, number: u32) -> &mut Out {
        self.number(number)
    }

    #[inline(always)]
    fn pad(&mut self, column: usize, least: usize) -> &mut Out {
        const SPACES: &[u8] = &[b' '; 48];
        let mut count = column.saturating_sub(self.column()).max(least);
        while count > SPACES.len() {
            self.first_of(SPACES, SPACES.len());
            count -= SPACES.len();
        }
        self.first_of(SPACES, count)
    }

    #[inline(always)]
    fn operand(&mut self, operand: &Operand) -> &mut Out {
        self.short_or(self.shorts.get(*operand), |out| out.new_operand(*operand))
    }

    #[inline(always)]
    fn name(&mut self, name: Name) -> &mut Out {
        self.short_or(self.shorts.get(Operand::Name(name)), |out| out.new_name(name, false))
    }

    #[inline(always)]
    fn short_or(&mut self, short: Short, long: impl FnOnce(&mut Out) -> &mut Out) -> &mut Out {
        if short.len() == 0 { long(self) } else { self.first_of(&short.bytes(), short.len()) }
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
