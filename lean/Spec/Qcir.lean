import Reader.Order

/-! # Prenex QCIR -/

namespace Qcir

/-- `keyword(arguments)` or `gate = keyword(arguments)`. An argument is a sign and a name. -/
structure Statement where
  gate : Option String
  keyword : String
  arguments : Array (Nat × String)
  deriving BEq

def name (text : String) : Except String String :=
  let name := trim text
  if !name.isEmpty && name.all (fun c => c.isAlphanum || c == '_' || c.toNat ≥ 0xc0) then pure name
  else throw s!"expected a name, found {quoted text}"

/-- Reads the text before a closing parenthesis. -/
def statement (text : String) : Except String Statement := do
  let [head, list] := pieces (· == '(') text | throw s!"expected a statement, found {quoted text}"
  if list.contains ';' then throw s!"the formula is not prenex: {quoted text}"
  let items := if (trim list).isEmpty then [] else pieces (· == ',') list
  let arguments ← items.toArray.mapM fun item =>
    let (sign, rest) := splitSign (trim item)
    return (sign, ← name rest)
  match pieces (· == '=') head with
  | [keyword] => return ⟨none, (trim keyword).toLower, arguments⟩
  | [gate, keyword] => return ⟨some (← name gate), (trim keyword).toLower, arguments⟩
  | _ => throw s!"expected a statement, found {quoted text}"

def gate : String → Array Nat → Except String Gate
  | "and", inputs => pure (.and inputs)
  | "or", inputs => pure (.or inputs)
  | "xor", #[a, b] => pure (.xor a b)
  | "ite", #[condition, a, b] => pure (.ite condition a b)
  | keyword, inputs => throw s!"there is no gate {quoted keyword} with {inputs.size} inputs"

structure File where
  free : Array String := #[]
  bound : Array (Bool × String) := #[]
  output : Option (Nat × String) := none
  definitions : Std.HashMap String Statement := {}
  /-- The gates with their inputs, and all names, in the order of the file. Only for `Order`. -/
  gates : Array (String × Array String) := #[]
  mentions : Array String := #[]

def File.add (file : File) (s : Statement) : Except String File := do
  let names := s.arguments.map (·.2)
  let file := { file with mentions := file.mentions ++ names }
  match s.gate, s.keyword, s.arguments.all (·.1 == 0) with
  | none, "free", true => return { file with free := file.free ++ names }
  | none, "exists", true => return { file with bound := file.bound ++ names.map (true, ·) }
  | none, "forall", true => return { file with bound := file.bound ++ names.map (false, ·) }
  | none, "output", _ =>
    let (none, #[output]) := (file.output, s.arguments) | throw "there must be just one output"
    return { file with output := some output }
  | none, keyword, _ => throw s!"a bad statement {quoted keyword}"
  | some name, _, _ =>
    match file.definitions[name]? with
    | some earlier => if earlier == s then return file else throw s!"{name} has two definitions"
    | none =>
      return { file with
        definitions := file.definitions.insert name s, gates := file.gates.push (name, names) }

/-- The literal of a sign and a name. -/
def literal (numbers : Std.HashMap String Nat) (argument : Nat × String) : Except String Nat :=
  match numbers[argument.2]? with
  | some x => pure (2 * x + argument.1)
  | none => throw s!"{argument.2} is used before it is defined"

def read (lines : List String) : Except String Formula := do
  let text := "\n".intercalate (lines.map fun line => (line.takeWhile (· != '#')).copy)
  let parts := pieces (· == ')') text
  let rest := parts.getLastD ""
  unless rest.all (fun c => c.isWhitespace || c == '\x1a') do throw s!"unexpected {quoted rest}"
  let file ← parts.dropLast.foldlM (fun file part => do File.add file (← statement part)) {}
  let bound := (file.free.map (true, ·) ++ file.bound).toList
  let declared := bound.map (·.2)
  let some output := file.output | throw "there is no output"
  unless file.definitions.contains output.2 || declared.contains output.2 do
    throw s!"the output {output.2} is not defined"

  let (variables, gateNames) ← Order.ofCircuit file.mentions declared file.gates output.2
  if let some name := (declared ++ variables.toList).find? file.definitions.contains then
    throw s!"{name} is both a variable and a gate"
  let mut numbers := Std.HashMap.ofArray (variables.zipIdx 1)
  let bound ← bound.mapM fun (player, name) => return ⟨player, (← literal numbers (0, name)) / 2⟩
  let mut gates := #[]
  for name in gateNames do
    let some s := file.definitions[name]? | throw s!"{name} is no gate"
    gates := gates.push (← gate s.keyword (← s.arguments.mapM (literal numbers)))
    numbers := numbers.insert name (variables.size + gates.size)
  let matrix := .circuit gates.toList (← literal numbers output)
  return ⟨variables, ← closePrefix variables.size bound, matrix⟩

end Qcir
