//! The search in one component: the tree, with neighbourhood search beside it.

use std::sync::Arc;

use super::visit::OpenAgents;
use super::{Labelling, neighbourhood};
use crate::market::{Assignment, Edge};
use crate::solve::schedule::Work;
use crate::solve::tree::{Context, Incumbent, Neighbourhoods, Tree};
use crate::solve::tuning::Tuning;
use crate::verify::Evidence;

const DRAWING_PER_ENTRY: Work = Work::nanos(100);

pub struct LabelSearch {
    problem: Arc<Labelling>,
    pub tree: Tree<OpenAgents>,
    neighbourhoods: Neighbourhoods<OpenAgents>,
    /// What the two have used since the first branching.
    tree_work: Work,
    neighbourhood_work: Work,
}

impl LabelSearch {
    pub fn new(problem: Arc<Labelling>, seed: u64, tuning: &Tuning, wants_proof: bool) -> Self {
        Self {
            tree: Tree::new(OpenAgents::all(&problem), wants_proof),
            neighbourhoods: Neighbourhoods::new(tuning.labels.first_neighbourhood, seed),
            tree_work: Work::ZERO,
            neighbourhood_work: Work::ZERO,
            problem,
        }
    }

    /// Whether the tree is likely to close the gap. It then gets most of the time.
    pub fn is_proof_near(&self, context: Context) -> bool {
        context.cutoff - self.tree.bound(context.cutoff) <= context.tuning.labels.near_gap
    }

    /// Goes on for about so much `work`. Returns the best new incumbent, and the work done.
    pub fn run(
        &mut self,
        best: Option<&Assignment>,
        work: Work,
        context: Context,
    ) -> (Option<Incumbent<Vec<Edge>>>, Work) {
        let tuning = &context.tuning.labels;
        let has_branched = self.tree.width() > 1;
        let ratio = if self.is_proof_near(context) {
            tuning.tree_per_heuristic
        } else {
            1
        };
        if let Some(best) = best
            && has_branched
            && self.neighbourhood_work * ratio < self.tree_work
        {
            let (found, done) = self.search_neighbourhoods(best, work, context);
            self.neighbourhood_work += done;
            return (found, done);
        }
        let (found, done) = self.tree.run(work, context);
        if has_branched {
            self.tree_work += done;
        }
        (found, done)
    }

    fn search_neighbourhoods(
        &mut self,
        best: &Assignment,
        work: Work,
        context: Context,
    ) -> (Option<Incumbent<Vec<Edge>>>, Work) {
        let market = &self.problem.market;
        let guide = self.tree.next_parent().expect("the tree has open nodes");
        let Some(evidence) = Evidence::two_sided_while(market, best, || !context.stop.is_due())
        else {
            return (None, Work::ZERO);
        };
        let agents = market.lists.agent_count();
        self.neighbourhoods
            .run(agents, work, context, |size, random| {
                let kept = neighbourhood::kept(&self.problem, best, &evidence.dual, size, random);
                let root = OpenAgents::all(&self.problem).warmed_by(guide);
                (
                    Tree::restricted(root, kept),
                    DRAWING_PER_ENTRY * market.lists.edge_count(),
                )
            })
    }
}
