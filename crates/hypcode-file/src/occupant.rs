//! Replacing a parity file. It can be the only way back from decay, and new parity would vouch for that.

use std::path::{Path, PathBuf};

use crate::{
    coding::capacity::Capacity,
    disk::{
        access::Likeness,
        backup::replace_keeping,
        draft::{Draft, Sealed, Warnings},
        names::{OLD, is_named_as_parity},
        source::Source,
    },
    error::{Error, Result},
    format::{parity::ParityFile, writer::Writer},
    limits::LATEST_FORMAT,
    options::ProtectOptions,
    outcome::{Protection, Repair},
};

/// What stands in the new parity file's place.
pub(crate) enum Occupant<T> {
    /// Nothing of worth.
    None,
    /// No parity that can be read. It is kept.
    Unreadable,
    Parity(T),
}

impl<T> Occupant<T> {
    /// Opens what is at `path` with `read`, and refuses to go on if that would lose something.
    pub fn open(
        subject: &Path,
        path: &Path,
        options: &ProtectOptions,
        read: impl FnOnce(Source) -> Result<T>,
    ) -> Result<Self> {
        // An empty file of another name is a placeholder, as from mktemp.
        let is_placeholder = |metadata: std::fs::Metadata| metadata.len() == 0 && !is_named_as_parity(path);
        if !options.replaces() || path.symlink_metadata().map_or(true, is_placeholder) {
            return Ok(Self::None);
        }
        match Source::open(path).and_then(read) {
            Ok(parity) => Ok(Self::Parity(parity)),
            Err(Error::NotParity(_) | Error::Io { .. }) if !is_named_as_parity(path) => {
                Err(Error::InTheWay(path.into()))
            }
            Err(
                error @ (Error::NotParity(_)
                | Error::NewerFormat { .. }
                | Error::OtherKind { .. }
                | Error::Manifest { .. }
                | Error::Io { .. }),
            ) => match options.accept_damage {
                // A link that leads nowhere holds nothing to keep.
                true if !path.exists() => Ok(Self::None),
                true => Ok(Self::Unreadable),
                false => Err(Error::Unverified { path: subject.into(), reason: Box::new(error) }),
            },
            Err(error) => Err(error),
        }
    }

    /// The plan for replacing it, before any parity is held against the data.
    pub fn replacement(&self, path: PathBuf, options: &ProtectOptions) -> Replacement {
        Replacement {
            path,
            replaces: options.replaces(),
            is_parity: matches!(self, Self::Parity(_)),
            format: options.format.unwrap_or(LATEST_FORMAT),
            overhead: options.overhead,
            doubt: matches!(self, Self::Unreadable).then_some("was protected without a check for damage"),
            warnings: Vec::new(),
        }
    }
}

/// How a new parity file is to be written.
pub(crate) struct Replacement {
    path: PathBuf,
    replaces: bool,
    is_parity: bool,
    pub format: u16,
    pub overhead: Option<f64>,
    /// If the old one must be kept, why: a sentence about what is protected, without its subject.
    doubt: Option<&'static str>,
    pub warnings: Warnings,
}

impl Replacement {
    /// Takes in the `verdict` on the old parity file: a refusal, or the doubt, if there is any.
    pub fn weigh(
        &mut self,
        old: &ParityFile,
        verdict: Result<Option<&'static str>>,
        options: &ProtectOptions,
    ) -> Result<()> {
        if old.is_embedded() {
            return Err(Error::InTheWay(self.path.clone()));
        }
        self.warnings.extend(old.source().check_readable().err().map(|error| error.to_string()));
        self.doubt = match verdict {
            Err(_) if options.accept_damage => Some("was protected as it is, with its damage"),
            verdict => verdict?,
        };
        if options.update {
            self.format = options.format.unwrap_or(old.header.version());
            self.overhead = self.overhead.or(old.overhead());
        }
        Ok(())
    }

    /// Whether an update may leave intact parity of unchanged data as it is.
    pub fn may_keep(&self, old: &ParityFile, options: &ProtectOptions) -> bool {
        options.update && !options.force && self.format == old.header.version() && self.overhead == old.overhead()
    }

    /// The result of leaving it, if it protects so many files.
    pub fn keep(self, old: &ParityFile, files: usize) -> Protection {
        let capacity = Capacity::new(&old.layout, files);
        Protection {
            written: false,
            ..self.result(old.header.version(), old.header.length, old.written_length(), capacity)
        }
    }

    pub fn draft(&self) -> Result<Draft> {
        // A link is followed only to a parity file.
        if self.is_parity { Draft::replacing(&self.path) } else { Draft::new(&self.path, self.replaces) }
    }

    /// Puts the new parity file of so many files in place.
    pub fn commit(mut self, sealed: Sealed, subject: &Path, writer: &Writer, files: usize) -> Result<Protection> {
        let mut old_parity = None;
        if let Some(doubt) = self.doubt {
            let kept = replace_keeping(sealed, &self.path, OLD, &mut self.warnings)?;
            self.warnings.push(format!(
                "{} {doubt}; the old parity file is kept as {}",
                subject.display(),
                kept.display()
            ));
            old_parity = Some(kept);
        } else {
            sealed.commit(&mut self.warnings)?;
        }
        let capacity = Capacity::new(&writer.layout, files);
        Ok(Protection {
            old_parity,
            ..self.result(writer.version(), writer.layout.length, writer.file_length(), capacity)
        })
    }

    fn result(self, format: u16, length: u64, parity_length: u64, capacity: Capacity) -> Protection {
        let Self { path: parity, warnings, .. } = self;
        let (changes, old_parity) = (Vec::new(), None);
        Protection { parity, parity_length, format, length, capacity, written: true, changes, old_parity, warnings }
    }
}

/// Ends a repair by writing its damaged parity file again, byte for byte as it was, if that may be.
///
/// `write` fills the draft from the intact data. Once data was restored, a refusal is only a warning, so that the rest is told.
pub(crate) fn rewrite(
    parity: ParityFile,
    repair: &mut Repair,
    write: impl FnOnce(&mut Writer, &Draft) -> Result<()>,
) -> Result<()> {
    let path = parity.source().path.clone();
    match write_again(parity, &mut repair.warnings, write) {
        Err(error @ Error::Io { .. }) if !repair.before.intact => {
            repair
                .warnings
                .push(format!("{} is still damaged, since it could not be written: {error}", path.display()));
        }
        is_restored => repair.parity_restored = is_restored?,
    }
    Ok(())
}

fn write_again(
    parity: ParityFile,
    warnings: &mut Warnings,
    write: impl FnOnce(&mut Writer, &Draft) -> Result<()>,
) -> Result<bool> {
    let path = parity.source().path.clone();
    if parity.is_embedded() {
        warnings.push(format!("{} holds more than a parity file, and is left as it is", path.display()));
        return Ok(false);
    }
    let mut writer = Writer::new(parity.header, parity.layout.words.code.field());
    let draft = Draft::replacing(&path)?;
    write(&mut writer, &draft)?;
    let sealed = draft.seal(parity.source(), Likeness::Whole, None, warnings)?;
    let contested = parity.contested;
    drop(parity);
    if contested {
        let kept = replace_keeping(sealed, &path, OLD, warnings)?;
        warnings.push(format!("{} held parts of two versions, and is kept as {}", path.display(), kept.display()));
    } else {
        sealed.commit(warnings)?;
    }
    Ok(true)
}
