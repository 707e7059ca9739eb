//! Hostile surroundings, and formulas too large for brute force.

mod common;

use common::{Outcome, Sandbox, example, verified};
use fastrand::Rng;
use simplify::preprocess::Technique;
use std::io::Write;
use std::process::Stdio;

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_and_gives_no_answer() {
    let (sandbox, formula) = (Sandbox::new(), example("true.qdimacs"));
    let outcome = sandbox.run(&[&formula, "--certificate", "/dev/full"]).exits(2);
    assert_eq!(outcome.complains("No space left").stdout, "");
    sandbox.run(&["preprocess", &formula, "-o", "/dev/full"]).exits(2).complains("No space left");
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let child = sandbox.command(&[&formula]).stdout(full).spawn().unwrap();
    Outcome::of(child).exits(2).complains("standard output");
}

#[test]
fn with_a_closed_pipe_the_exit_code_still_tells_the_answer() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let sandbox = Sandbox::new();
    let child = sandbox.command(&[&example("false.qdimacs")]).stdout(Stdio::from(writer)).spawn();
    assert_eq!(Outcome::of(child.unwrap()).exits(20).stderr, "");
}

#[test]
fn one_output_that_cannot_be_made_leaves_none() {
    let (sandbox, formula) = (Sandbox::new(), example("true.qdimacs"));
    for args in [
        ["solve", &formula, "--certificate", "s.aag", "--proof", "missing/s.lrat"],
        ["preprocess", &formula, "-o", "out.qdimacs", "--record", "missing/r.json"],
    ] {
        sandbox.run(&args).exits(2).complains("missing/");
        assert!(sandbox.files().is_empty());
    }
}

#[test]
fn a_compression_bomb_meets_the_memory_limit() {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all("c\n".repeat(1 << 20).as_bytes()).unwrap();
    let sandbox = Sandbox::new();
    sandbox.write("f.gz", encoder.finish().unwrap().repeat(900));
    let outcome = sandbox.run(&["f.gz", "--memory-limit", "64M"]).exits(0);
    outcome.prints("s cnf -1").complains("memory limit");
}

#[test]
fn a_header_with_two_billion_variables_costs_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "p cnf 2000000000 2000000000\ne 2000000000 0\na 7 0\n2000000000 7 0\n");
    for proof in ["p.lrat", "p.qrat", "p.qrp", "p.qproof"] {
        let args = ["f", "--verify", "--proof", proof, "--memory-limit", "200M"];
        sandbox.run(&args).exits(10).prints("V 2000000000 0");
    }
}

/// `QEDBF_ROUNDS` sets the number of formulas. Each round depends on its number alone.
#[test]
fn engines_agree_on_medium_formulas_under_random_options() {
    let rounds = std::env::var("QEDBF_ROUNDS").map_or(24, |rounds| rounds.parse().unwrap());
    let sandbox = Sandbox::new();
    let mut true_count = 0;
    for round in 0..rounds {
        let rng = &mut Rng::with_seed(round);
        sandbox.write_formula("f", &testkit::medium_formula(rng.u64(..)));
        let code = sandbox.run(&["f", "--verify"]).code;
        assert!([10, 20].contains(&code), "round {round}");
        true_count += u64::from(code == 10);
        for engine in ["auto", "expand", "abstract", "qcdcl", "bdd", "split", "search"] {
            let (options, evidence) = random_options(engine, rng);
            // The harness shows this if the round fails.
            println!("round {round}: {options}");
            sandbox.run(&Vec::from_iter(options.split(' '))).exits(code);
            if !evidence.is_empty() {
                sandbox
                    .run(&[&["check", "f"], evidence].concat())
                    .exits(0)
                    .prints(verified(code == 10));
            }
        }
    }
    assert!((rounds / 8..=rounds - rounds / 8).contains(&true_count), "{true_count} are true");
}

/// A command line for `engine`, and the files of evidence that it writes.
fn random_options(engine: &str, rng: &mut Rng) -> (String, &'static [&'static str]) {
    let (seed, threads) = (rng.u32(..), rng.u32(1..=3));
    let mut line = format!("f --engine {engine} --seed {seed} --threads {threads}");
    let evidence: &[&str] = match (engine, rng.u8(..6)) {
        (_, 0 | 1) => &[],
        ("split", _) => &["p.seq"],
        ("qcdcl", 2) => &["p.qrp"],
        ("qcdcl", 3) => &["p.bqrp"],
        // Its proofs can be large, and QRAT has no hints for the checker.
        ("bdd", 2..=4) => &["p.qproof"],
        (_, 4) => &["p.qrat"],
        _ => rng.choice([&["s.aag", "p.lrat"][..], &["s.aig", "p.lrat"], &["s.aag"]]).unwrap(),
    };
    for file in evidence {
        line +=
            &format!(" {} {file}", if file.starts_with('s') { "--certificate" } else { "--proof" });
    }
    if rng.bool() {
        line += " --verify";
    }
    if engine == "qcdcl" {
        line += &format!(" --calculus {}", rng.choice(["q", "qu", "ld"]).unwrap());
    }
    if let Some(form) =
        ["plain", "circuit", "clauses", "mixed", "unguarded", "peeled"].get(rng.usize(..7))
    {
        line += &format!(" --form {form}");
    }
    let others = [
        "preprocessing",
        "gates",
        "interpolation",
        "sweeping",
        "sharing",
        "learning",
        "forcing",
        "deepening",
    ];
    let features = Technique::ALL.map(|(_, name)| name).into_iter().chain(others);
    for feature in features.filter(|_| rng.u8(..5) == 0) {
        line += &format!(" --without {feature}");
    }
    (line, evidence)
}
