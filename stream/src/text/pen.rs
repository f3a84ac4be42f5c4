//! The pieces of which the commonest lines are made, and a quick way to write such a line.

use super::out::Out;
use super::short::{Short, Shorts, decimal, spelled};
use crate::code::Operand;
use crate::types::{Basic, Type};
use crate::{Name, Pos};

/// Writes on the current line.
pub(super) trait Pen: Sized {
    /// Appends a few ASCII characters.
    fn ascii(&mut self, text: &'static str) -> &mut Self;

    fn number(&mut self, number: u32) -> &mut Self;

    /// Appends spaces up to `column`, and at least `least` of them.
    fn pad(&mut self, column: usize, least: usize) -> &mut Self;

    fn operand(&mut self, operand: &Operand) -> &mut Self;

    /// Appends a name where no other kind of operand could stand.
    fn name(&mut self, name: Name) -> &mut Self;

    /// Appends `short`, unless that is empty. Then the text is too long or too rare for it, and `long` writes it.
    fn short_or(&mut self, short: Short, long: impl FnOnce(&mut Out) -> &mut Out) -> &mut Self;

    #[inline(always)]
    fn ty(&mut self, ty: Type) -> &mut Self {
        let short = ty.as_plain_basic().map_or(Short::EMPTY, |basic| spelled!(Basic, basic));
        self.short_or(short, |out| out.text(ty.spelling()))
    }

    /// Appends `file:line:column`.
    #[inline(always)]
    fn pos(&mut self, pos: Pos) -> &mut Self {
        if !pos.file.is_none() {
            self.short_or(Short::EMPTY, |out| out.word(pos.file.as_str()).ascii(":"));
        }
        self.number(pos.line).ascii(":").number(pos.column)
    }

    /// Appends `pos` at `column`, if it is known.
    #[inline(always)]
    fn pos_at(&mut self, column: usize, pos: Pos) -> &mut Self {
        if pos == Pos::NONE { self } else { self.pad(column, 2).pos(pos) }
    }
}

/// The longest line of a [`QuickPen`], and the longest piece of it.
const LONGEST_LINE: usize = u8::MAX as usize;
const LONGEST_PIECE: usize = 48;
pub(super) const ROOM: usize = LONGEST_LINE + LONGEST_PIECE;

/// A pen for a line of short and familiar pieces. It neither allocates nor calls, so it lives in registers. Any other
/// piece spoils the line, which must then be written again with an [`Out`].
pub(super) struct QuickPen<'a> {
    room: &'a mut [u8; ROOM],
    length: usize,
    shorts: &'a Shorts,
}

impl<'a> QuickPen<'a> {
    #[inline(always)]
    pub(super) fn new(room: &'a mut [u8; ROOM], shorts: &'a Shorts) -> QuickPen<'a> {
        QuickPen { room, length: 0, shorts }
    }

    /// The length of the line, unless it is spoilt.
    #[inline(always)]
    pub(super) fn length(&self) -> Option<usize> {
        (self.length <= LONGEST_LINE).then_some(self.length)
    }

    /// Appends the first `count` of `bytes`. A line that has grown too long writes over itself, and so needs no check.
    #[inline(always)]
    fn first_of(&mut self, bytes: &[u8], count: usize) -> &mut Self {
        self.room[self.length & LONGEST_LINE..][..bytes.len()].copy_from_slice(bytes);
        self.length += count;
        self
    }

    #[inline(always)]
    fn spoil(&mut self) -> &mut Self {
        self.first_of(&[], ROOM)
    }
}

impl Pen for QuickPen<'_> {
    #[inline(always)]
    fn ascii(&mut self, text: &'static str) -> &mut Self {
        self.first_of(text.as_bytes(), text.len())
    }

    #[inline(always)]
    fn number(&mut self, number: u32) -> &mut Self {
        match decimal(number.into()) {
            Some((digits, count)) => self.first_of(&digits, count),
            None => self.spoil(),
        }
    }

    #[inline(always)]
    fn pad(&mut self, column: usize, least: usize) -> &mut Self {
        let count = column.saturating_sub(self.length).max(least);
        if count <= LONGEST_PIECE { self.first_of(&[b' '; LONGEST_PIECE], count) } else { self.spoil() }
    }

    #[inline(always)]
    fn operand(&mut self, operand: &Operand) -> &mut Self {
        self.short_or(self.shorts.get(*operand), |out| out)
    }

    #[inline(always)]
    fn name(&mut self, name: Name) -> &mut Self {
        self.operand(&Operand::Name(name))
    }

    #[inline(always)]
    fn short_or(&mut self, short: Short, _: impl FnOnce(&mut Out) -> &mut Out) -> &mut Self {
        if short.len() == 0 { self.spoil() } else { self.first_of(&short.bytes(), short.len()) }
    }
}
