//! The many ways in which documents spell arrows, bars, quotes and the empty word.

/// Where one spelling starts another, the longer comes first.
const ARROWS: &[&str] = &[
    "->", "-->", "--->", "::==", "::=", "∷=", "⩴", "—>", "–>", "−>", "−−>", "‐>", "－>", "－＞",
    "‑>", "──>", "─>", "−→", "-→", "—→", "=⇒", "→", "⟶", "⇒", "⟹", "↦", "⟼", "➔", "➜", "➝", "➞",
    "⇾", "⭢", "🡒", "🡢", "🡪", "\u{f0ae}", "\u{f0e0}", "\u{f0de}",
];

/// Arrows only in a text that has no other. The last two are what slides' symbol fonts paste as.
const STAND_IN_ARROWS: &[&str] = &["==>", "=>", ":=", "®", "à"];

const LATEX_ARROWS: &[&str] = &[
    "to",
    "rightarrow",
    "longrightarrow",
    "Rightarrow",
    "Longrightarrow",
    "mapsto",
    "Coloneqq",
];

/// The length of the arrow that `text` starts with.
pub(super) fn arrow(text: &str, stand_ins: bool) -> Option<usize> {
    let first = text.as_bytes().first()?;
    if first.is_ascii() && !br"-:=\".contains(first) {
        return None;
    }
    if let Some(name) = latex_command(text) {
        return LATEX_ARROWS.contains(&name).then_some(name.len() + 1);
    }
    let stand_ins = if stand_ins { STAND_IN_ARROWS } else { &[] };
    let mut arrows = ARROWS.iter().chain(stand_ins);
    arrows
        .find(|&arrow| text.starts_with(arrow))
        .map(|arrow| arrow.len())
}

pub(in crate::notation) fn holds_arrow(text: &str) -> bool {
    text.char_indices()
        .any(|(offset, _)| arrow(&text[offset..], false).is_some())
}

/// The letters of the `\command` that `text` starts with.
pub(super) fn latex_command(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('\\')?;
    let length = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
    (length > 0).then(|| &rest[..length])
}

/// Whether `text` is LaTeX source, where `$`, `&` and `\\` are layout.
pub(super) fn is_latex(text: &str) -> bool {
    text.match_indices('\\')
        .filter_map(|(offset, _)| latex_command(&text[offset..]))
        .any(|name| LATEX_ARROWS.contains(&name) || matches!(name, "begin" | "mid"))
}

/// The character that a LaTeX command prints.
pub(super) fn latex_character(command: &str) -> Option<char> {
    Some(match command {
        "epsilon" | "varepsilon" => 'ε',
        "lambda" => 'λ',
        "prime" => '\'',
        "ast" => '*',
        "times" => '×',
        "cdot" => '·',
        "div" => '÷',
        "neg" | "lnot" => '¬',
        "land" | "wedge" => '∧',
        "lor" | "vee" => '∨',
        "cup" => '∪',
        "emptyset" => '∅',
        _ => return None,
    })
}

pub(super) fn is_bar(c: char) -> bool {
    matches!(
        c,
        '|' | '∣' | '│' | '｜' | '¦' | 'ǀ' | '⏐' | '❘' | '\u{f07c}' | '\u{f0bd}'
    )
}

pub(super) fn is_empty_word(word: &str) -> bool {
    matches!(word, "ε" | "λ" | "eps" | "epsilon" | "%empty")
}

pub(super) fn is_subscript(c: char) -> bool {
    matches!(c, '₀'..='₉')
}

/// The quotes that close what `c` opens. Editors curl quotes either way, so any of a kind will do.
pub(super) fn closing_quotes(c: char) -> Option<&'static [char]> {
    match c {
        '"' => Some(&['"']),
        '\'' => Some(&['\'']),
        '“' | '”' | '„' => Some(&['”', '“', '"']),
        '‘' | '’' | '‚' => Some(&['’', '‘', '\'']),
        _ => None,
    }
}

/// Appends `c` as it would be typed.
pub(super) fn push_plain(word: &mut String, c: char) {
    let offset_from = |first: char| c as u32 - first as u32;
    let nth = |alphabet: &[u8], n: u32| char::from(alphabet[n as usize % alphabet.len()]);
    let letters = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    match c {
        '′' | '’' | '‘' | 'ʹ' | 'ʼ' | '´' => word.push('\''),
        '″' => word.push_str("''"),
        '‴' => word.push_str("'''"),
        'ϵ' | 'ɛ' | 'Ɛ' | 'ℇ' | '𝛆' | '𝜀' | '𝜺' | '𝝴' | '𝞮' | '𝛜' | '𝜖' | '𝝐' | '𝞊' | '𝟄'
        | '\u{f065}' => word.push('ε'),
        '𝛌' | '𝜆' | '𝝀' | '\u{f06c}' => word.push('λ'),
        '₀'..='₉' => word.push(nth(b"0123456789", offset_from('₀'))),
        // Equation editors use Unicode's mathematical alphabets, one after another in this block.
        '𝐀'..='𝚣' => word.push(nth(letters, offset_from('𝐀'))),
        '𝟎'..='𝟿' => word.push(nth(b"0123456789", offset_from('𝟎'))),
        'ℎ' => word.push('h'),
        'ﬀ' => word.push_str("ff"),
        'ﬁ' => word.push_str("fi"),
        'ﬂ' => word.push_str("fl"),
        _ => word.push(c),
    }
}

/// The plain character that `c` is easily taken for.
pub(super) fn look_alike(c: char) -> char {
    const FOREIGN: &str = "АВЕКМНОРСТХУЅІЈаеорсухѕіјΑΒΕΖΗΙΚΜΝΟΡΤΥΧο−–∗";
    const PLAIN: &[u8] = b"ABEKMHOPCTXYSIJaeopcyxsijABEZHIKMNOPTYXo--*";
    if c.is_ascii() {
        return c;
    }
    let place = FOREIGN.chars().position(|foreign| foreign == c);
    place.map_or(c, |place| char::from(PLAIN[place]))
}
