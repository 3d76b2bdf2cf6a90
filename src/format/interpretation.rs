//! The last lines of a reading: what was left out, what kind of market it is, and one list as a
//! sample.

use itertools::Itertools;

use crate::input::flags::{CAPACITIES_SHEET, PRIORITIES_PREFIX, SHEET};
use crate::input::loader::{Loader, SheetUse};
use crate::input::{Capacities, Unlisted};
use crate::market::{Market, Model, Quoted, Side};
use crate::table::sheet::workbook::choice::SheetRole;
use crate::words::counted;

const SAMPLE_ENTRIES: usize = 6;
const FEW_OBJECTS: usize = 8;
const LONGEST_NAME: usize = 40;

impl Loader<'_> {
    pub fn note_unused_sheets(&mut self, has_capacities: bool) {
        let unused = std::mem::take(&mut self.sheets)
            .into_iter()
            .filter(|sheet| !sheet.is_used)
            .collect_vec();
        for sheets in unused.chunk_by(|one, other| one.file == other.file) {
            let names = sheets.iter().map(|sheet| Quoted(&sheet.name)).join(", ");
            self.notes.push(format!(
                "sheets of {} that are not used: {names}",
                sheets[0].file.display()
            ));
        }
        for SheetUse {
            file,
            name,
            has_table,
            is_visible,
            ..
        } in &unused
        {
            let holds_rules =
                SheetRole::of(name).is_some_and(|role| role != SheetRole::Preferences);
            if *has_table && (holds_rules || (*is_visible && !has_capacities)) {
                let flags = format!("{CAPACITIES_SHEET} and {}", SHEET.after(PRIORITIES_PREFIX));
                self.doubt(
                    file,
                    format_args!(
                        "the sheet {} is not used, but may hold limits; see {flags}",
                        Quoted(name)
                    ),
                );
            }
        }
    }

    /// Where no file declares the objects, a wrong one shows only in their names.
    pub fn note_market(&mut self, market: &Market, has_own_seats: bool) {
        let (model, structure) = (market.model(), market.structure());
        let count = |side| counted(market.names(side).len(), model.noun(side));
        let mut note = format!("{model} with {}", count(Side::First));
        if model != Model::Roommates {
            note += &format!(" and {}", count(Side::Second));
        }
        match self.options.capacities {
            Some(Capacities::Each(seats)) => {
                note += &format!(" of {} each", counted(seats as usize, "seat"))
            }
            Some(Capacities::FromOutcome) => note += " with the seats that the outcome fills",
            None if model.is_one_sided() && !has_own_seats => note += " of 1 seat each",
            _ => {}
        }
        if let groups @ 1.. = market.group_names().len() {
            note += &format!(" in {}", counted(groups, "group"));
        }
        if structure.has_minimums() {
            note += if structure.has_optional_minimums() {
                ", with optional minimums"
            } else {
                ", with minimums"
            };
        }
        if self.options.unlisted == Unlisted::Last {
            note += ", the unlisted tied last";
        }
        if model.is_one_sided() && !has_own_seats && market.names(Side::Second).len() <= FEW_OBJECTS
        {
            note += &format!(
                ": {}",
                market.names(Side::Second).iter().map(brief).join(", ")
            );
        }
        self.notes.push(note);
    }
}

/// Such as `ada: Clay > Film = Judo`: the first list that shows an order, or else the first of all.
pub(super) fn sample(market: &Market) -> String {
    let lists = market.lists();
    let Some(agent) = lists
        .agents()
        .min_by_key(|&agent| (lists.tier_count(agent) < 2, lists.of(agent).len() == 0))
    else {
        return "nobody has a list".into();
    };
    let mut line = brief(market.agent_name(agent));
    line.extend(
        market
            .details(agent)
            .next()
            .filter(|it| !it.is_empty())
            .map(|detail| format!(" ({})", brief(detail))),
    );
    line += ":";
    for (position, edge) in lists.of(agent).take(SAMPLE_ENTRIES).enumerate() {
        let sign = match position {
            0 => "",
            _ if lists.tier(edge) == lists.tier(edge - 1) => " =",
            _ => " >",
        };
        line += &format!("{sign} {}", brief(market.partner_name(edge)));
    }
    if lists.of(agent).len() > SAMPLE_ENTRIES {
        line + " …"
    } else {
        line
    }
}

fn brief(name: &str) -> String {
    let shown: String = name.chars().take(LONGEST_NAME).collect();
    let quoted = Quoted(&shown).to_string();
    format!(
        "{}{}",
        &quoted[1..quoted.len() - 1],
        if shown.len() < name.len() { "…" } else { "" }
    )
}
