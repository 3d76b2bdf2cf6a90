//! From a path to bytes, and from bytes to text.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::input::ReadError;
use crate::input::error::{Line, refuse};
use crate::input::flags::ENCODING;
use crate::input::spelling::trim;
use crate::market::limits::MAX_FILE_BYTES;

/// The contents of a file, or of standard input if `path` is `-`.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    if path == Path::new("-") {
        return read_all(&mut io::stdin(), 0);
    }
    let mut file = File::open(path).map_err(ReadError::new)?;
    let size = file.metadata().map_err(ReadError::new)?.len();
    read_all(&mut file, size)
}

/// The source is known to hold at least `size` bytes.
pub(crate) fn read_all(source: &mut dyn Read, size: u64) -> Result<Vec<u8>, ReadError> {
    check_size(size)?;
    let mut bytes = Vec::with_capacity(size as usize);
    source
        .take(MAX_FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(ReadError::new)?;
    check_size(bytes.len() as u64).map(|()| bytes)
}

pub(crate) fn check_size(size: u64) -> Result<(), ReadError> {
    if size > MAX_FILE_BYTES {
        refuse!(
            "the file is larger than {} MiB, which is kopt's limit",
            MAX_FILE_BYTES >> 20
        );
    }
    Ok(())
}

/// The lines that are not blank, trimmed, whichever way they end.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (Line, &str)> + Clone {
    let lines = text.lines().flat_map(|line| line.split('\r'));
    (1..)
        .map(Line)
        .zip(lines.map(trim))
        .filter(|(_, line)| !line.is_empty())
}

/// Decodes Unicode as it is marked or looks, and anything else by `code_page` or a guess.
pub(crate) fn decode(
    bytes: Vec<u8>,
    code_page: Option<&'static Encoding>,
) -> Result<(String, &'static Encoding), ReadError> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        refuse!("the file is in UTF-32; save it as UTF-8");
    }
    let (encoding, mark) =
        Encoding::for_bom(&bytes).unwrap_or_else(|| (detect(&bytes, code_page), 0));
    let bytes = match String::from_utf8(bytes) {
        Ok(mut text) if encoding == UTF_8 => {
            text.drain(..mark);
            return Ok((text, encoding));
        }
        Ok(text) => text.into_bytes(),
        Err(error) => error.into_bytes(),
    };
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::with_capacity(
        decoder
            .max_utf8_buffer_length_without_replacement(bytes.len())
            .unwrap_or(0),
    );
    match decoder
        .decode_to_string_without_replacement(&bytes[mark..], &mut text, true)
        .0
    {
        DecoderResult::InputEmpty => Ok((text, encoding)),
        _ => refuse!(
            at Line(text.matches('\n').count() + 1);
            "this is not valid {}; save the file as UTF-8, or name its encoding with {ENCODING}",
            encoding.name()
        ),
    }
}

fn detect(bytes: &[u8], code_page: Option<&'static Encoding>) -> &'static Encoding {
    // In UTF-16, every other byte of digits, separators and Latin letters is zero.
    let start = &bytes[..bytes.len().min(512)];
    let zeros_from = |offset| {
        start
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    if let Some(offset) = (0..2).find(|&offset| zeros_from(offset) > start.len() / 4) {
        return [UTF_16BE, UTF_16LE][offset];
    }
    let Err(error) = str::from_utf8(bytes) else {
        return UTF_8;
    };
    if let Some(code_page) = code_page {
        return code_page;
    }
    // Code pages seldom form valid sequences, so a file with mostly valid ones is damaged UTF-8.
    let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (
            valid + chunk.valid().chars().filter(|c| !c.is_ascii()).count(),
            invalid + chunk.invalid().len(),
        )
    });
    if valid > invalid {
        return UTF_8;
    }
    const SAMPLE: usize = 1 << 20;
    let end = bytes.len().min(error.valid_up_to() + SAMPLE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(
        &bytes[error.valid_up_to().saturating_sub(SAMPLE)..end],
        end == bytes.len(),
    );
    detector.guess(None, Utf8Detection::Deny)
}
