import Checker.Qed.Branches
import Checker.Qed.Conjunction
import Checker.Qed.Lemmas

/-! # What the checker holds, and the invariant that every rule keeps -/

namespace Qed

structure State where
  claim : Bool
  graph : Graph
  lemmas : Slots
  branches : Branches := {}
  stamps : Stamps := #[]
  now : Nat := 0
  atMost : stamps.AtMost now := by simp [Stamps.AtMost]

structure State.Valid (s : State) (val : Valuation) (σ : Nat → Assignment → Assignment) : Prop where
  graph : s.graph.Model val
  lemmas : s.lemmas.Valid s.graph val
  branches : s.branches.Valid s.graph val σ

/-- This holds at the start if the claim is wrong, and no state with an empty lemma has it. -/
def State.IsConsistent (s : State) : Prop := ∃ val σ, s.Valid val σ

theorem State.Valid.extend {s : State} {val val' σ g} (h : s.Valid val σ) (m : g.Model val')
    (ext : Extends s.graph val g val') : { s with graph := g }.Valid val' σ :=
  ⟨m, h.lemmas.extend ext, h.branches.extend ext⟩

@[inline] def State.requireOpen (s : State) (b : Nat) : Check Unit :=
  require (s.branches.get? b).isSome s!"branch {b} is not open"

@[simp] theorem State.requireOpen_ok {s : State} {b u} :
    s.requireOpen b = .ok u ↔ ∃ br, s.branches.get? b = some br := by
  simp [requireOpen, Option.isSome_iff_exists]

end Qed
