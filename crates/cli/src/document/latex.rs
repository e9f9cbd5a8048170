//! A whole LaTeX document that needs only the base packages.

use std::io::{self, Write};

use super::grid::cell;
use super::{Column, Grid, uncoloured};

/// `\glyph` sets a character if the engine can, and its code point if not.
pub(super) const BEGIN: &str = r"\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{array,iftex}
\ifPDFTeX
  \IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
  \usepackage[T1]{fontenc}
  \newcommand\glyph[2]{\ifcsname u8:\detokenize{#2}\endcsname#2\else[U+#1]\fi}
\else
  \newcommand\glyph[2]{\iffontchar\font`#2 #2\else[U+#1]\fi}
\fi
\setlength\parindent{0pt}
\setlength\parskip{1ex}
\begin{document}
\raggedright
";
pub(super) const END: &str = "\n\\end{document}\n";

/// Widths in characters: of the page, of a column before it wraps, and between columns.
const PAGE_WIDTH: usize = 140;
const WRAP_WIDTH: usize = 50;
const COLUMN_GAP: usize = 3;
/// Lines of cells that fit a page along with a heading and the titles.
const PAGE_LINES: usize = 34;
/// TeX reads a line at a time into a buffer of fixed size.
const SOURCE_LINE_BYTES: usize = 1000;

const MATHS: &[(char, &str)] = &[
    ('→', "rightarrow"),
    ('←', "leftarrow"),
    ('⇒', "Rightarrow"),
    ('⇐', "Leftarrow"),
    ('⊥', "bot"),
    ('⟨', "langle"),
    ('⟩', "rangle"),
    ('•', "bullet"),
    ('…', "ldots"),
    ('∅', "emptyset"),
    ('∧', "wedge"),
    ('∨', "vee"),
    ('∪', "cup"),
    ('∩', "cap"),
    ('∈', "in"),
    ('∀', "forall"),
    ('∃', "exists"),
    ('≤', "leq"),
    ('≥', "geq"),
    ('≠', "neq"),
    ('⊢', "vdash"),
    ('⊣', "dashv"),
    ('α', "alpha"),
    ('β', "beta"),
    ('γ', "gamma"),
    ('δ', "delta"),
    ('ε', "varepsilon"),
    ('ϵ', "epsilon"),
    ('λ', "lambda"),
    ('μ', "mu"),
    ('π', "pi"),
    ('σ', "sigma"),
    ('τ', "tau"),
    ('φ', "varphi"),
    ('ω', "omega"),
    ('Γ', "Gamma"),
    ('Δ', "Delta"),
    ('Σ', "Sigma"),
    ('Ω', "Omega"),
];

pub(super) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    let mut line_start = 0;
    for character in uncoloured(text).chars() {
        if escaped.len() - line_start > SOURCE_LINE_BYTES && character != ' ' {
            escaped.push_str("%\n");
            line_start = escaped.len();
        }
        match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            '\\' => escaped.push_str(r"\textbackslash{}"),
            '^' => escaped.push_str(r"\textasciicircum{}"),
            '~' => escaped.push_str(r"\textasciitilde{}"),
            '<' => escaped.push_str(r"\textless{}"),
            '>' => escaped.push_str(r"\textgreater{}"),
            '|' => escaped.push_str(r"\textbar{}"),
            '"' => escaped.push_str(r"\textquotedbl{}"),
            '\'' => escaped.push_str(r"\textquotesingle{}"),
            '`' => escaped.push_str(r"\textasciigrave{}"),
            // After the `\\` that ends a row, these would be its arguments.
            '[' | '*' => escaped.extend(['{', character, '}']),
            '-' | ',' if escaped.ends_with(character) => escaped.extend(['{', '}', character]),
            ' '..='~' => escaped.push(character),
            _ => escaped.push_str(&match MATHS.iter().find(|entry| entry.0 == character) {
                Some((_, name)) => format!(r"$\{name}$"),
                None => format!(r"\glyph{{{:04X}}}{{{character}}}", u32::from(character)),
            }),
        }
    }
    escaped
}

/// About how wide text is set, in lower-case letters.
fn set_width(text: &str) -> usize {
    let halves = |character: char| match character {
        'A'..='Z' | '_' | '+' | '=' | '<' | '>' | '%' | '&' | '#' | '@' => 3,
        ' '..='\u{17f}' => 2,
        _ if MATHS.iter().any(|entry| entry.0 == character) => 4,
        _ => 2 * "[U+0000]".len() + 3,
    };
    let halves: usize = uncoloured(text).chars().map(halves).sum();
    halves.div_ceil(2)
}

/// What does not fit the page goes to further tables, which repeat the titles and the first column.
/// `longtable` would break pages itself, but lines up its columns only on a second run.
pub(super) fn write<R: Iterator<Item = Vec<String>>>(
    out: &mut impl Write,
    grid: &Grid,
    rows: impl Fn() -> R,
) -> io::Result<()> {
    let widths = grid.widths(rows(), set_width);
    let room = |index: usize| widths[index].min(WRAP_WIDTH) + COLUMN_GAP;
    let mut band = vec![0];
    for index in 1..widths.len() {
        if band.iter().copied().chain([index]).map(room).sum::<usize>() > PAGE_WIDTH {
            write_band(out, grid, &band, &widths, rows())?;
            band.truncate(1);
        }
        band.push(index);
    }
    write_band(out, grid, &band, &widths, rows())
}

fn write_band(
    out: &mut impl Write,
    whole: &Grid,
    band: &[usize],
    widths: &[usize],
    rows: impl Iterator<Item = Vec<String>>,
) -> io::Result<()> {
    let grid = Grid::new(band.iter().map(|&index| whole.columns[index].clone()));
    let groups = grid.groups();
    let layout = groups.iter().map(|(_, places)| {
        let layout = |place: usize| column_layout(&grid.columns[place], widths[band[place]]);
        places.clone().map(layout).collect::<String>()
    });
    let layout = Vec::from_iter(layout).join("|");
    let mut head = format!("\\begin{{tabular}}{{{layout}}}\n");
    if groups.iter().any(|(title, _)| title.is_some()) {
        let titles = groups.iter().map(|(title, places)| {
            let bar = if places.end < band.len() { "|" } else { "" };
            let (span, title) = (places.len(), escape(title.unwrap_or("")));
            format!(r"\multicolumn{{{span}}}{{c{bar}}}{{{title}}}")
        });
        head += &format!("{} \\\\\n", Vec::from_iter(titles).join(" & "));
    }
    let line = |row: &[String]| {
        let cells = band.iter().map(|&index| escape(cell(row, index)));
        Vec::from_iter(cells).join(" & ")
    };
    head += &format!(r"{} \\ \hline", line(&whole.titles()));
    writeln!(out, "{head}")?;
    let mut used = 0;
    for row in rows {
        let widest = band.iter().map(|&index| set_width(cell(&row, index))).max();
        let lines = widest.unwrap_or(0).div_ceil(WRAP_WIDTH).max(1);
        if used > 0 && used + lines > PAGE_LINES {
            writeln!(out, "\\end{{tabular}}\n\n{head}")?;
            used = 0;
        }
        used += lines;
        writeln!(out, r"{} \\", line(&row))?;
    }
    writeln!(out, r"\end{{tabular}}\par")
}

fn column_layout(column: &Column, width: usize) -> String {
    let (letter, ragged) = match column.is_right_aligned {
        true => ("r", "raggedleft"),
        false => ("l", "raggedright"),
    };
    if width > WRAP_WIDTH {
        format!(r">{{\{ragged}\arraybackslash}}p{{{}em}}", WRAP_WIDTH / 2)
    } else {
        letter.to_owned()
    }
}
