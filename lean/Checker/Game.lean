import Checker.Basic

/-! # From the recursive truth of a prefix to plays -/

namespace Formula

variable {f : Formula} {winner : Bool}

theorem valueUnder_own {q : Quantifier} {inner} {α : Assignment} (value)
    (h : f.valueUnder (α.set q.var value) inner = q.player) :
    f.valueUnder α (q :: inner) = q.player := by
  obtain ⟨player, x⟩ := q
  cases player <;> cases value <;> simp_all [valueUnder]

theorem valueUnder_both {q : Quantifier} {inner} {α : Assignment}
    (h : ∀ value, f.valueUnder (α.set q.var value) inner = winner) :
    f.valueUnder α (q :: inner) = winner := by
  obtain ⟨player, x⟩ := q
  cases player <;> simp [valueUnder, h]

/-- The play in which `winner` moves as `moves` says, and the opponent answers as well as it can. -/
def play (f : Formula) (winner : Bool) (moves α : Assignment) : List Quantifier → Assignment
  | [] => α
  | q :: inner =>
    let value :=
      if q.player = winner then moves q.var else f.valueUnder (α.set q.var true) inner != winner
    f.play winner moves (α.set q.var value) inner

theorem play_loses {qs α} (moves) (h : f.valueUnder α qs ≠ winner) :
    f.matrixValue (f.play winner moves α qs) ≠ winner := by
  induction qs generalizing α with
  | nil => exact h
  | cons q inner ih =>
    refine ih fun won => h ?_
    split at won
    next own => subst own; exact valueUnder_own _ won
    next =>
      cases answer : f.valueUnder (α.set q.var true) inner != winner <;> rw [answer] at won
      · exact valueUnder_both fun | false => won | true => by simpa using answer
      · simp [won] at answer

theorem play_outside {qs : List Quantifier} {moves α x} (h : ∀ q ∈ qs, q.var ≠ x) :
    f.play winner moves α qs x = α x := by
  induction qs generalizing α with
  | nil => rfl
  | cons q inner ih => rw [play, ih (by grind)]; grind [Assignment.set]

theorem play_own {qs : List Quantifier} {moves α q} (nodup : (qs.map (·.var)).Nodup) (mem : q ∈ qs)
    (own : q.player = winner) : f.play winner moves α qs q.var = moves q.var := by
  induction qs generalizing α with
  | nil => simp at mem
  | cons first inner ih =>
    simp at nodup
    rcases List.mem_cons.mp mem with rfl | mem
    · rw [play, play_outside nodup.1]; simp [Assignment.set, own]
    · exact ih nodup.2 mem

theorem play_causal {level : Nat → Nat} {qs : List Quantifier} {moves moves' : Assignment} {α x}
    (rising : qs.Pairwise fun p q => level p.var ≤ level q.var)
    (same : ∀ q ∈ qs, q.player = winner → level q.var ≤ level x → moves q.var = moves' q.var) :
    f.play winner moves α qs x = f.play winner moves' α qs x := by
  induction qs generalizing α with
  | nil => rfl
  | cons q inner ih =>
    rw [List.pairwise_cons] at rising
    by_cases early : level q.var ≤ level x
    · have := same q (by simp)
      simp only [play]
      rw [ih rising.2 (by grind)]
      grind
    · rw [play_outside (by grind), play_outside (by grind)]

theorem valueUnder_append {outer inner : List Quantifier} {α move : Assignment}
    (own : ∀ q ∈ outer, q.player = winner) (same : ∀ x, (∀ q ∈ outer, q.var ≠ x) → α x = move x)
    (won : f.valueUnder move inner = winner) : f.valueUnder α (outer ++ inner) = winner := by
  induction outer generalizing α with
  | nil => rwa [show α = move from funext (by simpa using same)]
  | cons q outer ih =>
    obtain rfl := own q (by simp)
    exact valueUnder_own (move q.var) (ih (by grind) (by grind [Assignment.set]))

theorem IsWinningMove.value {move} (h : f.IsWinningMove winner move) : f.value = winner := by
  unfold Formula.value
  rw [← List.takeWhile_append_dropWhile (p := (·.player == winner)) (l := f.quantifiers)]
  refine valueUnder_append (fun q mem => ?_) (fun x outside => ?_) h.2
  · simpa using List.all_eq_true.mp List.all_takeWhile q mem
  · have := h.1.mem_iff (a := x)
    simp only [List.mem_map] at this
    have : 2 * x ∉ move := fun mem => by
      obtain ⟨q, mem, eq⟩ := this.mp ⟨_, mem, by omega⟩
      exact outside q mem eq
    simpa using this

end Formula
