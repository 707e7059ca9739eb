//! What reconstruction finds, with the reasons that the way back needs.

use formula::Lit;
use smallvec::SmallVec;

/// Indices of clauses. Those of a small gate take no allocation.
pub type ClauseList = SmallVec<[u32; 4]>;

/// How a definition was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// From a unit clause or a pure literal.
    Constant,
    Equivalence,
    /// An AND or OR of any literals.
    And,
    Xor,
    Ite,
    /// The body has all clauses with `!output`, and there is no converse.
    OneSided,
    /// From an unsatisfiable core, all of which follows from the gate.
    Semantic,
    /// From an unsatisfiable core that also constrains the inputs.
    Pseudo,
    /// From a refutation of two copies of the matrix. It has no [`Definition`].
    Interpolated,
}

impl Kind {
    pub const ALL: [Kind; 9] = [
        Kind::Constant,
        Kind::Equivalence,
        Kind::And,
        Kind::Xor,
        Kind::Ite,
        Kind::OneSided,
        Kind::Semantic,
        Kind::Pseudo,
        Kind::Interpolated,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Kind::Constant => "constant",
            Kind::Equivalence => "equivalence",
            Kind::And => "and",
            Kind::Xor => "xor",
            Kind::Ite => "if-then-else",
            Kind::OneSided => "one-sided",
            Kind::Semantic => "semantic",
            Kind::Pseudo => "pseudo",
            Kind::Interpolated => "interpolated",
        }
    }
}

/// `output` is the conjunction of the clauses of `body`, each without `!output`. Clauses are
/// given by their index in the CNF.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub output: Lit,
    pub kind: Kind,
    pub body: ClauseList,
    /// Clauses with `output` that force it when the gate is true.
    pub converse: ClauseList,
    /// Clauses over the inputs. If the gate is true and `output` is false, unit propagation on
    /// body and converse derives them one by one, and then a conflict.
    pub cases: SmallVec<[SmallVec<[Lit; 4]>; 1]>,
}

impl Definition {
    pub(super) fn new(
        output: Lit,
        kind: Kind,
        body: ClauseList,
        converse: ClauseList,
    ) -> Definition {
        Definition { output, kind, body, converse, cases: SmallVec::new() }
    }

    /// The literals of `clause` other than those of the defined variable.
    pub fn inputs_in<'a>(&self, clause: &'a [Lit]) -> impl Iterator<Item = Lit> + Clone + use<'a> {
        let defined = self.output.var();
        clause.iter().copied().filter(move |lit| lit.var() != defined)
    }
}

/// What became of a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is a conjunct of the view's root.
    Root,
    Tautology,
    /// It has the same literals as this earlier clause.
    Repeat(u32),
    /// It is in the body of the definition with this index.
    Body(u32),
    /// Unit propagation on the gate of this definition derives it.
    Implied(u32),
}
