//! Turns text as editors and shells save it into UTF-8 with `\n` at the ends of lines.
//!
//! A byte-order mark is dropped, UTF-16 is transcoded, CRLF and CR become LF, and a byte that is
//! not UTF-8 is read as Latin-1.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

/// How much of a stream [`is_text`] should see.
pub const HEAD_BYTES: usize = 1 << 14;

/// Decodes a whole file. Clean text is not copied.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, mark_length) = Encoding::of(bytes);
    let bytes = &bytes[mark_length..];
    if encoding == Encoding::Utf8
        && !bytes.contains(&b'\r')
        && let Ok(text) = str::from_utf8(bytes)
    {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    Decoder { encoding, follows_return: false }.append(bytes, true, &mut text);
    text.into()
}

/// Whether a stream that starts with `head` is text, and not a binary circuit or proof.
pub fn is_text(head: &[u8]) -> bool {
    let is_binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    Encoding::of(head) != (Encoding::Utf8, 0)
        || !(head.starts_with(b"aig ") || head.iter().any(is_binary))
}

/// `text` with a visible stand-in for each character that could upset a terminal.
pub fn printable(text: &str) -> String {
    let reorders = |c| matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}');
    let tame = |c: char| match c {
        '\t' => ' ',
        _ if c.is_control() || reorders(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(tame).collect()
}

/// The start of `text`, printable and short enough for a message. A character that passes for a
/// space or for nothing is often the fault, so it gets a stand-in too.
pub fn shown(text: &str) -> String {
    let hides = |c: char| c != ' ' && c.is_whitespace() || "\u{ad}\u{200b}\u{2060}".contains(c);
    let (start, rest) = match text.char_indices().nth(48) {
        Some((cut, _)) => (&text[..cut], "..."),
        None => (text, ""),
    };
    printable(start).replace(hides, "\u{fffd}") + rest
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Encoding {
    Utf8,
    Utf16 { is_big_endian: bool },
}

impl Encoding {
    /// The encoding, and the length of its mark. All formats start with ASCII, which gives
    /// unmarked UTF-16 away.
    fn of(head: &[u8]) -> (Encoding, usize) {
        let alternates = |zero: usize| {
            let is_ascii = |pair: &[u8]| pair[zero] == 0 && matches!(pair[1 - zero], 9..127);
            head.len() >= 4 && head[..4].chunks(2).all(is_ascii)
        };
        match head {
            [0xef, 0xbb, 0xbf, ..] => (Encoding::Utf8, 3),
            [0xff, 0xfe, ..] => (Encoding::Utf16 { is_big_endian: false }, 2),
            [0xfe, 0xff, ..] => (Encoding::Utf16 { is_big_endian: true }, 2),
            _ if alternates(1) => (Encoding::Utf16 { is_big_endian: false }, 0),
            _ if alternates(0) => (Encoding::Utf16 { is_big_endian: true }, 0),
            _ => (Encoding::Utf8, 0),
        }
    }
}

struct Decoder {
    encoding: Encoding,
    /// The last character was a CR, so an LF now ends no further line.
    follows_return: bool,
}

impl Decoder {
    /// Decodes `bytes` up to a character that may go on in the next piece, and returns how many
    /// it has used.
    fn append(&mut self, bytes: &[u8], is_last: bool, text: &mut String) -> usize {
        match self.encoding {
            Encoding::Utf8 => {
                let is_lead = |&back: &usize| bytes[bytes.len() - back] >= 0xc0;
                let held = (1..=bytes.len().min(3)).find(is_lead).filter(|_| !is_last);
                let whole = &bytes[..bytes.len() - held.unwrap_or(0)];
                self.append_utf8(whole, text);
                whole.len()
            }
            Encoding::Utf16 { is_big_endian } => {
                let unit = if is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
                let (pairs, odd_byte) = bytes.as_chunks::<2>();
                let mut units: Vec<u16> = pairs.iter().map(|&pair| unit(pair)).collect();
                units.pop_if(|last| !is_last && (0xd800..0xdc00).contains(last));
                self.append_lines(&String::from_utf16_lossy(&units), text);
                if is_last && !odd_byte.is_empty() {
                    text.push(char::REPLACEMENT_CHARACTER);
                    return bytes.len();
                }
                2 * units.len()
            }
        }
    }

    fn append_utf8(&mut self, bytes: &[u8], text: &mut String) {
        if let Ok(valid) = str::from_utf8(bytes) {
            return self.append_lines(valid, text);
        }
        for chunk in bytes.utf8_chunks() {
            self.append_lines(chunk.valid(), text);
            text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
            self.follows_return &= chunk.invalid().is_empty();
        }
    }

    fn append_lines(&mut self, decoded: &str, text: &mut String) {
        for piece in decoded.split_inclusive('\r') {
            let piece = piece.strip_prefix('\n').filter(|_| self.follows_return).unwrap_or(piece);
            self.follows_return = piece.ends_with('\r');
            text.push_str(piece.trim_end_matches('\r'));
            if self.follows_return {
                text.push('\n');
            }
        }
    }
}

/// Decodes a stream as [`decode`] does, in constant memory.
pub struct TextReader<R> {
    source: R,
    /// Chosen at the first read.
    decoder: Option<Decoder>,
    undecoded: Vec<u8>,
    text: String,
    consumed: usize,
}

impl<R: Read> TextReader<R> {
    pub fn new(source: R) -> TextReader<R> {
        TextReader { source, decoder: None, undecoded: vec![], text: String::new(), consumed: 0 }
    }
}

impl<R: Read> BufRead for TextReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        const PIECE: usize = 1 << 16;
        if self.consumed == self.text.len() {
            let length =
                self.source.by_ref().take(PIECE as u64).read_to_end(&mut self.undecoded)?;
            let decoder = self.decoder.get_or_insert_with(|| {
                let (encoding, mark_length) = Encoding::of(&self.undecoded);
                self.undecoded.drain(..mark_length);
                Decoder { encoding, follows_return: false }
            });
            self.text.clear();
            self.consumed = 0;
            let used = decoder.append(&self.undecoded, length < PIECE, &mut self.text);
            self.undecoded.drain(..used);
        }
        Ok(&self.text.as_bytes()[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed += amount;
    }
}

impl<R: Read> Read for TextReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}
