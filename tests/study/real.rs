//! A batch over real markets. KOPT_REAL_DATA names the folder that holds `markets/`.

use std::path::PathBuf;

use kopt::{Method, Status};

use crate::folder::Folder;

type Known = (String, usize, Option<usize>, Option<usize>, Option<usize>);

/// The folder also has synthetic markets, some of them too hard for a test.
const SYNTHETIC: [&str; 3] = ["house-", "marriage-", "roommates-"];

#[test]
#[ignore = "needs KOPT_REAL_DATA"]
fn real_markets_have_their_known_k_in_one_batch() {
    let markets =
        PathBuf::from(std::env::var_os("KOPT_REAL_DATA").expect("KOPT_REAL_DATA is not set"))
            .join("markets");
    let mut table = csv::Reader::from_path(markets.join("known.csv")).unwrap();
    let mut known: Vec<Known> = table.deserialize().map(Result::unwrap).collect();
    known.retain(|(name, ..)| !SYNTHETIC.iter().any(|prefix| name.starts_with(prefix)));
    let files = known
        .iter()
        .map(|(name, ..)| markets.join(format!("{name}.json")));

    let folder = Folder::with(&[]);
    assert!(
        folder
            .command("batch -o log.csv")
            .args(files)
            .output()
            .unwrap()
            .status
            .success()
    );
    let rows = kopt::report::read_log(folder.path("log.csv")).unwrap();
    assert!(rows.len() == known.len() && !rows.is_empty());
    for (row, (name, agents, k, deferred_acceptance_k, outcome_k)) in rows.iter().zip(known) {
        let k_of = |method| row.figures(method).map(|figures| figures.k);
        assert_eq!(
            (row.status, row.agents, row.k),
            (Some(Status::Optimal), Some(agents), k),
            "{name}"
        );
        assert_eq!(k_of(Method::Actual), outcome_k, "{name}");
        assert_eq!(
            deferred_acceptance_k.and(k_of(Method::DeferredAcceptance)),
            deferred_acceptance_k,
            "{name}"
        );
    }
}
