//! The choices of partner and state that each agent has left, and the steps that remove some.

use std::collections::{BTreeMap, BTreeSet};

use super::setting::Setting;
use super::states::{self, States};
use super::{Checked, INFINITE, Promised, index};
use crate::market::{Agent, Edge, Tier};

#[derive(Clone)]
pub struct Choices<'a> {
    pub setting: &'a Setting<'a>,
    /// For each agent that is still open: the states in which it may hold each entry of its list,
    /// and then those in which it may be single.
    pub open: BTreeMap<Agent, Vec<States>>,
    /// Odd sets in which all members but one are matched to each other.
    pub full_sets: Vec<BTreeSet<Agent>>,
    pub spent: i64,
}

/// The states in which an agent may hold one entry, may envy it, and may be content without it.
#[derive(Clone, Copy, Default)]
pub struct End {
    pub holding: States,
    pub envious: States,
    pub content: States,
}

/// For each open agent, an end for each entry of its list.
pub type Ends = BTreeMap<Agent, Vec<End>>;

impl<'a> Choices<'a> {
    pub fn all(setting: &'a Setting<'a>, promised: &Promised) -> Self {
        let market = setting.market;
        // Under stability no pair has more envy than 1, so a cheapest certificate covers none
        // twice.
        let covers_once = |state| match states::class(state) {
            None => state <= 1,
            Some(class) => state == states::member(class),
        };
        let all = States::first(3 + 3 * setting.classes)
            .such_that(|it| !setting.is_stable || covers_once(it));
        let mut open = BTreeMap::new();
        for &agent in &setting.agents {
            let mut choices = Vec::new();
            for edge in market.lists.of(agent) {
                let is_allowed = promised.may_hold(edge) && promised.may_hold(market.mirror[edge]);
                choices.push(all.such_that(|_| is_allowed));
            }
            choices.push(all.such_that(|_| !promised.must_place(agent)));
            open.insert(agent, choices);
        }
        Self {
            setting,
            open,
            full_sets: Vec::new(),
            spent: 0,
        }
    }

    /// The entry's owner, and the entry's position in its list.
    pub fn place(&self, edge: Edge) -> (Agent, usize) {
        let lists = &self.setting.market.lists;
        let agent = lists.owner(edge);
        (agent, edge.index() - lists.span(agent).start)
    }

    /// The tier of each choice of the agent.
    pub fn tiers(&self, agent: Agent) -> Vec<Tier> {
        [self.setting.market.lists.tiers(agent), &[Tier::UNMATCHED]].concat()
    }

    pub fn states_of(&self, agent: Agent) -> States {
        let choices = self.open.get(&agent).into_iter().flatten();
        choices.fold(States::default(), |all, &states| all.or(states))
    }

    pub fn require_open(&self, agent: Agent) -> Checked {
        if !self.open.contains_key(&agent) {
            return Err(format!("agent {} is not open here", agent.index()));
        }
        Ok(())
    }

    pub fn leaves_somebody_nothing(&self) -> bool {
        self.open
            .keys()
            .any(|&agent| self.states_of(agent).is_empty())
    }

    pub fn cannot_fill_a_set(&self) -> bool {
        let market = self.setting.market;
        self.full_sets.iter().any(|set| {
            let can_stay_inside = |member: Agent| {
                let mut choices = market.lists.of(member).zip(&self.open[&member]);
                choices.any(|(edge, it)| !it.is_empty() && set.contains(&market.partner(edge)))
            };
            set.iter()
                .filter(|&&member| !can_stay_inside(member))
                .count()
                > 1
        })
    }

    /// Keeps the choices in which a `fact` such as `envies:17` is true, or false.
    pub fn decide(&mut self, fact: &str, is_true: bool) -> Checked {
        let lists = &self.setting.market.lists;
        let (kind, subject) = fact.split_once(':').unwrap_or_default();
        let (agent, position) = match kind {
            "label1" | "label2" | "in-set" => (Agent::new(index(subject, lists.agent_count())?), 0),
            "envies" | "holds" => self.place(Edge::new(index(subject, lists.edge_count())?)),
            _ => return Err("expected a decision, such as envies:3".into()),
        };
        self.require_open(agent)?;
        let tiers = self.tiers(agent);
        for (held, states) in self.open.entry(agent).or_default().iter_mut().enumerate() {
            let holds_in = |state| match kind {
                "label1" => states::label(state) >= 1,
                "label2" => states::label(state) == 2,
                "in-set" => states::class(state).is_some(),
                "envies" => tiers[position] < tiers[held],
                _ => position == held,
            };
            *states = states.such_that(|state| holds_in(state) == is_true);
        }
        Ok(())
    }

    fn ends_of(&self, agent: Agent) -> Vec<End> {
        let (choices, tiers) = (&self.open[&agent], self.tiers(agent));
        let mut ends = vec![End::default(); choices.len() - 1];
        // An agent is content with an entry if it holds an earlier one, or a later one of its tier.
        let mut earlier = States::default();
        for (end, &holding) in ends.iter_mut().zip(choices) {
            end.holding = holding;
            end.content = earlier;
            earlier = earlier.or(holding);
        }
        let (mut worse, mut later_in_tier) = (States::default(), choices[ends.len()]);
        for position in (0..ends.len()).rev() {
            if tiers[position] < tiers[position + 1] {
                worse = worse.or(std::mem::take(&mut later_in_tier));
            }
            ends[position].envious = worse;
            ends[position].content = ends[position].content.or(later_in_tier);
            later_in_tier = later_in_tier.or(choices[position]);
        }
        ends
    }

    pub fn ends(&self) -> Ends {
        self.open
            .keys()
            .map(|&agent| (agent, self.ends_of(agent)))
            .collect()
    }

    /// The end at `edge`, if its owner is open.
    pub fn end(&self, ends: &Ends, edge: Edge) -> Option<End> {
        let (agent, position) = self.place(edge);
        Some(ends.get(&agent)?[position])
    }

    /// Removes each choice that no choice of some neighbour goes with, until there is none.
    pub fn propagate(&mut self) {
        let market = self.setting.market;
        let mut ends = self.ends();
        let mut pending: BTreeSet<Agent> = self.open.keys().copied().collect();
        while let Some(agent) = pending.pop_first() {
            let supported = self.supported_choices(agent, &ends);
            if supported == self.open[&agent] {
                continue;
            }
            self.open.insert(agent, supported);
            if self.states_of(agent).is_empty() {
                // Emptying all makes the result the same in whatever order the work was done.
                for choices in self.open.values_mut() {
                    choices.fill(States::default());
                }
                self.spent = INFINITE;
                return;
            }
            ends.insert(agent, self.ends_of(agent));
            let neighbours = market.lists.of(agent).map(|edge| market.partner(edge));
            pending.extend(neighbours.filter(|it| self.open.contains_key(it)));
        }
    }

    fn supported_choices(&self, agent: Agent, ends: &Ends) -> Vec<States> {
        let (setting, own) = (self.setting, self.states_of(agent));
        // For each entry, the states in which the partner lets the agent do each of the three.
        let mut allowed = Vec::new();
        let mut pairs_inside = [0; states::CLASSES];
        for edge in setting.market.lists.of(agent) {
            let Some(other) = self.end(ends, setting.market.mirror[edge]) else {
                // A pair that was split is settled.
                allowed.push(End {
                    holding: States::default(),
                    envious: own,
                    content: own,
                });
                continue;
            };
            let is_covered = |state, own_envy: usize| {
                let with = |theirs: States, envy| {
                    theirs
                        .each()
                        .any(|it| setting.covers(edge, [state, it], envy))
                };
                with(other.content, own_envy) || with(other.envious, own_envy + 1)
            };
            allowed.push(End {
                holding: own.such_that(|_| !other.holding.is_empty()),
                envious: own.such_that(|state| is_covered(state, 1)),
                content: own.such_that(|state| is_covered(state, 0)),
            });
            for (class, count) in pairs_inside.iter_mut().enumerate() {
                if other.envious.or(other.content).has_class(class)
                    && setting.may_be_inside(edge, class)
                {
                    *count += 1;
                }
            }
        }

        // A member of a factor-critical set has two pairs inside it.
        let mut going_down =
            own.such_that(|it| states::class(it).is_none_or(|class| pairs_inside[class] >= 2));
        let (mut choices, tiers) = (self.open[&agent].clone(), self.tiers(agent));
        // Whoever holds an entry envies those of earlier tiers, and is content with all others.
        let (mut content_in_tier, mut envious_of_tier) = (own, own);
        for (position, end) in allowed.iter().enumerate() {
            choices[position] = choices[position]
                .and(going_down)
                .and(content_in_tier)
                .and(end.holding);
            content_in_tier = content_in_tier.and(end.content);
            envious_of_tier = envious_of_tier.and(end.envious);
            if tiers[position] < tiers[position + 1] {
                going_down = going_down.and(envious_of_tier);
                content_in_tier = own;
            }
        }
        choices[allowed.len()] = choices[allowed.len()].and(going_down);
        let mut content_later = own;
        for (position, end) in allowed.iter().enumerate().rev() {
            choices[position] = choices[position].and(content_later);
            content_later = content_later.and(end.content);
        }
        choices
    }

    /// Whether the two are not matched, and their labels alone cover whatever envy they have. The
    /// pair is then no tight pair of any odd set, so no set has members in two components.
    fn is_settled(&self, own: End, other: End) -> bool {
        let cases = [
            (own.envious, other.content, 1),
            (own.content, other.envious, 1),
            (own.envious, other.envious, 2),
        ];
        for (mine, theirs, envy) in cases {
            if let (Some(mine), Some(theirs)) = (mine.least_label(), theirs.least_label())
                && mine + theirs < envy
            {
                return false;
            }
        }
        own.holding.is_empty() || other.holding.is_empty()
    }

    /// Takes out each of the `groups` as a problem of its own.
    pub fn split(&mut self, groups: &[Vec<Agent>]) -> Checked<Vec<Self>> {
        let (market, ends) = (self.setting.market, self.ends());
        let mut components = Vec::new();
        for group in groups {
            let mut open = BTreeMap::new();
            for &agent in group {
                self.require_open(agent)?;
                open.extend(self.open.remove_entry(&agent));
            }
            for edge in group.iter().flat_map(|&agent| market.lists.of(agent)) {
                if !open.contains_key(&market.partner(edge))
                    && let (Some(own), Some(other)) =
                        (self.end(&ends, edge), self.end(&ends, market.mirror[edge]))
                    && !self.is_settled(own, other)
                {
                    return Err(format!("the pair of entry {} is not settled", edge.index()));
                }
            }
            let is_met = |set: &mut BTreeSet<Agent>| set.iter().any(|it| open.contains_key(it));
            let full_sets: Vec<_> = self.full_sets.extract_if(.., is_met).collect();
            if !full_sets
                .iter()
                .flatten()
                .all(|member| open.contains_key(member))
            {
                return Err("a full set cannot be parted".into());
            }
            components.push(Self {
                setting: self.setting,
                open,
                full_sets,
                spent: 0,
            });
        }
        Ok(components)
    }

    /// A group of two is a matched pair. The others are a dual solution of the same value: single
    /// agents with the label 1, and odd sets. Every largest matching is complementary to that.
    /// The choices must still be all that the rules allow.
    pub fn require_largest(&mut self, groups: &[Vec<Agent>]) -> Checked {
        let (setting, market) = (self.setting, self.setting.market);
        if !setting.wants_largest {
            return Err("largest needs the rule max-size".into());
        }
        let is_allowed =
            |edge: Edge| !self.open[&self.place(edge).0][self.place(edge).1].is_empty();
        let (mut matched, mut group_of) = (BTreeSet::new(), BTreeMap::new());
        let mut price = 0;
        for (number, group) in groups.iter().enumerate() {
            for &agent in group {
                self.require_open(agent)?;
                let is_new = if group.len() == 2 {
                    matched.insert(agent)
                } else {
                    group_of.insert(agent, number).is_none()
                };
                if !is_new {
                    return Err(format!("agent {} is named twice", agent.index()));
                }
            }
            match group[..] {
                [one, other] => {
                    if !market
                        .lists
                        .of(one)
                        .any(|it| market.partner(it) == other && is_allowed(it))
                    {
                        return Err("the rules do not allow one of these pairs".into());
                    }
                }
                [_] => price += 1,
                _ if group.len() % 2 == 1 => price += group.len() / 2,
                _ => return Err("a set must be odd".into()),
            }
        }
        if 2 * price != matched.len() {
            return Err("the pairs and the dual solution differ in value".into());
        }

        let is_labelled = |agent: Agent| {
            group_of
                .get(&agent)
                .is_some_and(|&it| groups[it].len() == 1)
        };
        for (&agent, choices) in &mut self.open {
            for (edge, states) in market.lists.of(agent).zip(choices.iter_mut()) {
                let partner = market.partner(edge);
                let is_inside =
                    group_of.contains_key(&agent) && group_of.get(&agent) == group_of.get(&partner);
                let covered = usize::from(is_labelled(agent))
                    + usize::from(is_labelled(partner))
                    + usize::from(is_inside);
                if covered == 0 && !states.is_empty() {
                    return Err(format!("the pair of entry {} is not covered", edge.index()));
                }
                *states = states.such_that(|_| covered == 1);
            }
            if is_labelled(agent) {
                choices[market.lists.of(agent).len()] = States::default();
            }
        }
        let sets = groups.iter().filter(|group| group.len() > 2);
        self.full_sets = sets.map(|set| set.iter().copied().collect()).collect();
        Ok(())
    }

    /// Each of the disjoint `pairs` must have the envy that it surely has covered, and no odd set
    /// pays for more of them than its price.
    pub fn deviation_bound(&self, pairs: &[Edge]) -> Checked<i64> {
        let (market, ends) = (self.setting.market, self.ends());
        let least_label = |agent: Agent| self.states_of(agent).least_label().unwrap_or(0);
        let mut bound: usize = self.open.keys().map(|&agent| least_label(agent)).sum();
        let mut used = BTreeSet::new();
        for &pair in pairs {
            let (mut sure_envy, mut labels) = (0, 0);
            for edge in [pair, market.mirror[pair]] {
                let agent = market.lists.owner(edge);
                self.require_open(agent)?;
                if !used.insert(agent) {
                    return Err(format!("agent {} is in two pairs", agent.index()));
                }
                let must_envy = |end: End| end.holding.or(end.content).is_empty();
                sure_envy += usize::from(self.end(&ends, edge).is_some_and(must_envy));
                labels += least_label(agent);
            }
            bound += sure_envy.saturating_sub(labels);
        }
        Ok(bound as i64)
    }
}
