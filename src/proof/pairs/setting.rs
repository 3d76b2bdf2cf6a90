//! One component of the market, and the odd sets that its certificates could need.

use std::collections::{BTreeMap, BTreeSet};

use super::states::{self, CLASSES, State};
use super::{Checked, Promised, Words, index};
use crate::market::{Agent, Edge, TwoSided};

/// Listing sets is given up after so many looks at an entry. kopt's own proofs take far fewer.
const MOST_LISTING_STEPS: usize = 1 << 27;

pub struct Setting<'a> {
    pub market: &'a TwoSided,
    pub agents: BTreeSet<Agent>,
    pub is_stable: bool,
    pub wants_largest: bool,
    /// How many classes of sets are told apart, and how many of them are listed.
    pub classes: usize,
    pub listed: usize,
    /// Every factor-critical set of a listed class.
    pub sets: BTreeSet<Vec<Agent>>,
    /// Each entry whose pair lies in one of `sets`, with that set's class.
    listed_pairs: BTreeSet<(Edge, usize)>,
    smallest_listed: BTreeMap<Agent, usize>,
}

impl<'a> Setting<'a> {
    pub fn read(market: &'a TwoSided, promised: &Promised, mut words: Words) -> Checked<Self> {
        let classes = index(words.word(), CLASSES + 1)?;
        // The last class has sets of any size, and cannot be listed.
        let listed = index(words.word(), classes.max(1))?;
        let agents = words.indices(market.lists.agent_count())?;
        let mut setting = Self {
            market,
            agents: agents.into_iter().map(Agent::new).collect(),
            is_stable: promised.stable,
            wants_largest: promised.max_size,
            classes,
            listed,
            sets: BTreeSet::new(),
            listed_pairs: BTreeSet::new(),
            smallest_listed: BTreeMap::new(),
        };
        for &agent in &setting.agents {
            if !setting
                .neighbours(agent)
                .all(|it| setting.agents.contains(&it))
            {
                return Err(format!(
                    "agent {} lists somebody outside the component",
                    agent.index()
                ));
            }
        }
        if classes == 0 && !setting.is_bipartite() {
            return Err("a component with an odd cycle needs a class of sets".into());
        }
        if listed > 0 {
            setting.list_sets(states::size(listed - 1))?;
        }
        Ok(setting)
    }

    fn neighbours(&self, agent: Agent) -> impl Iterator<Item = Agent> + use<'a> {
        let market = self.market;
        market.lists.of(agent).map(|edge| market.partner(edge))
    }

    fn is_bipartite(&self) -> bool {
        let mut side = BTreeMap::new();
        for &root in &self.agents {
            let mut pending = vec![(root, side.get(&root).copied().unwrap_or(true))];
            while let Some((agent, wanted)) = pending.pop() {
                match side.insert(agent, wanted) {
                    None => pending.extend(self.neighbours(agent).map(|it| (it, !wanted))),
                    Some(earlier) if earlier != wanted => return false,
                    Some(_) => {}
                }
            }
        }
        true
    }

    /// By Lovász's theorem, a factor-critical set grows from any one member by adding *ears*: paths
    /// of an even number of new agents, whose two ends are next to the set.
    fn list_sets(&mut self, largest: usize) -> Checked {
        let mut pending: Vec<Vec<Agent>> = self.agents.iter().map(|&agent| vec![agent]).collect();
        let mut steps = 0;
        while let Some(set) = pending.pop() {
            // Each path is kept as its last agent, and the set with the path's agents added.
            let mut paths: Vec<_> = set.iter().map(|&start| (start, set.clone())).collect();
            while let Some((last, grown)) = paths.pop() {
                let is_ear = grown.len() > set.len() && grown.len() % 2 == 1;
                if is_ear && self.neighbours(last).any(|it| set.contains(&it)) {
                    let mut members = grown.clone();
                    members.sort_unstable();
                    if self.add_set(&members) {
                        pending.push(members);
                    }
                }
                for next in self.neighbours(last) {
                    steps += 1;
                    // Growing from the least member alone finds every set.
                    if grown.len() < largest && next > set[0] && !grown.contains(&next) {
                        paths.push((next, [&grown[..], &[next]].concat()));
                    }
                }
                if steps > MOST_LISTING_STEPS || self.sets.len() > MOST_LISTING_STEPS >> 8 {
                    return Err("listing these sets takes more than kopt's limit".into());
                }
            }
        }
        Ok(())
    }

    /// Returns whether it is new.
    fn add_set(&mut self, members: &[Agent]) -> bool {
        if !self.sets.insert(members.to_vec()) {
            return false;
        }
        for &member in members {
            let smallest = self.smallest_listed.entry(member).or_insert(members.len());
            *smallest = members.len().min(*smallest);
            for edge in self.market.lists.of(member) {
                if members.contains(&self.market.partner(edge)) {
                    self.listed_pairs.insert((edge, class_of(members)));
                }
            }
        }
        true
    }

    /// Whether a set of the class could hold the entry's pair.
    pub fn may_be_inside(&self, edge: Edge, class: usize) -> bool {
        class >= self.listed || self.listed_pairs.contains(&(edge, class))
    }

    /// Whether two agents in these states can have so much `envy` in their pair.
    pub fn covers(&self, edge: Edge, [own, other]: [State; 2], envy: usize) -> bool {
        if self.is_stable && envy == 2 {
            return false;
        }
        let labels = states::label(own) + states::label(other);
        if labels >= envy {
            return true;
        }
        match states::class(own) {
            Some(class) if states::class(other) == Some(class) => {
                let are_nested = own == states::nested(class) && other == own;
                labels + 1 + usize::from(are_nested) >= envy && self.may_be_inside(edge, class)
            }
            _ => false,
        }
    }

    /// The least that the agent adds to a certificate's price in this state, in multiples of
    /// 1 / `scale`. A set of g members costs ⌊g / 2⌋, of which each pays an equal share.
    pub fn price(&self, agent: Agent, state: State, scale: i128) -> i128 {
        let share = |size: usize| scale * (size / 2) as i128 / size as i128;
        let mut price = scale * states::label(state) as i128;
        if let Some(class) = states::class(state) {
            price += share(states::size(class));
            if state == states::nested(class) {
                let smallest = self.smallest_listed.get(&agent).copied();
                price += share(smallest.unwrap_or(states::size(self.listed)));
            }
        }
        price
    }
}

pub fn class_of(listed_set: &[Agent]) -> usize {
    listed_set.len() / 2 - 1
}
