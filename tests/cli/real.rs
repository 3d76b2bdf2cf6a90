use crate::Folder;

#[test]
#[ignore = "needs the folder KOPT_REAL_DATA"]
fn real_outcomes_have_their_known_k_by_both_methods() {
    let data = std::env::var("KOPT_REAL_DATA").unwrap();
    for (market, k) in [
        ("osorno-2007", 403),
        ("san-francisco-2017", 1748),
        ("czech-2025", 2482),
    ] {
        for method in ["combinatorial", "lp"] {
            let arguments = format!(
                "verify '{data}/markets/{market}.json' '{data}/markets/{market}.outcome.json' --method {method}"
            );
            assert_eq!(
                Folder::with_instances().json(&arguments, 0)["k"],
                k,
                "{market}, {method}"
            );
        }
    }
}

#[test]
#[ignore = "needs the folder KOPT_REAL_DATA"]
fn real_optima_have_proofs_that_hold() {
    let (data, folder) = (
        std::env::var("KOPT_REAL_DATA").unwrap(),
        Folder::with_instances(),
    );
    let no_worse = |market: &str| format!("--no-worse-than '{data}/markets/{market}.outcome.json'");
    for (market, rule, k) in [
        ("osorno-2007", "", 227),
        ("osorno-2007", "--max-size", 254),
        ("osorno-2007", &no_worse("osorno-2007"), 403),
        ("chile-magallanes", "", 648),
        ("chile-atacama", "--max-size", 2789),
        ("czech-2025", "", 1843),
        ("czech-2025", &no_worse("czech-2025"), 2446),
        ("san-francisco-2017", "", 1214),
        ("wpi-2019", "", 78),
    ] {
        let market = format!("'{data}/markets/{market}.json'");
        folder.shown(
            &format!("solve {market} {rule} -o result.json --proof k.proof"),
            0,
        );
        assert_eq!(
            folder.json(&format!("verify {market} result.json --proof k.proof"), 0)["k_lower_bound"],
            k
        );
    }
}
