//! Spatial preferences: homes are uniform in the unit square, and nearer is better.
//!
//! A grid with about one home to a cell finds the nearest few in expected time near their number.

use super::taste::{Taste, by_cost};
use crate::random::Random;

type Point = [f64; 2];

pub(super) fn scatter(count: usize, random: &mut Random) -> Vec<Point> {
    (0..count).map(|_| [random.unit(), random.unit()]).collect()
}

pub(super) struct Spatial {
    /// The point that each judge measures from.
    ideals: Vec<Point>,
    homes: Vec<Point>,
    cells_per_row: usize,
    /// The partners in each cell, row by row.
    cells: Vec<Vec<usize>>,
}

impl Spatial {
    /// A judge's ideal point lies the share `pull` of the way from its home to the centre.
    pub fn new(judges: &[Point], partners: &[Point], pull: f64) -> Self {
        let cells_per_row = partners.len().isqrt().max(1);
        let mut taste = Self {
            ideals: judges
                .iter()
                .map(|home| home.map(|at| (1.0 - pull) * at + pull / 2.0))
                .collect(),
            homes: partners.to_vec(),
            cells_per_row,
            cells: vec![Vec::new(); cells_per_row * cells_per_row],
        };
        for (partner, home) in partners.iter().enumerate() {
            let [column, row] = home.map(|at| taste.band(at));
            taste.cells[row * cells_per_row + column].push(partner);
        }
        taste
    }

    /// The row or column that is nearest to a coordinate.
    fn band(&self, at: f64) -> usize {
        ((at * self.cells_per_row as f64) as usize).min(self.cells_per_row - 1)
    }

    fn squared_distance(&self, judge: usize, partner: usize) -> f64 {
        let [across, up] = [0, 1].map(|axis| self.ideals[judge][axis] - self.homes[partner][axis]);
        across * across + up * up
    }

    fn within(&self, judge: usize, radius: f64) -> Vec<usize> {
        let [columns, rows] =
            self.ideals[judge].map(|at| self.band(at - radius)..=self.band(at + radius));
        let cells = rows.flat_map(|row| &self.cells[row * self.cells_per_row..][columns.clone()]);
        cells
            .flatten()
            .copied()
            .filter(|&partner| self.squared_distance(judge, partner) <= radius * radius)
            .collect()
    }
}

impl Taste for Spatial {
    fn favourites(&mut self, judge: usize, length: usize, _: &mut Random) -> Vec<usize> {
        let mut radius = libm::sqrt(length as f64 / self.homes.len() as f64) / 2.0;
        let mut near = Vec::new();
        while near.len() < length {
            radius *= 1.5;
            near = self.within(judge, radius);
        }
        let mut list = by_cost(near, |partner| self.squared_distance(judge, partner));
        list.truncate(length);
        list
    }

    fn rank(&mut self, judge: usize, partners: &[usize], _: &mut Random) -> Vec<usize> {
        by_cost(partners.iter().copied(), |partner| {
            self.squared_distance(judge, partner)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_grid_finds_what_measuring_every_distance_finds() {
        for seed in 0..300 {
            let random = &mut Random::new(seed);
            let everyone: Vec<_> = (0..1 + random.below(200)).collect();
            let mut taste = Spatial::new(
                &scatter(5, random),
                &scatter(everyone.len(), random),
                random.unit() / 2.0,
            );
            for judge in 0..5 {
                let length = 1 + random.below(everyone.len());
                let expected = taste.rank(judge, &everyone, random);
                assert_eq!(
                    taste.favourites(judge, length, random),
                    expected[..length],
                    "seed {seed}"
                );
            }
        }
    }
}
