//! Which sheet holds what.

use std::borrow::Cow;
use std::path::Path;

use itertools::Itertools;

use crate::input::error::refuse;
use crate::input::file::{Contents, File};
use crate::input::flags::{CAPACITIES, CAPACITIES_SHEET, PRIORITIES, PRIORITIES_PREFIX, SHEET};
use crate::input::spelling::fold;
use crate::input::{Advice, Capacities, ReadError, ReadOptions};
use crate::market::{Model, Quoted};
use crate::table::sheet::workbook::{Tab, Workbook};
use crate::table::vocabulary::heading::{Heading, Role};
use crate::words::Flag;

/// What a sheet's name says that it holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SheetRole {
    Preferences,
    Priorities,
    Capacities,
    Groups,
    Matching,
}

impl SheetRole {
    pub fn of(name: &str) -> Option<Self> {
        let (folded, heading) = (fold(name), Heading::new(name));
        let is_word = |stems: &[&str]| {
            name.trim().chars().all(char::is_alphabetic)
                && stems.iter().any(|it| folded.starts_with(it))
        };
        match folded.as_str() {
            "matching" => Some(Self::Matching),
            "groups" => Some(Self::Groups),
            _ if is_word(&["priorit", "priorid"]) => Some(Self::Priorities),
            _ if is_word(&["capaci", "kapazi", "kapaci"]) || heading.has_only(Role::Capacity) => {
                Some(Self::Capacities)
            }
            _ if is_word(&["prefer", "préfér", "präfer"]) => Some(Self::Preferences),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct SheetChoice<'a> {
    /// The user's choice, by name or number.
    pub asked: Option<&'a str>,
    pub role: SheetRole,
}

impl SheetChoice<'_> {
    /// The position of the sheet. A hidden one is taken only if nothing else could be meant.
    pub fn among(self, tabs: &[Tab], file: &Path) -> Result<usize, ReadError> {
        let listed = || tabs.iter().take(20).map(|tab| Quoted(&tab.name)).join(", ");
        if let Some(asked) = self.asked {
            let numbered = || {
                asked
                    .parse::<usize>()
                    .ok()?
                    .checked_sub(1)
                    .filter(|&position| position < tabs.len())
            };
            let found = tabs
                .iter()
                .position(|tab| fold(&tab.name) == fold(asked))
                .or_else(numbered);
            return found.ok_or_else(|| {
                ReadError::new(format!(
                    "there is no sheet {}; the sheets are {}",
                    Quoted(asked),
                    listed()
                ))
            });
        }
        let role = |tab: &Tab| SheetRole::of(&tab.name);
        let tests: [&dyn Fn(&Tab) -> bool; 5] = [
            &|tab| tab.is_visible && tab.is_filled && role(tab) == Some(self.role),
            &|tab| tab.is_visible && tab.has_table && role(tab).is_none(),
            &|tab| tab.is_filled && role(tab) == Some(self.role),
            &|tab| tab.is_visible && tab.has_table,
            &|tab| tab.is_visible && tab.is_filled,
        ];
        let mut fitting = tests
            .into_iter()
            .map(|test| tabs.iter().positions(test).collect_vec());
        match fitting.find(|positions| !positions.is_empty()).as_deref() {
            None => refuse!("the workbook has no table"),
            Some(&[only]) => Ok(only),
            Some(several) => refuse!(
                advising self.advice(&several.iter().map(|&position| tabs[position].name.as_str()).collect_vec(), file);
                "the workbook has tables on several sheets ({}); {}", listed(), self.remedy()
            ),
        }
    }

    fn flag(self) -> Option<Flag> {
        match self.role {
            SheetRole::Preferences => Some(SHEET),
            SheetRole::Priorities => Some(SHEET.after(PRIORITIES_PREFIX)),
            SheetRole::Capacities => Some(CAPACITIES_SHEET),
            SheetRole::Groups | SheetRole::Matching => None,
        }
    }

    fn remedy(self) -> String {
        let name = if self.role == SheetRole::Groups {
            "Groups"
        } else {
            "Matching"
        };
        self.flag().map_or_else(
            || format!("call the right one \"{name}\""),
            |flag| format!("name one with {flag}"),
        )
    }

    /// The lists mostly stand first, and the other sheets may hold the rest of the market.
    fn advice(self, sheets: &[&str], file: &Path) -> Vec<Advice> {
        let Some(flag) = self.flag() else {
            return Vec::new();
        };
        let beside = |advice: Advice, (what, its_sheet): (Flag, Flag), sheet: &str| {
            let condition = format!(
                "{} and {} has the {}",
                advice.condition,
                Quoted(sheet),
                what.name()
            );
            Advice {
                condition,
                ..advice.flag(what, file.display()).flag(its_sheet, sheet)
            }
        };
        let alone = |sheet: &&str| {
            Advice::when(format_args!("{} is meant", Quoted(sheet))).flag(flag, sheet)
        };
        let whole = |order: Vec<&&str>| {
            let parts = [
                (CAPACITIES, CAPACITIES_SHEET),
                (PRIORITIES, SHEET.after(PRIORITIES_PREFIX)),
            ]
            .into_iter()
            .zip(order);
            parts.fold(alone(&sheets[0]), |advice, (what, sheet)| {
                beside(advice, what, sheet)
            })
        };
        let may_be_whole = self.role == SheetRole::Preferences && sheets.len() <= 3;
        let orders = sheets[1..]
            .iter()
            .permutations(sheets.len() - 1)
            .take_while(|_| may_be_whole);
        orders.map(whole).chain(sheets.iter().map(alone)).collect()
    }
}

/// Adds the sheets of the market's own workbook that are named for what no option gives.
pub(crate) fn with_own_sheets<'a>(
    options: &'a ReadOptions,
    file: &File<'_>,
) -> Result<Cow<'a, ReadOptions>, ReadError> {
    let Contents::Workbook(bytes) = &file.contents else {
        return Ok(Cow::Borrowed(options));
    };
    let (tabs, mut options) = (Workbook::open(bytes)?.tabs()?, options.clone());
    let main = SheetChoice {
        asked: options.table.sheet.as_deref(),
        role: SheetRole::Preferences,
    }
    .among(&tabs, file.path)?;
    let own = |role| {
        let fits = |(position, tab): (usize, &Tab)| {
            position != main
                && tab.is_visible
                && tab.is_filled
                && SheetRole::of(&tab.name) == Some(role)
        };
        tabs.iter()
            .enumerate()
            .any(fits)
            .then(|| file.path.to_owned())
    };
    if options.capacities.is_none() {
        let is_named = options
            .describes_capacity_table()
            .then(|| file.path.to_owned());
        options.capacities = own(SheetRole::Capacities)
            .or(is_named)
            .map(Capacities::File);
    }
    let order = &options.priorities_table;
    let is_one_sided = matches!(
        options.model,
        Some(Model::HouseAllocation | Model::Roommates)
    );
    let stands_beside =
        order.sheet.is_none() && (order.rank_column.is_some() || order.score_column.is_some());
    if options.priorities.is_none() && !is_one_sided && !stands_beside {
        options.priorities =
            own(SheetRole::Priorities).or(order.sheet.as_ref().map(|_| file.path.to_owned()));
    }
    if options.group_column.is_some()
        && options.group_capacity_column.is_none()
        && options.group_capacities.is_none()
    {
        options.group_capacities = own(SheetRole::Groups);
    }
    Ok(Cow::Owned(options))
}
