import Checker.Basic

/-!
# A flat hash table from nodes to edges

Soundness needs only that each entry was once put in, so nothing is proved of the probing.
-/

namespace Qed

structure Table where
  /-- 0 for a free cell. The size is 0 or a power of two. -/
  keys : Array Nat := #[]
  values : Array Nat := #[]
  count : Nat := 0
  sameSize : values.size = keys.size := by simp

namespace Table

def probe (keys : @& Array Nat) (key : Nat) (hash : UInt64) : Nat → Nat
  | 0 => 0
  | fuel + 1 =>
    let cell := (hash &&& (keys.size.toUInt64 - 1)).toNat
    if keys.getD cell 0 = key ∨ keys.getD cell 0 = 0 then cell else probe keys key (hash + 1) fuel

/-- The cell that has `key`, or the free one for it. -/
@[inline] def cellOf (t : Table) (key : Nat) : Nat :=
  probe t.keys key ((key.toUInt64 * 0x9e3779b97f4a7c15) >>> 32) t.keys.size

@[inline] def getD (t : Table) (key fallback : Nat) : Nat :=
  let cell := t.cellOf key
  if t.keys.getD cell 0 = key then t.values.getD cell 0 else fallback

def write (t : Table) (cell key value : Nat) : Table :=
  ⟨t.keys.setIfInBounds cell key, t.values.setIfInBounds cell value, t.count + 1, by simp [t.sameSize]⟩

def grow (t : @& Table) : Table :=
  let size := if t.keys.size < 4096 then max 8 (4 * t.keys.size) else 2 * t.keys.size
  (Array.range t.keys.size).foldl (init := { keys := .replicate size 0, values := .replicate size 0 })
    fun larger cell =>
      let key := t.keys.getD cell 0
      if key = 0 then larger else larger.write (larger.cellOf key) key (t.values.getD cell 0)

def insert (t : Table) (key value : Nat) : Table :=
  let t := if 2 * t.count < t.keys.size then t else t.grow
  t.write (t.cellOf key) key value

def All (t : Table) (P : Nat → Nat → Prop) : Prop :=
  ∀ cell, t.keys.getD cell 0 ≠ 0 → P (t.keys.getD cell 0) (t.values.getD cell 0)

variable {t : Table} {P : Nat → Nat → Prop} {key value : Nat}

theorem All.empty : All {} P := by simp [All]

theorem All.getD (h : t.All P) (nonzero : key ≠ 0) (fallback) :
    t.getD key fallback = fallback ∨ P key (t.getD key fallback) := by
  simp only [Table.getD]
  split
  next found => have := h (t.cellOf key); rw [found] at this; exact .inr (this nonzero)
  next => exact .inl rfl

theorem All.write (h : t.All P) (new : P key value) (cell) : (t.write cell key value).All P := by
  intro other
  have old := h other
  simp only [Table.write, Array.getD_eq_getD_getElem?, Array.getElem?_setIfInBounds, t.sameSize] at old ⊢
  split
  · split <;> simp [new]
  · exact old

theorem All.grow (h : t.All P) : t.grow.All P := by
  refine Array.foldl_keeps (All · P) (fun cell => ?_) fun larger cell _ all => ?_
  · simp only [Array.getD_eq_getD_getElem?, Array.getElem?_replicate]
    generalize (if t.keys.size < 4096 then _ else _ : Nat) = size
    split <;> simp
  · simp only; split
    · exact all
    · exact all.write (h cell ‹_›) _

theorem All.insert (h : t.All P) (new : P key value) : (t.insert key value).All P :=
  All.write (by split; exact h; exact h.grow) new _

end Table

end Qed
