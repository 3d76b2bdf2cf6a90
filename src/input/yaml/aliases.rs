//! What a YAML file would hold once its aliases are copied out, counted without copying them.

use std::collections::HashMap;

use saphyr_parser::{Event, Parser};

/// All counts saturate.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    /// The names and numbers that stand directly in a list.
    pub listings: usize,
    /// One for each value, and one for each byte of its text.
    pub bytes: usize,
    is_scalar: bool,
}

/// A list or a map whose end has not come yet.
struct Open {
    anchor: usize,
    is_list: bool,
    extent: Extent,
}

/// A file that is no valid YAML is counted as far as it goes. Its reader says what is wrong.
pub(super) fn extent_of(text: &str) -> Extent {
    let open = |anchor, is_list| Open {
        anchor,
        is_list,
        extent: Extent {
            bytes: 1,
            ..Extent::default()
        },
    };
    let (mut stack, mut anchored) = (vec![open(0, false)], HashMap::new());
    for (event, _) in Parser::new_from_str(text).map_while(Result::ok) {
        let (anchor, extent) = match event {
            Event::Scalar(text, _, anchor, _) => (
                anchor,
                Extent {
                    listings: 0,
                    bytes: 1 + text.len(),
                    is_scalar: true,
                },
            ),
            Event::Alias(anchor) => (anchor, anchored.get(&anchor).copied().unwrap_or_default()),
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                stack.push(open(anchor, matches!(event, Event::SequenceStart(..))));
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => stack
                .pop()
                .map(|ended| (ended.anchor, ended.extent))
                .unwrap_or_default(),
            _ => continue,
        };
        anchored.insert(anchor, extent);
        let Some(outer) = stack.last_mut() else { break };
        outer.extent.add(extent);
        outer.extent.listings = outer
            .extent
            .listings
            .saturating_add(usize::from(outer.is_list && extent.is_scalar));
    }
    let mut total = Extent::default();
    for unfinished in stack {
        total.add(unfinished.extent);
    }
    total
}

impl Extent {
    fn add(&mut self, inner: Self) {
        self.listings = self.listings.saturating_add(inner.listings);
        self.bytes = self.bytes.saturating_add(inner.bytes);
    }
}
