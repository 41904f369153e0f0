//! Working memory that the threads sharing a decoder or an axis take turns with.

use std::{
    fmt,
    ops::{Deref, DerefMut},
    sync::{Arc, Mutex, MutexGuard},
};

/// A lock that is held for nanoseconds is free long before so many tries.
const TRIES: usize = 100;

/// The lock on something that only saves time, unless it stays taken.
///
/// After a fork it may stay so for ever, since the child lacks the thread that had it.
pub(crate) fn lock_soon<T>(mutex: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    (0..TRIES).find_map(|_| mutex.try_lock().inspect_err(|_| std::thread::yield_now()).ok())
}

/// Items that are not in use. One that a panic interrupts is dropped.
///
/// They are boxed, since moving one of some kilobytes out and in would take a tenth of a short word's time.
pub struct Pool<T>(Mutex<Vec<Box<T>>>);

/// An item that goes back to its pool when it is dropped.
pub struct Lease<T> {
    /// It is taken only on the way back.
    item: Option<Box<T>>,
    pool: Arc<Pool<T>>,
}

impl<T> Pool<T> {
    /// A pool that starts with one item.
    pub fn of(item: T) -> Self {
        Self(Mutex::new(vec![Box::new(item)]))
    }

    /// Runs `work` on an idle item, or on a new one from `make`, and keeps the item for later.
    pub fn with<R>(&self, make: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        let mut item = self.take(make);
        let result = work(&mut item);
        self.put(Some(item));
        result
    }

    /// An idle item, or a new one from `make`, for longer than one call.
    pub(crate) fn lease(self: &Arc<Self>, make: impl FnOnce() -> T) -> Lease<T> {
        Lease { item: Some(self.take(make)), pool: self.clone() }
    }

    fn take(&self, make: impl FnOnce() -> T) -> Box<T> {
        let idle = lock_soon(&self.0).and_then(|mut idle| idle.pop());
        idle.unwrap_or_else(|| Box::new(make()))
    }

    fn put(&self, item: Option<Box<T>>) {
        if let Some(mut idle) = lock_soon(&self.0) {
            idle.extend(item);
        }
    }
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Deref for Lease<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.item.as_ref().expect("it has not been dropped")
    }
}

impl<T> DerefMut for Lease<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.item.as_mut().expect("it has not been dropped")
    }
}

impl<T> Drop for Lease<T> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.pool.put(self.item.take());
        }
    }
}

impl<T> fmt::Debug for Lease<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Lease")
    }
}

impl<T> fmt::Debug for Pool<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Pool")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_item_is_kept_unless_the_lock_is_never_freed() {
        let pool = Arc::new(Pool::default());
        pool.with(|| 1, |item| *item += 1);
        assert_eq!(*pool.lease(|| 0), 2);
        std::mem::forget(pool.0.lock());
        assert_eq!((pool.with(|| 7, |item| *item), *pool.lease(|| 8)), (7, 8));
    }
}
