//! A formula, the lines that someone types into `play`, and a `--word` on each line. Moves that
//! are shown can be typed again.
#![no_main]

// The `cli` crate keeps these modules private.
#[allow(dead_code)]
#[path = "../../crates/cli/src/commands/play/game.rs"]
mod game;
#[path = "../../crates/cli/src/commands/play/moves.rs"]
mod moves;

use driver::words::{self, Value, Words};
use formats::input::text::{decode, printable};
use formula::{Player, Var};
use qedbf_fuzz::{choices, files, small_formula};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [formula, typed, defined] = files(bytes);
    // In BLIF, a name can be that of a bit, such as `key[0]`.
    let blif =
        || formula.starts_with(b"# exists\n.").then(|| formats::input::read(formula).ok())?;
    let Some(formula) = small_formula(formula).or_else(blif).map(|it| it.formula) else { return };
    let names = words::all_names(&formula.names);
    let texts = Vec::from_iter(decode(defined).lines().map(String::from));
    let words = match Words::defined(&names, &texts) {
        Ok(_) if texts.is_empty() => Words::by_brackets(&names),
        Ok(words) => words,
        Err(failure) => return assert_eq!(failure.reason(), printable(failure.reason())),
    };
    for user in [Player::Exists, Player::Forall] {
        let mut game = game::Game::new(&formula);
        let vocabulary = moves::Vocabulary::new(&formula, user, words.clone());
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
        let rng = &mut choices(bytes);
        let lits = Vec::from_iter(own.iter().map(|var| var.lit(rng.bool())));
        for (name, value) in words.show(&formula.names, &lits) {
            let Value::Number { value, width } = value else { continue };
            // Other names may hold a separator, or make the line a move of one variable.
            if name.chars().all(char::is_alphanumeric) && !names.iter().any(|it| it.contains('=')) {
                let line = format!("{name}={value}");
                let bits = vocabulary.parse(&line, &own, &game::Game::new(&formula)).unwrap();
                assert!(bits.len() == width && bits.iter().all(|bit| lits.contains(bit)));
            }
        }
    }
});
