//! Numbers, choices and counts, made of variables and gates.

mod choice;
mod counting;
mod values;
mod word;

pub use choice::Choice;
pub use values::{Term, Values};
pub use word::Word;

use crate::{Formula, Lit};

impl Formula {
    /// A gate that is always `value`.
    pub fn constant(&mut self, value: bool) -> Lit {
        if value { self.and([]) } else { self.or([]) }
    }

    /// Adds an existential variable as [`Formula::exists`] does, under [`Formula::unused_name`].
    pub fn exists_unnamed(&mut self) -> Lit {
        self.exists(&self.unused_name()).expect("the name is free")
    }

    /// Adds a universal variable as [`Formula::forall`] does, under [`Formula::unused_name`].
    pub fn forall_unnamed(&mut self) -> Lit {
        self.forall(&self.unused_name()).expect("the name is free")
    }

    /// A name such as `_7` that no variable and no word has.
    pub fn unused_name(&self) -> String {
        let is_used = |name: &str| self.variable(name).or(self.variable(&format!("{name}[0]")));
        let mut names = (self.draft.var_count() + 1..).map(|number| format!("_{number}"));
        names.find(|name| is_used(name).is_none()).expect("names do not run out")
    }
}
