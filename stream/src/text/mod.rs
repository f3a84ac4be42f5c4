//! The text form of streams: one record a line, made for reading, `grep`, `diff` and editing by hand.
//!
//! The records that are useful alone implement `Display`, which gives them as a listing shows them.
//!
//! ```
//! use dragonpipe_stream::Name;
//! use dragonpipe_stream::code::{Instruction, Op, Operand, Target};
//! use dragonpipe_stream::{Pos, types::Type};
//!
//! let op = Op::If { sense: true, value: Operand::Name(Name::new("x")), target: Target::Hole };
//! assert_eq!(Instruction { op, ty: Type::INT, pos: Pos::NONE }.to_string(), "if x goto _");
//! ```

mod instruction;
mod label;
mod out;
mod pen;
mod quoting;
pub(crate) mod read;
mod short;
pub(crate) mod write;

use instruction::Instructions;
use pen::Pen;
pub(crate) use quoting::has_odd_spaces;
pub use write::listing;

/// The first word of a text stream.
const MAGIC: &str = "dragonpipe";
/// The line between two units.
const UNIT_BREAK: &str = "---";
/// The last line of a stream.
const END: &str = "end of stream";
/// The last line of a stream whose stage found an error.
const FAILED: &str = "end of stream: failed";

/// Implements `Display` through the method of [`out::Out`] that writes a record, so that its form is stated once.
macro_rules! display_through {
    ($($record:ty => $method:ident,)*) => {$(
        impl std::fmt::Display for $record {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let mut out = out::Out::for_people();
                out.$method(self);
                formatter.pad(&out.into_string())
            }
        }
    )*};
}

display_through! {
    crate::code::Instruction => instruction,
    crate::code::Operand => operand,
    crate::code::Target => target,
    crate::action::Action => action,
    crate::action::OpenList => open_list,
    crate::syntax::Kind => syntax_label,
    crate::typed::Kind => typed_label,
}
