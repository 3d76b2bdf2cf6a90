//! Top trading cycles for school choice. O(m log n), for sorting the priorities.
//!
//! Each student points at its best college with a free seat, each college at its best student
//! still there, and the students on a cycle get what they point at. A market holds only mutually
//! acceptable pairs, so a student cannot trade a priority at a college that it does not list.

use index_vec::IndexVec;

use super::lottery::Lottery;
use crate::market::{Agent, Assignment, Edge, Object, OneSided};

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    OnPathAt(u32),
    Gone,
}

struct Pointer {
    student: Agent,
    edge: Edge,
    college: Object,
}

pub(crate) fn top_trading_cycles(market: &OneSided, seed: u64) -> Assignment {
    let lists = &market.lists;
    let lottery = Lottery::draw(lists, seed);
    let mut untried: IndexVec<Agent, _> = lists
        .agents()
        .map(|agent| lottery.choices(lists, agent))
        .collect();
    let mut waiting = lottery.waiting_lists(market);
    let mut room = market.capacity.clone();
    let mut state = lists.per_agent(State::Waiting);
    let mut assignment = Assignment::empty(lists);
    // Each college here points at the next student. Removing a cycle from the end changes only
    // the last college's pointer, so the walk resumes there.
    let mut path: Vec<Pointer> = Vec::new();
    for root in lists.agents() {
        while state[root] != State::Gone {
            let student = path.last().map_or(root, |tip| {
                let applicants = &mut waiting[tip.college];
                while applicants
                    .pop_if(|&mut (student, _)| state[student] == State::Gone)
                    .is_some()
                {}
                applicants
                    .last()
                    .expect("the student who points here is an applicant")
                    .0
            });
            if let State::OnPathAt(start) = state[student] {
                for Pointer {
                    student,
                    edge,
                    college,
                } in path.drain(start as usize..)
                {
                    assignment[student] = Some(edge);
                    state[student] = State::Gone;
                    room[college] -= 1;
                }
                if let Some(disappointed) = path.pop_if(|tip| room[tip.college] == 0) {
                    state[disappointed.student] = State::Waiting;
                }
            } else if let Some(edge) = untried[student].find(|&edge| room[market.object[edge]] > 0)
            {
                state[student] = State::OnPathAt(path.len() as u32);
                path.push(Pointer {
                    student,
                    edge,
                    college: market.object[edge],
                });
            } else {
                state[student] = State::Gone;
            }
        }
    }
    assignment
}

#[cfg(test)]
mod tests {
    use super::super::tests::tie_broken;
    use super::super::{deferred_acceptance, serial_dictatorship};
    use super::*;
    use crate::market::{Model, Structure};
    use crate::testing::{ONE_SIDED, one_sided, random_markets};

    /// Finds one cycle at a time, from scratch, in a market without ties.
    fn by_definition(market: &OneSided) -> Assignment {
        let lists = &market.lists;
        let mut assignment = Assignment::empty(lists);
        loop {
            let load = market.load(&assignment);
            let is_open = |&edge: &Edge| {
                assignment[lists.owner(edge)].is_none()
                    && load[market.object[edge]] < market.seats(market.object[edge])
            };
            let step = |&wish: &Edge| {
                let rivals = lists
                    .edges()
                    .filter(is_open)
                    .filter(|&edge| market.object[edge] == market.object[wish]);
                lists
                    .of(lists.owner(rivals.min_by_key(|&edge| market.priority[edge])?))
                    .find(is_open)
            };
            let n = lists.agent_count();
            let cycle: Vec<_> = std::iter::successors(lists.edges().rfind(is_open), step)
                .skip(n)
                .take(n)
                .collect();
            if cycle.is_empty() {
                return assignment;
            }
            assignment = market.assignment(assignment.edges().chain(cycle));
        }
    }

    #[test]
    fn the_walk_agrees_with_the_definition() {
        for ((label, market), seed) in random_markets(ONE_SIDED, 14, 0..1000).zip(0..) {
            let (Structure::OneSided(strict), translate) = tie_broken(&market, seed) else {
                unreachable!()
            };
            assert_eq!(
                translate(&top_trading_cycles(one_sided(&market), seed)),
                by_definition(&strict),
                "{label}"
            );
        }
    }

    #[test]
    fn without_priorities_trading_and_deferring_are_serial_dictatorship() {
        for ((label, market), seed) in
            random_markets(&[Model::HouseAllocation], 14, 0..300).zip(0..)
        {
            let expected = serial_dictatorship(market.structure(), seed);
            assert_eq!(
                top_trading_cycles(one_sided(&market), seed),
                expected,
                "{label}"
            );
            assert_eq!(
                deferred_acceptance(one_sided(&market), seed),
                expected,
                "{label}"
            );
        }
    }
}
