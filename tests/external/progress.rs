//! The line of progress, on a terminal that Python provides.

use crate::support::Scratch;

#[test]
fn a_long_job_shows_its_line_and_then_wipes_it() {
    let scratch = Scratch::new();
    let source: String = (0..20_000).map(|n| format!("int v{n};\n")).collect();
    scratch.write("p.c", source).write("progress.py", include_str!("progress.py"));
    let shown = scratch.shell("python3 progress.py").success().get_output().stdout.clone();
    let shown = String::from_utf8(shown).unwrap();
    let lines: Vec<_> = shown.split('\r').filter(|line| !line.is_empty()).collect();
    let (wipe, reports) = lines.split_last().unwrap();
    assert!(reports.iter().all(|line| line.starts_with("parse: ") && line.trim_end().ends_with(" s")), "{shown:?}");
    assert!(reports.iter().any(|line| line.starts_with("parse: line ")), "{shown:?}");
    assert!(wipe.trim().is_empty() && reports.iter().all(|line| line.len() <= wipe.len()), "{shown:?}");
    scratch.shell("parse p.c | cmp - tree").success();
}

#[test]
fn a_long_job_is_silent_without_a_terminal() {
    let late_end = "lex p.c > t; { sed '$d' t; sleep 2; tail -n 1 t; } | parse";
    Scratch::new().write("p.c", "int a;\n").shell(late_end).success().stderr("");
}
