//! A quick way from a spelling to its name.

use dragonpipe_stream::Name;

/// The names of recent short words. Most words fit in a machine word, which is quicker to compare than a string.
pub(super) struct RecentNames(Box<[(u64, Name); RecentNames::SLOTS]>);

impl Default for RecentNames {
    fn default() -> RecentNames {
        RecentNames(Box::new([(0, Name::NONE); RecentNames::SLOTS]))
    }
}

impl RecentNames {
    const SLOTS: usize = 1 << 12;

    /// The name of `text[start..end]`, which is not empty and has no zero byte.
    #[inline(always)]
    pub(super) fn name(&mut self, text: &str, start: usize, end: usize) -> Name {
        let (Some(eight), 1..=8) = (text.as_bytes()[start..].first_chunk(), end - start) else {
            return Name::new(&text[start..end]);
        };
        let key = u64::from_le_bytes(*eight) << (64 - 8 * (end - start));
        let hash = (key ^ key >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::SLOTS.ilog2());
        let slot = &mut self.0[hash as usize];
        if slot.0 != key {
            *slot = (key, Name::new(&text[start..end]));
        }
        slot.1
    }
}
