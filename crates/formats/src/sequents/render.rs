//! Shows a proof in the usual notation, as text or as a LaTeX document.

use super::write::spelled;
use super::{Proof, Rule, SequentStep};
use crate::infix::{Notation, Printer, shared_nodes};
use crate::input::text::printable;
use formula::tree::{Id, Tree};
use std::io::{self, Write};

/// A larger formula gets a name if it stands more than once.
const REPEATED_SIZE: u32 = 20;
/// A proof with more steps does not fit on a page as a tree.
const DRAWN_STEPS: usize = 40;
/// Rules are aligned, except after a sequent that is wider than this.
const ALIGNED_WIDTH: usize = 80;

const TEXT: Notation = Notation {
    not: "¬",
    infix: [" ∧ ", " ∨ ", " → ", " ↔ ", " ⊕ "],
    constants: ["⊥", "⊤"],
    quantifiers: ["∀", "∃"],
    after_binder: " ",
    ite: "ite(",
};

const LATEX: Notation = Notation {
    not: r"\lnot ",
    infix: [r" \land ", r" \lor ", r" \to ", r" \leftrightarrow ", r" \oplus "],
    constants: [r"\bot ", r"\top "],
    quantifiers: [r"\forall ", r"\exists "],
    after_binder: r"\, ",
    ite: r"\mathrm{ite}(",
};

/// One numbered line a step, premises first.
pub fn render_text(proof: &Proof, tree: &Tree, out: &mut dyn Write) -> io::Result<()> {
    let spell = |name: &str| printable(&spelled(name));
    let (printer, shared) = printer(proof, tree, &TEXT, spell, |number| format!("Φ{number}"));
    for id in shared {
        writeln!(out, "{} := {}", printer.formula(id), printer.definition(id))?;
    }
    let sequents: Vec<String> = proof.steps().map(|step| sequent(&printer, step, "⊢")).collect();
    let widths = sequents.iter().map(|sequent| sequent.chars().count());
    let width = widths.filter(|&width| width <= ALIGNED_WIDTH).max().unwrap_or(0);
    let digits = proof.step_count().to_string().len();
    for ((step, sequent), number) in proof.steps().zip(&sequents).zip(1..) {
        let (symbol, rest) = label(step.rule, &TEXT);
        write!(out, "{number:>digits$}. {sequent:<width$}   {symbol}{rest}{}", cited(step))?;
        step.witness.map_or(Ok(()), |id| write!(out, " with {}", printer.formula(id)))?;
        writeln!(out)?;
    }
    Ok(())
}

/// A small tree is drawn as a tree, and any other proof is listed. It needs `amsmath` alone.
pub fn render_latex(proof: &Proof, tree: &Tree, out: &mut dyn Write) -> io::Result<()> {
    let label_of = |number| format!(r"\Phi_{{{number}}}");
    let (printer, shared) = printer(proof, tree, &LATEX, latex_name, label_of);
    let mut rows: Vec<String> = Vec::new();
    for id in shared {
        rows.push(format!("& {} := {}", printer.formula(id), printer.definition(id)));
    }
    let is_drawn = proof.step_count() <= DRAWN_STEPS && proof.uses().iter().all(|&uses| uses == 1);
    let mut drawings: Vec<String> = Vec::new();
    for (step, number) in proof.steps().zip(1..) {
        let (sequent, (symbol, rest)) =
            (sequent(&printer, step, r"\vdash"), label(step.rule, &LATEX));
        let witness = step.witness.map(|id| format!(r"\ [{}]", printer.formula(id)));
        let rule = format!(r"{{{symbol}}}\text{{{rest}}}{}", witness.unwrap_or_default());
        if is_drawn {
            let above: Vec<&str> = step.premises.iter().map(|&it| drawings[it].as_str()).collect();
            let above = above.join("\n\\qquad ");
            drawings.push(format!("\\dfrac{{{above}}}\n{{{sequent}}}\\,{{\\scriptstyle {rule}}}"));
        } else {
            rows.push(format!(r"{number}.\quad & {sequent} && {rule}\text{{{}}}", cited(step)));
        }
    }
    rows.extend(drawings.pop().map(|drawing| format!("& {drawing}")));
    writeln!(out, "\\documentclass{{article}}\n\\usepackage{{amsmath}}\n\\allowdisplaybreaks")?;
    writeln!(out, "\\begin{{document}}\n\\begin{{align*}}\n{}", rows.join(" \\\\\n"))?;
    writeln!(out, "\\end{{align*}}\n\\end{{document}}")
}

/// The printer, and the formulas that it prints by a label.
fn printer<'a>(
    proof: &Proof,
    tree: &'a Tree,
    notation: &'a Notation,
    spell: impl Fn(&str) -> String,
    label: impl Fn(usize) -> String,
) -> (Printer<'a>, Vec<Id>) {
    let shared = shared_nodes(&tree.forest, &proof.formulas(), REPEATED_SIZE);
    let names = tree.names.iter().map(|name| spell(name)).collect();
    let labels = shared.iter().zip(1..).map(|(&id, number)| (id, label(number))).collect();
    (Printer { forest: &tree.forest, notation, names, labels }, shared)
}

fn sequent(printer: &Printer, step: SequentStep, turnstile: &str) -> String {
    let [left, right] = step.sides.map(|side| printer.list(side));
    format!("{left} {turnstile} {right}").trim().into()
}

fn cited(step: SequentStep) -> String {
    step.premises.iter().map(|premise| format!(" {}", premise + 1)).collect()
}

/// The symbol of the rule's connective, if it has one, and the rest of its name.
fn label(rule: Rule, notation: &Notation) -> (&'static str, &'static str) {
    let (connective, rest) = rule.name().split_once('-').unwrap_or_default();
    let symbol = match connective {
        "not" => notation.not,
        "and" => notation.infix[0],
        "or" => notation.infix[1],
        "imp" => notation.infix[2],
        "iff" => notation.infix[3],
        "xor" => notation.infix[4],
        "false" | "true" => notation.constants[usize::from(connective == "true")],
        "forall" | "exists" => notation.quantifiers[usize::from(connective == "exists")],
        _ => return ("", rule.name()),
    };
    (symbol.trim(), rest)
}

/// A name stays text: every character but a letter or digit goes by its code.
fn latex_name(name: &str) -> String {
    let spell = |c: char| match c {
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        ' '..='~' => format!(r"\texttt{{\symbol{{{}}}}}", u32::from(c)),
        _ => format!(r"\texttt{{U+{:04X}}}", u32::from(c)),
    };
    format!(r"\textit{{{}}}", String::from_iter(name.chars().map(spell)))
}
