//! `qedbf play`.

mod game;
mod moves;

use crate::console::Console;
use crate::limits::Limits;
use crate::{console, exit, reading, words};
use check::strategy::Validation;
use driver::checking::read_strategy;
use driver::series::Context;
use driver::words::{Part, Words};
use driver::{Config, Wanted};
use files::Failure;
use formats::input::text::{self, printable};
use formula::{Block, Formula, Player, Var};
use game::{Adviser, Game};
use moves::Vocabulary;
use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use support::StopFlag;

const EXAMPLES: &str = "\
Examples:
  qedbf play nim.qcir                              solve each position as it comes
  qedbf nim.qcir --certificate s.aag
  qedbf play nim.qcir s.aag                        answer each line that starts with ?
  echo bob_takes_two=1 | qedbf play nim.qcir s.aag

Exit codes: 0 the strategy won, 1 it lost or is illegal, 2 bad input or usage, 3 a limit.";

const MOVES: &str = "c answer each ? with name or name=1 for true, -name or name=0 for false, \
    and *=0 or *=1 for all that are left\n";

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The formula
    file: PathBuf,
    /// The strategy to play against, as --certificate writes it. Without one, each position is solved
    strategy: Option<PathBuf>,
    /// Have the kernel check each move that is solved for
    #[arg(long, conflicts_with = "strategy")]
    verify: bool,
    /// Solve on this many cores [default: all that the process may use]
    #[arg(long, value_name = "N", conflicts_with = "strategy")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    showing: words::Args,
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    if args.strategy.iter().chain([&args.file]).any(|path| path == Path::new("-")) {
        return Err(Failure::BadInput("play reads the moves from standard input".into()));
    }
    let watch = args.limits.watch(|reason| exit::report(&Failure::Undecided(reason.into())));
    let code = play(args);
    watch.finish();
    code
}

fn play(args: &Args) -> Result<u8, Failure> {
    let formula = reading::read_formula(&args.file)?;
    let words = args.showing.words(&formula.names)?;
    let wanted = Wanted { verifies: args.verify, ..Wanted::default() };
    let memory = args.limits.memory_bytes();
    let config = Config { wanted, threads: args.threads, memory, ..Config::default() };
    let context = Context { config: &config, host: &Console, stop: &StopFlag::default() };
    let mut adviser = match &args.strategy {
        None => Adviser::solver(&formula, context)?,
        Some(path) => {
            let strategy = read_strategy(&formula, path, &mut files::open(path)?, &Console)?;
            Validation::new(&formula, &strategy).map_err(|it| files::rejection(path, it))?;
            Adviser::stored(&formula, strategy)
        }
    };
    let user = adviser.winner().opponent();
    let side = if user == Player::Exists { "exists" } else { "forall" };
    console::print(format_args!("c you play {side}, and win if the matrix is {}\n", user.goal()))?;
    let mut opponent = Opponent::new(&formula, user, &words)?;
    let mut game = Game::new(&formula);
    for block in formula.prefix.blocks() {
        if block.level.player() == user {
            opponent.fill(block, &mut game)?;
        } else {
            let reply = adviser.reply(&game, block)?;
            reply.iter().for_each(|&lit| game.play(lit));
            let texts = words::texts(&words, &formula.names, &reply).into_iter();
            console::print(String::from_iter(texts.map(|it| format!("V {} 0\n", printable(&it)))))?;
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
    words: &'a Words,
    vocabulary: Vocabulary<'a>,
    /// A person gets another try after a slip.
    is_person: bool,
    unread: VecDeque<String>,
    line_number: u64,
}

impl<'a> Opponent<'a> {
    fn new(formula: &'a Formula, user: Player, words: &'a Words) -> Result<Opponent<'a>, Failure> {
        let is_person = io::stdin().is_terminal();
        if is_person {
            console::print(MOVES)?;
        }
        let vocabulary = Vocabulary::new(formula, user, words.clone());
        Ok(Opponent {
            formula,
            words,
            vocabulary,
            is_person,
            unread: VecDeque::new(),
            line_number: 0,
        })
    }

    /// Asks once, and reads until the block is complete. A person is reminded of what is left.
    fn fill(&mut self, block: &Block, game: &mut Game) -> Result<(), Failure> {
        let mut open = &block.vars[..];
        let mut asks = true;
        while let Some(first) = open.iter().position(|&var| game.value(var).is_none()) {
            open = &open[first..];
            if std::mem::replace(&mut asks, self.is_person) {
                let left = open.iter().filter(|&&var| game.value(var).is_none());
                let name = |part| match part {
                    Part::Bit(var) => self.name(var),
                    Part::Word(word) => printable(&word.name),
                };
                let parts = self.words.group(&Vec::from_iter(left.copied()));
                let names: Vec<String> = parts.into_iter().map(name).collect();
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
