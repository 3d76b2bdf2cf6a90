//! Whether low or high numbers are good in a grid. That needs evidence.

use itertools::Itertools;

use crate::input::Layout;
use crate::table::guess::Guesser;
use crate::table::profile::{LEAST_ROWS, counts_up};
use crate::table::reading::Scale;
use crate::table::sheet::Column;
use crate::table::vocabulary::heading::{Role, place_in, rank_in, worded_place};
use crate::table::vocabulary::lexicon::{Tone, tone};
use crate::table::vocabulary::number::{decimal, labelled};

/// What the labels of some numbers say, such as those in `from 1 (not at all) to 7 (very)`.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Stated {
    Nothing,
    /// There are labels, but they are not understood or do not agree.
    Unclear,
    /// Only the high end is labelled, which may as well be a remark on the whole scale.
    Suggests(Scale),
    Is(Scale),
}

impl Stated {
    fn by(labels: &[(u32, &str)]) -> Self {
        let Some((lowest, highest)) = labels
            .iter()
            .minmax_by_key(|(number, _)| number)
            .into_option()
        else {
            return Self::Nothing;
        };
        let says = |label, if_good, if_bad| match tone(label)? {
            Tone::Good => Some(if_good),
            Tone::Middling => None,
            Tone::Bad => Some(if_bad),
        };
        let low = says(lowest.1, Scale::Rank, Scale::Score).filter(|_| lowest.0 <= 1);
        match (
            low,
            says(highest.1, Scale::Score, Scale::Rank).filter(|_| highest.0 > 1),
        ) {
            (Some(low), high) if high.is_none_or(|high| high == low) => Self::Is(low),
            (None, Some(high)) => Self::Suggests(high),
            _ => Self::Unclear,
        }
    }
}

/// The numbers that a question explains, each with its label.
fn labels_in(question: &str) -> Vec<(u32, &str)> {
    const CLAUSE_ENDS: [char; 3] = [',', ';', ')'];
    let runs = question
        .as_bytes()
        .chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit());
    let runs = runs
        .filter_map(|run| str::from_utf8(run).ok())
        .collect_vec();
    let (mut labels, mut loose) = (Vec::new(), Vec::new());
    for (position, number) in runs
        .iter()
        .enumerate()
        .filter_map(|(position, run)| Some((position, run.parse().ok()?)))
    {
        let before = position
            .checked_sub(1)
            .map_or("", |before| runs[before].trim_end());
        let after = runs
            .get(position + 1)
            .map_or("", |after| after.trim_start());
        let following = after.split(CLAUSE_ENDS).next().unwrap_or_default();
        let is_explained = after.starts_with(['(', '='])
            || ["is ", "being ", "means ", "for ", "ist "]
                .iter()
                .any(|it| after.starts_with(it));
        if is_explained {
            labels.push((number, following));
        } else if before.ends_with('=') || (before.ends_with('(') && after.starts_with(')')) {
            labels.push((
                number,
                before.rsplit(CLAUSE_ENDS).next().unwrap_or_default(),
            ));
        } else if after.starts_with([':', '-', '–']) {
            loose.push((number, following));
        }
    }
    // One number before a colon is more likely that of the question.
    loose.retain(|(_, label)| label.contains(char::is_alphabetic));
    labels.extend(if loose.len() > 1 { loose } else { Vec::new() });
    labels.retain(|(_, label)| label.contains(char::is_alphabetic));
    labels
}

impl Guesser<'_> {
    /// A scale that the heading or the cells state outweighs the question's verb.
    pub(crate) fn direction(&self, columns: &[Column]) -> Option<(Scale, &'static str)> {
        let question = self
            .table
            .heading(columns[0])
            .question()
            .unwrap_or_default();
        let words = self
            .table
            .samples(columns)
            .filter(|cell| decimal(cell).is_none())
            .unique()
            .take(100)
            .collect_vec();
        if are_places(&words) {
            return Some((Scale::Rank, "the cells say places"));
        }
        let in_cells = words.iter().filter_map(|cell| labelled(cell)).collect_vec();
        match (
            Stated::by(&labels_in(question)),
            Stated::by(&in_cells),
            self.implied_direction(columns, question),
        ) {
            (Stated::Is(one), Stated::Is(other), _) if one != other => None,
            (Stated::Is(scale), ..) => Some((scale, "the question says which end is good")),
            (_, Stated::Is(scale) | Stated::Suggests(scale), _) => {
                Some((scale, "the labels in the cells say which end is good"))
            }
            (Stated::Unclear, ..) => None,
            (Stated::Suggests(scale), _, implied) => implied.filter(|it| it.0 == scale),
            (Stated::Nothing, _, implied) => implied,
        }
    }

    fn implied_direction(
        &self,
        columns: &[Column],
        question: &str,
    ) -> Option<(Scale, &'static str)> {
        let table = self.table;
        let asks_for = |role| {
            self.is_form(columns)
                && columns
                    .iter()
                    .all(|&column| table.heading(column).mentions(role))
        };
        let numbers = || self.table.samples(columns).filter_map(decimal);
        let has_fractions = numbers().any(|number| 0.0 < number && number < 1.0);
        // A question that says `rank` but names more points than there are options asks for a
        // rating.
        let is_stated = |number: f64| {
            question
                .split(|it: char| !it.is_ascii_digit())
                .any(|run| run.parse() == Ok(number))
        };
        let has_own_range =
            numbers().any(|number| number > columns.len() as f64 && is_stated(number));
        let lengths: Option<Vec<_>> = table
            .sample_rows()
            .map(|row| counts_up(self.table, row, columns))
            .collect();
        let are_partial_rankings = lengths.is_some_and(|lengths| {
            let lengths = lengths
                .into_iter()
                .filter(|&length| length > 0)
                .collect_vec();
            lengths.len() >= LEAST_ROWS
                && (!lengths.iter().all_equal()
                    || (2..columns.len()).contains(&lengths[0]) && self.is_form(columns))
        });
        let may_be_choices = table.header.is_none()
            || (!self.are_options(columns) && !self.series(columns).is_empty());
        match (
            asks_for(Role::Rank) && !has_own_range,
            has_fractions || asks_for(Role::Score),
        ) {
            (true, false) => Some((Scale::Rank, "the question asks for ranks")),
            (false, true) => Some((Scale::Score, "they are ratings or fractions")),
            (false, false) if are_partial_rankings && !may_be_choices => {
                Some((Scale::Rank, "each row counts up from 1"))
            }
            _ => None,
        }
    }

    /// Among places in words, one other word that is left over wherever a ranking ends means no
    /// answer.
    pub(crate) fn word_for_no_rank(mut self) -> Option<String> {
        let (table, layout) = (self.table, self.context.options.layout);
        if matches!(layout, Some(Layout::Choices | Layout::Pairs))
            || self.has_ratings()
            || self.order.is_some()
        {
            return None;
        }
        let name = self.take_name(self.name_candidates().ok()?[0]);
        let columns = self.chosen.clone().or_else(|| self.candidates(name).ok())?;
        let has_ranks = |&column: &Column| table.sample(column).any(|cell| rank_in(cell).is_some());
        let ranked = columns.iter().copied().filter(has_ranks).collect_vec();
        let (places, others): (Vec<_>, Vec<_>) = self
            .table
            .samples(&ranked)
            .take(10_000)
            .partition(|cell| rank_in(cell).is_some());
        let &word = others.iter().all_equal_value().ok()?;
        let is_left_over = table
            .sample_rows()
            .all(|row| counts_up(self.table, row, &ranked).is_some());
        let are_ranks = are_places(&places.into_iter().unique().collect_vec());
        (others.len() > 1 && is_left_over && are_ranks && !self.is_ranked(word))
            .then(|| word.to_owned())
    }
}

/// Whether `cells` say places: in known words, or as one phrase with a mark of order, such as `1:a
/// val` and `2:a val`.
fn are_places(cells: &[&str]) -> bool {
    let has_mark = |cell: &&str| {
        let after = cell.trim_start_matches(|it: char| it.is_ascii_digit());
        !cell.contains(char::is_numeric)
            || (after.len() < cell.len() && after.starts_with(['.', ':', 'º', 'ª', '°']))
            || cell.starts_with('第')
    };
    let placed = cells
        .iter()
        .filter(|cell| rank_in(cell).is_some())
        .collect_vec();
    let mut phrases = placed
        .iter()
        .map(|cell| place_in(cell).map(|(_, words)| words));
    let is_one_phrase =
        placed.len() > 1 && placed.iter().copied().all(has_mark) && phrases.all_equal();
    is_one_phrase || cells.iter().any(|cell| worded_place(cell).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_question_states_its_scale_in_many_ways() {
        for (question, stated) in [
            (
                "Rank from 1 (not interested) to 7 (very interested)",
                Stated::Is(Scale::Score),
            ),
            ("Rate them, 1 = best, 5 = worst", Stated::Is(Scale::Rank)),
            ("Rank from best (1) to worst (5)", Stated::Is(Scale::Rank)),
            (
                "Rank with 1 being your least favourite",
                Stated::Is(Scale::Score),
            ),
            (
                "Von 1 (gar nicht) bis 5 (sehr gern)",
                Stated::Is(Scale::Score),
            ),
            (
                "Rank from 1 to 5 (best first)",
                Stated::Suggests(Scale::Score),
            ),
            (
                "Rank from 1 to 5 (most to least preferred)",
                Stated::Unclear,
            ),
            ("Rank from 1 (meh) to 5 (wow)", Stated::Unclear),
            ("Q1: Rate your favourite clubs 1-5", Stated::Nothing),
        ] {
            assert_eq!(Stated::by(&labels_in(question)), stated, "{question}");
        }
    }
}
