//! Finds the moves of one position that are not yet known to lose, by clause learning in its layer.
//!
//! The cube of a lost successor becomes a clause, which also rules out the other moves that lead
//! into that cube. The clauses go when the position is left. What stays is the final conflict.

use super::layer::Layer;
use super::order::Order;
use super::rules::Rules;
use super::table::{Word, for_each_named, word_count};
use super::trail::{Conflict, Implied, NO_REASON, State, Trail};
use formula::{Edge, Lit, Var};
use rustc_hash::FxHashMap;
use support::{Hint, HintKind, Journal, Lemma};

/// A clause that the trail does not know. Only its first literals were open when it came.
#[derive(Clone, Copy)]
struct Scanned {
    number: u32,
    open: u32,
}

pub enum Next {
    Busy,
    /// All variables have values.
    Move,
    /// No move is left, by this conflict without decisions.
    Lost(Conflict),
}

pub struct Solver {
    pub trail: Trail,
    pub order: Order,
    rules: Rules,
    /// What the lemmas of the owner's losses assume.
    guard: Edge,
    /// The numbers of rules and of scanned clauses that hold in every position.
    lasting: (usize, usize),
    scanned: Vec<Scanned>,
    /// The state before the inputs are set, and before the first decision.
    blank: State,
    undecided: State,
    /// A conflict that is yet to be analysed.
    conflict: Option<Conflict>,
    /// By literal.
    is_needed: Vec<bool>,
    clause: Vec<Lit>,
    edges: Vec<Edge>,
    hints: Vec<Hint>,
}

impl Solver {
    pub fn new(
        layer: &Layer,
        (goals, guard): (&FxHashMap<Edge, Lemma>, Edge),
        wanted_outputs: &[Lit],
        journal: &mut Journal,
    ) -> Solver {
        let (rules, unit_count) = Rules::new(layer, goals, journal);
        let trail = Trail::new(layer, &rules, unit_count);
        let scan = |number| Scanned { number, open: rules.clause(number).len() as u32 };
        let others = (unit_count as u32..rules.hints.len() as u32).map(scan);
        let scanned: Vec<Scanned> = others.filter(|it| it.open < 2).collect();
        Solver {
            order: Order::new(layer, &trail, wanted_outputs),
            lasting: (rules.hints.len(), scanned.len()),
            rules,
            guard,
            scanned,
            blank: trail.state.clone(),
            undecided: trail.state.clone(),
            conflict: None,
            is_needed: vec![false; 2 * layer.nodes.len()],
            trail,
            clause: Vec::new(),
            edges: Vec::new(),
            hints: Vec::new(),
        }
    }

    pub fn enter(&mut self, layer: &Layer, position: &[Word]) {
        self.rules.truncate(self.lasting.0);
        self.scanned.truncate(self.lasting.1);
        self.trail.work += self.order.enter(position);
        self.trail.state.copy_from(&self.blank);
        for (signal, input) in layer.inputs.clone().enumerate() {
            let value = position[signal / 64].values >> (signal % 64) & 1 == 1;
            self.trail.assign(Var::new(input).lit(value), NO_REASON);
        }
        self.trail.work += 20 + layer.inputs.len() as u64;
        self.settle(self.blank.assigned + layer.first_read_input - layer.inputs.start);
    }

    /// Takes one step towards a move: a decision, or the analysis of a conflict.
    pub fn next(&mut self, layer: &Layer, journal: &mut Journal) -> Next {
        if let Some(conflict) = self.conflict.take() {
            if self.trail.state.assigned == self.undecided.assigned {
                return Next::Lost(conflict);
            }
            self.learn(layer, conflict, journal);
            return Next::Busy;
        }
        if self.trail.state.assigned == layer.nodes.len() {
            return Next::Move;
        }
        let lit =
            self.order.decision(&self.trail.state).expect("the variables determine the gates");
        self.trail.work += self.order.size() as u64;
        self.trail.assign(lit, NO_REASON);
        self.conflict = self.propagate(self.trail.state.assigned - 1).err();
        Next::Busy
    }

    /// The values of the next cut after the present move.
    pub fn write_successor(&mut self, layer: &Layer, successor: &mut Vec<Word>) {
        let value = |output: &Var| u64::from(self.trail.state.holds(output.positive()));
        let word = |outputs: &[Var]| Word {
            named: 0,
            values: outputs.iter().rfold(0, |values, output| values << 1 | value(output)),
        };
        successor.clear();
        successor.extend(layer.outputs.chunks(64).map(word));
        successor.resize(word_count(layer.outputs.len()), Word::default());
        self.trail.work += layer.outputs.len() as u64 / 2;
    }

    /// The present move leads into `cube`, which the owner loses by `lemma`.
    pub fn refute(&mut self, layer: &Layer, cube: &[Word], lemma: Lemma) {
        self.clause.clear();
        for_each_named(cube, |signal, value| self.clause.push(layer.outputs[signal].lit(!value)));
        self.conflict = Some(Conflict(self.add_clause(lemma)));
    }

    /// Names the inputs in `position` that `conflict` rests on, and returns the lemma of that cube.
    pub fn explain_loss(
        &mut self,
        layer: &Layer,
        conflict: Conflict,
        position: &mut [Word],
        journal: &mut Journal,
    ) -> Lemma {
        self.trace(layer, conflict, 0, |_, _| false);
        position.iter_mut().for_each(|word| word.named = 0);
        for lit in &self.clause {
            let signal = lit.var().index() - layer.inputs.start;
            position[signal / 64].named |= 1 << (signal % 64);
        }
        self.record(layer, journal)
    }

    /// Learns the clause of the first unique implication point, and takes all decisions back.
    fn learn(&mut self, layer: &Layer, conflict: Conflict, journal: &mut Journal) {
        self.trace(layer, conflict, self.undecided.assigned, ends_at_implication_point);
        let lemma = self.record(layer, journal);
        self.trail.state.copy_from(&self.undecided);
        self.add_clause(lemma);
        self.settle(self.trail.state.assigned);
    }

    /// Propagates without decisions, and saves the result.
    fn settle(&mut self, head: usize) {
        self.conflict = self.propagate(head).err();
        self.undecided.copy_from(&self.trail.state);
        self.trail.work += self.is_needed.len() as u64 / 16;
    }

    fn add_clause(&mut self, lemma: Lemma) -> u32 {
        let mut open = 0;
        for index in 0..self.clause.len() {
            if !self.undecided.holds(!self.clause[index]) {
                self.clause.swap(open, index);
                open += 1;
            }
        }
        self.trail.work += 2 * self.clause.len() as u64;
        let number = self.rules.push(&self.clause, lemma.into());
        self.scanned.push(Scanned { number, open: open as u32 });
        number
    }

    fn propagate(&mut self, mut head: usize) -> Result<(), Conflict> {
        loop {
            self.trail.propagate(head)?;
            head = self.trail.state.assigned;
            self.trail.work += 4 * self.scanned.len() as u64;
            for &Scanned { number, open } in &self.scanned {
                let state = &self.trail.state;
                let clause = &self.rules.clause(number)[..open as usize];
                let mut left = clause.iter().filter(|&&lit| !state.holds(!lit));
                match left.next() {
                    None => return Err(Conflict(number)),
                    Some(&lit) if !state.holds(lit) && left.next().is_none() => {
                        self.trail.assign(lit, number);
                    }
                    Some(_) => {}
                }
            }
            if self.trail.state.assigned == head {
                return Ok(());
            }
        }
    }

    /// Resolves `conflict` with the reasons of the steps from `first` on, until it `is_done` with
    /// the steps that are left. It leaves the result in `clause` and `hints`.
    fn trace(
        &mut self,
        layer: &Layer,
        Conflict(number): Conflict,
        first: usize,
        is_done: impl Fn(&[Implied], &[bool]) -> bool,
    ) {
        let Solver { trail, rules, is_needed, clause, hints, .. } = self;
        clause.clear();
        hints.clear();
        hints.push(rules.hints[number as usize]);
        rules.clause(number).iter().for_each(|&lit| is_needed[(!lit).index()] = true);
        let (mut left, mut work) = (trail.state.assigned, trail.state.assigned);
        while left > first {
            let Implied { lit, reason } = trail.steps[left - 1];
            if is_needed[lit.index()] && is_done(&trail.steps[first..left], is_needed) {
                break;
            }
            left -= 1;
            if !is_needed[lit.index()] {
                continue;
            }
            is_needed[lit.index()] = false;
            if reason == NO_REASON {
                clause.push(!lit);
                continue;
            }
            let (antecedent, hint) = (rules.clause(reason), rules.hints[reason as usize]);
            hints.push(hint);
            work += 6 + antecedent.len();
            // Any false input explains a false gate, and one that is needed anyway costs nothing.
            let is_false_gate = lit.is_negative() && hint == Hint::gate(layer.edge(lit));
            let inputs = &layer.fanins[lit.var().index()];
            if !(is_false_gate && inputs.iter().any(|&input| is_needed[(!input).index()])) {
                antecedent.iter().for_each(|&other| is_needed[(!other).index()] = true);
                is_needed[(!lit).index()] = false;
            }
        }
        for step in &trail.steps[..left] {
            if std::mem::take(&mut is_needed[step.lit.index()]) {
                clause.push(!step.lit);
            }
        }
        trail.work += work as u64;
    }

    fn record(&mut self, layer: &Layer, journal: &mut Journal) -> Lemma {
        if let [only] = self.hints[..]
            && let HintKind::Lemma(lemma) = only.kind()
        {
            return lemma;
        }
        if journal.is_on() {
            self.edges.clear();
            self.edges.extend((self.guard != Edge::TRUE).then_some(!self.guard));
            self.edges.extend(self.clause.iter().map(|&lit| layer.edge(lit)));
            self.hints.reverse();
        }
        journal.propagation(&self.edges, &self.hints)
    }
}

/// Whether the last of `steps` is the only one of its decision level that `is_needed`.
fn ends_at_implication_point(steps: &[Implied], is_needed: &[bool]) -> bool {
    let mut pairs = steps.windows(2).rev().take_while(|pair| pair[1].reason != NO_REASON);
    !pairs.any(|pair| is_needed[pair[0].lit.index()])
}
