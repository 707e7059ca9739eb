//! Undoes the distribution of nested disjunctions over the clauses below them.
//!
//! Some encoders turn `a or (b and (c or ...))` into clauses by copying the literals of all
//! enclosing disjunctions into each. These literals are then the *context* of the variables that
//! belong to that part: all their clauses have them. Where the context is true, such a variable may
//! have any value. So a gate may as well hold always, and a *selector* of one disjunct may as well
//! be off, in which case its own literal stands for its context.

use crate::gates::{self, Definition, Options, Role};
use formula::{Cnf, Lit, Prefix, Var};
use support::{Budget, OutOfTicks};

const SHORTEST_GATE_CLAUSE: usize = 2;
/// More than its time, so that the ticks bound the memory too.
const TICKS_PER_KEPT_LITERAL: usize = 8;
/// The way back reads the whole gate for each of its clauses.
const WIDEST_GATE: usize = 1000;

#[derive(Clone, Debug)]
pub struct Stripped {
    pub prefix: Prefix,
    /// Each clause of the input, less some of its literals.
    pub cnf: Cnf,
    /// By variable: literals of its own block or earlier ones. Each occurs more often than the
    /// variable, so that contexts form no cycle.
    pub contexts: Vec<Vec<Lit>>,
    /// Literals that are made true where their context is.
    pub selectors: Vec<Lit>,
    /// The gates that hold always, each after its inputs. Their clauses lost only its context.
    pub definitions: Vec<Definition>,
    /// By clause: the output of the gate that it follows from.
    pub gates: Vec<Option<Var>>,
}

/// Returns `None` unless fewer than `most_literals` are left.
pub fn strip(
    prefix: &Prefix,
    cnf: &Cnf,
    most_literals: usize,
    budget: &mut Budget,
) -> Option<Stripped> {
    let is_worth = |short: &Cnf| short.items().len() < most_literals;
    if most_literals < SHORTEST_GATE_CLAUSE * cnf.len() {
        return None;
    }
    let mut uses = vec![0; 2 * prefix.var_count()];
    cnf.items().iter().for_each(|lit| uses[lit.index()] += 1);
    let contexts = find_contexts(prefix, cnf, &uses, budget).ok()?;
    let bare = Some(without_contexts(cnf, &contexts, |_, _| true)).filter(is_worth)?;

    let patterns = Options { one_sided: false, semantic: false, ..Options::default() };
    let found = gates::reconstruct(prefix, &bare, &patterns, budget);
    let holds_always = |definition: &&Definition| {
        let context = &contexts[definition.output.var().index()];
        let lost_only_context = |&clause: &u32| {
            let [old, new] = [cnf, &bare].map(|it| &it[clause as usize]);
            old.iter().filter(|lit| !context.contains(lit)).eq(new)
        };
        !context.is_empty()
            && definition.body.len() <= WIDEST_GATE
            && definition.body.iter().chain(&definition.converse).all(lost_only_context)
    };
    let definitions = Vec::from_iter(found.definitions.iter().filter(holds_always).cloned());
    let mut is_gate = vec![false; prefix.var_count()];
    definitions.iter().for_each(|it| is_gate[it.output.var().index()] = true);
    let gate_of = |role: &Role| match *role {
        Role::Body(index) | Role::Implied(index) => {
            Some(found.definitions[index as usize].output.var()).filter(|it| is_gate[it.index()])
        }
        Role::Root | Role::Tautology | Role::Repeat(_) => None,
    };
    let gates = Vec::from_iter(found.roles.iter().map(gate_of));

    let selects = |lit: Lit| {
        let var = lit.var().index();
        uses[(!lit).index()] == 1
            && uses[lit.index()] > 1
            && !is_gate[var]
            && !contexts[var].is_empty()
    };
    let selectors = (0..uses.len()).map(Lit::from_index).filter(|&lit| selects(lit)).collect();
    let cnf = without_contexts(cnf, &contexts, |index, lit| gates[index].is_some() || selects(lit));
    let prefix = prefix.clone();
    is_worth(&cnf).then_some(Stripped { prefix, cnf, contexts, selectors, definitions, gates })
}

fn find_contexts(
    prefix: &Prefix,
    cnf: &Cnf,
    uses: &[u32],
    budget: &mut Budget,
) -> Result<Vec<Vec<Lit>>, OutOfTicks> {
    let mut contexts: Vec<Option<Vec<Lit>>> = vec![None; prefix.var_count()];
    let mut last_clause = vec![usize::MAX; uses.len()];
    for (index, clause) in cnf.iter().enumerate() {
        clause.iter().for_each(|lit| last_clause[lit.index()] = index);
        for &own in clause.iter().filter(|lit| prefix.is_existential(lit.var())) {
            let may_enclose = |lit: &Lit| {
                uses[lit.index()] > uses[own.index()] + uses[(!own).index()]
                    && prefix.level(lit.var()) <= prefix.level(own.var())
            };
            let context = &mut contexts[own.var().index()];
            let work = context.as_ref().map_or(TICKS_PER_KEPT_LITERAL * clause.len(), Vec::len);
            budget.spend(1 + work as u64)?;
            context
                .get_or_insert_with(|| clause.iter().copied().filter(may_enclose).collect())
                .retain(|lit| last_clause[lit.index()] == index);
        }
    }
    Ok(contexts.into_iter().map(Option::unwrap_or_default).collect())
}

/// Takes from each clause the contexts of the literals that `sheds` accepts, given its index.
fn without_contexts(cnf: &Cnf, contexts: &[Vec<Lit>], sheds: impl Fn(usize, Lit) -> bool) -> Cnf {
    let (mut result, mut last_dropped) = (Cnf::default(), vec![usize::MAX; 2 * contexts.len()]);
    for (index, clause) in cnf.iter().enumerate() {
        for own in clause.iter().filter(|&&lit| sheds(index, lit)) {
            contexts[own.var().index()].iter().for_each(|lit| last_dropped[lit.index()] = index);
        }
        let kept = clause.iter().filter(|lit| last_dropped[lit.index()] != index);
        kept.for_each(|&lit| result.push_item(lit));
        result.close();
    }
    result
}
