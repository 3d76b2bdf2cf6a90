//! The search in one component: the tree, with annealing beside it.

use std::sync::Arc;

use super::lazy::Dropped;
use super::nearby::Nearby;
use super::cost::cost;
use super::tree::{Context, Find, Tree};
use crate::mip::Guidance;
use crate::model::{Cover, Covering, split};
use crate::solve::schedule::{Board, Lanes, Part, Step, Work};
use crate::solve::{Engine, Options, highs, tuning};

pub(super) struct Plan {
    covering: Arc<Covering>,
    start: Cover,
    engine: Engine,
    seed: u64,
    tuning: tuning::Covers,
    /// The rules that do not seem to bind, and the problem that the trees search, which may lack some more.
    dropped: Dropped,
    relaxed: Covering,
    is_exact: bool,
    tree: Tree,
    nearby: Nearby,
    /// What the tree and the neighbourhood search have used.
    used: [Work; 2],
    lanes: Option<Lanes<Cover>>,
}

impl Plan {
    pub fn new(covering: Covering, start: Cover, &Options { engine, seed, .. }: &Options, tuning: tuning::Covers) -> Self {
        let dropped = Dropped::all(&covering);
        let relaxed = dropped.relax(&covering);
        let (tree, nearby, is_exact) = (Tree::new(&relaxed, Vec::new()), Nearby::new(seed), dropped.count() == 0);
        Self { covering: Arc::new(covering), start, engine, seed, tuning, dropped, relaxed, is_exact, tree, nearby, used: [Work::ZERO; 2], lanes: None }
    }

    /// A cover may owe its cost to a dropped rule. The search then starts again with that.
    fn offer(&mut self, find: Find, board: &Board<Cover>) {
        let cover = self.covering.cover(find.paid);
        if self.is_exact {
            return board.offer(&cover, find.cost);
        }
        let exact = cost(&self.covering, &cover);
        board.offer(&cover, exact.cost);
        self.dropped.take_up(&self.covering, &exact.rents);
        if find.cost < board.cutoff() {
            tracing::debug!(path = "rule taken up", dropped = self.dropped.count(), find.cost, exact.cost, visits = self.tree.visits);
            (self.relaxed, self.is_exact) = (self.dropped.relax(&self.covering), self.dropped.count() == 0);
            self.tree = Tree::new(&self.relaxed, Vec::new());
            self.nearby.restart();
        }
    }

    fn branch_and_reduce(&mut self, board: &Board<Cover>, work: Work) -> Step {
        let context = Context { cutoff: board.cutoff(), root_work: work, tuning: &self.tuning.tree, stop: &board.stop };
        let is_nearby_due = self.tree.visits >= tuning::knob("NAFTER", 4.0) as usize && self.used[1] * self.tuning.local_share <= self.used[0];
        let guide = self.tree.guide(self.start.len()).filter(|_| is_nearby_due);
        let best = board.incumbent();
        let ((branched, tree_work), near) = rayon::join(
            || self.tree.run(work * 2, context),
            || Some(self.nearby.run(&self.relaxed, best.as_deref()?, &guide?, work, context)),
        );
        let (near, nearby_work) = near.unwrap_or_default();
        self.used = [self.used[0] + tree_work, self.used[1] + nearby_work];
        board.prove(self.tree.bound(branched.as_ref().map_or(context.cutoff, |find| find.cost)));
        branched.into_iter().chain(near).for_each(|find| self.offer(find, board));
        if self.covering.size() > 500 {
            tracing::debug!(visits = self.tree.visits, bound = self.tree.bound(board.cutoff()), cutoff = board.cutoff(), "round");
        }
        Ok(())
    }

    fn start_split(&self, board: &Board<Cover>) -> Step<Lanes<Cover>> {
        let (mut lanes, covering, seed) = (Lanes::default(), self.covering.clone(), self.seed);
        lanes.add(&board.stop, move |board| solve_split(&covering, seed, board))?;
        Ok(lanes)
    }
}

/// Hands the split model to HiGHS.
fn solve_split(covering: &Covering, seed: u64, board: &Board<Cover>) -> Step {
    highs::from_start(|with_start| {
        let (program, payments) = split::build(covering);
        let start = board.incumbent().filter(|_| with_start).map(|best| payments.encode(&best));
        highs::run(program, start.map_or(Guidance::None, Guidance::Start), seed, board, |values| {
            let cover = covering.cover(crate::model::paid_in(&payments.decode(values)));
            board.offer(&cover, cost(covering, &cover).cost);
            Ok(())
        })
    })
}

impl Part for Plan {
    type Witness = Cover;

    fn size(&self) -> usize {
        self.covering.size()
    }

    fn survey(&mut self, board: &Board<Cover>) -> Step {
        board.offer(&self.start, cost(&self.covering, &self.start).cost);
        Ok(())
    }

    fn play(&mut self, board: &Board<Cover>, work: Work) -> Step {
        if self.engine != Engine::Split {
            return self.branch_and_reduce(board, work);
        }
        let lanes = match self.lanes.take() {
            Some(lanes) => lanes,
            None => self.start_split(board)?,
        };
        self.lanes.insert(lanes).play(board, work)
    }

    fn is_heavy(&self) -> bool {
        self.engine == Engine::Split
    }
}
