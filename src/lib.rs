//! The command line of dragonpipe.
