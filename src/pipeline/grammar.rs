//! The stages for a language that a user's definition describes.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use dragonpipe_sdd::Definition;
use dragonpipe_stream::types::Widths;
use dragonpipe_stream::user::Records;
use dragonpipe_stream::{Content, Diagnostics, Header, Language, Line, Lines, Name, StreamKind, Unit};

use super::Parcel;
use super::steps::Step;
use crate::flags::StageFlags;
use crate::sdd;

/// The header and the one parcel of tokens for the source called `name`.
pub(super) fn lex(name: &str, text: String, path: &Path) -> Result<(Header, Parcel, Definition)> {
    let definition = sdd::load(path)?;
    let (kind, language) = (StreamKind::Tokens, Language::Grammar);
    let header = Header {
        kind,
        language,
        source: name.into(),
        widths: Widths::of(language),
        definition: Some(definition.text().into()),
    };
    let mut lines = Lines::default();
    text.lines().zip(1..).for_each(|(text, number)| lines.push(Line { file: Name::NONE, number, text }));
    let mut diagnostics = Diagnostics::default();
    let content = Content::User(definition.lex(text, &mut diagnostics));
    let mut parcel = Parcel { unit: Some(Unit { lines, content }), ..Parcel::default() };
    parcel.take_note(&mut diagnostics);
    Ok((header, parcel, definition))
}

/// The definition that a stream carries. Its warnings were given when `lex` read it.
pub(super) fn carried(header: &Header) -> Result<Definition> {
    let text = header.definition.as_deref().context("the stream is in a user's language, but has no definition")?;
    let mut diagnostics = Diagnostics::default();
    let definition = Definition::read("<definition>", text, &mut diagnostics);
    definition.map_or_else(|| sdd::conclude(None, diagnostics, &header.source), Ok)
}

/// The step that writes a stream of `kind`, which is a tree, an annotated tree, or code with holes.
pub(super) fn step(definition: &Arc<Definition>, kind: StreamKind, flags: &StageFlags) -> Step {
    let (definition, numbering) = (Arc::clone(definition), flags.irgen.numbering());
    let (mut diagnostics, mut has_run) = (Diagnostics::default(), false);
    Box::new(move |parcel| {
        // An empty input has no unit, yet it too is a sentence or not. So the step runs at the end if it has not before.
        let empty = || Unit { lines: Lines::default(), content: Content::User(Records::default()) };
        let is_last_chance = matches!(parcel.end, Some(Ok(()))) && !has_run;
        has_run |= parcel.unit.is_some() || !parcel.diagnostics.is_empty();
        if let Some(Unit { lines, content: Content::User(records) }) =
            parcel.unit.take().or_else(|| is_last_chance.then(empty))
        {
            let content = match kind {
                StreamKind::Tree => Content::User(definition.parse(&records, &mut diagnostics)),
                StreamKind::Annotated => Content::User(definition.annotate(&records, &mut diagnostics)),
                _ => Content::Holes(definition.irgen(&records, numbering, &mut diagnostics)),
            };
            parcel.unit = Some(Unit { lines, content });
        }
        parcel.take_note(&mut diagnostics);
    })
}
