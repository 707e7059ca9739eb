//! Stands in for another solver: takes its options, and prints its lines.

mod options;

pub use options::translate;

use crate::lines;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Peer {
    Depqbf,
    Caqe,
    Quabs,
}

#[derive(clap::Args, Debug)]
#[group(id = "solve-mimic")]
pub struct Args {
    /// Take this solver's options and print its lines, as when called by its name
    #[arg(long, value_name = "SOLVER", conflicts_with_all = ["json", "moves", "solve-best", "showing"])]
    mimic: Option<Peer>,
    /// Under --mimic, print the outer move. Otherwise it is always printed
    #[arg(long, aliases = ["partial-assignment", "partial-assignments"], overrides_with = "qdo")]
    #[arg(hide_short_help = true)]
    qdo: bool,
    /// With `--certificate -`, this is QuAbS's `-c`.
    #[arg(long, hide = true, requires = "mimic")]
    evidence_only: bool,
    #[arg(long, hide = true)]
    no_dynamic_nenofex: bool,
    #[arg(long, hide = true)]
    preprocessor: Option<String>,
    #[arg(long, hide = true, value_parser = ["0", "1"])]
    preprocessing: Option<String>,
}

impl Args {
    pub fn style(&self) -> Style {
        Style { peer: self.mimic, shows_move: self.qdo, follows_evidence: self.evidence_only }
    }
}

/// How an answer is told.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    peer: Option<Peer>,
    shows_move: bool,
    /// Whether standard output holds a certificate, whose comment then tells the answer.
    follows_evidence: bool,
}

impl Style {
    /// `values` are the literals of the outer move.
    pub fn lines(self, truth: Option<bool>, size: [u64; 2], values: &[String]) -> String {
        let qdimacs = || {
            let lines = values.iter().flat_map(|value| ["V ", value, " 0\n"]);
            lines::solution_line(truth, size) + &String::from_iter(lines)
        };
        let (short, long) = match truth {
            Some(true) => ("SAT", "Satisfiable"),
            Some(false) => ("UNSAT", "Unsatisfiable"),
            None => ("UNKNOWN", "Unknown"),
        };
        match (self.peer, self.shows_move) {
            (Some(Peer::Quabs), _) if self.follows_evidence && truth.is_some() => {
                format!("c\n{short}\n")
            }
            (None, _) | (Some(Peer::Depqbf), true) => qdimacs(),
            (Some(Peer::Depqbf), false) => format!("{short}\n"),
            (Some(Peer::Caqe), true) => format!("{}c {long}\n", qdimacs()),
            (Some(Peer::Caqe), false) => format!("c {long}\n"),
            (Some(Peer::Quabs), true) if !values.is_empty() => {
                format!("V {} 0\nr {short}\n", values.join(" "))
            }
            (Some(Peer::Quabs), _) => format!("r {short}\n"),
        }
    }

    pub fn exit_code(self, truth: Option<bool>) -> u8 {
        match (self.peer, truth) {
            (Some(Peer::Caqe | Peer::Quabs), None) => 30,
            _ => lines::exit_code(truth),
        }
    }
}
