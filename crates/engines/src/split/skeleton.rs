//! The conjunctions and disjunctions above the closed parts of a formula.

use super::Part;
use super::finding::{Finding, Log};
use super::search::Search;
use formats::sequents::Rule;
use formula::Lit;
use formula::tree::Id;
use rustc_hash::FxHashMap;

/// Dividing stops after this much work for each node of the formula.
const WORK_PER_NODE: usize = 8;
/// Groups that share more variables than this each are not independent enough to solve apart.
const SHARED_VARIABLES: usize = 8;

struct Node {
    formula: Id,
    /// How many of its first quantifiers come from the leading block of the whole formula.
    leading: usize,
    /// Unless it is a part: the junction of its children, which is `formula` or its miniscoping.
    junction: Option<Id>,
    children: Vec<usize>,
    parents: Vec<usize>,
    open_children: usize,
    /// The parents that are needed.
    askers: usize,
    finding: Option<Finding>,
    /// The children that its finding rests on.
    causes: Vec<usize>,
    outer_move: Vec<Lit>,
}

/// The first node is the whole formula.
#[derive(Default)]
pub struct Skeleton {
    nodes: Vec<Node>,
    indices: FxHashMap<(Id, usize), usize>,
}

impl Skeleton {
    pub fn new(search: &mut Search, root: Id, leading: usize) -> Skeleton {
        let mut skeleton = Skeleton::default();
        let mut allowance = WORK_PER_NODE * search.log.tree.forest.node_count();
        let mut index = skeleton.node(root, leading);
        skeleton.nodes[index].askers = 1;
        while let Some(&Node { formula, leading, .. }) = skeleton.nodes.get(index) {
            if let Some((junction, children)) = divide(search, formula, leading, &mut allowance) {
                for (formula, leading) in children {
                    let child = skeleton.node(formula, leading);
                    skeleton.nodes[child].parents.push(index);
                    skeleton.nodes[child].askers += 1;
                    skeleton.nodes[index].children.push(child);
                    skeleton.nodes[index].open_children += 1;
                }
                skeleton.nodes[index].junction = Some(junction);
            }
            index += 1;
        }
        skeleton
    }

    pub fn parts(&self) -> Vec<Part> {
        (0..self.nodes.len())
            .filter(|&index| self.nodes[index].junction.is_none())
            .map(Part)
            .collect()
    }

    /// The formula, and how many of its first quantifiers are of the leading block.
    pub fn formula(&self, part: Part) -> (Id, usize) {
        (self.nodes[part.0].formula, self.nodes[part.0].leading)
    }

    pub fn needs(&self, part: Part) -> bool {
        self.is_needed(part.0)
    }

    /// Records the answer of a needed part, and all that follows from it.
    pub fn settle(&mut self, part: Part, finding: Finding, outer_move: Vec<Lit>, log: &mut Log) {
        assert!(self.needs(part));
        (self.nodes[part.0].finding, self.nodes[part.0].outer_move) = (Some(finding), outer_move);
        let mut settled = vec![part.0];
        while let Some(child) = settled.pop() {
            for parent in self.nodes[child].parents.clone() {
                self.nodes[parent].open_children -= 1;
                if self.is_needed(parent) && self.conclude(parent, child, log).is_some() {
                    self.release_children(parent);
                    settled.push(parent);
                }
            }
        }
    }

    /// The finding of the whole formula, and the values of the leading block that it needs.
    pub fn result(&self) -> Option<(Finding, Vec<Lit>)> {
        let (mut outer_move, mut causes) = (Vec::new(), vec![0]);
        let mut is_seen = vec![false; self.nodes.len()];
        while let Some(index) = causes.pop() {
            if !std::mem::replace(&mut is_seen[index], true) {
                outer_move.extend(&self.nodes[index].outer_move);
                causes.extend(&self.nodes[index].causes);
            }
        }
        Some((self.nodes[0].finding.clone()?, outer_move))
    }

    fn node(&mut self, formula: Id, leading: usize) -> usize {
        *self.indices.entry((formula, leading)).or_insert_with(|| {
            self.nodes.push(Node {
                formula,
                leading,
                junction: None,
                children: Vec::new(),
                parents: Vec::new(),
                open_children: 0,
                askers: 0,
                finding: None,
                causes: Vec::new(),
                outer_move: Vec::new(),
            });
            self.nodes.len() - 1
        })
    }

    fn is_needed(&self, index: usize) -> bool {
        self.nodes[index].askers > 0 && self.nodes[index].finding.is_none()
    }

    /// Gives `parent` its finding, if the finding of `child` is the last that it needs.
    fn conclude(&mut self, parent: usize, child: usize, log: &mut Log) -> Option<()> {
        let node = &self.nodes[parent];
        let (junction, latest) = (node.junction?, self.nodes[child].finding.as_ref()?);
        let neutral = log.tree.forest.op(junction).neutral()?;
        let causes = match node.open_children {
            _ if latest.truth != neutral => vec![child],
            0 => node.children.clone(),
            _ => return None,
        };
        let premises: Vec<&Finding> =
            causes.iter().flat_map(|&it| &self.nodes[it].finding).collect();
        let rule = if neutral { Rule::And(latest.side()) } else { Rule::Or(latest.side()) };
        let mut finding = log.derive(rule, junction, latest.truth, Vec::new(), &premises);
        if junction != node.formula {
            finding = log.restate(Rule::Scope(finding.side()), node.formula, &finding);
        }
        (self.nodes[parent].finding, self.nodes[parent].causes) = (Some(finding), causes);
        Some(())
    }

    fn release_children(&mut self, index: usize) {
        let mut released = self.nodes[index].children.clone();
        while let Some(index) = released.pop() {
            let node = &mut self.nodes[index];
            node.askers -= 1;
            if node.askers == 0 && node.finding.is_none() {
                released.extend(&node.children);
            }
        }
    }
}

/// Unless `formula` is a part: a junction that it equals, and its operands with their leading
/// quantifiers.
fn divide(
    search: &mut Search,
    formula: Id,
    leading: usize,
    allowance: &mut usize,
) -> Option<(Id, Vec<(Id, usize)>)> {
    let forest = &mut search.log.tree.forest;
    if !forest.is_quantifier(formula) {
        let operands: Vec<_> = forest.operands(formula).iter().map(|&id| (id, 0)).collect();
        return (!operands.is_empty()).then_some((formula, operands));
    } else if *allowance == 0 {
        return None;
    }
    let (division, binders) = forest.divide(&mut search.occurrences, formula);
    *allowance = allowance.saturating_sub(division.work);
    let groups = &division.groups;
    let copies: usize = groups.iter().map(|group| group.positions.len()).sum();
    if groups.len() < 2 || copies > binders.len() + SHARED_VARIABLES * groups.len() {
        return None;
    }
    let formulas = division.formulas(forest, &binders);
    let counts = groups.iter().map(|group| group.positions.partition_point(|&it| it < leading));
    Some((forest.junction(division.neutral, &formulas), formulas.into_iter().zip(counts).collect()))
}
