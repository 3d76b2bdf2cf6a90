//! The cheapest bipartite matching, by parts.
//!
//! Every round of a minimum-cost flow scans the whole network, though most of it is long settled.
//! Right vertices with room for all their links need no flow, and without them real graphs fall
//! apart.

use indexmap::IndexSet;

use super::{Bipartite, DisjointSets, Link, Right};

type Numbering = IndexSet<usize, foldhash::fast::RandomState>;

/// Each round drops links and so frees more vertices. Little is left to gain after so many.
const TRIMMING_ROUNDS: usize = 8;

/// The cheapest thing that a left vertex is sure to get: its cost, and its link unless it stays
/// unmatched.
type Fallback = (i64, Option<usize>);

/// A link's cost and position.
type Costed = (i64, usize);

impl Bipartite {
    /// The links of a matching of least cost that meets the minimums, where each link and each
    /// unmatched left vertex has a cost of at least 0. Returns nothing if there is none, or if
    /// `keep_going` called it off.
    pub fn cheapest_matching(
        &self,
        link_cost: impl Fn(usize) -> i64,
        unmatched_cost: impl Fn(usize) -> i64,
        keep_going: impl Fn() -> bool,
    ) -> Option<Vec<usize>> {
        let mut fallback: Vec<_> = (0..self.left_count)
            .map(|left| (unmatched_cost(left), None))
            .collect();
        let mut contested: Vec<_> = (0..self.links.len())
            .map(|link| (link_cost(link), link))
            .collect();
        for _ in 0..TRIMMING_ROUNDS {
            self.trim(&mut contested, &mut fallback);
        }

        let mut components = DisjointSets::new(self.left_count + self.rights.len());
        let mut is_linked = vec![false; self.rights.len()];
        for link in contested.iter().map(|&(_, link)| self.links[link]) {
            for right in std::iter::once(link.right).chain(self.rights[link.right].pool) {
                components.join(self.left_count + right, link.left);
                is_linked[right] = true;
            }
        }
        if self
            .rights
            .iter()
            .zip(is_linked)
            .any(|(right, is_linked)| right.minimum > 0 && !is_linked)
        {
            return None;
        }
        let component = |&(_, link): &Costed| components.root(self.links[link].left);
        // Rivals for one right vertex then lie side by side in memory, which a large flow needs.
        let mut favourite = vec![0; self.left_count];
        for &(_, link) in contested.iter().rev() {
            favourite[self.links[link].left] = self.links[link].right;
        }
        contested.sort_by_cached_key(|it| (component(it), favourite[self.links[it.1].left]));
        for links in contested.chunk_by(|a, b| component(a) == component(b)) {
            self.match_part(links, &mut fallback, &keep_going)?;
        }
        let is_allowed = fallback.iter().all(|&it| it != (Self::FORBIDDEN, None));
        (is_allowed && keep_going())
            .then(|| fallback.into_iter().filter_map(|(_, link)| link).collect())
    }

    /// Makes a fallback of each link that is sure to have room, and drops the links that are no
    /// cheaper.
    fn trim(&self, contested: &mut Vec<Costed>, fallback: &mut [Fallback]) {
        let needs_links = |right: Right| {
            right.minimum > 0 || right.pool.is_some_and(|it| self.rights[it].minimum > 0)
        };
        let mut degree = vec![0; self.rights.len()];
        for &(_, link) in contested.iter() {
            degree[self.links[link].right] += 1;
        }
        for &(cost, link) in contested.iter() {
            let Link { left, right } = self.links[link];
            let Right {
                capacity,
                minimum,
                pool,
            } = self.rights[right];
            if degree[right] <= capacity
                && minimum == 0
                && pool.is_none()
                && cost < fallback[left].0
            {
                fallback[left] = (cost, Some(link));
            }
        }
        contested.retain(|&(cost, link)| {
            let Link { left, right } = self.links[link];
            cost < fallback[left].0 || needs_links(self.rights[right])
        });
    }

    /// Solves one component, and puts each link that it chooses in the place of its left vertex's
    /// fallback.
    fn match_part(
        &self,
        links: &[Costed],
        fallback: &mut [Fallback],
        keep_going: impl Fn() -> bool,
    ) -> Option<()> {
        let (mut lefts, mut rights) = (Numbering::default(), Numbering::default());
        let rename = |&(_, link): &Costed| Link {
            left: lefts.insert_full(self.links[link].left).0,
            right: rights.insert_full(self.links[link].right).0,
        };
        let renamed = links.iter().map(rename).collect();
        let pools: Vec<_> = rights
            .iter()
            .filter_map(|&right| self.rights[right].pool)
            .collect();
        rights.extend(pools);
        let renamed_right = |&right: &usize| {
            let right = self.rights[right];
            Right {
                pool: right.pool.and_then(|pool| rights.get_index_of(&pool)),
                ..right
            }
        };
        let part = Self {
            left_count: lefts.len(),
            rights: rights.iter().map(renamed_right).collect(),
            links: renamed,
        };
        let unmatched: Vec<_> = lefts.iter().map(|&left| fallback[left].0).collect();
        for chosen in part.cheapest_by_flow(
            links.iter().map(|&(cost, _)| cost).collect(),
            &unmatched,
            keep_going,
        )? {
            fallback[lefts[part.links[chosen].left]].1 = Some(links[chosen].1);
        }
        Some(())
    }
}
