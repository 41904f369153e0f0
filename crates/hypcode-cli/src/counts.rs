//! What `decode --stats` counts.

use std::fmt;

use hypcode::{Outcome, Status};

#[derive(Clone, Copy, Default)]
pub struct Counts {
    words: u64,
    decoded: u64,
    guessed: u64,
    incomplete: u64,
    /// The words that had an error corrected or an erasure filled, and those symbols.
    corrected: u64,
    errors: u64,
    erasures: u64,
}

impl Counts {
    pub fn see(&mut self, outcome: &Outcome, erasures: usize) {
        self.words += 1;
        self.decoded += u64::from(outcome.status == Status::Decoded);
        self.guessed += u64::from(outcome.status == Status::Guessed);
        self.incomplete += u64::from(outcome.status == Status::Incomplete);
        if outcome.is_codeword {
            self.corrected += u64::from(outcome.errors.len() + erasures > 0);
            self.errors += outcome.errors.len() as u64;
            self.erasures += erasures as u64;
        }
    }

    /// Input that was no word counts as one that failed.
    pub fn see_refusal(&mut self) {
        self.words += 1;
    }

    pub fn add(&mut self, other: &Self) {
        self.words += other.words;
        self.decoded += other.decoded;
        self.guessed += other.guessed;
        self.incomplete += other.incomplete;
        self.corrected += other.corrected;
        self.errors += other.errors;
        self.erasures += other.erasures;
    }

    pub fn has_words(&self) -> bool {
        self.words > 0
    }

    /// Whether each word was decoded, or at least guessed.
    pub fn are_all_restored(&self) -> bool {
        self.decoded + self.guessed == self.words
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { words, decoded, guessed, incomplete, corrected, errors, erasures } = *self;
        let failed = words - decoded - guessed - incomplete;
        let of = |count: u64, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        write!(f, "{}: {decoded} decoded, {guessed} guessed, {failed} failed", of(words, "word"))?;
        if incomplete > 0 {
            write!(f, ", {incomplete} incomplete")?;
        }
        write!(f, "; {} and {} corrected, in {}", of(errors, "error"), of(erasures, "erasure"), of(corrected, "word"))
    }
}
