//! A market's integer program, for other solvers.

use serde::{Deserialize, Serialize};
use thiserror::Error;

use crate::fault::Fault;
use crate::market::{Market, Matching, Quoted, Side, Structure};
use crate::mip::ExportFormat;
use crate::model::{self, split, textbook};
use crate::named::named;
use crate::solve::{self, Options, SolveError};

named! {
    /// Which integer program to write. Roommates markets with an odd cycle have only one.
    #[derive(Default)]
    Formulation {
        /// Variables are split by the state of the dual, which gives a much stronger relaxation.
        #[default]
        Split = "split",
        /// The matching and the dual of its best deviation, and nothing more.
        Textbook = "textbook",
    }
}

/// What [`export`] writes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The program. The default is the split one.
    pub formulation: Formulation,
    /// Allow only matchings of maximum size.
    pub max_size: bool,
    /// Allow only weakly stable matchings.
    pub stable: bool,
    /// Allow only matchings that hold these pairs.
    pub fix: Option<Matching>,
    /// Allow only matchings in which nobody is worse off than in this one.
    pub no_worse_than: Option<Matching>,
    /// Allow only matchings that place at least so many.
    pub min_placed: Option<usize>,
    /// Allow only matchings that place nobody below this rank.
    pub max_rank: Option<usize>,
}

/// Why no program was written.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum ExportError {
    /// Stability was asked of a house allocation market.
    #[error("stability has no meaning in house allocation, where objects rank nobody")]
    NoStability,
    /// The program would not fit in memory.
    #[error("the market is too large to write as one integer program")]
    TooLarge,
    /// kopt failed.
    #[error(transparent)]
    Fault(#[from] Fault),
    /// The rules cannot be asked of this market.
    #[error(transparent)]
    Rules(SolveError),
}

impl From<SolveError> for ExportError {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::NoStability => Self::NoStability,
            SolveError::Fault(fault) => Self::Fault(fault),
            other => Self::Rules(other),
        }
    }
}

/// The text of an integer program whose optimum is the smallest k, minus 1.
///
/// Variables are named by index. Comments at the top say who each index is.
pub fn export(
    market: &Market,
    format: ExportFormat,
    options: &ExportOptions,
) -> Result<String, ExportError> {
    let structure = market.structure();
    if !model::fits(structure) {
        return Err(ExportError::TooLarge);
    }
    let ExportOptions {
        max_size,
        stable,
        fix,
        no_worse_than,
        min_placed,
        max_rank,
        ..
    } = options.clone();
    let rules = solve::rules(
        market,
        &Options {
            max_size,
            stable,
            fix,
            no_worse_than,
            min_placed,
            max_rank,
            ..Options::default()
        },
    )?;
    let program = match (options.formulation, structure) {
        (Formulation::Textbook, _) => textbook::build(structure, &rules).program,
        (Formulation::Split, Structure::OneSided(market)) if rules.are_absent() => {
            split::without_seats(market)
        }
        (Formulation::Split, _) => model::strongest(structure, &rules).program,
    };
    let title = format!(
        "kopt: the optimum is the smallest k of this {} market, minus 1",
        market.model()
    );
    let agents = market
        .lists()
        .agents()
        .map(|agent| format!("a{} is {}", agent.index(), Quoted(market.agent_name(agent))));
    let objects = market
        .names(Side::Second)
        .iter()
        .filter(|_| market.model().is_one_sided())
        .enumerate();
    let objects = objects.map(|(object, name)| format!("o{object} is {}", Quoted(name)));
    let groups = market
        .group_names()
        .iter()
        .enumerate()
        .map(|(group, name)| format!("g{group} is {}", Quoted(name)));
    Ok(program.export(
        format,
        std::iter::once(title)
            .chain(agents)
            .chain(objects)
            .chain(groups),
    )?)
}
