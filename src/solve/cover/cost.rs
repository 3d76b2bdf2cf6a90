//! The exact cost of a cover, by one flow.
//!
//! Without hubs, a maximum flow serves as many as it can. With them, everyone is routed at the
//! least cost, where giving an agent up costs 1 and each minimum is a demand that must be met.

use index_vec::IndexVec;

use crate::graph::{NetworkBuilder, Node};
use crate::market::Object;
use crate::model::{Chain, Cover, Covering, Ending, Entry, Terms};
use crate::solve::clock::Stop;
use crate::solve::schedule::Work;

const UNLIMITED: i32 = i32::MAX;

const BUILDING_PER_GROUP: Work = Work::nanos(50);
const ROUTING_PER_ARC: Work = Work::nanos(8);

pub(super) struct Costing {
    pub cost: usize,
    /// What a seat at each object is worth, in agents served. It is negative where a minimum is hard to meet.
    pub rents: IndexVec<Object, i64>,
    pub work: Work,
}

pub(super) fn cost(covering: &Covering, cover: &Cover) -> Costing {
    cost_until(covering, cover, &Stop::default()).expect("nothing stops it")
}

/// Returns nothing if it was stopped. Only a flow with hubs takes long enough for that.
pub(super) fn cost_until(covering: &Covering, cover: &Cover, stop: &Stop) -> Option<Costing> {
    let is_decided_alike = |(terms, &is_paid): (&Terms, &bool)| terms.is_undecided() || terms.is_free() == is_paid;
    debug_assert!(covering.terms.iter().zip(cover).all(is_decided_alike));
    let (given_up, rents, effort) =
        if covering.has_hubs() { place_all(covering, cover, stop)? } else { serve_most(covering, cover) };
    let work = BUILDING_PER_GROUP * covering.groups.len() + ROUTING_PER_ARC * effort;
    Some(Costing { cost: covering.price_of(cover) + given_up as usize, rents, work })
}

/// Those who are given up, the rents, and the flow's effort.
type Routed = (i64, IndexVec<Object, i64>, usize);

fn serve_most(covering: &Covering, cover: &Cover) -> Routed {
    let mut builder = NetworkBuilder::with_room(covering.groups.len());
    let objects: IndexVec<Object, Node> =
        covering.terms.iter().map(|terms| builder.node(-i64::from(terms.seats))).collect();
    for (size, _, reached) in alike(covering, cover) {
        match reached {
            None => {}
            Some(&[only]) if only.is_seat() => builder.add_supply(objects[only.object()], size),
            Some(reached) => {
                let group = builder.node(size);
                seats(reached).for_each(|object| _ = builder.arc(group, objects[object], UNLIMITED));
            }
        }
    }
    let mut network = builder.build();
    network.route();
    (
        network.surplus(),
        objects.iter().map(|&node| i64::from(!network.reaches_deficit(node))).collect(),
        network.effort(),
    )
}

fn place_all(covering: &Covering, cover: &Cover, stop: &Stop) -> Option<Routed> {
    let mut builder = NetworkBuilder::with_room(covering.size());
    // It takes whoever has no seat, and whoever sits beyond a minimum.
    let rest = builder.node(0);
    let mut objects = IndexVec::<Object, Node>::new();
    for terms in &covering.terms {
        let object = builder.node(-i64::from(terms.minimum));
        builder.add_supply(rest, terms.minimum.into());
        builder.arc(object, rest, (terms.seats - terms.minimum) as i32);
        objects.push(object);
    }
    let mut giving_up = Vec::new();
    for (size, chain, reached) in alike(covering, cover) {
        let (group, open) = (builder.node(size), reached.unwrap_or(chain.list));
        builder.add_supply(rest, -size);
        let served = seats(open).map(|object| objects[object]).chain(reached.is_none().then_some(rest));
        served.for_each(|place| _ = builder.arc(group, place, UNLIMITED));
        let nowhere = (chain.ending != Ending::Seated).then_some(rest);
        let given_up = chain.hub.iter().map(|&object| objects[object]).chain(nowhere);
        giving_up.extend(given_up.map(|place| builder.arc(group, place, UNLIMITED)));
    }
    let mut network = builder.build();
    let potential = network.route_cheapest(giving_up.iter().map(|&arc| (arc, 1)), || !stop.is_due());
    assert!(potential.is_some() || stop.is_due(), "the rules can be met");
    let rents = potential.map(|potential| objects.iter().map(|&node| potential[node] - potential[rest]).collect())?;
    Some((giving_up.iter().map(|&arc| i64::from(network.flow(arc))).sum(), rents, network.effort()))
}

fn seats(entries: &[Entry]) -> impl Iterator<Item = Object> {
    entries.iter().filter(|entry| entry.is_seat()).map(|entry| entry.object())
}

/// Each run of groups that `cover` cannot tell apart: its size, its first chain, and what that reaches.
fn alike<'a>(covering: &'a Covering, cover: &'a Cover) -> impl Iterator<Item = (i64, Chain<'a>, Option<&'a [Entry]>)> {
    let mut chains = covering.chains().peekable();
    std::iter::from_fn(move || {
        let (mut size, chain) = chains.next()?;
        let reached = chain.reach(|object| cover[object]);
        // Only a list that is cut short by an unpaid object hides its end.
        let shown =
            reached.filter(|reached| chain.hub.is_empty() && reached.iter().any(|entry| !cover[entry.object()]));
        let is_alike =
            |(_, next): &(u32, Chain)| next.hub.is_empty() && shown.is_some_and(|shown| next.list.starts_with(shown));
        while let Some((more, _)) = chains.next_if(is_alike) {
            size += more;
        }
        Some((size.into(), chain, reached))
    })
}
