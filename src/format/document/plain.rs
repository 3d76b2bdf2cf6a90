//! The parsers' messages, in words that someone who typed the file can act on.

/// What YAML's scanner says, and what is most likely the matter.
const SLIPS: &[(&str, &str)] = &[
    (
        "did not find expected ',' or ']'",
        "a list that opens with [ lacks a comma or its ]",
    ),
    (
        "did not find expected ',' or '}'",
        "a map that opens with { lacks a comma or its }",
    ),
    (
        "mapping values are not allowed",
        "this colon is out of place; check the indentation, or put the name in quotes",
    ),
    (
        "could not find expected ':'",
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
        "cannot start any token",
        "a tab or a sign such as @ or % stands here; indent with spaces, and put such a name in quotes",
    ),
    ("tab character", "a tab stands here; indent with spaces"),
    ("while scanning a quoted scalar", "a quote is never closed"),
    (
        "unknown anchor",
        "a name that starts with * must be in quotes",
    ),
    (
        "more than one document",
        "the file holds several documents, parted by ---",
    ),
    (
        "while parsing a",
        "something is missing or out of place here",
    ),
    (
        "while scanning a",
        "a sign that YAML reserves stands here; put the name in quotes",
    ),
];

/// How serde's names for what it has found begin, and what a user would call it.
const FOUND: &[(&str, &str)] = &[
    ("unit value", "nothing"),
    ("null", "nothing"),
    ("sequence", "a list"),
    ("map", "a map"),
    ("enum", "a name that starts with !, which must be in quotes"),
    ("string", "the text"),
    ("integer", "the number"),
    ("floating point", "the number"),
    ("boolean", "the truth value"),
];

pub(super) fn reword(message: &str) -> String {
    if let Some((path, rest)) = message.split_once("invalid type: ")
        && let Some((found, expected)) = rest.rsplit_once(", expected ")
    {
        let plain = FOUND
            .iter()
            .find_map(|(term, plain)| Some(format!("{plain}{}", found.strip_prefix(term)?)));
        let hint = if found.starts_with("boolean") && expected.contains("name") {
            "; put such a name in quotes"
        } else {
            ""
        };
        return format!(
            "{path}expected {expected}, but found {}{hint}",
            plain.as_deref().unwrap_or(found).replace('`', "")
        );
    }
    // The readers' own messages quote the user's names, which may be anything.
    let slip = SLIPS
        .iter()
        .find(|(sign, _)| !message.contains('"') && message.contains(sign));
    let start = message
        .rsplit_once(" at line ")
        .map(|(_, place)| format!(" (see line {})", place.replace(" column", ", column")));
    slip.map_or_else(
        || message.to_owned(),
        |(_, slip)| {
            format!(
                "this is not valid YAML: {slip}{}",
                start.unwrap_or_default()
            )
        },
    )
}
