import Checker.Qed.Graph

/-! # The conjunction of some edges -/

namespace Qed

/-- Moves the entry at `i` down in strides of `gap + 1`. -/
def sink (gap : Nat) (a : Array Nat) (i : Nat) : Array Nat :=
  if h : gap < i ∧ i < a.size then
    if a[i] < a[i - gap - 1] then sink gap (a.swap i (i - gap - 1)) (i - gap - 1) else a
  else a
termination_by i

def sinkFrom (gap : Nat) (a : Array Nat) (i : Nat) : Nat → Array Nat
  | 0 => a
  | count + 1 => sinkFrom gap (sink gap a i) (i + 1) count

/-- Shell's sort: in place, and quick on the short or almost sorted lists that proofs have. -/
def sortFrom (gap : Nat) (a : Array Nat) : Array Nat :=
  let a := sinkFrom gap a (gap + 1) (a.size - gap - 1)
  if gap = 0 then a else sortFrom (gap * 3 / 8) a
decreasing_by omega

theorem mem_sink {gap a i e} : e ∈ sink gap a i ↔ e ∈ a := by
  fun_induction sink gap a i with
  | case1 a i h _ ih => exact ih.trans (Array.swap_perm ..).mem_iff
  | _ => rfl

theorem mem_sinkFrom {gap a i count e} : e ∈ sinkFrom gap a i count ↔ e ∈ a := by
  fun_induction sinkFrom gap a i count <;> simp [*, mem_sink]

theorem mem_sortFrom {gap a e} : e ∈ sortFrom gap a ↔ e ∈ a := by
  fun_induction sortFrom gap a <;> simp +zetaDelta [*, mem_sinkFrom]

/-- Adds the sorted edges from `i` on to `kept`, without `T` and repeats. `last` is kept, or `T`. -/
def keep (edges : @& Array Nat) (i last : Nat) (kept : Array Nat) : Array Nat :=
  if h : i < edges.size then
    let e := edges[i]
    if e = last then keep edges (i + 1) last kept
    else if e = neg last then #[0]
    else keep edges (i + 1) e (kept.push e)
  else if kept.isEmpty then #[1] else kept

/-- Whether the nodes of the edges from `i` on rise strictly, and lie above `floor`. -/
def areRising (edges : @& Array Nat) (i floor : Nat) : Bool :=
  if h : i < edges.size then floor < edges[i] / 2 && areRising edges (i + 1) (edges[i] / 2) else true

/-- One edge if that is the conjunction, and otherwise the inputs of the gate that it needs. -/
def conjunction (edges : Array Nat) : Array Nat :=
  if 0 < edges.size && areRising edges 0 0 then edges else
  let sorted := sortFrom (edges.size / 8) edges
  keep sorted 0 1 (Array.emptyWithCapacity sorted.size)

theorem keep_spec {v : Assignment} (zero : v 0 = false) {edges i last kept}
    (implied : kept.all (holds v) → holds v last) :
    (keep edges i last kept).all (holds v) =
      (kept.all (holds v) && (edges.toList.drop i).all (holds v)) := by
  fun_induction keep edges i last kept with
  | case1 i kept lt e ih =>
    rw [ih implied, List.drop_eq_getElem_cons (i := i) lt, List.all_cons]; grind
  | case2 i last kept lt e _ opposite =>
    have : holds v edges[i] = !holds v last := by rw [← holds_neg, ← opposite]
    have : #[0].all (holds v) = false := by simp [zero]
    rw [List.drop_eq_getElem_cons (i := i) lt, List.all_cons]; grind
  | case3 i last kept lt e _ _ ih =>
    rw [ih (by simp), List.drop_eq_getElem_cons (i := i) lt, List.all_cons, Array.all_push]
    simp [e, Bool.and_assoc]
  | case4 i last kept ge empty =>
    rw [List.drop_eq_nil_of_le (by simpa using ge)]; simp_all
  | case5 i last kept ge => rw [List.drop_eq_nil_of_le (by simpa using ge)]; simp

theorem conjunction_spec {v : Assignment} (zero : v 0 = false) (edges) :
    (conjunction edges).all (holds v) = edges.all (holds v) := by
  unfold conjunction
  split
  · rfl
  rw [keep_spec zero (by simp [zero]), Bool.eq_iff_iff]
  simp [mem_sortFrom]

/-- Whether `edge` is the conjunction `needed`, or an unnegated gate with these inputs. -/
@[inline] def Graph.spells (g : Graph) (needed : Array Nat) (edge : Nat) : Bool :=
  if h : needed.size = 1 then needed[0] == edge
  else needed.size != 0 && edge % 2 == 0 && g.inputs (edge / 2) == needed

theorem Graph.spells_spec {g : Graph} {needed edge v} (obeys : g.Obeys v)
    (h : g.spells needed edge) : holds v edge = needed.all (holds v) := by
  unfold spells at h
  split at h
  next one =>
    obtain ⟨e, rfl⟩ := Array.size_eq_one_iff.mp one
    simp_all
  next =>
    simp at h
    obtain ⟨⟨nonempty, even⟩, rfl⟩ := h
    rw [← obeys.gate _ nonempty]; simp [holds, even]

@[inline] def Graph.hasAll (g : Graph) (edges : Array Nat) : Bool := edges.all (· / 2 < g.size)

@[simp] theorem Graph.hasAll_iff {g : Graph} {edges} :
    g.hasAll edges ↔ ∀ e ∈ edges, e / 2 < g.size := by
  simp [hasAll]

end Qed
