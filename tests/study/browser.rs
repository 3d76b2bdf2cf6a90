//! The pages as Chromium lays them out.

use std::process::Command;

use serde_json::Value;

use crate::folder::Folder;
use crate::report::SCHOOLS;

/// A page forbids scripts, so it is measured from outside, in a frame of the wanted width.
const PROBE: &str = r#"<iframe src="page.html" style="width: WIDTHpx; height: 800px; border: 0" onload="
    const page = this.contentDocument, all = selector => [...page.querySelectorAll(selector)];
    const rowsLaidOut = all('tr').filter(row => row.checkVisibility()).length;
    all('details').slice(0, 3).forEach(fold => fold.open = true);
    document.body.textContent = JSON.stringify({
        overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
        isStyled: getComputedStyle(page.querySelector('.tiles')).display == 'grid',
        requests: this.contentWindow.performance.getEntriesByType('resource').length,
        rows: all('tr').length,
        rowsLaidOut,
        curves: all('polyline').filter(curve => curve.getBBox().width > 0).length,
        hasName: all('bdi').some(name => name.textContent == `<b>O'Neil</b>`),
        markupInNames: all('bdi *').length,
    })"></iframe>"#;

/// Measures `page.html` on a phone and on a desktop, and checks what must hold of every page.
fn measure(folder: &Folder) -> [Value; 2] {
    [360, 1280].map(|width| {
        folder.write("probe.html", PROBE.replace("WIDTH", &width.to_string()));
        let mut chromium = Command::new("chromium");
        chromium.args([
            "--headless",
            "--disable-gpu",
            "--no-first-run",
            "--allow-file-access-from-files",
        ]);
        chromium.args([
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
        ]);
        chromium.args(is_root(folder).then_some("--no-sandbox"));
        chromium.arg(format!(
            "--user-data-dir={}",
            folder.path("profile").display()
        ));
        let ended = chromium
            .arg("--dump-dom")
            .arg(folder.path("probe.html"))
            .output()
            .expect("chromium is on PATH");
        let dom = String::from_utf8(ended.stdout).unwrap();
        let body = dom
            .split_once("<body>")
            .and_then(|(_, rest)| rest.split_once("</body>"))
            .expect("a page")
            .0;
        let facts: Value = serde_json::from_str(body).expect(body);
        assert!(
            facts["isStyled"] == true && facts["overflow"] == 0,
            "at {width}: {facts}"
        );
        assert!(
            facts["requests"] == 0 && facts["markupInNames"] == 0,
            "at {width}: {facts}"
        );
        facts
    })
}

/// Chromium's sandbox does not start for root, who then owns the scratch folder.
#[cfg(unix)]
fn is_root(folder: &Folder) -> bool {
    std::os::unix::fs::MetadataExt::uid(&folder.path(".").metadata().unwrap()) == 0
}

#[cfg(not(unix))]
fn is_root(_: &Folder) -> bool {
    false
}

#[test]
#[ignore = "needs chromium"]
fn browser_shows_a_name_as_text() {
    let long = SCHOOLS.replace("Cellar", &"Cellar".repeat(30));
    let folder = Folder::with(&[("m.json", &long), ("nobody.json", r#"{"matching": []}"#)]);
    folder.run("report m.json --matching nobody.json -o page.html", 0);
    assert!(
        measure(&folder)
            .iter()
            .all(|facts| facts["hasName"] == true)
    );
}

#[test]
#[ignore = "needs chromium"]
fn browser_lays_out_few_rows_for_30000_students() {
    let folder = Folder::with(&[]);
    folder.run(
        "generate quality --model college-admission -n 30000 --capacity 40 --length 5 -o m.json",
        0,
    );
    folder.run(
        "report m.json --methods deferred-acceptance -o page.html",
        0,
    );
    for facts in measure(&folder) {
        assert!(
            facts["rows"].as_u64() > Some(5000) && facts["rowsLaidOut"].as_u64() < Some(60),
            "{facts}"
        );
    }
}

#[test]
#[ignore = "needs chromium"]
fn browser_draws_a_sweeps_curves() {
    let folder = Folder::with(&[("h.json", SCHOOLS)]);
    folder.run(
        "sweep mallows -n 6 --correlation 0,0.5,1 --seeds 3 --methods min-k -o log.jsonl",
        0,
    );
    folder.run("batch h.json -o log.jsonl", 0);
    folder.run("report log.jsonl -o page.html", 0);
    assert!(measure(&folder).iter().all(|facts| facts["curves"] == 2));
}
