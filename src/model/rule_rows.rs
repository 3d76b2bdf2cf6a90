//! The rows that state the rules in an integer program. See `models/rules.md`.

use good_lp::{Expression, constraint};

use super::Seats;
use crate::market::{OneSided, Structure};
use crate::mip::Program;
use crate::rules::Rules;

/// For rules as they were given. The market's minimums come with its [`Seats`].
pub(super) fn impose(rules: &Rules, program: &mut Program, structure: &Structure, seats: &Seats) {
    assert!(rules.fixings.is_empty(), "narrowed loads have no rows");
    let lists = structure.lists();
    if rules.least_placed > 0 {
        program.require(seats.sum(lists.edges()).geq(rules.least_placed as f64));
    }
    for agent in lists.agents() {
        let (allowed, barred): (Vec<_>, Vec<_>) = lists.of(agent).partition(|&it| rules.allows[it]);
        if rules.must_place[agent] {
            program.require_at_least(seats.sum(allowed), 1.0);
        } else if !barred.is_empty() {
            program.require(seats.sum(barred).leq(0));
        }
    }
    match structure {
        _ if !rules.stable => {}
        Structure::OneSided(market) => forbid_justified_envy(program, market, seats),
        Structure::TwoSided(market) => {
            // One of the two has the other or someone as good. The pair itself counts once.
            for pair in market.pairs() {
                let back = market.mirror[pair];
                let others = lists.down_to(back).filter(|&edge| edge != back);
                program.require(seats.sum(lists.down_to(pair).chain(others)).geq(1));
            }
        }
    }
}

/// A student envies a college only if it is full of students whom it ranks at least as high.
fn forbid_justified_envy(program: &mut Program, market: &OneSided, seats: &Seats) {
    for (college, mut applicants) in market.applicants().into_iter_enumerated() {
        applicants.sort_by_key(|&edge| market.priority[edge]);
        let room = market.seats(college) as f64;
        let mut admitted_so_far = Expression::default();
        for (rank, tie) in applicants
            .chunk_by(|&a, &b| market.priority[a] == market.priority[b])
            .enumerate()
        {
            let admitted =
                program.continuous(room, format_args!("admitted_o{}_t{rank}", college.index()));
            program.require(constraint!(
                admitted == admitted_so_far + seats.sum(tie.iter().copied())
            ));
            for &edge in tie {
                program
                    .require((room * seats.sum(market.lists.down_to(edge)) + admitted).geq(room));
            }
            admitted_so_far = admitted.into();
        }
    }
}
