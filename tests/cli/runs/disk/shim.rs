//! A library to preload into the harness, which makes one of its writes, syncs and renames fail.
//!
//! `FAULT` is `KIND NUMBER SEED`, and `FAULT_LOG` gets a line for the fault and for each sync. Like a
//! Windows drive, it also refuses to rename what is open. The tests compile it with `--cfg shim`;
//! otherwise it is only linted.

use std::ffi::{CStr, OsStr, c_char, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::sync::atomic::{AtomicI32, AtomicU64, Ordering};
use std::sync::{LazyLock, Mutex};
use std::{env, fs};

const EIO: c_int = 5;
const EACCES: c_int = 13;
const EINVAL: c_int = 22;
const ENOSPC: c_int = 28;
const EDQUOT: c_int = 122;
const SIGKILL: c_int = 9;
const RTLD_NEXT: *mut c_void = -1_isize as *mut c_void;

unsafe extern "C" {
    fn dlsym(handle: *mut c_void, name: *const c_char) -> *mut c_void;
    safe fn __errno_location() -> *mut c_int;
    safe fn raise(signal: c_int) -> c_int;
}

struct Fault {
    kind: String,
    number: u64,
    seed: u64,
}

/// The fault to inject. It is `None` in the child processes of the harness.
static FAULT: LazyLock<Option<Fault>> = LazyLock::new(|| {
    let fault = env::var("FAULT").ok()?;
    let [kind, number, seed] = Vec::from_iter(fault.split(' '))[..] else { return None };
    let commands = ["run", "tune", "recheck", "clean", "merge"];
    let is_harness = env::args().nth(1).is_some_and(|command| commands.contains(&&*command));
    is_harness.then_some(Fault {
        kind: kind.to_owned(),
        number: number.parse().ok()?,
        seed: seed.parse().ok()?,
    })
});
static CALLS: AtomicU64 = AtomicU64::new(0);
/// The descriptor whose next write, sync or close reports the error of an earlier write.
static FAILS_NEXT: AtomicI32 = AtomicI32::new(-1);
static LOG: Mutex<()> = Mutex::new(());

/// Calls the C library's own function.
macro_rules! real {
    ($name:literal: $signature:ty, $($argument:expr),*) => {
        // SAFETY: the signature is the function's, and the arguments are our caller's.
        unsafe { std::mem::transmute::<*mut c_void, $signature>(dlsym(RTLD_NEXT, $name.as_ptr()))($($argument),*) }
    };
}

fn log(line: &str) {
    use std::io::Write;
    let _turn = LOG.lock();
    let file =
        fs::File::options().append(true).create(true).open(env::var_os("FAULT_LOG").unwrap());
    file.unwrap().write_all(format!("{line}\n").as_bytes()).unwrap();
}

/// The file or folder behind `descriptor`, if the harness stores something there.
fn stored(descriptor: c_int) -> Option<fs::Metadata> {
    let path =
        FAULT.as_ref().and_then(|_| fs::read_link(format!("/proc/self/fd/{descriptor}")).ok())?;
    let entry = fs::metadata(format!("/proc/self/fd/{descriptor}")).ok()?;
    ((entry.is_file() || entry.is_dir()) && Some(path.into()) != env::var_os("FAULT_LOG"))
        .then_some(entry)
}

/// Counts a call, and returns the fault if this call must fail. `kill` and `power` do not return.
fn inject(call: &str) -> Option<&'static Fault> {
    let fault =
        FAULT.as_ref().filter(|fault| CALLS.fetch_add(1, Ordering::SeqCst) == fault.number)?;
    log(&format!("failed {call}"));
    if fault.kind == "kill" || fault.kind == "power" {
        raise(SIGKILL);
    }
    Some(fault)
}

fn fail(error: c_int) -> c_int {
    // SAFETY: the C library gives each thread its own `errno`.
    unsafe { *__errno_location() = error };
    -1
}

fn take_failure(descriptor: c_int) -> bool {
    FAILS_NEXT.compare_exchange(descriptor, -1, Ordering::SeqCst, Ordering::SeqCst).is_ok()
}

#[cfg_attr(shim, unsafe(no_mangle))]
unsafe extern "C" fn write(descriptor: c_int, bytes: *const c_void, mut length: usize) -> isize {
    if stored(descriptor).is_some() && length > 0 {
        if FAULT.as_ref().is_some_and(|fault| fault.kind == "short") && take_failure(descriptor) {
            return fail(ENOSPC) as isize;
        }
        match inject("write") {
            Some(Fault { kind, seed, .. }) if kind == "short" && length > 1 => {
                length = 1 + *seed as usize % (length - 1);
                FAILS_NEXT.store(descriptor, Ordering::SeqCst);
            }
            // NFS accepts the bytes, and reports a full quota later.
            Some(Fault { kind, .. }) if kind == "late" => {
                FAILS_NEXT.store(descriptor, Ordering::SeqCst);
                return length as isize;
            }
            Some(fault) => return fail([EIO, ENOSPC, EDQUOT][fault.seed as usize % 3]) as isize,
            None => {}
        }
    }
    real!(c"write": unsafe extern "C" fn(c_int, *const c_void, usize) -> isize, descriptor, bytes, length)
}

/// Does not sync. It logs the file's size, which is the part that would survive a power cut.
#[cfg_attr(shim, unsafe(no_mangle))]
extern "C" fn fsync(descriptor: c_int) -> c_int {
    let Some(entry) = stored(descriptor) else { return 0 };
    if FAULT.as_ref().is_some_and(|fault| fault.kind == "unsyncable") {
        return fail(EINVAL);
    }
    if take_failure(descriptor) || inject("sync").is_some() {
        return fail(EDQUOT);
    }
    log(&format!("synced {} {}", entry.ino(), entry.len()));
    0
}

#[cfg_attr(shim, unsafe(no_mangle))]
extern "C" fn fdatasync(descriptor: c_int) -> c_int {
    fsync(descriptor)
}

#[cfg_attr(shim, unsafe(no_mangle))]
unsafe extern "C" fn close(descriptor: c_int) -> c_int {
    let is_lost = take_failure(descriptor);
    let result = real!(c"close": unsafe extern "C" fn(c_int) -> c_int, descriptor);
    if is_lost { fail(EDQUOT) } else { result }
}

#[cfg_attr(shim, unsafe(no_mangle))]
unsafe extern "C" fn rename(from: *const c_char, to: *const c_char) -> c_int {
    if FAULT.is_some() {
        // SAFETY: our caller passes a C string.
        let path = fs::canonicalize(OsStr::from_bytes(unsafe { CStr::from_ptr(from) }.to_bytes()));
        let mut open = fs::read_dir("/proc/self/fd")
            .unwrap()
            .flatten()
            .flat_map(|link| fs::read_link(link.path()));
        if path.is_ok_and(|path| open.any(|file| file.starts_with(&path))) {
            return fail(EACCES);
        }
        if inject("rename").is_some() {
            return fail(EIO);
        }
    }
    real!(c"rename": unsafe extern "C" fn(*const c_char, *const c_char) -> c_int, from, to)
}
