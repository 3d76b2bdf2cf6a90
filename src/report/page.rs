//! What all pages take and give.

use serde::{Deserialize, Serialize};
use thiserror::Error;

use crate::market::MatchingError;

/// What to put on a page.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PageOptions {
    /// What the page is about, such as the market's name. None by default.
    pub title: Option<String>,
    /// Name no agent. Objects and colleges keep their names. Off by default.
    pub anonymous: bool,
    /// Show e-mail addresses beside the names in lists. Off by default.
    pub emails: bool,
}

/// A report.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Page {
    /// The sentence that the page opens with, as plain text.
    pub finding: String,
    /// The whole document.
    pub html: String,
}

/// Why there is no page.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum PageError {
    /// No method gave a matching, the comparison was deserialised, or the batch has no rows.
    #[error("there are no results to report on")]
    Empty,
    /// The comparison is of another market.
    #[error(transparent)]
    Matching(#[from] MatchingError),
}

impl PageOptions {
    pub(super) fn title(&self) -> &str {
        self.title.as_deref().unwrap_or("Report")
    }
}
