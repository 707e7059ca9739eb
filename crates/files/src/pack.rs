//! Compresses an output file if its name ends in `.gz`, `.bz2` or `.xz`.

use bzip2::write::BzEncoder;
use flate2::write::GzEncoder;
use lzma_rust2::{XzOptions, XzWriter};
use std::io::{self, Write};
use std::path::Path;

/// The ending that tells the format, in lower case: `qcir` for `a.qcir` and for `a.QCIR.xz`. The
/// text form of a proof has the double ending `qed.txt`.
pub fn ending(path: &Path) -> Option<String> {
    let is_packed = matches!(last_ending(path)?.as_str(), "gz" | "bz2" | "xz");
    let path = if is_packed { Path::new(path.file_stem()?) } else { path };
    match (last_ending(Path::new(path.file_stem()?)).as_deref(), last_ending(path)?) {
        (Some("qed"), last) if last == "txt" => Some("qed.txt".into()),
        (_, last) => Some(last),
    }
}

fn last_ending(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}

pub enum Packer<W: Write> {
    Plain(W),
    Gzip(GzEncoder<W>),
    Bzip2(BzEncoder<W>),
    Xz(Box<XzWriter<W>>),
}

impl<W: Write> Packer<W> {
    pub fn new(path: &Path, sink: W) -> io::Result<Packer<W>> {
        Ok(match last_ending(path).as_deref() {
            Some("gz") => Packer::Gzip(GzEncoder::new(sink, flate2::Compression::default())),
            Some("bz2") => Packer::Bzip2(BzEncoder::new(sink, bzip2::Compression::default())),
            // Higher presets take many times as long and need 100 MB.
            Some("xz") => Packer::Xz(Box::new(XzWriter::new(sink, XzOptions::with_preset(2))?)),
            _ => Packer::Plain(sink),
        })
    }

    /// Writes the end of the archive.
    pub fn finish(self) -> io::Result<W> {
        match self {
            Packer::Plain(sink) => Ok(sink),
            Packer::Gzip(encoder) => encoder.finish(),
            Packer::Bzip2(encoder) => encoder.finish(),
            Packer::Xz(encoder) => encoder.finish(),
        }
    }
}

impl<W: Write> Write for Packer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Packer::Plain(sink) => sink.write(bytes),
            Packer::Gzip(encoder) => encoder.write(bytes),
            Packer::Bzip2(encoder) => encoder.write(bytes),
            Packer::Xz(encoder) => encoder.write(bytes),
        }
    }

    /// An archive is of no use before it is finished, so only plain output is flushed.
    fn flush(&mut self) -> io::Result<()> {
        if let Packer::Plain(sink) = self { sink.flush() } else { Ok(()) }
    }
}
