//! Names as people type them: `Attic`, `attic ` and `ＡＴＴＩＣ` are one room, and `7.0` is `7`.

use std::cell::OnceCell;

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use crate::market::{Market, Names, Quoted, Side, Warning, WarningKind};

fn is_invisible(character: char) -> bool {
    character.is_whitespace()
        || matches!(
            character,
            '\0' | '\u{1a}' | '\u{200b}' | '\u{2060}' | '\u{feff}'
        )
}

pub(crate) fn trim(text: &str) -> &str {
    text.trim_matches(is_invisible)
}

/// The name in a cell, without the spaces around it or the `.0` that a data frame gave its number.
pub(crate) fn tidy(cell: &str) -> &str {
    let cell = trim(cell);
    let whole = [".0", ",0", ".00", ",00"]
        .iter()
        .find_map(|zeros| cell.strip_suffix(zeros));
    whole.filter(|whole| is_digits(whole)).unwrap_or(cell)
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// What is left of a name without its case, spacing, Unicode form, final stop and leading zeros.
pub(crate) fn fold(name: &str) -> String {
    let name = tidy(name).trim_end_matches('.');
    let mut folded = if name.is_ascii() {
        name.to_ascii_lowercase()
    } else {
        name.nfkc().collect::<String>().to_lowercase()
    };
    folded.retain(|character| !is_invisible(character));
    if is_digits(&folded) {
        let zeros = folded.len() - folded.trim_start_matches('0').len().max(1);
        folded.drain(..zeros);
    }
    folded
}

/// Whether Unicode itself holds the two to be the same text.
pub(crate) fn are_equivalent(one: &str, other: &str) -> bool {
    one.nfc().eq(other.nfc())
}

/// Finds declared names by any spelling that fits only one of them.
pub(crate) struct Directory<'a> {
    names: &'a Names,
    is_exact: bool,
    /// Built when the first name is missed. `None` marks a folded name that fits several.
    folded: OnceCell<HashMap<String, Option<usize>>>,
}

impl<'a> Directory<'a> {
    pub fn new(names: &'a Names, is_exact: bool) -> Self {
        Self {
            names,
            is_exact,
            folded: OnceCell::new(),
        }
    }

    pub fn names(&self) -> &'a Names {
        self.names
    }

    pub fn knows(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    /// The position of `name`, with a warning if it is spelled otherwise there.
    pub fn join(&self, name: &str, warnings: &mut Vec<Warning>) -> Option<usize> {
        let position = self.find(name)?;
        let declared = self.names.get(position);
        if declared != name {
            Warning::note(warnings, WarningKind::JoinedNames, || {
                format!("{} for {}", Quoted(name), Quoted(declared))
            });
        }
        Some(position)
    }

    fn find(&self, name: &str) -> Option<usize> {
        let exact = self.names.position(name);
        if exact.is_some() || self.is_exact {
            return exact;
        }
        let folded = self.folded.get_or_init(|| {
            let mut folded = HashMap::default();
            for (position, name) in self.names.iter().enumerate() {
                folded
                    .entry(fold(name))
                    .and_modify(|only| *only = None)
                    .or_insert(Some(position));
            }
            folded
        });
        *folded.get(&fold(name))?
    }
}

/// The names that may stand first and second in a pair.
pub(crate) struct Sides<'a> {
    pub agents: Directory<'a>,
    pub partners: Directory<'a>,
}

impl<'a> Sides<'a> {
    pub fn of(market: &'a Market, is_exact: bool) -> Self {
        let of = |side| Directory::new(market.names(side), is_exact);
        Self {
            agents: of(Side::First),
            partners: of(market.model().listed_by(Side::First)),
        }
    }
}
