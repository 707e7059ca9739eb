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
  (number? name).filter fun number => !name.startsWith '0' && number < 2 ^ 31

/-- The variables of a QCIR file, and the gates that its output reaches. `mentions` has every name
as often as it occurs, and `gates` each gate's name and inputs, both in the order of the file. -/
def ofCircuit (mentions : Array String) (declared : List String)
    (gates : Array (String × Array String)) (output : String) :
    Except String (Array String × Array String) := do
  let index := Std.HashMap.ofArray (gates.map (·.1)).zipIdx
  let order ← inputsFirst (gates.map (·.2.filterMap (index[·]?)))
  let mut needed := Std.HashSet.ofList (output :: declared)
  let mut reached := #[]
  for gate in order.reverse do
    let (name, inputs) := gates[gate]!
    if needed.contains name then
      needed := (needed.erase name).insertMany inputs
      reached := reached.push name
  let mut variables := #[]
  for name in mentions do
    if needed.contains name then
      needed := needed.erase name
      variables := variables.push name
  if let some numbers := variables.mapM plainNumber? then
    variables := numbers.toList.mergeSort.toArray.map toString
  return (variables, reached.reverse)

end Order
