//! Each construct can nest as deeply as the limit says, and chains are not nesting.

use dragonpipe_stream::MAX_NESTING;

use crate::support::tool;

/// The language, then what comes before the nest, opens a level, stands innermost, closes a level, and comes after.
const NESTS: [(&str, [&str; 5]); 13] = [
    ("book", ["x = ", "- ", "a", "", ""]),
    ("book", ["x = ", "v[", "0", "]", ""]),
    ("book", ["", "if (a) {", "a = 1", "} else b = 1;", ""]),
    ("book", ["", "repeat ", "a := 1", " until a = 1", ""]),
    ("book", ["", "record {", "int x;", "} y;", ""]),
    ("c", ["int main(void) { int a = 0; return ", "a + (", "a", ")", "; }"]),
    ("c", ["int main(void) { return ", "(int){", "0", "}", "; }"]),
    ("c", ["int main(void) { return ", "_Generic(0, int: ", "0", ")", "; }"]),
    ("c", ["int main(void) { int a;", "{", "a = 1;", "}", "}"]),
    ("c", ["int main(void) { int a;", "switch (0) { case 0:", "a = 1;", "}", "}"]),
    ("c", ["", "struct {", "int x;", "} y;", "int main(void) {}"]),
    ("c", ["#define F(x) x\nint main(void) { return ", "F(", "0", ")", "; }"]),
    ("c", ["#if ", "(", "1", ")", "\nint main(void) {}\n#endif"]),
];

fn run(language: &str, [before, open, core, close, after]: [&str; 5], depth: usize) -> (bool, String) {
    let source = [before, &open.repeat(depth), core, &close.repeat(depth), after].concat();
    let output = tool("dragonpipe").args(["run", "--lang", language]).write_stdin(source).output().unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{open}{close}: {}", output.status);
    (output.status.success(), String::from_utf8_lossy(&output.stderr).into_owned())
}

#[test]
fn nesting_up_to_the_limit_runs() {
    for (language, nest) in NESTS {
        let (has_run, said) = run(language, nest, MAX_NESTING);
        assert!(has_run, "{nest:?}: {said}");
    }
}

#[test]
fn deeper_nesting_is_refused_by_name() {
    for (language, nest) in NESTS {
        let (has_run, said) = run(language, nest, 2 * MAX_NESTING);
        assert!(!has_run && said.contains("deeper than the limit of 1000"), "{nest:?}: {said}");
    }
}

#[test]
fn a_chain_of_conditionals_in_a_directive_is_no_nesting() {
    let (has_run, said) = run("c", ["#if ", "0 ? 1 / 0 : ", "1", "", "\nint main(void) {}\n#endif"], 5 * MAX_NESTING);
    assert!(has_run, "{said}");
}

#[test]
fn a_rule_that_is_nested_too_deeply_on_one_long_line_is_refused() {
    let definition = format!("S -> a {{ S.v = {}1{} }}", "(".repeat(100_000), ")".repeat(100_000));
    let refusal = tool("dragonpipe").args(["sdd", "check", "-"]).write_stdin(definition).assert().code(1);
    assert!(String::from_utf8_lossy(&refusal.get_output().stderr).contains("deeper than the limit of 1000"));
}
