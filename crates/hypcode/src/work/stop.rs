//! Stopping the work on one long word, in code that lies too deep to be handed a [`Progress`].
//!
//! [`watch`] leaves the flag of a `Progress` with the thread, and [`check_watched`] asks it. A routine that is cut short
//! with its output undefined returns [`Cancelled`], which its caller must pass on. What builds a table to keep has no way
//! to do that. So it can call such a routine only through [`uninterrupted`], and the table is always whole.

use std::{
    cell::Cell,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use super::{
    cut_offs::WATCHED_LENGTH,
    progress::{Cancelled, Progress},
};

thread_local! {
    /// The flag of the word that this thread is working on.
    static WATCHED: Cell<Option<Arc<AtomicBool>>> = const { Cell::new(None) };
}

/// Runs an encoder's or a corrector's `work` on one word of this length, so that cancelling `progress` cuts it short.
///
/// A decoder that is cut short finds nothing. So after a cancel this returns an error, whatever `work` returned.
#[inline]
pub fn watch<R, E: From<Cancelled>>(
    progress: &Progress,
    length: usize,
    work: impl FnOnce() -> Result<R, E>,
) -> Result<R, E> {
    if length < WATCHED_LENGTH {
        return work();
    }
    let result = with_flag(Some(progress.flag()), work);
    progress.check()?;
    result
}

/// Fails if this thread's word is [`watch`]ed, and has been cancelled.
pub(crate) fn check_watched() -> Result<(), Cancelled> {
    let flag = WATCHED.take();
    let is_set = flag.as_ref().is_some_and(|flag| flag.load(Relaxed));
    WATCHED.set(flag);
    if is_set { Err(Cancelled) } else { Ok(()) }
}

/// Runs `work` to its end, even inside a word that is cancelled.
#[inline]
pub(crate) fn uninterrupted<R>(work: impl FnOnce() -> Result<R, Cancelled>) -> R {
    with_flag(None, work).expect("there is no flag to stop it")
}

#[inline]
fn with_flag<R>(flag: Option<Arc<AtomicBool>>, work: impl FnOnce() -> R) -> R {
    /// Puts back the flag from before, also after a panic.
    struct Restore(Option<Arc<AtomicBool>>);

    impl Drop for Restore {
        fn drop(&mut self) {
            WATCHED.set(self.0.take());
        }
    }

    let _restore = Restore(WATCHED.replace(flag));
    work()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cancel_reaches_watched_work_but_not_the_uninterrupted_work_inside_it() {
        let progress = Progress::new();
        let result = watch(&progress, WATCHED_LENGTH, || {
            assert!(check_watched().is_ok());
            progress.cancel();
            assert!(check_watched().is_err());
            uninterrupted(check_watched);
            assert!(check_watched().is_err());
            Ok::<(), Cancelled>(())
        });
        assert!(result.is_err());
        assert!(check_watched().is_ok());
    }
}
