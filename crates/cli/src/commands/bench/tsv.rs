//! Tables with tabs between the cells, quoted as spreadsheets quote them.

use super::results::Results;
use formats::input::text::printable;

pub fn runs(results: &Results) -> String {
    let mut table = line(["instance", "family", "solver", "answer", "seconds", "flag", "detail"]);
    for row in &results.rows {
        let (name, family) = (&*row.instance.name, &*row.instance.family);
        for (solver, run) in results.solvers.iter().zip(&row.runs) {
            let Some(run) = run else { continue };
            let (answer, seconds) = (run.answer.to_string(), format!("{:.3}", run.seconds));
            let flag = row.objection(run).unwrap_or_default();
            table += &line([name, family, &solver.name, &answer, &seconds, flag, &run.detail]);
        }
    }
    table
}

pub fn summary(results: &Results) -> String {
    let mut table = line(["solver"].into_iter().chain(results.summary(0).map(|column| column.0)));
    for (index, solver) in results.solvers.iter().enumerate() {
        let values = results.summary(index).map(|column| column.1);
        table += &line([&solver.name].into_iter().chain(&values).map(String::as_str));
    }
    table
}

fn line<'a>(cells: impl IntoIterator<Item = &'a str>) -> String {
    cells.into_iter().map(cell).collect::<Vec<_>>().join("\t") + "\n"
}

/// An apostrophe in front keeps a spreadsheet from taking the text for a formula.
fn cell(text: &str) -> String {
    let mut text = printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) {
        text.insert(0, '\'');
    }
    if text.contains('"') { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// The cells of a line, without quotes and surrounding spaces. `None` if a quote is not closed.
pub fn cells(line: &str) -> Option<Vec<String>> {
    let unquote = |cell: &str| match cell.strip_prefix('"') {
        Some(_) if cell.matches('"').count() % 2 == 1 => None,
        Some(rest) if rest.ends_with('"') => Some(rest[..rest.len() - 1].replace("\"\"", "\"")),
        _ => Some(cell.to_owned()),
    };
    line.split('\t').map(|cell| unquote(cell.trim())).collect()
}
