//! Running work without the GIL, on a pool of threads, while listening for Ctrl-C.

use std::{
    sync::{
        LazyLock, Mutex, MutexGuard, PoisonError,
        mpsc::{RecvTimeoutError, channel},
    },
    time::Duration,
};

use hypcode::Progress;
use pyo3::{exceptions::PyOSError, prelude::*};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Exception, OrRaise};

/// How often Python's signal handlers get to run.
const POLL: Duration = Duration::from_millis(50);

/// A pool that no call is using, with the process that made it and the number of threads asked for.
type Idle = ((u32, Option<usize>), ThreadPool);

/// The pools that are kept for later calls. Only a thread that has the GIL locks this, so no fork does.
fn idle_pools(_: Python<'_>) -> MutexGuard<'static, Vec<Idle>> {
    static IDLE: Mutex<Vec<Idle>> = Mutex::new(Vec::new());
    let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    // A forked child inherits no threads, so it must not wait for them or wake them.
    idle.extract_if(.., |((process, _), _)| *process != std::process::id()).for_each(std::mem::forget);
    idle
}

/// A pool of this many threads, or of one for each core. Each call has its own, so that none waits behind another.
fn take_pool(py: Python<'_>, threads: Option<usize>) -> OrRaise<ThreadPool> {
    let mut idle = idle_pools(py);
    match idle.iter().rposition(|((_, asked_for), _)| *asked_for == threads) {
        Some(index) => Ok(idle.remove(index).1),
        None => {
            let pool = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build();
            Ok(pool.map_err(|error| PyOSError::new_err(error.to_string()))?)
        }
    }
}

/// Keeps pools for all cores, and pools of the last other size: of each, about a thread for every core. The threads of
/// any other end with it.
fn keep_pool(py: Python<'_>, threads: Option<usize>, pool: ThreadPool) {
    static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    let mut idle = idle_pools(py);
    idle.retain(|((_, other), _)| threads.is_none() || other.is_none() || *other == threads);
    let alike = idle.iter().filter(|((_, other), _)| *other == threads).count();
    if alike * pool.current_num_threads() < *CORES {
        idle.push(((std::process::id(), threads), pool));
    }
}

/// [`interruptible`], unless the work `is_brief` and uses no pool. Waking a thread would then take longer than it does.
pub fn run<T: Send, E: Into<Exception> + Send>(
    py: Python<'_>,
    is_brief: bool,
    threads: Option<usize>,
    work: impl FnOnce(&Progress) -> Result<T, E> + Send,
) -> OrRaise<T> {
    if is_brief { py.detach(|| work(&Progress::new())).map_err(Into::into) } else { interruptible(py, threads, work) }
}

/// Runs `work`, which must stop soon after its progress is cancelled. A signal's exception does that, and is raised.
pub fn interruptible<T: Send, E: Into<Exception> + Send>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&Progress) -> Result<T, E> + Send,
) -> OrRaise<T> {
    let pool = take_pool(py, threads)?;
    let progress = Progress::new();
    let (done, result) = channel();
    let workers = &pool;
    let progress = &progress;
    let outcome = py.detach(move || {
        workers.in_place_scope(|scope| {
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
    });
    keep_pool(py, threads, pool);
    outcome
}
