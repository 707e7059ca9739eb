//! `qedbf play`.

mod game;
mod moves;

use crate::console;
use crate::console::Console;
use crate::reading;
use check::strategy::Validation;
use driver::checking::read_strategy;
use files::Failure;
use formats::input::text::{self, printable};
use formula::{Block, Formula, Player, Var};
use game::Game;
use moves::Vocabulary;
use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  qedbf nim.qcir --certificate s.aag
  qedbf play nim.qcir s.aag                        answer each line that starts with ?
  echo bob_takes_two=1 | qedbf play nim.qcir s.aag

Exit codes: 0 the strategy won, 1 it lost or is illegal, 2 bad input or usage.";

const MOVES: &str = "c answer each ? with name or name=1 for true, -name or name=0 for false, \
    and *=0 or *=1 for all that are left\n";

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The formula
    file: PathBuf,
    /// The strategy to play against, as --certificate writes it
    strategy: PathBuf,
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    if [&args.file, &args.strategy].iter().any(|path| *path == Path::new("-")) {
        return Err(Failure::BadInput("play reads the moves from standard input".into()));
    }
    let formula = reading::read_formula(&args.file)?;
    let strategy =
        read_strategy(&formula, &args.strategy, &mut files::open(&args.strategy)?, &Console)?;
    Validation::new(&formula, &strategy).map_err(|it| files::rejection(&args.strategy, it))?;
    let user = strategy.winner.opponent();
    let side = if user == Player::Exists { "exists" } else { "forall" };
    console::print(format_args!("c you play {side}, and win if the matrix is {}\n", user.goal()))?;
    let mut opponent = Opponent::new(&formula, user)?;
    let mut game = Game::new(&formula, &strategy);
    for block in formula.prefix.blocks() {
        if block.level.player() == user {
            opponent.fill(block, &mut game)?;
        } else {
            let line = |lit| format!("V {} 0\n", printable(&formula.names.of_lit(lit)));
            console::print(game.reply(block).into_iter().map(line).collect::<String>())?;
        }
    }
    let value = game.matrix();
    let verdict = if value == user.goal() { "LOSES" } else { "WINS" };
    console::print(format_args!("c the matrix is {value}\ns STRATEGY {verdict}\n"))?;
    Ok(u8::from(value == user.goal()))
}

/// The person or the script on standard input.
struct Opponent<'a> {
    formula: &'a Formula,
    vocabulary: Vocabulary<'a>,
    /// A person gets another try after a slip.
    is_person: bool,
    unread: VecDeque<String>,
    line_number: u64,
}

impl<'a> Opponent<'a> {
    fn new(formula: &'a Formula, user: Player) -> Result<Opponent<'a>, Failure> {
        let is_person = io::stdin().is_terminal();
        if is_person {
            console::print(MOVES)?;
        }
        let vocabulary = Vocabulary::new(formula, user);
        Ok(Opponent { formula, vocabulary, is_person, unread: VecDeque::new(), line_number: 0 })
    }

    /// Asks once, and reads until the block is complete. A person is reminded of what is left.
    fn fill(&mut self, block: &Block, game: &mut Game) -> Result<(), Failure> {
        let mut open = &block.vars[..];
        let mut asks = true;
        while let Some(first) = open.iter().position(|&var| game.value(var).is_none()) {
            open = &open[first..];
            if std::mem::replace(&mut asks, self.is_person) {
                let left = open.iter().filter(|&&var| game.value(var).is_none());
                let names: Vec<String> = left.map(|&var| self.name(var)).collect();
                console::print(format_args!("? {}\n", names.join(" ")))?;
            }
            let line = self.read_line(open[0])?;
            match self.vocabulary.parse(&line, open, game) {
                Ok(lits) => lits.into_iter().for_each(|lit| game.play(lit)),
                Err(cause) if self.is_person => _ = writeln!(io::stderr(), "{cause}"),
                Err(cause) => return Err(failure(format!("line {}: {cause}", self.line_number))),
            }
        }
        Ok(())
    }

    fn read_line(&mut self, missing: Var) -> Result<String, Failure> {
        if self.unread.is_empty() {
            let (mut input, mut bytes) = (io::stdin().lock(), Vec::new());
            input.read_until(b'\n', &mut bytes).map_err(failure)?;
            // UTF-16 comes from a saved file, so nobody is waiting for a reply.
            if bytes.contains(&0) || bytes.starts_with(b"\xff\xfe") {
                input.read_to_end(&mut bytes).map_err(failure)?;
            }
            self.unread.extend(text::decode(&bytes).lines().map(String::from));
        }
        self.line_number += 1;
        let line = self.unread.pop_front();
        line.ok_or_else(|| failure(format!("the moves end before `{}` is set", self.name(missing))))
    }

    fn name(&self, var: Var) -> String {
        printable(&self.formula.names.of(var))
    }
}

fn failure(cause: impl std::fmt::Display) -> Failure {
    files::failure_in(Path::new("-"), cause)
}
