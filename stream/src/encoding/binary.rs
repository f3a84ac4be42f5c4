//! Bincode records in frames. A frame has its length and a checksum, since a flipped bit could else pass for a program.

use std::io::{self, Write};

use bincode::config::{self, Configuration};
use bincode::enc::write::Writer;
use bincode::error::EncodeError;
use serde::Serialize;

use super::record::{Emit, Opening, Record};
use super::{BUFFER_SIZE, VERSION};
use crate::Header;

/// The first bytes, which no text has. The version follows as one byte.
pub(super) const MAGIC: &[u8] = b"\x89dragonpipe\0";
/// A frame opens with the length and the CRC-32 of the rest, each in four bytes, least significant first.
const PREFIX: usize = 8;
const CONFIG: Configuration = config::standard();

/// The frame being filled, after room for its prefix.
pub(super) struct Frame(Vec<u8>);

/// Writes the start of a stream. The header has a frame to itself.
pub(super) fn begin(header: &Header, sink: &mut dyn Write) -> io::Result<Frame> {
    sink.write_all(&[MAGIC, &[VERSION as u8]].concat())?;
    let mut frame = Frame(vec![0; PREFIX]);
    frame.add(&Opening::from(header))?;
    frame.send(sink)?;
    Ok(frame)
}

impl Frame {
    #[inline]
    fn add(&mut self, record: &impl Serialize) -> io::Result<()> {
        bincode::serde::encode_into_writer(record, self, CONFIG).map_err(io::Error::other)
    }

    pub(super) fn send(&mut self, sink: &mut dyn Write) -> io::Result<()> {
        let (prefix, records) = self.0.split_at_mut(PREFIX);
        prefix[..4].copy_from_slice(&u32::try_from(records.len()).map_err(io::Error::other)?.to_le_bytes());
        prefix[4..].copy_from_slice(&crc32fast::hash(records).to_le_bytes());
        sink.write_all(&self.0)?;
        self.0.truncate(PREFIX);
        Ok(())
    }
}

impl Writer for Frame {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
        self.0.extend_from_slice(bytes);
        Ok(())
    }
}

pub(super) struct Emitter<'a> {
    pub(super) frame: &'a mut Frame,
    pub(super) sink: &'a mut dyn Write,
}

impl Emit for Emitter<'_> {
    #[inline]
    fn emit(&mut self, record: &Record<'_>) -> io::Result<()> {
        if self.frame.0.len() >= BUFFER_SIZE / 2 {
            self.frame.send(self.sink)?;
        }
        self.frame.add(record)
    }
}
