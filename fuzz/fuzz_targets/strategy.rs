//! A formula, a strategy in AIGER and its LRAT proof. A legal strategy whose validation CNF has no
//! model is the winner's, and only such a strategy has a proof.
//!
//! With a fourth file, the formula is a specification, and the strategy is for its [`Claim`].
#![no_main]

use check::strategy::Validation;
use check::synthesis::Claim;
use formats::aiger::Encoding;
use formats::certificate::{self, Dialect};
use formula::{Edge, Formula, Player, Strategy};
use qedbf_fuzz::{assert_sound, choices, files, oracle, small_formula, written};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    qedbf_fuzz::mutate(data, size, max_size, seed)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [formula, aiger, proof, fourth] = files(bytes);
    let Some(formula) = small_formula(formula).map(|parsed| parsed.formula) else { return };
    let formula = if fourth.is_empty() { Some(formula) } else { claim_of(&formula) };
    let Some(formula) = formula else { return };
    let Ok(certificate) = certificate::read(aiger, &formula) else { return };
    let strategy = certificate.strategy;
    assert_sound(&formula, &mut choices(bytes), |formula| {
        let mut checker = Validation::new(formula, &strategy).ok()?.checker();
        let is_read = formats::lrat::read(&mut { proof }, &mut checker).is_ok();
        let wins = wins_every_play(formula, &strategy);
        assert!(wins || !is_read || checker.finish().is_err());
        wins.then_some(strategy.winner)
    });

    if Validation::new(&formula, &strategy).is_ok() {
        let encoding = [Encoding::Ascii, Encoding::Binary][bytes.len() % 2];
        let copy =
            written(|out| certificate::write(out, &formula, &strategy, Dialect::Named, encoding));
        let copy = certificate::read(&copy.unwrap(), &formula).unwrap().strategy;
        assert_eq!(copy.winner, strategy.winner);
        assert_eq!(wins_every_play(&formula, &copy), wins_every_play(&formula, &strategy));
    }
});

/// The formula that functions win just if they meet `given` wherever it can be met.
fn claim_of(given: &Formula) -> Option<Formula> {
    let Claim { formula, origins, .. } = Claim::new(given).ok()?;
    assert_eq!(oracle::winner(&formula)?, Player::Exists);
    let outputs = Vec::from_iter(given.prefix.vars_of(Player::Exists));
    for bits in 0..1_usize << formula.prefix.var_count() {
        let values = Vec::from_iter(formula.prefix.vars().map(|it| bits >> it.index() & 1 == 1));
        let mut own = vec![false; given.prefix.var_count()];
        for (origin, &value) in origins.iter().zip(&values) {
            origin.iter().for_each(|var| own[var.index()] = value);
        }
        let is_met = testkit::evaluate(given, &own);
        outputs.iter().zip(&values[origins.len()..]).for_each(|(var, &it)| own[var.index()] = it);
        let is_met_by_rivals = testkit::evaluate(given, &own);
        assert_eq!(testkit::evaluate(&formula, &values), is_met || !is_met_by_rivals);
    }
    Some(formula)
}

/// The variables without a function take all values, whoever owns them.
fn wins_every_play(formula: &Formula, strategy: &Strategy) -> bool {
    let moves: Vec<(Player, usize)> = (formula.prefix.vars())
        .filter(|&var| strategy.outputs.iter().all(|output| output.0 != var))
        .map(|var| (Player::Forall, var.index()))
        .collect();
    oracle::play(&moves, &mut vec![false; formula.prefix.var_count()], &|values| {
        let holds = |nodes: &[bool], edge: Edge| nodes[edge.node().index()] != edge.is_negated();
        let mut nodes = vec![false];
        nodes.extend(strategy.inputs.iter().map(|var| values[var.index()]));
        for &[a, b] in &strategy.gates {
            nodes.push(holds(&nodes, a) && holds(&nodes, b));
        }
        for &(var, function) in &strategy.outputs {
            values[var.index()] = holds(&nodes, function);
        }
        testkit::evaluate(formula, values) == strategy.winner.goal()
    })
}
