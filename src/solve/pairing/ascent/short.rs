//! A market in which only the envy for each agent's first few entries counts.
//!
//! Pairs that count for neither agent are dropped. Whoever holds one is taken to be single, and
//! then envies the same counted entries. So no matching's d rises, and any bound here holds there.

use index_vec::IndexVec;

use crate::market::{Edge, Lists, TwoSided};

/// A tie counts whole or not at all. It may stretch a list to so many times the length.
const TIE_STRETCH: usize = 4;

pub(super) struct Shortened {
    pub market: TwoSided,
    /// Whether its owner's envy for an entry counts.
    pub counts: IndexVec<Edge, bool>,
}

impl Shortened {
    pub fn of(market: &TwoSided, length: usize) -> Self {
        let lists = &market.lists;
        let mut counts = lists.per_edge(false);
        for agent in lists.agents() {
            let mut counted = 0;
            for tier in lists.tiers_of(agent) {
                if counted >= length || counted + tier.len() > TIE_STRETCH * length {
                    break;
                }
                counted += tier.len();
                for edge in tier {
                    counts[edge] = true;
                }
            }
        }

        let is_kept = |edge: &Edge| counts[*edge] || counts[market.mirror[*edge]];
        let kept: IndexVec<Edge, Edge> = lists.edges().filter(is_kept).collect();
        let mut renamed = lists.per_edge(Edge::new(0));
        for (new, &old) in kept.iter_enumerated() {
            renamed[old] = new;
        }
        let mut short = Lists::default();
        for agent in lists.agents() {
            short.push(lists.of(agent).filter(is_kept).map(|edge| lists.tier(edge)));
        }
        Self {
            market: TwoSided {
                lists: short,
                mirror: kept
                    .iter()
                    .map(|&old| renamed[market.mirror[old]])
                    .collect(),
            },
            counts: kept.iter().map(|&old| counts[old]).collect(),
        }
    }
}
