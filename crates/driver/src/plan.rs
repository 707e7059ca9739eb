//! Turns a configuration into a plan, or names the conflict in it.

use crate::{Config, EngineChoice, Form, ProofKind};
use engines::{Evidence, Setup};
use files::Failure;

/// How the answer is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Portfolio,
    /// `qcdcl` on the user's own clauses, which writes QRP.
    Resolution,
    /// `bdd` on the user's own clauses, whose proof goes to the kernel as it comes.
    Buckets,
    /// `split` on the formula as it is written.
    Split,
    /// Miniscoping, and the portfolio on each hard part.
    Parts,
    Cubes,
}

/// What the plan needs to know about the formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Cnf,
    Circuit,
    NonPrenex,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub method: Method,
    pub setup: Setup,
    /// One for each option that has no effect.
    pub warnings: Vec<String>,
}

/// The conflicts do not depend on `shape`. Whether a run verifies changes only its evidence.
pub fn plan(config: &Config, shape: Shape) -> Result<Plan, Failure> {
    let method = method(config, shape).map_err(|cause| Failure::BadInput(cause.into()))?;
    let evidence = match (config.wanted.needs_strategy(), config.wanted.needs_derivation()) {
        (true, _) => Evidence::Strategy,
        (false, true) => Evidence::Stream,
        (false, false) => Evidence::None,
    };
    let runs_alone = config.engine != EngineChoice::Auto || method == Method::Buckets;
    let setup = Setup { evidence, seed: config.seed, calculus: config.calculus, runs_alone };
    Ok(Plan { method, setup, warnings: warnings(config, method) })
}

fn method(config: &Config, shape: Shape) -> Result<Method, &'static str> {
    use {EngineChoice::*, ProofKind::*};
    let (engine, wanted, proof) = (config.engine, &config.wanted, config.wanted.proof_kind());
    match (engine, proof) {
        (Split, None) | (Split | Auto, Some(Sequents)) if wanted.strategy => {
            Err("split gives no strategy")
        }
        (Split, None) | (Split | Auto, Some(Sequents)) => {
            let is_alone = wanted.certificate.is_none() && config.cubes.is_none();
            let conflict = "split and sequent proofs go with neither --certificate nor --cubes";
            is_alone.then_some(Method::Split).ok_or(conflict)
        }
        (Split, _) => Err("split writes only sequent proofs, which end in .seq"),
        (_, Some(Sequents)) => Err("only split writes sequent proofs"),
        (_, Some(Qrp | BinaryQrp | Qproof)) if config.cubes.is_some() => {
            Err("with --cubes, a proof ends in .lrat or .qrat, or in .qed")
        }
        _ if config.cubes.is_some() => Ok(Method::Cubes),
        (Auto | Qcdcl, Some(Qrp | BinaryQrp)) => Ok(Method::Resolution),
        (_, Some(Qrp | BinaryQrp)) => Err("only the engine qcdcl writes QRP"),
        (Auto, _) if shape == Shape::NonPrenex && may_divide(config) => Ok(Method::Parts),
        _ if proof == Some(Qproof) || config.order.is_some() || config.one_sided => {
            if !matches!(engine, Auto | Bdd) {
                Err("only the engine bdd writes QPROOF or takes --order")
            } else if config.one_sided && proof != Some(Qproof) {
                Err("--one-sided is for a proof that ends in .qproof")
            } else {
                Ok(Method::Buckets)
            }
        }
        (Bdd, Some(Qrat)) if shape == Shape::Cnf && config.form.is_none() => Ok(Method::Buckets),
        (Bdd, _) if shape == Shape::Cnf && config.form == Some(Form::Plain) => Ok(Method::Buckets),
        _ => Ok(Method::Portfolio),
    }
}

/// Whether no option is about the prenex form as a whole.
fn may_divide(config: &Config) -> bool {
    let wants_evidence = config.wanted.names_files() || config.wanted.strategy;
    !wants_evidence && config.form.is_none() && config.calculus.is_none()
}

fn warnings(config: &Config, method: Method) -> Vec<String> {
    let own_formula = match method {
        Method::Resolution => Some("a resolution proof is about the clauses as they stand"),
        Method::Buckets => Some("this run of bdd works on the clauses as they stand"),
        Method::Split => Some("split works on the formula as it is written"),
        Method::Portfolio | Method::Parts | Method::Cubes => None,
    };
    let is_plain = config.form == Some(Form::Plain) && method != Method::Split;
    let order = match method {
        Method::Buckets => None,
        Method::Parts => {
            Some("the formula is not prenex; add --engine bdd to solve its prenex form")
        }
        _ => Some("only the engine bdd has an order"),
    };
    let has_qcdcl = matches!(config.engine, EngineChoice::Auto | EngineChoice::Qcdcl)
        && !matches!(method, Method::Buckets | Method::Split);
    let only_qproof = "it is for a proof that ends in .qproof";
    let idle_options = [
        ("form", config.form.is_some() && !is_plain, own_formula),
        ("without", !config.features.without.is_empty(), own_formula),
        ("prenex", config.reading.prenexing.is_some() && method == Method::Split, own_formula),
        ("order", config.order.is_some(), order),
        ("one-sided", config.one_sided && method != Method::Buckets, Some(only_qproof)),
        (
            "calculus",
            config.calculus.is_some() && !has_qcdcl,
            Some("only the engine qcdcl has one"),
        ),
    ];
    let warning = |(option, is_given, cause): (&str, bool, Option<&str>)| {
        cause.filter(|_| is_given).map(|cause| format!("--{option} has no effect: {cause}"))
    };
    let mut warnings: Vec<String> = idle_options.into_iter().filter_map(warning).collect();
    let wanted = &config.wanted;
    if matches!(wanted.proof_kind(), Some(ProofKind::Lrat | ProofKind::BinaryLrat))
        && wanted.certificate.is_none()
        && !wanted.strategy
    {
        warnings
            .push("an LRAT proof is about a strategy; write that too, with --certificate".into());
    }
    let ending = wanted.certificate.as_deref().and_then(files::ending);
    if matches!(ending.as_deref(), Some("v" | "blif" | "dot")) {
        warnings.push("a certificate is AIGER; `qedbf convert` makes other formats of it".into());
    }
    warnings
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Named, Wanted};

    fn with_proof(kind: Option<ProofKind>) -> Config {
        let proof = kind.map(|kind| (kind, "p".into()));
        Config { wanted: Wanted { proof, ..Wanted::default() }, ..Config::default() }
    }

    #[test]
    fn verifying_never_changes_the_method() {
        let proofs = ProofKind::ALL.iter().map(|entry| Some(entry.0)).chain([None]);
        let forms = || Form::ALL.iter().map(|entry| Some(entry.0)).chain([None]);
        for (proof, form) in proofs.flat_map(|proof| forms().map(move |form| (proof, form))) {
            for &(engine, ..) in EngineChoice::ALL {
                let plain = Config { engine, form, ..with_proof(proof) };
                let mut verified = plain.clone();
                verified.wanted.verifies = true;
                for shape in [Shape::Cnf, Shape::Circuit, Shape::NonPrenex] {
                    assert_eq!(method(&plain, shape), method(&verified, shape), "{plain:?}");
                    assert_eq!(method(&plain, shape).err(), method(&plain, Shape::Cnf).err());
                }
            }
        }
    }

    #[test]
    fn an_option_without_effect_gets_a_warning() {
        let form = Some(Form::Clauses);
        let (order, calculus) = (Some("order".into()), Some(engines::Calculus::Q));
        for (config, shape, option) in [
            (Config { form, ..with_proof(Some(ProofKind::Qrp)) }, Shape::Cnf, "--form"),
            (Config { form, ..with_proof(Some(ProofKind::Qproof)) }, Shape::Cnf, "--form"),
            (
                Config { form, engine: EngineChoice::Split, ..with_proof(None) },
                Shape::Cnf,
                "--form",
            ),
            (Config { order, ..with_proof(None) }, Shape::NonPrenex, "--order"),
            (
                Config { calculus, engine: EngineChoice::Bdd, ..with_proof(None) },
                Shape::Cnf,
                "--calculus",
            ),
        ] {
            let warnings = plan(&config, shape).unwrap().warnings;
            assert!(matches!(&warnings[..], [only] if only.starts_with(option)), "{warnings:?}");
        }
        let effective = Config { form, calculus, ..with_proof(None) };
        assert!(plan(&effective, Shape::NonPrenex).unwrap().warnings.is_empty());
    }
}
