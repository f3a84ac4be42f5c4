//! Faults at run time. Each case has a kind, a program, and a part of the message.

use super::run;
use crate::support::Scratch;

type Case = (&'static str, &'static str, &'static str);

const PRELUDE: &str = "#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int global[4], after;
int *escape(void) { int local = 1, *p = &local; return p; }
int nothing(void) {}
int half(int n) { return n / 2; }
int first(int n, ...) { va_list list; va_start(list, n); return va_arg(list, int); }
int again(const void *a, const void *b) { qsort(global, 2, 4, again); return 0; }
int main(void) {
";

/// Bodies for `main`, after the prelude.
pub(super) const IN_C: &[Case] = &[
    ("division-by-zero", "return 1 % after;", ":13:"),
    ("division-by-zero", "return 1ul / after;", ":13:"),
    ("null-pointer", "struct { int a, b; } *p = 0; return p->b;", "read through a null pointer"),
    ("null-pointer", "void (*f)(void) = 0; f();", "call through a null pointer"),
    ("out-of-bounds", "global[4] = 1;", "subscript 4 of `global`, whose subscripts go from 0 to 3"),
    ("out-of-bounds", "int a[2], b[2], *p = b; return *(p - 1);", "subscript -1 of `b`"),
    ("out-of-bounds", "int i = 1 << 30; return global[i];", "subscript 1073741824 of `global`"),
    ("out-of-bounds", "int n = 3, a[n]; a[n] = 0;", "subscript 3 of `a`"),
    ("out-of-bounds", "int *p = malloc(10); p[2] = 0;", "4 bytes at offset 8 of the block allocated at"),
    ("out-of-bounds", "char s[5]; strcpy(s, \"hello\");", "6 bytes at offset 0 of `s`, which has 5"),
    ("out-of-bounds", "char s[2] = \"ab\"; return strlen(s);", "subscript 2 of `s`"),
    ("out-of-bounds", "char s[2] = \"ab\"; return strcmp(\"abc\", s);", "subscript 2 of `s`"),
    ("out-of-bounds", "char s[3]; sscanf(\"long\", \"%s\", s);", "subscript 3 of `s`"),
    ("out-of-bounds", "float f; sscanf(\"1\", \"%lf\", (void *)&f);", "8 bytes at offset 0 of `f`"),
    ("use-after-free", "int *p = malloc(4); free(p); malloc(4); return *p;", "freed at <command line>:13"),
    ("use-after-free", "int *p = malloc(4), *q = realloc(p, 8); *p = 1;", "write of a block"),
    ("use-after-return", "return *escape();", "`local`"),
    (
        "invalid-pointer",
        "int *p = malloc(4); free(p); for (int i = 0; i < 9000; i++) free(malloc(4)); return *p;",
        "was freed, or",
    ),
    ("invalid-pointer", "return *(int *)0x7fff123456789000;", "0x7fff123456789000"),
    ("write-to-literal", "char *s = \"text\"; s[0] = 'n';", "string literal"),
    ("double-free", "void *p = malloc(1); free(p); free(p);", "freed already"),
    ("invalid-free", "free(global);", "points to `global`"),
    ("invalid-free", "char *p = malloc(4); free(p + 1);", "offset 1 of the block"),
    ("negative-length", "int n = -1, a[n];", "negative"),
    ("unknown-function", "int absent(void); return absent();", "`absent`"),
    ("not-a-function", "((void (*)(void))(long)global)();", "no function"),
    ("argument-count", "((int (*)(void))half)();", "`half` takes 1 argument, but is called with 0"),
    ("argument-type", "((int (*)(double))half)(1);", "argument 1 of `half` is a real number"),
    ("result-type", "return ((double (*)(int))half)(1);", "expects a real number"),
    ("no-result", "nothing(); return nothing();", "main, at <command line>:13"),
    ("next-argument", "return first(1);", "is missing"),
    ("next-argument", "return first(1, 2.0);", "is a real number"),
    ("library", "printf(\"%d %d\", 1);", "`printf` has no argument for `%d`"),
    ("library", "printf(\"%.2f\", 1);", "needs a real number for `%.2f`, but has an integer"),
    ("library", "scanf(\"%d\", after);", "needs a pointer for `%d`"),
    ("library", "double x; scanf(\"%f\", &x);", "type `double`, which needs `%lf`"),
    ("library", "char s[9]; float x; sscanf(\"a 1 2\", \"%s %*d %d\", s, &x);", "cannot store `%d` in"),
    ("library", "printf(\"%2000000000d\", 1);", "limit of"),
    ("library", "fgetc(fopen(\"no/such/file\", \"r\"));", "did `fopen` fail?"),
    ("library", "FILE *f = tmpfile(); fclose(f); fclose(f);", "was closed at"),
    ("assertion", "assert(after == 1);", "after == 1"),
    ("abort", "abort();", "`abort`"),
    ("callback-depth", "again(0, 0);", "again, at <command line>:11 (33 times)\n    main"),
    ("memory-limit", "for (;;) malloc(300000000);", "limit of 1024 MiB"),
    ("request-refused", "*(char *)malloc(-1) = 0;", "gets a null pointer"),
];

pub(super) const IN_FRAGMENTS: &[Case] = &[
    ("division-by-zero", "float x; x = 1.5 / x", ":1:18"),
    ("division-by-zero", "x = 0 ** -1", ":1:7"),
    ("out-of-bounds", "a: array[1..3] of integer; a[0] := 1", "subscript 0 of `a`, whose subscripts go from 1 to 3"),
    ("out-of-bounds", "int m[2][2]; x = m[2][0]", "offset 16 of `m`, whose width is 16"),
    ("out-of-bounds", "x = a[-1]", "subscripts start at 0"),
    ("unknown-function", "x = sqrt(2)", "--declare"),
    ("call-depth", "int f(int n) { return f(n + 1) + 1; } r = f(0);", "f, at <command line>:1 (999999 times)"),
    ("growth-limit", "a[2000000] = 1", "1048576"),
    ("overflow", "x = 2147483647; x = x + 1; y = 1 / y", "wraps around to -2147483648"),
];

#[test]
fn faults_in_c_are_caught() {
    for (kind, body, message) in IN_C {
        run(&["-e", &format!("{PRELUDE}{body}\n}}")]).reports(kind, message, 70);
    }
}

#[test]
fn faults_in_fragments_are_caught() {
    for (kind, program, message) in IN_FRAGMENTS {
        run(&["-e", program]).reports(kind, message, 70);
    }
}

#[test]
fn the_step_limit_is_exact() {
    for trace in [&[][..], &["--trace"]] {
        let limited = |steps| run(&[trace, &["--max-steps", steps, "-e", "a = 1; b = 2; c = 3"]].concat());
        assert_eq!(limited("3").status, Some(0));
        limited("2").reports("step-limit", "--max-steps", 70);
    }
    run(&["--max-steps", "1000", "-e", "int main(void) { for (;;); }"]).reports("step-limit", "1000 steps", 70);
}

#[test]
fn output_before_a_fault_is_kept() {
    let ran = run(&["-e", "#include <stdio.h>\nint main(void) { printf(\"so far\"); return *(int *)0; }"]);
    assert_eq!((ran.status, &*ran.output), (Some(70), "so far"));
}

#[cfg(target_os = "linux")]
#[test]
fn the_system_may_run_out_first() {
    let greedy = "void *malloc(unsigned long); int main(void) { for (;;) malloc(1 << 20); }";
    let ran = Scratch::new().write("p.c", greedy).shell("ulimit -v 700000; dragonpipe run p.c").code(70);
    assert!(String::from_utf8_lossy(&ran.get_output().stderr).contains("the system's limit"));
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_ends_the_run() {
    let scratch = Scratch::new();
    scratch.write("p.c", "int puts(const char *); int main(void) { for (;;) puts(\"y\"); }");
    scratch.shell("dragonpipe run p.c | head -n 1").stdout("y\n").stderr("");
    scratch.shell("dragonpipe run p.c > /dev/full").code(1);
}
