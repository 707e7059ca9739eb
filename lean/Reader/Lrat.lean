import Checker.Strategy
import Reader.Stream

/-! # Feeds an LRAT file, as text or in binary, to the checker of strategies -/

namespace Lrat

/-- The checker counts clauses and variables without gaps. -/
structure Numbering where
  /-- The validation CNF has the ids 1 to `givenClauses`, and variables below `givenVariables`. -/
  givenClauses : Nat
  givenVariables : Nat
  lastId : Nat := givenClauses
  nextPosition : Nat := givenClauses
  positions : Std.HashMap Nat Nat := {}
  variables : Std.HashMap Nat Nat := {}

/-- For an unknown id, this is a position without a clause. -/
@[inline] def Numbering.position (n : Numbering) (id : Nat) : Nat :=
  if id ≤ n.givenClauses then id - 1 else n.positions.getD id n.nextPosition

def Numbering.addVariable (n : Numbering) (x : Nat) : Numbering :=
  if x < n.givenVariables then n
  else { n with variables := n.variables.insertIfNew x (n.givenVariables + n.variables.size) }

@[inline] def Numbering.literal (n : Numbering) (l : Nat) : Nat :=
  if l / 2 < n.givenVariables then l else 2 * n.variables.getD (l / 2) 0 + l % 2

/-- Each negative hint names a RAT partner, and the hints behind it are that partner's. -/
def Numbering.addition (n : @& Numbering) (literals hints : Array Nat) : Addition := Id.run do
  let clause := literals.map n.literal
  let some first := hints.findIdx? (· % 2 == 1)
    | return { clause, hints := hints.map (n.position <| · / 2) }
  let mut cases := {}
  let mut partners := #[]
  for hint in hints.extract first do
    if hint % 2 == 1 then partners := partners.push (n.position (hint / 2))
    else cases := cases.alter partners.back! fun known =>
      (known.getD #[]).push (n.position (hint / 2))
  return ⟨clause, (hints.extract 0 first).map (n.position <| · / 2), partners, cases⟩

inductive Line where
  | add (id : Nat) (literals hints : Array Nat)
  | delete (ids : Array Nat)
  | malformed

/-- In binary, 1 is the code of -0. In text it stands for `d`. -/
def findZero (isText : Bool) (numbers : @& Array Nat) (i : Nat) : Option Nat :=
  if h : i < numbers.size then
    if numbers[i] = 0 || numbers[i] = 1 && !isText then some i else findZero isText numbers (i + 1)
  else none

/-- The line that starts at `i` and the position behind it, if it is complete. -/
def line? (isText : Bool) (numbers : @& Array Nat) (i : Nat) : Option (Line × Nat) := do
  let first ← numbers[i]?
  let second ← numbers[i + 1]?
  if if isText then second == 1 else first == 'd'.toNat then
    let start := if isText then i + 2 else i + 1
    let stop ← findZero isText numbers start
    let ids := numbers.extract start stop
    return (if ids.all (· % 2 == 0) then .delete (ids.map (· / 2)) else .malformed, stop + 1)
  let (id, start) := if isText then (first, i + 1) else (second, i + 2)
  if id % 2 == 1 || !isText && first != 'a'.toNat then return (.malformed, i)
  let middle ← findZero isText numbers start
  let stop ← findZero isText numbers (middle + 1)
  let (literals, hints) := (numbers.extract start middle, numbers.extract (middle + 1) stop)
  let isValid := literals.all (fun l => 1 < l && l >>> 32 == 0) && hints.all (1 < ·)
  return (if isValid then .add (id / 2) literals hints else .malformed, stop + 1)

inductive Progress (f : Formula) (s : Strategy) where
  | running (run : Strategy.Run f s) (numbering : Numbering)
  | ended (checked : ∃ steps last, Strategy.check f s steps last = .ok ())

variable {f : Formula} {s : Strategy}

def Progress.feed : Progress f s → Line → Except Failure (Progress f s)
  | _, .malformed => throw (.unreadable "a step is malformed")
  | .ended checked, _ => pure (.ended checked)
  | .running run n, .delete ids => do
    let run ← (run.feed (.delete (ids.map n.position))).mapError .rejected
    return .running run { n with positions := ids.foldl (·.erase ·) n.positions }
  | .running run n, .add id literals hints =>
    .mapError (fun cause => .rejected s!"step {id}: {cause}") do
    require (n.lastId < id) "its id is not above all earlier ones"
    let n := literals.foldl (·.addVariable <| · / 2) n
    let addition := n.addition literals hints
    if literals.isEmpty then
      let ⟨checked⟩ ← run.finish (·.finish addition.hints)
      return .ended (checked.imp fun _ ok => ⟨_, ok⟩)
    return .running (← run.feed (.add addition))
      { n with lastId := id, positions := n.positions.insert id n.nextPosition,
               nextPosition := n.nextPosition + 1 }

def consume (isText : Bool) (numbers : @& Array Nat) (progress : Progress f s) (i : Nat) :
    Nat → Except Failure (Progress f s × Nat)
  | 0 => pure (progress, i)
  | fuel + 1 =>
    match line? isText numbers i with
    | none => pure (progress, i)
    | some (line, next) => do consume isText numbers (← progress.feed line) next fuel

def checkFile (run : Strategy.Run f s) (file : IO.FS.Handle) :
    ExceptT Failure IO (PLift (∃ steps last, Strategy.check f s steps last = .ok ())) := do
  let head ← file.read 4096
  if isCompressed head then throw (.unreadable "qedcheck does not read compressed files")
  let head := if head.extract 0 3 == ⟨#[0xef, 0xbb, 0xbf]⟩ then head.extract 3 head.size else head
  let isText := head[0]? != some 'a'.toUInt8 && head[0]? != some 'd'.toUInt8
  let givenVariables := f.names.size + (Validation.helpers f s.player).length + s.gates.length + 2
  let first := Progress.running run { givenClauses := run.1.clauses.size, givenVariables }
  match ← stream file head isText first fun progress numbers =>
      consume isText numbers progress 0 numbers.size with
  | .ended checked => return ⟨checked⟩
  | .running .. => throw (.rejected "the proof ends without the empty clause")

end Lrat
