//! A reduced problem's connected components, each as a compact problem of its own.

use index_vec::{IndexVec, index_vec};

use super::{Reduced, Script};
use crate::graph::Components;
use crate::market::Object;
use crate::model::{Chain, Cover, Covering, Switch, Terms};

/// Its objects are in the order that they had in the whole, and its cohorts are sorted and distinct.
#[derive(Clone, Default)]
pub(in crate::solve::cover) struct Piece {
    pub covering: Covering,
    /// For each of its objects, that of the whole.
    pub origin: IndexVec<Object, Object>,
    pub members: Vec<Member>,
}

/// So many agents of a cohort of the whole, and the cohort of the piece that they are in.
#[derive(Clone, Copy)]
pub(in crate::solve::cover) struct Member {
    pub origin: u32,
    pub cohort: u32,
    pub size: u32,
}

impl Piece {
    /// The switches of the whole that `cover` turns on.
    pub fn lift<'a>(&'a self, cover: &'a Cover) -> impl Iterator<Item = Switch> {
        self.covering
            .on_in(cover)
            .map(|switch| switch.renamed(&self.origin))
    }

    pub fn restrict(&self, whole: &Cover) -> Cover {
        self.covering.cover(
            self.covering
                .switches()
                .filter(|switch| whole[switch.renamed(&self.origin)]),
        )
    }
}

pub(in crate::solve::cover) struct Pieces {
    /// All components without a switch.
    pub decided: Piece,
    /// The component with the most switches, and any others that have too many to stand apart.
    pub main: Piece,
    pub apart: Vec<Piece>,
}

impl Reduced {
    /// A component with more than `most_apart` switches stays with the main one.
    pub fn split(&self, most_apart: usize, script: &mut Script) -> Pieces {
        const DECIDED: usize = 0;
        const MAIN: usize = 1;
        let covering = &self.covering;
        let mut components = Components::new(covering.terms.len());
        // A minimum that nobody can meet must not get lost.
        let mut is_listed: IndexVec<Object, _> = covering
            .terms
            .iter()
            .map(|terms| terms.minimum > 0)
            .collect();
        for (_, chain) in covering.chains() {
            let first = first_object(chain);
            for object in chain
                .list
                .iter()
                .map(|entry| entry.object())
                .chain(chain.hub.iter().copied())
            {
                components.join(first.index(), object.index());
                is_listed[object] = true;
            }
        }
        for object in covering.terms.indices() {
            if let Some(group) = self
                .group_that_matters(object)
                .filter(|_| is_listed[object])
            {
                components.join(object.index(), group.index());
                is_listed[group] = true;
            }
        }

        let mut undecided = vec![0; covering.terms.len()];
        for object in covering
            .switches()
            .map(Switch::object)
            .filter(|&object| is_listed[object])
        {
            undecided[components.root(object.index())] += 1;
        }
        let largest = (0..undecided.len()).max_by_key(|&root| undecided[root]);
        let mut pieces = vec![Piece::default(); 2];
        let mut piece_for = |(root, &count): (usize, &usize)| match count {
            0 => DECIDED,
            _ if Some(root) == largest || count > most_apart => MAIN,
            _ => {
                pieces.push(Piece::default());
                pieces.len() - 1
            }
        };
        let piece_of_root: Vec<_> = undecided.iter().enumerate().map(&mut piece_for).collect();
        self.fill(&mut pieces, &is_listed, |object| {
            piece_of_root[components.root(object.index())]
        });

        let apart = pieces.split_off(2);
        let [decided, main] = [DECIDED, MAIN].map(|piece| std::mem::take(&mut pieces[piece]));
        let pieces = Pieces {
            decided,
            main,
            apart,
        };
        script.step_for(
            "waive-group",
            covering
                .terms
                .indices()
                .filter(|&it| covering.terms[it].is_group && !self.matters(it)),
        );
        script.split(covering.terms.len(), &pieces);
        pieces
    }

    fn matters(&self, group: Object) -> bool {
        !self.is_ample[group] || self.covering.terms[group].is_undecided()
    }

    fn group_that_matters(&self, object: Object) -> Option<Object> {
        self.covering.terms[object]
            .group
            .filter(|&group| self.matters(group))
    }

    fn fill(
        &self,
        pieces: &mut [Piece],
        is_listed: &IndexVec<Object, bool>,
        piece_of: impl Fn(Object) -> usize,
    ) {
        let covering = &self.covering;
        let mut renamed = index_vec![Object::new(0); covering.terms.len()];
        let listed = covering.terms.indices().filter(|&object| is_listed[object]);
        listed
            .clone()
            .for_each(|object| renamed[object] = pieces[piece_of(object)].origin.push(object));
        for object in listed {
            let group = self.group_that_matters(object).map(|group| renamed[group]);
            pieces[piece_of(object)].covering.terms.push(Terms {
                group,
                ..covering.terms[object]
            });
        }
        // Sorting brings equal chains together, and those that start alike, which flows can merge.
        let mut chains: Vec<_> = covering
            .chains()
            .zip(&self.origins)
            .map(|((size, chain), &origin)| (size, chain, origin))
            .collect();
        chains.sort_by(|a, b| a.1.cmp(&b.1));
        for equal in chains.chunk_by(|a, b| a.1 == b.1) {
            let (size, chain) = (equal.iter().map(|(size, ..)| size).sum(), equal[0].1);
            let piece = &mut pieces[piece_of(first_object(chain))];
            let cohort = piece.covering.cohorts.len() as u32;
            piece
                .members
                .extend(equal.iter().map(|&(size, _, origin)| Member {
                    origin,
                    cohort,
                    size,
                }));
            piece.covering.push(size, chain, |object| renamed[object]);
        }
    }
}

fn first_object(chain: Chain) -> Object {
    chain
        .list
        .first()
        .map_or_else(|| chain.hub[0], |entry| entry.object())
}
