//! Opens the user's files. `-` is standard input.

use super::unpack::{Peeked, head_of, peek, unpack};
use crate::{Failure, failure_in, is_standard_stream, name_of};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use formats::input::{
    self, Cause, MAX_BYTES, Options, ParseError, Parsed, ParsedTree, Warning, text,
};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

/// The unpacked content of a formula's file, which can be read in either form.
pub struct FormulaFile<'a> {
    path: &'a Path,
    bytes: Vec<u8>,
    options: Options<'a>,
}

impl FormulaFile<'_> {
    pub fn open<'a>(path: &'a Path, options: Options<'a>) -> Result<FormulaFile<'a>, Failure> {
        let stream = open_unpacked(path)?;
        if input::is_foreign(head_of(&stream)) {
            return Err(failure_in(path, Cause::Binary));
        }
        Ok(FormulaFile { path, bytes: read_all(path, stream)?, options })
    }

    pub fn try_parse(&self) -> Result<Parsed, ParseError> {
        input::read_with(&self.bytes, self.options)
    }

    /// The prenex form.
    pub fn parse(self, warn: &dyn Fn(&str)) -> Result<Parsed, Failure> {
        let outcome = self.try_parse();
        self.report(outcome, warn)
    }

    /// Passes on the warnings of [`FormulaFile::try_parse`], or names the file in its error.
    pub fn report(
        self,
        outcome: Result<Parsed, ParseError>,
        warn: &dyn Fn(&str),
    ) -> Result<Parsed, Failure> {
        let parsed = outcome.map_err(|error| parse_failure(self.path, &error))?;
        pass_on(self.path, &parsed.warnings, self.options, warn).map(|()| parsed)
    }

    /// The formula with its quantifiers in place.
    pub fn tree(self, warn: &dyn Fn(&str)) -> Result<ParsedTree, Failure> {
        let outcome = input::read_tree(&self.bytes, self.options);
        let parsed = outcome.map_err(|error| parse_failure(self.path, &error))?;
        pass_on(self.path, &parsed.warnings, self.options, warn).map(|()| parsed)
    }
}

/// Hands the warnings about a file to `warn`. In strict reading, the first one is the failure.
pub fn pass_on(
    path: &Path,
    warnings: &[Warning],
    options: Options,
    warn: &dyn Fn(&str),
) -> Result<(), Failure> {
    if let Some(first) = warnings.first().filter(|_| options.is_strict) {
        return Err(failure_in(path, first));
    }
    warnings.iter().for_each(|it| warn(&format!("{}: {it}", name_of(path))));
    Ok(())
}

/// The unpacked bytes of a file, not decoded, up to the size limit of a formula.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    read_all(path, open_unpacked(path)?)
}

fn read_all(path: &Path, stream: Peeked) -> Result<Vec<u8>, Failure> {
    let size = path.metadata().map_or(0, |metadata| metadata.len());
    let mut bytes = Vec::new();
    if size <= MAX_BYTES as u64 {
        bytes.reserve(size as usize + 1);
        let read = stream.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes);
        if read.map_err(|error| failure_in(path, error))? <= MAX_BYTES {
            return Ok(bytes);
        }
    }
    Err(failure_in(path, Cause::TooLarge))
}

/// The unpacked bytes of a file as a stream. Text arrives as UTF-8 with `\n` at the ends of lines.
pub fn open(path: &Path) -> Result<Box<dyn BufRead>, Failure> {
    let stream = open_unpacked(path)?;
    if text::is_text(head_of(&stream)) {
        return Ok(Box::new(text::TextReader::new(stream)));
    }
    Ok(Box::new(BufReader::with_capacity(1 << 16, stream)))
}

fn open_unpacked(path: &Path) -> Result<Peeked, Failure> {
    let source: io::Result<Box<dyn Read>> = match is_standard_stream(path) {
        true => Ok(Box::new(io::stdin())),
        false => File::open(path).map(|file| Box::new(file) as _),
    };
    let stream = source.and_then(unpack).and_then(|content| peek(content, text::HEAD_BYTES));
    stream.map_err(|error| failure_in(path, error))
}

/// The message, and under it the offending line.
pub fn parse_failure(path: &Path, error: &ParseError) -> Failure {
    let Some(place) = &error.place else { return failure_in(path, error) };
    let snippet = Snippet::source(&place.excerpt)
        .line_start(place.line)
        .annotation(AnnotationKind::Primary.span(place.span.clone()));
    let picture = Renderer::plain().render(&[Group::with_level(Level::ERROR).element(snippet)]);
    failure_in(path, format_args!("{error}\n{}", picture.trim_end()))
}
