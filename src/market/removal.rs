//! Taking pairs out of a finished market.

use super::{Edge, Lists, Market, Model, Side, Structure, Tier};

impl Market {
    /// Removes the pairs that `is_removed` accepts, by their positions on the first side and on the
    /// side that it lists. Ranks close up.
    pub(crate) fn remove_pairs(&mut self, is_removed: impl Fn(usize, usize) -> bool) {
        let old = self.lists();
        let is_kept = |&edge: &Edge| {
            let (side, own) = self.locate(old.owner(edge));
            let (_, other) = self.locate_partner(edge);
            match (self.model, side) {
                (Model::Roommates, _) => !is_removed(own, other) && !is_removed(other, own),
                (_, Side::First) => !is_removed(own, other),
                (_, Side::Second) => !is_removed(other, own),
            }
        };
        let (mut lists, mut kept) = (Lists::default(), Vec::new());
        for agent in old.agents() {
            let start = kept.len();
            kept.extend(old.of(agent).filter(is_kept));
            lists.push(kept[start..].iter().map(|&edge| old.tier(edge)));
        }
        match &mut self.structure {
            Structure::OneSided(market) => {
                market.lists = lists;
                market.object = kept.iter().map(|&edge| market.object[edge]).collect();
                market.priority = kept.iter().map(|&edge| market.priority[edge]).collect();
                for mut applicants in market.applicants() {
                    applicants.sort_by_key(|&edge| market.priority[edge]);
                    let old_priority = market.priority.raw.as_slice();
                    let ties = applicants.chunk_by(|one, next| {
                        old_priority[one.index()] == old_priority[next.index()]
                    });
                    for (tier, tie) in ties.enumerate().collect::<Vec<_>>() {
                        for &edge in tie {
                            market.priority[edge] = Tier::new(tier);
                        }
                    }
                }
            }
            Structure::TwoSided(market) => {
                let renumbered = |edge| {
                    Edge::new(
                        kept.binary_search(&edge)
                            .expect("a pair goes from both its lists"),
                    )
                };
                market.mirror = kept
                    .iter()
                    .map(|&edge| renumbered(market.mirror[edge]))
                    .collect();
                market.lists = lists;
            }
        }
    }
}
