//! The examples in the reference of the release. Do not change them.

#![allow(unused_imports)]

#[test]
fn lib_example_1() -> Result<(), qedbf::Error> {
    use qedbf::{Formula, Options};

    // For all x there is a y that differs from it.
    let mut formula = Formula::new();
    let x = formula.forall("x")?;
    let y = formula.exists("y")?;
    let differ = formula.xor(x, y);
    formula.add_clause([differ]);

    let answer = formula.solve(&Options::new().verify(true).strategy(true))?;
    assert!(answer.is_true());
    assert_eq!(answer.strategy().expect("asked for").reply(&[x])?, [!y]);
    Ok(())
}

#[test]
fn formula_example_1() -> Result<(), qedbf::Error> {
    use qedbf::{Formula, Options};

    let mut formula = Formula::new();
    let (a, x, y) = (formula.exists("a")?, formula.forall("x")?, formula.exists("y")?);
    formula.add_clause([x, y]);
    formula.add_clause([!a, !y]);
    assert_eq!(formula.solve(&Options::new())?.outer_move(), [!a]);
    Ok(())
}

#[test]
fn options_example_1() -> Result<(), qedbf::Error> {
    use qedbf::{Error, Formula, Options};
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering};
    use std::time::Duration;

    let cancel = Arc::new(AtomicBool::new(false));
    let seen = cancel.clone();
    let options = Options::new()
        .time_limit(Duration::from_secs(60))
        .interrupt_when(move || seen.load(Ordering::Relaxed));

    cancel.store(true, Ordering::Relaxed); // from any thread, at any time
    assert_eq!(Formula::new().solve(&options).unwrap_err(), Error::Interrupted);
    Ok(())
}

#[test]
fn solver_example_1() -> Result<(), qedbf::Error> {
    use qedbf::{Formula, Options};

    let formula = Formula::parse("p cnf 3 1\ne 1 2 0\na 3 0\n1 2 3 0\n")?;
    let moves: Result<Vec<_>, _> = formula.winning_moves(&Options::new()).collect();
    assert_eq!(moves?.len(), 3);
    Ok(())
}

#[test]
fn solver_example_2() -> Result<(), qedbf::Error> {
    use qedbf::{Formula, Options, Solver};

    let mut formula = Formula::new();
    let (a, b, x) = (formula.exists("a")?, formula.exists("b")?, formula.forall("x")?);
    formula.add_clause([a, x]);
    let (mut solver, options) = (Solver::new(), Options::new().verify(true));

    let answer = solver.solve(&formula, &[b, !a], &options)?;
    assert!(!answer.is_true());
    assert_eq!(answer.failed_assumptions(), [!a]);

    formula.push();
    formula.add_clause([!a, !x]);
    assert!(!solver.solve(&formula, &[], &options)?.is_true());
    formula.pop()?;
    assert_eq!(solver.solve(&formula, &[!b], &options)?.outer_move(), [a, !b]);
    Ok(())
}

#[test]
fn storage_example_1() -> Result<(), qedbf::Error> {
    let formula = qedbf::Formula::parse("p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n")?;
    assert_eq!(formula.variable("2").and_then(|lit| formula.level(lit)), Some(2));
    Ok(())
}

#[test]
fn storage_example_2() -> Result<(), qedbf::Error> {
    use qedbf::{Formula, Options};

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("s.aag");
    let formula = Formula::parse("p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n")?;
    let answer = formula.solve(&Options::new().strategy(true))?;
    answer.strategy().expect("asked for").write(&path)?;
    assert_eq!(formula.check(&[&path], &Options::new()), Ok(true));
    Ok(())
}

#[test]
fn strategy_example_1() -> Result<(), qedbf::Error> {
    use qedbf::{Formula, Options};

    let mut formula = Formula::new();
    let (a, x, y) = (formula.exists("a")?, formula.forall("x")?, formula.exists("y")?);
    let differ = formula.xor(x, y);
    formula.add_clause([a]);
    formula.add_clause([differ]);

    let answer = formula.solve(&Options::new().strategy(true))?;
    let strategy = answer.strategy().expect("asked for");
    assert_eq!(strategy.reply(&[])?, [a]);
    assert_eq!(strategy.reply(&[!x])?, [a, y]);
    Ok(())
}
