//! The steps of the elimination as steps of QPROOF.
//!
//! A term is the unit clause of its root. Adding a clause takes a derivation in a refutation,
//! deleting one takes a derivation in a proof of satisfaction, and a dual proof gives both.

use super::Mode;
use super::nodes::Nodes;
use super::prefix::Moved;
use super::proof::Known;
use crate::bdd::implication::{Implications, Operands};
use crate::bdd::log::{Claimed, Log, Term};
use crate::bdd::manager::{Abort, Bdd, Manager, Position};
use crate::bdd::problem::{Problem, Role};
use formats::qproof::ClauseId;
use formula::{Lit, Player};

/// A clause over BDDs, or `None` for one that is plainly true.
type Clause = Option<Known>;

/// A term that is true has no clause.
type Unit = Term<Option<ClauseId>>;

pub struct Steps<'a> {
    problem: &'a Problem,
    moved: Moved,
    pub nodes: Nodes<'a>,
    implications: Implications<ClauseId>,
    /// The roots of the facts. A fact is a lemma, so it stays with its derivation until `retire`.
    facts: Vec<Bdd>,
}

impl<'a> Steps<'a> {
    pub fn new(problem: &'a Problem, moved: Moved, nodes: Nodes<'a>) -> Steps<'a> {
        Steps { problem, moved, nodes, implications: Implications::default(), facts: Vec::new() }
    }

    fn mode(&self) -> Mode {
        self.nodes.proof.mode
    }

    fn unit(&self, term: Unit) -> Clause {
        Some(Known { id: term.claim?, lits: self.nodes.clause(&[term.bdd])? })
    }

    fn refute(&mut self, manager: &mut Manager, operands: Operands) -> Result<Clause, Abort> {
        if self.nodes.proof.is_stopped() {
            return Err(Abort::Stopped);
        }
        let id = self.implications.refute(manager, &mut self.nodes, operands)?;
        Ok(id.zip(self.nodes.clause(&operands.map(|f| !f))).map(|(id, lits)| Known { id, lits }))
    }

    fn unwind(&mut self, kept: usize) {
        self.nodes.proof.unwind(kept);
        self.implications.clear();
    }

    /// Derives `lits` from `premises` and the lemma of `operands`.
    fn chain(
        &mut self,
        manager: &mut Manager,
        lits: &[Lit],
        premises: &[&Clause],
        operands: Option<Operands>,
    ) -> Result<Vec<ClauseId>, Abort> {
        let lemma = operands.map(|operands| self.refute(manager, operands)).transpose()?.flatten();
        Ok(self.nodes.proof.chain(lits, premises.iter().copied().flatten().chain(&lemma)))
    }

    /// Adds a disjunction that follows from `premises` and the lemma of `operands`.
    fn add(
        &mut self,
        manager: &mut Manager,
        disjuncts: &[Bdd],
        premises: &[&Clause],
        operands: Option<Operands>,
    ) -> Result<Clause, Abort> {
        let Some(lits) = self.nodes.clause(disjuncts) else { return Ok(None) };
        let kept = self.nodes.proof.lemma_count();
        let mut chain = Vec::new();
        if self.mode() != Mode::Satisfaction {
            chain = self.chain(manager, &lits, premises, operands)?;
        }
        let id = self.nodes.proof.add(&lits, &chain);
        self.unwind(kept);
        Ok(Some(Known { id, lits }))
    }

    /// Deletes a clause that follows from `premises` and the lemma of `operands`.
    fn delete(
        &mut self,
        manager: &mut Manager,
        clause: &Clause,
        premises: &[&Clause],
        operands: Option<Operands>,
    ) -> Result<(), Abort> {
        let Some(Known { id, lits }) = clause else { return Ok(()) };
        let kept = self.nodes.proof.lemma_count();
        let mut chain = Vec::new();
        if self.mode() != Mode::Refutation {
            chain = self.chain(manager, lits, premises, operands)?;
        }
        self.nodes.proof.delete(*id, &chain);
        self.unwind(kept);
        Ok(())
    }

    /// The goal `result`, which `a` and `b` imply.
    fn add_goal(
        &mut self,
        manager: &mut Manager,
        [a, b]: [Unit; 2],
        result: Bdd,
    ) -> Result<Unit, Abort> {
        self.nodes.hold(manager, result);
        let premises = [&self.unit(a), &self.unit(b)];
        let clause = self.add(manager, &[result], &premises, Some([a.bdd, b.bdd, !result]))?;
        Ok(Term { bdd: result, claim: clause.map(|clause| clause.id) })
    }

    /// Deletes `goal`, which `a` and `b` imply. After the empty clause nothing more is needed.
    fn delete_goal(
        &mut self,
        manager: &mut Manager,
        goal: Unit,
        [a, b]: [Unit; 2],
    ) -> Result<(), Abort> {
        if a.bdd != Bdd::FALSE {
            let premises = [&self.unit(a), &self.unit(b)];
            self.delete(manager, &self.unit(goal), &premises, Some([a.bdd, b.bdd, !goal.bdd]))?;
            self.nodes.release(manager, goal.bdd);
        }
        Ok(())
    }

    fn add_fact<'k>(
        &mut self,
        bdd: Bdd,
        premises: impl Iterator<Item = &'k Known>,
    ) -> Option<ClauseId> {
        self.facts.push(bdd);
        let lits = self.nodes.clause(&[bdd])?;
        let chain = self.nodes.proof.chain(&lits, premises);
        Some(self.nodes.proof.add_lemma(&lits, &chain))
    }

    /// The clauses that `goal` and each value of `variable` imply a cofactor.
    fn split(
        &mut self,
        manager: &mut Manager,
        goal: Unit,
        variable: Bdd,
        cofactors: [Bdd; 2],
    ) -> Result<[Clause; 2], Abort> {
        let unit = self.unit(goal);
        let mut case = |value: usize| {
            let (condition, cofactor) = (variable.negate_if(value == 0), cofactors[value]);
            self.add(
                manager,
                &[!condition, cofactor],
                &[&unit],
                Some([condition, goal.bdd, !cofactor]),
            )
        };
        Ok([case(0)?, case(1)?])
    }

    /// Replaces `goal` by two clauses that have the variable only as a literal, and resolves it away.
    fn eliminate_existential(
        &mut self,
        manager: &mut Manager,
        goal: Unit,
        variable: Bdd,
        [low, high]: [Bdd; 2],
    ) -> Result<Unit, Abort> {
        let result = manager.or(low, high)?;
        let result = self.add_goal(manager, [goal, goal], result)?;
        let cases = self.split(manager, goal, variable, [low, high])?;
        let half = self.add(manager, &[!variable, goal.bdd], &[&self.unit(goal)], None)?;
        let if_false = Some([!variable, low, !goal.bdd]);
        self.delete(manager, &self.unit(goal), &[&half, &cases[0]], if_false)?;
        self.delete(manager, &half, &[&cases[1]], Some([variable, high, !goal.bdd]))?;
        self.nodes.release(manager, goal.bdd);
        let resolvent = self.add(manager, &[low, high], &[&cases[0], &cases[1]], None)?;
        let ids = |clauses: &[Clause]| clauses.iter().flatten().map(|c| c.id).collect::<Vec<_>>();
        let var = self.nodes.variables[manager.top(variable).index()];
        self.nodes.proof.eliminate(var, &ids(&cases), &ids(std::slice::from_ref(&resolvent)));
        self.delete(manager, &resolvent, &[&self.unit(result)], Some([result.bdd, !low, !high]))?;
        Ok(result)
    }

    /// Reduces the variable from those two clauses, and conjoins what is left.
    fn eliminate_universal(
        &mut self,
        manager: &mut Manager,
        goal: Unit,
        variable: Bdd,
        cofactors: [Bdd; 2],
    ) -> Result<Unit, Abort> {
        let cases = self.split(manager, goal, variable, cofactors)?;
        let var = self.nodes.variables[manager.top(variable).index()];
        let mut units = cofactors.map(|bdd| Term { bdd, claim: None });
        for (value, (unit, case)) in units.iter_mut().zip(&cases).enumerate() {
            let reduce = |case: &Known| self.nodes.proof.add_reduced(var.lit(value == 0), case.id);
            unit.claim = case.as_ref().map(reduce);
            if unit.bdd == Bdd::FALSE {
                return Ok(*unit);
            }
            self.delete(manager, case, &[&self.unit(*unit)], None)?;
        }
        let result = manager.and(cofactors[0], cofactors[1])?;
        let result = self.add_goal(manager, units, result)?;
        for unit in units {
            self.nodes.hold(manager, unit.bdd);
            self.delete_goal(manager, unit, [result; 2])?;
        }
        self.delete_goal(manager, goal, [result; 2])?;
        Ok(result)
    }
}

impl Log for Steps<'_> {
    type Claim = Option<ClauseId>;

    fn clause(&mut self, manager: &mut Manager, index: usize, bdd: Bdd) -> Claimed<Self> {
        self.nodes.hold(manager, bdd);
        let clause = self.moved.clause(self.problem, index);
        let definitions = self.nodes.definitions_along(manager, bdd);
        if self.problem.roles[index] == Role::Defining {
            return Ok(self.add_fact(bdd, definitions.iter().chain([&clause])));
        }
        let lits = self.nodes.clause(&[bdd]).expect("a goal is no tautology");
        let proof = &mut self.nodes.proof;
        let chain = proof.chain(&lits, definitions.iter().chain([&clause]));
        let unit = Known { id: proof.add(&lits, &chain), lits };
        let chain = proof.chain(&clause.lits, [&unit].into_iter().chain(&definitions));
        proof.delete(clause.id, &chain);
        Ok(Some(unit.id))
    }

    fn infer(&mut self, manager: &mut Manager, facts: &[Unit], result: Bdd) -> Claimed<Self> {
        let (a, b) = (facts[0], facts[facts.len() - 1]);
        self.nodes.hold(manager, result);
        let premises = [self.unit(a), self.unit(b), self.refute(manager, [a.bdd, b.bdd, !result])?];
        Ok(self.add_fact(result, premises.iter().flatten()))
    }

    fn conjoin(&mut self, manager: &mut Manager, goals: [Unit; 2], result: Bdd) -> Claimed<Self> {
        let result = self.add_goal(manager, goals, result)?;
        goals.into_iter().try_for_each(|goal| self.delete_goal(manager, goal, [result; 2]))?;
        Ok(result.claim)
    }

    fn compose(
        &mut self,
        manager: &mut Manager,
        goal: Unit,
        fact: Unit,
        result: Bdd,
    ) -> Claimed<Self> {
        let result = self.add_goal(manager, [goal, fact], result)?;
        self.delete_goal(manager, goal, [result, fact])?;
        Ok(result.claim)
    }

    fn quantify(
        &mut self,
        manager: &mut Manager,
        player: Player,
        mut goal: Unit,
        variables: &[Position],
        result: Bdd,
    ) -> Claimed<Self> {
        // The loser's variables go all at once, by the one implication that the mode needs.
        if self.mode() == Mode::for_winner(player.opponent()) {
            return self.compose(manager, goal, Term { bdd: Bdd::TRUE, claim: None }, result);
        }
        let mut variables = variables.to_vec();
        let level =
            |position: &Position| self.nodes.proof.level(self.nodes.variables[position.index()]);
        variables.sort_by_key(|position| std::cmp::Reverse(level(position)));
        for position in variables {
            let cofactors = manager.restrictions(goal.bdd, position)?;
            if cofactors[0] == cofactors[1] {
                continue;
            }
            let variable = manager.literal(position, true)?;
            let held = [variable, cofactors[0], cofactors[1]];
            held.iter().for_each(|&f| self.nodes.hold(manager, f));
            goal = match player {
                Player::Exists => self.eliminate_existential(manager, goal, variable, cofactors)?,
                Player::Forall => self.eliminate_universal(manager, goal, variable, cofactors)?,
            };
            if goal.bdd == Bdd::FALSE {
                break;
            }
            held.iter().for_each(|&f| self.nodes.release(manager, f));
        }
        Ok(goal.claim)
    }

    fn retire(&mut self, manager: &Manager, definitions: &[usize]) {
        self.unwind(0);
        self.facts.drain(..).for_each(|fact| self.nodes.release(manager, fact));
        for definition in definitions.iter().map(|&index| &self.problem.definitions[index]) {
            let ids: Vec<_> =
                definition.clauses.iter().map(|&index| self.moved.ids[index]).collect();
            self.nodes.proof.eliminate(self.moved.vars[definition.var.index()], &ids, &[]);
        }
    }
}
