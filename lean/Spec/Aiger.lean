import Reader.Order
import Spec.Strategy

/-!
# Strategies in AIGER

A verdict on a formula does not depend on this file. It says which functions have been checked.
-/

namespace Aiger

structure File where
  inputs : Array Nat
  outputs : Array Nat
  /-- The literals of a gate and of its two inputs. -/
  gates : Array (Nat × Nat × Nat)
  /-- By their keys, such as `i0` and `o3`. -/
  symbols : Std.HashMap String (List String)

/-- Reads some bytes, from a position that moves. -/
abbrev Parser := ReaderT ByteArray (StateT Nat (Except String))

/-- The words of the next line that is not blank. -/
def nextLine : Parser (List Span) := do
  let bytes ← read
  let first := (bytes.findIdx? (· > 32) (← get)).getD bytes.size
  let last := (bytes.findIdx? (· == 10) first).getD bytes.size
  set (last + 1)
  return Span.words ⟨bytes, first, last⟩

def numbers (count : Nat) : Parser (Array Nat) := do
  let some found := ((← nextLine).mapM Span.number?).filter (·.length == count)
    | throw s!"expected a line of {count} literals"
  return found.toArray

/-- `literal` less the next number of a binary file. -/
def subtractDelta (literal : Nat) : Parser Nat := do
  let mut delta := 0
  for shift in [0, 7, 14, 21, 28] do
    let some byte := (← read)[← getModify (· + 1)]? | throw "the file is cut off"
    delta := delta + (byte.toNat % 128) <<< shift
    if byte < 128 && delta ≤ literal then return literal - delta
  throw "a gate is malformed"

def file : Parser File := do
  let kind :: counts ← nextLine | throw "the file is empty"
  let kind := kind.text
  let (true, some (largest :: inputCount :: latches :: outputCount :: gateCount :: properties)) :=
    (kind == "aag" || kind == "aig", counts.mapM Span.number?) | throw "expected an AIGER header"
  unless (latches :: properties).all (· == 0) do throw "the circuit is not combinational"
  if kind == "aig" && largest != inputCount + gateCount then throw "the header does not add up"
  let size := (← read).size
  if inputCount > size + 2 ^ 22 || outputCount + gateCount > size then throw "the file is cut off"
  let inputs ← (Array.range inputCount).mapM fun i =>
    if kind == "aig" then return 2 * (i + 1) else return (← numbers 1)[0]!
  let outputs ← (Array.range outputCount).mapM fun _ => return (← numbers 1)[0]!
  let gates ← (Array.range gateCount).mapM fun i => do
    if kind == "aig" then
      let gate := 2 * (inputCount + i + 1)
      let a ← subtractDelta gate
      return (gate, a, ← subtractDelta a)
    let line ← numbers 3
    return (line[0]!, line[1]!, line[2]!)
  unless (inputs ++ gates.map (·.1)).all (· / 2 ≤ largest) do throw "a literal is above the header's"
  let mut symbols := {}
  for _ in [0:size] do
    let key :: name ← nextLine | break
    if key.text == "c" then break
    let (kind, count) := if key.startsWith 'i' then ('i', inputCount) else ('o', outputCount)
    let some position := (key.drop 1).number?.filter (key.startsWith kind && · < count)
      | throw (key.fault "a symbol for no input or output")
    if name.isEmpty || symbols.contains s!"{kind}{position}" then throw (key.fault "a bad symbol")
    symbols := symbols.insert s!"{kind}{position}" (name.map (·.text))
  for (literal, i) in outputs.zipIdx do
    if !symbols.contains s!"o{i}" && (literal < 2 || literal % 2 == 1) then
      throw s!"output {i} has no symbol, and its literal is no variable's"
  return ⟨inputs, outputs, gates, symbols⟩

def read (bytes : ByteArray) : Except String File := (file bytes).run' 0

/-- The variable of an input or an output. Its symbol is a name, or a level and a name. Without a
symbol, its AIGER index is the name. -/
def File.variable? (file : File) (variables : Std.HashMap String Nat) (key : String)
    (literal : Nat) : Option Nat :=
  match file.symbols[key]? with
  | none => variables[toString (literal / 2)]?
  | some [name] => variables[name]?
  | some [level, name] => level.toNat? *> variables[name]?
  | some _ => none

/-- The strategy's variable for each AIGER index, and its rank: the constant, the inputs, the
gates. -/
abbrev Nodes := Std.HashMap Nat (Nat × Nat)

/-- The strategy's literal for one of AIGER, and its rank. -/
def Nodes.literal (nodes : Nodes) (literal : Nat) : Except String (Nat × Nat) :=
  match nodes[literal / 2]? with
  | some (x, rank) => pure (2 * x + literal % 2, 2 * rank + literal % 2)
  | none => throw s!"literal {literal} is neither a gate nor a variable of the formula"

def File.toStrategy (file : File) (f : Formula) : Except String Strategy := do
  let defined := file.inputs ++ file.gates.map (·.1)
  unless defined.all (fun l => l != 0 && l % 2 == 0) &&
      (Std.HashSet.ofArray defined).size == defined.size do
    throw "a literal is defined twice, or cannot be defined"
  let variables := Std.HashMap.ofArray (f.names.zipIdx 1)
  let mut nodes : Nodes := {(0, (0, 0))}
  let mut inputs := #[]
  for (literal, i) in file.inputs.zipIdx do
    if let some x := file.variable? variables s!"i{i}" literal then
      nodes := nodes.insert (literal / 2) (x, nodes.size)
      inputs := inputs.push x

  let index := Std.HashMap.ofArray (file.gates.map (·.1 / 2)).zipIdx
  let mut gates := #[]
  let gateInputs := file.gates.map fun (_, a, b) => #[a, b].filterMap (index[· / 2]?)
  for i in ← Order.inputsFirst gateInputs do
    let (gate, a, b) := file.gates[i]!
    let ((a, rankOfA), (b, rankOfB)) := (← nodes.literal a, ← nodes.literal b)
    gates := gates.push (if rankOfA ≥ rankOfB then (a, b) else (b, a))
    nodes := nodes.insert (gate / 2) (f.names.size + gates.size, nodes.size)

  let mut outputs := #[]
  let mut result := none
  for (literal, i) in file.outputs.zipIdx do
    let isResult := i + 1 == file.outputs.size && file.symbols[s!"o{i}"]? == some ["result"]
    if isResult && literal < 2 then result := some (literal == 1)
    else if let some x := file.variable? variables s!"o{i}" literal then
      outputs := outputs.push (x, (← nodes.literal literal).1)
    else if isResult then throw "the output `result` is not constant"

  let owner := Std.HashMap.ofList (f.quantifiers.map fun q => (q.var, q.player))
  let some player := result <|> outputs[0]?.map (owner[·.1]!) <|> inputs[0]?.map (!owner[·]!)
    | throw "nothing shows which player is to win"
  unless inputs.all (owner[·]! != player) && (Std.HashSet.ofArray inputs).size == inputs.size do
    throw "an input is not the opponent's variable, or is named twice"
  return ⟨player, gates.toList, outputs.toList⟩

end Aiger
