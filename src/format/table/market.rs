//! The two tables of preferences that a market may have, and whatever stands beside their lists.

use itertools::Itertools;

use super::capacities::QuotaColumns;
use super::cells::Column;
use super::heading::Role;
use super::layout::{Context, Plan, Shape};
use super::matching::OutcomeColumns;
use super::number::{Scale, decimal};
use super::workbook::SheetChoice;
use super::{Request, Table};
use crate::format::error::{Unsupported, refuse};
use crate::format::file::File;
use crate::format::market::Reading;
use crate::format::parts::Parts;
use crate::format::seats::Seats;
use crate::format::spelling::Directory;
use crate::format::{Axis, Capacities, Outcome, ReadError, ReadOptions, Zero};
use crate::market::{Model, Names};

/// Reads the table of the first side's lists. `objects` are the names in the file of capacities.
pub(in crate::format) fn read_main(
    reading: &mut Reading<'_>,
    file: &File<'_>,
    objects: Option<&Names>,
) -> Result<(Parts, Option<OutcomeColumns>), ReadError> {
    let options = reading.options;
    let known = |names| Directory::new(names, options.exact_names);
    let mut context = Context {
        options: &options.table,
        prefix: "--",
        likely_layout: None,
        rankers: None,
        ranked: objects.map(known),
    };
    let mut table = open(file, options, &context, "Preferences")?;
    let (removed, mut reserved) = table.filter(&options.filters)?;

    let outcome = outcome_column(&table, options)?;
    let beside = match options.priorities {
        None => table.value_column(&options.priorities_table, "--priorities-")?,
        Some(_) => None,
    };
    let has_other_seats = objects.is_some() || options.priorities.is_some();
    let capacity = table.optional_column(options.capacity_column.as_ref().filter(|_| !has_other_seats))?;
    let quotas = if has_other_seats { QuotaColumns::default() } else { QuotaColumns::of(&table, options)? };
    reserved.extend(quotas.all());
    reserved.extend([outcome, beside.map(|beside| beside.0), capacity].into_iter().flatten());
    let placed: Option<Names> = outcome.map(|column| table.values(column).collect());
    context.ranked = context.ranked.or(placed.as_ref().map(known));

    let plan = context.plan(&table, &reserved)?;
    let (preferences, mut words) = table.lists(&plan, &context, Zero::Unlisted)?;
    let mut unused = unused_columns(&table, &plan, &reserved);
    let mut parts = Parts::from(preferences);
    if let Shape::Pairs { partner, value } = plan.shape {
        let may_have_priorities =
            options.priorities.is_none() && !matches!(options.model, Some(Model::HouseAllocation | Model::Roommates));
        let is_ranked = matches!(value, Some((_, Scale::Rank)));
        let score = || take_only(&table, &mut unused, Role::Score, "--priorities-score-column");
        let found = (beside.is_none() && may_have_priorities && is_ranked).then(score).transpose()?.flatten();
        if let Some(beside) = beside.or(found.map(|column| (column, Scale::Score))) {
            words += &format!(", and is ranked back {}", table.describe_order(beside));
            parts.priorities = Some(table.priorities_beside(&parts.preferences, beside)?);
        }
        parts.seats = seats_beside(reading, &table, (partner, true), (capacity, quotas), &mut unused, &mut words)?;
    } else if beside.is_some() || capacity.is_some() {
        refuse!("priorities and capacities can stand only beside a row for each application (--layout pairs)");
    } else if let Shape::Grid { rankers: Axis::Columns, .. } = plan.shape {
        parts.seats = seats_beside(reading, &table, (plan.name, false), (None, quotas), &mut unused, &mut words)?;
    } else if let Some(&column) = unused.iter().find(|&&column| asks_for_several(&table, column)) {
        refuse!("{} (see the column {})", Unsupported::ManyToMany, table.label(column));
    }
    if let Some(column) = outcome {
        words += &format!(", outcome in {}", table.label(column));
    }
    finish(reading, &table, &words, &unused)?;
    parts.details = table.details(plan.name, &parts.preferences.rankers, &unused);
    let ranked = plan.columns().into_iter().filter(|&column| column != plan.name);
    parts.nouns = [Some(table.person_noun(plan.name)), table.place_noun(ranked)];

    let removed = removed.iter().map(|row| table.name(row, plan.name));
    reading.left_out = removed.filter(|name| parts.preferences.rankers.find(name).is_none()).collect();
    let is_beside_applications = matches!(plan.shape, Shape::Pairs { .. });
    Ok((parts, outcome.map(|partner| OutcomeColumns { table, agent: plan.name, partner, is_beside_applications })))
}

/// Adds the second side's lists to `parts`, and any capacities that stand beside them.
pub(in crate::format) fn read_priorities(
    reading: &mut Reading<'_>,
    file: &File<'_>,
    parts: &mut Parts,
) -> Result<(), ReadError> {
    let options = reading.options;
    let partners = parts.seats.as_ref().map_or(&parts.preferences.ranked, |seats| &seats.objects);
    let agents: Names = parts.preferences.rankers.names.iter().chain(reading.left_out.iter()).collect();
    let context = Context {
        options: &options.priorities_table,
        prefix: "--priorities-",
        likely_layout: options.table.layout,
        rankers: Some(Directory::new(&partners.names, options.exact_names)),
        ranked: Some(Directory::new(&agents, options.exact_names)),
    };
    let table = open(file, options, &context, "Priorities")?;
    let capacity = table.optional_column(options.capacity_column.as_ref().filter(|_| parts.seats.is_none()))?;
    let quotas = if parts.seats.is_some() { QuotaColumns::default() } else { QuotaColumns::of(&table, options)? };
    let reserved = quotas.all().chain(capacity).collect_vec();
    let plan = context.plan(&table, &reserved)?;
    // Someone who votes gives 0 to decline. To a college it is a low mark.
    let zero = if options.model == Some(Model::Marriage) { Zero::Unlisted } else { Zero::Number };
    let (priorities, mut words) = table.lists(&plan, &context, zero)?;
    let mut unused = unused_columns(&table, &plan, &reserved);
    if parts.seats.is_none() && !matches!(plan.shape, Shape::Grid { rankers: Axis::Columns, .. }) {
        let names = (plan.name, matches!(plan.shape, Shape::Pairs { .. }));
        parts.seats = seats_beside(reading, &table, names, (capacity, quotas), &mut unused, &mut words)?;
    }
    parts.priorities = Some(priorities);
    finish(reading, &table, &words, &unused)
}

fn open(file: &File<'_>, options: &ReadOptions, context: &Context<'_>, usual: &str) -> Result<Table, ReadError> {
    let prefix = context.prefix;
    let request = Request {
        separator: options.separator,
        sheet: SheetChoice {
            asked: context.options.sheet.as_deref(),
            usual,
            advice: &format!("name one with {prefix}sheet"),
        },
        header_row: context.options.header_row,
        header_advice: &format!(
            "give its number with {prefix}header-row, or {prefix}header-row 0 if there is no header"
        ),
    };
    let mut table = Table::open(file, &request, |sheet, position| context.judge_row(sheet, position))?;
    table.drop_trimmings()?;
    Ok(table)
}

fn outcome_column(table: &Table, options: &ReadOptions) -> Result<Option<Column>, ReadError> {
    match &options.outcome {
        Some(Outcome::Column(wanted)) => table.column(wanted).map(Some),
        None if options.capacities == Some(Capacities::FromOutcome) => {
            take_only(table, &mut table.columns().collect(), Role::Outcome, "--outcome-column")
        }
        _ => Ok(None),
    }
}

fn unused_columns(table: &Table, plan: &Plan, reserved: &[Column]) -> Vec<Column> {
    let used = plan.columns().into_iter().chain(reserved.iter().copied()).sorted().collect_vec();
    table.columns().filter(|&column| used.binary_search(&column).is_err() && table.is_filled(column)).collect()
}

/// Takes the column with `role` out of `columns`. If there are several, `flag` must choose.
fn take_only(table: &Table, columns: &mut Vec<Column>, role: Role, flag: &str) -> Result<Option<Column>, ReadError> {
    match columns.extract_if(.., |&mut column| table.has_role(column, role)).collect_vec()[..] {
        [] => Ok(None),
        [column] => Ok(Some(column)),
        ref several => refuse!("{} are alike; name one with {flag}", table.labels(several)),
    }
}

fn seats_beside(
    reading: &mut Reading<'_>,
    table: &Table,
    (names, may_repeat): (Column, bool),
    (given, quotas): (Option<Column>, QuotaColumns),
    unused: &mut Vec<Column>,
    words: &mut String,
) -> Result<Option<Seats>, ReadError> {
    let column = match given {
        None if reading.options.capacities.is_none() => take_only(table, unused, Role::Capacity, "--capacity-column")?,
        given => given,
    };
    let Some(column) = column else { return Ok(None) };
    *words += &format!(", capacities in {}", table.label(column));
    table.seats(reading, names, (column, quotas), may_repeat).map(Some)
}

fn asks_for_several(table: &Table, column: Column) -> bool {
    table.has_role(column, Role::Capacity) && table.values(column).filter_map(decimal).any(|seats| seats > 1.0)
}

/// Makes sure that nothing which matters is left in the `unused` columns, and says what was done.
fn finish(reading: &mut Reading<'_>, table: &Table, words: &str, unused: &[Column]) -> Result<(), ReadError> {
    table.check_supported(unused)?;
    if let Some(header) = &table.header
        && let Some(&column) = unused.iter().find(|column| column.index() >= table.cells.extent(header))
        && let Some(row) = table.rows.iter().find(|row| !table.cell(row, column).is_empty())
    {
        refuse!(
            at table.place(row, column);
            "this cell has no heading; head or choose its column, or put quotes around a name that holds the separator"
        );
    }
    let ignored = if unused.is_empty() { String::new() } else { format!(", ignoring {}", table.labels(unused)) };
    reading.notes.push(format!("{} as {words}{ignored}", table.title()));
    Ok(())
}
