//! What the pages say.

use kopt::generate::RandomMarket;
use kopt::report::{PageOptions, market_page};
use kopt::{CompareOptions, Model};

use crate::folder::{Folder, HOUSES, TRIANGLE, assert_has};

/// Both who are in the cellar would rather have the one seat, whose holder would lose it.
pub const SCHOOLS: &str = r#"{"model": "college-admission",
    "students": {"<b>O'Neil</b>": ["<i>Loft</i>", "Cellar"], "Ann": ["<i>Loft</i>"], "Bob": ["<i>Loft</i>", "Cellar"],
                 "Cy": ["Cellar"]},
    "colleges": {"<i>Loft</i>": {"preferences": ["Ann", "Bob", "<b>O'Neil</b>"]}, "Cellar": {"capacity": 3}}}"#;

/// A page's words, without its tags.
fn text(html: &str) -> String {
    let parts = html
        .split('<')
        .filter_map(|tag| Some(tag.split_once('>')?.1));
    parts
        .flat_map(str::split_whitespace)
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn a_market_page_has_the_right_figures() {
    let outcome = "Student,College\nAnn,<i>Loft</i>\nBob,Cellar\n<b>O'Neil</b>,Cellar\n";
    let folder = Folder::with(&[("m.json", SCHOOLS), ("outcome.csv", outcome)]);
    let finding = "Under the actual outcome, 2 of the 4 students (50.0%) could all get a better college at once.";
    assert_eq!(
        folder
            .run("report m.json --matching outcome.csv -o m.html", 0)
            .output
            .trim(),
        finding
    );
    let page = text(&folder.read("m.html"));
    for part in [
        finding,
        "The optimum brings that to 1 (25.0%)",
        "With nobody worse off, the least is 1 (25.0%). Among stable allocations, the least is 1 (25.0%).",
        "Actual outcome 50.0% Optimum with nobody worse off 25.0% Stable optimum 25.0% Optimum that places the most 25.0%",
        "Actual outcome 2 50.0% 3 1.67 1 Deferred acceptance 1 25.0% 4 1.50 0",
        "Actual outcome 1 2 0 0 0 1",
        "names 1 college with 1 seat in all. Apart from 1 student,",
        "&#60;i&#62;Loft&#60;/i&#62; 1 2 ",
        "2 would get their first choice 1 would be newly placed 1 would gain nothing",
        "Cy nothing Cellar (1st)",
    ] {
        assert_has(&page, part);
    }
}

#[test]
fn a_roommate_who_is_left_for_another_counts_as_giving_way() {
    let folder = Folder::with(&[
        ("t.json", TRIANGLE),
        ("ab.json", r#"{"matching": [["a", "b"]]}"#),
    ]);
    let page = text(&folder.run("report t.json --matching ab.json", 0).output);
    assert_has(
        &page,
        "1 would get their first choice 1 would be newly placed 1 would gain nothing",
    );
    assert_has(&page, "b a (2nd) c (1st) c nothing b (2nd)");
}

#[test]
fn the_contested_and_the_rest_add_up_to_the_finding_in_every_model() {
    let mut checked = 0;
    for (&model, seed) in Model::ALL
        .iter()
        .flat_map(|model| (0..10).map(move |seed| (model, seed)))
    {
        let mut recipe = RandomMarket::new(model, 7);
        recipe.seed = seed;
        let market = recipe.market().unwrap();
        let comparison = kopt::compare(&market, None, &CompareOptions::default()).unwrap();
        let page = text(
            &market_page(&market, &comparison, &PageOptions::default())
                .unwrap()
                .html,
        );
        let Some((_, proof)) = page
            .split_once("Why can ")
            .filter(|_| page.contains("The proof names"))
        else {
            continue;
        };
        let proof = proof
            .split_once("Preferred by")
            .map_or(proof, |(proof, _)| proof);
        let after = |words| {
            proof
                .split_once(words)?
                .1
                .split([' ', '.'])
                .next()?
                .parse::<usize>()
                .ok()
        };
        let terms = [
            " with ",
            "Apart from ",
            "account for at most ",
            "account for another ",
        ];
        assert_eq!(
            after("no more than "),
            Some(terms.into_iter().filter_map(after).sum()),
            "{proof}"
        );
        checked += 1;
    }
    assert!(checked > 20);
}

#[test]
fn names_stay_text_and_can_be_left_out() {
    let folder = Folder::with(&[("m.json", SCHOOLS), ("nobody.json", r#"{"matching": []}"#)]);
    let page = folder
        .run(
            "report m.json --matching nobody.json --title '</title><script>'",
            0,
        )
        .output;
    assert_has(&page, "&#60;b&#62;O&#39;Neil&#60;/b&#62;");
    for markup in ["<b>O", "<i>Loft", "<script", "://", "src=", "href=", "url("] {
        assert!(!page.contains(markup), "{markup}");
    }
    let anonymous = folder
        .run("report m.json --matching nobody.json --anonymous", 0)
        .output;
    assert!(
        anonymous.contains("Cellar") && !anonymous.contains("Neil") && !anonymous.contains("Bob")
    );
}

#[test]
fn a_page_claims_a_proof_only_where_there_is_one() {
    let folder = Folder::with(&[("h.json", HOUSES)]);
    let page = text(&folder.run("report h.json", 0).output);
    assert_has(
        &page,
        "none of the 2 agents could get a better object. No allocation goes lower: this is proven.",
    );
    folder.run(
        "generate impartial --model roommates --agents 40 -o r.json",
        0,
    );
    let page = text(&folder.run("report r.json --time-limit 0", 3).output);
    assert_has(&page, "The search was stopped before its proof");
    assert!(page.contains("Best found") && !page.contains("is proven"));
    folder.refuses("report h.json --methods stable-partition", "no results");
    folder.refuses("report h.json -o h.json", "must end in .html");
}

#[test]
fn a_batch_page_has_every_market_and_every_failure() {
    let folder = Folder::with(&[
        ("in/h.json", HOUSES),
        ("in/m.json", SCHOOLS),
        ("in/t.json", TRIANGLE),
        ("x&y.json", "["),
    ]);
    folder.run("batch . -o log.csv", 2);
    let page = text(&folder.run("report log.csv", 0).output);
    assert_has(
        &page,
        "In 3 markets, between 0.0% and 66.7% of the agents could all be better off at once even under",
    );
    assert_has(
        &page,
        "h.json 2 – – 0.0% m.json 4 – 25.0% 25.0% t.json 3 – – 66.7%",
    );
    assert_has(&page, "x&#38;y.json x&#38;y.json");
    folder.refuses("report log.csv --capacity 2", "this is a batch log");
}

#[test]
fn a_sweep_page_has_a_panel_of_curves_for_each_setting() {
    let folder = Folder::with(&[]);
    folder.run("sweep mallows -n 4,5 --correlation 1,0,0.25 --seeds 2 --methods min-k,popular -o log.jsonl", 0);
    let html = folder.run("report log.jsonl", 0).output;
    assert_eq!(html.matches("<svg").count(), 4);
    assert_has(&text(&html), "Family mallows, agents 5");
    assert_has(&text(&html), "100% 0 0.25 1 correlation");
    assert_has(&text(&html), "(2 markets for each dot)");
    let scales = html
        .split("<svg")
        .skip(1)
        .map(|chart| chart.split_once("<g ").unwrap().0)
        .collect::<Vec<_>>();
    assert_eq!(scales[..2], scales[2..]);
    // A correlation of 1 lies at the right edge, and no matching there is popular.
    assert_has(
        &html,
        r#"<circle cx="380" cy="224" r="2.5"><title>Popular matching: 0.0%"#,
    );
}
