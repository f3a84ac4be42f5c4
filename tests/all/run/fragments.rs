//! What `run` prints for a fragment, and how `--set` starts it.

use super::run;

#[track_caller]
fn prints(flags: &[&str], program: &str, expected: &str) {
    let ran = run(&[flags, &["-e", program]].concat());
    assert_eq!((ran.status, ran.output.trim_end().replace('\n', "; ")), (Some(0), expected.into()), "{}", ran.errors);
}

#[test]
fn values_are_printed_by_their_types() {
    prints(&[], "bool b; char c; float f; b = true; c = '\\n'; f = 1; n = -3", "b = true; c = '\\n'; f = 1.0; n = -3");
    prints(&[], "record { int n; float v[2]; } r; r.v[1] = 0.5", "r = {n = 0, v = [0.0, 0.5]}");
    prints(&[], "a[2] = 7", "a = [0, 0, 7]");
    prints(&[], "int a[9000]; a[5] = 1", "a = [<5 zero elements>, 1, <8994 zero elements>]");
    let ran = run(&["-e", "for i := 0 to 2999 do a[i] := i"]);
    assert!(ran.output.contains(", 1998, <1001 more elements>]"), "{ran:?}");
}

#[test]
fn layout_does_not_show_in_the_values() {
    let program = "m: array[1..2, 5..7] of real; real *p, *q; long n;
        m[1, 6] := 1.5; m[2, 5] := 2.5; p = &m[2, 7]; *p = 3; n = 2 ** 20; n = n * n";
    let expected = "m = [[0.0, 1.5, 0.0], [2.5, 0.0, 3.0]]; n = 1099511627776; p = &m[2][7]; q = null";
    for flags in [
        &[][..],
        &["--array-order", "column"],
        &["--arrays", "unscaled"],
        &["--arrays", "horner"],
        &["--widths", "float=1,long=1,pointer=1"],
        &["--max-steps", "0"],
    ] {
        prints(flags, program, expected);
    }
}

#[test]
fn pointers_move_by_elements() {
    let program = "int a[4]; int *p, *q; p = &a[0]; q = p + 3; *q = 9; q = q - 1; d = q - p";
    prints(&[], program, "a = [0, 0, 0, 9]; d = 2; p = &a[0]; q = &a[2]");
}

#[test]
fn bare_conditions_and_expressions_print_their_value_first() {
    prints(&["--set", "b=2"], "a < b && b < 3", "true; a = 0; b = 2");
    prints(&["--max-steps", "0"], "a < b && b < 3", "false; a = 0; b = 0");
    prints(&[], "2 + 3 * 4.5", "15.5");
}

#[test]
fn a_nested_procedure_sees_the_frame_of_its_own_caller() {
    let program = "int outer(int n) {
            int seen[1];
            void note() { seen[0] = seen[0] + n; }
            void twice() { void once() { note(); } once(); once(); }
            if (n > 1) log = outer(n - 1);
            twice();
            return 10 * log + seen[0];
        }
        r = outer(3)";
    prints(&[], program, "log = 24; r = 246");
}

#[test]
fn declared_mathematics_and_printf_work() {
    prints(&[], "float sqrt(float x); float y; y = sqrt(6.25); n = abs(-2)", "n = 2; y = 2.5");
    prints(&["--widths", "char=2"], "n = 3; printf(\"%s=%d\\n\", \"n\", n)", "n=3; n = 3");
}

#[test]
fn an_unknown_statement_is_mentioned_once() {
    let ran = run(&["-e", "for i := 1 to 3 do S1"]);
    assert_eq!((ran.errors.matches("`S1`").count(), &*ran.output), (1, "i = 4\n"));
}

#[test]
fn set_reaches_elements_and_fields() {
    let program = "m: array[1..2, 1..2] of integer; record { char c; float x; } r; int *p; n = v[0]";
    let sets = ["m=[[1,2],[3]]", "m[2, 2]=-4", "r={x = 2}", "r.c=','", "v=[010]", "v[2]=1", "p=&m[1][2]"];
    let flags: Vec<_> = sets.iter().flat_map(|set| ["--set", set]).collect();
    prints(&flags, program, "m = [[1, 2], [3, -4]]; n = 10; p = &m[1][2]; r = {c = ',', x = 2.0}; v = [10, 0, 1]");
}

#[test]
fn set_refuses_what_it_would_have_to_change() {
    for (setting, message) in [
        ("X=1", "no variable `X`; it has v, x"),
        ("x=2.5", "not a value of type `int`"),
        ("x=3000000000", "not a value of type `int`"),
        ("v=[1,2,3]", "not a value of type `array(2, int)`"),
        ("v[2]=1", "names no part"),
        ("x=[1", "is not a value such as"),
        ("x", "NAME=VALUE"),
    ] {
        let ran = run(&["--set", setting, "-e", "int v[2]; x = x + 1"]);
        assert!(ran.status == Some(2) && ran.errors.contains(message), "{setting}: {ran:?}");
    }
}
