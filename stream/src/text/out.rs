//! A buffer for building lines of text. It does without `fmt`, which would cost more than the translation itself.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::quoting;
use crate::types::Type;
use crate::{Name, Pos};

/// Text under construction.
#[derive(Default)]
pub(crate) struct Out {
    bytes: Vec<u8>,
    /// Where the current line would start if each of its columns took one byte.
    margin: usize,
    /// Whether names are quoted where they could be misread.
    quotes: bool,
    /// The spellings of the operands met so far, by [`Name::index`].
    operands: Vec<Short>,
}

/// Up to 15 ASCII characters and their count. Copying a fixed size and cutting it back needs no call of `memcpy`.
#[derive(Clone, Copy, Default)]
struct Short([u8; 16]);

impl Short {
    fn new(text: &str) -> Option<Short> {
        let mut bytes = [0; 16];
        bytes[..15].get_mut(..text.len()).filter(|_| text.is_ascii())?.copy_from_slice(text.as_bytes());
        bytes[15] = text.len() as u8;
        Some(Short(bytes))
    }

    #[inline]
    fn len(&self) -> usize {
        self.0[15].into()
    }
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
    #[inline]
    pub(crate) fn text(&mut self, text: &str) -> &mut Out {
        if text.is_ascii() { self.ascii(text) } else { self.measured(text.as_bytes(), text.width()) }
    }

    /// Appends UTF-8 that takes `columns` on the screen.
    #[inline]
    pub(super) fn measured(&mut self, text: &[u8], columns: usize) -> &mut Out {
        self.bytes.extend_from_slice(text);
        self.margin += text.len().saturating_sub(columns);
        self
    }

    /// Appends the first `count` of `bytes`.
    #[inline(always)]
    fn first_of<const SIZE: usize>(&mut self, bytes: &[u8; SIZE], count: usize) -> &mut Out {
        let end = self.bytes.len() + count;
        self.bytes.extend_from_slice(bytes);
        self.bytes.truncate(end);
        self
    }

    /// Appends a number in decimal.
    #[inline(always)]
    pub(crate) fn number(&mut self, number: impl Into<u64>) -> &mut Out {
        let number: u64 = number.into();
        if number >= 100_000_000 {
            return self.long_number(number);
        }
        // Halves, then quarters, then single digits, each step dividing all its parts with one multiplication.
        let halves = (number / 10_000) | (number % 10_000) << 32;
        let hundreds = ((halves * 10_486) >> 20) & 0x7f_0000_007f;
        let quarters = hundreds | (halves - 100 * hundreds) << 16;
        let tens = ((quarters * 103) >> 10) & 0xf_000f_000f_000f;
        let digits = tens | (quarters - 10 * tens) << 8;
        let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
        self.first_of(&((digits | 0x3030_3030_3030_3030) >> (8 * zeros)).to_le_bytes(), 8 - zeros)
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

    /// Appends a name.
    #[inline]
    pub(crate) fn name(&mut self, name: Name) -> &mut Out {
        self.known(name).unwrap_or_else(|| self.new_name(name, false));
        self
    }

    /// Appends a name where a temporary, a constant or a hole could stand too.
    #[inline]
    pub(super) fn operand_name(&mut self, name: Name) -> &mut Out {
        self.known(name).unwrap_or_else(|| self.new_name(name, true));
        self
    }

    #[inline(always)]
    fn known(&mut self, name: Name) -> Option<()> {
        let short = *self.operands.get(name.index()).filter(|short| short.len() > 0)?;
        self.first_of(&short.0, short.len());
        Some(())
    }

    fn new_name(&mut self, name: Name, is_operand: bool) {
        let text = name.as_str();
        let confusable = quoting::looks_like_other_operand(text);
        let plain = !self.quotes || quoting::is_plain_name(text) && !(is_operand && confusable);
        self.quoted_unless(plain, text);
        if let Some(short) = Short::new(text).filter(|_| self.quotes && plain && !confusable) {
            self.operands.resize(self.operands.len().max(name.index() + 1), Short::default());
            self.operands[name.index()] = short;
        }
    }

    /// Appends text that ends its record.
    pub(crate) fn phrase(&mut self, text: &str) -> &mut Out {
        self.quoted_unless(quoting::is_plain_phrase(text), text)
    }

    /// Appends text that must read back as one word.
    pub(crate) fn word(&mut self, text: &str) -> &mut Out {
        self.quoted_unless(quoting::is_plain_word(text), text)
    }

    pub(super) fn quoted_unless(&mut self, plain: bool, text: &str) -> &mut Out {
        if plain || !self.quotes { self.text(text) } else { self.text(&quoting::quote(text)) }
    }

    /// Appends a type.
    #[inline]
    pub(crate) fn ty(&mut self, ty: Type) -> &mut Out {
        if ty == Type::INT { self.ascii("int") } else { self.text(ty.spelling()) }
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
