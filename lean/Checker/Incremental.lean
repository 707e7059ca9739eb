import Checker.Basic

/-- The state of a checker that is fed one step at a time. The steps so far exist only in the
logic. -/
def Incremental {State Step : Type} (start : Check State) (step : State → Step → Check State) :=
  { s : State // ∃ steps : List Step, (do steps.foldlM step (← start)) = .ok s }

namespace Incremental

variable {State Step : Type} {start : Check State} {step : State → Step → Check State}

@[macro_inline] def begin (start : Check State) (step : State → Step → Check State) :
    Check (Incremental start step) :=
  match start with
  | .ok s => pure ⟨s, [], rfl⟩
  | .error fault => throw fault

@[macro_inline] def feed (run : Incremental start step) (next : Step) :
    Check (Incremental start step) :=
  match ok : step run.1 next with
  | .ok s => pure ⟨s, run.2.elim fun steps before => ⟨steps ++ [next], by
      obtain ⟨_, started, stepped⟩ := bind_ok.mp before
      simp [started, stepped, ok]⟩⟩
  | .error fault => throw fault

/-- Runs the last check. If it passes, so does the check of all steps at once. -/
@[macro_inline] def finish (run : Incremental start step) (last : State → Check Unit) :
    Check (PLift (∃ steps : List Step, (do last (← steps.foldlM step (← start))) = .ok ())) :=
  match ok : last run.1 with
  | .ok () => pure ⟨run.2.imp fun _ before => by
      obtain ⟨_, started, stepped⟩ := bind_ok.mp before
      simp [started, stepped, ok]⟩
  | .error fault => throw fault

end Incremental
