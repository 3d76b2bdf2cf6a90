//! Local search over covers.

mod anneal;
mod estimate;

pub(super) use anneal::Annealing;
#[cfg(test)]
pub(super) use estimate::Estimate;
pub(super) use estimate::Landscape;
