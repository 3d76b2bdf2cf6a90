//! No thread outlives a call. This is a program of its own, so that no other test's threads are
//! counted.
#![cfg(target_os = "linux")]

use std::time::Duration;

use kopt::generate::RandomMarket;
use kopt::{CompareOptions, Engine, Goal, Model, Options};

/// The threads that still run their program. One that has been joined may be listed a moment
/// longer.
fn threads() -> usize {
    const EXITING: u64 = 4;
    let tasks = std::fs::read_dir("/proc/self/task").unwrap().flatten();
    let stats = tasks.filter_map(|task| std::fs::read_to_string(task.path().join("stat")).ok());
    let flags = stats.filter_map(|stat| {
        stat.rsplit(')')
            .next()?
            .split_whitespace()
            .nth(6)?
            .parse::<u64>()
            .ok()
    });
    flags.filter(|flags| flags & EXITING == 0).count()
}

#[test]
fn no_thread_outlives_a_call() {
    let before = threads();
    for (model, agents) in [
        (Model::Marriage, 30),
        (Model::Marriage, 500),
        (Model::Roommates, 150),
        (Model::CollegeAdmission, 400),
    ] {
        let mut recipe = RandomMarket::new(model, agents);
        recipe.length = Some(6);
        let market = recipe.market().unwrap();
        for (engine, goal) in [Engine::Auto, Engine::Textbook]
            .into_iter()
            .flat_map(|it| [(it, Goal::MinK), (it, Goal::Majority)])
        {
            let mut options = Options::default();
            (options.engine, options.goal, options.max_size) = (engine, goal, true);
            options.time_limit = Some(Duration::from_millis(300));
            kopt::solve(&market, &options).unwrap();
            assert_eq!(threads(), before, "{model}, {engine}");
        }
        let mut options = CompareOptions::default();
        options.search.time_limit = Some(Duration::from_millis(2));
        kopt::compare(&market, None, &options).unwrap();
        assert_eq!(threads(), before, "{model}");
    }
}
