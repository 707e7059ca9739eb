//! Writes the journal of a decided game. Each stage passes on one unit lemma of the loser's goal:
//! for the circuit, for its BDD, for the projection, and for the first state.

mod circuit;
mod inner;
mod plays;
mod reach;
mod states;

use super::game::Game;
use super::layout::Layout;
use super::matrix::Builder;
use crate::bdd::implication::{Implications, Operands};
use crate::bdd::journal::Terms;
use crate::bdd::manager::{Abort, Bdd, Manager, Position};
use formula::{Edge, Player};
use support::{Answer, Batch, Hint, Journal, Lemma, View, Workbench};

/// A batch of this many steps is checked while it is still in the cache.
const BATCH_STEPS: usize = if cfg!(test) { 10 } else { 1 << 13 };

/// Returns the workbench and its empty lemma. With an `outlet`, the steps go there instead.
pub fn record(
    view: &View,
    builder: &mut Builder,
    game: &mut Game,
    answer: &Answer,
    outlet: Option<&mut dyn FnMut(Batch)>,
) -> Result<(Workbench, Lemma), Abort> {
    let Builder { layout, manager, matrix, .. } = builder;
    let bench = Workbench { aig: view.aig.clone(), journal: Journal::new(true) };
    let variables = layout.order.vars().iter().map(|&var| Edge::of_var(var)).collect();
    let (mut terms, implications) = (Terms::new(bench, variables), Implications::default());
    terms.spent = outlet.is_some().then(Vec::new);
    let outlet = outlet.map(|outlet| outlet as _);
    let sent_nodes = 1 + view.prefix.var_count();
    let scribe = &mut Scribe { layout, manager, terms, implications, outlet, sent_nodes };
    let root = matrix.bdd(view.root);
    let goal = circuit::carry_premise(scribe, view, matrix, answer.winner)?;
    scribe.end_stage(goal);
    let projected = match answer.winner {
        Player::Exists => inner::play_inner_variables(scribe, matrix, root, goal)?,
        Player::Forall => {
            let projection = matrix.projection(root);
            let implies = scribe.refute([root, !projection, Bdd::TRUE])?;
            let term = scribe.term(projection);
            scribe.derive(&[term], [goal.into()].into_iter().chain(implies))
        }
    };
    scribe.end_stage(projected);
    let mut goals = states::Goals::new(&mut game.states, answer.winner);
    let start = goals.split_selectors(scribe, matrix.projection(root), projected);
    let empty = plays::refute(scribe, &mut goals, &game.outcomes, (game.start, start), answer)?;
    scribe.send();
    Ok((std::mem::take(&mut scribe.terms.bench), empty))
}

struct Scribe<'a> {
    layout: &'a Layout,
    manager: &'a mut Manager,
    terms: Terms,
    implications: Implications<Lemma>,
    outlet: Option<&'a mut dyn FnMut(Batch)>,
    sent_nodes: usize,
}

impl Scribe<'_> {
    fn bench(&mut self) -> &mut Workbench {
        &mut self.terms.bench
    }

    fn term(&mut self, f: Bdd) -> Edge {
        self.terms.build(self.manager, f)
    }

    fn literal(&self, position: Position, value: bool) -> Edge {
        self.terms.variables[position.index()].negate_if(!value)
    }

    /// Sends a full batch, and fails if the run is stopped. No branch may be open.
    fn go_on(&mut self) -> Result<(), Abort> {
        if self.terms.bench.journal.steps().len() >= BATCH_STEPS {
            self.send();
        }
        self.manager.step(0)
    }

    /// Later stages cite only `result`.
    fn end_stage(&mut self, result: Lemma) {
        self.implications = Implications::default();
        let lemmas = (0..self.terms.bench.journal.lemma_count()).map(Lemma::new);
        if let Some(spent) = &mut self.terms.spent {
            spent.extend(lemmas.filter(|&lemma| lemma != result));
        }
    }

    fn send(&mut self) {
        if let Some(outlet) = &mut self.outlet {
            let spent = self.terms.spent.replace(Vec::new()).unwrap_or_default();
            outlet(self.terms.bench.take_batch(self.sent_nodes, spent));
            self.sent_nodes = self.terms.bench.aig.node_count();
        }
    }

    fn refute(&mut self, operands: Operands) -> Result<Option<Hint>, Abort> {
        self.go_on()?;
        self.terms.refute(self.manager, &mut self.implications, operands)
    }

    fn derive(&mut self, clause: &[Edge], hints: impl IntoIterator<Item = Hint>) -> Lemma {
        self.terms.derive(clause, hints)
    }
}
