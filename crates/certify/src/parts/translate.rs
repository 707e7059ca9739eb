//! Repeats the LRAT proof of a part's strategy in the derivation of the whole.

use super::{JoinError, unreadable};
use crate::{Prover, tseitin};
use check::derivation::RuleError;
use check::lrat::{Addition, ClauseId, Sink};
use check::strategy::Validation;
use formula::{Edge, Formula, GateKind, Hint, Lemma, Lit, Matrix, Player, Strategy, Var};
use rustc_hash::FxHashMap;
use std::io::Read;
use support::NARROW_GATE;

/// A strategy for a part, with its gates in the prover's graph.
pub(super) struct Played {
    pub strategy: Strategy,
    /// By node of the strategy.
    images: Vec<Edge>,
}

impl Played {
    /// `variables` has the edge of each variable of the loser.
    pub fn new(
        prover: &mut Prover,
        part: &Formula,
        strategy: Strategy,
        variables: &[Edge],
    ) -> Result<Played, JoinError> {
        check::strategy::ensure_legal(part, &strategy).map_err(unreadable)?;
        if strategy.winner != prover.winner() {
            return Err(JoinError::OtherWinner);
        }
        let mut images = vec![Edge::FALSE];
        images.extend(strategy.inputs.iter().map(|var| variables[var.index()]));
        for gate in &strategy.gates {
            images.push(prover.and(gate.map(|input| input.image_in(&images))));
        }
        Ok(Played { strategy, images })
    }

    pub fn functions(&self) -> impl Iterator<Item = (Var, Edge)> {
        self.strategy.outputs.iter().map(|&(var, edge)| (var, edge.image_in(&self.images)))
    }

    /// The lemma that the loser misses the goal of `part`, unless `guard` is false. By output,
    /// `links` has the lemmas that the variable implies its function and the other way round, or
    /// none if the function is to stand for the variable.
    pub fn translate(
        &self,
        prover: &mut Prover,
        (part, mut variables): (&Formula, Vec<Edge>),
        (guard, links): (Edge, &[Option<[Lemma; 2]>]),
        proof: &mut dyn Read,
    ) -> Result<Lemma, JoinError> {
        for ((var, function), _) in self.functions().zip(links).filter(|it| it.1.is_none()) {
            variables[var.index()] = function;
        }
        let validation = Validation::new(part, &self.strategy).map_err(unreadable)?;
        let mut reasons = Vec::with_capacity(validation.cnf().len());
        let root = add_matrix(prover, part, &mut variables, &mut reasons);
        let gates = &self.images[1 + self.strategy.inputs.len()..];
        variables.extend([Edge::FALSE].iter().chain(gates));
        reasons.push(Reason::Trivial);
        reasons.extend(gates.iter().flat_map(|&gate| [Reason::Gate(gate); 3]));
        let link = |link: &Option<[Lemma; 2]>| {
            link.map_or([Reason::Trivial; 2], |it| it.map(Reason::Lemma))
        };
        reasons.extend(links.iter().flat_map(link));
        let mut translator = Translator {
            goal: root.negate_if(prover.winner().goal()),
            prover,
            validation: &validation,
            guard,
            variables,
            reasons,
            defined: FxHashMap::default(),
            definition: Vec::new(),
            added: FxHashMap::default(),
            outcome: None,
        };
        formats::lrat::read(proof, &mut translator).map_err(unreadable)?;
        Ok(translator.finish()?)
    }
}

/// Why a clause of the LRAT proof holds in the derivation.
#[derive(Clone, Copy)]
enum Reason {
    Trivial,
    Lemma(Lemma),
    /// A lemma to release with the clause.
    Own(Lemma),
    /// It is one of the clauses of this gate.
    Gate(Edge),
    /// It follows from the gates of a multiplexer.
    Gates([Hint; 3]),
    /// It is this conjunct of the goal.
    Conjunct(Edge),
}

/// Adds the selectors or gates of the validation CNF to `variables`, and a reason for each clause
/// of its matrix. Returns the root.
fn add_matrix(
    prover: &mut Prover,
    part: &Formula,
    variables: &mut Vec<Edge>,
    reasons: &mut Vec<Reason>,
) -> Edge {
    let circuit = match &part.matrix {
        Matrix::Circuit(circuit) => circuit,
        Matrix::Cnf(cnf) => {
            let gate =
                |clause: &[Lit]| prover.or(clause.iter().map(|&lit| Edge::lookup(variables, lit)));
            let gates = Vec::from_iter(cnf.iter().map(gate));
            let root = prover.and(gates.iter().copied());
            if prover.winner() == Player::Forall {
                reasons.extend(gates.into_iter().map(Reason::Conjunct));
                return root;
            }
            for (clause, &gate) in cnf.iter().zip(&gates) {
                variables.push(!gate);
                reasons.extend(clause.iter().map(|_| Reason::Gate(!gate)));
            }
            reasons.push(Reason::Gate(root));
            return root;
        }
    };
    for (gate, kind, inputs) in circuit.gates() {
        let (parts, gate) =
            (tseitin::build(prover, variables, kind, inputs), variables[gate.index()]);
        match parts[..] {
            [a, b, c] => reasons.extend([Reason::Gates([a, b, c]); 4]),
            _ => reasons.extend(
                (0..=inputs.len()).map(|_| Reason::Gate(gate.negate_if(kind == GateKind::Or))),
            ),
        }
    }
    reasons.push(Reason::Trivial);
    Edge::lookup(variables, circuit.output)
}

/// A sink for a proof as `Lemmas` writes it: its only RAT steps define AND gates.
struct Translator<'a> {
    prover: &'a mut Prover,
    validation: &'a Validation,
    /// Each lemma holds if both of these do.
    guard: Edge,
    goal: Edge,
    /// By variable and by clause of the validation CNF.
    variables: Vec<Edge>,
    reasons: Vec<Reason>,
    /// The same for what the proof adds.
    defined: FxHashMap<Var, Edge>,
    added: FxHashMap<ClauseId, Reason>,
    /// The steps so far of the definition that is being read.
    definition: Vec<(ClauseId, Vec<Lit>)>,
    /// The lemma for the empty clause, or the first error.
    outcome: Option<Result<Lemma, RuleError>>,
}

impl Translator<'_> {
    fn finish(self) -> Result<Lemma, RuleError> {
        let mut own =
            Vec::from_iter(self.reasons.iter().chain(self.added.values()).filter_map(Reason::own));
        // The order of a hash table must not decide the slots.
        own.sort_unstable_by_key(|lemma| lemma.index());
        own.into_iter().for_each(|lemma| self.prover.release(lemma));
        self.outcome.unwrap_or(Err(RuleError::NotEmpty))
    }

    fn translate(&mut self, step: Addition) -> Result<(), RuleError> {
        let pivot = step.clause.first().filter(|_| step.hints.is_empty()).map(|lit| lit.var());
        if self.definition.first().is_some_and(|first| Some(first.1[0].var()) != pivot) {
            self.define()?;
        }
        if pivot.is_some() {
            self.definition.push((step.id, step.clause.to_vec()));
            return Ok(());
        }
        let hints = step.hints.iter().filter_map(|&id| self.hint(id).transpose());
        let hints = hints.collect::<Result<Vec<_>, _>>()?;
        let lemma = self.derive(step.clause, &hints)?;
        match step.clause {
            [] => self.outcome = Some(Ok(lemma)),
            _ => _ = self.added.insert(step.id, Reason::Own(lemma)),
        }
        Ok(())
    }

    /// Makes the gate of the steps `[!gate, input]` and `[gate, !inputs...]`.
    fn define(&mut self) -> Result<(), RuleError> {
        let steps = std::mem::take(&mut self.definition);
        let short = steps.iter().filter(|(_, clause)| clause[0].is_negative());
        let inputs = short.map(|it| it.1.get(1).map_or(Ok(Edge::FALSE), |&lit| self.edge(lit)));
        let gate = self.prover.and(inputs.collect::<Result<Vec<_>, _>>()?);
        self.defined.insert(steps[0].1[0].var(), gate);
        for (id, clause) in steps {
            let reason = self.sharpen(Reason::Gate(gate), &clause)?;
            self.added.insert(id, reason);
        }
        Ok(())
    }

    fn hint(&mut self, id: ClauseId) -> Result<Option<Hint>, RuleError> {
        let index = (id.0 as usize).wrapping_sub(1);
        if let Some(&reason) = self.reasons.get(index) {
            self.reasons[index] = self.sharpen(reason, &self.validation.cnf()[index])?;
        }
        match *self.reasons.get(index).or(self.added.get(&id)).ok_or(RuleError::NoSuchLemma)? {
            Reason::Lemma(lemma) | Reason::Own(lemma) => Ok(Some(lemma.into())),
            Reason::Gate(gate) => Ok(Some(gate.into())),
            _ => Ok(None),
        }
    }

    /// A reason for `clause` that is one cheap hint, or none.
    fn sharpen(&mut self, reason: Reason, clause: &[Lit]) -> Result<Reason, RuleError> {
        let is_wide = |gate: Edge| self.prover.aig().inputs(gate.node()).len() > NARROW_GATE;
        Ok(Reason::Own(match (reason, clause) {
            (Reason::Gate(gate), &[own, input]) if is_wide(gate) && self.edge(own)? == !gate => {
                match self.edge(input)? {
                    // The gate has simplified to this input, which is the one that is wide.
                    input if input == gate || input == Edge::TRUE => return Ok(Reason::Trivial),
                    input => self.prover.conjunct(gate, input)?,
                }
            }
            (Reason::Gates(gates), _) => self.derive(clause, &gates)?,
            (Reason::Conjunct(gate), _) => {
                let conjunct = self.prover.conjunct(self.goal, gate)?;
                let lemma = self.derive(clause, &[conjunct.into(), gate.into()])?;
                self.prover.release(conjunct);
                lemma
            }
            _ => return Ok(reason),
        }))
    }

    fn derive(&mut self, clause: &[Lit], hints: &[Hint]) -> Result<Lemma, RuleError> {
        let edges =
            clause.iter().map(|&lit| self.edge(lit)).chain([Ok(!self.guard), Ok(!self.goal)]);
        self.prover.propagate(&edges.collect::<Result<Vec<_>, _>>()?, hints)
    }

    fn edge(&self, lit: Lit) -> Result<Edge, RuleError> {
        let edge = self.variables.get(lit.var().index()).or_else(|| self.defined.get(&lit.var()));
        Ok(edge.ok_or(RuleError::NoSuchNode)?.negate_if(lit.is_negative()))
    }
}

impl Reason {
    fn own(&self) -> Option<Lemma> {
        if let Reason::Own(lemma) = *self { Some(lemma) } else { None }
    }
}

impl Sink for Translator<'_> {
    fn add(&mut self, step: Addition) {
        if self.outcome.is_none()
            && let Err(error) = self.translate(step)
        {
            self.outcome = Some(Err(error));
        }
    }

    fn delete(&mut self, ids: &[ClauseId]) {
        let deleted = ids.iter().filter_map(|id| self.added.remove(id)?.own());
        deleted.for_each(|lemma| self.prover.release(lemma));
    }

    fn has_failed(&self) -> bool {
        matches!(self.outcome, Some(Err(_)))
    }
}
