//! What a market's row in the log already answers, and how a new run adds to it.

use std::path::Path;

use itertools::Itertools;
use kopt::report::Row;
use kopt::{Method, Status};
use sha2::{Digest, Sha256};

use super::job::{Settings, leading_bits};
use crate::compare::witness_file;

/// All that a row depends on, apart from its methods.
pub struct Inputs {
    pub name: String,
    pub seed: u64,
    /// The flags for reading, and a digest of each file.
    pub contents: Vec<u8>,
}

impl Inputs {
    /// A digest of the inputs and of the methods that were asked for. No methods stand for the usual ones.
    pub fn fingerprint(&self, methods: &[Method]) -> String {
        let methods = methods.iter().map(|method| method.name()).sorted().dedup().join(",");
        let digest = Sha256::new_with_prefix(format!("{}\0{}\0{methods}\0", self.name, self.seed));
        format!("{:016x}", leading_bits(digest.chain_update(&self.contents)))
    }

    /// The row with the methods that it was asked for, if it was made from these inputs.
    /// A method without a matching leaves no trace but in the fingerprint, so those are tried.
    pub fn recognise(&self, row: &Row) -> Option<Earlier> {
        let is_certain = |&method: &Method| method != Method::Actual && row.figures(method).is_some();
        let (certain, possible): (Vec<_>, Vec<_>) = Method::ALL.iter().copied().partition(is_certain);
        let named = possible.into_iter().powerset().map(|more| [&certain[..], &more].concat());
        let mut candidates = [Vec::new()].into_iter().chain(named).take_while(|_| row.error.is_none());
        let asked = candidates.find(|asked| self.fingerprint(asked) == row.fingerprint)?;
        Some(Earlier { row: row.clone(), asked })
    }
}

/// A row that is still true of its market.
pub struct Earlier {
    pub row: Row,
    /// No methods stand for the usual ones.
    asked: Vec<Method>,
}

impl Earlier {
    /// The row of a market's first run.
    pub fn first(mut row: Row, settings: &Settings, inputs: &Inputs) -> Self {
        let asked = settings.methods.clone().unwrap_or_default();
        row.fingerprint = inputs.fingerprint(&asked);
        Self { row, asked }
    }

    fn asked(&self) -> &[Method] {
        if self.asked.is_empty() { Method::USUAL } else { &self.asked }
    }

    fn was_asked(&self, method: Method) -> bool {
        self.asked().contains(&method)
    }

    fn was_stopped(&self, method: Method) -> bool {
        let is_unsettled = match self.row.figures(method) {
            Some(_) => self.row.gap_of(method).is_some_and(|gap| gap > 0.0),
            None => method.can_be_stopped() && !self.row.without_matching.contains(&method),
        };
        self.was_asked(method) && is_unsettled
    }

    /// Whether the method has come as far as `settings` ask.
    pub fn is_done(&self, method: Method, settings: &Settings) -> bool {
        let is_within_gap = || settings.gap.is_some_and(|most| self.row.gap_of(method).is_some_and(|gap| gap <= most));
        self.was_asked(method) && (!self.was_stopped(method) || is_within_gap())
    }

    /// The methods for which a run could give more than the row has, with its witnesses in `folder`.
    pub fn wanting(&self, settings: &Settings, folder: Option<&Path>) -> Vec<Method> {
        let time_limit = settings.time_limit.map(|limit| limit.as_secs_f64());
        let has_had_its_time = time_limit.is_some() && self.row.time_limit == time_limit;
        let lacks_witness = |method| {
            self.row.figures(method).is_some() && folder.is_some_and(|folder| !witness_file(folder, method).is_file())
        };
        let is_wanting = |&method: &Method| {
            !(self.is_done(method, settings) || self.was_asked(method) && has_had_its_time) || lacks_witness(method)
        };
        settings.methods().iter().copied().filter(is_wanting).collect()
    }

    /// Whether the matching of `method` in `new` takes the place of the one here.
    pub fn yields_to(&self, new: &Row, method: Method) -> bool {
        new.figures(method).is_some_and(|new| self.row.figures(method).is_none_or(|old| new.k <= old.k))
    }

    /// Adds `new`, a row of the methods that were `run`. Nothing that is known gets worse.
    pub fn add(&mut self, new: Row, run: &[Method], settings: &Settings, inputs: &Inputs) {
        let best = |&method: &Method| {
            let mut best = if self.yields_to(&new, method) { &new } else { &self.row }.figures(method)?.clone();
            best.k_lower_bound = [&new, &self.row].iter().filter_map(|row| row.figures(method)?.k_lower_bound).max();
            Some(best)
        };
        self.row.methods = Method::ALL.iter().filter_map(best).collect();
        let is_asked = |method: &Method| self.was_asked(*method) || settings.methods().contains(method);
        let asked = Method::ALL.iter().copied().filter(is_asked).collect_vec();
        self.asked = if asked == Method::USUAL { Vec::new() } else { asked };
        let row = &mut self.row;
        row.without_matching = row.without_matching.iter().chain(&new.without_matching).copied().unique().collect();
        row.k = row.figures(Method::MinK).map(|figures| figures.k);
        row.k_lower_bound = row.k_lower_bound.max(new.k_lower_bound);
        row.status = match row.k {
            Some(_) if row.k == row.k_lower_bound => Some(Status::Optimal),
            Some(_) => Some(Status::Feasible),
            None => new.status.or(row.status),
        };
        row.popular_exists = new.popular_exists.or(row.popular_exists);
        row.seconds = ((row.seconds + new.seconds) * 1000.0).round() / 1000.0;
        row.notes = new.notes;
        row.witnesses = new.witnesses.or(row.witnesses.take());
        row.fingerprint = inputs.fingerprint(&self.asked);

        let stopped = Method::ALL.iter().filter(|&&method| self.was_stopped(method)).collect_vec();
        self.row.complete = stopped.is_empty();
        if stopped.is_empty() || stopped.iter().any(|method| run.contains(method)) {
            self.row.time_limit = new.time_limit;
        }
    }
}
