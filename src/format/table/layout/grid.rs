//! The options of a grid, and which of its sides does the ranking.

use itertools::Itertools;

use super::{Grid, Planner, Shape};
use crate::format::error::refuse;
use crate::format::spelling::Directory;
use crate::format::table::cells::Column;
use crate::format::table::columns::share;
use crate::format::table::heading::{Role, worded_place};
use crate::format::table::number::{decimal, is_formula_error, is_number};
use crate::format::table::order::{Scale, rank_in};
use crate::format::{Advice, Axis, Layout, ReadError};
use crate::market::{Names, Quoted};

impl Planner<'_> {
    pub(super) fn grid(
        &mut self,
        name: Column,
        mut columns: Vec<Column>,
        scale: Scale,
    ) -> Result<Shape, ReadError> {
        let context = self.context;
        if self.table.header.is_none() && context.options.header_row.is_none() {
            let advice = [
                context.when("the first row names them", "header-row", 1),
                context.when("they are numbered", "header-row", 0),
            ];
            refuse!(advising advice; "a grid needs a header that names its columns");
        }
        if self.chosen.is_none() && self.table.header.is_some() {
            columns = self.options_among(columns, scale);
            self.doubt_neighbours(&columns);
        }
        if columns.is_empty() {
            refuse!("no column holds numbers, so this is no grid");
        }
        let table = &*self.table;
        let name_of = |(&column, number): (&Column, usize)| match table.header {
            Some(_) => table.heading(column).option().to_owned(),
            None => number.to_string(),
        };
        let names = columns.iter().zip(1..).map(name_of).collect_vec();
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
        }))
    }

    /// Leaves out the columns of text.
    fn options_among(&self, mut columns: Vec<Column>, scale: Scale) -> Vec<Column> {
        let table = &*self.table;
        let is_plain_value =
            |cell: &str| is_number(cell) || is_formula_error(cell) || worded_place(cell).is_some();
        let has_plain_values = self.cells(&columns).any(is_plain_value);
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
            is_option(column) || !table.is_filled(column) || holds_values(column)
        });
        columns
    }

    /// An option whose heading is written differently from the others would drop out of every list.
    fn doubt_neighbours(&mut self, columns: &[Column]) {
        let (table, Some((&first, &last))) = (&*self.table, columns.iter().minmax().into_option())
        else {
            return;
        };
        let values: Names = self.cells(columns).collect();
        let is_near = |column: Column| {
            (first.0.saturating_sub(1)..=last.0 + 1).contains(&column.0)
                && !columns.contains(&column)
        };
        let is_alike = |column| {
            !table.sample(column).all_equal()
                && table
                    .sample(column)
                    .all(|cell| values.position(cell).is_some())
        };
        let doubts = self
            .free_where(|column| is_near(column) && is_alike(column) && !table.is_counter(column));
        let doubts = doubts
            .into_iter()
            .map(|column| {
                format!(
                    "{} is not used, but its cells are like the grid's",
                    table.label(column)
                )
            })
            .collect_vec();
        self.table.doubts.extend(doubts);
    }

    /// In a grid without names, the numbers of the first option would pass for them.
    fn check_name_is_no_option(&self, name: Column, options: &[String]) -> Result<(), ReadError> {
        let (table, context) = (&*self.table, self.context);
        let heading = table.heading(name).option();
        let is_guessed =
            table.given_name.is_none() && table.header.is_some() && self.chosen.is_none();
        let is_ranked = context
            .ranked
            .as_ref()
            .is_some_and(|ranked| ranked.knows(heading));
        if is_guessed
            && is_ranked
            && table.holds_numbers(name)
            && !options.iter().any(|it| it == heading)
        {
            let advice = [
                context.when("the rows have no names", "name-column", "none"),
                context.when("it has the names", "name-column", table.reference(&[name])),
            ];
            refuse!(advising advice; "{} may be an option, or say whose row it is", table.label(name));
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
            .cells(columns)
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
                .cells(columns)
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
            refuse!(advising [Advice::blank(&code), self.context.when("it is a number like them", "layout", layout)]; "{cause}");
        }
        self.table.doubts.push(format!(
            "{cause}; if it means no answer, give --blank={code}"
        ));
        Ok(())
    }

    /// Where the rankers stand: as names from other files show, or else in the rows if nothing
    /// speaks against it.
    fn axis(&self, name: Column, names: &[String]) -> Result<Axis, ReadError> {
        let (table, context) = (&*self.table, self.context);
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
            let advice = Axis::ALL.iter().map(|axis| {
                context.when(format_args!("the {axis} are the lists"), "rankers", axis)
            });
            refuse!(advising advice; "it is not clear who ranks whom");
        }
        Ok(if turned > upright {
            Axis::Columns
        } else {
            Axis::Rows
        })
    }
}
