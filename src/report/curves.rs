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
}

/// The axis is the parameter with the most values.
pub(super) fn panels(points: &[Point]) -> Vec<Panel<'_>> {
    let values = points.iter().flat_map(|point| &point.parameters).unique().counts_by(|(name, _)| name.as_str());
    let axis = values.into_iter().min_by_key(|&(name, count)| (Reverse(count), name)).map_or("", |(name, _)| name);
    let mut groups = IndexMap::<_, Vec<_>>::new();
    // Concatenated shards bring the points in any order.
    for point in points.iter().sorted_by(|one, other| in_grid_order(one, other)) {
        let shared = point.parameters.iter().filter(|&(name, _)| name != axis);
        let setting =
            shared.sorted_by_key(|&(name, _)| name != "family").map(|(name, value)| format!("{name} {value}"));
        let value = point.parameters.get(axis).map_or("default", String::as_str);
        groups.entry(setting.format(", ").to_string()).or_default().push((value, point));
    }
    groups.into_iter().map(|(setting, points)| Panel { setting, axis, points }).collect()
}

/// Orders points by their parameters, and numbers by their size.
fn in_grid_order(one: &Point, other: &Point) -> Ordering {
    let size = |value| as_number(value).unwrap_or(f64::MAX);
    let orders = one.parameters.iter().zip(&other.parameters).map(|((name, value), (other_name, other_value))| {
        name.cmp(other_name).then(size(value).total_cmp(&size(other_value))).then(value.cmp(other_value))
    });
    orders.fold(Ordering::Equal, Ordering::then).then(one.parameters.len().cmp(&other.parameters.len()))
}

fn as_number(value: &str) -> Option<f64> {
    value.parse().ok().filter(|number: &f64| number.is_finite())
}

impl Panel<'_> {
    pub fn methods(&self) -> Vec<Method> {
        let is_shown = |&method: &Method| self.points.iter().any(|(_, point)| point.share_improving(method).is_some());
        Method::ALL.iter().copied().filter(is_shown).collect()
    }

    pub fn charts(&self) -> Vec<Chart<'_>> {
        let shares = self
            .methods()
            .into_iter()
            .map(|method| self.curve(words::label(method), method.name(), |point| point.share_improving(method)));
        let existence = vec![
            self.curve("Majority stable matching", Method::MinK.name(), |point| point.majority_stable_exists),
            self.curve("Popular matching", Method::Popular.name(), |point| point.popular_exists),
        ];
        let chart = |(title, mut curves): (_, Vec<Curve>)| {
            curves.retain(|curve| !curve.points.is_empty());
            let ticks = self.points.iter().map(|&(value, _)| value).zip(self.places()).collect();
            (!curves.is_empty()).then_some(Chart { title, axis: self.axis, ticks, curves })
        };
        let charts = [
            ("Share who could improve at once", shares.collect()),
            ("Markets where such a matching exists", existence),
        ];
        charts.into_iter().filter_map(chart).collect()
    }

    fn curve(&self, label: &'static str, class: &'static str, share: impl Fn(&Point) -> Option<Estimate>) -> Curve {
        let points = self.places().into_iter().zip(&self.points);
        Curve { label, class, points: points.filter_map(|(place, (_, point))| Some((place, share(point)?))).collect() }
    }

    /// Where the points lie from 0 to 1: to scale if their values are numbers, and else evenly.
    fn places(&self) -> Vec<f64> {
        let numbers: Option<Vec<_>> = self.points.iter().map(|(value, _)| as_number(value)).collect();
        match numbers.unwrap_or_else(|| (0..self.points.len()).map(|index| index as f64).collect())[..] {
            ref all @ [least, .., most] if least < most => all.iter().map(|it| (it - least) / (most - least)).collect(),
            ref all => vec![0.5; all.len()],
        }
    }
}
