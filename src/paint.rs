//! Colours a text stream for a terminal. The characters stay the same.

use std::io::{self, Write};

use anstyle::{AnsiColor, Color, Style};

const QUIET: Style = Style::new().dimmed();
const HEADING: Style = Style::new().bold();
const SOURCE: Style = Style::new().fg_color(Some(Color::Ansi(AnsiColor::Green)));
const ACTION: Style = Style::new().fg_color(Some(Color::Ansi(AnsiColor::Cyan)));
const HOLE: Style = Style::new().fg_color(Some(Color::Ansi(AnsiColor::Magenta))).bold();

/// A writer that colours each whole line that passes through.
pub(crate) struct Painter<W> {
    sink: W,
    unfinished: Vec<u8>,
}

impl<W> Painter<W> {
    pub(crate) fn new(sink: W) -> Painter<W> {
        Painter { sink, unfinished: Vec::new() }
    }
}

impl<W: Write> Write for Painter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
        if whole > 0 {
            let lines = [&std::mem::take(&mut self.unfinished), &bytes[..whole]].concat();
            let painted: String = String::from_utf8_lossy(&lines).split_terminator('\n').map(paint).collect();
            self.sink.write_all(painted.as_bytes())?;
        }
        self.unfinished.extend_from_slice(&bytes[whole..]);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.write_all(&std::mem::take(&mut self.unfinished))?;
        self.sink.flush()
    }
}

fn paint(line: &str) -> String {
    let opens = |starts: &[&str]| starts.iter().any(|start| line.trim_start().starts_with(start));
    if opens(&["//", "| "]) {
        return format!("{SOURCE}{line}{SOURCE:#}\n");
    } else if opens(&["dragonpipe ", "end of stream", "---"]) {
        return format!("{QUIET}{line}{QUIET:#}\n");
    }
    let record = line.trim_start_matches(['│', '├', '└', '─', ' ']);
    let guides = &line[..line.len() - record.len()];
    let is_position = |word: &str| word.rsplitn(3, ':').take(2).filter(|part| part.parse::<u32>().is_ok()).count() == 2;
    let (record, position) =
        record.split_at(record.rfind("  ").filter(|&at| is_position(&record[at + 2..])).unwrap_or(record.len()));
    let style = if opens(&["procedure ", "program"]) {
        HEADING
    } else if opens(&["reduce "]) {
        QUIET
    } else if opens(&["backpatch(", "open("])
        || record.split(' ').next().is_some_and(|first| first.ends_with("list") && record.contains(" = "))
    {
        ACTION
    } else {
        Style::new()
    };
    let record = record.replacen("goto _", &format!("goto {HOLE}_{HOLE:#}"), 1);
    format!("{QUIET}{guides}{QUIET:#}{style}{record}{style:#}{QUIET}{position}{QUIET:#}\n")
}
