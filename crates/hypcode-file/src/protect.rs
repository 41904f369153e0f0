//! Protecting a file.

use std::path::{Path, PathBuf};

use hypcode::{Kernel, Progress};

use crate::{
    access::Likeness,
    backup::{OLD, replace_keeping},
    draft::Draft,
    error::{At, Error, Result},
    guard::{self, Occupant},
    header::Header,
    layout::Layout,
    limits::{DEFAULT_OVERHEAD, MAX_OVERHEAD, MIN_OVERHEAD},
    parity::parity_path,
    payload::{write_headers, write_payload},
    shape::{Shape, bytes_on},
    source::Source,
};

/// How to [`protect`] a file.
#[derive(Clone, Debug)]
#[must_use]
pub struct ProtectOptions {
    overhead: f64,
    force: bool,
    accept_damage: bool,
    parity: Option<PathBuf>,
    kernel: Option<Kernel>,
}

impl Default for ProtectOptions {
    fn default() -> Self {
        Self { overhead: DEFAULT_OVERHEAD, force: false, accept_damage: false, parity: None, kernel: None }
    }
}

impl ProtectOptions {
    /// The size of the parity, in percent of the file's.
    pub fn overhead(self, overhead: f64) -> Self {
        Self { overhead, ..self }
    }

    /// Where to write the parity file, instead of `FILE.hyp`.
    pub fn parity(self, parity: impl Into<PathBuf>) -> Self {
        Self { parity: Some(parity.into()), ..self }
    }

    /// Whether to replace a parity file that is there already.
    ///
    /// Even so, a file that has decayed or been cut short is refused, and so is one whose parity file cannot be read.
    /// After any edit but appending, the [old parity file](Protection::old_parity) is kept, in case of decay.
    pub fn force(self, force: bool) -> Self {
        Self { force, ..self }
    }

    /// Whether to replace a parity file even where [`force`](Self::force) refuses. The old one is then kept.
    pub fn accept_damage(self, accept_damage: bool) -> Self {
        Self { accept_damage, ..self }
    }

    /// The arithmetic, instead of the fastest.
    pub fn kernel(self, kernel: impl Into<Option<Kernel>>) -> Self {
        Self { kernel: kernel.into(), ..self }
    }
}

/// What [`protect`] wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Protection {
    /// The parity file.
    pub parity: PathBuf,
    /// Its length in bytes.
    pub parity_length: u64,
    /// The length of the file protected.
    pub length: u64,
    /// Where the parity file that it replaced was kept, as `FILE.hyp.old`, because the file may have decayed.
    pub old_parity: Option<PathBuf>,
    /// What the user should be told: why the old parity file was kept, and what the system refused to do.
    pub warnings: Vec<String>,
}

/// Writes the parity file `FILE.hyp`, on all threads, and leaves `file` alone.
pub fn protect(file: impl AsRef<Path>, options: &ProtectOptions, progress: &Progress) -> Result<Protection> {
    if !(MIN_OVERHEAD..=MAX_OVERHEAD).contains(&options.overhead) {
        return Err(Error::Overhead(options.overhead));
    }
    let field = bytes_on(options.kernel)?;
    let source = Source::open(file.as_ref())?;
    let parity = options.parity.clone().unwrap_or_else(|| parity_path(&file));
    if parity.canonicalize().ok() == Some(source.path.canonicalize().at(&source.path)?) {
        return Err(Error::OwnParity(source.path));
    }
    let length = source.length();
    let shape = Shape::choose(length, options.overhead / 100.0);
    let layout = Layout::new(shape, length, &field).ok_or_else(|| Error::TooLong(source.path.clone()))?;

    let mut warnings = Vec::new();
    let replace = options.force || options.accept_damage;
    let occupant = match replace {
        true => guard::inspect(&source, &parity, options.accept_damage, &field, &mut warnings, progress)?,
        false => Occupant::None,
    };
    let draft = match occupant {
        // A link is followed only to a parity file.
        Occupant::None | Occupant::Unreadable => Draft::new(&parity, replace)?,
        _ => Draft::replacing(&parity)?,
    };
    let (hash, payload_hash) = write_payload(&source, &layout, &draft, progress)?;
    source.check_unchanged()?;
    if matches!(occupant, Occupant::Current(checked) if checked != hash) {
        return Err(Error::Changed(source.path));
    }
    let header = Header { shape, length, modified: source.modified(), name: source.name_hash(), hash, payload_hash };
    write_headers(header, &layout, &draft)?;

    let sealed = draft.seal(&source, Likeness::Parity, None, &mut warnings)?;
    let mut old_parity = None;
    if let Some(doubt) = occupant.doubt() {
        let kept = replace_keeping(sealed, &parity, OLD, &mut warnings)?;
        warnings.push(format!("{} {doubt}; the old parity file is kept as {}", source.path.display(), kept.display()));
        old_parity = Some(kept);
    } else {
        sealed.commit(&mut warnings)?;
    }
    Ok(Protection { parity, parity_length: layout.parity_file_length(), length, old_parity, warnings })
}
