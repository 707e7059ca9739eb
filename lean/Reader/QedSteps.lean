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

/-- Adds the difference whose code is `z`. A negative sum wraps around, and so is not small. -/
@[inline] def shift (register z : UInt64) : UInt64 := register + (z >>> 1 ^^^ -(z &&& 1))

/-- A field of one number. From the register and the number, it gives its value, the new register,
and a result that must be small. -/
abbrev Field := UInt64 → UInt64 → UInt64 × UInt64 × UInt64

@[inline] def Field.slot : Field := fun register code => (code, register, code)

@[inline] def Field.node : Field := fun register code =>
  let n := shift register code
  (n, n, n)

@[inline] def Field.edge : Field := fun register code =>
  if code < 2 then (code, register, 0) else
  let n := shift register (code >>> 1 - 1)
  (2 * n + (code &&& 1), n, n ||| (n - 1))

@[inline] def Field.hint : Field := fun register code =>
  if code &&& 1 == 0 then (code, register, code >>> 1) else
  let n := shift register (code >>> 1)
  (2 * n + 1, n, n)

@[inline] def number : Parser Nat := fun numbers c =>
  if h : c.position < numbers.size then .ok numbers[c.position] { c with position := c.position + 1 }
  else .error .incomplete c

@[inline] def small : Parser Nat := do
  let n ← number
  if isSmall n then return n else throw outOfRange

@[inline] def node : Parser Nat := do
  let (n, register, small) := Field.node (← get).node.toUInt64 (← number).toUInt64
  if small >>> 31 != 0 then throw outOfRange
  modify ({ · with node := register.toNat })
  return n.toNat

@[inline] def edgeOf (code : Nat) : Parser Nat := do
  let (e, register, small) := Field.edge (← get).edge.toUInt64 code.toUInt64
  if small >>> 31 != 0 then throw outOfRange
  modify ({ · with edge := register.toNat })
  return e.toNat

@[inline] def edge : Parser Nat := do edgeOf (← number)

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

/-- Puts the values of the numbers from `start + i` on into `values`. Its last entry gets the
register, which spares a pair. The result is empty if a value is out of range. -/
@[specialize] def decodeAll (field : Field) (numbers : @& Array Nat) (start i : Nat)
    (register : UInt64) (values : Array Nat) : Array Nat :=
  if h : i + 1 < values.size then
    let (value, register, small) := field register (numbers.getD (start + i) 0).toUInt64
    if small >>> 31 != 0 then #[]
    else decodeAll field numbers start (i + 1) register (values.set i value.toNat)
  else values.setIfInBounds i register.toNat
termination_by values.size - i

/-- A list of such fields, and the register after it. Most of a proof is read here. -/
@[inline] def fields (field : Field) (register : Nat) : Parser (Array Nat × Nat) := do
  let count ← number
  let start := (← get).position
  if start + count > (← read).size then throw .incomplete
  let values := decodeAll field (← read) start 0 register.toUInt64 (.replicate (count + 1) 0)
  if values.isEmpty then throw outOfRange
  let register := values.getD count 0
  modify ({ · with position := start + count })
  return (values.pop, register)

@[inline] def slots : Parser (Array Nat) := return (← fields .slot 0).1

@[inline] def edges : Parser (Array Nat) := do
  let (values, edge) ← fields .edge (← get).edge
  modifyGet fun c => (values, { c with edge })

@[inline] def nodes (field : Field) : Parser (Array Nat) := do
  let (values, node) ← fields field (← get).node
  modifyGet fun c => (values, { c with node })

/-- The outer move, and the shared conjunctions. -/
def headerLists : Parser (List Nat × List (Nat × Nat)) := do
  let move ← edges
  let gaps ← list do return (← number, ← small)
  let shared := gaps.foldl (init := #[]) fun shared (gap, gate) =>
    shared.push ((shared.back?.map (·.1 + 1)).getD 0 + gap, gate)
  return (move.toList, shared.toList)

/-- What `check` makes of a step, or the slot that `end` names. Once `check` is inlined, no
step is built. -/
@[inline] def step {α} (check : Step → α) : Parser (α ⊕ Nat) := do
  match ← number with
  | 5 => return .inl <| check (.propagate (← small) (← edges) (← nodes .hint))
  | 10 => return .inl <| check (.delete (← slots))
  | 1 => return .inl <| check (.gate (← edges))
  | 2 => return .inl <| check (.variable (← small))
  | 3 => return .inl <| check (.name (← small) (← small) (← small) (← edge))
  | 4 => return .inl <| check (.conjunct (← small) (← node) (← edge))
  | 6 => return .inl <| check (.branch (← small) (← list do return (← node, ← edge)))
  | 7 => return .inl <| check (.images (← small) (← list entry))
  | 8 => return .inl <| check (.instance (← small) (← small) (← small))
  | 9 => return .inl <| check (.bind (← small) (← slots))
  | 11 => return .inl <| check (.forget (← nodes .node))
  | 12 => return .inl <| check (.close (← small))
  | 13 => return .inr (← small)
  | tag => throw (.malformed s!"no step has the tag {tag}")

end Parser

end Qed
