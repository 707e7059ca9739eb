//! A command line, with one argument on each line, as `--mimic` rewrites it. The other solver's
//! options go or become qedbf's, and all other arguments stay as they are.
#![no_main]

// The `cli` crate keeps these modules private.
#[allow(dead_code)]
#[path = "../../crates/cli/src/console.rs"]
mod console;
#[allow(dead_code)]
#[path = "../../crates/cli/src/lines.rs"]
mod lines;
#[allow(dead_code)]
#[path = "../../crates/cli/src/mimic/mod.rs"]
mod mimic;

use mimic::translate;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

/// How the arguments start that the rewriting may add.
const OWN: &str = "solve --mimic= --verbose --qdo --stats --certificate=- --evidence-only \
    --threads= --proof=- --proof-format= --calculus=ld --time-limit= --memory-limit=";

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    qedbf_fuzz::mutate(data, size, max_size, seed)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let lines = bytes.split(|&byte| byte == b'\n');
    let given = Vec::from_iter(lines.map(|line| OsString::from_vec(line.into())));
    let Some(translated) = translate(given.clone()) else {
        return assert!(given.contains(&"--version".into()));
    };
    let text = String::from_utf8_lossy(bytes).to_ascii_lowercase();
    if !["depqbf", "caqe", "quabs"].iter().any(|name| text.contains(name)) {
        return assert_eq!(translated, given);
    }
    let is_own = |argument: &OsString| {
        OWN.split(' ').any(|start| argument.as_encoded_bytes().starts_with(start.as_bytes()))
    };
    let mut rest = given.iter().skip(1);
    for argument in translated.iter().skip(1).filter(|it| !is_own(it)) {
        assert!(rest.any(|it| it == argument), "{argument:?} is new, or out of order");
    }
    // A file is lost only as the value of an option, or as DepQBF's time limit.
    let starts = |argument: &OsString, is: fn(&u8) -> bool| {
        argument.as_encoded_bytes().first().is_some_and(is)
    };
    let is_option = |argument| starts(argument, |&first| first == b'-');
    for pair in given.windows(2).filter(|pair| !pair.iter().any(is_option)) {
        assert!(translated.contains(&pair[1]) || starts(&pair[1], u8::is_ascii_digit));
    }
    if let Some(end) = translated.iter().skip(1).position(|it| it == "--") {
        assert!(given.ends_with(&translated[1 + end..]));
    }
});
