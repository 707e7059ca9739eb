//! A formula, a record of `preprocess` and a strategy to lift. A record proves nothing, so the only
//! claim is that a damaged one gives an error or a well-formed strategy.
#![no_main]

// The `qedbf` crate keeps this module private.
#[allow(dead_code)]
#[path = "../../crates/cli/src/record.rs"]
mod record;

use check::strategy::{StrategyError, Validation};
use formats::certificate;
use formats::input::text::decode;
use qedbf_fuzz::{files, small_formula};
use record::Record;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [formula, record, aiger] = files(bytes);
    let Some(formula) = small_formula(formula).map(|parsed| parsed.formula) else { return };
    let Ok(record) = Record::read(&decode(record), &formula) else { return };
    let outline = record.outline();
    let Ok(strategy) = certificate::read(aiger, &outline).map(|it| it.strategy) else { return };
    if Validation::new(&outline, &strategy).is_ok()
        && let Ok(lifted) = record.lift(&formula, &strategy)
    {
        assert_eq!(lifted.winner, strategy.winner);
        let error = Validation::new(&formula, &lifted).err();
        assert!(matches!(error, None | Some(StrategyError::ReadsLater { .. })), "{error:?}");
    }
});
