//! Standard error: remarks, failures, and progress bars.

use std::{
    cell::Cell,
    fmt::Display,
    io::{self, Write},
    sync::mpsc::{RecvTimeoutError, channel},
    time::{Duration, Instant},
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
pub struct Bar {
    bar: ProgressBar,
    last_step: Cell<Instant>,
}

impl Bar {
    pub fn new(label: String) -> Self {
        Self {
            bar: ProgressBar::no_length().with_style(style(false)).with_message(label),
            last_step: Instant::now().into(),
        }
    }

    pub fn show(&self, progress: &Progress) {
        let done = progress.done();
        let total = progress.total();
        if done != self.bar.position() {
            self.last_step.set(Instant::now());
        }
        self.bar.set_style(style(is_time_left_known(done, total, self.last_step.get().elapsed())));
        self.bar.set_length(total.max(1));
        self.bar.set_position(done);
    }
}

/// It is not before the first step, after the last that was announced, or during a long one.
fn is_time_left_known(done: u64, total: u64, since_last_step: Duration) -> bool {
    (1..total).contains(&done) && since_last_step < 8 * TICK
}

fn style(shows_time_left: bool) -> ProgressStyle {
    let template =
        if shows_time_left { "{msg} {wide_bar} {percent:>3}%, {eta} left" } else { "{msg}: working for {elapsed}" };
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// Runs `work` under a progress bar, and lets a signal cancel it.
pub fn watch<R>(label: impl Display, work: impl FnOnce(&Progress) -> R) -> R {
    let progress = &interrupt::progress();
    let label = label.to_string();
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

#[test]
fn no_time_left_is_shown_that_is_not_known() {
    let shows = [(0, 0), (0, 9), (5, 0), (5, 9), (9, 9)].map(|(done, total)| is_time_left_known(done, total, TICK));
    assert_eq!(shows, [false, false, false, true, false]);
    assert!(!is_time_left_known(5, 9, Duration::from_secs(3)));
}
