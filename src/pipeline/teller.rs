//! Tells the user what the stages had to say: diagnostics and the trace.

use std::fmt::Write;

use anyhow::Result;
use dragonpipe_stream::{Diagnostics, Header, Name, Severity, Unit};

use super::Parcel;
use crate::input;
use crate::wrapper::{self, Reported};

pub(super) struct Teller<'a> {
    input: &'a str,
    header: &'a Header,
    errors: usize,
    warnings: usize,
}

impl<'a> Teller<'a> {
    pub(super) fn new(input: &'a str, header: &'a Header) -> Teller<'a> {
        Teller { input, header, errors: 0, warnings: 0 }
    }

    /// Prints the messages in `parcel`, and gives its unit unless there has been an error.
    pub(super) fn tell(&mut self, parcel: Parcel) -> Result<Option<Unit>> {
        trace(&parcel.trace);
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
        Ok(parcel.unit.filter(|_| self.errors == 0))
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
