//! The calls that give answers, which brute force judges.

use crate::building::*;
use crate::client::Client;
use crate::model::Model;
use crate::solving::*;
use crate::{QEDBF_ERROR, QEDBF_FALSE, QEDBF_REJECTED, QEDBF_TRUE, QEDBF_UNKNOWN, call};
use fastrand::Rng;
use formula::Player;
use std::ffi::{CStr, CString, c_int};
use std::ptr::null;
use std::sync::atomic::Ordering;

const ENDINGS: [&str; 5] = ["qdimacs", "qcir", "aag", "aig", "qcir.gz"];

impl Client {
    pub fn solve(&mut self, rng: &mut Rng) {
        let assumed = std::mem::take(&mut self.model.assumptions);
        let (outermost, keeps_strategy) = (self.model.outermost(), self.settings.is_on("strategy"));
        let is_valid = self.model.is_whole()
            && assumed.iter().all(|literal| outermost.contains(&literal.abs()))
            && !self.settings.conflict(keeps_strategy);
        self.rewind();
        let code = call!(qedbf_solve(self));
        if !self.has_answer(code, is_valid) {
            return;
        }
        let winner = self.judge_answer(&self.model, &assumed, code);
        if keeps_strategy {
            self.play(winner, &assumed, rng);
        }
        if rng.bool() {
            self.check_evidence(winner, rng);
        }
    }

    pub fn solve_file(&mut self, rng: &mut Rng) {
        let (model, path) = (self.random_file(rng), self.c_path("given"));
        self.rewind();
        let code = unsafe { call!(qedbf_solve_file(self, path.as_ptr())) };
        if self.has_answer(code, !self.settings.conflict(false)) {
            self.judge_answer(&model, &[], code);
        }
    }

    pub fn write(&mut self, rng: &mut Rng) {
        let ending = rng.choice(ENDINGS).filter(|_| rng.u8(..16) > 0);
        let name = format!("written.{}", ending.unwrap_or("odd"));
        let path = self.c_path(&name);
        let code = unsafe { call!(qedbf_write(self, path.as_ptr())) };
        self.expect(code, self.model.is_whole() && ending.is_some());
        if code == 0 {
            self.judge_file(&name, self.model.winner(&[]));
        }
    }

    /// The files may be missing, or about an earlier formula.
    pub fn check_old_evidence(&mut self, rng: &mut Rng) {
        let name = self.settings.get(rng.choice(["proof", "certificate"]).unwrap());
        let path = self.c_path(name.unwrap_or("kept.aig"));
        self.rewind();
        let code = unsafe { call!(qedbf_check(self, path.as_ptr(), null::<std::ffi::c_char>())) };
        match code {
            QEDBF_ERROR | QEDBF_REJECTED => assert!(!self.error().contains("self-check")),
            QEDBF_UNKNOWN => assert!(self.may_stop(), "{}", self.error()),
            _ => {
                assert!(self.model.is_whole());
                assert_eq!(code, code_of(self.model.winner(&[]).goal()));
            }
        }
    }

    fn rewind(&self) {
        self.countdown.store(self.patience.unwrap_or(0), Ordering::Relaxed);
    }

    fn may_stop(&self) -> bool {
        self.settings.is_exhausted() || matches!(self.patience, Some(0 | 1))
    }

    /// Requires that a call ends without an answer just when it should, and leaves no old one.
    fn has_answer(&mut self, code: c_int, is_valid: bool) -> bool {
        let statistics = unsafe { CStr::from_ptr(qedbf_statistics(Some(&mut self.solver))) };
        let has_answer = ![QEDBF_ERROR, QEDBF_UNKNOWN].contains(&code);
        assert_eq!(statistics.to_str().unwrap().contains("solved by"), has_answer);
        match code {
            QEDBF_ERROR => assert!(!is_valid, "{}", self.error()),
            QEDBF_UNKNOWN => assert!(self.may_stop(), "{}", self.error()),
            _ => assert!(is_valid && !self.settings.is_exhausted() && self.patience != Some(0)),
        }
        if !has_answer {
            assert!(!self.error().is_empty() && !self.error().contains("self-check"));
            assert_eq!(self.values(&self.model), []);
            assert_eq!(qedbf_is_verified(Some(&self.solver)), 0);
        }
        has_answer
    }

    /// The literals that the solver calls true.
    fn values(&self, model: &Model) -> Vec<i32> {
        let solver = Some(&*self.solver);
        assert_eq!([0, i32::MIN].map(|literal| qedbf_value(solver, literal)), [0, 0]);
        let value = |number: i32| {
            let (value, name) = (qedbf_value(solver, number), CString::new(number.to_string()));
            assert_eq!(qedbf_value(solver, -number), value);
            assert_eq!(
                unsafe { qedbf_named_value(solver, name.unwrap().as_ptr()) } * number,
                value
            );
            value
        };
        model.numbers().into_iter().map(value).filter(|&it| it != 0).collect()
    }

    fn judge_answer(&self, model: &Model, assumed: &[i32], code: c_int) -> Player {
        let (solver, winner) = (Some(&*self.solver), model.winner(assumed));
        assert_eq!(code, code_of(winner.goal()), "{model:?}");
        assert!(qedbf_is_verified(solver) == 1 || !self.settings.is_on("verify"));
        let literals = model.numbers().into_iter().flat_map(|number| [number, -number]);
        let failed = Vec::from_iter(literals.filter(|&it| qedbf_failed(solver, it) == 1));
        let values = self.values(model);
        if winner == model.first_player() {
            assert_eq!(Vec::from_iter(values.iter().map(|it| it.abs())), model.outermost());
            assert!(assumed.iter().all(|literal| values.contains(literal)));
            assert_eq!((model.winner(&values), failed), (winner, vec![]));
        } else {
            assert!(failed.iter().all(|literal| assumed.contains(literal)));
            assert_eq!((model.winner(&failed), values), (winner, vec![]));
        }
        winner
    }

    /// The strategy beats a random play, and no move of it depends on a later one.
    fn play(&mut self, winner: Player, assumed: &[i32], rng: &mut Rng) {
        let (own, mut others) =
            (self.model.variables_of(winner), self.model.variables_of(winner.opponent()));
        others.sort_by_key(|it| it.1);
        let random = |number: i32| assumed.iter().copied().find(|it| it.abs() == number);
        let moves = others.iter().map(|it| random(it.0).unwrap_or(it.0 * (2 * rng.i32(0..2) - 1)));
        let moves = Vec::from_iter(moves);
        let whole = self.reply(&moves, true);
        assert_eq!(whole.len(), own.len());
        if !assumed.iter().any(|literal| assumed.contains(&-literal)) {
            assert_eq!(self.model.winner(&[&moves[..], &whole].concat()), winner);
        }
        let count = rng.usize(..=moves.len());
        let is_due = |level| others.get(count).is_none_or(|open| level < open.1);
        let due = whole.iter().zip(&own).filter(|(_, own)| is_due(own.1)).map(|it| *it.0);
        assert_eq!(self.reply(&moves[..count], true), Vec::from_iter(due));

        let both_ways = moves.first().map(|&literal| vec![literal, -literal]);
        let wrong = [Some(vec![0]), Some(vec![999]), own.first().map(|it| vec![it.0]), both_ways];
        rng.choice(wrong).flatten().map(|moves| self.reply(&moves, false));
    }

    fn reply(&mut self, moves: &[i32], is_valid: bool) -> Vec<i32> {
        crate::trace(format_args!("with {moves:?}"));
        let code = unsafe { call!(qedbf_reply(self, moves.as_ptr(), moves.len())) };
        self.expect(code, is_valid);
        self.values(&self.model)
    }

    /// Another solver accepts each file of evidence, for the formula that this one says it is about.
    fn check_evidence(&mut self, winner: Player, rng: &mut Rng) {
        let keeps_strategy = self.settings.is_on("strategy");
        for name in [rng.choice(["kept.v", "kept.blif", "kept.dot"]).unwrap(), "kept.aig"] {
            let path = self.c_path(name);
            let code = unsafe { call!(qedbf_write_strategy(self, path.as_ptr())) };
            self.expect(code, keeps_strategy);
        }
        let formulas = ["solved.qdimacs", "solved.qcir"];
        for name in formulas {
            let path = self.c_path(name);
            let code = unsafe { call!(qedbf_write_solved(self, path.as_ptr())) };
            self.expect(code, true);
        }
        self.judge_file("solved.qcir", winner);
        let strategies = [self.settings.get("certificate"), keeps_strategy.then_some("kept.aig")];
        let (lrat, proof) = match self.settings.get("proof") {
            Some(name) if name.ends_with("lrat") => (Some(name), None),
            other => (None, other),
        };
        let strategies = strategies.into_iter().flatten().map(|name| (name, lrat));
        for evidence in strategies.chain(proof.map(|name| (name, None))) {
            // Evidence is about the QCIR file if the formula has gates, and else the QDIMACS file.
            let checks = formulas.map(|formula| self.check_elsewhere(formula, evidence));
            let proves = |player: Player| checks.iter().any(|it| it.0 == code_of(player.goal()));
            assert!(proves(winner) && !proves(winner.opponent()), "{evidence:?}: {checks:?}");
        }
    }

    /// The code and the error of a new solver.
    fn check_elsewhere(&self, formula: &str, evidence: (&str, Option<&str>)) -> (c_int, CString) {
        let (mut solver, lrat) = (qedbf_new(), evidence.1.map(|name| self.c_path(name)));
        let lrat = lrat.as_ref().map_or(null(), |path| path.as_ptr());
        unsafe {
            assert_eq!(qedbf_read(Some(&mut solver), self.c_path(formula).as_ptr()), 0);
            let code = qedbf_check(Some(&mut solver), self.c_path(evidence.0).as_ptr(), lrat);
            (code, CStr::from_ptr(qedbf_error(Some(&solver))).into())
        }
    }

    /// A clausal form may be too large for brute force.
    fn judge_file(&self, name: &str, winner: Player) {
        let parsed = formats::input::read(&files::read_bytes(&self.path(name)).unwrap()).unwrap();
        assert_ne!(qedbf_fuzz::oracle::winner(&parsed.formula), Some(winner.opponent()));
    }
}

fn code_of(truth: bool) -> c_int {
    if truth { QEDBF_TRUE } else { QEDBF_FALSE }
}
