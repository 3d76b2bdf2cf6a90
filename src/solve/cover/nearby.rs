//! Large neighbourhood search: keep most of the best cover, and let a small tree decide the rest.
//!
//! By turns, the open objects are those on which the cover and the relaxation disagree (Danna,
//! Rothberg and Le Pape, *Exploring relaxation induced neighborhoods to improve MIP solutions*,
//! 2005), and a cluster of objects that share lists.

use index_vec::{IndexVec, index_vec};

use super::reduce::Decision;
use super::tree::{Context, Find, Payments, Tree};
use crate::market::Object;
use crate::model::{Cover, Covering};
use crate::random::Random;
use crate::solve::schedule::Work;
use crate::solve::tuning::knob;

pub(super) struct Nearby {
    tree: Option<Tree>,
    /// How many objects are left open. It follows what a tree can finish.
    size: f64,
    searches: usize,
    random: Random,
}

impl Nearby {
    pub fn new(seed: u64) -> Self {
        Self { tree: None, size: knob("NSIZE", 20.0), searches: 0, random: Random::new(seed) }
    }

    /// Forgets the search under way, whose problem has changed.
    pub fn restart(&mut self) {
        self.tree = None;
    }

    /// Searches near `best` for about so much `work`, or until it finds a cover below the cutoff.
    pub fn run(&mut self, covering: &Covering, best: &Cover, guide: &Payments, work: Work, context: Context) -> (Option<Find>, Work) {
        let mut done = Work::ZERO;
        while done < work && !context.stop.is_due() {
            let mut tree = self.tree.take().unwrap_or_else(|| Tree::new(covering, self.kept(covering, best, guide)));
            let (find, work) = tree.advance(context);
            done += work;
            let cutoff = find.as_ref().map_or(context.cutoff, |find| find.cost);
            if tree.bound(cutoff) >= cutoff {
                self.size = (self.size * knob("NGROW", 1.1)).min(covering.undecided().count() as f64 * knob("NSHARE", 0.7));
            } else if tree.visits >= knob("NVISITS", 20.0) as usize {
                self.size /= knob("NGROW", 1.1).powi(2);
            } else {
                self.tree = Some(tree);
            }
            if find.is_some() {
                if covering.size() > 2000 { tracing::debug!(self.size, self.searches, cutoff, "nearby"); }
                return (find, done);
            }
        }
        (None, done)
    }

    /// The decisions of `best` outside the next neighbourhood.
    fn kept(&mut self, covering: &Covering, best: &Cover, guide: &Payments) -> Vec<Decision> {
        self.searches += 1;
        let mode = knob("NMODE", 2.0) as usize;
        let noise = knob("NOISE", 0.1);
        let mut weight: IndexVec<Object, f64> = covering.terms.indices().map(|object| f64::from((guide[object] - f32::from(best[object])).abs()) + noise).collect();
        if mode == 1 || (mode == 2 && self.searches % 2 == 0) {
            let closeness = self.closeness(covering, &weight);
            weight.iter_mut().zip(closeness).for_each(|(weight, closeness)| *weight *= closeness);
        }
        // Sorting by these keys draws without replacement, in proportion to the weights.
        let mut drawn: Vec<_> = covering.undecided().map(|object| (self.random.exponential() / weight[object], object)).collect();
        drawn.sort_by(|a, b| a.0.total_cmp(&b.0));
        let kept = drawn.into_iter().skip(self.size.ceil() as usize);
        kept.map(|(_, object)| Decision { object, is_paid: best[object] }).collect()
    }

    /// Spreads from one object, drawn by `weight`, along neighbouring entries near the top of the lists.
    fn closeness(&mut self, covering: &Covering, weight: &IndexVec<Object, f64>) -> IndexVec<Object, f64> {
        let keys = covering.undecided().map(|object| (self.random.exponential() / weight[object], object));
        let mut closeness = index_vec![1e-30; covering.terms.len()];
        keys.min_by(|a, b| a.0.total_cmp(&b.0)).into_iter().for_each(|(_, centre)| closeness[centre] = 1.0);
        for _ in 0..knob("NHOPS", 4.0) as usize {
            let (mut gathered, mut links) = (closeness.clone(), index_vec![1.0; covering.terms.len()]);
            for (size, chain) in covering.chains() {
                for pair in chain.list.windows(2).take(2) {
                    for (one, other) in [(pair[0].object(), pair[1].object()), (pair[1].object(), pair[0].object())] {
                        gathered[one] += f64::from(size) * closeness[other];
                        links[one] += f64::from(size);
                    }
                }
            }
            closeness.iter_mut().zip(gathered.into_iter().zip(links)).for_each(|(closeness, (sum, links))| *closeness += sum / links);
        }
        closeness.iter().map(|c| c.powf(knob("NPOW", 1.0))).collect()
    }
}
