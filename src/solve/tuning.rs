//! The numbers that choose between methods and share out the effort.
//!
//! None of them can change an answer, only the time to it. They were measured on the kinds of
//! market in `docs/performance.md`. Tests draw them at random, which sends tiny markets down every
//! path. A number that belongs to one formula stands beside that formula.

use super::schedule::Work;
use crate::market::limits::MAX_FILE_BYTES;

#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    pub rounds: RoundTuning,
    pub tree: TreeTuning,
    pub covers: CoverTuning,
    pub labels: LabelTuning,
    pub pairing: PairingTuning,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct RoundTuning {
    /// A shorter round would be mostly the waking of threads.
    pub shortest: Work,
    /// Findings are shared, and progress is shown, at least this often.
    pub longest: Work,
    /// A round is the work so far over this, so that little is done after the answer is known.
    pub past_per_round: usize,
    /// The most components with threads and solvers of their own at once. The smallest go first.
    pub heavy_components: usize,
    /// After so much work, a heavy component makes room for one that waits. Most components are
    /// closed by then.
    pub first_shift: Work,
    /// A search ends once it holds so much for a proof. One more round then leaves the file within
    /// its limit.
    pub most_proof_bytes: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TreeTuning {
    /// A batch has a node for every so many open ones: enough for all cores, and still among the
    /// best.
    pub open_per_visit: usize,
    pub least_batch: usize,
    pub most_batch: usize,
    /// The memory for the states of a tree's open nodes, and again for their decisions.
    pub most_bytes: usize,
    /// The visits that one neighbourhood may take.
    pub neighbourhood_visits: usize,
}

/// The search over covers.
#[derive(Clone, Copy, Debug)]
pub(super) struct CoverTuning {
    /// A chain of reductions can be as long as the market. What is left after so many turns stays
    /// in.
    pub reduction_turns: usize,
    /// A component with more undecided objects is not solved on the spot when it falls off a node.
    pub most_apart: usize,
    /// The rest of the search waits for such a component, so it is given up after so much work.
    pub most_work_apart: Work,
    /// The memory in which a tree keeps the components that it has solved.
    pub most_cached_bytes: usize,

    /// The bound costs a few iterations, so it is taken only after so many.
    pub iterations_per_bound: usize,
    /// It takes about so many before a decision has spread through the relaxation.
    pub least_iterations: usize,
    /// A node that is still on the edge of being pruned after so many is split.
    pub most_iterations: usize,
    /// A node is split once what its bound still lacks of the relaxation is at most this many times
    /// what the relaxation lacks of the cutoff.
    pub tolerance: f64,
    /// The same for a root, whose duals all other nodes start from.
    pub root_tolerance: f64,

    /// Neighbourhoods wait for so many visits to the tree, which end most small searches.
    pub visits_before_neighbourhoods: usize,
    /// Once the tree can use all cores, it gets this many times the work of the neighbourhoods.
    pub tree_per_neighbourhood: usize,
    /// The binaries left open in the first neighbourhood.
    pub first_neighbourhood: usize,
}

/// The search over a matching and its labels.
#[derive(Clone, Copy, Debug)]
pub(super) struct LabelTuning {
    /// Odd sets of one size are listed if there are at most so many for each entry, and in all.
    pub listed_per_entry: usize,
    pub most_listed: usize,
    /// Up to so many entries, the relaxation can afford classes of sets that are not listed.
    pub all_classes_entries: usize,
    /// A component with more agents is not solved on the spot when it falls off a node.
    pub most_apart: usize,

    /// From this mean length on, the relaxation takes seconds, so short lists give a bound first.
    pub long_list: usize,
    /// They begin at this length, and grow while the whole lists are so many times as long.
    pub first_length: usize,
    pub least_shortening: usize,

    /// The relaxation restarts after half as many iterations as it has made, within these limits.
    pub shortest_period: usize,
    pub longest_period: usize,
    /// Writing the program anew takes as long as some fifty iterations, so a root makes so many
    /// first.
    pub iterations_per_root_visit: usize,
    /// A node that is still on the edge of being pruned after so many is split.
    pub most_iterations: usize,
    pub most_root_iterations: usize,
    /// A node is split once what its bound still lacks of the relaxation is at most this many times
    /// what the relaxation lacks of the cutoff.
    pub tolerance: f64,
    pub root_tolerance: f64,
    /// A gap wider than this will not be closed, and the bound itself is what counts.
    pub most_shortfall: f64,

    /// A tree seldom closes a wider gap. Within it, the tree gets so many times the work of each
    /// search for matchings, and otherwise the same.
    pub near_gap: usize,
    pub tree_per_heuristic: usize,
    /// The agents left open in the first neighbourhood.
    pub first_neighbourhood: usize,
}

/// The search over matchings. A market's entries are twice its pairs if both sides vote.
#[derive(Clone, Copy, Debug)]
pub(super) struct PairingTuning {
    /// A component with so few entries is solved at once, since threads would cost more.
    pub tiny_entries: usize,
    /// Up to so many agents, a SAT solver is at least as fast as the tree, whatever the lists.
    pub small_marriage_agents: usize,
    pub small_roommates_agents: usize,
    /// So it is in marriage up to this many, if each lists this share of them.
    pub dense_agents: usize,
    pub dense_share: f64,
    /// The tree joins in after so much work. Most small markets are closed by then.
    pub sat_alone: Work,
    /// In a larger market, one deviation cut could fill the memory.
    pub most_sat_entries: usize,

    /// HiGHS cannot be interrupted in its first linear program, which takes a second or two at
    /// these sizes.
    pub highs_entries: usize,
    /// What good_lp and HiGHS hold before their search begins.
    pub program_bytes_per_entry: usize,

    /// One unit of annealing effort is so many sweeps for each entry, as small markets need few.
    pub sweeps_per_entry: usize,
    /// It is at most so many sweeps, and so many looks at an entry, as huge markets can afford few.
    pub most_sweeps: usize,
    pub most_entry_visits: usize,
    /// From lists of this length on, annealing uses whole labels.
    pub whole_labels_length: usize,
    /// A SAT engine gets a good start from this much effort, and finds the rest by itself.
    pub effort_beside_sat: usize,
    /// Fewer steps decide too much at once.
    pub first_dive_steps: usize,

    /// The longest search for a bound on stable matchings, before any is sought.
    pub relaxing_stability: Work,
    /// Stable matchings have no other exact engine, so HiGHS gets a large market after so many
    /// moves.
    pub moves_before_highs: usize,
    /// A lane beside HiGHS makes so many moves, after which a small market has little left to find.
    pub moves_per_entry: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            rounds: RoundTuning {
                shortest: Work::millis(1),
                longest: Work::millis(100),
                past_per_round: 8,
                heavy_components: 16,
                first_shift: Work::millis(250),
                most_proof_bytes: MAX_FILE_BYTES as usize / 4 * 3,
            },
            tree: TreeTuning {
                open_per_visit: 4,
                least_batch: 4,
                most_batch: 32,
                most_bytes: 128 << 20,
                neighbourhood_visits: 20,
            },
            covers: CoverTuning {
                reduction_turns: 200,
                most_apart: 200,
                most_work_apart: Work::millis(500),
                most_cached_bytes: 32 << 20,
                iterations_per_bound: 32,
                least_iterations: 64,
                most_iterations: 2000,
                tolerance: 1.0,
                root_tolerance: 0.1,
                visits_before_neighbourhoods: 4,
                tree_per_neighbourhood: 8,
                first_neighbourhood: 20,
            },
            labels: LabelTuning {
                listed_per_entry: 10,
                most_listed: 20_000,
                all_classes_entries: 6000,
                most_apart: 30,
                long_list: 64,
                first_length: 4,
                least_shortening: 4,
                shortest_period: 100,
                longest_period: 400,
                iterations_per_root_visit: 400,
                most_iterations: 1000,
                most_root_iterations: 3000,
                tolerance: 0.5,
                root_tolerance: 0.05,
                most_shortfall: 2.0,
                near_gap: 2,
                tree_per_heuristic: 8,
                first_neighbourhood: 30,
            },
            pairing: PairingTuning {
                tiny_entries: 40,
                small_marriage_agents: 40,
                small_roommates_agents: 24,
                dense_agents: 200,
                dense_share: 0.4,
                sat_alone: Work::millis(100),
                most_sat_entries: 100_000,
                effort_beside_sat: 4,
                first_dive_steps: 20,
                highs_entries: 6000,
                program_bytes_per_entry: 4000,
                sweeps_per_entry: 2,
                most_sweeps: 1000,
                most_entry_visits: 10_000_000,
                whole_labels_length: 8,
                relaxing_stability: Work::millis(5000),
                moves_before_highs: 2000,
                moves_per_entry: 2,
            },
        }
    }
}

#[cfg(test)]
impl Tuning {
    /// Each number is its default, or one that matters in a market of a few agents.
    pub fn random(seed: u64) -> Self {
        let mut random = crate::random::Random::independent(seed);
        let mut tuning = Self::default();
        let Self {
            rounds,
            tree,
            covers,
            labels,
            pairing,
        } = &mut tuning;
        let work = Work::nanos(1 << random.below(18));
        (rounds.shortest, rounds.longest, rounds.first_shift) = (work, work * 50, work * 3);
        pairing.relaxing_stability = work * random.below(100);
        covers.most_work_apart = work * random.below(100);
        pairing.sat_alone = work * random.below(4);
        labels.tolerance = 100.0 * random.unit().powi(4);
        labels.root_tolerance = 100.0 * random.unit().powi(4);
        labels.most_listed = 1 << random.below(9);
        pairing.dense_share = 2.0 * random.unit();
        (covers.tolerance, covers.root_tolerance) =
            (100.0 * random.unit().powi(4), 100.0 * random.unit().powi(4));
        let small_ranges = [
            (&mut rounds.heavy_components, 1..2),
            (&mut covers.reduction_turns, 0..3),
            (&mut covers.most_apart, 0..4),
            (&mut covers.most_cached_bytes, 0..3000),
            (&mut covers.iterations_per_bound, 1..4),
            (&mut covers.least_iterations, 0..4),
            (&mut covers.most_iterations, 1..10),
            (&mut tree.least_batch, 1..3),
            (&mut tree.most_bytes, 0..300),
            (&mut covers.visits_before_neighbourhoods, 0..2),
            (&mut covers.first_neighbourhood, 1..4),
            (&mut tree.neighbourhood_visits, 1..3),
            (&mut labels.all_classes_entries, 0..40),
            (&mut labels.most_apart, 0..4),
            (&mut labels.long_list, 0..4),
            (&mut labels.first_length, 1..2),
            (&mut labels.least_shortening, 1..2),
            (&mut labels.shortest_period, 1..30),
            (&mut labels.most_iterations, 1..100),
            (&mut labels.most_root_iterations, 1..100),
            (&mut labels.near_gap, 0..2),
            (&mut labels.first_neighbourhood, 1..6),
            (&mut pairing.first_dive_steps, 1..4),
            (&mut pairing.tiny_entries, 0..1),
            (&mut pairing.small_marriage_agents, 0..1),
            (&mut pairing.small_roommates_agents, 0..1),
            (&mut pairing.highs_entries, 0..40),
            (&mut pairing.most_sweeps, 0..2),
            (&mut pairing.whole_labels_length, 0..4),
            (&mut pairing.moves_before_highs, 0..3),
        ];
        for (number, range) in small_ranges {
            if random.chance(0.8) {
                *number = range.start + random.below(range.len());
            }
        }
        tuning
    }
}
