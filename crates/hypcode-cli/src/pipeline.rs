//! Streaming: one thread reads, the pool works, one thread writes, and the order of the words is kept.

use std::{
    io::{self, Write},
    sync::{
        Arc, Mutex, PoisonError,
        mpsc::{Receiver, RecvTimeoutError, channel, sync_channel},
    },
};

use anyhow::{Result, bail};
use hypcode::{Code, Progress, Work, unstable::Shortfall};

use crate::{
    batch::Batch,
    counts::Counts,
    terminal::{self, Bar, TICK},
};

/// The most symbols in a batch, which then stays in the second cache, and its most work, as a power of ten.
const BATCH_SYMBOLS: usize = 1 << 18;
const BATCH_WORK: f64 = 8.0;

/// What the work on a batch gives.
#[derive(Default)]
pub struct Output {
    pub bytes: Vec<u8>,
    /// The words that were not decoded, by number, with what became of them and why.
    pub undecoded: Vec<(u64, Shortfall)>,
    pub counts: Counts,
}

type Job = (Batch, Output);
type Pending = (Receiver<Result<Job>>, Arc<Progress>, u64);

/// How many words of `code` make a batch, if each takes `work`.
pub fn batch_size(code: &Code, work: Work) -> usize {
    (BATCH_SYMBOLS / code.length()).min(10_f64.powf(BATCH_WORK - work.log10()) as usize).max(1)
}

/// Runs `work` on each batch that `fill` gives, until it gives an empty one, and writes the outputs in order.
///
/// Each thread's `work` has a state of its own from `make`. `report` sees each batch once it is written. Only a few
/// batches exist at a time, and they are used again.
pub fn run<T: Send>(
    mut fill: impl FnMut(&mut Batch) -> Result<()>,
    make: impl Fn() -> Result<T> + Sync,
    work: impl Fn(&mut T, &Batch, &mut Output, &Progress) -> Result<()> + Sync,
    report: impl FnMut(&Batch, &Output) -> Result<()> + Send,
) -> Result<()> {
    // This one only shows that making works. A state made here would share cache lines with what all threads read.
    make()?;
    let states = Mutex::new(Vec::new());
    let idle = || states.lock().unwrap_or_else(PoisonError::into_inner);
    let process = |(batch, mut output): Job, progress: &Progress| {
        let state = idle().pop();
        let mut state = state.map_or_else(&make, Ok)?;
        work(&mut state, &batch, &mut output, progress)?;
        idle().push(state);
        Ok((batch, output))
    };
    let (queue, pending) = sync_channel::<Pending>(2 * rayon::current_num_threads());
    let (recycle, recycled) = channel::<Job>();

    std::thread::scope(|threads| {
        // The reader may be waiting for input that never comes, so a failure here must end the program itself.
        threads.spawn(|| {
            write(pending, report, move |job| drop(recycle.send(job)))
                .unwrap_or_else(|error| std::process::exit(terminal::fail(&error).into()))
        });
        // Moved in here, so that the queue closes before the scope waits for the writer.
        let queue = queue;
        let mut first = 0;
        rayon::in_place_scope(|pool| {
            loop {
                let (mut batch, output) = recycled.try_recv().unwrap_or_default();
                batch.first = first;
                batch.count = 0;
                batch.refused.clear();
                let read = fill(&mut batch);
                if batch.count == 0 {
                    return read;
                }
                first = batch.first + batch.count as u64;
                let (done, result) = channel();
                let progress = Arc::new(Progress::new());
                let _ = queue.send((result, progress.clone(), batch.first));
                let process = &process;
                pool.spawn(move |_| drop(done.send(process((batch, output), &progress))));
                read?;
            }
        })
    })
}

fn write(
    pending: Receiver<Pending>,
    mut report: impl FnMut(&Batch, &Output) -> Result<()>,
    recycle: impl Fn(Job),
) -> Result<()> {
    let mut out = io::stdout().lock();
    for (result, progress, first) in pending {
        let mut bar = None;
        let (batch, mut output) = loop {
            match result.recv_timeout(TICK) {
                Err(RecvTimeoutError::Timeout) => {
                    bar.get_or_insert_with(|| Bar::new(format!("word {}", first + 1))).show(&progress)
                }
                Err(RecvTimeoutError::Disconnected) => bail!("the work on word {} stopped", first + 1),
                Ok(job) => break job?,
            }
        };
        drop(bar);
        out.write_all(&output.bytes)?;
        out.flush()?;
        report(&batch, &output)?;
        output.bytes.clear();
        output.undecoded.clear();
        output.counts = Counts::default();
        recycle((batch, output));
    }
    Ok(())
}
