import Checker.Basic

/-! # The nodes of a derivation, and their values -/

namespace Qed

structure Graph where
  /-- Twice the level, plus 1 for an independent variable. -/
  places : Array Nat
  /-- Empty for all nodes but gates. -/
  wires : Array (Array Nat)
  sameSize : wires.size = places.size

namespace Graph

@[inline] def size (g : Graph) : Nat := g.places.size
@[inline] def level (g : Graph) (n : Nat) : Nat := g.places.getD n 0 / 2
@[inline] def isIndependent (g : Graph) (n : Nat) : Bool := g.places.getD n 0 % 2 == 1
@[inline] def inputs (g : Graph) (n : Nat) : Array Nat := g.wires.getD n #[]

def push (g : Graph) (level : Nat) (isIndependent : Bool) (inputs : Array Nat) : Graph :=
  ⟨g.places.push (level + level + isIndependent.toNat), g.wires.push inputs, by simp [g.sameSize]⟩

def levelOfAll (g : @& Graph) (edges : @& Array Nat) : Nat :=
  edges.foldl (fun level e => max level (g.level (e / 2))) 0

def pushGate (g : Graph) (inputs : Array Nat) : Graph := g.push (g.levelOfAll inputs) false inputs

def forget (g : Graph) (n : Nat) : Graph :=
  ⟨g.places, g.wires.setIfInBounds n #[], by simp [g.sameSize]⟩

def makeDependent (g : Graph) (n : Nat) : Graph :=
  let place := 2 * g.level n
  ⟨g.places.setIfInBounds n place, g.wires, by simp [g.sameSize]⟩

variable {g : Graph} {n x l : Nat} {i : Bool} {es : Array Nat}

@[simp, grind =] theorem size_push : (g.push l i es).size = g.size + 1 := by simp [push, size]
@[simp, grind =] theorem level_push :
    (g.push l i es).level n = if n = g.size then l else g.level n := by
  simp only [push, level, size, Array.getD_eq_getD_getElem?, Array.getElem?_push]
  cases i <;> grind
@[simp, grind =] theorem isIndependent_push :
    (g.push l i es).isIndependent n = if n = g.size then i else g.isIndependent n := by
  simp only [push, isIndependent, size, Array.getD_eq_getD_getElem?, Array.getElem?_push]
  cases i <;> grind
@[simp, grind =] theorem inputs_push :
    (g.push l i es).inputs n = if n = g.size then es else g.inputs n := by
  have := g.sameSize
  simp only [push, inputs, size, Array.getD_eq_getD_getElem?, Array.getElem?_push]
  grind

@[simp] theorem size_forget : (g.forget x).size = g.size := rfl
@[simp] theorem level_forget : (g.forget x).level n = g.level n := rfl
@[simp] theorem isIndependent_forget : (g.forget x).isIndependent n = g.isIndependent n := rfl
theorem inputs_forget : (g.forget x).inputs n = if n = x then #[] else g.inputs n := by
  simp only [forget, inputs, Array.getD_eq_getD_getElem?]; grind

@[simp] theorem size_makeDependent : (g.makeDependent x).size = g.size := by
  simp [makeDependent, size]
@[simp] theorem level_makeDependent : (g.makeDependent x).level n = g.level n := by
  simp only [makeDependent, level, Array.getD_eq_getD_getElem?]; grind
@[simp] theorem isIndependent_makeDependent :
    (g.makeDependent x).isIndependent n = (g.isIndependent n && n != x) := by
  simp only [makeDependent, isIndependent, Array.getD_eq_getD_getElem?]; grind
@[simp] theorem inputs_makeDependent : (g.makeDependent x).inputs n = g.inputs n := rfl

theorem lt_of_isIndependent (h : g.isIndependent n) : n < g.size := by grind [isIndependent, size]

theorem lt_of_inputs (h : g.inputs n ≠ #[]) : n < g.size := by
  have := g.sameSize
  grind [inputs, size]

theorem le_levelOfAll {e} (mem : e ∈ es) : g.level (e / 2) ≤ g.levelOfAll es := by
  obtain ⟨k, hk, rfl⟩ := Array.mem_iff_getElem.mp mem
  refine Array.foldl_induction (fun i level => k < i → g.level (es[k] / 2) ≤ level) (by simp) ?_ hk
  intro i level ih lt
  by_cases h : k = i
  · subst h; exact Nat.le_max_right ..
  · have := ih (by omega); omega

/-- The constant is false, and each gate is the AND of its inputs. -/
structure Obeys (g : Graph) (v : Assignment) : Prop where
  zero : v 0 = false
  gate : ∀ n, g.inputs n ≠ #[] → v n = (g.inputs n).all (holds v)

/-- `α` and `β` are the same at the independent variables up to this level. -/
def Agree (g : Graph) (level : Nat) (α β : Assignment) : Prop :=
  ∀ x, g.isIndependent x → g.level x ≤ level → α x = β x

theorem Agree.mono {α β k} (h : g.Agree l α β) (le : k ≤ l) : g.Agree k α β :=
  fun x independent early => h x independent (Nat.le_trans early le)

end Graph

/-- From the values of the independent variables to those of all nodes. -/
abbrev Valuation := Assignment → Assignment

structure Graph.Model (g : Graph) (val : Valuation) : Prop where
  nonempty : 0 < g.size
  closed : ∀ n, ∀ e ∈ g.inputs n, e / 2 < g.size
  obeys : ∀ α, g.Obeys (val α)
  own : ∀ x, g.isIndependent x → ∀ α, val α x = α x
  causal : ∀ n < g.size, ∀ α β, g.Agree (g.level n) α β → val α n = val β n

/-- The second graph and valuation have more nodes, and leave the old ones as they were. -/
structure Extends (g : Graph) (val : Valuation) (g' : Graph) (val' : Valuation) : Prop where
  size : g.size ≤ g'.size
  level : ∀ n < g.size, g'.level n = g.level n
  isIndependent : ∀ n < g.size, g'.isIndependent n = g.isIndependent n
  value : ∀ n < g.size, ∀ α, val' α n = val α n

variable {g g' : Graph} {val val' : Valuation}

theorem Extends.holds (h : Extends g val g' val') {e} (lt : e / 2 < g.size) (α) :
    holds (val' α) e = holds (val α) e := holds_congr (h.value _ lt α)

theorem Extends.agree (h : Extends g val g' val') {l α β} (agree : g'.Agree l α β) :
    g.Agree l α β := by
  intro x independent early
  have lt := Graph.lt_of_isIndependent independent
  exact agree x (by rwa [h.isIndependent x lt]) (by rwa [h.level x lt])

def Valuation.set (val : Valuation) (n : Nat) (value : Assignment → Bool) : Valuation :=
  fun α => (val α).set n (value α)

@[simp] theorem Valuation.set_self {n value α} : val.set n value α n = value α := by
  simp [Valuation.set, Assignment.set]

theorem Extends.push (g : Graph) (val : Valuation) (level i inputs value) :
    Extends g val (g.push level i inputs) (val.set g.size value) := by
  refine ⟨by simp, by grind, by grind, fun n lt α => if_neg (Nat.ne_of_lt lt)⟩

namespace Graph.Model

theorem causal_edge (m : g.Model val) {e l α β} (lt : e / 2 < g.size) (early : g.level (e / 2) ≤ l)
    (agree : g.Agree l α β) : holds (val α) e = holds (val β) e :=
  holds_congr (m.causal _ lt _ _ (agree.mono early))

theorem push (m : g.Model val) {level i inputs} {value : Assignment → Bool}
    (closed : ∀ e ∈ inputs, e / 2 < g.size)
    (gate : inputs ≠ #[] → ∀ α, value α = inputs.all (holds (val α)))
    (own : i = true → ∀ α, value α = α g.size)
    (causal : i = false → ∀ α β, g.Agree level α β → value α = value β) :
    (g.push level i inputs).Model (val.set g.size value) := by
  have ext := Extends.push g val level i inputs value
  have allClosed : ∀ n, ∀ e ∈ (g.push level i inputs).inputs n, e / 2 < g.size := by
    have := m.closed; grind
  refine ⟨by simp, by grind, fun α => ⟨?_, fun n isGate => ?_⟩, fun x independent α => ?_,
    fun n lt α β agree => ?_⟩
  · rw [ext.value 0 m.nonempty, (m.obeys α).zero]
  · rw [all_congr fun e mem => ext.holds (allClosed n e mem) α]
    by_cases new : n = g.size <;> simp only [inputs_push, new, if_true, if_false] at isGate ⊢
    · simpa using gate isGate α
    · rw [ext.value n (lt_of_inputs isGate), (m.obeys α).gate n isGate]
  · by_cases new : x = g.size <;> simp [new] at independent
    · simp [new, own independent]
    · rw [ext.value x (lt_of_isIndependent independent), m.own x independent]
  · by_cases new : n = g.size
    · subst new
      cases i
      · simpa using causal rfl α β (by simpa using ext.agree agree)
      · simpa [own] using agree g.size (by simp) (Nat.le_refl _)
    · have old : n < g.size := by grind
      rw [ext.value n old, ext.value n old]
      exact m.causal n old α β (ext.level n old ▸ ext.agree agree)

theorem pushDependent (m : g.Model val) {level} {value : Assignment → Bool}
    (causal : ∀ α β, g.Agree level α β → value α = value β) :
    (g.push level false #[]).Model (val.set g.size value) :=
  m.push (by simp) (by simp) (by simp) fun _ => causal

theorem pushGate (m : g.Model val) {inputs} (closed : ∀ e ∈ inputs, e / 2 < g.size) :
    (g.pushGate inputs).Model (val.set g.size fun α => inputs.all (holds (val α))) :=
  m.push closed (by simp) (by simp) fun _ _ _ agree =>
    all_congr fun e mem => m.causal_edge (closed e mem) (le_levelOfAll mem) agree

theorem forget (m : g.Model val) (x) : (g.forget x).Model val := by
  refine ⟨m.nonempty, ?_, fun α => ⟨(m.obeys α).zero, fun n => ?_⟩, m.own, m.causal⟩
  · have := m.closed; grind [inputs_forget, size_forget]
  · have := (m.obeys α).gate n
    rw [inputs_forget]; split <;> simp_all

end Graph.Model

end Qed
