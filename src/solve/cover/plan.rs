//! The search in one component: the tree, with neighbourhood search beside it.

use super::cost::{cost, cost_until};
use super::lazy::Dropped;
use super::nearby::Nearby;
use super::quorums::complete;
use super::script::Script;
use super::tree::{Context, Find, Tree};
use crate::market::Object;
use crate::mip::Fault;
use crate::model::{Cover, Covering};
use crate::solve::schedule::{Board, Halt, Part, Step, Work};
use crate::solve::tuning::Covers;

/// What the visits of one round may hold, for each entry.
const BYTES_PER_ENTRY: usize = 1000;

pub(super) struct Plan {
    covering: Covering,
    start: Cover,
    tuning: Covers,
    /// The rules that have not been seen to bind.
    dropped: Dropped,
    /// What the trees search: the problem without the rules that were dropped when they began.
    relaxed: Covering,
    is_exact: bool,
    tree: Tree,
    nearby: Nearby,
    /// What the two have used since the tree became wide enough for all cores.
    tree_work: Work,
    nearby_work: Work,
    uncounted_visits: usize,
    /// The bound that the present tree has reached.
    tree_bound: usize,
    /// The best bound of an earlier tree, and its proof if one is wanted.
    earlier: (usize, Script),
}

impl Plan {
    pub fn new(
        covering: Covering,
        start: Cover,
        seed: u64,
        tuning: Covers,
        explains: bool,
    ) -> Self {
        let dropped = Dropped::all(&covering);
        let relaxed = dropped.relax(&covering);
        Self {
            is_exact: dropped.count() == 0,
            tree: Tree::new(&relaxed, Vec::new(), explains),
            tree_bound: 0,
            earlier: (0, Script::new(explains)),
            nearby: Nearby::new(tuning.first_neighbourhood, seed),
            tree_work: Work::ZERO,
            nearby_work: Work::ZERO,
            uncounted_visits: 0,
            covering,
            start,
            tuning,
            dropped,
            relaxed,
        }
    }

    fn explains(&self) -> bool {
        self.earlier.1.is_wanted()
    }

    /// Keeps the present tree's proof, if it is the best so far.
    fn keep_proof(&mut self) {
        let bound = std::mem::take(&mut self.tree_bound);
        if bound > self.earlier.0 && self.explains() {
            let mut script = Script::new(true);
            script.waive(&self.covering, &self.relaxed);
            self.tree.write_proof(bound, &mut script);
            self.earlier = (bound, script);
        }
    }

    /// The quorums that the trees do not know of, unless they know every rule.
    fn unknown_quorums(&self) -> Option<Vec<Object>> {
        let unknown = self
            .covering
            .with_quorum()
            .filter(|&object| self.relaxed.terms[object].quorum == 0);
        (!self.is_exact).then(|| unknown.collect())
    }

    /// A cover may owe its cost to a dropped rule. The search then starts again with that rule.
    fn offer(&mut self, find: Find, unknown_quorums: Option<&[Object]>, board: &Board<Cover>) {
        let cover = self.covering.cover(find.on);
        let Some(unknown_quorums) = unknown_quorums else {
            debug_assert!(cost(&self.covering, &cover).cost <= find.cost);
            return board.offer(&cover, find.cost);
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
        if find.cost < board.cutoff() {
            self.dropped
                .take_up_quorums(&self.covering, &exact.relaxed.loads);
            tracing::trace!(path = "rule taken up");
            self.keep_proof();
            (self.relaxed, self.is_exact) = (
                self.dropped.relax(&self.covering),
                self.dropped.count() == 0,
            );
            self.tree = Tree::new(&self.relaxed, Vec::new(), self.explains());
            self.nearby.restart();
        }
    }
}

impl Part for Plan {
    type Witness = Cover;

    const IS_HEAVY: bool = false;

    fn size(&self) -> usize {
        self.covering.size()
    }

    fn survey(&mut self, board: &Board<Cover>) -> Step {
        board.offer(
            &self.start,
            cost_until(&self.covering, &self.start, &board.stop)
                .ok_or(Halt::Closed)?
                .cost,
        );
        Ok(())
    }

    fn take_visits(&mut self) -> usize {
        std::mem::take(&mut self.uncounted_visits)
    }

    fn proof_bytes(&self) -> usize {
        self.tree.proof_bytes() + self.earlier.1.text().len()
    }

    fn into_proof(mut self) -> Option<String> {
        self.keep_proof();
        self.earlier.1.into_text().filter(|proof| !proof.is_empty())
    }

    fn play(&mut self, board: &Board<Cover>, work: Work) -> Step {
        Fault::check_memory(BYTES_PER_ENTRY * self.covering.size())?;
        let (cutoff, explains) = (board.cutoff(), self.explains());
        let context = Context {
            cutoff,
            root_work: work,
            tuning: &self.tuning,
            stop: &board.stop,
            explains,
        };
        let is_narrow = self.tree.width() <= 1;
        let is_nearby_due = self.tree.visits >= self.tuning.visits_before_nearby
            && self.nearby_work * self.tuning.tree_per_nearby <= self.tree_work;
        let (guide, best) = (
            is_nearby_due
                .then(|| self.tree.guide(self.start.objects()))
                .flatten(),
            board.incumbent(),
        );
        let visits_before = self.tree.visits;
        let ((branched, tree_work), near) = rayon::join(
            || {
                self.tree
                    .run(if is_narrow { work } else { work * 2 }, context)
            },
            || {
                Some(
                    self.nearby
                        .run(&self.relaxed, best.as_deref()?, &guide?, work, context),
                )
            },
        );
        self.uncounted_visits += self.tree.visits - visits_before;
        let (near, nearby_work) = near.unwrap_or_default();
        if !is_narrow {
            self.tree_work += tree_work;
            self.nearby_work += nearby_work;
        }

        self.tree_bound = self.tree_bound.max(
            self.tree
                .bound(branched.as_ref().map_or(cutoff, |find| find.cost)),
        );
        board.prove(self.tree_bound);
        let unknown_quorums = self.unknown_quorums();
        branched
            .into_iter()
            .chain(near)
            .for_each(|find| self.offer(find, unknown_quorums.as_deref(), board));
        Ok(())
    }
}
