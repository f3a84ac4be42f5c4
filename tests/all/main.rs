//! Tests of the binaries that need only Rust, a shell and a C compiler. They share one executable, to save link time.

mod docs;
mod filters;
mod golden;
mod support;
