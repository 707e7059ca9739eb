import Checker.Game
import Checker.Qed.Matrix
import Checker.Qed.State

/-! # From a formula and a header to the first state -/

namespace Qed

structure Header where
  claim : Bool
  variableCount : Nat
  gateCount : Nat
  fingerprint : UInt64
  move : List Nat
  /-- The index of each shared conjunction, and its gate. -/
  shared : List (Nat × Nat)

/-- The constant and the formula's variables. `inner` is the prefix behind the outer move. -/
def Graph.ofPrefix (levels : Array Nat) (winner : Bool) (inner : List Quantifier) : Graph :=
  let places := inner.foldl (init := levels.map (2 * ·)) fun places q =>
    if q.player == winner then places.modify q.var (· + 1) else places
  ⟨places, Array.replicate places.size #[], by simp⟩

theorem Graph.inputs_ofPrefix {levels winner inner n} :
    (ofPrefix levels winner inner).inputs n = #[] := by
  simp only [ofPrefix, inputs, Array.getD_eq_getD_getElem?, Array.getElem?_replicate]; grind

def Graph.fingerprint (g : Graph) (matrix : Nat) : UInt64 :=
  let add (hash : UInt64) (n : Nat) := (hash ^^^ n.toUInt64) * 0x100000001b3
  let hash := (g.size - 1).fold (init := 0xcbf29ce484222325) fun n _ hash =>
    (g.inputs (n + 1)).foldl add (add hash (g.level (n + 1)))
  add hash matrix

def start (f : Formula) (header : Header) : Check State := do
  let winner := header.claim
  let outer := f.quantifiers.takeWhile (·.player == winner)
  let inner := f.quantifiers.dropWhile (·.player == winner)
  let g := Graph.ofPrefix f.levels winner inner
  -- These cannot fail on what the readers make. They spare the proof that `ofPrefix` is right.
  require (f.isWellFormed g.level ∧ g.size = f.names.size + 1 ∧ g.isIndependent 0 = false ∧
    outer.all (!g.isIndependent ·.var) ∧
    inner.all fun q => g.isIndependent q.var == (q.player == winner))
    "the formula is malformed"
  require (header.variableCount = f.names.size) "the proof is for another formula"
  require (header.move.map (· / 2) == (outer.map (·.var)).mergeSort)
    "the outer move does not set just the winner's outermost block"
  let (b, matrix) ← Builder.matrix { graph := g, shared := header.shared } f
  require (b.shared.isEmpty ∧ matrix / 2 < b.graph.size) "a shared conjunction does not exist"
  require (b.graph.size = f.names.size + 1 + header.gateCount ∧
    b.graph.fingerprint matrix = header.fingerprint)
    "the proof is for another formula"
  let units := (if winner then neg matrix else matrix) :: header.move
  let lemmas ← units.foldlM (fun lemmas unit => Slots.put lemmas lemmas.size #[unit]) #[]
  return { claim := winner, graph := b.graph, lemmas }

/-- The opponent's best answers give each variable a function of the independent ones. -/
theorem model_of_play {f : Formula} {g : Graph} {winner outer inner} {first : Assignment}
    (wf : f.WellFormed g.level) (parts : outer ++ inner = f.quantifiers)
    (size : g.size = f.names.size + 1) (noGates : ∀ n, g.inputs n = #[])
    (zero : g.isIndependent 0 = false ∧ first 0 = false)
    (fixed : ∀ q ∈ outer, g.isIndependent q.var = false)
    (own : ∀ q ∈ inner, g.isIndependent q.var = (q.player == winner)) :
    g.Model fun α => f.play winner α first inner := by
  obtain ⟨nodup, bound, rising, -, -⟩ := wf
  rw [← parts] at nodup bound rising
  simp only [List.map_append, List.nodup_append, List.pairwise_append, List.mem_append] at nodup rising bound
  refine ⟨by omega, by simp [noGates], fun α => ⟨?_, by simp [noGates]⟩, fun x independent α => ?_,
    fun n _ α β agree => Formula.play_causal rising.2.1
      fun q mem player => agree _ (by simp [own q mem, player])⟩
  · exact (Formula.play_outside fun q mem => by have := (bound _).mp ⟨q, .inr mem, rfl⟩; omega).trans zero.2
  · have := Graph.lt_of_isIndependent independent
    obtain ⟨q, mem | mem, rfl⟩ := (bound x).mpr (by grind)
    · simp [fixed q mem] at independent
    · exact Formula.play_own nodup.2.1 mem (by simpa [own q mem] using independent)

/-- If the outer move does not win, then the first state is consistent. -/
theorem start_sound {f header s} (ok : start f header = .ok s)
    (loses : ¬f.IsWinningMove header.claim header.move) : s.IsConsistent := by
  obtain ⟨winner, _, _, _, move, _⟩ := header
  have parts := List.takeWhile_append_dropWhile (p := (·.player == winner)) (l := f.quantifiers)
  have noGates := @Graph.inputs_ofPrefix f.levels winner (f.quantifiers.dropWhile (·.player == winner))
  simp only [start, bind_ok, require_ok, pure_ok, exists_unit, Formula.IsWinningMove] at ok loses
  generalize f.quantifiers.takeWhile _ = outer at *
  generalize f.quantifiers.dropWhile _ = inner at *
  generalize Graph.ofPrefix _ _ _ = g at *
  obtain ⟨⟨wf, size, zero, fixed, own⟩, -, sets, ⟨b, matrix⟩, built, ⟨-, known⟩, -, lemmas, put, rfl⟩ := ok
  have wf := Formula.isWellFormed_spec wf
  have sets : (move.map (· / 2)).Perm (outer.map (·.var)) := eq_of_beq sets ▸ List.mergeSort_perm ..
  have nodup := wf.nodup
  rw [← parts, List.map_append, List.nodup_append] at nodup
  have isOuter (l) (mem : l ∈ move) :
      (1 ≤ l / 2 ∧ l / 2 ≤ f.names.size) ∧ ∀ q ∈ inner, q.var ≠ l / 2 := by
    have mem := sets.mem_iff.mp (List.mem_map_of_mem mem)
    refine ⟨(wf.bound _).mp ?_, fun q hq => (nodup.2.2 _ mem _ (List.mem_map_of_mem hq)).symm⟩
    simp only [List.mem_map] at mem; grind
  have m := model_of_play (winner := winner) (first := fun x => move.contains (2 * x)) wf parts size
    (fun _ => noGates) ⟨zero, by have := isOuter 0; grind⟩ (by simpa using fixed) (by simpa using own)
  have ⟨grows, computes⟩ := Builder.matrix_spec built wf.inRange
  obtain ⟨val, m, same⟩ := grows.model m
  have larger := grows.size
  simp only at known same larger computes
  refine ⟨val, fun _ => id, m, List.foldlM_keeps (Slots.Valid · b.graph val) put .empty ?_,
    rfl, by simp [Branches.get?]⟩
  intro _ _ unit mem valid put
  suffices unit / 2 < b.graph.size ∧ ∀ α, holds (val α) unit from
    valid.put put (by simpa using this.1) (by simpa [Satisfies] using this.2)
  rcases List.mem_cons.mp mem with rfl | mem
  · refine ⟨by split <;> simpa using known, fun α => ?_⟩
    have lost := Formula.play_loses α fun won => loses ⟨sets, won⟩
    rw [← computes (val α) _ (m.obeys α) fun x le => same x (by omega) α] at lost
    cases winner <;> simpa using lost
  · have ⟨range, outside⟩ := isOuter unit mem
    refine ⟨by omega, fun α => ?_⟩
    have := @eq_of_nodup_map _ _ _ (sets.nodup_iff.mpr nodup.1) unit (2 * (unit / 2)) mem
    simp only [holds, same _ (by omega : unit / 2 < g.size), Formula.play_outside outside]
    split
    · simpa [show 2 * (unit / 2) = unit by omega] using mem
    · simp; intro both; have := this both (by omega); omega

end Qed
