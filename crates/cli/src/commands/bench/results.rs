//! Judges the runs, and counts them.

use super::entry::{Answer, Run};
use super::suite::Instance;
use super::{Args, Solver};

pub struct Results<'a> {
    pub solvers: &'a [Solver],
    pub rows: Vec<Row<'a>>,
    pub time_limit: f64,
    pub memory_limit: Option<u64>,
}

/// One formula, with a place for each solver's run.
pub struct Row<'a> {
    pub instance: &'a Instance,
    pub runs: Vec<Option<&'a Run>>,
}

impl Row<'_> {
    fn is_claimed(&self, truth: bool) -> bool {
        self.runs.iter().flatten().any(|run| run.truth() == Some(truth))
    }

    pub fn is_disputed(&self) -> bool {
        [false, true].iter().all(|&it| self.is_claimed(it) || self.instance.expected == Some(it))
    }

    /// `wrong` if the index contradicts the answer. Without an entry there, `disputed` if another
    /// solver does.
    pub fn objection(&self, run: &Run) -> Option<&'static str> {
        let truth = run.truth()?;
        match self.instance.expected {
            Some(expected) => (truth != expected).then_some("wrong"),
            None => self.is_claimed(!truth).then_some("disputed"),
        }
    }

    /// The seconds of the solver's answer, if it has one that meets no objection.
    pub fn solved_in(&self, solver: usize) -> Option<f64> {
        let run = self.runs[solver]?;
        (run.truth().is_some() && self.objection(run).is_none()).then_some(run.seconds)
    }
}

impl<'a> Results<'a> {
    /// `runs` goes formula by formula, and within one solver by solver.
    pub fn new(args: &'a Args, instances: &'a [Instance], runs: Vec<Option<&'a Run>>) -> Self {
        let rows = instances.iter().zip(runs.chunks(args.solvers.len()));
        Results {
            solvers: &args.solvers,
            rows: rows.map(|(instance, runs)| Row { instance, runs: runs.to_vec() }).collect(),
            time_limit: args.time_limit,
            memory_limit: args.memory_limit,
        }
    }

    pub fn runs_of(&self, solver: usize) -> impl Iterator<Item = (&Row<'a>, &'a Run)> {
        self.rows.iter().filter_map(move |row| Some((row, row.runs[solver]?)))
    }

    /// The times of the solver's answers, rising.
    pub fn times(&self, solver: usize) -> Vec<f64> {
        let mut times: Vec<f64> = self.rows.iter().filter_map(|it| it.solved_in(solver)).collect();
        times.sort_by(f64::total_cmp);
        times
    }

    pub fn missing(&self) -> usize {
        let runs = self.rows.iter().flat_map(|row| &row.runs);
        runs.filter(|run| run.is_none_or(Run::is_lost)).count()
    }

    /// Who says what about a formula.
    pub fn claims(&self, row: &Row) -> String {
        let runs = self.solvers.iter().zip(&row.runs);
        let claims = runs.filter_map(|(solver, run)| Some((&*solver.name, (*run)?.truth()?)));
        let claims = claims.chain(row.instance.expected.map(|truth| ("the index", truth)));
        claims.map(|(who, truth)| format!("{who} says {truth}")).collect::<Vec<_>>().join(", ")
    }

    /// The columns of the summary, each with its value for the solver.
    pub fn summary(&self, solver: usize) -> [(&'static str, String); 10] {
        let times = self.times(solver);
        let penalty = 2.0 * self.time_limit * (self.rows.len() - times.len()) as f64;
        let par2 = (times.iter().sum::<f64>() + penalty) / self.rows.len() as f64;
        let count = |test: &dyn Fn(&Row, &Run) -> bool| {
            self.runs_of(solver).filter(|(row, run)| test(row, run)).count().to_string()
        };
        let solves = |row: &Row, solver| row.solved_in(solver).is_some();
        let solved_as =
            |truth| count(&|row, run| solves(row, solver) && run.truth() == Some(truth));
        let solvers_of = |row: &Row| (0..row.runs.len()).filter(|&it| solves(row, it)).count();
        [
            ("solved", times.len().to_string()),
            ("true", solved_as(true)),
            ("false", solved_as(false)),
            ("alone", count(&|row, _| solves(row, solver) && solvers_of(row) == 1)),
            ("PAR-2", format!("{par2:.2}")),
            ("timeout", count(&|_, run| run.answer == Answer::Timeout)),
            ("memout", count(&|_, run| run.answer == Answer::Memout)),
            ("unknown", count(&|_, run| run.answer == Answer::Unknown)),
            ("failed", count(&|_, run| run.has_failed())),
            ("contradicted", count(&|row, run| row.objection(run).is_some())),
        ]
    }
}
