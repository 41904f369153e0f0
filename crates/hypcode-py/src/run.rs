//! Running work without the GIL, on a pool of threads, while listening for Ctrl-C.

use std::{
    sync::{
        Arc, Mutex, PoisonError,
        mpsc::{RecvTimeoutError, channel},
    },
    time::Duration,
};

use hypcode::Progress;
use pyo3::{exceptions::PyOSError, prelude::*};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, Result};

/// How often Python's signal handlers get to run.
const POLL: Duration = Duration::from_millis(50);

/// A pool, with the process that made it and the number of threads asked for.
type Kept = Option<((u32, Option<usize>), Arc<ThreadPool>)>;

/// The pool of this many threads, or of one for each core.
///
/// Two are kept for the next call: the one for all cores, and the last other. The threads of any other end with it.
fn pool(threads: Option<usize>) -> Result<Arc<ThreadPool>> {
    static POOLS: Mutex<[Kept; 2]> = Mutex::new([None, None]);
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    let kept = &mut pools[usize::from(threads.is_some())];
    let key = (std::process::id(), threads);
    match kept {
        Some((known, pool)) if *known == key => return Ok(pool.clone()),
        // A forked child inherits no threads, so it must not wait for them or wake them.
        Some(((process, _), _)) if *process != key.0 => std::mem::forget(kept.take()),
        _ => {}
    }
    let pool = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build();
    let pool = Arc::new(pool.map_err(|error| PyOSError::new_err(error.to_string()))?);
    *kept = Some((key, pool.clone()));
    Ok(pool)
}

/// Runs `work`, which must stop soon after its progress is cancelled. A signal's exception does that, and is raised.
pub fn interruptible<T: Send, E: Into<Error> + Send>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&Progress) -> std::result::Result<T, E> + Send,
) -> Result<T> {
    let (pool, progress, (done, result)) = (pool(threads)?, Progress::new(), channel());
    let progress = &progress;
    py.detach(move || {
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(done.send(work(progress))));
            loop {
                match result.recv_timeout(POLL) {
                    Ok(result) => return result.map_err(Into::into),
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(|py| py.check_signals()).inspect_err(|_| progress.cancel())?
                    }
                    // The work panicked, and the scope passes that on.
                    Err(RecvTimeoutError::Disconnected) => return Err(hypcode::Error::Cancelled.into()),
                }
            }
        })
    })
}
