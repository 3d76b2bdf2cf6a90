//! The Lagrangian bound. Each word of the step takes one valid row, times a multiplier, into the
//! cost.
//!
//! A row's left side less its right is at most 0 in every solution, so no solution becomes dearer.
//! Then each agent takes its cheapest choice alone, and each variable of a pair or a set is 0 or 1,
//! whichever is cheaper.

use std::collections::{BTreeMap, BTreeSet};

use super::choices::{Choices, Ends};
use super::setting::class_of;
use super::states::{self, CLASSES, STATES, State, lifted, member, nested};
use super::{Checked, INFINITE, Words, number};
use crate::market::{Agent, Edge};

/// What one entry costs its owner in each state, by what the owner does. Then the variables that
/// say how the envied pair lies inside a set of each class.
#[derive(Clone, Default)]
struct EntryCosts {
    holding: [i128; STATES],
    envious: [i128; STATES],
    content: [i128; STATES],
    /// The partner is content.
    one_way: [i128; CLASSES],
    /// The partner envies back, and is lifted.
    lifting: [i128; CLASSES],
    /// Both are nested in the same two sets. The pair's two entries share this variable.
    nesting: [i128; CLASSES],
    /// For each listed set that holds the pair.
    listed: [i128; CLASSES],
}

#[derive(Clone, Default)]
struct AgentCosts {
    in_state: [i128; STATES],
    /// For each listed set that holds the agent.
    listed: [i128; CLASSES],
    entries: Vec<EntryCosts>,
}

/// The cost of everything, in multiples of 1 / the scale.
struct Costs<'a> {
    choices: &'a Choices<'a>,
    agents: BTreeMap<Agent, AgentCosts>,
    constant: i128,
}

/// Each choice of each open agent, with what it costs more than the agent's cheapest.
pub struct PricedChoices {
    scale: i128,
    pub total: i128,
    surplus: BTreeMap<Agent, Vec<[i128; STATES]>>,
}

impl Choices<'_> {
    pub fn priced(&self, mut words: Words) -> Checked<PricedChoices> {
        let scale = i128::from(number(words.word())?);
        if scale <= 0 {
            return Err("the scale must be positive".into());
        }
        let mut costs = Costs {
            choices: self,
            agents: BTreeMap::new(),
            constant: 0,
        };
        for (&agent, choices) in &self.open {
            let own = costs.agents.entry(agent).or_default();
            own.entries.resize(choices.len() - 1, EntryCosts::default());
            own.in_state = std::array::from_fn(|state| self.setting.price(agent, state, scale));
        }
        for _ in 0..words.left() {
            costs.add_row(&words.group()?)?;
        }

        let mut priced = PricedChoices {
            scale,
            total: costs.constant,
            surplus: BTreeMap::new(),
        };
        priced.total += costs.of_pairs(&self.ends()) + costs.of_listed_sets();
        for (&agent, choices) in &self.open {
            let mut of_choices = costs.of_choices(agent);
            let left = choices
                .iter()
                .zip(&of_choices)
                .flat_map(|(it, costs)| it.each().map(|state| costs[state]));
            let cheapest = left.min().unwrap_or(0);
            priced.total += cheapest;
            for cost in of_choices.as_flattened_mut() {
                *cost -= cheapest;
            }
            priced.surplus.insert(agent, of_choices);
        }
        Ok(priced)
    }
}

impl PricedChoices {
    pub fn bound(&self) -> i64 {
        self.rounded_up(self.total)
    }

    /// No agent adds more than 2 to a cheapest certificate, so a larger bound leaves no solution.
    fn rounded_up(&self, scaled: i128) -> i64 {
        let whole = (scaled.max(0) + self.scale - 1) / self.scale;
        if whole > 2 * self.surplus.len() as i128 {
            INFINITE
        } else {
            whole as i64
        }
    }

    /// Removes each choice with which the bound would be at least `limit`.
    pub fn prune(&self, choices: &mut Choices, limit: i64) {
        for (agent, choices) in &mut choices.open {
            for (states, surplus) in choices.iter_mut().zip(&self.surplus[agent]) {
                *states = states.such_that(|it| self.rounded_up(self.total + surplus[it]) < limit);
            }
        }
    }
}

impl Costs<'_> {
    fn agent(&mut self, agent: Agent) -> &mut AgentCosts {
        self.agents.get_mut(&agent).expect("the agent is open")
    }

    fn entry(&mut self, edge: Edge) -> &mut EntryCosts {
        let (agent, position) = self.choices.place(edge);
        &mut self.agent(agent).entries[position]
    }

    /// A word is the row's number, its multiplier, and what it is about.
    fn add_row(&mut self, word: &[i128]) -> Checked {
        let (market, classes) = (self.choices.setting.market, self.choices.setting.classes);
        let &[row, times, ref about @ ..] = word else {
            return Err("expected a row and a multiplier".into());
        };
        let is_equation = matches!(row, 1 | 11 | 13);
        if times < 0 && !is_equation {
            return Err(format!("the multiplier of row {row} must not be negative"));
        }
        let below = |number: i128, count: usize| match usize::try_from(number) {
            Ok(index) if index < count => Ok(index),
            _ => Err(format!("expected a whole number below {count}")),
        };
        let choices = self.choices;
        let agent = |number| below(number, market.lists.agent_count()).map(Agent::new);
        let open_agent =
            |number| agent(number).and_then(|it| choices.require_open(it).map(|()| it));
        let pair = |number| {
            let edge = Edge::new(below(number, market.lists.edge_count())?);
            choices.require_open(market.lists.owner(edge))?;
            choices.require_open(market.partner(edge))?;
            Checked::Ok([edge, market.mirror[edge]])
        };
        match (row, about) {
            (1..=3, &[entry]) => self.add_pair_row(row, times, pair(entry)?),
            (4..=7 | 10, &[entry, class]) => {
                self.add_inside_row(row, times, pair(entry)?, below(class, classes)?)
            }
            (8 | 9, &[who, state]) => {
                self.add_count_row(row, times, open_agent(who)?, below(state, 3 + 3 * classes)?)
            }
            (11, &[who, class]) => {
                // An agent of a listed class is in exactly one of its sets.
                let class = below(class, choices.setting.listed)?;
                let costs = self.agent(open_agent(who)?);
                for state in [member(class), lifted(class), nested(class)] {
                    costs.in_state[state] += times;
                }
                costs.listed[class] -= times;
                Ok(())
            }
            (12, members) => {
                // Some member of an odd set has no partner inside it.
                let members = members
                    .iter()
                    .map(|&it| agent(it))
                    .collect::<Checked<BTreeSet<_>>>()?;
                if members.len() % 2 == 0 {
                    return Err("a set must be odd".into());
                }
                self.add_pairs_among(times, &members);
                Ok(())
            }
            (13, &[who]) => {
                // In a full set, that is exactly one member.
                let who = agent(who)?;
                let set = choices.full_sets.iter().find(|set| set.contains(&who));
                self.add_pairs_among(-times, set.ok_or("this agent is in no full set")?);
                Ok(())
            }
            _ => Err(format!(
                "there is no row {row} about {} numbers",
                about.len()
            )),
        }
    }

    fn add_pair_row(&mut self, row: i128, times: i128, [edge, back]: [Edge; 2]) -> Checked {
        if row == 3 && !self.choices.setting.is_stable {
            return Err("row 3 needs the rule stable".into());
        }
        for state in 0..STATES {
            let label = states::label(state);
            if row == 1 {
                // Each holds the other, or neither does.
                self.entry(edge).holding[state] += times;
                self.entry(back).holding[state] -= times;
            } else if row == 3 {
                // At most one envies, and neither does if they are matched.
                self.entry(edge).envious[state] += times;
                self.entry(edge).holding[state] += times;
                self.entry(back).envious[state] += times;
            } else if label == 0 {
                // Envy with the label 0 lies inside a set, or faces a content label or a label 2.
                self.entry(edge).envious[state] += times;
            } else {
                self.entry(back).content[state] -= times;
                self.entry(back).envious[state] -= times * i128::from(label == 2);
            }
        }
        if row == 2 {
            for class in 0..CLASSES {
                self.add_inside(-times, edge, class);
            }
        }
        if row == 3 {
            self.constant -= times;
        }
        Ok(())
    }

    /// All three ways in which the envy of `edge` can lie inside a set of the class.
    fn add_inside(&mut self, times: i128, edge: Edge, class: usize) {
        let costs = self.entry(edge);
        costs.one_way[class] += times;
        costs.lifting[class] += times;
        costs.nesting[class] += times;
    }

    /// Each of these rows holds some ways of lying inside below what they ask for.
    fn add_inside_row(
        &mut self,
        row: i128,
        times: i128,
        [edge, back]: [Edge; 2],
        class: usize,
    ) -> Checked {
        match row {
            4 => {
                self.add_inside(times, edge, class);
                self.entry(edge).envious[member(class)] -= times;
                self.entry(edge).envious[nested(class)] -= times;
            }
            5 => {
                self.entry(back).one_way[class] += times;
                self.entry(edge).content[member(class)] -= times;
                self.entry(edge).content[nested(class)] -= times;
            }
            6 => {
                self.entry(back).lifting[class] += times;
                self.entry(edge).envious[lifted(class)] -= times;
            }
            7 => {
                self.entry(edge).nesting[class] += times;
                self.entry(edge).envious[nested(class)] -= times;
            }
            _ if class >= self.choices.setting.listed => {
                return Err(format!("class {class} is not listed"));
            }
            _ => {
                self.add_inside(times, edge, class);
                self.entry(back).one_way[class] += times;
                self.entry(back).lifting[class] += times;
                self.entry(edge).listed[class] -= times;
            }
        }
        Ok(())
    }

    /// A member has at least two pairs inside its set, and no more than there are other members.
    fn add_count_row(&mut self, row: i128, times: i128, agent: Agent, state: State) -> Checked {
        let setting = self.choices.setting;
        let class = states::class(state).ok_or("this state is in no set")?;
        let (for_each_pair, for_the_state) = match row {
            8 => (-times, 2 * times),
            _ if class + 1 == setting.classes => {
                return Err("the last class has no largest size".into());
            }
            _ => (times, -times * (states::size(class) as i128 - 1)),
        };
        self.agent(agent).in_state[state] += for_the_state;
        if state == member(class) {
            self.agent(agent).in_state[nested(class)] += for_the_state;
        }
        for edge in setting.market.lists.of(agent) {
            let back = setting.market.mirror[edge];
            if !self.agents.contains_key(&setting.market.partner(edge)) {
                continue;
            }
            if state == member(class) {
                self.add_inside(for_each_pair, edge, class);
                self.entry(back).one_way[class] += for_each_pair;
            } else if state == lifted(class) {
                self.entry(back).lifting[class] += for_each_pair;
            } else {
                self.entry(edge).nesting[class] += for_each_pair;
            }
        }
        Ok(())
    }

    /// The members who are matched among themselves, less all members but one.
    fn add_pairs_among(&mut self, times: i128, members: &BTreeSet<Agent>) {
        let market = self.choices.setting.market;
        self.constant -= times * (members.len() as i128 - 1);
        for &member in members
            .iter()
            .filter(|it| self.choices.open.contains_key(it))
        {
            for edge in market
                .lists
                .of(member)
                .filter(|&it| members.contains(&market.partner(it)))
            {
                for cost in &mut self.entry(edge).holding {
                    *cost += times;
                }
            }
        }
    }

    /// The variables of the pairs. One is 0 unless both ends can be as it says.
    fn of_pairs(&mut self, ends: &Ends) -> i128 {
        let (choices, setting) = (self.choices, self.choices.setting);
        let mut total = 0;
        for edge in choices
            .open
            .keys()
            .flat_map(|&agent| setting.market.lists.of(agent))
        {
            let back = setting.market.mirror[edge];
            let (Some(own), Some(other)) = (choices.end(ends, edge), choices.end(ends, back))
            else {
                continue;
            };
            for class in 0..setting.classes {
                if !own.envious.has_unlifted(class) || !setting.may_be_inside(edge, class) {
                    continue;
                }
                if other.content.has_unlifted(class) {
                    total += self.entry(edge).one_way[class].min(0);
                }
                if other.envious.has(lifted(class)) {
                    total += self.entry(edge).lifting[class].min(0);
                }
                if edge < back && own.envious.and(other.envious).has(nested(class)) {
                    total +=
                        (self.entry(edge).nesting[class] + self.entry(back).nesting[class]).min(0);
                }
            }
        }
        total
    }

    /// A listed set can be used only if all its members are open and can be in its class.
    fn of_listed_sets(&self) -> i128 {
        let (choices, market) = (self.choices, self.choices.setting.market);
        let states: BTreeMap<_, _> = choices
            .open
            .keys()
            .map(|&it| (it, choices.states_of(it)))
            .collect();
        let mut total = 0;
        for set in &choices.setting.sets {
            let class = class_of(set);
            if !set
                .iter()
                .all(|it| states.get(it).is_some_and(|it| it.has_class(class)))
            {
                continue;
            }
            let mut cost = 0;
            for &member in set {
                let costs = &self.agents[&member];
                cost += costs.listed[class];
                for (edge, entry) in market.lists.of(member).zip(&costs.entries) {
                    if entry.listed[class] != 0 && set.contains(&market.partner(edge)) {
                        cost += entry.listed[class];
                    }
                }
            }
            total += cost.min(0);
        }
        total
    }

    /// What the agent pays in each state while it holds each entry, and then while it is single.
    fn of_choices(&self, agent: Agent) -> Vec<[i128; STATES]> {
        let (costs, tiers) = (&self.agents[&agent], self.choices.tiers(agent));
        let mut of_choices = vec![[0; STATES]; tiers.len()];
        for state in self.choices.states_of(agent).each() {
            // Begin content with everything, and come to envy each tier that is passed.
            let contents = costs.entries.iter().map(|entry| entry.content[state]);
            let mut so_far = costs.in_state[state] + contents.sum::<i128>();
            let mut for_envying_the_tier = 0;
            for (position, entry) in costs.entries.iter().enumerate() {
                of_choices[position][state] = so_far - entry.content[state] + entry.holding[state];
                for_envying_the_tier += entry.envious[state] - entry.content[state];
                if tiers[position] < tiers[position + 1] {
                    so_far += std::mem::take(&mut for_envying_the_tier);
                }
            }
            of_choices[costs.entries.len()][state] = so_far;
        }
        of_choices
    }
}
