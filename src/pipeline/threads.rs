//! Runs the steps in a row: on this thread, or for a large input on several, as the processes of a pipe would.

use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::{self, Scope};

use anyhow::{Context, Result};

use super::steps::Step;
use super::{Parcel, Producer};
use crate::wrapper;

/// Threads hand over parcels with about this many source lines at once, since waking a thread costs more than a unit.
const BATCH_LINES: usize = 400;
/// How many batches a thread may be ahead of the next.
const BATCHES_AHEAD: usize = 4;

/// Takes each parcel of `producer` through `steps` to `deliver`.
pub(super) fn run(
    producer: Producer<'_>,
    mut steps: Vec<Step>,
    is_large: bool,
    mut deliver: impl FnMut(Parcel) -> Result<()>,
) -> Result<()> {
    let spreads = is_large && thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
    thread::scope(|scope| {
        let mut producer: Producer<'_> = producer;
        if spreads {
            // Writing costs about as much as two stages, so the last thread gets fewer.
            let later = steps.split_off(steps.len().div_ceil(2));
            producer = on_own_thread(scope, followed_by(producer, std::mem::replace(&mut steps, later)))?;
        }
        let mut producer = followed_by(producer, steps);
        loop {
            let parcel = producer();
            let is_last = parcel.end.is_some();
            deliver(parcel)?;
            if is_last {
                // The process is about to end or to move on, and freeing the stages' tables would only take time.
                std::mem::forget(producer);
                return Ok(());
            }
        }
    })
}

fn followed_by<'a>(mut producer: Producer<'a>, mut steps: Vec<Step>) -> Producer<'a> {
    Box::new(move || {
        let mut parcel = producer();
        steps.iter_mut().for_each(|step| step(&mut parcel));
        parcel
    })
}

/// A producer of the same parcels, which a new thread makes ahead of time. That thread stops when this is dropped.
fn on_own_thread<'scope>(scope: &'scope Scope<'scope, '_>, mut producer: Producer<'scope>) -> Result<Producer<'scope>> {
    let (sender, receiver): (_, Receiver<Vec<Parcel>>) = sync_channel(BATCHES_AHEAD);
    let work = move || {
        let mut is_last = false;
        while !is_last {
            let (mut batch, mut lines) = (Vec::new(), 0);
            while lines < BATCH_LINES && !is_last {
                let parcel = producer();
                lines += 1 + parcel.unit.as_ref().map_or(0, |unit| unit.lines.iter().len());
                is_last = parcel.end.is_some();
                batch.push(parcel);
            }
            is_last |= sender.send(batch).is_err();
        }
    };
    wrapper::big_stack().spawn_scoped(scope, work).context("cannot start a thread")?;
    let mut parcels = receiver.into_iter().flatten();
    Ok(Box::new(move || parcels.next().expect("a thread ends only after its last parcel, unless it has panicked")))
}
