//! Tables, trees and graphs that show a translation, and their renderings.
//!
//! A [`Report`] is a sequence of such values. It renders as aligned text, Markdown, LaTeX, DOT or SVG.
//!
//! ```
//! use dragonpipe_view::{Format, Report, Table};
//!
//! let mut table = Table::new(["name", "width"]);
//! table.row(["x", "4"]);
//! let mut report = Report::default();
//! report.table(table);
//! assert_eq!(report.render(Format::Text)?, "name  width\nx     4\n");
//! # Ok::<(), dragonpipe_view::Error>(())
//! ```

mod dependencies;
mod dot;
mod error;
mod graph;
mod picture;
mod report;
mod table;
mod text;
mod tree;

pub use dependencies::Dependencies;
pub use error::Error;
pub use graph::{Graph, GraphKind, VertexId};
pub use report::{Format, Report};
pub use table::Table;
pub use text::count;
pub use tree::{AttributeId, AttributeKind, NodeId, Tree};
