//! The largest markets that kopt accepts. They keep every index within 32 bits.

use std::fs;
use std::sync::LazyLock;

/// Names on one side.
pub(crate) const MAX_NAMES: usize = 5_000_000;

/// Entries in all preference lists together.
pub(crate) const MAX_LISTINGS: usize = 100_000_000;

/// What reading and solving hold for each entry at their peak, with some room to spare.
pub(crate) const BYTES_PER_LISTING: usize = 100;

/// Bytes in one file, and in one workbook once it is unpacked.
pub(crate) const MAX_FILE_BYTES: u64 = 1 << 30;

/// Bytes in a YAML file, whose parser holds dozens of times as much in memory.
pub(crate) const MAX_YAML_BYTES: usize = 32 << 20;

/// How many times as much, at the most.
pub(crate) const YAML_MEMORY_FACTOR: usize = 100;

/// Bytes in a YAML file once its aliases are copied out.
pub(crate) const MAX_ALIASED_BYTES: u64 = 4 << 30;

/// Brackets open at once in a YAML file, whose parser takes time quadratic in their number.
pub(crate) const MAX_NESTING: usize = 128;

/// Rows times columns in one table, empty cells included.
pub(crate) const MAX_CELLS: usize = 200_000_000;

/// Whether the system would give this process so many more bytes. None of them is touched.
///
/// A failed allocation ends a process, so whatever is about to multiply the memory in use asks
/// first.
pub(crate) fn has_memory_for(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_given = probe.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(probe);
    is_given && fits_in_container(bytes)
}

/// A container's limit counts only memory that is touched, so reserving some tells nothing of it.
fn fits_in_container(bytes: usize) -> bool {
    const LIMIT_FILES: [&str; 2] = [
        "/sys/fs/cgroup/memory.max",
        "/sys/fs/cgroup/memory/memory.limit_in_bytes",
    ];
    /// Asking costs more than so little memory is worth.
    const NEGLIGIBLE: usize = 16 << 20;
    static LIMIT: LazyLock<Option<usize>> = LazyLock::new(|| {
        LIMIT_FILES
            .iter()
            .find_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok())
    });
    bytes < NEGLIGIBLE
        || LIMIT.is_none_or(|limit| resident_bytes().unwrap_or(0).saturating_add(bytes) <= limit)
}

fn resident_bytes() -> Option<usize> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let figure = status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:"))?;
    let kibibytes: usize = figure.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes << 10)
}
