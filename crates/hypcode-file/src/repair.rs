//! Restoring a file and its parity file.

use std::{
    ops::Range,
    path::{Path, PathBuf},
};

use hypcode::{Kernel, Progress};
use rayon::prelude::*;

use crate::{
    access::Likeness,
    backup::{DAMAGED, OLD, replace_keeping},
    cause::Cause,
    digest::{self, Digest},
    draft::{Draft, Warnings},
    error::{Error, Result},
    header::Header,
    layout::{SECTOR, STRIPE},
    mend::Damaged,
    parity::{self, ParityFile, parity_path},
    payload::{write_headers, write_payload},
    sector::{Sector, damaged_ranges},
    shape::bytes_on,
    source::Source,
    survey::{Survey, Verification},
};

/// How to [`repair`] a file.
#[derive(Clone, Debug)]
#[must_use]
pub struct RepairOptions {
    output: Option<PathBuf>,
    backup: bool,
    parity: Option<PathBuf>,
    kernel: Option<Kernel>,
}

impl Default for RepairOptions {
    fn default() -> Self {
        Self { output: None, backup: true, parity: None, kernel: None }
    }
}

impl RepairOptions {
    /// Writes the result to a new file, even if it is only partly restored, and changes neither the file nor its parity.
    pub fn output(self, output: impl Into<PathBuf>) -> Self {
        Self { output: Some(output.into()), ..self }
    }

    /// Where the parity file is, instead of `FILE.hyp`.
    pub fn parity(self, parity: impl Into<PathBuf>) -> Self {
        Self { parity: Some(parity.into()), ..self }
    }

    /// Whether to keep what is replaced, as `FILE.damaged`. It is kept by default, since it may be an edit.
    ///
    /// Without it, a file that has grown is refused.
    pub fn backup(self, backup: bool) -> Self {
        Self { backup, ..self }
    }

    /// The arithmetic, instead of the fastest.
    pub fn kernel(self, kernel: impl Into<Option<Kernel>>) -> Self {
        Self { kernel: kernel.into(), ..self }
    }
}

/// What [`repair`] did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The state before.
    pub before: Verification,
    /// Whether the file, or the output, now has the stored hash. If not, the file is untouched.
    pub intact: bool,
    /// The number of bytes that were corrected.
    pub corrected: u64,
    /// Past repair, the damaged ranges of the file, or of the output if there is one.
    pub damaged: Vec<Range<u64>>,
    /// Where the replaced file was kept.
    pub backup: Option<PathBuf>,
    /// Whether the parity file was written again.
    pub parity_restored: bool,
    /// What the user should be told: that an edit may have been undone, and what the system refused to do.
    pub warnings: Vec<String>,
}

/// Restores `file` and `FILE.hyp`, whichever is damaged, on all threads.
///
/// The file is replaced in one step, with its permissions, its attributes and the stored modification time, and only
/// by one that has the stored BLAKE3 hash. Whenever the work stops, each file is whole: as it was, or restored.
pub fn repair(file: impl AsRef<Path>, options: &RepairOptions, progress: &Progress) -> Result<Repair> {
    let source = Source::open(file.as_ref())?;
    let parity = parity::open(&options.parity.clone().unwrap_or_else(|| parity_path(file)))?;
    repair_from(source, parity, options, progress)
}

pub(crate) fn repair_from(
    source: Source,
    parity: Source,
    options: &RepairOptions,
    progress: &Progress,
) -> Result<Repair> {
    let field = bytes_on(options.kernel)?;
    let output = options.output.as_ref().map(|output| Draft::new(output, false)).transpose()?;
    let in_place = output.is_none();
    let Survey { parity, found, sectors, .. } = Survey::new(&source, parity, &field, progress)?;
    let path = source.path.clone();
    if in_place && !options.backup && source.length() > parity.header.length {
        return Err(Error::Grown { path, by: source.length() - parity.header.length });
    }
    let mut repair = Repair {
        intact: found.intact,
        corrected: 0,
        damaged: Vec::new(),
        backup: None,
        parity_restored: false,
        warnings: Vec::new(),
        before: found,
    };

    if !(repair.intact && in_place) {
        let draft = output.map_or_else(|| Draft::replacing(&path), Ok)?.sparse_like(&source);
        restore(&source, &parity, sectors, &draft, &mut repair, progress)?;
        if !repair.intact && !in_place {
            // What lies past the old end may be the file's own data, shifted.
            draft.copy_from(&source, parity.header.length)?;
        }
        repair.before.unreadable = source.unreadable();
        repair.before.parity_unreadable = parity.source.unreadable();
        if repair.intact || !in_place {
            let modified = parity.header.modified.system_time().filter(|_| repair.intact);
            let sealed = draft.seal(&source, Likeness::Whole, modified, &mut repair.warnings)?;
            source.check_unchanged()?;
            drop(source);
            if in_place && options.backup {
                repair.backup = Some(replace_keeping(sealed, &path, DAMAGED, &mut repair.warnings)?);
            } else {
                sealed.commit(&mut repair.warnings)?;
            }
        } else {
            (repair.corrected, repair.damaged) = (0, repair.before.damaged.clone());
        }
    }
    if repair.intact && in_place {
        if repair.before.modified {
            let kept = repair.backup.as_ref().map(|backup| format!("it is kept as {}", backup.display()));
            let kept = kept.as_deref().unwrap_or("it was not kept");
            let path = path.display();
            repair.warnings.push(format!("{path} was modified after it was protected; if that was an edit, {kept}"));
        }
        if !repair.before.intact && options.parity.is_some() {
            repair.warnings.extend(warn_of_other_parity(&path, &parity, progress));
        }
        if !repair.before.parity_intact {
            repair.parity_restored = rewrite_parity(&Source::open(&path)?, parity, &mut repair.warnings, progress)?;
        }
    }
    Ok(repair)
}

/// After a repair from elsewhere, `FILE.hyp` may vouch for what was just replaced, and a later repair would restore that.
fn warn_of_other_parity(path: &Path, used: &ParityFile, progress: &Progress) -> Option<String> {
    let usual = parity_path(path);
    let readings = ParityFile::readings(Source::open(&usual).ok()?, used.layout.code.field(), progress).ok()?;
    readings.iter().all(|other| other.header.hash != used.header.hash).then(|| {
        let (usual, used) = (usual.display(), used.source.path.display());
        format!(
            "{usual} is the parity of other contents, which a repair from it would bring back: replace it with {used}"
        )
    })
}

/// Writes the file to `draft` with every word corrected that can be, and records how that went.
fn restore(
    source: &Source,
    parity: &ParityFile,
    mut sectors: Vec<Sector>,
    draft: &Draft,
    repair: &mut Repair,
    progress: &Progress,
) -> Result<()> {
    let (header, layout) = (&parity.header, &parity.layout);
    // More is missing than there is parity. This also bounds the work by the real sizes, whatever the header claims.
    if header.length > source.length() + parity.source.length() {
        repair.damaged.clone_from(&repair.before.damaged);
        return draft.copy_from(source, 0);
    }
    // If no checksum has noticed the damage, none of them can be trusted.
    if !repair.intact && !sectors.contains(&Sector::Bad) {
        sectors.fill(Sector::Unknown);
    }
    sectors.resize(header.length.div_ceil(SECTOR as u64) as usize, Sector::Bad);

    let (k, (mut data, mut checks)) = (layout.code.dimension(), layout.group_buffers());
    let mut digests = vec![Digest::default(); layout.stripes()];
    progress.start(header.length);
    for group in &layout.groups {
        let (data, checks) =
            (&mut data[..group.words * k], &mut checks[..(group.parity.end - group.parity.start) as usize]);
        let stripes: Vec<usize> = group.stripes.clone().collect();
        data[group.length..].fill(0);
        let read = |(slot, bytes): (usize, &mut [u8])| {
            source
                .read(bytes, layout.stripe(stripes[slot]).0)
                .into_iter()
                .map(move |lost| slot * STRIPE + lost.start..slot * STRIPE + lost.end)
        };
        let lost = data[..group.length].par_chunks_mut(STRIPE).enumerate().flat_map_iter(read).collect();
        let lost = [lost, parity.read_pieces(checks, layout.parity_pieces(&group.parity))];
        let states = |stripe: usize| sectors[stripe * (STRIPE / SECTOR)..].iter().take(STRIPE / SECTOR).copied();
        let write = |data: &[u8], good: bool| {
            let chosen = data[..group.length]
                .chunks(STRIPE)
                .zip(&stripes)
                .filter(|&(_, &stripe)| states(stripe).all(|sector| sector == Sector::Good) == good);
            chosen.into_iter().try_for_each(|(bytes, &stripe)| draft.write_at(bytes, layout.stripe(stripe).0))
        };

        // Mending changes no good sector, so the disk can take those stripes meanwhile.
        write(data, true)?;
        if !repair.intact {
            let mut damaged = Damaged {
                data,
                parity: checks,
                sectors: stripes.iter().flat_map(|&stripe| states(stripe)).collect(),
                lost,
            };
            repair.corrected += draft.flush_during(|| damaged.mend(&layout.code, progress))?;
        }
        write(data, false)?;
        let found: Vec<_> = data[..group.length]
            .par_chunks(STRIPE)
            .zip(&stripes)
            .map(|(bytes, &stripe)| Digest::new(layout, stripe, bytes))
            .collect();
        stripes.iter().zip(found).for_each(|(&stripe, digest)| digests[stripe] = digest);
    }

    // Another file's parity can overwrite a file of a few bytes entirely, and that would be no repair.
    let changed = repair.corrected + source.length().abs_diff(header.length);
    let is_foreign = source.name_hash() != header.name
        && repair.before.unreadable.is_empty()
        && 2 * changed > header.length.max(source.length());
    let restored = digest::hash(&digests) == header.hash;
    repair.intact = restored && !is_foreign;
    if repair.intact {
        repair.before.cause.take_if(|cause| *cause == Cause::WrongParity);
        return Ok(());
    }
    if restored {
        repair.before.cause = Some(Cause::WrongParity);
    }
    let found = digests.iter().flat_map(|digest| &digest.checksums);
    let after: Vec<Sector> =
        found.zip(parity.checksums(sectors.len())).map(|(&found, stored)| Sector::judge(found, stored)).collect();
    repair.damaged = damaged_ranges(&after, header.length);
    Ok(())
}

/// Writes the parity file again from the intact file, byte for byte as it was, if it may be. Returns whether it did.
fn rewrite_parity(source: &Source, parity: ParityFile, warnings: &mut Warnings, progress: &Progress) -> Result<bool> {
    let path = parity.source.path.clone();
    if parity.is_embedded() {
        warnings.push(format!("{} holds more than a parity file, and is left as it is", path.display()));
        return Ok(false);
    }
    let draft = Draft::replacing(&path)?;
    let (hash, payload_hash) = write_payload(source, &parity.layout, &draft, progress)?;
    if hash != parity.header.hash {
        return Err(Error::Changed(source.path.clone()));
    }
    write_headers(Header { payload_hash, ..parity.header }, &parity.layout, &draft)?;
    let sealed = draft.seal(&parity.source, Likeness::Whole, None, warnings)?;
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
