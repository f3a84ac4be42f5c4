//! Context-free grammars: their sets, tables and parsers.
