//! A lower bound for two-sided markets of any size, by dual ascent. See `models/ascent.md`.
//!
//! The split model is relaxed into one small problem for each agent and one for each pair, which
//! agree only through [`tolls`]. [`smooth`] moves the tolls, in floating point. The bound is then
//! added up in integers, and holds for any tolls at all. Long lists are cut [`short`] first.

mod short;
mod smooth;
mod tolls;

use short::Shortened;
use smooth::Smoother;
use tolls::Tolls;

use crate::market::{Assignment, TwoSided};
use crate::model::labels::DualState;
use crate::solve::schedule::{Board, Step, Work};

/// The smoothed bound is off by about the temperature for each agent. Hotter tolls settle sooner.
const HOTTEST: f64 = 0.04;
const COLDEST: f64 = 0.005;

/// Lists of length L need about this many times L² sweeps, so a run counts only as many entries as
/// it can afford.
const SWEEPS_PER_SQUARED_LENGTH: usize = 3;

/// The exact bound costs as much as a sweep, so it is taken only after so many.
const SWEEPS_PER_BOUND: usize = 8;

/// Moving one toll, for each state.
const TOLL_PER_STATE: Work = Work::nanos(200);

/// Cools once, over so many `sweeps`, and hands in the bounds on the way.
/// Lists are cut unless their mean length is at most `uncut_length`.
pub(super) fn run(
    market: &TwoSided,
    sweeps: usize,
    uncut_length: usize,
    board: &Board<Assignment>,
) -> Step {
    let agents = market.lists.agent_count();
    let is_sparse = market.lists.edge_count() <= uncut_length * agents;
    let length = if is_sparse {
        agents
    } else {
        (sweeps / SWEEPS_PER_SQUARED_LENGTH).isqrt().max(1)
    };
    let shortened = Shortened::of(market, length);
    board.check()?;
    if shortened.market.is_bipartite() {
        cool::<{ DualState::WITHOUT_SETS }>(&shortened, sweeps, board)
    } else {
        cool::<{ DualState::ALL.len() }>(&shortened, sweeps, board)
    }
}

fn cool<const S: usize>(shortened: &Shortened, sweeps: usize, board: &Board<Assignment>) -> Step {
    let lists = &shortened.market.lists;
    let (mut tolls, mut smoother) = (Tolls::<S>::new(shortened, board)?, Smoother::default());
    for sweep in 1..=sweeps {
        let temperature = HOTTEST * (COLDEST / HOTTEST).powf(sweep as f64 / sweeps as f64);
        for agent in lists.agents() {
            smoother.visit(&mut tolls, agent, temperature);
            board.spend(TOLL_PER_STATE * S * lists.of(agent).len())?;
        }
        if sweep % SWEEPS_PER_BOUND == 0 || sweep == sweeps {
            board.prove(tolls.bound(board)?);
        }
    }
    Ok(())
}
