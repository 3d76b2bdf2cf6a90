//! A market's integer program, for other solvers.

use thiserror::Error;

use super::{Constraints, Covering, Rules, split, textbook};
use crate::market::{Market, Model, Quoted, Side, Structure};
use crate::mip::{ExportFormat, Fault};

/// Which integer program to write. Roommates markets with an odd cycle have only one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulation {
    /// Variables are split by the state of the dual, which gives a much stronger relaxation.
    #[default]
    Split,
    /// The matching and the dual of its best deviation, and nothing more.
    Textbook,
}

/// What [`export`] writes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The program. The default is the split one.
    pub formulation: Formulation,
    /// Allow only matchings of maximum size.
    pub max_size: bool,
    /// Allow only weakly stable matchings.
    pub stable: bool,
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
}

/// The text of an integer program whose optimum is the smallest k, minus 1.
///
/// Variables are named by index. Comments at the top say who each index is.
pub fn export(market: &Market, format: ExportFormat, options: &ExportOptions) -> Result<String, ExportError> {
    let structure = market.structure();
    if options.stable && market.model() == Model::HouseAllocation {
        return Err(ExportError::NoStability);
    }
    if !super::fits(structure) {
        return Err(ExportError::TooLarge);
    }
    let constraints = Constraints::new(structure, options.max_size, options.stable);
    let program = match (options.formulation, structure) {
        (Formulation::Textbook, _) => textbook::build(structure, constraints).program,
        (Formulation::Split, Structure::OneSided(market)) if constraints.are_absent() => {
            split::build(&Covering::of(market, &Rules::none(market))).0
        }
        (Formulation::Split, _) => super::strongest(structure, constraints).program,
    };
    let title = format!("kopt: the optimum is the smallest k of this {} market, minus 1", market.model());
    let agents =
        market.lists().agents().map(|agent| format!("a{} is {}", agent.index(), Quoted(market.agent_name(agent))));
    let objects = market.names(Side::Second).iter().filter(|_| market.model().is_one_sided()).enumerate();
    let objects = objects.map(|(object, name)| format!("o{object} is {}", Quoted(name)));
    Ok(program.export(format, std::iter::once(title).chain(agents).chain(objects))?)
}
