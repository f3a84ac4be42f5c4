//! The definitions in `examples/sdd`. Each has a golden file in `tests/gallery` with its output for its own input and
//! its classes. Those that compute something are also compared with a direct calculation on seeded inputs.

use std::{env, fs};

use dragonpipe_sdd::{Definition, Method, Options};
use dragonpipe_stream::Diagnostics;
use strum::VariantNames;

use super::dice::Dice;
use super::example;
use crate::support::{files_in, root, tool};

/// The translation that a gallery file gives, as a function of the input.
fn translator(name: &str) -> impl Fn(&str) -> String + use<> {
    let definition = Definition::read(name, &example(name), &mut Diagnostics::default()).unwrap();
    move |input| {
        let mut diagnostics = Diagnostics::default();
        let output = definition.run(input.into(), Options::default(), &mut diagnostics).output;
        let said = diagnostics.take();
        assert!(said.is_empty(), "{input}: {said:?}");
        output.unwrap().trim_end().to_owned()
    }
}

#[test]
fn golden_output_and_classes_by_every_method_that_applies() {
    let paths = files_in(&root().join("examples/sdd"));
    assert_eq!(paths.len(), files_in(&root().join("tests/gallery")).len(), "each file needs one golden file");
    for path in paths {
        let (name, text) = (path.file_stem().unwrap().to_str().unwrap(), fs::read_to_string(&path).unwrap());
        let [sentence, input] = [0, 1].map(|line| text.lines().nth(line).unwrap());
        assert!(sentence.starts_with("// ") && sentence.ends_with('.'), "{name} must open with a sentence");
        let input = format!("-e={}", input.strip_prefix("// input: ").unwrap());
        let run =
            |method| tool("dragonpipe").args(["sdd", "run", "--method", method, &input]).arg(&path).output().unwrap();
        let output = run(Method::VARIANTS[0]);
        assert!(output.status.success() && output.stderr.is_empty(), "{name}: {output:?}");
        let mut actual = String::from_utf8(output.stdout.clone()).unwrap() + "\n";
        for &method in &Method::VARIANTS[1..] {
            let other = run(method);
            let declines = String::from_utf8_lossy(&other.stderr).contains("does not apply");
            assert!(declines || other == output, "{name} by {method}: {other:?}");
            actual += &format!("{method}: {}\n", if declines { "does not apply" } else { "the same" });
        }
        let report = tool("dragonpipe").args(["sdd", "check"]).arg(&path).output().unwrap().stdout;
        actual += &format!("\n{}", String::from_utf8(report).unwrap().rsplit("\n\n").next().unwrap());
        let golden = root().join(format!("tests/gallery/{name}.out"));
        if env::var_os("BLESS").is_some() {
            fs::write(&golden, &actual).unwrap();
        }
        assert_eq!(actual, fs::read_to_string(golden).unwrap(), "{name}; if this is meant, run `make bless`");
    }
}

struct Expression {
    infix: String,
    parenthesized: String,
    prefix: String,
    postfix: String,
    value: i64,
    /// 0 for a sum, 1 for a product, 2 for a digit.
    level: usize,
}

fn expression(dice: &mut Dice, depth: usize) -> Expression {
    if depth == 0 || dice.below(5) == 0 {
        let value = dice.below(10) as i64;
        let [infix, parenthesized, prefix, postfix] = [(); 4].map(|()| value.to_string());
        return Expression { infix, parenthesized, prefix, postfix, value, level: 2 };
    }
    let (left, right) = (expression(dice, depth - 1), expression(dice, depth - 1));
    let (op, level, value) = dice.pick(&[
        ('+', 0, left.value + right.value),
        ('-', 0, left.value - right.value),
        ('*', 1, left.value * right.value),
    ]);
    let operand = |it: &Expression, least| if it.level < least { format!("({})", it.infix) } else { it.infix.clone() };
    Expression {
        infix: format!("{}{op}{}", operand(&left, level), operand(&right, level + 1)),
        parenthesized: format!("({}{op}{})", left.parenthesized, right.parenthesized),
        prefix: format!("{op}{}{}", left.prefix, right.prefix),
        postfix: format!("{}{}{op}", left.postfix, right.postfix),
        value,
        level,
    }
}

#[test]
fn calculators_and_notations_agree_with_the_tree_that_was_written_out() {
    let [plain, predictive, ambiguous] = ["calculator", "calculator-ll", "calculator-precedence"].map(translator);
    let [to_postfix, to_prefix] = ["infix-to-postfix", "infix-to-prefix"].map(translator);
    let [from_postfix, from_prefix] = ["postfix-to-infix", "prefix-to-infix"].map(translator);
    let mut dice = Dice::new();
    for _ in 0..100 {
        let Expression { infix, parenthesized, prefix, postfix, value, .. } = expression(&mut dice, 4);
        assert_eq!(plain(&infix), value.to_string());
        assert_eq!(predictive(&infix), format!("E.val = {value}"));
        assert_eq!(ambiguous(&infix), format!("S.val = {value}"));
        assert_eq!((to_postfix(&infix), from_postfix(&postfix)), (postfix, infix.clone()));
        assert_eq!((to_prefix(&infix), from_prefix(&prefix)), (prefix, parenthesized));
    }
}

#[test]
fn roman_numerals_agree_with_the_greedy_method() {
    let [to_roman, from_roman] = ["decimal-to-roman", "roman-to-decimal"].map(translator);
    let worths = [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1];
    for number in (1..4000).step_by(13) {
        let (mut roman, mut rest) = (String::new(), number);
        for (worth, letters) in worths.into_iter().zip("M CM D CD C XC L XL X IX V IV I".split(' ')) {
            roman += &letters.repeat(rest / worth);
            rest %= worth;
        }
        assert_eq!(to_roman(&number.to_string()), roman);
        assert_eq!(from_roman(&roman), format!("Numeral.val = {number}"));
    }
}

#[test]
fn binary_fractions_agree_with_division() {
    let value = translator("binary-fraction");
    for number in (0..2048).step_by(19) {
        let numeral = format!("{:b}.{:05b}", number / 32, number % 32);
        assert_eq!(value(&numeral), format!("N.val = {}", f64::from(number) / 32.0));
    }
}

fn condition(dice: &mut Dice, depth: usize) -> String {
    let operand = |dice: &mut Dice| expression(dice, 2).infix.replace('7', "x").replace('8', "y").replace('9', "z");
    match if depth == 0 { 0 } else { dice.below(8) } {
        0 | 1 => format!("{} {} {}", operand(dice), dice.pick(&["<", "<=", "==", "!=", ">", ">="]), operand(dice)),
        2 => format!("!({})", condition(dice, depth - 1)),
        3 => format!("({})", condition(dice, depth - 1)),
        4 => dice.pick(&["true", "false"]).into(),
        _ => format!("{} {} {}", condition(dice, depth - 1), dice.pick(&["||", "&&"]), condition(dice, depth - 1)),
    }
}

fn statement(dice: &mut Dice, depth: usize) -> String {
    let inner = |dice: &mut Dice| statement(dice, depth - 1);
    match if depth == 0 { 0 } else { dice.below(5) } {
        0 => format!("{} = {};", dice.pick(&["x", "y", "z"]), expression(dice, 2).infix.replace('9', "z")),
        1 => format!("if ({}) {}", condition(dice, 3), inner(dice)),
        2 => format!("if ({}) {} else {}", condition(dice, 3), inner(dice), inner(dice)),
        3 => format!("while ({}) {}", condition(dice, 3), inner(dice)),
        _ => format!("{{ {} {} }}", inner(dice), inner(dice)),
    }
}

#[test]
fn backpatching_gives_the_listing_of_the_built_in_stages() {
    let (translate, mut dice) = (translator("backpatching"), Dice::new());
    for round in 0..100 {
        let program = format!("{} {}", statement(&mut dice, 3), statement(&mut dice, 2));
        let listing = |flags: &[&str]| {
            let output = tool("backpatch").current_dir(root()).args(flags).args(["--bare", "-e", &program]).unwrap();
            String::from_utf8(output.stdout).unwrap()
        };
        let built_in = listing(&[]);
        assert_eq!(translate(&program), built_in.trim_end(), "{program}");
        if round % 4 == 0 {
            assert_eq!(listing(&["--grammar", "examples/sdd/backpatching.sdd"]), built_in, "{program}");
        }
    }
}
