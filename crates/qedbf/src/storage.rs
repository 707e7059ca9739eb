//! Reads and writes a formula, and checks stored evidence for it.

use crate::worker::Worker;
use crate::{Error, Formula, Options};
use driver::Silent;
use driver::checking::{Check, CheckOptions};
use driver::series::Draft;
use files::FormulaFile;
use formats::input::{self, Parsed};
use formats::output;
use formula::{Matrix, Names};
use std::fmt;
use std::path::{Path, PathBuf};

impl Formula {
    /// Reads a file in any format and compression that the command reads.
    ///
    /// # Errors
    /// If the file is unreadable or no formula. The text names the file, line and cause.
    pub fn read(path: impl AsRef<Path>) -> Result<Formula, Error> {
        let file = FormulaFile::open(path.as_ref(), input::Options::default());
        Ok(Formula::of_parsed(&file.and_then(|file| file.parse(&|_| {})).map_err(Error::of)?))
    }

    /// Reads the text of a formula, in any format.
    ///
    /// ```
    /// let formula = qedbf::Formula::parse("p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n")?;
    /// assert_eq!(formula.variable("2").and_then(|lit| formula.level(lit)), Some(2));
    /// # Ok::<(), qedbf::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it is no formula. The text names the line and cause.
    pub fn parse(text: impl AsRef<[u8]>) -> Result<Formula, Error> {
        let parsed = input::read(text.as_ref()).map_err(|it| Error::BadInput(it.to_string()))?;
        Ok(Formula::of_parsed(&parsed))
    }

    /// What was odd about the text that this was read from, such as fewer clauses than announced.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes a file, whole or not at all. Its name ends in `.qcir`, `.qdimacs`, `.aag` or `.aig`,
    /// and then perhaps in `.gz`, `.bz2` or `.xz`. QDIMACS has only numbers for names, and gets a
    /// variable for each gate.
    ///
    /// # Errors
    /// If the ending is another one, or the file cannot be written.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (path, formula) = (path.as_ref(), &self.draft.to_inner());
        let written = match files::ending(path).as_deref() {
            Some("qcir") => files::write(path, |out| output::write_qcir(formula, out)),
            Some("qdimacs") => files::write(path, |out| output::write_qdimacs(formula, out)),
            Some("aag" | "aig") => files::write(path, |out| {
                output::write_qaiger(formula, files::encoding_of(path), out)
            }),
            _ => Err(files::failure_in(path, "a formula ends in .qcir, .qdimacs, .aag or .aig")),
        };
        written.map_err(Error::of)
    }

    /// Has the kernel check evidence from any tool, as `qedbf check` does, and returns the truth
    /// value that it proves. `evidence` is a proof, a strategy, or a strategy and its LRAT proof.
    /// Of `options`, only the limits apply.
    ///
    /// ```
    /// use qedbf::{Formula, Options};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("s.aag");
    /// let formula = Formula::parse("p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n")?;
    /// let answer = formula.solve(&Options::new().strategy(true))?;
    /// answer.strategy().expect("asked for").write(&path)?;
    /// assert_eq!(formula.check(&[&path], &Options::new()), Ok(true));
    /// # Ok::<(), qedbf::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Rejected`] if the evidence proves nothing, [`Error::BadInput`] if it is unreadable,
    /// or the limit that was reached.
    pub fn check(&self, evidence: &[impl AsRef<Path>], options: &Options) -> Result<bool, Error> {
        if !(1..=2).contains(&evidence.len()) {
            return Err(Error::BadInput(
                "evidence is one file, or a strategy and its proof".into(),
            ));
        }
        let paths: Vec<PathBuf> = evidence.iter().map(|path| path.as_ref().into()).collect();
        let formula = self.clone();
        Worker::default().run(options, move |(), stop| {
            let check =
                Check { evidence: &paths, options: &CheckOptions::default(), host: &Silent, stop };
            let mut forms = Vec::from_iter(formula.as_written(false));
            forms.insert(if formula.is_as_read() { 0 } else { forms.len() }, formula);
            let mut verdicts = forms.iter().map(|it| check.against_formula(&it.draft.to_inner()));
            // The evidence may count variables and gates as either form does.
            let first = verdicts.next().expect("the formula is one of the forms");
            let verdict = first.or_else(|failure| verdicts.find_map(Result::ok).ok_or(failure));
            Ok(verdict.map_err(Error::of)?.winner().goal())
        })
    }

    fn of_parsed(parsed: &Parsed) -> Formula {
        let warnings = parsed.warnings.iter().map(ToString::to_string).collect();
        let draft = Draft::of_formula(&parsed.formula);
        let formula = Formula { draft, warnings, sizes_as_read: None };
        Formula { sizes_as_read: Some(crate::parts::sizes(&formula)), ..formula }
    }
}

/// The formula as QDIMACS if it has only numbers and clauses, and otherwise as QCIR.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (formula, mut text) = (self.draft.to_inner(), Vec::new());
        let written = match (&formula.names, &formula.matrix) {
            (Names::Numbers(_), Matrix::Cnf(_)) => output::write_qdimacs(&formula, &mut text),
            _ => output::write_qcir(&formula, &mut text),
        };
        written.map_err(|_| fmt::Error).and_then(|()| f.write_str(&String::from_utf8_lossy(&text)))
    }
}
