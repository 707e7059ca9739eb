//! Runs under wrappers, and on a stand-in for Slurm with the rules of various sites.

use crate::common::Sandbox;
use crate::{desk, shell};
use std::fs;

fn answers(desk: &Sandbox) -> Vec<String> {
    let table = desk.read("out/runs.tsv");
    table.lines().skip(1).map(|line| line.split('\t').nth(3).unwrap().into()).collect()
}

#[test]
fn a_solver_under_a_wrapper_is_measured_and_ends_with_its_run() {
    let desk = desk();
    desk.write("grow", "echo $$ >>pids; x=$(yes | head -c 200000000); sleep 500");
    let script = "mkdir suite; cp lost.qdimacs suite
        qedbf bench suite -o out --memory-limit 40M --time-limit 300 \
            'a=timeout 500 sh grow {}; exit' 'b=setsid -w sh grow {}; exit'";
    shell(&desk, script).exits(0);
    assert_eq!(answers(&desk), ["memout", "memout"]);
    for process in desk.read("pids").lines() {
        let program = fs::read(format!("/proc/{process}/cmdline")).unwrap_or_default();
        assert_eq!(String::from_utf8_lossy(&program), "");
    }
}

/// Logs its arguments, obeys `rules`, and runs the jobs at once.
const SBATCH: &str = r#"#!/bin/sh
[ "$1" != --version ] || exit 0
echo "$*" >>sbatch.log
refuse() { echo "sbatch: error: $*" >&2; exit 1; }
elements=
while [ $# -gt 4 ]; do
    case $1 in --array=*) elements=$(echo "${1#*=}" | tr , ' ') ;; esac
    shift
done
count=$(echo $elements | wc -w)
. ./rules
echo "$elements" >>accepted.log
[ -n "$elements" ] || sh "$@"
for element in $elements; do SLURM_ARRAY_TASK_ID=$element sh "$@"; done
echo "$$;far"
"#;

/// Runs five formulas, and returns the elements of each accepted array.
fn run_at_site(desk: &Sandbox, config: &str, rules: &str, options: &str) -> Vec<String> {
    desk.write("bin/sbatch", SBATCH);
    desk.write("bin/scontrol", format!("#!/bin/sh\necho '{config}'"));
    desk.write("bin/squeue", "#!/bin/sh\necho \"$*\" >>squeue.log");
    desk.write("bin/scancel", "#!/bin/sh\necho \"$*\" >>scancel.log");
    desk.write("rules", rules);
    let script = format!(
        "chmod +x bin/s*; mkdir suite; for n in 1 2 3 4 5; do cp lost.qdimacs suite/$n.qdimacs; done
        qedbf bench suite -o out --slurm {options}"
    );
    shell(desk, &script).exits(0);
    assert_eq!(answers(desk), ["false"; 5]);
    desk.read("accepted.log").lines().map(String::from).collect()
}

#[test]
fn arrays_fit_the_site_and_the_window() {
    assert_eq!(run_at_site(&desk(), "MaxArraySize = 3", "", ""), ["0 1 2", "0 1"]);
    assert_eq!(run_at_site(&desk(), "MaxArraySize = 0", "", ""), [""; 5]);
    assert_eq!(run_at_site(&desk(), "", "", "--max-queued 2"), ["0 1", "0 1", "0"]);
    let limit = "[ $count -le 2 ] || refuse QOSMaxSubmitJobPerUserLimit";
    assert_eq!(run_at_site(&desk(), "", limit, ""), ["0 1", "0 1", "0"]);
}

#[test]
fn a_passing_failure_is_retried_and_all_commands_reach_the_cluster() {
    let desk = desk();
    let rules = "[ -e squeue.log ] || refuse 'Socket timed out on send/recv operation'";
    let options = "--memory-limit 1G --sbatch=--mem-per-cpu=2G --sbatch=-Mfar";
    assert_eq!(run_at_site(&desk, "", rules, options), ["0 1 2 3 4"]);
    assert!(!desk.read("sbatch.log").contains("--mem="));
    for log in ["squeue.log", "scancel.log"] {
        assert!(desk.read(log).ends_with(" --clusters=far\n"), "{}", desk.read(log));
    }
}
