import Reader.Order

/-! # Prenex QCIR -/

namespace Qcir

/-- The statements of a file. A name is given by its index in `names`, and a literal is twice that,
plus 1 if it is negated. -/
structure File where
  names : Array String := #[]
  indices : Std.HashMap String Nat := {}
  free : Array Quantifier := #[]
  bound : Array Quantifier := #[]
  output : Option Nat := none
  /-- The keyword and the inputs of each gate. -/
  definitions : Std.HashMap Nat (String × Array Nat) := {}
  gates : Array Nat := #[]

@[inline] def File.index (file : File) (word : Span) : Except String (File × Nat) := do
  if word.isEmpty || word.contains fun c => !c.isAlphanum && c != '_' && c.toNat < 128 then
    throw (word.fault "expected a name")
  let name := word.text
  if let some index := file.indices[name]? then return (file, index)
  let index := file.names.size
  let file := { file with names := file.names.push name, indices := file.indices.insert name index }
  return (file, index)

def File.literals (file : File) (list : Span) : Except String (File × Array Nat) := do
  if list.contains (· == ';') then throw (list.fault "the formula is not prenex")
  if list.trim.isEmpty then return (file, #[])
  list.foldPieces (· == ',') (file, #[]) fun (file, literals) item => do
    let item := item.trim
    let (file, index) ← file.index (item.drop item.sign).trim
    return (file, literals.push (2 * index + item.sign))

/-- Reads `keyword(literals` or `name = keyword(literals`. -/
def File.add (file : File) (statement : Span) : Except String File := do
  unless statement.contains (· == '(') do throw (statement.fault "expected a statement")
  let (head, list) := (statement.before (· == '('), statement.after (· == '('))
  if head.contains (· == '=') then
    let (file, name) ← file.index (head.before (· == '=')).trim
    let (file, inputs) ← file.literals list
    let definition := ((head.after (· == '=')).trim.text.toLower, inputs)
    if let some earlier := file.definitions[name]? then
      if earlier == definition then return file else throw (head.fault "a second definition")
    return { file with
      definitions := file.definitions.insert name definition, gates := file.gates.push name }
  let (file, literals) ← file.literals list
  let block (player : Bool) := literals.map fun literal => Quantifier.mk player (literal / 2)
  match head.trim.text.toLower, literals.all (· % 2 == 0), literals, file.output with
  | "free", true, _, _ => return { file with free := file.free ++ block true }
  | "exists", true, _, _ => return { file with bound := file.bound ++ block true }
  | "forall", true, _, _ => return { file with bound := file.bound ++ block false }
  | "output", _, #[output], none => return { file with output }
  | _, _, _, _ => throw (statement.fault "expected free, exists, forall, one output or a gate")

def gate : String → Array Nat → Except String Gate
  | "and", inputs => pure (.and inputs)
  | "or", inputs => pure (.or inputs)
  | "xor", #[a, b] => pure (.xor a b)
  | "ite", #[condition, a, b] => pure (.ite condition a b)
  | keyword, inputs => throw s!"there is no gate {keyword.quote} with {inputs.size} inputs"

/-- `numbers` has the formula's variable for each name, or 0 if it has none yet. -/
@[inline] def renumber (numbers : Array Nat) (literal : Nat) : Except String Nat :=
  if numbers[literal / 2]! == 0 then throw "a name is used before it is defined"
  else pure (2 * numbers[literal / 2]! + literal % 2)

def read (text : Span) : Except String Formula := do
  let code := Id.run <| text.foldPieces (· == '\n') ByteArray.empty fun code line =>
    (code ++ line.file.extract line.start (line.before (· == '#')).stop).push '\n'.toUInt8
  let file : File ← Span.foldPieces { file := code } (· == ')') {} fun file piece => do
    if piece.stop < code.size then file.add piece
    else if piece.contains fun c => !c.isBlank && c != '\x1a' then
      throw (piece.fault "a statement is not closed")
    else return file
  let bound := file.free ++ file.bound
  let some output := file.output | throw "there is no output"
  unless file.definitions.contains (output / 2) || bound.any (·.var == output / 2) do
    throw "the output is not defined"

  let (variables, gateNames) ← Order.ofCircuit file.names (bound.map (·.var)) file.gates
    (file.gates.map (file.definitions[·]!.2)) output
  if let some name := (bound.map (·.var) ++ variables).find? file.definitions.contains then
    throw s!"{file.names[name]!} is both a variable and a gate"
  let mut numbers := Array.replicate file.names.size 0
  for (name, x) in variables.zipIdx 1 do numbers := numbers.set! name x
  let bound ← bound.mapM fun q => return ⟨q.player, (← renumber numbers (2 * q.var)) / 2⟩
  let mut gates := #[]
  for name in gateNames do
    let (keyword, inputs) := file.definitions[name]!
    gates := gates.push (← gate keyword (← inputs.mapM (renumber numbers)))
    numbers := numbers.set! name (variables.size + gates.size)
  let matrix := .circuit gates.toList (← renumber numbers output)
  return ⟨variables.map (file.names[·]!), ← closePrefix variables.size bound.toList, matrix⟩

end Qcir
