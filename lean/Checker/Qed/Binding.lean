import Checker.Qed.State

/-! # The rule `bind` -/

namespace Qed

def Graph.bindAll (g : Graph) (moves : @& Array (Nat × Nat)) : Graph :=
  moves.foldl (fun g move => g.makeDependent move.1) g

theorem Graph.bindAll_spec (g : Graph) (moves : Array (Nat × Nat)) :
    (g.bindAll moves).size = g.size ∧ (∀ n, (g.bindAll moves).level n = g.level n) ∧
    (∀ n, (g.bindAll moves).inputs n = g.inputs n) ∧
    ∀ n, (g.bindAll moves).isIndependent n ↔ g.isIndependent n ∧ ∀ move ∈ moves, move.1 ≠ n := by
  obtain ⟨moves⟩ := moves
  simp only [bindAll, List.foldl_toArray', List.mem_toArray]
  induction moves generalizing g with
  | nil => simp
  | cons move moves ih =>
    simp only [List.foldl_cons, ih, size_makeDependent, level_makeDependent, inputs_makeDependent,
      isIndependent_makeDependent]
    grind

namespace State

def bind (s : State) (b : Nat) (slots : @& Array Nat) : Check State := do
  let some br := s.branches.get? b | throw s!"branch {b} is not open"
  require (br.parent = 0) "the branch has a parent"
  require (slots.size = 2 * br.moves.size) "there are not two slots for each move"
  require (br.moves.all fun move => s.branches.imageOfEdge s.graph b move.2 == move.2)
    "a term is not its own image"
  let lemmas ← br.moves.zipIdx.foldlM (init := s.lemmas) fun lemmas (move, i) =>
    lemmas.putEquality slots[2 * i]! slots[2 * i + 1]! move.1 move.2
  return { s with graph := s.graph.bindAll br.moves, lemmas, branches := s.branches.closeAll }

theorem bind_sound {s s' : State} {val σ b slots} (h : s.Valid val σ)
    (ok : s.bind b slots = .ok s') : s'.IsConsistent := by
  unfold bind at ok
  split at ok
  case h_2 => simp at ok
  rename_i br isOpen
  simp only [bind_ok, require_ok, pure_ok, exists_unit, Array.all_eq_true', beq_iff_eq] at ok
  obtain ⟨noParent, -, ownImage, lemmas, put, rfl⟩ := ok
  have valid := (h.branches.each b br isOpen).2
  obtain ⟨size, level, inputs, independent⟩ := s.graph.bindAll_spec br.moves
  generalize s.graph.bindAll br.moves = g at *
  -- A term may read the variables that are bound, as in `x = x`. They are made false first.
  let mask (α : Assignment) (x : Nat) := g.isIndependent x && α x
  let val' : Valuation := fun α => val (σ b (mask α))
  have m : g.Model val' := by
    refine ⟨size ▸ h.graph.nonempty, by simpa only [inputs, size] using h.graph.closed,
      fun α => ⟨(h.graph.obeys _).zero, by simpa only [inputs] using (h.graph.obeys _).gate⟩,
      fun x hx α => ?_, fun n lt α β agree => ?_⟩
    · have ⟨before, unmoved⟩ := (independent x).mp hx
      simp [val', h.graph.own x before, valid.unmoved x unmoved, noParent, h.branches.root, mask, hx]
    · refine h.graph.causal n (size ▸ lt) _ _ (valid.causal _ _ _ fun x _ early => ?_)
      have := agree x
      grind
  have old : s.lemmas.Valid g val' := ⟨size ▸ h.lemmas.closed, fun α => h.lemmas.hold _⟩
  refine ⟨val', _, m, Array.foldlM_keeps (Slots.Valid · g val') put old ?_, .closeAll⟩
  intro _ _ ⟨move, i⟩ mem old put
  have mem : move ∈ br.moves := Array.fst_mem_of_mem_zipIdx mem
  have ⟨own, _, _, known, moved⟩ := valid.moved move mem
  refine old.putEquality put (size ▸ Graph.lt_of_isIndependent own) (size ▸ known) fun α => ?_
  have := h.branches.imageOfEdge (b := b) h.graph known (by rwa [ownImage move mem]) (mask α)
  rw [ownImage move mem] at this
  simp only [val', h.graph.own _ own, moved, this]

end State

end Qed
