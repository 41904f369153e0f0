//! Modification times, as a header records them and as archives and file systems round them.

use std::{
    fs::Metadata,
    time::{Duration, SystemTime, UNIX_EPOCH},
};

const MICROSECOND: i128 = 1_000;
const MILLISECOND: i128 = 1_000_000;
const SECOND: i128 = 1_000_000_000;

/// The steps that times are rounded to: by many programs, by Java's, by exFAT, by tar and scp, and by FAT and zip.
const STEPS: [i128; 5] = [MICROSECOND, MILLISECOND, 10 * MILLISECOND, SECOND, 2 * SECOND];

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

    /// Whether this is `recorded`, or what rounding makes of it.
    ///
    /// An edit within the same second is not: its time is no whole step.
    pub fn may_be(self, recorded: Self) -> bool {
        let [now, then] = [self, recorded].map(|time| i128::from(time.seconds) * SECOND + i128::from(time.nanoseconds));
        let gap = (now - then).abs();
        // A time that went through a double, or through NTFS, is off by less than a microsecond.
        gap < MICROSECOND || STEPS.iter().any(|&step| now % step == 0 && gap < step)
    }
}
