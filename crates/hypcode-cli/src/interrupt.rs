//! Ctrl-C and requests to terminate. The first cancels the work, and a second Ctrl-C ends the program at once.

use std::sync::{
    LazyLock, OnceLock,
    atomic::{AtomicU8, Ordering::SeqCst},
};

use hypcode::Progress;

const SIGINT: u8 = 2;

/// The exit status that the first signal asks for: 128 and its number, as shells report it. Zero before any.
static STATUS: AtomicU8 = AtomicU8::new(0);

/// Only the commands that have something to finish listen, from their first use of this.
static WORK: LazyLock<Progress> = LazyLock::new(|| {
    // This fails if Ctrl-C is ignored, as in a script's background job. Then it must stay so.
    let _ = ctrlc::try_set_handler(|| receive(SIGINT));
    #[cfg(unix)]
    listen_for_termination();
    Progress::new()
});

/// For a command that may be waiting for input, and so cannot notice a signal.
static LAST_WORDS: OnceLock<Box<dyn Fn() + Send + Sync>> = OnceLock::new();

fn receive(signal: u8) {
    match STATUS.compare_exchange(0, 128 + signal, SeqCst, SeqCst) {
        Ok(_) => {
            if let Some(last_words) = LAST_WORDS.get() {
                last_words();
                std::process::exit((128 + signal).into());
            }
            WORK.cancel();
        }
        // `timeout` sends its signal twice, so only a person's second Ctrl-C is taken as impatience.
        Err(status) if signal == SIGINT => std::process::exit(status.into()),
        Err(_) => {}
    }
}

#[cfg(unix)]
fn listen_for_termination() {
    use signal_hook::{
        consts::{SIGHUP, SIGTERM},
        iterator::Signals,
    };
    // Linux tells which signals are ignored. Elsewhere, a hang-up is left alone for the sake of nohup.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let is_heeded = |&signal: &i32| mask.map_or(signal == SIGTERM, |mask| mask >> (signal - 1) & 1 == 0);
    // Without the handler the signal still ends the program, only less tidily.
    if let Ok(mut signals) = Signals::new([SIGTERM, SIGHUP].into_iter().filter(is_heeded)) {
        std::thread::spawn(move || signals.forever().for_each(|signal| receive(signal as u8)));
    }
}

/// Progress that a signal cancels.
pub fn progress() -> Progress {
    WORK.nested()
}

/// Makes a signal run `last_words`, and then end the program at once.
pub fn end_with(last_words: impl Fn() + Send + Sync + 'static) {
    LAST_WORDS.get_or_init(|| Box::new(last_words));
    LazyLock::force(&WORK);
}

/// The exit status, once a signal has come.
pub fn status() -> Option<u8> {
    Some(STATUS.load(SeqCst)).filter(|&status| status != 0)
}
