//! Fragments in the manner of exam papers, in `tests/exams`.
//!
//! A line `// set: …` gives the starting values, and `// expect: …` the results. Those are model-labelled: worked out from
//! the question, not copied from a run.

use std::fs;
use std::path::PathBuf;

use crate::support::{Scratch, files_in, root, tool};

/// Every value of every convention occurs in one of these.
const CONVENTIONS: [&str; 4] = [
    "",
    "--jumps labels --arrays horner",
    "--jumps fallthrough --arrays unscaled --share",
    "--booleans numeric --array-order column",
];

struct Exam {
    path: PathBuf,
    settings: Vec<String>,
    expected: Vec<String>,
}

fn exams() -> Vec<Exam> {
    let read = |path: PathBuf| {
        let text = fs::read_to_string(&path).unwrap();
        let line = |mark: &str| text.lines().find_map(|line| line.strip_prefix(mark)).unwrap_or_default();
        let settings = line("// set: ").split_whitespace().map(|setting| format!("--set={setting}")).collect();
        Exam { settings, expected: line("// expect: ").split("; ").map(String::from).collect(), path }
    };
    files_in(&root().join("tests/exams")).into_iter().map(read).collect()
}

#[test]
fn each_gives_the_expected_values_without_a_warning() {
    for Exam { path, settings, expected } in exams() {
        let run = tool("dragonpipe").arg("run").arg(&path).args(settings).assert().success().stderr("");
        let printed = String::from_utf8_lossy(&run.get_output().stdout);
        for value in expected {
            assert!(printed.lines().any(|line| line == value), "{}: no `{value}` in\n{printed}", path.display());
        }
    }
}

#[test]
fn check_accepts_our_own_listing_of_each_in_two_conventions() {
    for (number, Exam { path, .. }) in exams().into_iter().enumerate() {
        let source = path.display();
        for flags in CONVENTIONS.into_iter().skip(number % 2).step_by(2) {
            // The order of an array is a fact of the question, and numeric conditions evaluate more than the source does.
            let given = if flags.contains("column") { flags } else { "" };
            let script =
                format!("backpatch --bare {flags} '{source}' | dragonpipe check --runs 15 {given} '{source}' -");
            Scratch::new().shell(&script).success();
        }
    }
}
