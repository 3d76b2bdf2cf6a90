//! The ranks that people got, in bands that fit in a bar.

use crate::market::Profile;

pub(super) const BANDS: [&str; 6] = [
    "1st choice",
    "2nd",
    "3rd",
    "4th or 5th",
    "Lower",
    "Unplaced",
];

/// How many of the `agents` are in each of the [`BANDS`].
pub(super) fn bands(profile: &Profile, agents: usize) -> [usize; BANDS.len()] {
    let mut counts = [0, 0, 0, 0, 0, agents - profile.placed];
    for (count, rank) in profile.ranks.iter().zip(1..) {
        let band = match rank {
            1..=3 => rank - 1,
            4 | 5 => 3,
            _ => 4,
        };
        counts[band] += count;
    }
    counts
}
