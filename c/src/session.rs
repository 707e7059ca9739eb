//! All that a C caller's solver holds, in safe code.

use qedbf::{Answer, Error, Formula, Lit, Options, Report, Solver, Statistics};
use std::collections::{HashMap, HashSet};
use std::ffi::CString;

/// A formula, its options, and the last result.
#[derive(Default)]
pub struct Session {
    pub formula: Formula,
    pub options: Options,
    solver: Solver,
    /// The variable or gate of each number.
    lits: HashMap<u32, Lit>,
    pub open_clause: Vec<Lit>,
    pub assumptions: Vec<Lit>,
    pub result: Option<Solved>,
    /// Why the formula is not the one that the caller meant.
    pub damage: Option<Error>,
    pub error: CString,
    /// The last other text that was handed out.
    pub text: CString,
}

#[derive(Default)]
pub struct Solved {
    /// Absent for a file that was solved as it stands.
    pub answer: Option<Answer>,
    pub is_verified: bool,
    pub statistics: Statistics,
    /// The outer move or the last reply, by name.
    pub values: HashMap<String, bool>,
    pub failed: HashSet<Lit>,
}

pub fn refusal(cause: impl Into<String>) -> Error {
    Error::BadInput(cause.into())
}

fn variable_of(number: i32) -> Result<u32, Error> {
    let variable = number.checked_abs().filter(|&variable| variable > 0);
    variable.map(i32::unsigned_abs).ok_or_else(|| refusal(format!("{number} is no literal")))
}

impl Session {
    pub fn new() -> Session {
        Session { options: Options::new().join_threads(true), ..Session::default() }
    }

    /// Gives `number` to the variable or gate that `make` adds under that name.
    pub fn define(
        &mut self,
        number: i32,
        make: impl FnOnce(&mut Formula, &str) -> Result<Lit, Error>,
    ) -> Result<(), Error> {
        let variable = variable_of(number)?;
        if number < 0 || self.lits.contains_key(&variable) {
            return Err(refusal(format!("{number} is negative, or in use already")));
        }
        self.lits.insert(variable, make(&mut self.formula, &number.to_string())?);
        Ok(())
    }

    pub fn known(&self, number: i32) -> Result<Option<Lit>, Error> {
        Ok(self.lits.get(&variable_of(number)?).map(|&lit| if number < 0 { !lit } else { lit }))
    }

    /// As in QDIMACS, a new number becomes an outermost existential variable.
    pub fn lit(&mut self, number: i32) -> Result<Lit, Error> {
        if self.known(number)?.is_none() {
            self.define(number.abs(), |formula, name| formula.add_variable(name, 0))?;
        }
        Ok(self.known(number)?.expect("it is defined"))
    }

    pub fn lits(&mut self, numbers: &[i32]) -> Result<Vec<Lit>, Error> {
        numbers.iter().map(|&number| self.lit(number)).collect()
    }

    /// Variables keep their numbers if all have one, and otherwise count from 1.
    pub fn replace_formula(&mut self, formula: Formula) {
        let own = |lit| {
            let name = formula.name(lit)?;
            let number = name.parse::<i32>().ok().filter(|it| *it > 0 && it.to_string() == name);
            Some((number?.unsigned_abs(), lit))
        };
        let numbered: Option<_> = formula.variables().map(own).collect();
        self.lits = numbered.unwrap_or_else(|| (1..).zip(formula.variables()).collect());
        (self.formula, self.result, self.damage) = (formula, None, None);
        (self.open_clause, self.assumptions) = Default::default();
    }

    /// The formula, if it is whole.
    pub fn finished(&self) -> Result<&Formula, Error> {
        match &self.damage {
            Some(cause) => Err(refusal(format!("an earlier call has failed: {cause}"))),
            None if self.open_clause.is_empty() => Ok(&self.formula),
            None => Err(refusal("the last clause has no closing 0")),
        }
    }

    pub fn solve(&mut self) -> Result<bool, Error> {
        let assumptions = std::mem::take(&mut self.assumptions);
        self.result = None;
        self.finished()?;
        let answer = self.solver.solve(&self.formula, &assumptions, &self.options)?;
        let is_true = answer.is_true();
        self.result = Some(Solved {
            is_verified: answer.is_verified(),
            statistics: answer.statistics().clone(),
            values: self.by_name(answer.outer_move()),
            failed: answer.failed_assumptions().iter().copied().collect(),
            answer: Some(answer),
        });
        Ok(is_true)
    }

    pub fn solve_file(&mut self, path: &str) -> Result<bool, Error> {
        self.result = None;
        let Report { is_true, is_verified, outer_move, statistics, .. } =
            qedbf::solve_file(path, &self.options)?;
        let values = outer_move.into_iter().collect();
        self.result = Some(Solved { is_verified, statistics, values, ..Solved::default() });
        Ok(is_true)
    }

    pub fn solved(&self) -> Result<&Solved, Error> {
        self.result.as_ref().ok_or_else(|| refusal("the last call to solve has given no answer"))
    }

    pub fn answer(&self) -> Result<&Answer, Error> {
        self.solved()?.answer.as_ref().ok_or_else(|| refusal("this needs qedbf_solve"))
    }

    pub fn strategy(&self) -> Result<&qedbf::Strategy, Error> {
        let cause = "there is no strategy: set the option `strategy` before solving";
        self.answer()?.strategy().ok_or_else(|| refusal(cause))
    }

    pub fn reply(&mut self, moves: &[i32]) -> Result<(), Error> {
        let known = |&it| self.known(it)?.ok_or_else(|| refusal(format!("{it} is no variable")));
        let moves = moves.iter().map(known).collect::<Result<Vec<Lit>, Error>>()?;
        let values = self.by_name(&self.strategy()?.reply(&moves)?);
        self.result.as_mut().expect("it has a strategy").values = values;
        Ok(())
    }

    /// Whether the literal is true in the outer move or the last reply.
    pub fn value(&self, number: i32) -> Option<bool> {
        let solved = self.result.as_ref()?;
        let name = match solved.answer {
            Some(_) => self.formula.name(self.known(number).ok()??)?,
            None => &number.unsigned_abs().to_string(),
        };
        Some(*solved.values.get(name)? == (number > 0))
    }

    fn by_name(&self, lits: &[Lit]) -> HashMap<String, bool> {
        let value = |&lit: &Lit| Some((self.formula.name(lit)?.to_owned(), !lit.is_negated()));
        lits.iter().filter_map(value).collect()
    }
}
