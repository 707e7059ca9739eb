//! The side conditions of the rules, each as the error for its breach.

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RuleError {
    #[error("the proof is for another formula")]
    OtherFormula,
    #[error("the outer move does not set just the winner's outermost block")]
    BadOuterMove,
    #[error("a node does not exist")]
    NoSuchNode,
    #[error("a slot holds no lemma")]
    NoSuchLemma,
    #[error("a new slot is not the next one")]
    SlotSkipped,
    #[error("a branch does not exist, or is closed")]
    NoSuchBranch,
    #[error("the conjunction needs no gate")]
    NeedsNoGate,
    #[error("the level belongs to the loser")]
    LosersLevel,
    #[error("the edge is no input of the gate")]
    NotAnInput,
    #[error("unit propagation reaches no conflict")]
    NoConflict,
    #[error("the variable is not the winner's to choose")]
    NotIndependent,
    #[error("a variable gets two values")]
    AssignedTwice,
    #[error("the term reads a later variable")]
    TermTooLate,
    #[error("a branch must move, and later than its parent")]
    BranchOutOfOrder,
    #[error("a node has no image in the branch")]
    NoImage,
    #[error("the node cannot have this image")]
    WrongImage,
    #[error("the branch of a binding has a parent")]
    BindsChild,
    #[error("the term may depend on the variable that it defines")]
    CyclicTerm,
    #[error("a binding needs two slots for each move")]
    SlotCount,
    #[error("the node is no gate")]
    NotAGate,
    #[error("the last lemma is not empty")]
    NotEmpty,
    #[error("a step follows the end")]
    AfterEnd,
    #[error("there are 2^31 nodes, slots or branches, or 2^32 edges in use")]
    TooLarge,
}
