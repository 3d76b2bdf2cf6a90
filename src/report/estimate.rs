//! Means and proportions, with 95% confidence intervals.

use serde::Serialize;

/// The 97.5th percentile of the standard normal distribution.
const Z: f64 = 1.959_963_984_540_054;

/// A share from 0 to 1, measured on a sample of markets, with its 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The share in the sample.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
    /// The size of the sample.
    pub markets: usize,
}

impl Estimate {
    /// The mean of `shares`, with Student's t interval. One market alone excludes nothing.
    pub(super) fn of_mean(shares: &[f64]) -> Option<Self> {
        let (markets, size) = (shares.len(), shares.len() as f64);
        let value = shares.iter().sum::<f64>() / size;
        let margin = match markets.checked_sub(1)? {
            0 => 1.0,
            freedom => {
                let variance = shares
                    .iter()
                    .map(|share| (share - value).powi(2))
                    .sum::<f64>()
                    / freedom as f64;
                student(freedom) * (variance / size).sqrt()
            }
        };
        Some(Self {
            value,
            low: (value - margin).max(0.0),
            high: (value + margin).min(1.0),
            markets,
        })
    }

    /// How often the answer is yes, with Wilson's interval.
    ///
    /// Hard markets are no random sample, so the undecided are not dropped: they count as no,
    /// except at the interval's upper end.
    pub(super) fn of_proportion(
        answers: impl Iterator<Item = Option<bool>> + Clone,
    ) -> Option<Self> {
        answers.clone().flatten().next()?;
        let markets = answers.clone().count();
        let share = |if_undecided| {
            answers
                .clone()
                .filter(|answer| answer.unwrap_or(if_undecided))
                .count() as f64
                / markets as f64
        };
        let weight = Z * Z / markets as f64;
        let wilson = |share: f64, sign: f64| {
            let margin = (weight * (share * (1.0 - share) + weight / 4.0)).sqrt();
            ((share + weight / 2.0 + sign * margin) / (1.0 + weight)).clamp(0.0, 1.0)
        };
        Some(Self {
            value: share(false),
            low: wilson(share(false), -1.0),
            high: wilson(share(true), 1.0),
            markets,
        })
    }
}

/// The 97.5th percentile of Student's t, to within 0.001: a table, then the Cornish–Fisher series.
fn student(freedom: usize) -> f64 {
    const EXACT: [f64; 4] = [12.7062, 4.3027, 3.1824, 2.7764];
    const SERIES: [f64; 5] = [Z, 2.372_271, 2.822_499, 2.555_850, 1.589_534];
    let series = || {
        SERIES
            .iter()
            .rev()
            .fold(0.0, |sum, term| sum / freedom as f64 + term)
    };
    EXACT.get(freedom - 1).copied().unwrap_or_else(series)
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn percentiles_agree_with_the_tables() {
        for (freedom, percentile) in [
            (1, 12.706),
            (4, 2.776),
            (5, 2.571),
            (9, 2.262),
            (30, 2.042),
            (1000, 1.962),
        ] {
            assert_abs_diff_eq!(student(freedom), percentile, epsilon = 1e-3);
        }
    }

    #[test]
    fn a_mean_has_students_interval() {
        let mean = Estimate::of_mean(&[0.4, 0.5, 0.6]).unwrap();
        assert_abs_diff_eq!(
            [mean.low, mean.value, mean.high][..],
            [0.2516, 0.5, 0.7484][..],
            epsilon = 1e-4
        );
        assert_eq!(
            Estimate::of_mean(&[0.4]).map(|it| (it.low, it.high)),
            Some((0.0, 1.0))
        );
        assert_eq!(Estimate::of_mean(&[]), None);
    }

    #[test]
    fn undecided_markets_widen_wilsons_interval_upward() {
        let of_ten = |last| {
            let answers = [Some(true); 8].into_iter().chain([last; 2]);
            Estimate::of_proportion(answers)
                .map(|it| [it.low, it.value, it.high])
                .unwrap()
        };
        assert_abs_diff_eq!(
            of_ten(Some(false))[..],
            [0.4902, 0.8, 0.9433][..],
            epsilon = 1e-4
        );
        assert_abs_diff_eq!(of_ten(None)[..], [0.4902, 0.8, 1.0][..], epsilon = 1e-4);
        assert_eq!(Estimate::of_proportion([None].into_iter()), None);
    }
}
