//! The logs of batches, their summaries, and pages for people to read.
//!
//! A page is one HTML file with no script and no link to another file.
//!
//! ```
//! use kopt::CompareOptions;
//! use kopt::report::{PageOptions, market_page};
//!
//! let market = kopt::generate::same_list(4)?;
//! let comparison = kopt::compare(&market, None, &CompareOptions::default())?;
//! let page = market_page(&market, &comparison, &PageOptions::default())?;
//! assert!(page.finding.contains("3 of the 4 agents"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod batch;
mod chart;
mod comparison;
mod coverage;
mod curves;
mod estimate;
mod log;
mod market;
mod page;
mod row;
mod summary;
mod sweep;
pub(crate) mod tradeoff;
pub(crate) mod words;

pub use batch::batch_page;
pub use comparison::comparison_table;
pub use coverage::Plan;
pub use estimate::Estimate;
pub use log::{Log, LogError, is_log, read_log, read_logs};
pub use market::market_page;
pub use page::{Page, PageError, PageOptions};
pub use row::{Figures, Row};
pub use summary::{claims_summary, matching_summary, proof_summary, solution_summary};
pub use sweep::{MethodShare, Point, summarise};
pub use tradeoff::{tradeoff_summary, tradeoff_svg};
