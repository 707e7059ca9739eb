import Checker.Qed.State

/-! # The rules that need no branch -/

namespace Qed.State

variable {s s' : State} {val : Valuation} {σ : Nat → Assignment → Assignment}

@[inline] def gate (s : State) (edges : Array Nat) : Check State := do
  require (s.graph.hasAll edges) "an input does not exist or has no image"
  let inputs := conjunction edges
  require (2 ≤ inputs.size ∧ s.graph.hasAll inputs) "the conjunction needs no gate"
  return { s with graph := s.graph.pushGate inputs }

theorem gate_spec {edges} (h : s.Valid val σ) (ok : s.gate edges = .ok s') :
    (∀ e ∈ edges, e / 2 < s.graph.size) ∧ s.graph.size < s'.graph.size ∧
      ∃ val', s'.Valid val' σ ∧ Extends s.graph val s'.graph val' ∧
        ∀ α, val' α s.graph.size = edges.all (holds (val α)) := by
  simp [gate] at ok
  obtain ⟨known, ⟨_, closed⟩, rfl⟩ := ok
  refine ⟨known, by simp [Graph.pushGate], _, h.extend (h.graph.pushGate closed) (.push ..), .push .., ?_⟩
  exact fun α => Valuation.set_self.trans (conjunction_spec (h.graph.obeys α).zero edges)

theorem gate_sound {edges} (h : s.Valid val σ) (ok : s.gate edges = .ok s') : s'.IsConsistent :=
  have ⟨_, _, _, valid, _⟩ := gate_spec h ok
  ⟨_, _, valid⟩

def addVariable (s : State) (level : Nat) : Check State := do
  require (s.claim = (level % 2 == 0)) s!"level {level} is not the winner's"
  return { s with graph := s.graph.push level true #[] }

theorem addVariable_sound {level} (h : s.Valid val σ) (ok : s.addVariable level = .ok s') :
    s'.IsConsistent := by
  simp only [addVariable, bind_ok, pure_ok] at ok
  obtain ⟨_, _, rfl⟩ := ok
  have m := h.graph.push (level := level) (i := true) (inputs := #[]) (value := (· s.graph.size))
  exact ⟨_, _, h.extend (m (by simp) (by simp) (by simp) (by simp)) (.push ..)⟩

def name (s : State) (first second level edge : Nat) : Check State := do
  require (edge / 2 < s.graph.size) "the term does not exist"
  require (s.graph.level (edge / 2) ≤ level) "the term is later than its name"
  let lemmas ← s.lemmas.putEquality first second s.graph.size edge
  return { s with graph := s.graph.push level false #[], lemmas }

theorem name_sound {first second level edge} (h : s.Valid val σ)
    (ok : s.name first second level edge = .ok s') : s'.IsConsistent := by
  simp [name] at ok
  obtain ⟨known, early, lemmas, put, rfl⟩ := ok
  have ext := Extends.push s.graph val level false #[] fun α => holds (val α) edge
  have h := h.extend (h.graph.pushDependent fun _ _ => h.graph.causal_edge known early) ext
  refine ⟨_, _, h.graph, h.lemmas.putEquality put (by simp) (by simp; omega) fun α => ?_, h.branches⟩
  rw [ext.holds known, Valuation.set_self]

/-- The inputs are sorted, and one gate can have all clauses as inputs. -/
def search (sorted : @& Array Nat) (e low high : Nat) : Nat :=
  if low + 1 < high then
    let middle := (low + high) / 2
    if sorted.getD middle 0 ≤ e then search sorted e middle high else search sorted e low middle
  else low
termination_by high - low

@[inline] def conjunct (s : State) (slot gate edge : Nat) : Check State := do
  let inputs := s.graph.inputs gate
  require (inputs[search inputs edge 0 inputs.size]? = some edge) "the edge is no input of the gate"
  return { s with lemmas := ← s.lemmas.put slot #[2 * gate + 1, edge] }

theorem conjunct_sound {slot gate edge} (h : s.Valid val σ)
    (ok : s.conjunct slot gate edge = .ok s') : s'.IsConsistent := by
  simp [conjunct] at ok
  obtain ⟨found, lemmas, put, rfl⟩ := ok
  have mem := Array.mem_of_getElem? found
  have isGate := Array.ne_empty_of_mem mem
  refine ⟨_, _, h.graph, h.lemmas.put put ?_ fun α => ?_, h.branches⟩
  · have := h.graph.closed _ _ mem; have := Graph.lt_of_inputs isGate
    simp; omega
  · simp [Satisfies, (h.graph.obeys α).gate _ isGate]; grind

@[inline] def propagate (s : State) (slot : Nat) (lemma : Array Nat) (hints : @& Array Nat) :
    Check State := do
  let ⟨claim, graph, lemmas, branches, stamps, now, atMost⟩ := s
  require (graph.hasAll lemma) "an edge does not exist"
  let stamps := refute graph lemmas lemma hints (now + 1) (stamps.reserve (2 * graph.size))
  require (!stamps.isEmpty) "the hints reach no conflict, or one of them does not exist"
  let lemmas ← lemmas.put slot lemma
  return ⟨claim, graph, lemmas, branches, stamps, now + 1, refute_atMost (atMost.reserve _).succ⟩

theorem propagate_sound {slot lemma hints} (h : s.Valid val σ)
    (ok : s.propagate slot lemma hints = .ok s') : s'.IsConsistent := by
  simp [propagate] at ok
  obtain ⟨closed, conflict, lemmas, put, rfl⟩ := ok
  refine ⟨_, _, h.graph, h.lemmas.put put closed fun α => ?_, h.branches⟩
  exact refute_sound (h.graph.obeys α) (h.lemmas.hold α) (s.atMost.reserve _).fit conflict

def delete (s : State) (slots : @& Array Nat) : Check State := do
  return { s with lemmas := ← slots.foldlM Slots.delete s.lemmas }

theorem delete_sound {slots} (h : s.Valid val σ) (ok : s.delete slots = .ok s') :
    s'.IsConsistent := by
  simp only [delete, bind_ok, pure_ok] at ok
  obtain ⟨lemmas, ok, rfl⟩ := ok
  have := Array.foldlM_keeps (Slots.Valid · s.graph val) ok h.lemmas fun _ _ _ _ h ok => h.delete ok
  exact ⟨_, _, h.graph, this, h.branches⟩

def forget (s : State) (node : Nat) : Check State := do
  require (!(s.graph.inputs node).isEmpty) s!"node {node} is no gate"
  return { s with graph := s.graph.forget node }

theorem forget_sound {node} (h : s.Valid val σ) (ok : s.forget node = .ok s') :
    s'.IsConsistent := by
  simp [forget] at ok
  obtain ⟨_, rfl⟩ := ok
  exact ⟨_, _, h.extend (h.graph.forget node) (by constructor <;> simp)⟩

def finish (s : @& State) (slot : Nat) : Check Unit := do
  require (!(s.lemmas.at slot).isEmpty) s!"slot {slot} is empty"
  require ((s.lemmas.at slot).all (· == 0)) "the last lemma is not empty"

theorem finish_sound {slot} (h : s.Valid val σ) (ok : s.finish slot = .ok ()) : False := by
  simp [finish] at ok
  obtain ⟨e, mem, yes⟩ := h.lemmas.hold (fun _ => false) slot ok.1
  simp [ok.2 e mem, (h.graph.obeys _).zero] at yes

end Qed.State
