import Std.Data.HashMap.Basic
import Checker.Marks

/-! # The two ways to show that a clause can be added: unit propagation, and RAT -/

namespace Lrat

/-- By position, in the order of their addition. A deleted clause is `none`. -/
abbrev Clauses := Array (Option (Array Nat))

@[inline] def Clauses.at (clauses : Clauses) (i : Nat) : Option (Array Nat) := clauses.getD i none

def Clauses.Hold (clauses : Clauses) (v : Assignment) : Prop :=
  ∀ i clause, clauses.at i = some clause → Satisfies v clause

inductive Outcome where
  | conflict | noConflict | unknownHint | notUnit
  deriving DecidableEq

def follow (clauses : @& Clauses) (hints : @& Array Nat) (now i : Nat) (m : Stamps) :
    Stamps × Outcome :=
  if h : i < hints.size then
    match clauses.at hints[i] with
    | none => (m, .unknownHint)
    | some clause =>
      let found := findOpen (!m.isFalse now ·) clause
      if found = 0 then (m, .conflict)
      else if found = 1 then (m, .notUnit)
      else follow clauses hints now (i + 1) (m.falsify now (neg (found - 2)))
  else (m, .noConflict)

variable {clauses : Clauses} {v : Assignment}

theorem follow_atMost {hints now i m} (h : Stamps.AtMost m now) :
    (follow clauses hints now i m).1.AtMost now := by
  fun_induction follow clauses hints now i m with
  | case4 => rename_i ih; exact ih (h.falsify _)
  | _ => exact h

theorem follow_sound {hints now i m} (hold : clauses.Hold v) (fit : Stamps.Fit m now v) :
    (follow clauses hints now i m).2 ≠ .conflict := by
  fun_induction follow clauses hints now i m with
  | case2 _ _ _ _ known _ none => exact absurd none (fit.unit (hold _ _ known)).1
  | case4 _ _ _ _ known _ _ one ih =>
    exact ih (fit.falsify (by rw [holds_neg, (fit.unit (hold _ _ known)).2 one]; rfl))
  | _ => simp

theorem follow_fit {hints now i m} (hold : clauses.Hold v) (fit : Stamps.Fit m now v) :
    (follow clauses hints now i m).1.Fit now v := by
  fun_induction follow clauses hints now i m with
  | case4 _ _ _ _ known _ _ one ih =>
    exact ih (fit.falsify (by rw [holds_neg, (fit.unit (hold _ _ known)).2 one]; rfl))
  | _ => exact fit

/-- Makes `clause` false, and follows the hints. -/
@[inline] def refute (clauses : @& Clauses) (clause hints : @& Array Nat) (marks : Marks) :
    Marks × Outcome :=
  let ⟨stamps, now, atMost⟩ := marks
  let m := (stamps.reserve (clause.foldl max 0 + 2)).falsifyAll (now + 1) clause
  have atMost : m.AtMost (now + 1) := (atMost.reserve _).succ.falsifyAll _
  if clause.any (fun l => m.isFalse (now + 1) (neg l)) then (⟨m, _, atMost⟩, .conflict) else
  let result := follow clauses hints (now + 1) 0 m
  (⟨result.1, _, follow_atMost atMost⟩, result.2)

theorem refute_sound {clause hints marks} (hold : clauses.Hold v)
    (h : (refute clauses clause hints marks).2 = .conflict) : Satisfies v clause := by
  false_or_by_contra
  rename_i unsat
  have fit := (marks.atMost.reserve (clause.foldl max 0 + 2)).fit.falsifyAll unsat
  simp only [refute] at h
  split at h
  next opposite =>
    obtain ⟨l, mem, yes⟩ := Array.any_eq_true'.mp opposite
    exact unsat ⟨l, mem, by simpa using fit _ yes⟩
  next => exact follow_sound hold fit h

/-- A hint is the position of a clause. `cases` has the further hints for each RAT partner. -/
structure Addition where
  clause : Array Nat
  hints : Array Nat
  listedPartners : Array Nat := #[]
  cases : Std.HashMap Nat (Array Nat) := {}

theorem refute_fit {clause hints marks} (hold : clauses.Hold v) (unsat : ¬Satisfies v clause) :
    let marks := (refute clauses clause hints marks).1
    marks.stamps.Fit marks.now v := by
  have fit := (marks.atMost.reserve (clause.foldl max 0 + 2)).fit.falsifyAll unsat
  simp only [refute]
  split
  · exact fit
  · exact follow_fit hold fit

/-- The clauses from position `i` on that have the negated pivot, and no other true literal. -/
def partners (clauses : @& Clauses) (marks : @& Marks) (pivot i : Nat) (found : List Nat) :
    List Nat :=
  if i < clauses.size then
    let isPartner := (clauses.at i).any fun clause => clause.any (· == neg pivot) &&
      !clause.any fun l => l != neg pivot && marks.stamps.isFalse marks.now (neg l)
    partners clauses marks pivot (i + 1) (if isPartner then i :: found else found)
  else found

theorem mem_partners {marks : Marks} {pivot i found k partner} (known : clauses.at k = some partner)
    (mem : neg pivot ∈ partner) (fit : marks.stamps.Fit marks.now v)
    (unsat : ¬Satisfies v (partner.filter (· != neg pivot))) (h : i ≤ k ∨ k ∈ found) :
    k ∈ partners clauses marks pivot i found := by
  fun_induction partners clauses marks pivot i found with
  | case1 i found _ isPartner ih =>
    have : i = k → isPartner := fun here => by
      simp [isPartner, here, known, mem]
      intro l mem other
      have := fit (neg l)
      grind [Satisfies, holds_neg]
    exact ih (by grind)
  | case2 =>
    exact h.resolve_left fun _ => by simp [Clauses.at, show ¬k < clauses.size by omega] at known

def checkPartners (clauses : @& Clauses) (a : @& Addition) (pivot : Nat) (marks : Marks) :
    List Nat → Check Marks
  | [] => pure marks
  | i :: rest =>
    let resolvent := a.clause ++ ((clauses.at i).getD #[]).filter (· != neg pivot)
    let result := refute clauses resolvent (a.hints ++ a.cases.getD i #[]) marks
    if result.2 = .conflict then checkPartners clauses a pivot result.1 rest
    else throw "the hints reach no conflict"

theorem checkPartners_sound {a pivot marks marks' list} (hold : clauses.Hold v)
    (ok : checkPartners clauses a pivot marks list = .ok marks') {k} (mem : k ∈ list) :
    Satisfies v (a.clause ++ ((clauses.at k).getD #[]).filter (· != neg pivot)) := by
  fun_induction checkPartners clauses a pivot marks list with
  | case1 => simp at mem
  | case2 _ _ _ _ _ conflict ih =>
    rcases List.mem_cons.mp mem with rfl | mem
    · exact refute_sound hold conflict
    · exact ih ok mem
  | case3 => simp at ok

/-- A model that makes a RAT clause false stays one when the pivot is made true. -/
theorem flip {clause : Array Nat} {pivot} (hold : clauses.Hold v) (mem : pivot ∈ clause)
    (rat : ∀ k partner, clauses.at k = some partner → neg pivot ∈ partner →
      Satisfies v (clause ++ partner.filter (· != neg pivot))) :
    ∃ v, clauses.Hold v ∧ Satisfies v clause := by
  by_cases sat : Satisfies v clause
  · exact ⟨v, hold, sat⟩
  refine ⟨v.set (pivot / 2) (pivot % 2 == 0), fun k partner known => ?_, pivot, mem, ?_⟩
  · have ⟨l, hl, other, yes⟩ : ∃ l ∈ partner, l ≠ neg pivot ∧ holds v l := by
      by_cases opposite : neg pivot ∈ partner
      · have := rat k partner known opposite; grind [Satisfies]
      · have := hold k partner known; grind [Satisfies]
    have : l ≠ pivot := fun eq => sat ⟨l, eq ▸ mem, yes⟩
    have := neg_div pivot; have := neg_mod pivot
    exact ⟨l, hl, (holds_congr (if_neg (by omega))).trans yes⟩
  · simp only [holds, Assignment.set]; grind

end Lrat
