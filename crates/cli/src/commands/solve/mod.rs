//! `qedbf solve`.

mod all;
mod args;
mod best;
mod cubes;
mod part_report;
mod progress;
mod report;
mod transcript;

pub use args::Args;
pub use progress::Progress;

use crate::exit;
use crate::unix::heap;
use driver::{Event, Host, Input, Outcome, Workspace};
use files::Failure;
use report::Reporter;
use std::sync::Arc;
use support::StopFlag;

pub fn run(args: &Args) -> Result<u8, Failure> {
    let progress = Arc::new(Progress::new(args.verbose));
    if args.all.is_asked() || args.best.is_asked() {
        // The moves are printed as they come, and a spinner would get in between.
        progress.clear();
        let run = if args.all.is_asked() { all::run } else { best::run };
        return run(args, &CommandHost { args, progress: &progress });
    }
    if args.showing.may_fail() && args.file().is_file() {
        // A slip in a word should not cost a whole run. The run will report on the file itself.
        let reading = crate::reading::chosen();
        let file = files::FormulaFile::open(args.file(), reading.options())?;
        file.try_parse().map_or(Ok(()), |it| args.showing.words(&it.value_names()).map(drop))?;
    }
    let host = CommandHost { args, progress: &progress };
    let reporter = Reporter {
        is_json: args.json,
        style: args.mimic.style(),
        shows_statistics: args.stats,
        progress: progress.clone(),
    };
    let last_words = reporter.clone();
    let watch = args
        .limits
        .watch(move |reason| last_words.unknown(reason).unwrap_or_else(|it| exit::report(&it)));
    let outcome =
        driver::run(Input::File(args.file()), &args.config()?, &host, &StopFlag::default());
    watch.finish();
    progress.clear();
    match outcome? {
        Outcome::Decided(decision, outputs) => {
            let words = args.showing.words(&decision.names)?;
            // The answer stands, even if a file cannot be put in its place.
            let committed = outputs.finish()?.put_in_place();
            let code = reporter.decided(&decision, &words);
            committed.and(code)
        }
        Outcome::Unknown(reason) => reporter.unknown(&reason),
    }
}

struct CommandHost<'a> {
    args: &'a Args,
    progress: &'a Progress,
}

impl Host for CommandHost<'_> {
    fn notice(&self, event: Event) {
        if matches!(event, Event::Dropped { bytes: 1.., .. }) {
            heap::release_free_memory();
        }
        self.progress.notice(event);
    }

    fn workspace(&self) -> Result<Box<dyn Workspace + '_>, Failure> {
        Ok(Box::new(cubes::Processes::new(self.args)?))
    }
}
