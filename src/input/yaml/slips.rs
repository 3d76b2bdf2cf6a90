//! The YAML parser's messages, in words that someone who typed the file can act on.

use crate::market::limits::MAX_NESTING;

/// Part of what the parser says, and what is most likely the matter.
const SLIPS: &[(&str, &str)] = &[
    (
        "',' or ']'",
        "a list that opens with [ lacks a comma or its ]",
    ),
    (
        "unclosed bracket '['",
        "a list that opens with [ lacks a comma or its ]",
    ),
    (
        "illegal placement of ':'",
        "a list that opens with [ lacks a comma or its ], or this name needs quotes",
    ),
    (
        "implicit mapping key",
        "a list that opens with [ lacks a comma or its ]",
    ),
    (
        "',' or '}'",
        "a map that opens with { lacks a comma or its }",
    ),
    (
        "mapping values are not allowed",
        "this colon is out of place; check the indentation, or put the name in quotes",
    ),
    (
        "simple key expect",
        "a name lacks the colon and the space after it",
    ),
    (
        "did not find expected key",
        "this line is not indented like those above it",
    ),
    (
        "did not find expected '-' indicator",
        "this line is not indented like the list above it",
    ),
    (
        "block sequence entries are not allowed",
        "a list with dashes must start on a line of its own",
    ),
    (
        "unexpected character",
        "a sign such as @ or % stands here; put such a name in quotes",
    ),
    ("tab", "a tab stands here; indent with spaces"),
    ("quote", "a quote is never closed"),
    (
        "unknown anchor",
        "a name that starts with * must be in quotes",
    ),
];

pub(super) fn explain(message: &str) -> String {
    if message.contains("recursion limit") {
        return too_deep();
    }
    let slip = SLIPS.iter().find(|(sign, _)| message.contains(sign));
    format!(
        "this is not valid YAML: {}",
        slip.map_or(message, |(_, slip)| slip)
    )
}

pub(super) fn too_deep() -> String {
    format!("lists and maps are nested more than {MAX_NESTING} deep, which is kopt's limit")
}
