//! A market as it was written down, and its validation. Every reader and generator fills a draft.

mod quotas;

use std::ops::Range;
use std::path::PathBuf;

use index_vec::{IndexVec, index_vec};

use quotas::Quotas;

use super::limits::MAX_NAMES;
use super::{
    Edge, Lists, Market, MarketError, Matching, MatchingError, Minimum, Model, Names, Object,
    OneSided, Presentation, Quoted, Side, Structure, Tier, TwoSided, Warning, WarningKind,
};

/// A reader's own note of where a definition stands, such as a line. It comes back with errors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Origin(pub usize);

/// An error, and the definition that it was found in.
#[derive(Debug)]
pub(crate) struct Located {
    pub error: MarketError,
    pub origin: Origin,
}

/// A name that has been seen on one side, though perhaps not yet defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Mention(u32);

impl Mention {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

struct Definition {
    name: Mention,
    origin: Origin,
    capacity: u64,
    /// Its part of `Draft::listings`. A college without a list accepts everyone alike.
    list: Option<Range<usize>>,
}

#[derive(Default)]
struct Roster {
    names: Names,
    /// For each mention, its position in `definitions`.
    defined_at: Vec<Option<usize>>,
    definitions: Vec<Definition>,
}

pub(crate) struct Draft {
    model: Model,
    rosters: [Roster; 2],
    listings: Vec<(Mention, Tier)>,
    pub quotas: Quotas,
    pub warnings: Vec<Warning>,
    /// Where each side's lists are from, for the warnings about them.
    pub files: [Option<PathBuf>; 2],
}

/// One side's lists by position, free of repeats.
struct CleanLists {
    entries: Vec<(usize, Tier)>,
    start: Vec<usize>,
}

impl CleanLists {
    fn range(&self, owner: usize) -> Range<usize> {
        self.start[owner]..self.start[owner + 1]
    }

    fn owners(&self) -> Range<usize> {
        0..self.start.len() - 1
    }

    /// For each entry, the entry of `others` that returns it. Linear, by a counting sort.
    fn returned_by(&self, others: &Self) -> Vec<Option<usize>> {
        let mut first = vec![0; self.start.len() + 1];
        for &(listed, _) in &others.entries {
            first[listed + 2] += 1;
        }
        for position in 1..first.len() {
            first[position] += first[position - 1];
        }
        let mut incoming = vec![(0, 0); others.entries.len()];
        for other in others.owners() {
            for entry in others.range(other) {
                let next = &mut first[others.entries[entry].0 + 1];
                incoming[*next] = (other as u32, entry as u32);
                *next += 1;
            }
        }
        let mut listing = vec![None; others.owners().len()];
        let mut returned = Vec::with_capacity(self.entries.len());
        for owner in self.owners() {
            let incoming = &incoming[first[owner]..first[owner + 1]];
            for &(other, entry) in incoming.iter() {
                listing[other as usize] = Some(entry as usize);
            }
            returned.extend(
                self.entries[self.range(owner)]
                    .iter()
                    .map(|&(other, _)| listing[other]),
            );
            for &(other, _) in incoming.iter() {
                listing[other as usize] = None;
            }
        }
        returned
    }
}

impl Draft {
    pub fn new(model: Model) -> Self {
        Self {
            model,
            rosters: Default::default(),
            listings: Vec::new(),
            quotas: Quotas::default(),
            warnings: Vec::new(),
            files: [None, None],
        }
    }

    pub fn model(&self) -> Model {
        self.model
    }

    fn roster(&self, side: Side) -> &Roster {
        &self.rosters[side as usize]
    }

    pub fn mention(&mut self, side: Side, name: &str) -> Result<Mention, MarketError> {
        let roster = &mut self.rosters[side as usize];
        let position = roster.names.intern(name);
        if position >= MAX_NAMES {
            return Err(MarketError::TOO_MANY_NAMES);
        }
        roster.defined_at.resize(roster.names.len(), None);
        Ok(Mention(position as u32))
    }

    /// Defines a member of `side`. Its `list` is best first, with equal tiers for ties.
    /// Only objects and colleges use `capacity`.
    pub fn define(
        &mut self,
        side: Side,
        name: Mention,
        origin: Origin,
        capacity: u64,
        list: Option<&[(Mention, Tier)]>,
    ) -> Result<(), MarketError> {
        let roster = &mut self.rosters[side as usize];
        if roster.defined_at[name.index()].is_some() {
            let name = roster.names.get(name.index()).to_owned();
            return Err(MarketError::DefinedTwice {
                noun: self.model.noun(side),
                name,
            });
        }
        let start = self.listings.len();
        MarketError::check_growth(start, start + list.map_or(0, <[_]>::len))?;
        self.listings.extend(list.into_iter().flatten());
        let list = list.map(|_| start..self.listings.len());
        roster.defined_at[name.index()] = Some(roster.definitions.len());
        roster.definitions.push(Definition {
            name,
            origin,
            capacity,
            list,
        });
        Ok(())
    }

    /// Defines every object or college that is so far only listed, with `capacity` seats.
    pub fn define_listed_objects(&mut self, capacity: u64) {
        let Roster {
            defined_at,
            definitions,
            ..
        } = &mut self.rosters[Side::Second as usize];
        for (name, defined_at) in defined_at
            .iter_mut()
            .enumerate()
            .filter(|(_, at)| at.is_none())
        {
            *defined_at = Some(definitions.len());
            definitions.push(Definition {
                name: Mention(name as u32),
                origin: Origin::default(),
                capacity,
                list: None,
            });
        }
    }

    /// The names that `side` defines, in order.
    pub fn defined(&self, side: Side) -> impl Iterator<Item = &str> {
        (0..self.roster(side).definitions.len()).map(move |position| self.name(side, position))
    }

    /// The names on `side` that are so far only listed.
    pub fn undefined(&self, side: Side) -> Vec<(Mention, String)> {
        let Roster {
            names, defined_at, ..
        } = self.roster(side);
        let undefined = defined_at
            .iter()
            .zip(0..)
            .filter(|(at, _)| at.is_none())
            .map(|(_, name)| Mention(name));
        undefined
            .map(|name| (name, names.get(name.index()).to_owned()))
            .collect()
    }

    /// Lets the undefined `name` stand for the one at `position` in [`Self::defined`].
    pub fn alias(&mut self, side: Side, name: Mention, position: usize) {
        self.rosters[side as usize].defined_at[name.index()] = Some(position);
    }

    /// Validates the draft, and drops the listings that cannot become pairs. Linear time.
    pub fn finish(mut self) -> Result<Market, Located> {
        let mut warnings = std::mem::take(&mut self.warnings);
        let first = self.clean(Side::First, &mut warnings)?;
        let second = self.clean(Side::Second, &mut warnings)?;
        let structure = match self.model {
            Model::Roommates => {
                Structure::TwoSided(self.two_sided(&[(Side::First, &first, &first)], &mut warnings))
            }
            Model::Marriage => {
                let sides = [
                    (Side::First, &first, &second),
                    (Side::Second, &second, &first),
                ];
                Structure::TwoSided(self.two_sided(&sides, &mut warnings))
            }
            _ => Structure::OneSided(self.one_sided(&first, &second, &mut warnings)),
        };
        let names = self.rosters.map(|roster| {
            let order: Vec<_> = roster
                .definitions
                .iter()
                .map(|definition| definition.name.index())
                .collect();
            roster.names.reordered(&order)
        });
        let (group_names, presentation) = (Names::default(), Presentation::default());
        let mut market = Market {
            model: self.model,
            names,
            group_names,
            structure,
            warnings,
            presentation,
        };
        self.quotas.add_to(&mut market).map(|()| market)
    }

    fn name(&self, side: Side, position: usize) -> &str {
        let roster = self.roster(side);
        roster.names.get(roster.definitions[position].name.index())
    }

    fn describe(&self, side: Side, position: usize) -> String {
        format!(
            "{} {}",
            self.model.noun(side),
            Quoted(self.name(side, position))
        )
    }

    fn describe_listing(&self, side: Side, owner: usize, listed: usize) -> String {
        format!(
            "{} lists {}",
            self.describe(side, owner),
            Quoted(self.name(self.model.listed_by(side), listed))
        )
    }

    fn clean(&self, side: Side, warnings: &mut Vec<Warning>) -> Result<CleanLists, Located> {
        let listed_side = self.model.listed_by(side);
        let others = self.roster(listed_side);
        let mut last_listed_by = vec![None; others.definitions.len()];
        let mut clean = CleanLists {
            entries: Vec::new(),
            start: vec![0],
        };
        for (owner, definition) in self.roster(side).definitions.iter().enumerate() {
            for &(name, tier) in &self.listings[definition.list.clone().unwrap_or_default()] {
                let Some(listed) = others.defined_at[name.index()] else {
                    return Err(Located {
                        error: self.undeclared(side, owner, name),
                        origin: definition.origin,
                    });
                };
                if listed_side == side && listed == owner {
                    Warning::note(warnings, WarningKind::ListsItself, || {
                        self.describe(side, owner)
                    });
                } else if last_listed_by[listed].replace(owner) == Some(owner) {
                    Warning::note(warnings, WarningKind::Repeated, || {
                        self.describe_listing(side, owner, listed)
                    });
                } else {
                    clean.entries.push((listed, tier));
                }
            }
            clean.start.push(clean.entries.len());
        }
        self.attribute(side, warnings);
        Ok(clean)
    }

    fn attribute(&self, side: Side, warnings: &mut Vec<Warning>) {
        for file in self.files[side as usize].iter() {
            Warning::attribute(warnings, file);
        }
    }

    fn undeclared(&self, side: Side, owner: usize, name: Mention) -> MarketError {
        let listed_side = self.model.listed_by(side);
        let others = self.roster(listed_side);
        let name = others.names.get(name.index());

        MarketError::Undeclared {
            owner: self.describe(side, owner),
            noun: self.model.noun(listed_side),
            name: name.to_owned(),
            nearest: Names::nearest(name, self.defined(listed_side)),
        }
    }

    /// Builds the lists of `side` from the entries that `keep` accepts, and warns of the others.
    /// Returns the kept entries.
    fn push_returned(
        &self,
        side: Side,
        clean: &CleanLists,
        keep: impl Fn(usize) -> bool,
        lists: &mut Lists,
        warnings: &mut Vec<Warning>,
    ) -> Vec<usize> {
        let mut kept = Vec::with_capacity(clean.entries.len());
        for owner in clean.owners() {
            let start = kept.len();
            for entry in clean.range(owner) {
                if keep(entry) {
                    kept.push(entry);
                } else {
                    let example = || self.describe_listing(side, owner, clean.entries[entry].0);
                    Warning::note(warnings, WarningKind::Unreturned, example);
                }
            }
            lists.push(kept[start..].iter().map(|&entry| clean.entries[entry].1));
        }
        self.attribute(side, warnings);
        kept
    }

    fn one_sided(
        &self,
        agents: &CleanLists,
        objects: &CleanLists,
        warnings: &mut Vec<Warning>,
    ) -> OneSided {
        let definitions = &self.roster(Side::Second).definitions;
        let returned = agents.returned_by(objects);
        let accepts = |entry: usize| {
            returned[entry].is_some() || definitions[agents.entries[entry].0].list.is_none()
        };
        let mut lists = Lists::default();
        let kept = self.push_returned(Side::First, agents, accepts, &mut lists, warnings);

        let mut edge_of = vec![None; objects.entries.len()];
        for (edge, &entry) in kept.iter().enumerate() {
            if let Some(back) = returned[entry] {
                edge_of[back] = Some(Edge::new(edge));
            }
        }
        let mut rankings = Lists::default();
        let ranked = self.push_returned(
            Side::Second,
            objects,
            |entry| edge_of[entry].is_some(),
            &mut rankings,
            warnings,
        );
        let mut priority = lists.per_edge(Tier::BEST);
        for (place, edge) in rankings
            .edges()
            .zip(ranked.iter().filter_map(|&entry| edge_of[entry]))
        {
            priority[edge] = rankings.tier(place);
        }
        OneSided {
            lists,
            object: kept
                .iter()
                .map(|&entry| Object::new(agents.entries[entry].0))
                .collect(),
            priority,
            capacity: definitions
                .iter()
                .map(|definition| definition.capacity)
                .collect(),
            minimum: index_vec![Minimum::default(); definitions.len()],
            group: index_vec![None; definitions.len()],
            group_capacity: IndexVec::new(),
        }
    }

    /// Each of `sides` is a side, its lists, and the lists of those whom it ranks.
    fn two_sided(
        &self,
        sides: &[(Side, &CleanLists, &CleanLists)],
        warnings: &mut Vec<Warning>,
    ) -> TwoSided {
        let mut lists = Lists::default();
        let mut edge_of = [Vec::new(), Vec::new()];
        let mut returning_entry: IndexVec<Edge, (Side, usize)> = IndexVec::new();
        for &(side, own, others) in sides {
            let returned = own.returned_by(others);
            edge_of[side as usize] = vec![Edge::new(0); own.entries.len()];
            for entry in self.push_returned(
                side,
                own,
                |entry| returned[entry].is_some(),
                &mut lists,
                warnings,
            ) {
                let back = returned[entry].expect("only returned entries are kept");
                edge_of[side as usize][entry] =
                    returning_entry.push((self.model.listed_by(side), back));
            }
        }
        let mirror = returning_entry
            .iter()
            .map(|&(side, entry)| edge_of[side as usize][entry])
            .collect();
        TwoSided { lists, mirror }
    }
}

impl Market {
    /// Gives each object as many seats as `outcome` fills.
    pub(crate) fn fit_capacities_to(&mut self, outcome: &Matching) -> Result<(), MatchingError> {
        let assignment = self.resolve(outcome)?;
        if let Structure::OneSided(market) = &mut self.structure {
            market.capacity = market
                .load(&assignment)
                .iter()
                .map(|&load| load as u64)
                .collect();
        }
        Ok(())
    }
}
