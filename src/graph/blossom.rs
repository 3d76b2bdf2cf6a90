//! Maximum weight matching in a general graph, with an *integer* dual solution.
//!
//! This is Edmonds' primal-dual method (*Maximum matching and a polyhedron with 0,1-vertices*,
//! 1965), arranged for small weights W. A round grows an alternating forest in near-linear time and
//! augments along as many disjoint paths as it meets; the trees that were used are then uprooted. A
//! round that meets none changes the duals, which happens at most W times, and starts a fresh
//! forest. So the worst case is O((V + W)·E), and no blossom is ever expanded inside a tree.
//!
//! The method leaves half-integer labels. One more forest, over those vertices, rounds them.

use std::collections::VecDeque;

use super::DisjointSets;

#[derive(Clone, Copy, Debug)]
pub(crate) struct WeightedEdge {
    pub ends: [usize; 2],
    pub weight: u32,
}

/// Every edge weighs at most the labels of its ends plus those of the odd sets around it.
/// The labels, with an odd set's counted ⌊size / 2⌋ times, add up to the matching's weight.
pub(crate) struct LabelledMatching {
    /// Positions among the given edges.
    pub chosen: Vec<usize>,
    pub label: Vec<u32>,
    pub odd_sets: Vec<(Vec<usize>, u32)>,
}

impl LabelledMatching {
    fn price(&self) -> u64 {
        let mut price: u64 = self.label.iter().copied().map(u64::from).sum();
        for (members, label) in &self.odd_sets {
            price += (members.len() / 2) as u64 * u64::from(*label);
        }
        price
    }
}

#[cfg(test)]
pub(super) fn heaviest_matching(vertex_count: usize, edges: &[WeightedEdge]) -> LabelledMatching {
    heaviest_matching_while(vertex_count, edges, || true).expect("nothing calls it off")
}

/// Returns nothing if `keep_going` called it off.
pub(crate) fn heaviest_matching_while(
    vertex_count: usize,
    edges: &[WeightedEdge],
    keep_going: impl Fn() -> bool,
) -> Option<LabelledMatching> {
    let mut search = Search::new(vertex_count, edges);
    while search.single_dual > 0 {
        search.clear_forest();
        for vertex in 0..vertex_count {
            if search.mate[vertex].is_none() {
                search.reach(search.top_of(vertex), Parity::Outer, None, vertex);
            }
        }
        while keep_going().then(|| search.grow())? {
            search.uproot_spent_trees();
        }
        search.shift_duals(search.largest_shift());
    }
    search.round_duals();
    let matching = search.into_matching();
    let weight: u64 = matching
        .chosen
        .iter()
        .map(|&edge| u64::from(edges[edge].weight))
        .sum();
    assert_eq!(
        weight,
        matching.price(),
        "the labels prove the matching heaviest"
    );
    Some(matching)
}

/// An edge with a direction: twice its position, plus one if it runs from its second end.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Dart(u32);

impl Dart {
    fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    fn edge(self) -> usize {
        self.0 as usize / 2
    }
}

/// A dart as its tail sees it. The copies spare a scan the jump to the edge.
#[derive(Clone, Copy)]
struct Exit {
    dart: Dart,
    head: u32,
    weight: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Parity {
    Outer,
    Inner,
}

/// The first nodes are the vertices; the rest are blossoms.
type NodeId = usize;

#[derive(Clone, Default)]
struct Node {
    /// Twice the label, so that it is an integer.
    dual: i64,
    parent: Option<NodeId>,
    base: usize,
    /// The odd cycle from the base's child on, each child with the dart to the next.
    cycle: Vec<(NodeId, Dart)>,
    parity: Option<Parity>,
    /// The dart from its parent in the forest.
    entry: Option<Dart>,
    root: usize,
}

struct Search<'a> {
    edges: &'a [WeightedEdge],
    first_exit: Vec<usize>,
    exits: Vec<Exit>,
    mate: Vec<Option<Dart>>,
    nodes: Vec<Node>,
    unused: Vec<NodeId>,
    /// The vertices of each outermost node, and for each part's root, that node.
    parts: DisjointSets,
    top: Vec<NodeId>,
    /// All single vertices share this dual. The matching is heaviest once it is 0.
    single_dual: i64,
    /// Roots whose trees have been augmented.
    spent: Vec<bool>,
    on_path: Vec<bool>,
    queue: VecDeque<usize>,
}

impl<'a> Search<'a> {
    fn new(vertex_count: usize, edges: &'a [WeightedEdge]) -> Self {
        let tail = |dart: &Dart| edges[dart.edge()].ends[dart.0 as usize % 2];
        let mut first_exit = vec![0; vertex_count + 2];
        let all = (0..2 * edges.len() as u32).map(Dart);
        for dart in all.clone() {
            first_exit[tail(&dart) + 2] += 1;
        }
        for vertex in 1..first_exit.len() {
            first_exit[vertex] += first_exit[vertex - 1];
        }
        let mut exits = vec![
            Exit {
                dart: Dart(0),
                head: 0,
                weight: 0
            };
            2 * edges.len()
        ];
        for dart in all {
            let next = &mut first_exit[tail(&dart) + 1];
            exits[*next] = Exit {
                dart,
                head: tail(&dart.reversed()) as u32,
                weight: edges[dart.edge()].weight,
            };
            *next += 1;
        }
        let dual = edges
            .iter()
            .map(|edge| i64::from(edge.weight))
            .max()
            .unwrap_or(0);
        Self {
            edges,
            first_exit,
            exits,
            mate: vec![None; vertex_count],
            nodes: (0..vertex_count)
                .map(|base| Node {
                    dual,
                    base,
                    ..Node::default()
                })
                .collect(),
            unused: Vec::new(),
            parts: DisjointSets::new(vertex_count),
            top: (0..vertex_count).collect(),
            single_dual: dual,
            spent: Vec::new(),
            on_path: vec![false; vertex_count],
            queue: VecDeque::new(),
        }
    }

    fn tail(&self, dart: Dart) -> usize {
        self.edges[dart.edge()].ends[dart.0 as usize % 2]
    }

    fn head(&self, dart: Dart) -> usize {
        self.tail(dart.reversed())
    }

    /// Right only for an edge between two outermost nodes.
    fn slack(&self, edge: &WeightedEdge) -> i64 {
        self.nodes[edge.ends[0]].dual + self.nodes[edge.ends[1]].dual - 2 * i64::from(edge.weight)
    }

    fn is_tight(&self, tail: usize, exit: Exit) -> bool {
        self.slack(&WeightedEdge {
            ends: [tail, exit.head as usize],
            weight: exit.weight,
        }) == 0
    }

    fn top_of(&self, vertex: usize) -> NodeId {
        self.top[self.parts.root(vertex)]
    }

    fn parity_of(&self, vertex: usize) -> Option<Parity> {
        self.nodes[self.top_of(vertex)].parity
    }

    fn outermost_blossoms(&self) -> impl Iterator<Item = NodeId> {
        (self.mate.len()..self.nodes.len())
            .filter(|&id| self.nodes[id].parent.is_none() && !self.nodes[id].cycle.is_empty())
    }

    fn members(&self, blossom: NodeId) -> Vec<usize> {
        let (mut pending, mut members) = (vec![blossom], Vec::new());
        while let Some(id) = pending.pop() {
            pending.extend(self.nodes[id].cycle.iter().map(|&(child, _)| child));
            members.extend((id < self.mate.len()).then_some(id));
        }
        members
    }

    /// Forgets all trees.
    fn clear_forest(&mut self) {
        self.release(&Vec::from_iter(0..self.mate.len()));
        self.spent = vec![false; self.mate.len()];
    }

    /// Forgets the trees that were augmented, and lets the others grow into their vertices.
    fn uproot_spent_trees(&mut self) {
        let is_spent = |node: &Node| node.parity.is_some() && self.spent[node.root];
        let freed: Vec<_> = (0..self.mate.len())
            .filter(|&vertex| is_spent(&self.nodes[self.top_of(vertex)]))
            .collect();
        self.release(&freed);
        let mut is_queued = vec![false; self.mate.len()];
        for vertex in freed {
            for &exit in &self.exits[self.first_exit[vertex]..self.first_exit[vertex + 1]] {
                let neighbour = exit.head as usize;
                if self.is_tight(vertex, exit)
                    && self.parity_of(neighbour) == Some(Parity::Outer)
                    && !is_queued[neighbour]
                {
                    is_queued[neighbour] = true;
                    self.queue.push_back(neighbour);
                }
            }
        }
    }

    /// Takes the vertices of whole outermost nodes out of the forest, and opens their blossoms
    /// without a dual.
    fn release(&mut self, vertices: &[usize]) {
        let tops = vertices.iter().map(|&vertex| (vertex, self.top_of(vertex)));
        let mut outermost: Vec<_> = tops
            .filter(|&(vertex, id)| self.nodes[id].base == vertex)
            .map(|(_, id)| id)
            .collect();
        self.parts.dissolve(vertices);
        while let Some(id) = outermost.pop() {
            let node = &mut self.nodes[id];
            let base = node.base;
            node.parity = None;
            if id < self.mate.len() {
                self.top[id] = id;
            } else if node.dual > 0 {
                for member in self.members(id) {
                    self.parts.join(base, member);
                }
                self.top[base] = id;
            } else {
                for (child, _) in std::mem::take(&mut node.cycle) {
                    self.nodes[child].parent = None;
                    outermost.push(child);
                }
                self.unused.push(id);
            }
        }
    }

    fn reach(&mut self, id: NodeId, parity: Parity, entry: Option<Dart>, root: usize) {
        let node = &mut self.nodes[id];
        (node.parity, node.entry, node.root) = (Some(parity), entry, root);
        match parity {
            Parity::Outer if id < self.mate.len() => self.queue.push_back(id),
            Parity::Outer => self.queue.extend(self.members(id)),
            Parity::Inner => {}
        }
    }

    fn matched_dart(&self, id: NodeId) -> Dart {
        self.mate[self.nodes[id].base].expect("every single vertex is a root")
    }

    /// Grows the forest over tight edges as far as it goes. Returns whether it augmented.
    fn grow(&mut self) -> bool {
        let mut augmented = false;
        while let Some(vertex) = self.queue.pop_front() {
            let root = self.nodes[self.top_of(vertex)].root;
            for position in self.first_exit[vertex]..self.first_exit[vertex + 1] {
                let exit @ Exit { dart, head, .. } = self.exits[position];
                if self.spent[root] {
                    break;
                }
                if !self.is_tight(vertex, exit) {
                    continue;
                }
                let far = self.top_of(head as usize);
                let far_root = self.nodes[far].root;
                match self.nodes[far].parity {
                    None => {
                        let matched = self.matched_dart(far);
                        self.reach(far, Parity::Inner, Some(dart), root);
                        self.reach(
                            self.top_of(self.head(matched)),
                            Parity::Outer,
                            Some(matched),
                            root,
                        );
                    }
                    Some(Parity::Outer) if far_root == root && far != self.top_of(vertex) => {
                        self.shrink(dart)
                    }
                    Some(Parity::Outer) if far_root != root && !self.spent[far_root] => {
                        self.augment_to_root(dart);
                        self.augment_to_root(dart.reversed());
                        (self.spent[root], self.spent[far_root], augmented) = (true, true, true);
                    }
                    Some(_) => {}
                }
            }
        }
        augmented
    }

    fn forest_parent(&self, id: NodeId) -> Option<NodeId> {
        self.nodes[id]
            .entry
            .map(|entry| self.top_of(self.tail(entry)))
    }

    /// Climbs from both nodes in turn, so that the cost is that of the cycle they close.
    fn common_ancestor(&mut self, ends: [NodeId; 2]) -> NodeId {
        let mut climbers = ends.map(Some);
        let mut marked = Vec::new();
        let ancestor = loop {
            if let Some(id) = climbers[0] {
                let base = self.nodes[id].base;
                if std::mem::replace(&mut self.on_path[base], true) {
                    break id;
                }
                marked.push(base);
                climbers[0] = self.forest_parent(id);
            }
            climbers.swap(0, 1);
        };
        for base in marked {
            self.on_path[base] = false;
        }
        ancestor
    }

    /// Makes a blossom of the cycle that `bridge` closes in its tree.
    fn shrink(&mut self, bridge: Dart) {
        let ends = [self.tail(bridge), self.head(bridge)].map(|vertex| self.top_of(vertex));
        let ancestor = self.common_ancestor(ends);
        let [near, far] = ends.map(|end| {
            let below = std::iter::successors(Some(end), |&id| self.forest_parent(id))
                .take_while(|&id| id != ancestor);
            below
                .map(|id| (id, self.nodes[id].entry.expect("only a root has no entry")))
                .collect::<Vec<_>>()
        });
        let children =
            std::iter::once(ancestor).chain(near.iter().rev().chain(&far).map(|&(id, _)| id));
        let darts = near
            .iter()
            .rev()
            .map(|&(_, entry)| entry)
            .chain([bridge])
            .chain(far.iter().map(|&(_, entry)| entry.reversed()));
        let cycle: Vec<_> = children.zip(darts).collect();

        let Node {
            base, entry, root, ..
        } = self.nodes[ancestor];
        let blossom = self.unused.pop().unwrap_or_else(|| {
            self.nodes.push(Node::default());
            self.nodes.len() - 1
        });
        for &(child, _) in &cycle {
            self.nodes[child].parent = Some(blossom);
            self.parts.join(base, self.nodes[child].base);
            if self.nodes[child].parity == Some(Parity::Inner) {
                self.reach(child, Parity::Outer, None, root);
            }
        }
        self.top[self.parts.root(base)] = blossom;
        self.nodes[blossom] = Node {
            dual: 0,
            parent: None,
            base,
            cycle,
            parity: Some(Parity::Outer),
            entry,
            root,
        };
    }

    /// Matches `dart` at its tail, and flips the path from there to the root.
    fn augment_to_root(&mut self, mut dart: Dart) {
        loop {
            let vertex = self.tail(dart);
            let outer = self.top_of(vertex);
            self.rebase(outer, vertex);
            self.mate[vertex] = Some(dart);
            let Some(inner) = self.forest_parent(outer) else {
                return;
            };
            dart = self.nodes[inner].entry.expect("an inner node is no root");
            let vertex = self.head(dart);
            self.rebase(inner, vertex);
            self.mate[vertex] = Some(dart.reversed());
        }
    }

    /// Rematches the inside of `outermost` so that `vertex` becomes its base.
    fn rebase(&mut self, outermost: NodeId, vertex: usize) {
        if outermost == vertex {
            return;
        }
        let mut pending = vec![(outermost, vertex)];
        while let Some((outermost, vertex)) = pending.pop() {
            let mut child = vertex;
            while child != outermost {
                let blossom = self.nodes[child]
                    .parent
                    .expect("the vertex lies inside the blossom");
                let mut cycle = std::mem::take(&mut self.nodes[blossom].cycle);
                let position = cycle
                    .iter()
                    .position(|&(id, _)| id == child)
                    .expect("a child is on its parent's cycle");
                // Odd darts are matched, so the even way round to the old base is the one to flip.
                let flipped = if position % 2 == 0 {
                    0..position
                } else {
                    position + 1..cycle.len()
                };
                for link in flipped.step_by(2) {
                    let (here, dart) = cycle[link];
                    for (id, dart) in [
                        (here, dart),
                        (cycle[(link + 1) % cycle.len()].0, dart.reversed()),
                    ] {
                        let end = self.tail(dart);
                        self.mate[end] = Some(dart);
                        pending.push((id, end));
                    }
                }
                cycle.rotate_left(position);
                (self.nodes[blossom].cycle, self.nodes[blossom].base) = (cycle, vertex);
                child = blossom;
            }
        }
    }

    /// The most that the duals can move before a new edge is tight or a dual is 0.
    fn largest_shift(&self) -> i64 {
        let by_edges =
            self.edges
                .iter()
                .filter_map(|edge| match edge.ends.map(|end| self.parity_of(end)) {
                    [Some(Parity::Outer), None] | [None, Some(Parity::Outer)] => {
                        Some(self.slack(edge))
                    }
                    [Some(Parity::Outer), Some(Parity::Outer)]
                        if self.top_of(edge.ends[0]) != self.top_of(edge.ends[1]) =>
                    {
                        Some(self.slack(edge) / 2)
                    }
                    _ => None,
                });
        let inner = self
            .outermost_blossoms()
            .map(|id| &self.nodes[id])
            .filter(|node| node.parity == Some(Parity::Inner));
        by_edges
            .chain(inner.map(|node| node.dual / 2))
            .fold(self.single_dual, i64::min)
    }

    fn shift_duals(&mut self, shift: i64) {
        let signed = |parity| match parity {
            Some(Parity::Outer) => -shift,
            Some(Parity::Inner) => shift,
            None => 0,
        };
        for vertex in 0..self.mate.len() {
            self.nodes[vertex].dual += signed(self.parity_of(vertex));
        }
        for blossom in self.outermost_blossoms().collect::<Vec<_>>() {
            self.nodes[blossom].dual -= 2 * signed(self.nodes[blossom].parity);
        }
        self.single_dual -= shift;
    }

    /// Tight edges never leave the vertices with half-integer labels, and those are all matched.
    /// Call one of them inner and its mate a root: the tree cannot augment, and a shift of ½
    /// keeps the total. Every other edge at the tree has a slack of at least what it loses.
    fn round_duals(&mut self) {
        self.clear_forest();
        for vertex in 0..self.mate.len() {
            if self.nodes[vertex].dual % 2 == 1 && self.parity_of(vertex).is_none() {
                let inner = self.top_of(vertex);
                let root = self.head(self.matched_dart(inner));
                self.reach(inner, Parity::Inner, None, root);
                self.reach(self.top_of(root), Parity::Outer, None, root);
                self.grow();
            }
        }
        self.shift_duals(1);
    }

    fn into_matching(self) -> LabelledMatching {
        let label = |id: NodeId| (self.nodes[id].dual / 2) as u32;
        let priced = (self.mate.len()..self.nodes.len()).filter(|&id| self.nodes[id].dual > 0);
        LabelledMatching {
            chosen: self
                .mate
                .iter()
                .flatten()
                .filter(|dart| dart.0 % 2 == 0)
                .map(|dart| dart.edge())
                .collect(),
            label: (0..self.mate.len()).map(label).collect(),
            odd_sets: priced.map(|id| (self.members(id), label(id))).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::random::Random;

    fn assert_optimal(vertex_count: usize, edges: &[WeightedEdge]) {
        let LabelledMatching {
            chosen,
            label,
            odd_sets,
        } = heaviest_matching(vertex_count, edges);
        assert!(
            chosen
                .iter()
                .flat_map(|&edge| edges[edge].ends)
                .all_unique()
        );
        for edge in edges {
            let around = odd_sets
                .iter()
                .filter(|(members, _)| edge.ends.iter().all(|end| members.contains(end)));
            assert!(
                label[edge.ends[0]]
                    + label[edge.ends[1]]
                    + around.map(|(_, label)| label).sum::<u32>()
                    >= edge.weight
            );
        }
        let weight: u32 = chosen.iter().map(|&edge| edges[edge].weight).sum();
        let sets: u32 = odd_sets
            .iter()
            .map(|(members, label)| members.len() as u32 / 2 * label)
            .sum();
        assert_eq!(label.iter().sum::<u32>() + sets, weight);
    }

    #[test]
    fn each_matching_weighs_as_much_as_its_feasible_integer_dual() {
        for seed in 0..3000 {
            let mut random = Random::new(seed);
            let (size, heaviest, density) = (
                1 + random.below(30),
                [1, 2, 2, 20][random.below(4)],
                random.unit().powi(2),
            );
            let pairs: Vec<_> = (0..size)
                .flat_map(|a| (0..a).map(move |b| [a, b]))
                .filter(|_| random.chance(density))
                .collect();
            let edges: Vec<_> = pairs
                .into_iter()
                .map(|ends| WeightedEdge {
                    ends,
                    weight: 1 + random.below(heaviest) as u32,
                })
                .collect();
            assert_optimal(size, &edges);
        }
    }

    #[test]
    fn deeply_nested_blossoms_need_no_stack() {
        let triangles = 20_000;
        let chain = (0..triangles).flat_map(|t| {
            [
                [2 * t, 2 * t + 1],
                [2 * t + 1, 2 * t + 2],
                [2 * t, 2 * t + 2],
            ]
        });
        let edges: Vec<_> = chain.map(|ends| WeightedEdge { ends, weight: 1 }).collect();
        assert_eq!(
            heaviest_matching(2 * triangles + 1, &edges).chosen.len(),
            triangles
        );
    }
}
