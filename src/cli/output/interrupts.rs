//! Holds Ctrl+C back for a moment, so that it cannot leave a temporary file behind.

use std::ffi::c_int;
use std::sync::atomic::{AtomicI32, Ordering};

#[cfg(unix)]
const SIGNALS: [c_int; 3] = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: [c_int; 2] = [libc::SIGINT, libc::SIGTERM];

/// The signal that came meanwhile, or 0.
static PENDING: AtomicI32 = AtomicI32::new(0);

extern "C" fn remember(signal: c_int) {
    PENDING.store(signal, Ordering::SeqCst);
}

/// Runs `work`, which must be brief. A signal that asks the program to end takes effect afterwards.
///
/// The crates for signals install their handlers for good, which would undo `nohup`.
pub(super) fn deferred<T>(work: impl FnOnce() -> T) -> T {
    let handler = remember as extern "C" fn(c_int) as libc::sighandler_t;
    // SAFETY: the handler only stores to an atomic.
    let before = SIGNALS.map(|signal| (signal, unsafe { libc::signal(signal, handler) }));
    let outcome = work();
    for (signal, handler) in before {
        // SAFETY: this puts back what the system returned.
        unsafe { libc::signal(signal, handler) };
    }
    if let signal @ 1.. = PENDING.swap(0, Ordering::SeqCst) {
        // SAFETY: it has no preconditions.
        unsafe { libc::raise(signal) };
    }
    outcome
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    use super::*;

    /// The signal ends the process, so the test runs itself in a second one.
    #[test]
    fn a_signal_waits_for_the_work_and_then_ends_the_program() {
        const IS_CHILD: &str = "FASTATLAS_TEST_CHILD";
        if std::env::var_os(IS_CHILD).is_some() {
            deferred(|| {
                // SAFETY: it has no preconditions.
                unsafe { libc::raise(libc::SIGTERM) };
                eprintln!("finished");
            });
            return;
        }
        let mut child = Command::new(std::env::current_exe().unwrap());
        let output =
            child.args(["a_signal_waits_for_the_work", "--nocapture"]).env(IS_CHILD, "1").output().unwrap();
        assert_eq!((output.status.signal(), &output.stderr[..]), (Some(libc::SIGTERM), &b"finished\n"[..]));
    }
}
