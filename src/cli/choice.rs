//! Arguments that name one value of a library's enum.

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Accepts the `name` of any of `all`, and lists them in help and in errors.
pub fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(move |given| {
        all.iter()
            .copied()
            .find(|&value| name(value) == given)
            .ok_or("no such name")
    })
}
