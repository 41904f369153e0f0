//! Working memory that the threads sharing a decoder or an axis take turns with.

use std::{
    fmt,
    ops::{Deref, DerefMut},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

/// Items that are not in use. One that a panic interrupts is dropped.
pub struct Pool<T>(Mutex<Vec<T>>);

/// An item that goes back to its pool when it is dropped.
pub struct Lease<T> {
    /// It is taken only on the way back.
    item: Option<T>,
    pool: Arc<Pool<T>>,
}

impl<T> Pool<T> {
    /// Runs `work` on an idle item, or on a new one from `make`, and keeps the item for later.
    pub fn with<R>(&self, make: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        let idle = self.idle().pop();
        let mut item = idle.unwrap_or_else(make);
        let result = work(&mut item);
        self.idle().push(item);
        result
    }

    /// An idle item, or a new one from `make`, for longer than one call.
    pub(crate) fn lease(self: &Arc<Self>, make: impl FnOnce() -> T) -> Lease<T> {
        let idle = self.idle().pop();
        Lease { item: Some(idle.unwrap_or_else(make)), pool: self.clone() }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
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
            self.pool.idle().extend(self.item.take());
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
