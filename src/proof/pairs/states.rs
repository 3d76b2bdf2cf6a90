//! What an agent can be in a certificate.

/// The states 0, 1 and 2 are those labels outside all sets. Then come three for each class of sets.
pub type State = usize;

pub const CLASSES: usize = 4;
pub const STATES: usize = 3 + 3 * CLASSES;

/// In one set of the class, with the label 0.
pub fn member(class: usize) -> State {
    3 + 3 * class
}

/// In one set of the class, with the label 1.
pub fn lifted(class: usize) -> State {
    member(class) + 1
}

/// In a set of the class and in a second inside it, with the label 0.
pub fn nested(class: usize) -> State {
    member(class) + 2
}

/// The number of members in a set of the class. In the last class, a set may have more.
pub fn size(class: usize) -> usize {
    2 * class + 3
}

pub fn class(state: State) -> Option<usize> {
    (state >= 3).then(|| state / 3 - 1)
}

pub fn label(state: State) -> usize {
    match class(state) {
        None => state,
        Some(class) => usize::from(state == lifted(class)),
    }
}

/// A set of states, with one bit for each.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct States(u16);

impl States {
    pub fn first(count: usize) -> Self {
        Self((1 << count) - 1)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn has(self, state: State) -> bool {
        self.0 >> state & 1 == 1
    }

    pub fn each(self) -> impl Iterator<Item = State> {
        let end = u16::BITS - self.0.leading_zeros();
        (0..end as usize).filter(move |&state| self.has(state))
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn such_that(self, holds: impl Fn(State) -> bool) -> Self {
        let mut kept = 0;
        for state in self.each() {
            if holds(state) {
                kept |= 1 << state;
            }
        }
        Self(kept)
    }

    pub fn least_label(self) -> Option<usize> {
        self.each().map(label).min()
    }

    /// Whether it has a state with the label 0 in a set of the class.
    pub fn has_unlifted(self, class: usize) -> bool {
        self.has(member(class)) || self.has(nested(class))
    }

    pub fn has_class(self, class: usize) -> bool {
        self.has_unlifted(class) || self.has(lifted(class))
    }
}
