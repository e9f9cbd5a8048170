//! The targets as an SVG: one bar each, from the target to what was measured, on a log scale.

use std::fmt::Write;

use crate::report::Target;

const WIDTH: f64 = 990.0;
const TOP: f64 = 104.0;
const LINE: f64 = 21.0;
const GROUP_GAP: f64 = 10.0;
const WORK_X: f64 = 20.0;
const QUANTITY_X: f64 = 280.0;
const MEASURED_X: f64 = 626.0;
const AIM_X: f64 = 698.0;
/// Where a measurement equals its target.
const AXIS_X: f64 = 794.0;
const DOUBLING: f64 = 38.0;
const TICKS: [(f64, &str); 7] = [
    (-2.0, "¼"),
    (-1.0, "½"),
    (0.0, "1"),
    (1.0, "2"),
    (2.0, "4"),
    (3.0, "8"),
    (4.0, "16+"),
];

const STYLE: &str = "text{font:12px system-ui,sans-serif;fill:#1f2328}\
    .title{font-size:17px;font-weight:600}.work{font-weight:600}.faint{fill:#59636e}\
    .end{text-anchor:end}.middle{text-anchor:middle}.met{fill:#2a72b5}.missed{fill:#d1600f}\
    line{stroke:#e1e4e8}.axis{stroke:#1f2328}";

pub fn draw(targets: &[Target]) -> String {
    let groups: Vec<&[Target]> = targets.chunk_by(|a, b| a.work == b.work).collect();
    let bottom = TOP + LINE * targets.len() as f64 + GROUP_GAP * groups.len() as f64;
    let height = bottom + 16.0;
    let mut svg = Svg(format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {height}' width='{WIDTH}' role='img'>\n\
         <title>Forkline against its performance targets</title>\n<style>{STYLE}</style>\n\
         <rect width='100%' height='100%' fill='#fff'/>\n"
    ));
    let met = targets.iter().filter(|target| target.is_met()).count();
    let title = format!(
        "Forkline meets {met} of its {} performance targets",
        targets.len()
    );
    svg.text(WORK_X, 32.0, "title", &title);
    let legend = "A bar to the right beats its target by that factor; a bar to the left misses it.";
    svg.text(WORK_X, 53.0, "faint", legend);
    svg.text(MEASURED_X, TOP - 10.0, "faint end", "measured");
    svg.text(AIM_X, TOP - 10.0, "faint end", "target");
    svg.text(
        AXIS_X + DOUBLING,
        TOP - 28.0,
        "faint middle",
        "times better than the target",
    );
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
        for target in group {
            svg.target(y, target);
            y += LINE;
        }
        y += GROUP_GAP / 2.0;
    }
    svg.0 + "</svg>\n"
}

struct Svg(String);

impl Svg {
    fn target(&mut self, y: f64, target: &Target) {
        self.text(QUANTITY_X, y + 15.0, "quantity", &target.quantity);
        self.text(MEASURED_X, y + 15.0, "work end", &target.measured);
        self.text(AIM_X, y + 15.0, "faint end", &target.aim);
        let length = DOUBLING
            * target
                .margin
                .log2()
                .clamp(TICKS[0].0, TICKS[TICKS.len() - 1].0);
        let width = length.abs().max(2.0);
        let (x, class) = if target.is_met() {
            (AXIS_X, "met")
        } else {
            (AXIS_X - width, "missed")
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
