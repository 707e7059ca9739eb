use super::*;
use crate::strategy::{Search, StrategyBuilder, search};
use check::strategy::Validation;
use formats::output::formula_from_aig;
use formula::{Formula, Level, Names, Player, Prefix, Var};

/// A random circuit, and the formula that asks for just its functions.
fn random_task(seed: u64) -> (Formula, Strategy) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let (inputs, outputs) = (rng.usize(1..9), rng.usize(1..5));
    let levels = (0..inputs + outputs).map(|at| Level(if at < inputs { 1 } else { 2 }));
    let prefix = Prefix::new(levels.collect());
    let mut builder = StrategyBuilder::new(&prefix, Player::Exists);
    let mut edges = Vec::from_iter(prefix.vars().filter_map(|var| builder.input(var)));
    for _ in 0..rng.usize(10..150) {
        let mut pick =
            || edges[edges.len() - 1 - rng.usize(..edges.len().min(12))].negate_if(rng.bool());
        let [a, b, c] = [pick(), pick(), pick()];
        let cases = [builder.and(a, b), builder.and(!a, c)];
        edges.push(builder.and(!cases[0], !cases[1]));
    }
    (inputs..inputs + outputs).for_each(|at| builder.output(Var::new(at), edges.pop().unwrap()));
    let strategy = builder.finish();
    let mut aig = Aig::with_prefix(&prefix);
    let images =
        aig.add_pairs(&strategy.gates, (0..=inputs).map(|it| Node::new(it).edge()).collect());
    let agree = |&(var, edge): &(Var, Edge)| !aig.xor(Edge::of_var(var), edge.image_in(&images));
    let agreements = Vec::from_iter(strategy.outputs.iter().map(agree));
    let root = aig.and(agreements);
    (formula_from_aig(&aig, root, prefix, Names::counting(inputs + outputs)), strategy)
}

#[test]
fn a_minimised_strategy_plays_the_same_and_inherits_the_proof() {
    let (mut before, mut after) = (0, 0);
    for seed in 0..300 {
        let (formula, old) = random_task(seed);
        let Some(minimised) = minimise(&formula, &old, true) else { continue };
        let new = &minimised.strategy;
        assert_eq!(&minimise(&formula, &old, false).unwrap().strategy, new, "seed {seed}");
        for bits in 0..1 << old.inputs.len() {
            let value = |var: Var| bits >> var.index() & 1 == 1;
            assert_eq!(old.play(value), new.play(value), "seed {seed}");
        }
        let [of_old, of_new] = [&old, new].map(|it| Validation::new(&formula, it).unwrap());
        let mut checker = of_new.checker();
        let sink = &mut minimised.bridge(&of_new, (&old, &of_old), &mut checker).unwrap();
        assert_eq!(search(&formula, &of_old, sink, &mut Budget::unlimited()), Ok(Search::Refuted));
        assert!(checker.finish().is_ok(), "seed {seed}");
        (before, after) = (before + old.gates.len(), after + new.gates.len());
    }
    assert!(before > 10_000 && 4 * after < before, "{before} {after}");
}

/// The universal player must differ from a random function, and the clauses over inputs rule out
/// some of its arguments.
#[test]
fn plays_that_the_loser_cannot_afford_make_a_strategy_smaller() {
    let mut sizes = [0, 0];
    for seed in 0..300 {
        let (rng, (_, task)) = (&mut fastrand::Rng::with_seed(seed), random_task(seed));
        let (inputs, output) = (task.inputs.len(), task.outputs[0]);
        let old = Strategy { winner: Player::Forall, outputs: vec![output], ..task };
        let prefix = Prefix::new((0..=inputs).map(|at| Level(u32::from(at == inputs))).collect());
        let mut cnf = formula::Cnf::default();
        for bits in 0..1 << inputs {
            let value = |var: Var| bits >> var.index() & 1 == 1;
            let played = old.play(value).into_iter().map(|lit| !lit);
            cnf.push(&Vec::from_iter(
                old.inputs.iter().map(|&var| var.lit(!value(var))).chain(played),
            ));
        }
        for size in &mut sizes {
            let formula = Formula::numbered(prefix.clone(), formula::Matrix::Cnf(cnf.clone()));
            cnf.push(&[(); 2].map(|()| Var::new(rng.usize(..inputs)).lit(rng.bool())));
            let Some(minimised) = minimise(&formula, &old, true) else { continue };
            let [of_old, of_new] =
                [&old, &minimised.strategy].map(|it| Validation::new(&formula, it).unwrap());
            let mut checker = of_new.checker();
            let sink = &mut minimised.bridge(&of_new, (&old, &of_old), &mut checker).unwrap();
            assert_eq!(
                search(&formula, &of_old, sink, &mut Budget::unlimited()),
                Ok(Search::Refuted)
            );
            assert!(checker.finish().is_ok(), "seed {seed}");
            *size += minimised.strategy.gates.len();
        }
    }
    assert!(sizes[1] < sizes[0] - sizes[0] / 10, "{sizes:?}");
}

#[test]
fn a_cover_has_just_the_function_of_its_table() {
    let variable = |bit: usize| cover::Table::of_variable(bit / 2);
    let literal = |bit: usize| if bit % 2 == 1 { !variable(bit) } else { variable(bit) };
    let never = literal(0) & literal(1);
    let table = |cubes: &[cover::Cube]| {
        let bits =
            |cube: cover::Cube| (0..2 * cover::VARIABLES).filter(move |it| cube >> it & 1 == 1);
        let product = |&cube: &cover::Cube| bits(cube).fold(!never, |all, bit| all & literal(bit));
        cubes.iter().map(product).fold(never, |any, product| any | product)
    };
    let mut rng = fastrand::Rng::with_seed(0);
    for _ in 0..300 {
        let cubes = [(); 5].map(|()| rng.u32(..1 << 16) & rng.u32(..) & rng.u32(..));
        let found = table(&cubes).cover(cover::VARIABLES, 256).unwrap();
        assert_eq!(table(&found), table(&cubes));
        let fewer = found.len().checked_sub(1);
        assert!(fewer.is_none_or(|it| table(&cubes).cover(cover::VARIABLES, it).is_none()));
    }
}

#[test]
fn rewriting_shares_common_pairs_and_factors() {
    let mut bench = Workbench { aig: Aig::default(), journal: Journal::new(true) };
    let aig = &mut bench.aig;
    let [a, b, c, d, e] = [(); 5].map(|()| aig.add_variable(Level(1)));
    let [ac, ad, ae] = [c, d, e].map(|other| aig.and([a, other]));
    let cases = [c, d].map(|other| aig.and([!b, other]));
    let mut roots = [aig.and([ac, b]), aig.and([ad, b]), aig.and([ae, b]), aig.or(cases)];
    assert_eq!(live_gates(aig, &roots).len(), 9);
    rewrite(&mut bench, &mut roots, &mut [(); 4].map(|()| Vec::new()));
    assert_eq!(live_gates(&bench.aig, &roots).len(), 6);
}
