use std::path::{Path, PathBuf};

use crate::{Folder, ROOT};

fn pages() -> Vec<(PathBuf, String)> {
    let listed = ["", "docs", "models", "instances"]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(Path::new(ROOT).join(folder)).unwrap());
    let pages = listed
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
        .collect()
}

/// The text without the last column of a comparison, which holds times.
fn without_times(text: &str) -> String {
    let timeless = |line: &str| match line.rsplit_once(' ') {
        Some((start, time)) if time.parse::<f64>().is_ok() => format!("{start}\n"),
        _ => format!("{line}\n"),
    };
    text.lines().map(timeless).collect()
}

/// A block of text straight after a block of commands is what the last of them prints on one of its
/// streams.
#[test]
fn every_command_on_shipped_files_runs_and_prints_what_is_shown() {
    let (mut commands, mut outputs) = (0, 0);
    for (path, text) in pages() {
        let folder = Folder::with_instances();
        for (block, after) in text
            .split("```sh\n")
            .skip(1)
            .flat_map(|rest| rest.split_once("```"))
        {
            let arguments = block.lines().filter_map(|line| line.strip_prefix("kopt "));
            let printed: Vec<_> = arguments
                .map(|arguments| folder.ended(arguments, 0))
                .collect();
            commands += printed.len();
            let shown = after
                .trim_start()
                .strip_prefix("```text\n")
                .and_then(|rest| rest.split("```").next());
            if let Some((shown, streams)) = shown.zip(printed.last()) {
                let is_shown = |stream: &String| without_times(stream) == without_times(shown);
                assert!(
                    streams.iter().any(is_shown),
                    "{}:\n{}",
                    path.display(),
                    streams.join("\n")
                );
                outputs += 1;
            }
        }
    }
    assert!(commands > 25 && outputs > 1);
}

#[test]
fn every_link_between_pages_leads_somewhere() {
    for (path, text) in pages() {
        let targets = text
            .split("](")
            .skip(1)
            .flat_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.is_empty() && !target.starts_with("http")) {
            assert!(
                path.with_file_name(target).exists(),
                "{}: {target}",
                path.display()
            );
        }
    }
}

#[test]
fn the_readme_shows_what_its_first_command_prints() {
    let readme = std::fs::read_to_string(Path::new(ROOT).join("README.md")).unwrap();
    assert!(
        readme.contains(&Folder::with_instances().shown("solve --min-k instances/schools.json", 0))
    );
}

#[test]
fn completions_and_the_man_page_know_the_public_commands_only() {
    let folder = Folder::with_instances();
    for text in [
        folder.shown("completions bash", 0),
        folder.shown("man", 0).replace("\\-", "-").to_lowercase(),
    ] {
        assert!(
            text.contains("--max-size") && text.contains("--shard") && !text.contains("worker")
        );
    }
}
