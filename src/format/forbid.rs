//! Taking pairs out of a market: those of `--forbid`, and those that people avoid.

use std::path::Path;

use foldhash::HashSet;

use super::document;
use crate::input::listings::Preferences;
use crate::input::loader::Loader;
use crate::input::spelling::Sides;
use crate::input::{Advice, ReadError};
use crate::market::{Market, Model, Side, Warning};
use crate::table::matching::read_any_pairs;
use crate::table::vocabulary::lexicon::may_decline;

pub(super) fn forbid_file(
    loader: &mut Loader<'_>,
    market: &mut Market,
    path: &Path,
) -> Result<(), ReadError> {
    loader.side_file(path, |loader, file| {
        let pairs = match file.document() {
            Some(document) => document::read_listed_pairs(document, path)?,
            None => read_any_pairs(loader, file, market)?,
        };
        forbid_vetoes(loader, market, Side::First, &pairs)
    })
}

/// Those who avoid somebody are on `side`. In a marriage market, a pair may also stand the other
/// way round.
pub(super) fn forbid_vetoes(
    loader: &mut Loader<'_>,
    market: &mut Market,
    side: Side,
    vetoes: &Preferences,
) -> Result<(), ReadError> {
    let Sides { agents, partners } = Sides::of(market, loader.options.exact_names);
    let is_marriage = market.model() == Model::Marriage;
    let (mut pairs, mut absent) = (HashSet::default(), Vec::new());
    for veto in &vetoes.listings {
        let mut first = vetoes.rankers.names.get(veto.ranker.index());
        let mut second = vetoes.ranked.names.get(veto.ranked.index());
        let is_turned = is_marriage && !agents.knows(first) && partners.knows(first);
        if side == Side::Second || is_turned {
            (first, second) = (second, first);
        }
        let found = (
            agents.join(first, &mut loader.warnings),
            partners.join(second, &mut loader.warnings),
        );
        let (unknown, its_side) = match found {
            (Some(agent), Some(partner)) => {
                pairs.insert((agent, partner));
                continue;
            }
            (None, _) => (first, Side::First),
            (_, None) => (second, market.model().listed_by(Side::First)),
        };
        if loader.options.skip_absent {
            absent.push(unknown);
        } else if loader.left_out.position(unknown).is_none()
            && let Err(error) = market.look_up(its_side, unknown)
        {
            let source = &vetoes.ranked.source;
            let advice = may_decline(unknown).then(|| Advice::blank(unknown));
            return Err(ReadError::of_matching(error)
                .advising(advice)
                .at(source.place(veto.line))
                .in_file(&source.file));
        }
    }
    loader.warnings.extend(Warning::skipped(&absent));
    market.remove_pairs(|first, second| pairs.contains(&(first, second)));
    Ok(())
}
