//! The options of a grid, and which of its sides does the ranking.

use itertools::Itertools;

use crate::input::error::refuse;
use crate::input::flags::{BLANK, CHOICE_COLUMNS, HEADER_ROW, LAYOUT, NAME_COLUMN, RANKERS};
use crate::input::spelling::Directory;
use crate::input::{Advice, Axis, Layout, ReadError};
use crate::market::{Names, Quoted};
use crate::table::frame::columns::share;
use crate::table::guess::Guesser;
use crate::table::profile::{misfits, share_of_rankings};
use crate::table::reading::{Grid, Scale, Shape};
use crate::table::sheet::Column;
use crate::table::vocabulary::heading::{Role, rank_in, worded_place};
use crate::table::vocabulary::lexicon::speaks_of_background;
use crate::table::vocabulary::number::{decimal, is_formula_error, is_number};

use foldhash::HashSet;

/// Survey tools write at most this for no answer.
const LARGEST_CODE: f64 = 999.0;

impl Guesser<'_> {
    pub(crate) fn grid(
        &mut self,
        name: Column,
        mut columns: Vec<Column>,
        scale: Scale,
    ) -> Result<Shape, ReadError> {
        let context = self.context;
        if self.table.header.is_none() && context.options.header_row.is_none() {
            let advice = [
                context.when("the first row names them", HEADER_ROW, 1),
                context.when("they are numbered", HEADER_ROW, 0),
            ];
            refuse!(advising advice; "a grid needs a header that names its columns");
        }
        if self.chosen.is_none() && self.table.header.is_some() {
            columns = self.options_among(columns, scale);
            self.adopt_neighbours(&mut columns, scale);
            self.doubt_neighbours(&columns, scale);
            self.check_for_misfits(&columns, scale)?;
        }
        if columns.is_empty() {
            refuse!("no column holds numbers, so this is no grid");
        }
        let table = self.table;
        let name_of = |(&column, number): (&Column, usize)| match table.header {
            Some(_) => table.heading(column).option().to_owned(),
            None => number.to_string(),
        };
        let names = columns.iter().zip(1..).map(name_of).collect_vec();
        self.check_header_is_no_row(&columns, &names)?;
        let rankers = context
            .options
            .rankers
            .map_or_else(|| self.axis(name, &names), Ok)?;
        if rankers == Axis::Rows {
            self.check_name_is_no_option(name, &names)?;
            self.check_declared(&columns, &names)?;
        }
        self.check_for_missing_code(&columns, scale)?;
        Ok(Shape::Grid(Grid {
            columns,
            names,
            scale,
            rankers,
            zero: None,
        }))
    }

    /// Leaves out the columns of text.
    fn options_among(&self, mut columns: Vec<Column>, scale: Scale) -> Vec<Column> {
        let table = self.table;
        let is_plain_value =
            |cell: &str| is_number(cell) || is_formula_error(cell) || worded_place(cell).is_some();
        let has_plain_values = self.table.samples(&columns).any(is_plain_value);
        let holds_values = |column| match scale {
            Scale::Words => self.is_rated(column),
            _ => table.values(column).any(|cell| {
                if has_plain_values {
                    is_plain_value(cell)
                } else {
                    rank_in(cell).is_some()
                }
            }),
        };
        let is_option = |column| {
            table.has_role(column, Role::Option) || self.knows(table.heading(column).option())
        };
        columns.retain(|&column| {
            is_option(column) || !table.profile(column).is_filled || holds_values(column)
        });
        columns
    }

    /// The free columns among and beside those of a grid.
    fn neighbours(&self, columns: &[Column]) -> Vec<Column> {
        let Some((first, last)) = columns.iter().minmax().into_option() else {
            return Vec::new();
        };
        let near = first.0.saturating_sub(1)..=last.0 + 1;
        let used: HashSet<_> = columns.iter().collect();
        self.free_where(|it| {
            near.contains(&it.0) && !used.contains(&it) && self.table.profile(it).is_filled
        })
    }

    /// An option may be called `Match` or `Time`. Its cells show that it is one.
    fn adopt_neighbours(&self, columns: &mut Vec<Column>, scale: Scale) {
        let table = self.table;
        let ranges = columns.iter().filter_map(|&it| table.profile(it).range);
        let Some((least, greatest)) = ranges.flat_map(<[f64; 2]>::from).minmax().into_option()
        else {
            return;
        };
        let are_numbered = columns
            .iter()
            .any(|&it| is_number(table.heading(it).option()));
        for column in self.neighbours(columns) {
            let (profile, heading) = (table.profile(column), table.heading(column));
            let is_in_range = profile
                .range
                .is_some_and(|(low, high)| least - 1.0 <= low && high <= greatest + 1.0);
            if !is_in_range
                || !profile.holds_numbers
                || heading.text.is_empty()
                || self.context.is_declared
                || self.is_form(columns)
                || heading.role == Role::Capacity
            {
                continue;
            }
            let with_it = columns
                .iter()
                .copied()
                .chain([column])
                .sorted()
                .collect_vec();
            let is_inside = with_it[0] != column && with_it[with_it.len() - 1] != column;
            let fills_gaps = scale == Scale::Rank
                && profile.vocabulary > 1
                && share_of_rankings(table, &with_it) > share_of_rankings(table, columns).max(0.5);
            // A real outcome is an option's name, a truth value, or the rank that somebody got.
            let is_no_outcome = heading.role == Role::Outcome
                && !are_numbered
                && profile.range.is_some_and(|it| it.1 > 1.0)
                && table.sample_rows().any(|row| {
                    table
                        .across(row, &[column])
                        .any(|cell| !table.across(row, columns).contains(&cell))
                });
            if is_inside || fills_gaps || is_no_outcome {
                self.explain(&[column], "an option", "its cells complete the grid");
                *columns = with_it;
            }
        }
    }

    /// An option that is written differently from the others would drop out of every list.
    fn doubt_neighbours(&mut self, columns: &[Column], scale: Scale) {
        let table = self.table;
        let values: Names = table.samples(columns).collect();
        for column in self.neighbours(columns) {
            let (profile, label) = (table.profile(column), table.label(column));
            let is_alike = profile.vocabulary > 1
                && !profile.is_counter
                && table
                    .sample(column)
                    .all(|cell| values.position(cell).is_some());
            let may_be_rated = scale == Scale::Words
                && profile.holds_words()
                && !table.heading(column).is_plain
                && (profile.vocabulary < profile.judged
                    || table
                        .sample_rows()
                        .any(|row| table.is_given_blank(table.name(row, column))));
            if is_alike {
                self.doubts.push(format!(
                    "{label} is not used, but its cells are like the grid's"
                ));
            } else if may_be_rated {
                self.doubts.push(format!(
                    "{label} is not used, because none of its cells is on the scale"
                ));
            }
        }
    }

    /// Standing beside a grid does not make a column of numbers an option.
    fn check_for_misfits(&mut self, columns: &[Column], scale: Scale) -> Result<(), ReadError> {
        let table = self.table;
        let (by_cells, doubtful) = self.doubtful_options(columns);
        let rest = columns
            .iter()
            .copied()
            .filter(|it| !doubtful.contains(it))
            .collect_vec();
        // One number for all may be a code for never.
        let is_no_rank = |&it: &Column| {
            table.profile(it).vocabulary > 1
                || table
                    .profile(it)
                    .range
                    .is_some_and(|range| range.0 > LARGEST_CODE)
        };
        if scale == Scale::Rank && by_cells.iter().any(is_no_rank) {
            let advice = self.choosing("it is no option", &rest);
            refuse!(
                advising [advice];
                "the numbers in {} are not like the ranks beside them", table.labels(&by_cells)
            );
        }
        for column in doubtful {
            self.doubts.push(format!(
                "{} is read as an option, but is not like {}; {} names the options",
                table.label(column),
                table.labels(&rest),
                self.context.flag(CHOICE_COLUMNS)
            ));
        }
        Ok(())
    }

    /// The columns of a grid that its cells speak against, and all that are in doubt.
    pub(super) fn doubtful_options(&self, columns: &[Column]) -> (Vec<Column>, Vec<Column>) {
        let table = self.table;
        let is_vouched_for = |&it: &Column| {
            table.has_role(it, Role::Option) || self.knows(table.heading(it).option())
        };
        let by_cells = misfits(table, columns)
            .into_iter()
            .filter(|it| !is_vouched_for(it))
            .collect_vec();
        let is_about_person = |&it: &Column| {
            let heading = table.heading(it);
            heading.mentions(Role::Label) || speaks_of_background(&heading.text)
        };
        let by_heading = columns
            .iter()
            .copied()
            .filter(|it| is_about_person(it) && !is_vouched_for(it))
            .collect_vec();
        let stand_out = 2 * by_heading.len() < columns.len();
        let is_doubtful =
            |it: &Column| by_cells.contains(it) || (stand_out && by_heading.contains(it));
        let doubtful = columns.iter().copied().filter(is_doubtful).collect();
        (by_cells, doubtful)
    }

    /// Options may be numbered, but then they stand in order.
    fn check_header_is_no_row(
        &self,
        columns: &[Column],
        names: &[String],
    ) -> Result<(), ReadError> {
        let (table, context) = (self.table, self.context);
        let Some(header) = table
            .header
            .as_ref()
            .filter(|_| context.options.header_row.is_none() && !context.is_declared)
        else {
            return Ok(());
        };
        let values: Names = table.samples(columns).collect();
        let are_values = names.iter().all(|name| values.position(name).is_some());
        let numbers: Option<Vec<_>> = names.iter().map(|name| decimal(name)).collect();
        let says_nothing = !table
            .own_columns()
            .any(|it| table.heading(it).names_a_role())
            && table.cells.of(header).count() == table.cells.width;
        if are_values && says_nothing && numbers.is_some_and(|it| !it.is_sorted()) {
            let advice = [
                context.when("there is no header", HEADER_ROW, 0),
                context.when("it is the header", HEADER_ROW, header.line),
            ];
            refuse!(
                advising advice;
                at table.source.place(header.line);
                "this row may be the header or data"
            );
        }
        Ok(())
    }

    /// In a grid without names, the numbers of the first option would pass for them.
    fn check_name_is_no_option(&self, name: Column, options: &[String]) -> Result<(), ReadError> {
        let (table, context) = (self.table, self.context);
        let heading = table.heading(name).option();
        let is_guessed =
            table.given_name.is_none() && table.header.is_some() && self.chosen.is_none();
        let is_ranked = context
            .ranked
            .as_ref()
            .is_some_and(|ranked| ranked.knows(heading));
        if is_guessed
            && is_ranked
            && table.profile(name).holds_numbers
            && !options.iter().any(|it| it == heading)
        {
            let advice = [
                context.when("the rows have no names", NAME_COLUMN, "none"),
                context.when("it has the names", NAME_COLUMN, table.reference(&[name])),
            ];
            refuse!(
                advising advice;
                "{} may be an option, or say whose row it is", table.label(name)
            );
        }
        Ok(())
    }

    fn check_declared(&self, columns: &[Column], names: &[String]) -> Result<(), ReadError> {
        let Some(declared) = self
            .context
            .declared()
            .filter(|_| self.context.rankers.is_none() && self.chosen.is_none())
        else {
            return Ok(());
        };
        let (known, unknown): (Vec<_>, Vec<_>) = columns
            .iter()
            .copied()
            .zip(names)
            .partition(|(_, name)| declared.knows(name));
        if let (Some((_, name)), false) = (unknown.first(), known.is_empty()) {
            let (hint, known) = (
                declared.names().suggestion(name),
                known.into_iter().map(|(column, _)| column).collect_vec(),
            );
            let advice = hint
                .is_empty()
                .then(|| self.choosing("it is no option", &known));
            refuse!(advising advice; "the column {} has no capacity{hint}", Quoted(name));
        }
        Ok(())
    }

    /// Survey tools write 99 or −99 for no answer, which would pass for a last place.
    fn check_for_missing_code(
        &mut self,
        columns: &[Column],
        scale: Scale,
    ) -> Result<(), ReadError> {
        const MOST_POINTS: f64 = 10.0;
        let is_code = |cell: &&str| {
            matches!(cell.trim_start_matches('-'), "99" | "999" | "9999")
                || (scale == Scale::Score && *cell == "-9")
        };
        let Some(code) = self
            .table
            .samples(columns)
            .find(is_code)
            .map(str::to_owned)
            .filter(|_| scale != Scale::Words)
        else {
            return Ok(());
        };
        let usual = 0.0..=MOST_POINTS.max(if scale == Scale::Rank {
            columns.len() as f64
        } else {
            0.0
        });
        let is_far_off = decimal(&code).is_some_and(|code| !usual.contains(&code));
        if !is_far_off
            || !self
                .table
                .samples(columns)
                .filter(|&cell| cell != code)
                .filter_map(decimal)
                .all(|it| usual.contains(&it))
        {
            return Ok(());
        }
        let cause = format!("{code} is far from all other numbers of the grid");
        if self.context.options.layout.is_none() {
            let layout = if scale == Scale::Rank {
                Layout::RankGrid
            } else {
                Layout::ScoreGrid
            };
            refuse!(
                advising [
                    Advice::blank(&code),
                    self.context.when("it is a number like them", LAYOUT, layout),
                ];
                "{cause}"
            );
        }
        self.doubts.push(format!(
            "{cause}; if it means no answer, give {}",
            BLANK.with(&code)
        ));
        Ok(())
    }

    /// Where the rankers stand: as names from other files show, or else in the rows if nothing
    /// speaks against it.
    fn axis(&self, name: Column, names: &[String]) -> Result<Axis, ReadError> {
        let (table, context) = (self.table, self.context);
        let (rows, columns) = (
            table.sample(name).collect_vec(),
            names.iter().map(String::as_str).collect_vec(),
        );
        let fit = |names: &[&str], known: &Option<Directory<'_>>| {
            known
                .as_ref()
                .map_or(0.0, |known| share(names, |name| known.knows(name)))
        };
        let upright = fit(&rows, &context.rankers) + fit(&columns, &context.ranked);
        let turned = fit(&columns, &context.rankers) + fit(&rows, &context.ranked);
        let is_open = match table.heading(name).role {
            _ if context.rankers.is_some() => true,
            Role::Person => false,
            Role::Place => table.heading(name).is_plain,
            _ => upright > 0.0,
        };
        if turned == upright && is_open {
            let advice = Axis::ALL
                .iter()
                .map(|axis| context.when(format_args!("the {axis} are the lists"), RANKERS, axis));
            refuse!(advising advice; "it is not clear who ranks whom");
        }
        Ok(if turned > upright {
            Axis::Columns
        } else {
            Axis::Rows
        })
    }
}
