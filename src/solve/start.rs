//! What the rules allow, before k is looked at: whether they can be met, and how many can be
//! placed.

use super::goal::Bounds;
use super::{Options, Run, SolveError, cover};
use crate::fault::Fault;
use crate::market::{Assignment, Lists, Market, Model, OneSided, Shuffled, Structure, TwoSided};
use crate::rules::{PromiseError, Rules};

pub(super) struct Start {
    /// As they were given. The largest size has become a number.
    pub rules: Rules,
    /// In a one-sided market, the same with all that flows can conclude from them.
    pub narrowed: Option<Rules>,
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
            no_worse_than,
            stable,
            ..
        } = run.options;
        if *stable {
            check_stability(market)?;
        }
        if run.options.min_placed.is_some() && !market.model().is_one_sided() {
            return Err(SolveError::NoMinPlaced);
        }
        let rules = Rules::given(market, &run.options.claim())?;
        if let Some(reason) = rules.clash(market) {
            return Ok(Err(Dead::Impossible(Some(reason))));
        }
        let start = match market.structure() {
            Structure::OneSided(structure) => Self::one_sided(market, structure, rules, run)?,
            Structure::TwoSided(structure) => Self::two_sided(structure, rules, run),
        };
        Ok(start.map(|mut start| {
            let before = no_worse_than
                .iter()
                .filter_map(|before| market.resolve(before).ok());
            start.known.splice(..0, before);
            start
                .known
                .retain(|known| start.rules.allow(market.structure(), known));
            start.rules.stable = *stable;
            start
        }))
    }

    /// The same for a shuffled copy of the market that has the `original` lists.
    pub fn carried_over(&self, original: &Lists, copy: &Shuffled) -> Self {
        Self {
            rules: self.rules.carried_over(copy),
            narrowed: self.narrowed.as_ref().map(|rules| rules.carried_over(copy)),
            known: self
                .known
                .iter()
                .map(|known| copy.carry_over(original, known))
                .collect(),
        }
    }

    fn two_sided(market: &TwoSided, mut rules: Rules, run: &Run) -> Result<Self, Dead> {
        let mut known = Vec::new();
        if !rules.are_absent() || run.options.max_size {
            let largest = rules.largest_pairing(market, || run.clock.allows_first_matching());
            let largest = largest.ok_or(Dead::Stopped(None))?;
            if !market
                .lists
                .agents()
                .all(|agent| rules.accepts(agent, largest[agent]))
            {
                let reason = "the rules cannot place everyone whom they have promised a place";
                return Err(Dead::Impossible(Some(reason.into())));
            }
            if run.options.max_size {
                rules.least_placed = largest.placed();
            }
            known.push(largest);
        }
        Ok(Self {
            rules,
            narrowed: None,
            known,
        })
    }

    fn one_sided(
        names: &Market,
        market: &OneSided,
        mut rules: Rules,
        run: &Run,
    ) -> Result<Result<Self, Dead>, Fault> {
        let least_placed = rules.least_placed;
        let mut narrowed = Rules {
            least_placed: 0,
            ..rules.clone()
        };
        // A proof can open or close an object only after its fixings, where the reductions do it.
        if !run.options.proof {
            narrowed = narrowed.and_plain_quorums(market);
        }
        let mut known = vec![Assignment::empty(&market.lists)];
        let counts_placed = run.options.max_size || least_placed > 0;
        if narrowed.needs_anyone() || narrowed.has_quorums() || counts_placed {
            let Some(by_flow) = narrowed.largest(market) else {
                return Ok(Err(Dead::Impossible(narrowed.obstacle(names, market))));
            };
            if narrowed.needs_anyone() {
                narrowed = narrowed.and_implied(market, &by_flow);
            }
            if counts_placed {
                let largest = match largest(market, &narrowed, &by_flow, run)? {
                    Ok(largest) => largest,
                    Err(dead) => return Ok(Err(dead)),
                };
                let most = largest.placed();
                if most < least_placed {
                    let reason = format!("at most {most} can be placed, and not {least_placed}");
                    return Ok(Err(Dead::Impossible(Some(reason))));
                }
                if run.options.max_size {
                    rules.least_placed = most;
                }
                if rules.least_placed == by_flow.placed() {
                    narrowed = narrowed.and_largest(market, &by_flow);
                } else {
                    tracing::trace!(path = "counted placements");
                    narrowed.least_placed = rules.least_placed;
                }
                known = vec![largest];
            } else {
                known.insert(0, by_flow);
            }
        }
        Ok(Ok(Self {
            rules,
            narrowed: Some(narrowed),
            known,
        }))
    }
}

/// A largest matching under the `rules`. The one `by_flow` ignores their quorums.
fn largest(
    market: &OneSided,
    rules: &Rules,
    by_flow: &Assignment,
    run: &Run,
) -> Result<Result<Assignment, Dead>, Fault> {
    if rules.are_met_by(market, by_flow) {
        return Ok(Ok(by_flow.clone()));
    }
    tracing::trace!(path = "largest by search");
    let found = cover::fullest(market, rules, run, None)?;
    Ok(match found.witness {
        _ if found.bounds == Bounds::IMPOSSIBLE => Err(Dead::Impossible(None)),
        Some(largest) if found.bounds.lower == found.bounds.upper => Ok(largest),
        _ => Err(Dead::Stopped(found.setback)),
    })
}

fn check_stability(market: &Market) -> Result<(), SolveError> {
    match market.structure().rule_without_stability() {
        _ if market.model() == Model::HouseAllocation => Err(SolveError::NoStability),
        Some(rule) => Err(SolveError::NoStabilityBeside(rule)),
        None => Ok(()),
    }
}
