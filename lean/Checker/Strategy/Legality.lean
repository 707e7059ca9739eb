import Checker.Game
import Checker.Strategy.Validation

/-! # A strategy may read only what has been played, and then it decides the formula -/

namespace Strategy

variable {f : Formula} {s : Strategy} {level : Nat → Nat}

/-- For each node, the first level at which its value is known. One that reads a variable of the
player gets `never`. -/
def readiness (s : Strategy) (count never : Nat) (level : Nat → Nat) : Array Nat :=
  let variables := Array.ofFn (n := count + 1) fun x =>
    if x.val = 0 then 0 else if s.player == (level x % 2 == 0) then never else level x + 1
  s.gates.foldl (fun ready (a, b) => ready.push (max ready[a / 2]! ready[b / 2]!)) variables

/-- The properties of `readiness` that matter, for the function of each output. -/
def isTimely (s : Strategy) (count : Nat) (level : Nat → Nat) (ready : Nat → Nat) : Bool :=
  let last := s.outputs.foldl (fun last output => max last (level output.1)) 0
  let top := count + s.gates.length
  (List.range' 1 count).all (fun x =>
    if s.player = (level x % 2 == 0) then last < ready x else level x < ready x) &&
  (s.gates.zipIdx (count + 1)).all (fun ((a, b), x) =>
    ready (a / 2) ≤ ready x && ready (b / 2) ≤ ready x) &&
  s.outputs.all fun (x, l) => l / 2 ≤ top && ready (l / 2) ≤ level x && level x ≤ last

theorem mem_takeWhile {qs : List Quantifier} {q x}
    (rising : qs.Pairwise fun p q => level p.var ≤ level q.var) (mem : q ∈ qs)
    (early : level q.var < level x) : q ∈ qs.takeWhile (·.var != x) := by
  induction qs with
  | nil => simp at mem
  | cons first rest ih =>
    rw [List.pairwise_cons] at rising
    rw [List.takeWhile_cons_of_pos (by grind)]
    grind

theorem isTimely_spec {ready} (wf : f.WellFormed level)
    (ordered : areOrdered (f.names.size + 1) s.circuit) (h : s.isTimely f.names.size level ready)
    {x l} (mem : (x, l) ∈ s.outputs) {α β : Assignment}
    (same : ∀ q ∈ f.quantifiers.takeWhile (·.var != x), q.player ≠ s.player → α q.var = β q.var) :
    s.function f l α = s.function f l β := by
  simp only [isTimely, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at h
  generalize s.outputs.foldl _ 0 = last at h
  obtain ⟨⟨variables, gates⟩, outputs⟩ := h
  have ⟨⟨known, inTime⟩, early⟩ := outputs _ mem
  suffices ∀ n ≤ f.names.size + s.gates.length, ready n ≤ level x →
      withGates (α.set 0 false) (f.names.size + 1) s.circuit n =
        withGates (β.set 0 false) (f.names.size + 1) s.circuit n
    from holds_congr (this _ known inTime)
  intro n
  induction n using Nat.strongRecOn with | _ n ih =>
  intro known inTime
  by_cases isVariable : n < f.names.size + 1
  · simp only [withGates_below isVariable, Assignment.set]
    split
    · rfl
    obtain ⟨q, mem, rfl⟩ := (wf.bound n).mpr (by omega)
    have := variables q.var (List.mem_range'_1.mpr (by omega))
    rw [← wf.parity q mem] at this
    simp only at early
    exact same q (mem_takeWhile wf.rising mem (by grind)) (by grind)
  · have lt : n - (f.names.size + 1) < s.gates.length := by omega
    have listed : (s.gates[n - (f.names.size + 1)], n) ∈ s.gates.zipIdx (f.names.size + 1) :=
      List.mk_mem_zipIdx_iff_le_and_getElem?_sub.mpr ⟨by omega, by simp⟩
    generalize s.gates[n - (f.names.size + 1)] = gate at listed
    have defined (γ) := Validation.withGates_gate (α := γ) (gate := .and #[gate.1, gate.2]) (x := n) ordered
      (by simpa [circuit, List.zipIdx_map] using listed)
    rw [(defined _).2, (defined _).2]
    refine Gate.value_congr fun l mem => ?_
    have before := (defined α).1 l mem
    have := gates _ listed
    simp [Gate.inputs] at mem
    exact ih _ before (by omega) (by grind)

/-- The player follows the functions, and so reaches a play that it wins. -/
theorem Wins.value (h : s.Wins f) (nodup : (f.quantifiers.map (·.var)).Nodup) :
    f.value = s.player := by
  suffices ∀ inner outer α, outer ++ inner = f.quantifiers →
      (∀ x l, (x, l) ∈ s.outputs → ⟨s.player, x⟩ ∈ outer → α x = s.function f l α) →
      f.valueUnder α inner = s.player from this _ [] _ rfl (by simp)
  intro inner
  induction inner with
  | nil =>
    intro outer α parts follows
    exact h.wins α fun x l mem => follows x l mem (by simpa [← parts] using h.own x l mem)
  | cons q inner ih =>
    intro outer α parts follows
    have fresh : ∀ p ∈ outer, p.var ≠ q.var := by
      rw [← parts] at nodup; simp [List.nodup_append] at nodup; grind
    have unaffected (value) {x l} (mem : (x, l) ∈ s.outputs) (played : ⟨s.player, x⟩ ∈ outer ++ [q]) :
        s.function f l (α.set q.var value) = s.function f l α := by
      refine h.timely x l mem _ _ fun p before _ => if_neg (fresh p ?_)
      rw [← parts] at before
      clear parts follows fresh
      induction outer <;>
        simp only [List.nil_append, List.cons_append, List.takeWhile_cons] at before <;> grind
    have next (value)
        (own : ∀ l, (q.var, l) ∈ s.outputs → q.player = s.player → value = s.function f l α) :=
      ih (outer ++ [q]) (α.set q.var value) (by simpa using parts) fun x l mem played => by
        rw [unaffected value mem played]
        rcases List.mem_append.mp played with earlier | here
        · exact (if_neg (fresh _ earlier)).trans (follows x l mem earlier)
        · obtain rfl := List.mem_singleton.mp here
          exact (if_pos rfl).trans (own l mem rfl)
    by_cases listed : q.player = s.player ∧ ∃ l, (q.var, l) ∈ s.outputs
    · obtain ⟨own, l, mem⟩ := listed
      refine own ▸ Formula.valueUnder_own _ (own ▸ next (s.function f l α) fun k other _ => ?_)
      cases eq_of_nodup_map h.unique mem other rfl; rfl
    · exact Formula.valueUnder_both fun value => next value (by grind)

end Strategy
