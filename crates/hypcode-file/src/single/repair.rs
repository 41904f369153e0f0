//! Restoring a file and its parity file.

use std::path::Path;

use hypcode::{Field, Progress};

use super::{protect::write_parity_file, recovery::recover, survey::Survey};
use crate::{
    disk::{
        access::Likeness,
        backup::replace_keeping,
        draft::Draft,
        names::{DAMAGED, parity_path},
        source::Source,
    },
    error::{Error, Result},
    format::parity::ParityFile,
    occupant::rewrite,
    options::RepairOptions,
    outcome::Repair,
};

pub(crate) fn repair(
    source: Source,
    parity: Source,
    options: &RepairOptions,
    field: &Field,
    progress: &Progress,
) -> Result<Repair> {
    let output = options.output.as_ref().map(|output| Draft::new(output, false)).transpose()?;
    let (path, in_place) = (source.path.clone(), output.is_none());
    let mut survey = Survey::new(&source, ParityFile::readings_for(false, parity, field, progress)?, progress)?;
    let header = survey.parity.header;
    if in_place && !options.backup && source.length() > header.length {
        return Err(Error::Grown { path, by: source.length() - header.length });
    }

    let mut repair = Repair::new(survey.found.clone());
    if !(repair.intact && in_place) {
        let draft = output.map_or_else(|| Draft::replacing(&path), Ok)?.sparse_like(&source);
        let recovery = recover(&source, &mut survey, Some(&draft), progress)?;
        repair = Repair { intact: survey.found.repairable, ..Repair::new(survey.found) };
        if !repair.intact && in_place {
            return Ok(Repair { damaged: repair.before.damaged.clone(), ..repair });
        }
        repair.corrected = recovery.corrected;
        if !repair.intact {
            repair.damaged = recovery.damaged;
            recovery.unused.map_or(Ok(()), |start| draft.copy_from(&source, start))?;
        }
        let modified = header.modified.system_time().filter(|_| repair.intact);
        let sealed = draft.seal(&source, Likeness::Whole, modified, &mut repair.warnings)?;
        source.check_unchanged()?;
        drop(source);
        if in_place && options.backup {
            repair.backup = Some(replace_keeping(sealed, &path, DAMAGED, &mut repair.warnings)?);
        } else {
            sealed.commit(&mut repair.warnings)?;
        }
    }
    if !in_place {
        return Ok(repair);
    }

    if repair.before.modified {
        let kept = repair.backup.as_ref().map(|backup| format!("it is kept as {}", backup.display()));
        let kept = kept.as_deref().unwrap_or("it was not kept");
        let path = path.display();
        repair.warnings.push(format!("{path} was modified after it was protected; if that was an edit, {kept}"));
    }
    if !repair.before.intact && options.parity.is_some() {
        repair.warnings.extend(warn_of_other_parity(&path, &survey.parity, field, progress));
    }
    if !repair.before.parity_intact {
        rewrite(survey.parity, &mut repair, |writer, draft| {
            let hash = write_parity_file(&Source::open(&path)?, writer, draft, progress)?;
            if hash == header.hash { Ok(()) } else { Err(Error::Changed(path.clone())) }
        })?;
    }
    Ok(repair)
}

/// After a repair from elsewhere, `FILE.hyp` may vouch for what was just replaced, and a later repair would restore that.
fn warn_of_other_parity(path: &Path, used: &ParityFile, field: &Field, progress: &Progress) -> Option<String> {
    let usual = parity_path(path);
    let readings = ParityFile::readings(Source::open(&usual).ok()?, field, progress).ok()?;
    readings.iter().all(|other| other.header.hash != used.header.hash).then(|| {
        let (usual, used) = (usual.display(), used.source().path.display());
        format!(
            "{usual} is the parity of other contents, which a repair from it would bring back: replace it with {used}"
        )
    })
}
