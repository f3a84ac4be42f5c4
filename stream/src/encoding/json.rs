//! JSON Lines: each line is an object with one key, which names the kind of record.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::record::{Emit, Opening, Record};
use super::{BUFFER_SIZE, VERSION};
use crate::Header;

/// The first line. Its key marks the input as a stream.
#[derive(Serialize, Deserialize)]
struct First<Rest> {
    dragonpipe: Versioned<Rest>,
}

#[derive(Serialize, Deserialize)]
struct Versioned<Rest> {
    version: u32,
    #[serde(flatten)]
    rest: Rest,
}

/// A buffer that holds the first line.
pub(super) fn begin(header: &Header) -> io::Result<Vec<u8>> {
    let first = First { dragonpipe: Versioned { version: VERSION, rest: Opening::from(header) } };
    let mut buffer = serde_json::to_vec(&first)?;
    buffer.push(b'\n');
    Ok(buffer)
}

pub(super) struct Emitter<'a> {
    pub(super) buffer: &'a mut Vec<u8>,
    pub(super) sink: &'a mut dyn Write,
}

impl Emit for Emitter<'_> {
    fn emit(&mut self, record: &Record<'_>) -> io::Result<()> {
        if self.buffer.len() >= BUFFER_SIZE {
            self.sink.write_all(self.buffer)?;
            self.buffer.clear();
        }
        serde_json::to_writer(&mut *self.buffer, record)?;
        self.buffer.push(b'\n');
        Ok(())
    }
}
