import Spec.Text

/-! # QDIMACS -/

namespace Qdimacs

/-- A comment is a line that starts with `c`, or a lone `c` after a `0` and what follows it. -/
def wordsBeforeComment (line : String) : List String :=
  let all := words line
  let before := all.takeWhile (· != "c")
  if all.head?.any (·.startsWith 'c') then [] else if before.getLast? == some "0" then before else all

def isHeader (line : String) : Bool :=
  match words line with
  | ["p", "cnf", variables, clauses] => (number? variables).isSome && (number? clauses).isSome
  | _ => false

/-- The lists that a `0` closes, with the file's own numbers for the variables. -/
structure Body where
  bound : Array Quantifier := #[]
  clauses : Array (Array Nat) := #[]
  /-- The player of the open list if it is a quantifier line, and its literals so far. -/
  player : Option Bool := none
  literals : Array Nat := #[]
  /-- After SATLIB's `%`, or Ctrl-Z, only zeros may follow. -/
  hasEnded : Bool := false

def Body.isBetweenLists (body : Body) : Bool := body.player.isNone && body.literals.isEmpty

def Body.add (body : Body) (word : String) : Except String Body :=
  let (sign, digits) := splitSign word
  match number? digits, body.hasEnded, body.player, sign with
  | some 0, true, _, 0 => pure body
  | some 0, false, none, 0 =>
    pure { body with clauses := body.clauses.push body.literals, literals := #[] }
  | some 0, false, some _, 0 => pure { body with player := none }
  | some x@(_ + 1), false, none, _ => pure { body with literals := body.literals.push (2 * x + sign) }
  | some x@(_ + 1), false, some player, 0 => pure { body with bound := body.bound.push ⟨player, x⟩ }
  | _, _, _, _ =>
    if (word == "e" || word == "a") && body.isBetweenLists && body.clauses.isEmpty then
      pure { body with player := some (word == "e") }
    else if word == "%" || word == "\x1a" then pure { body with hasEnded := true }
    else throw s!"unexpected {quoted word}"

/-- Reads the lines after the header, the first of which has the number `firstLine`. The variables
that occur are numbered anew, without gaps and in rising order. -/
def read (lines : List String) (firstLine : Nat) : Except String Formula := do
  let mut body : Body := {}
  for (line, place) in lines.zipIdx firstLine do
    body ← ((wordsBeforeComment line).foldlM Body.add body).mapError (s!"line {place}: {·}")
  unless body.isBetweenLists do throw "the last list has no closing 0"
  let used := Std.HashSet.ofArray (body.bound.map (·.var))
  let used := body.clauses.foldl (fun used clause => clause.foldl (·.insert <| · / 2) used) used
  let names := used.toList.mergeSort
  let var := Std.HashMap.ofList (names.zipIdx 1)
  let bound := body.bound.toList.map fun ⟨player, x⟩ => ⟨player, var[x]!⟩
  let clauses := body.clauses.map (·.map fun literal => 2 * var[literal / 2]! + literal % 2)
  return ⟨names.toArray.map toString, ← closePrefix names.length bound, .cnf clauses.toList⟩

end Qdimacs
