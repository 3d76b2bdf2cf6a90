//! One component as the split model in HiGHS, for those who ask for that engine.

use std::sync::Arc;

use super::cost::cost;
use crate::mip::Guidance;
use crate::model::{Cover, Covering, split};
use crate::solve::highs;
use crate::solve::schedule::{Board, Lanes, Part, Step, Work};

pub(super) struct SplitPlan {
    covering: Arc<Covering>,
    start: Cover,
    seed: u64,
    lanes: Lanes<Cover>,
}

impl SplitPlan {
    pub fn new(covering: Covering, start: Cover, seed: u64) -> Self {
        Self {
            covering: Arc::new(covering),
            start,
            seed,
            lanes: Lanes::default(),
        }
    }
}

impl Part for SplitPlan {
    type Witness = Cover;

    const IS_HEAVY: bool = true;

    fn size(&self) -> usize {
        self.covering.size()
    }

    fn survey(&mut self, board: &Board<Cover>) -> Step {
        board.offer(&self.start, cost(&self.covering, &self.start).cost);
        Ok(())
    }

    fn play(&mut self, board: &Board<Cover>, work: Work) -> Step {
        if !self.lanes.has_begun() {
            let (covering, seed) = (self.covering.clone(), self.seed);
            self.lanes
                .add(&board.stop, move |board| solve(&covering, seed, board))?;
        }
        self.lanes.play(board, work)
    }

    fn rest(&mut self) {
        self.lanes.end();
    }
}

fn solve(covering: &Covering, seed: u64, board: &Board<Cover>) -> Step {
    highs::from_start(|with_start| {
        let (program, payments) = split::build(covering);
        let start = board
            .incumbent()
            .filter(|_| with_start)
            .map(|best| payments.encode(&best));
        highs::run(
            program,
            start.map_or(Guidance::None, Guidance::Start),
            seed,
            board,
            |values| {
                let cover = covering.cover(payments.decode(values));
                board.offer(&cover, cost(covering, &cover).cost);
                Ok(())
            },
        )
    })
}
