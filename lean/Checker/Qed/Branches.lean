import Std.Data.HashMap.Lemmas
import Checker.Qed.Graph
import Checker.Qed.Table

/-! # Branches, and the images of nodes in them -/

namespace Qed

structure Branch where
  parent : Nat
  first : Nat
  last : Nat
  moves : Array (Nat × Nat)
  /-- The images of the moved variables. Those of all other nodes are in `images`. -/
  table : Std.HashMap Nat Nat
  images : Table

structure Branches where
  /-- The branches up to this number are closed, and have no entry. -/
  skipped : Nat := 0
  entries : Array (Option Branch) := #[]

namespace Branches

@[inline] def get? (bs : Branches) (b : Nat) : Option Branch :=
  if b ≤ bs.skipped then none else bs.entries.getD (b - bs.skipped - 1) none

@[inline] def count (bs : Branches) : Nat := bs.skipped + bs.entries.size

def push (bs : Branches) (branch : Branch) : Branches :=
  { bs with entries := bs.entries.push branch }

@[inline] def modify (bs : Branches) (b : Nat) (change : Option Branch → Option Branch) :
    Branches :=
  if b ≤ bs.skipped then bs else { bs with entries := bs.entries.modify (b - bs.skipped - 1) change }

def close (bs : Branches) (b : Nat) : Branches := bs.modify b fun _ => none

def closeAll (bs : Branches) : Branches := { skipped := bs.count }

def record (bs : Branches) (b n edge : Nat) : Branches :=
  bs.modify b fun | some br => some { br with images := br.images.insert n edge } | none => none

/-- The image of the node `n` in branch `b`. If there is none, it is an edge outside the graph. -/
def image (bs : @& Branches) (g : @& Graph) (n b : Nat) : Nat :=
  if b = 0 ∨ n = 0 then n + n else
  match bs.get? b with
  | none => g.size + g.size
  | some br =>
    if br.first ≤ g.level n then
      if g.isIndependent n then br.table.getD n (n + n) else br.images.getD n (g.size + g.size)
    else if br.parent < b then bs.image g n br.parent
    else g.size + g.size
termination_by b

@[inline] def imageOfEdge (bs : Branches) (g : Graph) (b e : Nat) : Nat :=
  withSign (bs.image g (e / 2) b) e

def images (bs : @& Branches) (g : @& Graph) (b : Nat) (edges : Array Nat) : Array Nat :=
  edges.map (bs.imageOfEdge g b)

variable {bs : Branches} {b k : Nat} {br : Branch}

theorem le_count (h : bs.get? b = some br) : b ≤ bs.count := by
  simp only [get?, count, Array.getD_eq_getD_getElem?] at *; grind

theorem get?_push : (bs.push br).get? k = if k = bs.count + 1 then some br else bs.get? k := by
  simp only [get?, count, push, Array.getD_eq_getD_getElem?, Array.getElem?_push]; grind

theorem get?_modify {change} (h : change none = none) :
    (bs.modify b change).get? k = if k = b then change (bs.get? b) else bs.get? k := by
  unfold modify
  split
  · grind [get?]
  · simp only [get?, Array.getD_eq_getD_getElem?, Array.getElem?_modify]
    cases _ : bs.entries[k - bs.skipped - 1]? <;> grind

theorem get?_closeAll : bs.closeAll.get? k = none := by simp [get?, closeAll]

end Branches

/-- `σ` puts in the moves of this branch and its ancestors, and `above` those of the ancestors. -/
structure Branch.Valid (br : Branch) (g : Graph) (val : Valuation)
    (σ above : Assignment → Assignment) : Prop where
  causal : ∀ level α β, g.Agree level α β → g.Agree level (σ α) (σ β)
  table : ∀ n e, br.table[n]? = some e →
    n < g.size ∧ e / 2 < g.size ∧ ∀ α, holds (val α) e = val (σ α) n
  images : br.images.All fun n e =>
    n < g.size ∧ e / 2 < g.size ∧ ∀ α, holds (val α) e = val (σ α) n
  moved : ∀ move ∈ br.moves, g.isIndependent move.1 ∧ move.1 ∈ br.table ∧ br.first ≤ g.level move.1 ∧
    move.2 / 2 < g.size ∧ ∀ α, σ α move.1 = holds (val α) move.2
  unmoved : ∀ x, (∀ move ∈ br.moves, move.1 ≠ x) → ∀ α, σ α x = above α x
  last : ∀ α x, σ α x ≠ α x → x < g.size ∧ g.level x ≤ br.last
  first : ∀ α x, above α x ≠ α x → x < g.size ∧ g.level x < br.first

structure Branches.Valid (bs : Branches) (g : Graph) (val : Valuation)
    (σ : Nat → Assignment → Assignment) : Prop where
  root : σ 0 = id
  each : ∀ b br, bs.get? b = some br → br.parent < b ∧ br.Valid g val (σ b) (σ br.parent)

variable {g g' : Graph} {val val' : Valuation} {bs : Branches}

theorem Branch.Valid.extend {br : Branch} {σ above} (h : br.Valid g val σ above)
    (ext : Extends g val g' val') : br.Valid g' val' σ above where
  causal level α β agree x independent early := by
    by_cases old : x < g.size
    · exact h.causal level α β (ext.agree agree) x (ext.isIndependent x old ▸ independent)
        (ext.level x old ▸ early)
    · have := h.last α x; have := h.last β x; have := agree x independent early
      grind
  table n e entry := by
    have ⟨hn, he, same⟩ := h.table n e entry
    have := ext.size
    exact ⟨by omega, by omega, fun α => by rw [ext.holds he, ext.value n hn, same]⟩
  images cell used := by
    have ⟨hn, he, same⟩ := h.images cell used
    have := ext.size
    exact ⟨by omega, by omega, fun α => by rw [ext.holds he, ext.value _ hn, same]⟩
  moved move mem := by
    have ⟨independent, listed, late, lt, same⟩ := h.moved move mem
    have old := Graph.lt_of_isIndependent independent
    rw [ext.isIndependent _ old, ext.level _ old]
    exact ⟨independent, listed, late, Nat.lt_of_lt_of_le lt ext.size, fun α => by rw [ext.holds lt, same]⟩
  unmoved := h.unmoved
  last α x differs := by have := h.last α x differs; have := ext.size; have := ext.level x; omega
  first α x differs := by have := h.first α x differs; have := ext.size; have := ext.level x; omega

namespace Branches.Valid

variable {σ : Nat → Assignment → Assignment}

theorem extend (h : bs.Valid g val σ) (ext : Extends g val g' val') : bs.Valid g' val' σ :=
  ⟨h.root, fun b br isOpen => (h.each b br isOpen).imp_right (·.extend ext)⟩

theorem close (h : bs.Valid g val σ) (b) : (bs.close b).Valid g val σ := by
  refine ⟨h.root, fun k br isOpen => h.each k br ?_⟩
  rw [Branches.close, get?_modify rfl] at isOpen
  grind

theorem closeAll : bs.closeAll.Valid g val fun _ => id := ⟨rfl, by simp [get?_closeAll]⟩

theorem record (h : bs.Valid g val σ) {b n e} (hn : n < g.size) (he : e / 2 < g.size)
    (same : ∀ α, holds (val α) e = val (σ b α) n) : (bs.record b n e).Valid g val σ := by
  refine ⟨h.root, fun k br isOpen => ?_⟩
  rw [Branches.record, get?_modify rfl] at isOpen
  split at isOpen
  next eq =>
    subst eq
    split at isOpen <;> cases isOpen
    rename_i old isOpen
    have ⟨lt, valid⟩ := h.each k old isOpen
    exact ⟨lt, valid.causal, valid.table, valid.images.insert ⟨hn, he, same⟩, valid.moved,
      valid.unmoved, valid.last, valid.first⟩
  next => exact h.each k br isOpen

theorem image (h : bs.Valid g val σ) (m : g.Model val) {n b} (hn : n < g.size)
    (found : bs.image g n b / 2 < g.size) (α) : holds (val α) (bs.image g n b) = val (σ b α) n := by
  fun_induction Branches.image bs g n b with
  | case1 b own =>
    rcases own with rfl | rfl
    · simp [← Nat.two_mul, h.root]
    · simp [(m.obeys _).zero]
  | case2 | case6 => omega
  | case3 b _ br isOpen late independent =>
    have valid := (h.each b br isOpen).2
    rw [Std.HashMap.getD_eq_getD_getElem?] at found ⊢
    cases entry : br.table[n]? with
    | some e => exact (valid.table n e entry).2.2 α
    | none =>
      have := valid.unmoved n (fun move mem => by have := (valid.moved move mem).2.1; grind) α
      have := valid.first α n
      simp [← Nat.two_mul, m.own n independent]
      grind
  | case4 b nonzero br isOpen =>
    rcases (h.each b br isOpen).2.images.getD (key := n) (by omega) (g.size + g.size) with missing | entry
    · omega
    · exact entry.2.2 α
  | case5 b _ br isOpen early _ ih =>
    have valid := (h.each b br isOpen).2
    rw [ih found]
    refine m.causal n hn _ _ fun x _ le => (valid.unmoved x (fun move mem => ?_) α).symm
    have := (valid.moved move mem).2.2.1
    grind

theorem imageOfEdge (h : bs.Valid g val σ) (m : g.Model val) {e b} (he : e / 2 < g.size)
    (found : bs.imageOfEdge g b e / 2 < g.size) (α) :
    holds (val α) (bs.imageOfEdge g b e) = holds (val (σ b α)) e :=
  holds_withSign (h.image m he (by simpa [Branches.imageOfEdge] using found) α)

end Branches.Valid

end Qed
