//! Plays and writes a winning strategy.

use crate::{Error, Formula, Lit};
use driver::series::Handle;
use formats::certificate::{self, Dialect};
use formula::Var;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// A function for each of the winner's variables, which reads the loser's earlier ones.
#[derive(Clone)]
pub struct Strategy {
    pub(crate) formula: Formula,
    pub(crate) circuit: Arc<formula::Strategy>,
}

impl Strategy {
    /// The winner's play against these true literals of the loser. It has a literal for each
    /// variable of the winner that moves before the first variable that `moves` leaves open.
    ///
    /// ```
    /// use qedbf::{Formula, Options};
    ///
    /// let mut formula = Formula::new();
    /// let (a, x, y) = (formula.exists("a")?, formula.forall("x")?, formula.exists("y")?);
    /// let differ = formula.xor(x, y);
    /// formula.add_clause([a]);
    /// formula.add_clause([differ]);
    ///
    /// let answer = formula.solve(&Options::new().strategy(true))?;
    /// let strategy = answer.strategy().expect("asked for");
    /// assert_eq!(strategy.reply(&[])?, [a]);
    /// assert_eq!(strategy.reply(&[!x])?, [a, y]);
    /// # Ok::<(), qedbf::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a move is no variable of the loser, or contradicts another.
    pub fn reply(&self, moves: &[Lit]) -> Result<Vec<Lit>, Error> {
        let played = self.values_of(moves)?;
        let (levels, circuit) = (&self.formula.draft.variables.levels, &*self.circuit);
        let is_open =
            |&index: &usize| levels[index].player() != circuit.winner && played[index].is_none();
        let horizon = (0..levels.len()).filter(is_open).map(|index| levels[index]).min();
        let is_due = |var: Var| horizon.is_none_or(|horizon| levels[var.index()] < horizon);
        let reply = circuit.play(|var| played[var.index()] == Some(true)).into_iter();
        Ok(reply
            .filter(|it| is_due(it.var()))
            .map(|it| Lit(Handle::of_inner(it, levels.len())))
            .collect())
    }

    /// Writes a file, whole or not at all. The endings `.v`, `.blif` and `.dot` give Verilog, BLIF
    /// and a drawing. Any other gives AIGER as `qedbf --certificate` does, in binary for `.aig`.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (path, formula) = (path.as_ref(), &self.formula.draft.to_inner());
        let module = || driver::synthesis::functions(formula, &self.circuit).into_module();
        let encoding = files::encoding_of(path);
        files::write(path, |out| match files::ending(path).as_deref() {
            Some("v") => module().write_verilog(true, out),
            Some("blif") => module().write_blif(out),
            Some("dot") => module().write_dot(out),
            _ => certificate::write(out, formula, &self.circuit, Dialect::Named, encoding),
        })
        .map_err(Error::of)
    }

    /// The value that `moves` gives to each variable.
    fn values_of(&self, moves: &[Lit]) -> Result<Vec<Option<bool>>, Error> {
        let variables = &self.formula.draft.variables;
        let mut values = vec![None; variables.levels.len()];
        for &lit in moves {
            let index = self.formula.draft.variable_index(lit.0);
            let index = index.ok_or_else(|| Error::BadInput("a move must be a variable".into()))?;
            let refuse =
                |cause| Err(Error::BadInput(format!("`{}` {cause}", variables.names[index])));
            if variables.levels[index].player() == self.circuit.winner {
                return refuse("is the winner's to play");
            }
            if values[index].replace(!lit.is_negated()) == Some(lit.is_negated()) {
                return refuse("is played both ways");
            }
        }
        Ok(values)
    }
}

impl fmt::Debug for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Strategy").field("gates", &self.circuit.gates.len()).finish_non_exhaustive()
    }
}
