//! Restoring a file and its parity file.

use hypcode::{Field, Progress};

use super::{protect::write_parity_file, recovery::recover, survey::FileSurvey};
use crate::{
    digest,
    disk::{access::Likeness, backup::replace_keeping, draft::Draft, names::DAMAGED, source::Source},
    error::{Error, Result},
    format::parity::ParityFile,
    history::warn_of_current_parity,
    occupant::rewrite,
    options::RepairOptions,
    outcome::{Repair, State},
    policy::{Time, is_suspect},
};

pub(crate) fn repair(
    source: Source,
    parity: Source,
    options: &RepairOptions,
    field: &Field,
    progress: &Progress,
) -> Result<Repair> {
    let output = options.output.as_ref().map(|output| Draft::new(output, false)).transpose()?;
    let path = source.path.clone();
    let in_place = output.is_none();
    let mut survey =
        FileSurvey::new(&source, ParityFile::readings_for(false, parity, field, progress)?, &[], progress)?;
    let header = survey.parity.header;
    if in_place && !survey.found.intact && !is_wanted(&source, &survey, options) {
        return leave(&source, survey, options, progress);
    }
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

    if let Some(kept) = &survey.earlier {
        repair.warnings.push(format!("{} was as the earlier {} protects it", path.display(), kept.display()));
    }
    if repair.before.modified {
        let kept = repair.backup.as_ref().map(|backup| format!("it is kept as {}", backup.display()));
        let kept = kept.as_deref().unwrap_or("it was not kept");
        let path = path.display();
        repair.warnings.push(format!("{path} was modified after it was protected; if that was an edit, {kept}"));
    }
    if !repair.before.intact && options.parity.is_some() {
        repair.warnings.extend(warn_of_current_parity(&path, &survey.parity));
    }
    if !repair.before.parity_intact {
        rewrite(survey.parity, &mut repair, |writer, draft| {
            let hash = digest::hash(&write_parity_file(&Source::open(&path)?, writer, draft, progress)?);
            if hash == header.hash { Ok(()) } else { Err(Error::Changed(path.clone())) }
        })?;
    }
    Ok(repair)
}

/// Whether a file that is not intact is to be restored.
fn is_wanted(source: &Source, survey: &FileSurvey, options: &RepairOptions) -> bool {
    let facts = survey.facts(source);
    let state = if facts.time == Time::Old && !facts.is_earlier_version { State::Damaged } else { State::Edited };
    // Unlike a folder's, it is restored after an edit too. But an earlier version was likely put there to undo damage.
    options.restores(state) || (options.only.is_none() && !facts.is_earlier_version)
}

fn leave(source: &Source, mut survey: FileSurvey, options: &RepairOptions, progress: &Progress) -> Result<Repair> {
    recover(source, &mut survey, None, progress)?;
    let is_suspect = options.restores(State::Damaged) && is_suspect(survey.facts(source));
    Ok(Repair {
        left: vec![source.path.clone()],
        suspect: Vec::from_iter(is_suspect.then(|| source.path.clone())),
        warnings: survey.found.warnings.clone(),
        ..Repair::new(survey.found)
    })
}
