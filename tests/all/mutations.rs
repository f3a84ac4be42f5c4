//! Damaged copies of our own inputs get an answer or a refusal, never a crash. `MUTATION_ROUNDS=50` tries more of them.

use std::fs;
use std::path::PathBuf;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::support::{Scratch, files_in, root, tool};

const RUN: &[&str] = &["run", "--max-steps", "10000"];
const EDGES: [&str; 10] =
    ["0", "-1", "2147483648", "4294967295", "18446744073709551615", "1e999", "\n", "\"", "\u{0}", "ß"];

/// The files of one kind in `folders`.
fn inputs(folders: &[&str], extension: &str) -> Vec<PathBuf> {
    let files = folders.iter().flat_map(|folder| files_in(&root().join(folder)));
    let found: Vec<_> = files.filter(|path| path.extension().is_some_and(|own| own == extension)).collect();
    assert!(!found.is_empty(), "no .{extension} file is in {folders:?}");
    found
}

/// What `command` writes for each example in the book language.
fn outputs(command: &[&str]) -> Vec<Vec<u8>> {
    let output = |path| tool("dragonpipe").args(command).arg(path).assert().success().get_output().stdout.clone();
    inputs(&["examples"], "book").into_iter().map(output).collect()
}

fn contents(paths: Vec<PathBuf>) -> Vec<Vec<u8>> {
    paths.into_iter().map(|path| fs::read(path).unwrap()).collect()
}

/// Drops, repeats, swaps or replaces a few words or lines. Whole words get further into a reader than stray bytes do.
fn mutated(original: &[u8], random: &mut TestRng) -> Vec<u8> {
    let mut pieces: Vec<&[u8]> = match random.random_range(0..3) {
        0 => original.split_inclusive(|&byte| byte == b'\n').collect(),
        _ => original.chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric()).collect(),
    };
    for _ in 0..random.random_range(1..=2) {
        let [here, there] = [(); 2].map(|()| random.random_range(0..pieces.len()));
        match random.random_range(0..5) {
            0 => pieces[here] = b"",
            1 => pieces.insert(here, pieces[there]),
            2 => pieces.swap(here, there),
            3 => pieces[here] = pieces[there],
            _ => pieces[here] = EDGES[there % EDGES.len()].as_bytes(),
        }
    }
    pieces.concat()
}

/// Runs `command` on `count` mutants of the originals, each saved under `name`.
fn survives(command: &[&str], name: &str, originals: &[Vec<u8>], count: usize) {
    let rounds: usize = std::env::var("MUTATION_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let (scratch, mut random) = (Scratch::new(), TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]));
    for original in originals.iter().cycle().take(rounds * count) {
        let mutant = mutated(original, &mut random);
        scratch.write(name, &mutant);
        let output = tool("dragonpipe").current_dir(scratch.path()).args(command).arg(name).output().unwrap();
        let (said, mutant) = (String::from_utf8_lossy(&output.stderr), mutant.escape_ascii());
        let is_sound = match output.status.code() {
            Some(0) => true,
            Some(1 | 2 | 70) => said.contains("error"),
            _ => false,
        };
        assert!(is_sound && !said.contains("panicked"), "{command:?}: {}\n{said}\nfor \"{mutant}\"", output.status);
    }
}

#[test]
fn book_programs() {
    let programs = contents(inputs(&["examples", "tests/annotate/ok", "tests/irgen/ok", "tests/parse/ok"], "book"));
    survives(RUN, "p.book", &programs, 60);
}

/// They are linked but not run, since a C program can reach files.
#[test]
fn c_programs() {
    survives(&["llvm"], "p.c", &contents(inputs(&["tests/annotate/ok", "tests/conventions", "tests/lex/ok"], "c")), 30);
}

#[test]
fn definitions() {
    survives(&["sdd", "check"], "p.sdd", &contents(inputs(&["examples/sdd"], "sdd")), 60);
}

#[test]
fn listings() {
    survives(RUN, "p.tac", &outputs(&["backpatch", "--bare"]), 40);
}

#[test]
fn streams_of_every_kind_and_encoding() {
    for stage in ["lex", "parse", "annotate", "irgen", "backpatch"] {
        for (format, count) in [("text", 15), ("json", 10), ("bin", 3)] {
            survives(RUN, "p.stream", &outputs(&[stage, "--format", format]), count);
        }
    }
}
