//! Replacing a parity file, and keeping the old one as [`policy`](crate::policy) says.

use std::{
    io,
    path::{Path, PathBuf},
};

use hypcode::Progress;

use crate::{
    coding::{capacity::Capacity, layout::Layout},
    disk::{
        access::Likeness,
        backup::replace_keeping,
        draft::{Draft, Sealed, Warnings},
        names::{OLD, PREVIOUS, is_named_as_parity, numbered},
        source::Source,
    },
    error::{Error, Result},
    format::{header::Header, parity::ParityFile, writer::Writer},
    history::make_room_for_previous,
    limits::{DEFAULT_KEEP, LATEST_FORMAT},
    options::ProtectOptions,
    outcome::{Protection, Repair},
    policy::{Doubt, Keeping, Verdict, keeping},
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
    pub fn replacement<'a>(&self, subject: &'a Path, path: PathBuf, options: &'a ProtectOptions) -> Replacement<'a> {
        let is_absent = options.update && matches!(self, Self::None);
        let absence = || {
            format!(
                "there was no parity file {} to update, so {} was protected afresh, with no check for damage: \
                 if it had one, see whether its disk is mounted",
                path.display(),
                subject.display()
            )
        };
        Replacement {
            warnings: Vec::from_iter(is_absent.then(absence)),
            subject,
            path,
            options,
            is_parity: matches!(self, Self::Parity(_)),
            format: options.format.unwrap_or(LATEST_FORMAT),
            overhead: options.overhead,
            verdict: match self {
                Self::Unreadable => Verdict::Doubtful(Doubt::Unchecked),
                _ => Verdict::Preserves,
            },
        }
    }
}

/// How a new parity file is to be written.
#[derive(Clone)]
pub(crate) struct Replacement<'a> {
    subject: &'a Path,
    path: PathBuf,
    options: &'a ProtectOptions,
    is_parity: bool,
    pub format: u16,
    pub overhead: Option<f64>,
    /// The worst so far. Invariant: it allows the replacement.
    verdict: Verdict,
    pub warnings: Warnings,
}

impl Replacement<'_> {
    /// Takes over from the old parity file what an update keeps.
    pub fn succeed(&mut self, old: &ParityFile) -> Result<()> {
        if old.is_embedded() {
            return Err(Error::InTheWay(self.path.clone()));
        }
        if old.contested {
            self.verdict = Verdict::Doubtful(Doubt::Contested);
        }
        if self.options.update {
            self.format = self.options.format.unwrap_or(old.header.version());
            self.overhead = self.overhead.or(old.overhead());
        }
        Ok(())
    }

    /// Takes in one more verdict on the data, and returns whether the old parity file may still be replaced.
    #[must_use]
    pub fn allows(&mut self, verdict: Verdict) -> bool {
        let is_allowed = keeping(verdict, self.options).is_some();
        if is_allowed {
            self.verdict = self.verdict.max(verdict);
        }
        is_allowed
    }

    /// The same for a verdict that is no refusal.
    pub fn note(&mut self, verdict: Verdict) {
        assert!(self.allows(verdict), "{verdict:?} is no refusal");
    }

    /// Warns of what the disk failed to read of the old parity file.
    pub fn warn_of_failures(&mut self, old: &ParityFile) {
        self.warnings.extend(old.source().check_readable().err().map(|error| error.to_string()));
    }

    /// Whether an update may leave the old parity file as it is, if the data is unchanged.
    pub fn may_keep(&self, old: &ParityFile) -> bool {
        let is_alike = self.format == old.header.version() && self.overhead == old.overhead();
        self.options.update && !self.options.force && is_alike && old.is_intact()
    }

    /// The result of leaving it, if it protects files of these lengths.
    pub fn keep(self, old: &ParityFile, lengths: &[u64], progress: &Progress) -> Result<Protection> {
        let protection = self.result(&old.header, &old.layout, old.written_length(), lengths, progress)?;
        Ok(Protection { written: false, warnings: self.warnings, ..protection })
    }

    pub fn draft(&self) -> Result<Draft> {
        // A link is followed only to a parity file.
        if self.is_parity { Draft::replacing(&self.path) } else { Draft::new(&self.path, self.options.replaces()) }
    }

    /// Puts the new parity file, of files with these lengths, in place.
    pub fn commit(
        mut self,
        sealed: Sealed,
        writer: &Writer,
        lengths: &[u64],
        progress: &Progress,
    ) -> Result<Protection> {
        let protection = self.result(&writer.header, &writer.layout, writer.file_length(), lengths, progress)?;
        let suffix = self.prepare_keeping()?;
        let old_parity = match suffix {
            Some(suffix) => Some(replace_keeping(sealed, &self.path, suffix, &mut self.warnings)?),
            None => sealed.commit(&mut self.warnings).map(|()| None)?,
        };
        if self.verdict > Verdict::Changes || suffix == Some(OLD) {
            let fate = old_parity.as_ref().map_or("not kept".into(), |kept| format!("kept as {}", kept.display()));
            let reason = self.verdict.reason();
            self.warnings.push(format!("{} {reason}; the old parity file is {fate}", self.subject.display()));
        }
        Ok(Protection { old_parity, warnings: self.warnings, ..protection })
    }

    /// The suffix under which the old parity file is to be kept, if it is.
    fn prepare_keeping(&self) -> Result<Option<&'static str>> {
        let count = self.options.keep.unwrap_or(DEFAULT_KEEP);
        let last = numbered(&self.path, PREVIOUS, count.max(1)).symlink_metadata();
        // A shortened name might be another file's too, so nothing under one is ever deleted.
        let is_too_long = last.is_err_and(|error| error.kind() == io::ErrorKind::InvalidFilename);
        match keeping(self.verdict, self.options).expect("the verdict allows it") {
            Keeping::Nothing => Ok(None),
            Keeping::Old => Ok(Some(OLD)),
            Keeping::Previous if is_too_long => Ok((count > 0).then_some(OLD)),
            Keeping::Previous => {
                make_room_for_previous(&self.path, self.options.keep)?;
                Ok((count > 0).then_some(PREVIOUS))
            }
        }
    }

    fn result(
        &self,
        header: &Header,
        layout: &Layout,
        parity_length: u64,
        lengths: &[u64],
        progress: &Progress,
    ) -> Result<Protection> {
        Ok(Protection {
            parity: self.path.clone(),
            parity_length,
            format: header.version(),
            length: header.length,
            capacity: Capacity::new(layout, lengths, header.is_folder(), progress)?,
            written: true,
            changes: Vec::new(),
            old_parity: None,
            warnings: Vec::new(),
        })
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
        Err(error @ (Error::Io { .. } | Error::Changed(_))) if !repair.before.intact => {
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
