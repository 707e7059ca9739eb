import Checker.Qed

/-! # The header and the steps of a binary `.qed` file, from its numbers -/

namespace Qed

structure Cursor where
  position : Nat := 0
  /-- The registers `N` and `E`. -/
  node : Nat := 0
  edge : Nat := 0

inductive Fault where
  /-- The rest is in the next piece of the file. -/
  | incomplete
  | malformed (cause : String)

abbrev Parser := ReaderT (Array Nat) (EStateM Fault Cursor)

namespace Parser

@[inline] def isSmall (n : Nat) : Bool := n >>> 31 == 0

def outOfRange : Fault := .malformed "a level, node, slot or branch is out of range"

/-- Adds the difference whose code is `z`. The result is not small if the sum is negative. -/
@[inline] def shift (register z : Nat) : Nat :=
  if z % 2 = 0 then register + z / 2 else if z / 2 < register then register - z / 2 - 1 else 0x80000000

@[inline] def number : Parser Nat := fun numbers c =>
  if h : c.position < numbers.size then .ok numbers[c.position] { c with position := c.position + 1 }
  else .error .incomplete c

@[inline] def small : Parser Nat := do
  let n ← number
  if isSmall n then return n else throw outOfRange

@[inline] def node : Parser Nat := do
  let z ← number
  let n := shift (← get).node z
  unless isSmall n do throw outOfRange
  modify ({ · with node := n })
  return n

@[inline] def edgeOf (code : Nat) : Parser Nat := do
  if code < 2 then return code
  let n := shift (← get).edge (code / 2 - 1)
  unless isSmall n && n != 0 do throw outOfRange
  modify ({ · with edge := n })
  return n + n + code % 2

@[inline] def edge : Parser Nat := do edgeOf (← number)

@[inline] def hint : Parser Nat := do
  let code ← number
  if code % 2 = 0 then
    if isSmall (code / 2) then return code else throw outOfRange
  let n := shift (← get).node (code / 2)
  unless isSmall n do throw outOfRange
  modify ({ · with node := n })
  return n + n + 1

@[inline] def entry : Parser Entry := do
  let n ← node
  let code ← number
  if code = 0 then return .new n
  if code = 1 then return .edge n (n + n)
  return .edge n (← edgeOf (code - 2))

/-- The cursor is taken apart, so that the loop keeps it in registers. -/
@[specialize] def items {α} (item : Parser α) (numbers : @& Array Nat) (position node edge : Nat)
    (found : Array α) : Nat → EStateM.Result Fault Cursor (Array α)
  | 0 => .ok found ⟨position, node, edge⟩
  | count + 1 =>
    match item numbers ⟨position, node, edge⟩ with
    | .ok next c => items item numbers c.position c.node c.edge (found.push next) count
    | .error fault _ => .error fault {}

@[inline] def list {α} (item : Parser α) : Parser (Array α) := do
  let count ← number
  fun numbers c =>
    if count > numbers.size then .error .incomplete c
    else items item numbers c.position c.node c.edge (Array.emptyWithCapacity count) count

/-- The outer move, and the shared conjunctions. -/
def headerLists : Parser (List Nat × List (Nat × Nat)) := do
  let move ← list edge
  let gaps ← list do return (← number, ← small)
  let shared := gaps.foldl (init := #[]) fun shared (gap, gate) =>
    shared.push ((shared.back?.map (·.1 + 1)).getD 0 + gap, gate)
  return (move.toList, shared.toList)

/-- A step, or the slot that `end` names. -/
@[inline] def step : Parser (Step ⊕ Nat) := do
  match ← number with
  | 5 => return .inl (.propagate (← small) (← list edge) (← list hint))
  | 10 => return .inl (.delete (← list small))
  | 1 => return .inl (.gate (← list edge))
  | 2 => return .inl (.variable (← small))
  | 3 => return .inl (.name (← small) (← small) (← small) (← edge))
  | 4 => return .inl (.conjunct (← small) (← node) (← edge))
  | 6 => return .inl (.branch (← small) (← list do return (← node, ← edge)))
  | 7 => return .inl (.images (← small) (← list entry))
  | 8 => return .inl (.instance (← small) (← small) (← small))
  | 9 => return .inl (.bind (← small) (← list small))
  | 11 => return .inl (.forget (← list node))
  | 12 => return .inl (.close (← small))
  | 13 => return .inr (← small)
  | tag => throw (.malformed s!"no step has the tag {tag}")

end Parser

end Qed
