//! A typed listing as the origin of a pipeline. It is finished code as soon as it is read.

use anyhow::Result;
use dragonpipe_stream::types::Widths;
use dragonpipe_stream::{Content, Diagnostics, Header, Language, StreamKind, Unit, listing};

use super::{Parcel, Pipeline};
use crate::flags::{LexFlags, StageFlags};
use crate::input::{Body, Input};

/// Reads the listing called `name`. What `--declare` says is translated as a book program, whose symbols it borrows.
pub(super) fn read(name: &str, text: &str, flags: &StageFlags) -> Result<(Header, Parcel)> {
    let mut declared = None;
    if !flags.lex.declare.is_empty() {
        let flags = StageFlags { lex: LexFlags { lang: Some(Language::Book), ..flags.lex.clone() }, ..flags.clone() };
        let empty = Input { name: name.into(), path: None, body: Body::Source(String::new()) };
        let unit = Pipeline::new(empty, StreamKind::Code, &flags, false)?.collect()?.units.pop();
        if let Some(Unit { content: Content::Code(program), .. }) = unit {
            declared = Some(program);
        }
    }
    let widths = flags.annotate.widths.unwrap_or(Widths::BOOK);
    let options =
        listing::Options { start: flags.irgen.start, declared: declared.as_ref(), widths, ..Default::default() };
    let mut diagnostics = Diagnostics::default();
    let (lines, program) = listing::read(text, &options, &mut diagnostics);
    let mut parcel = Parcel { unit: Some(Unit { lines, content: Content::Code(program) }), ..Parcel::default() };
    parcel.take_note(&mut diagnostics);
    Ok((
        Header { kind: StreamKind::Code, language: Language::Tac, source: name.into(), widths, definition: None },
        parcel,
    ))
}
