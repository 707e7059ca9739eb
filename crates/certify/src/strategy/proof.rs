//! Derives each needed lemma in the validation CNF.

use super::CompileError;
use super::encoding::Encoding;
use super::instance::Instantiator;
use super::lemmas::Clause;
use super::plan::{Entry, Plan, cited_lemmas};
use crate::{Prover, Recorded};
use check::derivation::Branch;
use formula::{Edge, Hint, HintKind, Lemma, Node};
use rustc_hash::FxHashMap;

pub(super) fn follow(
    encoding: Encoding,
    prover: &Prover,
    plan: &Plan,
    premise: Clause,
) -> Result<(), CompileError> {
    let mut proof = Proof {
        prover,
        encoding,
        instantiator: Instantiator::new(prover),
        lemmas: vec![Clause::TRIVIAL; plan.uses.len()],
        uses: plan.uses.clone(),
        links: FxHashMap::default(),
        congruences: vec![Clause::TRIVIAL; 2 * prover.aig().node_count()],
    };
    proof.lemmas[Lemma::PREMISE.index()] = premise;
    let mut entries = plan.entries.iter();
    for step in prover.record() {
        match *step {
            _ if proof.encoding.lemmas.is_over() => break,
            Recorded::Conjunct(lemma) if plan.needs(lemma) => proof.conjunct(lemma)?,
            Recorded::Propagation { lemma, ref hints } if plan.needs(lemma) => {
                proof.propagation(lemma, hints)?;
            }
            Recorded::Bind { variable, lemmas, .. } => proof.binding(variable, lemmas),
            Recorded::Instance { lemma, of, branch } if plan.needs(lemma) => {
                proof.instance(lemma, of, branch, entries.next().unwrap_or_default())?;
            }
            // A name has the literal of its term, so its lemmas are trivial.
            _ => {}
        }
    }
    if proof.encoding.lemmas.is_over() { Ok(()) } else { Err(CompileError::Gap) }
}

struct Proof<'a, 'b> {
    prover: &'a Prover,
    encoding: Encoding<'b>,
    instantiator: Instantiator<'a>,
    lemmas: Vec<Clause>,
    /// By lemma: the uses that are still to come.
    uses: Vec<u32>,
    /// `[!variable, rest]` and `[variable, !rest]`, where `rest` is the variable's decision list
    /// without the entries that are known not to fire. Before the first, they are trivial.
    links: FxHashMap<Node, [Clause; 2]>,
    /// By edge, during an instance: unless the instance holds, the edge implies its image.
    congruences: Vec<Clause>,
}

impl Proof<'_, '_> {
    fn conjunct(&mut self, lemma: Lemma) -> Result<(), CompileError> {
        // Any other shape is trivial.
        if let &[input, gate] = self.prover.clause(lemma)
            && let Ok(position) = self.prover.aig().inputs(gate.node()).binary_search(&input)
        {
            let clause = self.encoding.gate_clause(gate.node(), position)?;
            self.lemmas[lemma.index()] = self.encoding.lemmas.hold(clause);
        }
        Ok(())
    }

    fn propagation(&mut self, lemma: Lemma, hints: &[Hint]) -> Result<(), CompileError> {
        for &hint in hints {
            match hint.kind() {
                HintKind::Lemma(cited) => self.encoding.reasons.push(self.lemmas[cited.index()]),
                HintKind::Gate(gate) if self.prover.aig().is_gate(gate) => {
                    self.encoding.cite([gate])?
                }
                HintKind::Gate(_) => {}
            }
        }
        self.lemmas[lemma.index()] = self.encoding.derive(&[], self.prover.clause(lemma))?;
        cited_lemmas(hints).for_each(|cited| self.used(cited));
        Ok(())
    }

    /// No instance moves a variable after its binding, so the rest of its list is the term.
    fn binding(&mut self, variable: Node, lemmas: [Lemma; 2]) {
        for (lemma, link) in
            lemmas.into_iter().zip(self.links.remove(&variable).into_iter().flatten())
        {
            self.lemmas[lemma.index()] = link;
        }
    }

    fn instance(
        &mut self,
        lemma: Lemma,
        of: Lemma,
        branch: Branch,
        entries: &[Entry],
    ) -> Result<(), CompileError> {
        let (source, instance) = (self.prover.clause(of), self.prover.clause(lemma));
        let listed = self.instantiator.trace(&mut self.encoding.signals.aig, source, branch);
        let (holds, gate) = self.encoding.signals.or(instance);
        // The clauses of the gates come first. The lemmas that share `holds` then follow each other,
        // and a checker without hints propagates it only once.
        for &edge in &listed {
            self.cite_implication(edge, entries)?;
            self.encoding.reasons.clear();
        }
        for &edge in &listed {
            self.cite_implication(edge, entries)?;
            let clause = [holds, !edge, self.instantiator.image(edge)];
            self.congruences[edge.index()] = self.encoding.derive(&[], &clause)?;
        }

        gate.map_or(Ok(()), |gate| self.encoding.cite_once(gate, false))?;
        self.encoding.reasons.extend(source.iter().map(|edge| self.congruences[edge.index()]));
        self.encoding.reasons.push(self.lemmas[of.index()]);
        let unit = self.encoding.derive(&[], &[holds])?;
        gate.map_or(Ok(()), |gate| self.encoding.cite_once(gate, true))?;
        self.encoding.reasons.push(unit);
        self.lemmas[lemma.index()] = self.encoding.derive(&[], instance)?;

        entries.iter().try_for_each(|entry| self.pass_entry(entry, unit))?;
        for edge in listed {
            let lemma = std::mem::replace(&mut self.congruences[edge.index()], Clause::TRIVIAL);
            self.encoding.lemmas.release(lemma);
        }
        self.encoding.lemmas.release(unit);
        self.used(of);
        Ok(())
    }

    fn cite_implication(&mut self, edge: Edge, entries: &[Entry]) -> Result<(), CompileError> {
        match entries.binary_search_by_key(&edge.node(), |entry| entry.variable) {
            Ok(index) => self.cite_entry(&entries[index]),
            Err(_) => self.cite_congruence(edge),
        }
    }

    /// Cites why `edge`, which is a gate's, implies its image.
    fn cite_congruence(&mut self, edge: Edge) -> Result<(), CompileError> {
        let (aig, gate) = (self.prover.aig(), edge.node());
        let relevant = self.instantiator.relevant_inputs(aig, gate);
        let inputs = &aig.inputs(gate)[relevant.clone()];
        let images = inputs.iter().map(|&input| self.instantiator.image(input));
        let image_gate = self.encoding.signals.and(images).1;
        // From the gate that is true down to its inputs, across, and up to the one that is false.
        if edge.is_negated() {
            self.encoding.cite(image_gate)?;
        } else {
            for position in relevant {
                let clause = self.encoding.gate_clause(gate, position)?;
                self.encoding.reasons.push(clause);
            }
        }
        let across = inputs.iter().map(|input| input.negate_if(edge.is_negated()));
        self.encoding.reasons.extend(across.map(|input| self.congruences[input.index()]));
        if let Some(false_gate) = if edge.is_negated() { Some(gate) } else { image_gate } {
            let width = self.encoding.signals.aig.inputs(false_gate).len();
            let long = self.encoding.gate_clause(false_gate, width)?;
            self.encoding.reasons.push(long);
        }
        Ok(())
    }

    /// Cites that the variable equals the entry's term or its rest, whichever the lemma selects.
    fn cite_entry(&mut self, entry: &Entry) -> Result<(), CompileError> {
        self.encoding.reasons.extend(self.links.get(&entry.variable).into_iter().flatten());
        let gates = self.encoding.signals.entry(entry.lemma, entry.term, entry.rest).1;
        self.encoding.cite(gates.into_iter().flatten())
    }

    /// Moves the variable's links past an entry, whose lemma is the clause `unit`.
    fn pass_entry(&mut self, entry: &Entry, unit: Clause) -> Result<(), CompileError> {
        let (variable, mut links) = (entry.variable.edge(), [Clause::TRIVIAL; 2]);
        for (link, clause) in
            links.iter_mut().zip([[!variable, entry.rest], [variable, !entry.rest]])
        {
            self.encoding.reasons.push(unit);
            self.cite_entry(entry)?;
            *link = self.encoding.derive(&[], &clause)?;
        }
        for old in self.links.insert(entry.variable, links).into_iter().flatten() {
            self.encoding.lemmas.release(old);
        }
        Ok(())
    }

    fn used(&mut self, lemma: Lemma) {
        self.uses[lemma.index()] -= 1;
        if self.uses[lemma.index()] == 0 {
            self.encoding.lemmas.release(self.lemmas[lemma.index()]);
        }
    }
}
