//! Spellings and numbers in a form that is copied at a fixed size and then cut back, which needs no call of `memcpy`.

use crate::code::Operand;

/// Up to 15 ASCII characters, the first in the lowest byte, and their count in the highest.
#[derive(Clone, Copy)]
pub(super) struct Short(u128);

impl Short {
    pub(super) const EMPTY: Short = Short(0);

    /// The short form of `text`, which is empty if `text` has none.
    pub(super) const fn new(text: &str) -> Short {
        let mut bytes = [0; 16];
        if text.len() < bytes.len() && text.is_ascii() {
            bytes.split_at_mut(text.len()).0.copy_from_slice(text.as_bytes());
            bytes[15] = text.len() as u8;
        }
        Short(u128::from_le_bytes(bytes))
    }

    #[inline(always)]
    pub(super) fn bytes(self) -> [u8; 16] {
        self.0.to_le_bytes()
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        (self.0 >> 120) as usize
    }
}

/// The [`Short`] for a variant of an enum that has `ALL` and `spelling`.
macro_rules! spelled {
    ($type:ty, $variant:expr) => {{
        use $crate::text::short::Short;
        static SHORTS: [Short; <$type>::ALL.len()] = {
            let (mut shorts, mut index) = ([Short::EMPTY; _], 0);
            while index < <$type>::ALL.len() {
                shorts[index] = Short::new(<$type>::ALL[index].spelling());
                index += 1;
            }
            shorts
        };
        SHORTS[$variant as usize]
    }};
}
pub(super) use spelled;

/// Appends to a pen the spelling of such a variant.
macro_rules! spell {
    ($pen:expr, $type:ty, $variant:expr) => {{
        let variant: $type = $variant;
        $pen.short_or($crate::text::short::spelled!($type, variant), |out| out.text(variant.spelling()))
    }};
}
pub(super) use spell;

/// The spellings of the operands met so far: for each kind a table, by its number or the index of its name.
#[derive(Default)]
pub(super) struct Shorts([Vec<Short>; 4]);

/// The spellings of temporaries and integers are kept up to this number.
const KEPT_NUMBERS: usize = 4096;

impl Shorts {
    #[inline(always)]
    pub(super) fn get(&self, operand: Operand) -> Short {
        let (table, place) = operand.kind_and_number();
        self.0[table].get(place as usize).copied().unwrap_or(Short::EMPTY)
    }

    pub(super) fn has_room_for(operand: Operand) -> bool {
        matches!(operand, Operand::Name(_) | Operand::Constant(_))
            || (operand.kind_and_number().1 as usize) < KEPT_NUMBERS
    }

    pub(super) fn keep(&mut self, operand: Operand, spelling: &str) {
        let (table, place) = operand.kind_and_number();
        let (table, place) = (&mut self.0[table], place as usize);
        table.resize(table.len().max(place + 1), Short::EMPTY);
        table[place] = Short::new(spelling);
    }
}

/// The numbers below 10,000 in four ASCII digits each, the first in the lowest byte.
static DIGITS: [u32; 10_000] = {
    let (mut digits, mut n) = ([0; _], 0);
    while n < 10_000 {
        digits[n as usize] = 0x3030_3030 | (n / 1000) | (n / 100 % 10) << 8 | (n / 10 % 10) << 16 | (n % 10) << 24;
        n += 1;
    }
    digits
};

/// The digits of `number` and their count, if that is at most eight.
#[inline(always)]
pub(super) fn decimal(number: u64) -> Option<([u8; 8], usize)> {
    let digits = match number {
        ..10_000 => 0x3030_3030 | u64::from(DIGITS[number as usize]) << 32,
        10_000..100_000_000 => {
            let (high, low) = (number as u32 / 10_000, number as u32 % 10_000);
            u64::from(DIGITS[high as usize]) | u64::from(DIGITS[low as usize]) << 32
        }
        _ => return None,
    };
    let zeros = (digits & 0x0f0f_0f0f_0f0f_0f0f | 1 << 56).trailing_zeros() as usize / 8;
    Some(((digits >> (8 * zeros)).to_le_bytes(), 8 - zeros))
}
