//! One-sided markets, with each seat split by whether its object is paid for. See
//! `models/split.md`.

use good_lp::{Expression, Variable, constraint};
use index_vec::{IndexVec, index_vec};

use super::{Covering, MatchingProgram, Seats, rule_rows};
use crate::market::{Edge, Object, OneSided, Structure};
use crate::mip::Program;
use crate::rules::Rules;

/// The relaxation that the search's own iterations are held against.
#[cfg(test)]
pub(crate) fn build(covering: &Covering) -> Program {
    let mut program = Program::default();
    add(&mut program, covering);
    program
}

/// For a market without rules. Only the payments are integer: given those, the rest is a flow.
pub(crate) fn without_seats(market: &OneSided) -> Program {
    let mut program = Program::default();
    add_market(&mut program, market);
    program
}

/// The same with a real seat for every agent, given up or not, which rules need.
pub(super) fn with_seats(
    structure: &Structure,
    market: &OneSided,
    rules: &Rules,
) -> MatchingProgram {
    let mut program = Program::default();
    let seats = Seats::new(&mut program, structure);
    for (edge, served) in market.lists.edges().zip(add_market(&mut program, market)) {
        program.require(served.leq(seats.sum([edge])));
    }
    rule_rows::impose(rules, &mut program, structure, &seats);
    MatchingProgram { program, seats }
}

fn add_market(program: &mut Program, market: &OneSided) -> IndexVec<Edge, Expression> {
    let (covering, surcharge) = Covering::of(market, &Rules::none(market));
    let served = add(program, &covering);
    if surcharge > 0 {
        // Not every solver reads a constant in the objective.
        let one = program.continuous(1.0, format_args!("one"));
        program.objective -= surcharge as f64 * one;
    }
    served
}

/// Returns for each edge the share of its cohort that is served there.
fn add(program: &mut Program, covering: &Covering) -> IndexVec<Edge, Expression> {
    debug_assert!(!covering.has_fallbacks(), "rules need rows of their own");
    let mut pay = |object: Object| {
        let price = covering.terms[object].price?;
        let paid = program.binary(format_args!("y_o{}", object.index()));
        program.objective += f64::from(price) * paid;
        Some(paid)
    };
    let payments: IndexVec<Object, _> = covering.terms.indices().map(&mut pay).collect();
    let mut unpaid_load = index_vec![Expression::default(); payments.len()];
    let mut paid_load = unpaid_load.clone();
    let mut served = IndexVec::new();

    for (a, (size, chain)) in covering.chains().enumerate() {
        let size = f64::from(size);
        let given_up = program.continuous(1.0, format_args!("u_a{a}"));
        program.objective += size * given_up;
        let mut reaching = 1 - given_up;
        for (t, (tier, leads_on)) in chain.tiers().enumerate() {
            let mut passing = Expression::default();
            if leads_on {
                passing += program.continuous(1.0, format_args!("pass_a{a}_t{t}"));
            }
            for entry in tier {
                let object = entry.object();
                if !entry.is_seat() {
                    if let Some(paid) = payments[object] {
                        program.require(passing.clone().leq(paid));
                    }
                    continue;
                }
                let at_unpaid =
                    program.continuous(1.0, format_args!("x0_a{a}_o{}", object.index()));
                unpaid_load[object] += size * at_unpaid;
                let mut here = Expression::from(at_unpaid);
                if let Some(paid) = payments[object] {
                    let at_paid =
                        program.continuous(1.0, format_args!("x1_a{a}_o{}", object.index()));
                    paid_load[object] += size * at_paid;
                    here += at_paid;
                    program.require(constraint!(passing.clone() + at_paid <= paid));
                    program.require(constraint!(at_unpaid + paid <= 1));
                }
                reaching -= here.clone();
                served.push(here);
            }
            program.require(reaching.eq(passing.clone()));
            reaching = passing;
        }
    }
    limit_loads(program, covering, &payments, unpaid_load, paid_load);
    served
}

type Loads = IndexVec<Object, Expression>;

fn limit_loads(
    program: &mut Program,
    covering: &Covering,
    payments: &IndexVec<Object, Option<Variable>>,
    mut unpaid_loads: Loads,
    mut paid_loads: Loads,
) {
    for (object, terms) in covering.terms.iter_enumerated() {
        let (unpaid_load, paid_load) = (unpaid_loads[object].clone(), paid_loads[object].clone());
        if let Some(group) = terms.group {
            unpaid_loads[group] += unpaid_load.clone();
            paid_loads[group] += paid_load.clone();
        }
        let seats = f64::from(terms.seats);
        let paid_seats: Expression = payments[object].map(|paid| seats * paid).into_iter().sum();
        if terms.is_group {
            // A member may be paid for while its group is not.
            program.require((unpaid_load.clone() + paid_load).leq(seats));
        } else if payments[object].is_some() {
            program.require(paid_load.leq(paid_seats.clone()));
        }
        program.require((unpaid_load + paid_seats).leq(seats));
    }
}
