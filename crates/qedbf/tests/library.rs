//! The Rust API and `--all`, against brute force.

mod common;

use common::{Sandbox, example, exit_code, fixture};
use fastrand::Rng;
use formula::{Circuit, GateKind, Level, Matrix, Player, Prefix, Var};
use qedbf::{Answer, Error, Formula, Lit, Options, Solver};
use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

/// A formula of the API, next to a plain record of the calls that built it.
#[derive(Default)]
struct Model {
    formula: Formula,
    levels: Vec<Level>,
    gates: Vec<(Lit, GateKind, Vec<Lit>)>,
    clauses: Vec<Vec<Lit>>,
    frames: Vec<usize>,
}

impl Model {
    fn add_variable(&mut self, level: u32) {
        self.formula.add_variable(&format!("v{}", self.levels.len()), level).unwrap();
        self.levels.push(Level(level));
    }

    fn random_lits(&self, rng: &mut Rng, count: usize) -> Vec<Lit> {
        let nodes = self.nodes();
        let pick = |_| rng.choice(&nodes).map(|&lit| if rng.bool() { lit } else { !lit });
        (0..count).filter_map(pick).collect()
    }

    fn change(&mut self, rng: &mut Rng, has_gates: bool) {
        match rng.u8(..20) {
            0 if self.levels.len() < 10 => self.add_variable(rng.u32(..5)),
            1..4 if has_gates && !self.levels.is_empty() => {
                let x = self.random_lits(rng, 3);
                self.gates.push(match rng.u8(..4) {
                    0 => (self.formula.and(x.clone()), GateKind::And, x),
                    1 => (self.formula.or(x.clone()), GateKind::Or, x),
                    2 => (self.formula.xor(x[0], x[1]), GateKind::Xor, x[..2].into()),
                    _ => (self.formula.ite(x[0], x[1], x[2]), GateKind::Ite, x),
                });
            }
            4..8 => self.push(),
            8..12 => self.pop(),
            _ => {
                let width = if self.frames.is_empty() { rng.usize(4..7) } else { rng.usize(1..6) };
                self.add_clause(self.random_lits(rng, width));
            }
        }
    }

    fn push(&mut self) {
        self.formula.push();
        self.frames.push(self.clauses.len());
    }

    fn pop(&mut self) {
        assert_eq!(self.formula.pop().is_ok(), !self.frames.is_empty());
        self.clauses.truncate(self.frames.pop().unwrap_or(usize::MAX));
    }

    fn add_clause(&mut self, clause: Vec<Lit>) {
        self.formula.add_clause(clause.clone());
        self.clauses.push(clause);
    }

    fn nodes(&self) -> Vec<Lit> {
        self.formula.variables().chain(self.gates.iter().map(|gate| gate.0)).collect()
    }

    fn plain_lits(&self, lits: &[Lit]) -> Vec<formula::Lit> {
        let nodes = self.nodes();
        let index = |lit: Lit| nodes.iter().position(|&node| node == lit || node == !lit).unwrap();
        lits.iter().map(|&lit| Var::new(index(lit)).lit(!lit.is_negated())).collect()
    }

    fn plain(&self) -> formula::Formula {
        let mut circuit = Circuit::new(self.levels.len());
        for (_, kind, inputs) in &self.gates {
            circuit.push(*kind, &self.plain_lits(inputs));
        }
        let clauses =
            self.clauses.iter().map(|it| circuit.push(GateKind::Or, &self.plain_lits(it)));
        let clauses: Vec<_> = clauses.collect();
        circuit.output = circuit.push(GateKind::And, &clauses);
        formula::Formula::numbered(Prefix::new(self.levels.clone()), Matrix::Circuit(circuit))
    }

    fn random_assumptions(&self, rng: &mut Rng) -> Vec<Lit> {
        let (prefix, nodes) = (Prefix::new(self.levels.clone()), self.nodes());
        let Some(block) = prefix.blocks().first() else { return Vec::new() };
        let count = rng.usize(..4);
        let pick = |_| {
            let lit = nodes[rng.choice(&block.vars).unwrap().index()];
            if rng.bool() { lit } else { !lit }
        };
        (0..count).map(pick).collect()
    }

    fn confirm(&self, assumptions: &[Lit], answer: &Answer, rng: &mut Rng) {
        let plain = self.plain();
        let first = first_player(&plain);
        let winner_after = |lits: &[Lit]| match lits.iter().any(|&lit| lits.contains(&!lit)) {
            true => first.opponent(),
            false => testkit::winner_after(&plain, &self.plain_lits(lits)),
        };
        let winner = Player::winner_of(answer.is_true());
        assert_eq!(winner, winner_after(assumptions));
        let (outer_move, failed) = (answer.outer_move(), answer.failed_assumptions());
        if winner == first {
            assert!(testkit::outer_move_wins(&plain, winner, &self.plain_lits(outer_move)));
            assert!(assumptions.iter().all(|lit| outer_move.contains(lit)) && failed.is_empty());
        } else {
            assert!(failed.iter().all(|lit| assumptions.contains(lit)) && outer_move.is_empty());
            assert_eq!(winner_after(failed), winner);
        }
        if let Some(strategy) = answer.strategy()
            && !failed.iter().any(|&lit| failed.contains(&!lit))
        {
            let losers = self.formula.variables().zip(&self.levels);
            let losers = losers.filter(|(_, level)| level.player() != winner);
            let mut obeys = |lit| failed.contains(&lit) || !failed.contains(&!lit) && rng.bool();
            let mut play: Vec<Lit> =
                losers.map(|(it, _)| if obeys(it) { it } else { !it }).collect();
            play.extend(strategy.reply(&play).unwrap());
            assert!(
                play.len() == self.levels.len() && outer_move.iter().all(|it| play.contains(it))
            );
            assert_eq!(testkit::winner_after(&plain, &self.plain_lits(&play)), winner);
        }
    }
}

fn first_player(formula: &formula::Formula) -> Player {
    formula.prefix.blocks().first().map_or(Player::Exists, |block| block.level.player())
}

#[test]
fn random_series_of_calls_match_brute_force() {
    let (mut calls, mut true_count, mut with_core) = (0, 0, 0);
    // One solver serves all series, so that it also meets unrelated formulas.
    let mut solver = Solver::new();
    for seed in 0..300 {
        let (rng, mut model) = (&mut Rng::with_seed(seed), Model::default());
        let options = Options::new().threads(1).verify(seed % 3 > 0).strategy(seed % 3 == 2);
        let (first, last) = (rng.u32(..2), rng.u32(1..6));
        (0..rng.usize(..9)).for_each(|_| model.add_variable(rng.u32(first..=last)));
        for call in 0..25 {
            (0..rng.usize(..5)).for_each(|_| model.change(rng, seed % 2 == 0));
            let assumptions = model.random_assumptions(rng);
            let answer = solver.solve(&model.formula, &assumptions, &options);
            let answer = answer.unwrap_or_else(|error| panic!("seed {seed}, call {call}: {error}"));
            model.confirm(&assumptions, &answer, rng);
            calls += 1;
            true_count += usize::from(answer.is_true());
            with_core += usize::from(!answer.failed_assumptions().is_empty());
        }
        model.confirm(&[], &model.formula.solve(&options).unwrap(), rng);
    }
    assert!((calls / 4..3 * calls / 4).contains(&true_count), "{true_count} of {calls}");
    assert!(with_core > calls / 20, "{with_core} of {calls}");
}

/// So many frames make the engine renew its solvers, while outer frames wait on the shelf.
#[test]
fn long_series_of_frames_match_brute_force() {
    for seed in 0..6 {
        let (rng, mut model) = (&mut Rng::with_seed(seed), Model::default());
        let (mut solver, options) = (Solver::new(), Options::new().threads(1).verify(true));
        (0..8).for_each(|at| model.add_variable(seed as u32 % 2 + at % (2 + seed as u32 / 2)));
        let mut true_count = 0;
        for _ in 0..1000 {
            for _ in 0..rng.usize(..3).min(model.frames.len()) + model.frames.len() / 3 {
                model.pop();
            }
            model.push();
            let clause = model.random_lits(rng, 3);
            model.add_clause(clause);
            if rng.u8(..4) == 0 {
                model.pop();
            }
            let answer = solver.solve(&model.formula, &[], &options).unwrap();
            model.confirm(&[], &answer, rng);
            true_count += usize::from(answer.is_true());
        }
        assert!((100..990).contains(&true_count), "seed {seed}: {true_count}");
    }
}

/// The `V` lines of all winning moves.
fn moves_by_brute_force(formula: &formula::Formula) -> BTreeSet<String> {
    let vars = &formula.prefix.blocks()[0].vars;
    let assignment = |bits: u32| -> Vec<_> {
        vars.iter().enumerate().map(|(index, var)| var.lit(bits >> index & 1 == 1)).collect()
    };
    let wins = |lits: &Vec<_>| testkit::winner_after(formula, lits) == first_player(formula);
    let line = |lits: Vec<_>| v_line(lits.into_iter().map(|lit| formula.names.of_lit(lit)));
    (0..1 << vars.len()).map(assignment).filter(wins).map(line).collect()
}

fn v_line(words: impl Iterator<Item = String>) -> String {
    format!("V {} 0", words.collect::<Vec<_>>().join(" "))
}

#[test]
fn the_winning_moves_are_those_of_brute_force() {
    let (sandbox, mut total) = (Sandbox::new(), 0);
    for seed in 0..400 {
        let plain = testkit::random_formula(seed);
        sandbox.write_formula("f", &plain);
        let (formula, expected) =
            (Formula::read(sandbox.path("f")).unwrap(), moves_by_brute_force(&plain));
        let word = |lit: Lit| {
            ["", "-"][usize::from(lit.is_negated())].to_owned() + formula.name(lit).unwrap()
        };
        let moves = formula.winning_moves(&Options::new().verify(seed % 2 == 0));
        let mut listed: Vec<_> =
            moves.map(|it| v_line(it.unwrap().into_iter().map(word))).collect();
        listed.sort();
        assert!(listed.iter().eq(&expected), "seed {seed}: {listed:?}");
        total += listed.len();
        if seed < 40 && expected.len() < 20 {
            // A chosen engine takes the way of a call that is too hard for the incremental one.
            let engine = ["auto", "expand"][seed as usize % 2];
            let code = exit_code(testkit::winner(&plain).goal());
            let run = sandbox.run(&["--all", "--verify", "--engine", engine, "f"]).exits(code);
            let mut lines: Vec<_> = run.stdout.lines().collect();
            assert!(lines.remove(0).starts_with("s cnf "));
            assert_eq!(lines.pop().unwrap(), format!("c winning moves: {}", expected.len()));
            lines.sort_unstable();
            assert!(lines.iter().eq(&expected), "seed {seed}: {lines:?}");
        }
    }
    assert!(total > 500, "{total}");
}

#[test]
fn a_long_list_is_streamed_and_obeys_its_limits() {
    let sandbox = Sandbox::new();
    let all: Vec<i32> = (1..=60).collect();
    sandbox.write_formula("f", &testkit::cnf(&[0; 60], &[&all]));
    let run = sandbox.run(&["--all", "--max-moves", "3", "f"]).exits(10);
    assert_eq!(run.prints("c winning moves: at least 3\n").stdout.lines().count(), 5);

    let run = sandbox.run(&["--all", "--max-moves", "2", "--json", "f"]).exits(10);
    let object: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((&object["count"], &object["complete"]), (&2.into(), &false.into()));
    assert_eq!(object["moves"][1].as_object().unwrap().len(), 60);

    let run = sandbox.run(&["--all", "--time-limit", "0.1", "f"]).exits(0).complains("time limit");
    let count = run.stdout.lines().count() - 2;
    assert!(run.stdout.ends_with(&format!("c winning moves: at least {count}\n")));

    let mut child = sandbox.command(&["--all", "f"]).spawn().unwrap();
    let line = BufReader::new(child.stdout.take().unwrap()).lines().nth(1).unwrap().unwrap();
    assert!(line.starts_with("V "));
    common::Outcome::of(child).exits(128 + 13);
    sandbox.run(&["--all", "--certificate", "s.aag", "f"]).exits(2);
}

#[test]
fn the_command_accepts_the_evidence_of_an_incremental_answer() {
    let sandbox = Sandbox::new();
    for (level, verdict) in [(0, "s VERIFIED FALSE"), (1, "s VERIFIED TRUE")] {
        let mut formula = Formula::new();
        let [a, b, x] = [("a", 0), ("b", 0), ("x", 1)]
            .map(|(name, offset)| formula.add_variable(name, level + offset).unwrap());
        let first_wins = formula.or([a, x]);
        formula.add_clause([if level == 0 { first_wins } else { !first_wins }]);
        let answer =
            Solver::new().solve(&formula, &[b, !a], &Options::new().strategy(true)).unwrap();
        assert_eq!(answer.failed_assumptions(), [!a]);
        answer.formula().write(sandbox.path("f.qcir.gz")).unwrap();
        answer.strategy().unwrap().write(sandbox.path("s.aig")).unwrap();
        sandbox.run(&["check", "f.qcir.gz", "s.aig"]).exits(0).prints(verdict);
        let rejection = formula.check(&[sandbox.path("s.aig")], &Options::new()).unwrap_err();
        assert!(matches!(rejection, Error::Rejected(text) if text.contains("loses the play a")));
    }
}

#[test]
fn stored_proofs_fit_formulas_that_were_read() {
    for (name, truth) in [("nim.qcir", true), ("false.qdimacs", false), ("true.qdimacs", true)] {
        let stem = name.split('.').next().unwrap();
        let evidence =
            ["aag", "lrat"].map(|ending| fixture(&format!("strategies/{stem}.{ending}")));
        assert_eq!(
            Formula::read(example(name)).unwrap().check(&evidence, &Options::new()),
            Ok(truth)
        );
    }
}

/// As clauses, a parity needs a refinement for each input. The portfolio recovers its gates.
#[test]
fn a_hard_call_goes_to_the_portfolio_with_its_assumptions() {
    let mut formula = Formula::new();
    let [a, b] = ["a", "b"].map(|name| formula.exists(name).unwrap());
    let inputs: Vec<Lit> = (0..30).map(|it| formula.forall(&format!("x{it}")).unwrap()).collect();
    let mut parity = a;
    for (index, &x) in inputs.iter().enumerate() {
        let (p, next) = (parity, formula.exists(&format!("p{index}")).unwrap());
        for clause in [[p, x, !next], [p, !x, next], [!p, x, next], [!p, !x, !next]] {
            formula.add_clause(clause);
        }
        parity = next;
    }
    formula.add_clause([b, parity]);
    let (mut solver, options) = (Solver::new(), Options::new().verify(true).strategy(true));
    assert_eq!(solver.solve(&formula, &[!a], &options).unwrap().outer_move(), [!a, b]);
    assert_eq!(solver.solve(&formula, &[!b], &options).unwrap().failed_assumptions(), [!b]);
    assert_eq!(formula.winning_moves(&options).map(Result::unwrap).count(), 2);
}

/// Random clauses, far too many variables for any engine.
fn hard_formula() -> Formula {
    let (rng, mut formula) = (&mut Rng::with_seed(0), Formula::new());
    let lits: Vec<Lit> = (0..1000).map(|it| formula.exists(&format!("v{it}")).unwrap()).collect();
    formula.push();
    for _ in 0..5000 {
        formula.add_clause(
            [(); 3].map(|()| [|it| it, |it: Lit| !it][rng.usize(..2)](lits[rng.usize(..1000)])),
        );
    }
    formula
}

#[test]
fn limits_end_a_call_and_leave_the_solver_usable() {
    let (mut formula, mut solver, asked) = (hard_formula(), Solver::new(), AtomicUsize::new(0));
    for (options, expected) in [
        (Options::new().time_limit(Duration::from_millis(50)), Error::TimeLimit),
        (
            Options::new().interrupt_when(move || asked.fetch_add(1, Ordering::Relaxed) > 3),
            Error::Interrupted,
        ),
        (Options::new().memory_limit(1), Error::MemoryLimit),
    ] {
        assert_eq!(solver.solve(&formula, &[], &options).unwrap_err(), expected);
        assert_eq!(formula.solve(&options).unwrap_err(), expected);
        assert_eq!(formula.winning_moves(&options).collect::<Vec<_>>(), [Err(expected)]);
    }
    formula.pop().unwrap();
    assert!(solver.solve(&formula, &[], &Options::new().verify(true)).unwrap().is_true());
}

#[test]
fn misuse_gets_an_error_that_names_its_cause() {
    fn refuses<T: std::fmt::Debug>(result: Result<T, Error>, part: &str) {
        assert!(matches!(&result, Err(Error::BadInput(text)) if text.contains(part)), "{result:?}");
    }
    let (mut formula, options) = (Formula::new(), Options::new().strategy(true));
    let (x, y) = (formula.forall("x").unwrap(), formula.exists("y").unwrap());
    let gate = formula.and([x, y]);
    refuses(formula.exists("x"), "`x` exists already");
    refuses(formula.exists("a b"), "letters, digits");
    refuses(formula.add_variable("z", u32::MAX), "level below");
    refuses(formula.pop(), "without a push");
    refuses(formula.write("f.txt"), "ends in .qcir");
    refuses(formula.check(&[""; 0], &options), "one file");
    refuses(Solver::new().solve(&formula, &[y], &options), "not `y`");
    refuses(Solver::new().solve(&formula, &[gate], &options), "not a gate");
    refuses(Formula::parse("p cnf 1 1\nx 0\n"), "line 2");
    refuses(Formula::read("missing.qcir"), "missing.qcir");
    let answer = formula.solve(&options).unwrap();
    refuses(answer.strategy().unwrap().reply(&[y]), "the winner's");
    refuses(answer.strategy().unwrap().reply(&[x, !x]), "both ways");
    assert!(Formula::parse("p cnf 1 2\n1 0\n").unwrap().warnings()[0].contains("cut off"));
}

#[test]
fn every_type_can_change_threads() {
    fn shared<T: Send + Sync>() {}
    shared::<(Formula, Options, Solver, Answer, qedbf::Strategy, qedbf::WinningMoves, Error)>();
}

#[test]
fn the_library_has_the_engines_and_proofs_of_the_command() {
    use qedbf::Engine;
    let sandbox = Sandbox::new();
    let formula = Formula::read(common::example("nim.qcir")).unwrap();
    for (engine, ending) in [
        (Engine::Expand, "qrat"),
        (Engine::Abstract, "qrat"),
        (Engine::Qcdcl, "qrp"),
        (Engine::Bdd, "qproof"),
        (Engine::Split, "seq"),
    ] {
        let path = sandbox.path(&format!("p.{ending}"));
        let answer =
            formula.solve(&Options::new().verify(true).engine(engine).proof(&path)).unwrap();
        assert!(answer.is_true() && answer.is_verified());
        assert_eq!(answer.outer_move(), [!formula.variable("alice_takes_two").unwrap()]);
        let statistics = answer.statistics();
        assert!(statistics.solved_by.starts_with(&format!("{engine:?}").to_lowercase()));
        assert!(!statistics.counters.is_empty() && statistics.warnings.is_empty());
        assert_eq!(formula.check(&[&path], &Options::new()), Ok(true), "{engine:?}");
    }
    let idle = Options::new().engine(Engine::Split).form(qedbf::Form::Clauses);
    assert!(formula.solve(&idle).unwrap().statistics().warnings[0].contains("no effect"));
    assert!(matches!(formula.solve(&Options::new().without("nothing")), Err(Error::BadInput(_))));
}

#[test]
fn the_proof_of_a_call_with_assumptions_is_of_the_answers_formula() {
    let sandbox = Sandbox::new();
    let formula = Formula::parse("p cnf 3 2\ne 1 2 0\na 3 0\n1 3 0\n1 2 -3 0\n").unwrap();
    let (a, path) = (formula.variable("1").unwrap(), sandbox.path("p.qrat"));
    for engine in [qedbf::Engine::Auto, qedbf::Engine::Qcdcl] {
        for (assumption, truth) in [(a, true), (!a, false)] {
            let options = Options::new().engine(engine).proof(&path);
            let answer = Solver::new().solve(&formula, &[assumption], &options).unwrap();
            assert_eq!(answer.formula().check(&[&path], &options), Ok(truth));
        }
    }
}

#[test]
fn the_proof_of_a_universal_assumption_is_of_the_written_file_despite_an_unread_gate() {
    let sandbox = Sandbox::new();
    let mut formula = Formula::parse("p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n1 -2 0\n").unwrap();
    let [x, y] = ["1", "2"].map(|name| formula.variable(name).unwrap());
    formula.xor(x, y);
    let options = Options::new().proof(sandbox.path("p.qed"));
    let answer = Solver::new().solve(&formula, &[x], &options).unwrap();
    answer.formula().write(sandbox.path("f.qcir")).unwrap();
    sandbox.run(&["check", "f.qcir", "p.qed"]).exits(0).prints("s VERIFIED TRUE");
}

#[test]
fn the_proof_of_a_universal_assumption_is_of_the_written_file_in_any_order_of_adding() {
    let (sandbox, mut formula) = (Sandbox::new(), Formula::new());
    let (y, x) = (formula.add_variable("y", 2).unwrap(), formula.add_variable("x", 1).unwrap());
    formula.add_clause([x, y]);
    formula.add_clause([x, !y]);
    let options = Options::new().proof(sandbox.path("p.qed"));
    let answer = Solver::new().solve(&formula, &[x], &options).unwrap();
    answer.formula().write(sandbox.path("f.qcir")).unwrap();
    sandbox.run(&["check", "f.qcir", "p.qed"]).exits(0).prints("s VERIFIED TRUE");
}
