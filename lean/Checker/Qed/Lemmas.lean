import Checker.Qed.Propagation

/-! # The lemmas of a derivation -/

open Qed

@[inline] def Slots.put (lemmas : Slots) (slot : Nat) (lemma : Array Nat) : Check Slots :=
  let lemma := if lemma.isEmpty then #[0] else lemma
  if slot = lemmas.size then pure (lemmas.push lemma)
  else if slot < lemmas.size then pure (lemmas.setIfInBounds slot lemma)
  else throw s!"slot {slot} is neither old nor the next"

/-- The two lemmas which say that `x` equals `edge`. -/
def Slots.putEquality (lemmas : Slots) (first second x edge : Nat) : Check Slots := do
  (← lemmas.put first #[2 * x + 1, edge]).put second #[2 * x, neg edge]

@[inline] def Slots.delete (lemmas : Slots) (slot : Nat) : Check Slots := do
  require (!(lemmas.at slot).isEmpty) s!"slot {slot} is empty"
  return lemmas.setIfInBounds slot #[]

/-- Every lemma holds for all values of the independent variables. -/
structure Slots.Valid (lemmas : Slots) (g : Graph) (val : Valuation) : Prop where
  closed : ∀ slot, ∀ e ∈ lemmas.at slot, e / 2 < g.size
  hold : ∀ α, lemmas.Hold (val α)

namespace Slots.Valid

variable {lemmas lemmas' : Slots} {g g' : Graph} {val val' : Valuation}

theorem empty : Slots.Valid #[] g val := ⟨by simp [Slots.at], by simp [Slots.Hold, Slots.at]⟩

theorem extend (h : lemmas.Valid g val) (ext : Extends g val g' val') : lemmas.Valid g' val' where
  closed slot e mem := Nat.lt_of_lt_of_le (h.closed slot e mem) ext.size
  hold α slot nonempty :=
    have ⟨e, mem, yes⟩ := h.hold α slot nonempty
    ⟨e, mem, (ext.holds (h.closed slot e mem) α).trans yes⟩

theorem put (h : lemmas.Valid g val) {slot lemma} (ok : lemmas.put slot lemma = .ok lemmas')
    (closed : ∀ e ∈ lemma, e / 2 < g.size) (sat : ∀ α, Satisfies (val α) lemma) :
    lemmas'.Valid g val := by
  have nonempty : lemma.isEmpty = false := by
    obtain ⟨e, mem, _⟩ := sat fun _ => false
    simpa using Array.ne_empty_of_mem mem
  have source (k) : lemmas'.at k = lemma ∨ lemmas'.at k = lemmas.at k := by
    simp only [Slots.put, nonempty] at ok
    simp only [Slots.at, Array.getD_eq_getD_getElem?]
    repeat' split at ok
    all_goals simp at ok
    all_goals grind
  refine ⟨fun k => ?_, fun α k => ?_⟩ <;> rcases source k with eq | eq <;> rw [eq]
  · exact closed
  · exact h.closed k
  · exact fun _ => sat α
  · exact h.hold α k

theorem putEquality (h : lemmas.Valid g val) {first second x edge}
    (ok : lemmas.putEquality first second x edge = .ok lemmas') (hx : x < g.size)
    (he : edge / 2 < g.size) (equal : ∀ α, val α x = holds (val α) edge) : lemmas'.Valid g val := by
  obtain ⟨_, one, two⟩ := bind_ok.mp ok
  refine (h.put one ?_ ?_).put two ?_ ?_ <;> simp [Satisfies, equal] <;> omega

theorem delete (h : lemmas.Valid g val) {slot} (ok : lemmas.delete slot = .ok lemmas') :
    lemmas'.Valid g val := by
  have source (k) : lemmas'.at k = #[] ∨ lemmas'.at k = lemmas.at k := by
    simp [Slots.delete] at ok
    simp only [Slots.at, Array.getD_eq_getD_getElem?]
    grind
  refine ⟨fun k => ?_, fun α k => ?_⟩ <;> rcases source k with eq | eq <;> rw [eq]
  · simp
  · exact h.closed k
  · simp
  · exact h.hold α k

end Slots.Valid
