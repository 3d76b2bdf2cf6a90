//! One-sided markets, with each seat split by whether its object is paid for. See `models/split.md`.

use good_lp::{Expression, Variable, constraint};
use index_vec::{IndexVec, index_vec};

use super::{Constraints, Cover, Covering, Entry, MatchingProgram, Rules, Seats};
use crate::market::{Edge, Object, OneSided, Structure};
use crate::mip::{Program, Values};

/// For each object with a price, the binary variable that says whether it is paid for.
pub(crate) struct Payments(IndexVec<Object, Option<Variable>>);

impl Payments {
    pub fn decode(&self, values: &Values) -> Cover {
        self.0.iter().map(|paid| paid.is_some_and(|paid| values.is_set(paid))).collect()
    }

    pub fn encode(&self, cover: &Cover) -> Vec<(Variable, f64)> {
        self.0.iter().zip(cover).filter_map(|(&paid, &is_paid)| Some((paid?, f64::from(is_paid)))).collect()
    }
}

/// Only the payments are integer: given those, the rest is a maximum flow.
pub(crate) fn build(covering: &Covering) -> (Program, Payments) {
    let mut program = Program::default();
    let (payments, _) = add(&mut program, covering);
    (program, payments)
}

/// The same with a real seat for every agent, given up or not, which side constraints need.
pub(super) fn with_seats(structure: &Structure, market: &OneSided, constraints: Constraints) -> MatchingProgram {
    let mut program = Program::default();
    let seats = Seats::new(&mut program, structure);
    let (_, served) = add(&mut program, &Covering::of(market, &Rules::none(market)));
    for (edge, served) in served.into_iter_enumerated() {
        program.require(served.leq(seats.sum([edge])));
    }
    constraints.impose(&mut program, structure, &seats);
    MatchingProgram { program, seats }
}

/// Returns the payments, and for each edge the share of its group that is served there.
fn add(program: &mut Program, covering: &Covering) -> (Payments, IndexVec<Edge, Expression>) {
    let is_barred = |entry: &Entry| !entry.is_seat() && covering.terms[entry.object()].seats > 0;
    debug_assert!(!covering.has_hubs() && !covering.entries.iter().any(is_barred), "rules need rows of their own");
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
            for object in tier.iter().map(|entry| entry.object()) {
                let at_unpaid = program.continuous(1.0, format_args!("x0_a{a}_o{}", object.index()));
                unpaid_load[object] += size * at_unpaid;
                let mut here = Expression::from(at_unpaid);
                if let Some(paid) = payments[object] {
                    let at_paid = program.continuous(1.0, format_args!("x1_a{a}_o{}", object.index()));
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
    for ((object, unpaid_load), paid_load) in unpaid_load.into_iter_enumerated().zip(paid_load) {
        let seats = f64::from(covering.terms[object].seats);
        if let Some(paid) = payments[object] {
            program.require(constraint!(paid_load <= seats * paid));
            program.require(constraint!(unpaid_load + seats * paid <= seats));
        } else {
            program.require(unpaid_load.leq(seats));
        }
    }
    (Payments(payments), served)
}
