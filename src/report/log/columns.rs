//! A row as a line of CSV. Columns are found by heading, so that later releases may add some.

use std::io;
use std::str::FromStr;
use std::sync::LazyLock;

use indexmap::IndexSet;
use itertools::Itertools;

use crate::compare::Method;
use crate::market::Quoted;
use crate::report::{Figures, Row};

/// Keeps a spreadsheet from running a cell as a formula.
const TEXT_MARK: char = '\'';

pub(super) type Header = IndexSet<String>;

static HEADER: LazyLock<Header> =
    LazyLock::new(|| cells(&Row::default()).map(|(heading, _)| heading).collect());

/// Every heading, with its cell.
fn cells(row: &Row) -> impl Iterator<Item = (String, String)> {
    fn plain(value: Option<impl ToString>) -> String {
        value.map(|value| value.to_string()).unwrap_or_default()
    }
    let parameters = row
        .parameters
        .iter()
        .map(|(name, value)| format!("{name}={value}"))
        .join(" ");
    let market = [
        ("format", row.format.to_string()),
        ("instance", marked(&row.instance)),
        ("error", plain(row.error.as_deref().map(marked))),
        ("status", plain(row.status)),
        ("k", plain(row.k)),
        ("k_lower_bound", plain(row.k_lower_bound)),
        ("model", plain(row.model)),
        ("agents", plain(row.agents)),
        ("complete", row.complete.to_string()),
        ("popular_exists", plain(row.popular_exists)),
    ];
    let methods = Method::ALL.iter().flat_map(|&method| {
        let figures = row.figures(method);
        let bound = if Method::USUAL.contains(&method) {
            ("guarantee_k", plain(figures.and_then(|it| it.guarantee_k)))
        } else {
            (
                "k_lower_bound",
                plain(figures.and_then(|it| it.k_lower_bound)),
            )
        };
        [
            ("k", plain(figures.map(|it| it.k))),
            bound,
            ("placed", plain(figures.map(|it| it.placed))),
            ("mean_rank", plain(figures.and_then(|it| it.mean_rank))),
        ]
        .map(|(figure, cell)| (heading(method, figure), cell))
    });
    // The fingerprint comes last: a line that is torn within it still parses, but is not current.
    let run = [
        ("without_matching", row.without_matching.iter().join(" ")),
        ("parameters", marked(&parameters)),
        ("seed", row.seed.to_string()),
        ("time_limit", plain(row.time_limit)),
        ("seconds", row.seconds.to_string()),
        ("notes", plain(row.notes.as_deref().map(marked))),
        ("witnesses", plain(row.witnesses.as_deref().map(marked))),
        ("plans", row.plans.iter().join(" ")),
        ("rules", row.rules.iter().join(" ")),
        ("fingerprint", marked(&row.fingerprint)),
    ];
    let owned = |(heading, cell): (&str, String)| (heading.to_owned(), cell);
    market
        .map(owned)
        .into_iter()
        .chain(methods)
        .chain(run.map(owned))
}

fn heading(method: Method, figure: &str) -> String {
    format!("{}_{figure}", method.name().replace('-', "_"))
}

/// Text on one line, which no spreadsheet takes for a formula.
fn marked(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    if text.starts_with(['=', '+', '-', '@', ' ', TEXT_MARK]) {
        format!("{TEXT_MARK}{text}")
    } else {
        text
    }
}

pub(super) fn header_line() -> io::Result<Vec<u8>> {
    write(HEADER.iter())
}

pub(super) fn line(row: &Row) -> io::Result<Vec<u8>> {
    write(cells(row).map(|(_, cell)| cell))
}

fn write(cells: impl Iterator<Item: AsRef<[u8]>>) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(cells)?;
    writer.into_inner().map_err(|error| error.into_error())
}

/// Reads a row, or else a header, which then holds for the rows that follow.
pub(super) fn parse(line: &str, header: &mut Option<Header>) -> Result<Option<Row>, String> {
    let mut record = csv::StringRecord::new();
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(line.as_bytes());
    reader
        .read_record(&mut record)
        .map_err(|error| error.to_string())?;
    if record.iter().take(2).eq(["format", "instance"])
        && record.iter().next_back() == Some("fingerprint")
    {
        // A column that kopt does not know would be lost when the log is rewritten.
        if let Some(unknown) = record.iter().find(|&heading| !HEADER.contains(heading)) {
            return Err(format!(
                "this release of kopt does not know the column {}",
                Quoted(unknown)
            ));
        }
        *header = Some(record.iter().map(str::to_owned).collect());
        return Ok(None);
    }
    match header {
        Some(_) if record.iter().all(str::is_empty) => Ok(None),
        None => Err("expected the comma-separated headings format,instance,…,fingerprint".into()),
        Some(header) if header.len() != record.len() => Err(format!(
            "it has {} cells under {} headings",
            record.len(),
            header.len()
        )),
        Some(header) => Record {
            header,
            cells: &record,
        }
        .row()
        .map(Some),
    }
}

struct Record<'a> {
    header: &'a Header,
    cells: &'a csv::StringRecord,
}

impl Record<'_> {
    fn row(&self) -> Result<Row, String> {
        let format = self.required("format")?;
        Row::check_format(format)?;
        let pairs = |text: &str| {
            text.split(' ')
                .map(|pair| {
                    pair.split_once('=')
                        .map(|(name, value)| (name.into(), value.into()))
                })
                .collect()
        };
        let truth = |text: &str| text.to_ascii_lowercase().parse().ok();
        Ok(Row {
            format,
            instance: self.required("instance")?,
            error: self.optional("error")?,
            status: self.optional("status")?,
            k: self.optional("k")?,
            k_lower_bound: self.optional("k_lower_bound")?,
            model: self.optional("model")?,
            agents: self.optional("agents")?,
            complete: self.read("complete", truth)?.unwrap_or(false),
            popular_exists: self.read("popular_exists", truth)?,
            methods: Method::ALL
                .iter()
                .filter_map(|&method| self.figures(method).transpose())
                .try_collect()?,
            without_matching: self
                .read("without_matching", |text| {
                    text.split(' ').map(|name| name.parse().ok()).collect()
                })?
                .unwrap_or_default(),
            parameters: self.read("parameters", pairs)?.unwrap_or_default(),
            seed: self.required("seed")?,
            time_limit: self.optional("time_limit")?,
            seconds: self.required("seconds")?,
            notes: self.optional("notes")?,
            witnesses: self.optional("witnesses")?,
            plans: self
                .read("plans", |text| {
                    text.split(' ').map(|plan| plan.parse().ok()).collect()
                })?
                .unwrap_or_default(),
            rules: self
                .read("rules", |text| {
                    text.split(' ').map(|rule| rule.parse().ok()).collect()
                })?
                .unwrap_or_default(),
            fingerprint: self.optional("fingerprint")?.unwrap_or_default(),
        })
    }

    fn figures(&self, method: Method) -> Result<Option<Figures>, String> {
        let Some(k) = self.optional(&heading(method, "k"))? else {
            return Ok(None);
        };
        Ok(Some(Figures {
            method,
            k,
            guarantee_k: self.optional(&heading(method, "guarantee_k"))?,
            k_lower_bound: if Method::USUAL.contains(&method) {
                None
            } else {
                self.optional(&heading(method, "k_lower_bound"))?
            },
            placed: self.required(&heading(method, "placed"))?,
            mean_rank: self.optional(&heading(method, "mean_rank"))?,
        }))
    }

    fn required<T: FromStr>(&self, heading: &str) -> Result<T, String> {
        self.optional(heading)?
            .ok_or_else(|| format!("its {heading} is missing"))
    }

    fn optional<T: FromStr>(&self, heading: &str) -> Result<Option<T>, String> {
        self.read(heading, |text| text.parse().ok())
    }

    fn read<T>(
        &self,
        heading: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, String> {
        let cell = self
            .header
            .get_index_of(heading)
            .and_then(|column| self.cells.get(column))
            .unwrap_or_default();
        let text = cell.strip_prefix(TEXT_MARK).unwrap_or(cell);
        let value =
            || parse(text).ok_or_else(|| format!("its {heading} cannot be {}", Quoted(text)));
        (!text.is_empty()).then(value).transpose()
    }
}
