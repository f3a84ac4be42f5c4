//! Runs the steps in a row: on this thread, or for a large input on two.
//!
//! The two threads take turns at batches of units, and each sees its own batch through all the steps. What they pass to
//! each other is the steps, as they finish with them. The work is thus split evenly, and the records stay in the cache
//! of the core that made them.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::thread;

use anyhow::{Context, Result};

use super::steps::Step;
use super::{Parcel, Producer};
use crate::wrapper;

/// A batch has about this many source lines, since waking a thread costs more than a unit.
const BATCH_LINES: usize = 400;

const TRIES_BEFORE_SLEEP: usize = 1000;

/// Something to do to each batch. It breaks with the outcome of the whole run.
type Job<'a> = Box<dyn FnMut(&mut Vec<Parcel>) -> ControlFlow<Result<()>> + Send + 'a>;

/// Takes each parcel of `producer` through `steps` to `deliver`.
pub(super) fn run<'a>(
    producer: Producer<'a>,
    steps: Vec<Step>,
    is_large: bool,
    deliver: impl FnMut(Parcel) -> Result<()> + Send + 'a,
) -> Result<()> {
    keep_freed_memory();
    // With no steps this is `lex`, and the other core is better left to the processes that read its tokens.
    let spreads = is_large && !steps.is_empty() && thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
    let (to_this, this) = channel();
    let first = producing(producer, if spreads { BATCH_LINES } else { 1 });
    for job in [first].into_iter().chain(steps.into_iter().map(stepping)).chain([delivering(deliver)]) {
        to_this.send(job).expect("the receiver is here");
    }
    if !spreads {
        return relay(this, to_this);
    }
    thread::scope(|scope| {
        let (to_other, other) = channel();
        let thread = wrapper::big_stack().spawn_scoped(scope, || relay(other, to_this));
        let thread = thread.context("cannot start a thread")?;
        relay(this, to_other).and(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Does each job that comes and passes it on, until one ends the run, here or on the other thread.
fn relay<'a>(jobs: Receiver<Job<'a>>, next: Sender<Job<'a>>) -> Result<()> {
    let mut batch = Vec::new();
    while let Some(mut job) = receive(&jobs) {
        match job(&mut batch) {
            Break(outcome) => return outcome,
            Continue(()) if next.send(job).is_err() => break,
            Continue(()) => {}
        }
    }
    Ok(())
}

/// The next job. It is usually moments away, and a core that falls asleep meanwhile takes longer to wake.
fn receive<'a>(jobs: &Receiver<Job<'a>>) -> Option<Job<'a>> {
    for _ in 0..TRIES_BEFORE_SLEEP {
        match jobs.try_recv() {
            Err(TryRecvError::Empty) => thread::yield_now(),
            outcome => return outcome.ok(),
        }
    }
    jobs.recv().ok()
}

/// glibc would hand the memory of each batch back to the system, only to ask for it again. Once it has seen a block
/// freed, it keeps up to twice that size: see `M_MMAP_THRESHOLD` in mallopt(3). Other allocators lose nothing by this.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(2 << 20)));
}

fn producing(mut producer: Producer<'_>, batch_lines: usize) -> Job<'_> {
    let mut has_ended = false;
    Box::new(move |batch| {
        let mut lines = 0;
        while lines < batch_lines && !has_ended {
            let parcel = producer();
            lines += 1 + parcel.unit.as_ref().map_or(0, |unit| unit.lines.iter().len());
            has_ended = parcel.end.is_some();
            batch.push(parcel);
        }
        Continue(())
    })
}

fn stepping<'a>(mut step: Step) -> Job<'a> {
    Box::new(move |batch| {
        batch.iter_mut().for_each(&mut step);
        Continue(())
    })
}

fn delivering<'a>(mut deliver: impl FnMut(Parcel) -> Result<()> + Send + 'a) -> Job<'a> {
    Box::new(move |batch| {
        let is_last = batch.last().is_some_and(|parcel| parcel.end.is_some());
        match batch.drain(..).try_for_each(&mut deliver) {
            Ok(()) if !is_last => Continue(()),
            outcome => Break(outcome),
        }
    })
}
