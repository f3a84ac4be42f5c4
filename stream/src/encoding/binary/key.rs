//! A pattern as a few plain numbers, which are quicker to hash and to compare than the record itself.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::FxBuildHasher;

/// The parts of a pattern, of which at most `N` are 32-bit numbers and at most seven are bytes or variants.
///
/// It takes them from their derived `Hash`, which shows a hasher every part and never shows two values alike. Nothing
/// is mixed or dropped here, so two keys are equal only if their patterns are.
#[derive(Clone, Copy)]
pub(super) struct Key<const N: usize> {
    /// A leading 1, then the small parts.
    bytes: u64,
    /// The latest first.
    numbers: [u32; N],
    #[cfg(debug_assertions)]
    count: usize,
}

impl<const N: usize> Default for Key<N> {
    #[inline(always)]
    fn default() -> Self {
        Key {
            bytes: 1,
            numbers: [0; N],
            #[cfg(debug_assertions)]
            count: 0,
        }
    }
}

impl<const N: usize> Hasher for Key<N> {
    #[inline(always)]
    fn write_u8(&mut self, byte: u8) {
        debug_assert!(self.bytes >> 56 == 0, "a pattern has too many small parts");
        self.bytes = self.bytes << 8 | u64::from(byte);
    }

    /// This is how the variant of an enum arrives.
    #[inline(always)]
    fn write_isize(&mut self, variant: isize) {
        debug_assert!(u8::try_from(variant).is_ok(), "an enum in a pattern has too many variants");
        self.write_u8(variant as u8);
    }

    #[inline(always)]
    fn write_u32(&mut self, number: u32) {
        #[cfg(debug_assertions)]
        {
            self.count += 1;
            assert!(self.count <= N, "a pattern has too many numbers");
        }
        self.numbers = std::array::from_fn(|place| if place == 0 { number } else { self.numbers[place - 1] });
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u8(byte));
    }

    fn finish(&self) -> u64 {
        FxBuildHasher.hash_one(self)
    }
}

impl<const N: usize> Hash for Key<N> {
    #[inline(always)]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.bytes);
        self.numbers.iter().for_each(|&number| hasher.write_u32(number));
    }
}

impl<const N: usize> PartialEq for Key<N> {
    /// Compared as a block, the parts would first have to be stored and loaded again.
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        let differences = self.numbers.iter().zip(&other.numbers).fold(0, |sum, (ours, theirs)| sum | (ours ^ theirs));
        self.bytes == other.bytes && differences == 0
    }
}

impl<const N: usize> Eq for Key<N> {}
