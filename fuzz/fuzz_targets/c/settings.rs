//! The options that a solver has accepted, and what they allow it to answer.

use fastrand::Rng;
use std::collections::BTreeMap;

/// Each name, the values that it takes, and one that it refuses.
const OPTIONS: [(&str, &str, Option<&str>); 12] = [
    ("verify", "1 1 0", Some("yes")),
    ("strategy", "1 1 0", Some("")),
    ("certificate", "s.aag s.aig", None),
    ("proof", "p.qed p.qed.txt p.lrat p.blrat p.qrat p.qrp p.bqrp p.qproof p.seq p.odd", None),
    ("engine", "auto auto expand abstract qcdcl bdd split search", Some("Auto")),
    ("form", "plain circuit clauses mixed unguarded peeled", Some("none")),
    ("calculus", "q qu ld", Some("lq")),
    ("without", "gates preprocessing sweeping,learning components forcing,sharing odd", None),
    ("threads", "1 1 2 0", Some("-1")),
    ("seed", "0 1 2 18446744073709551615", Some("18446744073709551616")),
    ("time-limit", "1e6 1e6 1e19 0", Some("nan")),
    ("memory-limit", "99999999999 99999999999 18446744073709551615 1", Some("1G")),
];

/// A name, a value, and whether a solver takes them.
pub fn random_option(rng: &mut Rng) -> (&'static str, &'static str, bool) {
    let (name, values, wrong) = rng.choice(OPTIONS).unwrap();
    match (rng.u8(..16), wrong) {
        (0, Some(wrong)) => (name, wrong, false),
        (0, None) => ("odd", "1", false),
        _ => (name, rng.choice(Vec::from_iter(values.split(' '))).unwrap(), true),
    }
}

#[derive(Debug, Default)]
pub struct Settings {
    values: BTreeMap<&'static str, &'static str>,
    /// The values of `without` add up, so no later one takes this back.
    has_odd_technique: bool,
}

impl Settings {
    pub fn set(&mut self, name: &'static str, value: &'static str) {
        self.has_odd_technique |= (name, value) == ("without", "odd");
        self.values.insert(name, value);
    }

    pub fn get(&self, name: &str) -> Option<&'static str> {
        self.values.get(name).copied()
    }

    pub fn is_on(&self, name: &str) -> bool {
        self.get(name) == Some("1")
    }

    /// Whether a limit is reached before a call starts.
    pub fn is_exhausted(&self) -> bool {
        self.get("time-limit") == Some("0") || self.is_on("memory-limit")
    }

    /// Whether no method fits. A solved file keeps no strategy, whatever the option says.
    pub fn conflict(&self, keeps_strategy: bool) -> bool {
        let needs_strategy = keeps_strategy || self.get("certificate").is_some();
        self.has_odd_technique
            || match (self.get("engine").unwrap_or("auto"), self.get("proof")) {
                ("split", None) | ("split" | "auto", Some("p.seq")) => needs_strategy,
                ("split", _) | (_, Some("p.seq" | "p.odd")) => true,
                (engine, Some("p.qrp" | "p.bqrp")) => !["auto", "qcdcl"].contains(&engine),
                (engine, Some("p.qproof")) => !["auto", "bdd"].contains(&engine),
                _ => false,
            }
    }
}
