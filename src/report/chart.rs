//! Curves with confidence bands, as SVG that scales with the page and takes its style from it.

use askama::Template;
use itertools::Itertools;

use super::{Estimate, words};

// The plotting area, within a picture of 400 by 270.
const LEFT: f64 = 46.0;
const RIGHT: f64 = 380.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = 224.0;

#[derive(Template)]
#[template(path = "chart.html")]
pub(super) struct Chart<'a> {
    pub title: &'static str,
    /// The parameter along the horizontal axis.
    pub axis: &'a str,
    /// Its values from left to right, each with its place from 0 to 1.
    pub ticks: Vec<(&'a str, f64)>,
    pub curves: Vec<Curve>,
    /// The greatest share that this chart or any of its kind on the page has to show.
    pub highest: f64,
}

pub(super) struct Curve {
    pub label: &'static str,
    /// The class that colours it.
    pub class: &'static str,
    /// Places from 0 to 1, in order, and the shares there.
    pub points: Vec<(f64, Estimate)>,
}

impl Chart<'_> {
    /// The percentages between two grid lines, and at the top.
    fn scale(&self) -> (usize, usize) {
        let highest = ((100.0 * self.highest).ceil() as usize).max(1);
        let step = [1, 2, 5, 10]
            .into_iter()
            .find(|step| highest <= 6 * step)
            .unwrap_or(20);
        (step, highest.next_multiple_of(step))
    }

    /// How many markets a dot stands for.
    fn sample(&self) -> String {
        let sizes = self
            .curves
            .iter()
            .flat_map(|curve| &curve.points)
            .map(|(_, share)| share.markets);
        match sizes.minmax().into_option().unwrap_or_default() {
            (least, most) if least == most => words::counted(most, "market"),
            (least, most) => format!(
                "{} to {}",
                words::number(least),
                words::counted(most, "market")
            ),
        }
    }

    fn x(&self, place: &f64) -> f64 {
        (LEFT + place * (RIGHT - LEFT)).round()
    }

    fn y(&self, share: &f64) -> f64 {
        (10.0 * (BOTTOM - 100.0 * share / self.scale().1 as f64 * (BOTTOM - TOP))).round() / 10.0
    }

    /// Each grid line's percentage and height.
    fn grid(&self) -> impl Iterator<Item = (usize, f64)> {
        let (step, top) = self.scale();
        (0..=top)
            .step_by(step)
            .map(|percent| (percent, self.y(&(percent as f64 / 100.0))))
    }

    /// The ticks whose labels have room, with their positions.
    fn labels(&self) -> impl Iterator<Item = (&str, f64)> {
        const HALF_A_CHARACTER: f64 = 3.5;
        let mut free_from = f64::MIN;
        self.ticks
            .iter()
            .map(|(label, place)| (*label, self.x(place)))
            .filter(move |(label, x)| {
                let reach = HALF_A_CHARACTER * (label.len() + 2) as f64;
                let has_room = x - reach >= free_from;
                if has_room {
                    free_from = x + reach;
                }
                has_room
            })
    }

    fn line(&self, curve: &Curve) -> String {
        self.path(
            curve
                .points
                .iter()
                .map(|(place, share)| (place, &share.value)),
        )
    }

    fn band(&self, curve: &Curve) -> String {
        let back = curve
            .points
            .iter()
            .rev()
            .map(|(place, share)| (place, &share.low));
        self.path(
            curve
                .points
                .iter()
                .map(|(place, share)| (place, &share.high))
                .chain(back),
        )
    }

    fn path<'a>(&self, points: impl Iterator<Item = (&'a f64, &'a f64)>) -> String {
        points
            .map(|(place, share)| format!("{},{}", self.x(place), self.y(share)))
            .join(" ")
    }
}
