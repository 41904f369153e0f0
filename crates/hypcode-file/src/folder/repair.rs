//! Repairing a folder, and then its parity file, which can be computed again only from a folder that is whole.

use std::path::Path;

use hypcode::{Field, Progress};

use super::{
    paths::under,
    protect::write_manifest,
    restoration::Restoration,
    stored::StoredFolder,
    summary::summarize,
    tree::Tree,
    verify::{open, survey},
};
use crate::{
    coding::layout::Stripe,
    digest,
    disk::{names::named, source::Source},
    error::{Error, Result},
    history::warn_of_current_parity,
    occupant::rewrite,
    options::RepairOptions,
    outcome::Repair,
};

pub(crate) fn repair(
    root: &Path,
    part: &Path,
    parity: Source,
    options: &RepairOptions,
    field: &Field,
    progress: &Progress,
) -> Result<Repair> {
    if let Some(output) = &options.output
        && output.symlink_metadata().is_ok()
    {
        return Err(Error::Exists(output.clone()));
    }
    let (stored, tree) = open(root, parity, field, progress)?;
    let mut repair = restore_folder(&stored, &tree, part, options, progress)?;
    if options.output.is_some() {
        return Ok(repair);
    }
    if !repair.restored.is_empty() && options.parity.is_some() {
        repair.warnings.extend(warn_of_current_parity(root, &stored.parity));
    }
    if repair.before.parity_intact {
        return Ok(repair);
    }
    if is_whole_again(&repair, part) {
        restore_parity(root, stored, &mut repair, progress)?;
    } else {
        let path = stored.parity.source().path.display();
        repair.warnings.push(format!("{path} is damaged, and is restored only with the whole folder, or by an update"));
    }
    Ok(repair)
}

fn restore_folder(
    stored: &StoredFolder,
    tree: &Tree,
    part: &Path,
    options: &RepairOptions,
    progress: &Progress,
) -> Result<Repair> {
    let target = options.output.as_deref().map_or_else(|| tree.root.clone(), named);
    let survey = survey(stored, tree, part, progress)?;
    let mut restoration = Restoration::new(&survey, &target, options, progress)?;
    let recovery = restoration.run()?;
    Ok(summarize(&restoration, &recovery))
}

/// Whether every file of the folder is known to be intact, and under its protected name.
fn is_whole_again(repair: &Repair, part: &Path) -> bool {
    let were_elsewhere = repair.before.changes.iter().filter(|change| change.moved_to.is_some()).count();
    repair.intact && part.as_os_str().is_empty() && were_elsewhere <= repair.moved.len()
}

fn restore_parity(root: &Path, stored: StoredFolder, repair: &mut Repair, progress: &Progress) -> Result<()> {
    let StoredFolder { parity, manifest } = stored;
    let path = |file: usize| under(root, &manifest, manifest.files[file].entry);
    let read =
        |stripe: Stripe, bytes: &mut [u8]| Source::open(&path(stripe.file))?.read_exactly(bytes, stripe.offset());
    rewrite(parity, repair, |writer, draft| {
        let digests = writer.write_parity(draft, &manifest.lengths(), read, progress)?;
        match (0..digests.len()).find(|&file| digest::hash(&digests[file]) != manifest.files[file].hash) {
            Some(file) => Err(Error::Changed(path(file))),
            None => write_manifest(writer, draft, &manifest, progress),
        }
    })
}
