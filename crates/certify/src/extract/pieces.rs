//! Writes a strategy while the proof is read, in memory that does not grow with its reductions.
//!
//! Each variable plays the first reduction that moves it and whose remaining clause is false
//! (Balabanov and Jiang, Unified QBF Certification and Its Applications, 2012). Gates are shared
//! within a piece. ASCII AIGER lets a gate read the winner's variables before they are defined.

use super::Extractor;
use check::resolution::Inference;
use formats::output::push_number;
use formula::{Edge, Formula, Level, Node, Player, Var};
use rustc_hash::FxHashMap;
use std::io::{self, Read, Seek, Write};
use support::Journal;
use support::resolution::Reduction;

const GATES_IN_A_PIECE: usize = 200_000;

/// A literal of the file. It can outgrow an [`Edge`].
type Signal = u64;

const FALSE: Signal = 0;
const TRUE: Signal = 1;

pub struct PieceWriter<'a, S> {
    extractor: Extractor<'a>,
    winner: Player,
    chosen: Vec<Var>,
    /// No chosen function reads a variable after this level.
    last_level: Level,
    gates: Gates<S>,
    /// The signals of the gates in phase functions.
    signals: FxHashMap<Node, Signal>,
    /// By variable: whether one of its entries has fired, and the value that the first one gave.
    lists: Vec<(Signal, Signal)>,
}

impl<'a, S: Read + Write + Seek> PieceWriter<'a, S> {
    /// The gates go to `spool` first, since the header of the file counts them.
    pub fn new(formula: &'a Formula, winner: Player, chosen: Vec<Var>, spool: S) -> Self {
        let mut extractor = Extractor::with_journal(formula, winner, Journal::new(false));
        extractor.scribe.reductions = Some(Vec::new());
        let var_count = formula.prefix.var_count();
        PieceWriter {
            extractor,
            winner,
            last_level: chosen
                .iter()
                .map(|&var| formula.prefix.level(var))
                .max()
                .unwrap_or_default(),
            chosen,
            gates: Gates::new(spool, var_count as u64),
            signals: FxHashMap::default(),
            lists: vec![(FALSE, FALSE); var_count],
        }
    }

    pub fn visit(&mut self, inference: &Inference) {
        self.extractor.visit(inference);
        let reductions = self.extractor.scribe.reductions.replace(Vec::new());
        for Reduction { rest, mut moves } in reductions.into_iter().flatten() {
            let aig = &self.extractor.scribe.workbench.aig;
            moves.retain(|&(variable, _)| aig.level(variable) <= self.last_level);
            if moves.is_empty() {
                continue;
            }
            let mut rest: Vec<Signal> = rest.into_iter().map(|edge| self.signal(edge)).collect();
            rest.sort_unstable();
            let fires = rest.into_iter().fold(TRUE, |all, signal| self.gates.and(all, signal ^ 1));
            for (variable, term) in moves {
                self.append(variable.edge().to_lit().var(), fires, term);
            }
        }
    }

    /// Writes the file, once the checker has accepted the proof. Returns the number of its gates.
    pub fn finish(mut self, out: &mut dyn Write) -> io::Result<u64> {
        let formula = self.extractor.formula;
        for lit in self.extractor.finish().1.outer_move {
            self.lists[lit.var().index()].1 = Signal::from(lit.is_positive());
        }
        let (winners, losers): (Vec<Var>, Vec<Var>) =
            formula.prefix.vars().partition(|&var| formula.prefix.owner(var) == self.winner);
        let own = |var: Var| Edge::of_var(var).index() as Signal;
        winners
            .iter()
            .for_each(|&var| self.gates.write([own(var), self.lists[var.index()].1, TRUE]));
        self.gates.end_piece();
        let Gates { mut spool, largest, error, .. } = self.gates;
        error.map_or(Ok(()), Err)?;
        let (inputs, outputs) = (losers.len() as u64, self.chosen.len());
        writeln!(out, "aag {largest} {inputs} 0 {} {}", outputs + 1, largest - inputs)?;
        losers.iter().chain(&self.chosen).try_for_each(|&var| writeln!(out, "{}", own(var)))?;
        writeln!(out, "{}", u8::from(self.winner.goal()))?;
        spool.rewind()?;
        io::copy(&mut spool, out)?;
        for (letter, vars) in [('i', &losers), ('o', &self.chosen)] {
            for (place, &var) in vars.iter().enumerate() {
                writeln!(out, "{letter}{place} {}", formula.names.of(var))?;
            }
        }
        writeln!(out, "o{outputs} result")?;
        Ok(largest - inputs)
    }

    fn append(&mut self, var: Var, fires: Signal, term: Edge) {
        let (has_fired, value) = self.lists[var.index()];
        let term = self.signal(term);
        let is_set = self.gates.and(fires, term);
        let is_set = self.gates.and(is_set, has_fired ^ 1);
        self.lists[var.index()] = (self.gates.or(has_fired, fires), self.gates.or(value, is_set));
    }

    /// The signal of a variable, a constant, or a phase function.
    fn signal(&mut self, edge: Edge) -> Signal {
        let aig = &self.extractor.scribe.workbench.aig;
        let mut pending = vec![];
        let known = |signals: &FxHashMap<Node, Signal>, edge: Edge| match aig.is_gate(edge.node()) {
            true => Some(signals.get(&edge.node())? ^ Signal::from(edge.is_negated())),
            false => Some(edge.index() as Signal),
        };
        loop {
            let wanted = pending.last().copied().unwrap_or(edge);
            if let Some(signal) = known(&self.signals, wanted) {
                if pending.pop().is_none() {
                    return signal;
                }
                continue;
            }
            let inputs = aig.inputs(wanted.node()).iter().copied();
            if let Some(missing) =
                inputs.clone().find(|&input| known(&self.signals, input).is_none())
            {
                pending.push(missing);
            } else {
                let inputs = inputs.filter_map(|input| known(&self.signals, input));
                let gate = inputs.fold(TRUE, |all, input| self.gates.and(all, input));
                self.signals.insert(wanted.node(), gate);
            }
        }
    }
}

struct Gates<S> {
    spool: S,
    largest: u64,
    piece: FxHashMap<[Signal; 2], Signal>,
    text: Vec<u8>,
    error: Option<io::Error>,
}

impl<S: Write> Gates<S> {
    fn new(spool: S, largest: u64) -> Gates<S> {
        Gates { spool, largest, piece: FxHashMap::default(), text: Vec::new(), error: None }
    }

    fn and(&mut self, a: Signal, b: Signal) -> Signal {
        let (low, high) = (a.min(b), a.max(b));
        if low == FALSE || low == high ^ 1 {
            return FALSE;
        } else if low == TRUE || low == high {
            return high;
        }
        let new = 2 * (self.largest + 1);
        let gate = *self.piece.entry([high, low]).or_insert(new);
        if gate == new {
            self.largest += 1;
            self.write([gate, high, low]);
            if self.piece.len() == GATES_IN_A_PIECE {
                self.end_piece();
            }
        }
        gate
    }

    fn or(&mut self, a: Signal, b: Signal) -> Signal {
        self.and(a ^ 1, b ^ 1) ^ 1
    }

    fn write(&mut self, signals: [Signal; 3]) {
        for (signal, separator) in signals.into_iter().zip(*b"  \n") {
            push_number(&mut self.text, signal as i64);
            self.text.push(separator);
        }
    }

    fn end_piece(&mut self) {
        if self.error.is_none() {
            self.error = self.spool.write_all(&self.text).err();
        }
        self.text.clear();
        self.piece.clear();
    }
}
