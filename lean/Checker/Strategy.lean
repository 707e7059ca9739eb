import Checker.Incremental
import Checker.Strategy.Legality
import Checker.Strategy.Lrat

/-! # The checker of strategies with LRAT proofs, which docs/evidence.md describes -/

namespace Strategy

variable {f : Formula} {s : Strategy}

def isStrictlyRising : List Nat → Bool
  | a :: b :: rest => a < b && isStrictlyRising (b :: rest)
  | _ => true

theorem isStrictlyRising_spec {items} (h : isStrictlyRising items) : items.Pairwise (· < ·) := by
  fun_induction isStrictlyRising items with
  | case1 a b rest ih => simp at h; have := ih h.2; grind [List.pairwise_cons]
  | case2 items short =>
    match items with | [] | [_] => simp | _ :: _ :: _ => exact (short _ _ _ rfl).elim

/-- Checks the rules of the game, and makes the validation CNF. -/
def start (f : Formula) (s : Strategy) : Check Lrat.State := do
  let count := f.names.size
  let levels := f.levels
  let level (x : Nat) := levels.getD x 0
  require (f.isWellFormed level ∧ areOrdered (count + 1) (Validation.helpers f s.player))
    "the formula is malformed"
  require (areOrdered (count + 1) s.circuit) "a gate reads a node that is not defined before it"
  require (s.outputs.all fun (x, _) => 1 ≤ x && x ≤ count && s.player == (level x % 2 == 0))
    "an output is the opponent's variable"
  require (isStrictlyRising (s.outputs.map (·.1)).mergeSort) "a variable has two functions"
  let ready := s.readiness count (count + 2) level
  require (s.isTimely count level (ready.getD · 0))
    "a function reads a variable that is later, or not the opponent's"
  return .ofCnf (Validation.cnf f s)

/-- Checks a strategy and a whole proof. `last` has the hints for the empty clause. -/
def check (f : Formula) (s : Strategy) (steps : List Lrat.Step) (last : Array Nat) :
    Check Unit := do
  (← steps.foldlM Lrat.State.step (← start f s)).finish last

theorem check_sound {steps last} (ok : check f s steps last = .ok ()) :
    s.Wins f ∧ f.value = s.player := by
  simp only [check, start, bind_ok, require_ok, pure_ok, exists_unit] at ok
  obtain ⟨_, ⟨⟨wf, helpersOrdered⟩, ordered, own, unique, timely, rfl⟩, _, stepped, finished⟩ := ok
  have wf := Formula.isWellFormed_spec wf
  simp only [List.all_eq_true, Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq] at own
  suffices wins : s.Wins f from ⟨wins, wins.value wf.nodup⟩
  refine ⟨(List.mergeSort_perm ..).nodup_iff.mp ((isStrictlyRising_spec unique).imp Nat.ne_of_lt),
    fun x l mem => ?_, fun x l mem α β => isTimely_spec wf ordered timely mem, fun α follows => ?_⟩
  · have ⟨range, player⟩ := own _ mem
    obtain ⟨q, bound, rfl⟩ := (wf.bound x).mpr range
    rwa [player, ← wf.parity q bound]
  · false_or_by_contra
    have ⟨v, model⟩ := Validation.cnf_satisfiable wf.inRange helpersOrdered ordered
      (fun _ mem => (own _ mem).1.2) follows ‹_›
    have ⟨_, valid⟩ := List.foldlM_keeps (∃ v, Lrat.State.Valid · v) stepped
      ⟨v, Lrat.State.ofCnf_valid model⟩
      fun _ _ _ _ ⟨_, valid⟩ => Lrat.State.step_sound valid
    exact Lrat.State.finish_sound valid finished

abbrev Run (f : Formula) (s : Strategy) := Incremental (start f s) Lrat.State.step

end Strategy
