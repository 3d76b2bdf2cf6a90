//! What every family of random markets provides.

use crate::random::Random;

/// How the members of one side judge their possible partners. Both are numbered from 0.
pub(super) trait Taste {
    /// The `length` partners that `judge` likes best, in order, at a cost near that of writing
    /// them.
    fn favourites(&mut self, judge: usize, length: usize, random: &mut Random) -> Vec<usize>;

    /// Puts `partners`, which come in increasing order, in the order of `judge`.
    fn rank(&mut self, judge: usize, partners: &[usize], random: &mut Random) -> Vec<usize>;
}

/// `partners` by increasing `cost`, which is evaluated once for each, in order.
pub(super) fn by_cost(
    partners: impl IntoIterator<Item = usize>,
    mut cost: impl FnMut(usize) -> f64,
) -> Vec<usize> {
    let mut costed: Vec<_> = partners
        .into_iter()
        .map(|partner| (cost(partner), partner))
        .collect();
    costed.sort_by(|a, b| a.0.total_cmp(&b.0));
    costed.into_iter().map(|(_, partner)| partner).collect()
}

/// How often each list comes up in `draws` calls of `draw`, as a share.
#[cfg(test)]
pub(super) fn shares(
    draws: usize,
    draw: impl FnMut() -> Vec<usize>,
) -> std::collections::HashMap<Vec<usize>, f64> {
    let counts = itertools::Itertools::counts(std::iter::repeat_with(draw).take(draws));
    counts
        .into_iter()
        .map(|(list, count)| (list, count as f64 / draws as f64))
        .collect()
}
