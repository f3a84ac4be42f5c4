//! Links the binaries at a fixed address where that makes them start sooner.
//!
//! A position-independent program must patch each pointer in its constant data when it starts. Ours has 14,000, most of
//! them in Unicode tables that it seldom uses, and on a short input patching them takes longer than translating.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let target = |key: &str| std::env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let is_dynamic = !target("FEATURE").contains("crt-static");
    if target("OS") == "linux" && target("ENV") == "gnu" && target("ARCH") == "x86_64" && is_dynamic {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
