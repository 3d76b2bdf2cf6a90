//! Fitting the parts of a market together: one model, one spelling for each name, one list each.

use crate::input::error::refuse;
use crate::input::flags::{
    CAPACITIES, CAPACITY, EXACT_NAMES, MINIMUM, MINIMUM_COLUMN, MODEL, OPTIONAL, PRIORITIES,
    UNLISTED,
};
use crate::input::listings::{Preferences, Roll};
use crate::input::parts::Parts;
use crate::input::seats::{SeatTerms, Seats};
use crate::input::spelling::{Directory, are_equivalent, fold, is_digits};
use crate::input::{Advice, Capacities, ReadError, ReadOptions, Unlisted};
use crate::market::{
    Draft, Market, MarketError, Mention, Minimum, Model, Names, Origin, Quoted, Side, Tier, Warning,
};
use crate::table::vocabulary::kind::may_mean_no_answer;
use crate::table::vocabulary::lexicon::may_decline;

/// Makes the market. Where capacities come from the outcome, they are left unlimited.
///
/// `left_out` are agents whom the priorities may name although the market does not hold them.
pub(super) fn assemble(
    parts: &Parts,
    left_out: &Names,
    options: &ReadOptions,
) -> Result<Market, ReadError> {
    let model = choose_model(parts, options)?;
    check_parts_fit(model, parts, options)?;
    let Parts {
        preferences,
        priorities,
        seats,
        ..
    } = parts;
    let mut draft = Draft::new(model);
    draft.files = [Some(preferences), priorities.as_ref()]
        .map(|lists| Some(lists?.ranked.source.file.clone()));

    let agents = Members::new(
        &mut draft,
        Side::First,
        &preferences.rankers,
        options.exact_names,
    )?;
    if model == Model::Roommates {
        define_lists(
            &mut draft,
            preferences,
            (&agents, &agents),
            None,
            left_out,
            options,
        )?;
        return Ok(draft.finish().map_err(|located| located.error)?);
    }
    let declared = seats
        .as_ref()
        .map(|seats| &seats.objects)
        .or(priorities.as_ref().map(|lists| &lists.rankers));
    let partners = Members::new(
        &mut draft,
        Side::Second,
        declared.unwrap_or(&preferences.ranked),
        options.exact_names,
    )?;
    define_lists(
        &mut draft,
        preferences,
        (&agents, &partners),
        None,
        &Names::default(),
        options,
    )?;

    let terms = match (seats, &options.capacities) {
        (Some(seats), _) => partners.terms(seats)?,
        (None, Some(Capacities::Each(capacity))) => {
            vec![SeatTerms::from(*capacity); partners.names.len()]
        }
        (None, Some(_)) => vec![SeatTerms::from(u64::MAX); partners.names.len()],
        (None, None) => vec![SeatTerms::from(1); partners.names.len()],
    };
    define_minimums(&mut draft, &partners.names, &terms, options)?;
    seats
        .iter()
        .try_for_each(|seats| define_groups(&mut draft, seats, &partners.names, &terms, options))?;
    let capacities: Vec<_> = terms.iter().map(|terms| terms.capacity).collect();
    if let Some(priorities) = priorities {
        define_lists(
            &mut draft,
            priorities,
            (&partners, &agents),
            Some(&capacities),
            left_out,
            options,
        )?;
    } else {
        for (&object, capacity) in partners.mentions.iter().zip(capacities) {
            draft.define(Side::Second, object, Origin::default(), capacity, None)?;
        }
    }
    Ok(draft.finish().map_err(|located| located.error)?)
}

fn define_minimums(
    draft: &mut Draft,
    objects: &Names,
    terms: &[SeatTerms],
    options: &ReadOptions,
) -> Result<(), ReadError> {
    let has_own = terms.iter().any(|terms| terms.minimum > 0);
    if has_own && options.minimum.is_some() {
        refuse!("the file has minimums of its own, so {MINIMUM} does not apply");
    } else if options.optional
        && !has_own
        && options.minimum.is_none()
        && options.minimum_column.is_none()
    {
        refuse!(
            "{OPTIONAL} is about minimums, and there are none; give {MINIMUM_COLUMN} or {MINIMUM}"
        );
    }
    for (name, terms) in objects.iter().zip(terms) {
        if let agents @ 1.. = options.minimum.unwrap_or(terms.minimum) {
            draft.quotas.set_minimum(
                name,
                Minimum {
                    agents,
                    is_optional: options.optional,
                },
            );
        }
    }
    Ok(())
}

fn define_groups(
    draft: &mut Draft,
    seats: &Seats,
    objects: &Names,
    terms: &[SeatTerms],
    options: &ReadOptions,
) -> Result<(), ReadError> {
    if !options.exact_names {
        // Two spellings would make two groups, each with the whole capacity.
        one_spelling_each(&Roll {
            is_declared: true,
            ..seats.groups.clone()
        })?;
    }
    let mut members = vec![Vec::new(); seats.groups.names.len()];
    for (name, terms) in objects.iter().zip(terms) {
        if let Some(group) = terms.group {
            members[group.index()].push(name.to_owned());
        }
    }
    for (group, members) in members.into_iter().enumerate() {
        let name = seats.groups.names.get(group);
        let Some(capacity) = seats.group_capacities[group] else {
            return Err(seats.groups.error(
                group,
                format_args!("the group {} has no capacity", Quoted(name)),
            ));
        };
        draft
            .quotas
            .add_group(name, capacity, members, Origin::default())?;
    }
    Ok(())
}

fn choose_model(parts: &Parts, options: &ReadOptions) -> Result<Model, ReadError> {
    if let Some(model) = options.model.or(parts.model) {
        return Ok(model);
    }
    let model = |condition, model| Advice::when(condition).flag(MODEL, model);
    match (
        parts.priorities.is_some(),
        parts.seats.is_some() || options.capacities.is_some(),
    ) {
        (true, true) => Ok(Model::CollegeAdmission),
        (true, false) => refuse!(
            advising [
                model("both sides vote", Model::Marriage),
                model("only the first side votes, for one seat each", Model::CollegeAdmission),
            ];
            "both sides have lists and there are no capacities; \
             give some ({CAPACITIES}, {CAPACITY}), or say who votes"
        ),
        (false, false) if may_be_roommates(&parts.preferences) => refuse!(
            advising [
                model("they choose each other", Model::Roommates),
                model("the names only coincide", Model::HouseAllocation),
            ];
            "those who are listed have lists of their own"
        ),
        (false, _) => Ok(Model::HouseAllocation),
    }
}

/// Serial numbers coincide on any two sides, but then somebody lists their own.
fn may_be_roommates(
    Preferences {
        rankers,
        ranked,
        listings,
    }: &Preferences,
) -> bool {
    let shared = ranked
        .names
        .iter()
        .filter(|name| rankers.names.position(name).is_some())
        .count();
    let lists_own_number = listings.iter().any(|listing| {
        let name = rankers.names.get(listing.ranker.index());
        is_digits(name) && name == ranked.names.get(listing.ranked.index())
    });
    2 * shared > ranked.names.len() && !lists_own_number
}

fn check_parts_fit(model: Model, parts: &Parts, options: &ReadOptions) -> Result<(), ReadError> {
    let has_capacities = match &parts.seats {
        Some(seats) => {
            model == Model::Roommates || seats.terms.iter().any(|terms| terms.capacity != 1)
        }
        None => options.capacities.is_some(),
    };
    let has_quotas = options.minimum.is_some()
        || options.optional
        || parts
            .seats
            .iter()
            .flat_map(|seats| &seats.terms)
            .any(|terms| terms.minimum > 0 || terms.group.is_some());
    let what = match (model, &parts.priorities) {
        (Model::Marriage, None) => {
            refuse!("a marriage market needs the lists of its right side; give {PRIORITIES}")
        }
        (Model::HouseAllocation | Model::Roommates, Some(_)) => "second side that ranks",
        (Model::Marriage | Model::Roommates, _) if has_capacities => "capacities",
        (Model::Marriage | Model::Roommates, _) if has_quotas => "minimums or groups",
        _ => return Ok(()),
    };
    Err(MarketError::NotInModel { model, what }.into())
}

/// One side of the market, as the roll that declares it spells it.
struct Members<'a> {
    side: Side,
    roll: &'a Roll,
    names: Names,
    mentions: Vec<Mention>,
    is_exact: bool,
}

impl<'a> Members<'a> {
    fn new(
        draft: &mut Draft,
        side: Side,
        roll: &'a Roll,
        is_exact: bool,
    ) -> Result<Self, ReadError> {
        let names = if is_exact {
            roll.names.clone()
        } else {
            one_spelling_each(roll)?
        };
        let mentions = names
            .iter()
            .map(|name| draft.mention(side, name))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            side,
            roll,
            names,
            mentions,
            is_exact,
        })
    }

    /// The member that each spelling in `roll` stands for, or `None` for one that is `left_out`.
    fn identify(
        &self,
        roll: &Roll,
        left_out: &Names,
        may_be_filler: impl Fn(usize) -> bool,
        draft: &mut Draft,
    ) -> Result<Vec<Option<usize>>, ReadError> {
        if roll.names == self.names {
            return Ok((0..self.names.len()).map(Some).collect());
        }
        let directory = Directory::new(&self.names, self.is_exact);
        let mut is_seen = vec![false; self.names.len()];
        let noun = draft.model().noun(self.side);
        let identify = |(position, name)| match directory.join(name, &mut draft.warnings) {
            Some(member) if std::mem::replace(&mut is_seen[member], true) && roll.is_declared => {
                Err(roll.error(
                    position,
                    MarketError::DefinedTwice {
                        noun,
                        name: self.names.get(member).to_owned(),
                    },
                ))
            }
            Some(member) => Ok(Some(member)),
            None if left_out.position(name).is_some() => Ok(None),
            None => {
                let (file, hint) = (self.roll.source.name(), self.names.suggestion(name));
                let error = roll.error(
                    position,
                    format_args!("{file} declares no {noun} {}{hint}", Quoted(name)),
                );
                let may_be_blank = !roll.is_declared
                    && (hint.is_empty() || name.parse::<f64>().is_ok())
                    && may_be_filler(position);
                Err(error.advising(may_be_blank.then(|| Advice::blank(name))))
            }
        };
        let members = roll.names.iter().enumerate().map(identify).collect();
        Warning::attribute(&mut draft.warnings, &roll.source.file);
        members
    }

    /// The terms of each member, where `seats` is what declares them.
    fn terms(&self, seats: &Seats) -> Result<Vec<SeatTerms>, ReadError> {
        let directory = Directory::new(&self.names, self.is_exact);
        let mut by_member = vec![None; self.names.len()];
        for (position, (name, &terms)) in seats.objects.names.iter().zip(&seats.terms).enumerate() {
            let member = directory
                .join(name, &mut Vec::new())
                .expect("members come from this roll");
            if *by_member[member].get_or_insert(terms) != terms {
                return Err(seats.objects.error(
                    position,
                    format_args!("{} has two capacities", Quoted(name)),
                ));
            }
        }
        Ok(by_member.into_iter().flatten().collect())
    }
}

/// Nothing says which of two spellings in a declaration is meant, or whether both are.
fn one_spelling_each(roll: &Roll) -> Result<Names, ReadError> {
    let mut folded = Names::default();
    let mut kept = Vec::new();
    for (position, name) in roll.names.iter().enumerate() {
        let Some(&first) = kept.get(folded.intern(&fold(name))) else {
            kept.push(position);
            continue;
        };
        if roll.is_declared || !are_equivalent(name, roll.names.get(first)) {
            let (name, other, place) = (
                Quoted(name),
                Quoted(roll.names.get(first)),
                roll.place(first),
            );
            let cause = format!(
                "{name} and {other} ({place}) differ only in case, spacing or form; \
                 spell them alike"
            );
            return Err(roll
                .error(position, cause)
                .advising([Advice::when("they are two").switch(EXACT_NAMES)]));
        }
    }
    Ok(roll.names.clone().reordered(&kept))
}

/// Whether the listed name at `position`, which nothing declares, may stand for no answer.
/// Otherwise it is a name that is missing from the other file.
fn may_be_filler(lists: &Preferences, position: usize, are_people: bool) -> bool {
    let name = lists.ranked.names.get(position);
    let is_followed = lists.listings.windows(2).any(|pair| {
        let (one, next) = (pair[0], pair[1]);
        one.ranked.index() == position && next.ranker == one.ranker && next.ranked != one.ranked
    });
    let says_so = may_decline(name)
        || name
            .parse::<f64>()
            .is_ok_and(|number| number <= 0.0 || name.starts_with("99"));
    may_mean_no_answer(name) && (says_so || (!are_people && !is_followed))
}

/// Defines every one of `rankers`, with its list of `ranked`.
fn define_lists(
    draft: &mut Draft,
    preferences: &Preferences,
    (rankers, ranked): (&Members<'_>, &Members<'_>),
    capacities: Option<&[u64]>,
    left_out: &Names,
    options: &ReadOptions,
) -> Result<(), ReadError> {
    let completes_lists = options.unlisted == Unlisted::Last;
    let all_pairs = rankers.names.len().saturating_mul(ranked.names.len());
    if completes_lists && let Err(error) = MarketError::check_listings(all_pairs) {
        refuse!("with {}, {error}", UNLISTED.with("last"));
    }
    let ranker_of = rankers.identify(&preferences.rankers, &Names::default(), |_| false, draft)?;
    let are_people = ranked.side == Side::First || !draft.model().is_one_sided();
    let may_be_filler = |position| may_be_filler(preferences, position, are_people);
    let ranked_of = ranked.identify(&preferences.ranked, left_out, may_be_filler, draft)?;
    let identified = preferences.listings.iter().filter_map(|listing| {
        Some((
            ranker_of[listing.ranker.index()]?,
            ranked_of[listing.ranked.index()]?,
            listing.rank,
        ))
    });
    let mut lengths = vec![0; rankers.names.len()];
    for (ranker, ..) in identified.clone() {
        lengths[ranker] += 1;
    }
    let mut lists: Vec<_> = lengths.into_iter().map(Vec::with_capacity).collect();
    for (ranker, ranked, rank) in identified {
        lists[ranker].push((ranked, rank));
    }

    let mut last_listed_by = vec![None; ranked.names.len()];
    let mut tiers = Vec::new();
    for (ranker, mut list) in lists.into_iter().enumerate() {
        list.sort_by(|a, b| a.1.partial_cmp(&b.1).expect("a rank is never NaN"));
        if completes_lists {
            for &(listed, _) in list.iter() {
                last_listed_by[listed] = Some(ranker);
            }
            let is_unlisted = |&other: &usize| {
                last_listed_by[other] != Some(ranker)
                    && (rankers.side, ranker) != (ranked.side, other)
            };
            list.extend(
                (0..ranked.names.len())
                    .filter(is_unlisted)
                    .map(|other| (other, f64::INFINITY)),
            );
        }
        tiers.clear();
        for (tier, tie) in list.chunk_by(|a, b| a.1 == b.1).enumerate() {
            tiers.extend(
                tie.iter()
                    .map(|&(listed, _)| (ranked.mentions[listed], Tier::new(tier))),
            );
        }
        let capacity = capacities.map_or(1, |capacities| capacities[ranker]);
        draft.define(
            rankers.side,
            rankers.mentions[ranker],
            Origin::default(),
            capacity,
            Some(&tiers),
        )?;
    }
    Ok(())
}
