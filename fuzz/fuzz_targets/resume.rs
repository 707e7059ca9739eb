//! The folder of `--resume`, damaged between two runs. The first three bytes seed the formula and
//! the options, and each further pair one change to a file.
//!
//! A run with evidence gives the right answer or drops a damaged part, and one without evidence
//! believes what it reads. Either way, repeating the command leads to an answer.
#![no_main]

// The `cli` crate keeps this module private.
#[path = "../../crates/cli/src/commands/solve/part_report.rs"]
mod part_report;

use driver::{Config, Event, Host, Input, Named, Outcome, ProofKind, Silent, Wanted};
use driver::{PartEnding, PartNeeds, PartReport, Workspace};
use fastrand::Rng;
use files::Failure;
use formula::{Formula, Player};
use qedbf_fuzz::{change_words, choices};
use std::fs;
use std::path::{Path, PathBuf};

const MOST_CHANGES: usize = 4;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((seed, changes)) = bytes.split_at_checked(3) else { return };
    let rng = &mut choices(seed);
    let formula = testkit::random_formula(rng.u64(..));
    let folder = Folder { path: tempfile::tempdir().unwrap(), has_text: rng.u8(..4) > 0 };
    let verifies = rng.u8(..8) > 0;
    let wanted = Wanted { verifies, strategy: verifies && rng.bool(), ..Wanted::default() };
    let config = Config { cubes: Some(rng.u16(1..=4)), ..one_thread(wanted) };
    let judge = |outcome: Outcome| {
        let Outcome::Decided(decision, _) = outcome else { panic!("it has no answer") };
        let (winner, outer_move) = (decision.finding.winner(), decision.finding.outer_move());
        winner == testkit::winner(&formula)
            && testkit::outer_move_wins(&formula, winner, outer_move)
    };
    assert!(judge(folder.run(&formula, &config).unwrap()));

    let mut kept = Vec::from_iter(fs::read_dir(&folder.path).unwrap().map(|it| it.unwrap().path()));
    kept.sort();
    for change in changes.chunks(2).take(MOST_CHANGES) {
        damage(&kept, &mut choices(change));
    }
    // Each run drops at least one part.
    for _ in 0..=kept.len() {
        match folder.run(&formula, &config) {
            Ok(outcome) => return assert!(judge(outcome) || !verifies),
            Err(Failure::BadInput(cause)) if cause.contains("is damaged") => {}
            Err(failure) => panic!("{failure}"),
        }
    }
    panic!("the damage stays");
});

fn damage(kept: &[PathBuf], rng: &mut Rng) {
    let Some(path) = rng.choice(kept) else { return };
    let mut bytes = fs::read(path).unwrap_or_default();
    let place = rng.usize(..=bytes.len());
    let number = rng.choice(["0", "1", "13", "2147483648", "4294967297", "1e99", "true", "false"]);
    match rng.u8(..16) {
        0 => return drop(fs::remove_file(path)),
        1 => bytes.truncate(place),
        2 => {
            let alike = kept.iter().filter(|other| other.extension() == path.extension());
            bytes = fs::read(rng.choice(Vec::from_iter(alike)).unwrap()).unwrap_or_default();
        }
        3 | 4 => bytes.get_mut(place).into_iter().for_each(|byte| *byte ^= 1 << rng.u8(..8)),
        5..8 => {
            let length = bytes[place..].iter().take_while(|it| it.is_ascii_alphanumeric()).count();
            let start = bytes[..place].iter().rposition(|it| !it.is_ascii_alphanumeric());
            bytes.splice(start.map_or(0, |it| it + 1)..place + length, number.unwrap().bytes());
        }
        _ => bytes = change_words(&bytes, rng),
    }
    fs::write(path, bytes).unwrap();
}

fn one_thread(wanted: Wanted) -> Config {
    Config { wanted, threads: Some(std::num::NonZeroUsize::MIN), ..Config::default() }
}

struct Folder {
    path: tempfile::TempDir,
    /// The readers go by content, and a change to text more often gets past them.
    has_text: bool,
}

impl Folder {
    fn run(&self, formula: &Formula, config: &Config) -> Result<Outcome, Failure> {
        driver::run(Input::Formula(formula), config, self, &Default::default())
    }

    /// Leaves the files that the process for a part would leave.
    fn solve(&self, part: &Path, needs: PartNeeds) -> Result<Player, Failure> {
        let kind = |kind| match kind {
            ProofKind::Qed if self.has_text => ProofKind::QedText,
            ProofKind::BinaryLrat if self.has_text => ProofKind::Lrat,
            kind => kind,
        };
        let strategy = part.with_extension(if self.has_text { "aag" } else { "aig" });
        let config = one_thread(Wanted {
            certificate: needs.strategy.then(|| strategy.clone()),
            proof: needs.proof.map(|it| (kind(it), part.with_extension(it.name()))),
            ..Wanted::default()
        });
        let outcome = driver::run(Input::File(part), &config, &Silent, &Default::default())?;
        let Outcome::Decided(decision, outputs) = outcome else { panic!("a part has no answer") };
        outputs.commit()?;
        if needs.strategy {
            fs::rename(strategy, part.with_extension("aig")).unwrap();
        }
        let (winner, lits) = (decision.finding.winner(), decision.finding.outer_move().iter());
        let outer_move = lits.map(|lit| (decision.names.of(lit.var()), lit.is_positive()));
        let report = serde_json::json!({
            "result": winner.goal().to_string(),
            "outer_move": serde_json::Value::from_iter(outer_move),
            "seconds": 0.5,
        });
        fs::write(part.with_extension("json"), format!("{report:#}")).unwrap();
        Ok(winner)
    }
}

impl Host for Folder {
    fn notice(&self, _: Event) {}

    fn workspace(&self) -> Result<Box<dyn Workspace + '_>, Failure> {
        Ok(Box::new(Queue { folder: self, waiting: Vec::new() }))
    }
}

/// Solves one part at each poll, in this process.
struct Queue<'a> {
    folder: &'a Folder,
    waiting: Vec<(PathBuf, PartNeeds)>,
}

impl Workspace for Queue<'_> {
    fn folder(&self) -> &Path {
        self.folder.path.path()
    }

    fn width(&self) -> usize {
        1
    }

    fn start(&mut self, part: &Path, needs: PartNeeds) -> Result<(), Failure> {
        self.waiting.push((part.into(), needs));
        Ok(())
    }

    fn cancel(&mut self, part: &Path) {
        self.waiting.retain(|it| it.0 != part);
    }

    fn poll(&mut self) -> Result<Vec<(PathBuf, PartEnding)>, Failure> {
        let (part, needs) = self.waiting.remove(0);
        let winner = self.folder.solve(&part, needs)?;
        Ok(vec![(part, PartEnding::Won(winner))])
    }

    fn runs_long(&self, _: &Path) -> bool {
        false
    }

    fn report(&self, part: &Path) -> Option<PartReport> {
        part_report::read(part)
    }
}
