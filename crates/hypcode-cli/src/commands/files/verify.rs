//! `hypcode verify`.

use anyhow::Result;
use hypcode_file::{State, Verification, VerifyOptions};

use super::{
    list::Files,
    report::{Report, changes, notes, ranges, verification_json},
};
use crate::{
    options::Machine,
    terminal::{NOT_RESTORED, watch},
};

/// Say whether each file or folder, and its parity file, is intact, and if not, whether it can be repaired
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hypcode verify photos\n  hypcode verify photos/2019\n\nThe exit status is 1 if anything that was protected differs or the parity file is damaged,\nand 2 if a single file is missing, or there is no parity file that can be read."
)]
pub struct VerifyArgs {
    #[command(flatten)]
    files: Files,
}

impl VerifyArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let options =
            self.files.parity.iter().fold(VerifyOptions::default().kernel(machine.kernel()?), VerifyOptions::parity);
        self.files.each(|file| {
            let found = watch(file.display(), |progress| hypcode_file::verify(file, &options, progress))?;
            let mut lines = vec![found.to_string()];
            lines.extend(verdict(&found));
            lines.extend(notes(&found, true));
            lines.extend(ranges(&found.damaged));
            lines.extend(changes(&found.changes, true));
            Ok(Report {
                status: if found.intact && found.parity_intact { 0 } else { NOT_RESTORED },
                lines,
                json: verification_json(&found),
                warnings: found.warnings,
            })
        })
    }
}

/// Whether a repair will work. A folder whose files were only edited needs none.
fn verdict(found: &Verification) -> Option<String> {
    let broken = Vec::from_iter(
        found.changes.iter().filter(|change| !matches!(change.state, State::Edited | State::Busy | State::New)),
    );
    let lost = broken.iter().filter(|change| !change.repairable).count();
    match (found.changes.is_empty(), broken.len()) {
        _ if found.intact => None,
        (true, _) => Some(if found.repairable { "it is repairable" } else { "it is past repair" }.into()),
        (false, 0) => None,
        _ if lost == 0 => Some("it is repairable".into()),
        (_, all) if all == lost => Some("it is past repair".into()),
        (_, all) => Some(format!("{lost} of {all} are past repair, and repair restores the others")),
    }
}
