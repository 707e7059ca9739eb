//! Removes existential variables from a view `∀x ∃y R(x, y)`, and keeps `∃y R` wherever `y` matters.
//!
//! Each step has two lemmas. By propagation alone, the old root implies the new one. By instances,
//! the new root is false for all `y` if the old one is, and these instances give the functions.

mod cofactor;
mod eliminate;
mod guards;
mod implied;
mod unate;

pub use eliminate::eliminate;
pub use guards::{assume_guards, drop_trivial_inputs};
pub use implied::drop_implied_conjuncts;
pub use unate::fix_unates;

use crate::gates::{self, Reconstruction};
use formula::{Aig, Edge, Level, Node, Rewriter, Var};
use support::{Budget, Journal, Lemma, View, Workbench};

/// The way to a view with the same variables, whose root reads fewer of them or is smaller.
#[derive(Clone, Debug)]
pub struct Step {
    pub workbench: Workbench,
    /// The new root and its negation.
    pub goals: [Lemma; 2],
    pub premises: Premises,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Premises {
    /// Each goal follows from the premise that says the same of the old root.
    Own,
    /// The journal is given that the old root is false, and then that it is true of the rivals.
    /// Its first goal is about these too.
    Both,
}

/// Adds a rival for each of `outputs`, as early as the inputs, and returns `roots` over the rivals.
pub fn with_rivals(aig: &mut Aig, outputs: &[Var], roots: &[Edge]) -> Vec<Edge> {
    let mut rewriter = Rewriter::default();
    outputs.iter().for_each(|&var| rewriter.set(Edge::of_var(var), aig.add_variable(Level(1))));
    roots.iter().map(|&root| rewriter.substitute(aig, root, |_, _| None)).collect()
}

/// The existential variables that the root reads.
pub fn open_outputs(view: &View) -> Vec<Node> {
    outputs_among(&view.aig, &view.aig.cone([view.root]))
}

fn outputs_among(aig: &Aig, nodes: &[Node]) -> Vec<Node> {
    let is_output = |&node: &Node| aig.is_variable(node) && aig.level(node).player().goal();
    nodes.iter().copied().filter(is_output).collect()
}

/// Merges equal gates.
pub fn sweep(view: &View, budget: &mut Budget) -> Option<(Step, View)> {
    let Progress { mut bench, root, goals } = Progress::new(view);
    let (images, _) = sat::merge_equal_gates(&mut bench, &[root], budget);
    let goals = [root, !root].map(|goal| images.carry(&mut bench, goal, goals[0]));
    Progress { bench, root: images.image(root), goals }.finish(view)
}

/// Replaces each output that the earlier variables determine by an interpolant.
pub fn define(view: &View, budget: &mut Budget) -> Option<(Step, View)> {
    let whole = Reconstruction {
        view: view.clone(),
        origins: view.prefix.vars().collect(),
        edges: view.prefix.vars().map(Edge::of_var).collect(),
        definitions: Vec::new(),
        roles: Vec::new(),
        interpolation: None,
    };
    let found = gates::interpolate(whole, |_| gates::Standing::Candidate, budget);
    let gates::Interpolation { mut workbench, equations, conclusion, .. } = found.interpolation?;
    let mut rewriter = renaming(&found.origins);
    let mut term = |variable: Node| {
        let term = Edge::lookup(&found.edges, variable.edge().to_lit());
        (variable, rewriter.import(&found.view.aig, &mut workbench.aig, term))
    };
    let moves = Vec::from_iter(equations.iter().map(|equation| term(equation.variable)));
    let (premise, branch) = (workbench.journal.premise(), workbench.journal.branch(None, &moves));
    let goals = [conclusion, workbench.journal.instance(premise, branch)];
    Some((
        Step { workbench, goals, premises: Premises::Own },
        widened(view, &found.view, &found.origins),
    ))
}

/// `narrow`, over all variables of `view`.
fn widened(view: &View, narrow: &View, origins: &[Var]) -> View {
    let mut aig = Aig::with_prefix(&view.prefix);
    let root = renaming(origins).import(&narrow.aig, &mut aig, narrow.root);
    View { prefix: view.prefix.clone(), aig, root }
}

fn renaming(origins: &[Var]) -> Rewriter {
    let mut rewriter = Rewriter::default();
    for (index, &origin) in origins.iter().enumerate() {
        rewriter.set(Edge::of_var(Var::new(index)), Edge::of_var(origin));
    }
    rewriter
}

/// A step that is under way.
struct Progress {
    bench: Workbench,
    root: Edge,
    goals: [Lemma; 2],
}

impl Progress {
    fn new(view: &View) -> Progress {
        let mut bench = Workbench { aig: view.aig.clone(), journal: Journal::new(true) };
        Progress { root: view.root, goals: [bench.journal.premise(); 2], bench }
    }

    /// Returns `None` if nothing has changed.
    fn finish(self, view: &View) -> Option<(Step, View)> {
        (self.root != view.root).then_some(())?;
        let mut aig = Aig::with_prefix(&view.prefix);
        let mut rewriter = renaming(&Vec::from_iter(view.prefix.vars()));
        let root = rewriter.import(&self.bench.aig, &mut aig, self.root);
        let step = Step { workbench: self.bench, goals: self.goals, premises: Premises::Own };
        Some((step, View { prefix: view.prefix.clone(), aig, root }))
    }
}
