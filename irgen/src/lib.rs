//! An annotated tree to three-address code with holes.
