//! Settles the variables from the inputs upward, block by block.
//!
//! A variable is defined only from clauses whose other variables are settled. So no cycle can
//! arise, an XOR points away from the inputs, and no gate reads a later block than its own. When
//! nothing can be defined, the variable of the current block that looks least like a gate becomes
//! an input.

use super::clauses::{Clauses, size};
use super::definition::ClauseList;
use super::finder::Finder;
use super::implied::Implied;
use super::inputs::{Tables, Ties, likely_inputs_first};
use super::{Definition, Kind, Options, Role, Standing};
use formula::{Block, Level, Lit, Player, Prefix, Var};
use smallvec::smallvec;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use support::Budget;

/// How often the clauses of a variable are searched, on average, as they become ready one by one.
const SEARCHES_PER_CLAUSE: usize = 16;

/// The order in which the variables of a block become inputs.
#[derive(Clone, Copy)]
pub struct Guess<'a> {
    /// By variable, lowest first. Without them, the shape of a variable's clauses decides.
    pub ranks: Option<&'a [u32]>,
    pub ties: Ties,
}

pub fn find_definitions(
    prefix: &Prefix,
    clauses: &mut Clauses,
    roles: Vec<Role>,
    standings: &[Standing],
    options: &Options,
    guess: Guess,
    budget: &mut Budget,
) -> (Vec<Definition>, Vec<Role>) {
    let (var_count, clause_count) = (prefix.var_count(), clauses.cnf.len());
    clauses.reset();
    budget.charge(10 * clauses.cnf.items().len() as u64);
    let mut search = Search {
        prefix,
        standings,
        options,
        guess,
        clauses,
        roles,
        definitions: Vec::new(),
        states: vec![State::default(); var_count],
        level: Level(0),
        changed: VecDeque::new(),
        complete: BinaryHeap::new(),
        finder: Finder::new(var_count, options.semantic, budget),
        tables: Tables::new(var_count, clause_count),
        implied: Implied::new(var_count),
    };
    for block in prefix.blocks() {
        search.level = block.level;
        let is_given =
            |var: &&Var| !prefix.is_existential(**var) || standings[var.index()] == Standing::Kept;
        block.vars.iter().filter(is_given).for_each(|&var| search.settle(var));
        if block.level.player() == Player::Exists {
            search.settle_block(block);
        }
    }
    (search.definitions, search.roles)
}

#[derive(Clone, Copy, Default)]
struct State {
    is_settled: bool,
    is_queued: bool,
    /// The number of clauses in the last search for a definition, and in all of them together.
    last_searched: usize,
    searched: usize,
}

struct Search<'a> {
    prefix: &'a Prefix,
    standings: &'a [Standing],
    options: &'a Options,
    guess: Guess<'a>,
    clauses: &'a mut Clauses,
    roles: Vec<Role>,
    definitions: Vec<Definition>,
    states: Vec<State>,
    /// All variables before this level are settled, and no input after it.
    level: Level,
    /// Existential variables with new ready clauses.
    changed: VecDeque<Var>,
    /// Variables of the current block for which all clauses of one sign are ready.
    complete: BinaryHeap<Reverse<Var>>,
    finder: Finder<'a>,
    tables: Tables,
    implied: Implied,
}

impl Search<'_> {
    fn settle_block(&mut self, block: &Block) {
        let is_complete = |var: &Var| {
            self.clauses.is_complete(var.positive()) || self.clauses.is_complete(var.negative())
        };
        self.complete.extend(block.vars.iter().copied().filter(is_complete).map(Reverse));
        self.define_all();
        let mut open = block.vars.clone();
        open.retain(|&var| !self.is_settled(var));
        let Guess { ranks, ties } = self.guess;
        if let Some(ranks) = ranks {
            open.sort_by_key(|&var| (ranks[var.index()], ties.key(var, self.clauses)));
        } else {
            open =
                likely_inputs_first(open, ties, self.clauses, &mut self.finder, &mut self.tables);
        }
        open.sort_by_key(|var| self.standings[var.index()]);
        for var in open {
            if !self.is_settled(var) {
                match self.two_sided(var).or_else(|| self.constant(var)) {
                    Some(definition) => self.define(definition),
                    None => self.settle(var),
                }
                self.define_all();
            }
        }
    }

    /// Defines variables until it takes a new input to go on.
    fn define_all(&mut self) {
        loop {
            let found = if let Some(var) = self.changed.pop_front() {
                self.states[var.index()].is_queued = false;
                self.deserves_search(var).then(|| self.two_sided(var)).flatten()
            } else if let Some(Reverse(var)) = self.complete.pop() {
                let is_wanted = self.options.one_sided && !self.is_settled(var);
                is_wanted.then(|| self.two_sided(var).or_else(|| self.one_sided(var))).flatten()
            } else {
                return;
            };
            if let Some(definition) = found {
                self.define(definition);
            }
        }
    }

    fn define(&mut self, mut definition: Definition) {
        let index = self.definitions.len() as u32;
        self.implied.assign_roles(self.clauses, &definition, index, &mut self.roles);
        if definition.converse.iter().any(|&clause| self.roles[clause as usize] == Role::Root) {
            definition.kind = Kind::Pseudo;
        }
        self.settle(definition.output.var());
        self.definitions.push(definition);
    }

    fn settle(&mut self, var: Var) {
        self.states[var.index()].is_settled = true;
        self.clauses.settle(var, |clauses, lit| {
            let (var, state) = (lit.var(), &mut self.states[lit.var().index()]);
            if !self.prefix.is_existential(var) || self.standings[var.index()] == Standing::Kept {
                return;
            }
            if !std::mem::replace(&mut state.is_queued, true) {
                self.changed.push_back(var);
            }
            if self.prefix.level(var) == self.level && clauses.is_complete(lit) {
                self.complete.push(Reverse(var));
            }
        });
    }

    fn is_settled(&self, var: Var) -> bool {
        self.states[var.index()].is_settled
    }

    /// Keeps the work on a variable with many clauses linear.
    fn deserves_search(&self, var: Var) -> bool {
        let state = self.states[var.index()];
        let ready: usize = self.clauses.ready_sides(var).iter().map(|side| side.len()).sum();
        let allowance = SEARCHES_PER_CLAUSE * self.clauses.occurrence_count(var);
        !state.is_settled && (state.searched <= allowance || ready >= 2 * state.last_searched)
    }

    fn two_sided(&mut self, var: Var) -> Option<Definition> {
        let (cnf, sides) = (&self.clauses.cnf, self.clauses.ready_sides(var));
        let (state, ready) = (&mut self.states[var.index()], sides[0].len() + sides[1].len());
        if ready == state.last_searched {
            return None;
        }
        state.last_searched = ready;
        state.searched += ready;
        self.finder.find(cnf, var, sides)
    }

    /// If both signs would do, the larger side is more likely the gate, and the other its use.
    fn one_sided(&self, var: Var) -> Option<Definition> {
        let weight = |&lit: &Lit| match size(&self.clauses.cnf, self.clauses.containing(lit)) {
            0 => usize::MAX,
            size => size,
        };
        let signs = [var.positive(), var.negative()].into_iter();
        let lit = signs.filter(|&lit| self.clauses.is_complete(lit)).max_by_key(weight)?;
        let body = ClauseList::from_slice(self.clauses.containing(lit));
        let kind = if body.is_empty() { Kind::Constant } else { Kind::OneSided };
        Some(Definition::new(!lit, kind, body, smallvec![]))
    }

    fn constant(&self, var: Var) -> Option<Definition> {
        [var.positive(), var.negative()].into_iter().find_map(|lit| {
            Some(Definition::new(
                lit,
                Kind::Constant,
                smallvec![],
                smallvec![self.clauses.unit(lit)?],
            ))
        })
    }
}
