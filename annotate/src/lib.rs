//! Symbols, types, widths, offsets and conversions for a syntax tree.
