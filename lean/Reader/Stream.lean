import Checker.Basic

/-!
# A file as a stream of numbers

Nothing in the readers of proofs is trusted: the theorems hold for any steps that they make.
-/

/-- The numbers of a piece of a file, and what is known of one that goes on in the next piece. -/
structure Decoded where
  numbers : Array Nat := #[]
  value : UInt64 := 0
  /-- The decoder's own state. It is 0 between two numbers. -/
  phase : UInt64 := 0
  isMalformed : Bool := false

/-- Unsigned LEB128 of at most 9 bytes. The phase is the shift of the next byte. -/
def decodeBinary (bytes : @& ByteArray) (i : Nat) (numbers : Array Nat) (value phase : UInt64) :
    Decoded :=
  if h : i < bytes.size then
    let byte := bytes[i]
    let value := value ||| (byte &&& 0x7f).toUInt64 <<< phase
    if byte < 0x80 then decodeBinary bytes (i + 1) (numbers.push value.toNat) 0 0
    else if phase < 56 then decodeBinary bytes (i + 1) numbers value (phase + 7)
    else { numbers, isMalformed := true }
  else { numbers, value, phase }

/-- Decimal `n` becomes `2 * n`, `-n` becomes `2 * n + 1`, and `d` becomes 1. The phases are 1 in a
number, 2 after a minus sign, 3 in a negative number, and 4 in a comment. -/
def decodeText (bytes : @& ByteArray) (i : Nat) (numbers : Array Nat) (value phase : UInt64) :
    Decoded :=
  if h : i < bytes.size then
    let byte := bytes[i]
    if phase == 4 then decodeText bytes (i + 1) numbers 0 (if byte == 10 || byte == 13 then 0 else 4)
    else if byte - 48 < 10 && value < 100000000000000000 then
      decodeText bytes (i + 1) numbers (10 * value + (byte - 48).toUInt64) (phase ||| 1)
    else if byte == 32 || byte - 9 < 5 && byte != 11 then
      if phase == 0 then decodeText bytes (i + 1) numbers 0 0
      else if phase == 2 then { numbers, isMalformed := true }
      else decodeText bytes (i + 1) (numbers.push (2 * value + min value (phase / 2)).toNat) 0 0
    else if phase == 0 && byte == '-'.toUInt8 then decodeText bytes (i + 1) numbers 0 2
    else if phase == 0 && byte == 'd'.toUInt8 then decodeText bytes (i + 1) (numbers.push 1) 0 0
    else if phase == 0 && byte == 'c'.toUInt8 then decodeText bytes (i + 1) numbers 0 4
    else { numbers, isMalformed := true }
  else { numbers, value, phase }

/-- Why there is no verdict. -/
inductive Failure where
  | unreadable (cause : String)
  | rejected (cause : String)

/-- Passes the numbers of `head` and of the rest of the file to `consume`, piece by piece. That
returns how many it has used, and sees the others again. -/
@[specialize] def stream {σ} (file : IO.FS.Handle) (head : ByteArray) (isText : Bool) (state : σ)
    (consume : σ → Array Nat → Except Failure (σ × Nat)) : ExceptT Failure IO σ := do
  let mut state := state
  let mut rest : Decoded := {}
  let mut bytes := head
  for _ in [0:2 ^ 62] do
    let isLast := bytes.isEmpty
    let ⟨numbers, value, phase, isMalformed⟩ :=
      if isText then decodeText (if isLast then "\n".toUTF8 else bytes) 0 rest.numbers rest.value rest.phase
      else decodeBinary bytes 0 rest.numbers rest.value rest.phase
    let (next, used) ← MonadExcept.ofExcept (consume state numbers)
    state := next
    rest := { numbers := numbers.extract used, value, phase }
    if isMalformed then throw (.unreadable "a number is malformed")
    if isLast then break
    -- A step that is longer than a piece is parsed again only a logarithmic number of times.
    bytes ← file.read (max 16384 (4 * rest.numbers.size)).toUSize
  unless rest.numbers.isEmpty && rest.phase == 0 do throw (.unreadable "the file is cut off")
  return state

def isCompressed (head : ByteArray) : Bool :=
  [#[0x1f, 0x8b], #[0x42, 0x5a, 0x68], #[0xfd, 0x37, 0x7a, 0x58]].any
    fun magic => head.extract 0 magic.size == ⟨magic⟩
