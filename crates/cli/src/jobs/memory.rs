//! The resident memory of process groups, on systems with `/proc`.

use rustc_hash::FxHashMap;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// All tasks share one survey of the processes for this long.
const PERIOD: Duration = Duration::from_millis(100);

/// The processes of each group.
type Members = FxHashMap<u32, Vec<u32>>;

pub fn of_group(group: u32) -> u64 {
    static SURVEY: Mutex<Option<(Instant, Members)>> = Mutex::new(None);
    let mut survey = SURVEY.lock().unwrap_or_else(PoisonError::into_inner);
    survey.take_if(|(time, _)| time.elapsed() > PERIOD);
    let (_, groups) = survey.get_or_insert_with(|| (Instant::now(), members_by_group()));
    let members = groups.get(&group).into_iter().flatten();
    members.filter_map(files::memory::used_by).map(|used| used.resident).sum()
}

fn members_by_group() -> Members {
    let mut groups = Members::default();
    for entry in std::fs::read_dir("/proc").into_iter().flatten().flatten() {
        if let Some(process) = entry.file_name().to_str().and_then(|name| name.parse().ok())
            && let Some(group) = group_of(process)
        {
            groups.entry(group).or_default().push(process);
        }
    }
    groups
}

/// The group is the third field after the program's name, which may hold any byte.
fn group_of(process: u32) -> Option<u32> {
    let stat = std::fs::read(format!("/proc/{process}/stat")).ok()?;
    let stat = String::from_utf8_lossy(&stat);
    stat.rsplit_once(')')?.1.split_whitespace().nth(2)?.parse().ok()
}
