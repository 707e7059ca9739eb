//! The lane that tries short games first, where the first player chooses the length.
//!
//! A win under a horizon is a win of the formula. A loss says nothing, and the next horizon follows.

use super::Request;
use super::forms::{Form, Forms, Known};
use super::variant::Variant;
use engines::cegar::Seat;
use engines::{Counter, Engine, Stop};
use formula::{Formula, Lit, Matrix, Player};
use simplify::{Route, cubes};
use support::{Answer, Budget};

const PROBING_TICKS: u64 = 5_000_000;

pub struct Deepening {
    form: Form,
    /// Those that are still to try, once they have been looked for.
    horizons: Option<std::vec::IntoIter<Lit>>,
    game: Option<(Route, Box<dyn Engine>)>,
}

impl Deepening {
    pub fn new(form: Form) -> Deepening {
        Deepening { form, horizons: None, game: None }
    }

    pub fn run(
        &mut self,
        formula: &Formula,
        request: &Request,
        budget: &mut Budget,
    ) -> Result<Answer, Stop> {
        loop {
            if let Some((_, engine)) = &mut self.game {
                let answer = engine.run(budget)?;
                if answer.winner == Player::Exists {
                    return Ok(answer);
                }
            }
            self.game = None;
            budget.spend(0)?;
            self.game = Some(self.next_game(formula, request, budget)?);
        }
    }

    pub fn statistics(&self) -> Vec<(Counter, u64)> {
        self.game.as_ref().map_or_else(Vec::new, |(_, engine)| engine.statistics())
    }

    /// The route and the engine that the answer refers to.
    pub fn into_game(self) -> (Route, Box<dyn Engine>) {
        self.game.expect("the lane has won")
    }

    /// This cannot be resumed, so it may overdraw `budget`.
    fn next_game(
        &mut self,
        formula: &Formula,
        Request { setup, features, .. }: &Request,
        budget: &mut Budget,
    ) -> Result<(Route, Box<dyn Engine>), Stop> {
        let own = &mut Budget::new(u64::MAX, budget.stop_flag().clone());
        let horizons = self.horizons.get_or_insert_with(|| match &formula.matrix {
            Matrix::Cnf(cnf) => own
                .with_limit(PROBING_TICKS, |it| cubes::horizons(&formula.prefix, cnf, it))
                .into_iter(),
            Matrix::Circuit(_) => Default::default(),
        });
        let horizon = horizons.next().ok_or(Stop::GaveUp("no short game is won"))?;
        let known = Known { winner: Player::Exists, outer_move: vec![horizon] };
        let forms = Forms::new(formula, features.clone(), setup.evidence, Some(&known));
        let route = forms.route(self.form, own).clone();
        budget.charge(own.spent());
        let seat = Seat { board: forms.board(self.form), lane: 0 };
        let engine = Variant::Expand.start(route.view(formula), setup, features, seat);
        Ok((route, engine.expect("expansion suits every view")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{EngineChoice, Silent};
    use engines::{Evidence, Setup};
    use formula::{Cnf, Level, Prefix, Var};

    /// Variable 0 says that the game goes on after the first reply. Each level has two variables.
    fn game(seed: u64) -> Formula {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let prefix = Prefix::new((0..11u32).map(|it| Level(it.saturating_sub(1) / 2)).collect());
        let mut cnf = Cnf::default();
        for _ in 0..rng.usize(8..22) {
            let (end, goes_on) = if rng.bool() { (7, false) } else { (11, true) };
            let mut lits = Vec::from_iter((0..3).map(|_| Var::new(rng.usize(1..end))));
            lits[0] = Var::new(end - rng.usize(1..3));
            let mut lits = Vec::from_iter(lits.iter().map(|var| var.lit(rng.bool())));
            lits.extend((goes_on || rng.bool()).then(|| Var::new(0).lit(!goes_on)));
            cnf.push(&lits);
        }
        Formula::numbered(prefix, Matrix::Cnf(cnf))
    }

    #[test]
    fn a_short_win_is_proved_for_the_whole_formula_and_a_short_loss_is_no_answer() {
        let (mut short_wins, mut long_wins) = (0, 0);
        for seed in 0..600 {
            let (formula, evidence) = (game(seed), Evidence::Journal);
            let request = Request {
                engine: EngineChoice::Auto,
                form: None,
                features: Default::default(),
                setup: Setup { evidence, seed, calculus: None, runs_alone: false },
                cores: 1,
                memory: None,
                ticks: u64::MAX,
                stop: Default::default(),
                host: &Silent,
            };
            let mut games = Deepening::new([Form::Circuit, Form::Clauses][seed as usize % 2]);
            let Ok(answer) = games.run(&formula, &request, &mut Budget::unlimited()) else {
                long_wins += usize::from(testkit::winner(&formula) == Player::Exists);
                continue;
            };
            let (route, engine) = games.into_game();
            let (mut prover, empty) =
                certify::confirm(&formula, &route, &engine.into_workbench(), &answer, false)
                    .unwrap();
            let verdict = prover.conclude(empty).unwrap();
            let outer_move = route.extend_outer_move(&formula, answer.winner, &answer.outer_move);
            for outer_move in [verdict.outer_move().unwrap(), &outer_move] {
                assert!(testkit::outer_move_wins(&formula, Player::Exists, outer_move), "{seed}");
            }
            short_wins += 1;
        }
        assert!(short_wins > 100 && long_wins > 20, "{short_wins} and {long_wins}");
    }
}
