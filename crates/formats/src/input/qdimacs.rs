//! QDIMACS and plain DIMACS.

use super::{Cause, Format, MAX_NUMBER, ParseError, Parsed, PrefixLine, Warning};
use formula::{Cnf, Formula, Level, Lit, Matrix, Names, Player, Prefix, Var};
use rustc_hash::FxHashMap;

pub fn read(text: &str) -> Result<Parsed, ParseError> {
    let mut scanner = Scanner { text, position: 0 };
    let (declared_vars, declared_clauses) = scanner.header()?;
    let mut quantified = Vec::new();
    let mut prefix_lines = scanner.prefix(&mut quantified)?;
    let mut cnf = scanner.clauses()?;

    let numbers = make_dense(&mut prefix_lines, cnf.items_mut());
    let prefix = prefix_of(&prefix_lines, numbers.len()).map_err(|(index, role)| {
        let word = quantified[index];
        Cause::AlreadyDeclared { name: super::text::shown(word), role }.at(text, word)
    })?;
    let unquantified = unquantified(&prefix_lines, quantified.len(), &numbers);
    let largest = numbers.last().map_or(0, |&number| u64::from(number));
    let formula = Formula { prefix, names: Names::Numbers(numbers), matrix: Matrix::Cnf(cnf) };
    let mut parsed = Parsed::new(formula, Format::Qdimacs);
    parsed.prefix_lines = prefix_lines;
    parsed.var_count = largest.max(declared_vars);
    if largest > declared_vars {
        parsed.warnings.push(Warning::VariableAboveHeader { declared: declared_vars, largest });
    }
    let (declared, found) = (declared_clauses, parsed.clause_count);
    if found < declared {
        parsed.warnings.push(Warning::FewerClauses { declared, found });
    } else if found > declared {
        parsed.warnings.push(Warning::MoreClauses { declared, found });
    }
    parsed.warnings.extend(unquantified);
    Ok(parsed)
}

/// Plain DIMACS gets no warning.
fn unquantified(lines: &[PrefixLine], quantified: usize, numbers: &[u32]) -> Option<Warning> {
    let count = Some(numbers.len() - quantified).filter(|&count| count > 0 && quantified > 0)?;
    let mut is_bound = vec![false; numbers.len()];
    lines.iter().flat_map(|line| &line.vars).for_each(|var| is_bound[var.index()] = true);
    let first = numbers[is_bound.iter().position(|is_bound| !is_bound)?];
    Some(Warning::Unquantified { count, first })
}

struct Scanner<'a> {
    text: &'a str,
    position: usize,
}

impl<'a> Scanner<'a> {
    fn header(&mut self) -> Result<(u64, u64), ParseError> {
        let mut word = self.word();
        while word.starts_with(['c', '#']) {
            self.rest_of_line();
            word = self.word();
        }
        if word != "p" {
            return Err(Cause::NoHeader.at(self.text, word));
        }
        let line = self.rest_of_line();
        let mut words = line.split_ascii_whitespace();
        let mut next = || words.next().unwrap_or(&line[line.len()..]);
        let (kind, vars, clauses, extra) = (next(), next(), next(), next());
        if kind != "cnf" {
            return Err(self.unexpected("`cnf`", kind));
        }
        let count = |word: &str, what| word.parse().map_err(|_| self.unexpected(what, word));
        let vars = count(vars, "the number of variables")?;
        let clauses = count(clauses, "the number of clauses")?;
        if !extra.is_empty() {
            return Err(self.unexpected("the end of the header", extra));
        }
        Ok((vars, clauses))
    }

    /// Reads the quantifier lines, and notes the word of each of their variables.
    fn prefix(&mut self, words: &mut Vec<&'a str>) -> Result<Vec<PrefixLine>, ParseError> {
        let mut lines = Vec::new();
        loop {
            let start = self.position;
            let player = match self.word_after_comments() {
                "e" => Player::Exists,
                "a" => Player::Forall,
                _ => {
                    self.position = start;
                    return Ok(lines);
                }
            };
            let mut vars = Vec::new();
            loop {
                let word = self.word_after_comments();
                match self.number(word, "a variable or 0")? {
                    0 => break,
                    ..0 => return Err(self.unexpected("a variable without a sign", word)),
                    number => vars.push(Lit::from_dimacs(number).var()),
                }
                words.push(word);
            }
            lines.push(PrefixLine { player, vars });
        }
    }

    fn clauses(&mut self) -> Result<Cnf, ParseError> {
        let mut cnf = Cnf::default();
        // Where the last literal ends, until a 0 follows it.
        let mut open_until = None;
        loop {
            let number = match self.short_number() {
                Some(number) => number,
                None => match self.word_after_comments() {
                    // SATLIB's files end with a line `%` and a stray 0, and DOS files with Ctrl-Z.
                    "" => break,
                    "%" | "\x1a" if self.only_zeros_remain() => break,
                    word => self.literal(word)?,
                },
            };
            if number == 0 {
                cnf.close();
                open_until = None;
            } else {
                cnf.push_item(Lit::from_dimacs(number));
                open_until = Some(self.position);
            }
        }
        match open_until {
            Some(end) => Err(Cause::OpenClause.at(self.text, &self.text[end..end])),
            None => Ok(cnf),
        }
    }

    /// The fast path: one blank or newline, a sign, and up to seven digits, all converted at once.
    #[inline]
    fn short_number(&mut self) -> Option<i32> {
        const ONES: u64 = u64::MAX / 0xff;
        let window: &[u8; 10] = self.text.as_bytes().get(self.position..)?.first_chunk()?;
        let is_negative = window[1] == b'-';
        let start = 1 + usize::from(is_negative);
        let digits = u64::from_le_bytes(*window[start..].first_chunk()?) ^ (ONES * 0x30);
        // The top bit of each byte above 9. A carry only disturbs bytes after the first of them.
        let others = (digits.wrapping_add(ONES * 0x76) | digits) & (ONES * 0x80);
        let length = others.trailing_zeros() as usize / 8;
        let is_blank = |byte: u8| (byte == b' ') | (byte == b'\n');
        if !(1..8).contains(&length) || !is_blank(window[0]) || !is_blank(window[start + length]) {
            return None;
        }
        let digits = digits << (64 - 8 * length);
        let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
        let value = fours.wrapping_mul(10_000).wrapping_add(fours >> 32) as i32;
        if is_negative & (value == 0) {
            return None;
        }
        self.position += start + length;
        Some(if is_negative { -value } else { value })
    }

    fn literal(&self, word: &str) -> Result<i32, ParseError> {
        match word {
            "a" | "e" => Err(Cause::PrefixAfterClause.at(self.text, word)),
            "d" => Err(Cause::Dependencies("a `d` line").at(self.text, word)),
            "p" => Err(Cause::SecondHeader.at(self.text, word)),
            _ => self.number(word, "a literal or 0"),
        }
    }

    fn number(&self, word: &str, expected: &'static str) -> Result<i32, ParseError> {
        let digits = word.strip_prefix('-').unwrap_or(word);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.unexpected(expected, word));
        }
        match word.parse::<i32>() {
            Ok(0) if digits != word => Err(self.unexpected(expected, word)),
            Ok(number) if number.unsigned_abs() <= MAX_NUMBER => Ok(number),
            _ => Err(Cause::NumberTooLarge.at(self.text, word)),
        }
    }

    fn only_zeros_remain(&self) -> bool {
        self.text[self.position..].split_ascii_whitespace().all(|word| word == "0")
    }

    /// The next word. At the end of the file it is empty, and lies just after the last one.
    fn word(&mut self) -> &'a str {
        let rest = self.text[self.position..].trim_ascii_start();
        if rest.is_empty() {
            return &self.text[self.position..self.position];
        }
        let length = rest.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(rest.len());
        self.position = self.text.len() - rest.len() + length;
        &rest[..length]
    }

    /// A comment starts a line with `c`, or follows a closing 0.
    fn word_after_comments(&mut self) -> &'a str {
        loop {
            let before = self.position;
            let word = self.word();
            let starts_line = || self.text[before..self.position].contains('\n');
            let follows_zero =
                || self.text[..before].split_ascii_whitespace().next_back() == Some("0");
            if !(word.starts_with('c') && starts_line() || word == "c" && follows_zero()) {
                return word;
            }
            self.rest_of_line();
        }
    }

    fn rest_of_line(&mut self) -> &'a str {
        let line = self.text[self.position..].split('\n').next().unwrap_or_default();
        self.position += line.len();
        line
    }

    fn unexpected(&self, expected: &'static str, word: &str) -> ParseError {
        Cause::unexpected(expected, word).at(self.text, word)
    }
}

/// Closes the gaps between the variables in use, and returns their numbers in rising order.
fn make_dense(lines: &mut [PrefixLine], lits: &mut [Lit]) -> Vec<u32> {
    let quantified = lines.iter().flat_map(|line| &line.vars).copied();
    let mentions = quantified.chain(lits.iter().map(|lit| lit.var()));
    let span = mentions.clone().max().map_or(0, |var| var.index() + 1);
    let used: Vec<Var>;
    // A table by number is faster, but a few huge numbers must not decide the memory needed.
    if span <= 4 * mentions.clone().count() {
        let mut is_used = vec![false; span];
        mentions.for_each(|var| is_used[var.index()] = true);
        used = (0..span).filter(|&index| is_used[index]).map(Var::new).collect();
        if used.len() < span {
            let mut dense = vec![0u32; span];
            used.iter().zip(0..).for_each(|(var, index)| dense[var.index()] = index);
            rename(lines, lits, |var| Var::new(dense[var.index()] as usize));
        }
    } else {
        let mut dense: FxHashMap<Var, Var> = mentions.map(|var| (var, var)).collect();
        let mut sorted: Vec<Var> = dense.keys().copied().collect();
        sorted.sort_unstable();
        dense.extend(sorted.iter().copied().zip((0..).map(Var::new)));
        rename(lines, lits, |var| dense[&var]);
        used = sorted;
    }
    used.iter().map(|var| var.index() as u32 + 1).collect()
}

fn rename(lines: &mut [PrefixLine], lits: &mut [Lit], dense: impl Fn(Var) -> Var) {
    lines.iter_mut().flat_map(|line| &mut line.vars).for_each(|var| *var = dense(*var));
    lits.iter_mut().for_each(|lit| *lit = dense(lit.var()).lit(lit.is_positive()));
}

/// Fails with the position in the prefix of a variable that is bound again, and what it was.
fn prefix_of(lines: &[PrefixLine], var_count: usize) -> Result<Prefix, (usize, &'static str)> {
    let mut levels: Vec<Option<Level>> = vec![None; var_count];
    let mut level = Level(0);
    let bindings = lines.iter().flat_map(|line| line.vars.iter().map(|var| (line.player, var)));
    for (position, (player, var)) in bindings.enumerate() {
        level = level.round_up_to(player);
        if let Some(earlier) = levels[var.index()].replace(level) {
            return Err((position, super::error::role_of(earlier)));
        }
    }
    Ok(Prefix::new(levels.into_iter().map(Option::unwrap_or_default).collect()))
}
