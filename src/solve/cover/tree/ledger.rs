//! What each visit to a tree has shown, and the proof that is put together from it.

use std::ops::Range;

use index_vec::{IndexVec, define_index_type, index_vec};

use super::node::Node;
use crate::solve::cover::reduce::Decision;
use crate::solve::cover::script::Script;

define_index_type! {
    /// A node's place in the ledger. Children come after their parent.
    pub(super) struct Page = u32;
}

/// The part of a proof that one visit gives. A node that was never visited has the default.
#[derive(Clone, Default)]
pub(super) struct Record {
    /// The reductions, and the proofs of what fell off.
    pub narrowing: Script,
    /// The node's bound, and the step that shows it.
    pub weighing: Option<(usize, Script)>,
    pub forced: Vec<Decision>,
    /// The first child follows it, and the second its opposite.
    pub branch: Option<Decision>,
    children: Range<usize>,
}

pub(super) struct Ledger {
    records: IndexVec<Page, Record>,
    pub bytes: usize,
}

impl Ledger {
    pub const ROOT: Page = Page::from_raw_unchecked(0);

    pub fn new() -> Self {
        Self {
            records: index_vec![Record::default()],
            bytes: 0,
        }
    }

    /// Gives each of the `children` a page of its own.
    pub fn enter(&mut self, page: Page, record: Record, children: &mut [Node]) {
        let weighing = record
            .weighing
            .as_ref()
            .map_or(0, |(_, step)| step.text().len());
        self.bytes += size_of::<Record>() + record.narrowing.text().len() + weighing;
        let first = self.records.len();
        self.records[page] = Record {
            children: first..first + children.len(),
            ..record
        };
        children
            .iter_mut()
            .for_each(|child| child.page = self.records.push(Record::default()));
    }

    /// Adds a proof that no cover costs less than `target`, which the tree's bound must have reached.
    pub fn write(&self, target: usize, script: &mut Script) {
        let mut sizes = vec![1; self.records.len()];
        for (page, record) in self.records.raw.iter().enumerate().rev() {
            sizes[page] += sizes[record.children.clone()].iter().sum::<usize>();
        }
        self.write_from(Self::ROOT.index(), target, &sizes, script);
    }

    /// Only the smaller of two subtrees is nested, so the depth is at most the logarithm of the tree's size.
    fn write_from(&self, mut page: usize, target: usize, sizes: &[usize], script: &mut Script) {
        loop {
            let Record {
                narrowing,
                weighing,
                forced,
                branch,
                children,
            } = &self.records.raw[page];
            script.append(narrowing.text());
            // The cutoff may have fallen since the visit, so that the node's own bound is enough.
            let is_enough = weighing.as_ref().is_some_and(|&(bound, _)| bound >= target);
            weighing
                .iter()
                .filter(|_| is_enough || !forced.is_empty())
                .for_each(|(_, step)| script.append(step.text()));
            if is_enough || children.is_empty() {
                return script.end();
            }
            if !forced.is_empty() {
                script.step("force", forced);
            }
            page = children.start;
            if let &Some(first) = branch {
                let is_first_smaller = sizes[page] <= sizes[page + 1];
                script.step(
                    "case",
                    [Decision {
                        is_on: first.is_on == is_first_smaller,
                        ..first
                    }],
                );
                self.write_from(page + usize::from(!is_first_smaller), target, sizes, script);
                page += usize::from(is_first_smaller);
            }
        }
    }
}
