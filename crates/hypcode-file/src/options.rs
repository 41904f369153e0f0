//! How to protect, verify and repair.

use std::path::PathBuf;

use hypcode::Kernel;

use crate::outcome::State;

/// How to [`protect`](crate::protect) a file or a folder.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ProtectOptions {
    pub(crate) overhead: Option<f64>,
    pub(crate) format: Option<u16>,
    pub(crate) force: bool,
    pub(crate) update: bool,
    pub(crate) accept_damage: bool,
    pub(crate) keep: Option<usize>,
    pub(crate) parity: Option<PathBuf>,
    pub(crate) kernel: Option<Kernel>,
}

impl ProtectOptions {
    /// The size of the parity, in percent of the data's.
    ///
    /// Without it, that is [`DEFAULT_OVERHEAD`](crate::limits::DEFAULT_OVERHEAD), or more where a lost sector takes more.
    pub fn overhead(self, overhead: f64) -> Self {
        Self { overhead: Some(overhead), ..self }
    }

    /// The format to write, instead of the latest. Format 1 takes no folder.
    pub fn format(self, format: u16) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Where to write the parity file, instead of `FILE.hyp`.
    pub fn parity(self, parity: impl Into<PathBuf>) -> Self {
        Self { parity: Some(parity.into()), ..self }
    }

    /// Whether to replace a parity file that is there already.
    ///
    /// Even so, a file that has decayed or been cut short is refused, and so is one whose parity file cannot be read.
    /// After any edit but appending, the [old parity file](crate::Protection::old_parity) is kept, in case of decay.
    pub fn force(self, force: bool) -> Self {
        Self { force, ..self }
    }

    /// Whether to take in what was added, edited or deleted on purpose. Decay is refused.
    ///
    /// Unlike [`force`](Self::force), it keeps the format and the overhead, and writes nothing if nothing has changed.
    /// If it drops or changes protected contents, it keeps the parity file that it replaces as `FILE.hyp.prev`.
    pub fn update(self, update: bool) -> Self {
        Self { update, ..self }
    }

    /// How many such parity files an [`update`](Self::update) keeps, instead of [`DEFAULT_KEEP`](crate::limits::DEFAULT_KEEP).
    pub fn keep(self, count: usize) -> Self {
        Self { keep: Some(count), ..self }
    }

    /// Whether to replace a parity file even where [`force`](Self::force) or [`update`](Self::update) refuses. The old
    /// one is then kept.
    pub fn accept_damage(self, accept_damage: bool) -> Self {
        Self { accept_damage, ..self }
    }

    /// The arithmetic, instead of the fastest.
    pub fn kernel(self, kernel: impl Into<Option<Kernel>>) -> Self {
        Self { kernel: kernel.into(), ..self }
    }

    pub(crate) fn replaces(&self) -> bool {
        self.force || self.update || self.accept_damage
    }
}

/// How to [`verify`](crate::verify) a file or a folder.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct VerifyOptions {
    pub(crate) parity: Option<PathBuf>,
    pub(crate) kernel: Option<Kernel>,
}

impl VerifyOptions {
    /// Where the parity file is, instead of `FILE.hyp`.
    pub fn parity(self, parity: impl Into<PathBuf>) -> Self {
        Self { parity: Some(parity.into()), ..self }
    }

    /// The arithmetic, instead of the fastest.
    pub fn kernel(self, kernel: impl Into<Option<Kernel>>) -> Self {
        Self { kernel: kernel.into(), ..self }
    }
}

/// How to [`repair`](crate::repair) a file or a folder.
#[derive(Clone, Debug)]
#[must_use]
pub struct RepairOptions {
    pub(crate) output: Option<PathBuf>,
    pub(crate) backup: bool,
    pub(crate) revert: bool,
    pub(crate) only: Option<Vec<State>>,
    pub(crate) parity: Option<PathBuf>,
    pub(crate) kernel: Option<Kernel>,
}

impl Default for RepairOptions {
    fn default() -> Self {
        Self { output: None, backup: true, revert: false, only: None, parity: None, kernel: None }
    }
}

impl RepairOptions {
    /// Writes what was protected to a new file or folder, even if it is only partly restored, and changes nothing else.
    pub fn output(self, output: impl Into<PathBuf>) -> Self {
        Self { output: Some(output.into()), ..self }
    }

    /// Where the parity file is, instead of `FILE.hyp`.
    pub fn parity(self, parity: impl Into<PathBuf>) -> Self {
        Self { parity: Some(parity.into()), ..self }
    }

    /// Whether to keep what is replaced, as `FILE.damaged`. It is kept by default, since it may be an edit.
    ///
    /// Without it, a single file that has grown is refused. In a folder, what has grown or is reverted is kept anyway.
    pub fn backup(self, backup: bool) -> Self {
        Self { backup, ..self }
    }

    /// Whether to restore a folder's [edited](crate::State::Edited) files too, and to take back names that other files have now.
    ///
    /// A single file is restored in any case, unless it is exactly what a kept parity file protects.
    pub fn revert(self, revert: bool) -> Self {
        Self { revert, ..self }
    }

    /// Restores only what is in these states: damaged, missing, moved or edited.
    ///
    /// Without [`State::Moved`] among them, a damaged file is mended where it now lies, under its present name.
    pub fn only(self, states: impl IntoIterator<Item = State>) -> Self {
        Self { only: Some(states.into_iter().collect()), ..self }
    }

    /// The arithmetic, instead of the fastest.
    pub fn kernel(self, kernel: impl Into<Option<Kernel>>) -> Self {
        Self { kernel: kernel.into(), ..self }
    }

    /// Whether what is in this state in a folder is to be restored.
    pub(crate) fn restores(&self, state: State) -> bool {
        match &self.only {
            Some(states) => states.contains(&state),
            None => state != State::Busy && (state != State::Edited || self.revert),
        }
    }
}
