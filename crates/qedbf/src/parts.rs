//! What the Python module needs to copy and pickle. It is no part of the stable API.

use crate::{Answer, Formula, Lit, Statistics, Strategy};
use driver::series::{Handle, Node};
use formula::{Edge, GateKind, Level, Player, Var};
use std::collections::HashMap;
use std::sync::Arc;

/// Pickles hold the positions, so this order stays.
const KINDS: [GateKind; 4] = [GateKind::And, GateKind::Or, GateKind::Xor, GateKind::Ite];

/// Variables, gates, clauses, frames, and whether it is a circuit.
pub type FormulaParts =
    (Vec<(String, u32)>, Vec<(usize, Vec<u32>)>, Vec<Vec<u32>>, Vec<usize>, bool);
/// The truth value, inputs, gates and outputs.
pub type StrategyParts = (bool, Vec<usize>, Vec<[usize; 2]>, Vec<(usize, usize)>);
/// Whether it is true and verified; the outer move, the failed and the held assumptions; the strategy.
pub type AnswerParts = ([bool; 2], [Vec<u32>; 3], Option<StrategyParts>, StatisticsParts);
/// The fields of [`Statistics`].
pub type StatisticsParts = (String, Vec<(String, u64)>, Vec<String>);

/// Four times the index, plus two for a gate, plus one for a negation.
pub fn code_of(lit: Lit) -> u32 {
    let node = match lit.0.node() {
        Node::Variable(index) => 4 * index,
        Node::Gate(index) => 4 * index + 2,
    };
    node as u32 + u32::from(lit.is_negated())
}

/// The inverse of [`code_of`].
pub fn lit_of(code: u32) -> Lit {
    let node = if code & 2 == 0 { Node::Variable } else { Node::Gate };
    Lit(Handle::new(node(code as usize / 4)).negate_if(code & 1 == 1))
}

/// All but the warnings.
pub fn of_formula(Formula { draft, .. }: &Formula) -> FormulaParts {
    let codes = |lits: &[Handle]| Vec::from_iter(lits.iter().map(|&lit| code_of(Lit(lit))));
    let names = draft.variables.names.iter().map(|name| name.to_string());
    let kinds = draft.gates.kinds.iter().filter_map(|kind| KINDS.iter().position(|it| it == kind));
    (
        names.zip(draft.variables.levels.iter().map(|level| level.0)).collect(),
        kinds.zip(draft.gates.inputs.iter().map(codes)).collect(),
        draft.clauses.iter().map(codes).collect(),
        draft.frames.clone(),
        draft.is_circuit,
    )
}

/// The inverse of [`of_formula`].
pub fn to_formula((variables, gates, clauses, frames, is_circuit): FormulaParts) -> Formula {
    let handles = |codes: Vec<u32>| codes.into_iter().map(|code| lit_of(code).0);
    let mut formula = Formula::new();
    let draft = &mut formula.draft;
    variables.iter().for_each(|(name, level)| _ = draft.add_variable(name, Level(*level)));
    gates.into_iter().for_each(|(kind, inputs)| _ = draft.add_gate(KINDS[kind], handles(inputs)));
    clauses.into_iter().for_each(|clause| draft.add_clause(handles(clause)));
    (draft.frames, draft.is_circuit) = (frames, is_circuit);
    formula
}

/// The formula that was solved, and the rest.
pub fn of_strategy(Strategy { formula, circuit }: &Strategy) -> (&Formula, StrategyParts) {
    let inputs = circuit.inputs.iter().map(|var| var.index()).collect();
    let gates = circuit.gates.iter().map(|gate| gate.map(Edge::index)).collect();
    let outputs = circuit.outputs.iter().map(|(var, edge)| (var.index(), edge.index())).collect();
    (formula, (circuit.winner.goal(), inputs, gates, outputs))
}

/// The inverse of [`of_strategy`].
pub fn to_strategy(formula: Formula, (truth, inputs, gates, outputs): StrategyParts) -> Strategy {
    let output = |(var, edge)| (Var::new(var), Edge::from_index(edge));
    let circuit = formula::Strategy {
        winner: Player::winner_of(truth),
        inputs: inputs.into_iter().map(Var::new).collect(),
        gates: gates.into_iter().map(|gate| gate.map(Edge::from_index)).collect(),
        outputs: outputs.into_iter().map(output).collect(),
    };
    Strategy { formula, circuit: Arc::new(circuit) }
}

/// The formula that was solved, and the rest.
pub fn of_answer(answer: &Answer) -> (&Formula, AnswerParts) {
    let lists = [&answer.outer_move, &answer.failed, &answer.held];
    let lists = lists.map(|lits| lits.iter().copied().map(code_of).collect());
    let strategy = answer.strategy().map(|strategy| of_strategy(strategy).1);
    let flags = [answer.is_true, answer.is_verified];
    (&answer.formula, (flags, lists, strategy, of_statistics(&answer.statistics)))
}

/// Its fields.
pub fn of_statistics(statistics: &Statistics) -> StatisticsParts {
    let Statistics { solved_by, counters, warnings } = statistics.clone();
    (solved_by, counters, warnings)
}

/// The inverse of [`of_answer`].
pub fn to_answer(formula: Formula, parts: AnswerParts) -> Answer {
    let ([is_true, is_verified], lists, strategy, (solved_by, counters, warnings)) = parts;
    let [outer_move, failed, held] = lists.map(|codes| codes.into_iter().map(lit_of).collect());
    Answer {
        strategy: strategy.map(|parts| to_strategy(formula.clone(), parts)),
        statistics: Statistics { solved_by, counters, warnings },
        values: Default::default(),
        formula,
        is_true,
        is_verified,
        outer_move,
        failed,
        held,
    }
}

/// `lit` of `source` as a literal of `target`, which gets the gates under it. `images` remembers
/// them between calls. Returns `None` if `target` has no variable of the same name and level.
pub fn transplant(
    lit: Lit,
    source: &Formula,
    target: &mut Formula,
    images: &mut HashMap<Lit, Lit>,
) -> Option<Lit> {
    let plain = |handle: Handle| Lit(Handle::new(handle.node()));
    let image = |images: &HashMap<Lit, Lit>, it| images[&plain(it)].0.negate_if(it.is_negated());
    let mut pending = vec![plain(lit.0)];
    while let Some(next) = pending.pop() {
        let own = match next.0.node() {
            _ if images.contains_key(&next) => continue,
            Node::Variable(_) => {
                let own = target.variable(source.name(next)?);
                own.filter(|&own| target.level(own) == source.level(next))?
            }
            Node::Gate(index) => {
                let gates = &source.draft.gates;
                let inputs = gates.inputs[index].iter().copied();
                let open = inputs.clone().map(plain).filter(|input| !images.contains_key(input));
                if open.clone().next().is_some() {
                    pending.extend([next].into_iter().chain(open));
                    continue;
                }
                Lit(target.draft.add_gate(gates.kinds[index], inputs.map(|it| image(images, it))))
            }
        };
        images.insert(next, own);
    }
    Some(Lit(image(images, lit.0)))
}

/// The level that [`Formula::exists`] or [`Formula::forall`] would give.
pub fn next_level(formula: &Formula, is_existential: bool) -> u32 {
    formula.next_level(Player::winner_of(is_existential))
}

/// The numbers of variables, gates and clauses.
pub fn sizes(Formula { draft, .. }: &Formula) -> [usize; 3] {
    [draft.var_count(), draft.gates.kinds.len(), draft.clauses.len()]
}
