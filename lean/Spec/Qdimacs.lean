import Spec.Text

/-! # QDIMACS -/

namespace Qdimacs

def isHeader (line : Span) : Bool :=
  match line.words with
  | [p, cnf, v, c] => p.text == "p" && cnf.text == "cnf" && v.number?.isSome && c.number?.isSome
  | _ => false

/-- The lists that a `0` closes, with the file's own numbers for the variables. -/
structure Body where
  bound : Array Quantifier := #[]
  clauses : Array (Array Nat) := #[]
  /-- The player of the open list if it is a quantifier line, and otherwise its literals. -/
  player : Option Bool := none
  literals : Array Nat := Array.emptyWithCapacity 3
  /-- After SATLIB's `%`, or Ctrl-Z, only zeros may follow. -/
  hasEnded : Bool := false

@[inline] def Body.isBetweenLists (b : Body) : Bool := b.player.isNone && b.literals.isEmpty

@[inline] def Body.addWord (b : Body) (word : Span) : Except String Body := do
  if word.isEmpty then return b
  match (word.drop word.sign).number?, word.sign, b.player, b.hasEnded with
  | some 0, 0, _, true => return b
  | some 0, 0, some _, false => return { b with player := none }
  | some 0, 0, none, false =>
    return { b with clauses := b.clauses.push b.literals, literals := Array.emptyWithCapacity 3 }
  | some x@(_ + 1), 0, some player, false => return { b with bound := b.bound.push ⟨player, x⟩ }
  | some x@(_ + 1), sign, none, false =>
    return { b with literals := b.literals.push (2 * x + sign) }
  | _, _, _, _ =>
    if (word.text == "e" || word.text == "a") && b.isBetweenLists && b.clauses.isEmpty then
      return { b with player := some (word.text == "e") }
    if word.text == "%" || word.text == "\x1a" then return { b with hasEnded := true }
    throw (word.fault "unexpected word")

/-- A comment starts with `c`, at the start of a line or after a closing `0`. -/
@[inline] def Body.addLine (b : Body) (line : Span) : Except String Body := do
  let data := line.before (· == 'c')
  let b ← data.foldPieces Char.isBlank b addWord
  if data.stop == line.stop || data.trim.isEmpty || b.isBetweenLists then return b
  throw (line.fault "a comment starts inside a list")

/-- Reads what follows the header. The variables that occur are numbered anew, in rising order. -/
def read (text : Span) : Except String Formula := do
  let b ← text.foldPieces (· == '\n') {} Body.addLine
  unless b.isBetweenLists do throw "the last list has no closing 0"
  let used := Std.HashSet.ofArray (b.bound.map (·.var))
  let used := b.clauses.foldl (fun used clause => clause.foldl (·.insert <| · / 2) used) used
  let names := used.toList.mergeSort
  let var := Std.HashMap.ofList (names.zipIdx 1)
  let bound := b.bound.toList.map fun ⟨player, x⟩ => ⟨player, var[x]!⟩
  let clauses := b.clauses.map (·.map fun literal => 2 * var[literal / 2]! + literal % 2)
  return ⟨names.toArray.map toString, ← closePrefix names.length bound, .cnf clauses.toList⟩

end Qdimacs
