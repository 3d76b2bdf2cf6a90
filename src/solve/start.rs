//! What the rules allow, before k is looked at: whether they can be met, and how many can be placed.

use super::goal::Bounds;
use super::{Found, Options, Run, SolveError, cover};
use crate::market::{
    Assignment, Lists, Market, Model, OneSided, Shuffled, Structure, TwoSided, gather,
};
use crate::mip::Fault;
use crate::model::Constraints;
use crate::rules::{PromiseError, Promises, Rules};

pub(super) struct Start {
    pub constraints: Constraints,
    /// All but stability, for a one-sided market.
    pub rules: Option<Rules>,
    /// Matchings that meet all but stability, the likeliest to be good first.
    pub known: Vec<Assignment>,
}

/// Why there is nothing to search.
pub(super) enum Dead {
    /// No matching meets the rules, for this reason if a simple one is known.
    Impossible(Option<String>),
    /// The time ran out, or a solver gave up, before the largest size was known.
    Stopped(Option<Fault>),
}

impl From<PromiseError> for SolveError {
    fn from(PromiseError { rule, error }: PromiseError) -> Self {
        Self::Rule { rule, error }
    }
}

impl Start {
    /// Fails if the rules cannot be asked of this market.
    pub fn of(market: &Market, run: &Run) -> Result<Result<Self, Dead>, SolveError> {
        let Options {
            fix,
            no_worse_than,
            stable,
            ..
        } = run.options;
        if *stable {
            check_stability(market)?;
        }
        let promises = Promises::of(market, fix.as_ref(), no_worse_than.as_ref())?;
        if let Some(reason) = promises
            .as_ref()
            .and_then(|promises| promises.obstacle(market))
        {
            return Ok(Err(Dead::Impossible(Some(reason))));
        }
        let constraints = Constraints {
            placed: None,
            stable: false,
            promises,
        };
        let start = match market.structure() {
            Structure::OneSided(structure) => Self::one_sided(market, structure, constraints, run)?,
            Structure::TwoSided(structure) => Self::two_sided(structure, constraints, run),
        };
        Ok(start.map(|mut start| {
            let before = no_worse_than
                .iter()
                .filter_map(|before| market.resolve(before).ok());
            start.known.splice(..0, before);
            start
                .known
                .retain(|known| start.constraints.allow(market.structure(), known));
            start.constraints.stable = *stable;
            start
        }))
    }

    /// The same for a shuffled copy of the market that has the `original` lists.
    pub fn carried_over(&self, original: &Lists, copy: &Shuffled) -> Self {
        let promises = self.constraints.promises.as_ref().map(|promises| Promises {
            allows: gather(&promises.allows, &copy.edge),
            must_place: gather(&promises.must_place, &copy.agent),
        });
        Self {
            constraints: Constraints {
                promises,
                ..self.constraints
            },
            rules: self.rules.as_ref().map(|rules| rules.carried_over(copy)),
            known: self
                .known
                .iter()
                .map(|known| copy.carry_over(original, known))
                .collect(),
        }
    }

    fn two_sided(market: &TwoSided, mut constraints: Constraints, run: &Run) -> Result<Self, Dead> {
        let promises = constraints.promises.as_ref();
        if promises.is_none() && !run.options.max_size {
            return Ok(Self {
                constraints,
                rules: None,
                known: Vec::new(),
            });
        }
        let largest = Promises::largest(promises, market, || run.clock.allows_first_matching());
        let largest = largest.ok_or(Dead::Stopped(None))?;
        if promises.is_some_and(|promises| promises.first_wronged(&largest).is_some()) {
            return Err(Dead::Impossible(Some(
                "the fixed pairs leave somebody worse off".into(),
            )));
        }
        constraints.placed = run.options.max_size.then(|| largest.placed());
        Ok(Self {
            constraints,
            rules: None,
            known: vec![largest],
        })
    }

    fn one_sided(
        names: &Market,
        market: &OneSided,
        mut constraints: Constraints,
        run: &Run,
    ) -> Result<Result<Self, Dead>, Fault> {
        let rules_of = if run.options.proof {
            Rules::as_given
        } else {
            Rules::of
        };
        let mut rules = rules_of(market, constraints.promises.as_ref());
        if !rules.has_demands() && !rules.has_quorums() && !run.options.max_size {
            return Ok(Ok(Self {
                constraints,
                rules: Some(rules),
                known: vec![Assignment::empty(&market.lists)],
            }));
        }
        let Some(by_flow) = rules.largest(market) else {
            return Ok(Err(Dead::Impossible(rules.obstacle(names, market))));
        };
        if rules.has_demands() {
            rules = rules.and_implied(market, &by_flow);
        }
        if !run.options.max_size {
            let known = vec![by_flow, Assignment::empty(&market.lists)];
            return Ok(Ok(Self {
                constraints,
                rules: Some(rules),
                known,
            }));
        }
        let largest = if rules.are_met_by(market, &by_flow) {
            by_flow.clone()
        } else {
            tracing::trace!(path = "largest by search");
            match cover::fullest(market, &rules, run, None)? {
                Found {
                    bounds: Bounds::IMPOSSIBLE,
                    ..
                } => return Ok(Err(Dead::Impossible(None))),
                Found {
                    bounds,
                    witness: Some(largest),
                    ..
                } if bounds.lower == bounds.upper => largest,
                Found { setback, .. } => return Ok(Err(Dead::Stopped(setback))),
            }
        };
        if largest.placed() == by_flow.placed() {
            rules = rules.and_largest(market, &by_flow);
        } else {
            tracing::trace!(path = "counted placements");
            rules.least_placed = largest.placed();
        }
        constraints.placed = Some(largest.placed());
        Ok(Ok(Self {
            constraints,
            rules: Some(rules),
            known: vec![largest],
        }))
    }
}

fn check_stability(market: &Market) -> Result<(), SolveError> {
    match market.structure().rule_without_stability() {
        _ if market.model() == Model::HouseAllocation => Err(SolveError::NoStability),
        Some(rule) => Err(SolveError::NoStabilityBeside(rule)),
        None => Ok(()),
    }
}
