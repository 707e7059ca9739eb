//! Series of calls that keep the trail and leave gates open, against brute force.

use fastrand::Rng;
use formula::{Aig, Edge, Level, Prefix, Var};
use qedbf_sat::{Backend, First, Outcome, Solver};
use support::{Budget, Journal, Lemma, Workbench};

const VARIABLES: usize = 10;

fn pick(rng: &mut Rng, edges: &[Edge]) -> Edge {
    edges[rng.usize(..edges.len())].negate_if(rng.bool())
}

/// The variables, and gates over them.
fn random_graph(rng: &mut Rng) -> (Aig, Vec<Edge>) {
    let prefix = Prefix::new(vec![Level(0); VARIABLES]);
    let mut aig = Aig::with_prefix(&prefix);
    let mut edges = Vec::from_iter(prefix.vars().map(Edge::of_var));
    for _ in 0..40 {
        let [a, b, c] = [(); 3].map(|()| pick(rng, &edges));
        edges.push(match rng.u8(..4) {
            0 => aig.and([a, b]),
            1 => aig.and([a, b, c]),
            2 => aig.xor(a, b),
            _ => aig.ite(a, b, c),
        });
    }
    (aig, edges)
}

/// Like a refinement loop, it excludes each model by a clause. Returns the number of models.
fn run_series(rng: &mut Rng) -> usize {
    let (aig, edges) = random_graph(rng);
    let true_vars =
        |bits: usize| (0..VARIABLES).filter(move |it| bits >> it & 1 == 1).map(Var::new);
    let mut plays = Vec::from_iter((0..1 << VARIABLES).map(|it| aig.evaluate(true_vars(it))));
    let bench = &mut Workbench { aig, journal: Journal::new(false) };
    let first = if rng.bool() { First::Inputs } else { First::Newest };
    let mut solver = Solver::refining(Backend::Light, first, Level(0));
    let (mut assumed, mut models) = (Vec::new(), 0);
    while !plays.is_empty() {
        match rng.u8(..8) {
            0 => assumed.clear(),
            1 => assumed.insert(rng.usize(..=assumed.len()), pick(rng, &edges)),
            _ => {}
        }
        let meets = |play: &[bool], edges: &[Edge]| edges.iter().all(|edge| edge.value_in(play));
        if let Outcome::Unsatisfiable(core) =
            solver.solve(bench, &assumed, &mut Budget::unlimited()).unwrap()
        {
            assert!(core.assumptions.iter().all(|edge| assumed.contains(edge)));
            assert!(!plays.iter().any(|play| meets(play, &core.assumptions)));
            assumed.clear();
            continue;
        }
        let is_true = |&var: &Var| solver.value(Edge::of_var(var)) == Some(true);
        let model = bench.aig.evaluate((0..VARIABLES).map(Var::new).filter(is_true));
        assert!(plays.contains(&model) && meets(&model, &assumed));
        models += 1;
        let width = if rng.u8(..30) == 0 { 1 } else { rng.usize(3..7) };
        let picked = (0..width).map(|_| pick(rng, &edges));
        let clause = Vec::from_iter(picked.map(|edge| edge.negate_if(edge.value_in(&model))));
        solver.add_lemma(bench, &clause, Lemma::default());
        plays.retain(|play| clause.iter().any(|edge| edge.value_in(play)));
    }
    assert_ne!(solver.solve(bench, &[], &mut Budget::unlimited()).unwrap(), Outcome::Satisfiable);
    models
}

#[test]
fn models_and_cores_agree_with_brute_force() {
    let models: usize = (0..1500).map(|seed| run_series(&mut Rng::with_seed(seed))).sum();
    assert!(models > 20_000, "{models}");
}
