//! Enums whose values have names in files and on the command line.

use itertools::Itertools;
use thiserror::Error;

/// The text is not the name of any value.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("expected one of {known}")]
pub struct UnknownName {
    known: String,
}

pub(crate) fn parse<T: Copy>(all: &[T], name: fn(T) -> &'static str, text: &str) -> Result<T, UnknownName> {
    let unknown = || UnknownName { known: all.iter().copied().map(name).join(", ") };
    all.iter().copied().find(|&value| name(value) == text).ok_or_else(unknown)
}

/// Displays and parses an enum by its `ALL` and its `name`.
macro_rules! by_name {
    ($type:ty) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::named::UnknownName;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::named::parse(Self::ALL, Self::name, text)
            }
        }
    };
}

/// Defines an enum with a name for each value, by which it is displayed, parsed and serialised.
macro_rules! named {
    ($(#[$meta:meta])* $type:ident { $($(#[$variant_meta:meta])* $variant:ident = $name:literal,)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$variant_meta])* #[serde(rename = $name)] $variant,)+
        }

        impl $type {
            /// Every value.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The value's name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        $crate::named::by_name!($type);
    };
}

pub(crate) use {by_name, named};
