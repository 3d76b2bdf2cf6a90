//! Components that fall off a node. Each gets a tree of its own, on the spot.
//!
//! Left in one tree, their nodes would multiply. Where a market's regions are loosely tied, the
//! same region falls off many nodes, so the solutions are kept (*component caching*).

use std::sync::{Arc, Mutex};

use foldhash::HashMap;

use super::reduce::{Decomposition, Reduced};
use super::subproblem::Remainder;
use crate::model::Covering;
use crate::solve::schedule::Work;
use crate::solve::tree::{Context, Solved, Tree};

type Solution = Arc<Solved<Remainder>>;

/// The nodes of one tree share it. A solution depends only on its component, and its work counts
/// each time, so the search is the same whichever thread comes first.
#[derive(Default)]
pub(super) struct Cache(Mutex<Kept>);

#[derive(Default)]
struct Kept {
    solutions: HashMap<Covering, Solution>,
    bytes: usize,
}

pub(super) struct Split {
    pub decomposition: Decomposition,
    /// One for each component that stands apart.
    pub solutions: Vec<Solution>,
    /// The limit on those, which is lowered whenever one turns out to be hard.
    pub most_apart: usize,
}

/// Splits what the reductions have left of `parent`. Returns nothing if it was stopped.
pub(super) fn split(
    reduced: &Reduced,
    parent: &Remainder,
    context: Context,
    work: &mut Work,
) -> Option<Split> {
    let mut most_apart = parent.most_apart.min(context.tuning.covers.most_apart);
    loop {
        let decomposition = reduced.split(most_apart);
        let mut solutions = Vec::new();
        for component in &decomposition.apart {
            let solution = solve(&component.covering, &parent.cache, context)?;
            *work += solution.work;
            if !solution.is_finished {
                tracing::trace!(path = "too hard apart");
                most_apart = component.covering.binaries().count() / 2;
                break;
            }
            solutions.push(solution);
        }
        if solutions.len() == decomposition.apart.len() {
            return Some(Split {
                decomposition,
                solutions,
                most_apart,
            });
        }
    }
}

fn solve(covering: &Covering, cache: &Arc<Cache>, context: Context) -> Option<Solution> {
    let kept = || cache.0.lock().expect("nothing panics under this lock");
    if let Some(solution) = kept().solutions.get(covering) {
        tracing::trace!(path = "component known");
        return Some(solution.clone());
    }
    tracing::trace!(path = "component apart");
    let root = Remainder {
        cache: cache.clone(),
        ..Remainder::whole(covering)
    };
    let most_work = context.tuning.covers.most_work_apart;
    let context = Context {
        root_work: most_work,
        ..context
    };
    let solution = Arc::new(Tree::solve(root, most_work, context)?);

    let mut kept = kept();
    if kept.bytes > context.tuning.covers.most_cached_bytes {
        *kept = Kept::default();
    }
    kept.bytes += size_of::<(Covering, Solved<Remainder>)>();
    kept.bytes += covering.bytes() + solution.proof.bytes();
    kept.solutions.insert(covering.clone(), solution.clone());
    Some(solution)
}
