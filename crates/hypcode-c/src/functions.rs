//! What C calls. Their doc comments are the header's.
//!
//! Each has one contract, on which its `unsafe` blocks rest: a pointer is NULL, or leads to as much memory as its size
//! says, which no other thread changes during the call. A code came from `hypcode_new`, and has not been freed.

use std::{
    ffi::{CStr, c_char, c_int, c_uint, c_void},
    ptr,
};

use hypcode::{Outcome, Result, SoftWord, Status};

use crate::{
    border::{Refusal, array, array_apart, array_mut, guard, invalid, last_error, note_failure, object, report},
    codec::{Codec, Parameters, SoftForm},
};

/// It worked. A word is decoded: it is the one codeword within the radius, or for soft input, is proved the likeliest.
pub const HYPCODE_OK: c_int = 0;
/// The word is now a codeword, but none that the decoder guarantees.
pub const HYPCODE_GUESSED: c_int = 1;
/// No codeword was found.
pub const HYPCODE_FAILED: c_int = -1;
/// An argument is wrong, and nothing was written.
pub const HYPCODE_INVALID: c_int = -2;
/// A fault in hypcode itself. What was to be written is undefined, and the code may be used again.
pub const HYPCODE_INTERNAL: c_int = -3;

fn status_of(outcome: &Outcome) -> c_int {
    match outcome.status {
        Status::Decoded => HYPCODE_OK,
        _ if outcome.is_codeword => HYPCODE_GUESSED,
        _ => HYPCODE_FAILED,
    }
}

/// Runs the body of a function that returns a status. Each negative one leaves a message.
fn with_status(body: impl FnOnce() -> Result<c_int>) -> c_int {
    match guard(body) {
        Ok(HYPCODE_FAILED) => {
            note_failure();
            HYPCODE_FAILED
        }
        Ok(status) => status,
        Err(Refusal::Invalid) => HYPCODE_INVALID,
        Err(Refusal::Panicked) => HYPCODE_INTERNAL,
    }
}

/// The code with this name, such as "ccsds" or "hyp:q=32,d=257", or with this text as its code file; or else NULL.
///
/// `flags` is 0, or some of the flags above joined by `|`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hypcode_new(name: *const c_char, flags: c_uint) -> *mut Codec {
    let build = || {
        if name.is_null() {
            return Err(invalid("name", "the pointer is NULL"));
        }
        // SAFETY: by the contract, it is a string.
        let text = unsafe { CStr::from_ptr(name) }.to_string_lossy();
        Ok(Box::into_raw(Box::new(Codec::new(&text, flags)?)))
    };
    guard(build).unwrap_or(ptr::null_mut())
}

/// Frees a code, which no thread may be using. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hypcode_free(code: *mut Codec) {
    if !code.is_null() {
        // SAFETY: by the contract, it is the box of `hypcode_new`.
        drop(unsafe { Box::from_raw(code) });
    }
}

/// The parameters of a code, which live as long as it does. For NULL it returns NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hypcode_info(code: *const Codec) -> *const Parameters {
    // SAFETY: the contract.
    guard(|| unsafe { object("code", code) }).map_or(ptr::null(), |code| &code.parameters)
}

/// Writes the codeword of one message, or those of many that lie back to back. The two arrays may overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hypcode_encode(
    code: *const Codec,
    messages: *const c_void,
    messages_size: usize,
    codewords: *mut c_void,
    codewords_size: usize,
) -> c_int {
    // SAFETY: the contract; and what is read lies apart from what is written.
    with_status(|| unsafe {
        let messages = array_apart("messages", (messages.cast(), messages_size), (codewords.cast(), codewords_size))?;
        object("code", code)?.encode(&messages, array_mut("codewords", codewords.cast(), codewords_size)?)?;
        Ok(HYPCODE_OK)
    })
}

/// The inverse of `hypcode_encode`. It takes on trust that the words are codewords, as a decoder's are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hypcode_message(
    code: *const Codec,
    codewords: *const c_void,
    codewords_size: usize,
    messages: *mut c_void,
    messages_size: usize,
) -> c_int {
    // SAFETY: the contract; and what is read lies apart from what is written.
    with_status(|| unsafe {
        let codewords = array_apart("codewords", (codewords.cast(), codewords_size), (messages.cast(), messages_size))?;
        object("code", code)?.message(&codewords, array_mut("messages", messages.cast(), messages_size)?)?;
        Ok(HYPCODE_OK)
    })
}

/// Corrects one word in place. A word that fails stays as it was.
///
/// `erasures` are positions from 0 to n - 1, in any order. Unless it is NULL, `errors` gets the number of other symbols
/// that were changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hypcode_decode(
    code: *const Codec,
    word: *mut c_void,
    word_size: usize,
    erasures: *const usize,
    erasure_count: usize,
    errors: *mut usize,
) -> c_int {
    // SAFETY: the contract; and `errors` is written when the slices are gone.
    with_status(|| unsafe {
        let erasures = array_apart("erasures", (erasures, erasure_count), (word.cast(), word_size))?;
        let mut ending = (HYPCODE_FAILED, 0);
        let see = |outcome: &Outcome| ending = (status_of(outcome), outcome.errors.len());
        object("code", code)?.decode(array_mut("word", word.cast(), word_size)?, &erasures, see)?;
        report(errors, 0, ending.1);
        Ok(ending.0)
    })
}

/// `hypcode_decode` for words that lie back to back, which is faster. It returns the worst status of any.
///
/// `erasure_mask` has a byte for each of their symbols, which is not 0 at an erasure. `statuses` and `errors` get an entry for
/// each word. Any of those three may be NULL, and none may overlap the words.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hypcode_decode_batch(
    code: *const Codec,
    words: *mut c_void,
    words_size: usize,
    erasure_mask: *const u8,
    statuses: *mut c_int,
    errors: *mut usize,
) -> c_int {
    // SAFETY: the contract, and the sizes that the comment above gives.
    with_status(|| unsafe {
        let code = object("code", code)?;
        let words = array_mut("words", words.cast(), words_size)?;
        let symbols = code.count_words(words_size)?.saturating_mul(code.parameters.length);
        let erased = (!erasure_mask.is_null()).then(|| array("erasure_mask", erasure_mask, symbols)).transpose()?;
        let mut worst = HYPCODE_OK;
        let mut index = 0;
        code.decode_batch(words, erased, |outcome| {
            let status = status_of(outcome);
            report(statuses, index, status);
            report(errors, index, outcome.errors.len());
            index += 1;
            if status != HYPCODE_OK && worst != HYPCODE_FAILED {
                worst = status;
            }
        })?;
        Ok(worst)
    })
}

/// Writes the likeliest codeword found for soft input, or if it fails, the hard decisions.
///
/// For q = 2^e there are e numbers for each symbol: ln(P(0)/P(1)) for each of its bits, the lowest first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hypcode_decode_llrs(
    code: *const Codec,
    llrs: *const f32,
    count: usize,
    word: *mut c_void,
    word_size: usize,
) -> c_int {
    // SAFETY: the contract.
    unsafe { decode_soft(code, |numbers| SoftWord::Llrs(numbers), (llrs, count), (word, word_size)) }
}

/// The same for any q, with q numbers for each symbol: the logarithm of the likelihood of each value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hypcode_decode_log_likelihoods(
    code: *const Codec,
    log_likelihoods: *const f32,
    count: usize,
    word: *mut c_void,
    word_size: usize,
) -> c_int {
    // SAFETY: the contract.
    unsafe {
        decode_soft(code, |numbers| SoftWord::LogLikelihoods(numbers), (log_likelihoods, count), (word, word_size))
    }
}

unsafe fn decode_soft(
    code: *const Codec,
    form: SoftForm,
    (numbers, count): (*const f32, usize),
    (word, word_size): (*mut c_void, usize),
) -> c_int {
    // SAFETY: the contract; and the numbers are copied before the word is borrowed.
    with_status(|| unsafe {
        let code = object("code", code)?;
        code.check_soft_count(form, count)?;
        let numbers = Vec::from_iter(array("soft word", numbers, count)?.iter().map(|&number| f64::from(number)));
        let mut status = HYPCODE_FAILED;
        let see = |outcome: &Outcome| status = status_of(outcome);
        code.decode_soft(form, &numbers, array_mut("word", word.cast(), word_size)?, see)?;
        Ok(status)
    })
}

/// Why this thread's last call that returned NULL or a negative status did so. The text lasts until its next such call.
#[unsafe(no_mangle)]
pub extern "C" fn hypcode_last_error() -> *const c_char {
    last_error()
}
