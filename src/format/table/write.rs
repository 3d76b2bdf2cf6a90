//! A matching as a table for people.

use std::borrow::Cow;
use std::io;

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::matching::TEXT_MARK;
use crate::format::spelling::trim;
use crate::market::{Edge, Market, Matching, MatchingError, Model, Side, Structure};
use crate::solve::Solution;

pub(in crate::format) struct Placements<'a> {
    headings: &'static [&'static str],
    rows: Vec<Placement<'a>>,
}

struct Placement<'a> {
    names: [Option<&'a str>; 2],
    /// What each thinks of the other, from 1. Only a marriage market shows the second.
    ranks: [Option<u32>; 2],
}

impl<'a> Placements<'a> {
    /// Without a matching there are no rows, which is not the same as nobody being placed.
    pub fn new(market: &'a Market, matching: Option<&Matching>) -> Result<Self, MatchingError> {
        let headings: &[_] = match market.model() {
            Model::HouseAllocation => &["Agent", "Object", "Rank"],
            Model::CollegeAdmission => &["Student", "College", "Rank"],
            Model::Marriage => &["Left", "Right", "Left's rank", "Right's rank"],
            Model::Roommates => &["Agent", "Partner", "Rank"],
        };
        let Some(matching) = matching else { return Ok(Self { headings, rows: Vec::new() }) };
        let (assignment, lists) = (market.resolve(matching)?, market.lists());
        let rank = |edge: Edge| lists.tier(edge).raw() + 1;
        let rank_back = |edge| match market.structure() {
            Structure::TwoSided(pairs) if market.model() == Model::Marriage => Some(rank(pairs.mirror[edge])),
            _ => None,
        };
        let rows = lists.agents().filter_map(|agent| {
            let (name, held) = (Some(market.agent_name(agent)), assignment[agent]);
            match market.locate(agent).0 {
                Side::First => Some(Placement {
                    names: [name, held.map(|edge| market.partner_name(edge))],
                    ranks: [held.map(rank), held.and_then(rank_back)],
                }),
                Side::Second => held.is_none().then_some(Placement { names: [None, name], ranks: [None, None] }),
            }
        });
        Ok(Self { headings, rows: rows.collect() })
    }

    /// Everyone may need a row, if nobody is placed.
    pub fn check_excel_limits(market: &Market) -> io::Result<()> {
        const MOST_ROWS: usize = 1 << 20;
        const LONGEST_CELL: usize = 32_767;
        let mut names = market.names(Side::First).iter().chain(market.names(Side::Second).iter());
        let cause = if market.agents() >= MOST_ROWS {
            format!("Excel takes {} rows below the headings, and there are {} agents", MOST_ROWS - 1, market.agents())
        } else if names.any(|name| marked(name, &[]).encode_utf16().count() > LONGEST_CELL) {
            format!("Excel takes {LONGEST_CELL} characters in a cell, and a name is longer")
        } else {
            return Ok(());
        };
        Err(io::Error::other(format!("{cause}; write .csv or .json instead")))
    }

    pub fn csv(&self) -> io::Result<Vec<u8>> {
        // Without the byte-order mark, Excel takes the file for one in the system's code page.
        let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::from("\u{feff}"));
        writer.write_record(self.headings)?;
        for row in &self.rows {
            let names = row.names.map(|name| name.map(|name| marked(name, &['=', '+', '-', '@']).into_owned()));
            let ranks = row.ranks.map(|rank| rank.map(|rank| rank.to_string()));
            writer.write_record(
                names.into_iter().chain(ranks).take(self.headings.len()).map(Option::unwrap_or_default),
            )?;
        }
        writer.into_inner().map_err(|error| error.into_error())
    }

    pub fn xlsx(&self, solution: &Solution) -> Result<Vec<u8>, XlsxError> {
        let mut workbook = Workbook::new();
        // A fixed date keeps the file the same from run to run.
        workbook.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
        let sheet = workbook.add_worksheet().set_name("Matching")?;
        sheet.write_row_with_format(0, 0, self.headings.iter().copied(), &Format::new().set_bold())?;
        for (row, placement) in (1..).zip(&self.rows) {
            for (column, (name, rank)) in (0..).zip(placement.names.into_iter().zip(placement.ranks)) {
                // A string cell is never taken for a formula.
                sheet.write(row, column, name.map(|name| marked(name, &[])))?.write(row, column + 2, rank)?;
            }
        }
        sheet.set_freeze_panes(1, 0)?.autofit();
        write_summary(workbook.add_worksheet().set_name("Summary")?, solution)?;
        workbook.save_to_buffer()
    }
}

/// Marks as text a name that starts a formula, or that would not survive as it is.
fn marked<'a>(name: &'a str, formula_starts: &[char]) -> Cow<'a, str> {
    let starts_visibly = !trim(name).is_empty() && name.starts_with(trim(name));
    if starts_visibly && !name.starts_with(formula_starts) && !name.starts_with(TEXT_MARK) {
        name.into()
    } else {
        format!("{TEXT_MARK}{name}").into()
    }
}

fn write_summary(sheet: &mut Worksheet, solution: &Solution) -> Result<(), XlsxError> {
    sheet.write_row(0, 0, ["Model", solution.model.name()])?;
    sheet.write_row(1, 0, ["Status", &solution.status.to_string()])?;
    let figures = [
        ("Agents", Some(solution.agents)),
        ("Most who can be better off at once", solution.k.map(|k| k.saturating_sub(1))),
        ("Smallest k of this matching", solution.k),
        ("No matching has a k below", solution.k_lower_bound),
    ];
    for (row, (label, figure)) in (2..).zip(figures) {
        sheet.write(row, 0, label)?.write(row, 1, figure.map(|figure| figure as f64))?;
    }
    sheet.autofit();
    Ok(())
}
