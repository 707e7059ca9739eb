import Checker.Strategy.Redundancy

/-! # The steps of an LRAT proof -/

namespace Lrat

variable {v : Assignment}

/-- For each literal, 1 more than the position of the first clause that has had it, or else 0. -/
abbrev FirstUses := Array Nat

def FirstUses.note (uses : FirstUses) (position l : Nat) : FirstUses :=
  if uses.getD l 0 ≠ 0 then uses else
  Array.setIfInBounds (if l < uses.size then uses else uses ++ Array.replicate (l + 1) 0) l (position + 1)

theorem FirstUses.getD_note {uses : FirstUses} {position l k} :
    (uses.note position l).getD k 0 =
      if k = l ∧ uses.getD k 0 = 0 then position + 1 else uses.getD k 0 := by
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

theorem Valid.push {old clause} (h : s.Valid old) (hold : s.clauses.Hold v)
    (sat : Satisfies v clause) : (s.push clause).Valid v := by
  have at_push (i) : Clauses.at (s.clauses.push clause) i =
      if i = s.clauses.size then some clause else s.clauses.at i := by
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
  exact ⟨fun i c known => h.hold i c (old known),
    by simpa only [State.delete, Array.size_setIfInBounds] using h.bounded,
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
    require (a.listedPartners.all (clauses.at · |>.isSome)) "a RAT partner does not exist"
    let use := uses.getD (neg pivot) 0
    let first := if use = 0 then clauses.size else use - 1
    let marks ← checkPartners clauses a pivot result.1 (partners clauses result.1 pivot first [])
    return push ⟨clauses, uses, marks⟩ a.clause

theorem add_sound {a} (h : s.Valid v) (ok : s.add a = .ok s') :
    ∃ v, s'.Valid v ∧ Satisfies v a.clause := by
  have valid (marks) : Valid ⟨s.clauses, s.firstUses, marks⟩ v := ⟨h.hold, h.bounded, h.noted⟩
  simp only [add] at ok
  split at ok <;> simp only [bind_ok, pure_ok, throw_ok] at ok
  next conflict =>
    have sat := refute_sound h.hold conflict
    exact ⟨v, ok ▸ (valid _).push h.hold sat, sat⟩
  next pivot _ first =>
    obtain ⟨_, -, marks, checked, rfl⟩ := ok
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

theorem State.step_sound {s s' : State} {step} (h : s.Valid v) (ok : s.step step = .ok s') :
    ∃ v, s'.Valid v :=
  match step with
  | .add _ => (add_sound h ok).imp fun _ => And.left
  | .delete _ => ⟨v, pure_ok.mp ok ▸ Array.foldl_keeps (Valid · v) h fun _ k _ h => h.delete k⟩

/-- Checks the step that adds the empty clause. -/
def State.finish (s : State) (hints : Array Nat) : Check Unit := do
  discard (s.add { clause := #[], hints })

theorem State.finish_sound {s : State} {hints} (h : s.Valid v) (ok : s.finish hints = .ok ()) :
    False := by
  cases added : s.add { clause := #[], hints }
  · simp [finish, added, discard, Functor.mapConst, Except.map] at ok
  · simpa [Satisfies] using add_sound h added

end Lrat
