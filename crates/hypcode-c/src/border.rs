//! From C's pointers to slices, and from errors and panics to a status and a message.

use std::{
    borrow::Cow,
    cell::RefCell,
    ffi::{CStr, CString, c_char},
    panic::{AssertUnwindSafe, catch_unwind},
    slice,
};

use hypcode::{Error, Result};

thread_local! {
    static LAST_ERROR: RefCell<Cow<'static, CStr>> = const { RefCell::new(Cow::Borrowed(c"")) };
}

fn set_last_error(message: Cow<'static, CStr>) {
    // A call from a thread's own destructors may find the message gone.
    let _ = LAST_ERROR.try_with(|last| last.replace(message));
}

pub fn last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// Leaves the message for a word that has failed.
pub fn note_failure() {
    set_last_error(c"no codeword was found: a word has too much damage, or is of another code".into());
}

/// Why a call did nothing.
pub enum Refusal {
    Invalid,
    Panicked,
}

/// Runs the body of an exported function. An error or a panic becomes the thread's last error.
pub fn guard<T>(body: impl FnOnce() -> Result<T>) -> Result<T, Refusal> {
    // Working memory that a panic interrupts is dropped, and nothing else is shared.
    let (refusal, message) = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(error)) => (Refusal::Invalid, error.to_string()),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            (Refusal::Panicked, format!("a fault in hypcode: {}", text.unwrap_or("it gave no reason")))
        }
    };
    set_last_error(CString::new(message.replace('\0', "\\0")).unwrap_or_default().into());
    Err(refusal)
}

pub fn invalid(name: &'static str, reason: impl Into<String>) -> Error {
    Error::Invalid { name, reason: reason.into() }
}

/// Refuses what can be seen to be no array of `length` items.
fn check_array<T>(name: &'static str, start: *const T, length: usize) -> Result<()> {
    if start.is_null() {
        Err(invalid(name, "the pointer is NULL"))
    } else if !start.is_aligned() {
        Err(invalid(name, format!("the pointer is not aligned to {} bytes", align_of::<T>())))
    } else if length > isize::MAX as usize / size_of::<T>() {
        Err(invalid(name, format!("the size {length} is larger than memory: was it negative?")))
    } else {
        Ok(())
    }
}

/// # Safety
///
/// `pointer` is NULL, or points to a `T` that lives through `'a`.
pub unsafe fn object<'a, T>(name: &'static str, pointer: *const T) -> Result<&'a T> {
    check_array(name, pointer, 1)?;
    // SAFETY: it is not NULL, and the caller vouches for the rest.
    Ok(unsafe { &*pointer })
}

/// An empty array may be NULL.
///
/// # Safety
///
/// `start` is NULL, or points to `length` items that nothing changes during `'a`.
pub unsafe fn array<'a, T>(name: &'static str, start: *const T, length: usize) -> Result<&'a [T]> {
    if length == 0 {
        return Ok(&[]);
    }
    check_array(name, start, length)?;
    // SAFETY: it is aligned, not NULL and not too long, and the caller vouches for the rest.
    Ok(unsafe { slice::from_raw_parts(start, length) })
}

/// # Safety
///
/// As for [`array`], and nothing else reads the items during `'a`.
pub unsafe fn array_mut<'a, T>(name: &'static str, start: *mut T, length: usize) -> Result<&'a mut [T]> {
    if length == 0 {
        return Ok(&mut []);
    }
    check_array(name, start, length)?;
    // SAFETY: as in `array`.
    Ok(unsafe { slice::from_raw_parts_mut(start, length) })
}

/// An array that is read, and is copied if it overlaps the `size` bytes at `output`. C often encodes in place.
///
/// # Safety
///
/// As for [`array`], except for writes to the output.
pub unsafe fn array_apart<'a, T: Clone>(
    name: &'static str,
    (start, length): (*const T, usize),
    (output, size): (*const u8, usize),
) -> Result<Cow<'a, [T]>> {
    // SAFETY: the slice is kept only if no write to the output can reach it.
    let items = unsafe { array(name, start, length) }?;
    let overlaps = start.addr() < output.addr().saturating_add(size) && output.addr() < items.as_ptr_range().end.addr();
    Ok(if overlaps { Cow::Owned(items.to_vec()) } else { Cow::Borrowed(items) })
}

/// Writes item `index` of an array that the caller may leave out.
///
/// # Safety
///
/// `start` is NULL, or points to more than `index` items.
pub unsafe fn report<T>(start: *mut T, index: usize, value: T) {
    if !start.is_null() {
        // SAFETY: it is not NULL, and the caller vouches for the rest.
        unsafe { start.add(index).write_unaligned(value) };
    }
}
