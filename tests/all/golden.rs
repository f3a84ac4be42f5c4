//! Golden files. Adding a test means adding a file to `tests/STAGE/ok` or `tests/STAGE/err`, and running `make bless`.
//!
//! The stage gets its input stream and nothing else. That is the file itself if its name ends in `.stream`, and
//! otherwise what the stage before makes of it. A line `// flags: …` gives the stage its flags, and `// earlier: …`
//! gives flags to the stages before. `FILE.out` holds the diagnostics, and under `ok` the output after them. The folder
//! says whether the stage must fail, so blessing cannot hide a new failure.

use std::path::Path;
use std::{env, fs};

use crate::support::{files_in, root, tool};

const STAGES: [&str; 5] = ["lex", "parse", "annotate", "irgen", "backpatch"];

/// The kinds of diagnostic that golden files must provoke. The other crates have such a test of their own.
const KINDS: &[&[&str]] = &[
    dragonpipe_stream::PROBLEM_KINDS,
    dragonpipe_backpatch::PROBLEM_KINDS,
    dragonpipe_annotate::PROBLEM_KINDS,
    dragonpipe_irgen::PROBLEM_KINDS,
];

macro_rules! golden_tests {
    ($($stage:ident)*) => {$(
        #[test]
        fn $stage() {
            check_stage(stringify!($stage));
        }
    )*};
}
golden_tests!(lex parse annotate irgen backpatch);

#[test]
fn every_kind_of_diagnostic_is_provoked() {
    let folders =
        STAGES.iter().flat_map(|stage| ["ok", "err"].map(|folder| root().join("tests").join(stage).join(folder)));
    let goldens = folders.flat_map(|folder| files_in(&folder)).filter(|path| is_golden(path));
    let said: String = goldens.map(|path| fs::read_to_string(path).unwrap()).collect();
    // Its file would be huge, so the stream crate's own tests make one.
    let said = said + "kind: too-deep\n";
    let missing: Vec<_> =
        KINDS.concat().into_iter().filter(|kind| !said.contains(&format!("kind: {kind}\n"))).collect();
    assert!(missing.is_empty() || is_blessing(), "no file under tests/ provokes {missing:?}");
}

fn is_golden(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "out")
}

fn is_blessing() -> bool {
    env::var_os("BLESS").is_some()
}

fn check_stage(stage: &str) {
    let mut failures = Vec::new();
    for (folder, status) in [("ok", 0), ("err", 1)] {
        for path in files_in(&root().join("tests").join(stage).join(folder)) {
            let outcome = match is_golden(&path) {
                true if path.with_extension("").exists() => Ok(()),
                true => Err("it belongs to no test".into()),
                false => run(stage, &path, status).and_then(|actual| compare(&path, &actual)),
            };
            failures.extend(outcome.err().map(|failure| format!("{}: {failure}", path.display())));
        }
    }
    assert!(
        failures.is_empty(),
        "\n{}\n\nIf a change is meant, run `make bless` and read the diff.",
        failures.join("\n\n")
    );
}

/// What `stage` says and writes for the test at `path`, provided that it exits with `status`.
fn run(stage: &str, path: &Path, status: i32) -> Result<String, String> {
    let text = String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
    let command = |name: &str, flags: &str| {
        let mut command = tool(name);
        command.current_dir(path.parent().unwrap()).env("DRAGONPIPE_KINDS", "1").args(words_after(flags, &text));
        command
    };
    let file = path.file_name().unwrap();
    let before = STAGES.windows(2).find(|pair| pair[1] == stage).map(|pair| pair[0]);
    let output = match before.filter(|_| path.extension().is_some_and(|extension| extension != "stream")) {
        None => command(stage, "// flags:").arg(file).output().unwrap(),
        Some(before) => {
            let input = command(before, "// earlier:").arg(file).output().unwrap();
            if !input.status.success() {
                return Err(format!("an earlier stage failed:\n{}", String::from_utf8_lossy(&input.stderr)));
            }
            command(stage, "// flags:").write_stdin(input.stdout).output().unwrap()
        }
    };
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    match output.status.code() {
        Some(0) if status == 0 => Ok(said + &String::from_utf8_lossy(&output.stdout)),
        code if code == Some(status) => Ok(said),
        _ => Err(format!("{}, where its folder asks for {status}:\n{said}", output.status)),
    }
}

/// The words of the line that starts with `mark`. Single quotes hold words together.
fn words_after<'a>(mark: &str, text: &'a str) -> Vec<&'a str> {
    let line = text.lines().find_map(|line| line.strip_prefix(mark)).unwrap_or_default();
    let split =
        |(index, part): (usize, &'a str)| if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() };
    line.split('\'').enumerate().flat_map(split).collect()
}

fn compare(path: &Path, actual: &str) -> Result<(), String> {
    let golden = path.with_added_extension("out");
    if is_blessing() {
        return fs::write(golden, actual).map_err(|error| error.to_string());
    }
    let expected = fs::read_to_string(golden).map_err(|_| "it has no golden file yet")?;
    let same = expected.lines().zip(actual.lines()).take_while(|(expected, actual)| expected == actual).count();
    let line = |text: &str| text.lines().nth(same).unwrap_or("(the end)").to_owned();
    let difference = || format!("line {} differs\nexpected: {}\n  actual: {}", same + 1, line(&expected), line(actual));
    if expected == actual { Ok(()) } else { Err(difference()) }
}
