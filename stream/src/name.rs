//! Interned text: identifiers, the spellings of constants, file names.

use std::cell::RefCell;
use std::fmt;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::intern::Interner;

/// A string that is copied and compared as a number. Every encoding writes it as the string.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Name(u32);

static NAMES: LazyLock<Interner<str, &'static str>> = LazyLock::new(|| {
    let names = Interner::new();
    names.number("", || ("", ""));
    names
});

thread_local! {
    /// The names that this thread has met, so that meeting one again takes no lock.
    static MET: RefCell<FxHashMap<&'static str, Name>> = RefCell::default();
}

impl Name {
    /// The empty string, which stands for "no name".
    pub const NONE: Name = Name(0);

    /// The name spelled `text`.
    #[inline]
    pub fn new(text: &str) -> Name {
        if text.is_empty() {
            return Name::NONE;
        }
        MET.with_borrow_mut(|met| {
            if let Some(&name) = met.get(text) {
                return name;
            }
            let name = Name(NAMES.number(text, || {
                let kept: &'static str = Box::leak(text.into());
                (kept, kept)
            }));
            met.insert(name.as_str(), name);
            name
        })
    }

    /// The spelling.
    #[inline]
    pub fn as_str(self) -> &'static str {
        NAMES.entry(self.0)
    }

    /// Whether this is [`Name::NONE`].
    #[inline]
    pub fn is_none(&self) -> bool {
        *self == Name::NONE
    }

    /// A small number for indexing tables by name. It differs from run to run, so no output may depend on it.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}", self.as_str())
    }
}

impl Serialize for Name {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(if self.is_none() { "" } else { self.as_str() })
    }
}

impl<'de> Deserialize<'de> for Name {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Name, D::Error> {
        struct Spelling;
        impl de::Visitor<'_> for Spelling {
            type Value = Name;

            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str("a name")
            }

            fn visit_str<E>(self, text: &str) -> Result<Name, E> {
                Ok(Name::new(text))
            }
        }
        deserializer.deserialize_str(Spelling)
    }
}
