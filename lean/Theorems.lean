import Checker.Qed
import Checker.Strategy

/-! # What an accepted proof shows. `Spec` defines every term of the conclusions. -/

/-- If the checker accepts a header with any steps, then the formula has the value that the header
claims, and its outer move wins. -/
theorem qed_sound (f : Formula) (header : Qed.Header) (steps : List Qed.Step) (last : Nat)
    (accepted : Qed.check f header steps last = .ok ()) :
    f.value = header.claim ∧ f.IsWinningMove header.claim header.move :=
  have wins := Qed.check_sound accepted
  ⟨wins.value, wins⟩

/-- If the checker accepts a strategy with any LRAT steps, then the formula has its player's value,
and its functions read only earlier variables of the opponent and win every play. -/
theorem strategy_sound (f : Formula) (s : Strategy) (steps : List Lrat.Step) (last : Array Nat)
    (accepted : Strategy.check f s steps last = .ok ()) :
    f.value = s.player ∧ s.Wins f :=
  (Strategy.check_sound accepted).symm

-- The build fails if a proof uses anything but Lean's three standard axioms.

/-- info: 'qed_sound' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms qed_sound

/-- info: 'strategy_sound' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms strategy_sound
