//! A matching in a table: a file of its own, or a column beside the lists.

use itertools::Itertools;

use crate::input::ReadError;
use crate::input::error::refuse;
use crate::input::file::File;
use crate::input::listings::Preferences;
use crate::input::loader::Loader;
use crate::input::spelling::{Directory, Sides, tidy};
use crate::market::{Market, Matching, MatchingError, Model, Quoted, Side, Warning};
use crate::table::frame::Table;
use crate::table::frame::columns::prefer;
use crate::table::frame::header::RowKind;
use crate::table::frame::open::Request;
use crate::table::sheet::workbook::choice::{SheetChoice, SheetRole};
use crate::table::sheet::{Column, Row, Sheet};
use crate::table::vocabulary::heading::Role;
use crate::table::vocabulary::number::is_placeholder;

/// Spreadsheets take a cell that starts with this for text, and so do we.
pub(crate) const TEXT_MARK: char = '\'';

pub(crate) const RANK: &str = "Rank";
pub(crate) const LEFT_RANK: &str = "Left's rank";

/// Whether the third heading of a table is the one that kopt writes.
fn is_own_rank_heading(text: &str) -> bool {
    [RANK, LEFT_RANK].contains(&text)
}

pub(crate) fn read_pairs(
    loader: &mut Loader<'_>,
    file: &File<'_>,
    market: &Market,
) -> Result<Matching, ReadError> {
    let columns = open_pairs(loader, file, market)?;
    if columns.table.rows.is_empty() && market.agents() > 0 {
        refuse!("the table has no rows, so it holds no matching");
    }
    columns.read(loader, market)
}

/// The pairs of such a table where they need not be a matching.
pub(crate) fn read_any_pairs(
    loader: &mut Loader<'_>,
    file: &File<'_>,
    market: &Market,
) -> Result<Preferences, ReadError> {
    let OutcomeColumns {
        table,
        agent,
        partner,
        ..
    } = open_pairs(loader, file, market)?;
    let mut pairs = Preferences::new(&table.source);
    for row in &table.rows {
        let [one, other] = [agent, partner].map(|column| table.name(row, column));
        if !table.is_blank(one) && !table.is_blank(other) {
            let unmarked = |name| str::strip_prefix(name, TEXT_MARK).unwrap_or(name);
            let person = pairs.rankers.mention(unmarked(one), row.line)?;
            pairs.list(person, unmarked(other), 0.0, row.line)?;
        }
    }
    Ok(pairs)
}

fn open_pairs(
    loader: &mut Loader<'_>,
    file: &File<'_>,
    market: &Market,
) -> Result<OutcomeColumns, ReadError> {
    let sides = Sides::of(market, loader.options.exact_names);
    let sheet = SheetChoice {
        asked: None,
        role: SheetRole::Matching,
    };
    let request = Request {
        sheet,
        header_row: None,
        named: Vec::new(),
        header_remedy: Err("Agent,Partner"),
    };
    let table = Table::open(loader, file, &request, |sheet, position| {
        sides.judge_row(sheet, position)
    })?;
    if table.cells.width < 2 {
        refuse!("a matching is two columns, such as \"Agent\" and \"Partner\"");
    }
    let (agent, partner) = sides.find_columns(&table)?;
    Ok(OutcomeColumns {
        table,
        agent,
        partner,
        is_beside_applications: false,
    })
}

impl Sides<'_> {
    fn judge_row(&self, sheet: &Sheet, position: usize) -> RowKind {
        let is_known = |(_, cell)| self.agents.knows(tidy(cell)) || self.partners.knows(tidy(cell));
        if sheet.cells.of(&sheet.rows[position]).any(is_known) {
            RowKind::Data
        } else {
            RowKind::Headings
        }
    }

    fn start_with_pairs(&self, table: &Table) -> bool {
        let holds = |column, known: &Directory<'_>| {
            table
                .rows
                .iter()
                .map(|row| table.raw(row, column))
                .all(|raw| raw.is_empty() || find(raw, known, &mut Vec::new()).is_some())
        };
        let is_turned =
            table.has_role(Column(0), Role::Place) && table.has_role(Column(1), Role::Person);
        let has_outcome = table
            .columns()
            .skip(3)
            .any(|column| table.has_role(column, Role::Outcome));
        !is_turned
            && !has_outcome
            && holds(Column(0), &self.agents)
            && holds(Column(1), &self.partners)
    }

    /// The agents' column and the partners'. They come in that order unless headings or names say
    /// otherwise.
    fn find_columns(&self, table: &Table) -> Result<(Column, Column), ReadError> {
        // What kopt writes has the pair first, whatever the columns after the rank hold.
        if table
            .headings
            .get(2)
            .is_some_and(|third| is_own_rank_heading(&third.text))
            && self.start_with_pairs(table)
        {
            return Ok((Column(0), Column(1)));
        }
        let is_eligible = |&column: &Column| {
            let heading = table.heading(column);
            let is_list = matches!(
                heading.role,
                Role::Rank | Role::Score | Role::Choice(_) | Role::Option
            );
            !is_list && (!heading.text.is_empty() || table.profile(column).is_filled)
        };
        let eligible = table.columns().filter(is_eligible).collect_vec();
        let mut agents = eligible.clone();
        prefer(&mut agents, |column| table.has_role(column, Role::Person));
        prefer(&mut agents, |column| !table.has_role(column, Role::Outcome));
        prefer(&mut agents, |column| !table.has_role(column, Role::Place));
        prefer(&mut agents, |column| table.holds(column, &self.agents));
        prefer(&mut agents, |column| !table.heading(column).text.is_empty());
        let mut partners = eligible
            .into_iter()
            .filter(|column| Some(column) != agents.first())
            .collect_vec();
        prefer(&mut partners, |column| table.holds(column, &self.partners));
        prefer(&mut partners, |column| {
            table.has_role(column, Role::Outcome)
        });
        prefer(&mut partners, |column| table.has_role(column, Role::Place));
        match (agents.first(), &partners[..]) {
            (Some(&agent), &[partner]) => Ok((agent, partner)),
            _ => {
                refuse!(
                    "a matching is two columns, such as \"Agent\" and \"Partner\"; \
                     it is not clear which they are"
                )
            }
        }
    }
}

pub(crate) struct OutcomeColumns {
    pub(crate) table: Table,
    pub(crate) agent: Column,
    pub(crate) partner: Column,
    pub(crate) is_beside_applications: bool,
}

/// What a row says, by positions among the market's names.
struct Claim<'a> {
    row: &'a Row,
    agent: Option<usize>,
    partner: Option<usize>,
}

impl OutcomeColumns {
    pub fn read(&self, loader: &mut Loader<'_>, market: &Market) -> Result<Matching, ReadError> {
        let claims = self.claims(loader, market)?;
        Warning::attribute(&mut loader.warnings, &self.table.source.file);
        let (agents, partners) = (
            market.names(Side::First),
            market.names(market.model().listed_by(Side::First)),
        );
        let mut partner_of = vec![None; agents.len()];
        let mut pairs = Vec::new();
        for claim in &claims {
            let Some(agent) = claim.agent else { continue };
            // A pair may stand in several rows: one for each application, or for each roommate.
            let mirrored = claim
                .partner
                .filter(|_| market.model() == Model::Roommates)
                .map(|other| (other, Some(agent)));
            pairs.extend(
                claim
                    .partner
                    .filter(|_| partner_of[agent].is_none())
                    .map(|partner| (claim.row, agent, partner)),
            );
            for (one, other) in [(agent, claim.partner)].into_iter().chain(mirrored) {
                if *partner_of[one].get_or_insert(other) != other {
                    let name = Quoted(agents.get(one));
                    refuse!(
                        at self.table.source.place(claim.row.line);
                        "{name} is matched twice: an earlier row says otherwise"
                    );
                }
            }
        }
        let named = pairs
            .iter()
            .map(|&(row, agent, partner)| (row, agents.get(agent), partners.get(partner)));
        let matching = named
            .clone()
            .map(|(_, agent, partner)| (agent, partner))
            .collect();
        let Err(error) = market.resolve(&matching) else {
            return Ok(matching);
        };
        let culprit = named.rev().find(|&(_, agent, partner)| match &error {
            MatchingError::Unacceptable(first, second) => (agent, partner) == (first, second),
            MatchingError::MatchedTwice(name) | MatchingError::OverCapacity { name, .. } => {
                partner == name
            }
            _ => false,
        });
        Err(match culprit {
            Some((row, ..)) => self.table.source.error(row.line, error),
            None => error.into(),
        })
    }

    fn claims(
        &self,
        loader: &mut Loader<'_>,
        market: &Market,
    ) -> Result<Vec<Claim<'_>>, ReadError> {
        let (table, sides) = (&self.table, Sides::of(market, loader.options.exact_names));
        let mut claims = Vec::with_capacity(table.rows.len());
        let mut absent = Vec::new();
        for row in table.rows.iter().filter(|row| {
            loader
                .left_out
                .position(table.name(row, self.agent))
                .is_none()
        }) {
            let people = [(self.agent, &sides.agents), (self.partner, &sides.partners)];
            let people = &people[..if market.model().is_one_sided() { 1 } else { 2 }];
            let is_absent = |&(column, known): &(Column, &Directory<'_>)| {
                let raw = table.raw(row, column);
                !table.is_blank(tidy(raw)) && find(raw, known, &mut Vec::new()).is_none()
            };
            if loader.options.skip_absent && people.iter().any(is_absent) {
                absent.extend(
                    people
                        .iter()
                        .filter(|it| is_absent(it))
                        .map(|it| tidy(table.raw(row, it.0))),
                );
                continue;
            }
            let mut find = |column, side, known| {
                let raw = table.raw(row, column);
                match find(raw, known, &mut loader.warnings) {
                    None if !table.is_blank(tidy(raw)) => {
                        let found = market.look_up(side, tidy(raw));
                        found.map(Some).map_err(|error| {
                            ReadError::of_matching(error).at(table.place(row, column))
                        })
                    }
                    found => Ok(found),
                }
            };
            let agent = find(self.agent, Side::First, &sides.agents)?;
            let partner = find(
                self.partner,
                market.model().listed_by(Side::First),
                &sides.partners,
            )?;
            if agent.is_none() && partner.is_some() && market.model() != Model::Marriage {
                refuse!(at table.place(row, self.agent); "the name is missing");
            }
            claims.push(Claim {
                row,
                agent,
                partner,
            });
        }
        loader
            .warnings
            .extend(Warning::skipped(&absent.into_iter().unique().collect_vec()));
        // Where a row stands for an application, an empty outcome says only that this one failed.
        if self.is_beside_applications {
            claims.retain(|claim| claim.partner.is_some());
        }
        Ok(claims)
    }
}

/// The position of the name in a cell. A name exactly as kopt writes it comes before any repair.
fn find(raw: &str, known: &Directory<'_>, warnings: &mut Vec<Warning>) -> Option<usize> {
    let exactly = |name| known.names().position(name);
    match raw.strip_prefix(TEXT_MARK).and_then(exactly) {
        None if !raw.is_empty() => exactly(raw).or_else(|| {
            let name = Some(tidy(raw)).filter(|name| !is_placeholder(name))?;
            known.join(name, warnings)
        }),
        marked => marked,
    }
}
