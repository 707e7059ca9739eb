//! The calls that one question about the first move takes.

use super::{Call, Draft, Handle, Series};
use crate::{Config, EngineChoice, Event, Host, Input, Outcome};
use files::Failure;
use formats::input::text::shown;
use formula::Lit;
use support::StopFlag;

/// What a step needs from its caller.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub config: &'a Config,
    pub host: &'a dyn Host,
    pub stop: &'a StopFlag,
}

pub(super) struct Searches {
    pub draft: Draft,
    pub series: Series,
    count: u64,
}

impl Searches {
    pub fn new(draft: Draft) -> Searches {
        Searches { draft, series: Series::default(), count: 0 }
    }

    /// A first move that wins and makes `assumptions` true, if there is one.
    pub fn next(
        &mut self,
        assumptions: &[Handle],
        context: Context,
    ) -> Result<Option<Vec<Lit>>, Failure> {
        if context.config.engine == EngineChoice::Split {
            return Err(Failure::BadInput(
                "a series of calls needs another engine than split".into(),
            ));
        }
        let host = WarnsOnce { host: context.host, is_first: self.count == 0 };
        self.count += 1;
        let call = Call { series: &mut self.series, draft: &self.draft, assumptions };
        let finding = match crate::run(Input::Series(call), context.config, &host, context.stop)? {
            Outcome::Decided(decision, _) => decision.finding,
            Outcome::Unknown(reason) => return Err(Failure::Undecided(reason)),
        };
        // An assumed gate may have become a variable of the outermost block.
        let own =
            finding.outer_move().iter().filter(|it| it.var().index() < self.draft.var_count());
        Ok((finding.winner() == self.draft.first_player()).then(|| own.copied().collect()))
    }
}

impl Draft {
    /// Fails unless `lits` are variables of the outermost block. They are to be `used` so.
    pub fn ensure_outermost(
        &self,
        lits: impl IntoIterator<Item = Handle>,
        used: &str,
    ) -> Result<(), Failure> {
        let Some(lit) = lits.into_iter().find(|&lit| !self.is_outermost(lit)) else {
            return Ok(());
        };
        let name = |index: usize| format!("`{}`", shown(&self.variables.names[index]));
        let name = self.variable_index(lit).map_or("a gate".into(), name);
        let cause = format!("only variables of the outermost block can be {used}, not {name}");
        Err(Failure::BadInput(cause))
    }
}

struct WarnsOnce<'a> {
    host: &'a dyn Host,
    is_first: bool,
}

impl Host for WarnsOnce<'_> {
    fn notice(&self, event: Event) {
        if self.is_first || !matches!(event, Event::Warning(_)) {
            self.host.notice(event);
        }
    }
}
