//! What counts as decay, and when parity may be replaced: for files and folders alike, from what was found alone.
//!
//! A parity file can be the only way back from decay, and new parity would vouch for the damage. So decay is refused,
//! and whatever else drops or changes protected contents keeps the parity that it replaces.

use crate::{content::sector::Differs, options::ProtectOptions};

/// What was found of a protected file that is nowhere intact.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facts {
    /// None, if it is gone.
    pub differs: Option<Differs>,
    pub time: Time,
    /// Whether it is exactly what a kept parity file protects, as after going back to that.
    pub is_earlier_version: bool,
    /// Whether it is all that the parity file protects.
    pub is_single: bool,
}

/// What its modification time shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Time {
    Old,
    /// It is new, and the intact files around it have their old ones.
    Edited,
    /// It is new, and so are those of most intact files in the whole folder.
    Copied,
    /// It is new, and there is too little to compare it with.
    Unsure,
}

/// What new parity would do to the protected contents, from the least to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Preserves,
    /// It drops or changes some, as the user seems to want.
    Changes,
    /// It does, and the user should look.
    Doubtful(Doubt),
    Refused(Refusal),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Doubt {
    MayBeDecay,
    LooksLost,
    MostIsGone,
    /// The parity file holds parts of two versions.
    Contested,
    /// The parity file cannot be read.
    Unchecked,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Refusal {
    Decay,
    CutShort,
    Copied,
    /// The folder is empty, or another one.
    NothingLeft,
}

/// What becomes of the parity file that is replaced.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Keeping {
    Nothing,
    /// As `.prev`, until later updates push it out.
    Previous,
    /// As `.old`, for good.
    Old,
}

pub(crate) fn judge(facts: Facts) -> Verdict {
    let Some(differs) = facts.differs else { return Verdict::Changes };
    match (differs, facts.time) {
        // Only when all the old bytes are still there is it sure that none has decayed.
        (Differs::Appended, _) => Verdict::Preserves,
        _ if facts.is_earlier_version => Verdict::Changes,
        (_, Time::Old) => Verdict::Refused(Refusal::Decay),
        (Differs::CutShort, _) if facts.is_single => Verdict::Refused(Refusal::CutShort),
        (Differs::InPlace | Differs::Zeroed | Differs::CutShort, Time::Copied) => Verdict::Refused(Refusal::Copied),
        (Differs::Zeroed | Differs::CutShort, _) => Verdict::Doubtful(Doubt::LooksLost),
        (_, Time::Copied | Time::Unsure) => Verdict::Doubtful(Doubt::MayBeDecay),
        (_, Time::Edited) => Verdict::Changes,
    }
}

/// Whether a file with a new time may well be damaged, so that a repair which leaves it has not succeeded.
pub(crate) fn is_suspect(facts: Facts) -> bool {
    let looks_lost = matches!(facts.differs, Some(Differs::Zeroed | Differs::CutShort));
    !facts.is_earlier_version && (looks_lost || facts.time == Time::Copied)
}

/// None, if the parity file must not be replaced.
pub(crate) fn keeping(verdict: Verdict, options: &ProtectOptions) -> Option<Keeping> {
    match verdict {
        Verdict::Preserves => Some(Keeping::Nothing),
        Verdict::Refused(_) => options.accept_damage.then_some(Keeping::Old),
        Verdict::Doubtful(Doubt::Contested | Doubt::Unchecked) => Some(Keeping::Old),
        Verdict::Changes | Verdict::Doubtful(_) if options.update => Some(Keeping::Previous),
        Verdict::Changes | Verdict::Doubtful(_) => Some(Keeping::Old),
    }
}

impl Verdict {
    /// A sentence about what is protected, without its subject.
    pub fn reason(self) -> &'static str {
        match self {
            Self::Preserves => "still has all that was protected",
            Self::Changes => "differs from what was protected, and an edit can hide decay",
            Self::Doubtful(Doubt::MayBeDecay) => {
                "differs from what was protected, and an edit can look like decay or hide it"
            }
            Self::Doubtful(Doubt::LooksLost) => "has contents that were cut short or overwritten with zeros",
            Self::Doubtful(Doubt::MostIsGone) => "lacks most of the data that was protected",
            Self::Doubtful(Doubt::Contested) => "had a parity file with parts of two versions",
            Self::Doubtful(Doubt::Unchecked) => "was protected without a check for damage",
            Self::Refused(_) => "was protected as it is, with its damage",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn every_case() -> Vec<Facts> {
        use Differs::{Appended, CutShort, InPlace, Resized, Zeroed};
        let mut all = Vec::new();
        for differs in [None, Some(Appended), Some(InPlace), Some(Zeroed), Some(CutShort), Some(Resized)] {
            for time in [Time::Old, Time::Edited, Time::Copied, Time::Unsure] {
                for [is_earlier_version, is_single] in [[false, false], [false, true], [true, false], [true, true]] {
                    all.push(Facts { differs, time, is_earlier_version, is_single });
                }
            }
        }
        all
    }

    #[test]
    fn no_case_takes_in_decay_or_drops_the_way_back() {
        for (facts, flags) in every_case().into_iter().flat_map(|facts| (1..8).map(move |flags| (facts, flags))) {
            let options = ProtectOptions::default().update(flags & 1 > 0).force(flags & 2 > 0);
            let options = options.accept_damage(flags & 4 > 0);
            let kept = keeping(judge(facts), &options);
            let loses_bytes = facts.differs != Some(Differs::Appended);
            let is_decay = loses_bytes && facts.differs.is_some() && facts.time == Time::Old;

            assert_eq!(kept == Some(Keeping::Nothing), !loses_bytes, "{facts:?}");
            assert!(options.update || kept != Some(Keeping::Previous), "{facts:?}");
            assert!(kept.is_some() || !options.accept_damage, "{facts:?}");
            if is_decay && !facts.is_earlier_version {
                assert_eq!(kept, options.accept_damage.then_some(Keeping::Old), "{facts:?}");
            }
            if facts.is_earlier_version || (facts.time == Time::Edited && !facts.is_single) {
                assert!(kept.is_some(), "{facts:?}");
            }
        }
    }
}
