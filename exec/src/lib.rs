//! The behaviour of finished three-address code.
