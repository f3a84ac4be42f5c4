//! What is done with a user's definition: it is analysed, rewritten, or given an input.

use dragonpipe_sdd::{Definition, Form, Method, Numbering, Options, Transform};
use dragonpipe_stream::{Content, Diagnostics, Header, Language, Lines, StreamKind, Unit};
use dragonpipe_view::Format;
use strum::VariantNames;

use crate::Choices;
use crate::stages::passes;
use crate::streams::Stream;

/// Does some work, makes its messages, and gives its result unless it reported an error.
fn checked<T>(work: impl FnOnce(&mut Diagnostics) -> Option<T>) -> Option<T> {
    let mut diagnostics = Diagnostics::default();
    let result = work(&mut diagnostics);
    let has_passed = passes(&mut diagnostics, &Lines::default());
    assert!(result.is_some() || !has_passed, "a failure has no message");
    result.filter(|_| has_passed)
}

pub(crate) fn read(text: &str) -> Option<Definition> {
    checked(|diagnostics| Definition::read("input.sdd", text, diagnostics))
}

/// Does what one of the subcommands of `dragonpipe sdd` does.
pub(crate) fn command(definition: &Definition, input: &str, mut choices: Choices) {
    match choices.view.pick(&["check", "transform", "translator", "show", "show", "explain", "run", "run"]) {
        "check" => drop(checked(|diagnostics| Some(definition.check(diagnostics)))),
        "transform" => {
            let transform: Transform = choices.view.pick(Transform::VARIANTS).parse().unwrap();
            if let Some(text) = checked(|diagnostics| definition.transform(transform, diagnostics)) {
                assert!(read(&text).is_some(), "the result of {transform} is refused:\n{text}");
            }
        }
        "translator" => drop(checked(|diagnostics| definition.translator(diagnostics))),
        "show" => {
            let form: Form = choices.view.pick(Form::VARIANTS).parse().unwrap();
            let format = choices.view.pick(&[Format::Text, Format::Latex, Format::Dot]);
            checked(|diagnostics| definition.show(form, input.into(), diagnostics)).map(|report| report.render(format));
        }
        "explain" => {
            drop(checked(|diagnostics| definition.explain("input", input.into(), numbering(choices), diagnostics)))
        }
        _ => {
            let method: Method = choices.view.pick(Method::VARIANTS).parse().unwrap();
            let options = Options { method, trace: choices.view.pick(&[false, true]), numbering: numbering(choices) };
            checked(|diagnostics| definition.run(input.into(), options, diagnostics).output);
        }
    }
}

/// The tokens of `input`, in a stream that carries the definition.
pub(crate) fn lexed(definition: &Definition, input: &str) -> Option<Stream> {
    let records = checked(|diagnostics| Some(definition.lex(input.into(), diagnostics)))?;
    let header = Header { definition: Some(definition.text().into()), ..crate::header(Language::Grammar) };
    Some(Stream { header, units: vec![Unit { lines: Lines::default(), content: Content::User(records) }] })
}

/// Applies the next stage to a stream of tokens, a tree or an annotated tree.
pub(crate) fn advance(definition: &Definition, stream: &mut Stream, choices: Choices) -> Option<Vec<Unit>> {
    let kind = match stream.header.kind {
        StreamKind::Tokens => StreamKind::Tree,
        StreamKind::Tree => StreamKind::Annotated,
        _ => StreamKind::Holes,
    };
    stream.header.kind = kind;
    let translate = |Unit { lines, content }| {
        let Content::User(records) = content else { unreachable!() };
        let content = checked(|diagnostics| {
            Some(match kind {
                StreamKind::Tree => Content::User(definition.parse(&records, diagnostics)),
                StreamKind::Annotated => Content::User(definition.annotate(&records, diagnostics)),
                _ => Content::Holes(definition.irgen(&records, numbering(choices), diagnostics)),
            })
        })?;
        Some(Unit { lines, content })
    };
    std::mem::take(&mut stream.units).into_iter().map(translate).collect()
}

fn numbering(choices: Choices) -> Numbering {
    Numbering { first_instruction: choices.irgen.start, first_temp: choices.irgen.temp_start }
}
