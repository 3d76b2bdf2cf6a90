//! `kopt compare`.

mod views;

use std::path::{Path, PathBuf};

use clap::Args;
use kopt::{Comparison, Matching, Model, Verification};
use serde::Serialize;

use crate::contest::Contest;
use crate::exit::{Exit, Failure};
use crate::terminal;

/// Put the smallest k beside the polynomial algorithms and the actual outcome
#[derive(Args)]
#[command(after_help = "\
Examples:
  kopt compare market.json --matching outcome.csv
  kopt compare market.json --methods deferred-acceptance,min-k --csv")]
pub struct Compare {
    /// Print one JSON object instead of the table
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print CSV instead of the table
    #[arg(long)]
    csv: bool,
    /// Also write the comparison to a .json or .csv file
    #[arg(short, long, value_name = "FILE", value_parser = parse_output)]
    output: Option<Output>,
    /// Write each matching, with the proof of its k, to FOLDER/METHOD.json
    #[arg(long, value_name = "FOLDER")]
    save: Option<PathBuf>,
    #[command(flatten)]
    contest: Contest,
}

#[derive(Clone)]
enum Output {
    Json(PathBuf),
    Csv(PathBuf),
}

impl Compare {
    pub fn run(self) -> Result<Exit, Failure> {
        if let Some(Output::Json(path) | Output::Csv(path)) = &self.output {
            self.contest.check_destination(path)?;
        }
        let (_, comparison, exit) = self.contest.run()?;

        // Printed first, so that a file that cannot be written does not cost the whole search.
        if self.json {
            terminal::print_json(&comparison)?;
        } else if self.csv {
            terminal::emit(None, &views::csv(&comparison)?)?;
        } else {
            terminal::print(views::table(&comparison))?;
        }
        match &self.output {
            Some(Output::Json(path)) => write_json(path, &comparison)?,
            Some(Output::Csv(path)) => terminal::emit(Some(path), &views::csv(&comparison)?)?,
            None => {}
        }
        if let Some(folder) = &self.save {
            save_matchings(folder, &comparison)?;
        }
        Ok(exit)
    }
}

/// A file that `kopt verify` reads as a matching with claims to check.
#[derive(Serialize)]
struct Saved<'a> {
    format: u32,
    model: Model,
    matching: &'a Matching,
    #[serde(flatten)]
    verification: &'a Verification,
}

fn save_matchings(folder: &Path, comparison: &Comparison) -> Result<(), Failure> {
    std::fs::create_dir_all(folder)
        .map_err(|error| Failure::fault(format_args!("cannot make the folder {}: {error}", folder.display())))?;
    for row in &comparison.methods {
        if let Some((matching, verification)) = row.witness() {
            let saved = Saved { format: comparison.format, model: comparison.model, matching, verification };
            write_json(&folder.join(format!("{}.json", row.method)), &saved)?;
        }
    }
    Ok(())
}

fn write_json(path: &Path, value: &impl Serialize) -> Result<(), Failure> {
    terminal::emit(Some(path), (serde_json::to_string(value).map_err(Failure::fault)? + "\n").as_bytes())
}

fn parse_output(text: &str) -> Result<Output, &'static str> {
    match Path::new(text).extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "json" => Ok(Output::Json(text.into())),
        Some(extension) if extension == "csv" => Ok(Output::Csv(text.into())),
        _ => Err("the name must end in .json or .csv"),
    }
}
