//! Enums whose values have names in files and on the command line.

use itertools::Itertools;
use thiserror::Error;

/// The text is not the name of any value.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("expected one of {known}")]
pub struct UnknownName {
    known: String,
}

impl UnknownName {
    pub(crate) fn among(known: impl IntoIterator<Item = &'static str>) -> Self {
        Self {
            known: known.into_iter().join(", "),
        }
    }
}

/// Defines an enum with a name for each value, by which it is displayed, parsed and serialised.
/// A value that is added in the middle takes a new number with `as`, so that the others keep
/// theirs.
macro_rules! named {
    ($(#[$meta:meta])* $type:ident { $($(#[$variant_meta:meta])* $variant:ident = $name:literal $(as $number:literal)?,)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$variant_meta])* #[serde(rename = $name)] $variant $(= $number)?,)+
        }

        impl $type {
            /// Every value.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The value's name in files and on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::named::UnknownName;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                match text {
                    $($name => Ok(Self::$variant),)+
                    _ => Err($crate::named::UnknownName::among([$($name),+])),
                }
            }
        }
    };
}

pub(crate) use named;
