//! Fixes each output for which one value is always as good as the other.

use super::cofactor::{Cofactor, readers};
use super::{Progress, Step, open_outputs};
use formula::{Edge, Node};
use sat::{Outcome, Solver};
use support::{Budget, Hint, OutOfTicks, View};

const CONFLICTS_PER_TEST: u64 = 1000;

/// Starts with the output at position `next` of the prefix, and leaves that where it has stopped.
/// It is past the end after the last.
pub fn fix_unates(view: &View, next: &mut usize, budget: &mut Budget) -> Option<(Step, View)> {
    let (mut progress, mut moves) = (Progress::new(view), Vec::new());
    let (mut solver, first) = (Solver::default(), *next);
    *next = usize::MAX;
    for variable in open_outputs(view).into_iter().filter(|node| node.index() >= first) {
        // A model assigns every gate, also those of the cofactors before.
        if solver.var_count() > 3 * view.aig.node_count() {
            solver = Solver::default();
        }
        let is_crowded = progress.bench.aig.wire_count() > 16 * view.aig.wire_count() + 10_000;
        match (!is_crowded).then(|| progress.fix(variable, &mut solver, budget)) {
            Some(Ok(value)) => moves.extend(value.map(|value| (variable, value))),
            Some(Err(OutOfTicks)) | None => {
                *next = variable.index();
                break;
            }
        }
    }
    if !moves.is_empty() {
        let branch = progress.bench.journal.branch(None, &moves);
        progress.goals[1] = progress.bench.journal.instance(progress.goals[1], branch);
    }
    progress.finish(view)
}

impl Progress {
    /// The constant that `variable` has got, if any. The caller owes the instance.
    fn fix(
        &mut self,
        variable: Node,
        solver: &mut Solver,
        budget: &mut Budget,
    ) -> Result<Option<Edge>, OutOfTicks> {
        let (bench, root) = (&mut self.bench, self.root);
        let readers = readers(&bench.aig, &bench.aig.cone([root]), variable, budget);
        budget.spend(0)?;
        for literal in [!variable.edge(), variable.edge()] {
            let cofactor = Cofactor::new(&mut bench.aig, &readers, literal, budget);
            let image = cofactor.image(root);
            if image == root {
                break;
            }
            let harm = [!literal, root, !image];
            if let Some(Outcome::Unsatisfiable(core)) =
                solver.solve_briefly(bench, &harm, CONFLICTS_PER_TEST, budget)?
            {
                let link = cofactor.links(&bench.aig, &mut bench.journal, &[root]).remove(&root);
                let lemmas = [self.goals[0], core.lemma].into_iter().chain(link);
                self.goals[0] =
                    bench.journal.propagation(&[image], &Vec::from_iter(lemmas.map(Hint::from)));
                self.root = image;
                return Ok(Some(Edge::constant(!literal.is_negated())));
            }
        }
        Ok(None)
    }
}
