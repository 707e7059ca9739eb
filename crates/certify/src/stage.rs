//! What the kernel knows about one form of the formula, as it passes from stage to stage.
//!
//! For a false formula the stages run forward: each turns the lemmas about its input into lemmas
//! about its output. For a true one they run backward from the view that was solved: each turns
//! "the view implies my output" into "the view implies my input", with terms for the variables.

use crate::{Import, Keep, Prover, replay, tseitin};
use check::derivation::RuleError;
use formula::{Cnf, Edge, Formula, Hint, Lemma, Level, Lit, Matrix, Player, Prefix, Var};
use rustc_hash::FxHashMap;
use support::{Answer, View, Workbench};

/// A lemma for each clause of a CNF: the clause holds whenever `condition` does.
#[derive(Clone, Debug)]
pub struct ClauseLemmas {
    /// The kernel's edge for each variable. The winner's are distinct independent variables in a false
    /// formula, and any terms in a true one.
    pub variables: Vec<Edge>,
    /// True in a false formula, and the root of the solved view in a true one.
    pub condition: Edge,
    pub lemmas: Vec<Lemma>,
}

/// Where the replay of an engine's journal starts.
#[derive(Clone, Debug)]
pub struct ViewPremise {
    /// A distinct variable of the kernel for each variable of the view.
    pub variables: Vec<Edge>,
    /// The unit lemma that the view's root has the value that the loser wants.
    pub lemma: Lemma,
}

impl ViewPremise {
    /// The premise of `View::of_formula`.
    pub fn of_formula(formula: &Formula) -> ViewPremise {
        let variables = formula.prefix.vars().map(Edge::of_var).collect();
        ViewPremise { variables, lemma: Lemma::PREMISE }
    }

    /// Derives the empty lemma from an engine's answer.
    pub fn refute(
        &self,
        prover: &mut Prover,
        workbench: &Workbench,
        answer: &Answer,
    ) -> Result<Lemma, RuleError> {
        self.fix_outer_move(prover, answer)?;
        Ok(replay(prover, workbench, &self.variables, &[self.lemma], &[answer.refutation])?[0])
    }

    pub(crate) fn fix_outer_move(
        &self,
        prover: &mut Prover,
        answer: &Answer,
    ) -> Result<(), RuleError> {
        let edges = answer.outer_move.iter().map(|&lit| Edge::lookup(&self.variables, lit));
        prover.fix_outer_move(&edges.collect::<Vec<_>>())
    }
}

/// The kernel's edges for the view that a true formula was solved on. `origins` has the level
/// in the user's formula of each variable, and for a universal one also its edge.
pub fn import_true_view(
    prover: &mut Prover,
    view: &View,
    origins: &[(Level, Edge)],
) -> Result<(Vec<Edge>, Edge), RuleError> {
    let variable = |&(level, edge): &(Level, Edge)| match level.player() {
        Player::Exists => prover.add_independent(level),
        Player::Forall => Ok(edge),
    };
    let variables = origins.iter().map(variable).collect::<Result<Vec<_>, _>>()?;
    let root = Import::new(&view.aig, &variables).edge(prover, view.root);
    Ok((variables, root))
}

impl ClauseLemmas {
    /// The clauses of `cnf`, which is the clausal form of the user's false formula.
    pub fn of_false_formula(
        prover: &mut Prover,
        formula: &Formula,
        cnf: &Cnf,
    ) -> Result<Self, RuleError> {
        if let Matrix::Circuit(circuit) = &formula.matrix {
            return tseitin::false_clauses(prover, formula, circuit, cnf);
        }
        let variables = ViewPremise::of_formula(formula).variables;
        let root = prover.root();
        ClauseLemmas::unpack(prover, cnf, variables, root, Edge::TRUE)
    }

    /// The clauses of the solved view of a true formula, given the result of `import_true_view`.
    pub fn of_true_view(
        prover: &mut Prover,
        cnf: &Cnf,
        variables: Vec<Edge>,
        root: Edge,
    ) -> Result<Self, RuleError> {
        ClauseLemmas::unpack(prover, cnf, variables, root, root)
    }

    pub fn edge(&self, lit: Lit) -> Edge {
        Edge::lookup(&self.variables, lit)
    }

    /// An earlier stage may have merged universal blocks of a false formula. This moves each
    /// variable out to the first level of its block in `prefix`, so that it may be read there.
    pub fn join_universal_blocks(
        &mut self,
        prover: &mut Prover,
        prefix: &Prefix,
        cnf: &Cnf,
    ) -> Result<(), RuleError> {
        let (mut moved, mut bindings) = (Vec::new(), Vec::new());
        for block in prefix.blocks().iter().filter(|it| it.level.player() == Player::Forall) {
            let level = |var: &Var| prover.aig().level(self.variables[var.index()].node());
            let first = block.vars.iter().map(level).min().unwrap_or_default();
            let late: Vec<Var> =
                block.vars.iter().copied().filter(|it| level(it) > first).collect();
            for var in late {
                let new = prover.add_independent(first)?;
                let old = std::mem::replace(&mut self.variables[var.index()], new);
                bindings.push((old.node(), new.negate_if(old.is_negated())));
                moved.push(var);
            }
        }
        if moved.is_empty() {
            return Ok(());
        }
        let links: FxHashMap<Var, _> = moved.into_iter().zip(prover.bind(&bindings)?).collect();
        for (index, clause) in cnf.iter().enumerate() {
            let edges: Vec<Edge> = clause.iter().map(|&lit| self.edge(lit)).collect();
            let links = clause.iter().filter_map(|lit| links.get(&lit.var())).flatten();
            let hints: Vec<_> = links.chain([&self.lemmas[index]]).map(|&it| it.into()).collect();
            self.lemmas[index] = prover.propagate(&edges, &hints)?;
        }
        Ok(())
    }

    /// Ends the stages of a false formula at `View::of_cnf`.
    pub fn into_false_view(self, prover: &mut Prover, cnf: &Cnf) -> Result<ViewPremise, RuleError> {
        let lemma = self.pack(prover, cnf)?;
        Ok(ViewPremise { variables: self.variables, lemma })
    }

    /// Ends the stages of a true formula at the user's clauses. It binds the user's existential
    /// variables to their terms, and returns the lemma that `condition` is false.
    pub fn into_true_formula(
        self,
        prover: &mut Prover,
        formula: &Formula,
        cnf: &Cnf,
    ) -> Result<Lemma, RuleError> {
        let implied = bind_existentials(prover, &formula.prefix, &self.variables)?;
        let implication = match &formula.matrix {
            Matrix::Circuit(circuit) => {
                tseitin::true_circuit(prover, circuit, cnf, &self, implied)?
            }
            Matrix::Cnf(_) => {
                let reason = |_: &mut Prover, index: usize, hints: &mut Vec<Hint>| {
                    hints.push(self.lemmas[index].into());
                    Ok(None)
                };
                imply_users_clauses(prover, cnf, self.condition, &implied, reason)?
            }
        };
        refute_condition(prover, self.condition, implication)
    }

    fn unpack(
        prover: &mut Prover,
        cnf: &Cnf,
        variables: Vec<Edge>,
        root: Edge,
        condition: Edge,
    ) -> Result<Self, RuleError> {
        let mut lemmas = Vec::with_capacity(cnf.len());
        let mut edges = Vec::new();
        for clause in cnf.iter() {
            edges.clear();
            edges.extend(clause.iter().map(|&lit| Edge::lookup(&variables, lit)));
            let gate = prover.or(edges.iter().copied());
            let conjunct = prover.conjunct(root, gate)?;
            edges.push(!condition);
            let hints = [Lemma::PREMISE.into(), conjunct.into(), gate.into()];
            lemmas.push(prover.propagate(&edges, &hints[usize::from(condition == root)..])?);
            prover.release(conjunct);
        }
        Ok(ClauseLemmas { variables, condition, lemmas })
    }

    /// The lemma that `condition` implies the conjunction of the clauses.
    fn pack(&self, prover: &mut Prover, cnf: &Cnf) -> Result<Lemma, RuleError> {
        conjoin(prover, self.condition, cnf.len(), |prover, index| {
            let gate = prover.or(cnf[index].iter().map(|&lit| self.edge(lit)));
            let hints = [gate.into(), self.lemmas[index].into()];
            Ok((gate, prover.propagate(&[!self.condition, gate], &hints)?))
        })
    }
}

/// The lemma that `condition` implies a conjunction. `conjunct` gives each of its edges, with such
/// a lemma.
fn conjoin(
    prover: &mut Prover,
    condition: Edge,
    count: usize,
    mut conjunct: impl FnMut(&mut Prover, usize) -> Result<(Edge, Lemma), RuleError>,
) -> Result<Lemma, RuleError> {
    let (mut gates, mut hints) = (Vec::with_capacity(count), Vec::with_capacity(count + 1));
    for index in 0..count {
        let (gate, holds) = conjunct(prover, index)?;
        gates.push(gate);
        hints.push(Hint::from(holds));
    }
    let root = prover.and(gates);
    hints.push(root.into());
    let lemma = prover.propagate(&[!condition, root], &hints)?;
    hints.iter().filter_map(|hint| hint.lemma()).for_each(|spent| prover.release(spent));
    Ok(lemma)
}

/// Binds the user's existential variables to their `terms`. Returns, by literal, the lemma that
/// its term implies it.
pub(crate) fn bind_existentials(
    prover: &mut Prover,
    prefix: &Prefix,
    terms: &[Edge],
) -> Result<tseitin::Links, RuleError> {
    let winners = || prefix.vars().filter(|&var| prefix.is_existential(var));
    let binding = |var: Var| (Edge::of_var(var).node(), terms[var.index()]);
    let bound = prover.bind(&winners().map(binding).collect::<Vec<_>>())?;
    let mut implied = vec![None; 2 * prefix.var_count()];
    for (var, lemmas) in winners().zip(bound) {
        implied[var.negative().index()] = Some(lemmas[0]);
        implied[var.positive().index()] = Some(lemmas[1]);
    }
    Ok(implied)
}

/// The lemma that `condition` implies the user's CNF. `reason` adds hints which show that the terms
/// of a clause are not all false, and may return a lemma among them that has no other use.
pub(crate) fn imply_users_clauses(
    prover: &mut Prover,
    cnf: &Cnf,
    condition: Edge,
    implied: &tseitin::Links,
    mut reason: impl FnMut(&mut Prover, usize, &mut Vec<Hint>) -> Result<Option<Lemma>, RuleError>,
) -> Result<Lemma, RuleError> {
    let mut hints = Vec::new();
    conjoin(prover, condition, cnf.len(), |prover, index| {
        let gate = prover.or(cnf[index].iter().map(|&lit| Edge::of_lit(lit)));
        hints.clear();
        hints.push(gate.into());
        hints.extend(cnf[index].iter().filter_map(|lit| implied[lit.index()]).map(Hint::from));
        let spent = reason(prover, index, &mut hints)?;
        let holds = prover.propagate(&[!condition, gate], &hints)?;
        spent.into_iter().for_each(|lemma| prover.release(lemma));
        Ok((gate, holds))
    })
}

/// The lemma that `condition` is false, from the `implication` that it makes the matrix true.
pub(crate) fn refute_condition(
    prover: &mut Prover,
    condition: Edge,
    implication: Lemma,
) -> Result<Lemma, RuleError> {
    // In a synthesis, the matrix is one input of the root.
    let hints = [Lemma::PREMISE.into(), implication.into(), prover.root().into()];
    prover.propagate(&[!condition], &hints)
}

/// Has the kernel check an answer for `View::of_formula`.
pub fn confirm_plain(
    formula: &Formula,
    workbench: &Workbench,
    answer: &Answer,
    keep: impl Into<Keep>,
) -> Result<(Prover, Lemma), RuleError> {
    let mut prover = Prover::new(formula, answer.winner, keep);
    let empty = ViewPremise::of_formula(formula).refute(&mut prover, workbench, answer)?;
    Ok((prover, empty))
}
