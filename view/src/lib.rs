//! Tables, graphs and pages that show a translation.
