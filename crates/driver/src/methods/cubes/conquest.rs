//! Grows the tree of cubes, and keeps just those parts at work that can still change the answer.

use super::parts::Parts;
use crate::{Event, Host, PartEnding, Workspace};
use files::Failure;
use formula::Player;
use simplify::cubes::{CubeId, CubeTree, Hardness};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::path::PathBuf;

/// Many splits leave one half that is decided at once. There are at most so many for each part.
const SPLITS_PER_PART: usize = 8;

/// Cubes that have no part yet, the hardest first.
type Leaves = BinaryHeap<(Hardness, Reverse<CubeId>)>;

pub struct Conquest<'a, 'b> {
    pub tree: CubeTree<'a>,
    pub parts: Parts<'a>,
    workspace: &'b mut dyn Workspace,
    host: &'b dyn Host,
    running: BTreeMap<PathBuf, CubeId>,
    /// The parts that have ended without an answer, each with the cause.
    undecided: Vec<(CubeId, String)>,
    counts: Counts,
}

#[derive(Default)]
struct Counts {
    started: u64,
    finished: u64,
    cancelled: u64,
    split_again: u64,
}

impl<'a, 'b> Conquest<'a, 'b> {
    pub fn new(
        tree: CubeTree<'a>,
        parts: Parts<'a>,
        workspace: &'b mut dyn Workspace,
        host: &'b dyn Host,
    ) -> Self {
        let (running, undecided, counts) = Default::default();
        Conquest { tree, parts, workspace, host, running, undecided, counts }
    }

    /// Starts at most `limit` parts, or those that an earlier run has left.
    pub fn begin(&mut self, limit: usize) -> Result<(), Failure> {
        let mut leaves = self.explore(&[CubeId::ROOT]);
        if self.tree.cube_count() == 1 {
            leaves = self.grow(leaves, limit)?;
        }
        if !self.parts.resumed.is_empty() {
            self.host.warn(&format!("resuming: {} parts are done", self.parts.resumed.len()));
        }
        self.parts.needs.count = leaves.len();
        self.start(leaves)
    }

    /// At most `limit` parts are at work at once.
    pub fn finish(&mut self, limit: usize) -> Result<Player, Failure> {
        let width = limit.min(self.workspace.width());
        self.parts.needs.count = width;
        loop {
            if let Some(winner) = self.tree.winner() {
                return Ok(winner);
            } else if self.running.is_empty() {
                return Err(self.no_answer());
            }
            let endings = self.workspace.poll()?;
            let has_news = !endings.is_empty();
            endings.into_iter().for_each(|(file, ending)| self.hear(file, ending));
            if self.use_idle_cores(width)? || has_news {
                self.cancel_needless_parts();
            }
        }
    }

    pub fn counters(&self) -> [(&'static str, u64); 5] {
        let Counts { started, finished, cancelled, split_again } = self.counts;
        [
            ("parts", started),
            ("finished", finished),
            ("cancelled", cancelled),
            ("split again", split_again),
            ("resumed", self.parts.resumed.len() as u64),
        ]
    }

    /// Decides what needs no new part, follows the splits of an earlier run, and returns the rest.
    fn explore(&mut self, ids: &[CubeId]) -> Leaves {
        let (mut pending, mut leaves) = (ids.to_vec(), Leaves::new());
        while let Some(id) = pending.pop() {
            let cube = self.tree.cube(id);
            if let Some(winner) = cube.winner {
                self.tree.decide(id, winner);
                continue;
            }
            let file = self.parts.name(id, &cube);
            if let Some(report) =
                self.workspace.report(&file).filter(|_| self.parts.has_evidence(&file))
            {
                self.parts.resumed.push(id);
                self.tree.decide(id, report.winner);
            } else if let Some(var) = self.parts.earlier_split(&file, &cube) {
                pending.extend(self.tree.split(id, var));
            } else {
                leaves.push((self.tree.hardness(&cube), Reverse(id)));
            }
        }
        leaves
    }

    /// Splits the hardest leaf until there are `count`.
    fn grow(&mut self, mut leaves: Leaves, count: usize) -> Result<Leaves, Failure> {
        for _ in 0..SPLITS_PER_PART * count {
            leaves.retain(|leaf| self.tree.matters(leaf.1.0));
            let Some((_, Reverse(id))) = (leaves.len() < count).then(|| leaves.pop()).flatten()
            else {
                break;
            };
            leaves.extend(self.split(id)?);
        }
        Ok(leaves)
    }

    fn split(&mut self, id: CubeId) -> Result<Leaves, Failure> {
        let cube = self.tree.cube(id);
        let var = self.tree.choose(&cube).expect("a cube that is not decided is open");
        let file = self.parts.name(id, &cube);
        self.parts.note_split(&file, var)?;
        let children = self.tree.split(id, var);
        Ok(self.explore(&children))
    }

    /// In the order of the tree, a part that settles its neighbours saves their work.
    fn start(&mut self, leaves: Leaves) -> Result<(), Failure> {
        let mut ids = Vec::from_iter(
            leaves.into_iter().map(|leaf| leaf.1.0).filter(|&it| self.tree.matters(it)),
        );
        ids.sort_by_cached_key(|&id| self.tree.decisions(id));
        for id in ids {
            let cube = self.tree.cube(id);
            let file = self.parts.name(id, &cube);
            self.parts.write(&file, &cube)?;
            self.workspace.start(&file, self.parts.needs)?;
            self.running.insert(file, id);
            self.counts.started += 1;
        }
        Ok(())
    }

    fn hear(&mut self, file: PathBuf, ending: PartEnding) {
        let Some(id) = self.running.remove(&file) else { return };
        let _ = std::fs::remove_file(file);
        self.counts.finished += 1;
        self.host.notice(Event::Phase(&format!(
            "{} of {} parts done",
            self.counts.finished, self.counts.started
        )));
        match ending {
            PartEnding::Won(winner) => self.tree.decide(id, winner),
            PartEnding::Open(cause) => self.undecided.push((id, cause)),
        }
    }

    fn cancel_needless_parts(&mut self) {
        self.running.retain(|file, &mut id| {
            let matters = self.tree.matters(id);
            if !matters {
                self.workspace.cancel(file);
                self.counts.cancelled += 1;
                let _ = std::fs::remove_file(file);
            }
            matters
        });
    }

    /// Splits the parts that run long, and says whether there were any. They go on meanwhile, as
    /// splitting does not always help.
    fn use_idle_cores(&mut self, width: usize) -> Result<bool, Failure> {
        let idle = width.saturating_sub(self.running.len());
        let is_due = |(file, id): &(&PathBuf, &CubeId)| {
            !self.tree.is_split(**id) && self.tree.matters(**id) && self.workspace.runs_long(file)
        };
        let due = Vec::from_iter(
            self.running.iter().filter(is_due).map(|it| *it.1).take(idle.div_ceil(2)),
        );
        for &id in &due {
            self.counts.split_again += 1;
            let halves = self.split(id)?;
            let leaves = self.grow(halves, idle / due.len())?;
            self.start(leaves)?;
        }
        Ok(!due.is_empty())
    }

    fn no_answer(&self) -> Failure {
        let open = Vec::from_iter(self.undecided.iter().filter(|it| self.tree.matters(it.0)));
        Failure::Undecided(match open.first() {
            Some((id, cause)) => {
                format!(
                    "{} of {} parts are open; part {}: {cause}",
                    open.len(),
                    self.counts.started,
                    id.index() + 1
                )
            }
            None => "some parts were not run".into(),
        })
    }
}
