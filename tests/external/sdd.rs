//! Users' definitions beside other tools: bison judges the LR tables, and Python runs the generated translators.

use std::collections::BTreeMap;
use std::fs;

use dragonpipe_sdd::{Definition, Form, Options, Transform};
use dragonpipe_stream::Diagnostics;
use dragonpipe_view::Format;

use crate::dice::Dice;
use crate::support::{Scratch, files_in, root};

/// Each production is its head and then its body, a character a symbol.
fn grammar(dice: &mut Dice) -> Vec<String> {
    let symbol = |dice: &mut Dice| dice.pick(&['S', 'A', 'B', 'C', 'a', 'b', 'c', 'd', 'f', 'a', 'b', 'c']);
    if dice.below(3) == 0 {
        // Chance alone hardly ever gives a grammar that is LR(1) but not LALR(1), so some are near a known one.
        let mut productions = ["SaAd", "SbBd", "SaBf", "SbAf", "AC", "Bc", "Cc"].map(String::from).to_vec();
        let chosen = &mut productions[dice.below(7)];
        chosen.insert(1 + dice.below(chosen.len()), symbol(dice));
        return productions;
    }
    let mut productions = Vec::new();
    for head in ['S', 'A', 'B', 'C'] {
        for _ in 0..1 + dice.below(3) {
            let body: String = (0..dice.below(4)).map(|_| symbol(dice)).collect();
            productions.push(format!("{head}{body}"));
        }
    }
    productions
}

fn written(productions: &[String], arrow: &str, empty: &str, end: &str) -> String {
    let spell = |it: char| if it.is_lowercase() { format!(" '{it}'") } else { format!(" {it}") };
    let line = |production: &String| {
        let (head, body) = production.split_at(1);
        format!(
            "{head} {arrow}{}{end}\n",
            if body.is_empty() { empty.into() } else { body.chars().map(spell).collect::<String>() }
        )
    };
    productions.iter().map(line).collect()
}

/// The productions that take part in some sentence. bison's canonical tables are wrong where it must drop others itself.
fn useful(productions: &[String]) -> Vec<String> {
    let (mut productive, mut reached) = (String::from("abcdf"), String::from("S"));
    let is_productive = |production: &str, known: &str| production[1..].chars().all(|it| known.contains(it));
    for production in productions.iter().cycle().take(5 * productions.len()) {
        if is_productive(production, &productive) {
            productive += &production[..1];
        }
    }
    let finished = || productions.iter().filter(|production| is_productive(production, &productive));
    for production in (0..5).flat_map(|_| finished()) {
        if reached.contains(&production[..1]) {
            reached += production;
        }
    }
    finished().filter(|production| reached.contains(&production[..1])).cloned().collect()
}

/// Whether bison finds no conflict, and its number of states.
fn bison(scratch: &Scratch, kind: &str) -> (bool, usize) {
    let assert = scratch.shell(&format!("LC_ALL=C bison -Dlr.type={kind} --report=state g.y")).success();
    let said = String::from_utf8_lossy(&assert.get_output().stderr);
    let report = fs::read_to_string(scratch.path().join("g.output")).unwrap();
    let states = report.lines().filter(|line| line.strip_prefix("State ").is_some_and(|it| it.parse::<u32>().is_ok()));
    // bison has one state more, for the end marker that it shifts.
    (!said.contains("reduce conflict"), states.count() - 1)
}

#[test]
fn conflicts_and_states_agree_with_bison_on_200_random_grammars() {
    let (scratch, mut dice) = (Scratch::new(), Dice::new());
    let mut seen: BTreeMap<[bool; 2], usize> = BTreeMap::new();
    while seen.values().sum::<usize>() < 200 {
        let productions = grammar(&mut dice);
        if useful(&productions).len() < 3 {
            continue;
        }
        scratch.write("g.y", format!("%start S\n%%\n{}", written(&useful(&productions), ":", " %empty", " ;")));
        let (lalr, canonical) = (bison(&scratch, "lalr"), bison(&scratch, "canonical-lr"));
        let text = format!("%start S\n{}", written(&productions, "->", " ε", ""));
        let diagnostics = &mut Diagnostics::default();
        let definition = Definition::read("g.sdd", &text, diagnostics).unwrap();
        let report = definition.check(diagnostics);
        for (class, form, (is_member, states)) in [("LALR(1)", Form::Lalr, lalr), ("LR(1)", Form::Lr1, canonical)] {
            assert!(
                report.contains(&format!("\n{class}: {}", if is_member { "yes" } else { "no" })),
                "{class}\n{report}"
            );
            let table = definition.show(form, String::new(), diagnostics).unwrap().render(Format::Text).unwrap();
            assert!(table.contains(&format!("\n{states} states, ")), "{class} has {states} states\n{text}\n{table}");
            assert_eq!(table.contains(" states, 0 conflicts"), is_member, "{class}\n{text}");
        }
        *seen.entry([lalr.0, canonical.0]).or_default() += 1;
    }
    assert!(seen.len() == 3 && seen.values().all(|&count| count >= 10), "the grammars are too alike: {seen:?}");
}

/// Each definition of the gallery and of the `sdd` crate's cases, with its inputs.
fn definitions() -> Vec<(String, Vec<String>)> {
    let mut all = Vec::new();
    for text in files_in(&root().join("examples/sdd")).iter().map(|path| fs::read_to_string(path).unwrap()) {
        let input = text.lines().find_map(|line| line.strip_prefix("// input: ")).unwrap().to_owned();
        all.push((text, vec![input]));
    }
    for name in ["notation", "textbook", "exams", "faults"] {
        for case in
            fs::read_to_string(root().join(format!("sdd/tests/all/{name}.cases"))).unwrap().split("\n== ").skip(1)
        {
            let mut parts = case.split_once('\n').unwrap().1.split("\n-- ");
            let text = parts.next().unwrap().to_owned();
            let plain = parts
                .filter(|check| !check.starts_with(':') && !check.contains("-limit]") && !check.contains("[overflow]"));
            all.push((text, plain.map(|check| check.split(" =>").next().unwrap().to_owned()).collect()));
        }
    }
    all
}

/// The definition with its left recursion removed and its prefixes factored out, and its translator if it has one.
fn predictive(text: &str) -> Option<(Definition, String)> {
    let diagnostics = &mut Diagnostics::default();
    let mut definition = Definition::read("g.sdd", text, diagnostics)?;
    for transform in [Transform::LeftRecursion, Transform::LeftFactor] {
        if definition.translator(diagnostics).is_none() {
            definition = Definition::read("g.sdd", &definition.transform(transform, diagnostics)?, diagnostics)?;
        }
    }
    definition.translator(diagnostics).map(|program| (definition, program))
}

/// Runs each `N.py` on `N.in` and writes `N.out`, all in one process because starting Python is most of the work.
const DRIVER: &str = r#"
import glob, runpy, sys
for name in glob.glob("*.py"):
    with open(name[:-2] + "in") as sys.stdin, open(name[:-2] + "out", "w") as sys.stdout:
        try:
            runpy.run_path(name, run_name="__main__")
        except SystemExit as exit:
            print(exit.code)
        except Exception as exception:
            print(repr(exception))
"#;

#[test]
fn python_translators_print_what_sdd_run_prints() {
    let (scratch, mut runs) = (Scratch::new(), Vec::new());
    for (text, inputs) in definitions() {
        let Some((definition, program)) = predictive(&text) else { continue };
        for input in inputs {
            scratch.write(&format!("{}.py", runs.len()), &program).write(&format!("{}.in", runs.len()), &input);
            let expected = definition.run(input.clone(), Options::default(), &mut Diagnostics::default()).output;
            runs.push((format!("{text}\n-- {input}"), expected));
        }
    }
    assert!(runs.len() > 150, "only {} inputs have a translator", runs.len());
    scratch.write("driver", DRIVER).shell("PYTHONUTF8=1 python3 driver").success();
    let mut failures = String::new();
    for (index, (case, expected)) in runs.iter().enumerate() {
        let actual = fs::read_to_string(scratch.path().join(format!("{index}.out"))).unwrap();
        if expected.as_ref().map_or(!actual.starts_with("error: "), |expected| actual != *expected) {
            failures += &format!("\n{case}\nexpected {expected:?}\n  actual {actual:?}\n");
        }
    }
    assert!(failures.is_empty(), "{failures}");
}
