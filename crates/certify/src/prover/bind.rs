//! New variables, and variables that equal a term.

use super::{Prover, Recorded};
use check::derivation::{RuleError, Step};
use formula::{Edge, Lemma, Level, Node};

impl Prover {
    /// Adds a variable of the winner, which no dependent variable reads yet.
    pub fn add_independent(&mut self, level: Level) -> Result<Edge, RuleError> {
        let variable = self.aig.add_variable(level);
        self.is_independent.resize(self.aig.node_count(), false);
        self.is_independent[variable.node().index()] = true;
        if self.outer.holds(level) && level.player() == self.winner() {
            self.add_outer_variable(variable.node())?;
        } else {
            self.target.take(Step::Variable(level))?;
        }
        Ok(variable)
    }

    /// Adds a dependent variable that equals `term`, with the same two lemmas as `bind`.
    pub fn name(&mut self, level: Level, term: Edge) -> Result<(Edge, [Lemma; 2]), RuleError> {
        let (variable, slots) = (self.aig.add_variable(level), [0; 2].map(|_| self.take_slot()));
        let [forward, backward] = equation(variable, term);
        let clauses = [(slots[0], &forward[..]), (slots[1], &backward[..])];
        self.target.add(Step::Name { slots, level, term }, &clauses)?;
        if self.outer.holds(level) {
            self.name_outer_term(variable.node(), term, slots)?;
        }
        self.note(|| Recorded::Name { variable: variable.node(), term, lemmas: slots });
        Ok((variable, slots))
    }

    /// Commits the winner to play a term for each of some independent variables, and closes all
    /// branches. Returns the lemmas `[!variable, term]` and `[variable, !term]` for each.
    ///
    /// At its variable's own level, a term may read only variables that stay independent.
    pub fn bind(&mut self, bindings: &[(Node, Edge)]) -> Result<Vec<[Lemma; 2]>, RuleError> {
        let mut order: Vec<(Level, usize)> =
            bindings.iter().enumerate().map(|(at, it)| (self.aig.level(it.0), at)).collect();
        order.sort_unstable();
        let mut all = vec![[Lemma::PREMISE; 2]; bindings.len()];
        // A term may read earlier dependent variables, which a branch of two levels would copy.
        for group in order.chunk_by(|a, b| a.0 == b.0) {
            let moves: Vec<_> = group.iter().map(|&(_, at)| bindings[at]).collect();
            let lemmas = match self.outer.holds(group[0].0) {
                true => self.bind_outer_variables(&moves)?,
                false => self.bind_level(&moves)?,
            };
            group.iter().zip(lemmas).for_each(|(&(_, at), lemmas)| all[at] = lemmas);
        }
        for (&(variable, term), &lemmas) in bindings.iter().zip(&all) {
            self.note(|| Recorded::Bind { variable, term, lemmas });
        }
        Ok(all)
    }

    fn bind_level(&mut self, moves: &[(Node, Edge)]) -> Result<Vec<[Lemma; 2]>, RuleError> {
        let branch = self.open(None, moves)?;
        self.branches.enter(branch)?;
        for &(_, term) in moves {
            self.make_image(term)?;
        }
        self.pass_entries()?;
        self.branches.close_all();
        let slots: Vec<[Lemma; 2]> =
            moves.iter().map(|_| [0; 2].map(|_| self.take_slot())).collect();
        let equations: Vec<_> = moves.iter().map(|it| equation(it.0.edge(), it.1)).collect();
        let pairs = slots.as_flattened().iter().zip(equations.as_flattened());
        let clauses: Vec<_> = pairs.map(|(&slot, clause)| (slot, &clause[..])).collect();
        self.target.add(Step::Bind { branch, slots: slots.as_flattened() }, &clauses)?;
        moves.iter().for_each(|it| self.is_independent[it.0.index()] = false);
        Ok(slots)
    }
}

pub(super) fn equation(variable: Edge, term: Edge) -> [[Edge; 2]; 2] {
    [[!variable, term], [variable, !term]]
}
