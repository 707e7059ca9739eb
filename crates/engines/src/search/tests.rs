use super::*;
use check::strategy::Validation;
use fastrand::Rng;
use formula::{Circuit, Formula, GateKind, Matrix, Var};
use support::StopFlag;

fn setup(evidence: Evidence, runs_alone: bool) -> Setup {
    Setup { evidence, seed: 0, calculus: None, runs_alone }
}

/// Solves in short turns. The kernel confirms the journal, and the strategy that is drawn from it.
fn solve_and_confirm(formula: &Formula, table_bytes: u64) -> (Answer, game::Counts) {
    let mut search =
        Search::new(View::of_formula(formula), &setup(Evidence::Strategy, true), 1 << 30);
    let answer = search.set_up(&mut Budget::unlimited()).unwrap().unwrap_or_else(|| {
        search.game.as_mut().unwrap().limits.table_bytes = table_bytes;
        loop {
            match search.run(&mut Budget::new(100, StopFlag::default())) {
                Err(Stop::OutOfTicks) => {}
                result => break result.unwrap(),
            }
        }
    });
    let (mut prover, empty) =
        certify::confirm_plain(formula, &search.bench, &answer, true).unwrap();
    assert_eq!(prover.conclude(empty).unwrap().outer_move().unwrap(), answer.outer_move);
    let mut compiled = certify::strategy::compile(formula, &prover, empty).unwrap();
    let validation = Validation::new(formula, compiled.strategy()).unwrap();
    let mut checker = validation.checker();
    compiled.prove(&validation, &mut checker).unwrap();
    checker.finish().unwrap();
    let counts = search.game.map(|game| game.counts).unwrap_or_default();
    assert!(counts.table_bytes <= table_bytes);
    (answer, counts)
}

/// Checks the answers against brute force, and counts by answer the runs that met a position again.
fn runs_with_hits(formulas: impl Iterator<Item = Formula>) -> [usize; 2] {
    let mut runs = [0, 0];
    for (seed, formula) in formulas.enumerate() {
        let (answer, counts) = solve_and_confirm(&formula, u64::MAX);
        assert_eq!(answer.winner, testkit::winner(&formula), "seed {seed}");
        let mut unproved = start(View::of_formula(&formula), &setup(Evidence::None, true)).unwrap();
        for Answer { winner, outer_move, .. } in
            [unproved.run(&mut Budget::unlimited()).unwrap(), answer]
        {
            assert!(testkit::outer_move_wins(&formula, winner, &outer_move), "seed {seed}");
            runs[usize::from(winner.goal())] += usize::from(counts.hits > 0);
        }
    }
    runs.map(|count| count / 2)
}

#[test]
fn random_formulas_agree_with_brute_force() {
    let runs = runs_with_hits((0..4000).map(testkit::random_formula));
    assert!(runs.iter().all(|&count| count > 5), "{runs:?}");
}

#[test]
fn a_cut_that_nothing_crosses_is_one_position() {
    let mut circuit = Circuit::new(4);
    let [a, b, c, d] = [0, 1, 2, 3].map(|index| Var::new(index).positive());
    let (flat, pair) =
        (circuit.push(GateKind::And, &[a, b, c]), circuit.push(GateKind::And, &[a, b]));
    let nested = circuit.push(GateKind::And, &[pair, c]);
    let never = circuit.push(GateKind::And, &[flat, !nested]);
    for (output, winner) in
        [(never, Player::Forall), (circuit.push(GateKind::Or, &[never, d]), Player::Exists)]
    {
        circuit.output = output;
        let prefix = Prefix::new([0, 0, 1, 2].map(Level).into());
        let formula = Formula::numbered(prefix, Matrix::Circuit(circuit.clone()));
        assert_eq!(solve_and_confirm(&formula, u64::MAX).0.winner, winner);
    }
}

/// Each move changes a state of a few bits by a random rule.
fn random_machine(seed: u64) -> Formula {
    let rng = &mut Rng::with_seed(seed);
    let (first, move_count) = (rng.u32(0..2), rng.usize(3..=6));
    let levels = (0..2 * move_count as u32).map(|index| Level(first + index / 2)).collect();
    let mut circuit = Circuit::new(2 * move_count);
    let mut state = vec![Var::new(0).positive(), Var::new(1).positive()];
    let mut rules = Vec::new();
    for step in 1..move_count {
        let pool =
            [&state[..], &[2 * step, 2 * step + 1].map(|it| Var::new(it).positive())].concat();
        let pick = |rng: &mut Rng| pool[rng.usize(..pool.len())].var().lit(rng.bool());
        let mut gate = |rng: &mut Rng| match rng.u32(..3) {
            0 => circuit.push(GateKind::Xor, &[pick(rng), pick(rng)]),
            1 => circuit.push(GateKind::Ite, &[pick(rng), pick(rng), pick(rng)]),
            _ => circuit.push(GateKind::Or, &[pick(rng), pick(rng), pick(rng)]),
        };
        state = (0..3).map(|_| gate(rng)).collect();
        rules.push(gate(rng));
    }
    // A rule binds the player who moves.
    let mut goal = circuit.push(GateKind::Xor, &state[..2]);
    for (step, &rule) in (1..move_count as u32).zip(&rules).rev() {
        goal = match Level(first + step).player() {
            Player::Exists => circuit.push(GateKind::And, &[rule, goal]),
            Player::Forall => circuit.push(GateKind::Or, &[!rule, goal]),
        };
    }
    circuit.output = goal;
    Formula::numbered(Prefix::new(levels), Matrix::Circuit(circuit))
}

#[test]
fn random_machines_agree_with_brute_force() {
    let runs = runs_with_hits((0..1500).map(random_machine));
    assert!(runs.iter().all(|&count| count > 50), "{runs:?}");
}

/// Rules define some variables as gates, at times from each other or from later ones. Half of the
/// formulas are negated, so that the rules bind the universal player.
fn random_definitions(seed: u64) -> Formula {
    let rng = &mut Rng::with_seed(seed);
    let (count, is_dual) = (rng.usize(6..=11), rng.bool());
    let levels = (0..count).map(|it| Level((it * 5 / count) as u32 + u32::from(is_dual))).collect();
    let mut circuit = Circuit::new(count);
    let mut rules = Vec::new();
    for index in (2..count).filter(|index| index * 5 / count % 2 == 0) {
        if rng.u32(..4) == 0 {
            continue;
        }
        let (output, end) =
            (Var::new(index).lit(rng.bool()), if rng.u32(..4) == 0 { count } else { index });
        let mut inputs = Vec::new();
        for _ in 0..rng.usize(1..=3) {
            let pair = [(); 2].map(|()| Var::new(rng.usize(..end)).lit(rng.bool()));
            inputs.push(if rng.bool() { pair[0] } else { circuit.push(GateKind::Xor, &pair) });
        }
        rules.extend(inputs.iter().map(|&input| circuit.push(GateKind::Or, &[output, !input])));
        inputs.push(!output);
        rules.push(circuit.push(GateKind::Or, &inputs));
    }
    for _ in 0..rng.usize(..4) {
        let clause = [(); 3].map(|()| Var::new(rng.usize(..count)).lit(rng.bool()));
        rules.push(circuit.push(GateKind::Or, &clause));
    }
    let goal = circuit.push(GateKind::And, &rules);
    circuit.output = if is_dual { !goal } else { goal };
    Formula::numbered(Prefix::new(levels), Matrix::Circuit(circuit))
}

#[test]
fn defined_variables_are_replaced_and_the_answers_agree_with_brute_force() {
    runs_with_hits((0..2000).map(random_definitions));
    let mut replaced = [[0; 2]; 2];
    for formula in (0..2000).map(random_definitions) {
        let View { prefix, aig, root } = View::of_formula(&formula);
        let bench = &mut Workbench { aig, journal: Journal::new(false) };
        let blocks = Definitions::new(bench, root, prefix.blocks()[0].level).blocks.len();
        let truth = testkit::winner(&formula).goal();
        replaced[usize::from(root.is_negated())][usize::from(truth)] += usize::from(blocks == 2);
    }
    assert!(replaced.as_flattened().iter().all(|&count| count > 30), "{replaced:?}");
}

/// Two players take free cells in turn, and the first wants all cells of one line. The second
/// names a cell in binary, and the first has to mark it, or may mark any if it is not free.
struct Board {
    cells: usize,
    rounds: usize,
    lines: Vec<u32>,
}

impl Board {
    fn random(seed: u64) -> Board {
        let rng = &mut Rng::with_seed(seed);
        let cells = rng.usize(7..=9);
        let line = |rng: &mut Rng| (0..4).fold(0, |line, _| line | 1 << rng.usize(..cells));
        let count = rng.usize(2..12);
        Board { cells, rounds: rng.usize(2..=3), lines: (0..count).map(|_| line(rng)).collect() }
    }

    fn first_player_wins(&self, own: u32, taken: u32) -> bool {
        let free = |taken: u32| (0..self.cells).map(|it| 1 << it).filter(move |it| taken & it == 0);
        free(taken).any(|cell| {
            let (own, taken) = (own | cell, taken | cell);
            match own.count_ones() as usize > self.rounds {
                true => self.lines.iter().any(|&line| line & !own == 0),
                false => free(taken).all(|reply| self.first_player_wins(own, taken | reply)),
            }
        })
    }

    fn formula(&self) -> Formula {
        let mut levels = Vec::new();
        let mut block = |level: usize, count: usize| -> Vec<Lit> {
            levels.extend(vec![Level(level as u32); count]);
            (levels.len() - count..levels.len()).map(|it| Var::new(it).positive()).collect()
        };
        let names: Vec<_> = (0..self.rounds).map(|round| block(2 * round + 1, 4)).collect();
        let marks: Vec<_> =
            (0..=2 * self.rounds).map(|ply| block(ply.next_multiple_of(2), self.cells)).collect();
        let mut circuit = Circuit::new(levels.len());
        let nothing = circuit.push(GateKind::Or, &[]);
        let (mut own, mut taken) = (vec![nothing; self.cells], vec![nothing; self.cells]);
        let mut rules = Vec::new();
        for (ply, marks) in marks.iter().enumerate() {
            let mut or = |lits: &[Lit]| circuit.push(GateKind::Or, lits);
            rules.push(or(marks));
            for (cell, &mark) in marks.iter().enumerate() {
                rules.extend(marks[..cell].iter().map(|&other| or(&[!mark, !other])));
                rules.push(or(&[!mark, !taken[cell]]));
                if ply % 2 == 0 {
                    own[cell] = or(&[own[cell], mark]);
                } else {
                    let bits = names[ply / 2].iter().enumerate();
                    let differs = bits.map(|(bit, lit)| lit.var().lit(cell >> bit & 1 == 0));
                    rules.push(or(&differs.chain([taken[cell], mark]).collect::<Vec<_>>()));
                }
                taken[cell] = or(&[taken[cell], mark]);
            }
        }
        let mut is_full = |&line: &u32| {
            let cells = (0..self.cells).filter(|cell| line >> cell & 1 == 1);
            circuit.push(GateKind::And, &cells.map(|cell| own[cell]).collect::<Vec<_>>())
        };
        let lines: Vec<Lit> = self.lines.iter().map(&mut is_full).collect();
        rules.push(circuit.push(GateKind::Or, &lines));
        circuit.output = circuit.push(GateKind::And, &rules);
        Formula::numbered(Prefix::new(levels), Matrix::Circuit(circuit))
    }
}

#[test]
fn board_games_agree_with_their_game_trees() {
    let mut wins = [0, 0];
    for (seed, board) in (0..60).map(Board::random).enumerate() {
        let first_wins = board.first_player_wins(0, 0);
        let (answer, _) = solve_and_confirm(&board.formula(), u64::MAX);
        assert_eq!(answer.winner.goal(), first_wins, "seed {seed}");
        wins[usize::from(first_wins)] += 1;
    }
    assert!(wins.iter().all(|&count| count > 10), "{wins:?}");
}

#[test]
fn a_full_table_forgets_and_the_answer_stays() {
    let mut evictions = 0;
    for (seed, board) in (0..12).map(Board::random).enumerate() {
        let (answer, counts) = solve_and_confirm(&board.formula(), 500 * seed as u64);
        assert_eq!(answer.winner.goal(), board.first_player_wins(0, 0), "seed {seed}");
        evictions += counts.evictions;
    }
    assert!(evictions > 100, "{evictions}");
}

#[test]
fn the_forced_answer_is_a_stage_of_its_own() {
    let view = View::of_formula(&Board { cells: 7, rounds: 2, lines: vec![7] }.formula());
    let mut bench = Workbench { aig: view.aig, journal: Journal::new(false) };
    let definitions = Definitions::new(&mut bench, view.root, Level(0));
    assert_eq!(definitions.root, view.root, "a one-hot move is no definition");
    let stages = stages::stages(&bench.aig, &definitions, &bench.aig.cone([view.root]));
    let sizes: Vec<_> = stages.iter().map(|it| (it.level.0, it.variables.len())).collect();
    assert_eq!(sizes, [(0, 7), (1, 4), (2, 7), (2, 7), (3, 4), (4, 7), (4, 7)]);
}

#[test]
fn a_cut_of_any_width_finds_exactly_the_covered_positions() {
    use table::{Table, Win, Word};
    let rng = &mut Rng::with_seed(0);
    for words in 1..=4 {
        let (mut table, mut cubes) = (Table::new(64 * words), Vec::<Vec<Word>>::new());
        let mask = 0x8000_0100_0000_0001 | if words < 3 { 0xf0 } else { 0 };
        for _ in 0..600 {
            let word = |_| Word { named: (rng.u64(..) | rng.u64(..)) & mask, values: rng.u64(..) };
            let mut position: Vec<Word> = (0..words).map(word).collect();
            let agrees = |(a, b): (&Word, &Word)| (a.values ^ b.values) & a.named == 0;
            let covers = |cube: &Vec<Word>| cube.iter().zip(&position).all(agrees);
            let covering: Vec<usize> = (0..cubes.len()).filter(|&it| covers(&cubes[it])).collect();
            if let Some(win) = table.find(&mut position) {
                assert!(covering.contains(&win.lemma.index()));
                assert!(
                    cubes[win.lemma.index()].iter().zip(&position).all(|(a, b)| a.named == b.named)
                );
            } else {
                assert_eq!(covering, []);
                let lemma = Lemma::new(cubes.len());
                table.insert(&position, Win { winner: Player::Exists, lemma, pending: Edge::TRUE });
                cubes.push(position);
            }
        }
        assert!((20..590).contains(&cubes.len()), "{}", cubes.len());
    }
}

#[test]
fn beside_other_engines_it_gives_way_unless_the_formula_looks_like_a_game() {
    let run = |formula: &Formula| {
        let engine = start(View::of_formula(formula), &setup(Evidence::None, false));
        engine.map(|mut engine| engine.run(&mut Budget::unlimited()).map(|answer| answer.winner))
    };
    // One block copies the one before, so each move there needs a reply of its own.
    let copying = |level: u32, blocks: u32, width: usize| {
        let mut levels = vec![Level(level); width];
        levels.extend(vec![Level(level + 1); width]);
        levels.extend((0..blocks).map(Level));
        let mut circuit = Circuit::new(levels.len());
        let pair = |it: usize| [Var::new(it).positive(), Var::new(width + it).negative()];
        let equal: Vec<Lit> = (0..width).map(|it| circuit.push(GateKind::Xor, &pair(it))).collect();
        circuit.output = circuit.push(GateKind::And, &equal);
        Formula::numbered(Prefix::new(levels), Matrix::Circuit(circuit))
    };
    assert_eq!(run(&copying(1, 3, 4)), None);
    assert_eq!(run(&copying(1, 5, 4)), Some(Ok(Player::Exists)));
    for (formula, reason) in [
        (copying(3, 5, 4), "the last two blocks hold most of the gates"),
        (copying(1, 5, 20), "the moves are hard to find"),
        (copying(1, 5, 900), "the moves are hard to find"),
        (copying(1, 5, 2000), "the positions are too large"),
    ] {
        assert_eq!(run(&formula), Some(Err(Stop::GaveUp(reason))));
    }
}
