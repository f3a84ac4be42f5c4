//! A unit as a flat run of records, which is what JSON Lines and bincode carry and what every reader delivers.

use std::borrow::Cow;
use std::io;

use serde::{Deserialize, Serialize};

use super::pattern::Pattern;
use crate::action::{Action, OpenList};
use crate::code::{Code, Op, Operand, Placed};
use crate::symbols::{self, Program, Symbol};
use crate::token::Token;
use crate::tree::Tree;
use crate::types::{Type, Widths};
use crate::{Content, Header, Language, Name, Pos, StreamKind, Unit, syntax, typed, user};

/// What follows the version in a header.
#[derive(Serialize, Deserialize)]
pub(super) struct Opening<'a> {
    kind: StreamKind,
    language: Language,
    #[serde(borrow)]
    source: Cow<'a, str>,
    #[serde(default)]
    widths: Option<Widths>,
    #[serde(default, borrow)]
    definition: Option<Text<'a>>,
}

/// Text that is borrowed from the input where it can be, so that a damaged length allocates nothing.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'a> From<&'a Header> for Opening<'a> {
    fn from(header: &'a Header) -> Self {
        Opening {
            kind: header.kind,
            language: header.language,
            source: header.source.as_str().into(),
            widths: Some(header.widths),
            definition: header.definition.as_deref().map(|text| Text(text.into())),
        }
    }
}

impl From<Opening<'_>> for Header {
    fn from(Opening { kind, language, source, widths, definition }: Opening<'_>) -> Header {
        let widths = widths.unwrap_or(Widths::of(language));
        Header { kind, language, source: source.into(), widths, definition: definition.map(|text| text.0.into()) }
    }
}

/// Any record after the header. Bincode knows the variants by their order, so new ones go at the end.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Record<'a> {
    /// The last record.
    End {
        failed: bool,
    },
    /// The break between two units.
    Unit {},
    Line {
        #[serde(default)]
        file: Name,
        number: u32,
        #[serde(borrow)]
        text: Cow<'a, str>,
    },
    Token(Token),
    /// Nodes come in postorder: each takes the last `children` trees before it.
    Node {
        kind: syntax::Kind,
        children: u32,
        #[serde(default)]
        pos: Pos,
    },
    TypedNode {
        kind: typed::Kind,
        children: u32,
        ty: Type,
        used_as: Type,
        #[serde(default)]
        pos: Pos,
    },
    #[serde(rename = "record")]
    Fields(Cow<'a, symbols::Record>),
    /// A global, or after a `Procedure` one of its locals.
    Symbol(Cow<'a, Symbol>),
    Procedure {
        name: Name,
        #[serde(default)]
        parent: Name,
        #[serde(default)]
        pos: Pos,
    },
    /// Opens the code of the current procedure.
    Code {
        start: u32,
        #[serde(default)]
        unnumbered: bool,
    },
    Instruction {
        number: u32,
        op: Op,
        ty: Type,
        #[serde(default)]
        pos: Pos,
    },
    Label(Name),
    Action(Action),
    Open(Cow<'a, OpenList>),
    Value(Operand),
    UserToken(user::Token),
    UserNode(Cow<'a, user::Node>),
    Effect(user::Effect),
}

/// Takes the records of a stream in order.
pub(super) trait Emit {
    fn emit(&mut self, record: &Record<'_>) -> io::Result<()>;

    /// Takes one of the records that make up the bulk of a stream.
    fn emit_bulk(&mut self, record: Pattern) -> io::Result<()> {
        self.emit(&record.record())
    }
}

/// Gives `sink` the records of `unit`.
pub(super) fn flatten(unit: &Unit, sink: &mut impl Emit) -> io::Result<()> {
    for line in unit.lines.iter() {
        sink.emit(&Record::Line { file: line.file, number: line.number, text: line.text.into() })?;
    }
    match &unit.content {
        Content::Tokens(tokens) => tokens.iter().try_for_each(|&token| sink.emit_bulk(Pattern::Token(token))),
        Content::Tree(tree) => nodes(tree, sink, |node, children| Pattern::Node { node, children }),
        Content::Annotated(program) => procedures(program, sink, |tree, sink| {
            nodes(tree, sink, |node, children| Pattern::TypedNode { node, children })
        }),
        Content::Holes(program) | Content::Code(program) => procedures(program, sink, code),
        Content::User(records) => {
            let tokens = records.tokens.iter().copied().map(Record::UserToken);
            let nodes = records.nodes.iter().map(|node| Record::UserNode(Cow::Borrowed(node)));
            let effects = records.effects.iter().copied().map(Record::Effect);
            tokens.chain(nodes).chain(effects).try_for_each(|record| sink.emit(&record))
        }
    }
}

fn nodes<N: Copy>(tree: &Tree<N>, sink: &mut impl Emit, record: impl Fn(N, u32) -> Pattern) -> io::Result<()> {
    tree.ids().try_for_each(|id| sink.emit_bulk(record(tree[id], tree.children(id).count() as u32)))
}

fn procedures<Body, Sink: Emit>(
    program: &Program<Body>,
    sink: &mut Sink,
    body: impl Fn(&Body, &mut Sink) -> io::Result<()>,
) -> io::Result<()> {
    let symbols = |symbols: &[Symbol], sink: &mut Sink| {
        symbols.iter().try_for_each(|symbol| sink.emit(&Record::Symbol(Cow::Borrowed(symbol))))
    };
    program.records.iter().try_for_each(|record| sink.emit(&Record::Fields(Cow::Borrowed(record))))?;
    symbols(&program.globals, sink)?;
    program.procedures.iter().try_for_each(|procedure| {
        sink.emit(&Record::Procedure { name: procedure.name, parent: procedure.parent, pos: procedure.pos })?;
        symbols(&procedure.locals, sink)?;
        body(&procedure.body, sink)
    })
}

fn code(code: &Code, sink: &mut impl Emit) -> io::Result<()> {
    sink.emit(&Record::Code { start: code.start, unnumbered: code.unnumbered })?;
    let (mut actions, mut labels) = (&code.actions[..], &code.labels[..]);
    for number in code.start..=code.end() {
        for action in Placed::take_before(&mut actions, number) {
            sink.emit_bulk(Pattern::Action(action.item))?;
        }
        for label in Placed::take_before(&mut labels, number) {
            sink.emit(&Record::Label(label.item))?;
        }
        if let Some(&instruction) = code.instructions.get((number - code.start) as usize) {
            sink.emit_bulk(Pattern::Instruction { number, instruction })?;
        }
    }
    code.open.iter().try_for_each(|list| sink.emit(&Record::Open(Cow::Borrowed(list))))?;
    code.value.iter().try_for_each(|value| sink.emit(&Record::Value(*value)))
}
