//! Reads a proof in either form, one step at a time.

use super::binary::{BinaryReader, MAGIC};
use super::text::TextReader;
use super::{Buffers, Header, NUMBER_LIMIT, Step, Tag, VERSION};
use crate::scan::{BOM, Scanner, first_words};
use std::fmt::Display;
use std::io::{self, Read};

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("this is no .qed proof")]
    NoProof,
    #[error("the proof has the later version {0}, and this qedbf reads version {VERSION}")]
    LaterVersion(u64),
    #[error("the proof is cut off")]
    CutOff,
    #[error("the proof is damaged: expected {expected}, found {found}")]
    Unexpected { expected: &'static str, found: Box<str> },
    #[error("the proof is damaged: +{stated} should be +{number}")]
    Misnumbered { stated: u64, number: u64 },
    #[error("the proof is damaged: something follows its end")]
    Overlong,
}

impl Fault {
    #[cold]
    pub(super) fn expected(expected: &'static str, found: impl Display) -> Fault {
        Fault::Unexpected { expected, found: found.to_string().into() }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{place}: {cause}")]
pub struct ReadError {
    pub place: String,
    pub cause: Fault,
}

/// Whether a file that starts with `head` is a proof in either form.
pub fn is_proof(head: &[u8]) -> bool {
    head.starts_with(MAGIC)
        || first_words(head.strip_prefix(BOM).unwrap_or(head)).next() == Some(b"qed")
}

enum Form<'a> {
    Binary(BinaryReader<'a>),
    Text(TextReader<'a>),
}

pub struct Reader<'a> {
    form: Form<'a>,
    buffers: Buffers,
    /// The steps that have been begun.
    count: u64,
    has_ended: bool,
}

impl<'a> Reader<'a> {
    pub fn new(input: &'a mut dyn Read) -> Result<(Header, Reader<'a>), ReadError> {
        let in_header = |cause| ReadError { place: "header".into(), cause };
        let mut form = Form::of(input).map_err(in_header)?;
        let header = match &mut form {
            Form::Binary(binary) => binary.header(),
            Form::Text(text) => text.header(),
        };
        let header = header.map_err(|cause| ReadError { place: form.place(0), cause })?;
        Ok((header, Reader { form, buffers: Buffers::default(), count: 0, has_ended: false }))
    }

    /// The next step. The last one is `End`, and the file is known to end with it.
    #[inline]
    pub fn step(&mut self) -> Result<Option<Step<'_>>, ReadError> {
        if self.has_ended {
            return Ok(None);
        }
        self.count += 1;
        match self.form.step(&mut self.buffers) {
            Ok(step) => {
                self.has_ended = step.tag() == Tag::End;
                Ok(Some(step))
            }
            Err(cause) => Err(ReadError { place: self.form.place(self.count), cause }),
        }
    }

    /// Where the last step is.
    pub fn place(&self) -> String {
        self.form.place(self.count)
    }
}

impl<'a> Form<'a> {
    fn of(input: &'a mut dyn Read) -> Result<Form<'a>, Fault> {
        let mut scanner = Scanner::raw(input);
        let head = scanner.ahead()?;
        if head.starts_with(MAGIC) {
            scanner.advance(MAGIC.len());
            return Ok(Form::Binary(BinaryReader::new(scanner)));
        } else if MAGIC.starts_with(head) {
            return Err(Fault::CutOff);
        } else if head.starts_with(BOM) {
            scanner.advance(BOM.len());
        }
        Ok(Form::Text(TextReader::new(scanner)))
    }

    #[inline]
    fn step<'b>(&mut self, buffers: &'b mut Buffers) -> Result<Step<'b>, Fault> {
        let (step, is_complete) = match self {
            Form::Binary(binary) => {
                let step = Step::read(binary.tag()?, binary, buffers)?;
                (step, step.tag() != Tag::End || binary.is_at_end()?)
            }
            Form::Text(text) => {
                let step = Step::read(text.tag()?, text, buffers)?;
                text.end_line()?;
                if step.tag() != Tag::End && text.is_cut_short()? {
                    return Err(Fault::CutOff);
                }
                (step, step.tag() != Tag::End || text.is_at_end()?)
            }
        };
        if is_complete { Ok(step) } else { Err(Fault::Overlong) }
    }

    #[cold]
    fn place(&self, count: u64) -> String {
        match self {
            Form::Text(text) => format!("line {}", text.line()),
            Form::Binary(_) if count == 0 => "header".into(),
            Form::Binary(_) => format!("step {count}"),
        }
    }
}

pub(super) fn ensure_version(version: u64) -> Result<(), Fault> {
    match version {
        0 => Err(Fault::expected("a version", version)),
        VERSION => Ok(()),
        _ => Err(Fault::LaterVersion(version)),
    }
}

#[inline]
pub(super) fn below_limit(number: u64) -> Result<usize, Fault> {
    if number < NUMBER_LIMIT as u64 {
        Ok(number as usize)
    } else {
        Err(Fault::expected("a number from 0 to 2^31 - 1", number as i64))
    }
}
