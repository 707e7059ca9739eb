//! Builds a formula.

use super::lit::Node;
use super::{Error, Lit};
use formats::input::{is_name_char, text};
use formula::{GateKind, Level, Lists, Player};
use rustc_hash::FxHashMap;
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
    pub(super) variables: Arc<Variables>,
    pub(super) gates: Arc<Gates>,
    pub(super) clauses: Arc<Lists<Lit>>,
    /// The number of clauses at each `push`.
    pub(super) frames: Vec<usize>,
    /// Whether it was read as a circuit, which it stays even if no clause has a gate.
    pub(super) is_circuit: bool,
    pub(super) warnings: Vec<String>,
}

#[derive(Clone, Default)]
pub(super) struct Variables {
    pub levels: Vec<Level>,
    pub names: Vec<Arc<str>>,
    by_name: FxHashMap<Arc<str>, Lit>,
    /// The lowest level in use of each player, existential first.
    first: [Option<Level>; 2],
    last: Level,
}

#[derive(Clone, Default)]
pub(super) struct Gates {
    pub kinds: Vec<GateKind>,
    pub inputs: Lists<Lit>,
}

impl Variables {
    pub fn add(&mut self, name: &str, level: Level) -> Lit {
        let (lit, name) = (Lit::new(Node::Variable(self.levels.len())), Arc::<str>::from(name));
        self.levels.push(level);
        self.names.push(name.clone());
        self.by_name.insert(name, lit);
        let first = &mut self.first[level.index() % 2];
        *first = Some(first.map_or(level, |other| other.min(level)));
        self.last = self.last.max(level);
        lit
    }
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
        self.add_variable(name, self.variables.last.round_up_to(Player::Exists).0)
    }

    /// Adds a universal variable that moves after all existential ones so far.
    ///
    /// # Errors
    /// As for [`Formula::add_variable`].
    pub fn forall(&mut self, name: &str) -> Result<Lit, Error> {
        self.add_variable(name, self.variables.last.round_up_to(Player::Forall).0)
    }

    /// Adds a variable at any level: existential if that is even, and universal if it is odd.
    ///
    /// # Errors
    /// If the name is taken or is not made of letters, digits and `_`, which is what files can
    /// hold, or if the level is 2³¹ or more.
    pub fn add_variable(&mut self, name: &str, level: u32) -> Result<Lit, Error> {
        let cause = if name.is_empty() || !name.chars().all(is_name_char) {
            "needs a name of letters, digits and `_`"
        } else if self.variable(name).is_some() {
            "exists already"
        } else if level >= 1 << 31 {
            "needs a level below 2^31"
        } else {
            return Ok(Arc::make_mut(&mut self.variables).add(name, Level(level)));
        };
        Err(Error::BadInput(format!("the variable `{}` {cause}", text::shown(name))))
    }

    /// The variable with this name. In a QDIMACS file, the name is the number.
    pub fn variable(&self, name: &str) -> Option<Lit> {
        self.variables.by_name.get(name).copied()
    }

    /// All variables, in the order in which they were added.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = Lit> + use<> {
        (0..self.var_count()).map(|index| Lit::new(Node::Variable(index)))
    }

    /// The name of the variable of `lit`, or `None` for a gate.
    pub fn name(&self, lit: Lit) -> Option<&str> {
        Some(&self.variables.names[self.variable_index(lit)?])
    }

    /// The level of the variable of `lit`, or `None` for a gate.
    pub fn level(&self, lit: Lit) -> Option<u32> {
        Some(self.variables.levels[self.variable_index(lit)?].0)
    }

    /// A gate that is true if all inputs are. Without inputs, it is the constant true.
    pub fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        self.add_gate(GateKind::And, inputs)
    }

    /// A gate that is true if some input is. Without inputs, it is the constant false.
    pub fn or(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        self.add_gate(GateKind::Or, inputs)
    }

    /// A gate that is true if its inputs differ.
    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        self.add_gate(GateKind::Xor, [a, b])
    }

    /// A gate that equals `then` if `condition` is true, and else `otherwise`.
    pub fn ite(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        self.add_gate(GateKind::Ite, [condition, then, otherwise])
    }

    /// Requires one of these variables or gates to be true.
    pub fn add_clause(&mut self, clause: impl IntoIterator<Item = Lit>) {
        let clause = self.own_lits(clause);
        Arc::make_mut(&mut self.clauses).push(&clause);
    }

    /// Opens a frame of clauses, for [`Formula::pop`] to take back.
    pub fn push(&mut self) {
        self.frames.push(self.clauses.len());
    }

    /// Takes back the clauses since the last open [`Formula::push`]. Variables and gates stay.
    ///
    /// # Errors
    /// If no frame is open.
    pub fn pop(&mut self) -> Result<(), Error> {
        let start = self.frames.pop().ok_or(Error::BadInput("pop without a push".into()))?;
        Arc::make_mut(&mut self.clauses).truncate(start);
        Ok(())
    }

    pub(super) fn var_count(&self) -> usize {
        self.variables.levels.len()
    }

    pub(super) fn variable_index(&self, lit: Lit) -> Option<usize> {
        match lit.node() {
            Node::Variable(index) if index < self.var_count() => Some(index),
            _ => None,
        }
    }

    /// Who moves first. Without variables, the existential player makes an empty move.
    pub(crate) fn first_player(&self) -> Player {
        self.variables.first.into_iter().flatten().min().unwrap_or_default().player()
    }

    pub(super) fn is_outermost(&self, lit: Lit) -> bool {
        let end = self.variables.first[usize::from(self.first_player() == Player::Exists)];
        self.level(lit).is_some_and(|level| end.is_none_or(|end| level < end.0))
    }

    /// The game in which the first move must satisfy these clauses over the outermost block.
    pub(super) fn restricted(&self, restrictions: &[Vec<Lit>]) -> Formula {
        let mut formula = self.clone();
        let restrictions = restrictions.iter().map(|clause| clause.iter().copied());
        if self.first_player() == Player::Exists || restrictions.len() == 0 {
            restrictions.for_each(|clause| formula.add_clause(clause));
            return formula;
        }
        let clauses: Vec<_> = self.clauses.iter().map(|it| formula.or(it.to_vec())).collect();
        let mut conditions: Vec<_> = restrictions.map(|clause| formula.or(clause)).collect();
        conditions.push(!formula.and(clauses));
        let universal_wins = formula.and(conditions);
        (formula.clauses, formula.frames) = Default::default();
        formula.add_clause([!universal_wins]);
        formula
    }

    pub(super) fn add_gate(
        &mut self,
        kind: GateKind,
        inputs: impl IntoIterator<Item = Lit>,
    ) -> Lit {
        let inputs = self.own_lits(inputs);
        let gates = Arc::make_mut(&mut self.gates);
        gates.kinds.push(kind);
        Lit::new(Node::Gate(gates.inputs.push(&inputs)))
    }

    fn own_lits(&self, lits: impl IntoIterator<Item = Lit>) -> Vec<Lit> {
        let is_own = |lit: &Lit| match lit.node() {
            Node::Variable(index) => index < self.var_count(),
            Node::Gate(index) => index < self.gates.kinds.len(),
        };
        let check = |lit: &Lit| assert!(is_own(lit), "{lit:?} belongs to another formula");
        lits.into_iter().inspect(check).collect()
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Formula")
            .field("variables", &self.var_count())
            .field("gates", &self.gates.kinds.len())
            .field("clauses", &self.clauses.len())
            .finish()
    }
}
