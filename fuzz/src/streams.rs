//! Whole streams in memory, and the check that one reads back as it was written.

use std::io::Cursor;

use dragonpipe_stream::{Format, Header, ReadError, Reader, Unit, Writer};

#[derive(Debug)]
pub(crate) struct Stream {
    pub(crate) header: Header,
    pub(crate) units: Vec<Unit>,
}

impl Stream {
    pub(crate) fn read(bytes: Cursor<Vec<u8>>, format: Format) -> Result<Stream, ReadError> {
        let mut reader = Reader::new(bytes, format)?;
        let units = std::iter::from_fn(|| reader.next_unit().transpose()).collect::<Result<_, _>>()?;
        Ok(Stream { header: reader.header().clone(), units })
    }

    fn write(&self, format: Format) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes, format, &self.header).unwrap();
        self.units.iter().for_each(|unit| writer.write(unit).unwrap());
        writer.finish(false).unwrap();
        bytes
    }

    pub(crate) fn assert_reads_back(&self, format: Format) {
        let written = || String::from_utf8_lossy(&self.write(Format::Text)).into_owned();
        let back = Stream::read(Cursor::new(self.write(format)), format)
            .unwrap_or_else(|error| panic!("a stream in {format} is refused: {error}\n{}", written()));
        if back.header != self.header || back.units != self.units {
            let [before, after] = [self, &back].map(|stream| format!("{stream:#?}"));
            let same = before.lines().zip(after.lines()).take_while(|(before, after)| before == after).count();
            let [before, after] = [&before, &after].map(|dump| {
                dump.lines().skip(same.saturating_sub(3)).take(8).map(str::trim).collect::<Vec<_>>().join(" ")
            });
            panic!("a stream in {format} changes: {before}\ninto: {after}\n{}", written());
        }
    }
}

/// Makes the message for `error`, as a command would.
pub(crate) fn render(error: ReadError) {
    if let ReadError::Malformed(diagnostic) = error {
        diagnostic.render("input");
    }
}
