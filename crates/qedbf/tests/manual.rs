//! Runs the commands that the manual shows, page by page.

mod common;

use common::{Outcome, Sandbox, example, fixture};
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

/// Makes the files that the pages take for granted.
const STAND_INS: &str = "
    cp examples/true.qdimacs game.qdimacs; cp examples/nim.qcir game.qcir
    cp examples/false.qdimacs f.qdimacs; qedbf reconstruct f.qdimacs -o c.qcir
    mkdir formulas; cp game.qdimacs formulas";

/// Each command of a page that calls qedbf, and the start of the output that the page promises.
fn commands(page: &str) -> Vec<(String, String)> {
    let page = page.replace("\\\n", " ");
    let mut commands = Vec::new();
    for block in page.split("```").skip(1).step_by(2) {
        let mut lines = block.lines().skip(1).peekable();
        while let Some(line) = lines.next() {
            let shown =
                if block.starts_with("sh\n") { Some(line) } else { line.strip_prefix("$ ") };
            let Some(line) = shown else { continue };
            let (command, comment) =
                line.split_once(" # ").unwrap_or((line, lines.peek().unwrap_or(&"")));
            let promise = comment
                .split(',')
                .next()
                .filter(|it| it.starts_with("s ") && !it.contains(" and "));
            commands.push((command.trim().into(), promise.unwrap_or_default().into()));
        }
    }
    // The other scripts of CI have a cluster, and install the project.
    let is_elsewhere =
        |it: &str| it.contains("--slurm") || it.contains("cargo ") || it.starts_with("pip ");
    commands.retain(|(it, _): &(String, String)| {
        (it.contains("qedbf ") || it.starts_with("depqbf ") || it.starts_with("printf "))
            && !is_elsewhere(it)
    });
    commands
}

fn shell(sandbox: &Sandbox, script: &str) -> Outcome {
    let folder = Path::new(env!("CARGO_BIN_EXE_qedbf")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("timeout");
    shell.args(["120", "sh", "-c", script]).env("PATH", path).current_dir(sandbox.path(""));
    Outcome::of(
        shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap(),
    )
}

#[test]
#[ignore = "needs the other programs that the manual calls; .ci/manual runs it"]
fn the_commands_of_the_manual_run() {
    let pages = fs::read_dir(fixture("../../../docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.chain([fixture("../../../README.md").into()]);
    let (mut count, mut failures) = (0, Vec::new());
    for page in pages.filter(|path| path.extension().is_some_and(|ending| ending == "md")) {
        let sandbox = Sandbox::new();
        shell(&sandbox, &format!("cp -R '{}' examples; {STAND_INS}", example(""))).exits(0);
        for (command, promise) in commands(&fs::read_to_string(&page).unwrap()) {
            // The README leaves the move to the reader.
            let typed =
                if command.starts_with("qedbf play") { "echo bob_takes_two=1 | " } else { "" };
            let outcome = shell(&sandbox, &format!("{typed}{command}"));
            if ![0, 10, 20].contains(&outcome.code) || !outcome.stdout.contains(&promise) {
                failures.push(format!("{}: {command}: {outcome:?}", page.display()));
            }
            count += 1;
        }
    }
    assert!(count >= 40 && failures.is_empty(), "{count} commands\n{}", failures.join("\n"));
}
