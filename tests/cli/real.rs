use crate::Scratch;

#[test]
#[ignore = "needs the folder KOPT_REAL_DATA"]
fn real_outcomes_have_their_known_k_by_both_methods() {
    let data = std::env::var("KOPT_REAL_DATA").unwrap();
    for (market, k) in [("osorno-2007", 403), ("san-francisco-2017", 1748), ("czech-2025", 2482)] {
        for method in ["combinatorial", "lp"] {
            let arguments = format!(
                "verify '{data}/markets/{market}.json' '{data}/markets/{market}.outcome.json' --method {method}"
            );
            assert_eq!(Scratch::new().json(&arguments, 0)["k"], k, "{market}, {method}");
        }
    }
}
