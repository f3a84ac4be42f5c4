//! An annotated tree to three-address code with holes.

fn main() -> std::process::ExitCode {
    dragonpipe::filter(dragonpipe_stream::StreamKind::Holes)
}
