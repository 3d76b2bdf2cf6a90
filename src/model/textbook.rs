//! The baseline: a matching, and the dual of its best deviation. See `models/textbook.md`.

use good_lp::{Expression, Variable};
use index_vec::IndexVec;

use super::{MatchingProgram, Seats, odd_sets, rule_rows};
use crate::market::{Agent, Group, Object, OneSided, Structure, TwoSided};
use crate::mip::Program;
use crate::rules::Rules;

pub(crate) fn build(structure: &Structure, rules: &Rules) -> MatchingProgram {
    let mut program = Program::default();
    let seats = Seats::new(&mut program, structure);
    match structure {
        Structure::OneSided(market) => cover_envy(&mut program, market, &seats),
        Structure::TwoSided(market) => label_envy(&mut program, market, &seats),
    }
    rule_rows::impose(rules, &mut program, structure, &seats);
    MatchingProgram { program, seats }
}

fn cover_envy(program: &mut Program, market: &OneSided, seats: &Seats) {
    let lists = &market.lists;
    let given_up: IndexVec<Agent, Variable> = lists
        .agents()
        .map(|agent| program.binary(format_args!("u_a{}", agent.index())))
        .collect();
    let paid: IndexVec<Object, Variable> = market
        .objects()
        .map(|object| program.binary(format_args!("y_o{}", object.index())))
        .collect();
    program.objective += given_up.iter().sum::<Expression>();
    program.objective += market
        .objects()
        .map(|object| market.seats(object) as f64 * paid[object])
        .sum::<Expression>();
    let group_paid: IndexVec<Group, Variable> = market
        .groups()
        .map(|group| program.binary(format_args!("z_g{}", group.index())))
        .collect();
    program.objective += market
        .groups()
        .map(|it| market.group_seats(it) as f64 * group_paid[it])
        .sum::<Expression>();
    for (edge, &object) in market.object.iter_enumerated() {
        let by_group: Expression = market.group[object]
            .map(|group| group_paid[group])
            .into_iter()
            .sum();
        let covered = given_up[lists.owner(edge)] + paid[object] + by_group;
        program.require((seats.sum(lists.down_to(edge)) + covered).geq(1));
    }
}

fn label_envy(program: &mut Program, market: &TwoSided, seats: &Seats) {
    let lists = &market.lists;
    let label: IndexVec<Agent, Variable> = lists
        .agents()
        .map(|agent| program.integer(2.0, format_args!("y_a{}", agent.index())))
        .collect();
    program.objective += label.iter().sum::<Expression>();
    let levels = if market.is_bipartite() { 0 } else { 2 };
    let inside: Vec<_> = (0..levels)
        .map(|level| odd_sets::add_level(program, market, level))
        .collect();
    for (position, pair) in market.pairs().enumerate() {
        let content_ends = seats.sum(
            lists
                .down_to(pair)
                .chain(lists.down_to(market.mirror[pair])),
        );
        let sets: Expression = inside.iter().map(|inside| inside[position]).sum();
        program.require(
            (content_ends + label[lists.owner(pair)] + label[market.partner(pair)] + sets).geq(2),
        );
    }
}
