//! The matchings that place as many as the other rules allow. See `models/rules.md`.

use std::ops::RangeInclusive;

use index_vec::IndexVec;

use super::{Fixing, Rules};
use crate::market::{Assignment, Edge, Group, Object, OneSided, Structure, TwoSided};

/// Bounds on the most that the rules let a matching place, in polynomial time. `known` meets them.
/// The bounds differ only with quorums, which make the question NP-hard.
pub(crate) fn most_placed_by_flow(
    structure: &Structure,
    rules: &Rules,
    known: &Assignment,
) -> RangeInclusive<usize> {
    let placed = |largest: Option<Assignment>| {
        largest
            .expect("the known matching meets the rules")
            .placed()
    };
    match structure {
        Structure::TwoSided(market) => {
            let most = placed(rules.largest_pairing(market, || true));
            most..=most
        }
        Structure::OneSided(market) => {
            let rules = rules.clone().and_plain_quorums(market);
            let relaxed = rules.largest(market);
            let is_exact = relaxed
                .as_ref()
                .is_some_and(|it| rules.are_met_by(market, it));
            let most = placed(relaxed);
            if is_exact {
                return most..=most;
            }
            let load = market.load(known);
            let with_the_same_open = rules.settled(|object| load[object] > 0);
            placed(with_the_same_open.largest(market))..=most
        }
    }
}

/// Where one more agent could be handed on to an empty seat, by moving others.
struct Slack {
    object: IndexVec<Object, bool>,
    group: IndexVec<Group, bool>,
}

impl Rules {
    /// A largest matching of allowed pairs. It places all who must be placed if any matching does,
    /// because the agents of any matching are all in some largest one. Returns nothing if
    /// `keep_going` called it off.
    pub fn largest_pairing(
        &self,
        market: &TwoSided,
        keep_going: impl Fn() -> bool,
    ) -> Option<Assignment> {
        let weight = |pair: Edge| {
            let ends = [market.lists.owner(pair), market.partner(pair)];
            let [first, second] = ends.map(|end| u32::from(self.must_place[end]));
            u32::from(self.allows[pair]) * (1 + first + second)
        };
        market.heaviest_matching_while(weight, keep_going)
    }

    /// A largest matching that meets the rules apart from quorums, if there is any.
    pub fn largest(&self, market: &OneSided) -> Option<Assignment> {
        if self.needs_anyone() {
            return self.cheapest(market, |_| 0, |_| 1, || true);
        }
        let edges = self.allowed_edges();
        Some(
            market.assignment(
                self.graph(market, &edges)
                    .largest_matching()
                    .chosen
                    .into_iter()
                    .map(|link| edges[link]),
            ),
        )
    }

    /// Adds rules that allow only the matchings as large as `largest`, which came from
    /// [`Self::largest`].
    ///
    /// The slack is one side of a minimum cut, and a flow is greatest exactly if it fills the cut's
    /// arcs and sends as little as it may against them. Without other rules, that is Kőnig's
    /// theorem.
    pub fn and_largest(self, market: &OneSided, largest: &Assignment) -> Self {
        let slack = self.slack(market, largest);
        let fixing = Fixing::new(
            market,
            1,
            |object| (!slack.object[object]).into(),
            |group| (!slack.group[group]).into(),
        );
        self.fixed_by(market, fixing)
    }

    fn slack(&self, market: &OneSided, largest: &Assignment) -> Slack {
        let (lists, load) = (&market.lists, market.load(largest));
        let (applicants, members, group_load) = (
            market.applicants(),
            market.members(),
            market.by_group(&load),
        );
        let has_room = |object: &Object| load[*object] < self.loads[*object].seats;
        let mut slack = Slack {
            object: market.per_object(false),
            group: market
                .groups()
                .map(|group| group_load[group] < market.group_seats(group))
                .collect(),
        };
        let is_unhindered =
            |&object: &Object| market.group[object].is_none_or(|group| slack.group[group]);
        let mut pending: Vec<_> = market
            .objects()
            .filter(has_room)
            .filter(is_unhindered)
            .collect();
        while let Some(object) = pending.pop() {
            if std::mem::replace(&mut slack.object[object], true) {
                continue;
            }
            for &edge in applicants[object].iter().filter(|&&edge| self.allows[edge]) {
                pending.extend(largest[lists.owner(edge)].map(|held| market.object[held]));
            }
            // An agent who leaves it makes room in its group.
            if let Some(group) =
                market.group[object].filter(|_| load[object] > self.loads[object].minimum)
                && !std::mem::replace(&mut slack.group[group], true)
            {
                pending.extend(members[group].iter().copied().filter(has_room));
            }
        }
        slack
    }
}
