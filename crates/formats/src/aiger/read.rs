//! Reads the sections of an AIGER file.

use super::order::Listing;
use super::{Aiger, AigerError, Cause};
use crate::scan::{BOM, words};
use formula::Edge;

/// Binary inputs take no room in the file, so a short header could ask for any amount of memory.
const UNLISTED_INPUTS: usize = 1 << 22;

/// Whether a file that starts with `head` is AIGER.
pub fn recognises(head: &[u8]) -> bool {
    matches!(skip_lead(head), [b'a', b'a' | b'i', b'g', b' ' | b'\t', ..])
}

/// Reads ASCII or binary AIGER. ASCII gates may come in any order: they keep it, except that a
/// gate is preceded by those of its inputs that are still to come, the first input first.
pub fn read(bytes: &[u8]) -> Result<Aiger, AigerError> {
    read_sections(bytes, false).map(|(aiger, _)| aiger)
}

/// As [`read`], but each latch becomes an input after all others. Also returns their number.
pub fn read_with_latches(bytes: &[u8]) -> Result<(Aiger, usize), AigerError> {
    read_sections(bytes, true)
}

fn read_sections(bytes: &[u8], takes_latches: bool) -> Result<(Aiger, usize), AigerError> {
    let mut cursor = Cursor { rest: bytes.strip_prefix(BOM).unwrap_or(bytes), line: 0 };
    let header = cursor.header()?;
    if header.latches > 0 && !takes_latches {
        return cursor.fail(Cause::Sequential);
    }
    let mut aiger = if header.is_binary { cursor.binary(&header) } else { cursor.ascii(&header) }?;
    cursor.symbols(&mut aiger, header.inputs as usize)?;
    Ok((aiger, header.latches as usize))
}

fn skip_lead(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(BOM).unwrap_or(bytes).trim_ascii_start()
}

struct Header {
    is_binary: bool,
    largest: u32,
    inputs: u32,
    latches: u32,
    outputs: u32,
    gates: u32,
}

struct Cursor<'a> {
    rest: &'a [u8],
    /// The line that was read last.
    line: usize,
}

impl<'a> Cursor<'a> {
    fn header(&mut self) -> Result<Header, AigerError> {
        let mut words = words(self.next_line().unwrap_or_default());
        let kind = words.next().filter(|&kind| kind == b"aag" || kind == b"aig");
        let counts: Option<Vec<u32>> = words.map(number).collect();
        let (Some(kind), Some(&[largest, inputs, latches, outputs, gates, ref properties @ ..])) =
            (kind, counts.as_deref())
        else {
            return self.fail(Cause::Header);
        };
        let is_binary = kind == b"aig";
        let defined: u64 = [inputs, latches, gates].map(u64::from).iter().sum();
        if largest >= 1 << 31 {
            self.fail(Cause::Header)
        } else if properties.iter().any(|&count| count != 0) {
            self.fail(Cause::Properties)
        } else if is_binary && defined != u64::from(largest) {
            self.fail(Cause::BinaryCounts)
        } else if is_binary && inputs as usize > UNLISTED_INPUTS + self.rest.len() {
            self.fail(Cause::TooManyInputs(inputs))
        } else {
            Ok(Header { is_binary, largest, inputs, latches, outputs, gates })
        }
    }

    fn ascii(&mut self, header: &Header) -> Result<Aiger, AigerError> {
        let mut listing = Listing::default();
        for _ in 0..header.inputs {
            let [input] = self.literals(header, "an input literal")?;
            listing.inputs.push((input, self.line));
        }
        for _ in 0..header.latches {
            listing.inputs.push((self.latch(header)?, self.line));
        }
        for _ in 0..header.outputs {
            let [output] = self.literals(header, "an output literal")?;
            listing.outputs.push((output, self.line));
        }
        for _ in 0..header.gates {
            let gate = self.literals(header, "an AND gate of three literals")?;
            listing.gates.push((gate, self.line));
        }
        listing.into_aiger()
    }

    fn binary(&mut self, header: &Header) -> Result<Aiger, AigerError> {
        let mut aiger = Aiger { inputs: vec![None; header.inputs as usize], ..Aiger::default() };
        for _ in 0..header.latches {
            self.latch(header)?;
            aiger.inputs.push(None);
        }
        for _ in 0..header.outputs {
            let [output] = self.literals(header, "an output literal")?;
            aiger.outputs.push((Edge::from_index(output as usize), None));
        }
        self.line += 1;
        for index in header.inputs + header.latches + 1..=header.largest {
            let first = self.subtract_delta(2 * index, 2 * index)?;
            let second = self.subtract_delta(first, 2 * index)?;
            if first == 2 * index {
                return self.fail(Cause::BadDelta(first));
            }
            aiger.gates.push([first, second].map(|literal| Edge::from_index(literal as usize)));
        }
        self.line -= 1;
        Ok(aiger)
    }

    /// The first literal of a latch's line: its own in ASCII. A reset value may end the line.
    fn latch(&mut self, header: &Header) -> Result<u32, AigerError> {
        let Some(line) = self.next_line() else { return self.fail(Cause::Truncated) };
        let least = if header.is_binary { 1 } else { 2 };
        let literal = |word| number(word).filter(|literal| literal / 2 <= header.largest);
        match words(line).map(literal).collect::<Option<Vec<u32>>>() {
            Some(literals) if (least..=least + 1).contains(&literals.len()) => Ok(literals[0]),
            _ => self.unexpected("the literals of a latch", line),
        }
    }

    fn subtract_delta(&mut self, literal: u32, gate: u32) -> Result<u32, AigerError> {
        let mut delta = 0u64;
        for shift in [0, 7, 14, 21, 28] {
            let Some((&byte, rest)) = self.rest.split_first() else {
                return self.fail(Cause::Truncated);
            };
            self.rest = rest;
            delta |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 && delta <= u64::from(literal) {
                return Ok(literal - delta as u32);
            } else if byte < 0x80 {
                break;
            }
        }
        self.fail(Cause::BadDelta(gate))
    }

    fn symbols(&mut self, aiger: &mut Aiger, inputs: usize) -> Result<(), AigerError> {
        while let Some(line) = self.next_line() {
            let (key, name) =
                line.split_at(line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len()));
            let position = number(&key[1..]).map(|position| position as usize);
            let symbol = match (key[0], position) {
                (b'c', _) if key.len() == 1 => break,
                (b'i', Some(position)) => aiger.inputs[..inputs].get_mut(position),
                (b'l', Some(position)) => aiger.inputs[inputs..].get_mut(position),
                (b'o', Some(position)) => aiger.outputs.get_mut(position).map(|(_, name)| name),
                _ => return self.unexpected("a symbol, or `c` before comments", line),
            };
            let Ok(name) = std::str::from_utf8(name.trim_ascii()) else {
                return self.fail(Cause::SymbolEncoding);
            };
            match symbol {
                Some(symbol @ None) if !name.is_empty() => *symbol = Some(name.to_owned()),
                Some(None) => return self.unexpected("a name after the position", line),
                _ => return self.fail(Cause::BadSymbol(String::from_utf8_lossy(key).into())),
            }
        }
        Ok(())
    }

    fn literals<const N: usize>(
        &mut self,
        header: &Header,
        expected: &'static str,
    ) -> Result<[u32; N], AigerError> {
        let Some(line) = self.next_line() else { return self.fail(Cause::Truncated) };
        let mut words = words(line);
        let mut literals = [0; N];
        for literal in &mut literals {
            match words.next().and_then(number) {
                Some(found) if found / 2 <= header.largest => *literal = found,
                Some(found) => return self.fail(Cause::AboveHeader(found)),
                None => return self.unexpected(expected, line),
            }
        }
        if words.next().is_some() { self.unexpected(expected, line) } else { Ok(literals) }
    }

    /// The next line that is not blank, trimmed.
    fn next_line(&mut self) -> Option<&'a [u8]> {
        while !self.rest.is_empty() {
            let end = self.rest.iter().position(|&byte| byte == b'\n');
            let (line, rest) = self.rest.split_at(end.map_or(self.rest.len(), |end| end + 1));
            (self.rest, self.line) = (rest, self.line + 1);
            if !line.trim_ascii().is_empty() {
                return Some(line.trim_ascii());
            }
        }
        None
    }

    fn unexpected<T>(&self, expected: &'static str, line: &[u8]) -> Result<T, AigerError> {
        let found = String::from_utf8_lossy(&line[..line.len().min(40)]).into();
        self.fail(Cause::Unexpected { expected, found })
    }

    fn fail<T>(&self, cause: Cause) -> Result<T, AigerError> {
        Err(AigerError { line: self.line.max(1), cause })
    }
}

fn number(word: &[u8]) -> Option<u32> {
    let append = |number: u32, &digit: &u8| {
        number.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?)
    };
    word.iter().try_fold(0, append).filter(|_| !word.is_empty())
}
