//! The linear relaxation of one component. `models/split.md` and `models/roommates.md` state its
//! rows.
//!
//! Only the choices that are left get a column, and only the open pairs get rows. So the program
//! shrinks with every decision.

use std::ops::Range;

use index_vec::IndexVec;

use super::Labelling;
use super::domains::{Domains, Ends};
use super::linear::{Column, Key, LinearProgram, Sense};
use super::states::{CLASSES, State, States, size_of_class};
use crate::market::{Agent, Edge};

/// A column for each state that has one.
#[derive(Clone, Copy)]
pub struct ByState([u32; State::COUNT]);

impl ByState {
    const NONE: Self = Self([u32::MAX; State::COUNT]);

    pub fn of(&self, state: State) -> Option<Column> {
        let raw = self.0[state.index()];
        (raw != u32::MAX).then(|| Column::from_raw(raw))
    }

    fn set(&mut self, state: State, column: Option<Column>) {
        self.0[state.index()] = column.map_or(u32::MAX, Column::raw);
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> {
        self.0
            .iter()
            .filter(|&&raw| raw != u32::MAX)
            .map(|&raw| Column::from_raw(raw))
    }
}

/// What a column or a row stands for.
#[derive(Clone, Copy)]
pub enum Meaning {
    // Columns.
    InState(Agent, State),
    Holds(Edge, State),
    Envies(Edge, State),
    OneWay(Edge, usize),
    Lifting(Edge, usize),
    Nesting(Edge, usize),
    Listed(usize),

    // Rows within one agent.
    OneState(Agent),
    Chain(Edge, State),

    // Rows between agents.
    Agreement(Edge),
    Covering(Edge),
    Stability(Edge),
    EnviousInside(Edge, usize),
    ContentInside(Edge, usize),
    LiftedInside(Edge, usize),
    NestedInside(Edge, usize),
    TwoPairs(Agent, State),
    FewPairs(Agent, State),
    ListedPair(Edge, usize),
    ListedMember(Agent, usize),
    Cut(usize),
    FullSet(usize),
}

impl Meaning {
    fn key(self) -> Key {
        let (kind, subject, variant) = match self {
            Self::InState(agent, state) => (0, agent.index(), state.index()),
            Self::Holds(edge, state) => (1, edge.index(), state.index()),
            Self::Envies(edge, state) => (2, edge.index(), state.index()),
            Self::OneWay(edge, class) => (3, edge.index(), class),
            Self::Lifting(edge, class) => (4, edge.index(), class),
            Self::Nesting(edge, class) => (5, edge.index(), class),
            Self::Listed(set) => (6, set, 0),
            Self::OneState(agent) => (7, agent.index(), 0),
            Self::Chain(edge, state) => (8, edge.index(), state.index()),
            Self::Agreement(edge) => (9, edge.index(), 0),
            Self::Covering(edge) => (10, edge.index(), 0),
            Self::Stability(edge) => (11, edge.index(), 0),
            Self::EnviousInside(edge, class) => (12, edge.index(), class),
            Self::ContentInside(edge, class) => (13, edge.index(), class),
            Self::LiftedInside(edge, class) => (14, edge.index(), class),
            Self::NestedInside(edge, class) => (15, edge.index(), class),
            Self::TwoPairs(agent, state) => (16, agent.index(), state.index()),
            Self::FewPairs(agent, state) => (17, agent.index(), state.index()),
            Self::ListedPair(edge, class) => (19, edge.index(), class),
            Self::ListedMember(agent, class) => (20, agent.index(), class),
            Self::Cut(cut) => (22, cut, 0),
            Self::FullSet(set) => (23, set, 0),
        };
        (subject as Key) << 16 | kind << 8 | variant as Key
    }
}

/// The columns of one entry of a list.
#[derive(Clone, Copy)]
pub struct EntryColumns {
    pub holds: ByState,
    /// Entries share a column for as long as nothing can be held between them.
    pub envies: ByState,
}

/// The columns that say how an envious agent's pair lies inside an odd set.
#[derive(Clone, Copy, Default)]
struct InsideColumns {
    /// The partner is content.
    one_way: Option<Column>,
    /// The partner envies back, and is lifted.
    lifting: Option<Column>,
    /// The partner envies back, and a second set holds both. Both edges have the same column.
    nesting: Option<Column>,
}

impl InsideColumns {
    fn all(self) -> [Option<Column>; 3] {
        [self.one_way, self.lifting, self.nesting]
    }
}

pub struct Program<'a> {
    pub problem: &'a Labelling,
    pub agents: &'a [Agent],
    pub linear: LinearProgram,
    /// One for each row.
    pub meanings: Vec<Meaning>,
    /// The rows before this one lie within one agent, and the bound treats them exactly.
    pub first_coupling_row: usize,
    /// The columns from this one on belong to no agent.
    pub first_pair_column: Column,
    /// These rows hold each column of a pair below an agent's envy.
    pub envious_inside_rows: Range<usize>,
    /// For each of `agents`: its columns, and where its entries begin.
    place: IndexVec<Agent, u32>,
    in_state: Vec<(ByState, usize)>,
    entries: Vec<EntryColumns>,
    /// For each class in use, and each entry.
    inside: Vec<Vec<InsideColumns>>,
}

const ABSENT: u32 = u32::MAX;

impl<'a> Program<'a> {
    /// The `cuts` are odd sets of agents.
    pub fn new(
        problem: &'a Labelling,
        agents: &'a [Agent],
        domains: &Domains,
        ends: &Ends,
        cuts: &[Vec<Agent>],
    ) -> Self {
        let lists = &problem.market.lists;
        let mut program = Self {
            problem,
            agents,
            linear: LinearProgram::default(),
            meanings: Vec::new(),
            first_coupling_row: 0,
            first_pair_column: Column::new(0),
            envious_inside_rows: 0..0,
            place: lists.per_agent(ABSENT),
            in_state: Vec::new(),
            entries: Vec::new(),
            inside: Vec::new(),
        };
        for &agent in agents {
            program.add_agent(agent, domains, ends);
        }
        program.first_coupling_row = program.linear.rows.len();
        program.first_pair_column = program.linear.costs.next_idx();

        let edges = agents.iter().flat_map(|&agent| lists.of(agent));
        let open: Vec<_> = edges.filter(|&edge| problem.is_open(ends, edge)).collect();
        if agents
            .iter()
            .any(|&it| domains.all_states(lists, it).meets(!States::WITHOUT_SETS))
        {
            program.add_odd_sets(&open, ends);
        }
        for &edge in &open {
            program.add_pair_rows(edge);
        }
        for (number, cut) in cuts.iter().enumerate() {
            program.add_cut(number, cut);
        }
        for (number, members) in problem.full_sets.iter().enumerate() {
            program.add_full_set(number, members);
        }
        program
    }

    pub fn has(&self, agent: Agent) -> bool {
        self.place[agent] != ABSENT
    }

    pub fn in_state(&self, agent: Agent) -> &ByState {
        &self.in_state[self.place[agent] as usize].0
    }

    fn slot(&self, edge: Edge) -> usize {
        let lists = &self.problem.market.lists;
        let agent = lists.owner(edge);
        self.in_state[self.place[agent] as usize].1 + edge.index() - lists.span(agent).start
    }

    pub fn entry(&self, edge: Edge) -> &EntryColumns {
        &self.entries[self.slot(edge)]
    }

    fn column(&mut self, meaning: Meaning, cost: i64) -> Option<Column> {
        Some(self.linear.column(meaning.key(), cost))
    }

    fn at_most(&mut self, meaning: Meaning, limit: i32) {
        self.require(meaning, Sense::AtMost, limit);
    }

    fn require(&mut self, meaning: Meaning, sense: Sense, limit: i32) {
        if self.linear.require(meaning.key(), sense, limit) {
            self.meanings.push(meaning);
        }
    }

    /// The agent is in one state. In each, what it envies at a tier is what it holds below that.
    fn add_agent(&mut self, agent: Agent, domains: &Domains, ends: &Ends) {
        let lists = &self.problem.market.lists;
        let mut in_state = ByState::NONE;
        for state in domains.all_states(lists, agent).iter() {
            in_state.set(
                state,
                self.column(
                    Meaning::InState(agent, state),
                    state.cost(self.problem.sets.smallest[agent]),
                ),
            );
            self.linear.add(1, in_state.of(state));
        }
        self.require(Meaning::OneState(agent), Sense::Equal, 1);
        self.place[agent] = self.in_state.len() as u32;
        self.in_state.push((in_state, self.entries.len()));

        let mut envies = in_state;
        for tier in lists.tiers_of(agent) {
            let first = tier.clone().next().expect("a tier has an entry");
            let start = self.entries.len();
            let mut held_here = States::NONE;
            for edge in tier {
                let mut holds = ByState::NONE;
                for state in domains.holding[edge].iter() {
                    holds.set(state, self.column(Meaning::Holds(edge, state), 0));
                }
                held_here |= domains.holding[edge];
                self.entries.push(EntryColumns { holds, envies });
            }
            for state in held_here.iter() {
                self.linear.add(-1, envies.of(state));
                let can_envy = ends[first].envious.has(state);
                envies.set(
                    state,
                    can_envy
                        .then(|| self.column(Meaning::Envies(first, state), 0))
                        .flatten(),
                );
                self.linear.add(1, envies.of(state));
                for entry in &self.entries[start..] {
                    self.linear.add(1, entry.holds.of(state));
                }
                self.require(Meaning::Chain(first, state), Sense::Equal, 0);
            }
            for entry in &mut self.entries[start..] {
                entry.envies = envies;
            }
        }
    }

    fn add_sum(&mut self, coefficient: i32, columns: ByState, states: States) {
        for state in states.iter() {
            self.linear.add(coefficient, columns.of(state));
        }
    }

    fn add_holding(&mut self, coefficient: i32, edge: Edge, states: States) {
        self.add_sum(coefficient, self.entry(edge).holds, states);
    }

    fn add_envious(&mut self, coefficient: i32, edge: Edge, states: States) {
        self.add_sum(coefficient, self.entry(edge).envies, states);
    }

    /// The owner is in one of the `states`, and neither holds the edge nor envies it.
    fn add_content(&mut self, coefficient: i32, edge: Edge, states: States) {
        let owner = self.problem.market.lists.owner(edge);
        self.add_sum(coefficient, *self.in_state(owner), states);
        self.add_holding(-coefficient, edge, states);
        self.add_envious(-coefficient, edge, states);
    }

    fn add_pair_rows(&mut self, edge: Edge) {
        let back = self.problem.market.mirror[edge];
        // Envy with the label 0 faces a label 2, or a content label 1, or lies inside a set.
        self.add_envious(1, edge, States::LABEL_0);
        let slot = self.slot(edge);
        for column in self.inside.iter().flat_map(|of_class| of_class[slot].all()) {
            self.linear.add(-1, column);
        }
        self.add_content(-1, back, States::LABEL_1 | States::LABEL_2);
        self.add_envious(-1, back, States::LABEL_2);
        self.at_most(Meaning::Covering(edge), 0);
        if back < edge {
            return;
        }
        if self.entry(edge).holds.columns().next().is_some() {
            self.add_holding(1, edge, States::ALL);
            self.add_holding(-1, back, States::ALL);
            self.require(Meaning::Agreement(edge), Sense::Equal, 0);
        }
        if self.problem.is_stable {
            self.add_envious(1, edge, States::ALL);
            self.add_envious(1, back, States::ALL);
            self.add_holding(1, edge, States::ALL);
            self.at_most(Meaning::Stability(edge), 1);
        }
    }

    /// Adds the pairs that the `members` hold among themselves.
    fn add_pairs_among(&mut self, coefficient: i32, members: &[Agent]) {
        let market = &self.problem.market;
        for &member in members {
            if !self.has(member) {
                continue;
            }
            for edge in market.lists.of(member) {
                if members.binary_search(&market.partner(edge)).is_ok() {
                    self.add_holding(coefficient, edge, States::ALL);
                }
            }
        }
    }

    /// Edmonds' row: some member of an odd set has no partner inside it.
    fn add_cut(&mut self, number: usize, members: &[Agent]) {
        self.add_pairs_among(1, members);
        self.at_most(Meaning::Cut(number), members.len() as i32 - 1);
    }

    /// In a full set, that is only one member.
    fn add_full_set(&mut self, number: usize, members: &[Agent]) {
        if self.has(members[0]) {
            self.add_pairs_among(-1, members);
            self.require(
                Meaning::FullSet(number),
                Sense::Equal,
                1 - members.len() as i32,
            );
        }
    }

    fn add_odd_sets(&mut self, open: &[Edge], ends: &Ends) {
        let classes = 0..self.problem.sets.count;
        self.inside = vec![vec![InsideColumns::default(); self.entries.len()]; classes.len()];
        let first_row = self.linear.rows.len();
        for class in classes.clone() {
            for &edge in open {
                self.add_inside_columns(class, edge, ends);
            }
        }
        self.envious_inside_rows = first_row..self.linear.rows.len();
        for class in classes {
            for &edge in open {
                self.limit_inside_columns(class, edge);
            }
            for &agent in self.agents {
                self.count_inside_pairs(class, agent);
            }
            if let Some(sets) = self.problem.sets.listed.get(class) {
                self.add_listed_sets(class, sets, open);
            }
        }
    }

    /// The columns of the edge's pair as its owner sees them, and as its partner does.
    fn inside_at(&self, class: usize, edge: Edge) -> [InsideColumns; 2] {
        [edge, self.problem.market.mirror[edge]].map(|side| self.inside[class][self.slot(side)])
    }

    fn add_inside_columns(&mut self, class: usize, edge: Edge, ends: &Ends) {
        let back = self.problem.market.mirror[edge];
        let (own, other) = (ends[edge], ends[back]);
        let unlifted = States::unlifted(class) & self.problem.sets.inside[edge];
        if !own.envious.meets(unlifted) {
            return;
        }
        let mut columns = InsideColumns::default();
        if other.content.meets(unlifted) {
            columns.one_way = self.column(Meaning::OneWay(edge, class), 0);
        }
        if other.envious.has(State::lifted(class)) {
            columns.lifting = self.column(Meaning::Lifting(edge, class), 0);
        }
        if back < edge {
            columns.nesting = self.inside[class][self.slot(back)].nesting;
        } else if (own.envious & other.envious).has(State::nested(class)) {
            columns.nesting = self.column(Meaning::Nesting(edge, class), 0);
        }
        let slot = self.slot(edge);
        self.inside[class][slot] = columns;

        for column in columns.all() {
            self.linear.add(1, column);
        }
        self.add_envious(-1, edge, unlifted);
        self.at_most(Meaning::EnviousInside(edge, class), 0);
    }

    /// What the partner's columns ask of the edge's owner.
    fn limit_inside_columns(&mut self, class: usize, edge: Edge) {
        let [_, theirs] = self.inside_at(class, edge);
        if theirs.one_way.is_some() {
            self.linear.add(1, theirs.one_way);
            self.add_content(-1, edge, States::unlifted(class));
            self.at_most(Meaning::ContentInside(edge, class), 0);
        }
        if theirs.lifting.is_some() {
            self.linear.add(1, theirs.lifting);
            self.add_envious(-1, edge, State::lifted(class).into());
            self.at_most(Meaning::LiftedInside(edge, class), 0);
        }
        if theirs.nesting.is_some() {
            self.linear.add(1, theirs.nesting);
            self.add_envious(-1, edge, State::nested(class).into());
            self.at_most(Meaning::NestedInside(edge, class), 0);
        }
    }

    /// A member has at least two pairs inside its set, and no more than there are other members.
    fn count_inside_pairs(&mut self, class: usize, agent: Agent) {
        let market = &self.problem.market;
        let in_state = *self.in_state(agent);
        if States::in_class(class)
            .iter()
            .all(|state| in_state.of(state).is_none())
        {
            return;
        }
        let (mut unlifted, mut lifted, mut nested) = (Vec::new(), Vec::new(), Vec::new());
        for edge in market.lists.of(agent) {
            if self.has(market.partner(edge)) {
                let [own, theirs] = self.inside_at(class, edge);
                unlifted.extend([own.one_way, theirs.one_way, own.lifting, own.nesting]);
                lifted.push(theirs.lifting);
                nested.push(own.nesting);
            }
        }
        let is_last = class + 1 == self.problem.sets.count;
        for (pairs, states, named_by) in [
            (unlifted, States::unlifted(class), State::member(class)),
            (lifted, State::lifted(class).into(), State::lifted(class)),
            (nested, State::nested(class).into(), State::nested(class)),
        ] {
            for &column in &pairs {
                self.linear.add(-1, column);
            }
            self.add_sum(2, in_state, states);
            self.at_most(Meaning::TwoPairs(agent, named_by), 0);
            // Listed sets limit the pairs by themselves.
            if !is_last && class >= self.problem.sets.listed.len() {
                for &column in &pairs {
                    self.linear.add(1, column);
                }
                self.add_sum(1 - size_of_class(class) as i32, in_state, states);
                self.at_most(Meaning::FewPairs(agent, named_by), 0);
            }
        }
    }

    /// Whoever is in this class is in one of its `sets`, and so is each pair inside.
    fn add_listed_sets(&mut self, class: usize, sets: &[Vec<Agent>], open: &[Edge]) {
        let market = &self.problem.market;
        let states = States::in_class(class);
        let mut sets_of = vec![Vec::new(); self.agents.len()];
        for (number, set) in sets.iter().enumerate() {
            let may_join = |&it: &Agent| {
                self.has(it)
                    && states
                        .iter()
                        .any(|state| self.in_state(it).of(state).is_some())
            };
            if set.iter().all(may_join) {
                let column = self.column(Meaning::Listed(number * CLASSES + class), 0);
                for &member in set {
                    sets_of[self.place[member] as usize].push((set, column));
                }
            }
        }
        for (&agent, sets) in self.agents.iter().zip(&sets_of) {
            for &(_, column) in sets {
                self.linear.add(-1, column);
            }
            self.add_sum(1, *self.in_state(agent), states);
            self.require(Meaning::ListedMember(agent, class), Sense::Equal, 0);
        }
        for &pair in open.iter().filter(|&&edge| edge < market.mirror[edge]) {
            let [own, theirs] = self.inside_at(class, pair);
            for column in own
                .all()
                .into_iter()
                .chain([theirs.one_way, theirs.lifting])
            {
                self.linear.add(1, column);
            }
            for &(set, column) in &sets_of[self.place[market.lists.owner(pair)] as usize] {
                if set.contains(&market.partner(pair)) {
                    self.linear.add(-1, column);
                }
            }
            self.at_most(Meaning::ListedPair(pair, class), 0);
        }
    }
}
