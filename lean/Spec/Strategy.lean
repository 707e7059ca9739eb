import Spec.Formula

/-! # Strategies, and what it means that one wins -/

/-- An and-inverter graph over a formula's variables. Variable 0 is the constant false, and the
gates have the numbers after the formula's last variable. -/
structure Strategy where
  player : Bool
  gates : List (Nat × Nat)
  /-- A variable, and the literal that is its function. -/
  outputs : List (Nat × Nat)

def Strategy.function (s : Strategy) (f : Formula) (literal : Nat) (α : Assignment) : Bool :=
  let gates := s.gates.map fun (a, b) => Gate.and #[a, b]
  holds (withGates (α.set 0 false) (f.names.size + 1) gates) literal

structure Strategy.Wins (s : Strategy) (f : Formula) : Prop where
  /-- No variable has two functions. -/
  unique : (s.outputs.map (·.1)).Nodup
  /-- A function is for a variable of the player. -/
  own : ∀ x literal, (x, literal) ∈ s.outputs → ⟨s.player, x⟩ ∈ f.quantifiers
  /-- It depends only on variables of the opponent that are quantified before its own. -/
  timely : ∀ x literal, (x, literal) ∈ s.outputs → ∀ α β : Assignment,
    (∀ q ∈ f.quantifiers.takeWhile (·.var != x), q.player ≠ s.player → α q.var = β q.var) →
    s.function f literal α = s.function f literal β
  /-- Each play that follows the functions is won. -/
  wins : ∀ α : Assignment, (∀ x literal, (x, literal) ∈ s.outputs → α x = s.function f literal α) →
    f.matrixValue α = s.player
