//! What a market's row in the log already answers, and how a new run adds to it.

use std::path::Path;

use itertools::Itertools;

use super::fingerprint::Inputs;
use crate::format::{proof_file, witness_file};
use crate::report::Row;
use crate::{CompareOptions, Method, Model, Status};

/// A row that is still true of its market.
pub(super) struct Earlier {
    pub row: Row,
    /// No methods stand for the usual ones.
    asked: Vec<Method>,
}

impl Earlier {
    /// The row with the methods that it was asked for, if it was made from these inputs.
    /// A method without a matching leaves no trace but in the fingerprint, so those are tried.
    pub fn recognise(row: &Row, inputs: &Inputs) -> Option<Self> {
        let is_certain =
            |&method: &Method| method != Method::Actual && row.figures(method).is_some();
        let (certain, possible): (Vec<_>, Vec<_>) =
            Method::ALL.iter().copied().partition(is_certain);
        let named = possible
            .into_iter()
            .powerset()
            .map(|more| [&certain[..], &more].concat());
        let mut candidates = [Vec::new()]
            .into_iter()
            .chain(named)
            .take_while(|_| row.error.is_none());
        let asked = candidates.find(|asked| inputs.fingerprint(asked) == row.fingerprint)?;
        Some(Self {
            row: row.clone(),
            asked,
        })
    }

    /// The row of a market's first run.
    pub fn first(mut row: Row, options: &CompareOptions, inputs: &Inputs) -> Self {
        let asked = options.methods.clone().unwrap_or_default();
        row.fingerprint = inputs.fingerprint(&asked);
        Self { row, asked }
    }

    fn asked(&self) -> &[Method] {
        if self.asked.is_empty() {
            Method::USUAL
        } else {
            &self.asked
        }
    }

    /// Whether the row is from a release whose usual methods did not include this one.
    fn predates(&self, method: Method) -> bool {
        let has_trace =
            self.row.figures(method).is_some() || self.row.without_matching.contains(&method);
        method == Method::TwoThirds
            && self.is_of_roommates()
            && self.asked.is_empty()
            && self.row.complete
            && !has_trace
    }

    fn is_of_roommates(&self) -> bool {
        self.row.model == Some(Model::Roommates)
    }

    fn was_asked(&self, method: Method) -> bool {
        self.asked().contains(&method) && !self.predates(method)
    }

    fn was_stopped(&self, method: Method) -> bool {
        let is_unsettled = match self.row.figures(method) {
            Some(_) => self.row.gap_of(method).is_some_and(|gap| gap > 0.0),
            // In other markets it does not apply, and leaves no trace.
            None if method == Method::TwoThirds && !self.is_of_roommates() => false,
            None => method.can_be_stopped() && !self.row.without_matching.contains(&method),
        };
        self.was_asked(method) && is_unsettled
    }

    /// Whether the method has come as far as `options` ask.
    pub fn is_done(&self, method: Method, options: &CompareOptions) -> bool {
        // A finished row is not run again for a new method, unless that is asked for by name.
        if self.predates(method) {
            return options.methods.is_none();
        }
        let is_within_gap = || {
            options
                .search
                .gap
                .is_some_and(|most| self.row.gap_of(method).is_some_and(|gap| gap <= most))
        };
        self.was_asked(method) && (!self.was_stopped(method) || is_within_gap())
    }

    /// The methods for which a run could give more than the row has, with its witnesses in
    /// `folder`.
    pub fn wanting(&self, options: &CompareOptions, folder: Option<&Path>) -> Vec<Method> {
        let time_limit = options.search.time_limit.map(|limit| limit.as_secs_f64());
        let has_had_its_time = time_limit.is_some() && self.row.time_limit == time_limit;
        let lacks_witness = |method: Method| {
            let lacks_proof = |folder| {
                options.search.proof && method.is_search() && !proof_file(folder, method).is_file()
            };
            let lacks_file =
                |folder| !witness_file(folder, method).is_file() || lacks_proof(folder);
            self.row.figures(method).is_some() && folder.is_some_and(lacks_file)
        };
        let is_wanting = |&method: &Method| {
            !(self.is_done(method, options) || self.was_asked(method) && has_had_its_time)
                || lacks_witness(method)
        };
        options.asked().iter().copied().filter(is_wanting).collect()
    }

    /// Whether the matching of `method` in `new` takes the place of the one here.
    pub fn yields_to(&self, new: &Row, method: Method) -> bool {
        new.figures(method)
            .is_some_and(|new| self.row.figures(method).is_none_or(|old| new.k <= old.k))
    }

    /// Adds `new`, a row of the methods that were `run`. Nothing that is known gets worse.
    pub fn add(&mut self, new: Row, run: &[Method], options: &CompareOptions, inputs: &Inputs) {
        let best = |&method: &Method| {
            let mut best = if self.yields_to(&new, method) {
                &new
            } else {
                &self.row
            }
            .figures(method)?
            .clone();
            best.k_lower_bound = [&new, &self.row]
                .iter()
                .filter_map(|row| row.figures(method)?.k_lower_bound)
                .max();
            Some(best)
        };
        self.row.methods = Method::ALL.iter().filter_map(best).collect();
        let is_asked =
            |method: &Method| self.was_asked(*method) || options.asked().contains(method);
        let asked = Method::ALL.iter().copied().filter(is_asked).collect_vec();
        self.asked = if asked == Method::USUAL {
            Vec::new()
        } else {
            asked
        };
        let row = &mut self.row;
        row.without_matching = row
            .without_matching
            .iter()
            .chain(&new.without_matching)
            .copied()
            .unique()
            .collect();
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
        row.rules = new.rules;
        row.witnesses = new.witnesses.or(row.witnesses.take());
        row.fingerprint = inputs.fingerprint(&self.asked);

        let stopped = Method::ALL
            .iter()
            .filter(|&&method| self.was_stopped(method))
            .collect_vec();
        self.row.complete = stopped.is_empty();
        if stopped.is_empty() || stopped.iter().any(|method| run.contains(method)) {
            self.row.time_limit = new.time_limit;
        }
    }
}
