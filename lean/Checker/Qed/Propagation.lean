import Checker.Marks
import Checker.Qed.Graph

/-! # Unit propagation through lemmas and gates -/

namespace Qed

/-! The functions below return the stamps at a conflict, and `failure` if they reach none. To return
a pair would take an allocation for each step. -/

abbrev failure : Stamps := #[]

/-- What a hint does to the stamps. `next` goes on to the later hints. -/
@[inline] def visitLemma (lemma : Array Nat) (now : Nat) (m : Stamps)
    (next : Stamps → Stamps) : Stamps :=
  let found := findOpen (!m.isFalse now ·) lemma
  if found = 0 then m else next (if found = 1 then m else m.falsify now (neg (found - 2)))

@[inline] def visitGate (gate : Nat) (inputs : Array Nat) (now : Nat) (m : Stamps)
    (next : Stamps → Stamps) : Stamps :=
  let edge := gate + gate
  let hasFalseInput := inputs.any (m.isFalse now)
  if m.isFalse now (edge + 1) then
    if hasFalseInput then m else next (inputs.foldl (fun m e => m.falsify now (neg e)) m)
  else if hasFalseInput then next (m.falsify now edge)
  else
    let found := findOpen (fun e => !m.isFalse now (neg e)) inputs
    if m.isFalse now edge then
      if found = 0 then m else next (if found = 1 then m else m.falsify now (found - 2))
    else next (if found = 0 then m.falsify now (edge + 1) else m)

/-- A hint is twice a slot, or twice a node plus 1. -/
@[inline] def visit (g : Graph) (lemmas : Slots) (hint now : Nat) (m : Stamps)
    (next : Stamps → Stamps) : Stamps :=
  if hint % 2 = 0 then
    let lemma := lemmas.at (hint / 2)
    if lemma.isEmpty then failure else visitLemma lemma now m next
  else
    let inputs := g.inputs (hint / 2)
    if !inputs.isEmpty then visitGate (hint / 2) inputs now m next
    else if hint / 2 < g.size then next m else failure

def follow (g : @& Graph) (lemmas : @& Slots) (hints : @& Array Nat) (now i : Nat) (m : Stamps) :
    Stamps :=
  if h : i < hints.size then visit g lemmas hints[i] now m (follow g lemmas hints now (i + 1))
  else failure

@[inline] def refute (g : @& Graph) (lemmas : @& Slots) (lemma hints : @& Array Nat) (now : Nat)
    (m : Stamps) : Stamps :=
  let m := (m.falsify now 0).falsifyAll now lemma
  if lemma.any (fun e => m.isFalse now (neg e)) then m else follow g lemmas hints now 0 m

variable {g : Graph} {lemmas : Slots} {now : Nat} {m : Stamps} {next : Stamps → Stamps}

theorem atMost_failure : failure.AtMost now := by simp [Stamps.AtMost]

theorem visit_atMost {hint} (h : m.AtMost now) (later : ∀ m, m.AtMost now → (next m).AtMost now) :
    (visit g lemmas hint now m next).AtMost now := by
  have one := h.falsify
  have all (inputs : Array Nat) : (inputs.foldl (fun m e => m.falsify now (neg e)) m).AtMost now :=
    Array.foldl_keeps (Stamps.AtMost · now) h fun _ _ _ h => h.falsify _
  simp only [visit, visitLemma, visitGate]
  repeat' split
  all_goals first | exact h | exact atMost_failure | exact later _ h | exact later _ (one _) | exact later _ (all _)

theorem follow_atMost {hints} (i) {m : Stamps} (h : m.AtMost now) :
    (follow g lemmas hints now i m).AtMost now := by
  unfold follow
  split
  · exact visit_atMost h fun _ => follow_atMost (i + 1)
  · exact atMost_failure
termination_by hints.size - i

theorem refute_atMost {lemma hints} (h : m.AtMost now) :
    (refute g lemmas lemma hints now m).AtMost now := by
  have := (h.falsify 0).falsifyAll lemma
  simp only [refute]
  split
  · exact this
  · exact follow_atMost _ this

variable {v : Assignment}

theorem visitLemma_sound {lemma} (sat : Satisfies v lemma) (fit : m.Fit now v)
    (later : ∀ m, m.Fit now v → next m = failure) :
    visitLemma lemma now m next = failure := by
  have ⟨isOpen, unit⟩ := fit.unit sat
  simp only [visitLemma, if_neg isOpen]
  split
  · exact later _ fit
  · exact later _ (fit.falsify (by simp [unit ‹_›]))

theorem visitGate_sound {gate} {inputs : Array Nat} (isAnd : v gate = inputs.all (holds v))
    (fit : m.Fit now v) (later : ∀ m, m.Fit now v → next m = failure) :
    visitGate gate inputs now m next = failure := by
  have ifTrue : m.isFalse now (2 * gate + 1) → v gate = true := by simpa using fit (2 * gate + 1)
  have ifFalse : m.isFalse now (2 * gate) → v gate = false := by simpa using fit (2 * gate)
  have falseInput : inputs.any (m.isFalse now) → v gate = false := by
    rw [isAnd]; simp; exact fun e mem h => ⟨e, mem, fit e h⟩
  have culprit : v gate = false → ∃ e, holds v e = false ∧
      let found := findOpen (fun e => !m.isFalse now (neg e)) inputs; found = 1 ∨ found = e + 2 := by
    rw [isAnd]; simp only [Array.all_eq_false']
    intro ⟨e, mem, h⟩
    exact ⟨e, by simpa using h, findOpen_spec _ _ e mem (by have := fit (neg e); grind [holds_neg])⟩
  simp only [visitGate, ← Nat.two_mul] at culprit ⊢
  generalize findOpen _ inputs = found at *
  generalize inputs.any (m.isFalse now) = hasFalseInput at *
  split
  next isTrue =>
    rw [if_neg (by grind)]
    refine later _ (Array.foldl_keeps (Stamps.Fit · now v) fit fun _ e mem fit => fit.falsify ?_)
    simpa using Array.all_eq_true'.mp (isAnd ▸ ifTrue isTrue) e mem
  clear isAnd
  repeat' split
  all_goals first
    | exact later _ fit
    | exact later _ (fit.falsify (by grind [holds_double, holds_double_succ]))
    | grind

def Slots.Hold (lemmas : Slots) (v : Assignment) : Prop :=
  ∀ slot, lemmas.at slot ≠ #[] → Satisfies v (lemmas.at slot)

theorem follow_sound {hints} (obeys : g.Obeys v) (hold : Slots.Hold lemmas v) (i) {m : Stamps}
    (fit : m.Fit now v) : follow g lemmas hints now i m = failure := by
  unfold follow
  split
  · have later := fun m => follow_sound (hints := hints) obeys hold (i + 1) (m := m)
    simp only [visit]
    repeat' split
    · simp
    · exact visitLemma_sound (hold _ (by simp_all)) fit later
    · exact visitGate_sound (obeys.gate _ (by simp_all)) fit later
    · exact later _ fit
    · simp
  · simp
termination_by hints.size - i

theorem refute_sound {lemma hints} (obeys : g.Obeys v) (hold : Slots.Hold lemmas v)
    (fit : m.Fit now v) (h : refute g lemmas lemma hints now m ≠ failure) :
    Satisfies v lemma := by
  false_or_by_contra
  rename_i unsat
  have fit := (fit.falsify (l := 0) obeys.zero).falsifyAll unsat
  simp only [refute] at h
  split at h
  next opposite =>
    obtain ⟨e, mem, isTrue⟩ := Array.any_eq_true'.mp opposite
    exact unsat ⟨e, mem, by simpa using fit _ isTrue⟩
  next => exact h (follow_sound obeys hold 0 fit)

end Qed
