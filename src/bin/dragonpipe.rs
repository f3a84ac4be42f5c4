//! All the commands in one binary.

fn main() -> std::process::ExitCode {
    dragonpipe::dragonpipe()
}
