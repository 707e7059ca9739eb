//! A formula, and the lines that someone types into `play`.
#![no_main]

// The `cli` crate keeps these modules private.
#[allow(dead_code)]
#[path = "../../crates/cli/src/commands/play/game.rs"]
mod game;
#[path = "../../crates/cli/src/commands/play/moves.rs"]
mod moves;

use formats::input::text::{decode, printable};
use formula::{Player, Var};
use qedbf_fuzz::{files, small_formula};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [formula, typed] = files(bytes);
    let Some(formula) = small_formula(formula).map(|parsed| parsed.formula) else { return };
    for user in [Player::Exists, Player::Forall] {
        let mut game = game::Game::new(&formula);
        let vocabulary = moves::Vocabulary::new(&formula, user, Default::default());
        let own: Vec<Var> =
            formula.prefix.vars().filter(|&var| formula.prefix.owner(var) == user).collect();
        for line in decode(typed).lines() {
            match vocabulary.parse(line, &own, &game) {
                Err(message) => assert_eq!(message, printable(&message)),
                Ok(lits) => lits.into_iter().for_each(|lit| {
                    assert!(own.contains(&lit.var()));
                    assert_ne!(game.value(lit.var()), Some(lit.is_negative()));
                    game.play(lit);
                }),
            }
        }
    }
});
