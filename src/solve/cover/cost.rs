//! The exact cost of a cover, by one flow.
//!
//! Without fallbacks, a maximum flow serves as many as it can. With them, everyone is routed at the
//! least cost, where giving an agent up costs 1 and each minimum is a demand that must be met.

use index_vec::{IndexVec, index_vec};

use crate::graph::{Arc, NetworkBuilder, Node};
use crate::market::Object;
use crate::model::{Chain, Cover, Covering, Ending, Entry, Terms};
use crate::solve::clock::Stop;
use crate::solve::goal::NO_SOLUTION;
use crate::solve::schedule::Work;

const UNLIMITED: i32 = i32::MAX;

const BUILDING_PER_COHORT: Work = Work::nanos(50);
const ROUTING_PER_ARC: Work = Work::nanos(8);

pub(in crate::solve) struct Costing {
    /// [`NO_SOLUTION`] if no seating meets the rules. Then there are no rents or loads.
    pub cost: usize,
    /// What a seat at each object is worth, in agents served, on top of the rent of its group.
    /// It is negative where a minimum is hard to meet.
    pub rents: IndexVec<Object, i64>,
    /// How many sit at each object that is in a fallback.
    pub loads: IndexVec<Object, u32>,
    pub work: Work,
}

pub(in crate::solve) fn cost(covering: &Covering, cover: &Cover) -> Costing {
    cost_until(covering, cover, &Stop::default()).expect("nothing stops it")
}

/// Returns nothing if it was stopped. Only a flow with fallbacks takes long enough for that.
pub(super) fn cost_until(covering: &Covering, cover: &Cover, stop: &Stop) -> Option<Costing> {
    let terms = covering
        .terms
        .iter_enumerated()
        .map(|(object, terms)| terms.settled(cover.opens(object)));
    cost_under(covering, &terms.collect(), cover, stop)
}

/// The same with other seats and minimums. Quorums are ignored.
pub(super) fn cost_under(
    covering: &Covering,
    terms: &IndexVec<Object, Terms>,
    cover: &Cover,
    stop: &Stop,
) -> Option<Costing> {
    let is_decided_alike = |(object, terms): (_, &Terms)| {
        terms.is_undecided() || terms.is_free() == cover.pays(object)
    };
    debug_assert!(terms.iter_enumerated().all(is_decided_alike));
    let has_rules = covering.has_fallbacks()
        || terms.iter().any(|terms| terms.minimum > 0)
        || covering
            .cohorts
            .iter()
            .any(|cohort| cohort.ending == Ending::Seated);
    let building = BUILDING_PER_COHORT * covering.cohorts.len();
    match if has_rules {
        place_all(covering, terms, cover, stop)
    } else {
        Some(serve_most(covering, terms, cover))
    } {
        Some(flow) => Some(Costing {
            cost: covering.price_of(cover) + flow.cost,
            work: building + flow.work,
            ..flow
        }),
        None if stop.is_due() => None,
        None => Some(Costing {
            cost: NO_SOLUTION,
            rents: IndexVec::new(),
            loads: IndexVec::new(),
            work: building,
        }),
    }
}

/// Its cost is those who are given up.
fn serve_most(covering: &Covering, terms: &IndexVec<Object, Terms>, cover: &Cover) -> Costing {
    let mut builder = NetworkBuilder::with_room(covering.cohorts.len());
    let objects: IndexVec<Object, Node> = terms.iter().map(|_| builder.node(0)).collect();
    for (&node, terms) in objects.iter().zip(terms) {
        match terms.group {
            Some(group) => _ = builder.arc(node, objects[group], terms.seats as i32),
            None => builder.add_supply(node, -i64::from(terms.seats)),
        }
    }
    for (size, _, reached) in alike(covering, cover) {
        match reached {
            None => {}
            Some(&[only]) if only.is_seat() => builder.add_supply(objects[only.object()], size),
            Some(reached) => {
                let cohort = builder.node(size);
                for object in seats(reached) {
                    _ = builder.arc(cohort, objects[object], UNLIMITED);
                }
            }
        }
    }
    let mut network = builder.build();
    network.route();
    let is_full = |object: Object| !network.reaches_deficit(objects[object]);
    let rent =
        |object: Object| i64::from(is_full(object) && !terms[object].group.is_some_and(is_full));
    Costing {
        cost: network.surplus() as usize,
        rents: terms.indices().map(rent).collect(),
        loads: index_vec![0; terms.len()],
        work: ROUTING_PER_ARC * network.effort(),
    }
}

/// The half of a network that has the objects, with their seats and minimums.
struct Places {
    builder: NetworkBuilder,
    /// Everyone ends here, through a seat or without one.
    rest: Node,
    objects: IndexVec<Object, Node>,
    seat_arcs: IndexVec<Object, Arc>,
}

impl Places {
    /// Returns nothing if an object has fewer seats than its minimum.
    fn new(covering: &Covering, terms: &IndexVec<Object, Terms>) -> Option<Self> {
        let mut builder = NetworkBuilder::with_room(covering.size());
        let rest = builder.node(0);
        let objects: IndexVec<Object, Node> = terms.iter().map(|_| builder.node(0)).collect();
        let seat_arc = |(&node, terms): (_, &Terms)| {
            let onward = terms.group.map_or(rest, |group| objects[group]);
            builder.arc_between(node, onward, terms.minimum as usize, terms.seats as usize)
        };
        let seat_arcs = objects
            .iter()
            .zip(terms)
            .map(seat_arc)
            .collect::<Option<_>>()?;
        Some(Self {
            builder,
            rest,
            objects,
            seat_arcs,
        })
    }
}

/// For a problem whose rules cannot be met: rents at which the agents must pay more than the
/// objects can take. They come from a minimum cut, as in Hall's theorem. An object with too few
/// seats for its minimum needs none.
pub(super) fn hall_rents(covering: &Covering) -> Option<IndexVec<Object, i64>> {
    let Places {
        mut builder,
        rest,
        objects,
        ..
    } = Places::new(covering, &covering.terms)?;
    for (size, chain) in covering.chains() {
        let cohort = builder.node(size.into());
        builder.add_supply(rest, -i64::from(size));
        let seats = seats(chain.list)
            .chain(chain.fallback.iter().copied())
            .map(|object| objects[object]);
        for it in seats.chain((chain.ending != Ending::Seated).then_some(rest)) {
            _ = builder.arc(cohort, it, UNLIMITED);
        }
    }
    let mut network = builder.build();
    network.route();
    let is_crowded = |node: Node| i64::from(!network.reaches_deficit(node));
    let rent = |(&node, terms): (_, &Terms)| {
        is_crowded(node) - is_crowded(terms.group.map_or(rest, |it| objects[it]))
    };
    Some(objects.iter().zip(&covering.terms).map(rent).collect())
}

/// Returns nothing if the rules cannot be met, or if it was stopped.
fn place_all(
    covering: &Covering,
    terms: &IndexVec<Object, Terms>,
    cover: &Cover,
    stop: &Stop,
) -> Option<Costing> {
    let Places {
        mut builder,
        rest,
        objects,
        seat_arcs,
    } = Places::new(covering, terms)?;
    let onward = |object: Object| terms[object].group.map_or(rest, |group| objects[group]);
    let mut giving_up = Vec::new();
    for (size, chain, reached) in alike(covering, cover) {
        let (cohort, open) = (builder.node(size), reached.unwrap_or(chain.list));
        builder.add_supply(rest, -size);
        let served = seats(open)
            .map(|object| objects[object])
            .chain(reached.is_none().then_some(rest));
        for place in served {
            _ = builder.arc(cohort, place, UNLIMITED);
        }
        let nowhere = (chain.ending != Ending::Seated).then_some(rest);
        let given_up = chain
            .fallback
            .iter()
            .map(|&object| objects[object])
            .chain(nowhere);
        giving_up.extend(given_up.map(|place| builder.arc(cohort, place, UNLIMITED)));
    }
    let mut network = builder.build();
    let potential =
        network.route_cheapest(giving_up.iter().map(|&arc| (arc, 1)), || !stop.is_due())?;
    Some(Costing {
        cost: giving_up
            .iter()
            .map(|&arc| network.flow(arc) as usize)
            .sum(),
        rents: terms
            .indices()
            .map(|object| potential[objects[object]] - potential[onward(object)])
            .collect(),
        loads: terms
            .iter()
            .zip(seat_arcs)
            .map(|(terms, arc)| terms.minimum + network.flow(arc) as u32)
            .collect(),
        work: ROUTING_PER_ARC * network.effort(),
    })
}

fn seats(entries: &[Entry]) -> impl Iterator<Item = Object> {
    entries
        .iter()
        .filter(|entry| entry.is_seat())
        .map(|entry| entry.object())
}

/// Each run of cohorts that `cover` cannot tell apart: its size, its first chain, and what that
/// reaches.
fn alike<'a>(
    covering: &'a Covering,
    cover: &'a Cover,
) -> impl Iterator<Item = (i64, Chain<'a>, Option<&'a [Entry]>)> {
    let mut chains = covering.chains().peekable();
    std::iter::from_fn(move || {
        let (mut size, chain) = chains.next()?;
        let reached = chain.reach(|object| cover.pays(object));
        // Only a list that is cut short by an unpaid object hides its end.
        let shown = reached.filter(|reached| {
            chain.fallback.is_empty() && reached.iter().any(|entry| !cover.pays(entry.object()))
        });
        let is_alike = |(_, next): &(u32, Chain)| {
            next.fallback.is_empty() && shown.is_some_and(|shown| next.list.starts_with(shown))
        };
        while let Some((more, _)) = chains.next_if(is_alike) {
            size += more;
        }
        Some((size.into(), chain, reached))
    })
}
