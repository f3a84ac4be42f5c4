//! The `dragonpipe` command.

fn main() {}
