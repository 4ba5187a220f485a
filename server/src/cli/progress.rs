//! One line on a terminal that says what a long command is doing, and for how long it has run.

use std::io::{self, IsTerminal, Write};
use std::sync::{LazyLock, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

use crate::workspace::lock;

/// A command that ends sooner shows nothing.
const DELAY: Duration = Duration::from_secs(1);
const INTERVAL: Duration = Duration::from_millis(200);
const ERASE_TO_LINE_END: &str = "\x1b[K";

struct Line {
    activity: Option<String>,
    is_drawn: bool,
}

static LINE: Mutex<Line> = Mutex::new(Line { activity: None, is_drawn: false });

/// Says what goes on from now until the next [`hide`]. It must fit a narrow terminal's line.
pub fn show(activity: impl FnOnce() -> String) {
    static IS_WATCHED: LazyLock<bool> = LazyLock::new(|| {
        io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
            && thread::Builder::new().spawn(draw).is_ok()
    });
    if *IS_WATCHED {
        line().activity = Some(activity());
    }
}

/// Comes before anything else is written.
pub fn hide() {
    let mut line = line();
    line.activity = None;
    if std::mem::take(&mut line.is_drawn) {
        _ = write!(io::stderr(), "\r{ERASE_TO_LINE_END}");
    }
}

fn draw() {
    let start = Instant::now();
    thread::sleep(DELAY);
    loop {
        let mut line = line();
        if let Some(activity) = &line.activity {
            let text = format!("\r{activity}: {} s{ERASE_TO_LINE_END}", start.elapsed().as_secs());
            line.is_drawn = io::stderr().write_all(text.as_bytes()).is_ok();
        }
        drop(line);
        thread::sleep(INTERVAL);
    }
}

fn line() -> MutexGuard<'static, Line> {
    lock(&LINE)
}
