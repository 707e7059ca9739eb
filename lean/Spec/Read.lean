import Spec.Qcir
import Spec.Qdimacs

/-- The formula in a file. It is QDIMACS if its first line that is no comment says so. -/
def Formula.read (bytes : ByteArray) : Except String Formula :=
  let all := lines (decode bytes)
  let isSkipped (line : String) := (words line).head?.all fun w => w.startsWith 'c' || w.startsWith '#'
  let skipped := (all.takeWhile isSkipped).length
  match all.drop skipped with
  | [] => throw "there is no formula"
  | first :: rest =>
    if Qdimacs.isHeader first then Qdimacs.read rest (skipped + 2)
    else if first.contains '(' then Qcir.read all
    else throw s!"line {skipped + 1}: expected `p cnf V C` or a statement of QCIR, found {quoted first}"
