//! Large neighbourhood search: keep most of the incumbent, and let a small tree decide the rest.
//!
//! The problem says which decisions to keep. This loop adapts how many are left open, so that most
//! trees end within a few nodes.

use super::{Context, Incumbent, Subproblem, Tree};
use crate::random::Random;
use crate::solve::schedule::Work;

/// The neighbourhood grows by this factor if its tree has ended, and shrinks by its square if not.
const GROWTH: f64 = 1.1;

/// A larger share of the variables would only repeat the main search.
const MOST_SHARE: f64 = 0.7;

pub(in crate::solve) struct Neighbourhoods<S: Subproblem> {
    tree: Option<Tree<S>>,
    /// How many variables are left open.
    size: f64,
    random: Random,
}

impl<S: Subproblem> Neighbourhoods<S> {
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

    /// Searches for about so much `work`, or until it finds a solution below the cutoff. `draw`
    /// makes a tree that leaves so many of the `variables` open, and says what that took.
    pub fn run(
        &mut self,
        variables: usize,
        work: Work,
        context: Context,
        mut draw: impl FnMut(usize, &mut Random) -> (Tree<S>, Work),
    ) -> (Option<Incumbent<S::Solution>>, Work) {
        tracing::trace!(path = "neighbourhood");
        let mut done = Work::ZERO;
        while done < work && !context.stop.is_due() {
            let (mut tree, drawing) = match self.tree.take() {
                Some(tree) => (tree, Work::ZERO),
                None => draw(self.size.ceil() as usize, &mut self.random),
            };
            let (incumbent, visiting) = tree.visit_batch(context);
            done += drawing + visiting;

            let cutoff = incumbent.as_ref().map_or(context.cutoff, |it| it.cost);
            if tree.is_finished(cutoff) {
                self.size = (self.size * GROWTH).min(MOST_SHARE * variables as f64);
            } else if tree.visits >= context.tuning.tree.neighbourhood_visits {
                self.size /= GROWTH * GROWTH;
            } else {
                self.tree = Some(tree);
            }
            if incumbent.is_some() {
                return (incumbent, done);
            }
        }
        (None, done)
    }
}
