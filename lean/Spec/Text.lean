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

/-- The pieces between the separators, empty ones included. -/
@[inline] def pieces (isSeparator : Char → Bool) (text : String) : List String :=
  ((text.split isSeparator).map (·.copy)).toList

/-- A line ends with LF, CRLF or CR. -/
def lines (text : String) : List String :=
  pieces (fun c => c == '\n' || c == '\r') (if text.contains '\r' then text.replace "\r\n" "\n" else text)

def words (line : String) : List String :=
  (pieces Char.isWhitespace line).filter (!·.isEmpty)

def trim (text : String) : String := text.trimAscii.copy

/-- At most 18 decimal digits. -/
def number? (word : String) : Option Nat :=
  if word.isEmpty || word.utf8ByteSize > 18 || !word.all Char.isDigit then none
  else some (word.foldl (fun number digit => 10 * number + (digit.toNat - '0'.toNat)) 0)

/-- 1 and the rest if `word` starts with a minus sign, and otherwise 0 and `word`. -/
@[inline] def splitSign (word : String) : Nat × String :=
  if word.startsWith '-' then (1, (word.drop 1).copy) else (0, word)

/-- A short and printable form of `text`, for messages. -/
def quoted (text : String) : String := ((trim text).take 40).copy.quote

/-- Puts those of the variables 1 to `count` that are not `bound` in front, as existential ones. -/
def closePrefix (count : Nat) (bound : List Quantifier) : Except String (List Quantifier) := do
  let isBound := Std.HashSet.ofList (bound.map (·.var))
  if isBound.size != bound.length then throw "a variable is quantified twice"
  let free := (List.range' 1 count).filter (!isBound.contains ·)
  return free.map (⟨true, ·⟩) ++ bound
