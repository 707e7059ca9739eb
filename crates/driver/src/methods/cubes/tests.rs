//! The tree of cubes, with parts that are solved by brute force unless they are large.

use crate::{Config, Event, Host, Input, Outcome, PartEnding, PartNeeds, PartReport, Workspace};
use files::Failure;
use formula::{Formula, Matrix};
use std::path::{Path, PathBuf};
use support::StopFlag;

/// A part with more literals than `largest` never ends.
struct Cluster {
    folder: tempfile::TempDir,
    largest: usize,
}

struct Parts<'a> {
    cluster: &'a Cluster,
    running: Vec<(PathBuf, Formula)>,
}

impl Cluster {
    fn is_hard(&self, part: &Formula) -> bool {
        matches!(&part.matrix, Matrix::Cnf(cnf) if cnf.items().len() > self.largest)
    }
}

impl Host for Cluster {
    fn notice(&self, _: Event) {}

    fn workspace(&self) -> Result<Box<dyn Workspace + '_>, Failure> {
        Ok(Box::new(Parts { cluster: self, running: Vec::new() }))
    }
}

impl Workspace for Parts<'_> {
    fn folder(&self) -> &Path {
        self.cluster.folder.path()
    }

    fn width(&self) -> usize {
        usize::MAX
    }

    fn start(&mut self, part: &Path, _: PartNeeds) -> Result<(), Failure> {
        self.running
            .push((part.into(), formats::input::read(&files::read_bytes(part)?).unwrap().formula));
        Ok(())
    }

    fn cancel(&mut self, part: &Path) {
        self.running.remove(self.running.iter().position(|it| it.0 == part).unwrap());
    }

    fn poll(&mut self) -> Result<Vec<(PathBuf, PartEnding)>, Failure> {
        let easy = self.running.iter().position(|it| !self.cluster.is_hard(&it.1));
        let ended = easy.map(|index| self.running.remove(index));
        Ok(ended
            .map(|(file, part)| (file, PartEnding::Won(testkit::winner(&part))))
            .into_iter()
            .collect())
    }

    fn runs_long(&self, part: &Path) -> bool {
        self.running.iter().any(|it| it.0 == part && self.cluster.is_hard(&it.1))
    }

    fn report(&self, _: &Path) -> Option<PartReport> {
        None
    }
}

#[test]
fn parts_that_run_long_are_split_again_and_then_cancelled() {
    // Parity of eight universal and two existential variables: no cube is decided by propagation.
    let clause = |bits: u32| {
        Vec::from_iter((1..=10).map(|it| if bits >> (it - 1) & 1 == 1 { it } else { -it }))
    };
    let clauses =
        Vec::from_iter((0..1024_u32).filter(|bits| bits.count_ones() % 2 == 0).map(clause));
    let formula = testkit::cnf(
        &[1, 1, 1, 1, 1, 1, 1, 1, 2, 2],
        &Vec::from_iter(clauses.iter().map(|it| &it[..])),
    );
    let cluster = Cluster { folder: tempfile::tempdir().unwrap(), largest: 100 };
    // Of the first 24 parts, 16 are easy.
    let config = Config { cubes: Some(24), ..Config::default() };
    let outcome = crate::run(Input::Formula(&formula), &config, &cluster, &StopFlag::default());
    let Ok(Outcome::Decided(decision, _)) = outcome else { panic!("it has no answer") };
    assert_eq!(decision.finding.winner(), testkit::winner(&formula));
    let count = |name: &str| decision.statistics.iter().find(|it| it.0 == name).unwrap().1;
    assert_eq!([count("cubes.split_again"), count("cubes.cancelled")], [8, 8]);
}

/// The first six variables are in no hard constraint, though they occur the most.
#[test]
fn the_probe_weighs_the_variables_of_a_hard_core() {
    let at = |pigeon: i32, hole: i32| 7 + 5 * pigeon + hole;
    let mut clauses: Vec<Vec<i32>> =
        (0..6).map(|it| (0..5).map(|hole| at(it, hole)).collect()).collect();
    for (a, b) in (0..6).flat_map(|a| (0..a).map(move |b| (a, b))) {
        clauses.extend((0..5).map(|hole| vec![-at(a, hole), -at(b, hole)]));
        clauses.extend((1..=4).flat_map(|other| {
            [vec![a + 1, -b - 1, at(other, 0)], vec![-a - 1, b + 1, at(other, 1)]]
        }));
    }
    let formula = testkit::cnf(&[0; 36], &Vec::from_iter(clauses.iter().map(Vec::as_slice)));
    let weights = super::probe::weights(&formula, &StopFlag::default());
    let tree = &mut simplify::cubes::CubeTree::new(&formula).with_weights(weights);
    let first = tree.choose(&tree.cube(simplify::cubes::CubeId::ROOT)).unwrap();
    assert!(first.index() >= 6, "{first:?}");
}
