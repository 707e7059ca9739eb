//! `qedbf gen domino`: two players take turns to lay a domino on one row of squares, and whoever
//! cannot loses. The encoding is that of Bryant and Heule, "Dual Proof Generation for Quantified
//! Boolean Formulas with a BDD-Based Solver" (2021). A move picks an edge between two squares.

use files::{Failure, OutputFile};
use formula::{Cnf, Lit, Var};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

#[derive(clap::Args, Debug)]
pub struct Args {
    /// The number of squares
    #[arg(value_parser = clap::value_parser!(u16).range(2..=400))]
    squares: u16,
    /// The formula is true if this player wins
    #[arg(long, value_enum, default_value = "first")]
    player: Seat,
    /// Where the prefix has the variables that the moves define
    #[arg(long, value_enum, default_value = "end")]
    tseitin: Placement,
    /// The QDIMACS file to write
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Also write a BDD order that follows the board, for `solve --order`
    #[arg(long, value_name = "FILE")]
    write_order: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Seat {
    First,
    Second,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Placement {
    /// In one innermost block
    End,
    /// Right after their move
    After,
    /// Right before an existential move, and right after a universal one
    Before,
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    let game = Game::new(args.squares.into(), args.player);
    let mut order = None;
    if let Some(path) = &args.write_order {
        files::ensure_distinct(path, &[&args.output])?;
        let file = order.insert(OutputFile::create(path)?);
        write_line(file, "", &game.order(), "").map_err(|error| file.failure(error))?;
    }
    files::write(&args.output, |out| game.write(args.tseitin, out))?;
    order.map_or(Ok(()), OutputFile::commit).map(|()| 0)
}

/// The variables of one move. The first move has no `is_available` and no `is_allowed`.
struct Move {
    picks: Vec<Lit>,
    /// No move up to this one has picked the edge.
    is_unpicked: Vec<Lit>,
    /// Neither the edge nor a neighbour was picked before.
    is_available: Vec<Lit>,
    /// The edge is available if this move picks it.
    is_allowed: Vec<Lit>,
    /// What holds of the move as a whole. The last one says that it is legal.
    summaries: Vec<Lit>,
}

struct Game {
    player: Seat,
    var_count: usize,
    cnf: Cnf,
    moves: Vec<Move>,
    /// By the number of legal moves, if the game is won when it ends after so many.
    wins: Vec<Option<Lit>>,
}

impl Game {
    fn new(squares: usize, player: Seat) -> Game {
        let mut game =
            Game { player, var_count: 0, cnf: Cnf::default(), moves: Vec::new(), wins: Vec::new() };
        for _ in 0..squares / 2 {
            game.add_move(squares - 1);
        }
        game.add_wins();
        game
    }

    /// Whether the existential player makes the move with this number, counted from 1.
    fn is_own(&self, number: usize) -> bool {
        number.is_multiple_of(2) == (self.player == Seat::Second)
    }

    fn new_variable(&mut self) -> Lit {
        self.var_count += 1;
        Var::new(self.var_count - 1).positive()
    }

    fn new_variables(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.new_variable()).collect()
    }

    fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        lits.into_iter().for_each(|lit| self.cnf.push_item(lit));
        self.cnf.close();
    }

    fn define_and(&mut self, gate: Lit, inputs: &[Lit]) {
        inputs.iter().for_each(|&input| self.add_clause([!gate, input]));
        self.add_clause([gate].into_iter().chain(inputs.iter().map(|&input| !input)));
    }

    fn define_exactly_one(&mut self, gate: Lit, inputs: &[Lit]) {
        for (index, &first) in inputs.iter().enumerate() {
            inputs[index + 1..]
                .iter()
                .for_each(|&second| self.add_clause([!gate, !first, !second]));
        }
        self.add_clause([!gate].into_iter().chain(inputs.iter().copied()));
        for &chosen in inputs {
            let others = inputs.iter().map(|&input| if input == chosen { !input } else { input });
            self.add_clause([gate].into_iter().chain(others));
        }
    }

    fn add_move(&mut self, edges: usize) {
        let before = self.moves.last().map_or(Vec::new(), |last| last.is_unpicked.clone());
        let (picks, is_unpicked) = (self.new_variables(edges), self.new_variables(edges));
        let picks_one = self.new_variable();
        let is_available = self.new_variables(before.len());
        let is_allowed = self.new_variables(before.len());
        let all_allowed = (!before.is_empty()).then(|| self.new_variable());
        let is_legal = self.new_variable();
        for edge in 0..edges {
            let inputs = [!picks[edge]].into_iter().chain(before.get(edge).copied());
            self.define_and(is_unpicked[edge], &inputs.collect::<Vec<_>>());
        }
        for (edge, &gate) in is_available.iter().enumerate() {
            self.define_and(gate, &before[edge.saturating_sub(1)..edges.min(edge + 2)]);
        }
        for (edge, &gate) in is_allowed.iter().enumerate() {
            self.define_and(!gate, &[picks[edge], !is_available[edge]]);
        }
        self.define_exactly_one(picks_one, &picks);
        all_allowed.into_iter().for_each(|gate| self.define_and(gate, &is_allowed));
        let mut summaries: Vec<Lit> = [picks_one].into_iter().chain(all_allowed).collect();
        self.define_and(is_legal, &summaries);
        summaries.push(is_legal);
        self.moves.push(Move { picks, is_unpicked, is_available, is_allowed, summaries });
    }

    /// The existential player wins if the last legal move is its own.
    fn add_wins(&mut self) {
        let legal = self.moves.iter().filter_map(|played| played.summaries.last().copied());
        let legal: Vec<Lit> = legal.collect();
        let wins = (0..=legal.len()).map(|count| self.is_own(count).then(|| self.new_variable()));
        let wins: Vec<Option<Lit>> = wins.collect();
        self.add_clause(wins.iter().flatten().copied());
        for (count, &win) in wins.iter().enumerate() {
            let Some(win) = win else { continue };
            legal[..count].iter().for_each(|&is_legal| self.add_clause([!win, is_legal]));
            legal.get(count).into_iter().for_each(|&is_legal| self.add_clause([!win, !is_legal]));
        }
        self.wins = wins;
    }

    /// By level: whether it is existential, and its variables. Neighbours of one kind stay apart,
    /// as that is all that tells `After` from `Before`.
    fn prefix_lines(&self, placement: Placement) -> BTreeMap<usize, (bool, Vec<Lit>)> {
        let mut lines = BTreeMap::new();
        let mut bind = |level: usize, is_existential: bool, vars: &[Lit]| {
            lines.entry(level).or_insert((is_existential, Vec::new())).1.extend(vars);
        };
        let end = 2 * self.wins.len();
        for (played, number) in self.moves.iter().zip(1..) {
            let (picked, defined) = match placement {
                Placement::End => (number, end),
                Placement::Before if self.is_own(number) => (2 * number, 2 * number - 1),
                _ => (2 * number - 1, 2 * number),
            };
            bind(picked, self.is_own(number), &played.picks);
            let Move { is_unpicked, is_available, is_allowed, summaries, .. } = played;
            for vars in [is_unpicked, is_available, is_allowed, summaries] {
                bind(defined, true, vars);
            }
        }
        for (count, win) in self.wins.iter().enumerate().filter(|(_, win)| win.is_some()) {
            let level = if placement == Placement::End { end } else { 2 * (count + 1) };
            bind(level, true, win.as_slice());
        }
        lines
    }

    fn write(&self, placement: Placement, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "p cnf {} {}", self.var_count, self.cnf.len())?;
        for (is_existential, vars) in self.prefix_lines(placement).values() {
            write_line(out, if *is_existential { "e " } else { "a " }, vars, "0")?;
        }
        self.cnf.iter().try_for_each(|clause| write_line(out, "", clause, "0"))
    }

    /// First what holds of whole moves, and then edge by edge.
    fn order(&self) -> Vec<Lit> {
        let mut order = Vec::new();
        for (played, win) in self.moves.iter().zip(&self.wins) {
            order.extend(played.summaries.iter().chain(win));
        }
        order.extend(self.wins[self.moves.len()]);
        for edge in 0..self.moves[0].picks.len() {
            for Move { picks, is_unpicked, is_available, is_allowed, .. } in &self.moves {
                let lists = [is_available, picks, is_unpicked, is_allowed];
                order.extend(lists.into_iter().filter_map(|list| list.get(edge)));
            }
        }
        order
    }
}

fn write_line(out: &mut dyn Write, start: &str, lits: &[Lit], end: &str) -> io::Result<()> {
    write!(out, "{start}")?;
    lits.iter().try_for_each(|lit| write!(out, "{} ", lit.to_dimacs()))?;
    writeln!(out, "{end}")
}
