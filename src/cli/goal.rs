//! The flags that say what is asked of a matching.

use std::num::NonZeroUsize;

use crate::{Fraction, Goal};
use clap::Args;

#[derive(Args, Clone, Debug)]
#[group(id = "threshold", multiple = false)]
pub struct Threshold {
    /// Ask about k-stability for this k: fewer than K agents may be able to improve at once
    #[arg(long, value_name = "K")]
    k: Option<NonZeroUsize>,
    /// The same, for K = ⌈C · agents⌉; C is exact, such as 0.4 or 2/3
    #[arg(long, value_name = "C")]
    fraction: Option<Fraction>,
    /// The same, for K = ⌊agents / 2⌋ + 1: no majority may be able to improve
    #[arg(long)]
    majority: bool,
}

impl Threshold {
    pub fn goal(&self) -> Goal {
        match (self.k, self.fraction) {
            (Some(k), _) => Goal::K(k.get()),
            (_, Some(fraction)) => Goal::Fraction(fraction),
            _ if self.majority => Goal::Majority,
            _ => Goal::MinK,
        }
    }
}

#[derive(Args, Clone, Copy, Debug)]
pub struct SideConstraints {
    /// Allow only matchings that place as many agents as possible
    #[arg(long)]
    pub max_size: bool,
    /// Allow only weakly stable matchings: those without a blocking pair
    #[arg(long)]
    pub stable: bool,
}
