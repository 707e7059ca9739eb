//! What the header says that a solver holds.

use formula::{Circuit, Formula, GateKind, Level, Lit, Matrix, Player, Prefix, Var};

#[derive(Debug, Default)]
pub struct Model {
    /// Each number with its level.
    pub variables: Vec<(i32, u32)>,
    pub gates: Vec<(i32, GateKind, Vec<i32>)>,
    pub clauses: Vec<Vec<i32>>,
    pub frames: Vec<usize>,
    pub open_clause: Vec<i32>,
    pub assumptions: Vec<i32>,
    /// Whether a call that builds has failed. The other fields then mean nothing.
    pub is_damaged: bool,
}

impl Model {
    /// The model after reading a file, whose variables count from 1. Gates have no numbers there,
    /// so they get some that no call uses.
    pub fn of(formula: &Formula) -> Model {
        let prefix = &formula.prefix;
        let number = |lit: Lit| {
            let offset = if lit.var().index() < prefix.var_count() { 1 } else { HIDDEN.start };
            (lit.var().index() as i32 + offset) * if lit.is_positive() { 1 } else { -1 }
        };
        let numbers = |lits: &[Lit]| Vec::from_iter(lits.iter().copied().map(number));
        let variables = prefix.vars().map(|var| (number(var.positive()), prefix.level(var).0));
        let mut model = Model { variables: variables.collect(), ..Model::default() };
        match &formula.matrix {
            Matrix::Cnf(cnf) => model.clauses.extend(cnf.iter().map(numbers)),
            Matrix::Circuit(circuit) => {
                for (gate, kind, inputs) in circuit.gates() {
                    model.gates.push((number(gate.positive()), kind, numbers(inputs)));
                }
                model.clauses.push(vec![number(circuit.output)]);
            }
        }
        model
    }

    fn all_numbers(&self) -> impl Iterator<Item = i32> {
        self.variables.iter().map(|it| it.0).chain(self.gates.iter().map(|it| it.0))
    }

    /// Those of the variables and gates that a call can name.
    pub fn numbers(&self) -> Vec<i32> {
        self.all_numbers().filter(|number| !HIDDEN.contains(number)).collect()
    }

    pub fn is_unused(&self, number: i32) -> bool {
        number > 0 && self.all_numbers().all(|other| other != number)
    }

    /// Takes note of a literal, and says whether it is one.
    pub fn mention(&mut self, literal: i32) -> bool {
        let Some(number) = literal.checked_abs().filter(|&it| it > 0) else { return false };
        self.variables.extend(self.is_unused(number).then_some((number, 0)));
        true
    }

    pub fn add_variable(&mut self, number: i32, level: u32) -> bool {
        let is_valid = self.is_unused(number) && level < 1 << 31;
        self.variables.extend(is_valid.then_some((number, level)));
        is_valid
    }

    /// The level of a variable that moves after all of the other player.
    pub fn next_level(&self, player: Player) -> u32 {
        Level(self.variables.iter().map(|it| it.1).max().unwrap_or(0)).round_up_to(player).0
    }

    pub fn is_whole(&self) -> bool {
        !self.is_damaged && self.open_clause.is_empty()
    }

    pub fn first_player(&self) -> Player {
        Level(self.variables.iter().map(|it| it.1).min().unwrap_or(0)).player()
    }

    pub fn variables_of(&self, player: Player) -> Vec<(i32, u32)> {
        self.variables.iter().copied().filter(|it| Level(it.1).player() == player).collect()
    }

    pub fn outermost(&self) -> Vec<i32> {
        let first = self.first_player();
        let end = self.variables_of(first.opponent()).iter().map(|it| it.1).min();
        let block = self.variables.iter().filter(|it| end.is_none_or(|end| it.1 < end));
        block.map(|it| it.0).collect()
    }

    /// The winner if the first player must play `literals`, and loses if that cannot be done.
    pub fn winner(&self, literals: &[i32]) -> Player {
        match literals.iter().any(|literal| literals.contains(&-literal)) {
            true => self.first_player().opponent(),
            false => testkit::winner_after(&self.formula(), &self.lits(literals)),
        }
    }

    fn lits(&self, literals: &[i32]) -> Vec<Lit> {
        let var = |number| Var::new(self.all_numbers().position(|it| it == number).unwrap());
        literals.iter().map(|literal| var(literal.abs()).lit(*literal > 0)).collect()
    }

    fn formula(&self) -> Formula {
        let mut circuit = Circuit::new(self.variables.len());
        for (_, kind, inputs) in &self.gates {
            circuit.push(*kind, &self.lits(inputs));
        }
        let clauses = self.clauses.iter().map(|it| circuit.push(GateKind::Or, &self.lits(it)));
        let clauses = Vec::from_iter(clauses);
        circuit.output = circuit.push(GateKind::And, &clauses);
        let prefix = Prefix::new(self.variables.iter().map(|it| Level(it.1)).collect());
        Formula::numbered(prefix, Matrix::Circuit(circuit))
    }
}

const HIDDEN: std::ops::Range<i32> = 1000..2000;
