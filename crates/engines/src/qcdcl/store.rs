//! The clauses of both players, in one block of memory.

use super::step_id::StepId;
use formula::{Lit, Player};

/// The place of a clause in the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClauseRef(u32);

impl ClauseRef {
    /// The reason of a decision.
    pub const NONE: ClauseRef = ClauseRef(u32::MAX);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Axiom,
    Learned,
    /// Unwatched, and kept only while it is the reason of a literal.
    Passing,
}

/// An entry of a watch list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Watch {
    /// The clause needs no visit while this literal is true.
    pub blocker: Lit,
    /// The clause, shifted, over a bit that says "two literals, both the player's own".
    packed: u32,
}

impl Watch {
    pub fn new(blocker: Lit, clause: ClauseRef, is_binary: bool) -> Watch {
        Watch { blocker, packed: clause.0 << 1 | u32::from(is_binary) }
    }

    #[inline]
    pub fn clause(self) -> ClauseRef {
        ClauseRef(self.packed >> 1)
    }

    #[inline]
    pub fn is_binary(self) -> bool {
        self.packed & 1 == 1
    }
}

// The words before the literals of a clause.
const STEP: usize = 0;
const GLUE: usize = 1;
const FLAGS: usize = 2;
const CURSOR: usize = 3;
const LENGTH: usize = 4;
const HEADER: usize = 5;

const UNIVERSAL: usize = 1;
const LEARNED: usize = 2;
const PASSING: usize = 4;
const USED: usize = 8;

#[derive(Debug, Default)]
pub(super) struct Store {
    words: Vec<Lit>,
}

impl Store {
    /// Well below the 2^31 words that a watch can address.
    pub const CAPACITY: usize = 1 << 30;

    pub fn size(&self) -> usize {
        self.words.len()
    }

    pub fn add(&mut self, lits: &[Lit], owner: Player, role: Role, step: StepId) -> ClauseRef {
        let clause = ClauseRef(self.words.len() as u32);
        let role = match role {
            Role::Axiom => 0,
            Role::Learned => LEARNED | USED,
            Role::Passing => PASSING,
        };
        let flags = role | if owner == Player::Forall { UNIVERSAL } else { 0 };
        self.words.extend([step.index(), 0, flags, 2, lits.len()].map(Lit::from_index));
        self.words.extend_from_slice(lits);
        clause
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        &self.words[clause.0 as usize + HEADER..][..self.field(clause, LENGTH)]
    }

    /// The literals, and the place where the last search for a watch ended, packed as a literal.
    #[inline]
    pub fn lits_and_cursor(&mut self, clause: ClauseRef) -> (&mut [Lit], &mut Lit) {
        let (header, rest) = self.words[clause.0 as usize..].split_at_mut(HEADER);
        (&mut rest[..header[LENGTH].index()], &mut header[CURSOR])
    }

    #[inline]
    pub fn owner(&self, clause: ClauseRef) -> Player {
        Player::winner_of(self.field(clause, FLAGS) & UNIVERSAL == 0)
    }

    pub fn role(&self, clause: ClauseRef) -> Role {
        match self.field(clause, FLAGS) & (LEARNED | PASSING) {
            0 => Role::Axiom,
            LEARNED => Role::Learned,
            _ => Role::Passing,
        }
    }

    /// Lets the next sweep drop the clause.
    pub fn retire(&mut self, clause: ClauseRef) {
        self.set(clause, FLAGS, self.field(clause, FLAGS) | PASSING);
    }

    pub fn step(&self, clause: ClauseRef) -> StepId {
        StepId::new(self.field(clause, STEP))
    }

    /// The number of decision levels that the clause spanned when it was learned.
    pub fn glue(&self, clause: ClauseRef) -> usize {
        self.field(clause, GLUE)
    }

    pub fn set_glue(&mut self, clause: ClauseRef, glue: usize) {
        self.set(clause, GLUE, glue);
    }

    /// Notes whether the clause took part in learning, and returns the old note.
    #[inline]
    pub fn mark_used(&mut self, clause: ClauseRef, is_used: bool) -> bool {
        let flags = self.field(clause, FLAGS);
        self.set(clause, FLAGS, if is_used { flags | USED } else { flags & !USED });
        flags & USED != 0
    }

    pub fn clauses(&self) -> Vec<ClauseRef> {
        let within = |place: usize| (place < self.size()).then_some(ClauseRef(place as u32));
        let next =
            |&clause: &ClauseRef| within(clause.0 as usize + HEADER + self.lits(clause).len());
        std::iter::successors(within(0), next).collect()
    }

    /// Drops the passing clauses that are not among the sorted `reasons`, and moves these along.
    pub fn sweep(&mut self, reasons: &mut [(ClauseRef, Lit)]) {
        let mut reasons = reasons.iter_mut().peekable();
        let mut end = 0;
        for clause in self.clauses() {
            let mut is_kept = self.role(clause) != Role::Passing;
            while let Some((reason, _)) = reasons.next_if(|(reason, _)| *reason == clause) {
                (*reason, is_kept) = (ClauseRef(end as u32), true);
            }
            if is_kept {
                let (start, size) = (clause.0 as usize, HEADER + self.lits(clause).len());
                self.words.copy_within(start..start + size, end);
                end += size;
            }
        }
        self.words.truncate(end);
    }

    #[inline]
    fn field(&self, clause: ClauseRef, field: usize) -> usize {
        self.words[clause.0 as usize + field].index()
    }

    #[inline]
    fn set(&mut self, clause: ClauseRef, field: usize, value: usize) {
        self.words[clause.0 as usize + field] = Lit::from_index(value);
    }
}
