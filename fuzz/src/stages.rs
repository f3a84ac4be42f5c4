//! Takes a stream through all the stages that it has not been through.

use dragonpipe_annotate::Annotator;
use dragonpipe_backpatch::Backpatcher;
use dragonpipe_irgen::Generator;
use dragonpipe_parse::Parser;
use dragonpipe_stream::{Content, Diagnostics, Language, Lines, Stage, StreamKind, Unit};
use dragonpipe_view::{ListStep, Translation};

use crate::streams::Stream;
use crate::{Choices, definitions};

/// Applies a stage to each unit of a stream, whose content goes from one variant to another.
macro_rules! apply {
    ($stage:expr, $stream:ident, $from:ident => $to:ident) => {{
        $stream.header.kind = StreamKind::$to;
        let input = |content| if let Content::$from(input) = content { input } else { unreachable!() };
        apply($stage, std::mem::take(&mut $stream.units), input, Content::$to)?
    }};
}

/// The units of `stream` and of every later stage, unless one finds an error. Each stream must read back.
pub(crate) fn finish(mut stream: Stream, choices: Choices) -> Option<Translation> {
    let mut translation = Translation::new(stream.header.clone());
    let language = stream.header.language;
    loop {
        stream.units.retain(|unit| !unit.is_empty());
        stream.assert_reads_back(choices.format);
        translation.units.extend(stream.units.iter().cloned());
        stream.units = match stream.header.kind {
            StreamKind::Code => break,
            StreamKind::Holes => {
                let mut backpatcher = Backpatcher::tracing();
                let units = apply!(&mut backpatcher, stream, Holes => Code);
                for step in backpatcher.take_trace() {
                    step.to_string();
                    let (index, members, count) = (step.index, step.members, step.count);
                    translation.record(step.procedure, ListStep { index, members, count });
                }
                units
            }
            _ if language == Language::Grammar => {
                let definition = definitions::read(stream.header.definition.as_deref()?)?;
                definitions::advance(&definition, &mut stream, choices)?
            }
            StreamKind::Tokens => apply!(&mut Parser::new(language), stream, Tokens => Tree),
            StreamKind::Tree => {
                if language != Language::C {
                    stream.header.widths = choices.widths;
                }
                apply!(&mut Annotator::new(language, stream.header.widths), stream, Tree => Annotated)
            }
            StreamKind::Annotated => {
                apply!(&mut Generator::new(language, stream.header.widths, choices.irgen), stream, Annotated => Holes)
            }
        };
    }
    translation.header = stream.header;
    Some(translation)
}

/// As in the commands, a stage gets the units after a faulty one too.
fn apply<S: Stage>(
    stage: &mut S,
    units: Vec<Unit>,
    input: fn(Content) -> S::Input,
    output: fn(S::Output) -> Content,
) -> Option<Vec<Unit>> {
    let mut diagnostics = Diagnostics::default();
    let translate = |Unit { lines, content }| {
        let content = output(stage.translate(input(content), &mut diagnostics));
        passes(&mut diagnostics, &lines);
        Unit { lines, content }
    };
    let units = units.into_iter().map(translate).collect();
    stage.finish(&mut diagnostics);
    passes(&mut diagnostics, &Lines::default()).then_some(units)
}

/// Makes the messages that a command would print, and tells whether there has been no error so far.
pub(crate) fn passes(diagnostics: &mut Diagnostics, lines: &Lines) -> bool {
    for mut diagnostic in diagnostics.take() {
        diagnostic.line = diagnostic.line.take().or_else(|| lines.find(diagnostic.pos).map(String::from));
        diagnostic.render("input");
    }
    diagnostics.errors() == 0
}
