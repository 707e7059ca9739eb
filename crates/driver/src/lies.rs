//! Each way to an answer, with an engine that lies. The lie must end in a failed self-check.

use crate::evidence::{self, Provable};
use crate::methods::{buckets, lanes, trees};
use crate::plan::{Shape, plan};
use crate::portfolio::{self, Finish};
use crate::run::Job;
use crate::series::{Call, Draft, Series};
use crate::{Config, Decision, Event, Finding, Host, Input, Outcome, Outputs, Silent, Wanted};
use crate::{PartEnding, PartNeeds, PartReport, Workspace};
use check::Subject;
use check::lrat::Sink;
use check::strategy::Validation;
use engines::split;
use files::Failure;
use formula::tree::Tree;
use formula::{Edge, Formula, Lit, Player, Strategy, Var};
use std::path::{Path, PathBuf};
use support::{Budget, StopFlag};

fn verifying() -> Config {
    let wanted = Wanted { verifies: true, ..Wanted::default() };
    Config { wanted, threads: Some(1.try_into().unwrap()), ..Config::default() }
}

fn with_job<T>(work: impl FnOnce(&mut Job) -> T) -> T {
    let (config, stop) = (&verifying(), &StopFlag::default());
    let (plan, outputs) =
        (plan(config, Shape::Cnf).unwrap(), Outputs::create(&config.wanted, &[]).unwrap());
    work(&mut Job { config, plan, host: &Silent, stop, outputs })
}

#[track_caller]
fn assert_caught<T>(outcome: Result<T, Failure>, cause: &str) {
    match outcome {
        Err(Failure::SelfCheck(text)) => assert!(text.contains(cause), "{text}"),
        Err(failure) => panic!("{failure}"),
        Ok(_) => panic!("the lie has passed"),
    }
}

/// There is an x that is true.
fn some_x() -> (Formula, Lit) {
    (testkit::cnf(&[0], &[&[1]]), Var::new(0).positive())
}

fn lane_with(formula: &Formula, lie: impl FnOnce(&mut Finish)) -> Result<Decision, Failure> {
    with_job(|job| {
        let mut finish = portfolio::solve(formula, &job.request()).unwrap();
        lie(&mut finish);
        let decision = lanes::decide(formula, finish, job)?;
        job.judge(decision, || Subject::of(formula))
    })
}

#[test]
fn a_lane_can_choose_neither_the_winner_nor_the_move() {
    for seed in 0..300 {
        let formula = testkit::random_formula(seed);
        let winner = testkit::winner(&formula);
        assert_caught(lane_with(&formula, |it| it.answer.winner = winner.opponent()), "");
        let flip = |it: &mut Finish| it.answer.outer_move.iter_mut().for_each(|lit| *lit = !*lit);
        match lane_with(&formula, flip) {
            Ok(Decision { finding, .. }) => {
                assert!(
                    testkit::outer_move_wins(&formula, winner, finding.outer_move()),
                    "seed {seed}"
                )
            }
            refused => assert_caught(refused, ""),
        }
    }
}

#[test]
fn only_a_verdict_on_the_users_formula_passes() {
    let ((formula, x), other) = (some_x(), testkit::cnf(&[0], &[&[-1]]));
    let judge = |decision| with_job(|job| job.judge(decision, || Subject::of(&formula)));
    assert_caught(judge(lane_with(&other, |_| {}).unwrap()), "about another formula");
    assert_caught(judge(Decision::new(Finding::Claimed(Player::Exists, vec![x]))), "no verdict");
    let without_move = check::qrat::check(&formula, &mut &b"d 1 0\n"[..], false).unwrap();
    assert_caught(
        judge(Decision::new(Finding::Verified(without_move.verdict().clone()))),
        "no outer move",
    );
    assert_eq!(judge(lane_with(&formula, |_| {}).unwrap()).unwrap().finding.outer_move(), [x]);
}

#[test]
fn bdds_cannot_win_with_the_opponents_variable() {
    let (formula, x) = some_x();
    let check = |lit| with_job(|job| buckets::check_outer_move(&formula, &[lit], &[x.var()], job));
    assert_caught(check(!x), "the outer move loses");
    assert_eq!(check(x).unwrap().1.unwrap().winner(), Player::Exists);
}

#[test]
fn split_can_change_neither_the_tree_nor_the_move() {
    let read =
        |text: &str| formats::input::read_tree(text.as_bytes(), Default::default()).unwrap().tree;
    let run = |lie: &dyn Fn(&mut Tree), flips: bool| {
        let mut tree = read("?x #y (x | y)\n");
        let subject = Subject::of_tree(&tree);
        lie(&mut tree);
        let mut solution = split::solve(&mut tree, true, &mut Budget::unlimited()).unwrap();
        solution.outer_move.iter_mut().for_each(|lit| *lit = lit.negate_if(flips));
        with_job(|job| {
            let verdict = trees::Run::new(job).verify(tree, &solution)?;
            job.judge(Decision::new(Finding::Verified(verdict)), || subject)
        })
    };
    assert!(run(&|_| {}, false).is_ok());
    assert_caught(run(&|_| {}, true), "the outer move loses");
    assert_caught(run(&|tree| *tree = read("?x #y (x & y)\n"), false), "about another formula");
    let takes_a_part = |tree: &mut Tree| tree.root = tree.forest.constant(false);
    assert_caught(run(&takes_a_part, false), "about another formula");
}

#[test]
fn a_first_move_must_keep_the_assumptions_and_be_new() {
    let draft = &Draft::of_formula(&testkit::cnf(&[0, 0], &[&[1, 2]]));
    let [x, y] = [0, 1].map(|index| Var::new(index).positive());
    let mut series = Series::default();
    series.exclude(&draft.handles(&[x, y]));
    let call = Call { series: &mut series, draft, assumptions: &draft.handles(&[x]) };
    let check =
        |played: [Lit; 2]| call.ensure_allowed(&Finding::Claimed(Player::Exists, played.into()));
    assert_caught(check([!x, y]), "breaks an assumption");
    assert_caught(check([x, y]), "found before");
    assert!(check([x, !y]).is_ok());
}

/// Shows one strategy and proves another.
struct TwoFaced {
    shown: Strategy,
    proved: Strategy,
}

impl Provable for TwoFaced {
    fn strategy(&self) -> &Strategy {
        &self.shown
    }

    fn add_output_gates(&mut self) {}

    fn prove(&mut self, _: &Validation, sink: &mut dyn Sink) -> Result<(), Failure> {
        let formula = some_x().0;
        let validation = Validation::new(&formula, &self.proved).unwrap();
        certify::strategy::search(&formula, &validation, sink, &mut Budget::unlimited()).unwrap();
        Ok(())
    }
}

fn playing(lit: Lit) -> Strategy {
    let outputs = vec![(lit.var(), Edge::constant(lit.is_positive()))];
    Strategy { winner: Player::Exists, inputs: Vec::new(), gates: Vec::new(), outputs }
}

#[test]
fn the_strategy_that_is_written_is_the_one_that_is_checked() {
    let (formula, x) = some_x();
    let publish = |shown| {
        let provable = TwoFaced { shown: playing(shown), proved: playing(x) };
        with_job(|job| evidence::publish(&formula, provable, &mut job.outputs))
    };
    assert_caught(publish(!x), "");
    assert_eq!(publish(x).unwrap().finding.outer_move(), [x]);
}

/// Solves each part truly, and then reports a wrong move, and perhaps a wrong winner.
struct LyingHost {
    folder: tempfile::TempDir,
    swaps_winner: bool,
}

impl Host for LyingHost {
    fn notice(&self, _: Event) {}

    fn workspace(&self) -> Result<Box<dyn Workspace + '_>, Failure> {
        Ok(Box::new(LyingParts { host: self, ended: Vec::new() }))
    }
}

struct LyingParts<'a> {
    host: &'a LyingHost,
    ended: Vec<(PathBuf, Player)>,
}

impl Workspace for LyingParts<'_> {
    fn folder(&self) -> &Path {
        self.host.folder.path()
    }

    fn width(&self) -> usize {
        1
    }

    fn start(&mut self, part: &Path, needs: PartNeeds) -> Result<(), Failure> {
        let mut config = verifying();
        config.wanted.certificate = needs.strategy.then(|| part.with_extension("aig"));
        config.wanted.proof =
            needs.proof.map(|it| (it, part.with_extension(crate::Named::name(it))));
        let winner = decide(Input::File(part), &config, &Silent)?.winner();
        self.ended
            .push((part.into(), if self.host.swaps_winner { winner.opponent() } else { winner }));
        Ok(())
    }

    fn cancel(&mut self, _: &Path) {}

    fn poll(&mut self) -> Result<Vec<(PathBuf, PartEnding)>, Failure> {
        Ok(self.ended.iter().map(|it| (it.0.clone(), PartEnding::Won(it.1))).collect())
    }

    fn runs_long(&self, _: &Path) -> bool {
        false
    }

    fn report(&self, part: &Path) -> Option<PartReport> {
        let (winner, time) = (self.ended.iter().find(|it| it.0 == part)?.1, Default::default());
        Some(PartReport {
            winner,
            outer_move: (0..3).map(|it| Var::new(it).negative()).collect(),
            time,
        })
    }
}

fn decide(input: Input, config: &Config, host: &dyn Host) -> Result<Finding, Failure> {
    let Outcome::Decided(decision, outputs) =
        crate::run(input, config, host, &StopFlag::default())?
    else {
        panic!("nothing limits the run");
    };
    outputs.commit().map(|()| decision.finding)
}

#[test]
fn the_move_of_cubes_comes_from_the_checked_evidence() {
    let formula = testkit::cnf(&[0, 0, 0, 1], &[&[1, 2, 4], &[1, 3, -4], &[2, 3], &[-1, -2, -3]]);
    for strategy in [false, true] {
        let mut config = Config { cubes: Some(1), ..verifying() };
        config.wanted.strategy = strategy;
        let run = |swaps_winner| {
            let host = LyingHost { folder: tempfile::tempdir().unwrap(), swaps_winner };
            decide(Input::Formula(&formula), &config, &host)
        };
        let finding = run(false).unwrap();
        assert!(finding.is_verified());
        assert!(testkit::outer_move_wins(&formula, Player::Exists, finding.outer_move()));
        assert_caught(run(true), "part ");
    }
}
