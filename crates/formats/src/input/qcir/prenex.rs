//! Pulls quantifier gates out into the prefix.
//!
//! The circuit is walked from the output, depth first and from left to right. A quantifier gate
//! gets fresh variables once for each enclosing copy of a quantifier and each polarity. They go
//! to the first block of their player that is not before the block of the enclosing copy. This
//! is sound because the formula is monotone in each copy, however many gates read it. To make it
//! so, `xor` and `ite` over a quantifier are spelled out with `and` and `or`.
//! A strategy may then move copies to later blocks, as long as none passes a copy inside it.

use super::growth::excessive_gate;
use super::placement::{Placement, Prenexing};
use super::{Netlist, Operator, Role};
use formula::{GateKind, Level, Lit, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// How many wires and variables copying may add. Nested `xor`s double the size at each level.
pub const MAX_GROWTH: usize = 10_000_000;

/// A variable's name costs far more memory than a wire.
const NAME_WORK: usize = 4;

/// A netlist without quantifier gates, in topological order, and its output. `order` lists the
/// gates under `output`, and `innermost` is the last level of the prefix. The error is the gate at
/// which the copies grew too large.
pub fn prenex<'a>(
    source: &'a Netlist,
    order: &[usize],
    output: Lit,
    innermost: Level,
    strategy: Prenexing,
) -> Result<(Netlist<'a>, Lit), usize> {
    let limit = MAX_GROWTH + 4 * (source.operands.items().len() + order.len());
    if let Some(gate) = excessive_gate(source, order, limit / NAME_WORK) {
        return Err(gate);
    }
    let mut walk = Walk::new(source, order, innermost);
    walk.visit(output, true);
    while let Some(mut task) = walk.tasks.pop() {
        if walk.work > limit {
            return Err(walk.scopes.get(1).map_or(task.gate, |outermost| outermost.gate));
        }
        match walk.next_operand(&task) {
            Some(operand) => {
                task.visited += 1;
                walk.tasks.push(task);
                walk.visit(operand, task.is_positive);
            }
            None => walk.finish(task),
        }
    }
    strategy.sink(&mut walk.placements);
    for (name, scope_id) in walk.bound {
        walk.target.roles[name.index()] = Role::Variable(walk.placements[scope_id].level);
    }
    Ok((walk.target, walk.images[0].lit))
}

/// A gate whose operands are being copied.
#[derive(Clone, Copy)]
struct Task {
    gate: usize,
    /// Whether an even number of negations lies between the output and the gate's own value.
    is_positive: bool,
    /// Whether its reader wants it negated.
    is_negated: bool,
    visited: usize,
}

/// A literal of the target.
#[derive(Clone, Copy)]
struct Image {
    lit: Lit,
    /// The index in `scopes` of the innermost scope whose variables it reads.
    depth: usize,
}

/// One copy of a quantifier gate, or the prefix.
struct Scope {
    gate: usize,
    level: Level,
    /// Counts the scopes opened before this one.
    id: usize,
    /// The id of the innermost scope, up to this one, that hides an outer variable.
    hiding_id: usize,
    /// What its names stood for outside.
    outer: Vec<(Var, Option<Image>)>,
}

/// The copy of a gate without quantifiers. Other scopes can use it if they see the same variables.
#[derive(Clone, Copy)]
struct Shared {
    image: Image,
    /// The id of the scope at `image.depth`.
    scope_id: usize,
    /// The id of the last scope opened before it was made.
    last_id: usize,
}

struct Walk<'a> {
    source: &'a Netlist<'a>,
    target: Netlist<'a>,
    /// By name: whether a quantifier gate is or lies under it.
    has_quantifier: Vec<bool>,
    /// By name: whether it is or reads a name that some quantifier gate binds.
    reads_bound: Vec<bool>,
    /// By name: the variable that it stands for in the current scope.
    variables: Vec<Option<Image>>,
    shared: Vec<Option<Shared>>,
    /// The copies of gates with quantifiers, by gate, polarity and scope id.
    copies: FxHashMap<(usize, bool, usize), Image>,
    scopes: Vec<Scope>,
    /// By scope id.
    placements: Vec<Placement>,
    /// Each variable that a quantifier gate has made, with the id of its scope.
    bound: Vec<(Var, usize)>,
    last_id: usize,
    tasks: Vec<Task>,
    /// The operands that the tasks have got so far.
    images: Vec<Image>,
    /// By name: how many variables have been made of it.
    copy_counts: Vec<usize>,
    /// By name: the first of them.
    first_copies: Vec<Option<Var>>,
    taken_names: FxHashSet<Cow<'a, str>>,
    work: usize,
}

impl<'a> Walk<'a> {
    fn new(source: &'a Netlist, order: &[usize], innermost: Level) -> Walk<'a> {
        let name_count = source.names.len();
        let prefix = Scope { gate: 0, level: innermost, id: 0, hiding_id: 0, outer: vec![] };
        let mut walk = Walk {
            source,
            target: Netlist::default(),
            has_quantifier: vec![false; name_count],
            reads_bound: vec![false; name_count],
            variables: vec![None; name_count],
            shared: vec![None; source.gates.len()],
            copies: FxHashMap::default(),
            scopes: vec![prefix],
            placements: vec![Placement { parent: 0, level: innermost }],
            bound: Vec::new(),
            last_id: 0,
            tasks: Vec::new(),
            images: Vec::new(),
            copy_counts: vec![0; name_count],
            first_copies: vec![None; name_count],
            taken_names: source.names.iter().map(|name| Cow::Borrowed(&**name)).collect(),
            work: 0,
        };
        for &gate in order.iter().filter(|&&gate| source.is_quantifier(gate)) {
            walk.bound_by(gate).for_each(|name| walk.reads_bound[name.index()] = true);
        }
        for &gate in order {
            let name = source.gates[gate].0.index();
            let any = |flags: &[bool]| source.operands[gate].iter().any(|x| flags[x.var().index()]);
            walk.has_quantifier[name] = source.is_quantifier(gate) || any(&walk.has_quantifier);
            walk.reads_bound[name] = any(&walk.reads_bound);
        }
        for (name, &role) in source.roles.iter().enumerate() {
            if let Role::Variable(_) = role {
                walk.variables[name] = Some(walk.new_variable(Var::new(name), role, 0));
            }
        }
        walk
    }

    /// Pushes the image of `lit`, or a task that will. `is_positive` is the polarity of `lit`.
    fn visit(&mut self, lit: Lit, is_positive: bool) {
        self.work += 1;
        let (is_negated, is_positive) = (lit.is_negative(), is_positive == lit.is_positive());
        let Some(gate) = self.source.gate_of(lit) else {
            let image = self.variable(lit.var());
            return self.push_image(image, is_negated);
        };
        if let Some(image) = self.known_copy(gate, is_positive) {
            return self.push_image(image, is_negated);
        }
        if let Operator::Quantifier(player) = self.source.gates[gate].1 {
            let player = if is_positive { player } else { player.opponent() };
            self.open_scope(gate, self.scope().level.round_up_to(player));
        }
        self.tasks.push(Task { gate, is_positive, is_negated, visited: 0 });
    }

    fn next_operand(&self, task: &Task) -> Option<Lit> {
        let operands = &self.source.operands[task.gate];
        match (self.source.gates[task.gate].1, self.cases(task.gate)) {
            (Operator::Quantifier(_), _) => operands.last().filter(|_| task.visited == 0).copied(),
            (_, Some(cases)) => cases.get(task.visited).copied(),
            (_, None) => operands.get(task.visited).copied(),
        }
    }

    /// For an `xor` or `ite` over a quantifier, the literals of `or(and(a, b), and(c, d))`.
    fn cases(&self, gate: usize) -> Option<[Lit; 4]> {
        let (name, operator) = self.source.gates[gate];
        match (operator, &self.source.operands[gate]) {
            _ if !self.has_quantifier[name.index()] => None,
            (Operator::Plain(GateKind::Xor), &[a, b]) => Some([a, !b, !a, b]),
            (Operator::Plain(GateKind::Ite), &[c, t, e]) => Some([c, t, !c, e]),
            _ => None,
        }
    }

    fn finish(&mut self, task: Task) {
        let (name, operator) = self.source.gates[task.gate];
        let operands = self.images.drain(self.images.len() - task.visited..);
        let depth = operands.as_slice().iter().map(|image| image.depth).max().unwrap_or(0);
        let inputs: Vec<Lit> = operands.map(|image| image.lit).collect();
        let lit = match operator {
            Operator::Quantifier(_) => {
                self.close_scope();
                inputs[0]
            }
            _ if self.cases(task.gate).is_some() => {
                let cases = [&inputs[..2], &inputs[2..]].map(|x| self.new_gate(GateKind::And, x));
                self.new_gate(GateKind::Or, &cases)
            }
            Operator::Plain(kind) => self.new_gate(kind, &inputs),
        };
        let image = Image { lit, depth };
        if self.has_quantifier[name.index()] {
            self.copies.insert((task.gate, task.is_positive, self.scope().id), image);
        } else {
            let scope_id = self.scopes[depth].id;
            self.shared[task.gate] = Some(Shared { image, scope_id, last_id: self.last_id });
        }
        self.push_image(image, task.is_negated);
    }

    fn known_copy(&self, gate: usize, is_positive: bool) -> Option<Image> {
        let name = self.source.gates[gate].0.index();
        if self.has_quantifier[name] {
            return self.copies.get(&(gate, is_positive, self.scope().id)).copied();
        }
        let Shared { image, scope_id, last_id } = self.shared[gate]?;
        let is_in_scope = self.scopes.get(image.depth).is_some_and(|scope| scope.id == scope_id);
        let may_be_hidden = self.reads_bound[name] && self.scope().hiding_id > last_id;
        (is_in_scope && !may_be_hidden).then_some(image)
    }

    fn open_scope(&mut self, gate: usize, level: Level) {
        self.last_id += 1;
        self.placements.push(Placement { parent: self.scope().id, level });
        let (id, depth) = (self.last_id, self.scopes.len());
        let mut scope = Scope { gate, level, id, hiding_id: self.scope().hiding_id, outer: vec![] };
        for name in self.bound_by(gate) {
            let variable = self.new_variable(name, Role::Variable(level), depth);
            self.bound.push((variable.lit.var(), id));
            let outer = self.variables[name.index()].replace(variable);
            if outer.is_some() {
                scope.hiding_id = id;
            }
            scope.outer.push((name, outer));
        }
        self.scopes.push(scope);
    }

    fn close_scope(&mut self) {
        let scope = self.scopes.pop().expect("a quantifier's task has opened a scope");
        for (name, outer) in scope.outer.into_iter().rev() {
            self.variables[name.index()] = outer;
        }
    }

    fn scope(&self) -> &Scope {
        self.scopes.last().expect("the prefix stays open")
    }

    fn bound_by(&self, gate: usize) -> impl Iterator<Item = Var> + use<'a> {
        let operands = &self.source.operands[gate];
        operands[..operands.len() - 1].iter().map(|name| name.var())
    }

    /// What `name` stands for here. If nothing binds it, it becomes a free variable.
    fn variable(&mut self, name: Var) -> Image {
        let known = self.variables[name.index()];
        let image = known.unwrap_or_else(|| self.new_variable(name, Role::Undeclared, 0));
        *self.variables[name.index()].insert(image)
    }

    /// The first variable made of `x` is called `x`, the next `x_2`, and so on. A name that is
    /// taken gets more underscores.
    fn new_variable(&mut self, name: Var, role: Role, depth: usize) -> Image {
        let stem = &*self.source.names[name.index()];
        self.copy_counts[name.index()] += 1;
        let number = self.copy_counts[name.index()];
        let mut text = Cow::Borrowed(stem);
        let mut underscores = 0;
        while number > 1 && !self.taken_names.insert(text.clone()) {
            underscores += 1;
            text = format!("{stem}{}{number}", "_".repeat(underscores)).into();
            self.work += NAME_WORK + text.len() / 8;
        }
        let copy = self.target.add_name(text, role);
        let first = *self.first_copies[name.index()].get_or_insert(copy);
        if role == Role::Undeclared && first != copy {
            self.target.namesakes.push([copy, first]);
        }
        Image { lit: copy.positive(), depth }
    }

    fn new_gate(&mut self, kind: GateKind, inputs: &[Lit]) -> Lit {
        let name = self.target.add_name("".into(), Role::Undeclared);
        self.target.define(name, Operator::Plain(kind), inputs);
        name.positive()
    }

    fn push_image(&mut self, image: Image, is_negated: bool) {
        self.images.push(Image { lit: image.lit.negate_if(is_negated), ..image });
    }
}
