//! What each visit has shown. Visits come best first, and a proof needs them depth first.

use std::ops::{Not, Range};

use index_vec::{IndexVec, define_index_type, index_vec};

use crate::solve::proof_log::{Literal, ProofLog};

define_index_type! {
    /// A node's place among the records. Children come after their parent.
    pub(in crate::solve) struct NodeId = u32;
}

impl NodeId {
    pub const ROOT: Self = Self::from_raw_unchecked(0);
}

/// The steps of a proof that one visit gives. A node that was never visited has the default.
pub(in crate::solve) struct Record<D> {
    /// The reductions, with the proofs of the components that fell off.
    pub reductions: ProofLog,
    /// The node's bound, and the step that shows it.
    pub dual_bound: Option<(usize, ProofLog)>,
    /// What reduced-cost fixing has decided.
    pub(super) fixing: ProofLog,
    /// The first child follows it, and the second its opposite.
    pub(super) branch: Option<D>,
    children: Range<usize>,
}

impl<D> Default for Record<D> {
    fn default() -> Self {
        Self {
            reductions: ProofLog::default(),
            dual_bound: None,
            fixing: ProofLog::default(),
            branch: None,
            children: 0..0,
        }
    }
}

pub(super) struct Records<D> {
    records: IndexVec<NodeId, Record<D>>,
    pub bytes: usize,
}

impl<D: Literal + Not<Output = D>> Records<D> {
    pub fn new() -> Self {
        Self {
            records: index_vec![Record::default()],
            bytes: 0,
        }
    }

    /// Returns the ids for the node's so many `children`.
    pub fn file(
        &mut self,
        id: NodeId,
        mut record: Record<D>,
        children: usize,
    ) -> impl Iterator<Item = NodeId> + use<D> {
        self.bytes += size_of::<Record<D>>() + record.reductions.bytes() + record.fixing.bytes();
        self.bytes += record
            .dual_bound
            .as_ref()
            .map_or(0, |(_, step)| step.bytes());
        let ids = self.records.len()..self.records.len() + children;
        record.children = ids.clone();
        self.records[id] = record;
        self.records.raw.resize_with(ids.end, Record::default);
        ids.map(NodeId::new)
    }

    /// Adds a proof that nothing costs less than `target`, which the tree's bound must have
    /// reached.
    pub fn write(&self, target: usize, log: &mut ProofLog) {
        let mut subtree_sizes = vec![1; self.records.len()];
        for (node, record) in self.records.raw.iter().enumerate().rev() {
            subtree_sizes[node] += subtree_sizes[record.children.clone()].iter().sum::<usize>();
        }
        self.write_from(NodeId::ROOT.index(), target, &subtree_sizes, log);
    }

    fn write_from(&self, mut node: usize, target: usize, sizes: &[usize], log: &mut ProofLog) {
        loop {
            let record = &self.records.raw[node];
            log.append(&record.reductions);
            if let Some((bound, step)) = &record.dual_bound {
                // The cutoff may have fallen since the visit, so that its own bound is enough.
                if *bound >= target {
                    return log.append(step);
                }
                if record.fixing.bytes() > 0 {
                    log.append(step);
                    log.append(&record.fixing);
                }
            }
            if record.children.is_empty() {
                return;
            }
            node = record.children.start;
            if let Some(decision) = record.branch {
                // Nesting the smaller subtree keeps the depth within the logarithm of the size.
                let (first, second) = (node, node + 1);
                let (decision, smaller, larger) = if sizes[first] <= sizes[second] {
                    (decision, first, second)
                } else {
                    (!decision, second, first)
                };
                log.case(decision, |log| self.write_from(smaller, target, sizes, log));
                node = larger;
            }
        }
    }
}
