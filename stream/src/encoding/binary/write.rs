//! Writes records into frames, each as a repeat of an earlier one where it can.

use std::hash::{Hash, Hasher};
use std::hint::select_unpredictable;
use std::io::{self, Write};

use bincode::enc::write::Writer;
use bincode::error::EncodeError;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::key::Key;
use super::pattern::{Fields, MAX_PATTERNS, Pattern, Spellings};
use super::{CONFIG, LONGEST_REPEAT, MAGIC, PREFIX, SOURCE_LINES, SPELLED_OUT};
use crate::action::Action;
use crate::code::Operand;
use crate::encoding::record::{Emit, Numbered, Opening, Parent, Record};
use crate::encoding::{BUFFER_SIZE, VERSION};
use crate::token::Token;
use crate::{Header, Lines, Name, syntax, typed};

/// The frame being filled.
pub(crate) struct Frame {
    /// Room for the prefix, then the records.
    bytes: Vec<u8>,
    known: Box<Known>,
}

/// What has been spelled out, with the number by which the reader knows it. All numbers count from 1.
#[derive(Default)]
struct Known {
    patterns: u32,
    tokens: Table<2>,
    nodes: Table<3>,
    typed_nodes: Table<6>,
    instructions: Table<3>,
    actions: Table<6>,
    spellings: Numbers,
}

type Table<const N: usize> = FxHashMap<Key<N>, u32>;

/// The numbers of the spellings.
struct Numbers {
    /// How many have come, for each kind of operand.
    counts: [u32; 4],
    /// For each kind, the number of each name, or 0 for none.
    by_name: [Vec<u32>; 4],
}

impl Default for Numbers {
    fn default() -> Numbers {
        Numbers { counts: [0; _], by_name: std::array::from_fn(|_| vec![0]) }
    }
}

impl Numbers {
    fn add(&mut self, kind: usize, spelling: Name) {
        let numbers = &mut self.by_name[kind];
        self.counts[kind] += 1;
        numbers.resize(numbers.len().max(spelling.index() + 1), 0);
        numbers[spelling.index()] = self.counts[kind];
    }
}

/// Writes the start of a stream. The header has a frame to itself.
pub(crate) fn begin(header: &Header, sink: &mut dyn Write) -> io::Result<Frame> {
    sink.write_all(&[MAGIC, &[VERSION as u8]].concat())?;
    let mut frame = Frame { bytes: vec![0; PREFIX], known: Box::default() };
    frame.add(&Opening::from(header))?;
    frame.send(sink)?;
    Ok(frame)
}

impl Frame {
    #[inline(never)]
    fn add(&mut self, record: &impl Serialize) -> io::Result<()> {
        bincode::serde::encode_into_writer(record, self, CONFIG).map_err(io::Error::other)
    }

    #[inline(always)]
    fn send_if_full(&mut self, sink: &mut dyn Write) -> io::Result<()> {
        if self.bytes.len() >= BUFFER_SIZE { self.send(sink) } else { Ok(()) }
    }

    pub(crate) fn send(&mut self, sink: &mut dyn Write) -> io::Result<()> {
        let (prefix, records) = self.bytes.split_at_mut(PREFIX);
        prefix[..4].copy_from_slice(&u32::try_from(records.len()).map_err(io::Error::other)?.to_le_bytes());
        prefix[4..].copy_from_slice(&crc32fast::hash(records).to_le_bytes());
        sink.write_all(&self.bytes)?;
        self.bytes.truncate(PREFIX);
        Ok(())
    }
}

impl Writer for Frame {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }
}

/// Sorts the fields of a record into the key of its pattern and the words of its repeat.
struct Repeat<'a, const N: usize> {
    key: Key<N>,
    words: &'a mut [[u8; 4]],
    count: usize,
    spellings: &'a Numbers,
    has_new_spelling: bool,
}

impl<const N: usize> Fields for Repeat<'_, N> {
    #[inline(always)]
    fn fixed(&mut self, field: &impl Hash) {
        field.hash(&mut self.key);
    }

    #[inline(always)]
    fn number(&mut self, number: &mut u32) {
        self.words[self.count] = number.to_le_bytes();
        self.count += 1;
    }

    #[inline(always)]
    fn operand(&mut self, operand: &mut Operand) {
        let (kind, inside) = operand.kind_and_number();
        let is_spelled = matches!(operand, Operand::Name(_) | Operand::Constant(_));
        // An operand without a spelling looks one up too, which is quicker than a branch.
        let name = select_unpredictable(is_spelled, inside, 0);
        let number = self.spellings.by_name[kind].get(name as usize).copied().unwrap_or(0);
        self.has_new_spelling |= is_spelled & (number == 0);
        self.key.write_u8(kind as u8);
        self.number(&mut select_unpredictable(is_spelled, number, inside));
    }
}

pub(crate) struct Emitter<'a> {
    pub(crate) frame: &'a mut Frame,
    pub(crate) sink: &'a mut dyn Write,
}

impl Emitter<'_> {
    /// Writes `record`, whose like are kept in the `table`.
    #[inline(always)]
    fn repeat<const N: usize>(
        &mut self,
        record: &impl Pattern,
        table: fn(&mut Known) -> &mut Table<N>,
    ) -> io::Result<()> {
        self.frame.send_if_full(self.sink)?;
        let Frame { bytes, known } = &mut *self.frame;
        let start = bytes.len();
        bytes.extend_from_slice(&[0; LONGEST_REPEAT]);
        let words = bytes[start..][..LONGEST_REPEAT].as_chunks_mut().0;
        let spellings = &known.spellings;
        let mut repeat = Repeat { key: Key::default(), words, count: 1, spellings, has_new_spelling: false };
        { *record }.show(&mut repeat);
        let Repeat { key, count, has_new_spelling, .. } = repeat;
        if let Some(number) = table(known).get(&key).filter(|_| !has_new_spelling) {
            words[0] = number.to_le_bytes();
            bytes.truncate(start + 4 * count);
            return Ok(());
        }
        bytes.truncate(start);
        known.patterns += 1;
        let number = known.patterns;
        table(known).insert(key, number);
        self.spell_out(*record)
    }

    #[cold]
    fn spell_out(&mut self, mut record: impl Pattern) -> io::Result<()> {
        let known = &mut *self.frame.known;
        record.show(&mut Spellings(|kind, spelling| known.spellings.add(kind, spelling)));
        if known.patterns as usize == MAX_PATTERNS {
            *known = Known::default();
        }
        self.emit(&record.record())
    }
}

impl Emit for Emitter<'_> {
    fn emit(&mut self, record: &Record<'_>) -> io::Result<()> {
        self.frame.send_if_full(self.sink)?;
        self.frame.add(&(SPELLED_OUT.to_le_bytes(), record))
    }

    fn lines(&mut self, lines: &Lines) -> io::Result<()> {
        lines.runs().try_for_each(|run| {
            self.frame.send_if_full(self.sink)?;
            self.frame.add(&(SOURCE_LINES.to_le_bytes(), run.file, run.number, run.text))
        })
    }

    #[inline(always)]
    fn token(&mut self, token: &Token) -> io::Result<()> {
        self.repeat(token, |known| &mut known.tokens)
    }

    #[inline(always)]
    fn node(&mut self, node: &Parent<syntax::Node>) -> io::Result<()> {
        self.repeat(node, |known| &mut known.nodes)
    }

    #[inline(always)]
    fn typed_node(&mut self, node: &Parent<typed::Node>) -> io::Result<()> {
        self.repeat(node, |known| &mut known.typed_nodes)
    }

    #[inline(always)]
    fn instruction(&mut self, instruction: &Numbered) -> io::Result<()> {
        self.repeat(instruction, |known| &mut known.instructions)
    }

    #[inline(always)]
    fn action(&mut self, action: &Action) -> io::Result<()> {
        self.repeat(action, |known| &mut known.actions)
    }
}
