import Checker.Basic

/-!
# Levels, and what the proofs need to know of a formula

The readers make only formulas with these properties. To test them again spares a theorem about the
readers.
-/

def Gate.inputs : Gate → Array Nat
  | .and inputs | .or inputs => inputs
  | .xor a b => #[a, b]
  | .ite c a b => #[c, a, b]

/-- Each gate reads only variables before its own. -/
def areOrdered (next : Nat) : List Gate → Bool
  | [] => true
  | gate :: gates => gate.inputs.all (· / 2 < next) && areOrdered (next + 1) gates

def Matrix.isInRange (next : Nat) : Matrix → Bool
  | .cnf clauses => clauses.all (·.all (· / 2 < next))
  | .circuit gates output => areOrdered next gates && output / 2 < next + gates.length

theorem Gate.value_congr {α β : Assignment} {gate : Gate}
    (h : ∀ l ∈ gate.inputs, α (l / 2) = β (l / 2)) : gate.value α = gate.value β := by
  have h := fun l mem => holds_congr (h l mem)
  cases gate with
  | and inputs => exact all_congr h
  | or inputs => exact any_congr h
  | _ => simp [Gate.inputs] at h; simp [Gate.value, h]

theorem withGates_below {gates α next x} (h : x < next) : withGates α next gates x = α x := by
  induction gates generalizing α next with
  | nil => rfl
  | cons gate gates ih => rw [withGates, ih (by omega)]; grind [Assignment.set]

/-- Even levels are existential, and each change of player starts the next level. -/
def Formula.levels (f : Formula) : Array Nat := Id.run do
  let mut levels := Array.replicate (f.names.size + 1) 0
  let mut level := 0
  for q in f.quantifiers do
    if q.player != (level % 2 == 0) then level := level + 1
    levels := levels.setIfInBounds q.var level
  return levels

def isRising (level : Nat → Nat) (floor : Nat) : List Quantifier → Bool
  | [] => true
  | q :: inner => floor ≤ level q.var && isRising level (level q.var) inner

theorem isRising_spec {level floor qs} (h : isRising level floor qs) :
    (∀ q ∈ qs, floor ≤ level q.var) ∧ qs.Pairwise fun p q => level p.var ≤ level q.var := by
  induction qs generalizing floor with
  | nil => simp
  | cons q inner ih =>
    simp [isRising] at h
    have := ih h.2
    grind [List.pairwise_cons]

def areSameUpToOrder (a b : List Nat) : Bool := a.mergeSort == b.mergeSort

theorem areSameUpToOrder_spec {a b} (h : areSameUpToOrder a b) : a.Perm b :=
  (List.mergeSort_perm a _).symm.trans (eq_of_beq h ▸ List.mergeSort_perm b _)

structure Formula.WellFormed (f : Formula) (level : Nat → Nat) : Prop where
  nodup : (f.quantifiers.map (·.var)).Nodup
  bound : ∀ x, (∃ q ∈ f.quantifiers, q.var = x) ↔ 1 ≤ x ∧ x ≤ f.names.size
  rising : f.quantifiers.Pairwise fun p q => level p.var ≤ level q.var
  parity : ∀ q ∈ f.quantifiers, q.player = (level q.var % 2 == 0)
  inRange : f.matrix.isInRange (f.names.size + 1)

def Formula.isWellFormed (f : Formula) (level : Nat → Nat) : Bool :=
  areSameUpToOrder (f.quantifiers.map (·.var)) (List.range' 1 f.names.size) &&
  isRising level 0 f.quantifiers &&
  f.quantifiers.all (fun q => q.player == (level q.var % 2 == 0)) &&
  f.matrix.isInRange (f.names.size + 1)

theorem Formula.isWellFormed_spec {f : Formula} {level} (h : f.isWellFormed level) :
    f.WellFormed level := by
  simp only [isWellFormed, Bool.and_eq_true] at h
  obtain ⟨⟨⟨same, rising⟩, parity⟩, inRange⟩ := h
  have perm := areSameUpToOrder_spec same
  refine ⟨perm.nodup_iff.mpr (List.nodup_range' ..), fun x => ?_, (isRising_spec rising).2,
    by simpa using parity, inRange⟩
  have := perm.mem_iff (a := x)
  simp only [List.mem_map, List.mem_range'_1] at this
  rw [this]; omega
