//! Game search over a product of BDDs, for formulas whose last universal block is small.
//!
//! Compact encodings of games and plans end in a few universal *selectors* that pick one square,
//! and in existential *inner* variables for the history of that square. For each value of the
//! selectors, what is left is a narrow BDD over the *outer* variables, the moves. The formula is
//! the game on the conjunction of these BDDs, which is far too large to build. So the search walks
//! down all of them at once. Their present nodes are a position of the game: it is the same
//! whatever moves led to it, and is decided only once.

mod game;
mod layout;
mod matrix;
mod proof;
mod states;
#[cfg(test)]
mod tests;

use super::manager::Abort;
use super::search::reason;
use crate::{Counter, Engine, Evidence, JournalWriter, Setup, Stop};
use formula::{Lit, Player, Var};
use game::Game;
use layout::{Layout, Placement};
use matrix::Builder;
use states::States;
use support::{Answer, Batch, Budget, Lemma, StopFlag, View, Workbench};

/// The size of the game, and of its journal, at which the engine gives up.
struct Limits {
    states: usize,
    steps: u64,
}

/// Beside other engines. A state takes about 35 bytes, and a step 100.
const SHARED: Limits = Limits { states: 30_000_000, steps: 40_000_000 };
const ALONE: Limits = Limits { states: 1 << 31, steps: 1 << 29 };
/// The placements take turns of this many ticks, or of a quarter of what they have had.
const SHORTEST_TURN: u64 = 300_000;

/// Returns `None` if the prefix has no selectors.
pub fn start(view: View, setup: &Setup) -> Option<Box<dyn Engine>> {
    let limits = if setup.runs_alone { ALONE } else { SHARED };
    let cone = view.aig.cone([view.root]);
    let layouts = [Placement::Early, Placement::Late].map(|it| Layout::of(&view, &cone, it));
    let mut layouts: Vec<Layout> = layouts.into_iter().collect::<Option<_>>()?;
    layouts.dedup_by(|a, b| a.order == b.order);
    let builder = |layout| Builder::new(&view, cone.clone(), layout);
    let builders = layouts.into_iter().map(builder).collect();
    let (setup, bench) = (setup.clone(), Workbench::default());
    Some(Box::new(Product { view, setup, limits, builders, game: None, answer: None, bench }))
}

struct Product {
    view: View,
    setup: Setup,
    limits: Limits,
    /// They race until the game begins. Only the one that has finished is left then.
    builders: Vec<Builder>,
    game: Option<Game>,
    answer: Option<Answer>,
    bench: Workbench,
}

impl Engine for Product {
    /// Writing the journal is not cut to the budget: by then the answer is certain to come.
    fn run(&mut self, budget: &mut Budget) -> Result<Answer, Stop> {
        if self.game.is_none() {
            self.game = Some(self.set_up_game(budget)?);
        }
        let (game, builder) = (self.game.as_mut().expect("it is set up"), &self.builders[0]);
        let winner = game.run(&builder.layout, self.limits.states, budget)?;
        let outer_move = outer_move(&self.view, &builder.layout, game, winner);
        let too_long = |states: u64| builder.manager.ticks() / 2 + 6 * states > self.limits.steps;
        if self.setup.evidence != Evidence::None
            && too_long(game.visits)
            && too_long(game.states_in_proof(&builder.layout, winner))
        {
            return Err(Stop::GaveUp("the proof of the game would not fit in memory"));
        }
        let mut answer = Answer { winner, outer_move, refutation: Lemma::default() };
        self.answer = Some(answer.clone());
        if matches!(self.setup.evidence, Evidence::Journal | Evidence::Strategy) {
            (self.bench, answer.refutation) =
                self.record(budget.stop_flag().clone(), None).map_err(stop)?;
        }
        Ok(answer)
    }

    fn statistics(&self) -> Vec<(Counter, u64)> {
        let game = self.game.as_ref();
        vec![
            (Counter::Nodes, self.builders.iter().map(|it| it.manager.used() as u64).sum()),
            (Counter::States, game.map_or(0, |game| game.states.count() as u64)),
            (Counter::DecidedStates, game.map_or(0, |game| game.visits)),
        ]
    }

    fn into_workbench(self: Box<Self>) -> Workbench {
        self.bench
    }

    fn into_evidence(mut self: Box<Self>) -> (Workbench, Option<JournalWriter>) {
        if self.setup.evidence != Evidence::Stream {
            return (self.bench, None);
        }
        let write = move |outlet: &mut dyn FnMut(Batch)| {
            let recorded = self.record(StopFlag::default(), Some(outlet));
            recorded.expect("it makes no node, is not stopped, and no path is too long").1
        };
        (Workbench::default(), Some(Box::new(write)))
    }
}

impl Product {
    fn set_up_game(&mut self, budget: &mut Budget) -> Result<Game, Stop> {
        loop {
            budget.spend(0)?;
            self.builders.sort_by_key(|builder| builder.manager.ticks());
            let builder = self.builders.first_mut().ok_or(Stop::GaveUp(reason(Abort::Ticks)))?;
            let turn = SHORTEST_TURN.max(builder.manager.ticks() / 4);
            let built = budget.with_limit(turn, |part| builder.build(&self.view, part));
            match built {
                Ok(root) => {
                    let (states, start) = States::new(root, &builder.layout, &mut builder.manager);
                    let game = Game::new(states, start, &builder.layout);
                    self.builders.truncate(1);
                    return Ok(game);
                }
                Err(Abort::Ticks | Abort::Stopped) if builder.looks_narrow() => {}
                Err(_) => drop(self.builders.remove(0)),
            }
        }
    }

    fn record(
        &mut self,
        stop: StopFlag,
        outlet: Option<&mut dyn FnMut(Batch)>,
    ) -> Result<(Workbench, Lemma), Abort> {
        let (game, answer) = self.game.as_mut().zip(self.answer.as_ref()).expect("the run is over");
        self.builders[0].manager.allow(u64::MAX, stop);
        proof::record(&self.view, &mut self.builders[0], game, answer, outlet)
    }
}

fn stop(abort: Abort) -> Stop {
    if abort == Abort::Stopped { Stop::OutOfTicks } else { Stop::GaveUp(reason(abort)) }
}

/// The winner's choices in the outermost block. A variable that no state asks for is false.
fn outer_move(view: &View, layout: &Layout, game: &mut Game, winner: Player) -> Vec<Lit> {
    let vars = view.prefix.outer_block_of(winner).map_or(&[][..], |block| &block.vars);
    let mut state = game.start;
    let choose = |&var: &Var| {
        let position = layout.order.position(var);
        let value = game.states.top(state) == position && game.outcomes.choice(state);
        state = game.states.cofactor(state, position, value);
        var.lit(value)
    };
    vars.iter().map(choose).collect()
}
