//! Syntax-directed definitions in textbook notation.
