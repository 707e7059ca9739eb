import Spec.Strategy
import Checker.WellFormed

/-! # The validation CNF of docs/evidence.md

Repeated literals stay, because our LRAT checker reads a clause as a set. -/

namespace Validation

def andClauses (gate : Nat) (inputs : Array Nat) : List (Array Nat) :=
  inputs.toList.map (#[neg gate, ·]) ++ [#[gate] ++ inputs.map neg]

def iteClauses (gate c t e : Nat) : List (Array Nat) :=
  [#[neg gate, neg c, t], #[neg gate, c, e], #[gate, neg c, neg t], #[gate, c, neg e]]

def gateClauses (x : Nat) : Gate → List (Array Nat)
  | .and inputs => andClauses (2 * x) inputs
  | .or inputs => andClauses (2 * x + 1) (inputs.map neg)
  | .xor a b => iteClauses (2 * x) a (neg b) b
  | .ite c t e => iteClauses (2 * x) c t e

def AllHold (v : Assignment) (cnf : List (Array Nat)) : Prop := ∀ clause ∈ cnf, Satisfies v clause

variable {v α : Assignment}

theorem AllHold.append {a b} (ha : AllHold v a) (hb : AllHold v b) : AllHold v (a ++ b) := by
  grind [AllHold]

theorem AllHold.flatMap {γ} {items : List γ} {f} (h : ∀ item ∈ items, AllHold v (f item)) :
    AllHold v (items.flatMap f) := fun clause mem =>
  have ⟨item, mem, within⟩ := List.mem_flatMap.mp mem
  h item mem clause within

theorem andClauses_hold {gate} {inputs : Array Nat} (h : holds v gate = inputs.all (holds v)) :
    AllHold v (andClauses gate inputs) := by
  rw [Bool.eq_iff_iff, Array.all_eq_true'] at h
  refine .append ?_ ?_ <;> simp [AllHold, Satisfies]
  · grind
  · by_cases yes : holds v gate
    · exact .inl yes
    · have ⟨l, mem, no⟩ : ∃ l ∈ inputs, holds v l = false := by grind
      exact .inr ⟨neg l, ⟨l, mem, rfl⟩, by simp [no]⟩

theorem iteClauses_hold {gate c t e}
    (h : holds v gate = if holds v c then holds v t else holds v e) :
    AllHold v (iteClauses gate c t e) := by
  simp [AllHold, iteClauses, Satisfies]; grind

theorem gateClauses_hold {x} {gate : Gate} (h : v x = gate.value v) :
    AllHold v (gateClauses x gate) := by
  cases gate with
  | and inputs => exact andClauses_hold (by rw [holds_double, h, Gate.value])
  | or inputs =>
    refine andClauses_hold ?_
    rw [holds_double_succ, h, Gate.value, Bool.eq_iff_iff]
    simp [-Array.size_map]
  | xor a b => exact iteClauses_hold (by simp [h, Gate.value]; grind)
  | ite c t e => exact iteClauses_hold (by simp [h, Gate.value])

theorem withGates_gate {gates next gate x} (ordered : areOrdered next gates)
    (mem : (gate, x) ∈ gates.zipIdx next) :
    (∀ l ∈ gate.inputs, l / 2 < x) ∧
      withGates α next gates x = gate.value (withGates α next gates) := by
  induction gates generalizing α next with
  | nil => simp at mem
  | cons first rest ih =>
    simp [areOrdered] at ordered
    rcases List.mem_cons.mp mem with eq | mem
    · cases eq
      refine ⟨ordered.1, ?_⟩
      rw [Gate.value_congr fun l mem => withGates_below (ordered.1 l mem),
        withGates, withGates_below (by omega)]
      simp [Assignment.set]
    · exact ih ordered.2 mem

/-- What the variables after the formula's own stand for: its gates, or that a clause is false. -/
def helpers (f : Formula) (player : Bool) : List Gate :=
  match f.matrix, player with
  | .cnf _, false => []
  | .cnf clauses, true => clauses.map fun clause => .and (clause.map neg)
  | .circuit gates _, _ => gates

/-- The clauses which say that `player` has lost. -/
def matrixClauses (f : Formula) (player : Bool) : List (Array Nat) :=
  let next := f.names.size + 1
  match f.matrix, player with
  | .cnf clauses, false => clauses
  | .cnf clauses, true =>
    (clauses.zipIdx next).flatMap (fun (clause, s) => clause.toList.map (#[2 * s + 1, neg ·])) ++
      [((clauses.zipIdx next).map (2 * ·.2)).toArray]
  | .circuit gates output, _ =>
    (gates.zipIdx next).flatMap (fun (gate, x) => gateClauses x gate) ++
      [#[if player then neg output else output]]

theorem matrixClauses_hold {f : Formula} {player} (inRange : f.matrix.isInRange (f.names.size + 1))
    (ordered : areOrdered (f.names.size + 1) (helpers f player)) (lost : f.matrixValue α ≠ player)
    (same : ∀ x < f.names.size + 1 + (helpers f player).length,
      v x = withGates α (f.names.size + 1) (helpers f player) x) :
    AllHold v (matrixClauses f player) := by
  have defined {gate x} (mem : (gate, x) ∈ (helpers f player).zipIdx (f.names.size + 1)) :
      v x = gate.value v := by
    have ⟨earlier, value⟩ := withGates_gate (α := α) ordered mem
    have lt := (List.mem_zipIdx mem).2.1
    rw [same x lt, value]
    exact Gate.value_congr fun l mem => (same _ (Nat.lt_trans (earlier l mem) lt)).symm
  have own {l} (lt : l / 2 < f.names.size + 1) : holds v l = holds α l :=
    holds_congr ((same _ (by omega)).trans (withGates_below lt))
  obtain ⟨names, _, clauses | ⟨gates, output⟩⟩ := f <;> simp [Matrix.isInRange] at inRange
  · cases player <;> simp [Formula.matrixValue] at lost
    · intro clause mem
      have ⟨l, hl, yes⟩ := lost clause mem
      exact ⟨l, hl, (own (inRange clause mem l hl)).trans yes⟩
    · have selects {clause s} (mem : (clause, s) ∈ clauses.zipIdx (names.size + 1)) :
          v s ↔ ∀ l ∈ clause, holds v l = false := by
        rw [@defined (.and (clause.map neg)) s (by simpa [helpers, List.zipIdx_map] using ⟨_, mem, rfl⟩)]
        simp [Gate.value, -Array.size_map]
      refine .append (.flatMap fun ⟨clause, s⟩ mem => ?_) ?_
      · have := selects mem
        simp [AllHold, Satisfies]; grind
      · have ⟨clause, mem, no⟩ := lost
        rw [← List.zipIdx_map_fst (names.size + 1) clauses] at mem
        obtain ⟨⟨clause, s⟩, listed, rfl⟩ := List.mem_map.mp mem
        have := (selects listed).mpr fun l hl =>
          (own (inRange _ (List.fst_mem_of_mem_zipIdx listed) l hl)).trans (no l hl)
        simpa [AllHold, Satisfies] using ⟨2 * s, ⟨_, _, listed, rfl⟩, by simpa using this⟩
  · refine .append (.flatMap fun ⟨gate, x⟩ mem => gateClauses_hold (defined mem)) ?_
    have := holds_congr (same (output / 2) inRange.2)
    cases player <;> simpa [AllHold, Satisfies, this, helpers, Formula.matrixValue] using lost

/-- The literal of the CNF for a literal of the strategy. The constant is the variable after the
formula's `count` and the `helpers`, and the gates follow it. -/
def place (count helpers l : Nat) : Nat :=
  withSign (2 * if l / 2 = 0 then count + helpers + 1 else if l / 2 ≤ count then l / 2
    else l / 2 + helpers + 1) l

def cnf (f : Formula) (s : Strategy) : List (Array Nat) :=
  let count := f.names.size
  let helpers := (helpers f s.player).length
  let place := place count helpers
  matrixClauses f s.player ++ ([#[place 1]] ++
    ((s.gates.zipIdx (count + 1)).flatMap (fun ((a, b), x) =>
        andClauses (place (2 * x)) #[place a, place b]) ++
    s.outputs.flatMap fun (x, l) => [#[2 * x + 1, place l], #[2 * x, neg (place l)]]))

def _root_.Strategy.circuit (s : Strategy) : List Gate := s.gates.map fun (a, b) => .and #[a, b]

/-- Each play that follows the strategy and is lost gives a model. -/
theorem cnf_satisfiable {f : Formula} {s : Strategy}
    (inRange : f.matrix.isInRange (f.names.size + 1))
    (helpersOrdered : areOrdered (f.names.size + 1) (helpers f s.player))
    (ordered : areOrdered (f.names.size + 1) s.circuit)
    (known : ∀ output ∈ s.outputs, output.1 ≤ f.names.size)
    (follows : ∀ x l, (x, l) ∈ s.outputs → α x = s.function f l α)
    (lost : f.matrixValue α ≠ s.player) : ∃ v, AllHold v (cnf f s) := by
  let count := f.names.size
  let more := (helpers f s.player).length
  let γ := withGates (α.set 0 false) (count + 1) s.circuit
  let v (x : Nat) :=
    if x < count + 1 + more then withGates α (count + 1) (helpers f s.player) x
    else if x = count + 1 + more then false else γ (x - more - 1)
  have zero : γ 0 = false := withGates_below (by omega)
  have own {x} (le : x ≤ count) : v x = α x := (if_pos (by omega)).trans (withGates_below (by omega))
  have placed (l) : holds v (place count more l) = holds γ l := by
    refine holds_withSign ((holds_double ..).trans ?_)
    repeat' split
    next eq => rw [eq, zero]; exact (if_neg (by omega)).trans (if_pos (by omega))
    next ne le => exact (own le).trans ((withGates_below (by omega)).trans (if_neg ne)).symm
    next => exact (if_neg (by omega)).trans ((if_neg (by omega)).trans (congrArg γ (by omega)))
  simp only [count, more] at placed
  refine ⟨v, .append (matrixClauses_hold inRange helpersOrdered lost fun x lt => if_pos lt) (.append ?_
    (.append (.flatMap fun ⟨⟨a, b⟩, x⟩ mem => andClauses_hold ?_) (.flatMap fun ⟨x, l⟩ mem => ?_)))⟩
  · simp [AllHold, Satisfies, placed, zero]
  · have : γ x = (Gate.and #[a, b]).value γ :=
      (withGates_gate ordered (by simpa [Strategy.circuit, List.zipIdx_map] using mem)).2
    simpa [placed, Gate.value] using this
  · have : v x = holds γ l := (own (known _ mem)).trans (follows x l mem)
    simp [AllHold, Satisfies, placed, this]

end Validation
