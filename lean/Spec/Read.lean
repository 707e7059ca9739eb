import Spec.Qcir
import Spec.Qdimacs

/-- The formula in a file. The first line that is no comment tells the format. -/
def Formula.read (bytes : ByteArray) : Except String Formula := do
  let text := Span.ofText bytes
  let mut rest := text
  for _ in [0:text.stop] do
    let line := (rest.before (· == '\n')).trim
    rest := rest.after (· == '\n')
    if line.isEmpty || line.startsWith 'c' || line.startsWith '#' then continue
    if Qdimacs.isHeader line then return ← Qdimacs.read rest
    if line.contains (· == '(') then return ← Qcir.read text
    throw (line.fault "expected `p cnf V C` or a statement of QCIR")
  throw "there is no formula"
