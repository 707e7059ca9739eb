//! `solve --cubes` and `bench` on local cores. `.ci/slurm` runs both on Slurm.

mod common;

use common::{Outcome, Sandbox, example, exit_code, fixture, signal};
use formula::Lit;
use std::fs;
use std::process::Child;
use std::time::{Duration, Instant};

const TRUE: &str = "p cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0\n";
const FALSE: &str = "p cnf 2 2\ne 1 0\na 2 0\n1 -2 0\n-1 2 0\n";

fn wait_until(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "waited in vain");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A sandbox with the folders `suite` and `tmp`.
fn suite(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("tmp")).unwrap();
    for (name, content) in files {
        let path = sandbox.path("suite").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    sandbox
}

fn start(sandbox: &Sandbox, args: &[&str]) -> Child {
    sandbox.command(args).env("TMPDIR", sandbox.path("tmp")).spawn().unwrap()
}

/// Waits for the end, and requires that no temporary file is left.
fn finish(sandbox: &Sandbox, child: Child) -> Outcome {
    let outcome = Outcome::of(child);
    assert_eq!(fs::read_dir(sandbox.path("tmp")).unwrap().count(), 0, "{outcome:?}");
    outcome
}

fn run(sandbox: &Sandbox, args: &[&str]) -> Outcome {
    finish(sandbox, start(sandbox, args))
}

fn bench(sandbox: &Sandbox, args: &[&str]) -> Outcome {
    run(sandbox, &[&["bench", "suite", "-o", "out"], args].concat())
}

fn column(sandbox: &Sandbox, index: usize) -> Vec<String> {
    let table = sandbox.read("out/runs.tsv");
    table.lines().skip(1).map(|line| line.split('\t').nth(index).unwrap().into()).collect()
}

#[test]
fn cubes_agree_with_brute_force_and_their_evidence_holds() {
    let sandbox = suite(&[]);
    for seed in 0..36 {
        sandbox.write_formula("f", &testkit::random_formula(seed));
        let formula = sandbox.read_formula("f");
        let winner = testkit::winner(&formula);
        let (options, evidence): (&[&str], &[&str]) = match seed / 3 % 4 {
            0 => (&["--engine", "qcdcl", "--calculus", "qu", "--without", "gates"], &[]),
            1 => (&["--verify", "--certificate", "s.aig"], &["s.aig"]),
            2 => (
                &["--certificate", "s.aag", "--proof", "s.lrat", "--qbfcert"],
                &["s.aag", "s.lrat"],
            ),
            _ => (&["--proof", "s.qrat"], &["s.qrat"]),
        };
        let outcome = run(&sandbox, &[&["f", "--cubes", "3"], options].concat());
        let outcome = outcome.exits(exit_code(winner.goal()));
        let words = outcome.stdout.lines().skip(1).map(|line| line.split(' ').nth(1).unwrap());
        let outer_move: Vec<Lit> =
            words.map(|word| Lit::from_dimacs(word.parse().unwrap())).collect();
        assert!(testkit::outer_move_wins(&formula, winner, &outer_move), "seed {seed}");
        if !evidence.is_empty() {
            sandbox.run(&[&["check", "f"], evidence].concat()).exits(0);
        }
    }
}

/// The second player needs an XOR of two variables to answer each of three of the first.
fn three_parities(first: char) -> String {
    let xor = |u: i32| {
        let (x, y) = (2 + 2 * u, 3 + 2 * u);
        format!("{u} {x} {y} 0\n{u} -{x} -{y} 0\n-{u} {x} -{y} 0\n-{u} -{x} {y} 0\n")
    };
    let gap = if first == 'e' { "a 10 0\n" } else { "" };
    format!("p cnf 10 12\n{first} 1 2 3 0\n{gap}e 4 5 6 7 8 9 0\n{}{}{}", xor(1), xor(2), xor(3))
}

#[test]
fn the_first_decisive_part_ends_the_run() {
    let sandbox = suite(&[]);
    sandbox.write("f", three_parities('e'));
    let outcome = run(&sandbox, &["f", "--cubes", "8", "--threads", "1", "--stats", "--json"]);
    outcome.exits(10).prints(r#""cubes.cancelled":7,"cubes.finished":1,"cubes.parts":8"#);
}

#[test]
fn a_run_resumes_from_just_those_parts_that_are_whole_and_fit() {
    let sandbox = suite(&[]);
    sandbox.write("f", three_parities('a'));
    let solve = |more: &[&str]| {
        run(
            &sandbox,
            &[&["f", "--cubes", "8", "--resume", "kept", "--stats", "--json"], more].concat(),
        )
    };
    let kept = |ending: &str| {
        let paths = fs::read_dir(sandbox.path("kept")).unwrap().map(|entry| entry.unwrap().path());
        let mut paths =
            Vec::from_iter(paths.filter(|it| it.extension().is_some_and(|it| it == ending)));
        paths.sort();
        paths
    };
    solve(&["--verify"]).exits(10).prints(r#""cubes.parts":8,"cubes.resumed":0"#);
    fs::write(&kept("json")[0], r#"{"result":"tr"#).unwrap();
    fs::remove_file(&kept("qed")[1]).unwrap();
    solve(&["--proof", "p.qed"])
        .exits(10)
        .prints(r#""cubes.parts":2,"cubes.resumed":6"#)
        .complains("resuming: 6 parts");
    sandbox.run(&["check", "f", "p.qed"]).exits(0);
    fs::write(&kept("qed")[0], "").unwrap();
    solve(&["--verify"]).exits(2).complains("is damaged");
    solve(&["--verify"]).exits(10).prints(r#""cubes.resumed":7"#);
    solve(&["--certificate", "s.aag", "--proof", "p.qed"]).exits(10).prints(r#""cubes.resumed":0"#);
    sandbox.run(&["check", "f", "p.qed"]).exits(0);
    sandbox.run(&["check", "f", "s.aag"]).exits(0);
    sandbox.write("f", three_parities('a') + "4 0\n5 0\n");
    solve(&["--verify"]).exits(20).prints(r#""cubes.resumed":0"#);
}

#[test]
fn a_kept_part_with_a_damaged_move_is_solved_again() {
    let sandbox = suite(&[]);
    sandbox.write("f", "p cnf 2 3\n1 2 0\n1 -2 0\n-1 2 0\n");
    let solve = || run(&sandbox, &["f", "--cubes", "1", "--resume", "kept"]);
    solve().exits(10);
    let mut kept = fs::read_dir(sandbox.path("kept")).unwrap().map(|entry| entry.unwrap().path());
    let report = kept.find(|path| path.extension().is_some_and(|it| it == "json")).unwrap();
    fs::write(report, r#"{"result": "true", "outer_move": {"1": true}, "seconds": 0}"#).unwrap();
    solve().exits(2).complains("its move is incomplete");
    solve().exits(10).prints("V 1 0\nV 2 0\n");
}

#[test]
fn cubes_keep_names_and_refuse_what_they_cannot_do() {
    let (sandbox, nim) = (suite(&[]), example("nim.qcir"));
    run(&sandbox, &[&nim, "--cubes", "8"]).exits(10).prints("V -alice_takes_two 0\n");
    run(&sandbox, &[&nim, "--cubes", "2", "--proof", "p.qrp"]).exits(2).complains(".lrat or .qrat");
    run(&sandbox, &[&nim, "--cubes", "0"]).exits(2);
    run(&sandbox, &[&nim, "--cubes", "2", "--all"]).exits(2).complains("cannot be used with");
    run(&sandbox, &[&nim, "--slurm"]).exits(2).complains("--cubes");
    assert_eq!(sandbox.files(), ["tmp"]);
}

#[test]
fn each_way_to_end_has_its_own_answer() {
    let sandbox = suite(&[("a.qdimacs", TRUE)]);
    let solvers = [
        "ours=qedbf '{}'",
        "shrugs=echo no idea >&2 # {}",
        "crashes=echo first >&2; echo last >&2; kill -s SEGV $$ # {}",
        "killed=kill -s KILL $$ # {}",
        "grows=x=$(yes | head -c 400000000); sleep 60 # {}",
    ];
    bench(&sandbox, &[&solvers[..], &["--memory-limit", "60M"]].concat())
        .exits(3)
        .prints("ours\t1\t1\t0\t1\t")
        .complains("crashes has failed runs: 1, first a.qdimacs: exit code 139 last");
    assert_eq!(column(&sandbox, 3), ["true", "unknown", "error", "lost", "memout"]);
    bench(&sandbox, &["--time-limit", "0.1", "slow=sleep 600 # {}"]).exits(0).prints("\t0.20\t1\t");
    assert_eq!(column(&sandbox, 3), ["timeout"]);
}

#[test]
fn answers_that_disagree_are_flagged_and_do_not_count() {
    let index =
        "\u{feff}A title\r\nAnswer\tinstance\tfamily\r\n\r\nFALSE \t\"a.qdimacs.xz\"\tknown\r\n";
    let sandbox = suite(&[
        ("a.qdimacs", FALSE),
        ("deep/b.qdimacs", FALSE),
        ("plan_7.qdimacs", TRUE),
        ("index.tsv", index),
        ("README", ""),
    ]);
    bench(&sandbox, &["ours=qedbf {}", "yes=exit 10 # {}"])
        .exits(1)
        .complains("a.qdimacs: ours says false, yes says true, the index says false")
        .prints("ours\t2\t1\t1\t1\t")
        .prints("yes\t1\t1\t0\t0\t");
    assert_eq!(column(&sandbox, 1), ["known", "known", "deep", "deep", "plan", "plan"]);
    assert_eq!(column(&sandbox, 5), ["", "wrong", "disputed", "disputed", "", ""]);
    sandbox.write("suite/index.tsv", "instance\tanswer\na.qdimacs\tmaybe\n");
    bench(&sandbox, &[]).exits(2).complains("index.tsv: line 2: expected true, false or nothing");
    sandbox.write("suite/index.tsv", "instance\tfamily\tanswer\na.qdimacs\t\"x\ny\"\ttrue\n");
    bench(&sandbox, &[]).exits(2).complains("index.tsv: line 2: a quoted cell is not closed");
    sandbox.write("suite/index.tsv", "instance,answer\na.qdimacs,true\n");
    bench(&sandbox, &[]).exits(2).complains("index.tsv: expected tabs between the cells");
}

#[test]
fn awkward_names_stay_text_and_archives_are_unpacked() {
    let names =
        ["\"q\" 'r'\t.qdimacs", "$(touch made).qdimacs", "<script>.qdimacs", "=1+1.qdimacs"];
    let sandbox = suite(&names.map(|name| (name, TRUE)));
    sandbox.run(&["convert", "suite/=1+1.qdimacs", "-o", "suite/z.qdimacs.gz"]).exits(0);
    bench(&sandbox, &["@grep=grep -q '^p cnf' {} && exit 10"]).exits(0).prints("'@grep\t5\t");
    let cells = ["\"\"\"q\"\" 'r' .qdimacs\"", names[1], names[2], "'=1+1.qdimacs", "z.qdimacs.gz"];
    assert_eq!(column(&sandbox, 0), cells);
    let page = sandbox.read("out/report.html");
    assert!(page.contains("&lt;script&gt;.qdimacs") && !page.contains("<script"));
    assert_eq!(sandbox.files(), ["out", "suite", "tmp"]);
}

#[test]
fn an_interrupted_benchmark_leaves_nothing_running_and_resumes() {
    const SOLVER: &str = "s=echo >>starts; if mkdir first || ! mkdir second; then exit 10; fi; \
        sleep 600 & echo $! >pid; wait # {}";
    for (name, code) in [("INT", 130), ("KILL", 137)] {
        let sandbox = suite(&[("a.qdimacs", TRUE), ("b.qdimacs", TRUE)]);
        let child = start(&sandbox, &["bench", "suite", "-o", "out", "-j", "1", SOLVER]);
        let has_lines = |name: &str, count: usize| {
            fs::read_to_string(sandbox.path(name)).is_ok_and(|it| it.matches('\n').count() == count)
        };
        wait_until(|| has_lines("pid", 1) && has_lines("out/journal.jsonl", 2));
        let second = sandbox.run(&["bench", "suite", "-o", "out", SOLVER]);
        second.exits(2).complains("another qedbf bench");
        signal(&child, name);
        finish(&sandbox, child).exits(code);
        let status = format!("/proc/{}/status", sandbox.read("pid").trim());
        wait_until(|| !fs::read_to_string(&status).is_ok_and(|it| !it.contains("(zombie)")));

        bench(&sandbox, &[SOLVER, "--report-only"]).exits(3).complains("missing or lost: 1");
        let cut_off = sandbox.read("out/journal.jsonl") + r#"{"instance":"b.qd"#;
        sandbox.write("out/journal.jsonl", cut_off);
        bench(&sandbox, &[SOLVER]).exits(0).complains("resuming: 1 of 2 runs are done");
        assert!(has_lines("starts", 3));
        sandbox.write("suite/a.qdimacs", FALSE);
        bench(&sandbox, &[SOLVER]).exits(0).complains("resuming: 1 of 2 runs are done");
        assert!(has_lines("starts", 4));
    }
}

#[test]
fn a_journal_of_version_1_is_read() {
    let sandbox = suite(&[("a.qdimacs", TRUE)]);
    fs::create_dir(sandbox.path("out")).unwrap();
    fs::copy(fixture("bench/journal.jsonl"), sandbox.path("out/journal.jsonl")).unwrap();
    bench(&sandbox, &[]).exits(0).complains("resuming: 1 of 1");
    assert_eq!(column(&sandbox, 4), ["12.500"]);
    sandbox.write("out/journal.jsonl", "{\"format\":\"qedbf-bench\",\"version\":2}\n");
    bench(&sandbox, &[]).exits(2).complains("journal.jsonl: line 1");
}

#[test]
fn bad_usage_is_explained() {
    let sandbox = suite(&[("notes.txt", "")]);
    bench(&sandbox, &[]).exits(2).complains("suite: it holds no file that ends in .qdimacs");
    bench(&sandbox, &["depqbf"]).exits(2).complains("expected NAME=COMMAND");
    bench(&sandbox, &["a=x {}", "a=y {}"]).exits(2).complains("two commands have the name `a`");
}
