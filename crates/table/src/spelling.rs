//! "Did you mean": the known name that is nearest to a misspelt one.

/// Known names, and a budget that keeps many misspellings among many names from being quadratic.
pub(crate) struct Speller<'a> {
    /// Each with its `letter_set`.
    names: Vec<(&'a str, u64)>,
    steps_left: usize,
}

impl<'a> Speller<'a> {
    const STEPS: usize = 2_000_000;

    pub(crate) fn new(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self {
            names: names
                .into_iter()
                .map(|name| (name, letter_set(name)))
                .collect(),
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
        let letters = letter_set(word);
        for &(name, other_letters) in &self.names {
            let other = unbracketed(name);
            // A slip changes at most two bytes of the length and two members of the set.
            let comparable = other.len().abs_diff(bare.len()) <= 2 * slips
                && (letters ^ other_letters).count_ones() as usize <= 2 * slips
                && name != word;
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

/// The characters of `name` in lower case, hashed to bits.
fn letter_set(name: &str) -> u64 {
    let letters = unbracketed(name).chars().flat_map(char::to_lowercase);
    letters.fold(0, |set, c| set | 1 << (c as u32 % 64))
}

/// `name` without the brackets of BNF's `<name>`.
pub(crate) fn unbracketed(name: &str) -> &str {
    let inner = name.strip_prefix('<').and_then(|n| n.strip_suffix('>'));
    inner.unwrap_or(name)
}
