//! What each fuzz target does with its input. A finding is a panic, a hang, or too much memory.
//!
//! An input opens with the bytes of its [`Choices`], and the rest is what a user would have in a file.

mod choices;
mod definitions;
mod finished;
mod mutate;
mod stages;
mod streams;

use std::io::{self, Cursor};
use std::path::Path;

use dragonpipe_lex::Lexer;
use dragonpipe_stream::types::Widths;
use dragonpipe_stream::{Content, Diagnostics, Format, Header, Language, StreamKind, Unit, listing};

pub use crate::choices::Choices;
pub use crate::mutate::mutate;
use crate::streams::Stream;

/// Parts an input that stands for two files.
const SEPARATOR: &str = "\n@@\n";

/// Gives `data` to `target`.
pub fn attempt(data: &[u8], target: fn(&[u8], Choices)) {
    if let Some((&choices, file)) = data.split_first_chunk() {
        target(file, Choices::new(choices));
    }
}

/// A book program, then perhaps the text of `--declare`.
pub fn book(file: &[u8], choices: Choices) {
    let Some((text, declare)) = decoded(file) else { return };
    dragonpipe_lex::detect_language(&text);
    let options = dragonpipe_lex::Options { declare: declare.into_iter().collect(), ..Default::default() };
    source(&text, Language::Book, options, "", choices);
}

/// A C program.
pub fn c(file: &[u8], choices: Choices) {
    let Some((text, _)) = decoded(file) else { return };
    source(&text, Language::C, Default::default(), "", choices);
}

/// A C program, then perhaps the file `a.h`, whose first line also serves as the text of a `-D`.
pub fn preprocessor(file: &[u8], choices: Choices) {
    let Some((text, included)) = decoded(file) else { return };
    let included = included.unwrap_or_default();
    let defines = included.lines().take(1).filter_map(|line| line.strip_prefix("// -D")).map(String::from).collect();
    source(&text, Language::C, dragonpipe_lex::Options { defines, ..Default::default() }, &included, choices);
}

/// A definition, then perhaps an input for it.
pub fn sdd(file: &[u8], choices: Choices) {
    let Some((text, input)) = decoded(file) else { return };
    let Some(definition) = definitions::read(&text) else { return };
    let input = input.unwrap_or_default();
    definitions::command(&definition, &input, choices);
    go_on(definitions::lexed(&definition, &input), choices);
}

/// A typed listing, then perhaps a book program whose declarations it borrows.
pub fn listing(file: &[u8], choices: Choices) {
    let Some((text, declare)) = decoded(file) else { return };
    let declared =
        declare.and_then(|text| stages::finish(lexed(&text, Language::Book, Default::default(), "")?, choices));
    let declared = declared.as_ref().and_then(|translation| match &translation.units.last()?.content {
        Content::Code(program) => Some(program),
        _ => None,
    });
    let options = listing::Options { declared, widths: choices.widths, ..Default::default() };
    let mut diagnostics = Diagnostics::default();
    // An answer that is checked is read more freely.
    listing::read(&text, &listing::Options { unfinished: true, is_answer: true, ..options }, &mut diagnostics);
    diagnostics = Diagnostics::default();
    let (lines, program) = listing::read(&text, &options, &mut diagnostics);
    if stages::passes(&mut diagnostics, &lines) {
        let header = Header { kind: StreamKind::Code, widths: choices.widths, ..header(Language::Tac) };
        go_on(Some(Stream { header, units: vec![Unit { lines, content: Content::Code(program) }] }), choices);
    }
}

/// A text stream.
pub fn text(file: &[u8], choices: Choices) {
    stream(file.into(), Format::Text, choices);
}

/// A stream of JSON Lines.
pub fn json(file: &[u8], choices: Choices) {
    stream(file.into(), Format::Json, choices);
}

/// A bincode stream, or else the records for one. Those get a frame here, since no mutation would keep its checksum.
pub fn bin(file: &[u8], choices: Choices) {
    const START: &[u8] = b"\x89dragonpipe\0\x01";
    let prefix = [file.len() as u32, crc32fast::hash(file)].map(u32::to_le_bytes);
    let bytes = if file.starts_with(&START[..1]) { file.into() } else { [START, prefix.as_flattened(), file].concat() };
    stream(bytes, Format::Bin, choices);
}

fn stream(bytes: Vec<u8>, format: Format, choices: Choices) {
    Format::detect(&bytes);
    go_on(Stream::read(Cursor::new(bytes), format).map_err(streams::render).ok(), choices);
}

fn source(text: &str, language: Language, options: dragonpipe_lex::Options, included: &str, choices: Choices) {
    go_on(lexed(text, language, options, included), choices);
}

fn go_on(stream: Option<Stream>, choices: Choices) {
    if let Some(translation) = stream.and_then(|stream| stages::finish(stream, choices)) {
        finished::show(&translation, choices);
        finished::run(translation, choices);
    }
}

/// The text of `file`, and that of the second file if it holds one.
fn decoded(file: &[u8]) -> Option<(String, Option<String>)> {
    let text = dragonpipe_stream::decode(file.into()).ok()?.text;
    Some(match text.split_once(SEPARATOR) {
        Some((first, second)) => (first.into(), Some(second.into())),
        None => (text, None),
    })
}

/// The tokens of `text`. The only file that it can include, beside the built-in ones, is `a.h`, which holds `included`.
fn lexed(text: &str, language: Language, options: dragonpipe_lex::Options, included: &str) -> Option<Stream> {
    let read =
        |path: &Path| if path.ends_with("a.h") { Ok(included.into()) } else { Err(io::ErrorKind::NotFound.into()) };
    let mut lexer = Lexer::new(text, language, options, Box::new(read));
    let (mut units, mut diagnostics) = (Vec::new(), Diagnostics::default());
    while !diagnostics.is_full()
        && let Some((lines, tokens)) = lexer.next_unit(&mut diagnostics)
    {
        stages::passes(&mut diagnostics, &lines);
        units.push(Unit { lines, content: Content::Tokens(tokens) });
    }
    stages::passes(&mut diagnostics, &Default::default()).then(|| Stream { header: header(language), units })
}

fn header(language: Language) -> Header {
    Header {
        kind: StreamKind::Tokens,
        language,
        source: "input".into(),
        widths: Widths::of(language),
        definition: None,
    }
}
