//! Finds the odd sets that a fractional matching overfills (Padberg and Rao).
//!
//! Join every vertex to a spare one by its unused degree. An odd set is overfilled exactly when
//! its cut is below 1, and a least odd cut is among those of a Gomory-Hu tree (built as Gusfield
//! does).

use super::{DisjointSets, NetworkBuilder, Node};

const TOLERANCE: f64 = 1e-6;
/// Flows are integers, in units of 1 / `SCALE`.
const SCALE: f64 = (1 << 28) as f64;

/// Odd sets S whose edges carry more than ⌊|S| / 2⌋. Empty only if there is none.
pub(crate) fn violated_odd_sets(
    vertex_count: usize,
    edges: &[([usize; 2], f64)],
) -> Vec<Vec<usize>> {
    // An edge at 1 leaves no degree for others, so dropping it changes no violation.
    let fractional: Vec<_> = edges
        .iter()
        .filter(|(_, value)| (TOLERANCE..1.0 - TOLERANCE).contains(value))
        .collect();
    let mut parts = DisjointSets::new(vertex_count);
    for ([a, b], _) in fractional.iter() {
        parts.join(*a, *b);
    }
    let mut edges_of = vec![Vec::new(); vertex_count];
    for edge in fractional {
        edges_of[parts.root(edge.0[0])].push(*edge);
    }

    let mut violated = Vec::new();
    for members in parts
        .groups()
        .into_iter()
        .filter(|members| members.len() >= 3)
    {
        let local = |vertex| {
            members
                .binary_search(&vertex)
                .expect("an edge stays inside its component")
        };
        let edges: Vec<_> = edges_of[parts.root(members[0])]
            .iter()
            .map(|&(ends, value)| (ends.map(local), value))
            .collect();
        let is_violated = |inside: &Vec<bool>| {
            let size = inside.iter().filter(|&&inside| inside).count();
            let carried: f64 = edges
                .iter()
                .filter(|([a, b], _)| inside[*a] && inside[*b])
                .map(|(_, value)| value)
                .sum();
            size % 2 == 1 && carried > (size / 2) as f64 + TOLERANCE
        };
        let whole = vec![true; members.len()];
        let cuts = if is_violated(&whole) {
            vec![whole]
        } else {
            tree_cuts(members.len(), &edges)
                .filter(is_violated)
                .collect()
        };
        violated.extend(cuts.into_iter().map(|inside| {
            members
                .iter()
                .zip(inside)
                .filter_map(|(&member, inside)| inside.then_some(member))
                .collect()
        }));
    }
    violated
}

/// The vertex sets below each edge of the Gomory-Hu tree, which is rooted at the spare vertex.
fn tree_cuts(size: usize, edges: &[([usize; 2], f64)]) -> impl Iterator<Item = Vec<bool>> {
    let spare = size;
    let mut unused = vec![1.0; size];
    for (ends, value) in edges.iter() {
        ends.iter().for_each(|&end| unused[end] -= value);
    }
    let mut builder = NetworkBuilder::default();
    let nodes: Vec<Node> = (0..=size).map(|_| builder.node(0)).collect();
    let to_spare = unused
        .iter()
        .enumerate()
        .map(|(vertex, &unused)| ([vertex, spare], f64::max(unused, 0.0)));
    for ([a, b], value) in edges.iter().copied().chain(to_spare) {
        builder.arc(nodes[a], nodes[b], (value * SCALE) as i32);
        builder.arc(nodes[b], nodes[a], (value * SCALE) as i32);
    }
    let idle = builder.build();

    let mut parent = vec![spare; size + 1];
    for source in 0..size {
        let sink = parent[source];
        let mut network = idle.clone();
        let plenty = 2 * SCALE as i64;
        network.add_supply(nodes[source], plenty);
        network.add_supply(nodes[sink], -plenty);
        network.route();
        let with_source = |vertex: usize| !network.reaches_deficit(nodes[vertex]);
        for vertex in (0..size).filter(|&vertex| vertex != source && with_source(vertex)) {
            if parent[vertex] == sink {
                parent[vertex] = source;
            }
        }
        if with_source(parent[sink]) {
            parent[source] = parent[sink];
            parent[sink] = source;
        }
    }
    (0..size).map(move |top| {
        let ancestors = |vertex| {
            std::iter::successors(Some(vertex), |&vertex| {
                (vertex != spare).then(|| parent[vertex])
            })
        };
        (0..size)
            .map(|vertex| ancestors(vertex).any(|ancestor| ancestor == top))
            .collect()
    })
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::random::Random;

    #[test]
    fn a_violated_set_is_found_whenever_enumeration_finds_one() {
        let mut violations = 0;
        for seed in 0..1500 {
            let mut random = Random::new(seed);
            let size = 3 + random.below(6);
            let mut eighths_left = vec![8; size];
            let mut edges = Vec::new();
            for _ in 0..3 * size {
                let ends = [random.below(size), random.below(size)];
                let eighths = eighths_left[ends[0]]
                    .min(eighths_left[ends[1]])
                    .min(1 + random.below(5));
                if ends[0] != ends[1] {
                    for &end in ends.iter() {
                        eighths_left[end] -= eighths;
                    }
                    edges.push((ends, eighths as f64 / 8.0));
                }
            }
            let is_violated = |set: &Vec<usize>| {
                let inside = edges
                    .iter()
                    .filter(|(ends, _)| ends.iter().all(|end| set.contains(end)));
                set.len() % 2 == 1
                    && inside.map(|(_, value)| value).sum::<f64>() > (set.len() / 2) as f64
            };
            let found = violated_odd_sets(size, &edges);
            assert!(found.iter().all(is_violated));
            assert_eq!(
                !found.is_empty(),
                (0..size).powerset().any(|set| is_violated(&set)),
                "seed {seed}"
            );
            violations += found.len();
        }
        assert!(violations > 100);
    }
}
