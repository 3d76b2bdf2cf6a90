//! A sweep's grid, cut into panels that each follow one parameter.

use std::cmp::{Ordering, Reverse};

use indexmap::IndexMap;
use itertools::Itertools;

use super::chart::{Chart, Curve};
use super::{Estimate, Point, words};
use crate::compare::Method;

/// The points that differ in one parameter only.
pub(super) struct Panel<'a> {
    /// The parameters that they share.
    pub setting: String,
    pub axis: &'a str,
    /// Each point with its value on the axis, in order.
    pub points: Vec<(&'a str, &'a Point)>,
    frame: Frame<'a>,
}

/// What the charts of all panels share, so that they can be compared by eye.
#[derive(Clone)]
struct Frame<'a> {
    /// Every value on the axis, in order, with its place from 0 to 1.
    ticks: Vec<(&'a str, f64)>,
    highest_share: f64,
}

/// The axis is the parameter with the most values.
pub(super) fn panels(points: &[Point]) -> Vec<Panel<'_>> {
    let values = points
        .iter()
        .flat_map(|point| &point.parameters)
        .unique()
        .counts_by(|(name, _)| name.as_str());
    let axis = values
        .into_iter()
        .min_by_key(|&(name, count)| (Reverse(count), name))
        .map_or("", |(name, _)| name);
    let mut groups = IndexMap::<_, Vec<_>>::new();
    // Concatenated shards bring the points in any order.
    for point in points
        .iter()
        .sorted_by(|one, other| in_grid_order(one, other))
    {
        let shared = point.parameters.iter().filter(|&(name, _)| name != axis);
        let setting = shared
            .sorted_by_key(|&(name, _)| name != "family")
            .map(|(name, value)| format!("{name} {value}"));
        let value = point.parameters.get(axis).map_or("default", String::as_str);
        groups
            .entry(setting.format(", ").to_string())
            .or_default()
            .push((value, point));
    }
    let shares = points.iter().flat_map(|point| {
        Method::ALL
            .iter()
            .filter_map(|&method| point.share_improving(method))
    });
    let frame = Frame {
        ticks: ticks(
            groups
                .values()
                .flatten()
                .map(|&(value, _)| value)
                .unique()
                .collect(),
        ),
        highest_share: shares.map(|share| share.high).fold(0.0, f64::max),
    };
    groups
        .into_iter()
        .map(|(setting, points)| Panel {
            setting,
            axis,
            points,
            frame: frame.clone(),
        })
        .collect()
}

/// Numbers lie to scale, and other values evenly.
fn ticks(mut values: Vec<&str>) -> Vec<(&str, f64)> {
    values.sort_by(|one, other| in_value_order(one, other));
    let numbers: Option<Vec<_>> = values.iter().map(|value| as_number(value)).collect();
    let places = match numbers
        .unwrap_or_else(|| (0..values.len()).map(|index| index as f64).collect())[..]
    {
        ref all @ [least, .., most] if least < most => {
            all.iter().map(|it| (it - least) / (most - least)).collect()
        }
        ref all => vec![0.5; all.len()],
    };
    values.into_iter().zip(places).collect()
}

fn in_value_order(one: &str, other: &str) -> Ordering {
    let size = |value| as_number(value).unwrap_or(f64::MAX);
    size(one).total_cmp(&size(other)).then(one.cmp(other))
}

/// Orders points by their parameters, and numbers by their size.
fn in_grid_order(one: &Point, other: &Point) -> Ordering {
    let orders = one.parameters.iter().zip(&other.parameters).map(
        |((name, value), (other_name, other_value))| {
            name.cmp(other_name)
                .then(in_value_order(value, other_value))
        },
    );
    orders
        .fold(Ordering::Equal, Ordering::then)
        .then(one.parameters.len().cmp(&other.parameters.len()))
}

fn as_number(value: &str) -> Option<f64> {
    value.parse().ok().filter(|number: &f64| number.is_finite())
}

impl Panel<'_> {
    pub fn methods(&self) -> Vec<Method> {
        let is_shown = |&method: &Method| {
            self.points
                .iter()
                .any(|(_, point)| point.share_improving(method).is_some())
        };
        Method::ALL.iter().copied().filter(is_shown).collect()
    }

    pub fn charts(&self) -> Vec<Chart<'_>> {
        let shares = self.methods().into_iter().map(|method| {
            self.curve(words::label(method), method.name(), |point| {
                point.share_improving(method)
            })
        });
        let existence = vec![
            self.curve("Majority stable matching", Method::MinK.name(), |point| {
                point.majority_stable_exists
            }),
            self.curve("Popular matching", Method::Popular.name(), |point| {
                point.popular_exists
            }),
        ];
        let chart = |(title, mut curves, highest): (_, Vec<Curve>, f64)| {
            curves.retain(|curve| !curve.points.is_empty());
            (!curves.is_empty()).then(|| Chart {
                title,
                axis: self.axis,
                ticks: self.frame.ticks.clone(),
                curves,
                highest,
            })
        };
        let charts = [
            (
                "Share who could improve at once",
                shares.collect(),
                self.frame.highest_share,
            ),
            ("Markets where such a matching exists", existence, 1.0),
        ];
        charts.into_iter().filter_map(chart).collect()
    }

    fn curve(
        &self,
        label: &'static str,
        class: &'static str,
        share: impl Fn(&Point) -> Option<Estimate>,
    ) -> Curve {
        let place = |value: &str| {
            self.frame
                .ticks
                .iter()
                .find(|&&(tick, _)| tick == value)
                .map(|&(_, place)| place)
        };
        let points = self
            .points
            .iter()
            .filter_map(|&(value, point)| Some((place(value)?, share(point)?)));
        Curve {
            label,
            class,
            points: points.collect(),
        }
    }
}
