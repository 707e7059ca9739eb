//! Shells, and all the processes that one of them has started.
//!
//! A *family* is a process group, and every process with the family's mark in its environment.
//! Wrappers such as `timeout` leave the group, but keep the mark. Marks need `/proc`.

use rustc_hash::FxHashMap;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The start of a mark. The number of the group follows, so that families can nest.
const MARK: &str = "QEDBF_FAMILY_";

/// The script with which the head of a family kills it. A member may fork in the meantime.
pub const KILL_FAMILY: &str = r#"for _ in 1 2 3 4 5 6 7 8; do
    marked=$(grep -lsxz "QEDBF_FAMILY_$$=1" /proc/[0-9]*/environ 2>/dev/null | cut -d / -f 3)
    [ -n "$marked" ] || break
    kill -s KILL $marked 2>/dev/null
done; kill -s KILL 0"#;

/// All tasks share one survey of the processes for this long.
const PERIOD: Duration = Duration::from_millis(100);

/// A shell that heads a new family. It belongs to no other, so it can clean up after their end.
pub fn head_shell(script: &str) -> Command {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", script, "qedbf"]).process_group(0);
    for (name, _) in std::env::vars_os() {
        if name.as_encoded_bytes().starts_with(MARK.as_bytes()) {
            shell.env_remove(name);
        }
    }
    shell
}

/// A shell in the family of the process `head`.
pub fn member_shell(script: &str, head: u32) -> Command {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", script, "sh"]).process_group(head as i32).env(format!("{MARK}{head}"), "1");
    shell
}

/// As in a shell, a signal counts as 128 plus its number.
pub fn exit_code(status: ExitStatus) -> i32 {
    status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0))
}

/// The processes of each family.
type Members = FxHashMap<u32, Vec<u32>>;

pub fn resident_bytes_of_family(head: u32) -> u64 {
    static SURVEY: Mutex<Option<(Instant, Members)>> = Mutex::new(None);
    let mut survey = SURVEY.lock().unwrap_or_else(PoisonError::into_inner);
    survey.take_if(|(time, _)| time.elapsed() > PERIOD);
    let (_, families) = survey.get_or_insert_with(|| (Instant::now(), members_by_family()));
    let members = families.get(&head).into_iter().flatten();
    members.filter_map(files::memory::used_by).map(|used| used.resident).sum()
}

fn members_by_family() -> Members {
    let mut families = Members::default();
    let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    for process in entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok()) {
        let mut heads = marks_of(process);
        heads.extend(group_of(process).filter(|group| !heads.contains(group)));
        heads.into_iter().for_each(|head| families.entry(head).or_default().push(process));
    }
    families
}

fn marks_of(process: u32) -> Vec<u32> {
    let environment = std::fs::read(format!("/proc/{process}/environ")).unwrap_or_default();
    let head = |entry: &[u8]| {
        let number = entry.strip_prefix(MARK.as_bytes())?.strip_suffix(b"=1")?;
        str::from_utf8(number).ok()?.parse().ok()
    };
    environment.split(|&byte| byte == 0).filter_map(head).collect()
}

/// The group is the third field after the program's name, which may hold any byte.
fn group_of(process: u32) -> Option<u32> {
    let stat = std::fs::read(format!("/proc/{process}/stat")).ok()?;
    let stat = String::from_utf8_lossy(&stat);
    stat.rsplit_once(')')?.1.split_whitespace().nth(2)?.parse().ok()
}
