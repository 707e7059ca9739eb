//! The binary form.

use super::read::{Fault, below_limit, ensure_version};
use super::{Branch, Entry, FieldReader, FieldWriter, Header, Tag, VERSION};
use crate::output::push_varint;
use crate::scan::Scanner;
use formula::{Edge, Hint, HintKind, Lemma, Node, Player};

pub(super) const MAGIC: &[u8] = b"\x89qed\0";

/// The node that was named last, from which the next one is a difference.
#[derive(Default)]
struct Register(i64);

impl Register {
    #[inline]
    fn encode(&mut self, node: Node) -> u64 {
        let difference = node.index() as i64 - std::mem::replace(&mut self.0, node.index() as i64);
        (difference << 1 ^ difference >> 63) as u64
    }

    #[inline]
    fn decode(&mut self, code: u64) -> Result<Node, Fault> {
        self.0 += (code >> 1) as i64 ^ -((code & 1) as i64);
        below_limit(self.0 as u64).map(Node::new)
    }
}

#[derive(Default)]
pub(super) struct BinaryWriter {
    pub bytes: Vec<u8>,
    nodes: Register,
    edges: Register,
}

impl BinaryWriter {
    pub fn header(&mut self, header: &Header) {
        self.bytes.extend(MAGIC);
        let claim = u64::from(header.winner.goal());
        for number in [VERSION, claim, header.variable_count, header.gate_count] {
            self.push(number);
        }
        self.bytes.extend(header.fingerprint.to_le_bytes());
        self.list(&header.outer_move, Self::edge);
        let mut next = 0;
        self.list(&header.shared, |out, (index, gate)| {
            out.push(index - std::mem::replace(&mut next, index + 1));
            out.number(gate.index());
        });
    }

    #[inline]
    fn push(&mut self, number: u64) {
        push_varint(&mut self.bytes, number);
    }

    #[inline]
    fn edge_code(&mut self, edge: Edge) -> u64 {
        let node = if edge.is_constant() { 0 } else { 1 + self.edges.encode(edge.node()) };
        2 * node + u64::from(edge.is_negated())
    }
}

impl FieldWriter for BinaryWriter {
    #[inline]
    fn tag(&mut self, tag: Tag) {
        self.bytes.push(tag as u8);
    }

    #[inline]
    fn number(&mut self, number: usize) {
        self.push(number as u64);
    }

    #[inline]
    fn node(&mut self, node: Node) {
        let code = self.nodes.encode(node);
        self.push(code);
    }

    #[inline]
    fn edge(&mut self, edge: Edge) {
        let code = self.edge_code(edge);
        self.push(code);
    }

    #[inline]
    fn hint(&mut self, hint: Hint) {
        let code = match hint.kind() {
            HintKind::Lemma(slot) => 2 * slot.index() as u64,
            HintKind::Gate(gate) => 1 + 2 * self.nodes.encode(gate),
        };
        self.push(code);
    }

    #[inline]
    fn entry(&mut self, (node, image): Entry) {
        self.node(node);
        let code = match image {
            None => 0,
            Some(image) if image == node.edge() => 1,
            Some(image) => 2 + self.edge_code(image),
        };
        self.push(code);
    }
}

pub(super) struct BinaryReader<'a> {
    scanner: Scanner<'a>,
    nodes: Register,
    edges: Register,
}

impl<'a> BinaryReader<'a> {
    /// `scanner` is behind the magic bytes.
    pub fn new(scanner: Scanner<'a>) -> Self {
        BinaryReader { scanner, nodes: Register::default(), edges: Register::default() }
    }

    pub fn header(&mut self) -> Result<Header, Fault> {
        ensure_version(self.code()?)?;
        let winner = match self.code()? {
            claim @ (0 | 1) => Player::winner_of(claim == 1),
            other => return Err(Fault::expected("a claim of 0 or 1", other)),
        };
        let (variable_count, gate_count) = (self.code()?, self.code()?);
        let bytes = self.scanner.ahead()?.first_chunk().ok_or(Fault::CutOff)?;
        let fingerprint = u64::from_le_bytes(*bytes);
        self.scanner.advance(size_of::<u64>());
        let (mut outer_move, mut shared, mut next) = (Vec::new(), Vec::new(), 0u64);
        self.list(&mut outer_move, Self::edge)?;
        self.list(&mut shared, |input| {
            let gap = input.code()?;
            next = next.checked_add(gap + 1).ok_or(Fault::expected("a shorter gap", gap))?;
            Ok((next - 1, Node::new(input.number()?)))
        })?;
        Ok(Header { winner, variable_count, gate_count, fingerprint, outer_move, shared })
    }

    #[inline]
    pub fn tag(&mut self) -> Result<Tag, Fault> {
        let number = self.code()?;
        Tag::of_number(number).ok_or_else(|| Fault::expected("the tag of a step", number))
    }

    pub fn is_at_end(&mut self) -> Result<bool, Fault> {
        Ok(self.scanner.ahead()?.is_empty())
    }

    #[inline(always)]
    fn code(&mut self) -> Result<u64, Fault> {
        let bytes = self.scanner.ahead()?;
        let mut code = 0;
        for index in 0..9 {
            let Some(&byte) = bytes.get(index) else { return Err(Fault::CutOff) };
            code |= u64::from(byte & 0x7F) << (7 * index);
            if byte < 0x80 {
                self.scanner.advance(index + 1);
                return Ok(code);
            }
        }
        Err(Fault::expected("a number of at most 9 bytes", "a longer one"))
    }

    #[inline]
    fn edge_of(&mut self, code: u64) -> Result<Edge, Fault> {
        if code < 2 {
            return Ok(Edge::constant(code == 1));
        }
        match self.edges.decode((code >> 1) - 1)? {
            Node::CONSTANT => Err(Fault::expected("a node above 0", 0)),
            node => Ok(node.edge().negate_if(code & 1 == 1)),
        }
    }
}

impl FieldReader for BinaryReader<'_> {
    type Error = Fault;

    #[inline]
    fn number(&mut self) -> Result<usize, Fault> {
        below_limit(self.code()?)
    }

    #[inline]
    fn branch(&mut self) -> Result<Branch, Fault> {
        Branch::new(self.number()?).ok_or_else(|| Fault::expected("a branch", 0))
    }

    #[inline]
    fn node(&mut self) -> Result<Node, Fault> {
        let code = self.code()?;
        self.nodes.decode(code)
    }

    #[inline]
    fn edge(&mut self) -> Result<Edge, Fault> {
        let code = self.code()?;
        self.edge_of(code)
    }

    #[inline]
    fn hint(&mut self) -> Result<Hint, Fault> {
        let code = self.code()?;
        Ok(match code & 1 {
            0 => Lemma::new(below_limit(code >> 1)?).into(),
            _ => self.nodes.decode(code >> 1)?.into(),
        })
    }

    #[inline]
    fn entry(&mut self) -> Result<Entry, Fault> {
        let node = self.node()?;
        Ok(match self.code()? {
            0 => (node, None),
            1 => (node, Some(node.edge())),
            code => (node, Some(self.edge_of(code - 2)?)),
        })
    }
}
