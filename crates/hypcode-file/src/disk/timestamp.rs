//! Modification times, as a header records them and as archives and file systems round them.

use std::{
    fs::Metadata,
    ops::Range,
    time::{Duration, SystemTime, UNIX_EPOCH},
};

const MICROSECOND: i128 = 1_000;
const MILLISECOND: i128 = 1_000_000;
const SECOND: i128 = 1_000_000_000;

/// The steps that times are rounded to: by Java's programs, by exFAT, by tar and scp, and by FAT and zip.
const STEPS: [i128; 4] = [MILLISECOND, 10 * MILLISECOND, SECOND, 2 * SECOND];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Timestamp {
    /// From 1970, rounded down.
    pub seconds: i64,
    pub nanoseconds: u32,
}

impl Timestamp {
    /// When a file was modified.
    pub fn of(metadata: &Metadata) -> Self {
        let nanoseconds = match metadata.modified().unwrap_or(UNIX_EPOCH).duration_since(UNIX_EPOCH) {
            Ok(after) => after.as_nanos() as i128,
            Err(before) => -(before.duration().as_nanos() as i128),
        };
        Self { seconds: nanoseconds.div_euclid(SECOND) as i64, nanoseconds: nanoseconds.rem_euclid(SECOND) as u32 }
    }

    /// The time, if the system can hold it.
    pub fn system_time(self) -> Option<SystemTime> {
        let whole = Duration::from_secs(self.seconds.unsigned_abs());
        (if self.seconds < 0 { UNIX_EPOCH.checked_sub(whole) } else { UNIX_EPOCH.checked_add(whole) })?
            .checked_add(Duration::from_nanos(self.nanoseconds.into()))
    }

    pub fn in_nanoseconds(self) -> i128 {
        i128::from(self.seconds) * SECOND + i128::from(self.nanoseconds)
    }

    /// What copying and rounding may make of this time, in nanoseconds and the nearest first.
    pub fn roundings(self) -> impl Iterator<Item = Range<i128>> {
        let time = self.in_nanoseconds();
        let down_and_up = move |step: i128| [time - time.rem_euclid(step), time + (-time).rem_euclid(step)];
        // A time that went through a double, or through NTFS, is off by less than a microsecond.
        let near = time - MICROSECOND + 1..time + MICROSECOND;
        [near].into_iter().chain(STEPS.into_iter().flat_map(down_and_up).map(|rounded| rounded..rounded + 1))
    }

    /// Whether this is `recorded`, or what rounding makes of it.
    ///
    /// An edit within the same second is not: its time is no whole step.
    pub fn may_be(self, recorded: Self) -> bool {
        recorded.roundings().any(|rounded| rounded.contains(&self.in_nanoseconds()))
    }
}
