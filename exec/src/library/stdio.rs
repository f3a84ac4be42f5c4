//! `stdio.h`, but for formats: characters, lines, blocks and files.

use std::fs::{self, OpenOptions};
use std::io::{self, SeekFrom};

use super::stream::{Device, STDERR, STDIN, STDOUT, Stream};
use super::{Answer, Call, Table, errno};
use crate::fault::FaultKind;
use crate::machine::{Argument, Stop};
use crate::memory::Origin;
use crate::scalar::Scalar;

const EOF: i32 = -1;

pub(super) const TABLE: Table = &[
    ("getchar", |call| get_character(call, STDIN)),
    ("getc", |call| get_character(call, call.stream(0)?)),
    ("fgetc", |call| get_character(call, call.stream(0)?)),
    ("ungetc", ungetc),
    ("gets", |call| get_line(call, STDIN, u64::MAX, false)),
    ("fgets", |call| get_line(call, call.stream(2)?, call.int(1)?.max(0) as u64, true)),
    ("putchar", |call| put_character(call, STDOUT)),
    ("putc", |call| put_character(call, call.stream(1)?)),
    ("fputc", |call| put_character(call, call.stream(1)?)),
    ("puts", puts),
    ("fputs", |call| {
        let (text, stream) = (call.string(0)?.to_vec(), call.stream(1)?);
        Ok(Argument::int(if call.write(stream, &text)? { 1 } else { EOF }))
    }),
    ("perror", perror),
    ("fread", fread),
    ("fwrite", fwrite),
    ("fopen", |call| open(call).and_then(|device| new_file(call, device))),
    ("freopen", freopen),
    ("tmpfile", |call| {
        let file = call.noting_errno(tempfile::tempfile())?;
        new_file(call, file.map(|file| Device::File { file, writable: true }))
    }),
    ("fclose", fclose),
    ("fflush", fflush),
    ("setbuf", |call| call.stream(0).map(|_| Argument::NOTHING)),
    ("setvbuf", |call| call.stream(0).map(|_| Argument::int(0))),
    ("fseek", fseek),
    ("ftell", |call| Ok(Argument::int(tell(call)?.map_or(-1, |position| position as i64)))),
    ("rewind", |call| seek(call, SeekFrom::Start(0)).and_then(|_| clearerr(call))),
    ("fgetpos", |call| {
        let Some(position) = tell(call)? else { return Ok(Argument::int(EOF)) };
        Ok(call.process.memory.write(call.pointer(1)?, Scalar::U64, position).map(|()| Argument::int(0))?)
    }),
    ("fsetpos", |call| seek(call, SeekFrom::Start(call.process.memory.read(call.pointer(1)?, Scalar::U64)?))),
    ("clearerr", clearerr),
    ("feof", |call| Ok(Argument::int(call.state(call.stream(0)?).at_end))),
    ("ferror", |call| Ok(Argument::int(call.state(call.stream(0)?).failed))),
    ("remove", |call| status(call, fs::remove_file(path(call, 0)?))),
    ("rename", |call| status(call, fs::rename(path(call, 0)?, path(call, 1)?))),
];

fn get_character(call: &mut Call, stream: usize) -> Answer {
    Ok(Argument::int(call.next_byte(stream).map_or(EOF, i32::from)))
}

fn ungetc(call: &mut Call) -> Answer {
    let (character, stream) = (call.int(0)?, call.state(call.stream(1)?));
    // C promises room for one.
    if character == EOF || stream.ahead.len() > usize::from(u16::MAX) {
        return Ok(Argument::int(EOF));
    }
    stream.ahead.push_front(character as u8);
    stream.at_end = false;
    Ok(Argument::int(character as u8))
}

fn get_line(call: &mut Call, stream: usize, room: u64, keep_line_end: bool) -> Answer {
    let (to, mut length) = (call.pointer(0)?, 0);
    if room == 0 || (room > 1 && call.peek(stream).is_none()) {
        return Ok(Argument::pointer(0));
    }
    while length + 1 < room
        && let Some(next) = call.next_byte(stream).filter(|&next| keep_line_end || next != b'\n')
    {
        call.process.memory.put(to.wrapping_add(length), &[next])?;
        length += 1;
        if next == b'\n' {
            break;
        }
    }
    call.process.memory.put(to + length, &[0])?;
    Ok(Argument::pointer(to))
}

fn put_character(call: &mut Call, stream: usize) -> Answer {
    let byte = call.int(0)? as u8;
    Ok(Argument::int(if call.write(stream, &[byte])? { byte.into() } else { EOF }))
}

fn puts(call: &mut Call) -> Answer {
    let line = [&call.text_at(call.pointer(0)?, u64::MAX)?[..], b"\n"].concat();
    Ok(if call.write(STDOUT, &line)? { Argument::size(line.len()) } else { Argument::int(EOF) })
}

fn perror(call: &mut Call) -> Answer {
    let address = call.errno_address()?;
    let message = errno::message(call.process.memory.read(address, Scalar::I32)? as i32);
    let prefix = if call.pointer(0)? == 0 { &[][..] } else { call.string(0)? };
    let line = [prefix, if prefix.is_empty() { b"" } else { b": " }, message.as_bytes(), b"\n"].concat();
    call.write(STDERR, &line).map(|_| Argument::NOTHING)
}

fn fread(call: &mut Call) -> Answer {
    let (to, size, stream) = (call.pointer(0)?, call.size(1)?, call.stream(3)?);
    let (wanted, mut done) = (size.saturating_mul(call.size(2)?), 0);
    while done < wanted && call.peek(stream).is_some() {
        let ahead = &mut call.process.library.streams.get(stream).ahead;
        let count = (ahead.len() as u64).min(wanted - done) as usize;
        call.process.memory.put(to.wrapping_add(done), &ahead.make_contiguous()[..count])?;
        ahead.drain(..count);
        done += count as u64;
    }
    Ok(Argument::size(done.checked_div(size).unwrap_or(0) as usize))
}

fn fwrite(call: &mut Call) -> Answer {
    const PIECE: u64 = 1 << 16;
    let (from, count, stream) = (call.pointer(0)?, call.size(2)?, call.stream(3)?);
    let total = call.size(1)?.saturating_mul(count);
    call.process.memory.bytes(from, total)?;
    for done in (0..total).step_by(PIECE as usize) {
        let piece = call.process.memory.bytes(from + done, PIECE.min(total - done))?.to_vec();
        if !call.write(stream, &piece)? {
            return Ok(Argument::size(0));
        }
    }
    Ok(Argument::size(if total == 0 { 0 } else { count as usize }))
}

fn path(call: &Call, index: usize) -> Result<String, Stop> {
    Ok(String::from_utf8_lossy(call.string(index)?).into_owned())
}

/// Opens the file that the first argument names, in the mode that the second gives.
fn open(call: &mut Call) -> Result<Option<Device>, Stop> {
    let (mode, mut options) = (call.string(1)?, OpenOptions::new());
    let (both, writable) = (mode.contains(&b'+'), mode.contains(&b'+') || !mode.starts_with(b"r"));
    match mode.first() {
        Some(b'r') => options.read(true).write(both),
        Some(b'w') => options.read(both).write(true).create(true).truncate(true).create_new(mode.contains(&b'x')),
        Some(b'a') => options.read(both).append(true).create(true),
        _ => return call.set_errno(errno::INVALID).map(|()| None),
    };
    let file = options.open(path(call, 0)?);
    Ok(call.noting_errno(file)?.map(|file| Device::File { file, writable }))
}

fn new_file(call: &mut Call, device: Option<Device>) -> Answer {
    let Some(device) = device else { return Ok(Argument::pointer(0)) };
    let stream = call.process.library.streams.vacant();
    *call.state(stream) = Stream::new(device);
    Ok(Argument::pointer(call.process.memory.allocate(0, Origin::File(stream as u32))?))
}

fn freopen(call: &mut Call) -> Answer {
    let stream = call.stream(2)?;
    let flushed = call.state(stream).flush_file();
    call.noting_errno(flushed)?;
    let Some(device) = open(call)? else { return Ok(Argument::pointer(0)) };
    *call.state(stream) = Stream::new(device);
    call.pointer(2).map(Argument::pointer)
}

fn fclose(call: &mut Call) -> Answer {
    let mut stream = std::mem::replace(call.state(call.stream(0)?), Stream::new(Device::Closed));
    call.discard(call.pointer(0)?);
    status(call, stream.flush_file())
}

fn fflush(call: &mut Call) -> Answer {
    call.process.host.flush().map_err(FaultKind::Io)?;
    let flushed = match call.pointer(0)? {
        0 => call.process.library.streams.flush_files(),
        _ => call.state(call.stream(0)?).flush_file(),
    };
    status(call, flushed)
}

fn fseek(call: &mut Call) -> Answer {
    match (call.long(1)?, call.int(2)?) {
        (offset @ 0.., 0) => seek(call, SeekFrom::Start(offset as u64)),
        (offset, 1) => seek(call, SeekFrom::Current(offset)),
        (offset, 2) => seek(call, SeekFrom::End(offset)),
        _ => status(call, Err(io::ErrorKind::InvalidInput.into())),
    }
}

fn seek(call: &mut Call, to: SeekFrom) -> Answer {
    let moved = call.state(call.stream(0)?).seek(to);
    status(call, moved.map(|_| ()))
}

fn tell(call: &mut Call) -> Result<Option<u64>, Stop> {
    let position = call.state(call.stream(0)?).position();
    call.noting_errno(position)
}

fn clearerr(call: &mut Call) -> Answer {
    let stream = call.state(call.stream(0)?);
    (stream.at_end, stream.failed) = (false, false);
    Ok(Argument::NOTHING)
}

/// 0 for success, or else `EOF` with the reason in `errno`.
fn status(call: &mut Call, result: io::Result<()>) -> Answer {
    Ok(Argument::int(call.noting_errno(result)?.map_or(EOF, |()| 0)))
}
