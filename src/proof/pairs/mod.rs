//! Proofs for marriage and roommates. `models/two-sided-proofs.md` gives the format.
//!
//! A solution is a matching together with a certificate, and costs the certificate's price. Each
//! agent has a [`state`](states) in the certificate. The problem keeps the [`choices`] of partner
//! and state that are left, in a [`setting`] that holds for one whole component.

mod bound;
mod choices;
mod setting;
mod states;
#[cfg(test)]
mod tests;

use bound::PricedChoices;
use choices::Choices;
use setting::Setting;

use super::promised::Promised;
use super::text::{Reader, Words, index, number};
use super::tree::{self, Case, Effect};
use super::{Checked, INFINITE};
use crate::market::{Agent, Edge, TwoSided};

/// Reads from the heading to the last `end`, and returns a bound on d.
pub fn least_d(market: &TwoSided, promised: &Promised, reader: &mut Reader) -> Checked<i64> {
    if !reader.next_line()?.are("begin") {
        return Err("expected begin".into());
    }
    // d adds up over the components, and is at least 0 in those that the proof leaves out.
    let mut total: i64 = 0;
    let mut is_taken = market.lists.per_agent(false);
    loop {
        let mut words = reader.next_line()?;
        match words.word() {
            "end" if words.left() == 0 => return Ok(total),
            "component" => {
                let setting = Setting::read(market, promised, words)?;
                for &agent in &setting.agents {
                    if is_taken[agent] {
                        return Err(format!("agent {} is in two components", agent.index()));
                    }
                    is_taken[agent] = true;
                }
                let mut choices = Choices::all(&setting, promised);
                if let Some(words) = reader.next_if("largest") {
                    choices.require_largest(&agent_groups(market, words)?)?;
                }
                let cost = tree::least_cost(choices, reader, 1)?;
                // No matching has a d above the number of agents.
                let is_impossible = cost > setting.agents.len() as i64;
                total = total.saturating_add(if is_impossible { INFINITE } else { cost });
            }
            _ => return Err("expected component or end".into()),
        }
    }
}

impl Case for Choices<'_> {
    type Bound = PricedChoices;

    fn spent(&mut self) -> &mut i64 {
        &mut self.spent
    }

    fn is_evidently_impossible(&self) -> bool {
        self.leaves_somebody_nothing() || self.cannot_fill_a_set()
    }

    fn branch(&mut self, word: &str) -> Checked<Self> {
        let (is_true, fact) = match word.strip_prefix("not-") {
            Some(fact) => (false, fact),
            None => (true, word),
        };
        let mut case = self.clone();
        case.decide(fact, is_true)?;
        self.decide(fact, !is_true)?;
        Ok(case)
    }

    fn split_off(&mut self, words: Words) -> Checked<Vec<Self>> {
        let groups = agent_groups(self.setting.market, words)?;
        self.split(&groups)
    }

    fn bound(&self, words: Words) -> Checked<(i64, PricedChoices)> {
        let priced = self.priced(words)?;
        Ok((priced.bound(), priced))
    }

    fn step(
        &mut self,
        name: &str,
        mut words: Words,
        bound: Option<PricedChoices>,
    ) -> Checked<Effect> {
        let market = self.setting.market;
        match name {
            "propagate" if words.left() == 0 => self.propagate(),

            "prune" if words.left() == 1 => {
                let priced = bound.ok_or("prune must come straight after bound")?;
                let limit = match words.word() {
                    "-" => INFINITE,
                    word => number(word)?,
                };
                priced.prune(self, limit);
                return Ok(Effect::SetsAside(limit));
            }
            "deviation" => {
                let entries = words.indices(market.lists.edge_count())?;
                let pairs: Vec<_> = entries.into_iter().map(Edge::new).collect();
                return Ok(Effect::Proves(self.deviation_bound(&pairs)?));
            }
            _ => return Err("this is no step of a proof".into()),
        }
        Ok(Effect::Reduces)
    }
}

fn agent_groups(market: &TwoSided, words: Words) -> Checked<Vec<Vec<Agent>>> {
    let groups = words.index_groups(market.lists.agent_count())?;
    Ok(groups
        .into_iter()
        .map(|group| group.into_iter().map(Agent::new).collect())
        .collect())
}
