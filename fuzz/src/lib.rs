//! What the fuzz targets share.

mod mutate;
mod neighbours;
pub mod oracle;

pub use mutate::{change_words, mutate};
pub use neighbours::assert_sound;

use formats::input::Parsed;
use std::io::{self, Write};

/// Stands between the files that make up one input.
const SEPARATOR: &[u8] = b"\n==\n";

/// The files of an input. Those that it lacks are empty.
pub fn files<const COUNT: usize>(mut bytes: &[u8]) -> [&[u8]; COUNT] {
    std::array::from_fn(|_| {
        let end = bytes.windows(SEPARATOR.len()).position(|window| window == SEPARATOR);
        let (file, rest) = bytes.split_at(end.unwrap_or(bytes.len()));
        bytes = rest.get(SEPARATOR.len()..).unwrap_or_default();
        file
    })
}

/// The formula in `bytes`, if it is QDIMACS or prenex QCIR, and small enough for brute force.
/// The other readers would draw the fuzzer away from the checker.
pub fn small_formula(bytes: &[u8]) -> Option<Parsed> {
    if !(bytes.starts_with(b"p cnf ") || bytes.starts_with(b"#QCIR")) || bytes.contains(&b';') {
        return None;
    }
    formats::input::read(bytes).ok().filter(|parsed| oracle::is_small(&parsed.formula))
}

/// What `write` writes, or `None` if it refuses.
pub fn written(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    write(&mut bytes).ok().map(|()| bytes)
}

/// A source of choices that are the same whenever `bytes` is run.
pub fn choices(bytes: &[u8]) -> fastrand::Rng {
    let hash = bytes.iter().fold(0, |hash: u64, &byte| hash.wrapping_mul(257) ^ u64::from(byte));
    fastrand::Rng::with_seed(hash)
}
