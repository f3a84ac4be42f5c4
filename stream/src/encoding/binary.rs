//! Bincode records in frames. A frame has its length and a checksum, since a flipped bit could else pass for a program.
//!
//! Each record opens with a word. If that is 0 the record follows; otherwise it names the [`Pattern`] of an earlier
//! record, and only the numbers follow. That takes half the time of spelling all out.

use std::io::{self, Read, Write};

use bincode::config::{self, Configuration};
use bincode::enc::write::Writer;
use bincode::error::{DecodeError, EncodeError};
use serde::Serialize;

use super::assemble::{Assembler, Boundary};
use super::damage::{Damage, ReadError};
use super::lines::Source;
use super::pattern::{MAX_PATTERNS, Numbering, Pattern};
use super::record::{Emit, Opening, Record};
use super::{BUFFER_SIZE, VERSION};
use crate::Header;

/// The first bytes, which no text has. The version follows as one byte.
pub(super) const MAGIC: &[u8] = b"\x89dragonpipe\0";
/// A frame opens with the length and the CRC-32 of the rest, each in four bytes, least significant first.
const PREFIX: usize = 8;
const CONFIG: Configuration = config::standard();

/// The word before a record that is spelled out.
const SPELLED_OUT: u32 = 0;

/// The frame being filled.
pub(super) struct Frame {
    /// Room for the prefix, then the records.
    bytes: Vec<u8>,
    patterns: Numbering,
}

/// Writes the start of a stream. The header has a frame to itself.
pub(super) fn begin(header: &Header, sink: &mut dyn Write) -> io::Result<Frame> {
    sink.write_all(&[MAGIC, &[VERSION as u8]].concat())?;
    let mut frame = Frame { bytes: vec![0; PREFIX], patterns: Numbering::default() };
    frame.add(&Opening::from(header))?;
    frame.send(sink)?;
    Ok(frame)
}

impl Frame {
    /// Adds the word for a pattern and the numbers of this use of it, unless the pattern is new.
    #[inline(always)]
    fn repeat(&mut self, mut pattern: Pattern) -> bool {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(&SPELLED_OUT.to_le_bytes());
        pattern.numbers(&mut |number| self.bytes.extend_from_slice(&std::mem::take(number).to_le_bytes()));
        if let Some(word) = self.patterns.number(pattern) {
            self.bytes[start..start + 4].copy_from_slice(&word.to_le_bytes());
            return true;
        }
        self.bytes.truncate(start);
        false
    }

    #[inline(never)]
    fn add(&mut self, record: &impl Serialize) -> io::Result<()> {
        bincode::serde::encode_into_writer(record, self, CONFIG).map_err(io::Error::other)
    }

    #[inline(always)]
    fn send_if_full(&mut self, sink: &mut dyn Write) -> io::Result<()> {
        if self.bytes.len() >= BUFFER_SIZE / 2 { self.send(sink) } else { Ok(()) }
    }

    pub(super) fn send(&mut self, sink: &mut dyn Write) -> io::Result<()> {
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

pub(super) struct Emitter<'a> {
    pub(super) frame: &'a mut Frame,
    pub(super) sink: &'a mut dyn Write,
}

impl Emit for Emitter<'_> {
    fn emit(&mut self, record: &Record<'_>) -> io::Result<()> {
        self.frame.send_if_full(self.sink)?;
        self.frame.add(&(SPELLED_OUT.to_le_bytes(), record))
    }

    #[inline(always)]
    fn emit_bulk(&mut self, record: Pattern) -> io::Result<()> {
        self.frame.send_if_full(self.sink)?;
        if self.frame.repeat(record) { Ok(()) } else { self.emit(&record.record()) }
    }
}

/// The frames of a stream that is being read.
pub(super) struct Frames {
    source: Source,
    frame: Vec<u8>,
    /// Where the next record starts in `frame`.
    at: usize,
    /// The number of the last record, which stands for a line in messages. The header is the first.
    number: u32,
    patterns: Vec<Pattern>,
}

pub(super) fn open(source: Source) -> Result<(Header, Frames), ReadError> {
    let mut frames = Frames { source, frame: Vec::new(), at: 0, number: 0, patterns: Vec::new() };
    frames.read_exactly(MAGIC.len() + 1)?;
    let version = frames.frame[MAGIC.len()].into();
    if !frames.frame.starts_with(MAGIC) {
        return Err(frames.error(Damage::Unexpected("the first bytes of a bincode stream")));
    } else if version != VERSION {
        return Err(frames.error(Damage::OtherVersion(version)));
    }
    frames.next_frame()?;
    let decoded = bincode::serde::borrow_decode_from_slice::<Opening<'_>, _>(&frames.frame, CONFIG);
    let (opening, length) = decoded.map_err(|error| frames.unreadable(&error))?;
    let header = opening.into();
    (frames.at, frames.number) = (length, 1);
    Ok((header, frames))
}

impl Frames {
    /// Gives `assembler` the records of one unit.
    pub(super) fn unit(&mut self, assembler: &mut Assembler) -> Result<Boundary, ReadError> {
        loop {
            if self.at == self.frame.len() {
                self.next_frame()?;
            }
            let mut words = self.frame[self.at..].as_chunks().0.iter().map(|&word| u32::from_le_bytes(word));
            let (available, word) = (words.len(), words.next().ok_or_else(|| self.overrun())?);
            if word == SPELLED_OUT {
                match self.spelled_out(assembler)? {
                    Some(boundary) => return Ok(boundary),
                    None => continue,
                }
            }
            let Some(&(mut pattern)) = self.patterns.get(word as usize - 1) else {
                return Err(self.error(Damage::Unreadable("it repeats a record that never came".into())));
            };
            let mut is_whole = true;
            pattern.numbers(&mut |number| words.next().map_or_else(|| is_whole = false, |word| *number = word));
            if !is_whole {
                return Err(self.overrun());
            }
            self.at += 4 * (available - words.len());
            self.number = self.number.saturating_add(1);
            pattern.repeat(assembler, self.number).map_err(|fault| fault.into_error((0, "")))?;
        }
    }

    #[inline(never)]
    fn spelled_out(&mut self, assembler: &mut Assembler) -> Result<Option<Boundary>, ReadError> {
        // All text in a record is borrowed from the frame, so a length inside it can allocate nothing.
        let decoded = bincode::serde::borrow_decode_from_slice(&self.frame[self.at + 4..], CONFIG);
        let (record, length) = decoded.map_err(|error| self.unreadable(&error))?;
        self.at += 4 + length;
        self.number = self.number.saturating_add(1);
        if let Some(pattern) = Pattern::of(&record) {
            self.patterns.push(pattern);
            if self.patterns.len() == MAX_PATTERNS {
                self.patterns.clear();
            }
        }
        assembler.accept(record, self.number).map_err(|fault| fault.into_error((0, "")))
    }

    pub(super) fn expect_nothing(&mut self) -> Result<(), ReadError> {
        let more = self.at < self.frame.len() || self.source.by_ref().take(1).read_to_end(&mut self.frame)? > 0;
        if more { Err(self.error(Damage::AfterTheEnd)) } else { Ok(()) }
    }

    fn next_frame(&mut self) -> Result<(), ReadError> {
        self.read_exactly(PREFIX)?;
        let [length, checksum] = [0, 4].map(|at| u32::from_le_bytes(std::array::from_fn(|byte| self.frame[at + byte])));
        self.read_exactly(length as usize)?;
        self.at = 0;
        if crc32fast::hash(&self.frame) != checksum {
            return Err(self.error(Damage::Unreadable("the checksum of its frame is wrong".into())));
        }
        Ok(())
    }

    /// Fills the frame with `count` bytes. It grows as they arrive, so a damaged length allocates nothing large.
    fn read_exactly(&mut self, count: usize) -> Result<(), ReadError> {
        self.frame.clear();
        self.frame.reserve(count.min(BUFFER_SIZE));
        let read = self.source.by_ref().take(count as u64).read_to_end(&mut self.frame)?;
        if read < count { Err(self.error(Damage::Truncated)) } else { Ok(()) }
    }

    #[cold]
    fn unreadable(&self, error: &DecodeError) -> ReadError {
        self.error(Damage::Unreadable(match error {
            DecodeError::OtherString(message) => message.clone(),
            DecodeError::UnexpectedEnd { .. } => return self.overrun(),
            _ => "it is not valid bincode".into(),
        }))
    }

    #[cold]
    fn overrun(&self) -> ReadError {
        self.error(Damage::Unreadable("it runs past the end of its frame".into()))
    }

    fn error(&self, damage: Damage) -> ReadError {
        damage.on(self.number.saturating_add(1)).into_error((0, ""))
    }
}
