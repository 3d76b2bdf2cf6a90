//! Large neighbourhood search: keep most of the best cover, and let a small tree decide the rest.
//!
//! The open switches are drawn from one cluster, and mostly where the cover and the relaxation
//! disagree, as in Danna, Rothberg and Le Pape, *Exploring relaxation induced neighborhoods to
//! improve MIP solutions* (2005).

use index_vec::{IndexVec, index_vec};

use super::reduce::Decision;
use super::tree::{Context, Find, Leanings, Tree};
use crate::market::Object;
use crate::model::{Cover, Covering, Switch};
use crate::random::Random;
use crate::solve::schedule::Work;

/// A switch on which the two agree still has this weight. Full disagreement adds 1.
const AGREEMENT: f64 = 0.1;

/// A cluster spreads so many steps, each between neighbours among the first so many entries of a list.
const HOPS: usize = 4;
const TOP_ENTRIES: usize = 3;

/// The neighbourhood grows by this factor if its tree has ended, and shrinks by its square if not.
const GROWTH: f64 = 1.1;

/// A larger share of the switches would only repeat the main search.
const MOST_SHARE: f64 = 0.7;

const DRAWING_PER_COHORT: Work = Work::nanos(50);

type Weights = IndexVec<Object, f64>;

pub(super) struct Nearby {
    tree: Option<Tree>,
    /// How many switches are left open.
    size: f64,
    random: Random,
}

impl Nearby {
    pub fn new(size: usize, seed: u64) -> Self {
        Self {
            tree: None,
            size: size as f64,
            random: Random::new(seed),
        }
    }

    /// Forgets the search under way, whose problem has changed.
    pub fn restart(&mut self) {
        self.tree = None;
    }

    /// Searches near `best` for about so much `work`, or until it finds a cover below the cutoff.
    pub fn run(
        &mut self,
        covering: &Covering,
        best: &Cover,
        guide: &Leanings,
        work: Work,
        context: Context,
    ) -> (Option<Find>, Work) {
        tracing::trace!(path = "nearby");
        let (mut find, mut done) = (None::<Find>, Work::ZERO);
        while find.is_none() && done < work && !context.stop.is_due() {
            let mut tree = self.tree.take().unwrap_or_else(|| {
                done += DRAWING_PER_COHORT * covering.cohorts.len();
                Tree::new(covering, self.kept(covering, best, guide), false)
            });
            let (latest, work) = tree.advance(context);
            (find, done) = (latest, done + work);
            let cutoff = find.as_ref().map_or(context.cutoff, |find| find.cost);
            if tree.bound(cutoff) >= cutoff {
                self.size =
                    (self.size * GROWTH).min(MOST_SHARE * covering.switches().count() as f64);
            } else if tree.visits >= context.tuning.neighbourhood_visits {
                self.size /= GROWTH * GROWTH;
            } else {
                self.tree = Some(tree);
            }
        }
        (find, done)
    }

    /// The decisions of `best` outside the next neighbourhood.
    fn kept(&mut self, covering: &Covering, best: &Cover, guide: &Leanings) -> Vec<Decision> {
        let weight =
            |switch: Switch| f64::from((guide[switch] - f32::from(best[switch])).abs()) + AGREEMENT;
        let centre = self
            .draw(covering, weight)
            .first()
            .map(|switch| switch.object());
        let closeness = closeness(covering, centre);
        let drawn = self.draw(covering, |switch| {
            weight(switch) * closeness[switch.object()]
        });
        drawn
            .into_iter()
            .skip(self.size.ceil() as usize)
            .map(|switch| Decision {
                switch,
                is_on: best[switch],
            })
            .collect()
    }

    /// The switches, drawn one after another in proportion to their weights.
    fn draw(&mut self, covering: &Covering, weight: impl Fn(Switch) -> f64) -> Vec<Switch> {
        let mut clocks: Vec<_> = covering
            .switches()
            .map(|switch| (self.random.exponential() / weight(switch), switch))
            .collect();
        clocks.sort_by(|a, b| a.0.total_cmp(&b.0));
        clocks.into_iter().map(|(_, switch)| switch).collect()
    }
}

/// At each step, every object gains the mean closeness of its neighbours.
fn closeness(covering: &Covering, centre: Option<Object>) -> Weights {
    const FAR: f64 = 1e-30;
    let mut closeness: Weights = covering
        .terms
        .indices()
        .map(|object| if Some(object) == centre { 1.0 } else { FAR })
        .collect();
    for _ in 0..HOPS {
        let (mut sums, mut counts) = (closeness.clone(), index_vec![1.0; closeness.len()]);
        for (size, chain) in covering.chains() {
            for pair in chain.list.windows(2).take(TOP_ENTRIES - 1) {
                for (one, other) in [
                    (pair[0].object(), pair[1].object()),
                    (pair[1].object(), pair[0].object()),
                ] {
                    sums[one] += f64::from(size) * closeness[other];
                    counts[one] += f64::from(size);
                }
            }
        }
        closeness
            .indices()
            .for_each(|object| closeness[object] += sums[object] / counts[object]);
    }
    closeness
}
