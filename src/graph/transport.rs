//! The cheapest bipartite matching, by parts.
//!
//! Every round of a minimum-cost flow scans the whole network, though most of it is long settled.
//! Right vertices with room for all their links need no flow, and without them real graphs fall apart.

use indexmap::IndexSet;

use super::{Bipartite, Components, Link};

type Numbering = IndexSet<usize, foldhash::fast::RandomState>;

impl Bipartite {
    /// The links of a matching of least cost, where each link and each unmatched left vertex has
    /// a cost of at least 0. Returns nothing if `keep_going` called it off.
    pub fn cheapest_matching(
        &self,
        link_cost: impl Fn(usize) -> i64,
        unmatched_cost: impl Fn(usize) -> i64,
        keep_going: impl Fn() -> bool,
    ) -> Option<Vec<usize>> {
        const TRIMMING_ROUNDS: usize = 8;
        // For each left vertex, the cheapest thing that it is sure to get.
        let mut fallback: Vec<_> = (0..self.left_count).map(|left| (unmatched_cost(left), None)).collect();
        let mut contested: Vec<_> = (0..self.links.len()).map(|link| (link_cost(link), link)).collect();
        for _ in 0..TRIMMING_ROUNDS {
            let mut degree = vec![0; self.capacity.len()];
            contested.iter().for_each(|&(_, link)| degree[self.links[link].right] += 1);
            for &(cost, link) in &contested {
                let Link { left, right } = self.links[link];
                if degree[right] <= self.capacity[right] && cost < fallback[left].0 {
                    fallback[left] = (cost, Some(link));
                }
            }
            contested.retain(|&(cost, link)| cost < fallback[self.links[link].left].0);
        }

        let mut components = Components::new(self.left_count + self.capacity.len());
        contested
            .iter()
            .for_each(|&(_, link)| components.join(self.left_count + self.links[link].right, self.links[link].left));
        let component = |&(_, link): &(i64, usize)| components.root(self.links[link].left);
        contested.sort_by_cached_key(component);
        for links in contested.chunk_by(|a, b| component(a) == component(b)) {
            let (mut lefts, mut rights) = (Numbering::default(), Numbering::default());
            let rename = |&(_, link): &(i64, usize)| Link {
                left: lefts.insert_full(self.links[link].left).0,
                right: rights.insert_full(self.links[link].right).0,
            };
            let renamed = links.iter().map(rename).collect();
            let part = Self {
                left_count: lefts.len(),
                capacity: rights.iter().map(|&right| self.capacity[right]).collect(),
                links: renamed,
            };
            let unmatched: Vec<_> = lefts.iter().map(|&left| fallback[left].0).collect();
            for chosen in
                part.cheapest_by_flow(links.iter().map(|&(cost, _)| cost).collect(), &unmatched, &keep_going)?
            {
                fallback[lefts[part.links[chosen].left]].1 = Some(links[chosen].1);
            }
        }
        keep_going().then(|| fallback.into_iter().filter_map(|(_, link)| link).collect())
    }
}
