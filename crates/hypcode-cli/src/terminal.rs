//! Standard error: remarks, failures, and progress bars.

use std::{
    fmt::Display,
    io::{self, Write},
    sync::mpsc::{RecvTimeoutError, channel},
    time::Duration,
};

use hypcode::Progress;
use indicatif::{ProgressBar, ProgressStyle};

use crate::interrupt;

/// The exit statuses besides 0.
pub const NOT_RESTORED: u8 = 1;
pub const BAD_INPUT: u8 = 2;

/// How long work runs before its bar shows, and how often that is drawn.
pub const TICK: Duration = Duration::from_millis(250);

/// Writes a line to standard error, if that is still open.
pub fn remark(text: impl Display) {
    let _ = writeln!(io::stderr(), "hypcode: {text}");
}

/// Reports an error, and returns the exit status. A closed pipe means that the reader has all it wants.
pub fn fail(error: &anyhow::Error) -> u8 {
    let is_closed = |cause: &(dyn std::error::Error + 'static)| {
        cause.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    };
    if error.chain().any(is_closed) {
        return 0;
    }
    let advice = match (error.downcast_ref(), error.downcast_ref()) {
        (Some(hypcode::Error::OverBudget { radius, work, runnable, instead, instead_radius, .. }), _) => {
            let raise = if *runnable {
                format!("To run it anyway, add --budget {work}")
            } else {
                "--budget raises the budget, but not past 2^62 calls".into()
            };
            let further = match instead_radius < radius {
                true => format!(". The proof of --decoder johnson --radius {radius} may close too"),
                false => String::new(),
            };
            format!(" (--decoder {instead} --radius {instead_radius}). {raise}{further}")
        }
        (Some(hypcode::Error::TooMuchWork { .. }), _) => ". --budget raises it".into(),
        (Some(hypcode::Error::Cancelled), _) => return interrupt::status().unwrap_or(BAD_INPUT),
        (_, Some(hypcode_file::Error::Library(hypcode::Error::Cancelled))) => {
            remark("interrupted; each file is as it was, or wholly restored");
            return interrupt::status().unwrap_or(BAD_INPUT);
        }
        (_, Some(hypcode_file::Error::Grown { .. })) => ". Leave out --no-backup, or add --output".into(),
        (_, Some(hypcode_file::Error::NotParity(_) | hypcode_file::Error::Manifest { .. })) => {
            ". If the data is good, protect it again with --accept-damage".into()
        }
        (_, Some(hypcode_file::Error::OtherFolder { .. })) => ". To replace it, protect with --accept-damage".into(),
        (_, Some(error)) if error.may_be_accepted() => ". To protect it as it is, add --accept-damage".into(),
        _ => String::new(),
    };
    remark(format_args!("error: {error:#}{advice}"));
    BAD_INPUT
}

/// A progress bar, drawn only on a terminal, and gone when dropped.
pub struct Bar(ProgressBar);

impl Bar {
    pub fn new(label: String) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(ProgressBar::no_length().with_style(style).with_message(label))
    }

    pub fn show(&self, progress: &Progress) {
        self.0.set_length(progress.total().max(1));
        self.0.set_position(progress.done());
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

/// Runs `work` under a progress bar, and lets a signal cancel it.
pub fn watch<R>(label: impl Display, work: impl FnOnce(&Progress) -> R) -> R {
    let (progress, label) = (&interrupt::progress(), label.to_string());
    std::thread::scope(|threads| {
        let (_running, ended) = channel::<()>();
        threads.spawn(move || {
            let mut bar = None;
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                bar.get_or_insert_with(|| Bar::new(label.clone())).show(progress);
            }
        });
        work(progress)
    })
}
