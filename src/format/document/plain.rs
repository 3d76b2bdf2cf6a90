//! The parsers' messages, in words that someone who typed the file can act on.

/// How serde's names for what it has found begin, and what a user would call it.
const FOUND: &[(&str, &str)] = &[
    ("null", "nothing"),
    ("sequence", "a list"),
    ("map", "a map"),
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
    message.to_owned()
}
