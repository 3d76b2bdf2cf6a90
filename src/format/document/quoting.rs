//! Names that YAML would take for numbers and spell otherwise, such as the room `3E2`.

use saphyr_parser::{Event, Parser, ScalarStyle};

use crate::format::spelling::is_digits;
use crate::market::limits::MAX_YAML_BYTES;

fn would_be_respelled(word: &str) -> bool {
    let has_exponent = word
        .split_once(['e', 'E'])
        .is_some_and(|(digits, power)| is_digits(digits) && is_digits(power));
    let has_base = ["0x", "0o", "0b"].iter().any(|base| {
        word.strip_prefix(base)
            .is_some_and(|it| u64::from_str_radix(it, 16).is_ok())
    });
    has_exponent || has_base
}

/// The text with each such name in quotes. Lines stay as they are.
pub(in crate::format) fn with_names_quoted(text: String) -> String {
    if text.len() > MAX_YAML_BYTES
        || !text
            .split(|it: char| !it.is_ascii_alphanumeric())
            .any(would_be_respelled)
    {
        return text;
    }
    let names = Parser::new_from_str(&text)
        .map_while(Result::ok)
        .filter_map(|(event, span)| match event {
            Event::Scalar(name, ScalarStyle::Plain, _, None) if would_be_respelled(&name) => {
                Some((span.start, name))
            }
            _ => None,
        });
    let (mut names, mut quoted) = (names.peekable(), String::with_capacity(text.len()));
    let (mut characters, mut line, mut column) = (text.char_indices(), 1, 0);
    while let Some((position, character)) = characters.next() {
        let rest = &text[position..];
        let name = names
            .next_if(|(start, _)| (start.line(), start.col()) <= (line, column))
            .map(|(_, name)| name);
        if let Some(name) = name.filter(|name| rest.starts_with(&**name)) {
            quoted.extend(["\"", &name, "\""]);
            characters.nth(name.len() - 2);
            column += name.len();
        } else {
            quoted.push(character);
            let ends_line = character == '\n' || (character == '\r' && !rest.starts_with("\r\n"));
            (line, column) = if ends_line {
                (line + 1, 0)
            } else {
                (line, column + 1)
            };
        }
    }
    quoted
}
