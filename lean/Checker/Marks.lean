import Checker.Basic

/-!
# The partial assignment of unit propagation

A literal is false if its stamp is the present one, so a new stamp clears the whole assignment.
-/

abbrev Stamps := Array Nat

namespace Stamps

@[inline] def isFalse (m : Stamps) (now l : Nat) : Bool :=
  if h : l < m.size then m[l] == now else false

@[inline] def falsify (m : Stamps) (now l : Nat) : Stamps := m.setIfInBounds l now

def falsifyAll (m : Stamps) (now : Nat) (ls : @& Array Nat) : Stamps := ls.foldl (·.falsify now ·) m

def AtMost (m : Stamps) (now : Nat) : Prop := ∀ stamp ∈ m, stamp ≤ now

/-- What the stamps say is true of `α`. -/
def Fit (m : Stamps) (now : Nat) (α : Assignment) : Prop := ∀ l, m.isFalse now l → holds α l = false

variable {m : Stamps} {now : Nat} {α : Assignment}

theorem AtMost.falsify (h : m.AtMost now) (l) : (m.falsify now l).AtMost now := by
  intro stamp mem
  rcases Array.mem_or_eq_of_mem_setIfInBounds mem with mem | rfl
  · exact h _ mem
  · exact Nat.le_refl _

theorem AtMost.falsifyAll (h : m.AtMost now) (ls) : (m.falsifyAll now ls).AtMost now :=
  Array.foldl_keeps (AtMost · now) h fun _ l _ h => h.falsify l

theorem Fit.falsify (h : m.Fit now α) {l} (hl : holds α l = false) :
    (m.falsify now l).Fit now α := by
  intro k
  have := h k
  grind [isFalse, Stamps.falsify]

theorem Fit.falsifyAll (h : m.Fit now α) {ls} (hl : ¬Satisfies α ls) :
    (m.falsifyAll now ls).Fit now α :=
  Array.foldl_keeps (Fit · now α) h fun _ l mem h => h.falsify (by grind [Satisfies])

/-- Makes room for `size` literals. -/
@[inline] def reserve (m : Stamps) (size : Nat) : Stamps :=
  if size ≤ m.size then m else Array.replicate (size + size / 2) 0

theorem AtMost.reserve (h : m.AtMost now) (size) : (m.reserve size).AtMost now := by
  grind [AtMost, Stamps.reserve]

theorem AtMost.succ (h : m.AtMost now) : m.AtMost (now + 1) :=
  fun s mem => Nat.le_succ_of_le (h s mem)

theorem AtMost.fit (h : m.AtMost now) : m.Fit (now + 1) α := by
  intro l
  grind [isFalse, AtMost, Array.getElem_mem]

end Stamps

/-- Looks for the literals that are open. The result is 0 for none, `l + 2` if `l` is the only one,
and 1 if there are several. -/
@[inline] def findOpen (isOpen : Nat → Bool) (ls : Array Nat) : Nat :=
  ls.foldl (init := 0) fun found l =>
    if isOpen l then if found = 0 ∨ found = l + 2 then l + 2 else 1 else found

theorem findOpen_spec (isOpen : Nat → Bool) (ls : Array Nat) :
    ∀ l ∈ ls, isOpen l → findOpen isOpen ls = 1 ∨ findOpen isOpen ls = l + 2 := by
  intro l mem open_
  obtain ⟨k, hk, rfl⟩ := Array.mem_iff_getElem.mp mem
  refine Array.foldl_induction (fun i found => k < i → found = 1 ∨ found = ls[k] + 2) (by simp) ?_ hk
  intro i found ih lt
  by_cases h : k = i
  · subst h; simp [open_]; grind
  · have := ih (by omega); grind

/-- The open literal of a clause that holds is true, and there is one. -/
theorem Stamps.Fit.unit {m : Stamps} {now α clause} (fit : m.Fit now α) (sat : Satisfies α clause) :
    let found := findOpen (!m.isFalse now ·) clause
    found ≠ 0 ∧ (found ≠ 1 → holds α (found - 2) = true) := by
  obtain ⟨l, mem, hl⟩ := sat
  have := findOpen_spec (!m.isFalse now ·) clause l mem (by have := fit l; grind)
  grind

/-- Stamps between two steps. -/
structure Marks where
  stamps : Stamps := #[]
  now : Nat := 0
  atMost : stamps.AtMost now := by simp [Stamps.AtMost]

/-- The entry of an empty slot is `#[]`. The empty clause is stored as `#[F]`. -/
abbrev Slots := Array (Array Nat)

@[inline] def Slots.at (slots : Slots) (slot : Nat) : Array Nat := slots.getD slot #[]
