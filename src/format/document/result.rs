//! Reading a matching from a document, and checking whatever else the document claims about it.

use std::fmt::Display;
use std::marker::PhantomData;

use serde::{Deserialize, Deserializer};

use super::Outline;
use super::visit::Name;
use crate::input::ReadError;
use crate::input::error::{refuse, remedy_for_absence};
use crate::input::file::Document;
use crate::input::listings::{Preferences, Source};
use crate::input::loader::Loader;
use crate::input::spelling::{Directory, Sides};
use crate::market::Warning;
use crate::market::{Assignment, Market, Matching, Model};
use crate::proof::Claim;
use crate::rules::{Rule, Rules, most_placed_by_flow};
use crate::solve::Status;
use crate::verify::{Certificate, Evidence, check, check_limits, check_promises};

/// Keys that are not named here make no claim about k, and belong to whoever wrote the file.
#[derive(Default, Deserialize)]
struct Claims {
    model: Option<Model>,
    agents: Option<usize>,
    status: Option<Status>,
    k: Option<usize>,
    /// An explicit null says that no matching meets the rules, which a missing key does not.
    #[serde(default, deserialize_with = "present")]
    k_lower_bound: Option<Option<usize>>,
    requested_k: Option<usize>,
    #[serde(default)]
    max_size: bool,
    #[serde(default)]
    stable: bool,
    min_placed: Option<usize>,
    max_rank: Option<usize>,
    #[serde(default)]
    groups: serde_json::Value,
    #[serde(default)]
    minimums: serde_json::Value,
    fix: Option<Pairs>,
    no_worse_than: Option<Pairs>,
    matching: Option<Pairs>,
    deviation: Option<Pairs>,
    certificate: Option<Certificate>,
}

fn present<'de, D: Deserializer<'de>>(value: D) -> Result<Option<Option<usize>>, D::Error> {
    Option::deserialize(value).map(Some)
}

/// A matching, with what its file says about it. All that is not `unchecked` holds.
#[derive(Default)]
pub(in crate::format) struct Stated {
    pub matching: Option<Matching>,
    pub k: Option<usize>,
    pub rules: Vec<Rule>,
    pub unchecked: Vec<Rule>,
}

#[derive(Deserialize)]
#[serde(try_from = "Vec<Option<Name>>")]
struct Pair(String, Option<String>);

impl TryFrom<Vec<Option<Name>>> for Pair {
    type Error = &'static str;

    fn try_from(names: Vec<Option<Name>>) -> Result<Self, Self::Error> {
        match <[_; 2]>::try_from(names) {
            Ok([Some(agent), partner]) => Ok(Self(agent.0, partner.map(|partner| partner.0))),
            _ => Err("a pair is two names, such as [\"ann\", \"X\"]"),
        }
    }
}

#[derive(Deserialize)]
#[serde(from = "Vec<Pair>")]
struct Pairs(Matching);

impl From<Vec<Pair>> for Pairs {
    fn from(pairs: Vec<Pair>) -> Self {
        Self(
            pairs
                .into_iter()
                .filter_map(|Pair(agent, partner)| Some((agent, partner?)))
                .collect(),
        )
    }
}

/// The document's matching, if it holds one, and what it states.
pub(in crate::format) fn read_result(
    loader: &mut Loader<'_>,
    document: Document<'_>,
    market: &Market,
) -> Result<Stated, ReadError> {
    let claims = Claims::parse(document)?;
    if loader.options.skip_absent {
        let (kept, absent) = claims.without_absent(loader, market);
        if !absent.is_empty() || claims.agents.is_some_and(|it| it != market.agents()) {
            // The result is about another market, so none of its claims counts.
            loader.warnings.extend(Warning::skipped(&absent));
            let bare = Claims {
                matching: Some(Pairs(kept)),
                ..Claims::default()
            };
            return bare.checked(loader, market);
        }
    }
    claims.check_market(market)?;
    claims.checked(loader, market)
}

/// The pairs under the key `matching`, which need not be one.
pub(in crate::format) fn read_listed_pairs(
    document: Document<'_>,
    file: &std::path::Path,
) -> Result<Preferences, ReadError> {
    let claims = Claims::parse(document)?;
    let mut pairs = Preferences::new(&Source::map(file, Some("matching")));
    let listed = claims.matching.iter().flat_map(|it| it.0.pairs());
    for ((agent, partner), entry) in listed.zip(1..) {
        let agent = pairs.rankers.mention(agent, entry)?;
        pairs.list(agent, partner, 0.0, entry)?;
    }
    Ok(pairs)
}

/// What the document says of all matchings. That is left to a proof, and all else has been checked.
pub(in crate::format) fn read_claim(
    loader: &mut Loader<'_>,
    document: Document<'_>,
    market: &Market,
) -> Result<(Claim, Stated), ReadError> {
    let claims = Claims::parse(document)?;
    claims.check_market(market)?;
    let mut stated = claims.checked(loader, market)?;
    let matching = stated.matching.take();
    let Claims {
        status,
        k,
        k_lower_bound,
        requested_k,
        ..
    } = claims;
    let k_lower_bound = k_lower_bound.flatten();
    if k_lower_bound.is_none() && (matching.is_some() || status != Some(Status::Infeasible)) {
        refuse!("this file states no \"k_lower_bound\" that a proof could give");
    }
    if matching.is_none()
        && (k.is_some() || status.is_some_and(|it| it != Status::of(k, k_lower_bound, requested_k)))
    {
        refuse!("the result does not hold: its status and its k need a matching");
    }
    Ok((
        Claim {
            k_lower_bound,
            matching,
            ..claims.rules()
        },
        stated,
    ))
}

impl Claims {
    fn parse(document: Document<'_>) -> Result<Self, ReadError> {
        if !Outline::of(document)?.has("matching") {
            refuse!(
                "the key \"matching\" is missing; \
                 a matching looks like {{\"matching\": [[\"ann\", \"X\"]]}}"
            );
        }
        document.read(PhantomData)
    }

    /// The pairs of people who are in the market, and the names of those who are not.
    fn without_absent(&self, loader: &Loader<'_>, market: &Market) -> (Matching, Vec<&str>) {
        let sides = Sides::of(market, loader.options.exact_names);
        let partners_are_people = !market.model().is_one_sided();
        let mut kept = Vec::new();
        let mut absent = Vec::new();
        for (agent, partner) in self.matching.iter().flat_map(|it| it.0.pairs()) {
            let known = absent.len();
            if !sides.agents.knows(agent) {
                absent.push(agent);
            }
            if partners_are_people && !sides.partners.knows(partner) {
                absent.push(partner);
            }
            if absent.len() == known {
                kept.push((agent, partner));
            }
        }
        (kept.into_iter().collect(), absent)
    }

    fn checked(&self, loader: &mut Loader<'_>, market: &Market) -> Result<Stated, ReadError> {
        let rules = Rule::of(&self.rules());
        let Some(Pairs(matching)) = &self.matching else {
            return Ok(Stated {
                rules,
                ..Stated::default()
            });
        };
        let sides = Sides::of(market, loader.options.exact_names);
        let mut respell = |known: &Directory<'_>, name: &str| {
            known
                .join(name, &mut loader.warnings)
                .map_or(name, |position| known.names().get(position))
                .to_owned()
        };
        let pairs = matching.pairs().map(|(agent, partner)| {
            (
                respell(&sides.agents, agent),
                respell(&sides.partners, partner),
            )
        });
        let matching: Matching = pairs.collect();
        let assignment = market
            .resolve(&matching)
            .map_err(|error| ReadError::of_matching(error).at("key \"matching\""))?;
        let unchecked = self.check_rules(market, &matching, &assignment)?;
        self.check_k(market, &matching)?;
        self.check_bounds(market, &assignment)?;
        Ok(Stated {
            matching: Some(matching),
            k: self.k,
            rules,
            unchecked,
        })
    }

    /// As a claim without a bound or a matching.
    fn rules(&self) -> Claim {
        let [fix, no_worse_than] =
            [&self.fix, &self.no_worse_than].map(|pairs| pairs.as_ref().map(|it| it.0.clone()));
        Claim {
            max_size: self.max_size,
            stable: self.stable,
            fix,
            no_worse_than,
            min_placed: self.min_placed,
            max_rank: self.max_rank,
            ..Claim::default()
        }
    }

    fn check_market(&self, market: &Market) -> Result<(), ReadError> {
        if let Some(model) = self.model.filter(|&model| model != market.model()) {
            refuse!(
                at "key \"model\"";
                "the result is for a {model} market, but this one is {}", market.model()
            );
        }
        if let Some(agents) = self.agents.filter(|&agents| agents != market.agents()) {
            refuse!(
                at "key \"agents\"";
                "the result is for {agents} agents, but the market has {}; {}",
                market.agents(),
                remedy_for_absence()
            );
        }
        // Without a rule, a smaller k may be possible than the result says.
        let structure = market.structure();
        for (key, claim, holds) in [
            ("groups", &self.groups, structure.has_groups()),
            ("minimums", &self.minimums, structure.has_minimums()),
        ] {
            if claim == true && !holds {
                refuse!(
                    at format_args!("key \"{key}\"");
                    "the result is for a market with {key}, but this one has none"
                );
            }
            if claim == false && holds {
                refuse!(
                    at format_args!("key \"{key}\"");
                    "the result is for a market without {key}, but this one has some"
                );
            }
        }
        Ok(())
    }

    /// Returns the rules that only a search could confirm.
    fn check_rules(
        &self,
        market: &Market,
        matching: &Matching,
        assignment: &Assignment,
    ) -> Result<Vec<Rule>, ReadError> {
        let [fix, no_worse_than] =
            [&self.fix, &self.no_worse_than].map(|pairs| pairs.as_ref().map(|it| &it.0));
        let does_not_hold =
            |cause: &dyn Display| ReadError::new(format_args!("the result does not hold: {cause}"));
        check_promises(market, matching, fix, no_worse_than).map_err(|it| does_not_hold(&it))?;
        check_limits(market, matching, self.min_placed, self.max_rank)
            .map_err(|it| does_not_hold(&it))?;
        if self.stable && market.structure().blocking_pairs(assignment) > 0 {
            return Err(does_not_hold(
                &"it says \"stable\", but the matching has a blocking pair",
            ));
        }
        if !self.max_size {
            return Ok(Vec::new());
        }
        market
            .resolve_whole(matching)
            .map_err(|it| does_not_hold(&it))?;
        let rules = Rules::given(market, &self.rules()).map_err(|it| does_not_hold(&it.error))?;
        let most = most_placed_by_flow(market.structure(), &rules, assignment);
        if assignment.placed() < *most.start() {
            return Err(does_not_hold(
                &"it says \"max_size\", but another matching places more",
            ));
        }
        Ok(if assignment.placed() < *most.end() {
            vec![Rule::MaxSize]
        } else {
            Vec::new()
        })
    }

    fn check_k(&self, market: &Market, matching: &Matching) -> Result<(), ReadError> {
        let Some(k) = self.k else {
            if self.deviation.is_some() || self.certificate.is_some() || self.status.is_some() {
                refuse!("the result does not hold: it has no \"k\"");
            }
            return Ok(());
        };
        let verdict = match (&self.deviation, &self.certificate) {
            (Some(Pairs(deviation)), Some(certificate)) => {
                check(market, matching, k, deviation, certificate)
            }
            // The proof is ours to supply where the file leaves it out.
            (deviation, certificate) => {
                let found = crate::verify(market, matching).map_err(ReadError::new)?;
                if found.k != k {
                    refuse!(
                        "the result does not hold: k is given as {k}, but the matching's is {}",
                        found.k
                    );
                }
                let deviation = deviation
                    .as_ref()
                    .map_or(&found.deviation, |given| &given.0);
                check(
                    market,
                    matching,
                    k,
                    deviation,
                    certificate.as_ref().unwrap_or(&found.certificate),
                )
            }
        };
        verdict
            .map_err(|refusal| ReadError::new(format_args!("the result does not hold: {refusal}")))
    }

    fn check_bounds(&self, market: &Market, assignment: &Assignment) -> Result<(), ReadError> {
        let bound = match self.k_lower_bound {
            Some(Some(bound)) => bound,
            Some(None) if self.status.is_some() => refuse!(
                "the result does not hold: k_lower_bound is null, which says that no matching \
                 meets the rules, but it holds one"
            ),
            _ if self.k.is_none() => return Ok(()),
            // A file without a bound claims only the one that always holds.
            _ => 1,
        };
        let k = self
            .k
            .unwrap_or_else(|| Evidence::find(market.structure(), assignment).improvers + 1);
        if bound > k {
            refuse!(
                "the result does not hold: k_lower_bound is {bound}, above the matching's own k \
                 of {k}"
            );
        }
        if self
            .status
            .is_some_and(|status| status != Status::of(self.k, Some(bound), self.requested_k))
        {
            refuse!(
                "the result does not hold: its status does not follow from k = {k} and \
                 k_lower_bound = {bound}"
            );
        }
        Ok(())
    }
}
