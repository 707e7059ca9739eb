//! Steps as plain numbers, of which any can be changed.

use fastrand::Rng;
use formats::aiger::Encoding;
use formats::qed::{Branch, Buffers, Entry, FieldReader, FieldWriter, Header, Step, Tag};
use formats::qed::{Reader, Writer};
use formula::{Edge, Hint, Node};
use std::convert::Infallible;

/// A tag and the fields. A hint is twice a slot, or twice a node plus 1. The result of an entry
/// is 0 for `new`, or 1 more than an edge.
#[derive(Clone, Debug)]
pub struct Numbers(pub Tag, pub Vec<usize>);

impl Numbers {
    /// Fields that are missing count as 0.
    pub fn step<'a>(&self, buffers: &'a mut Buffers) -> Step<'a> {
        let Ok(step) = Step::read(self.0, &mut Fields(self.1.iter()), buffers);
        step
    }
}

#[derive(Clone, Debug)]
pub struct Proof {
    pub header: Header,
    pub steps: Vec<Numbers>,
}

impl Proof {
    pub fn read(mut bytes: &[u8]) -> Proof {
        let (header, mut reader) = Reader::new(&mut bytes).unwrap();
        let mut steps = Vec::new();
        while let Some(step) = reader.step().unwrap() {
            let mut numbers = Numbers(step.tag(), Vec::new());
            step.write(&mut numbers);
            steps.push(numbers);
        }
        Proof { header, steps }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let (mut bytes, mut buffers) = (Vec::new(), Buffers::default());
        let mut writer = Writer::new(&mut bytes, Encoding::Binary, &self.header);
        self.steps.iter().for_each(|numbers| writer.step(numbers.step(&mut buffers)).unwrap());
        bytes
    }

    /// Changes one thing, and leaves `end` last.
    pub fn mutate(&mut self, rng: &mut Rng) {
        let last = self.steps.len() - 1;
        let (at, other) = (rng.usize(..=last), rng.usize(..=last));
        let Header { winner, outer_move, shared, .. } = &mut self.header;
        match rng.u8(..20) {
            0 => *winner = winner.opponent(),
            1 | 2 if !outer_move.is_empty() => {
                let at = rng.usize(..outer_move.len());
                outer_move[at] = !outer_move[at];
            }
            3 if !shared.is_empty() => {
                let at = rng.usize(..shared.len());
                shared[at].1 = Node::new(shared[at].1.index() ^ 1);
            }
            4 | 5 if at < last => drop(self.steps.remove(at)),
            6 if other < last => self.steps.insert(at, self.steps[other].clone()),
            7 | 8 if at + 1 < last => self.steps.swap(at, at + 1),
            _ => {
                let fields = &mut self.steps[at].1;
                let at = rng.usize(..fields.len());
                let old = fields[at];
                let new = [old ^ 1, old + 1, old + 2, old.saturating_sub(2), rng.usize(..=old)];
                fields[at] = new[rng.usize(..new.len())];
            }
        }
    }
}

impl FieldWriter for Numbers {
    fn tag(&mut self, _: Tag) {}

    fn number(&mut self, number: usize) {
        self.1.push(number);
    }

    fn node(&mut self, node: Node) {
        self.1.push(node.index());
    }

    fn edge(&mut self, edge: Edge) {
        self.1.push(edge.index());
    }

    fn hint(&mut self, hint: Hint) {
        self.1.push(match hint.kind() {
            formula::HintKind::Lemma(slot) => 2 * slot.index(),
            formula::HintKind::Gate(gate) => 2 * gate.index() + 1,
        });
    }

    fn entry(&mut self, (node, image): Entry) {
        self.1.extend([node.index(), image.map_or(0, |edge| edge.index() + 1)]);
    }
}

struct Fields<'a>(std::slice::Iter<'a, usize>);

impl FieldReader for Fields<'_> {
    type Error = Infallible;

    fn number(&mut self) -> Result<usize, Infallible> {
        Ok(self.0.next().copied().unwrap_or(0))
    }

    fn branch(&mut self) -> Result<Branch, Infallible> {
        Ok(Branch::new(self.number()?.max(1)).unwrap())
    }

    fn node(&mut self) -> Result<Node, Infallible> {
        self.number().map(Node::new)
    }

    fn edge(&mut self) -> Result<Edge, Infallible> {
        self.number().map(Edge::from_index)
    }

    fn hint(&mut self) -> Result<Hint, Infallible> {
        let code = self.number()?;
        Ok(match code % 2 {
            0 => formula::Lemma::new(code / 2).into(),
            _ => Node::new(code / 2).into(),
        })
    }

    fn entry(&mut self) -> Result<Entry, Infallible> {
        Ok((self.node()?, self.number()?.checked_sub(1).map(Edge::from_index)))
    }
}

/// How many nodes, slots and branches some accepted steps have made.
pub struct Counts {
    nodes: usize,
    slots: usize,
    branches: usize,
}

impl Counts {
    pub fn of(proof: &Proof) -> Counts {
        let Header { variable_count, gate_count, outer_move, .. } = &proof.header;
        let nodes = (1 + variable_count + gate_count) as usize;
        let mut counts = Counts { nodes, slots: 1 + outer_move.len(), branches: 0 };
        for Numbers(tag, fields) in &proof.steps {
            let slots = match tag {
                Tag::Name => &fields[..2],
                Tag::Conjunct | Tag::Propagate | Tag::Instance => &fields[..1],
                Tag::Bind => &fields[2..],
                _ => &[],
            };
            counts.slots = slots.iter().fold(counts.slots, |count, slot| count.max(slot + 1));
            counts.branches += usize::from(*tag == Tag::Branch);
            counts.nodes += match tag {
                Tag::Gate | Tag::Variable | Tag::Name => 1,
                Tag::Images => fields[2..].chunks(2).filter(|entry| entry[1] == 0).count(),
                _ => 0,
            };
        }
        counts
    }

    /// A step whose fields are in range, or just beyond it.
    pub fn random_step(&self, tag: Tag, rng: &Rng) -> Numbers {
        let rng = std::cell::RefCell::new(rng.clone());
        let below = |bound: usize| rng.borrow_mut().usize(..bound);
        let recent = |count: usize| match below(3) {
            0 => count.saturating_sub(below(5)),
            _ => below(count + 1),
        };
        let node = || recent(self.nodes);
        let edge = || if below(8) == 0 { below(2) } else { 2 * node() + below(2) };
        let slot = || recent(self.slots);
        let target = |offset: usize| if below(8) == 0 { slot() + 1 } else { self.slots + offset };
        let branch = || (self.branches + 1).saturating_sub(below(4));
        let list = |longest: usize, item: &dyn Fn() -> Vec<usize>| {
            let length = if below(30) == 0 { 0 } else { 1 + below(longest) };
            Vec::from_iter([length].into_iter().chain((0..length).flat_map(|_| item())))
        };
        let hint = || vec![if below(2) == 0 { 2 * slot() } else { 2 * node() + 1 }];
        let entry = || {
            let node = node();
            vec![node, [0, 0, 0, 1, 2, 2 * node + 1, edge() + 1, edge() + 1][below(8)]]
        };
        let moves = 1 + below(2);
        let fields = match tag {
            Tag::Gate => list(3, &|| vec![edge()]),
            Tag::Variable => vec![below(8)],
            Tag::Name => vec![target(0), target(1), below(8), edge()],
            Tag::Conjunct => vec![target(0), node(), edge()],
            Tag::Propagate => {
                [vec![target(0)], list(3, &|| vec![edge()]), list(12, &hint)].concat()
            }
            Tag::Branch => [vec![below(2) * branch()], list(2, &|| vec![node(), edge()])].concat(),
            Tag::Images => [vec![branch()], list(2, &entry)].concat(),
            Tag::Instance => vec![target(0), branch(), slot()],
            Tag::Bind => {
                [branch(), 2 * moves].into_iter().chain((0..2 * moves).map(target)).collect()
            }
            Tag::Delete => list(2, &|| vec![slot()]),
            Tag::Forget => list(2, &|| vec![node()]),
            Tag::Close => vec![branch()],
            Tag::End => vec![slot()],
        };
        Numbers(tag, fields)
    }
}
