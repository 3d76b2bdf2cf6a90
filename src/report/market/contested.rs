//! The bottleneck that a certificate names.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::market::{Assignment, Group, Market, Object, Side, Structure};
use crate::verify::Certificate;

pub(super) struct Contested<'a> {
    /// The labelled objects or, in a two-sided market, the labelled agents. The most wanted come
    /// first.
    pub entries: Vec<Entry<'a>>,
    /// The labels of the certificate's other members: agents in a one-sided market, and odd sets.
    pub remainder: usize,
}

pub(super) struct Entry<'a> {
    pub name: &'a str,
    pub is_group: bool,
    /// What it adds to the certificate's price: its seats, or an agent's label.
    pub price: usize,
    /// The agents who strictly prefer it to what they hold.
    pub wanted_by: usize,
}

impl<'a> Contested<'a> {
    pub fn new(market: &Market, held: &Assignment, certificate: &'a Certificate) -> Self {
        let mut envy = [Side::First, Side::Second].map(|side| vec![0; market.names(side).len()]);
        for (side, position) in held
            .envy(market.lists())
            .map(|edge| market.locate_partner(edge))
        {
            envy[side as usize][position] += 1;
        }
        let entry = |side: Side, (name, &label): (&'a String, &u32)| {
            let position = market.names(side).position(name)?;
            let seats = match market.structure() {
                Structure::OneSided(objects) => objects.seats(Object::new(position)),
                Structure::TwoSided(_) => 1,
            };
            Some(Entry {
                name,
                is_group: false,
                price: seats * label as usize,
                wanted_by: envy[side as usize][position],
            })
        };
        let mut entries = certificate
            .partners
            .iter()
            .filter_map(|label| entry(Side::Second, label))
            .collect_vec();
        entries.extend(group_entries(market, held, certificate));
        let remainder = if market.model().is_one_sided() {
            certificate
                .agents
                .values()
                .map(|&label| label as usize)
                .sum()
        } else {
            entries.extend(
                certificate
                    .agents
                    .iter()
                    .filter_map(|label| entry(Side::First, label)),
            );
            certificate
                .odd_sets
                .iter()
                .map(|set| set.members.len() / 2 * set.label as usize)
                .sum()
        };
        // An object without seats is labelled for free, and is no contest.
        entries.retain(|entry| entry.price > 0);
        entries.sort_by_key(|entry| Reverse(entry.wanted_by));
        Self { entries, remainder }
    }

    pub fn groups(&self) -> usize {
        self.entries.iter().filter(|entry| entry.is_group).count()
    }

    pub fn price(&self) -> usize {
        self.entries.iter().map(|entry| entry.price).sum()
    }

    /// The length of an entry's bar, where the longest is 1.
    pub fn relative_demand(&self, entry: &Entry<'_>) -> f64 {
        entry.wanted_by as f64 / self.entries.first().map_or(1, |most| most.wanted_by.max(1)) as f64
    }
}

fn group_entries<'a>(
    names: &Market,
    held: &Assignment,
    certificate: &'a Certificate,
) -> Vec<Entry<'a>> {
    let Structure::OneSided(market) = names.structure() else {
        return Vec::new();
    };
    let wish = |edge| Some((market.group[market.object[edge]]?, market.lists.owner(edge)));
    let wanted_by = held
        .envy(&market.lists)
        .filter_map(wish)
        .unique()
        .counts_by(|(group, _)| group);
    let entry = |(name, &label): (&'a String, &u32)| {
        let group = Group::new(names.group_names().position(name)?);
        let (price, wanted_by) = (
            market.group_seats(group) * label as usize,
            *wanted_by.get(&group)?,
        );
        Some(Entry {
            name,
            is_group: true,
            price,
            wanted_by,
        })
    };
    certificate.groups.iter().filter_map(entry).collect()
}
