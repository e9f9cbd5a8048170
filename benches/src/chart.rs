//! Forkline against its peers as an SVG: one bar each, on a log scale.

use std::fmt::Write;

use crate::report::Comparison;

const WIDTH: f64 = 990.0;
const TOP: f64 = 88.0;
const LINE: f64 = 21.0;
const GROUP_GAP: f64 = 10.0;
const WORK_X: f64 = 20.0;
const RESULT_X: f64 = 280.0;
const PEER_X: f64 = 400.0;
const VERDICT_X: f64 = 630.0;
/// Where the two are equally fast.
const AXIS_X: f64 = 806.0;
const DOUBLING: f64 = 19.0;
const TICKS: [(f64, &str); 5] = [
    (-8.0, "256+"),
    (-4.0, "16"),
    (0.0, "1"),
    (4.0, "16"),
    (8.0, "256+"),
];

const STYLE: &str = "text{font:12px system-ui,sans-serif;fill:#1f2328}\
    .title{font-size:17px;font-weight:600}.work{font-weight:600}.faint{fill:#59636e}\
    .end{text-anchor:end}.middle{text-anchor:middle}.faster{fill:#2a72b5}.slower{fill:#d1600f}\
    line{stroke:#e1e4e8}.axis{stroke:#1f2328}";

pub fn draw(all: &[Comparison]) -> String {
    let groups: Vec<&[Comparison]> = all.chunk_by(|a, b| a.work == b.work).collect();
    let bottom = TOP + LINE * all.len() as f64 + GROUP_GAP * groups.len() as f64;
    let height = bottom + 16.0;
    let mut svg = Svg(format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {height}' width='{WIDTH}' role='img'>\n\
         <title>Forkline against other parsers</title>\n<style>{STYLE}</style>\n\
         <rect width='100%' height='100%' fill='#fff'/>\n"
    ));
    svg.text(WORK_X, 32.0, "title", "Forkline against other parsers");
    let legend =
        "A bar to the right is how many times faster Forkline is; a bar to the left is a loss.";
    svg.text(WORK_X, 53.0, "faint", legend);
    svg.text(RESULT_X, TOP - 10.0, "faint", "Forkline makes");
    svg.text(PEER_X, TOP - 10.0, "faint", "against");
    for (doublings, label) in TICKS {
        let x = AXIS_X + DOUBLING * doublings;
        svg.line(
            (x, TOP),
            (x, bottom),
            if doublings == 0.0 { "axis" } else { "grid" },
        );
        svg.text(x, TOP - 10.0, "faint middle", label);
    }
    let mut y = TOP;
    for group in groups {
        svg.line((WORK_X, y), (WIDTH - WORK_X, y), "grid");
        y += GROUP_GAP / 2.0;
        svg.text(WORK_X, y + 15.0, "work", &group[0].work);
        for comparison in group {
            svg.comparison(y, comparison);
            y += LINE;
        }
        y += GROUP_GAP / 2.0;
    }
    svg.0 + "</svg>\n"
}

struct Svg(String);

impl Svg {
    fn comparison(&mut self, y: f64, it: &Comparison) {
        self.text(RESULT_X, y + 15.0, "result", &it.result);
        self.text(PEER_X, y + 15.0, "peer", &it.peer);
        self.text(VERDICT_X, y + 15.0, "work end", &it.verdict());
        let doublings = (-it.ratio.log2()).clamp(TICKS[0].0, TICKS[TICKS.len() - 1].0);
        let width = (DOUBLING * doublings).abs().max(2.0);
        let (x, class) = if it.ratio <= 1.0 {
            (AXIS_X, "faster")
        } else {
            (AXIS_X - width, "slower")
        };
        let y = y + 4.0;
        writeln!(
            self.0,
            "<rect x='{x:.1}' y='{y}' width='{width:.1}' height='13' class='{class}'/>"
        )
        .unwrap();
    }

    fn text(&mut self, x: f64, y: f64, class: &str, text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;");
        writeln!(
            self.0,
            "<text x='{x}' y='{y}' class='{class}'>{text}</text>"
        )
        .unwrap();
    }

    fn line(&mut self, (x1, y1): (f64, f64), (x2, y2): (f64, f64), class: &str) {
        writeln!(
            self.0,
            "<line x1='{x1}' y1='{y1}' x2='{x2}' y2='{y2}' class='{class}'/>"
        )
        .unwrap();
    }
}
