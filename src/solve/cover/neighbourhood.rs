//! Which binaries a neighbourhood leaves open.
//!
//! They are drawn from one cluster of objects, and mostly where the incumbent and the relaxation
//! disagree, as in Danna, Rothberg and Le Pape, *Exploring relaxation induced neighborhoods to
//! improve MIP solutions* (2005).

use index_vec::{IndexVec, index_vec};

use super::subproblem::{LpValues, Remainder};
use crate::market::Object;
use crate::model::{Binary, Cover, Covering, Decision};
use crate::random::Random;
use crate::solve::schedule::Work;
use crate::solve::tree::Tree;

/// A binary on which the two agree still has this weight. Full disagreement adds 1.
const AGREEMENT: f64 = 0.1;

/// A cluster spreads so many steps, each between neighbours among the first entries of a list.
const HOPS: usize = 4;
const TOP_ENTRIES: usize = 3;

/// The closeness of an object that the cluster does not reach. It can still be drawn, last.
const FAR: f64 = 1e-30;

const DRAWING_PER_COHORT: Work = Work::nanos(50);

/// A tree in which all but `size` binaries are as in `best`.
pub(super) fn draw(
    covering: &Covering,
    best: &Cover,
    lp_values: &LpValues,
    size: usize,
    random: &mut Random,
) -> (Tree<Remainder>, Work) {
    let weight = |binary: Binary| {
        let disagreement = (lp_values[binary] - f32::from(best[binary])).abs();
        f64::from(disagreement) + AGREEMENT
    };
    let centre = in_random_order(covering, weight, random)
        .first()
        .map(|it| it.object());
    let closeness = closeness(covering, centre);
    let order = in_random_order(covering, |it| weight(it) * closeness[it.object()], random);
    let kept = order.into_iter().skip(size).map(|binary| Decision {
        binary,
        is_on: best[binary],
    });
    let tree = Tree::restricted(Remainder::whole(covering), kept.collect());
    (tree, DRAWING_PER_COHORT * covering.cohorts.len())
}

/// The binaries, drawn one after another in proportion to their weights.
fn in_random_order(
    covering: &Covering,
    weight: impl Fn(Binary) -> f64,
    random: &mut Random,
) -> Vec<Binary> {
    let mut clocks: Vec<_> = covering
        .binaries()
        .map(|binary| (random.exponential() / weight(binary), binary))
        .collect();
    clocks.sort_by(|a, b| a.0.total_cmp(&b.0));
    clocks.into_iter().map(|(_, binary)| binary).collect()
}

/// At each step, every object gains the mean closeness of its neighbours.
fn closeness(covering: &Covering, centre: Option<Object>) -> IndexVec<Object, f64> {
    let mut closeness = index_vec![FAR; covering.terms.len()];
    if let Some(centre) = centre {
        closeness[centre] = 1.0;
    }
    for _ in 0..HOPS {
        let mut sums = closeness.clone();
        let mut counts = index_vec![1.0; closeness.len()];
        for (size, chain) in covering.chains() {
            for pair in chain.list.windows(2).take(TOP_ENTRIES - 1) {
                let (first, second) = (pair[0].object(), pair[1].object());
                for (one, other) in [(first, second), (second, first)] {
                    sums[one] += f64::from(size) * closeness[other];
                    counts[one] += f64::from(size);
                }
            }
        }
        for object in covering.terms.indices() {
            closeness[object] += sums[object] / counts[object];
        }
    }
    closeness
}
