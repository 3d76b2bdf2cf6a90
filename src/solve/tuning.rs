//! The numbers that choose between methods and share out the effort.

use super::schedule::Work;

pub fn knob(name: &str, default: f64) -> f64 {
    static KNOBS: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_owned(), v.parse().ok()?))).collect()
    });
    KNOBS.iter().find(|(k, _)| k == name).map_or(default, |(_, v)| *v)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    pub rounds: Rounds,
    pub covers: Covers,
    pub pairing: Pairing,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rounds {
    pub shortest: Work,
    pub longest: Work,
    pub rounds_per_doubling: usize,
    pub heavy_parts: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Covers {
    pub tree: Tree,
    pub first_sweeps: usize,
    pub sweeps_growth: f64,
    pub local_share: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Tree {
    pub reduction_turns: usize,
    pub most_apart: usize,
    pub grid: i64,
    pub pull: f64,
    pub node_flows: usize,
    pub haste: f64,
    pub root_haste: f64,
    pub slack: f64,
    pub relative_slack: f64,
    pub spare_cuts: usize,
    pub spare_root_cuts: usize,
    pub open_per_visit: usize,
    pub least_batch: usize,
    pub most_batch: usize,
    pub most_bytes: usize,
    pub dives: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pairing {
    pub tiny_entries: usize,
    pub small_agents: usize,
    pub dense_agents: usize,
    pub dense_share: f64,
    pub huge_agents: usize,
    pub huge_entries: usize,
    pub highs_entries: usize,
    pub largest_odd_set: usize,
    pub sweeps_per_entry: usize,
    pub most_sweeps: usize,
    pub most_entry_visits: usize,
    pub whole_labels_length: usize,
    pub effort_before_highs: usize,
    pub effort_before_deviations: usize,
    pub entries_per_effort: usize,
    pub relaxing_stability: Work,
    pub moves_before_highs: usize,
    pub ascent_sweeps: usize,
    pub attempts_before_rival: usize,
    pub attempts_before_huge_proof: usize,
    pub cuts_huge_roommates: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        let k = |name, default: usize| knob(name, default as f64) as usize;
        Self {
            rounds: Rounds { shortest: Work::millis(1), longest: Work::millis(k("LONGEST", 100) as u64), rounds_per_doubling: 8, heavy_parts: 16 },
            covers: Covers {
                first_sweeps: k("SWEEPS", 4),
                sweeps_growth: knob("GROWTH", 1.4),
                local_share: k("LOCAL", 4),
                tree: Tree {
                    reduction_turns: 200,
                    most_apart: k("APART", 30),
                    grid: k("GRID", 65536) as i64,
                    pull: knob("PULL", 0.15),
                    node_flows: k("FLOWS", 30),
                    haste: knob("HASTE", 4.0),
                    root_haste: knob("RHASTE", 0.5),
                    slack: knob("SLACK", 2.0),
                    relative_slack: knob("RSLACK", 0.001),
                    spare_cuts: k("SPARE", 10),
                    spare_root_cuts: k("RSPARE", 50),
                    open_per_visit: 4,
                    least_batch: 4,
                    most_batch: k("BATCH", 32),
                    most_bytes: k("MB", 512) << 20,
                    dives: k("DIVES", 1) > 0,
                },
            },
            pairing: Pairing {
                tiny_entries: 40,
                small_agents: 24,
                dense_agents: 200,
                dense_share: 0.2,
                huge_agents: 3000,
                huge_entries: 100_000,
                highs_entries: k("HIGHS", 6000),
                largest_odd_set: 11,
                sweeps_per_entry: 2,
                most_sweeps: 1000,
                most_entry_visits: 10_000_000,
                whole_labels_length: 8,
                effort_before_highs: 8,
                effort_before_deviations: 16,
                entries_per_effort: 64,
                ascent_sweeps: 40, relaxing_stability: Work::millis(5000), moves_before_highs: 10_000,
                attempts_before_rival: 2,
                attempts_before_huge_proof: 4,
                cuts_huge_roommates: false,
            },
        }
    }
}
