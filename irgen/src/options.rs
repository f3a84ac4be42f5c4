//! The conventions in which code can be written. Courses differ on each of them.

use strum::{Display, EnumString, VariantNames};

/// How to write the code. The default is the textbook's backpatching, with nothing folded, shared or dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// The number of the first instruction. Like the next, it must leave room to count on within 32 bits.
    pub start: u32,
    /// The number of each procedure's first temporary.
    pub temp_start: u32,
    /// How jumps get their targets.
    pub jumps: Jumps,
    /// How conditions are computed.
    pub booleans: Booleans,
    /// How subscripts become offsets.
    pub arrays: Arrays,
    /// How arrays of several dimensions are laid out.
    pub array_order: ArrayOrder,
    /// Whether a common subexpression is computed only once in a basic block.
    pub share: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            start: 100,
            temp_start: 1,
            jumps: Jumps::default(),
            booleans: Booleans::default(),
            arrays: Arrays::default(),
            array_order: ArrayOrder::default(),
            share: false,
        }
    }
}

/// How jumps get their targets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase")]
pub enum Jumps {
    /// By lists of holes.
    #[default]
    Backpatch,
    /// By the inherited labels `B.true`, `B.false` and `S.next`.
    Labels,
    /// By inherited labels, with `ifFalse` and no redundant `goto`.
    Fallthrough,
}

/// How conditions are computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase")]
pub enum Booleans {
    /// By jumps, which skip an operand that cannot matter.
    #[default]
    Jumping,
    /// As the numbers 0 and 1, evaluating every operand.
    Numeric,
}

/// How subscripts become offsets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase")]
pub enum Arrays {
    /// `i * w1 + j * w2`
    #[default]
    Strides,
    /// `(i * n2 + j) * w`, less one constant for the lower bounds.
    Horner,
    /// `i * n2 + j`, counting elements rather than bytes.
    Unscaled,
}

/// How arrays of several dimensions are laid out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase")]
pub enum ArrayOrder {
    /// The last subscript varies fastest.
    #[default]
    Row,
    /// The first subscript varies fastest.
    Column,
}
