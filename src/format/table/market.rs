//! The two tables of preferences that a market may have, and whatever stands beside their lists.

use itertools::Itertools;

use super::capacities::QuotaColumns;
use super::cells::Column;
use super::columns::take_only;
use super::heading::Role;
use super::layout::{Context, Grid, Plan, Shape};
use super::matching::OutcomeColumns;
use super::number::decimal;
use super::open::Request;
use super::order::{Order, Ratings, Scale};
use super::outcome::OutcomeSource;
use super::workbook::{SheetChoice, SheetRole};
use super::{Table, doubts};
use crate::format::error::{Unsupported, refuse};
use crate::format::file::File;
use crate::format::listings::Preferences;
use crate::format::parts::Parts;
use crate::format::reading::{Reading, Use};
use crate::format::seats::Seats;
use crate::format::spelling::Directory;
use crate::format::{Axis, ReadError, ReadOptions, TableOptions, Zero};
use crate::market::{Model, Names};

/// A table whose lists have been read, while what stands beside them is.
struct Listed {
    table: Table,
    plan: Plan,
    /// How it was read.
    words: String,
    unused: Vec<Column>,
}

/// The columns of limits that the user has named in a table of preferences.
type LimitColumns = (Option<Column>, QuotaColumns);

fn context<'a>(
    read: &'a ReadOptions,
    options: &'a TableOptions,
    prefix: &'static str,
) -> Context<'a> {
    let ratings = read.scale.as_deref().map(Ratings::new).unwrap_or_default();
    Context {
        read,
        options,
        prefix,
        likely_layout: None,
        rankers: None,
        ranked: None,
        is_declared: false,
        ratings,
    }
}

/// Reads the table of the first side's lists. `objects` are the names in the file of capacities.
pub(in crate::format) fn read_main(
    reading: &mut Reading<'_>,
    file: &File<'_>,
    objects: Option<&Names>,
) -> Result<(Parts, Option<OutcomeColumns>), ReadError> {
    let options = reading.options;
    let known = |names| Directory::new(names, options.exact_names);
    let mut context = Context {
        ranked: objects.map(known),
        is_declared: objects.is_some(),
        ..context(options, &options.table, "--")
    };
    let mut table = open(reading, file, &context, SheetRole::Preferences)?;
    let (removed, mut reserved) = table.filter(&options.filters, "--where")?;
    let outcome = OutcomeSource::of(&table, options)?;
    let beside = if options.priorities.is_none() {
        table.given_order(&options.priorities_table, "--priorities-")?
    } else {
        None
    };
    let limits = limit_columns(
        &table,
        options,
        objects.is_none() && options.priorities.is_none(),
    )?;
    reserved.extend(
        limits
            .1
            .all()
            .chain(limits.0)
            .chain(outcome.as_ref().map(|outcome| outcome.column)),
    );
    reserved.extend(beside.iter().flat_map(|order| &order.columns));

    let placed = outcome.as_ref().and_then(|outcome| outcome.names(&table));
    context.ranked = context.ranked.or(placed.as_ref().map(known));
    let plan = context.plan(&mut table, &reserved)?;
    let row_of_seats = table.take_capacity_row(&plan, options.capacity_row.as_ref())?;
    let (mut listed, preferences) =
        Listed::read(reading, table, plan, &reserved, &context, Zero::Unlisted)?;
    let mut parts = Parts {
        seats: row_of_seats,
        ..preferences.into()
    };
    listed.add_priorities(options, beside, &mut parts)?;
    let objects = listed.add_seats(reading, limits, &mut parts)?;
    listed.words.extend(
        outcome
            .as_ref()
            .map(|outcome| format!(", outcome in {}", listed.table.label(outcome.column))),
    );
    listed.finish(reading, objects)?;

    let Listed {
        table,
        plan,
        unused,
        ..
    } = listed;
    if plan.has_row_for_each() || matches!(plan.shape, Shape::Pairs { .. }) {
        parts.details = table.details(plan.name, &parts.preferences.rankers, &unused);
    }
    let ranked = plan
        .columns()
        .into_iter()
        .filter(|&column| column != plan.name);
    parts.nouns = [Some(table.person_noun(plan.name)), table.place_noun(ranked)];
    let removed = removed.iter().map(|row| table.name(row, plan.name));
    reading.left_out = removed
        .filter(|name| parts.preferences.rankers.find(name).is_none())
        .collect();
    Ok((
        parts,
        outcome
            .map(|outcome| outcome.beside(table, &plan))
            .transpose()?,
    ))
}

/// Adds the second side's lists to `parts`, and any capacities that stand beside them.
pub(in crate::format) fn read_priorities(
    reading: &mut Reading<'_>,
    file: &File<'_>,
    parts: &mut Parts,
) -> Result<(), ReadError> {
    let options = reading.options;
    let partners = parts
        .seats
        .as_ref()
        .map_or(&parts.preferences.ranked, |seats| &seats.objects);
    let agents: Names = parts
        .preferences
        .rankers
        .names
        .iter()
        .chain(reading.left_out.iter())
        .collect();
    let context = Context {
        likely_layout: options.table.layout,
        rankers: Some(Directory::new(&partners.names, options.exact_names)),
        ranked: Some(Directory::new(&agents, options.exact_names)),
        is_declared: true,
        ..context(options, &options.priorities_table, "--priorities-")
    };
    let mut table = open(reading, file, &context, SheetRole::Priorities)?;
    let limits = limit_columns(&table, options, parts.seats.is_none())?;
    let reserved = limits.1.all().chain(limits.0).collect_vec();
    let plan = context.plan(&mut table, &reserved)?;
    // Someone who votes gives 0 to decline. To a college it is a low mark.
    let zero = if options.model == Some(Model::Marriage) {
        Zero::Unlisted
    } else {
        Zero::Number
    };
    let (mut listed, priorities) = Listed::read(reading, table, plan, &reserved, &context, zero)?;
    let is_pairs = matches!(listed.plan.shape, Shape::Pairs { .. });
    let colleges = Some(listed.plan.name).filter(|_| is_pairs || listed.plan.has_row_for_each());
    if let (Some(colleges), None) = (colleges, &parts.seats) {
        parts.seats = listed.seats_beside(reading, (colleges, is_pairs), limits)?;
    }
    parts.priorities = Some(priorities);
    listed.finish(reading, colleges)
}

fn open(
    reading: &mut Reading<'_>,
    file: &File<'_>,
    context: &Context<'_>,
    role: SheetRole,
) -> Result<Table, ReadError> {
    let options = context.options;
    let sheet = SheetChoice {
        asked: options.sheet.as_deref(),
        role,
    };
    let request = Request {
        sheet,
        header_row: options.header_row,
        header_remedy: Ok(format!("{}header-row", context.prefix)),
    };
    let mut table = Table::open(reading, file, &request, |sheet, position| {
        context.judge_row(sheet, position)
    })?;
    table.drop_trimmings()?;
    if options.numbers_rows() && table.headed("none").is_empty() {
        table.given_name = Some(table.number_rows()?);
        return Ok(table);
    }
    table.check_for_notes()?;
    let parts = options
        .name_column
        .as_ref()
        .map(|list| table.column_list(list))
        .transpose()?;
    table.given_name = parts.map(|parts| table.join(&parts));
    Ok(table)
}

fn limit_columns(
    table: &Table,
    options: &ReadOptions,
    may_have_them: bool,
) -> Result<LimitColumns, ReadError> {
    if !may_have_them {
        return Ok(LimitColumns::default());
    }
    Ok((
        table.optional_column(options.capacity_column.as_ref())?,
        QuotaColumns::of(table, options)?,
    ))
}

impl Listed {
    fn read(
        reading: &mut Reading<'_>,
        mut table: Table,
        plan: Plan,
        reserved: &[Column],
        context: &Context<'_>,
        grid_zero: Zero,
    ) -> Result<(Self, Preferences), ReadError> {
        let unused = table.unused(plan.columns().into_iter().chain(reserved.iter().copied()));
        if plan.has_row_for_each() {
            table.check_last_row(&plan, context)?;
            table.settle_repeats(plan.name, &unused, context)?;
            reading.used.push(Use::Repeated);
        }
        let (lists, words) = table.lists(&plan, context, grid_zero)?;
        match &plan.shape {
            Shape::Choices { .. } => {
                reading.used.push(Use::ListSeparator);
                if !context.is_declared && context.read.model != Some(Model::Roommates) {
                    table.doubts.extend(doubts::of_lists(&lists));
                }
            }
            Shape::Grid(Grid {
                scale: Scale::Words,
                ..
            })
            | Shape::Pairs {
                order:
                    Some(Order {
                        scale: Scale::Words,
                        ..
                    }),
                ..
            } => {
                reading.used.push(Use::Scale);
            }
            _ => {}
        }
        reading.joins.extend(
            plan.columns()
                .into_iter()
                .rev()
                .filter_map(|column| table.parts_of(column)),
        );
        Ok((
            Self {
                table,
                plan,
                words,
                unused,
            },
            lists,
        ))
    }

    /// Beside pairs with ranks, a column of scores is taken for the colleges' own without a flag.
    fn add_priorities(
        &mut self,
        options: &ReadOptions,
        mut order: Option<Order>,
        parts: &mut Parts,
    ) -> Result<(), ReadError> {
        let Self {
            table,
            plan,
            unused,
            ..
        } = self;
        let may_have_priorities = options.priorities.is_none()
            && !matches!(
                options.model,
                Some(Model::HouseAllocation | Model::Roommates)
            );
        if order.is_none()
            && may_have_priorities
            && matches!(
                plan.shape,
                Shape::Pairs {
                    order: Some(Order {
                        scale: Scale::Rank,
                        ..
                    }),
                    ..
                }
            )
        {
            order = take_only(table, unused, Role::Score, "--priorities-score-column")?
                .map(|column| Order::by(column, Scale::Score));
        }
        let Some(order) = order else { return Ok(()) };
        match plan.shape {
            Shape::Pairs { .. } => {
                parts.priorities = Some(table.priorities_beside(&parts.preferences, &order)?)
            }
            _ if plan.has_row_for_each() => {
                parts.marks = Some(table.marks(plan.name, &parts.preferences, &order)?)
            }
            _ => refuse!(
                "priorities can stand only beside a row for each person or for each application"
            ),
        }
        self.words += &format!(", and is ranked back {}", table.describe_order(&order));
        Ok(())
    }

    /// Returns the column that names the objects, if there is one.
    fn add_seats(
        &mut self,
        reading: &mut Reading<'_>,
        limits: LimitColumns,
        parts: &mut Parts,
    ) -> Result<Option<Column>, ReadError> {
        let (objects, may_repeat) = match self.plan.shape {
            Shape::Pairs { partner, .. } => (partner, true),
            Shape::Grid(Grid {
                rankers: Axis::Columns,
                ..
            }) => (self.plan.name, false),
            _ if limits.0.is_some() => {
                refuse!(
                    "capacities can stand only beside a row for each application or for each object"
                )
            }
            _ => match self
                .unused
                .iter()
                .find(|&&column| asks_for_several(&self.table, column))
            {
                Some(&column) => refuse!(
                    "{} (see the column {})",
                    Unsupported::ManyToMany,
                    self.table.label(column)
                ),
                None => return Ok(None),
            },
        };
        parts.seats = self.seats_beside(reading, (objects, may_repeat), limits)?;
        Ok(Some(objects))
    }

    fn seats_beside(
        &mut self,
        reading: &mut Reading<'_>,
        (names, may_repeat): (Column, bool),
        (given, quotas): LimitColumns,
    ) -> Result<Option<Seats>, ReadError> {
        let column = match given {
            None if reading.options.capacities.is_none() => take_only(
                &self.table,
                &mut self.unused,
                Role::Capacity,
                "--capacity-column",
            )?,
            given => given,
        };
        let Some(column) = column else {
            return Ok(None);
        };
        self.words += &format!(", capacities in {}", self.table.label(column));
        self.table
            .seats(reading, names, (column, quotas), may_repeat)
            .map(Some)
    }

    /// Makes sure that nothing which matters is left in the unused columns, and says what was done.
    fn finish(
        &mut self,
        reading: &mut Reading<'_>,
        objects: Option<Column>,
    ) -> Result<(), ReadError> {
        let Self {
            table,
            words,
            unused,
            ..
        } = self;
        table.check_for_limits(unused, objects)?;
        if let Some(header) = &table.header
            && let Some(&column) = unused.iter().find(|column| {
                (table.cells.extent(header)..table.cells.width).contains(&column.index())
            })
            && let Some(row) = table
                .rows
                .iter()
                .find(|row| !table.cell(row, column).is_empty())
        {
            refuse!(
                at table.place(row, column);
                "this cell has no heading; head or choose its column, or put quotes around a name that holds the separator"
            );
        }
        table.account(reading, words, unused);
        Ok(())
    }
}

fn asks_for_several(table: &Table, column: Column) -> bool {
    table.has_role(column, Role::Capacity)
        && table
            .values(column)
            .filter_map(decimal)
            .any(|seats| seats > 1.0)
}
