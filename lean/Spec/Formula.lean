/-!
# Formulas and their truth

Variables count from 1. As in AIGER, the literals of `x` are `2 * x` and its negation `2 * x + 1`.
-/

abbrev Assignment := Nat → Bool

def Assignment.set (α : Assignment) (x : Nat) (value : Bool) : Assignment :=
  fun y => if y = x then value else α y

def holds (α : Assignment) (literal : Nat) : Bool :=
  if literal % 2 = 0 then α (literal / 2) else !α (literal / 2)

inductive Gate where
  | and (inputs : Array Nat)
  | or (inputs : Array Nat)
  | xor (a b : Nat)
  | ite (condition a b : Nat)

def Gate.value (α : Assignment) : Gate → Bool
  | .and inputs => inputs.all (holds α)
  | .or inputs => inputs.any (holds α)
  | .xor a b => holds α a != holds α b
  | .ite condition a b => if holds α condition then holds α a else holds α b

/-- Gives the variables `next`, `next + 1` and so on the values of the gates. -/
def withGates (α : Assignment) (next : Nat) : List Gate → Assignment
  | [] => α
  | gate :: gates => withGates (α.set next (gate.value α)) (next + 1) gates

inductive Matrix where
  | cnf (clauses : List (Array Nat))
  | circuit (gates : List Gate) (output : Nat)

/-- A player is named by the value that it wants: `true` for ∃, and `false` for ∀. -/
structure Quantifier where
  player : Bool
  var : Nat

structure Formula where
  /-- What the file calls variable 1, 2 and so on. A circuit's gates have the next numbers. -/
  names : Array String
  /-- The prefix, outermost first. -/
  quantifiers : List Quantifier
  matrix : Matrix

def Formula.matrixValue (f : Formula) (α : Assignment) : Bool :=
  match f.matrix with
  | .cnf clauses => clauses.all fun clause => clause.any (holds α)
  | .circuit gates output => holds (withGates α (f.names.size + 1) gates) output

/-- The truth value when the variables outside these quantifiers are fixed by `α`. -/
def Formula.valueUnder (f : Formula) (α : Assignment) : List Quantifier → Bool
  | [] => f.matrixValue α
  | ⟨true, x⟩ :: inner => f.valueUnder (α.set x false) inner || f.valueUnder (α.set x true) inner
  | ⟨false, x⟩ :: inner => f.valueUnder (α.set x false) inner && f.valueUnder (α.set x true) inner

def Formula.value (f : Formula) : Bool :=
  f.valueUnder (fun _ => false) f.quantifiers

/-- `move` has one literal for each variable that `player` sets before the opponent's first turn.
If these literals are made true, what is left of the formula has the value `player`. -/
def Formula.IsWinningMove (f : Formula) (player : Bool) (move : List Nat) : Prop :=
  let outer := f.quantifiers.takeWhile (·.player == player)
  let inner := f.quantifiers.dropWhile (·.player == player)
  (move.map (· / 2)).Perm (outer.map (·.var)) ∧
    f.valueUnder (fun x => move.contains (2 * x)) inner = player
