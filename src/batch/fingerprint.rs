//! The digests that tell whether a row is still true of its market. Released logs hold them, so
//! they never change.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use itertools::Itertools;
use sha2::{Digest, Sha256};

use super::BatchError;
use crate::Method;

/// All that a row depends on, apart from its methods.
pub(super) struct Inputs {
    name: String,
    seed: u64,
    /// The flags for reading, and a digest of each file.
    contents: Vec<u8>,
}

impl Inputs {
    /// It fails if one of the `files` cannot be read.
    pub fn new<'a>(
        name: &str,
        seed: u64,
        flags: Vec<u8>,
        files: impl IntoIterator<Item = &'a Path>,
    ) -> Result<Self, BatchError> {
        let mut contents = flags;
        for file in files {
            let unreadable = |error| BatchError::input(format_args!("{}: {error}", file.display()));
            contents.extend(digest_of(file).map_err(unreadable)?.finalize());
        }
        Ok(Self {
            name: name.to_owned(),
            seed,
            contents,
        })
    }

    /// A digest of the inputs and of the methods that were asked for. No methods stand for the
    /// usual ones.
    pub fn fingerprint(&self, methods: &[Method]) -> String {
        let methods = methods
            .iter()
            .map(|method| method.name())
            .sorted()
            .dedup()
            .join(",");
        let digest = Sha256::new_with_prefix(format!("{}\0{}\0{methods}\0", self.name, self.seed));
        format!("{:016x}", leading_bits(digest.chain_update(&self.contents)))
    }
}

pub(super) fn of_name(name: &str) -> u64 {
    leading_bits(Sha256::new_with_prefix(name))
}

fn digest_of(path: &Path) -> io::Result<Sha256> {
    // A pipe could be read only once.
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("a batch reads only ordinary files"));
    }
    let (mut file, mut digest) = (BufReader::new(File::open(path)?), Sha256::new());
    while let length @ 1.. = file.fill_buf()?.len() {
        digest.update(file.buffer());
        file.consume(length);
    }
    Ok(digest)
}

fn leading_bits(digest: Sha256) -> u64 {
    digest
        .finalize()
        .iter()
        .take(8)
        .fold(0, |bits, &byte| bits << 8 | u64::from(byte))
}
