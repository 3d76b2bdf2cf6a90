//! The decisions that make a cover.

use std::ops::{Index, IndexMut};

use index_vec::{IndexVec, index_vec};

use crate::market::Object;

/// Something about one object that is either on or off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Switch {
    /// It is paid for.
    Pay(Object),
    /// It gets its quorum, rather than nobody.
    Open(Object),
}

impl Switch {
    pub fn object(self) -> Object {
        let (Self::Pay(object) | Self::Open(object)) = self;
        object
    }

    /// The same switch, where each object is called by its `origin`.
    pub fn renamed(self, origin: &IndexVec<Object, Object>) -> Self {
        match self {
            Self::Pay(object) => Self::Pay(origin[object]),
            Self::Open(object) => Self::Open(origin[object]),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PerSwitch<T>(IndexVec<Object, [T; 2]>);

/// Which switches are on.
pub(crate) type Cover = PerSwitch<bool>;

impl<T: Copy> PerSwitch<T> {
    pub fn new(objects: usize, value: T) -> Self {
        Self(index_vec![[value; 2]; objects])
    }

    pub fn objects(&self) -> usize {
        self.0.len()
    }
}

impl Cover {
    pub fn pays(&self, object: Object) -> bool {
        self[Switch::Pay(object)]
    }

    pub fn opens(&self, object: Object) -> bool {
        self[Switch::Open(object)]
    }
}

impl<T> Index<Switch> for PerSwitch<T> {
    type Output = T;

    fn index(&self, switch: Switch) -> &T {
        &self.0[switch.object()][usize::from(matches!(switch, Switch::Open(_)))]
    }
}

impl<T> IndexMut<Switch> for PerSwitch<T> {
    fn index_mut(&mut self, switch: Switch) -> &mut T {
        &mut self.0[switch.object()][usize::from(matches!(switch, Switch::Open(_)))]
    }
}
