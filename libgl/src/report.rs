//! Lines on standard error, each distinct one once, and the summary at exit.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Write;
use std::sync::{Mutex, Once, OnceLock};

use crate::current::lock;
use crate::settings::SETTINGS;

/// A line may hold a texture's name or a size, so a program could make new ones without end.
const MOST_LINES: usize = 500;
const UNSUPPORTED: &str = "unsupported: ";

/// How often each line has come up.
static LINES: Mutex<BTreeMap<String, u64>> = Mutex::new(BTreeMap::new());
/// The process that owes a summary. A forked child inherits the exit handler, but not this debt.
static OWNER: OnceLock<u32> = OnceLock::new();

pub fn once(line: impl Display) {
    let (line, mut lines) = (line.to_string(), lock(&LINES));
    if let Some(count) = lines.get_mut(&line) {
        *count += 1;
    } else if lines.len() < MOST_LINES {
        print(&line);
        lines.insert(line, 1);
    }
}

pub fn unsupported(what: impl Display) {
    once(format_args!("{UNSUPPORTED}{what}"));
}

fn print(line: &str) {
    // One write keeps the line whole. The program may have closed the stream, which is no error of ours.
    _ = std::io::stderr().write_all(format!("inkstage: {line}\n").as_bytes());
}

/// Takes over this library's panic messages, and arranges for the summary.
pub fn start() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        std::panic::set_hook(Box::new(|panic| {
            let place = panic.location().map(ToString::to_string).unwrap_or_default();
            let message = panic.payload_as_str().unwrap_or_default();
            once(format_args!("bug: a call was dropped after a panic at {place}: {message}"));
        }));
        if SETTINGS.explains {
            OWNER.get_or_init(std::process::id);
            // SAFETY: the library is never unloaded, so the function outlives the program.
            unsafe { libc::atexit(summarize) };
        }
    });
}

extern "C" fn summarize() {
    // The program may be exiting from a signal handler, with the lock held.
    let Ok(lines) = LINES.try_lock() else { return };
    if OWNER.get() != Some(&std::process::id()) {
        return;
    }
    let rows = String::from_iter(lines.iter().filter_map(|(line, count)| {
        Some(format!("\n{count:>10} x {}", line.strip_prefix(UNSUPPORTED)?))
    }));
    if rows.is_empty() {
        print("summary: the program used nothing that is unsupported");
    } else {
        print(&format!("summary of what was unsupported:{rows}"));
    }
}
