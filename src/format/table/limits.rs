//! Unused columns that would change the answer if they were read.

use itertools::Itertools;

use super::Table;
use super::cells::Column;
use super::heading::Role;
use crate::format::error::{Feature, Unsupported, refuse};
use crate::format::{Advice, ReadError};

/// A greater number is more likely a year or a code.
const LARGEST_LIMIT: u64 = 1000;

impl Table {
    /// Refuses a column whose heading asks for a rule, and doubts one whose cells could be a limit
    /// on `objects`.
    pub(super) fn check_for_limits(
        &mut self,
        unused: &[Column],
        objects: Option<Column>,
    ) -> Result<(), ReadError> {
        let is_unset = |cell: &str| {
            ["0", "no", "false"]
                .iter()
                .any(|unset| unset.eq_ignore_ascii_case(cell))
        };
        for &column in unused
            .iter()
            .filter(|&&column| !self.values(column).all(is_unset))
            .collect_vec()
        {
            let label = self.label(column);
            match Feature::named_by(&self.heading(column).text) {
                Some(Feature::Couples) => {
                    refuse!("{}; remove the column {label} to solve the market without", Unsupported::Couples)
                }
                Some(Feature::Minimums) => {
                    refuse!(advising self.as_minimums(column); "{label} looks like lower quotas; give --minimum-column")
                }
                Some(Feature::Groups) => refuse!(
                    advising self.as_group_capacities(column, unused);
                    "{label} looks like supervisors' limits; give --group-capacity-column and --group-column"
                ),
                None if objects.is_some_and(|objects| self.could_limit(objects, column)) => self.doubts.push(format!(
                    "{label} is not used, but looks like a limit; if it is one, name it with --capacity-column, \
                     --minimum-column or --group-capacity-column"
                )),
                None => {}
            }
        }
        Ok(())
    }

    fn could_limit(&self, objects: Column, column: Column) -> bool {
        let is_small = |cell: &str| {
            cell.parse::<u64>()
                .is_ok_and(|number| number <= LARGEST_LIMIT)
        };
        let is_name = matches!(
            self.heading(column).role,
            Role::Label | Role::Place | Role::Person
        ) && self.heading(column).is_plain;
        !is_name && self.sample(column).all(is_small) && self.determines(objects, column)
    }

    pub(super) fn as_minimums(&self, column: Column) -> [Advice; 2] {
        let advice =
            |condition| Advice::when(condition).flag("minimum-column", self.reference(&[column]));
        [
            advice("each must get that many"),
            advice("each may also get nobody").switch("optional"),
        ]
    }

    fn as_group_capacities(&self, column: Column, unused: &[Column]) -> Vec<Advice> {
        let groups = unused
            .iter()
            .filter(|&&group| group != column && self.determines(group, column));
        let advice = |&group: &Column| {
            let advice = Advice::when(format_args!("{} names the groups", self.label(group)));
            advice
                .flag("group-column", self.reference(&[group]))
                .flag("group-capacity-column", self.reference(&[column]))
        };
        groups.map(advice).collect()
    }
}
