//! The curve of k against the number placed, as a table and as a picture.

use askama::Template;
use itertools::Itertools;

use crate::market::Market;
use crate::rules::Conditions;
use crate::tradeoff::{Tradeoff, TradeoffPoint};

// The plotting area, within a picture of 420 by 280.
const LEFT: f64 = 62.0;
const RIGHT: f64 = 400.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = 232.0;

/// An axis has at most so many steps between its labels.
const MOST_STEPS: usize = 6;

/// A table of the points, with the rules that they hold under.
pub fn tradeoff_summary(market: &Market, curve: &Tradeoff) -> String {
    let conditions = Conditions::of(&curve.rules).in_market(market);
    let mut lines = Vec::new();
    match (curve.points.first(), curve.points.last()) {
        (Some(first), Some(last)) => {
            lines.push(format!("{:>8}  smallest k", "placed"));
            lines.extend(curve.points.iter().map(row));
            if first.placed < last.placed {
                let (more, price) = (last.placed - first.placed, last.k - first.k);
                lines.push(format!("\nPlacing {more} more raises k by {price}."));
            }
        }
        _ if curve.complete => {
            lines.push("No: this market has no matching that meets the rules (proven).".into())
        }
        _ => {}
    }
    if !curve.complete {
        lines.push("The search was stopped before its proof.".into());
    }
    lines.into_iter().chain(conditions.sentence()).join("\n")
}

fn row(point: &TradeoffPoint) -> String {
    let TradeoffPoint {
        placed,
        k,
        k_lower_bound,
        ..
    } = *point;
    let figure = if k == k_lower_bound {
        k.to_string()
    } else {
        format!("{k_lower_bound} to {k}")
    };
    format!("{placed:>8}  {figure:>10}")
}

/// The curve as an SVG picture that needs no style sheet. A bar below a dot shows what is not
/// proven.
pub fn tradeoff_svg(market: &Market, curve: &Tradeoff) -> String {
    let points = &curve.points;
    let plot = Plot {
        points,
        across: Axis::over(points.iter().map(|it| it.placed), [LEFT, RIGHT]),
        up: Axis::over(
            points.iter().flat_map(|it| [it.k_lower_bound, it.k]),
            [BOTTOM, TOP],
        ),
        people: &market.nouns().person.many,
        rules: Conditions::of(&curve.rules).in_market(market).sentence(),
    };
    format!("{plot}\n")
}

#[derive(Template)]
#[template(path = "tradeoff.svg", escape = "html")]
struct Plot<'a> {
    points: &'a [TradeoffPoint],
    across: Axis,
    up: Axis,
    people: &'a str,
    rules: Option<String>,
}

/// From `least` to `most`, which are multiples of a round `step`.
struct Axis {
    least: usize,
    most: usize,
    step: usize,
    ends: [f64; 2],
}

impl Axis {
    fn over(values: impl Iterator<Item = usize>, ends: [f64; 2]) -> Self {
        let (least, most) = values.minmax().into_option().unwrap_or_default();
        let mut round_steps = (0..).flat_map(|power| [1, 2, 5].map(|it| it * 10usize.pow(power)));
        let fits = |step: &usize| most.div_ceil(*step) - least / step <= MOST_STEPS;
        let step = round_steps.find(fits).expect("some step is wide enough");
        let least = least - least % step;
        Self {
            least,
            most: most.next_multiple_of(step).max(least + step),
            step,
            ends,
        }
    }

    fn at(&self, value: &usize) -> f64 {
        let share = (value - self.least) as f64 / (self.most - self.least) as f64;
        (10.0 * (self.ends[0] + share * (self.ends[1] - self.ends[0]))).round() / 10.0
    }

    fn ticks(&self) -> Vec<(usize, f64)> {
        let values = (self.least..=self.most).step_by(self.step);
        values.map(|value| (value, self.at(&value))).collect()
    }
}
