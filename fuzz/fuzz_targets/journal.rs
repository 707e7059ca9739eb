//! The journal of `bench`. A crash may cut its last line off anywhere, which must lose that run alone.
#![no_main]

// The `qedbf` crate keeps this module private.
#[allow(dead_code)]
#[path = "../../crates/cli/src/commands/bench/entry.rs"]
mod entry;

use entry::{Entry, HEADER, parse};
use formats::input::text::decode;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(runs) = parse(&decode(bytes)) else { return };
    let mut journal = HEADER.as_bytes().to_vec();
    for (kept, (key, run)) in runs.into_iter().enumerate() {
        let entry = Entry { key, run };
        let line = serde_json::to_vec(&entry).unwrap();
        journal.push(b'\n');
        let cut = [&journal, &line[..qedbf_fuzz::choices(bytes).usize(..line.len())]].concat();
        assert_eq!(parse(&decode(&cut)).unwrap().len(), kept);

        journal.extend(line);
        let again = &parse(&decode(&journal)).unwrap()[&entry.key];
        assert_eq!((again.answer, &again.detail), (entry.run.answer, &entry.run.detail));
    }
});
