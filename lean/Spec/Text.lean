import Std.Data.HashSet.Basic
import Spec.Formula

/-! # What the readers share -/

/-- UTF-16 with a byte-order mark, UTF-8 with or without one, or else Latin-1. -/
def decode (bytes : ByteArray) : String :=
  let utf16 (low high : Nat) := String.ofList <| (List.range' 1 (bytes.size / 2 - 1)).map fun i =>
    Char.ofNat (bytes[2 * i + low]!.toNat + 256 * bytes[2 * i + high]!.toNat)
  let utf8 (bytes : ByteArray) := (String.fromUTF8? bytes).getD <|
    bytes.foldl (fun text byte => text.push (Char.ofUInt8 byte)) ""
  match (bytes.extract 0 3).toList with
  | [0xff, 0xfe, _] => utf16 0 1
  | [0xfe, 0xff, _] => utf16 1 0
  | [0xef, 0xbb, 0xbf] => utf8 (bytes.extract 3 bytes.size)
  | _ => utf8 bytes

@[inline] def Char.isBlank (c : Char) : Bool := c.isWhitespace || c == '\x0c'

/-- The bytes of a file from `start` up to `stop`. -/
structure Span where
  file : ByteArray
  start : Nat := 0
  stop : Nat := file.size

namespace Span

/-- A whole file, in UTF-8 and with LF for each CRLF or CR. -/
def ofText (bytes : ByteArray) : Span :=
  let text := decode bytes
  let hasReturn := (bytes.findIdx? (· == 13)).isSome
  { file := (if hasReturn then (text.replace "\r\n" "\n").replace "\r" "\n" else text).toUTF8 }

/-- The first position from `i` on whose character is wanted, or else `stop`. -/
@[specialize] def find (isWanted : Char → Bool) (file : @& ByteArray) (i stop : Nat) : Nat :=
  if i < stop then if isWanted (.ofUInt8 file[i]!) then i else find isWanted file (i + 1) stop
  else stop

/-- The end of the bytes before `stop`, without the blanks behind them. -/
def trimmedStop (file : @& ByteArray) (start stop : Nat) : Nat :=
  if start < stop ∧ (Char.ofUInt8 file[stop - 1]!).isBlank then
    trimmedStop file start (stop - 1)
  else stop

variable (s : Span)

@[inline] def isEmpty : Bool := s.stop ≤ s.start
@[inline] def startsWith (c : Char) : Bool := !s.isEmpty && .ofUInt8 s.file[s.start]! == c
@[inline] def drop (count : Nat) : Span := { s with start := s.start + count }
@[inline] def contains (p : Char → Bool) : Bool := find p s.file s.start s.stop < s.stop
@[inline] def before (p : Char → Bool) : Span := { s with stop := find p s.file s.start s.stop }
@[inline] def after (p : Char → Bool) : Span := { s with start := find p s.file s.start s.stop + 1 }
@[inline] def text : String := (String.fromUTF8? (s.file.extract s.start s.stop)).getD ""

@[inline] def trim : Span :=
  let start := find (!·.isBlank) s.file s.start s.stop
  ⟨s.file, start, trimmedStop s.file start s.stop⟩

/-- Visits the pieces between the separators, empty ones included. -/
@[inline] def foldPieces {m σ} [Monad m] (s : Span) (isSeparator : Char → Bool) (state : σ)
    (visit : σ → Span → m σ) : m σ :=
  go isSeparator visit s.file s.start s.stop state
where
  @[specialize] go (isSeparator : Char → Bool) (visit : σ → Span → m σ) (file : ByteArray)
      (start stop : Nat) (state : σ) : m σ := do
    let middle := find isSeparator file start stop
    let state ← visit state ⟨file, start, middle⟩
    if start ≤ middle ∧ middle < stop then go isSeparator visit file (middle + 1) stop state
    else return state
  termination_by stop - start

def words : List Span := List.reverse <| Id.run <|
  s.foldPieces Char.isBlank [] fun words word => if word.isEmpty then words else word :: words

def digits (file : @& ByteArray) (i stop value : Nat) : Nat :=
  if i < stop then digits file (i + 1) stop (10 * value + (file[i]!.toNat - '0'.toNat)) else value

/-- At most 18 decimal digits. -/
@[inline] def number? : Option Nat :=
  if s.isEmpty || s.stop - s.start > 18 || s.contains (!·.isDigit) then none
  else digits s.file s.start s.stop 0

/-- 1 for a minus sign, and otherwise 0. -/
@[inline] def sign : Nat := if s.startsWith '-' then 1 else 0

/-- An error, with the line and the start of this text. -/
@[noinline] def fault (cause : String) : String :=
  let line := (s.file.extract 0 s.trim.start).foldl (fun n c => if c == 10 then n + 1 else n) 1
  s!"line {line}: {cause}: {(s.trim.text.take 40).copy.quote}"

end Span

/-- Puts those of the variables 1 to `count` that are not `bound` in front, as existential ones. -/
def closePrefix (count : Nat) (bound : List Quantifier) : Except String (List Quantifier) := do
  let isBound := Std.HashSet.ofList (bound.map (·.var))
  if isBound.size != bound.length then throw "a variable is quantified twice"
  let free := (List.range' 1 count).filter (!isBound.contains ·)
  return free.map (⟨true, ·⟩) ++ bound
