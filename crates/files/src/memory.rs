//! How much memory a process has and may have, on systems with `/proc`.

use std::fs::read_to_string;
use std::path::Path;

/// Amounts of memory, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bytes {
    pub resident: u64,
    /// Address space, which `ulimit -v` limits.
    pub mapped: u64,
}

pub fn used() -> Option<Bytes> {
    used_by("self")
}

pub fn used_by(process: impl std::fmt::Display) -> Option<Bytes> {
    let status = read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = |name| Some(number_after(&status, name)? << 10);
    Some(Bytes { resident: kilobytes("VmRSS:")?, mapped: kilobytes("VmSize:")? })
}

/// What the machine, the control groups and `ulimit -v` leave this process.
pub fn allowed() -> Bytes {
    let number = |path, name| number_after(&read_to_string(path).ok()?, name);
    let own = used().map_or(0, |bytes| bytes.resident);
    let machine = number("/proc/meminfo", "MemAvailable:").map(|kilobytes| own + (kilobytes << 10));
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limits = group_limit(&groups, Path::new("/sys/fs/cgroup")).into_iter().chain(machine);
    Bytes {
        resident: limits.min().unwrap_or(u64::MAX),
        mapped: number("/proc/self/limits", "Max address space").unwrap_or(u64::MAX),
    }
}

/// The least limit of the control groups in `groups` and of their ancestors.
fn group_limit(groups: &str, mount: &Path) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => (mount.to_path_buf(), "memory.max"),
            "memory" => (mount.join("memory"), "memory.limit_in_bytes"),
            _ => return None,
        };
        let of =
            |group: &Path| number_after(&read_to_string(root.join(group).join(file)).ok()?, "");
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(of).min()
    };
    groups.lines().filter_map(limit).min()
}

fn number_after(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    #[test]
    fn the_tightest_control_group_counts() {
        let mount = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("jobs/memory.max", "700\n"),
            ("jobs/own/memory.max", "max\n"),
            ("memory/old/memory.limit_in_bytes", "500\n"),
        ] {
            fs::create_dir_all(mount.path().join(file).parent().unwrap()).unwrap();
            fs::write(mount.path().join(file), limit).unwrap();
        }
        assert_eq!(group_limit("0::/jobs/own\n", mount.path()), Some(700));
        assert_eq!(group_limit("3:cpu:/old\n2:memory:/old\n0::/jobs\n", mount.path()), Some(500));
        assert_eq!(group_limit("0::/\n", mount.path()), None);
    }
}
