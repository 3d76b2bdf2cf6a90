//! Searches the parts of a market on all cores, with a result that does not depend on timing.
//!
//! The search goes in *rounds*. In a round, each open part does a fixed amount of [`Work`], in
//! tasks that see only what was known when the round began. Between rounds, their findings are
//! merged in a fixed order. So the threads decide how long a round takes, and never what it finds.
//!
//! Every thread is joined before [`search`] returns.

mod board;
mod crew;
mod lanes;

use std::sync::Arc;

use rayon::prelude::*;

pub(super) use board::{Board, Halt, NO_SOLUTION, Standing, Step, Work};
pub(super) use lanes::Lanes;

use super::Run;
use super::goal::{Bounds, Question};
use crate::mip::Fault;

/// A piece of a market whose cost adds up with the others'.
pub(super) trait Part: Send + Sized {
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
    fn into_proof(self) -> Option<String> {
        None
    }

    /// Lets go of what makes it heavy. If it plays again, it starts anew from its standing.
    fn rest(&mut self) {}
}

/// What a search has reached, over all parts.
pub(super) struct Tally<W> {
    pub bounds: Bounds,
    pub witnesses: Vec<Option<Arc<W>>>,
    pub proofs: Vec<Option<String>>,
    /// The failure of a solver that ended the search. What was found before it still holds.
    pub setback: Option<Fault>,
}

struct Entry<P: Part> {
    /// A part is dropped once it is closed, which ends its threads.
    part: Option<P>,
    standing: Standing<P::Witness>,
    /// The length of all rounds that it took part in.
    played: Work,
    proof: Option<String>,
}

impl<P: Part> Entry<P> {
    fn close(&mut self) {
        self.proof = self
            .part
            .take()
            .and_then(P::into_proof)
            .or(self.proof.take());
    }

    fn proof_bytes(&self) -> usize {
        self.part.as_ref().map_or(0, P::proof_bytes) + self.proof.as_ref().map_or(0, String::len)
    }

    /// Heavy parts take turns in *shifts*, so that a few hard ones cannot keep the others out.
    fn shifts_done(&self, first_shift: Work) -> usize {
        let ends = std::iter::successors(Some(first_shift), |&end| Some(end * SHIFT_GROWTH));
        ends.take_while(|&end| end <= self.played).count()
    }
}

/// A part that rests starts anew. Each shift is three times all before it, so that little work is lost.
const SHIFT_GROWTH: usize = 4;

/// What one search is after.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub question: Question,
    /// What every solution costs on top of its parts.
    pub constant: usize,
    /// What every solution costs more than its d.
    pub surcharge: usize,
    /// A bound on the total that is known already.
    pub floor: usize,
    /// The search ends once its rounds have been this long together.
    pub most_work: Option<Work>,
}

impl Terms {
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
pub(super) fn search<P: Part>(
    parts: Vec<P>,
    run: &Run,
    terms: Terms,
    report: &mut dyn FnMut(Bounds),
) -> Result<Tally<P::Witness>, Fault> {
    run.byproducts().effort.parts += parts.len();
    let entries = parts.into_iter().map(|part| Entry {
        part: Some(part),
        standing: Standing::default(),
        played: Work::ZERO,
        proof: None,
    });
    let mut rounds = Rounds {
        entries: entries.collect(),
        terms,
        run,
    };
    let ending = crew::oversee(run, report, |publish| rounds.play_all(publish));
    if rounds
        .entries
        .iter()
        .any(|entry| entry.standing.lower > entry.standing.cost)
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
    rounds.entries.iter_mut().for_each(Entry::close);
    let (witnesses, proofs) = rounds
        .entries
        .into_iter()
        .map(|entry| (entry.standing.witness, entry.proof))
        .unzip();
    Ok(Tally {
        bounds,
        witnesses,
        proofs,
        setback,
    })
}

struct Rounds<'a, P: Part> {
    entries: Vec<Entry<P>>,
    terms: Terms,
    run: &'a Run<'a>,
}

impl<P: Part> Rounds<'_, P> {
    fn total(&self, figure: fn(&Standing<P::Witness>) -> usize) -> usize {
        self.entries
            .iter()
            .map(|entry| figure(&entry.standing))
            .fold(self.terms.constant, usize::saturating_add)
    }

    fn bounds(&self) -> Bounds {
        let costs = Bounds {
            lower: self.total(|standing| standing.lower),
            upper: self.total(|standing| standing.cost),
        };
        costs.less(self.terms.surcharge).and(Bounds {
            lower: self.terms.floor,
            ..Bounds::UNKNOWN
        })
    }

    fn play_all(&mut self, publish: &(dyn Fn(Bounds) + Sync)) -> Result<(), Fault> {
        let (
            tuning,
            Terms {
                question,
                most_work,
                ..
            },
        ) = (&self.run.tuning.rounds, self.terms);
        self.round(usize::MAX, Work::ZERO, P::survey)?;
        let mut done = Work::ZERO;
        while !question.is_settled_by(self.bounds())
            && most_work.is_none_or(|most| done < most)
            && !self.run.clock.search.is_due()
        {
            publish(self.bounds());
            let proof_bytes: usize = self.entries.iter().map(Entry::proof_bytes).sum();
            if proof_bytes > tuning.most_proof_bytes {
                return Err(Fault::ProofTooLarge);
            }
            // Putting the proof together copies it twice.
            Fault::check_memory(2 * proof_bytes)?;
            let work = (done / tuning.past_per_round).clamp(tuning.shortest, tuning.longest);
            let most_parts = if P::IS_HEAVY {
                tuning.heavy_parts
            } else {
                usize::MAX
            };
            self.round(most_parts, work, |part, board| part.play(board, work))?;
            self.run.byproducts().effort.rounds += 1;
            done += work;
        }
        Ok(())
    }

    /// Takes one `step` in each open part, or in the `most_parts` smallest of those that did the fewest shifts.
    fn round(
        &mut self,
        most_parts: usize,
        length: Work,
        step: impl Fn(&mut P, &Board<P::Witness>) -> Step + Sync,
    ) -> Result<(), Fault> {
        let (run, terms, total_lower) =
            (self.run, self.terms, self.total(|standing| standing.lower));
        let mut open: Vec<_> = self
            .entries
            .iter_mut()
            .filter(|entry| entry.part.is_some())
            .collect();
        open.sort_by_key(|entry| {
            (
                entry.shifts_done(run.tuning.rounds.first_shift),
                entry.part.as_ref().map(P::size),
            )
        });
        open.drain(most_parts.min(open.len())..)
            .flat_map(|entry| &mut entry.part)
            .for_each(P::rest);

        // The largest go first, so that the round does not end with one core on one of them.
        let steps = open.into_par_iter().rev().with_max_len(1).map(|entry| {
            let allowance = terms
                .question
                .allowance(total_lower - entry.standing.lower, terms.surcharge);
            let board = Board::new(entry.standing.clone(), allowance, run.clock.search.clone());
            let part = entry.part.as_mut().expect("the part is open");
            let ending = Halt::catch(|| board.check().and_then(|()| step(part, &board)));
            run.byproducts().effort.nodes += part.take_visits();
            entry.standing = board.standing();
            entry.played += length;
            if entry.standing.is_closed() {
                entry.close();
            }
            ending
        });
        steps.collect::<Vec<_>>().into_iter().collect()
    }
}
