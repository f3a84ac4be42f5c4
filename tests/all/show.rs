//! `dragonpipe show`: the textbook's own examples, and small interpreters that check each form against `run`.

use std::collections::HashMap;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::support::{Scratch, tool};

/// The output's lines that are not empty, with single blanks between their words.
fn lines(arguments: &[&str]) -> Vec<String> {
    let output = tool("dragonpipe").args(arguments).assert().success().get_output().stdout.clone();
    let tidy = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    String::from_utf8(output).unwrap().lines().map(tidy).filter(|line| !line.is_empty()).collect()
}

fn show(form: &str, source: &str) -> Vec<String> {
    lines(&["show", form, "-e", source])
}

#[track_caller]
fn assert_has(lines: &[String], wanted: &[&str]) {
    for wanted in wanted {
        assert!(lines.iter().any(|line| line.contains(wanted)), "no `{wanted}` in\n{}", lines.join("\n"));
    }
}

#[track_caller]
fn assert_refused(arguments: &[&str], status: i32, words: &str) {
    let assert = tool("dragonpipe").args(arguments).assert().code(status).stdout("");
    let message = String::from_utf8_lossy(&assert.get_output().stderr);
    assert!(message.contains(words), "{message}");
}

#[test]
fn a_store_and_a_conditional_jump_take_two_triples_each() {
    let triples = lines(&["show", "triples", "--start", "0", "--arrays", "unscaled", "-e", "while (a < b) v[i] = y"]);
    let wanted = ["0 < a b", "1 if (0) (3)", "2 goto (6) -", "3 []= v i", "4 = (3) y", "5 goto (0) -", "6"];
    assert_eq!(triples[1..], wanted);
}

#[test]
fn a_temporary_that_is_set_twice_keeps_its_name_in_triples() {
    assert_has(&show("triples", "x = a < b"), &["= t1 1", "= t1 0", "= x t1"]);
}

#[test]
fn indirect_jumps_go_to_the_instruction_list() {
    assert_has(&show("indirect", "if (a) x = 1"), &["102 (2)", "0 if a 102", "1 goto 103 -", "2 = x 1", "3 triples"]);
}

#[test]
fn quadruples_resolve_labels_and_keep_open_lists() {
    let fallthrough = lines(&["show", "quads", "--jumps", "fallthrough", "-e", "if (a < b) x = f(y)"]);
    let wanted = ["100 ifFalse< a b 104", "101 param y - -", "102 call f 1 t1", "103 = t1 - x", "104"];
    assert_eq!(fallthrough[1..], wanted);
    assert_eq!(
        show("tuples", "a < b"),
        ["100 (j<, a, b, _)", "101 (j, -, -, _)", "truelist = {100}", "falselist = {101}"]
    );
}

#[test]
fn notations_keep_the_users_operators_and_tell_unary_from_binary() {
    assert_eq!(show("postfix", "x := -a ^ 2 - b mod f(c, d)"), ["x a 2 ^ minus b f c d call/3 mod - :="]);
    assert_eq!(show("prefix", "not a < b and c or d"), ["or and not < a b c d"]);
}

#[test]
fn dags_have_the_textbooks_sizes() {
    assert_has(&show("dag", "a + a * (b - c) + (b - c) * d"), &["9 nodes, 10 edges"]);
    assert_has(&show("dag", "((x + y) - ((x + y) * (x - y))) + ((x + y) * (x - y))"), &["7 nodes, 10 edges"]);
    assert_has(&show("dag", "i = i + 10"), &["3 + (1) (2)", "4 = (1) (3)"]);
}

#[test]
fn nothing_is_shared_across_what_may_change_it() {
    for (between, sums) in [("z = 1;", 1), ("a = 1;", 2), ("f(1);", 2), ("*p = 1;", 2), ("while (z) z = 0;", 2)] {
        for form in ["dag", "block-dag"] {
            let dag = show(form, &format!("int *p; x = a + b; {between} y = a + b;"));
            assert_eq!(dag.iter().filter(|row| row.contains(" + ")).count(), sums, "{form} across {between}");
        }
    }
    for form in ["dag", "block-dag"] {
        let dag = show(form, "int *p; x = *p + 1; y = *p + 1;");
        assert_eq!(dag.iter().filter(|row| row.contains(" + ")).count(), 2, "p may point to x");
    }
}

#[test]
fn lists_are_those_of_the_textbooks_annotated_tree() {
    let wanted = [
        "B5: || truelist = {100, 104} falselist = {103, 105}",
        "B1: < truelist = {100} falselist = {101}",
        "M instr = 102",
        "B4: && truelist = {104} falselist = {103, 105}",
        "B2: > truelist = {102} falselist = {103}",
        "M instr = 104",
        "B3: != truelist = {104} falselist = {105}",
    ];
    assert_eq!(annotated_nodes("x < 100 || x > 200 && x != y"), wanted);
}

#[test]
fn markers_stand_where_their_production_has_them() {
    let nodes = annotated_nodes("while (a) if (b) x = 1; else x = 2;");
    let names: Vec<_> = nodes.iter().map(|node| node.split([':', ' ']).next().unwrap()).collect();
    assert_eq!(names, ["S2", "M", "B1", "M", "S1", "B2", "M", "N1", "M"]);
}

#[test]
fn the_nodes_of_a_macro_get_their_own_lists() {
    let nodes = annotated_nodes("#define IN(x) (0 < x && x < 9)\nint main(void) { int a = 1; if (IN(a)) return 1; }");
    assert_has(&nodes, &["B1: < truelist = {101}", "B2: < truelist = {103}", "B3: && truelist = {103}"]);
}

fn annotated_nodes(source: &str) -> Vec<String> {
    let node = |line: &String| line.trim_start_matches([' ', '│', '├', '└', '─']).to_owned();
    show("lists", source).iter().map(node).filter(|node| node.contains("list = ") || node.starts_with("M ")).collect()
}

#[test]
fn symbols_of_c_leave_out_the_headers_and_show_padding() {
    let source = "#include <stdio.h>\nstruct s { char c; double d; } g;\nint main(void) { int a; { char b; } }";
    let symbols = show("symbols", source);
    assert_has(&symbols, &["g record(s) 16 0", "record s, width 16", "d double 8 8", "a int 4 0 0", "b char 1 4 1"]);
    assert!(!symbols.iter().any(|line| line.contains("printf") || line.contains("FILE")), "{symbols:?}");
    assert_has(&lines(&["show", "symbols", "--declare", "real v[3]", "-e", "x = 1"]), &["v array(3, ", "assumed: x"]);
}

#[test]
fn a_return_ends_a_block_and_leads_to_the_exit() {
    let blocks = show("blocks", "int f(int n) { if (n) return 1; return 2; }");
    assert_has(&blocks, &["B3 102 return 1 EXIT", "leaders: 100, 101, 102, 103", "4 blocks, 3 edges"]);
}

#[test]
fn a_stream_shows_as_its_source_does() {
    let scratch = Scratch::new();
    scratch.write("p.book", "int v[4]; while (i < 4 and v[i] <> 0) i := i + 1");
    let forms = "quads triples indirect tuples postfix prefix tree dag symbols lists blocks block-dag";
    let compare = "dragonpipe show $form p.book > one && annotate p.book | dragonpipe show $form | cmp - one || exit 1";
    scratch.shell(&format!("for form in {forms}; do {compare}; done")).success();
}

#[test]
fn what_cannot_be_shown_is_refused_with_the_reason() {
    assert_refused(&["show", "quads", "--as", "svg", "-e", "x = 1"], 2, "use --as text|markdown|latex");
    assert_refused(&["show", "lists", "--jumps", "labels", "-e", "x = 1"], 2, "only with --jumps backpatch");
    assert_refused(&["show", "tree", "--share", "-e", "x = 1"], 2, "would have no effect");
    assert_refused(&["show", "tree", "--lang", "tac", "-e", "x = 1"], 2, "a typed listing has none");
    assert_refused(&["explain", "--lang", "tac", "-e", "x = 1"], 2, "no semantic actions");
    let sum = |terms| vec!["a"; terms].join("+");
    assert_refused(
        &["show", "dag", "--as", "svg", "-e", &sum(400)],
        1,
        "nodes and edges, and the limit on picture size",
    );
    assert_refused(&["show", "dag", "--as", "svg", "-e", &sum(200)], 1, "passes a row, and the limit on picture size");
    assert_refused(&["explain", "-e", &sum(3000)], 1, "5999 tokens, and the limit on page size is 5000");
}

#[test]
fn a_long_chain_shows_in_every_form_in_linear_space() {
    const TERMS: usize = 3000;
    let chain = vec!["a<b"; TERMS].join("||");
    for form in dragonpipe_view::Form::ALL {
        let size: usize = show(&form.to_string(), &chain).iter().map(String::len).sum();
        assert!(size < 1000 * TERMS, "{form} takes {size} bytes");
    }
}

const PLACES: [&str; 5] = ["a", "b", "c", "m[0]", "m[1]"];

/// Assignments over so few places that the same subexpression recurs, with and without a change in between.
fn assignments() -> impl Strategy<Value = String> {
    let place = || proptest::sample::select(&PLACES[..]);
    let operator = || proptest::sample::select(&["+", "-"][..]);
    let term = prop_oneof![Just("(a - b)".to_owned()), Just("(m[0] * c)".to_owned()), place().prop_map(String::from)];
    let statement =
        (place(), term.clone(), operator(), term).prop_map(|(to, x, op, y)| format!("{to} = {x} {op} {y};"));
    let program = |body: Vec<String>| format!("int m[2]; a = 2; b = 3; c = 7; {} d = m[0]; e = m[1];", body.concat());
    proptest::collection::vec(statement, 8).prop_map(program)
}

/// A value, or a place that is read only when its value is needed.
#[derive(Clone)]
enum Item {
    Value(i32),
    Place(String),
    /// An element that was read when its node was made.
    Element(String, i32),
}

#[derive(Default)]
struct Machine(HashMap<String, i32>);

impl Machine {
    fn value(&self, item: &Item) -> i32 {
        match item {
            Item::Value(value) | Item::Element(_, value) => *value,
            Item::Place(name) => name.parse().unwrap_or_else(|_| self.0.get(name).copied().unwrap_or(0)),
        }
    }

    fn element(&self, index: &Item) -> Item {
        let place = format!("m[{}]", self.value(index));
        Item::Element(place.clone(), self.value(&Item::Place(place)))
    }

    fn apply(&mut self, operator: &str, operands: &[Item]) -> Item {
        match (operator, operands) {
            ("+", [x, y]) => Item::Value(self.value(x).wrapping_add(self.value(y))),
            ("-", [x, y]) => Item::Value(self.value(x).wrapping_sub(self.value(y))),
            ("*", [x, y]) => Item::Value(self.value(x).wrapping_mul(self.value(y))),
            ("[]" | "=[]" | "[]=", [_, index]) => self.element(index),
            ("[]=", [_, index, value]) => self.apply("=", &[self.element(index), value.clone()]),
            ("=", [Item::Place(place) | Item::Element(place, _), value]) => {
                self.0.insert(place.clone(), self.value(value));
                value.clone()
            }
            (leaf, []) => Item::Place(leaf.to_owned()),
            _ => panic!("unknown operator {operator}"),
        }
    }

    /// Runs a table whose rows refer to earlier rows as `(3)`. Words after a row's operands name its value.
    fn run_table(&mut self, rows: &[String], has_names: bool) {
        let mut items = HashMap::new();
        let rows = rows.iter().map(|row| row.split([' ', ',']).collect::<Vec<_>>());
        for row in rows.filter(|row| row[0].parse::<u32>().is_ok() && row[1] != "nodes") {
            let (operands, names): (Vec<&str>, _) =
                row[2..].iter().partition(|word| !has_names || word.starts_with('('));
            let item = |word: &&str| items.get(*word).cloned().unwrap_or(Item::Place(word.to_string()));
            let made = self.apply(row[1], &operands.iter().map(item).collect::<Vec<_>>());
            for name in names {
                self.0.insert(name.to_owned(), self.value(&made));
            }
            items.insert(format!("({})", row[0]), made);
        }
    }

    fn run_postfix(&mut self, line: &str) {
        let mut stack = Vec::new();
        for word in line.split(' ') {
            let is_leaf = word.chars().all(char::is_alphanumeric);
            let operands = stack.split_off(stack.len() - if is_leaf { 0 } else { 2 });
            stack.push(self.apply(word, &operands));
        }
    }
}

#[test]
fn every_form_computes_what_the_program_computes() {
    let mut runner = TestRunner::deterministic();
    for _ in 0..30 {
        let source = assignments().new_tree(&mut runner).unwrap().current();
        let wanted = lines(&["run", "-e", &source]);
        for form in ["postfix", "dag", "triples", "block-dag"] {
            let mut machine = Machine::default();
            match form {
                "postfix" => show(form, &source).iter().for_each(|line| machine.run_postfix(line)),
                "dag" => machine.run_table(&show(form, &source), false),
                _ => {
                    machine.run_table(&lines(&["show", form, "--arrays", "unscaled", "-e", &source]), form != "triples")
                }
            }
            for name in ["a", "b", "c", "d", "e"] {
                let got = format!("{name} = {}", machine.0[name]);
                assert!(wanted.contains(&got), "{form} gives {got}, and run {wanted:?}, for {source}");
            }
        }
    }
}
