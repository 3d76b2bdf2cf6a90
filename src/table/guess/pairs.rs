//! The columns of a table with a row for each application.

use itertools::Itertools;

use crate::input::error::refuse;
use crate::input::flags::{NAME_COLUMN, RANK_COLUMN, RANKERS, SCORE_COLUMN, ZERO};
use crate::input::{Advice, ReadError};
use crate::table::frame::columns::prefer;
use crate::table::guess::{BY_FLAG, Guesser};
use crate::table::reading::{Order, Scale, Shape};
use crate::table::sheet::Column;
use crate::table::vocabulary::heading::Role;
use crate::table::vocabulary::number::ordinal;

impl Guesser<'_> {
    pub(crate) fn looks_like_pairs(&self, names: &[Column], names_repeat: bool) -> bool {
        let table = self.table;
        let is_value = |column| {
            matches!(
                table.heading(column).role,
                Role::Rank | Role::Score | Role::Preference
            )
        };
        let is_value_by_cells = |column| {
            names_repeat && (self.counts_within(names[0], column) || self.rates_pairs(column))
        };
        let values = self.free_where(|column| {
            is_value(column) && table.profile(column).holds_numbers || is_value_by_cells(column)
        });
        let mut others = self.chosen.clone().unwrap_or_else(|| {
            self.free_where(|column| {
                !names.contains(&column) && !values.contains(&column) && self.may_be_partner(column)
            })
        });
        let has_choices = self
            .free
            .iter()
            .any(|&column| matches!(table.heading(column).role, Role::Choice(_) | Role::Option));
        let has_series = others
            .iter()
            .filter(|&&column| table.heading(column).serial().is_some())
            .count()
            > 1;
        prefer(&mut others, |column| {
            table.has_role(column, Role::Place) && table.heading(column).is_plain
        });
        !has_choices && !has_series && !values.is_empty() && (names_repeat || others.len() == 1)
    }

    /// Whether it alone holds words of the user's scale.
    fn rates_pairs(&self, column: Column) -> bool {
        self.is_rated(column) && self.free_where(|other| self.is_rated(other)).len() == 1
    }

    /// Whether it numbers each person's rows from 1, which a score has no reason to do.
    fn counts_within(&self, name: Column, column: Column) -> bool {
        let table = self.table;
        if !table.profile(column).holds_numbers {
            return false;
        }
        let filled = table
            .rows
            .iter()
            .filter(|row| !table.cell(row, column).is_empty());
        let lists = filled
            .map(|row| {
                (
                    table.name(row, name),
                    table.name(row, column).parse::<usize>().ok(),
                )
            })
            .into_group_map();
        let counts_up = |numbers: &Vec<Option<usize>>| {
            numbers
                .iter()
                .sorted()
                .zip(1..)
                .all(|(&number, due)| number == Some(due))
        };
        let is_no_accident = lists.values().all(|numbers| numbers.is_sorted())
            || !lists.values().map(Vec::len).all_equal();
        lists.len() > 1
            && lists.values().any(|numbers| numbers.len() > 1)
            && lists.values().all(counts_up)
            && is_no_accident
    }

    pub(crate) fn pairs(&mut self, name: Column) -> Result<Shape, ReadError> {
        let (context, options) = (self.context, self.context.options);
        if options.rankers.is_some() {
            refuse!(
                "{} has no effect on pairs, where {} says who ranks",
                context.flag(RANKERS),
                context.flag(NAME_COLUMN)
            );
        }
        let order = match self.order.clone() {
            Some(given) if self.is_rated(given.first()) => Some(Order(
                given.columns().map(|it| (it, Scale::Words)).collect(),
            )),
            None => self.order_of_pairs(name)?,
            given => given,
        };
        self.free.retain(|column| {
            order
                .as_ref()
                .is_none_or(|order| !order.columns().contains(column))
        });
        let partner = match self.chosen.clone() {
            Some(parts) => parts,
            None => vec![self.partner_column(name)?],
        };
        self.free.retain(|column| !partner.contains(column));
        let by = |is_given: bool, rule| if is_given { BY_FLAG } else { rule };
        self.explain(
            &partner,
            "the partner in a pair",
            by(
                self.chosen.is_some(),
                "no other column fits the names as well",
            ),
        );
        if let Some(order) = &order {
            let rule = by(
                self.order.is_some(),
                "its heading says so, or it numbers each person's rows",
            );
            self.explain(&[order.first()], "the order", rule);
        }
        let table = self.table;
        let numbers = self.free_where(|column| {
            table.profile(column).holds_numbers && !table.has_role(column, Role::Capacity)
        });
        if order.is_none() && !numbers.is_empty() {
            refuse!(
                advising self.ways_to_order(&numbers, &numbers);
                "{} may hold ranks or scores", table.labels(&numbers)
            );
        } else if order.is_none() && options.zero.is_some() {
            refuse!(
                "{} has no effect on pairs without ranks or scores",
                context.flag(ZERO)
            );
        }
        Ok(Shape::Pairs { partner, order })
    }

    fn ways_to_order(&self, ranks: &[Column], scores: &[Column]) -> Vec<Advice> {
        let way = |column: Column, good, flag| {
            self.context.when(
                format_args!("{good} is good in {}", self.table.label(column)),
                flag,
                self.table.reference(&[column]),
            )
        };
        ranks
            .iter()
            .map(|&it| way(it, "low", RANK_COLUMN))
            .interleave(scores.iter().map(|&it| way(it, "high", SCORE_COLUMN)))
            .collect()
    }

    fn may_be_partner(&self, column: Column) -> bool {
        self.may_hold_names(column)
            || self.table.has_role(column, Role::Preference) && self.table.profile(column).is_filled
    }

    /// The one column that is rated in words, or whose heading or cells make it a rank or, failing
    /// that, a score.
    fn order_of_pairs(&self, name: Column) -> Result<Option<Order>, ReadError> {
        if let [rated] = self.free_where(|column| self.rates_pairs(column))[..] {
            return Ok(Some(Order::by(rated, Scale::Words)));
        }
        let table = self.table;
        let with_role = |role| {
            self.free_where(|column| {
                table.has_role(column, role) && table.profile(column).holds_numbers
            })
        };
        let (mut ranks, scores) = (with_role(Role::Rank), with_role(Role::Score));
        ranks.extend(
            with_role(Role::Preference)
                .into_iter()
                .filter(|&column| self.counts_from_one(column)),
        );
        if ranks.is_empty() {
            ranks = self
                .free_where(|column| !scores.contains(&column) && self.counts_within(name, column));
        }
        // In `student score, college rank` the rank is not the ranker's.
        let is_crossed = |rank, score| {
            table.heading(rank).mentions(Role::Place) || table.heading(score).mentions(Role::Person)
        };
        match (&ranks[..], &scores[..]) {
            ([], []) => Ok(None),
            ([], &[score]) if with_role(Role::Preference).is_empty() => {
                Ok(Some(Order::by(score, Scale::Score)))
            }
            (&[rank], _) if !scores.iter().any(|&score| is_crossed(rank, score)) => {
                Ok(Some(Order::by(rank, Scale::Rank)))
            }
            _ => {
                let with_wishes = |columns: &[Column]| {
                    columns
                        .iter()
                        .copied()
                        .chain(with_role(Role::Preference))
                        .unique()
                        .collect_vec()
                };
                let (ranks, scores) = (with_wishes(&ranks), with_wishes(&scores));
                let all = ranks.iter().chain(&scores).copied().unique().collect_vec();
                refuse!(
                    advising self.ways_to_order(&ranks, &scores);
                    "any of {} may give the order", table.labels(&all)
                )
            }
        }
    }

    /// Whether a column holds whole numbers from 1, each no more common than 1, as ranks do.
    fn counts_from_one(&self, column: Column) -> bool {
        let counts = self
            .table
            .values(column)
            .map(|cell| cell.parse::<u32>().ok().or_else(|| ordinal(cell)))
            .counts();
        let firsts = counts.get(&Some(1)).copied().unwrap_or(0);
        counts
            .iter()
            .all(|(rank, &count)| rank.is_some_and(|rank| rank > 0) && count <= firsts)
    }

    fn partner_column(&self, name: Column) -> Result<Column, ReadError> {
        let (table, context) = (self.table, self.context);
        let mut candidates = self.free_where(|column| {
            self.may_be_partner(column) && !table.profile(column).holds_moments
        });
        if candidates.is_empty() {
            candidates = self.free_where(|column| self.may_be_partner(column));
        }
        let all = candidates.clone();
        if let Some(ranked) = &context.ranked {
            prefer(&mut candidates, |column| table.holds(column, ranked));
        }
        let usual = if context.rankers.is_some() {
            Role::Person
        } else {
            Role::Place
        };
        prefer(&mut candidates, |column| table.has_role(column, usual));
        prefer(&mut candidates, |column| {
            table.has_role(column, Role::Preference) && !table.profile(column).holds_numbers
        });
        if table.header.is_none() {
            candidates.truncate(1);
        }
        // An address is the same in all of a person's rows, and a remark is missing in many.
        prefer(&mut candidates, |column| !table.determines(name, column));
        prefer(&mut candidates, |column| {
            !table.profile(column).holds_addresses
        });
        prefer(&mut candidates, |column| {
            4 * table.profile(column).judged > 3 * table.sample_rows().count()
        });
        prefer(&mut candidates, |column| {
            !table.profile(column).holds_numbers
        });
        let is_it = |columns: &[Column]| {
            self.choosing(
                format_args!("it is {}", table.labels(columns).replace(", ", " with ")),
                columns,
            )
        };
        let [partner] = candidates[..] else {
            let joined = Some(&candidates[..]).filter(|parts| parts.len() > 1);
            refuse!(
                advising joined.into_iter().chain(candidates.chunks(1)).map(is_it);
                "it is not clear which column holds the partner"
            )
        };
        // If somebody applies to one school twice, another column may tell two programmes apart.
        let are_distinct = |columns: &[Column]| {
            let applications = table
                .sample_rows()
                .filter(|row| !table.is_blank(table.name(row, partner)));
            applications
                .map(|row| table.across(row, columns).collect_vec())
                .all_unique()
        };
        let completes = |&&other: &&Column| {
            !table.profile(other).holds_numbers && are_distinct(&[name, partner, other])
        };
        if !context.is_declared
            && !are_distinct(&[name, partner])
            && let Some(&other) = all.iter().find(completes)
        {
            let both = [partner.min(other), partner.max(other)];
            refuse!(
                advising [is_it(&both), is_it(&[partner])];
                "{} alone does not tell a person's applications apart", table.label(partner)
            );
        }
        if let (Some(rankers), Some(ranked)) = (&context.rankers, &context.ranked)
            && context.options.name_column.is_none()
            && !table.has_role(name, Role::Place)
            && table.values(partner).all(|cell| rankers.knows(cell))
            && table.values(name).all(|cell| ranked.knows(cell))
        {
            let ranks = |column: Column| {
                context.when(
                    format_args!("{} ranks", table.label(column)),
                    NAME_COLUMN,
                    table.reference(&[column]),
                )
            };
            refuse!(
                advising [name, partner].map(ranks);
                "{} both fit both sides", table.labels(&[name, partner])
            );
        }
        Ok(partner)
    }
}
