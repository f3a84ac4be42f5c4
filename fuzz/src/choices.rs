//! The flags of the commands, picked by the first bytes of an input. Zeros pick the defaults.

use dragonpipe_exec::Watch;
use dragonpipe_irgen::{ArrayOrder, Arrays, Booleans, Jumps, Options};
use dragonpipe_stream::Format;
use dragonpipe_stream::types::Widths;

/// How one input is to be treated.
#[derive(Clone, Copy, Debug)]
pub struct Choices {
    pub(crate) irgen: Options,
    /// For any language but C.
    pub(crate) widths: Widths,
    /// The encoding in which each stream is written and read back.
    pub(crate) format: Format,
    pub(crate) watch: Watch,
    /// What picks among the ways to show the result.
    pub(crate) view: Digits,
}

/// A number that is used up digit by digit, in whatever base each choice needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Digits(usize);

impl Digits {
    pub(crate) fn pick<T: Copy>(&mut self, among: &[T]) -> T {
        let picked = among[self.0 % among.len()];
        self.0 /= among.len();
        picked
    }
}

impl Choices {
    pub(crate) fn new(bytes: [u8; 3]) -> Choices {
        let [mut code, mut rest, view] = bytes.map(|byte| Digits(byte.into()));
        let (start, temp_start) = code.pick(&[(100, 1), (0, 0), (1_000_000_000, 1_000_000_000)]);
        let irgen = Options {
            start,
            temp_start,
            jumps: code.pick(&[Jumps::Backpatch, Jumps::Labels, Jumps::Fallthrough]),
            booleans: code.pick(&[Booleans::Jumping, Booleans::Numeric]),
            arrays: code.pick(&[Arrays::Strides, Arrays::Horner, Arrays::Unscaled]),
            array_order: code.pick(&[ArrayOrder::Row, ArrayOrder::Column]),
            share: code.pick(&[false, true]),
        };
        let format = rest.pick(&[Format::Text, Format::Json, Format::Bin]);
        let watch = rest.pick(&[Watch::Steps, Watch::Instructions]);
        let changes = ["int=4", "int=2,float=4", "int=1,long=1,float=1,double=1,pointer=1", "char=3,int=255,pointer=9"];
        Choices { irgen, widths: Widths::BOOK.changed(rest.pick(&changes)).unwrap(), format, watch, view }
    }
}
