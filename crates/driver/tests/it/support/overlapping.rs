//! Small random Lark grammars whose terminals overlap with each other and with ignored text.

use std::fmt;

use forkline::Grammar;
use quickcheck::{Arbitrary, Gen};

const TERMINALS: [&str; 12] = [
    r#""a""#, r#""b""#, r#""ab""#, r#""A"i"#, r#"" ""#, r#""-""#, "/a+/", "/[ab]+/", "/./",
    "/ ?b/", "/a(?!b)/", "/[ -]b?/",
];
const IGNORED: [&str; 5] = [r#"" ""#, r#"" ""#, "/ +/", "/-a?/", r#""--""#];

#[derive(Clone)]
pub(crate) struct Overlapping(String);

fn pick<T: Copy>(random: &mut Gen, options: &[T]) -> T {
    *random.choose(options).unwrap()
}

impl Overlapping {
    pub(crate) fn grammar(&self) -> Grammar {
        Grammar::read(&self.0).unwrap()
    }

    /// Every text of up to four characters.
    pub(crate) fn texts() -> Vec<String> {
        let mut texts = vec![String::new()];
        let mut next = 0;
        while let Some(text) = texts.get(next).filter(|text| text.len() < 4).cloned() {
            texts.extend("ab -".chars().map(|last| format!("{text}{last}")));
            next += 1;
        }
        texts
    }
}

impl Arbitrary for Overlapping {
    fn arbitrary(random: &mut Gen) -> Self {
        let priority = |random: &mut Gen| pick(random, &["", "", "", ".2", ".-1"]);
        loop {
            let mut text = String::new();
            for name in ["start", "x", "y"] {
                let mut alternatives = Vec::new();
                for _ in 0..pick(random, &[1, 2, 2]) {
                    let mut parts = Vec::new();
                    for _ in 0..pick(random, &[1, 1, 2, 2, 3]) {
                        let symbol = pick(random, &["x", "x", "y", "T", "U", "V", "T", "U"]);
                        parts.push(symbol.to_owned() + pick(random, &["", "", "", "", "?", "*"]));
                    }
                    alternatives.push(parts.join(" "));
                }
                text += &format!("{name}{}: {}\n", priority(random), alternatives.join(" | "));
            }
            for name in ["T", "U", "V"] {
                text += &format!("{name}{}: {}\n", priority(random), pick(random, &TERMINALS));
            }
            for _ in 0..pick(random, &[1, 1, 2]) {
                text += &format!("%ignore {}\n", pick(random, &IGNORED));
            }
            if Grammar::read(&text).is_ok() {
                return Self(text);
            }
        }
    }
}

impl fmt::Debug for Overlapping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", self.0)
    }
}
