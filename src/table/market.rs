//! The tables of preferences that a market may have, each taken through the stages of reading.

use itertools::Itertools;

use crate::input::error::refuse;
use crate::input::file::File;
use crate::input::flags::{
    AVOID_COLUMNS, HEADER_ROW, PRIORITIES_PREFIX, SIDE_COLUMN, UNORDERED, WHERE,
};
use crate::input::loader::{Loader, Use};
use crate::input::parts::Parts;
use crate::input::seats::Seats;
use crate::input::spelling::Directory;
use crate::input::{Axis, Filter, ReadError, ReadOptions, TableOptions, Zero};
use crate::market::{Model, Names, Quoted, Side};
use crate::table::build::outcome::OutcomeSource;
use crate::table::build::people::{details, person_noun, place_noun};
use crate::table::build::seats::{Counts, QuotaColumns, build_seats, seats_in_row};
use crate::table::build::{build_lists, build_vetoes, marks, priorities_beside};
use crate::table::check::check_unused;
use crate::table::check::choices::{doubts_about_choices, may_be_ticks};
use crate::table::check::footer::check_last_row;
use crate::table::check::plausible::is_plausible;
use crate::table::check::repeats::repeated_rows;
use crate::table::context::{Context, Given};
use crate::table::frame::Table;
use crate::table::frame::open::Request;
use crate::table::guess::{Guess, Guesser};
use crate::table::matching::OutcomeColumns;
use crate::table::reading::{Order, Reading, Scale, Shape};
use crate::table::sheet::workbook::choice::{SheetChoice, SheetRole};
use crate::table::sheet::{Column, Row};

/// Repeated answers are few. A reading that drops more than this share of the rows has most likely
/// taken the wrong column for the names.
const MOST_REPEATED: f64 = 0.4;

/// A table whose lists have been built.
struct Listed {
    table: Table,
    reading: Reading,
    unused: Vec<Column>,
    parts: Parts,
    /// How it was read.
    words: String,
    doubts: Vec<String>,
}

/// Reads the market's own table. `objects` are the names in the file of capacities.
pub(crate) fn read_main(
    loader: &mut Loader<'_>,
    file: &File<'_>,
    objects: Option<&Names>,
) -> Result<(Parts, Option<OutcomeColumns>), ReadError> {
    let options = loader.options;
    let known = |names| Directory::new(names, options.exact_names);
    let mut context = Context::new(options, &options.table, "");
    context.ranked = objects.map(known);
    context.is_declared = objects.is_some();
    context.seeks_capacities = options.capacities.is_none();
    let (table, removed, mut given) = frame_own(loader, file, &context, Side::First)?;
    let outcome = OutcomeSource::of(&table, options)?;
    given.others.extend(outcome.as_ref().map(|it| it.column));
    if options.priorities.is_none() && options.side_column.is_none() {
        given.priorities = Order::given(&table, &options.priorities_table)?;
        if objects.is_none() {
            add_limit_columns(&mut given, &table, options)?;
        }
    }
    let placed = outcome.as_ref().and_then(|outcome| outcome.names(&table));
    context.ranked = context.ranked.or(placed.as_ref().map(known));

    let mut listed = Listed::read(loader, table, &context, &given)?;
    if let Some(outcome) = &outcome {
        listed.words += &format!(", outcome in {}", listed.table.label(outcome.column));
    }
    listed.account(loader);
    let Listed {
        table,
        reading,
        unused,
        mut parts,
        ..
    } = listed;
    if reading.shape.has_row_for_each() || reading.shape.is_pairs() {
        parts.details = details(&table, reading.name, &parts.preferences.rankers, &unused);
    }
    parts.nouns = [
        Some(person_noun(&table, reading.name)),
        place_noun(&table, reading.shape.columns().into_iter()),
    ];
    let removed = removed.iter().map(|row| table.name(row, reading.name));
    loader.left_out = removed
        .filter(|name| parts.preferences.rankers.find(name).is_none())
        .collect();
    if options.side_column.is_some() {
        read_right_side(loader, file, &mut parts)?;
    }
    let outcome = outcome.map(|it| it.beside(table, &reading)).transpose()?;
    Ok((parts, outcome))
}

/// Adds the other rows of a table that holds both sides of a marriage market.
fn read_right_side(
    loader: &mut Loader<'_>,
    file: &File<'_>,
    parts: &mut Parts,
) -> Result<(), ReadError> {
    let options = loader.options;
    let mut context = if options.priorities_table == TableOptions::default() {
        Context::new(options, &options.table, "")
    } else {
        Context::new(options, &options.priorities_table, PRIORITIES_PREFIX)
    };
    context.ranked = Some(Directory::new(
        &parts.preferences.rankers.names,
        options.exact_names,
    ));
    let (table, _, given) = frame_own(loader, file, &context, Side::Second)?;
    let mut right = Listed::read(loader, table, &context, &given)?;
    right.account(loader);
    parts.model = Some(Model::Marriage);
    parts.vetoes[Side::Second as usize] = right.parts.vetoes[Side::First as usize].take();
    // A grid for both sides has columns that one of them leaves empty.
    parts.preferences.forget_unlisted();
    right.parts.preferences.forget_unlisted();
    parts.priorities = Some(right.parts.preferences);
    Ok(())
}

/// Adds the second side's lists to `parts`, and any capacities that stand beside them.
pub(crate) fn read_priorities(
    loader: &mut Loader<'_>,
    file: &File<'_>,
    parts: &mut Parts,
) -> Result<(), ReadError> {
    let options = loader.options;
    let partners = parts
        .seats
        .as_ref()
        .map_or(&parts.preferences.ranked, |seats| &seats.objects);
    let agents: Names = parts
        .preferences
        .rankers
        .names
        .iter()
        .chain(loader.left_out.iter())
        .collect();
    let mut context = Context::new(options, &options.priorities_table, PRIORITIES_PREFIX);
    context.likely_layout = options.table.layout;
    context.rankers = Some(Directory::new(&partners.names, options.exact_names));
    context.ranked = Some(Directory::new(&agents, options.exact_names));
    context.is_declared = true;
    context.seeks_capacities = parts.seats.is_none() && options.capacities.is_none();
    // Someone who votes gives 0 to decline. To a college it is a low mark.
    if options.model != Some(Model::Marriage) {
        context.zero_score = Zero::Number;
    }
    let table = frame(loader, file, &context, SheetRole::Priorities)?;
    check_for_notes(&table, &context)?;
    let mut given = Given::default();
    if parts.seats.is_none() {
        add_limit_columns(&mut given, &table, options)?;
    }
    let mut listed = Listed::read(loader, table, &context, &given)?;
    listed.account(loader);
    parts.seats = parts.seats.take().or(listed.parts.seats);
    parts.priorities = Some(listed.parts.preferences);
    Ok(())
}

pub(super) fn frame(
    loader: &mut Loader<'_>,
    file: &File<'_>,
    context: &Context<'_>,
    role: SheetRole,
) -> Result<Table, ReadError> {
    let options = context.options;
    let request = Request {
        sheet: SheetChoice {
            asked: options.sheet.as_deref(),
            role,
        },
        header_row: options.header_row,
        named: context.named_headings(),
        header_remedy: Ok(context.flag(HEADER_ROW)),
    };
    let mut table = Table::open(loader, file, &request, |sheet, position| {
        context.judge_row(sheet, position)
    })?;
    table.drop_trimmings()?;
    if options.numbers_rows() && table.headed("none").is_empty() {
        table.given_name = Some(table.number_rows()?);
    } else if let Some(list) = &options.name_column {
        table.given_name = Some(table.join(&table.column_list(list)?));
    } else if options.rankers == Some(Axis::Columns) {
        table.row_numbers = Some(table.count_rows());
    }
    Ok(table)
}

/// The rows of the market's own table that are on one `side`, and those that `--where` removes.
fn frame_own(
    loader: &mut Loader<'_>,
    file: &File<'_>,
    context: &Context<'_>,
    side: Side,
) -> Result<(Table, Vec<Row>, Given), ReadError> {
    let options = loader.options;
    let mut table = frame(loader, file, context, SheetRole::Preferences)?;
    let (removed, mut others) = table.filter(&options.filters, WHERE)?;
    check_for_notes(&table, context)?;
    if let Some(left) = &options.side_column {
        let keeps_equal = left.keeps_equal == (side == Side::First);
        table.filter(
            &[Filter {
                keeps_equal,
                ..left.clone()
            }],
            SIDE_COLUMN,
        )?;
        others.push(table.column(&left.column)?);
        // Each side may have its own questions.
        table.shown = table
            .columns()
            .filter(|&it| table.profile(it).is_filled)
            .collect();
    }
    let avoided = options
        .avoid_columns
        .as_ref()
        .map(|list| table.column_list(list));
    let avoided = avoided.transpose()?.unwrap_or_default();
    Ok((
        table,
        removed,
        Given {
            avoided,
            others,
            ..Given::default()
        },
    ))
}

fn check_for_notes(table: &Table, context: &Context<'_>) -> Result<(), ReadError> {
    if context.options.numbers_rows() {
        return Ok(());
    }
    table.check_for_notes()
}

fn add_limit_columns(
    given: &mut Given,
    table: &Table,
    options: &ReadOptions,
) -> Result<(), ReadError> {
    given.capacities = table.optional_column(options.capacity_column.as_ref())?;
    given.quotas = QuotaColumns::of(table, options)?;
    Ok(())
}

impl Listed {
    fn read(
        loader: &mut Loader<'_>,
        mut table: Table,
        context: &Context<'_>,
        given: &Given,
    ) -> Result<Self, ReadError> {
        table.split_questions(context.ranked.as_ref());
        if context.read.model == Some(Model::Roommates) {
            table.erase_diagonal(context.asks_for_grid());
        }
        if let Some(word) = Guesser::new(&table, context, given)?.word_for_no_rank() {
            table.add_blank(&word);
            table
                .remarks
                .push(format!("{} as no answer", Quoted(&word)));
        }
        let guesser = Guesser::new(&table, context, given)?;
        if let Some(trial) = loader.trial() {
            trial.proposals.extend(guesser.proposals());
        }
        let Guess {
            reading,
            unused,
            mut doubts,
        } = guesser.guess(loader.explains())?;

        let row_of_seats = apply(&mut table, &reading)?;
        let rows = table.rows.len();
        if reading.shape.has_row_for_each() {
            doubts.extend(check_last_row(&table, &reading, context)?);
            let repeated = repeated_rows(&table, reading.name, &unused, context, &mut doubts)?;
            if !repeated.is_empty() {
                table.keep_rows(|row| !repeated.contains(&row.record));
                table.remarks.push(format!(
                    "without {}",
                    crate::words::counted(repeated.len(), "repeated answer")
                ));
            }
            loader.used.push(Use::Repeated);
        }
        let (lists, words) = build_lists(&table, &reading, context)?;
        if let Some(trial) = loader.trial() {
            let drops_many = ((rows - table.rows.len()) as f64) > MOST_REPEATED * rows as f64;
            trial.is_implausible |= drops_many || !is_plausible(&table, &reading, &lists, context);
        }
        let parts = Parts {
            seats: row_of_seats,
            ..lists.into()
        };
        let mut listed = Self {
            table,
            reading,
            unused,
            parts,
            words,
            doubts,
        };
        listed.note_uses(loader);
        listed.doubt_choices(context);
        listed.add_vetoes(context)?;
        listed.add_priorities()?;
        listed.add_seats(loader, context, given)?;
        Ok(listed)
    }

    fn note_uses(&self, loader: &mut Loader<'_>) {
        let Reading {
            name,
            shape,
            avoided,
            ..
        } = &self.reading;
        if matches!(shape, Shape::Choices { .. }) || !avoided.is_empty() {
            loader.used.push(Use::ListSeparator);
        }
        if shape.scale() == Some(Scale::Words) {
            loader.used.push(Use::Scale);
        }
        let partner = match shape {
            Shape::Pairs { partner, .. } => self.table.joined(partner),
            _ => None,
        };
        let joined = [*name].into_iter().chain(partner);
        loader
            .joins
            .extend(joined.filter_map(|column| self.table.parts_of(column)));
    }

    fn doubt_choices(&mut self, context: &Context<'_>) {
        let (read, lists) = (context.read, &self.parts.preferences);
        let Shape::Choices { columns, .. } = &self.reading.shape else {
            return;
        };
        let are_people = read.model == Some(Model::Roommates) || read.side_column.is_some();
        if !context.is_declared && !are_people {
            self.doubts.extend(doubts_about_choices(lists));
        }
        let may_be_unordered = self.reading.shape.has_lone_cells(&self.table)
            && !read.unordered
            && !context.is_of_priorities();
        if may_be_unordered && may_be_ticks(lists) {
            let label = self.table.labels(columns);
            self.doubts.push(format!(
                "{label} is read as a ranking, but everybody has the same order; \
                 for tick boxes, give {UNORDERED}"
            ));
        }
    }

    fn add_vetoes(&mut self, context: &Context<'_>) -> Result<(), ReadError> {
        let (table, reading, lists) = (&self.table, &self.reading, &mut self.parts.preferences);
        if reading.avoided.is_empty() {
            return Ok(());
        } else if !reading.shape.has_row_for_each() && !reading.shape.is_pairs() {
            refuse!("{AVOID_COLUMNS} needs a row for each person or for each application");
        }
        let vetoes = build_vetoes(table, reading, lists, context)?;
        // Where no file declares the objects, one that is only ever avoided is an object too.
        let are_objects =
            context.read.model != Some(Model::Roommates) && context.read.side_column.is_none();
        if are_objects && !context.is_declared && !lists.ranked.is_declared {
            let listed = Directory::new(&lists.ranked.names, context.read.exact_names);
            let new = vetoes
                .ranked
                .names
                .iter()
                .zip(&vetoes.ranked.lines)
                .filter(|(name, _)| !listed.knows(name));
            for (name, &line) in new.collect_vec() {
                lists.ranked.mention(name, line)?;
            }
        }
        self.words += &format!(", and avoids {}", table.labels(&reading.avoided));
        self.parts.vetoes[Side::First as usize] = Some(vetoes);
        Ok(())
    }

    fn add_priorities(&mut self) -> Result<(), ReadError> {
        let (table, reading, parts) = (&self.table, &self.reading, &mut self.parts);
        let Some(order) = &reading.priorities else {
            return Ok(());
        };
        if reading.shape.is_pairs() {
            parts.priorities = Some(priorities_beside(table, &parts.preferences, order)?);
        } else if reading.shape.has_row_for_each() {
            parts.marks = Some(marks(table, reading.name, &parts.preferences, order)?);
        } else {
            refuse!(
                "priorities can stand only beside a row for each person or for each application"
            );
        }
        self.words += &format!(", and is ranked back {}", order.describe(table));
        Ok(())
    }

    /// Also makes sure that no limit is left in the unused columns.
    fn add_seats(
        &mut self,
        loader: &mut Loader<'_>,
        context: &Context<'_>,
        given: &Given,
    ) -> Result<(), ReadError> {
        let (table, reading) = (&self.table, &self.reading);
        let objects = reading
            .objects(context.is_of_priorities())
            .and_then(|parts| table.joined(parts));
        if let Some((objects, column)) = objects.zip(reading.capacities) {
            let columns = (Counts::In(column), given.quotas);
            self.parts.seats = Some(build_seats(
                table,
                loader,
                objects,
                columns,
                reading.shape.is_pairs(),
            )?);
            self.words += &format!(", capacities in {}", table.label(column));
        }
        self.doubts
            .extend(check_unused(table, &self.unused, objects, context)?);
        Ok(())
    }

    fn account(&mut self, loader: &mut Loader<'_>) {
        self.table.account(
            loader,
            &self.words,
            &self.unused,
            std::mem::take(&mut self.doubts),
        );
    }
}

/// Makes the column that a reading joins, and takes out its row of capacities.
fn apply(table: &mut Table, reading: &Reading) -> Result<Option<Seats>, ReadError> {
    let row = table
        .rows
        .iter()
        .find(|row| Some(row.record) == reading.capacity_row)
        .cloned();
    match (&reading.shape, row) {
        (Shape::Pairs { partner, .. }, _) => _ = table.join(partner),
        (Shape::Grid(grid), Some(row)) => {
            table.keep_rows(|other| other.record != row.record);
            table
                .remarks
                .push(format!("capacities in row {}", row.line));
            return seats_in_row(table, &row, grid).map(Some);
        }
        _ => {}
    }
    Ok(None)
}
