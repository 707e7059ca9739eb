//! The cactus plot and the scatter plots, as SVG that also stands alone.

use super::html::escape;
use super::results::Results;

/// Okabe and Ito's colours, which stay apart for readers who are colour-blind.
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES: [&str; 3] = ["none", "7 3", "2 3"];
const LEFT: f64 = 64.0;
const TOP: f64 = 16.0;
const BOTTOM: f64 = 316.0;
/// The width of the strip in which a scatter plot puts unsolved runs.
const MARGIN: f64 = 16.0;
const LONGEST_LABEL: usize = 24;

/// A logarithmic scale of seconds, from one position to another.
struct Scale {
    least: f64,
    limit: f64,
    span: [f64; 2],
}

impl Scale {
    fn new(limit: f64, span: [f64; 2]) -> Scale {
        Scale { least: 10f64.powf(limit.log10().ceil() - 2.0).min(0.01), limit, span }
    }

    fn at(&self, seconds: f64) -> f64 {
        let part = (seconds.max(self.least) / self.least).ln() / (self.limit / self.least).ln();
        self.span[0] + part * (self.span[1] - self.span[0])
    }

    /// The powers of ten, and the limit.
    fn ticks(&self) -> Vec<(f64, String)> {
        let powers = (self.least.log10().round() as i32..).map(|power| 10f64.powi(power));
        let values = powers.take_while(|value| value * 2.5 < self.limit).chain([self.limit]);
        values.map(|value| (self.at(value), (value as f32).to_string())).collect()
    }
}

struct Drawing(String);

impl Drawing {
    fn new(width: f64, height: f64, description: &str) -> Drawing {
        Drawing(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\" \
             font-family=\"sans-serif\" font-size=\"12\" fill=\"#222\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
            escape(description)
        ))
    }

    fn add(&mut self, element: String) {
        self.0 += &element;
        self.0.push('\n');
    }

    fn line(&mut self, points: &[(f64, f64)], style: &str) {
        let points: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.add(format!("<polyline points=\"{}\" fill=\"none\" {style}/>", points.join(" ")));
    }

    fn text(&mut self, (x, y): (f64, f64), anchor: &str, degrees: i32, text: &str) {
        let place = format!("translate({x:.1} {y:.1}) rotate({degrees})");
        let text = escape(text);
        self.add(format!("<text transform=\"{place}\" text-anchor=\"{anchor}\">{text}</text>"));
    }

    /// Draws the grid, the frame and the titles, first of the horizontal axis.
    fn axes(&mut self, right: f64, ticks: [Vec<(f64, String)>; 2], titles: [&str; 2]) {
        const GRID: &str = "stroke=\"#e2e2e2\"";
        for (x, label) in &ticks[0] {
            self.line(&[(*x, TOP), (*x, BOTTOM)], GRID);
            self.text((*x, BOTTOM + 17.0), "middle", 0, label);
        }
        for (y, label) in &ticks[1] {
            self.line(&[(LEFT, *y), (right, *y)], GRID);
            self.text((LEFT - 7.0, y + 4.0), "end", 0, label);
        }
        self.line(&[(LEFT, TOP), (LEFT, BOTTOM), (right, BOTTOM)], "stroke=\"#222\"");
        self.text(((LEFT + right) / 2.0, BOTTOM + 37.0), "middle", 0, titles[0]);
        self.text((17.0, (TOP + BOTTOM) / 2.0), "middle", -90, titles[1]);
    }

    fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}

fn label(name: &str) -> String {
    match name.char_indices().nth(LONGEST_LABEL) {
        Some((cut, _)) => format!("{}…", &name[..cut]),
        None => name.into(),
    }
}

/// For each solver, the time of its fastest answer, of its second fastest, and so on.
pub fn cactus(results: &Results) -> String {
    const RIGHT: f64 = 560.0;
    let times: Vec<_> = (0..results.solvers.len()).map(|solver| results.times(solver)).collect();
    let most = times.iter().map(Vec::len).max().unwrap_or(0).max(1);
    let mut steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10usize.pow(power)));
    let step = steps.find(|step| most <= 10 * step).unwrap_or(1);
    let last = most.next_multiple_of(step);
    let x = |count: usize| LEFT + (RIGHT - LEFT) * count as f64 / last as f64;
    let scale = Scale::new(results.time_limit, [BOTTOM, TOP]);
    let height = (BOTTOM + 48.0).max(TOP + 22.0 * times.len() as f64);
    let mut drawing = Drawing::new(RIGHT + 270.0, height, "Cactus plot");
    let counts = (0..=last).step_by(step).map(|count| (x(count), count.to_string())).collect();
    let title = format!("formulas solved, of {}", results.rows.len());
    drawing.axes(RIGHT, [counts, scale.ticks()], [&title, "seconds"]);
    for (index, (solver, times)) in results.solvers.iter().zip(&times).enumerate() {
        let (colour, dashes) = (COLOURS[index % COLOURS.len()], DASHES[index % DASHES.len()]);
        let style = format!("stroke=\"{colour}\" stroke-width=\"2\" stroke-dasharray=\"{dashes}\"");
        let points: Vec<_> = times.iter().zip(1..).map(|(&it, n)| (x(n), scale.at(it))).collect();
        drawing.line(&points, &format!("class=\"curve\" {style}"));
        if let Some((x, y)) = points.last() {
            drawing
                .add(format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3.5\" fill=\"{colour}\"/>"));
        }
        let y = TOP + 8.0 + 22.0 * index as f64;
        drawing.line(&[(RIGHT + 18.0, y), (RIGHT + 45.0, y)], &style);
        let entry = format!("{} ({})", label(&solver.name), times.len());
        drawing.text((RIGHT + 52.0, y + 4.0), "start", 0, &entry);
    }
    drawing.finish()
}

/// The first solver against another, on each formula that one of them solves.
pub fn scatter(results: &Results, other: usize) -> String {
    const SIDE: f64 = BOTTOM - TOP;
    const RIGHT: f64 = LEFT + SIDE;
    let names = [0, other].map(|solver| &results.solvers[solver].name);
    let description = format!("Scatter plot of {} and {}", names[0], names[1]);
    let mut drawing = Drawing::new(RIGHT + 16.0, BOTTOM + 48.0, &description);
    let strip = format!("M{LEFT} {TOP}h{SIDE}v{SIDE}h-{MARGIN}V{}H{LEFT}z", TOP + MARGIN);
    drawing.add(format!("<path d=\"{strip}\" fill=\"#eee\"/>"));
    let across = Scale::new(results.time_limit, [LEFT, RIGHT - MARGIN]);
    let up = Scale::new(results.time_limit, [BOTTOM, TOP + MARGIN]);
    let titles = names.map(|name| format!("{}, seconds", label(name)));
    drawing.axes(RIGHT, [across.ticks(), up.ticks()], [&titles[0], &titles[1]]);
    drawing.line(&[(LEFT, BOTTOM), (RIGHT, TOP)], "stroke=\"#999\"");
    for row in &results.rows {
        let times = [0, other].map(|solver| row.solved_in(solver));
        let winner = if times[0].is_some() { 0 } else { other };
        let Some(run) = row.runs[winner].filter(|_| times != [None, None]) else { continue };
        let x = times[0].map_or(RIGHT - MARGIN / 2.0, |seconds| across.at(seconds));
        let y = times[1].map_or(TOP + MARGIN / 2.0, |seconds| up.at(seconds));
        let (shape, colour) = match run.truth() {
            Some(true) => ("m-4 0a4 4 0 0 0 8 0a4 4 0 0 0-8 0", COLOURS[0]),
            _ => ("m-5 0l5 5 5-5-5-5z", COLOURS[1]),
        };
        drawing.add(format!(
            "<path class=\"mark\" d=\"M{x:.1} {y:.1}{shape}\" fill=\"{colour}\" \
             fill-opacity=\"0.7\"><title>{}</title></path>",
            escape(&row.instance.name)
        ));
    }
    drawing.finish()
}
