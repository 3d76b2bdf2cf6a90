//! Other ways to read a table than the likeliest. Each rule proposes a block of columns, as the
//! flags that name it. What is still open then, such as the direction of a grid, is asked as usual.

use itertools::Itertools;

use crate::input::flags::{AVOID_COLUMNS, LAYOUT, SIDE_COLUMN, UNORDERED};
use crate::input::{Advice, Layout};
use crate::market::{Model, Quoted};
use crate::table::guess::Guesser;
use crate::table::profile::overlaps;
use crate::table::sheet::Column;
use crate::table::vocabulary::heading::Role;
use crate::table::vocabulary::lexicon::may_ask_for_unwanted;

/// Blocks are looked for among so many columns.
const MOST_COLUMNS: usize = 300;

impl Guesser<'_> {
    /// Those with the strongest evidence come first.
    pub fn proposals(&self) -> Vec<Advice> {
        let mut proposals = self.sides();
        if self.chosen.is_some() || self.free.len() > MOST_COLUMNS {
            return proposals;
        }
        let mut blocks = [self.declared_blocks(), self.questions(), self.lone_lists()].concat();
        // Where names are declared or headings count the choices, nothing weaker is worth trying.
        let has_choices = self
            .free
            .iter()
            .any(|&it| matches!(self.table.heading(it).role, Role::Choice(_)));
        if !self.context.is_declared {
            let shared = self.shared_vocabularies().into_iter();
            let is_choices = |block: &Vec<Column>| {
                block
                    .iter()
                    .any(|&it| matches!(self.table.heading(it).role, Role::Choice(_)))
            };
            blocks.extend(shared.filter(|block| !has_choices || is_choices(block)));
            if !has_choices {
                blocks.extend(self.runs_of_numbers());
            }
        }
        for block in blocks.into_iter().filter(|it| !it.is_empty()).unique() {
            proposals.extend(self.ways_to_take(&block));
        }
        proposals
    }

    fn ways_to_take(&self, block: &[Column]) -> Vec<Advice> {
        let table = self.table;
        let are_names = |&it: &Column| !table.profile(it).holds_numbers || self.holds_ranked(it);
        let (unwanted, mut wanted): (Vec<_>, Vec<_>) = block
            .iter()
            .partition(|&it| are_names(it) && may_ask_for_unwanted(&table.heading(*it).text));
        if wanted.is_empty() {
            return Vec::new();
        }
        let series = self.series(&wanted);
        if series.len() == wanted.len() {
            wanted = series;
        }
        let plain = self.choosing(
            format_args!("the lists are in {}", table.labels(&wanted)),
            &wanted,
        );
        let as_ticks = || {
            let ticked = self.choosing(
                format_args!("{} are tick boxes", table.labels(&wanted)),
                &wanted,
            );
            let has_layout = self.context.options.layout.is_some();
            let ticked = ticked.switch(UNORDERED);
            if has_layout {
                ticked
            } else {
                ticked.flag(self.context.flag(LAYOUT), Layout::Choices)
            }
        };
        match wanted[..] {
            _ if !unwanted.is_empty() => vec![self.avoiding(&wanted, &unwanted), plain],
            [_] => vec![plain, as_ticks()],
            _ if wanted.iter().all(|&it| self.repeats_its_heading(it)) => vec![as_ticks()],
            _ => vec![plain],
        }
    }

    /// Advice to read choices from some columns, and vetoes from others.
    pub(super) fn avoiding(&self, wanted: &[Column], unwanted: &[Column]) -> Advice {
        let condition = format!(
            "{} names what is not acceptable",
            self.table.labels(unwanted)
        );
        self.choosing(condition, wanted)
            .flag(AVOID_COLUMNS, self.table.reference(unwanted))
    }

    /// Some tools export a ticked box as the name of its option.
    fn repeats_its_heading(&self, column: Column) -> bool {
        self.table
            .sample(column)
            .all(|cell| cell == self.table.heading(column).option())
    }

    /// The columns that hold declared names, and those that are headed by one.
    fn declared_blocks(&self) -> Vec<Vec<Column>> {
        let table = self.table;
        let holding = self.free_where(|it| {
            self.holds_ranked(it)
                && !table.has_role(it, Role::Outcome)
                && !table.profile(it).is_counter
        });
        let headed = self.free_where(|it| self.knows(table.heading(it).option()));
        vec![headed, holding]
    }

    fn questions(&self) -> Vec<Vec<Column>> {
        let question = |&column: &Column| self.table.heading(column).question();
        let options = self.free_where(|it| question(&it).is_some());
        options
            .chunk_by(|one, next| question(one) == question(next))
            .map(<[_]>::to_vec)
            .collect()
    }

    fn lone_lists(&self) -> Vec<Vec<Column>> {
        let lists = self.free_where(|it| self.holds_lists(it));
        lists.into_iter().map(|it| vec![it]).collect()
    }

    /// The sets of columns of words that share names, the largest first.
    fn shared_vocabularies(&self) -> Vec<Vec<Column>> {
        let table = self.table;
        let words = self.free_where(|it| {
            table.profile(it).holds_words()
                && !table.has_role(it, Role::Outcome)
                && !table.has_role(it, Role::Person)
        });
        let mut blocks: Vec<Vec<Column>> = Vec::new();
        for column in words {
            let shares_names = |block: &&mut Vec<Column>| {
                overlaps(table, &[&[column], &block[..]].concat())[0] >= 0.5
            };
            match blocks.iter_mut().find(shares_names) {
                Some(block) => block.push(column),
                None => blocks.push(vec![column]),
            }
        }
        blocks.retain(|block| block.len() > 1);
        blocks.sort_by_key(|block| std::cmp::Reverse(block.len()));
        blocks
    }

    /// The runs of neighbouring columns of numbers, without those that are not like the rest.
    fn runs_of_numbers(&self) -> Vec<Vec<Column>> {
        let table = self.table;
        let numbers = self.free_where(|column| {
            let (profile, heading) = (table.profile(column), table.heading(column));
            let is_name = column.0 == 0 && table.given_name.is_none();
            let is_option = !heading.text.is_empty() && !is_name && heading.question().is_none();
            is_option
                && !profile.holds_moments
                && (profile.holds_numbers || (!profile.is_filled && !heading.is_plain))
        });
        let mut blocks = Vec::new();
        for run in numbers.chunk_by(|one, next| one.0 + 1 == next.0) {
            let (by_cells, doubtful) = self.doubtful_options(run);
            let without = |left_out: &dyn Fn(&Column) -> bool| {
                run.iter().copied().filter(|it| !left_out(it)).collect_vec()
            };
            blocks.push(without(&|it| {
                doubtful.contains(it) || table.heading(*it).has_only(Role::Aside)
            }));
            blocks.push(without(&|it| by_cells.contains(it)));
        }
        blocks.retain(|block| block.len() > 1);
        // Two columns of numbers stand together by chance more often than three.
        blocks.sort_by_key(|block| block.len() == 2);
        blocks
    }

    /// Where people choose each other, a column with two values may say who is on which side.
    fn sides(&self) -> Vec<Advice> {
        let (table, read) = (self.table, self.context.read);
        let may_be_marriage = matches!(read.model, None | Some(Model::Marriage));
        if !may_be_marriage || read.priorities.is_some() || read.capacities.is_some() {
            return Vec::new();
        }
        let columns = self.free_where(|it| {
            table.profile(it).vocabulary == 2
                && table.rows.len() > 2
                && table.values(it).count() == table.rows.len()
        });
        let side = |column: Column| {
            let left = table.values(column).next()?;
            let condition = format!(
                "the rows with {} are one side, and the others the other",
                Quoted(left)
            );
            Some(Advice::when(condition).flag(
                SIDE_COLUMN,
                format!("{}={left}", table.reference(&[column])),
            ))
        };
        columns.into_iter().take(3).filter_map(side).collect()
    }
}
