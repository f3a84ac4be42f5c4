//! What stands behind a `FILE`: a standard stream of the host or a real file, with its buffers.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use super::{Call, errno};
use crate::fault::FaultKind;
use crate::host::{Channel, Host};
use crate::machine::Stop;
use crate::memory::Origin;

pub(super) const STDIN: usize = 0;
pub(super) const STDOUT: usize = 1;
pub(super) const STDERR: usize = 2;

const BUFFER: usize = 8192;

/// All streams, by the index in their `FILE`. The standard ones are made at first use, to keep a run cheap to start.
#[derive(Default)]
pub(super) struct Streams(Vec<Stream>);

pub(super) enum Device {
    Closed,
    Input,
    Output(Channel),
    File { file: File, writable: bool },
}

pub(super) struct Stream {
    device: Device,
    /// Read or pushed back, and not yet taken.
    pub(super) ahead: VecDeque<u8>,
    /// Written, and not yet passed to the file.
    behind: Vec<u8>,
    pub(super) at_end: bool,
    pub(super) failed: bool,
}

impl Streams {
    pub(super) fn get(&mut self, index: usize) -> &mut Stream {
        if self.0.is_empty() {
            let standard = [Device::Input, Device::Output(Channel::Output), Device::Output(Channel::Error)];
            self.0.extend(standard.map(Stream::new));
        }
        &mut self.0[index]
    }

    /// The index of a closed stream that is not a standard one.
    pub(super) fn vacant(&mut self) -> usize {
        self.get(STDIN);
        (STDERR + 1..self.0.len()).find(|&index| matches!(self.0[index].device, Device::Closed)).unwrap_or_else(|| {
            self.0.push(Stream::new(Device::Closed));
            self.0.len() - 1
        })
    }

    pub(super) fn flush_files(&mut self) -> io::Result<()> {
        self.0.iter_mut().map(Stream::flush_file).fold(Ok(()), Result::and)
    }
}

impl Stream {
    pub(super) fn new(device: Device) -> Stream {
        Stream { device, ahead: VecDeque::new(), behind: Vec::new(), at_end: false, failed: false }
    }

    pub(super) fn flush_file(&mut self) -> io::Result<()> {
        let Device::File { file, .. } = &mut self.device else { return Ok(()) };
        let result = file.write_all(&self.behind);
        self.behind.clear();
        self.failed |= result.is_err();
        result
    }

    /// Moves in a file, and returns the new position.
    pub(super) fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.flush_file()?;
        let Device::File { file, .. } = &mut self.device else { return Err(io::ErrorKind::InvalidInput.into()) };
        let unread = self.ahead.len() as i64;
        let position =
            file.seek(if let SeekFrom::Current(by) = to { SeekFrom::Current(by.saturating_sub(unread)) } else { to })?;
        self.ahead.clear();
        self.at_end = false;
        Ok(position)
    }

    pub(super) fn position(&mut self) -> io::Result<u64> {
        self.flush_file()?;
        let Device::File { file, .. } = &mut self.device else { return Err(io::ErrorKind::InvalidInput.into()) };
        Ok(file.stream_position()?.saturating_sub(self.ahead.len() as u64))
    }

    fn fill(&mut self, host: &mut dyn Host) -> io::Result<()> {
        self.flush_file()?;
        let mut buffer = [0; BUFFER];
        let count = match &mut self.device {
            Device::Input => host.read(&mut buffer)?,
            Device::File { file, .. } => file.read(&mut buffer)?,
            Device::Closed | Device::Output(_) => return Err(io::ErrorKind::Unsupported.into()),
        };
        self.ahead.extend(&buffer[..count]);
        self.at_end = count == 0;
        Ok(())
    }

    fn write_file(&mut self, bytes: &[u8]) -> io::Result<()> {
        if !matches!(self.device, Device::File { writable: true, .. }) {
            self.failed = true;
            return Err(io::ErrorKind::Unsupported.into());
        }
        if !self.ahead.is_empty() {
            self.seek(SeekFrom::Current(0))?;
        }
        bytes.chunks(BUFFER).try_for_each(|chunk| {
            self.behind.extend_from_slice(chunk);
            if self.behind.len() >= BUFFER { self.flush_file() } else { Ok(()) }
        })
    }
}

impl Call<'_, '_> {
    /// The stream that an argument points to.
    pub(super) fn stream(&self, index: usize) -> Result<usize, Stop> {
        let pointer = self.pointer(index)?;
        Err(self.complain(match self.process.memory.object(pointer).map(|object| object.origin) {
            Some(Origin::File(stream)) if pointer as u32 == 0 => return Ok(stream as usize),
            Some(Origin::Null) => "is given a null pointer for its file; did `fopen` fail?".into(),
            Some(Origin::Freed { at }) => {
                format!("is given a file that was closed at {}", at.describe(self.process.linked))
            }
            _ => "is given something that is not an open file".into(),
        }))
    }

    pub(super) fn state(&mut self, stream: usize) -> &mut Stream {
        self.process.library.streams.get(stream)
    }

    /// The next character, which stays unread.
    pub(super) fn peek(&mut self, stream: usize) -> Option<u8> {
        let stream = self.process.library.streams.get(stream);
        if stream.ahead.is_empty() && !stream.at_end && stream.fill(self.process.host).is_err() {
            stream.failed = true;
        }
        stream.ahead.front().copied()
    }

    pub(super) fn next_byte(&mut self, stream: usize) -> Option<u8> {
        self.peek(stream).and_then(|_| self.state(stream).ahead.pop_front())
    }

    /// Returns whether all was written. Few programs look, so a failure of the host's output ends the run.
    pub(super) fn write(&mut self, stream: usize, bytes: &[u8]) -> Result<bool, Stop> {
        let stream = self.process.library.streams.get(stream);
        if let Device::Output(channel) = stream.device {
            return Ok(self.process.host.write(channel, bytes).map(|()| true).map_err(FaultKind::Io)?);
        }
        let result = stream.write_file(bytes);
        Ok(self.noting_errno(result)?.is_some())
    }

    /// The value of a success; a failure goes to `errno`.
    pub(super) fn noting_errno<T>(&mut self, result: io::Result<T>) -> Result<Option<T>, Stop> {
        result.map(Some).or_else(|error| self.set_errno(errno::of(&error)).map(|()| None))
    }
}
