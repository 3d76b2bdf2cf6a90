//! Visitors for the values that all documents share: objects, names, lists and capacities.

use std::fmt;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use crate::input::error::{Feature, Unsupported};
use crate::market::limits::MAX_LISTINGS;
use crate::market::{MarketError, Names, Quoted, Tier};

/// Hands the next value to a visitor, whatever its type.
pub(super) struct Visit<V>(pub V);

impl<'de, V: Visitor<'de>> DeserializeSeed<'de> for Visit<V> {
    type Value = V::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<V::Value, D::Error> {
        deserializer.deserialize_any(self.0)
    }
}

/// A reader of an object's entries.
pub(super) trait Entries {
    /// Completes "expected …".
    const EXPECTED: &'static str;

    /// Takes the value of `key` from `map`.
    fn entry<'de, A: MapAccess<'de>>(&mut self, key: &str, map: &mut A) -> Result<(), A::Error>;
}

/// Visits an object, and gives its reader back.
pub(super) struct Object<E>(pub E);

impl<'de, E: Entries> Visitor<'de> for Object<E> {
    type Value = E;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(E::EXPECTED)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<E, A::Error> {
        while let Some(Name(key)) = map.next_key()? {
            self.0.entry(&key, &mut map)?;
        }
        Ok(self.0)
    }
}

/// The error for a key that is none of `known`.
pub(super) fn unknown_key<E: Error>(key: &str, known: &[&str]) -> E {
    E::custom(
        match (
            Feature::named_by(key),
            Names::nearest(key, known.iter().copied()),
        ) {
            (Some(Feature::Couples), _) => {
                format!("{} (key {})", Unsupported::Couples, Quoted(key))
            }
            (Some(Feature::Minimums), _) => {
                format!(
                    "unknown key {}; a lower quota is an object's \"minimum\" in an instance",
                    Quoted(key)
                )
            }
            (Some(Feature::Groups), _) => {
                format!(
                    "unknown key {}; supervisors' limits are an instance's \"groups\"",
                    Quoted(key)
                )
            }
            (None, Some(nearest)) => format!(
                "unknown key {}; did you mean {}?",
                Quoted(key),
                Quoted(&nearest)
            ),
            (None, None) => format!(
                "unknown key {}; the keys here are {}",
                Quoted(key),
                known.join(", ")
            ),
        },
    )
}

pub(super) fn repeated_key<E: Error>(key: &str) -> E {
    E::custom(format_args!("the key {} is given twice", Quoted(key)))
}

/// A string, or a whole number that stands for its digits.
pub(super) struct Name(pub String);

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut owned = String::new();
        let mut take = |name: &str| {
            owned.push_str(name);
            Ok(())
        };
        deserializer.deserialize_any(Listed {
            take: &mut take,
            may_be_tie: false,
        })?;
        Ok(Self(owned))
    }
}

/// Visits a name or a tie, without copying.
struct Listed<'a, F> {
    take: &'a mut F,
    may_be_tie: bool,
}

impl<'de, F: FnMut(&str) -> Result<(), MarketError>> Visitor<'de> for Listed<'_, F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.may_be_tie {
            "a name, or a list of tied names"
        } else {
            "a name"
        })
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<(), E> {
        (self.take)(name).map_err(E::custom)
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<(), E> {
        self.visit_str(&number.to_string())
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<(), E> {
        self.visit_str(&number.to_string())
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<(), E> {
        const EXACT_BELOW: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        if number.fract() == 0.0 && number.abs() < EXACT_BELOW {
            self.visit_i64(number as i64)
        } else {
            Err(E::custom(format_args!(
                "the number {number:?} may have lost digits; put such a name in quotes"
            )))
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut tie: A) -> Result<(), A::Error> {
        if !self.may_be_tie {
            return Err(Error::custom(
                "expected a name, but this is a list; ties do not nest",
            ));
        }
        while tie
            .next_element_seed(Visit(Listed {
                take: &mut *self.take,
                may_be_tie: false,
            }))?
            .is_some()
        {}
        Ok(())
    }
}

/// Visits a preference list, and passes on each name with its tier.
pub(super) struct List<F>(pub F);

impl<'de, F: FnMut(&str, Tier) -> Result<(), MarketError>> Visitor<'de> for List<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"a preference list, such as ["X", ["Y", "Z"]] or []"#)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<(), A::Error> {
        let (mut tier, mut length) = (Tier::BEST, 0);
        loop {
            let mut take = |name: &str| {
                length += 1;
                if length > MAX_LISTINGS {
                    Err(MarketError::TOO_MANY_LISTINGS)
                } else {
                    self.0(name, tier)
                }
            };
            if list
                .next_element_seed(Visit(Listed {
                    take: &mut take,
                    may_be_tie: true,
                }))?
                .is_none()
            {
                return Ok(());
            }
            tier += 1;
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some((Name(key), serde::de::IgnoredAny)) = map.next_entry()? {
            if key == "capacity" {
                return Err(Error::custom(Unsupported::ManyToMany));
            }
        }
        Err(Error::invalid_type(serde::de::Unexpected::Map, &self))
    }
}

/// Visits a number of agents: which one it is, such as `capacity`, and whose.
pub(super) struct Count<'a>(pub &'static str, pub &'a str);

impl Visitor<'_> for Count<'_> {
    type Value = u64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a whole number as the {} of {}", self.0, Quoted(self.1))
    }

    fn visit_u64<E: Error>(self, seats: u64) -> Result<u64, E> {
        Ok(seats)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<u64, E> {
        // A point may set off thousands.
        match (text.trim().parse(), text.trim().parse()) {
            (Ok(seats), _) => Ok(seats),
            (_, Ok(seats)) if !text.contains('.') || text.ends_with(".0") => self.visit_f64(seats),
            _ => Err(E::invalid_type(serde::de::Unexpected::Str(text), &self)),
        }
    }

    fn visit_i64<E: Error>(self, seats: i64) -> Result<u64, E> {
        self.visit_f64(seats as f64)
    }

    fn visit_f64<E: Error>(self, seats: f64) -> Result<u64, E> {
        MarketError::check_count(self.0, self.1, seats).map_err(E::custom)
    }
}
