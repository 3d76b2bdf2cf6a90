//! A reduced problem's connected components, each as a compact problem of its own.

use index_vec::{IndexVec, index_vec};

use super::{Event, ProofLog, Reduced};
use crate::graph::DisjointSets;
use crate::market::Object;
use crate::model::{Binary, Chain, Cover, Covering, Terms};

/// Its objects are in the order that they had in the whole, and its cohorts are sorted and
/// distinct.
#[derive(Clone, Default)]
pub(in crate::solve::cover) struct Component {
    pub covering: Covering,
    /// For each of its objects, that of the whole.
    pub origin: IndexVec<Object, Object>,
    pub members: Vec<Member>,
}

/// So many agents of a cohort of the whole, and the cohort of the component that they are in.
#[derive(Clone, Copy)]
pub(in crate::solve::cover) struct Member {
    pub origin: u32,
    pub cohort: u32,
    pub size: u32,
}

impl Component {
    /// The binaries of the whole that `cover` turns on.
    pub fn lift<'a>(&'a self, cover: &'a Cover) -> impl Iterator<Item = Binary> {
        self.covering
            .on_in(cover)
            .map(|binary| binary.renamed(&self.origin))
    }

    pub fn restrict(&self, whole: &Cover) -> Cover {
        self.covering.cover(
            self.covering
                .binaries()
                .filter(|binary| whole[binary.renamed(&self.origin)]),
        )
    }
}

pub(in crate::solve::cover) struct Decomposition {
    /// How many the whole has.
    pub objects: usize,
    /// All components without a binary.
    pub decided: Component,
    /// The component with the most binaries, and any others that have too many to stand apart.
    pub main: Component,
    pub apart: Vec<Component>,
}

impl Reduced {
    /// A component with more than `most_apart` binaries stays with the main one.
    pub fn split(&self, most_apart: usize) -> Decomposition {
        const DECIDED: usize = 0;
        const MAIN: usize = 1;
        let covering = &self.covering;
        let mut sets = DisjointSets::new(covering.terms.len());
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
                .chain(chain.fallback.iter().copied())
            {
                sets.join(first.index(), object.index());
                is_listed[object] = true;
            }
        }
        for object in covering.terms.indices() {
            if let Some(group) = self
                .group_that_matters(object)
                .filter(|_| is_listed[object])
            {
                sets.join(object.index(), group.index());
                is_listed[group] = true;
            }
        }

        let mut undecided = vec![0; covering.terms.len()];
        for object in covering
            .binaries()
            .map(Binary::object)
            .filter(|&object| is_listed[object])
        {
            undecided[sets.root(object.index())] += 1;
        }
        let largest = (0..undecided.len()).max_by_key(|&root| undecided[root]);
        let mut components = vec![Component::default(); 2];
        let mut component_for = |(root, &count): (usize, &usize)| match count {
            0 => DECIDED,
            _ if Some(root) == largest || count > most_apart => MAIN,
            _ => {
                components.push(Component::default());
                components.len() - 1
            }
        };
        let component_of_root: Vec<_> = undecided
            .iter()
            .enumerate()
            .map(&mut component_for)
            .collect();
        self.fill(&mut components, &is_listed, |object| {
            component_of_root[sets.root(object.index())]
        });

        let apart = components.split_off(2);
        let [decided, main] =
            [DECIDED, MAIN].map(|component| std::mem::take(&mut components[component]));
        Decomposition {
            objects: covering.terms.len(),
            decided,
            main,
            apart,
        }
    }

    /// A split leaves out the groups that do not matter, and a proof must say so first.
    pub fn log_waived_groups(&self, log: &mut ProofLog) {
        let terms = &self.covering.terms;
        let is_waived = |&it: &Object| terms[it].is_group && !self.matters(it);
        let waived: Vec<_> = terms.indices().filter(is_waived).collect();
        log.record(Event::WaivedGroups(&waived));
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
        components: &mut [Component],
        is_listed: &IndexVec<Object, bool>,
        component_of: impl Fn(Object) -> usize,
    ) {
        let covering = &self.covering;
        let mut renamed = index_vec![Object::new(0); covering.terms.len()];
        let listed = covering.terms.indices().filter(|&object| is_listed[object]);
        for object in listed.clone() {
            renamed[object] = components[component_of(object)].origin.push(object);
        }
        for object in listed {
            let group = self.group_that_matters(object).map(|group| renamed[group]);
            components[component_of(object)].covering.terms.push(Terms {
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
            let component = &mut components[component_of(first_object(chain))];
            let cohort = component.covering.cohorts.len() as u32;
            component
                .members
                .extend(equal.iter().map(|&(size, _, origin)| Member {
                    origin,
                    cohort,
                    size,
                }));
            component
                .covering
                .push(size, chain, |object| renamed[object]);
        }
    }
}

fn first_object(chain: Chain) -> Object {
    chain
        .list
        .first()
        .map_or_else(|| chain.fallback[0], |entry| entry.object())
}
