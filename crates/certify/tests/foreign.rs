//! Proofs from circuits as other tools write them, and from wrong ones, against brute force.

use check::resolution::{self, Plan};
use check::strategy::Validation;
use engines::cegar::{self, Options};
use engines::{Calculus, Engine, Evidence, Setup, qcdcl};
use fastrand::Rng;
use formats::netlist::Netlist;
use formats::qrp;
use formula::{Cnf, Formula, Lit, Matrix, Player, Prefix, Tseitin, Var};
use qedbf_certify::foreign::{self, Circuit, ForeignError, Solution};
use qedbf_certify::{qrat, strategy};
use simplify::{Route, Stage, gates, sweep};
use std::sync::Arc;
use support::{Budget, View};

fn solve(formula: &Formula, needs_strategy: bool) -> Result<Solution, &'static str> {
    let budget = &mut Budget::unlimited();
    let sweep = sweep::sweep(View::of_formula(formula), true, budget);
    let evidence = if needs_strategy { Evidence::Strategy } else { Evidence::Journal };
    let setup = Setup { evidence, seed: 0, calculus: None, runs_alone: true };
    let mut engine = cegar::start(sweep.view.clone(), &setup, Options::EXPAND);
    let answer = engine.run(budget).unwrap();
    let route = Route::default().then(Stage::Sweep(Arc::new(sweep)));
    Ok(Solution { route, workbench: engine.into_workbench(), answer })
}

fn cnf_of(formula: &Formula) -> &Cnf {
    let Matrix::Cnf(cnf) = &formula.matrix else { panic!("no CNF") };
    cnf
}

/// The winner by the kernel's check of the QRAT proof.
fn certify(formula: &Formula, circuit: &str) -> Result<Player, ForeignError> {
    let parsed = formats::input::read(circuit.as_bytes()).unwrap();
    let circuit = Circuit::new(formula, parsed).unwrap();
    let (mut prover, empty) = foreign::confirm(formula, cnf_of(formula), &circuit, &solve, false)?;
    prover.conclude(empty)?;
    let (prover, empty) = foreign::confirm(formula, cnf_of(formula), &circuit, &solve, true)?;
    let mut compiled = strategy::compile(formula, &prover, empty)?;
    let validation = Validation::new(formula, compiled.strategy()).unwrap();
    let (mut lemmas, mut proof) = (qrat::Transcript::default(), Vec::new());
    compiled.prove(&validation, &mut lemmas)?;
    let vars = formula.prefix.var_count() as u64;
    qrat::write(&mut proof, formula, vars, compiled.strategy(), &validation, &lemmas).unwrap();
    Ok(check::qrat::check(formula, &mut &proof[..], false).unwrap().verdict().winner())
}

/// Our reconstruction of `cnf`, by some of its methods. The gates may lose their names, and the
/// variables that the clauses do not have may be dropped.
fn reconstruct(formula: &Formula, cnf: &Cnf, rng: &mut Rng) -> String {
    let options = gates::Options {
        one_sided: rng.bool(),
        semantic: rng.bool(),
        interpolation_ticks: rng.u64(0..2) * 100_000,
        keeps_outermost: rng.u8(..4) == 0,
    };
    let occurs = |var: &Var| cnf.items().iter().any(|lit| lit.var() == *var);
    let vars: Vec<Var> = formula.prefix.vars().filter(occurs).collect();
    let prefix = Prefix::new(vars.iter().map(|&var| formula.prefix.level(var)).collect());
    let mut cnf = cnf.clone();
    for lit in cnf.items_mut() {
        *lit = Var::new(vars.binary_search(&lit.var()).unwrap()).lit(lit.is_positive());
    }
    let found = gates::reconstruct(&prefix, &cnf, &options, &mut Budget::unlimited());
    let (circuit, origins) = found.to_circuit(&cnf);
    let named = if rng.bool() { origins.len() } else { circuit.var_count() };
    let name = |(index, origin): (usize, Option<Var>)| {
        Some(formula.names.of(vars[origin.filter(|_| index < named)?.index()]).into_owned())
    };
    let names = origins.into_iter().enumerate().map(name).collect();
    let mut text = Vec::new();
    Netlist::new(found.view.prefix, circuit, names).write_qcir(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// Fixes pure variables of both players, as qcir-conv does.
fn without_pure_variables(formula: &Formula) -> Cnf {
    let mut clauses: Vec<Vec<Lit>> = cnf_of(formula).iter().map(<[Lit]>::to_vec).collect();
    loop {
        let lits = clauses.concat();
        let Some(&pure) = lits.iter().find(|&&lit| !lits.contains(&!lit)) else { break };
        match formula.prefix.owner(pure.var()) {
            Player::Exists => clauses.retain(|clause| !clause.contains(&pure)),
            Player::Forall => clauses.iter_mut().for_each(|it| it.retain(|&lit| lit != pure)),
        }
    }
    clauses.iter().collect()
}

fn random_case(seed: u64) -> (Formula, String, Rng) {
    let formula = [testkit::random_cnf, testkit::random_gate_cnf][seed as usize % 2](seed);
    let mut rng = Rng::with_seed(seed);
    let cnf = if rng.bool() { without_pure_variables(&formula) } else { cnf_of(&formula).clone() };
    let circuit = reconstruct(&formula, &cnf, &mut rng);
    (formula, circuit, rng)
}

#[test]
fn right_circuits_give_proofs_of_both_answers() {
    let mut true_count = 0;
    for seed in 0..1500 {
        let (formula, circuit, _) = random_case(seed);
        let winner = certify(&formula, &circuit);
        let winner = winner.unwrap_or_else(|error| panic!("seed {seed}: {error}\n{circuit}"));
        assert_eq!(winner, testkit::winner(&formula), "seed {seed}");
        true_count += usize::from(winner.goal());
    }
    assert!((250..1250).contains(&true_count), "{true_count}");
}

fn change_a_gate(circuit: &str, rng: &mut Rng) -> String {
    let mut lines: Vec<String> = circuit.lines().map(String::from).collect();
    let gate = rng.choice(lines.iter_mut().filter(|it| it.contains('=')).collect::<Vec<_>>());
    let changes =
        [("and(", "or("), ("= or(", "= and("), ("xor(", "or("), ("(-", "("), (", -", ", ")];
    if let Some(gate) = gate {
        let fitting: Vec<_> = changes.into_iter().filter(|it| gate.contains(it.0)).collect();
        let (old, new) = rng.choice(fitting).unwrap_or(("(", "(-"));
        *gate = gate.replacen(old, new, 1);
    }
    lines.join("\n")
}

/// The value of `formula` under `assignment` of `of`, if the other variables may be chosen.
fn is_satisfiable(formula: &Formula, of: &Formula, assignment: &[Lit]) -> bool {
    let namesake = |lit: &Lit| {
        let is_same = |&var: &Var| formula.names.of(var) == of.names.of(lit.var());
        Some(formula.prefix.vars().find(is_same)?.lit(lit.is_positive()))
    };
    let fixed: Vec<Lit> = assignment.iter().filter_map(namesake).collect();
    let prefix = Prefix::new(vec![Default::default(); formula.prefix.var_count()]);
    testkit::winner_after(&Formula { prefix, ..formula.clone() }, &fixed).goal()
}

#[test]
fn a_changed_gate_proves_no_wrong_answer_and_differences_are_real() {
    let (mut differences, mut other_values) = ([0; 2], 0);
    for seed in 0..1500 {
        let (formula, circuit, mut rng) = random_case(seed);
        let (text, winner) = (change_a_gate(&circuit, &mut rng), testkit::winner(&formula));
        let changed = formats::input::read(text.as_bytes()).unwrap().formula;
        other_values += usize::from(testkit::winner(&changed) != winner);
        match certify(&formula, &text) {
            Ok(proved) => assert_eq!(proved, winner, "seed {seed}"),
            Err(ForeignError::Differs { winner, assignment }) => {
                let values =
                    [&changed, &formula].map(|it| is_satisfiable(it, &formula, &assignment));
                assert_eq!(values, [winner.goal(), !winner.goal()], "seed {seed}");
                differences[usize::from(winner.goal())] += 1;
            }
            Err(ForeignError::DoesNotExtend { .. }) => {}
            Err(error) => panic!("seed {seed}: {error}"),
        }
    }
    assert!(other_values > 150 && differences.iter().all(|&count| count > 50), "{differences:?}");
}

/// The clauses say that 1 equals 3, and the circuits have dropped 1 although it comes first.
#[test]
fn a_variable_that_is_dropped_too_early_is_played_by_the_strategy_or_refused() {
    let equal: &[&[i32]] = &[&[1, -3], &[-1, 3]];
    let circuit = "forall(2)\nexists(3)\noutput(4)\n4 = and()\n";
    assert_eq!(certify(&testkit::cnf(&[0, 1, 2], equal), circuit).unwrap(), Player::Exists);
    let circuit = "forall(2, 3)\noutput(4)\n4 = and()\n";
    let outcome = certify(&testkit::cnf(&[0, 1, 1], equal), circuit);
    assert!(matches!(outcome, Err(ForeignError::DoesNotExtend { winner: Player::Exists })));
}

/// The winner of the encoding. If that is the universal player, the kernel has accepted the QRAT
/// proof of `formula` that the resolution proof gives.
fn certify_by_resolution(
    formula: &Formula,
    circuit: &str,
    tseitin: Tseitin,
    seed: u64,
) -> Result<Player, ForeignError> {
    let circuit = Circuit::new(formula, formats::input::read(circuit.as_bytes()).unwrap()).unwrap();
    let encoded = tseitin.apply(circuit.formula().clone());
    let (prefix, cnf) = encoded.clausal_form();
    let mut writer = qrp::Writer::new(Vec::new(), &encoded, true).unwrap();
    let mut sink =
        |id: u64, lits: &[Lit], from: &[u64]| writer.step(id, lits.iter().copied(), from).unwrap();
    let calculus = [Calculus::Q, Calculus::Qu][seed as usize / 2 % 2];
    let answer = qcdcl::start_streaming(&prefix, &cnf, calculus, seed, &mut sink)
        .run(&mut Budget::unlimited());
    if answer.unwrap().winner == Player::Exists {
        return Ok(Player::Exists);
    }
    let trace = writer.finish(Player::Forall).unwrap();
    let prover = foreign::derive_output(formula, cnf_of(formula), &circuit, &solve)?;
    let (mut proof, vars) = (Vec::new(), formula.prefix.var_count() as u64);
    let mut writer =
        qrat::ResolutionWriter::new(&mut proof, formula, vars, &circuit, tseitin, &prover).unwrap();
    let plan = Plan::of(&encoded, &mut &trace[..], qrp::Dialect::BinaryQrp).unwrap();
    let allowed = resolution::Calculus::QU;
    resolution::check(&encoded, &mut &trace[..], &plan, allowed, &mut |it| {
        writer.visit(it).unwrap()
    })
    .unwrap();
    writer.finish().unwrap();
    let verified = check::qrat::check(formula, &mut &proof[..], true);
    assert_eq!(
        verified.unwrap_or_else(|it| panic!("seed {seed}: {it}")).verdict().winner(),
        Player::Forall
    );
    Ok(Player::Forall)
}

#[test]
fn refutations_of_both_encodings_become_proofs_of_the_clauses() {
    let mut false_count = 0;
    for seed in 0..1500 {
        let (formula, circuit, _) = random_case(seed);
        let expected = testkit::winner(&formula);
        for tseitin in [Tseitin::Long, Tseitin::Short] {
            let winner = certify_by_resolution(&formula, &circuit, tseitin, seed);
            assert_eq!(winner.unwrap_or_else(|it| panic!("seed {seed}: {it}")), expected, "{seed}");
        }
        false_count += usize::from(!expected.goal());
    }
    assert!(false_count > 250, "{false_count}");
}

#[test]
fn every_kind_of_gate_is_added_as_a_definition() {
    for seed in 0..1500 {
        let circuit = testkit::random_circuit(seed);
        let (prefix, cnf) = circuit.clausal_form();
        let formula = Formula::numbered(prefix.into_owned(), Matrix::Cnf(cnf.into_owned()));
        let (mut text, expected) = (Vec::new(), testkit::winner(&circuit));
        formats::output::write_qcir(&circuit, &mut text).unwrap();
        for tseitin in [Tseitin::Long, Tseitin::Short] {
            let text = std::str::from_utf8(&text).unwrap();
            let winner = certify_by_resolution(&formula, text, tseitin, seed);
            assert_eq!(winner.unwrap_or_else(|it| panic!("seed {seed}: {it}")), expected, "{seed}");
        }
    }
}

#[test]
fn a_changed_gate_never_refutes_a_true_formula_by_resolution() {
    let mut rejections = 0;
    for seed in 0..600 {
        let (formula, circuit, mut rng) = random_case(seed);
        let circuit = change_a_gate(&circuit, &mut rng);
        match certify_by_resolution(&formula, &circuit, Tseitin::Short, seed) {
            Ok(Player::Forall) => assert_eq!(testkit::winner(&formula), Player::Forall, "{seed}"),
            Ok(Player::Exists) | Err(ForeignError::GaveUp(_)) => {}
            Err(ForeignError::Differs { .. }) => rejections += 1,
            Err(error) => panic!("seed {seed}: {error}"),
        }
    }
    assert!(rejections > 10, "{rejections}");
}
