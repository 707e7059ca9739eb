//! A CNF and an LRAT proof, in text or binary. The steps that pass keep a satisfiable CNF
//! satisfiable, even if a later step is rejected.
#![no_main]

use check::lrat::{Addition, Checker, ClauseId, Sink};
use formats::aiger::Encoding;
use formats::lrat::{self, Writer};
use formula::{Cnf, Lit, Player};
use qedbf_fuzz::{assert_sound, choices, files, oracle, small_formula};
use std::collections::BTreeMap;

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    qedbf_fuzz::mutate(data, size, max_size, seed)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [formula, proof] = files(bytes);
    let Some(parsed) = small_formula(formula) else { return };
    assert_sound(&parsed.formula, &mut choices(bytes), |formula| {
        refutes(&formula.clausal_form().1, proof).then_some(Player::Forall)
    });

    let cnf = parsed.formula.clausal_form().1;
    let encoding = [Encoding::Ascii, Encoding::Binary][bytes.len() % 2];
    let mut writer = Writer::new(Vec::new(), encoding);
    if lrat::read(&mut { proof }, &mut writer).is_ok() {
        assert_eq!(refutes(&cnf, &writer.finish().unwrap()), refutes(&cnf, proof));
    }
});

fn refutes(cnf: &Cnf, mut proof: &[u8]) -> bool {
    let live = cnf.iter().enumerate().map(|(at, lits)| (ClauseId::of_index(at), lits.to_vec()));
    let mut mirror = Mirror { checker: Checker::new(cnf), live: live.collect() };
    let is_read = lrat::read(&mut proof, &mut mirror).is_ok();
    let is_refuted = mirror.checker.finish().is_ok();
    if has_model(cnf.iter()) == Some(true) {
        assert!(!is_refuted);
        assert_ne!(has_model(mirror.live.values().map(Vec::as_slice)), Some(false));
    }
    is_read && is_refuted
}

/// A checker, and a copy of the clauses that it holds.
struct Mirror {
    checker: Checker,
    live: BTreeMap<ClauseId, Vec<Lit>>,
}

impl Sink for Mirror {
    fn add(&mut self, step: Addition) {
        self.checker.add(step);
        self.live.extend((!self.has_failed()).then(|| (step.id, step.clause.to_vec())));
    }

    fn delete(&mut self, ids: &[ClauseId]) {
        self.checker.delete(ids);
        self.live.retain(|id, _| !ids.contains(id));
    }

    fn has_failed(&self) -> bool {
        self.checker.has_failed()
    }
}

/// `None` if there are too many variables.
fn has_model<'a>(clauses: impl Iterator<Item = &'a [Lit]> + Clone) -> Option<bool> {
    let mut vars = Vec::from_iter(clauses.clone().flatten().map(|lit| lit.var()));
    vars.sort_unstable();
    vars.dedup();
    let moves = Vec::from_iter((0..vars.len()).map(|index| (Player::Exists, index)));
    (vars.len() <= 8).then(|| {
        oracle::play(&moves, &mut vec![false; vars.len()], &|values| {
            let holds = |lit: &Lit| {
                values[vars.partition_point(|&var| var < lit.var())] == lit.is_positive()
            };
            clauses.clone().all(|clause| clause.iter().any(holds))
        })
    })
}
