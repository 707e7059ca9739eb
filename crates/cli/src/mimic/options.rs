//! Rewrites another solver's command line as one of qedbf.

use super::Peer;
use crate::console;
use clap::ValueEnum;
use std::ffi::OsString;
use std::iter::Peekable;
use std::path::Path;

/// Options that only tune the other solver's search. Each takes a value.
const CAQE_TUNING: &str = "--config --preprocessor --miniscoping --dependency-schemes \
    --strong-unsat-refinement --expansion-refinement --refinement-literal-subsumption \
    --build-conflict-clauses --conflict-clause-expansion --abstraction-equivalence";
const QUABS_TUNING: &str =
    "--preprocessing --miniscoping --assignment-minimization --use-partial-deref --num-variables";
/// How those of DepQBF start. Their values follow `=`.
const DEPQBF_TUNING: &str = "--no- --dep-man= --traditional-qcdcl --incremental-use --qbce- \
    --lclauses- --lcubes- --orestart- --irestart- --max-dec= --max-btracks= --dec-heur= \
    --var-act- --dyn-nenofex- --dyn-bloqqer- --trivial- --empty-formula-watching --soft-max-space=";

/// The arguments for qedbf's own parser, or `None` if the call is answered already.
pub fn translate(arguments: Vec<OsString>) -> Option<Vec<OsString>> {
    let mut translated: Vec<OsString> = vec!["qedbf".into()];
    let peer = match (named_in_options(&arguments), called_as(&arguments)) {
        (Some(peer), _) => peer,
        (None, Some(peer)) => {
            translated.extend(["solve".into(), format!("--mimic={}", name_of(peer)).into()]);
            peer
        }
        (None, None) => return Some(arguments),
    };
    let mut rest = arguments.into_iter().skip(1).peekable();
    let mut may_be_value = false;
    while let Some(argument) = rest.next() {
        let text = argument.to_str().unwrap_or_default();
        if text == "--" {
            translated.extend([argument].into_iter().chain(rest));
            break;
        } else if text == "--version" && peer == Peer::Depqbf {
            // Callers choose their options by this number.
            console::note(concat!("DepQBF 6.03 as mimicked by qedbf ", env!("CARGO_PKG_VERSION")));
            return None;
        }
        let own = equivalent(peer, text, may_be_value, &mut rest);
        may_be_value = own.is_none() && text.starts_with("--") && !text.contains('=');
        match own {
            // The other solvers take an option twice.
            Some(own) => own.into_iter().map(OsString::from).for_each(|option| {
                if !translated.contains(&option) {
                    translated.push(option);
                }
            }),
            None => translated.push(argument),
        }
    }
    Some(translated)
}

/// The options of qedbf for one of `peer`, which may take its value from `rest`.
fn equivalent(
    peer: Peer,
    argument: &str,
    may_be_value: bool,
    rest: &mut Peekable<impl Iterator<Item = OsString>>,
) -> Option<Vec<String>> {
    let (option, attached) =
        argument.split_once('=').map_or((argument, None), |it| (it.0, Some(it.1)));
    let is_in = |list: &str| list.split(' ').any(|entry| entry == option);
    let value = |rest: &mut dyn Iterator<Item = OsString>| match attached {
        Some(value) => value.to_owned(),
        None => rest.next().unwrap_or_default().to_string_lossy().into(),
    };
    let is_number = !argument.is_empty() && argument.bytes().all(|byte| byte.is_ascii_digit());
    let own = |options: &[&str]| Some(options.iter().map(|&option| option.into()).collect());
    let is_tuning = match peer {
        Peer::Caqe => is_in(CAQE_TUNING),
        Peer::Quabs => is_in(QUABS_TUNING),
        Peer::Depqbf => false,
    };
    match (peer, option) {
        _ if is_tuning => {
            value(rest);
            own(&[])
        }
        (_, "-v" | "-vv" | "-vvv") => own(&["--verbose"]),
        (_, "--qdo" | "--partial-assignment" | "--partial-assignments") => own(&["--qdo"]),
        (Peer::Caqe | Peer::Quabs, "--statistics") => {
            rest.next_if(|next| next == "overview" || next == "detailed");
            own(&["--stats"])
        }
        (Peer::Quabs, "-c") => own(&["--certificate=-", "--evidence-only"]),
        (Peer::Quabs, "--num-threads") => own(&[&format!("--threads={}", value(rest))]),
        (Peer::Depqbf, "--trace") => {
            let format = format!("--proof-format={}", attached.unwrap_or("qrp"));
            own(&["--proof=-", &format])
        }
        (Peer::Depqbf, "--long-dist-res") => own(&["--calculus=ld"]),
        (Peer::Depqbf, "--max-secs") => own(&[&format!("--time-limit={}", value(rest))]),
        (Peer::Depqbf, "--max-space") => own(&[&format!("--memory-limit={}", value(rest))]),
        (Peer::Depqbf, _) if is_number && !may_be_value && !Path::new(argument).exists() => {
            own(&[&format!("--time-limit={argument}")])
        }
        (Peer::Depqbf, _) if DEPQBF_TUNING.split(' ').any(|it| argument.starts_with(it)) => {
            own(&[])
        }
        _ => None,
    }
}

fn name_of(peer: Peer) -> String {
    format!("{peer:?}").to_ascii_lowercase()
}

fn named_in_options(arguments: &[OsString]) -> Option<Peer> {
    let mut words = arguments.iter().filter_map(|it| it.to_str()).take_while(|&it| it != "--");
    let option = words.find(|word| *word == "--mimic" || word.starts_with("--mimic="))?;
    Peer::from_str(option.strip_prefix("--mimic=").or_else(|| words.next())?, false).ok()
}

/// A name such as `depqbf6` or `caqe-mac` counts too. The jobs of such a copy name their command.
fn called_as(arguments: &[OsString]) -> Option<Peer> {
    let name = Path::new(arguments.first()?).file_name()?.to_str()?.to_ascii_lowercase();
    let is_job = arguments.get(1).is_some_and(|command| command == "solve" || command == "job");
    let mut peers = Peer::value_variants().iter().copied();
    peers.find(|&peer| !is_job && name.starts_with(&name_of(peer)))
}
