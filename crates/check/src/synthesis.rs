//! Reduces the claim that functions synthesise a specification to the claim that a strategy wins.
//!
//! Functions `f` synthesise `F(x, y)` if `F(x, f(x))` holds wherever some `y` satisfies `F`. They
//! are then a winning strategy for `∀x ∃y ∀z (F(x, y) ∨ ¬F(x, z))`, and that formula is true.

use formula::{Circuit, Formula, GateKind, Level, Lit, Matrix, Names, Player, Prefix, Var};

/// The level of the inputs `x`, of the outputs `y`, and of their rivals `z`.
pub const LEVELS: [Level; 3] = [Level(1), Level(2), Level(3)];

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a specification has universal inputs, and after them existential outputs")]
pub struct NoSpecification {
    /// An existential variable that comes before a universal one.
    pub early: Var,
}

/// A specification, and the formula that its functions win.
#[derive(Clone, Debug)]
pub struct Claim {
    /// The specification with its inputs first. It has one, which nothing reads if need be.
    pub specification: Formula,
    /// Has the variables of `specification`, and then a rival for each output.
    pub formula: Formula,
    /// The user's variable for each one of `specification`, but for an added input.
    pub origins: Vec<Option<Var>>,
}

impl Claim {
    pub fn new(given: &Formula) -> Result<Claim, NoSpecification> {
        let prefix = &given.prefix;
        let last_input = prefix.vars_of(Player::Forall).last().map(|var| prefix.level(var));
        let outputs: Vec<Var> = prefix.vars_of(Player::Exists).collect();
        if let Some(&early) = outputs.first().filter(|&&var| Some(prefix.level(var)) < last_input) {
            return Err(NoSpecification { early });
        }
        let mut origins: Vec<Option<Var>> = prefix.vars_of(Player::Forall).map(Some).collect();
        let input_count = origins.len().max(1);
        origins.resize(input_count, None);
        origins.extend(outputs.iter().copied().map(Some));
        let levels = |count: usize| {
            let kind =
                |at: usize| usize::from(at >= input_count) + usize::from(at >= origins.len());
            Prefix::new((0..count).map(|at| LEVELS[kind(at)]).collect())
        };
        // By variable of the user: its place, and its place when the outputs are their rivals.
        let mut places = vec![Var::new(0); prefix.var_count()];
        for (index, origin) in origins.iter().enumerate() {
            origin.iter().for_each(|var| places[var.index()] = Var::new(index));
        }
        let mut rivals = places.clone();
        for (var, index) in outputs.iter().zip(origins.len()..) {
            rivals[var.index()] = Var::new(index);
        }
        let matrix = match &given.matrix {
            Matrix::Cnf(cnf) => Matrix::Cnf(cnf.iter().map(|it| renamed(it, &places)).collect()),
            Matrix::Circuit(_) => {
                let mut circuit = Circuit::new(origins.len());
                circuit.output = append(&mut circuit, &given.matrix, places.clone());
                Matrix::Circuit(circuit)
            }
        };
        let mut circuit = Circuit::new(origins.len() + outputs.len());
        let [met, solvable] = [places, rivals].map(|it| append(&mut circuit, &given.matrix, it));
        circuit.output = circuit.push(GateKind::Or, &[met, !solvable]);
        let formula = Formula {
            prefix: levels(circuit.var_count()),
            names: names(given, &origins, &outputs),
            matrix: Matrix::Circuit(circuit),
        };
        Ok(Claim {
            specification: Formula::numbered(levels(origins.len()), matrix),
            formula,
            origins,
        })
    }
}

fn renamed(lits: &[Lit], images: &[Var]) -> Vec<Lit> {
    lits.iter().map(|lit| images[lit.var().index()].lit(lit.is_positive())).collect()
}

/// Adds the gates of `matrix`, with `images` for its variables, and returns its output.
fn append(circuit: &mut Circuit, matrix: &Matrix, mut images: Vec<Var>) -> Lit {
    match matrix {
        Matrix::Cnf(cnf) => {
            let clauses = cnf.iter().map(|it| circuit.push(GateKind::Or, &renamed(it, &images)));
            let clauses: Vec<Lit> = clauses.collect();
            circuit.push(GateKind::And, &clauses)
        }
        Matrix::Circuit(given) => {
            for (_, kind, inputs) in given.gates() {
                images.push(circuit.push(kind, &renamed(inputs, &images)).var());
            }
            renamed(&[given.output], &images)[0]
        }
    }
}

/// New names start with a stem that no name of the user starts with.
fn names(given: &Formula, origins: &[Option<Var>], outputs: &[Var]) -> Names {
    let name = |var: Var| given.names.of(var).into_owned();
    let underscores = |var: Var| {
        Some(name(var).strip_prefix("rival")?.bytes().take_while(|&byte| byte == b'_').count())
    };
    let longest = given.prefix.vars().filter_map(underscores).max();
    let stem = format!("rival_{}", "_".repeat(longest.unwrap_or(0)));
    let own = origins.iter().map(|origin| origin.map_or_else(|| stem.clone(), name));
    Names::Text(own.chain(outputs.iter().map(|&var| format!("{stem}{}", name(var)))).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_claim_fails_just_where_the_outputs_miss_and_the_rivals_do_not() {
        // The output comes first among the variables: (y or x) and (not y or not w).
        let given = testkit::cnf(&[2, 1, 1], &[&[1, 2], &[-1, -3]]);
        let claim = Claim::new(&given).unwrap();
        assert_eq!(claim.formula.prefix.levels(), [1, 1, 2, 3].map(Level));
        for bits in 0..16 {
            let [x, w, y, z] = [0, 1, 2, 3].map(|at| bits >> at & 1 == 1);
            let [met, solvable] = [y, z].map(|it| testkit::evaluate(&given, &[it, x, w]));
            assert_eq!(testkit::evaluate(&claim.formula, &[x, w, y, z]), met || !solvable);
            assert_eq!(testkit::evaluate(&claim.specification, &[x, w, y]), met);
        }
    }

    #[test]
    fn no_output_may_precede_an_input() {
        for (levels, early) in
            [(&[0, 1][..], Some(0)), (&[1, 2, 3], Some(1)), (&[0], None), (&[1], None)]
        {
            let refusal = Claim::new(&testkit::cnf(levels, &[])).err();
            assert_eq!(refusal.map(|it| it.early.index()), early);
        }
    }
}
