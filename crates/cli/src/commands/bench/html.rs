//! The report: one page, with no script and no other file.

use super::plots;
use super::results::{Results, Row};
use formats::input::text::printable;
use std::collections::BTreeMap;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Benchmark report</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; }
body { max-width: 70em; margin: 0 auto; padding: 1em; overflow-wrap: anywhere; }
h1 { font-size: 1.6em; margin: 0.3em 0; }
h2 { font-size: 1.15em; margin: 1.3em 0 0.3em; }
p { margin: 0.4em 0; }
svg { max-width: 100%; height: auto; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2em 0.7em; border-bottom: 1px solid #ddd; text-align: right; }
td, thead th { white-space: nowrap; }
th:first-child { text-align: left; min-width: 7em; }
tbody th { font-weight: normal; white-space: pre-wrap; }
thead th { border-bottom-color: #222; }
.best { font-weight: bold; }
.open, .note { color: #666; }
.alarm { color: #a4000f; background: #fdeceb; }
section.alarm { padding: 0.1em 1em; }
</style>
<h1>Benchmark report</h1>
"#;

/// Text for an element or a quoted attribute, in HTML and in SVG.
pub fn escape(text: &str) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}").replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub fn page(results: &Results) -> String {
    let (count, seconds) = (results.rows.len(), results.time_limit);
    let memory = results.memory_limit.map(|bytes| format!(" and {} MiB", bytes >> 20));
    let memory = memory.unwrap_or_default();
    let mut page = format!("{HEAD}<p>Formulas: {count}. Each run had {seconds} s{memory}.</p>\n");
    page += &alarms(results);
    page += &summary(results);
    page += &section("cactus", "Formulas solved over time", &plots::cactus(results));
    if results.solvers.len() > 1 {
        let plots = (1..results.solvers.len()).map(|other| plots::scatter(results, other));
        let note = "<p class=\"note\">Each mark is a formula: ● true, ◆ false. Above the diagonal, \
            the first solver is faster. Unsolved runs lie in the grey margin.</p>\n";
        page += &section("scatter", "Formula by formula", &(plots.collect::<String>() + note));
    }
    page += &section("families", "Solved by family", &families(results));
    page + &section("runs", "All runs", &runs(results))
}

fn section(id: &str, title: &str, content: &str) -> String {
    format!("<section id=\"{id}\">\n<h2>{title}</h2>\n{content}</section>\n")
}

/// Each row is its heading as text, and its other cells as HTML.
fn table<'a>(
    header: impl IntoIterator<Item = &'a str>,
    rows: impl IntoIterator<Item = (&'a str, String)>,
) -> String {
    let heading = |text| format!("<th>{}</th>", escape(text));
    let head: String = header.into_iter().map(heading).collect();
    let row = |(name, cells)| format!("<tr>{}{cells}</tr>\n", heading(name));
    let body: String = rows.into_iter().map(row).collect();
    format!("<div class=\"table\"><table>\n<thead><tr>{head}</tr></thead>\n{body}</table></div>\n")
}

fn cell(class: &str, text: impl ToString) -> String {
    format!("<td class=\"{class}\">{}</td>", escape(&text.to_string()))
}

fn names<'a>(results: &'a Results) -> impl Iterator<Item = &'a str> {
    results.solvers.iter().map(|solver| solver.name.as_str())
}

fn alarms(results: &Results) -> String {
    let disputed = results.rows.iter().filter(|row| row.is_disputed());
    let claims =
        |row: &Row| format!("Disagreement on {}: {}.", row.instance.name, results.claims(row));
    let mut lines: Vec<String> = disputed.map(claims).collect();
    if results.missing() > 0 {
        lines.push(format!("Runs that are missing or lost: {}.", results.missing()));
    }
    if lines.is_empty() {
        return "<p>No answers disagree.</p>\n".into();
    }
    let lines: String = lines.iter().map(|line| format!("<p>{}</p>\n", escape(line))).collect();
    format!("<section id=\"alarms\" class=\"alarm\">\n{lines}</section>\n")
}

fn summary(results: &Results) -> String {
    let header = ["solver"].into_iter().chain(results.summary(0).map(|column| column.0));
    let cells = |solver| results.summary(solver).map(|column| cell("", column.1)).concat();
    let mut content = table(header, names(results).zip((0..).map(cells)));
    content += "<p class=\"note\">PAR-2 is the mean of the seconds, with an unsolved formula as \
        twice the limit. A contradicted answer does not count as solved.</p>\n";
    for solver in results.solvers {
        let [name, command] = [&solver.name, &solver.command].map(|text| escape(text));
        content += &format!("<p class=\"note\">{name}: <code>{command}</code></p>\n");
    }
    section("summary", "Summary", &content)
}

fn families(results: &Results) -> String {
    let mut families: BTreeMap<&str, Vec<&Row>> = BTreeMap::new();
    results.rows.iter().for_each(|row| families.entry(&row.instance.family).or_default().push(row));
    let rows = families.into_iter().map(|(family, rows)| {
        let solved = |solver| rows.iter().filter_map(|row| row.solved_in(solver)).count();
        let counts: Vec<usize> = (0..results.solvers.len()).map(solved).collect();
        let best = counts.iter().max().filter(|&&most| most > 0);
        let cells = counts.iter().map(|it| cell(if Some(it) == best { "best" } else { "" }, it));
        (family, cell("open", rows.len()) + &cells.collect::<String>())
    });
    table(["family", "formulas"].into_iter().chain(names(results)), rows)
}

fn runs(results: &Results) -> String {
    let rows = results.rows.iter().map(|row| {
        let cells = row.runs.iter().map(|run| match run {
            None => cell("open", "not run"),
            Some(run) if run.truth().is_none() => {
                format!("<td class=\"open\" title=\"{}\">{}</td>", escape(&run.detail), run.answer)
            }
            Some(run) => match row.objection(run) {
                Some(objection) => cell("alarm", format_args!("{}, {objection}", run.answer)),
                None => cell("", format_args!("{}, {:.2} s", run.answer, run.seconds)),
            },
        });
        (row.instance.name.as_str(), cells.collect())
    });
    table(["formula"].into_iter().chain(names(results)), rows)
}
