//! Both SAT solvers give true models, and cores whose lemmas the kernel accepts.

use fastrand::Rng;
use formula::{Edge, Formula, Level, Lit, Matrix, Player, Prefix, Var};
use qedbf_certify::{Prover, ViewPremise, replay};
use sat::{Backend, First, Outcome, Solver};
use support::{Budget, Journal, Workbench};

fn random_lits(rng: &mut Rng, var_count: usize, count: usize) -> Vec<Lit> {
    (0..count).map(|_| Var::new(rng.usize(..var_count)).lit(rng.bool())).collect()
}

/// Returns the numbers of models and of cores.
fn call_repeatedly(formula: &Formula, backend: Backend, rng: &mut Rng) -> [usize; 2] {
    let (aig, root) = formula.to_aig();
    let mut bench = Workbench { aig, journal: Journal::new(true) };
    let mut solver = Solver::refining(backend, First::Newest, Level(0));
    let premise = bench.journal.premise();
    solver.add_lemma(&mut bench, &[root], premise);
    let (mut models, mut cores) = (0, Vec::new());
    for count in (0..6).rev() {
        let assumed = random_lits(rng, formula.prefix.var_count(), count);
        let edges: Vec<Edge> = assumed.iter().map(|&lit| Edge::of_lit(lit)).collect();
        // Small budgets make the solver stop and resume.
        let outcome = loop {
            let budget = &mut Budget::new(300_000, Default::default());
            if let Ok(outcome) = solver.solve(&mut bench, &edges, budget) {
                break outcome;
            }
        };
        if let Outcome::Unsatisfiable(core) = outcome {
            let core = solver.minimise(&mut bench, core, &mut Budget::unlimited());
            assert!(core.assumptions.iter().all(|edge| edges.contains(edge)));
            cores.push(core);
        } else {
            let value = |var| solver.value(Edge::of_var(var)).unwrap_or(false);
            let values: Vec<bool> = formula.prefix.vars().map(value).collect();
            assert!(testkit::evaluate(formula, &values));
            assert!(assumed.iter().all(|lit| values[lit.var().index()] == lit.is_positive()));
            models += 1;
        }
    }
    let mut prover = Prover::new(formula, Player::Forall, false);
    let start = ViewPremise::of_formula(formula);
    let lemmas: Vec<_> = cores.iter().map(|core| core.lemma).collect();
    let lemmas = replay(&mut prover, &bench, &start.variables, &[start.lemma], &lemmas).unwrap();
    for (lemma, core) in lemmas.into_iter().zip(&cores) {
        assert!(prover.clause(lemma).iter().all(|&edge| core.assumptions.contains(&!edge)));
    }
    [models, cores.len()]
}

fn check_backend(backend: Backend) {
    let rng = &mut Rng::with_seed(1);
    let mut formulas: Vec<Formula> = (0..600).map(testkit::random_formula).collect();
    for var_count in [30, 60, 100, 150, 170, 190] {
        let clauses = (0..var_count * 42 / 10).map(|_| random_lits(rng, var_count, 3)).collect();
        let prefix = Prefix::new(vec![Level(0); var_count]);
        formulas.push(Formula::numbered(prefix, Matrix::Cnf(clauses)));
    }
    let counts: Vec<_> = formulas.iter().map(|it| call_repeatedly(it, backend, rng)).collect();
    assert!([0, 1].iter().all(|&kind| counts.iter().map(|it| it[kind]).sum::<usize>() > 300));
}

#[test]
fn the_light_solver_is_right() {
    check_backend(Backend::Light);
}

#[test]
fn cadical_is_right() {
    check_backend(Backend::Cadical);
}

#[test]
fn both_together_are_right() {
    check_backend(Backend::Both);
}
