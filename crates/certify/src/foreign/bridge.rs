//! Our own reconstruction around the variables of the circuit, and the circuit, in one graph.
//!
//! The kernel gets from the clauses to our reconstruction by hinted steps. A dropped variable of
//! the winner that this leaves undefined is *open*.

use super::guess::guess_constants;
use super::{Circuit, Solution, implication};
use crate::route::through_sweeps;
use crate::{ClauseLemmas, Import, Keep, Prover, ViewPremise, gates, import_true_view, replay};
use check::derivation::RuleError;
use formats::output::formula_from_aig;
use formula::{
    Aig, Cnf, Edge, Formula, Level, Lit, Matrix, Names, Node, Player, Prefix, Rewriter, Strategy,
    Var,
};
use simplify::gates::{
    Equation, Options, Reconstruction, Standing, Substitution, reconstruct_knowing,
};
use support::{Budget, Journal, Lemma, Workbench};

/// Variables are those of `own.view`, unless they are said to be the CNF's.
pub struct Bridge<'a> {
    formula: &'a Formula,
    cnf: &'a Cnf,
    winner: Player,
    own: Reconstruction,
    aig: Aig,
    output: Edge,
    /// Our variable for each variable of the circuit.
    kept: Vec<Var>,
    is_dropped: Vec<bool>,
    /// Our edge for a variable of the CNF, and the gate of its name, which reads nothing later.
    namesakes: Vec<(Edge, Edge)>,
}

/// Leads from the premise about our reconstruction to the premise about a solved formula.
pub struct Link {
    /// Given are the premise, and then the two lemmas of each move.
    workbench: Workbench,
    moves: Vec<(Node, Edge)>,
    goal: Lemma,
    /// Our variable for each variable of the solved formula.
    variables: Vec<Var>,
}

impl<'a> Bridge<'a> {
    pub fn new(
        formula: &'a Formula,
        cnf: &'a Cnf,
        circuit: &Circuit,
        winner: Player,
        interpolation_ticks: u64,
    ) -> Bridge<'a> {
        let (prefix, origins) = (&formula.prefix, &circuit.origins);
        let options = Options { interpolation_ticks, ..Options::default() };
        let mut standings = vec![Standing::Candidate; prefix.var_count()];
        origins.iter().for_each(|var| standings[var.index()] = Standing::Kept);
        let standing = |var: Var| standings[var.index()];
        let own = reconstruct_knowing(prefix, cnf, standing, &options, &mut Budget::unlimited());
        let inputs: Vec<Edge> = origins.iter().map(|var| own.edges[var.index()]).collect();
        let kept: Vec<Var> = inputs.iter().map(|input| input.to_lit().var()).collect();
        let mut is_dropped = vec![true; own.origins.len()];
        kept.iter().for_each(|var| is_dropped[var.index()] = false);

        let Matrix::Circuit(gates) = &circuit.formula.matrix else {
            unreachable!("`Circuit::new` takes no CNF")
        };
        let mut aig = own.view.aig.clone();
        let edges = aig.add_circuit(gates, inputs);
        // The view has merged some blocks, so its levels do not tell what the CNF's may read.
        let mut levels: Vec<Level> = origins.iter().map(|&var| prefix.level(var)).collect();
        for (_, _, inputs) in gates.gates() {
            levels.push(inputs.iter().map(|it| levels[it.var().index()]).max().unwrap_or_default());
        }
        let named = circuit.named_gates.iter().map(|&(var, gate)| (var, origins.len() + gate));
        let namesakes = named
            .filter(|&(var, gate)| levels[gate] <= prefix.level(var))
            .map(|(var, gate)| (own.edges[var.index()], edges[gate]))
            .collect();
        let output = Edge::lookup(&edges, gates.output);
        Bridge { formula, cnf, winner, own, aig, output, kept, is_dropped, namesakes }
    }

    pub fn has_open_variables(&self) -> bool {
        self.prefix().vars().any(|var| self.is_open(var))
    }

    pub fn has_interpolants(&self) -> bool {
        self.own.interpolation.is_some()
    }

    /// Guesses a move for each open variable. Fails if the circuit and the clauses then differ.
    pub fn link_to_circuit(&self) -> Option<Link> {
        self.link_after(self.guess_moves(&self.namesakes))
    }

    /// Likewise, with constant moves only.
    pub fn link_by_constants(&self) -> Option<Link> {
        self.link_after(self.guess_moves(&[]))
    }

    fn link_after(&self, moves: Vec<(Node, Edge)>) -> Option<Link> {
        let (mut link, mut substitution, root) = self.play(self.aig.clone(), moves);
        let bench = &mut link.workbench;
        let mut pairs = Vec::new();
        for &(own, theirs) in &self.namesakes {
            pairs.push(self.orient(substitution.of(bench, own), theirs));
        }
        let [from, to] = self.orient(root, self.output);
        let implication = implication::prove(bench, from, to, &pairs)?;
        let hints = [link.goal.into(), implication.into()];
        link.goal = bench.journal.propagation(&[self.as_the_loser_wants(self.output)], &hints);
        link.variables = self.kept.clone();
        Some(link)
    }

    /// The formula that says: on some assignment the circuit has the winner's value, and the
    /// clauses have the other one however the open variables are chosen.
    pub fn difference(&self) -> Formula {
        let levels = self.prefix().vars().map(|var| Level(self.is_open(var).into())).collect();
        let (mut aig, [from, to]) =
            (self.aig.clone(), self.orient(self.own.view.root, self.output));
        let root = aig.and([from, !to]);
        as_formula(&aig, root, Prefix::new(levels))
    }

    /// A winning outer move of `difference`, over the variables of the CNF. For a true circuit, the
    /// dropped existential variables are left out, as none of their values would do.
    pub fn assignment(&self, outer_move: &[Lit]) -> Vec<Lit> {
        let (mut aig, mut values) = (self.aig.clone(), Rewriter::default());
        self.prefix().vars().for_each(|var| values.set(Edge::of_var(var), Edge::FALSE));
        outer_move.iter().for_each(|&lit| values.set(Edge::of_lit(lit), Edge::TRUE));
        let vars: Vec<Var> = match self.winner {
            Player::Forall => self.formula.prefix.vars().collect(),
            Player::Exists => {
                outer_move.iter().map(|it| self.own.origins[it.var().index()]).collect()
            }
        };
        let mut value = |edge| values.substitute(&mut aig, edge, |_, _| None) == Edge::TRUE;
        vars.into_iter().map(|var| var.lit(value(self.own.edges[var.index()]))).collect()
    }

    /// What is left of the formula when the winner follows a strategy for the circuit.
    pub fn remainder(&self, strategy: &Strategy) -> (Formula, Link) {
        let variable = |var: &Var| Edge::of_var(self.kept[var.index()]);
        let mut edges = vec![Edge::FALSE];
        edges.extend(strategy.inputs.iter().map(variable));
        let mut aig = self.aig.clone();
        let edges = aig.add_pairs(&strategy.gates, edges);
        let outputs = strategy.outputs.iter();
        let moves = outputs.map(|(var, term)| (variable(var).node(), term.image_in(&edges)));
        let (link, _, root) = self.play(aig, moves.collect());
        (as_formula(&link.workbench.aig, root, self.prefix().clone()), link)
    }

    /// Has the kernel derive the empty lemma for the CNF.
    pub fn confirm(
        &self,
        link: &Link,
        Solution { route, workbench, answer }: &Solution,
        keep: Keep,
    ) -> Result<(Prover, Lemma), RuleError> {
        let (mut prover, premise) = self.cross(link, keep)?;
        let empty =
            through_sweeps(&mut prover, premise, route)?.refute(&mut prover, workbench, answer)?;
        Ok((prover, empty))
    }

    /// Has the kernel derive the premise that `link` leads to.
    pub fn cross(&self, link: &Link, keep: Keep) -> Result<(Prover, ViewPremise), RuleError> {
        let mut prover = Prover::new(self.formula, self.winner, keep);
        let ViewPremise { variables, lemma } = self.premise(&mut prover)?;
        let mut import = Import::new(&link.workbench.aig, &variables);
        let mut edge = |edge| import.edge(&mut prover, edge);
        let moves: Vec<_> =
            link.moves.iter().map(|&(node, term)| (edge(node.edge()).node(), edge(term))).collect();
        let given = [&[lemma], prover.bind(&moves)?.as_flattened()].concat();
        let premise = ViewPremise {
            lemma: replay(&mut prover, &link.workbench, &variables, &given, &[link.goal])?[0],
            variables: link.variables.iter().map(|var| variables[var.index()]).collect(),
        };
        Ok((prover, premise))
    }

    fn premise(&self, prover: &mut Prover) -> Result<ViewPremise, RuleError> {
        let Bridge { formula, cnf, own, .. } = self;
        if self.winner == Player::Forall {
            let clauses = ClauseLemmas::of_false_formula(prover, formula, cnf)?;
            return gates::false_view(prover, own, cnf, clauses);
        }
        let origin = |&var: &Var| (formula.prefix.level(var), Edge::of_var(var));
        let origins: Vec<_> = own.origins.iter().map(origin).collect();
        let (variables, root) = import_true_view(prover, &own.view, &origins)?;
        let clauses = gates::true_clauses(prover, own, cnf, variables.clone(), root)?;
        Ok(ViewPremise { variables, lemma: clauses.into_true_formula(prover, formula, cnf)? })
    }

    /// The gate of the same name, or else a constant.
    fn guess_moves(&self, namesakes: &[(Edge, Edge)]) -> Vec<(Node, Edge)> {
        let mut terms: Vec<Option<Edge>> = vec![None; self.is_dropped.len()];
        for &(own, gate) in namesakes.iter().filter(|it| self.aig.is_variable(it.0.node())) {
            terms[own.to_lit().var().index()] = Some(gate.negate_if(own.is_negated()));
        }
        let open: Vec<Var> = self.prefix().vars().filter(|&var| self.is_open(var)).collect();
        let mut constants = None;
        let mut term = |var: Var| {
            terms[var.index()].unwrap_or_else(|| {
                let guess = || guess_constants(&self.own.view, &self.is_dropped);
                Edge::constant(constants.get_or_insert_with(guess)[var.index()])
            })
        };
        open.into_iter().map(|var| (Edge::of_var(var).node(), term(var))).collect()
    }

    /// The link to our root with `moves` put in, what puts them in, and that new root.
    fn play(&self, aig: Aig, moves: Vec<(Node, Edge)>) -> (Link, Substitution, Edge) {
        let mut workbench = Workbench { aig, journal: Journal::new(true) };
        let premise = workbench.journal.premise();
        let equation = |(index, &(variable, term)): (usize, &(Node, Edge))| {
            let lemmas = [1, 2].map(|side| workbench.journal.given(2 * index + side));
            Equation { variable, term, lemmas }
        };
        let equations: Vec<Equation> = moves.iter().enumerate().map(equation).collect();
        let mut substitution = Substitution::new(&equations);
        let wanted = self.as_the_loser_wants(self.own.view.root);
        let (image, goal) = substitution.of_lemma(&mut workbench, wanted, premise);
        let link = Link { workbench, moves, goal, variables: self.prefix().vars().collect() };
        (link, substitution, self.as_the_loser_wants(image))
    }

    /// The side that must imply the other comes first.
    fn orient(&self, own: Edge, theirs: Edge) -> [Edge; 2] {
        if self.winner == Player::Forall { [own, theirs] } else { [theirs, own] }
    }

    fn as_the_loser_wants(&self, root: Edge) -> Edge {
        root.negate_if(self.winner.goal())
    }

    fn is_open(&self, var: Var) -> bool {
        self.is_dropped[var.index()] && self.prefix().owner(var) == self.winner
    }

    fn prefix(&self) -> &Prefix {
        &self.own.view.prefix
    }
}

fn as_formula(aig: &Aig, root: Edge, prefix: Prefix) -> Formula {
    let names = Names::counting(prefix.var_count());
    formula_from_aig(aig, root, prefix, names)
}
