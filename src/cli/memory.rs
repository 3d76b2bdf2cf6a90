//! Keeps glibc from spending a limited address space on memory that is never used.

#![allow(unsafe_code)]

/// Each thread would reserve an arena of 64 MB, which counts under `ulimit -v`. Sharing one is a
/// little slower, so they do that only under such a limit. Call this before any thread starts.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn spare_address_space() {
    let mut limit = libc::rlimit {
        rlim_cur: 0,
        rlim_max: 0,
    };
    // SAFETY: the first call only fills in `limit`, and the second only sets a parameter.
    unsafe {
        if libc::getrlimit(libc::RLIMIT_AS, &mut limit) == 0
            && limit.rlim_cur != libc::RLIM_INFINITY
        {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn spare_address_space() {}
