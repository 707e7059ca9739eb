import Checker.Qed.Rules

/-! # The rules `images` and `instance` -/

namespace Qed

inductive Entry where
  | new (node : Nat)
  | edge (node edge : Nat)

namespace State

variable {s s' : State} {val : Valuation} {σ : Nat → Assignment → Assignment} {b n : Nat}

@[inline] def record (s : State) (b n edge : Nat) : State :=
  { s with branches := s.branches.record b n edge }

theorem Valid.record (h : s.Valid val σ) {e} (hn : n < s.graph.size) (he : e / 2 < s.graph.size)
    (same : ∀ α, holds (val α) e = val (σ b α) n) : (s.record b n e).Valid val σ :=
  ⟨h.graph, h.lemmas, h.branches.record hn he same⟩

theorem Valid.images_all (h : s.Valid val σ) (isGate : s.graph.inputs n ≠ #[])
    (found : ∀ e ∈ s.branches.images s.graph b (s.graph.inputs n), e / 2 < s.graph.size) (α) :
    (s.branches.images s.graph b (s.graph.inputs n)).all (holds (val α)) = val (σ b α) n := by
  simp only [Branches.images, Array.forall_mem_map] at found
  have := fun e mem => h.branches.imageOfEdge h.graph (h.graph.closed n e mem) (found e mem) α
  rw [(h.graph.obeys _).gate n isGate, Bool.eq_iff_iff]
  simp only [Branches.images, Array.all_eq_true', Array.forall_mem_map]
  grind

@[inline] def copy (s : State) (b n : Nat) : Check State := do
  let copy := s.graph.size
  require (0 < n ∧ n < copy ∧ !s.graph.isIndependent n)
    s!"node {n} is no dependent variable and no gate"
  return { s with graph := s.graph.push (s.graph.level n) false #[] }.record b n (2 * copy)

theorem copy_sound (h : s.Valid val σ) {br} (isOpen : s.branches.get? b = some br)
    (ok : s.copy b n = .ok s') : s'.IsConsistent := by
  simp [copy] at ok
  obtain ⟨⟨_, known, _⟩, rfl⟩ := ok
  have ext := Extends.push s.graph val (s.graph.level n) false #[] fun α => val (σ b α) n
  have m := h.graph.pushDependent (level := s.graph.level n) (value := fun α => val (σ b α) n)
    fun α β agree => h.graph.causal n known _ _ ((h.branches.each b br isOpen).2.causal _ α β agree)
  exact ⟨_, _, (h.extend m ext).record (by simp; omega) (by simp) fun α => by simp [ext.value n known]⟩

@[inline] def newImage (s : State) (b n : Nat) : Check State := do
  let gate := s.graph.size
  return (← s.gate (s.branches.images s.graph b (s.graph.inputs n))).record b n (2 * gate)

theorem newImage_sound (h : s.Valid val σ) (isGate : s.graph.inputs n ≠ #[])
    (ok : s.newImage b n = .ok s') : s'.IsConsistent := by
  simp [newImage] at ok
  obtain ⟨t, ok, rfl⟩ := ok
  have known := Graph.lt_of_inputs isGate
  obtain ⟨found, grows, val', valid, ext, value⟩ := gate_spec h ok
  refine ⟨_, _, valid.record (by omega) (by omega) fun α => ?_⟩
  rw [holds_double, value, h.images_all isGate found, ext.value n known]

@[noinline] def spellsImage (s : @& State) (b n edge : Nat) : Bool :=
  let images := s.branches.images s.graph b (s.graph.inputs n)
  s.graph.hasAll images && s.graph.spells (conjunction images) edge

@[inline] def oldImage (s : State) (b n edge : Nat) : Check State := do
  require (!(s.graph.inputs n).isEmpty) s!"node {n} is no gate"
  require (edge / 2 < s.graph.size) s!"the image of gate {n} does not exist"
  require (edge == 0 && (s.graph.inputs n).any (s.branches.imageOfEdge s.graph b · == 0) ||
    s.spellsImage b n edge)
    s!"the image of gate {n} does not follow from those of its inputs"
  return s.record b n edge

theorem oldImage_sound {edge} (h : s.Valid val σ) (ok : s.oldImage b n edge = .ok s') :
    s'.IsConsistent := by
  simp [oldImage, spellsImage] at ok
  obtain ⟨isGate, known, cases, rfl⟩ := ok
  refine ⟨_, _, h.record (Graph.lt_of_inputs isGate) known fun α => ?_⟩
  have obeys := h.graph.obeys α
  rcases cases with ⟨rfl, e, mem, no⟩ | ⟨found, spells⟩
  · have := h.branches.imageOfEdge (b := b) h.graph (h.graph.closed n e mem) (by rwa [no]) α
    rw [(h.graph.obeys (σ b α)).gate n isGate, holds_zero, obeys.zero, eq_comm, Array.all_eq_false']
    exact ⟨e, mem, by simp [← this, no, obeys.zero]⟩
  · rw [Graph.spells_spec obeys spells, conjunction_spec obeys.zero, h.images_all isGate found]

@[inline] def entry (b : Nat) (s : State) (entry : @& Entry) : Check State :=
  match entry with
  | .edge n edge => s.oldImage b n edge
  | .new n => if (s.graph.inputs n).isEmpty then do s.requireOpen b; s.copy b n else s.newImage b n

theorem entry_sound {entry} (h : s.Valid val σ) (ok : s.entry b entry = .ok s') :
    s'.IsConsistent := by
  unfold State.entry at ok
  repeat' split at ok
  · exact oldImage_sound h ok
  · simp at ok
    obtain ⟨⟨_, isOpen⟩, ok⟩ := ok
    exact copy_sound h isOpen ok
  · exact newImage_sound h (by simp_all) ok

def images (s : State) (b : Nat) (entries : @& Array Entry) : Check State := do
  s.requireOpen b
  entries.foldlM (entry b) s

theorem images_sound {entries} (h : s.Valid val σ) (ok : s.images b entries = .ok s') :
    s'.IsConsistent := by
  obtain ⟨_, _, ok⟩ := bind_ok.mp ok
  exact Array.foldlM_keeps IsConsistent ok ⟨_, _, h⟩ fun _ _ _ _ ⟨_, _, h⟩ => entry_sound h

def instantiate (s : State) (slot b source : Nat) : Check State := do
  s.requireOpen b
  require (!(s.lemmas.at source).isEmpty) s!"slot {source} is empty"
  let lemma := s.branches.images s.graph b (s.lemmas.at source)
  require (s.graph.hasAll lemma) "an edge of the lemma has no image"
  return { s with lemmas := ← s.lemmas.put slot lemma }

theorem instantiate_sound {slot source} (h : s.Valid val σ)
    (ok : s.instantiate slot b source = .ok s') : s'.IsConsistent := by
  simp [instantiate] at ok
  obtain ⟨-, nonempty, found, lemmas, put, rfl⟩ := ok
  refine ⟨_, _, h.graph, h.lemmas.put put found fun α => ?_, h.branches⟩
  obtain ⟨e, mem, yes⟩ := h.lemmas.hold (σ b α) source nonempty
  have mem' := Array.mem_map_of_mem (f := s.branches.imageOfEdge s.graph b) mem
  exact ⟨_, mem', (h.branches.imageOfEdge h.graph (h.lemmas.closed _ e mem) (found _ mem') α).trans yes⟩

end State

end Qed
