import Checker.Incremental
import Checker.Qed.Binding
import Checker.Qed.Branching
import Checker.Qed.Instances
import Checker.Qed.Start

/-! # The checker of `.qed` proofs, which docs/qed.md describes -/

namespace Qed

/-- Every step but `end`. -/
inductive Step where
  | gate (edges : Array Nat)
  | variable (level : Nat)
  | name (first second level edge : Nat)
  | conjunct (slot gate edge : Nat)
  | propagate (slot : Nat) (lemma hints : Array Nat)
  | branch (parent : Nat) (moves : Array (Nat × Nat))
  | images (branch : Nat) (entries : Array Entry)
  | instance (slot branch source : Nat)
  | bind (branch : Nat) (slots : Array Nat)
  | delete (slots : Array Nat)
  | forget (nodes : Array Nat)
  | close (branch : Nat)

@[inline] def State.step (s : State) : Step → Check State
  | .gate edges => s.gate edges
  | .variable level => s.addVariable level
  | .name first second level edge => s.name first second level edge
  | .conjunct slot node edge => s.conjunct slot node edge
  | .propagate slot lemma hints => s.propagate slot lemma hints
  | .branch parent moves => s.branch parent moves
  | .images b entries => s.images b entries
  | .instance slot b source => s.instantiate slot b source
  | .bind b slots => s.bind b slots
  | .delete slots => s.delete slots
  | .forget nodes => nodes.foldlM forget s
  | .close b => s.close b

theorem State.step_sound {s s' : State} {step} (h : s.IsConsistent) (ok : s.step step = .ok s') :
    s'.IsConsistent :=
  have ⟨_, _, valid⟩ := h
  match step with
  | .gate .. => gate_sound valid ok
  | .variable .. => addVariable_sound valid ok
  | .name .. => name_sound valid ok
  | .conjunct .. => conjunct_sound valid ok
  | .propagate .. => propagate_sound valid ok
  | .branch .. => branch_sound valid ok
  | .images .. => images_sound valid ok
  | .instance .. => instantiate_sound valid ok
  | .bind .. => bind_sound valid ok
  | .delete .. => delete_sound valid ok
  | .forget .. => Array.foldlM_keeps IsConsistent ok h fun _ _ _ _ ⟨_, _, h⟩ => forget_sound h
  | .close .. => close_sound valid ok

/-- Checks a whole proof. `last` is the slot that `end` names. -/
def check (f : Formula) (header : Header) (steps : List Step) (last : Nat) : Check Unit := do
  (← steps.foldlM State.step (← start f header)).finish last

theorem check_sound {f header steps last} (ok : check f header steps last = .ok ()) :
    f.IsWinningMove header.claim header.move := by
  simp only [check, bind_ok] at ok
  obtain ⟨_, started, _, stepped, finished⟩ := ok
  false_or_by_contra
  have ⟨_, _, valid⟩ := List.foldlM_keeps State.IsConsistent stepped (start_sound started ‹_›)
    fun _ _ _ _ => State.step_sound
  exact State.finish_sound valid finished

abbrev Run (f : Formula) (header : Header) := Incremental (start f header) State.step

end Qed
