//! Writes streams as text: the header, the source lines, and the records of each kind.

mod code;
mod table;
mod tree;
mod user;

use std::io::{self, Write};

pub use code::listing;
use rustc_hash::FxHashMap;

use super::out::Out;
use super::pen::Pen;
use super::short::{Short, spell};
use super::{END, FAILED, MAGIC, UNIT_BREAK};
use crate::code::Operand;
use crate::encoding::{BUFFER_SIZE, VERSION};
use crate::token::{Keyword, Punct, Token, TokenKind};
use crate::types::{Layouts, Widths};
use crate::{Content, Header, Line, Lines, Name, Pos, Unit};

/// Where the positions stand beside these records. A longer record pushes its own to the right.
fn pos_column(content: &Content) -> usize {
    match content {
        Content::Tokens(_) => 32,
        Content::User(records) if records.nodes.is_empty() => 32,
        Content::Annotated(_) | Content::User(_) => 64,
        _ => 48,
    }
}

/// The state of a text stream between units.
pub(crate) struct TextWriter {
    out: Out,
    layouts: Layouts,
    has_units: bool,
}

impl TextWriter {
    pub(crate) fn new(header: &Header) -> TextWriter {
        let mut out = Out::for_stream();
        out.ascii(&format!("{MAGIC} {} v{VERSION}  language {}  source ", header.kind, header.language));
        out.word(&header.source);
        if header.widths != Widths::of(header.language) {
            out.ascii("  widths ").ascii(&header.widths.changes_from(Widths::of(header.language)));
        }
        out.end_line();
        for line in header.definition.iter().flat_map(|definition| definition.split('\n')) {
            out.ascii("|").flag(!line.is_empty(), " ").ascii(line).end_line();
        }
        TextWriter { out, layouts: Layouts::new(header.widths), has_units: false }
    }

    pub(crate) fn unit(&mut self, unit: &Unit, sink: &mut dyn Write) -> io::Result<()> {
        if std::mem::replace(&mut self.has_units, true) {
            self.out.ascii(UNIT_BREAK).end_line();
        }
        let mut page = Page::new(&mut self.out, sink, &unit.lines, &mut self.layouts);
        page.pos_column = pos_column(&unit.content);
        match &unit.content {
            Content::Tokens(tokens) => tokens.iter().try_for_each(|token| page.token(token))?,
            Content::Tree(tree) => page.syntax_tree(tree)?,
            Content::Annotated(program) => page.program(program, Page::typed_procedure)?,
            Content::Holes(program) | Content::Code(program) => page.program(program, Page::code_procedure)?,
            Content::User(records) => page.user_records(records)?,
        }
        page.source_up_to(unit.lines.len())
    }

    pub(crate) fn end(&mut self, failed: bool, sink: &mut dyn Write) -> io::Result<()> {
        self.out.ascii(if failed { FAILED } else { END }).end_line();
        self.out.drain_into(sink)
    }
}

/// One unit on its way out. It puts each source line before the first record that was made from it.
struct Page<'a> {
    out: &'a mut Out,
    sink: &'a mut dyn Write,
    layouts: &'a mut Layouts,
    lines: &'a Lines,
    pos_column: usize,
    /// How many of `lines` are out.
    shown: usize,
    /// The file and line of the last record.
    current: (Name, u32),
    /// The index of each line, made only when records come from several files.
    index: FxHashMap<(Name, u32), usize>,
}

impl<'a> Page<'a> {
    fn new(out: &'a mut Out, sink: &'a mut dyn Write, lines: &'a Lines, layouts: &'a mut Layouts) -> Page<'a> {
        Page {
            out,
            sink,
            layouts,
            lines,
            pos_column: 0,
            shown: 0,
            current: (Name::NONE, 0),
            index: FxHashMap::default(),
        }
    }

    /// Starts the line of a record that was made at `pos`.
    #[inline(always)]
    fn record(&mut self, pos: Pos) -> io::Result<&mut Out> {
        if (pos.file, pos.line) != self.current && !pos.is_none() {
            self.source_for(pos)?;
        }
        self.line()
    }

    /// Starts a line.
    #[inline(always)]
    fn line(&mut self) -> io::Result<&mut Out> {
        if self.out.len() >= BUFFER_SIZE {
            self.out.drain_into(self.sink)?;
        }
        Ok(self.out)
    }

    /// Ends a line with the right-hand column.
    #[inline(always)]
    fn end_at(&mut self, pos: Pos) {
        self.out.end_at(self.pos_column, pos);
    }

    fn source_for(&mut self, pos: Pos) -> io::Result<()> {
        self.current = (pos.file, pos.line);
        while let Some(next) = self.lines.get(self.shown) {
            if next.file != pos.file {
                if self.index.is_empty() {
                    let lines = self.lines.iter().enumerate();
                    self.index = lines.map(|(index, line)| ((line.file, line.number), index + 1)).collect();
                }
                return self.source_up_to(self.index.get(&self.current).copied().unwrap_or(0));
            } else if next.number > pos.line {
                break;
            }
            self.source_line(next)?;
        }
        Ok(())
    }

    /// Writes source lines until `count` of them are out.
    fn source_up_to(&mut self, count: usize) -> io::Result<()> {
        while let Some(line) = self.lines.get(self.shown).filter(|_| self.shown < count) {
            self.source_line(line)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn source_line(&mut self, line: Line<'_>) -> io::Result<()> {
        let out = self.line()?.ascii("// ");
        if !line.file.is_none() {
            out.word(line.file.as_str()).ascii(":");
        }
        out.number(line.number).ascii(":").flag(!line.text.is_empty(), " ").ascii(line.text).end_line();
        self.shown += 1;
        Ok(())
    }

    #[inline]
    fn token(&mut self, token: &Token) -> io::Result<()> {
        let pos_column = self.pos_column;
        let out = self.record(token.pos)?;
        if !out.quick_line(
            #[inline(always)]
            |pen| token_line(pen, token, pos_column),
        ) {
            token_line(out, token, pos_column);
            out.end_line();
        }
        Ok(())
    }
}

#[inline(always)]
fn token_line(pen: &mut impl Pen, token: &Token, pos_column: usize) {
    let constant = Operand::Constant(token.text);
    match token.kind {
        TokenKind::Name => pen.ascii("name      ").name(token.text),
        TokenKind::Number => pen.ascii("number    ").operand(&constant),
        TokenKind::Character => pen.ascii("character ").operand(&constant),
        TokenKind::String => pen.ascii("string    ").operand(&constant),
        TokenKind::Keyword(keyword) => written(spell!(pen.ascii("keyword   "), Keyword, keyword), token.text),
        TokenKind::Punct(punct) => written(spell!(pen.ascii("punct     "), Punct, punct), token.text),
        TokenKind::LineEnd => written(pen.ascii("newline"), token.text),
    }
    .pos_at(pos_column, token.pos);
}

/// Appends how a token was spelled, if not in the standard way.
#[inline(always)]
fn written<P: Pen>(pen: &mut P, spelling: Name) -> &mut P {
    if spelling.is_none() {
        pen
    } else {
        pen.short_or(Short::EMPTY, |out| out.ascii(" written ").word(spelling.as_str()))
    }
}
