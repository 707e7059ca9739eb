import Checker.WellFormed
import Checker.Qed.Conjunction

/-! # The matrix as a graph -/

namespace Qed

/-- `g'` is `g` with more gates. -/
structure Grows (g g' : Graph) : Prop where
  size : g.size ≤ g'.size
  obeys : ∀ {v}, g'.Obeys v → g.Obeys v
  model : ∀ {val}, g.Model val → ∃ val', g'.Model val' ∧ ∀ n < g.size, ∀ α, val' α n = val α n

theorem Grows.refl (g) : Grows g g := ⟨Nat.le_refl _, id, fun m => ⟨_, m, by simp⟩⟩

theorem Grows.trans {a b c} (ab : Grows a b) (bc : Grows b c) : Grows a c where
  size := Nat.le_trans ab.size bc.size
  obeys h := ab.obeys (bc.obeys h)
  model m :=
    have ⟨_, m, first⟩ := ab.model m
    have ⟨_, m, second⟩ := bc.model m
    ⟨_, m, fun n lt α => (second n (Nat.lt_of_lt_of_le lt ab.size) α).trans (first n lt α)⟩

theorem Grows.pushGate {g : Graph} {inputs} (closed : ∀ e ∈ inputs, e / 2 < g.size) :
    Grows g (g.pushGate inputs) where
  size := by simp [Graph.pushGate]
  obeys h := ⟨h.zero, fun n isGate => by
    simpa only [Graph.pushGate, Graph.inputs_push, Nat.ne_of_lt (Graph.lt_of_inputs isGate), if_false,
      ne_eq, isGate, not_false_eq_true, forall_const] using h.gate n⟩
  model m := ⟨_, m.pushGate closed, (Extends.push _ _ 0 false #[] _).value⟩

structure Builder where
  graph : Graph
  /-- The conjunctions so far. -/
  count : Nat := 0
  /-- Those to come that are shared, each with its gate. -/
  shared : List (Nat × Nat)

namespace Builder

/-- The result has more gates, and an edge that computes `function`. -/
def Yields (b : Builder) (result : Builder × Nat) (function : Assignment → Bool) : Prop :=
  Grows b.graph result.1.graph ∧ ∀ v, result.1.graph.Obeys v → holds v result.2 = function v

variable {b : Builder} {result : Builder × Nat}

def and (b : Builder) (edges : Array Nat) : Check (Builder × Nat) :=
  let ⟨graph, count, shared⟩ := b
  let needed := conjunction edges
  match shared.head?.filter (·.1 == count) with
  | some (_, gate) => do
    require (2 ≤ needed.size ∧ graph.spells needed (2 * gate))
      s!"conjunction {count} is not gate {gate}"
    return (⟨graph, count + 1, shared.tail⟩, 2 * gate)
  | none =>
    if h : needed.size = 1 then return (⟨graph, count + 1, shared⟩, needed[0]) else do
    require (needed ≠ #[] ∧ graph.hasAll needed) "the formula is malformed"
    let gate := graph.size
    return (⟨graph.pushGate needed, count + 1, shared⟩, 2 * gate)

theorem and_spec {edges} (ok : b.and edges = .ok result) :
    b.Yields result (edges.all <| holds ·) := by
  simp only [and] at ok
  repeat' split at ok
  all_goals simp only [bind_ok, require_ok, pure_ok, exists_unit] at ok
  · obtain ⟨⟨_, spells⟩, rfl⟩ := ok
    exact ⟨.refl _, fun v obeys =>
      (Graph.spells_spec obeys spells).trans (conjunction_spec obeys.zero _)⟩
  · subst ok
    exact ⟨.refl _, fun v obeys =>
      (Graph.spells_spec obeys (by simp [Graph.spells, *])).trans (conjunction_spec obeys.zero _)⟩
  · obtain ⟨⟨nonempty, closed⟩, rfl⟩ := ok
    refine ⟨.pushGate (by simpa using closed), fun v obeys => ?_⟩
    have := obeys.gate b.graph.size
    simp only [Graph.pushGate, Graph.inputs_push, if_true] at this
    rw [holds_double, this nonempty, conjunction_spec obeys.zero]

def or (b : Builder) (edges : Array Nat) : Check (Builder × Nat) := do
  let (b, edge) ← b.and (edges.map neg)
  return (b, neg edge)

theorem or_spec {edges} (ok : b.or edges = .ok result) :
    b.Yields result (edges.any <| holds ·) := by
  simp only [or, bind_ok, pure_ok] at ok
  obtain ⟨_, ok, rfl⟩ := ok
  refine ⟨(and_spec ok).1, fun v obeys => ?_⟩
  rw [holds_neg, (and_spec ok).2 v obeys, Bool.eq_iff_iff]
  simp [-Array.size_map, Array.all_map]

def ite (b : Builder) (c t e : Nat) : Check (Builder × Nat) := do
  let (b, p) ← b.and #[c, t]
  let (b, q) ← b.and #[neg c, e]
  b.or #[p, q]

theorem ite_spec {c t e} (ok : b.ite c t e = .ok result) :
    b.Yields result fun v => if holds v c then holds v t else holds v e := by
  simp only [ite, bind_ok] at ok
  obtain ⟨_, p, _, q, r⟩ := ok
  have p := and_spec p; have q := and_spec q; have r := or_spec r
  refine ⟨p.1.trans (q.1.trans r.1), fun v obeys => ?_⟩
  have hq := q.2 v (r.1.obeys obeys)
  have hp := p.2 v (q.1.obeys (r.1.obeys obeys))
  rw [r.2 v obeys]
  cases h : holds v c <;> simp [hp, hq, h]

def clauses (b : Builder) (edges : Array Nat) : List (Array Nat) → Check (Builder × Nat)
  | [] => b.and edges
  | clause :: rest => do
    let (b, edge) ← b.or clause
    b.clauses (edges.push edge) rest

theorem clauses_spec {edges list} (ok : b.clauses edges list = .ok result) :
    b.Yields result fun v => edges.all (holds v) && list.all (·.any (holds v)) := by
  induction list generalizing b edges with
  | nil => simpa using and_spec ok
  | cons clause rest ih =>
    obtain ⟨_, first, ok⟩ := bind_ok.mp ok
    have first := or_spec first; have later := ih ok
    refine ⟨first.1.trans later.1, fun v obeys => ?_⟩
    simp only [later.2 v obeys, Array.all_push, first.2 v (later.1.obeys obeys), List.all_cons, Bool.and_assoc]

/-- `edges` has the edge of each variable and gate of the formula. -/
@[inline] def edgeOf (edges : Array Nat) (literal : Nat) : Nat :=
  withSign (edges.getD (literal / 2) 0) literal

def gate (b : Builder) (edges : @& Array Nat) : Gate → Check (Builder × Nat)
  | .and inputs => b.and (inputs.map (edgeOf edges))
  | .or inputs => b.or (inputs.map (edgeOf edges))
  | .xor x y => b.ite (edgeOf edges x) (neg (edgeOf edges y)) (edgeOf edges y)
  | .ite c t e => b.ite (edgeOf edges c) (edgeOf edges t) (edgeOf edges e)

theorem gate_spec {edges g} (ok : b.gate edges g = .ok result) :
    b.Yields result fun v => g.value fun x => holds v (edges.getD x 0) := by
  have same (v l) : holds v (edgeOf edges l) = holds (fun x => holds v (edges.getD x 0)) l :=
    holds_withSign rfl
  cases g with
  | and inputs =>
    simpa [Gate.value, -Array.size_map, Array.all_map, Function.comp_def, same] using and_spec ok
  | or inputs =>
    simpa [Gate.value, -Array.size_map, Array.any_map, Function.comp_def, same] using or_spec ok
  | ite c t e => simpa only [Gate.value, same] using ite_spec ok
  | xor x y =>
    refine (ite_spec ok).imp_right fun h v obeys => ?_
    simp only [h v obeys, Gate.value, holds_neg, same]; grind

def gates (b : Builder) (edges : Array Nat) (output : Nat) : List Gate → Check (Builder × Nat)
  | [] => pure (b, edgeOf edges output)
  | g :: rest => do
    let (b, edge) ← b.gate edges g
    b.gates (edges.push edge) output rest

theorem gates_spec {edges output list} (ok : b.gates edges output list = .ok result)
    (ordered : areOrdered edges.size list) (known : output / 2 < edges.size + list.length) :
    Grows b.graph result.1.graph ∧ ∀ v α, result.1.graph.Obeys v →
      (∀ x < edges.size, holds v (edges.getD x 0) = α x) →
      holds v result.2 = holds (withGates α edges.size list) output := by
  induction list generalizing b edges with
  | nil =>
    obtain rfl := pure_ok.mp ok
    exact ⟨.refl _, fun v α _ same => holds_withSign (same _ known)⟩
  | cons g rest ih =>
    obtain ⟨_, first, ok⟩ := bind_ok.mp ok
    simp [areOrdered] at ordered known
    have first := gate_spec first
    have later := ih ok (by simpa using ordered.2) (by simp; omega)
    refine ⟨first.1.trans later.1, fun v α obeys same => ?_⟩
    have new := (first.2 v (later.1.obeys obeys)).trans
      (Gate.value_congr fun l mem => same _ (ordered.1 l mem))
    rw [later.2 v (α.set edges.size (g.value α)) obeys, withGates, Array.size_push]
    simp only [Array.getD_eq_getD_getElem?, Array.getElem?_push, Assignment.set] at same ⊢
    grind

def matrix (b : Builder) (f : Formula) : Check (Builder × Nat) :=
  match f.matrix with
  | .cnf list => b.clauses #[] list
  | .circuit list output => b.gates ((Array.range (f.names.size + 1)).map (2 * ·)) output list

theorem matrix_spec {f : Formula} (ok : b.matrix f = .ok result)
    (inRange : f.matrix.isInRange (f.names.size + 1)) :
    Grows b.graph result.1.graph ∧ ∀ v α, result.1.graph.Obeys v → (∀ x ≤ f.names.size, v x = α x) →
      holds v result.2 = f.matrixValue α := by
  unfold matrix at ok
  unfold Formula.matrixValue
  cases eq : f.matrix <;> simp only [eq] at ok ⊢ <;> simp [eq, Matrix.isInRange] at inRange
  case cnf list =>
    refine ⟨(clauses_spec ok).1, fun v α obeys same => ?_⟩
    have (clause) (mem : clause ∈ list) : clause.any (holds v) = clause.any (holds α) :=
      any_congr fun l hl => holds_congr (same _ (by have := inRange clause mem l hl; omega))
    rw [(clauses_spec ok).2 v obeys, Bool.eq_iff_iff]
    simp +contextual only [Bool.and_eq_true, List.all_eq_true, this]
    simp
  case circuit list output =>
    have := gates_spec ok (by simpa using inRange.1) (by simpa using inRange.2)
    simp only [Array.size_map, Array.size_range] at this
    exact ⟨this.1, fun v α obeys same => this.2 v α obeys fun x lt => by simp [lt, same x (by omega)]⟩

end Builder

end Qed
