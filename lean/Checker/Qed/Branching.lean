import Checker.Qed.State

/-! # The rules `branch` and `close` -/

namespace Qed.State

variable {s s' : State} {val : Valuation} {σ : Nat → Assignment → Assignment}

@[inline] def _root_.Qed.Branches.endsBefore (bs : Branches) (b level : Nat) : Bool :=
  b == 0 || (bs.get? b).any (·.last < level)

def branch (s : State) (parent : Nat) (moves : Array (Nat × Nat)) : Check State := do
  let g := s.graph
  let last := moves.foldl (fun last move => max last (g.level move.1)) 0
  let first := moves.foldl (fun first move => min first (g.level move.1)) last
  let table := moves.foldl (fun table move => table.insert move.1 move.2) (∅ : Std.HashMap Nat Nat)
  require (moves.all fun move => g.isIndependent move.1) "a moved variable is not independent"
  require (moves.all fun move => move.2 / 2 < g.size && g.level (move.2 / 2) ≤ g.level move.1)
    "a term does not exist, or is later than its variable"
  require (0 < moves.size ∧ table.size = moves.size) "there is no move, or two for one variable"
  -- These cannot fail. They spare the proofs that the three loops above are right.
  require (moves.all fun move =>
      first ≤ g.level move.1 && g.level move.1 ≤ last && table[move.1]? == move.2)
    "the moves are inconsistent"
  require (s.branches.endsBefore parent first) "the parent is not open, or moves too late"
  return { s with branches := s.branches.push ⟨parent, first, last, moves, table, {}⟩ }

theorem mem_of_table {moves : Array (Nat × Nat)} :
    ∀ x t, (moves.foldl (fun table move => table.insert move.1 move.2) (∅ : Std.HashMap Nat Nat))[x]? = some t →
      (x, t) ∈ moves :=
  Array.foldl_keeps (fun table : Std.HashMap Nat Nat => ∀ x t, table[x]? = some t → (x, t) ∈ moves)
    (by simp) (by grind)

theorem endsBefore_spec {parent first} (h : s.Valid val σ) (ok : s.branches.endsBefore parent first) :
    parent ≤ s.branches.count ∧
    (∀ level α β, s.graph.Agree level α β → s.graph.Agree level (σ parent α) (σ parent β)) ∧
    ∀ α x, σ parent α x ≠ α x → x < s.graph.size ∧ s.graph.level x < first := by
  simp [Branches.endsBefore, Option.any_eq_true] at ok
  rcases ok with rfl | ⟨br, isOpen, early⟩
  · simp [h.branches.root]
  · have valid := (h.branches.each _ _ isOpen).2
    exact ⟨Branches.le_count isOpen, valid.causal,
      fun α x differs => by have := valid.last α x differs; omega⟩

theorem branch_sound {parent moves} (h : s.Valid val σ) (ok : s.branch parent moves = .ok s') :
    s'.IsConsistent := by
  have listed := @mem_of_table moves
  simp only [branch, bind_ok, require_ok, pure_ok, exists_unit] at ok
  generalize moves.foldl _ (∅ : Std.HashMap Nat Nat) = table at *
  generalize moves.foldl (fun last move => max last _) 0 = last at *
  generalize moves.foldl _ last = first at *
  obtain ⟨independent, terms, ⟨nonempty, -⟩, range, early, rfl⟩ := ok
  simp only [Array.all_eq_true', Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq] at independent terms range
  have ⟨older, causal, before⟩ := endsBefore_spec h early
  have : first ≤ last := by have := range moves[0] (by simp); omega
  let τ (α : Assignment) (x : Nat) := (table[x]?.map (holds (val α))).getD (σ parent α x)
  have valid : Branch.Valid ⟨parent, first, last, moves, table, {}⟩ s.graph val τ (σ parent) := by
    refine ⟨fun level α β agree x hx le => ?_, fun x t entry => ?_, .empty,
      fun move mem => ?_, fun x unmoved α => ?_, fun α x => ?_, before⟩
    · cases entry : table[x]? <;> simp only [τ, entry]
      · exact causal level α β agree x hx le
      · have := terms _ (listed _ _ entry)
        exact h.graph.causal_edge this.1 (Nat.le_trans this.2 le) agree
    · have own := independent _ (listed x t entry)
      refine ⟨Graph.lt_of_isIndependent own, (terms _ (listed x t entry)).1, fun α => ?_⟩
      simp only at entry
      simp [h.graph.own x own, τ, entry]
    · have ⟨⟨late, _⟩, entry⟩ := range move mem
      exact ⟨independent move mem, by grind, late, (terms move mem).1, by simp [τ, entry]⟩
    · cases entry : table[x]?
      · simp [τ, entry]
      · exact absurd rfl (unmoved _ (listed _ _ entry))
    · cases entry : table[x]? <;> simp only [τ, entry] <;> intro differs
      · have := before α x differs; omega
      · have mem := listed _ _ entry
        exact ⟨Graph.lt_of_isIndependent (independent _ mem), (range _ mem).1.2⟩
  refine ⟨val, fun b => if b = s.branches.count + 1 then τ else σ b, h.graph, h.lemmas,
    by simpa using h.branches.root, fun b br isOpen => ?_⟩
  simp only [Branches.get?_push] at isOpen
  split at isOpen
  next new =>
    cases isOpen
    rw [if_pos new, if_neg (by simp only; omega)]
    exact ⟨by simp only; omega, valid⟩
  next old =>
    have each := h.branches.each b br isOpen
    have := Branches.le_count isOpen
    rwa [if_neg old, if_neg (by omega)]

def close (s : State) (b : Nat) : Check State := do
  s.requireOpen b
  return { s with branches := s.branches.close b }

theorem close_sound {b} (h : s.Valid val σ) (ok : s.close b = .ok s') : s'.IsConsistent := by
  simp [close] at ok
  obtain ⟨_, rfl⟩ := ok
  exact ⟨_, _, h.graph, h.lemmas, h.branches.close b⟩

end Qed.State
