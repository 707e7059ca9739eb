//! Places the variables that a proof introduces.
//!
//! They are existential and keep one level throughout. As the formula does not use them, any such
//! placement leaves its value alone, so soundness does not rest on this file. The choice is
//! qrat-trim's, which is what proofs are written for.

use formula::{Level, Lit, Player, Prefix, Var};

#[derive(Clone, Copy, Debug)]
enum Place {
    Unseen,
    /// It has occurred only as this literal, with variables of at most this level.
    OneSign(Lit, Level),
    Fixed(Level),
}

#[derive(Debug)]
pub(super) struct Placement {
    places: Vec<Place>,
    innermost: Level,
}

impl Placement {
    pub fn new(prefix: &Prefix) -> Placement {
        Placement {
            places: prefix.levels().iter().copied().map(Place::Fixed).collect(),
            innermost: prefix.innermost_level().round_up_to(Player::Exists),
        }
    }

    pub fn add_variable(&mut self) {
        self.places.push(Place::Unseen);
    }

    /// Notes the clause of a step, and returns its oldest variable that had no level.
    /// A variable gets its level when its second sign appears, from the clauses before that.
    pub fn observe(&mut self, clause: &[Lit]) -> Option<Var> {
        let fixed = |lit: &Lit| match self.places[lit.var().index()] {
            Place::Fixed(level) => Some(level),
            _ => None,
        };
        let oldest = clause.iter().filter(|lit| fixed(lit).is_none()).map(|lit| lit.var()).min()?;
        let level =
            clause.iter().filter_map(fixed).max().unwrap_or_default().round_up_to(Player::Exists);
        for &lit in clause {
            let place = &mut self.places[lit.var().index()];
            *place = match *place {
                Place::Unseen => Place::OneSign(lit, level),
                Place::OneSign(seen, best) if seen == lit => Place::OneSign(lit, best.max(level)),
                Place::OneSign(_, best) | Place::Fixed(best) => Place::Fixed(best),
            };
        }
        Some(oldest)
    }

    pub fn is_universal(&self, lit: Lit) -> bool {
        matches!(self.places[lit.var().index()], Place::Fixed(level) if level.player() == Player::Forall)
    }

    /// The level of each variable. One that has only one sign is innermost.
    pub fn finish(self) -> Vec<Level> {
        let level =
            |place: &Place| if let Place::Fixed(level) = *place { level } else { self.innermost };
        self.places.iter().map(level).collect()
    }
}
