//! How a batch has ended, and its rows as tables for a person.

use comfy_table::presets::NOTHING;
use comfy_table::{CellAlignment, Table};
use itertools::Itertools;

use crate::Method;
use crate::report::words::percent;
use crate::report::{Estimate, Point, Row, summarise};

/// The methods that get a column. The log has them all.
const METHODS: [Method; 6] = [
    Method::Actual,
    Method::DeferredAcceptance,
    Method::MinK,
    Method::MinKMaxSize,
    Method::MinKStable,
    Method::MinKNoWorse,
];
const MOST_LISTED: usize = 10;

/// A heading, and a cell or a gap in each row.
type Column = (String, Vec<Option<String>>);

/// What has become of a market. A later one is worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Ending {
    /// Every method has come as far as was asked.
    Done,
    /// One has not.
    Stopped,
    /// The market could not be read.
    BadInput,
    /// kopt or its environment failed.
    Fault,
}

/// How a run ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tally {
    /// The rows of its jobs, in their order.
    pub rows: Vec<Row>,
    /// How many of them the log had already.
    pub resumed: usize,
    /// The jobs that an interrupt left without a row.
    pub left: usize,
    /// The worst that has become of any job.
    pub ending: Ending,
    /// The rows without a proof that needed none, given the gap and the methods.
    near_enough: usize,
}

impl Tally {
    pub(super) fn new(ends: Vec<(Row, Ending)>, resumed: usize, left: usize) -> Self {
        let endings = ends
            .iter()
            .map(|&(_, ending)| ending)
            .chain((left > 0).then_some(Ending::Stopped));
        let ending = endings.max().unwrap_or(Ending::Done);
        let near_enough = ends
            .iter()
            .filter(|(row, ending)| *ending == Ending::Done && !row.complete)
            .count();
        Self {
            rows: ends.into_iter().map(|(row, _)| row).collect(),
            resumed,
            left,
            ending,
            near_enough,
        }
    }

    /// A line for each market, and the totals.
    pub fn table(&self) -> String {
        of_batch(self)
    }

    /// A line for each [`Point`] of a sweep, and the totals.
    pub fn sweep_table(&self) -> String {
        of_sweep(self, &summarise(&self.rows))
    }
}

fn of_batch(tally: &Tally) -> String {
    let rows = tally
        .rows
        .iter()
        .filter(|row| row.error.is_none())
        .collect_vec();
    let column = |heading: &str, cell: &dyn Fn(&Row) -> Option<String>| {
        (
            heading.to_owned(),
            rows.iter().map(|row| cell(row)).collect(),
        )
    };
    let mut columns = vec![
        column("market", &|row| Some(row.instance.clone())),
        column("agents", &|row| Some(row.agents?.to_string())),
        column("smallest k", &|row| {
            let (bound, k) = (row.k_lower_bound?, row.k?);
            Some(if bound < k {
                format!("{bound} to {k}")
            } else {
                k.to_string()
            })
        }),
    ];
    columns.extend(METHODS.map(|method| {
        column(&heading(method), &|row| {
            row.share_improving(method).map(percent)
        })
    }));
    with_totals(table(columns), tally)
}

fn of_sweep(tally: &Tally, points: &[Point]) -> String {
    let column = |heading: &str, cell: &dyn Fn(&Point) -> Option<String>| {
        (heading.to_owned(), points.iter().map(cell).collect())
    };
    let names = points
        .iter()
        .flat_map(|point| point.parameters.keys())
        .unique();
    let varying = names.filter(|&name| {
        !points
            .iter()
            .map(|point| point.parameters.get(name))
            .all_equal()
    });
    let mut columns = varying
        .map(|name| column(name, &|point| point.parameters.get(name).cloned()))
        .collect_vec();
    columns.push(column("markets", &|point| Some(point.markets.to_string())));
    columns.extend(METHODS.map(|method| {
        column(&heading(method), &|point| {
            point.share_improving(method).map(range)
        })
    }));
    columns.push(column("majority stable\nmatching exists", &|point| {
        point.majority_stable_exists.map(range)
    }));
    columns.push(column("popular\nmatching exists", &|point| {
        point.popular_exists.map(range)
    }));
    with_totals(
        table(columns).map(|table| table + "\n\nIn brackets: 95% confidence intervals."),
        tally,
    )
}

fn heading(method: Method) -> String {
    format!("could improve:\n{method}")
}

fn range(
    Estimate {
        value, low, high, ..
    }: Estimate,
) -> String {
    format!(
        "{:.1}% [{:.1}, {:.1}]",
        100.0 * value,
        100.0 * low,
        100.0 * high
    )
}

/// Columns without any cell are left out.
fn table(mut columns: Vec<Column>) -> Option<String> {
    columns.retain(|(_, cells)| cells.iter().any(Option::is_some));
    let mut table = Table::new();
    // Headings stand on the lower of two lines.
    let lowered = |(heading, _): &Column| {
        if heading.contains('\n') {
            heading.clone()
        } else {
            format!("\n{heading}")
        }
    };
    table
        .load_style(NOTHING)
        .set_header(columns.iter().map(lowered));
    for row in 0..columns.first()?.1.len() {
        table.add_row(
            columns
                .iter()
                .map(|(_, cells)| cells[row].as_deref().unwrap_or("-")),
        );
    }
    for (column, index) in table.column_iter_mut().zip(0..) {
        column.set_padding((0, 2));
        column.set_cell_alignment(if index == 0 {
            CellAlignment::Left
        } else {
            CellAlignment::Right
        });
    }
    Some(table.trim_fmt())
}

fn with_totals(table: Option<String>, tally: &Tally) -> String {
    let failed = tally
        .rows
        .iter()
        .filter_map(|row| Some((&row.instance, row.error.as_ref()?)));
    let errors =
        failed
            .clone()
            .take(MOST_LISTED)
            .map(|(market, error)| match error.starts_with(market) {
                true => format!("failed: {error}"),
                false => format!("failed: {market}: {error}"),
            });
    let (complete, failed) = (
        tally.rows.iter().filter(|row| row.complete).count(),
        failed.count(),
    );
    let stopped = tally.rows.len() - complete - failed - tally.near_enough;
    let has_had_its_time =
        |row: &&Row| !row.complete && row.error.is_none() && row.time_limit.is_some();
    let timed_out = tally
        .rows
        .iter()
        .filter(has_had_its_time)
        .count()
        .min(stopped);
    let counts = [
        (complete, "complete"),
        (tally.near_enough, "done as asked, without a proof"),
        (timed_out, "stopped by the time limit"),
        (stopped - timed_out, "cut short"),
        (failed, "failed"),
        (tally.left, "left to do"),
    ];
    let counts = counts
        .iter()
        .filter(|&&(count, state)| count > 0 || state == "complete");
    let mut totals = format!(
        "Markets: {}.",
        counts
            .map(|(count, state)| format!("{count} {state}"))
            .join(", ")
    );
    if tally.resumed > 0 {
        totals += &format!(" The log already had {} of them.", tally.resumed);
    }
    table
        .into_iter()
        .chain([errors.chain([totals]).join("\n")])
        .join("\n\n")
}
