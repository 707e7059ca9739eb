import Spec.Formula

/-! # Checks that can fail, and literals -/

abbrev Check := Except String

@[macro_inline] def require (condition : Prop) [Decidable condition] (fault : String) :
    Check Unit :=
  if condition then .ok () else .error fault

@[simp] theorem require_ok {condition : Prop} [Decidable condition] {fault u} :
    require condition fault = .ok u ↔ condition := by
  unfold require; split <;> simp [*]

@[simp] theorem bind_ok {α β} {x : Check α} {f : α → Check β} {b} :
    x >>= f = .ok b ↔ ∃ a, x = .ok a ∧ f a = .ok b := by
  cases x <;> simp [bind, Except.bind]

@[simp] theorem pure_ok {α} {a b : α} : (pure a : Check α) = .ok b ↔ a = b := by
  simp [pure, Except.pure]

@[simp] theorem map_ok {α β} {x : Check α} {f : α → β} {b} :
    f <$> x = .ok b ↔ ∃ a, x = .ok a ∧ f a = b := by
  cases x <;> simp [Functor.map, Except.map]

@[simp] theorem throw_ok {α} {fault} {b : α} : (throw fault : Check α) = .ok b ↔ False := by
  simp [throw, throwThe, MonadExceptOf.throw]

@[simp] theorem exists_unit {p : Prop} : (∃ _ : Unit, p) ↔ p := ⟨fun ⟨_, h⟩ => h, fun h => ⟨(), h⟩⟩

theorem List.foldlM_keeps {α σ} {f : σ → α → Check σ} (P : σ → Prop) {items : List α} {s s'}
    (h : items.foldlM f s = .ok s') (start : P s)
    (step : ∀ s s', ∀ a ∈ items, P s → f s a = .ok s' → P s') : P s' := by
  induction items generalizing s with
  | nil => simp at h; exact h ▸ start
  | cons a rest ih =>
    simp only [List.foldlM_cons, bind_ok] at h
    obtain ⟨t, first, h⟩ := h
    exact ih h (step _ _ a (by simp) start first) fun s s' a ha => step s s' a (by simp [ha])

theorem Array.foldlM_keeps {α σ} {f : σ → α → Check σ} (P : σ → Prop) {items : Array α} {s s'}
    (h : items.foldlM f s = .ok s') (start : P s)
    (step : ∀ s s', ∀ a ∈ items, P s → f s a = .ok s' → P s') : P s' := by
  rw [← Array.foldlM_toList] at h
  exact List.foldlM_keeps P h start (by simpa using step)

theorem Array.foldl_keeps {α σ} {f : σ → α → σ} (P : σ → Prop) {items : Array α} {s}
    (start : P s) (step : ∀ s, ∀ a ∈ items, P s → P (f s a)) : P (items.foldl f s) :=
  Array.foldl_induction (fun _ => P) start fun i s => step s _ (by simp)

theorem eq_of_nodup_map {α} {items : List α} {f : α → Nat} (nodup : (items.map f).Nodup) {a b}
    (ha : a ∈ items) (hb : b ∈ items) (same : f a = f b) : a = b := by
  induction items with
  | nil => simp at ha
  | cons first rest ih => simp at nodup ha hb; grind

@[inline] def neg (literal : Nat) : Nat := literal ^^^ 1

@[simp] theorem neg_div (l : Nat) : neg l / 2 = l / 2 := by simp [neg, Nat.xor_div_two]

theorem neg_mod (l : Nat) : neg l % 2 = 1 - l % 2 := by
  have := @Nat.xor_mod_two_eq_one l 1
  unfold neg; omega

@[simp] theorem holds_neg (α l) : holds α (neg l) = !holds α l := by
  have := neg_mod l
  simp only [holds, neg_div]; grind

@[simp] theorem holds_double (α x) : holds α (2 * x) = α x := by simp [holds]

@[simp] theorem holds_double_succ (α x) : holds α (2 * x + 1) = !α x := by
  simp [holds, show (2 * x + 1) / 2 = x by omega]

@[simp] theorem holds_zero (α) : holds α 0 = α 0 := rfl
@[simp] theorem holds_one (α) : holds α 1 = !α 0 := rfl

theorem holds_congr {α β : Assignment} {l} (h : α (l / 2) = β (l / 2)) : holds α l = holds β l := by
  simp [holds, h]

/-- `literal`, negated if `sign` is odd. -/
@[inline] def withSign (literal sign : Nat) : Nat := if sign % 2 = 0 then literal else neg literal

@[simp] theorem withSign_div (l s) : withSign l s / 2 = l / 2 := by unfold withSign; split <;> simp

theorem holds_withSign {α β l s} (h : holds α l = β (s / 2)) :
    holds α (withSign l s) = holds β s := by
  unfold withSign; split <;> simp [h] <;> simp [holds, *]

theorem all_congr {α β : Assignment} {ls : Array Nat} (h : ∀ l ∈ ls, holds α l = holds β l) :
    ls.all (holds α) = ls.all (holds β) := by
  rw [Bool.eq_iff_iff, Array.all_eq_true', Array.all_eq_true']; grind

theorem any_congr {α β : Assignment} {ls : Array Nat} (h : ∀ l ∈ ls, holds α l = holds β l) :
    ls.any (holds α) = ls.any (holds β) := by
  rw [Bool.eq_iff_iff, Array.any_eq_true', Array.any_eq_true']; grind

def Satisfies (α : Assignment) (clause : Array Nat) : Prop := ∃ l ∈ clause, holds α l = true

-- The forms with indices are of no use here.
attribute [simp high] Array.all_eq_true' Array.any_eq_true' Array.all_eq_false' Array.any_eq_false'
