//! The search in one component: the tree, with neighbourhood search beside it.
//!
//! Both work on a relaxed problem, without the rules that have not yet been seen to bind. Each new
//! incumbent is costed under all rules. If it then costs more, the rules at fault are taken up, and
//! a new tree begins. The bound of an earlier tree still holds.

use super::cost::{cost, cost_until};
use super::lazy::Dropped;
use super::quorums::complete;
use super::subproblem::Remainder;
use super::{justify, neighbourhood};
use crate::fault::Fault;
use crate::market::Object;
use crate::model::{Binary, Cover, Covering};
use crate::solve::proof_log::ProofLog;
use crate::solve::schedule::{Board, ComponentSearch, Halt, Step, Work};
use crate::solve::tree::{Context, Incumbent, Neighbourhoods, Tree};
use crate::solve::tuning::Tuning;

/// What the visits of one round may hold, for each entry.
const BYTES_PER_ENTRY: usize = 1000;

pub(super) struct CoverSearch {
    covering: Covering,
    start: Cover,
    tuning: Tuning,
    wants_proof: bool,
    dropped: Dropped,
    /// The problem without the rules that were dropped when the present tree began.
    relaxed: Covering,
    /// Whether those were none.
    is_exact: bool,
    tree: Tree<Remainder>,
    neighbourhoods: Neighbourhoods<Remainder>,
    /// What the two have used since the tree became wide enough for all cores.
    tree_work: Work,
    neighbourhood_work: Work,
    uncounted_visits: usize,
    /// The bound that the present tree has reached.
    tree_bound: usize,
    /// The best bound of an earlier tree, and its proof.
    earlier_bound: usize,
    earlier_proof: ProofLog,
}

impl CoverSearch {
    pub fn new(
        covering: Covering,
        start: Cover,
        seed: u64,
        tuning: Tuning,
        wants_proof: bool,
    ) -> Self {
        let dropped = Dropped::all(&covering);
        let relaxed = dropped.relax(&covering);
        Self {
            is_exact: dropped.count() == 0,
            tree: Tree::new(Remainder::whole(&relaxed), wants_proof),
            neighbourhoods: Neighbourhoods::new(tuning.covers.first_neighbourhood, seed),
            tree_work: Work::ZERO,
            neighbourhood_work: Work::ZERO,
            uncounted_visits: 0,
            tree_bound: 0,
            earlier_bound: 0,
            earlier_proof: ProofLog::default(),
            covering,
            start,
            tuning,
            wants_proof,
            dropped,
            relaxed,
        }
    }

    /// Keeps the present tree's proof, if it is the best so far.
    fn retire_tree(&mut self) {
        let bound = std::mem::take(&mut self.tree_bound);
        if bound > self.earlier_bound && self.wants_proof {
            self.earlier_bound = bound;
            self.earlier_proof = ProofLog::new(true);
            justify::waivers(&self.covering, &self.relaxed, &mut self.earlier_proof);
            self.tree.write_proof(bound, &mut self.earlier_proof);
        }
    }

    /// The quorums that the trees do not know of, unless they know every rule.
    fn unknown_quorums(&self) -> Option<Vec<Object>> {
        let is_unknown = |&object: &Object| self.relaxed.terms[object].quorum == 0;
        (!self.is_exact).then(|| self.covering.with_quorum().filter(is_unknown).collect())
    }

    fn offer(
        &mut self,
        found: Incumbent<Vec<Binary>>,
        unknown_quorums: Option<&[Object]>,
        board: &Board<Cover>,
    ) {
        let cover = self.covering.cover(found.solution);
        let Some(unknown_quorums) = unknown_quorums else {
            debug_assert!(cost(&self.covering, &cover).cost <= found.cost);
            return board.offer(&cover, found.cost);
        };
        let Some(exact) = complete(
            &self.covering,
            cover,
            unknown_quorums,
            |_| true,
            &board.stop,
        ) else {
            return;
        };
        board.offer(&exact.cover, exact.cost);
        self.dropped.take_up(&self.covering, &exact.relaxed);
        // The cover owed its cost to a dropped rule.
        if found.cost < board.cutoff() {
            tracing::trace!(path = "rule taken up");
            self.dropped
                .take_up_quorums(&self.covering, &exact.relaxed.loads);
            self.retire_tree();
            self.relaxed = self.dropped.relax(&self.covering);
            self.is_exact = self.dropped.count() == 0;
            self.tree = Tree::new(Remainder::whole(&self.relaxed), self.wants_proof);
            self.neighbourhoods.restart();
        }
    }

    fn are_neighbourhoods_due(&self) -> bool {
        let tuning = &self.tuning.covers;
        self.tree.visits >= tuning.visits_before_neighbourhoods
            && self.neighbourhood_work * tuning.tree_per_neighbourhood <= self.tree_work
    }
}

impl ComponentSearch for CoverSearch {
    type Witness = Cover;

    const IS_HEAVY: bool = false;

    fn size(&self) -> usize {
        self.covering.size()
    }

    fn survey(&mut self, board: &Board<Cover>) -> Step {
        let costing = cost_until(&self.covering, &self.start, &board.stop).ok_or(Halt::Closed)?;
        board.offer(&self.start, costing.cost);
        Ok(())
    }

    fn take_visits(&mut self) -> usize {
        std::mem::take(&mut self.uncounted_visits)
    }

    fn proof_bytes(&self) -> usize {
        self.tree.proof_bytes() + self.earlier_proof.bytes()
    }

    fn into_proof(mut self) -> ProofLog {
        self.retire_tree();
        self.earlier_proof
    }

    fn play(&mut self, board: &Board<Cover>, work: Work) -> Step {
        Fault::check_memory(BYTES_PER_ENTRY * self.covering.size())?;
        let context = Context {
            cutoff: board.cutoff(),
            root_work: work,
            tuning: &self.tuning,
            stop: &board.stop,
            wants_proof: self.wants_proof,
        };
        // A narrow tree uses one core, so the neighbourhoods get the other for nothing.
        let is_narrow = self.tree.width() <= 1;
        let tree_share = if is_narrow { work } else { work * 2 };
        let guide = self
            .tree
            .next_parent()
            .filter(|_| self.are_neighbourhoods_due());
        let lp_values = guide.map(|parent| parent.lp_values(self.start.objects()));
        let best = board.incumbent();
        let visits_before = self.tree.visits;

        let search_neighbourhoods = || {
            let (Some(best), Some(lp_values)) = (&best, &lp_values) else {
                return (None, Work::ZERO);
            };
            let variables = self.relaxed.binaries().count();
            self.neighbourhoods
                .run(variables, work, context, |size, random| {
                    neighbourhood::draw(&self.relaxed, best, lp_values, size, random)
                })
        };
        let ((by_tree, tree_work), (by_neighbourhood, neighbourhood_work)) =
            rayon::join(|| self.tree.run(tree_share, context), search_neighbourhoods);
        self.uncounted_visits += self.tree.visits - visits_before;
        if !is_narrow {
            self.tree_work += tree_work;
            self.neighbourhood_work += neighbourhood_work;
        }

        let cutoff = by_tree.as_ref().map_or(context.cutoff, |found| found.cost);
        self.tree_bound = self.tree_bound.max(self.tree.bound(cutoff));
        board.prove(self.tree_bound);
        let unknown_quorums = self.unknown_quorums();
        for found in by_tree.into_iter().chain(by_neighbourhood) {
            self.offer(found, unknown_quorums.as_deref(), board);
        }
        Ok(())
    }
}
