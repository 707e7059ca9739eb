//! A formula that is still being built, with frames of clauses. Clones share their memory.

use super::handle::{Handle, Node};
use formats::input;
use formula::{Circuit, GateKind, Level, Lists, Matrix, Player, Prefix};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};

#[derive(Clone, Default)]
pub struct Draft {
    pub variables: Arc<Variables>,
    pub gates: Arc<Gates>,
    pub clauses: Arc<Lists<Handle>>,
    /// The number of clauses at each `push`.
    pub frames: Vec<usize>,
    /// Whether it was read as a circuit, which it stays even if no clause has a gate.
    pub is_circuit: bool,
    inner: Arc<Mutex<Option<Inner>>>,
}

/// The last result of [`Draft::to_inner`]. A change to any of its sources cuts the weak link.
struct Inner {
    sources: (Weak<Variables>, Weak<Gates>, Weak<Lists<Handle>>, bool),
    formula: Arc<formula::Formula>,
}

#[derive(Clone, Default)]
pub struct Variables {
    pub levels: Vec<Level>,
    pub names: Vec<Arc<str>>,
    pub by_name: FxHashMap<Arc<str>, Handle>,
    /// The lowest level in use of each player, existential first.
    first: [Option<Level>; 2],
    pub last: Level,
}

#[derive(Clone, Default)]
pub struct Gates {
    pub kinds: Vec<GateKind>,
    pub inputs: Lists<Handle>,
}

impl Variables {
    fn add(&mut self, name: &str, level: Level) -> Handle {
        let (lit, name) = (Handle::new(Node::Variable(self.levels.len())), Arc::<str>::from(name));
        self.levels.push(level);
        self.names.push(name.clone());
        self.by_name.insert(name, lit);
        let first = &mut self.first[level.index() % 2];
        *first = Some(first.map_or(level, |other| other.min(level)));
        self.last = self.last.max(level);
        lit
    }
}

impl Draft {
    pub fn add_variable(&mut self, name: &str, level: Level) -> Handle {
        Arc::make_mut(&mut self.variables).add(name, level)
    }

    pub fn add_clause(&mut self, clause: impl IntoIterator<Item = Handle>) {
        let clause = self.own_lits(clause);
        Arc::make_mut(&mut self.clauses).push(&clause);
    }

    /// The handles of literals of [`Draft::to_inner`].
    pub fn handles(&self, lits: &[formula::Lit]) -> Vec<Handle> {
        lits.iter().map(|&lit| Handle::of_inner(lit, self.var_count())).collect()
    }

    /// The game in which the first move must make these true.
    pub fn held_to(&self, assumptions: &[Handle]) -> Draft {
        self.restricted(&Vec::from_iter(assumptions.iter().map(|&it| vec![it])))
    }

    pub fn var_count(&self) -> usize {
        self.variables.levels.len()
    }

    pub fn variable_index(&self, lit: Handle) -> Option<usize> {
        match lit.node() {
            Node::Variable(index) if index < self.var_count() => Some(index),
            _ => None,
        }
    }

    /// Who moves first. Without variables, the existential player makes an empty move.
    pub fn first_player(&self) -> Player {
        self.variables.first.into_iter().flatten().min().unwrap_or_default().player()
    }

    pub fn is_outermost(&self, lit: Handle) -> bool {
        let end = self.variables.first[usize::from(self.first_player() == Player::Exists)];
        let level = self.variable_index(lit).map(|index| self.variables.levels[index]);
        level.is_some_and(|level| end.is_none_or(|end| level < end))
    }

    /// The game in which the first move must satisfy these clauses over the outermost block.
    pub fn restricted(&self, restrictions: &[Vec<Handle>]) -> Draft {
        let mut formula = self.clone();
        let restrictions = restrictions.iter().map(|clause| clause.iter().copied());
        if self.first_player() == Player::Exists || restrictions.len() == 0 {
            restrictions.for_each(|clause| formula.add_clause(clause));
            return formula;
        }
        let clauses: Vec<_> =
            self.clauses.iter().map(|it| formula.add_gate(GateKind::Or, it.to_vec())).collect();
        let mut conditions: Vec<_> =
            restrictions.map(|clause| formula.add_gate(GateKind::Or, clause)).collect();
        conditions.push(!formula.add_gate(GateKind::And, clauses));
        let universal_wins = formula.add_gate(GateKind::And, conditions);
        (formula.clauses, formula.frames) = Default::default();
        formula.add_clause([!universal_wins]);
        formula
    }

    pub fn add_gate(&mut self, kind: GateKind, inputs: impl IntoIterator<Item = Handle>) -> Handle {
        let inputs = self.own_lits(inputs);
        let gates = Arc::make_mut(&mut self.gates);
        gates.kinds.push(kind);
        Handle::new(Node::Gate(gates.inputs.push(&inputs)))
    }

    fn own_lits(&self, lits: impl IntoIterator<Item = Handle>) -> Vec<Handle> {
        let is_own = |lit: &Handle| match lit.node() {
            Node::Variable(index) => index < self.var_count(),
            Node::Gate(index) => index < self.gates.kinds.len(),
        };
        let check = |lit: &Handle| assert!(is_own(lit), "{lit:?} belongs to another formula");
        lits.into_iter().inspect(check).collect()
    }

    pub fn of_formula(inner: &formula::Formula) -> Draft {
        let mut formula = Draft::default();
        let variables = Arc::make_mut(&mut formula.variables);
        for var in inner.prefix.vars() {
            variables.add(&inner.names.of(var), inner.prefix.level(var));
        }
        let own = |&lit: &formula::Lit| Handle::of_inner(lit, inner.prefix.var_count());
        match &inner.matrix {
            Matrix::Cnf(cnf) => cnf.iter().for_each(|it| formula.add_clause(it.iter().map(own))),
            Matrix::Circuit(circuit) => {
                for (_, kind, inputs) in circuit.gates() {
                    formula.add_gate(kind, inputs.iter().map(own));
                }
                formula.add_clause([own(&circuit.output)]);
            }
        }
        formula.is_circuit = matches!(inner.matrix, Matrix::Circuit(_));
        formula
    }

    /// A CNF that an existential move opens, with these gates true. Each gate becomes a variable
    /// after the others, since the engines do better on the CNF than on a circuit of its clauses.
    pub(super) fn to_clauses_with(&self, units: &[Handle]) -> Option<formula::Formula> {
        let plain = (self.first_player() == Player::Exists).then(|| self.build_inner())?;
        let Matrix::Cnf(mut cnf) = plain.matrix else { return None };
        let (circuit, mut levels) = (self.circuit(), plain.prefix.levels().to_vec());
        for (_, _, inputs) in circuit.gates() {
            let latest = inputs.iter().map(|lit| levels[lit.var().index()]).max();
            levels.push(latest.unwrap_or_default().round_up_to(Player::Exists));
        }
        circuit.definitions().iter().for_each(|clause| _ = cnf.push(clause));
        units.iter().for_each(|unit| _ = cnf.push(&[unit.to_inner(self.var_count())]));
        Some(formula::Formula::numbered(Prefix::new(levels), Matrix::Cnf(cnf)))
    }

    fn circuit(&self) -> Circuit {
        let mut circuit = Circuit::new(self.var_count());
        for (&kind, inputs) in self.gates.kinds.iter().zip(self.gates.inputs.iter()) {
            circuit
                .push(kind, &Vec::from_iter(inputs.iter().map(|it| it.to_inner(self.var_count()))));
        }
        circuit
    }

    /// For a formula that was read and not changed, this is what the reader gave, gate for gate.
    /// Proofs refer to that. Calls with no change in between share one copy.
    pub fn to_inner(&self) -> Arc<formula::Formula> {
        let mut last = self.inner.lock().unwrap_or_else(PoisonError::into_inner);
        let is_current =
            |Inner { sources: (variables, gates, clauses, is_circuit), .. }: &Inner| {
                variables.as_ptr() == Arc::as_ptr(&self.variables)
                    && gates.as_ptr() == Arc::as_ptr(&self.gates)
                    && clauses.as_ptr() == Arc::as_ptr(&self.clauses)
                    && *is_circuit == self.is_circuit
            };
        *last = last.take().filter(is_current);
        let build = || Inner {
            sources: (
                Arc::downgrade(&self.variables),
                Arc::downgrade(&self.gates),
                Arc::downgrade(&self.clauses),
                self.is_circuit,
            ),
            formula: self.build_inner().into(),
        };
        last.get_or_insert_with(build).formula.clone()
    }

    fn build_inner(&self) -> formula::Formula {
        let inner = |lits: &[Handle]| -> Vec<_> {
            lits.iter().map(|lit| lit.to_inner(self.var_count())).collect()
        };
        let is_gate = |lit: &Handle| matches!(lit.node(), Node::Gate(_));
        let matrix = if self.is_circuit || self.clauses.items().iter().any(is_gate) {
            let mut circuit = self.circuit();
            let mut join = |kind, lits: &[formula::Lit]| match *lits {
                [only] => only,
                _ => circuit.push(kind, lits),
            };
            let clauses = self.clauses.iter().map(|clause| join(GateKind::Or, &inner(clause)));
            let clauses: Vec<_> = clauses.collect();
            circuit.output = join(GateKind::And, &clauses);
            Matrix::Circuit(circuit)
        } else {
            Matrix::Cnf(self.clauses.iter().map(inner).collect())
        };
        let prefix = Prefix::new(self.variables.levels.clone());
        let mut formula = formula::Formula::numbered(prefix, matrix);
        formula.names = input::names_of(self.variables.names.iter().map(|name| &**name));
        formula
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_inner_formula_is_shared_until_anything_changes() {
        let mut draft = Draft::default();
        let x = draft.add_variable("x", Level(0));
        let changes: [&dyn Fn(&mut Draft); 5] = [
            &|draft| draft.add_clause([x]),
            &|draft| _ = draft.add_variable("y", Level(1)),
            &|draft| draft.is_circuit = true,
            &|draft| _ = draft.add_gate(GateKind::And, [x]),
            &|draft| Arc::make_mut(&mut draft.clauses).truncate(0),
        ];
        for change in changes {
            let before = draft.to_inner();
            assert!(Arc::ptr_eq(&before, &draft.clone().to_inner()));
            change(&mut draft);
            assert_ne!(draft.to_inner(), before);
            assert_eq!(*draft.to_inner(), draft.build_inner());
        }
    }
}
