//! Searches the components of a market on all cores, with a result that does not depend on timing.
//!
//! The search goes in *rounds*. In a round, each open component does a fixed amount of [`Work`], in
//! tasks that see only what was known when the round began. Between rounds, their findings are
//! merged in a fixed order. So the threads decide how long a round takes, and never what it finds.
//!
//! Every thread is joined before [`search`] returns.

mod board;
mod crew;
mod lanes;

use std::sync::Arc;

use rayon::prelude::*;

pub(super) use board::{Board, Halt, Standing, Step, Work};
#[cfg(test)]
pub(super) use crew::on_one_thread;
pub(super) use lanes::Lanes;

use super::Run;
use super::goal::{Bounds, Question};
use super::proof_log::ProofLog;
use crate::fault::Fault;

/// The search in one component of a market, whose cost adds up with the others'.
pub(super) trait ComponentSearch: Send + Sized {
    type Witness: Send + Sync + 'static;

    /// Whether it holds threads and solvers between rounds, so that only a few can be under way.
    const IS_HEAVY: bool;

    /// A rough measure of the work ahead.
    fn size(&self) -> usize;

    /// Hands in what can be had for an effort in proportion to the size.
    fn survey(&mut self, board: &Board<Self::Witness>) -> Step;

    /// Goes on with the search for about so much `work` on each core that it can use.
    fn play(&mut self, board: &Board<Self::Witness>, work: Work) -> Step;

    /// The nodes that it has visited since this was last asked.
    fn take_visits(&mut self) -> usize {
        0
    }

    /// The memory that it holds for a proof.
    fn proof_bytes(&self) -> usize {
        0
    }

    /// The proof of the bound that it has reached, if one is wanted and the bound is above 0.
    fn into_proof(self) -> ProofLog {
        ProofLog::default()
    }

    /// Lets go of what makes it heavy. If it plays again, it starts anew from its standing.
    fn rest(&mut self) {}
}

/// What a search has reached, over all components.
pub(super) struct Tally<W> {
    pub bounds: Bounds,
    pub witnesses: Vec<Option<Arc<W>>>,
    pub proofs: Vec<ProofLog>,
    /// The failure of a solver that ended the search. What was found before it still holds.
    pub setback: Option<Fault>,
}

struct Tracked<P: ComponentSearch> {
    /// A component is dropped once it is closed, which ends its threads.
    search: Option<P>,
    standing: Standing<P::Witness>,
    /// The length of all rounds that it took part in.
    played: Work,
    proof: ProofLog,
}

impl<P: ComponentSearch> Tracked<P> {
    fn close(&mut self) {
        if let Some(search) = self.search.take() {
            self.proof = search.into_proof();
        }
    }

    fn proof_bytes(&self) -> usize {
        self.search.as_ref().map_or(0, P::proof_bytes) + self.proof.bytes()
    }

    /// Heavy components take turns in *shifts*, so that a few hard ones cannot keep the others out.
    fn shifts_done(&self, first_shift: Work) -> usize {
        let ends = std::iter::successors(Some(first_shift), |&end| Some(end * SHIFT_GROWTH));
        ends.take_while(|&end| end <= self.played).count()
    }
}

/// A component that rests starts anew. Each shift is three times all before it, so that little work
/// is lost.
const SHIFT_GROWTH: usize = 4;

/// What one search is after.
#[derive(Clone, Copy)]
pub(super) struct Request {
    pub question: Question,
    /// What every solution costs on top of its components.
    pub constant: usize,
    /// What every solution costs more than its d.
    pub surcharge: usize,
    /// A bound on the total that is known already.
    pub floor: usize,
    /// The search ends once its rounds have been this long together.
    pub most_work: Option<Work>,
}

impl Request {
    pub fn of(run: &Run) -> Self {
        Self {
            question: run.question,
            constant: 0,
            surcharge: 0,
            floor: 0,
            most_work: None,
        }
    }
}

/// Searches until the bounds settle the question, or the run is stopped.
pub(super) fn search<P: ComponentSearch>(
    components: Vec<P>,
    run: &Run,
    request: Request,
    report: &mut dyn FnMut(Bounds),
) -> Result<Tally<P::Witness>, Fault> {
    run.effort().parts += components.len();
    let tracked = components.into_iter().map(|search| Tracked {
        search: Some(search),
        standing: Standing::default(),
        played: Work::ZERO,
        proof: ProofLog::default(),
    });
    let mut rounds = Rounds {
        tracked: tracked.collect(),
        request,
        run,
    };
    let ending = crew::oversee(run, report, |publish| rounds.play_all(publish));
    if rounds
        .tracked
        .iter()
        .any(|one| one.standing.lower > one.standing.cost)
    {
        return Err(Fault::SelfCheck(
            "an engine's bound is above a known solution".into(),
        ));
    }
    let setback = match ending {
        Err(fault @ Fault::SelfCheck(_)) => return Err(fault),
        ending => ending.err(),
    };
    let bounds = rounds.bounds();
    rounds.tracked.iter_mut().for_each(Tracked::close);
    let (witnesses, proofs) = rounds
        .tracked
        .into_iter()
        .map(|one| (one.standing.witness, one.proof))
        .unzip();
    Ok(Tally {
        bounds,
        witnesses,
        proofs,
        setback,
    })
}

struct Rounds<'a, P: ComponentSearch> {
    tracked: Vec<Tracked<P>>,
    request: Request,
    run: &'a Run<'a>,
}

impl<P: ComponentSearch> Rounds<'_, P> {
    fn total(&self, figure: fn(&Standing<P::Witness>) -> usize) -> usize {
        self.tracked
            .iter()
            .map(|one| figure(&one.standing))
            .fold(self.request.constant, usize::saturating_add)
    }

    fn bounds(&self) -> Bounds {
        let costs = Bounds {
            lower: self.total(|standing| standing.lower),
            upper: self.total(|standing| standing.cost),
        };
        costs.less(self.request.surcharge).and(Bounds {
            lower: self.request.floor,
            ..Bounds::UNKNOWN
        })
    }

    fn play_all(&mut self, publish: &(dyn Fn(Bounds) + Sync)) -> Result<(), Fault> {
        let tuning = &self.run.tuning.rounds;
        let Request {
            question,
            most_work,
            ..
        } = self.request;
        self.round(usize::MAX, Work::ZERO, P::survey)?;
        let mut done = Work::ZERO;
        while !question.is_settled_by(self.bounds())
            && most_work.is_none_or(|most| done < most)
            && !self.run.clock.search.is_due()
        {
            publish(self.bounds());
            let proof_bytes: usize = self.tracked.iter().map(Tracked::proof_bytes).sum();
            if proof_bytes > tuning.most_proof_bytes {
                return Err(Fault::ProofTooLarge);
            }
            // Putting the proof together copies it twice.
            Fault::check_memory(2 * proof_bytes)?;
            let work = (done / tuning.past_per_round).clamp(tuning.shortest, tuning.longest);
            let most_components = if P::IS_HEAVY {
                tuning.heavy_components
            } else {
                usize::MAX
            };
            self.round(most_components, work, |search, board| {
                search.play(board, work)
            })?;
            self.run.effort().rounds += 1;
            done += work;
        }
        Ok(())
    }

    /// Takes one `step` in each open component, or in the `most_components` smallest of those that
    /// did the fewest shifts.
    fn round(
        &mut self,
        most_components: usize,
        length: Work,
        step: impl Fn(&mut P, &Board<P::Witness>) -> Step + Sync,
    ) -> Result<(), Fault> {
        let (run, request, total_lower) = (
            self.run,
            self.request,
            self.total(|standing| standing.lower),
        );
        let mut open: Vec<_> = self
            .tracked
            .iter_mut()
            .filter(|one| one.search.is_some())
            .collect();
        open.sort_by_key(|one| {
            (
                one.shifts_done(run.tuning.rounds.first_shift),
                one.search.as_ref().map(P::size),
            )
        });
        for waiting in open.drain(most_components.min(open.len())..) {
            waiting
                .search
                .as_mut()
                .expect("the component is open")
                .rest();
        }

        // The largest go first, so that the round does not end with one core on one of them.
        let steps = open.into_par_iter().rev().with_max_len(1).map(|one| {
            let allowance = request
                .question
                .allowance(total_lower - one.standing.lower, request.surcharge);
            let board = Board::new(one.standing.clone(), allowance, run.clock.search.clone());
            let search = one.search.as_mut().expect("the component is open");
            let ending = Halt::catch(|| board.check().and_then(|()| step(search, &board)));
            run.effort().nodes += search.take_visits();
            one.standing = board.standing();
            one.played += length;
            if one.standing.is_closed() {
                one.close();
            }
            ending
        });
        steps.collect::<Vec<_>>().into_iter().collect()
    }
}
