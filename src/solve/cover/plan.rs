//! The search in one component: the tree, with annealing beside it.

use std::sync::Arc;

use super::local::{Annealing, Landscape};
use super::relax::cost;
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
    tree: Tree,
    annealing: Option<Annealing>,
    coolings: u32,
    lanes: Option<Lanes<Cover>>,
}

impl Plan {
    pub fn new(covering: Covering, start: Cover, engine: Engine, seed: u64, tuning: tuning::Covers) -> Self {
        let tree = Tree::new(&covering, &start);
        let landscape = Arc::new(Landscape::of(covering));
        Self { landscape, start, engine, seed, tuning, tree, annealing: None, coolings: 0, lanes: None }
    }

    fn offer(&self, find: Option<Find>, board: &Board<Cover>) {
        if let Some(Find { cost, paid }) = find {
            board.offer(&self.landscape.covering.cover(paid), cost);
        }
    }

    /// Each cooling is longer than the last. They start by turns from the tree's suggestion and the best cover.
    fn next_cooling(&mut self, board: &Board<Cover>) -> Annealing {
        self.coolings += 1;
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
        self.offer(branched, board);
        self.offer(annealed, board);
        self.annealing = Some(annealing);
        board.prove(self.tree.bound(board.cutoff()));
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
