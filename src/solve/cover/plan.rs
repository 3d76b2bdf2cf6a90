//! The search in one component: the tree, with annealing beside it.

use std::sync::Arc;

use super::lazy::Dropped;
use super::local::{Annealing, Landscape};
use super::cost::cost;
use super::tree::{Context, Find, Tree};
use crate::mip::Guidance;
use crate::model::{Cover, Covering, split};
use crate::solve::schedule::{Board, Lanes, Part, Step, Work};
use crate::solve::{Engine, highs, tuning};

pub(super) struct Plan {
    landscape: Arc<Landscape>,
    start: Cover,
    engine: Engine,
    seed: u64,
    tuning: tuning::Covers,
    minimums: Dropped,
    tree: Tree,
    tree_is_relaxed: bool,
    annealing: Option<Annealing>,
    coolings: u32,
    lanes: Option<Lanes<Cover>>,
}

impl Plan {
    pub fn new(covering: Covering, start: Cover, engine: Engine, seed: u64, tuning: tuning::Covers) -> Self {
        let minimums = Dropped::all(&covering);
        let tree = Tree::new(&minimums.relax(&covering));
        let landscape = Arc::new(Landscape::of(covering));
        Self { landscape, start, engine, seed, tuning, tree_is_relaxed: minimums.count() > 0, minimums, tree, annealing: None, coolings: 0, lanes: None }
    }

    fn offer(&self, find: Option<Find>, board: &Board<Cover>) {
        if let Some(Find { cost, paid }) = find {
            board.offer(&self.landscape.covering.cover(paid), cost);
        }
    }

    /// A cover of the tree may owe its cost to a dropped minimum. The tree then starts again with it.
    fn offer_relaxed(&mut self, find: Find, board: &Board<Cover>) {
        let covering = &self.landscape.covering;
        let cover = covering.cover(find.paid);
        if !self.tree_is_relaxed {
            return board.offer(&cover, find.cost);
        }
        let exact = cost(covering, &cover);
        board.offer(&cover, exact.cost);
        self.minimums.take_up(covering, &exact.rents);
 if (self.minimums.count() as f64) < tuning::knob("LAZY", 0.3) * Dropped::all(covering).count() as f64 { self.minimums.take_up_all(); }
        if find.cost < board.cutoff() {
            tracing::debug!(path = "minimum taken up", dropped = self.minimums.count(), all = Dropped::all(covering).count(), find.cost, exact.cost, visits = self.tree.visits);
            self.tree = Tree::new(&self.minimums.relax(covering));
 self.tree_is_relaxed = self.minimums.count() > 0;
        }
    }

    /// Each cooling is longer than the last. They start by turns from the tree's suggestion and the best cover.
    fn next_cooling(&mut self, board: &Board<Cover>) -> Annealing {
        self.coolings += 1;
 if self.landscape.covering.size() > 2000 { tracing::debug!(self.coolings, "cooling"); }
        let suggested = self.tree.suggestion().filter(|_| self.coolings % 2 == 1);
        let best = || board.incumbent().map_or_else(|| self.start.clone(), Arc::unwrap_or_clone);
        let start = suggested.map_or_else(best, |paid| self.landscape.covering.cover(paid));
        let sweeps = (self.tuning.first_sweeps as f64 * self.tuning.sweeps_growth.powi(self.coolings as i32)) as usize;
        Annealing::new(&self.landscape, start, sweeps.min(1 << 20), self.seed ^ u64::from(self.coolings))
    }

    fn branch_and_anneal(&mut self, board: &Board<Cover>, work: Work) -> Step {
        let mut annealing = self.annealing.take().filter(|it| !it.is_cold()).unwrap_or_else(|| self.next_cooling(board));
        let (tuning, stop, cutoff) = (&self.tuning, &board.stop, board.cutoff());
        let (tree_work, local_work) = if self.tree.is_narrow() { (work, work) } else { (work * 2, work / tuning.local_share) };
        let tree = &mut self.tree;
        let branch = || {
            let (mut done, mut best) = (Work::ZERO, None);
            let mut context = Context { cutoff, root_work: work, tuning: &tuning.tree, stop };
            while done < tree_work && tree.bound(context.cutoff) < context.cutoff && !stop.is_due() {
                let (find, work) = tree.advance(context);
                context.cutoff = find.as_ref().map_or(context.cutoff, |find| find.cost);
                best = find.or(best);
                done += work;
            }
            best
        };
        let (branched, annealed) = rayon::join(branch, || annealing.run(local_work, cutoff, stop));
        board.prove(self.tree.bound(branched.as_ref().map_or(cutoff, |find| find.cost)));
        branched.into_iter().for_each(|find| self.offer_relaxed(find, board));
        self.offer(annealed, board);
        self.annealing = Some(annealing);
        if self.landscape.covering.size() > 500 {
            tracing::debug!(visits = self.tree.visits, bound = self.tree.bound(board.cutoff()), cutoff = board.cutoff(), undecided = self.landscape.covering.undecided().count(), size = self.landscape.covering.size(), "round");
        }
        Ok(())
    }

    fn start_split(&self, board: &Board<Cover>) -> Step<Lanes<Cover>> {
        let (mut lanes, landscape, seed) = (Lanes::default(), self.landscape.clone(), self.seed);
        lanes.add(&board.stop, move |board| solve_split(&landscape.covering, seed, board))?;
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
        self.landscape.covering.size()
    }

    fn survey(&mut self, board: &Board<Cover>) -> Step {
        board.offer(&self.start, cost(&self.landscape.covering, &self.start).cost);
        Ok(())
    }

    fn play(&mut self, board: &Board<Cover>, work: Work) -> Step {
        if self.engine != Engine::Split {
            return self.branch_and_anneal(board, work);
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
