//! The text form.

use super::read::{Fault, below_limit, ensure_version};
use super::{Branch, Entry, FieldReader, FieldWriter, Header, Move, Tag, VERSION};
use crate::output::push_number;
use crate::scan::Scanner;
use formula::{Edge, Hint, HintKind, Lemma, Node, Player};
use std::io::Write;

/// The numbers that the next node and the next branch get.
#[derive(Default)]
struct Counters {
    node: u64,
    branch: u64,
}

impl Counters {
    fn after(header: &Header) -> Counters {
        Counters { node: header.first_new_node(), branch: 1 }
    }

    /// The number of what a step with this tag makes.
    fn take(&mut self, tag: Tag) -> Option<u64> {
        let counter = match tag {
            Tag::Gate | Tag::Variable | Tag::Name => &mut self.node,
            Tag::Branch => &mut self.branch,
            _ => return None,
        };
        Some(std::mem::replace(counter, counter.saturating_add(1)))
    }
}

#[derive(Default)]
pub(super) struct TextWriter {
    pub bytes: Vec<u8>,
    counters: Counters,
}

impl TextWriter {
    pub fn header(&mut self, header: &Header) {
        let Header { variable_count, gate_count, fingerprint, .. } = header;
        let claim = header.winner.goal();
        let sizes = format!("{variable_count} {gate_count} {fingerprint:016x}");
        self.bytes.extend(format!("qed {VERSION}\nclaim {claim} {sizes}\n").bytes());
        if !header.outer_move.is_empty() {
            self.bytes.extend(b"move");
            self.list(&header.outer_move, Self::edge);
            self.bytes.push(b'\n');
        }
        for (index, gate) in &header.shared {
            writeln!(self.bytes, "shared {index} {}", gate.index()).expect("a vector takes it");
        }
        self.counters = Counters::after(header);
    }

    fn push(&mut self, before: &str, number: usize) {
        self.bytes.extend(before.bytes());
        push_number(&mut self.bytes, number as i64);
    }

    fn push_edge(&mut self, before: u8, edge: Edge) {
        self.bytes.push(before);
        match edge {
            Edge::FALSE => self.bytes.push(b'F'),
            Edge::TRUE => self.bytes.push(b'T'),
            _ => self.push(if edge.is_negated() { "-" } else { "" }, edge.node().index()),
        }
    }

    fn push_new(&mut self, before: &str, tag: Tag) {
        if let Some(number) = self.counters.take(tag) {
            self.push(before, number as usize);
        }
    }
}

impl FieldWriter for TextWriter {
    fn tag(&mut self, tag: Tag) {
        self.bytes.extend(tag.word().bytes());
        self.push_new(" +", tag);
    }

    fn number(&mut self, number: usize) {
        self.push(" ", number);
    }

    fn node(&mut self, node: Node) {
        self.number(node.index());
    }

    fn edge(&mut self, edge: Edge) {
        self.push_edge(b' ', edge);
    }

    fn hint(&mut self, hint: Hint) {
        match hint.kind() {
            HintKind::Lemma(slot) => self.number(slot.index()),
            HintKind::Gate(gate) => self.push(" g", gate.index()),
        }
    }

    fn entry(&mut self, (node, image): Entry) {
        self.node(node);
        match image {
            Some(image) => self.push_edge(b'=', image),
            None => self.push_new("=+", Tag::Gate),
        }
    }

    fn a_move(&mut self, (variable, term): Move) {
        self.entry((variable, Some(term)));
    }

    fn list<T: Copy>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, T)) {
        items.iter().for_each(|&item| write(self, item));
    }

    fn separator(&mut self) {
        self.bytes.extend(b" :");
    }
}

pub(super) struct TextReader<'a> {
    scanner: Scanner<'a>,
    counters: Counters,
    /// The word that was read last.
    word: Vec<u8>,
}

/// No word is longer, except in a comment.
const LONGEST_WORD: usize = 32;

impl<'a> TextReader<'a> {
    pub fn new(scanner: Scanner<'a>) -> Self {
        TextReader { scanner, counters: Counters::default(), word: Vec::new() }
    }

    pub fn line(&self) -> u64 {
        self.scanner.line
    }

    pub fn header(&mut self) -> Result<Header, Fault> {
        if !self.starts_line("qed")? {
            return Err(Fault::NoProof);
        }
        ensure_version(self.field("a version", decimal)?)?;
        self.end_line()?;
        if !self.starts_line("claim")? {
            self.field("`claim`", |_| None::<()>)?;
        }
        let mut header = Header {
            winner: Player::winner_of(
                self.field("`true` or `false`", |it| text(it)?.parse().ok())?,
            ),
            variable_count: self.field("the number of variables", decimal)?,
            gate_count: self.field("the number of gates", decimal)?,
            fingerprint: self.field("a fingerprint of 16 digits", fingerprint)?,
            outer_move: Vec::new(),
            shared: Vec::new(),
        };
        self.end_line()?;
        if self.starts_line("move")? {
            self.list(&mut header.outer_move, Self::edge)?;
            self.end_line()?;
        }
        while self.starts_line("shared")? {
            let last = header.shared.last().map(|shared| shared.0);
            let rising = |word: &[u8]| decimal(word).filter(|&index| Some(index) > last);
            header.shared.push((self.field("a later conjunction", rising)?, self.node()?));
            self.end_line()?;
        }
        self.counters = Counters::after(&header);
        Ok(header)
    }

    pub fn tag(&mut self) -> Result<Tag, Fault> {
        self.is_at_end()?;
        let tag = self.field("a step", Tag::of_word)?;
        if let Some(number) = self.counters.take(tag) {
            let stated =
                self.field("`+` and a number", |word| decimal(word.strip_prefix(b"+")?))?;
            self.ensure_numbered(stated, number)?;
        }
        Ok(tag)
    }

    pub fn end_line(&mut self) -> Result<(), Fault> {
        match self.next_in_line()? {
            None => Ok(()),
            Some(_) => self.field("the end of the line", |_| None),
        }
    }

    /// Whether the file ends here, with no end of the line.
    pub fn is_cut_short(&mut self) -> Result<bool, Fault> {
        Ok(self.scanner.ahead()?.is_empty())
    }

    /// Skips comments and blank lines.
    pub fn is_at_end(&mut self) -> Result<bool, Fault> {
        while self.scanner.peek()?.is_some() && self.take_word("c")? {
            while !matches!(self.scanner.ahead()?, [] | [b'\n' | b'\r', ..]) {
                self.scanner.advance(1);
            }
        }
        Ok(self.scanner.peek()?.is_none())
    }

    fn ensure_numbered(&mut self, stated: u64, number: u64) -> Result<(), Fault> {
        match stated == number {
            true => Ok(()),
            false if self.is_cut_short()? => Err(Fault::CutOff),
            false => Err(Fault::Misnumbered { stated, number }),
        }
    }

    fn starts_line(&mut self, word: &str) -> Result<bool, Fault> {
        Ok(!self.is_at_end()? && self.take_word(word)?)
    }

    fn take_word(&mut self, word: &str) -> Result<bool, Fault> {
        let rest = self.scanner.ahead()?.strip_prefix(word.as_bytes());
        let is_there = rest.is_some_and(|rest| rest.first().is_none_or(u8::is_ascii_whitespace));
        self.scanner.advance(if is_there { word.len() } else { 0 });
        Ok(is_there)
    }

    /// Skips blanks, and returns the first byte of the next word of this line.
    fn next_in_line(&mut self) -> Result<Option<u8>, Fault> {
        loop {
            match self.scanner.ahead()?.first() {
                None | Some(b'\n' | b'\r') => return Ok(None),
                Some(byte) if byte.is_ascii_whitespace() => self.scanner.advance(1),
                Some(&byte) => return Ok(Some(byte)),
            }
        }
    }

    fn field<T>(
        &mut self,
        expected: &'static str,
        parse: impl FnOnce(&[u8]) -> Option<T>,
    ) -> Result<T, Fault> {
        self.next_in_line()?;
        let ahead = self.scanner.ahead()?;
        let word = ahead.iter().take(LONGEST_WORD + 1).take_while(|it| !it.is_ascii_whitespace());
        self.word.clear();
        self.word.extend(word);
        let is_last = self.word.len() == ahead.len();
        self.scanner.advance(self.word.len());
        match parse(&self.word).filter(|_| self.word.len() <= LONGEST_WORD) {
            Some(value) => Ok(value),
            None if is_last => Err(Fault::CutOff),
            None if self.word.is_empty() => Err(Fault::expected(expected, "the end of the line")),
            None => {
                let found = String::from_utf8_lossy(&self.word);
                Err(Fault::expected(expected, format_args!("{found:?}")))
            }
        }
    }
}

impl FieldReader for TextReader<'_> {
    type Error = Fault;

    fn number(&mut self) -> Result<usize, Fault> {
        below_limit(self.field("a number", decimal)?)
    }

    fn branch(&mut self) -> Result<Branch, Fault> {
        self.field("a branch", |word| Branch::new(small(word)?))
    }

    fn node(&mut self) -> Result<Node, Fault> {
        self.field("a node", small).map(Node::new)
    }

    fn edge(&mut self) -> Result<Edge, Fault> {
        self.field("an edge", edge)
    }

    fn hint(&mut self) -> Result<Hint, Fault> {
        self.field("a hint", |word| match word {
            [b'g', gate @ ..] => Some(Node::new(small(gate)?).into()),
            slot => Some(Lemma::new(small(slot)?).into()),
        })
    }

    fn entry(&mut self) -> Result<Entry, Fault> {
        let (entry, stated) =
            self.field("a node, `=` and its image", |word| match pair(word)? {
                (node, [b'+', number @ ..]) => Some(((node, None), Some(decimal(number)?))),
                (node, image) => Some(((node, Some(edge(image)?)), None)),
            })?;
        if let Some(stated) = stated {
            let number = self.counters.take(Tag::Gate).unwrap_or_default();
            self.ensure_numbered(stated, number)?;
        }
        Ok(entry)
    }

    fn a_move(&mut self) -> Result<Move, Fault> {
        self.field("a variable, `=` and its term", |word| {
            pair(word).and_then(|(variable, term)| Some((variable, edge(term)?)))
        })
    }

    fn list<'a, T>(
        &mut self,
        items: &'a mut Vec<T>,
        mut read: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<&'a [T], Fault> {
        items.clear();
        while self.next_in_line()?.is_some_and(|byte| byte != b':') {
            items.push(read(self)?);
        }
        Ok(items)
    }

    fn separator(&mut self) -> Result<(), Fault> {
        self.field("`:`", |word| (word == b":").then_some(()))
    }
}

fn text(word: &[u8]) -> Option<&str> {
    str::from_utf8(word).ok()
}

/// A number that the binary form can hold too.
fn decimal(word: &[u8]) -> Option<u64> {
    let number: i64 = text(word).filter(|_| word.iter().all(u8::is_ascii_digit))?.parse().ok()?;
    Some(number as u64)
}

fn small(word: &[u8]) -> Option<usize> {
    below_limit(decimal(word)?).ok()
}

fn fingerprint(word: &[u8]) -> Option<u64> {
    let digits = text(word).filter(|_| word.len() == 16 && word.iter().all(u8::is_ascii_hexdigit));
    u64::from_str_radix(digits?, 16).ok()
}

fn edge(word: &[u8]) -> Option<Edge> {
    match word {
        b"F" | b"T" => Some(Edge::constant(word == b"T")),
        [b'-', node @ ..] => Some(!Node::new(small(node)?).edge()),
        node => Some(Node::new(small(node)?).edge()),
    }
}

fn pair(word: &[u8]) -> Option<(Node, &[u8])> {
    let at = word.iter().position(|&byte| byte == b'=')?;
    Some((Node::new(small(&word[..at])?), &word[at + 1..]))
}
