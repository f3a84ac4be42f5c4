//! What `dragonpipe llvm` refuses. The tests of what it writes need clang, and are in `tests/external`.

use crate::support::Scratch;

#[test]
fn code_without_a_native_form_is_refused() {
    for (script, message) in [
        ("dragonpipe llvm -e 'int a[100000000]; a[0] = 1'", "larger than the limit"),
        (
            "dragonpipe llvm -e 'float ldexp(float x, int n); float y = ldexp(1, 2)'",
            "only a C program can call `ldexp`",
        ),
        (
            "printf '#include <stdarg.h>\\nvoid f(int n) { va_list l; va_start(l, n); }' | dragonpipe llvm",
            "without `...`",
        ),
        (
            "backpatch --lang c -e 'int x, *p = &x;' | sed '/initial/s/pointer(int)/int/' | dragonpipe llvm",
            "only part of it fits",
        ),
        (
            "backpatch -e 'record { int f; } r; r.f = 1' | sed 's/f : int /f : record(#1) /' | dragonpipe llvm",
            "contains itself",
        ),
    ] {
        let output = Scratch::new().shell(script).code(1).stdout("").get_output().clone();
        assert!(String::from_utf8_lossy(&output.stderr).contains(message), "{script}: {output:?}");
    }
}
