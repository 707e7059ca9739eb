import Std.Data.HashMap.Basic
import Checker.Marks

/-! # LRAT -/

namespace Lrat

/-- By position, in the order of their addition. A deleted clause is `none`. -/
abbrev Clauses := Array (Option (Array Nat))

@[inline] def Clauses.at (clauses : Clauses) (i : Nat) : Option (Array Nat) := clauses.getD i none

def Clauses.Hold (clauses : Clauses) (v : Assignment) : Prop :=
  ∀ i clause, clauses.at i = some clause → Satisfies v clause

inductive Outcome where
  | conflict | noConflict | unknownHint | notUnit
  deriving DecidableEq

def follow (clauses : @& Clauses) (hints : @& Array Nat) (now i : Nat) (m : Stamps) : Stamps × Outcome :=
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

theorem follow_atMost {hints now i m} (h : Stamps.AtMost m now) : (follow clauses hints now i m).1.AtMost now := by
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
@[inline] def refute (clauses : @& Clauses) (clause hints : @& Array Nat) (marks : Marks) : Marks × Outcome :=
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
  cases : Std.HashMap Nat (Array Nat)

theorem refute_fit {clause hints marks} (hold : clauses.Hold v) (unsat : ¬Satisfies v clause) :
    let marks := (refute clauses clause hints marks).1
    marks.stamps.Fit marks.now v := by
  have fit := (marks.atMost.reserve (clause.foldl max 0 + 2)).fit.falsifyAll unsat
  simp only [refute]
  split
  · exact fit
  · exact follow_fit hold fit

/-- The clauses from position `i` on that have the negated pivot, and no other true literal. -/
def partners (clauses : @& Clauses) (marks : @& Marks) (pivot i : Nat) (found : List Nat) : List Nat :=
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
  | case2 => exact h.resolve_left fun _ => by simp [Clauses.at, show ¬k < clauses.size by omega] at known

def checkPartners (clauses : @& Clauses) (a : @& Addition) (pivot : Nat) (marks : Marks) : List Nat → Check Marks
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

/-- For each literal, 1 more than the position of the first clause that has had it, or else 0. -/
abbrev FirstUses := Array Nat

def FirstUses.note (uses : FirstUses) (position l : Nat) : FirstUses :=
  if uses.getD l 0 ≠ 0 then uses else
  Array.setIfInBounds (if l < uses.size then uses else uses ++ Array.replicate (l + 1) 0) l (position + 1)

theorem FirstUses.getD_note {uses : FirstUses} {position l k} :
    (uses.note position l).getD k 0 = if k = l ∧ uses.getD k 0 = 0 then position + 1 else uses.getD k 0 := by
  simp only [note, Array.getD_eq_getD_getElem?]; grind

theorem FirstUses.getD_noteAll {uses : FirstUses} {position k} {clause : Array Nat} :
    (clause.foldl (FirstUses.note · position ·) uses).getD k 0 =
      if k ∈ clause ∧ uses.getD k 0 = 0 then position + 1 else uses.getD k 0 := by
  obtain ⟨clause⟩ := clause
  simp only [List.foldl_toArray', List.mem_toArray]
  induction clause generalizing uses with
  | nil => simp
  | cons l rest ih =>
    simp only [List.foldl_cons, ih, getD_note]
    generalize uses.getD k 0 = old
    grind

structure State where
  clauses : Clauses := #[]
  firstUses : FirstUses := #[]
  marks : Marks := {}

structure State.Valid (s : State) (v : Assignment) : Prop where
  hold : s.clauses.Hold v
  bounded : ∀ l, s.firstUses.getD l 0 ≤ s.clauses.size
  noted : ∀ i clause, s.clauses.at i = some clause → ∀ l ∈ clause,
    0 < s.firstUses.getD l 0 ∧ s.firstUses.getD l 0 ≤ i + 1

namespace State

variable {s s' : State}

def push (s : State) (clause : Array Nat) : State :=
  let ⟨clauses, uses, ⟨stamps, now, atMost⟩⟩ := s
  let uses := clause.foldl (FirstUses.note · clauses.size ·) uses
  ⟨clauses.push clause, uses, stamps.reserve (uses.size + 1), now, atMost.reserve _⟩

theorem Valid.push {old clause} (h : s.Valid old) (hold : s.clauses.Hold v) (sat : Satisfies v clause) :
    (s.push clause).Valid v := by
  have at_push (i) : Clauses.at (s.clauses.push clause) i = if i = s.clauses.size then some clause else s.clauses.at i := by
    simp only [Clauses.at, Array.getD_eq_getD_getElem?, Array.getElem?_push]; grind
  refine ⟨fun i c => ?_, fun l => ?_, fun i c => ?_⟩ <;>
    simp only [State.push, at_push, FirstUses.getD_noteAll, Array.size_push]
  · have := hold i c; grind
  · have := h.bounded l; split <;> omega
  · intro known l mem
    have := h.bounded l; have := fun known => h.noted i c known l mem
    generalize s.firstUses.getD l 0 = use at *
    grind

def delete (s : State) (i : Nat) : State := { s with clauses := s.clauses.setIfInBounds i none }

theorem Valid.delete (h : s.Valid v) (k) : (s.delete k).Valid v := by
  have old {i c} : (s.delete k).clauses.at i = some c → s.clauses.at i = some c := by
    simp only [State.delete, Clauses.at, Array.getD_eq_getD_getElem?]; grind
  exact ⟨fun i c known => h.hold i c (old known), by simpa only [State.delete, Array.size_setIfInBounds] using h.bounded,
    fun i c known => h.noted i c (old known)⟩

def add (s : State) (a : Addition) : Check State :=
  let ⟨clauses, uses, marks⟩ := s
  let result := refute clauses a.clause a.hints marks
  match result.2, a.clause[0]? with
  | .conflict, _ => pure (push ⟨clauses, uses, result.1⟩ a.clause)
  | .unknownHint, _ => throw "a hint does not exist or is deleted"
  | .notUnit, _ => throw "a hint is neither unit nor false"
  | .noConflict, none => throw "the hints reach no conflict"
  | .noConflict, some pivot => do
    let use := uses.getD (neg pivot) 0
    let first := if use = 0 then clauses.size else use - 1
    let marks ← checkPartners clauses a pivot result.1 (partners clauses result.1 pivot first [])
    return push ⟨clauses, uses, marks⟩ a.clause

theorem add_sound {a} (h : s.Valid v) (ok : s.add a = .ok s') : ∃ v, s'.Valid v ∧ Satisfies v a.clause := by
  have valid (marks) : Valid ⟨s.clauses, s.firstUses, marks⟩ v := ⟨h.hold, h.bounded, h.noted⟩
  simp only [add] at ok
  split at ok <;> simp only [bind_ok, pure_ok, throw_ok] at ok
  next conflict =>
    have sat := refute_sound h.hold conflict
    exact ⟨v, ok ▸ (valid _).push h.hold sat, sat⟩
  next pivot _ first =>
    obtain ⟨marks, checked, rfl⟩ := ok
    have ⟨v, hold, sat⟩ := flip h.hold (Array.mem_of_getElem? first) fun k partner known mem => by
      refine Classical.byContradiction fun unsat => unsat ?_
      have := h.noted k partner known _ mem
      simpa only [known, Option.getD_some] using checkPartners_sound h.hold checked <|
        mem_partners known mem (refute_fit h.hold (by grind [Satisfies])) (by grind [Satisfies])
          (.inl (by split <;> omega))
    exact ⟨v, (valid _).push hold sat, sat⟩

def ofCnf (cnf : List (Array Nat)) : State := cnf.foldl push {}

theorem ofCnf_valid {cnf} (sat : ∀ clause ∈ cnf, Satisfies v clause) : (ofCnf cnf).Valid v :=
  List.foldlRecOn (motive := (Valid · v)) cnf push
    ⟨by simp [Clauses.Hold, Clauses.at], by simp, by simp [Clauses.at]⟩
    fun _ h clause mem => h.push h.hold (sat clause mem)

end State

inductive Step where
  | add (addition : Addition)
  | delete (positions : Array Nat)

def State.step (s : State) : Step → Check State
  | .add addition => s.add addition
  | .delete positions => pure (positions.foldl delete s)

theorem State.step_sound {s s' : State} {step} (h : s.Valid v) (ok : s.step step = .ok s') : ∃ v, s'.Valid v :=
  match step with
  | .add _ => (add_sound h ok).imp fun _ => And.left
  | .delete _ => ⟨v, pure_ok.mp ok ▸ Array.foldl_keeps (Valid · v) h fun _ k _ h => h.delete k⟩

/-- Checks the step that adds the empty clause. -/
def State.finish (s : State) (hints : Array Nat) : Check Unit := do
  discard (s.add ⟨#[], hints, {}⟩)

theorem State.finish_sound {s : State} {hints} (h : s.Valid v) (ok : s.finish hints = .ok ()) : False := by
  cases added : s.add ⟨#[], hints, {}⟩
  · simp [finish, added, discard, Functor.mapConst, Except.map] at ok
  · simpa [Satisfies] using add_sound h added

end Lrat
