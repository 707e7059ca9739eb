//! What the user's options and the cluster allow, and what a refusal of `sbatch` means.

use std::process::Command;

/// Slurm's default of `MaxArraySize`, for a site that does not tell.
const USUAL_ARRAY_SIZE: usize = 1001;

/// The option for the other commands of Slurm that sends them where `sbatch` goes.
pub fn clusters_option(sbatch: &[String]) -> Option<String> {
    let value = |(index, option): (usize, &String)| match option.split_once('=') {
        Some(("--clusters" | "--cluster", value)) => Some(value.to_owned()),
        _ if ["--clusters", "--cluster", "-M"].contains(&&**option) => {
            sbatch.get(index + 1).cloned()
        }
        _ => option.strip_prefix("-M").map(|value| value.trim().into()),
    };
    let given = sbatch.iter().enumerate().rev().find_map(value);
    let clusters = given.or_else(|| variable("SBATCH_CLUSTERS"))?;
    Some(format!("--clusters={clusters}"))
}

/// Whether the user asks for memory. `sbatch` refuses two ways of doing so.
pub fn asks_for_memory(sbatch: &[String]) -> bool {
    let is_request =
        |option: &String| option.starts_with("--mem") && !option.starts_with("--mem-b");
    let variables = ["SBATCH_MEM_PER_CPU", "SBATCH_MEM_PER_GPU"];
    sbatch.iter().any(is_request) || variables.into_iter().any(|name| variable(name).is_some())
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// The most elements of an array, which is 0 where arrays are switched off.
pub fn array_size(clusters: Option<&str>) -> usize {
    let mut scontrol = Command::new("scontrol");
    let config = super::output_of(scontrol.args(clusters).args(["show", "config"]));
    config.ok().and_then(|config| array_size_in(&config)).unwrap_or(USUAL_ARRAY_SIZE)
}

fn array_size_in(config: &str) -> Option<usize> {
    let number_after = |name: &str| {
        let rest = config.split_once(name)?.1.trim_start_matches([' ', '=']);
        rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
    };
    ["MaxArraySize", "max_array_tasks"].into_iter().filter_map(number_after).min()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// Fewer jobs may be accepted, or the same ones when others have ended.
    TooMany,
    /// The controller is busy or away.
    Passing,
    /// Such as an unknown option or partition.
    Other,
}

impl Refusal {
    pub fn of(message: &str) -> Refusal {
        const TOO_MANY: [&str; 5] =
            ["MaxSubmit", "GrpSubmit", "MaxJobCount", "array specification", "temporarily"];
        const PASSING: [&str; 6] =
            ["timed out", "Unable to contact", "onnect", "Zero Bytes", "standby", "try again"];
        match [&TOO_MANY[..], &PASSING].map(|signs| signs.iter().any(|it| message.contains(it))) {
            [true, _] => Refusal::TooMany,
            [_, true] => Refusal::Passing,
            _ => Refusal::Other,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_the_clusters_is_followed() {
        for options in [&["--clusters=a,b"][..], &["-Ma,b"], &["-M", "a,b"], &["-Mc", "-M a,b"]] {
            let options = Vec::from_iter(options.iter().map(|&option| option.to_owned()));
            assert_eq!(clusters_option(&options).unwrap(), "--clusters=a,b", "{options:?}");
        }
    }

    #[test]
    fn the_lower_limit_of_arrays_counts() {
        let config = "MaxArraySize   = 5000\nSchedulerParameters = defer,max_array_tasks=40,x=1\n";
        assert_eq!([config, "MaxArraySize = 0", ""].map(array_size_in), [Some(40), Some(0), None]);
    }
}
