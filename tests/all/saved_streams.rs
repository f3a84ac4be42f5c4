//! Streams of version 1 keep their meaning.
//!
//! `tests/version-1/LANGUAGE` holds a stream of each kind in each encoding, made once from the samples there. Nothing
//! rewrites them: if one no longer opens, the format has changed, and needs a new version.

use std::fs;
use std::path::PathBuf;

use crate::support::{root, tool};

const KINDS: [(&str, &str); 5] =
    [("tokens", "lex"), ("tree", "parse"), ("annotated", "annotate"), ("holes", "irgen"), ("code", "backpatch")];
const FORMATS: [&str; 3] = ["text", "json", "bin"];

/// What each sample prints. These are model-labelled: worked out from the sources, not copied from a run.
const RESULTS: [(&str, &str); 2] = [
    ("book", "done = 0\nm = [[0, 1], [0, 4], [0, 9]]\nr = {tag = 0, x = 1.5}\nt1 = 3\ntotal = 6\n"),
    ("c", "2 9 2.5 i\n"),
];

fn saved(language: &str, kind: &str, format: &str) -> PathBuf {
    root().join(format!("tests/version-1/{language}/{kind}.{format}"))
}

#[test]
fn each_still_runs_as_its_source_says() {
    for (language, result) in RESULTS {
        for (kind, _) in KINDS {
            for format in FORMATS {
                tool("dragonpipe").arg("run").arg(saved(language, kind, format)).assert().success().stdout(result);
            }
        }
    }
}

#[test]
fn the_three_encodings_hold_the_same_records() {
    for language in ["book", "c", "grammar"] {
        for (kind, stage) in KINDS {
            let as_json = |format| tool(stage).args(["--format", "json"]).arg(saved(language, kind, format)).unwrap();
            let [text, json, bin] = FORMATS.map(|format| as_json(format).stdout);
            assert!(text == json && json == bin, "{language}/{kind}");
        }
    }
}

#[test]
fn a_newer_version_is_refused_by_name() {
    let versions: [&[u8]; 3] = [b" v1", b"\"version\":1", b"dragonpipe\0\x01"];
    for (format, version) in FORMATS.into_iter().zip(versions) {
        let mut stream = fs::read(saved("book", "code", format)).unwrap();
        let at = stream.windows(version.len()).position(|bytes| bytes == version).unwrap();
        stream[at + version.len() - 1] += 1;
        let refusal = tool("backpatch").write_stdin(stream).assert().code(1);
        assert!(String::from_utf8_lossy(&refusal.get_output().stderr).contains("has format version 2"), "{format}");
    }
}
