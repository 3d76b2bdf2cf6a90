//! The ways to a matching that can be compared: where each is defined, and what is promised for it.

use super::{Absence, Guarantee};
use crate::classic::{self, Theorem, side_of};
use crate::market::{Assignment, Market, Matching, Model, Shuffled, Side, Structure};
use crate::named::named;
use crate::solve::{Engine, Goal, Options};

named! {
    /// Where a row of a [`Comparison`](super::Comparison) has its matching from. The rows are in
    /// this order.
    #[derive(Hash)]
    Method {
        /// The matching that was given.
        Actual = "actual",
        /// Deferred acceptance, in which the students or the left side propose.
        DeferredAcceptance = "deferred-acceptance",
        /// Deferred acceptance, in which the colleges or the right side propose.
        ReverseDeferredAcceptance = "reverse-deferred-acceptance",
        /// The Boston mechanism.
        ImmediateAcceptance = "immediate-acceptance",
        /// Top trading cycles over the colleges' priorities.
        TopTradingCycles = "top-trading-cycles",
        /// Agents choose in the order of a lottery.
        SerialDictatorship = "serial-dictatorship",
        /// Tan's stable partition, less one roommate of each odd cycle.
        StablePartition = "stable-partition",
        /// A matching of roommates on which at most two thirds can improve.
        TwoThirds = "two-thirds" as 14,
        /// As many first choices as possible, and then whatever is free.
        MostFirstChoices = "most-first-choices" as 7,
        /// A largest popular matching.
        Popular = "popular",
        /// The least total rank among the largest matchings.
        MinTotalRank = "min-total-rank",
        /// The smallest k.
        MinK = "min-k",
        /// The smallest k among the matchings that place the most.
        MinKMaxSize = "min-k-max-size",
        /// The smallest k among the weakly stable matchings.
        MinKStable = "min-k-stable",
        /// The smallest k with nobody worse off than in the actual outcome.
        MinKNoWorse = "min-k-no-worse",
    }
}

impl Method {
    /// The methods that run unless others are named: all but the optima under a further rule.
    pub const USUAL: &[Self] = Self::ALL.split_at(Self::ALL.len() - 3).0;

    /// Whether it searches for a smallest k, which can take long.
    pub fn is_search(self) -> bool {
        matches!(
            self,
            Self::MinK | Self::MinKMaxSize | Self::MinKStable | Self::MinKNoWorse
        )
    }

    /// Whether it heeds the time limit. The others are over in a moment.
    pub fn can_be_stopped(self) -> bool {
        self.is_search() || matches!(self, Self::MinTotalRank | Self::TwoThirds)
    }

    fn is_offered_for(self, market: &Market) -> bool {
        use Model::{CollegeAdmission, Marriage, Roommates};

        match (self, market.model()) {
            (Self::Actual | Self::MinKNoWorse, _) => false,
            // Without priorities, these three would only repeat serial dictatorship.
            (Self::DeferredAcceptance | Self::ReverseDeferredAcceptance, model) => {
                matches!(model, CollegeAdmission | Marriage)
            }
            (Self::TopTradingCycles, model) => model == CollegeAdmission,
            (Self::ImmediateAcceptance, model) => model.is_one_sided(),
            (Self::StablePartition | Self::TwoThirds, model) => model == Roommates,
            // With ties, or among roommates, it is NP-hard to tell whether a popular matching
            // exists.
            (Self::Popular, model) => {
                model.is_one_sided() || (model == Marriage && !market.lists().has_ties())
            }
            (Self::MinKStable, _) => market.has_stability(),
            _ => true,
        }
    }

    /// The first rule in force that the method's algorithm knows nothing of.
    fn ignored_rule(self, structure: &Structure, options: &Options) -> Option<Absence> {
        if self == Self::MinTotalRank {
            return None;
        }
        let knows_groups = matches!(self, Self::SerialDictatorship | Self::MostFirstChoices);
        let ignored = [
            (
                structure.has_groups() && !knows_groups,
                Absence::IgnoresGroups,
            ),
            (structure.has_minimums(), Absence::IgnoresMinimums),
            (options.fix.is_some(), Absence::IgnoresFix),
            (options.no_worse_than.is_some(), Absence::IgnoresNoWorseThan),
            (options.min_placed.is_some(), Absence::IgnoresMinPlaced),
            (options.max_rank.is_some(), Absence::IgnoresMaxRank),
        ];
        ignored
            .into_iter()
            .find(|&(is_ignored, _)| is_ignored)
            .map(|(_, reason)| reason)
    }

    /// The options of a search, which has the limits and the rules of `common`.
    pub(super) fn search_options(
        self,
        market: &Market,
        actual: Option<&Matching>,
        common: &Options,
    ) -> Result<Options, Absence> {
        let plain = Options {
            goal: Goal::MinK,
            engine: Engine::Auto,
            max_size: false,
            stable: false,
            time_limit: None,
            ..common.clone()
        };
        match (self, actual) {
            (Self::MinKNoWorse, Some(actual)) if plain.no_worse_than.is_none() => Ok(Options {
                no_worse_than: Some(actual.clone()),
                ..plain
            }),
            _ if !self.is_offered_for(market) => Err(Absence::NotApplicable),
            _ => Ok(Options {
                max_size: self == Self::MinKMaxSize,
                stable: self == Self::MinKStable,
                ..plain
            }),
        }
    }

    /// Runs the method's polynomial algorithm, if it has one for `market` and the rules of
    /// `options`.
    pub(super) fn run(
        self,
        market: &Market,
        options: &Options,
        keep_going: impl Fn() -> bool,
    ) -> Result<Assignment, Absence> {
        if !self.is_offered_for(market) {
            return Err(Absence::NotApplicable);
        }
        self.ignored_rule(market.structure(), options)
            .map_or(Ok(()), Err)?;
        if self.draws_its_own_lottery() {
            return self.run_in_order(market, options, keep_going);
        }
        let copy = Shuffled::new(market, options.seed);
        let found = self.run_in_order(&copy.named(market), options, keep_going)?;
        Ok(copy.carry_back(market.structure(), &found))
    }

    /// The others favour whoever comes first.
    fn draws_its_own_lottery(self) -> bool {
        !matches!(
            self,
            Self::MostFirstChoices | Self::Popular | Self::MinTotalRank | Self::TwoThirds
        )
    }

    fn run_in_order(
        self,
        market: &Market,
        options: &Options,
        keep_going: impl Fn() -> bool,
    ) -> Result<Assignment, Absence> {
        use Structure::{OneSided, TwoSided};

        let seed = options.seed;

        let (left, right) = (side_of(market, Side::First), side_of(market, Side::Second));
        Ok(match (self, market.structure()) {
            (Self::DeferredAcceptance, OneSided(it)) => classic::deferred_acceptance(it, seed),
            (Self::DeferredAcceptance, TwoSided(it)) => classic::one_side_proposes(it, left, seed),
            (Self::ReverseDeferredAcceptance, OneSided(it)) => classic::colleges_propose(it, seed),
            (Self::ReverseDeferredAcceptance, TwoSided(it)) => {
                classic::one_side_proposes(it, right, seed)
            }
            (Self::TopTradingCycles, OneSided(it)) => classic::top_trading_cycles(it, seed),
            (Self::ImmediateAcceptance, OneSided(it)) => classic::immediate_acceptance(it, seed),
            (Self::SerialDictatorship, it) => classic::serial_dictatorship(it, seed),
            (Self::StablePartition, TwoSided(it)) => classic::partition_matching(it, seed),
            (Self::TwoThirds, TwoSided(it)) => {
                classic::two_thirds_matching(it, keep_going).ok_or(Absence::Stopped)?
            }
            (Self::MostFirstChoices, it) => classic::most_first_choices(it),
            (Self::Popular, OneSided(it)) => {
                classic::popular_allocation(it).ok_or(Absence::NoneExists)?
            }
            (Self::Popular, TwoSided(it)) => classic::popular_marriage(it, left),
            (Self::MinTotalRank, _) => {
                let found = super::rank::least_total_rank(market, options, &keep_going);
                found.ok_or_else(|| {
                    if keep_going() {
                        Absence::NoneExists
                    } else {
                        Absence::Stopped
                    }
                })?
            }
            _ => return Err(Absence::NotApplicable),
        })
    }

    /// What theory promises for this method's matching of `market`.
    pub(super) fn guarantee(self, market: &Market) -> Option<Guarantee> {
        if self == Self::Popular {
            return Some(Guarantee {
                source: "popularity".into(),
                k: market.agents() / 2 + 1,
            });
        }
        let is_about_this = |guarantee: &classic::Guarantee| match guarantee.theorem {
            Theorem::StableMarriage => matches!(
                self,
                Self::DeferredAcceptance | Self::ReverseDeferredAcceptance
            ),
            Theorem::StablePartition => self == Self::StablePartition,
            Theorem::TwoThirds => self == Self::TwoThirds,
            _ => self == Self::MostFirstChoices,
        };
        let strongest = classic::guarantees(market)
            .into_iter()
            .find(is_about_this)?;
        Some(Guarantee {
            source: strongest.theorem.to_string(),
            k: strongest.most_improvers + 1,
        })
    }
}
