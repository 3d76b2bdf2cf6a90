//! What an agent can be in a certificate, and which states can face each other in a pair.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not};

/// Odd sets are told apart by their sizes. Those of the *class* c have 2c + 3 members, and the last
/// class in use holds all larger sets too.
pub const CLASSES: usize = 4;

pub fn size_of_class(class: usize) -> usize {
    2 * class + 3
}

/// Costs are multiples of 1 / this, which makes each member's share of a set whole.
pub const SCALE: i64 = 100_800;

/// An agent's label, and its place in the odd sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State(u8);

impl State {
    pub const COUNT: usize = 3 + 3 * CLASSES;

    /// In no set, with this label.
    pub const fn plain(label: u32) -> Self {
        Self(label as u8)
    }

    /// In one set of this class, with the label 0.
    pub const fn member(class: usize) -> Self {
        Self(3 + 3 * class as u8)
    }

    /// In one set of this class, with the label 1.
    pub const fn lifted(class: usize) -> Self {
        Self(4 + 3 * class as u8)
    }

    /// In a set of this class and in a second inside that, with the label 0.
    pub const fn nested(class: usize) -> Self {
        Self(5 + 3 * class as u8)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    /// The least that an agent in this state adds to the price of a certificate, times `SCALE`.
    /// No odd set around the agent has fewer members than `smallest_set`.
    pub fn cost(self, smallest_set: usize) -> i64 {
        let Some(class) = self.index().checked_sub(3).map(|it| it / 3) else {
            return SCALE * i64::from(self.0);
        };
        // A set of g members costs ⌊g / 2⌋, and each pays an equal share.
        let share = |size: usize| SCALE * (size / 2) as i64 / size as i64;
        let besides = match self {
            _ if self == Self::lifted(class) => SCALE,
            _ if self == Self::nested(class) => share(smallest_set),
            _ => 0,
        };
        share(size_of_class(class)) + besides
    }
}

/// A set of states.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct States(u16);

impl States {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self((1 << State::COUNT) - 1);
    pub const WITHOUT_SETS: Self = Self(0b111);
    pub const LIFTED: Self = Self::in_every_class(State::lifted(0));
    pub const NESTED: Self = Self::in_every_class(State::nested(0));
    pub const LABEL_1: Self = Self(1 << State::plain(1).0 | Self::LIFTED.0);
    pub const LABEL_2: Self = Self(1 << State::plain(2).0);
    pub const LABEL_0: Self = Self(Self::ALL.0 & !Self::LABEL_1.0 & !Self::LABEL_2.0);

    const fn in_every_class(of_the_first: State) -> Self {
        Self(0b001_001_001_001 << of_the_first.0)
    }

    pub fn in_class(class: usize) -> Self {
        Self(0b111 << State::member(class).0)
    }

    /// Those with the label 0 in a set of this class.
    pub fn unlifted(class: usize) -> Self {
        Self::in_class(class) & !Self::LIFTED
    }

    pub fn with_label_at_least(label: u32) -> Self {
        match label {
            0 => Self::ALL,
            1 => !Self::LABEL_0,
            2 => Self::LABEL_2,
            _ => Self::NONE,
        }
    }

    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    pub fn has(self, state: State) -> bool {
        self.meets(state.into())
    }

    pub fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    pub fn only_if(self, holds: bool) -> Self {
        if holds { self } else { Self::NONE }
    }

    pub fn least_label(self) -> Option<u32> {
        let labels = [Self::LABEL_0, Self::LABEL_1, Self::LABEL_2];
        (0..3).find(|&label| self.meets(labels[label as usize]))
    }

    pub fn most_label(self) -> Option<u32> {
        (0..3)
            .rev()
            .find(|&label| self.meets(Self::with_label_at_least(label)))
    }

    pub fn iter(self) -> impl Iterator<Item = State> {
        let mut left = self.0;
        std::iter::from_fn(move || {
            let lowest = (left != 0).then(|| State(left.trailing_zeros() as u8))?;
            left &= left - 1;
            Some(lowest)
        })
    }
}

impl From<State> for States {
    fn from(state: State) -> Self {
        Self(1 << state.0)
    }
}

impl BitOr for States {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for States {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOrAssign for States {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl BitAndAssign for States {
    fn bitand_assign(&mut self, other: Self) {
        *self = *self & other;
    }
}

impl Not for States {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0 & Self::ALL.0)
    }
}

/// One end of a pair: the states in which its agent may hold the partner, envy it, or do neither.
#[derive(Clone, Copy, Debug, Default)]
pub struct End {
    pub holding: States,
    pub envious: States,
    pub content: States,
}

impl End {
    /// What the other end may be, given this one. The pair may lie in the sets whose states are
    /// `inside`. Under stability, the two must not both envy.
    pub fn allows(self, inside: States, is_stable: bool) -> Self {
        let mut other = Self {
            holding: States::ALL.only_if(!self.holding.is_empty()),
            ..Self::default()
        };
        // The labels cover the pair's envy by themselves.
        let covering = |own: States, envy: u32| match own.most_label() {
            Some(label) => States::with_label_at_least(envy.saturating_sub(label)),
            None => States::NONE,
        };
        other.content = covering(self.content, 0) | covering(self.envious, 1);
        other.envious = covering(self.content, 1) | covering(self.envious, 2).only_if(!is_stable);
        if inside.is_empty() {
            return other;
        }
        // Or a set around both covers 1, and a second set or a lifted member 1 more.
        let (envious, content) = (self.envious & inside, self.content & inside);
        let mut mutual = envious & States::NESTED;
        for class in 0..CLASSES {
            let (unlifted, lifted) = (States::unlifted(class), State::lifted(class));
            other.content |= unlifted.only_if(envious.meets(unlifted));
            other.envious |= unlifted.only_if(content.meets(unlifted));
            mutual |= unlifted.only_if(envious.has(lifted));
            mutual |= States::from(lifted).only_if(envious.meets(unlifted));
        }
        other.envious |= mutual.only_if(!is_stable);
        other
    }

    /// Whether the two ends can choose independently: they are not matched, and the labels suffice.
    pub fn is_settled_with(self, other: Self, is_stable: bool) -> bool {
        let is_covered = |own: States, theirs: States, envy: u32| match (
            own.least_label(),
            theirs.least_label(),
        ) {
            (Some(own), Some(theirs)) => own + theirs >= envy,
            _ => true,
        };
        let can_block = !self.envious.is_empty() && !other.envious.is_empty();
        self.holding.is_empty()
            && is_covered(self.envious, other.content, 1)
            && is_covered(self.content, other.envious, 1)
            && is_covered(self.envious, other.envious, 2)
            && !(is_stable && can_block)
    }

    pub fn apart(self) -> States {
        self.envious | self.content
    }
}
