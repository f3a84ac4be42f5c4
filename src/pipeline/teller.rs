//! Tells the user what the stages had to say: diagnostics, the trace, and the progress of a long job.

use std::fmt::Write;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use anyhow::Result;
use dragonpipe_stream::{Diagnostics, Header, Name, Severity, Unit};

use super::Parcel;
use crate::flags::stage_name;
use crate::input;
use crate::wrapper::{self, Reported};

/// How long a job runs before its progress is shown, and how often that changes.
const QUIET_TIME: Duration = Duration::from_secs(1);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);

pub(super) struct Teller<'a> {
    input: &'a str,
    header: &'a Header,
    errors: usize,
    warnings: usize,
    /// When progress is next shown. `None` where nobody would see it, or the output itself shows it.
    next_progress: Option<Instant>,
    shows_progress: bool,
}

impl<'a> Teller<'a> {
    pub(super) fn new(input: &'a str, header: &'a Header) -> Teller<'a> {
        let is_watched = io::stderr().is_terminal() && !io::stdout().is_terminal();
        let next_progress = is_watched.then(|| Instant::now() + QUIET_TIME);
        Teller { input, header, errors: 0, warnings: 0, next_progress, shows_progress: false }
    }

    /// Prints the messages in `parcel`, and gives its unit unless there has been an error.
    pub(super) fn tell(&mut self, parcel: Parcel) -> Result<Option<Unit>> {
        if !parcel.trace.is_empty() || !parcel.diagnostics.is_empty() || parcel.end.is_some() {
            self.clear_progress();
            trace(&parcel.trace);
        }
        for diagnostic in &parcel.diagnostics {
            let count = match diagnostic.problem.severity() {
                Severity::Error => &mut self.errors,
                Severity::Warning => &mut self.warnings,
            };
            *count += 1;
            if *count <= Diagnostics::MAX_REPORTED {
                wrapper::diagnose(diagnostic, &self.header.source);
            }
        }
        if parcel.overflowed || self.errors > Diagnostics::MAX_REPORTED {
            wrapper::note(format_args!("stopping at the limit of {} errors", Diagnostics::MAX_REPORTED));
            return Err(Reported.into());
        }
        if let Some(end) = parcel.end {
            if self.warnings >= Diagnostics::MAX_REPORTED {
                wrapper::note(format_args!("warnings are shown up to the limit of {}", Diagnostics::MAX_REPORTED));
            }
            end.map_err(|error| input::refusal(error, self.input))?;
        }
        Ok(parcel.unit.filter(|_| self.errors == 0).inspect(|unit| self.progress(unit)))
    }

    fn progress(&mut self, unit: &Unit) {
        if self.next_progress.is_some_and(|next| Instant::now() >= next)
            && let Some(line) = unit.lines.iter().filter(|line| line.file.is_none()).last()
        {
            let (stage, source) = (stage_name(self.header.kind), &self.header.source);
            wrapper::to_stderr(&format!("\r{stage:9} {source}: line {:<10}", line.number));
            (self.next_progress, self.shows_progress) = (Some(Instant::now() + PROGRESS_INTERVAL), true);
        }
    }

    fn clear_progress(&mut self) {
        if std::mem::take(&mut self.shows_progress) {
            wrapper::to_stderr(&format!("\r{:1$}\r", "", self.header.source.len() + 30));
        }
    }
}

impl Drop for Teller<'_> {
    fn drop(&mut self) {
        self.clear_progress();
    }
}

fn trace(steps: &[dragonpipe_backpatch::Step]) {
    let mut procedure = None;
    for steps in steps.chunks(1024) {
        let mut text = String::new();
        // Writing to a string cannot fail.
        for step in steps {
            let _ = match (procedure.replace(step.procedure), step.procedure) {
                (before, now) if before == Some(now) => Ok(()),
                (None, Name::NONE) => Ok(()),
                (_, Name::NONE) => writeln!(text, "program"),
                (_, name) => writeln!(text, "procedure {name}"),
            };
            let _ = writeln!(text, "{step}");
        }
        wrapper::to_stderr(&text);
    }
}
