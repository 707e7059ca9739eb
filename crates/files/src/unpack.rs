//! Recognises compression by content, and undoes it.

use std::io::{self, BufReader, Chain, Cursor, ErrorKind, Read};

/// A stream whose first bytes have been looked at, and are still to be read.
pub type Peeked = Chain<Cursor<Vec<u8>>, Box<dyn Read>>;

pub fn peek(mut source: Box<dyn Read>, length: usize) -> io::Result<Peeked> {
    let mut head = Vec::with_capacity(length);
    source.by_ref().take(length as u64).read_to_end(&mut head)?;
    if head.len() < length {
        // A terminal would wait for a second end of file.
        source = Box::new(io::empty());
    }
    Ok(Cursor::new(head).chain(source))
}

pub fn head_of(stream: &Peeked) -> &[u8] {
    stream.get_ref().0.get_ref()
}

/// The content of `source`. An archive may consist of several streams, one after the other.
pub fn unpack(source: Box<dyn Read>) -> io::Result<Box<dyn Read>> {
    let source = peek(source, 6)?;
    let unsupported = |kind: &str| {
        io::Error::other(format!("{kind} is not supported; unpack it, or use gzip, bzip2 or xz"))
    };
    let buffered = |source| BufReader::with_capacity(1 << 16, source);
    let (kind, decoder): (_, Box<dyn Read>) = match head_of(&source) {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(flate2::read::MultiGzDecoder::new(source))),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
            ("bzip2", Box::new(bzip2::read::MultiBzDecoder::new(source)))
        }
        b"\xfd7zXZ\0" => ("xz", Box::new(lzma_rust2::XzReader::new(buffered(source), true))),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => return Err(unsupported("zstd")),
        [b'P', b'K', 3, 4, ..] => return Err(unsupported("zip")),
        _ => return Ok(Box::new(source)),
    };
    Ok(Box::new(Archive { kind, decoder }))
}

/// Puts a decoder's errors in the user's terms.
struct Archive {
    kind: &'static str,
    decoder: Box<dyn Read>,
}

impl Read for Archive {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // `UnexpectedEof` is not passed on, since a reader could take it for the end of the content.
        self.decoder.read(buffer).map_err(|error| match error.kind() {
            ErrorKind::Interrupted => error,
            ErrorKind::UnexpectedEof => {
                io::Error::other(format!("the {} archive ends early", self.kind))
            }
            _ => io::Error::other(format!("the {} archive is damaged: {error}", self.kind)),
        })
    }
}
