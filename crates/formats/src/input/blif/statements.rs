//! The statements of the first model in a BLIF file.

use crate::input::{Cause, ParseError};
use formula::Player;

/// All names are slices of the file.
#[derive(Default)]
pub struct Model<'a> {
    /// Each with the quantifier of a comment `# exists` or `# forall` right above it.
    pub inputs: Vec<(&'a str, Option<Player>)>,
    /// The outputs of the latches.
    pub latches: Vec<&'a str>,
    pub outputs: Vec<&'a str>,
    pub tables: Vec<Table<'a>>,
    pub is_ended: bool,
}

pub struct Table<'a> {
    pub inputs: Vec<&'a str>,
    pub output: &'a str,
    /// Each has a `0`, `1` or `-` for each input.
    pub rows: Vec<&'a str>,
    /// The value of the output where a row fits.
    pub value: bool,
}

/// They say nothing about the function.
const REMARKS: &str = ".attr .param .cname .clock .area .delay .wire_load_slope .wire \
    .input_arrival .default_input_arrival .output_required .default_output_required .input_drive \
    .default_input_drive .max_input_load .default_max_input_load .output_load .default_output_load";

pub fn parse(text: &str) -> Result<Model<'_>, ParseError> {
    let (mut model, mut words) = (Model::default(), Vec::new());
    let (mut quantifier, mut is_in_table) = (None, false);
    for line in text.lines() {
        let (code, comment) = split_comment(line);
        words.extend(code.trim_end_matches('\\').split_ascii_whitespace());
        if code.ends_with('\\') {
            continue;
        }
        match (&words[..], comment.trim_ascii()) {
            ([], "exists") => quantifier = Some(Player::Exists),
            ([], "forall") => quantifier = Some(Player::Forall),
            ([], _) => {}
            ([".end", ..], _) => return Ok(Model { is_ended: true, ..model }),
            ([keyword, rest @ ..], _) if keyword.starts_with('.') => {
                let added = model.statement(keyword, rest, quantifier.take());
                added.map_err(|cause| cause.at(text, keyword))?;
                is_in_table = *keyword == ".names";
            }
            (row, _) => match model.tables.last_mut().filter(|_| is_in_table) {
                Some(table) => table.add_row(row).map_err(|cause| cause.at(text, row[0]))?,
                None => return Err(Cause::unexpected("a statement", row[0]).at(text, row[0])),
            },
        }
        words.clear();
    }
    match words.last() {
        Some(word) => Err(Cause::unexpected("a line after `\\`", "").at(text, word)),
        None => Ok(model),
    }
}

/// Yosys writes names that hold `#`, so a comment starts only with a word.
fn split_comment(line: &str) -> (&str, &str) {
    let starts_word = |&at: &usize| at == 0 || line.as_bytes()[at - 1].is_ascii_whitespace();
    let start = line.match_indices('#').map(|it| it.0).find(starts_word);
    let (code, comment) = start.map_or((line, ""), |at| (&line[..at], &line[at + 1..]));
    (code.trim_ascii_end().trim_end_matches('\x1a'), comment)
}

impl<'a> Model<'a> {
    fn statement(
        &mut self,
        keyword: &str,
        words: &[&'a str],
        quantifier: Option<Player>,
    ) -> Result<(), Cause> {
        let table = |inputs: &[&'a str], output, rows| Table {
            inputs: inputs.into(),
            output,
            rows,
            value: true,
        };
        match (keyword, words) {
            (".model", _) if self.outputs.is_empty() && self.tables.is_empty() => {}
            (".model", _) => return Err(Cause::unexpected("`.end`", keyword)),
            (".inputs", _) => self.inputs.extend(words.iter().map(|&name| (name, quantifier))),
            (".outputs", _) => self.outputs.extend(words),
            (".names", &[ref inputs @ .., output]) => {
                self.tables.push(table(inputs, output, vec![]))
            }
            (".conn" | ".barbuf", &[input, output]) => {
                self.tables.push(table(&[input], output, vec!["1"]));
            }
            (".latch", &[_, output, ..]) => self.latches.push(output),
            (".names" | ".conn" | ".barbuf" | ".latch", _) => {
                return Err(Cause::unexpected("the names of its signals", ""));
            }
            (".subckt" | ".gate" | ".mlatch" | ".search", _) => return Err(Cause::Cells),
            _ if REMARKS.split(' ').any(|remark| remark == keyword) => {}
            _ => return Err(Cause::unexpected(".inputs, .outputs, .names or .latch", keyword)),
        }
        Ok(())
    }
}

impl<'a> Table<'a> {
    fn add_row(&mut self, words: &[&'a str]) -> Result<(), Cause> {
        let (row, value) = match *words {
            [value] if self.inputs.is_empty() => ("", value),
            [row, value] => (row, value),
            _ => ("", ""),
        };
        let fits = row.len() == self.inputs.len() && row.bytes().all(|it| b"01-".contains(&it));
        if !fits || !["0", "1"].contains(&value) {
            let expected = "a row with a 0, 1 or - for each input, and then 0 or 1";
            return Err(Cause::unexpected(expected, &words.join(" ")));
        }
        if !self.rows.is_empty() && self.value != (value == "1") {
            return Err(Cause::unexpected("the output value of the rows above", value));
        }
        self.value = value == "1";
        self.rows.push(row);
        Ok(())
    }
}
