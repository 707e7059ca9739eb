//! Calls of the C library, valid and invalid. Each byte, with the one before it, seeds one step.
//! A model predicts what each call returns, and brute force judges the answers.
//!
//! With `QEDBF_TRACE` set, the calls are printed.
#![no_main]

// Rust cannot link the library, which is built only for C.
#[path = "../../../c/src/boundary.rs"]
mod boundary;
#[path = "../../../c/src/building.rs"]
mod building;
#[path = "../../../c/src/options.rs"]
mod options;
#[path = "../../../c/src/session.rs"]
mod session;
#[path = "../../../c/src/solving.rs"]
mod solving;

mod client;
mod judge;
mod model;
mod settings;

use client::Client;
use std::ffi::c_int;
use std::sync::LazyLock;

const QEDBF_TRUE: c_int = 10;
const QEDBF_FALSE: c_int = 20;
const QEDBF_UNKNOWN: c_int = 0;
const QEDBF_ERROR: c_int = -1;
const QEDBF_REJECTED: c_int = -2;

const MOST_STEPS: usize = 60;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut client = Client::new();
    for pair in bytes.windows(2).take(MOST_STEPS) {
        let rng = &mut qedbf_fuzz::choices(pair);
        match rng.u8(..64) {
            0..10 => client.add_variable(rng),
            10..16 => client.add_gate(rng),
            16..30 => client.add_clause(rng),
            30..35 => client.push_or_pop(rng),
            35..41 => client.assume(rng),
            41..48 => client.set_random_option(rng),
            48..56 => client.solve(rng),
            56..58 => client.read(rng),
            58 => client.write(rng),
            59 => client.solve_file(rng),
            60 => client.check_old_evidence(rng),
            61 => client.set_stop(rng),
            62 => client.pass_bad_pointers(),
            _ if client.model.is_damaged => client.read(rng),
            _ => client.solve(rng),
        }
    }
    client.solve(&mut qedbf_fuzz::choices(bytes));
    client.delete();
});

fn trace(line: std::fmt::Arguments) {
    static IS_ON: LazyLock<bool> = LazyLock::new(|| std::env::var_os("QEDBF_TRACE").is_some());
    if *IS_ON {
        eprintln!("{line}");
    }
}

/// Calls a function of the library on the solver of a client, and traces that.
macro_rules! call {
    ($function:ident($client:ident $(, $argument:expr)*)) => {{
        $crate::trace(format_args!("{}{:?}", stringify!($function), ($($argument,)*)));
        $function(Some(&mut $client.solver) $(, $argument)*)
    }};
}
use call;
