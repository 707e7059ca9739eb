//! A caller of the library, and its calls that build or set something.

use crate::building::*;
use crate::model::Model;
use crate::session::Session;
use crate::settings::{Settings, random_option};
use crate::solving::*;
use crate::{QEDBF_ERROR, call};
use fastrand::Rng;
use formats::output;
use formula::{GateKind, Player};
use std::ffi::{CStr, CString, c_int, c_void};
use std::path::PathBuf;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Brute force is quick up to here.
const MOST_VARIABLES: usize = 9;

pub struct Client {
    pub solver: Box<Session>,
    pub model: Model,
    pub settings: Settings,
    /// How often the stop callback lets a call go on, if there is one.
    pub patience: Option<usize>,
    /// What is left of that.
    pub countdown: Box<AtomicUsize>,
    pub folder: tempfile::TempDir,
}

impl Client {
    pub fn new() -> Client {
        let (model, settings, patience, countdown) = Default::default();
        let folder = tempfile::tempdir().unwrap();
        let mut client =
            Client { solver: qedbf_new(), model, settings, patience, countdown, folder };
        client.set_option("threads", "1", true);
        client
    }

    pub fn delete(self) {
        qedbf_delete(Some(self.solver));
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn c_path(&self, name: &str) -> CString {
        CString::new(self.path(name).to_str().unwrap()).unwrap()
    }

    pub fn error(&self) -> &str {
        unsafe { CStr::from_ptr(qedbf_error(Some(&self.solver))) }.to_str().unwrap()
    }

    /// Requires 0 of a valid call, and an error with its cause of any other.
    #[track_caller]
    pub fn expect(&self, code: c_int, is_valid: bool) {
        assert_eq!(code, if is_valid { 0 } else { QEDBF_ERROR }, "{}", self.error());
        assert!(is_valid || !self.error().is_empty());
    }

    #[track_caller]
    fn built(&mut self, code: c_int, is_valid: bool) {
        self.expect(code, if self.model.is_damaged { code == 0 } else { is_valid });
        self.model.is_damaged |= !is_valid;
    }

    /// Now and then it is in use, or no number of a variable at all.
    fn new_number(&self, rng: &mut Rng) -> i32 {
        let unused = (1..=40).chain([i32::MAX]).filter(|&it| self.model.is_unused(it));
        match rng.u8(..64) {
            0 => rng.choice([0, -1, 1, i32::MIN]),
            1..32 => unused.min(),
            _ => rng.choice(Vec::from_iter(unused)),
        }
        .unwrap_or(0)
    }

    fn literal(&self, rng: &mut Rng) -> i32 {
        let is_new = self.model.variables.len() < MOST_VARIABLES && rng.u8(..16) == 0;
        let known = rng.choice(self.model.numbers()).filter(|_| !is_new);
        let number = known.unwrap_or_else(|| self.new_number(rng));
        if rng.bool() { number } else { number.wrapping_neg() }
    }

    pub fn add_variable(&mut self, rng: &mut Rng) {
        if self.model.variables.len() >= MOST_VARIABLES {
            return self.add_clause(rng);
        }
        let (number, model) = (self.new_number(rng), &mut self.model);
        let (code, level) = match rng.u8(..3) {
            0 => (call!(qedbf_exists(self, number)), model.next_level(Player::Exists)),
            1 => (call!(qedbf_forall(self, number)), model.next_level(Player::Forall)),
            _ => {
                let level = rng.u32(..6) + if rng.u8(..16) == 0 { (1 << 31) - 5 } else { 0 };
                (call!(qedbf_add_variable(self, number, level)), level)
            }
        };
        let is_valid = model.add_variable(number, level);
        self.built(code, is_valid);
    }

    pub fn add_gate(&mut self, rng: &mut Rng) {
        let kinds = [
            (c"and", GateKind::And, 0..=3),
            (c"or", GateKind::Or, 0..=3),
            (c"xor", GateKind::Xor, 2..=2),
            (c"ite", GateKind::Ite, 3..=3),
        ];
        let (name, kind, widths) = rng.choice(kinds).unwrap();
        let count = if rng.u8(..64) == 0 { rng.usize(..4) } else { rng.usize(widths.clone()) };
        let given = if rng.u8(..128) == 0 { c"nand" } else { name };
        let inputs = Vec::from_iter((0..count).map(|_| self.literal(rng)));
        let are_literals = inputs.iter().all(|&input| self.model.mention(input));
        let gate = self.new_number(rng);
        let pointer = if rng.u8(..128) == 0 { null() } else { inputs.as_ptr() };
        crate::trace(format_args!("with {given:?} {inputs:?}"));
        let code = unsafe { call!(qedbf_add_gate(self, gate, given.as_ptr(), pointer, count)) };
        let is_valid = are_literals
            && self.model.is_unused(gate)
            && given == name
            && widths.contains(&count)
            && (count == 0 || !pointer.is_null());
        self.model.gates.extend(is_valid.then_some((gate, kind, inputs)));
        self.built(code, is_valid);
    }

    /// Now and then the clause stays open.
    pub fn add_clause(&mut self, rng: &mut Rng) {
        for _ in 0..if rng.u8(..32) == 0 { rng.usize(..2) } else { rng.usize(2..=4) } {
            self.add(self.literal(rng));
        }
        if rng.u8(..32) > 0 {
            self.add(0);
        }
    }

    fn add(&mut self, literal: i32) {
        let is_valid = literal == 0 || self.model.mention(literal);
        match literal {
            0 => self.model.clauses.push(std::mem::take(&mut self.model.open_clause)),
            _ => self.model.open_clause.push(literal),
        }
        let code = call!(qedbf_add(self, literal));
        self.built(code, is_valid);
    }

    pub fn push_or_pop(&mut self, rng: &mut Rng) {
        let (model, mut is_valid) = (&mut self.model, true);
        let code = if rng.u8(..32) < if model.frames.is_empty() { 31 } else { 10 } {
            model.frames.push(model.clauses.len());
            call!(qedbf_push(self))
        } else {
            is_valid = model.frames.pop().map(|start| model.clauses.truncate(start)).is_some();
            call!(qedbf_pop(self))
        };
        self.built(code, is_valid && self.model.is_whole());
    }

    pub fn assume(&mut self, rng: &mut Rng) {
        let literal = match rng.choice(self.model.outermost()).filter(|_| rng.u8(..16) > 0) {
            Some(number) => number * rng.choice([1, -1]).unwrap(),
            None => self.literal(rng),
        };
        let is_valid = self.model.mention(literal);
        self.model.assumptions.push(literal);
        let code = call!(qedbf_assume(self, literal));
        self.built(code, is_valid);
    }

    /// Writes a random formula to the file `given`.
    pub fn random_file(&self, rng: &mut Rng) -> Model {
        let formulas = std::iter::repeat_with(|| testkit::random_formula(rng.u64(..)));
        let formula = { formulas }.find(|it| it.prefix.var_count() <= MOST_VARIABLES).unwrap();
        let write = match formula.matrix {
            formula::Matrix::Cnf(_) => output::write_qdimacs,
            formula::Matrix::Circuit(_) => output::write_qcir,
        };
        let text = qedbf_fuzz::written(|out| write(&formula, out)).unwrap();
        crate::trace(format_args!("with\n{}", text.escape_ascii()));
        std::fs::write(self.path("given"), &text).unwrap();
        Model::of(&formats::input::read(&text).unwrap().formula)
    }

    pub fn read(&mut self, rng: &mut Rng) {
        let (model, is_valid) = (self.random_file(rng), rng.u8(..32) > 0);
        let path = self.c_path(if is_valid { "given" } else { "absent" });
        let code = unsafe { call!(qedbf_read(self, path.as_ptr())) };
        self.expect(code, is_valid);
        self.model = Model { is_damaged: !is_valid, ..model };
    }

    pub fn set_random_option(&mut self, rng: &mut Rng) {
        let (name, value, is_valid) = random_option(rng);
        self.set_option(name, value, is_valid);
    }

    fn set_option(&mut self, name: &'static str, value: &'static str, is_valid: bool) {
        let is_path = ["certificate", "proof"].contains(&name);
        let text = if is_path { self.c_path(value) } else { CString::new(value).unwrap() };
        let key = CString::new(name).unwrap();
        crate::trace(format_args!("with {name} {value}"));
        let code = unsafe { call!(qedbf_set_option(self, key.as_ptr(), text.as_ptr())) };
        self.expect(code, is_valid);
        if is_valid {
            self.settings.set(name, value);
        }
    }

    pub fn set_stop(&mut self, rng: &mut Rng) {
        unsafe extern "C" fn stop(data: *mut c_void) -> c_int {
            let countdown = unsafe { &*data.cast::<AtomicUsize>() };
            let less = |left: usize| left.checked_sub(1);
            countdown.fetch_update(Ordering::Relaxed, Ordering::Relaxed, less).is_err().into()
        }
        self.patience = rng.choice([None, None, Some(0), Some(1), Some(usize::MAX)]).unwrap();
        let data = std::ptr::from_ref(&*self.countdown).cast_mut().cast::<c_void>();
        let stop: Stop = self.patience.map(|_| stop as _);
        let code = unsafe { call!(qedbf_set_stop(self, stop, data)) };
        self.expect(code, true);
    }

    /// None of these calls builds, so the formula stays as it is.
    pub fn pass_bad_pointers(&mut self) {
        for text in [null(), c"\xff.qcir".as_ptr()] {
            let codes = unsafe {
                [
                    call!(qedbf_write(self, text)),
                    call!(qedbf_write_solved(self, text)),
                    call!(qedbf_write_strategy(self, text)),
                    call!(qedbf_set_option(self, text, c"1".as_ptr())),
                    call!(qedbf_set_option(self, c"seed".as_ptr(), text)),
                    call!(qedbf_check(self, text, text)),
                    call!(qedbf_reply(self, null::<i32>(), 1)),
                    qedbf_set_stop(None, None, null_mut()),
                    qedbf_add(None, 1),
                    qedbf_solve(None),
                ]
            };
            codes.into_iter().for_each(|code| self.expect(code, false));
            assert_eq!(unsafe { qedbf_named_value(Some(&self.solver), text) }, 0);
        }
        assert_eq!([qedbf_value(None, 1), qedbf_failed(None, 1), qedbf_is_verified(None)], [0; 3]);
        qedbf_delete(None);
    }
}
