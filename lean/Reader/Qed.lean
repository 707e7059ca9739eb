import Reader.QedSteps
import Reader.Stream

/-! # Feeds a `.qed` file to the checker -/

namespace Qed

/-- A header for which `check` accepts some steps. -/
def Accepted (f : Formula) :=
  { header : Header // ∃ steps last, check f header steps last = .ok () }

inductive Progress (f : Formula) where
  /-- The header's lists are still to come. -/
  | opened (header : Header)
  | running (header : Header) (run : Run f header) (node edge count : Nat)
  | ended (accepted : Accepted f) (state : State)

variable {f : Formula}

@[inline] def advance {header} (run : Run f header) (step : Step) : Check (Run f header) :=
  run.feed step

/-- Checks the whole steps among `numbers`. `count` is the number of the first. -/
def feed (header : Header) (numbers : @& Array Nat) (run : Run f header)
    (position node edge count : Nat) : Nat → Except Failure (Progress f × Nat)
  | 0 => pure (.running header run node edge count, position)
  | fuel + 1 =>
    match Parser.step (advance run) numbers ⟨position, node, edge⟩ with
    | .error .incomplete _ => pure (.running header run node edge count, position)
    | .error (.malformed cause) _ => throw (.unreadable s!"step {count}: {cause}")
    | .ok (.inl (.ok run)) c => feed header numbers run c.position c.node c.edge (count + 1) fuel
    | .ok (.inl (.error cause)) _ => throw (.rejected s!"step {count}: {cause}")
    | .ok (.inr last) c =>
      match run.finish (·.finish last) with
      | .error cause => throw (.rejected s!"step {count}: {cause}")
      | .ok ⟨checked⟩ =>
        if c.position < numbers.size then throw (.unreadable "something follows `end`")
        else pure (.ended ⟨header, checked.imp fun _ ok => ⟨last, ok⟩⟩ run.1, c.position)

def consume (progress : Progress f) (numbers : Array Nat) : Except Failure (Progress f × Nat) :=
  match progress with
  | .running header run node edge count => feed header numbers run 0 node edge count numbers.size
  | .ended .. =>
    if numbers.isEmpty then pure (progress, 0) else throw (.unreadable "something follows `end`")
  | .opened header =>
    match Parser.headerLists numbers {} with
    | .error .incomplete _ => pure (progress, 0)
    | .error (.malformed cause) _ => throw (.unreadable s!"the header: {cause}")
    | .ok (move, shared) c =>
      let header := { header with move, shared }
      match Incremental.begin (start f header) State.step with
      | .ok run => feed header numbers run c.position c.node c.edge 1 numbers.size
      | .error cause => throw (.rejected cause)

/-- The header up to its lists, and the bytes after that. -/
def openHeader (head : ByteArray) : Except Failure (Header × ByteArray) := do
  unless head.extract 0 5 == ⟨#[0x89, 0x71, 0x65, 0x64, 0]⟩ do
    throw <| .unreadable "this is no binary .qed file. \
      `qedbf convert` writes one from the text form or a compressed file"
  let numbersEnd := (4).repeat (fun first => (head.findIdx? (· < 0x80) first).getD head.size + 1) 5
  let (#[version, claim, variableCount, gateCount], true) :=
    ((decodeBinary (head.extract 5 numbersEnd) 0 #[] 0 0).numbers, decide (numbersEnd + 8 < head.size))
    | throw (.unreadable "the header is malformed or cut off")
  unless version == 1 do throw (.unreadable s!"version {version} of the format is not known")
  unless claim < 2 do throw (.unreadable "the claim is neither true nor false")
  let fingerprint := (head.extract numbersEnd (numbersEnd + 8)).toUInt64LE!
  return (⟨claim == 1, variableCount, gateCount, fingerprint, [], []⟩, head.extract (numbersEnd + 8) head.size)

def checkFile (f : Formula) (file : IO.FS.Handle) : ExceptT Failure IO (Accepted f) := do
  let (header, rest) ← MonadExcept.ofExcept (openHeader (← file.read 4096))
  match ← stream file rest false (.opened header) consume with
  | .ended accepted state =>
    -- The program is about to end, and to free all this would take a while.
    Runtime.forget (f, state)
    return accepted
  | _ => throw (.unreadable "the file is cut off")

end Qed
