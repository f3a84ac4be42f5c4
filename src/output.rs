//! A command's output: standard output, or a file that is replaced only on success.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use tempfile::NamedTempFile;

use crate::input::Input;
use crate::paint::Painter;
use crate::progress;
use crate::wrapper::Usage;

#[cfg(target_os = "linux")]
const PIPE_SIZE: usize = 512 * 1024;

/// Where a command writes to.
#[derive(Args, Clone, Debug, Default)]
pub(crate) struct OutputArgs {
    /// Write to FILE, which is replaced only on success [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
}

/// A buffered writer whose errors name the file. Nothing counts as written until [`Output::commit`].
pub(crate) struct Output {
    name: String,
    sink: BufWriter<Box<dyn Write + Send>>,
    is_terminal: bool,
    /// The file that is being written, and the one that it is to replace.
    replacing: Option<(NamedTempFile, PathBuf)>,
}

impl OutputArgs {
    pub(crate) fn open(&self) -> Result<Output> {
        let Some(path) = self.path() else { return Ok(Output::new("standard output".into(), stdout(), None)) };
        let name = path.display().to_string();
        let (file, replacing) = create(path).with_context(|| format!("cannot write to {name}"))?;
        Ok(Output::new(name, Box::new(file), replacing))
    }

    /// Opens the output for a text stream or a listing, which a terminal shows in colour.
    pub(crate) fn open_painted(&self) -> Result<Output> {
        if self.path().is_some() || anstream::AutoStream::choice(&io::stdout()) == anstream::ColorChoice::Never {
            return self.open();
        }
        Ok(Output::new("standard output".into(), Box::new(Painter::new(anstream::stdout())), None))
    }

    /// Passes `input` on, unless it is a source that the output would replace. A stream can be made again.
    pub(crate) fn spare(&self, input: Input) -> Result<Input> {
        let real = |path: Option<&Path>| fs::canonicalize(path?).ok().filter(|path| path.is_file());
        if input.kind().is_none() && real(self.path()).is_some_and(|path| Some(path) == real(input.path.as_deref())) {
            return Err(Usage(format!("the output would replace {}, which is the input", input.name)).into());
        }
        Ok(input)
    }

    /// The file to write, unless the output is standard output.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| path != "-")
    }
}

/// Standard output without the standard library's line buffer, which would split each large write in two.
fn stdout() -> Box<dyn Write + Send> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        // In a larger pipe the stages wait for each other far less often. Any other file refuses, which is no loss.
        #[cfg(target_os = "linux")]
        let _ = rustix::pipe::fcntl_setpipe_size(&descriptor, PIPE_SIZE);
        return Box::new(File::from(descriptor));
    }
    Box::new(io::stdout())
}

/// A new file beside `path`, or else `path` itself where that is a device or a pipe and so cannot be replaced.
fn create(path: &Path) -> io::Result<(File, Option<(NamedTempFile, PathBuf)>)> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return Ok((File::create(path)?, None));
    } else if existing.is_some() {
        // Renaming would get past a file's being read-only.
        File::options().append(true).open(path)?;
    }
    // A symbolic link stays one: the file that it names is replaced.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let directory = path.parent().unwrap_or(Path::new("."));
    let temporary = tempfile::Builder::new().prefix(".dragonpipe").make_in(directory, |path| File::create_new(path))?;
    if let Some(metadata) = existing {
        temporary.as_file().set_permissions(metadata.permissions())?;
    }
    Ok((temporary.as_file().try_clone()?, Some((temporary, path))))
}

impl Output {
    fn new(name: String, sink: Box<dyn Write + Send>, replacing: Option<(NamedTempFile, PathBuf)>) -> Output {
        let is_terminal = replacing.is_none() && io::stdout().is_terminal();
        Output { is_terminal, name, sink: BufWriter::with_capacity(32 * 1024, sink), replacing }
    }

    /// Flushes, and puts the file in its place.
    pub(crate) fn commit(mut self) -> Result<()> {
        self.flush()?;
        let Output { name, sink, replacing, .. } = self;
        drop(sink);
        if let Some((temporary, path)) = replacing {
            temporary.persist(path).map_err(|error| error.error).with_context(|| format!("cannot write to {name}"))?;
        }
        Ok(())
    }

    fn named(&self, error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write to {}: {error}", self.name))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        progress::aside(self.is_terminal, || self.sink.write(bytes)).map_err(|error| self.named(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush().map_err(|error| self.named(error))
    }
}
