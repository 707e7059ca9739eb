import Reader.Lrat
import Reader.Qed
import Spec.Aiger
import Spec.Read
import Theorems

/-! # The program `qedcheck`. To print a verdict, it needs a proof that the verdict is right. -/

def usage := "usage: qedcheck [--move] FORMULA PROOF.qed
       qedcheck FORMULA STRATEGY.aig PROOF.lrat
       qedcheck --evaluate FORMULA

FORMULA is QDIMACS or prenex QCIR. The exit code is 0 if the evidence is verified, 1 if it is
rejected, and 2 if a file is unreadable.
--move also prints the outer move that the proof shows to win.
--evaluate tries every play, and so tests the specification."

abbrev Command := ExceptT Failure IO

def printVerdict (f : Formula) (value : Bool) (_ : f.value = value) : IO Unit :=
  IO.println s!"s VERIFIED {if value then "TRUE" else "FALSE"}"

def printMove (f : Formula) (player : Bool) (move : List Nat) (_ : f.IsWinningMove player move) :
    IO Unit :=
  let word (literal : Nat) := s!"{if literal % 2 = 0 then "" else "-"}{f.names[literal / 2 - 1]!} "
  unless move.isEmpty do IO.println s!"V {String.join (move.map word)}0"

/-- Opens a file for `use`, and names it in any failure. -/
def withFile {α} (path : String) (use : IO.FS.Handle → Command α) : Command α := ExceptT.mk do
  let file := IO.FS.Handle.mk (if path == "-" then "/dev/stdin" else path) .read
  match ← (do (use (← file)).run).toBaseIO with
  | .ok (.ok result) => return .ok result
  | .ok (.error (.rejected cause)) => return .error (.rejected s!"{path}: {cause}")
  | .ok (.error (.unreadable cause)) => return .error (.unreadable s!"{path}: {cause}")
  | .error error => return .error (.unreadable s!"{path}: {(toString error).takeWhile (· != '\n')}")

def readFormula (path : String) : Command Formula := withFile path fun file => do
  let bytes ← file.readBinToEnd
  match if isCompressed bytes then .error "the file is compressed" else Formula.read bytes with
  | .ok f => return f
  | .error cause => throw <| .unreadable s!"{cause}\nqedcheck reads plain QDIMACS and prenex QCIR. \
      `qedbf convert` writes them from other formats and from compressed files."

def readStrategy (f : Formula) (path : String) : Command ((s : Strategy) × s.Run f) :=
  withFile path fun file => do
    let bytes ← file.readBinToEnd
    if isCompressed bytes then throw (.unreadable "qedcheck does not read compressed files")
    let aiger ← MonadExcept.ofExcept ((Aiger.read bytes).mapError Failure.unreadable)
    MonadExcept.ofExcept <| Except.mapError Failure.rejected do
      let s ← aiger.toStrategy f
      return ⟨s, ← Incremental.begin (s.start f) Lrat.State.step⟩

def checkProof (formula proof : String) (printsMove : Bool) : Command Unit := do
  let f ← readFormula formula
  let ⟨header, accepted⟩ ← withFile proof (Qed.checkFile f)
  have sound := accepted.elim fun steps ⟨last, ok⟩ => qed_sound f header steps last ok
  printVerdict f header.claim sound.1
  if printsMove then printMove f header.claim header.move sound.2

def command : List String → Command Unit
  | ["--help"] | ["-h"] => IO.println usage
  | ["--evaluate", formula] => do
    let f ← readFormula formula
    printVerdict f f.value rfl
  | ["--move", formula, proof] => checkProof formula proof (printsMove := true)
  | [formula, proof] => checkProof formula proof (printsMove := false)
  | [formula, strategy, proof] => do
    let f ← readFormula formula
    let ⟨s, run⟩ ← readStrategy f strategy
    let ⟨accepted⟩ ← withFile proof (Lrat.checkFile run)
    have sound := accepted.elim fun steps ⟨last, ok⟩ => strategy_sound f s steps last ok
    printVerdict f s.player sound.1
  | _ => throw (.unreadable s!"expected a formula and its evidence\n{usage}")

def main (arguments : List String) : IO UInt32 := do
  match ← (command arguments).run with
  | .ok () => return 0
  | .error (.rejected cause) => IO.eprintln s!"rejected: {cause}"; return 1
  | .error (.unreadable cause) => IO.eprintln s!"error: {cause}"; return 2

/-- info: 'main' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms main
