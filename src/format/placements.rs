//! A matching as tables for people.

use std::borrow::Cow;
use std::io;

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};
use serde_json::Value;

use crate::input::spelling::trim;
use crate::market::{
    Agent, Assignment, Edge, Market, Matching, MatchingError, Model, Place, Roster, Side, Structure,
};
use crate::solve::Solution;
use crate::table::matching::{LEFT_RANK, RANK, TEXT_MARK};
use crate::verify::Gains;
use crate::words::capitalised;

#[derive(Clone)]
enum Cell<'a> {
    Empty,
    /// A member of the market, which must read back as it is.
    Name(&'a str),
    Text(Cow<'a, str>),
    Number(u64),
}

impl<'a> Cell<'a> {
    fn text(text: impl Into<Cow<'a, str>>) -> Self {
        Some(text.into())
            .filter(|text| !text.is_empty())
            .map_or(Self::Empty, Self::Text)
    }
}

/// The first row holds the headings.
type Rows<'a> = Vec<Vec<Cell<'a>>>;

pub(super) struct Placements<'a> {
    market: &'a Market,
    /// Without a matching there are no rows, which is not the same as nobody being placed.
    assignment: Option<Assignment>,
}

impl<'a> Placements<'a> {
    pub fn new(market: &'a Market, matching: Option<&Matching>) -> Result<Self, MatchingError> {
        Ok(Self {
            market,
            assignment: matching
                .map(|matching| market.resolve(matching))
                .transpose()?,
        })
    }

    /// Everyone may need a row, and so may every object that gets nobody.
    pub fn check_excel_limits(market: &Market) -> io::Result<()> {
        const MOST_ROWS: usize = 1 << 20;
        const LONGEST_CELL: usize = 32_767;
        let details = market
            .presentation
            .details
            .iter()
            .flat_map(|it| it.cells.iter().chain([&it.heading]));
        let names = [
            market.names(Side::First),
            market.names(Side::Second),
            market.group_names(),
        ];
        let mut texts = names
            .into_iter()
            .flat_map(|names| names.iter())
            .chain(details.map(String::as_str));
        let rows = market.names(Side::First).len() + market.names(Side::Second).len();
        let cause = if rows >= MOST_ROWS {
            format!(
                "Excel takes {} rows below the headings, and the market has {rows} members",
                MOST_ROWS - 1
            )
        } else if texts.any(|name| marked(name, &[]).encode_utf16().count() > LONGEST_CELL) {
            format!("Excel takes {LONGEST_CELL} characters in a cell, and a name is longer")
        } else {
            return Ok(());
        };
        Err(io::Error::other(format!(
            "{cause}; write .csv or .json instead"
        )))
    }

    fn detail_headings(&self) -> impl Iterator<Item = Cell<'a>> {
        self.market
            .presentation
            .details
            .iter()
            .map(|detail| Cell::text(&detail.heading))
    }

    /// An agent's name, and what else tells it apart.
    fn person(&self, agent: Agent) -> impl Iterator<Item = Cell<'a>> {
        [Cell::Name(self.market.agent_name(agent))]
            .into_iter()
            .chain(self.market.details(agent).map(Cell::text))
    }

    /// Programs read these headings, so only the user's own wish changes them.
    fn pair_headings(&self) -> Vec<Cell<'a>> {
        let usual: &[_] = match self.market.model() {
            Model::HouseAllocation => &["Agent", "Object", RANK],
            Model::CollegeAdmission => &["Student", "College", RANK],
            Model::Marriage => &["Left", "Right", LEFT_RANK, "Right's rank"],
            Model::Roommates => &["Agent", "Partner", RANK],
        };
        let given = self
            .market
            .presentation
            .given_nouns
            .iter()
            .flat_map(|it| [&it.person.one, &it.place.one]);
        let given: Vec<_> = given.map(|noun| Cell::text(capitalised(noun))).collect();
        let others = usual[given.len()..].iter().copied().map(Cell::text);
        given
            .into_iter()
            .chain(others)
            .chain(self.detail_headings())
            .collect()
    }

    /// A row for everyone, placed or not.
    fn pairs(&self) -> Rows<'a> {
        let (market, lists) = (self.market, self.market.lists());
        let rank = |edge: Option<Edge>| {
            edge.map_or(Cell::Empty, |edge| {
                Cell::Number(u64::from(lists.tier(edge).raw()) + 1)
            })
        };
        let row = |agent: Agent, held: Option<Edge>| {
            let name = Cell::Name(market.agent_name(agent));
            if market.locate(agent).0 == Side::Second {
                return held.is_none().then(|| vec![Cell::Empty, name]);
            }
            let mut row = vec![
                name,
                held.map_or(Cell::Empty, |edge| Cell::Name(market.partner_name(edge))),
                rank(held),
            ];
            if let (Structure::TwoSided(pairs), Model::Marriage) =
                (market.structure(), market.model())
            {
                row.push(rank(held.map(|edge| pairs.mirror[edge])));
            }
            Some(
                row.into_iter()
                    .chain(market.details(agent).map(Cell::text))
                    .collect(),
            )
        };
        let rows = self
            .assignment
            .iter()
            .flat_map(|held| lists.agents().filter_map(|agent| row(agent, held[agent])));
        [self.pair_headings()].into_iter().chain(rows).collect()
    }

    /// A row for each agent at each object, and one for an object that gets nobody.
    fn by_place(&self, roster: &Roster<'a>) -> Rows<'a> {
        let nouns = self.market.nouns();
        let headings = [
            capitalised(&nouns.place.one),
            "Seats".into(),
            "Empty seats".into(),
            "Remark".into(),
            RANK.into(),
        ];
        let headings = headings
            .into_iter()
            .chain([capitalised(&nouns.person.one)])
            .map(Cell::text);
        let mut rows = vec![headings.chain(self.detail_headings()).collect()];
        for place @ Place {
            name,
            capacity,
            holders,
            ..
        } in &roster.places
        {
            let remark = Cell::text(place.remark().unwrap_or_default());
            let start = [
                Cell::Name(name),
                Cell::Number(*capacity),
                Cell::Number(place.empty_seats()),
                remark,
            ];
            let row = |&(agent, rank): &(Agent, usize)| {
                start
                    .iter()
                    .cloned()
                    .chain([Cell::Number(rank as u64)])
                    .chain(self.person(agent))
                    .collect()
            };
            rows.extend(
                holders
                    .iter()
                    .map(row)
                    .chain(holders.is_empty().then(|| start.to_vec())),
            );
        }
        rows
    }

    /// A row for each agent in each group, such as a supervisor's students.
    fn by_group(&self, roster: &Roster<'a>) -> Rows<'a> {
        let nouns = self.market.nouns();
        let headings = [
            "Group".into(),
            capitalised(&nouns.place.one),
            capitalised(&nouns.person.one),
        ];
        let mut rows = vec![
            headings
                .into_iter()
                .map(Cell::text)
                .chain(self.detail_headings())
                .collect(),
        ];
        let mut places: Vec<_> = roster
            .places
            .iter()
            .filter_map(|it| Some((it.group?, it)))
            .collect();
        places.sort_by_key(|&(group, _)| self.market.group_names().position(group));
        for (group, place) in places {
            for &(agent, _) in &place.holders {
                let start = [Cell::Name(group), Cell::Name(place.name)];
                rows.push(start.into_iter().chain(self.person(agent)).collect());
            }
        }
        rows
    }

    fn unplaced(&self, roster: &Roster<'a>) -> Rows<'a> {
        let person = Cell::text(capitalised(&self.market.nouns().person.one));
        let headings = [person]
            .into_iter()
            .chain(self.detail_headings())
            .chain([Cell::text("Choices listed")]);
        let choices = |agent| Cell::Number(self.market.lists().of(agent).len() as u64);
        let rows = roster
            .unplaced
            .iter()
            .map(|&agent| self.person(agent).chain([choices(agent)]).collect());
        [headings.collect()].into_iter().chain(rows).collect()
    }

    pub fn values(&self) -> Vec<Vec<Value>> {
        let rows = self.pairs();
        let value = |cell: Option<&Cell<'_>>| match cell {
            None | Some(Cell::Empty) => Value::Null,
            Some(&Cell::Name(name)) => name.into(),
            Some(Cell::Text(text)) => text.as_ref().into(),
            Some(&Cell::Number(number)) => number.into(),
        };
        rows.iter()
            .map(|row| {
                (0..rows[0].len())
                    .map(|column| value(row.get(column)))
                    .collect()
            })
            .collect()
    }

    pub fn csv(&self) -> io::Result<Vec<u8>> {
        Self::as_csv(&self.pairs())
    }

    /// The same with a column for each agent's `gains`, after the rank.
    pub fn csv_with(&self, gains: &[Gains]) -> io::Result<Vec<u8>> {
        let mut rows = self.pairs();
        let cells = ["Gains"]
            .into_iter()
            .chain(gains.iter().map(|it| it.name()));
        for (row, cell) in rows.iter_mut().zip(cells) {
            row.insert(3, Cell::text(cell));
        }
        Self::as_csv(&rows)
    }

    fn as_csv(rows: &Rows<'_>) -> io::Result<Vec<u8>> {
        // Without the byte-order mark, Excel takes the file for one in the system's code page.
        let mut writer = csv::WriterBuilder::new()
            .terminator(csv::Terminator::CRLF)
            .from_writer(Vec::from("\u{feff}"));
        let text = |cell: Option<&Cell<'_>>| match cell {
            None | Some(Cell::Empty) => String::new(),
            Some(Cell::Name(name)) => marked(name, FORMULA_STARTS).into_owned(),
            Some(Cell::Text(text)) => marked(text, FORMULA_STARTS).into_owned(),
            Some(Cell::Number(number)) => number.to_string(),
        };
        rows.iter().try_for_each(|row| {
            writer.write_record((0..rows[0].len()).map(|column| text(row.get(column))))
        })?;
        writer.into_inner().map_err(|error| error.into_error())
    }

    pub fn xlsx(&self, solution: &Solution) -> Result<Vec<u8>, XlsxError> {
        let mut workbook = Workbook::new();
        // A fixed date keeps the file the same from run to run.
        workbook.set_properties(
            &DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?),
        );
        write_rows(workbook.add_worksheet().set_name("Matching")?, self.pairs())?;
        write_summary(workbook.add_worksheet().set_name("Summary")?, solution)?;
        if let Some(roster) = self
            .assignment
            .as_ref()
            .and_then(|assignment| self.market.roster(assignment))
        {
            let sheet = workbook.add_worksheet();
            // Not every noun can be a sheet's name.
            if sheet
                .set_name(format!("By {}", self.market.nouns().place.one))
                .is_err()
            {
                sheet.set_name("By place")?;
            }
            write_rows(sheet, self.by_place(&roster))?;
            if roster.places.iter().any(|place| place.group.is_some())
                && self.market.nouns().place.one != "group"
            {
                write_rows(
                    workbook.add_worksheet().set_name("By group")?,
                    self.by_group(&roster),
                )?;
            }
            write_rows(
                workbook.add_worksheet().set_name("Unplaced")?,
                self.unplaced(&roster),
            )?;
        }
        workbook.save_to_buffer()
    }
}

const FORMULA_STARTS: &[char] = &['=', '+', '-', '@'];

/// Marks as text a name that starts a formula, or that would not survive as it is.
fn marked<'a>(name: &'a str, formula_starts: &[char]) -> Cow<'a, str> {
    let starts_visibly = !trim(name).is_empty() && name.starts_with(trim(name));
    if starts_visibly && !name.starts_with(formula_starts) && !name.starts_with(TEXT_MARK) {
        name.into()
    } else {
        format!("{TEXT_MARK}{name}").into()
    }
}

/// A string cell is never taken for a formula.
fn write_rows(sheet: &mut Worksheet, rows: Rows<'_>) -> Result<(), XlsxError> {
    for (row, cells) in (0..).zip(rows) {
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Empty => continue,
                Cell::Text(text) if row == 0 => {
                    sheet.write_with_format(row, column, text, &Format::new().set_bold())?
                }
                Cell::Text(text) => sheet.write(row, column, text)?,
                Cell::Name(name) => sheet.write(row, column, marked(name, &[]))?,
                Cell::Number(number) => sheet.write(row, column, number as f64)?,
            };
        }
    }
    sheet.set_freeze_panes(1, 0)?.autofit();
    // Printed, a row stays on one page, and each page has the sheet's name, its headings and a
    // number.
    sheet
        .set_header("&A")
        .set_footer("&P / &N")
        .set_landscape()
        .set_print_fit_to_pages(1, 0)
        .set_repeat_rows(0, 0)?;
    Ok(())
}

fn write_summary(sheet: &mut Worksheet, solution: &Solution) -> Result<(), XlsxError> {
    sheet.write_row(0, 0, ["Model", solution.model.name()])?;
    sheet.write_row(1, 0, ["Status", &solution.status.to_string()])?;
    let rules = solution.rules();
    let conditions = solution.conditions(&rules);
    let bound = format!("No matching{} has a k below", conditions.proviso());
    let figures = [
        ("Agents", Some(solution.agents)),
        (
            "Most who can be better off at once",
            solution.k.map(|k| k.saturating_sub(1)),
        ),
        ("Smallest k of this matching", solution.k),
        (&bound, solution.k_lower_bound),
    ];
    for (row, (label, figure)) in (2..).zip(figures) {
        sheet
            .write(row, 0, label)?
            .write(row, 1, figure.map(|figure| figure as f64))?;
    }
    // A seed may have more digits than a cell's number holds.
    let texts = [
        (
            "Rules",
            conditions.listed().unwrap_or_else(|| "none".into()),
        ),
        (
            "Seed",
            solution
                .seed
                .map_or_else(String::new, |seed| seed.to_string()),
        ),
    ];
    for (row, (label, text)) in (2 + figures.len() as u32..).zip(texts) {
        sheet.write_row(row, 0, [label, &text])?;
    }
    sheet.autofit();
    Ok(())
}
