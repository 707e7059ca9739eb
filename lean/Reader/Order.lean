import Spec.Text

/-!
# The order in which variables and gates are numbered

A proof fits only one numbering. The meaning of a file does not depend on it: the readers in `Spec`
take any order, and refuse one in which a gate reads a name that has no number yet.
-/

namespace Order

/-- The gates in the order of their indices, except that a gate's inputs move before it. -/
def inputsFirst (inputs : Array (Array Nat)) : Except String (Array Nat) := do
  let mut isEntered := Array.replicate inputs.size false
  let mut isPlaced := isEntered
  let mut order := #[]
  let bound := inputs.foldl (· + ·.size + 1) 1
  for root in [0:inputs.size] do
    if isPlaced[root]! then continue
    -- Each gate on the path, with the position of its next input.
    let mut path := [(root, 0)]
    for _ in [0:bound] do
      let (gate, position) :: above := path | break
      isEntered := isEntered.set! gate true
      match inputs[gate]![position]? with
      | none =>
        isPlaced := isPlaced.set! gate true
        order := order.push gate
        path := above
      | some input =>
        path := (gate, position + 1) :: above
        unless isPlaced[input]! do
          if isEntered[input]! then throw "a gate depends on itself"
          path := (input, 0) :: path
  return order

/-- The number that `name` spells in the usual way, if it can name a DIMACS variable. -/
def plainNumber? (name : String) : Option Nat :=
  (Span.number? { file := name.toUTF8 }).filter fun n => !name.startsWith '0' && n < 2 ^ 31

/-- The variables of a QCIR file, and the gates that its output reaches, as indices into `names`.
Names and gates come in the order of the file, and `inputs` has the literals of each gate. -/
def ofCircuit (names : Array String) (declared gates : Array Nat) (inputs : Array (Array Nat))
    (output : Nat) : Except String (Array Nat × Array Nat) := do
  let mut gateOf := Array.replicate names.size gates.size
  for gate in [0:gates.size] do gateOf := gateOf.set! gates[gate]! gate
  let order ← inputsFirst (inputs.map fun literals =>
    (literals.map (gateOf[· / 2]!)).filter (· < gates.size))
  let mut isNeeded :=
    (declared.push (output / 2)).foldl (·.set! · true) (Array.replicate names.size false)
  for gate in order.reverse do
    unless isNeeded[gates[gate]!]! do continue
    for literal in inputs[gate]! do isNeeded := isNeeded.set! (literal / 2) true
  let variables := (Array.range names.size).filter fun name => isNeeded[name]! &&
    gateOf[name]! == gates.size
  let reached := (order.map (gates[·]!)).filter (isNeeded[·]!)
  let some numbers := variables.mapM (plainNumber? names[·]!) | return (variables, reached)
  return (((numbers.zip variables).toList.mergeSort (·.1 ≤ ·.1)).toArray.map (·.2), reached)

end Order
