//! Reads a picture back from its SVG, and checks that nothing in it collides.

use unicode_width::UnicodeWidthStr;

type Point = (f64, f64);

#[derive(Clone, Copy, Debug)]
struct Area {
    left: f64,
    top: f64,
    right: f64,
    bottom: f64,
}

impl Area {
    fn contains(self, other: Self) -> bool {
        self.left <= other.left
            && other.right <= self.right
            && self.top <= other.top
            && other.bottom <= self.bottom
    }

    fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    /// Whether the point is inside by more than `depth`, which may be negative.
    fn holds(self, (x, y): Point, depth: f64) -> bool {
        self.left + depth < x
            && x < self.right - depth
            && self.top + depth < y
            && y < self.bottom - depth
    }
}

pub(super) struct Node {
    pub(super) class: String,
    /// The texts inside its box.
    pub(super) texts: Vec<String>,
    /// The texts beside it.
    pub(super) labels: Vec<String>,
    area: Area,
}

pub(super) struct Picture {
    pub(super) nodes: Vec<Node>,
    /// The nodes that each edge's line starts and ends on, and its class.
    pub(super) edges: Vec<(usize, usize, String)>,
    /// Where each edge's line starts and ends.
    pub(super) ends: Vec<[Point; 2]>,
    pub(super) texts: Vec<String>,
}

impl Picture {
    /// Panics unless the SVG is well formed, all of it is on the page, no two boxes or texts
    /// overlap, no text crosses a box's outline, and no edge touches a text or enters a box.
    pub(super) fn checked(svg: &str) -> Self {
        let document = roxmltree::Document::parse(svg).unwrap();
        let of_class = |class: &'static str| {
            document.descendants().filter(move |element| {
                element
                    .attribute("class")
                    .is_some_and(|all| all.split(' ').next() == Some(class))
            })
        };
        let page = rect(of_class("paper").next().unwrap());
        let nodes: Vec<Node> = of_class("node").map(node).collect();
        let texts: Vec<_> = document
            .descendants()
            .filter(|element| element.has_tag_name("text"))
            .map(text)
            .collect();

        for (index, one) in nodes.iter().enumerate() {
            assert!(page.contains(one.area), "{:?} is off the page", one.texts);
            for other in &nodes[..index] {
                assert!(
                    !one.area.overlaps(other.area),
                    "{:?} overlaps {:?}",
                    one.texts,
                    other.texts
                );
            }
        }
        for (index, (content, area)) in texts.iter().enumerate() {
            assert!(page.contains(*area), "{content} is off the page");
            for (other, other_area) in &texts[..index] {
                assert!(!area.overlaps(*other_area), "{content} overlaps {other}");
            }
            for node in &nodes {
                assert!(
                    node.area.contains(*area) || !node.area.overlaps(*area),
                    "{content} crosses a box"
                );
            }
        }
        let mut ends = Vec::new();
        let edges = of_class("line").map(|line| {
            let points = points(line.attribute("d").unwrap());
            for &point in &points {
                assert!(page.holds(point, 0.0), "an edge leaves the page");
                assert!(
                    !nodes.iter().any(|node| node.area.holds(point, 0.5)),
                    "an edge enters a box at {point:?}"
                );
                assert!(
                    !texts.iter().any(|(_, area)| area.holds(point, 0.0)),
                    "an edge crosses a text at {point:?}"
                );
            }
            ends.push([points[0], points[points.len() - 1]]);
            let touched = |point| {
                nodes
                    .iter()
                    .position(|node| node.area.holds(point, -0.5))
                    .expect("an edge ends on a box")
            };
            (
                touched(points[0]),
                touched(points[points.len() - 1]),
                class(line.parent().unwrap()),
            )
        });
        let edges = edges.collect();
        Self {
            nodes,
            edges,
            ends,
            texts: texts.into_iter().map(|(content, _)| content).collect(),
        }
    }

    /// The texts of each node of one class, joined.
    pub(super) fn captions(&self, class: &str) -> Vec<String> {
        let nodes = self.nodes.iter().filter(|node| node.class == class);
        nodes.map(|node| node.texts.join(" ")).collect()
    }
}

fn class(element: roxmltree::Node) -> String {
    element
        .attribute("class")
        .unwrap()
        .split(' ')
        .nth(1)
        .unwrap()
        .to_owned()
}

fn number(element: roxmltree::Node, name: &str) -> f64 {
    element.attribute(name).unwrap().parse().unwrap()
}

fn rect(element: roxmltree::Node) -> Area {
    let (left, top) = (number(element, "x"), number(element, "y"));
    Area {
        left,
        top,
        right: left + number(element, "width"),
        bottom: top + number(element, "height"),
    }
}

fn node(group: roxmltree::Node) -> Node {
    let area = rect(group.first_element_child().unwrap());
    let texts = |inside: bool| {
        let all = group
            .children()
            .filter(|child| child.has_tag_name("text"))
            .map(text);
        all.filter(|(_, place)| area.contains(*place) == inside)
            .map(|(content, _)| content)
            .collect()
    };
    Node {
        class: class(group),
        texts: texts(true),
        labels: texts(false),
        area,
    }
}

/// By the metrics of DejaVu Sans Mono, the widest of the fonts that pictures ask for.
fn text(element: roxmltree::Node) -> (String, Area) {
    let (content, size) = (element.text().unwrap(), number(element, "font-size"));
    let width = content.width() as f64 * 0.602 * size;
    let left = number(element, "x")
        - if element.has_attribute("text-anchor") {
            width / 2.0
        } else {
            0.0
        };
    let baseline = number(element, "y");
    (
        content.to_owned(),
        Area {
            left,
            right: left + width,
            top: baseline - 0.76 * size,
            bottom: baseline + 0.24 * size,
        },
    )
}

/// Points along a path of `M`, `L` and `C` commands, a few pixels apart.
fn points(path: &str) -> Vec<Point> {
    let point = |word: &str| {
        let (x, y) = word
            .trim_start_matches(['M', 'L', 'C'])
            .split_once(',')
            .unwrap();
        (x.parse::<f64>().unwrap(), y.parse::<f64>().unwrap())
    };
    let mut words = path.split(' ');
    let mut points = vec![point(words.next().unwrap())];
    while let Some(word) = words.next() {
        let mut controls = vec![points[points.len() - 1], point(word)];
        if word.starts_with('C') {
            controls.extend(words.by_ref().take(2).map(point));
        }
        let length: f64 = controls
            .windows(2)
            .map(|pair| (pair[1].0 - pair[0].0).hypot(pair[1].1 - pair[0].1))
            .sum();
        let samples = (length / 4.0).ceil().max(1.0) as usize;
        points.extend(
            (1..=samples)
                .map(|sample| de_casteljau(controls.clone(), sample as f64 / samples as f64)),
        );
    }
    points
}

fn de_casteljau(mut controls: Vec<Point>, t: f64) -> Point {
    for len in (1..controls.len()).rev() {
        for at in 0..len {
            let (a, b) = (controls[at], controls[at + 1]);
            controls[at] = (a.0 + (b.0 - a.0) * t, a.1 + (b.1 - a.1) * t);
        }
    }
    controls[0]
}
