#!/bin/sh
# Fills corpus/ with tiny formulas and good evidence for them. Usage: seed.sh [QEDBF]
set -eu
qedbf=${1:-qedbf}
fuzz=$(dirname "$0")
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# keep TARGET FILE...: joins the files into one input.
keep() {
    mkdir -p "$fuzz/corpus/$1"
    input=$fuzz/corpus/$1/seed-$(cd "$work" && shift && cat "$@" | cksum | tr ' ' -)
    shift
    for file; do
        cat "$work/$file"
        printf '\n==\n'
    done >"$input"
}

solve() {
    "$qedbf" --threads 1 "$work/$formula" "$@" >/dev/null || case $? in 10 | 20) ;; *) exit 1 ;; esac
}

evidence() {
    formula=$1
    for strategy in s.aag s.aig; do
        solve --certificate "$work/$strategy" --proof "$work/p.lrat"
        keep strategy "$formula" $strategy p.lrat
    done
    for calculus in q qu ld; do
        for trace in p.qrp p.bqrp; do
            solve --calculus $calculus --proof "$work/$trace"
            keep resolution "$formula" $trace
        done
    done
    for form in plain clauses; do
        for proof in p.qed p.qed.txt; do
            solve --engine expand --form $form --proof "$work/$proof"
            keep qed "$formula" $proof
        done
    done
    solve --proof "$work/p.qrat"
    keep qrat "$formula" p.qrat
    for sides in "" --one-sided; do
        solve --proof "$work/p.qproof" $sides
        keep qproof "$formula" p.qproof
    done
}

for seed in $(seq 30); do
    "$qedbf" gen random --seed "$seed" --variables $((4 + seed % 3)) --blocks $((2 + seed % 3)) \
        --clauses $((3 + seed % 5)) --existential $((1 + seed % 2)) --universal 1 -o "$work/f"
    evidence f
    solve --proof "$work/p.seq"
    keep sequents f p.seq
    "$qedbf" preprocess "$work/f" -o "$work/out" --proof "$work/p.qrat" >/dev/null 2>&1 || true
    keep qrat f p.qrat
    "$qedbf" preprocess "$work/f" -o "$work/out" --record "$work/r.json" \
        --without elimination,covered-clauses,pure-literals >/dev/null 2>&1 || true
    formula=out
    solve --certificate "$work/s.aag"
    keep record f r.json s.aag
done
echo claim >"$work/claim"
for seed in $(seq 10); do
    printf 'p cnf 4 3\na 1 2 0\ne 3 4 0\n1 3 0\n%d -3 4 0\n%d %d 0\n' \
        $((seed % 2 * 4 - 2)) $((seed % 4 - 4)) $((-1 - seed % 3)) >"$work/f"
    "$qedbf" synthesize "$work/f" -o "$work/s.aag" --proof "$work/p.lrat" 2>/dev/null
    keep strategy f s.aag p.lrat claim
done
for path in "$fuzz"/seeds/formula/*; do
    cp "$path" "$work/f"
    formula=f
    solve --proof "$work/p.seq"
    keep sequents f p.seq
done
cp "$fuzz/seeds/formula/circuit.qcir" "$work/f"
evidence f
