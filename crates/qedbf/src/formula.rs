//! Builds a formula.

use crate::lit::handles;
use crate::{Error, Lit};
use driver::series::{Draft, Handle, Node};
use formats::input::{is_name_char, text};
use formula::{GateKind, Level, Player};
use std::fmt;
use std::sync::Arc;

/// A prenex formula: quantified variables, and clauses over those and over gates.
///
/// Each variable has a level. Even levels are existential, odd ones universal, and lower ones move
/// first. Unused levels do not count, so the *outermost block* runs up to the first variable of the
/// other kind. The matrix is the conjunction of the clauses. A clone shares its memory with the
/// original until either changes.
///
/// ```
/// use qedbf::{Formula, Options};
///
/// let mut formula = Formula::new();
/// let (a, x, y) = (formula.exists("a")?, formula.forall("x")?, formula.exists("y")?);
/// formula.add_clause([x, y]);
/// formula.add_clause([!a, !y]);
/// assert_eq!(formula.solve(&Options::new())?.outer_move(), [!a]);
/// # Ok::<(), qedbf::Error>(())
/// ```
///
/// # Panics
/// Adding a gate or a clause panics on a [`Lit`] that the formula cannot have made.
#[derive(Clone, Default)]
pub struct Formula {
    pub(crate) draft: Draft,
    pub(crate) warnings: Vec<String>,
    pub(crate) sizes_as_read: Option<[usize; 3]>,
}

impl Formula {
    /// A formula without variables and clauses, which is true.
    pub fn new() -> Formula {
        Formula::default()
    }

    /// Adds an existential variable that moves after all universal ones so far.
    ///
    /// # Errors
    /// As for [`Formula::add_variable`].
    pub fn exists(&mut self, name: &str) -> Result<Lit, Error> {
        self.add_variable(name, self.next_level(Player::Exists))
    }

    /// Adds a universal variable that moves after all existential ones so far.
    ///
    /// # Errors
    /// As for [`Formula::add_variable`].
    pub fn forall(&mut self, name: &str) -> Result<Lit, Error> {
        self.add_variable(name, self.next_level(Player::Forall))
    }

    /// Adds a variable at any level: existential if that is even, and universal if it is odd.
    ///
    /// # Errors
    /// If the name is taken or is not made of letters, digits and `_.[]`,
    /// or if the level is 2³¹ or more.
    pub fn add_variable(&mut self, name: &str, level: u32) -> Result<Lit, Error> {
        let cause =
            if name.is_empty() || !name.chars().all(|c| is_name_char(c) || ".[]".contains(c)) {
                "needs a name of letters, digits and `_.[]`"
            } else if self.variable(name).is_some() {
                "exists already"
            } else if level >= 1 << 31 {
                "needs a level below 2^31"
            } else {
                return Ok(Lit(self.draft.add_variable(name, Level(level))));
            };
        Err(Error::BadInput(format!("the variable `{}` {cause}", text::shown(name))))
    }

    /// The variable with this name. In a QDIMACS file, the name is the number.
    pub fn variable(&self, name: &str) -> Option<Lit> {
        self.draft.variables.by_name.get(name).copied().map(Lit)
    }

    /// All variables, in the order in which they were added.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = Lit> + use<> {
        (0..self.draft.var_count()).map(|index| Lit(Handle::new(Node::Variable(index))))
    }

    /// The name of the variable of `lit`, or `None` for a gate.
    pub fn name(&self, lit: Lit) -> Option<&str> {
        Some(&self.draft.variables.names[self.draft.variable_index(lit.0)?])
    }

    /// The level of the variable of `lit`, or `None` for a gate.
    pub fn level(&self, lit: Lit) -> Option<u32> {
        Some(self.draft.variables.levels[self.draft.variable_index(lit.0)?].0)
    }

    /// A gate that is true if all inputs are. Without inputs, it is the constant true.
    pub fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        Lit(self.draft.add_gate(GateKind::And, handles(inputs)))
    }

    /// A gate that is true if some input is. Without inputs, it is the constant false.
    pub fn or(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        Lit(self.draft.add_gate(GateKind::Or, handles(inputs)))
    }

    /// A gate that is true if its inputs differ.
    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        Lit(self.draft.add_gate(GateKind::Xor, handles([a, b])))
    }

    /// A gate that equals `then` if `condition` is true, and else `otherwise`.
    pub fn ite(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        Lit(self.draft.add_gate(GateKind::Ite, handles([condition, then, otherwise])))
    }

    /// Requires one of these variables or gates to be true.
    pub fn add_clause(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.draft.add_clause(handles(clause));
    }

    /// Opens a frame of clauses, for [`Formula::pop`] to take back.
    pub fn push(&mut self) {
        self.draft.frames.push(self.draft.clauses.len());
    }

    /// Takes back the clauses since the last open [`Formula::push`]. Variables and gates stay.
    ///
    /// # Errors
    /// If no frame is open.
    pub fn pop(&mut self) -> Result<(), Error> {
        let start = self.draft.frames.pop().ok_or(Error::BadInput("pop without a push".into()))?;
        Arc::make_mut(&mut self.draft.clauses).truncate(start);
        Ok(())
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Formula")
            .field("variables", &self.draft.var_count())
            .field("gates", &self.draft.gates.kinds.len())
            .field("clauses", &self.draft.clauses.len())
            .finish()
    }
}
