//! Options by name.

use crate::session::refusal;
use qedbf::{Error, Options};
use std::time::Duration;

pub fn with_option(options: Options, name: &str, value: &str) -> Result<Options, Error> {
    let wrong =
        |wanted: &str| refusal(format!("the option `{name}` takes {wanted}, not {value:?}"));
    let flag =
        || ["0", "1"].contains(&value).then_some(value == "1").ok_or_else(|| wrong("0 or 1"));
    let number = || value.parse::<u64>().map_err(|_| wrong("a whole number"));
    let seconds = || Duration::try_from_secs_f64(value.parse().ok()?).ok();
    Ok(match name {
        "verify" => options.verify(flag()?),
        "strategy" => options.strategy(flag()?),
        "certificate" => options.certificate(value),
        "proof" => options.proof(value),
        "engine" => options.engine(value.parse()?),
        "form" => options.form(value.parse()?),
        "calculus" => options.calculus(value.parse()?),
        "without" => value.split(',').fold(options, Options::without),
        "threads" => options.threads(usize::try_from(number()?).unwrap_or(0)),
        "seed" => options.seed(number()?),
        "time-limit" => options.time_limit(seconds().ok_or_else(|| wrong("seconds"))?),
        "memory-limit" => options.memory_limit(number()?),
        _ => return Err(refusal(format!("no option is called {name:?}"))),
    })
}
