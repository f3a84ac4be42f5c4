//! Streams that were edited at random are refused or translated, but never crash a stage or make it write nonsense.

use std::io::Cursor;
use std::sync::LazyLock;

use dragonpipe_annotate::Annotator;
use dragonpipe_backpatch::Backpatcher;
use dragonpipe_irgen::{Generator, Options};
use dragonpipe_parse::Parser;
use dragonpipe_stream::{Content, Diagnostics, Format, Header, Reader, Stage, StreamKind, Unit, Writer};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::support::{root, tool};

/// The text streams before `backpatch` of a few programs.
static STREAMS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let stream = |source: &str, stage| tool(stage).arg(root().join(source)).unwrap().stdout;
    let sources = ["tests/version-1/sample.book", "tests/version-1/sample.c", "examples/arrays.book"];
    let streams = sources.map(|source| ["lex", "parse", "annotate", "irgen"].map(|stage| stream(source, stage)));
    streams.into_iter().flatten().map(|bytes| String::from_utf8(bytes).unwrap()).collect()
});

#[derive(Clone, Copy, Debug)]
enum Edit {
    Delete,
    Copy,
    Swap,
    /// Gives one line the record of another, and keeps its indentation.
    Relabel,
    Word(Index, Index),
}

fn edit(lines: &mut Vec<String>, (edit, first, second): (Edit, Index, Index)) {
    let [first, second] = [first, second].map(|line| 1 + line.index(lines.len() - 2));
    let record = |line: &str| line.trim_start_matches(['│', '├', '└', '─', ' ']).to_owned();
    match edit {
        Edit::Delete => drop(lines.remove(first)),
        Edit::Copy => lines.insert(first, lines[second].clone()),
        Edit::Swap => lines.swap(first, second),
        Edit::Relabel => lines[first] = lines[first].replace(&record(&lines[first]), &record(&lines[second])),
        Edit::Word(old, new) => {
            let word = |line: &str, at: Index| at.get(&record(line).split_whitespace().collect::<Vec<_>>()).to_string();
            lines[first] = lines[first].replacen(&word(&lines[first], old), &word(&lines[second], new), 1);
        }
    }
}

fn read(stream: Vec<u8>) -> Result<(Header, Vec<Unit>), String> {
    let mut reader = Reader::new(Cursor::new(stream), Format::Text).map_err(|error| error.to_string())?;
    let units: Result<_, _> = std::iter::from_fn(|| reader.next_unit().transpose()).collect();
    Ok((reader.header().clone(), units.map_err(|error| error.to_string())?))
}

/// The stream that the next stage writes, unless it finds an error or there is no such stage.
fn next_stage((mut header, units): (Header, Vec<Unit>)) -> Option<Vec<u8>> {
    use StreamKind::*;
    let (language, widths) = (header.language, header.widths);
    let (mut parser, mut annotator) = (Parser::new(language), Annotator::new(language, widths));
    let (mut generator, said) = (Generator::new(language, widths, Options::default()), &mut Diagnostics::default());
    header.kind = [Tree, Annotated, Holes, Code].into_iter().find(|&kind| kind > header.kind)?;
    let mut stream = Vec::new();
    let mut writer = Writer::new(&mut stream, Format::Text, &header).unwrap();
    for Unit { lines, content } in units {
        let content = match content {
            Content::Tokens(tokens) => Content::Tree(parser.translate(tokens, said)),
            Content::Tree(tree) => Content::Annotated(annotator.translate(tree, said)),
            Content::Annotated(program) => Content::Holes(generator.translate(program, said)),
            Content::Holes(program) => Content::Code(Backpatcher::new().translate(program, said)),
            other => panic!("no stage takes {other:?}"),
        };
        if said.errors() == 0 {
            writer.write(&Unit { lines, content }).unwrap();
        }
    }
    writer.finish(false).unwrap();
    (said.errors() == 0).then_some(stream)
}

fn edits() -> impl Strategy<Value = Vec<(Edit, Index, Index)>> {
    let word = any::<(Index, Index)>().prop_map(|(old, new)| Edit::Word(old, new));
    let edit = prop_oneof![1 => Just(Edit::Delete), 1 => Just(Edit::Copy), 1 => Just(Edit::Swap), 3 => Just(Edit::Relabel), 4 => word];
    prop::collection::vec((edit, any::<Index>(), any::<Index>()), 1..3)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn whatever_a_stage_accepts_it_turns_into_a_valid_stream(stream: Index, edits in edits()) {
        let mut lines: Vec<String> = stream.get(&STREAMS).lines().map(String::from).collect();
        edits.into_iter().for_each(|each| edit(&mut lines, each));
        let edited = lines.join("\n");
        let mut input = read(edited.clone().into()).ok();
        while let Some(output) = input.and_then(next_stage) {
            let again = read(output);
            prop_assert!(again.is_ok(), "{again:?} after\n{edited}");
            input = again.ok();
        }
    }
}
