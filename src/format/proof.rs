//! Reading a result together with the proof of its lower bound.

use std::path::Path;

use super::document;
use crate::input::error::{Line, refuse};
use crate::input::loader::{Loader, Store};
use crate::input::{Inputs, ReadError, ReadOptions};
use crate::market::{Market, Warning};
use crate::proof::{Claim, check_proof};
use crate::rules::Rule;

/// A result whose lower bound has been checked against a proof.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proven {
    /// What the proof has shown.
    pub claim: Claim,
    /// The rules that the result states.
    pub rules: Vec<Rule>,
    /// Those of them that only a search could confirm the matching to meet. The bound holds either
    /// way.
    pub unchecked: Vec<Rule>,
    /// The names that the result spells otherwise than the market does.
    pub warnings: Vec<Warning>,
}

impl Inputs {
    /// Reads a `result` for `market` as [`Self::read_matching`] does, and refuses it unless the
    /// file `proof` gives its lower bound. The result need not hold a matching.
    pub fn read_proven(
        &self,
        result: impl AsRef<Path>,
        proof: impl AsRef<Path>,
        market: &Market,
        options: &ReadOptions,
    ) -> Result<Proven, ReadError> {
        let (result, proof, mut store) = (result.as_ref(), proof.as_ref(), Store::new(self));
        let mut loader =
            Loader::new(options, &mut store, None).map_err(|error| error.in_file(result))?;
        let (claim, stated) = loader.side_file(result, |loader, file| match file.document() {
            Some(document) => document::read_claim(loader, document, market),
            None => refuse!("a table states no lower bound; give the result in JSON"),
        })?;
        options.allow(&loader.warnings)?;
        self.check(proof, market, &claim)
            .map_err(|error| error.in_file(proof))?;
        Ok(Proven {
            claim,
            rules: stated.rules,
            unchecked: stated.unchecked,
            warnings: loader.warnings,
        })
    }

    fn check(&self, proof: &Path, market: &Market, claim: &Claim) -> Result<(), ReadError> {
        let input = self.fetch(proof)?;
        crate::input::text::check_size(input.bytes.len() as u64)?;
        let Ok(text) = str::from_utf8(&input.bytes) else {
            refuse!("a proof is ASCII text, and this is not")
        };
        // An editor may have added a byte-order mark.
        let text = text.trim_start_matches('\u{feff}');
        let refusal = |cause| ReadError::new(format_args!("the proof does not hold: {cause}"));
        check_proof(market, claim, text).map_err(|error| refusal(error.cause).at(Line(error.line)))
    }
}
