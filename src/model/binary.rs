//! The binary variables that make a cover.

use std::ops::{Index, IndexMut, Not};

use index_vec::{IndexVec, index_vec};

use crate::market::Object;

/// Something about one object that is either on or off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Binary {
    /// It is paid for.
    Pay(Object),
    /// It gets its quorum, rather than nobody.
    Open(Object),
}

impl Binary {
    pub fn object(self) -> Object {
        let (Self::Pay(object) | Self::Open(object)) = self;
        object
    }

    /// The same binary, where each object is called by its `origin`.
    pub fn renamed(self, origin: &IndexVec<Object, Object>) -> Self {
        match self {
            Self::Pay(object) => Self::Pay(origin[object]),
            Self::Open(object) => Self::Open(origin[object]),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decision {
    pub binary: Binary,
    pub is_on: bool,
}

impl Not for Decision {
    type Output = Self;

    fn not(self) -> Self {
        Self {
            is_on: !self.is_on,
            ..self
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PerBinary<T>(IndexVec<Object, [T; 2]>);

/// Which binaries are on.
pub(crate) type Cover = PerBinary<bool>;

impl<T: Copy> PerBinary<T> {
    pub fn new(objects: usize, value: T) -> Self {
        Self(index_vec![[value; 2]; objects])
    }

    pub fn objects(&self) -> usize {
        self.0.len()
    }
}

impl Cover {
    pub fn pays(&self, object: Object) -> bool {
        self[Binary::Pay(object)]
    }

    pub fn opens(&self, object: Object) -> bool {
        self[Binary::Open(object)]
    }
}

impl<T> Index<Binary> for PerBinary<T> {
    type Output = T;

    fn index(&self, binary: Binary) -> &T {
        &self.0[binary.object()][usize::from(matches!(binary, Binary::Open(_)))]
    }
}

impl<T> IndexMut<Binary> for PerBinary<T> {
    fn index_mut(&mut self, binary: Binary) -> &mut T {
        &mut self.0[binary.object()][usize::from(matches!(binary, Binary::Open(_)))]
    }
}
