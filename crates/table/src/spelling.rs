//! "Did you mean": the known name that is nearest to a misspelt one.

/// Known names, and a budget that keeps many misspellings among many names from being quadratic.
pub(crate) struct Speller<'a> {
    names: Vec<&'a str>,
    steps_left: usize,
}

impl<'a> Speller<'a> {
    const STEPS: usize = 2_000_000;

    pub(crate) fn new(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self {
            names: names.into_iter().collect(),
            steps_left: Self::STEPS,
        }
    }

    /// The nearest other name that differs only in case and brackets, or by a slip or two.
    pub(crate) fn nearest(&mut self, word: &str) -> Option<&'a str> {
        let bare = unbracketed(word);
        let slips = match bare.chars().count() {
            0..=2 => 0,
            3..=7 => 1,
            _ => 2,
        };
        let mut best = None;
        for &name in &self.names {
            let other = unbracketed(name);
            let comparable = other.len().abs_diff(bare.len()) <= 2 * slips && name != word;
            let cost = 1 + usize::from(comparable) * other.len().saturating_mul(bare.len());
            self.steps_left = self.steps_left.saturating_sub(cost);
            if self.steps_left == 0 {
                break;
            }
            if comparable {
                let distance = strsim::osa_distance(&bare.to_lowercase(), &other.to_lowercase());
                if distance <= slips && best.is_none_or(|(least, _)| distance < least) {
                    best = Some((distance, name));
                }
            }
        }
        best.map(|(_, name)| name)
    }
}

/// `name` without the brackets of BNF's `<name>`.
pub(crate) fn unbracketed(name: &str) -> &str {
    let inner = name.strip_prefix('<').and_then(|n| n.strip_suffix('>'));
    inner.unwrap_or(name)
}
