//! A plain Viterbi CKY parser, which finds only the weight of the best tree.

use std::collections::HashMap;

use crate::{Contestant, timed};

/// A weighted grammar in which no rule has more than two symbols. Weights are logarithms.
#[derive(Default)]
struct Binarised {
    /// A symbol, or the first symbols of a longer rule.
    numbers: HashMap<Vec<String>, usize>,
    /// For each first child: the second child, the parent and the weight.
    binary: Vec<Vec<(usize, usize, f64)>>,
    /// The child, the parent and the weight.
    unary: Vec<(usize, usize, f64)>,
}

impl Binarised {
    /// Each line is `A -> B "c" [0.5]`, and the first has the start symbol, whose number is 0.
    fn read(text: &str) -> Self {
        let mut grammar = Self::default();
        for line in text.lines() {
            let words: Vec<String> = line.split(' ').map(str::to_owned).collect();
            let [head, _, body @ .., weight] = &words[..] else {
                panic!("{line} is no rule");
            };
            let weight = weight.trim_matches(['[', ']']).parse::<f64>().unwrap().ln();
            let parent = grammar.number(std::slice::from_ref(head));
            let (first, last) = body.split_at(body.len() - 1);
            let last = grammar.number(last);
            if first.is_empty() {
                grammar.unary.push((last, parent, weight));
            } else {
                let first = grammar.number(first);
                grammar.binary[first].push((last, parent, weight));
            }
        }
        grammar
    }

    fn number(&mut self, symbols: &[String]) -> usize {
        if let Some(&number) = self.numbers.get(symbols) {
            return number;
        }
        let number = self.binary.len();
        self.binary.push(Vec::new());
        self.numbers.insert(symbols.to_vec(), number);
        if symbols.len() > 1 {
            let (first, last) = symbols.split_at(symbols.len() - 1);
            let (first, last) = (self.number(first), self.number(last));
            self.binary[first].push((last, number, 0.0));
        }
        number
    }

    fn best(&self, words: &[usize]) -> f64 {
        let (length, nothing) = (words.len(), vec![f64::NEG_INFINITY; self.binary.len()]);
        // By start and length: the best weight of each symbol, and the symbols that have one.
        let mut chart: Vec<Vec<(Vec<f64>, Vec<usize>)>> = vec![Vec::new(); length];
        for width in 1..=length {
            for start in 0..=length - width {
                let mut cell = nothing.clone();
                if width == 1 {
                    cell[words[start]] = 0.0;
                }
                for split in 1..width {
                    let (left, found) = &chart[start][split - 1];
                    let (right, _) = &chart[start + split][width - split - 1];
                    for &first in found {
                        for &(second, parent, weight) in &self.binary[first] {
                            cell[parent] = cell[parent].max(left[first] + right[second] + weight);
                        }
                    }
                }
                while self.apply_unary(&mut cell) {}
                let found = (0..cell.len())
                    .filter(|&symbol| cell[symbol].is_finite())
                    .collect();
                chart[start].push((cell, found));
            }
        }
        chart[0][length - 1].0[0]
    }

    /// Says whether any weight has risen.
    fn apply_unary(&self, cell: &mut [f64]) -> bool {
        let mut has_risen = false;
        for &(child, parent, weight) in &self.unary {
            if cell[child] + weight > cell[parent] {
                (cell[parent], has_risen) = (cell[child] + weight, true);
            }
        }
        has_risen
    }
}

/// The input is one sentence. Answers with the logarithm of its best tree's weight.
pub fn best(grammar: &str, input: Vec<u8>) -> Contestant {
    let (grammar, text) = (Binarised::read(grammar), String::from_utf8(input).unwrap());
    let number = |word| grammar.numbers[&vec![format!("\"{word}\"")]];
    let words: Vec<usize> = text.split_whitespace().map(number).collect();
    Box::new(move |answers| {
        let (time, weight) = timed(|| grammar.best(&words));
        (time, answers.then(|| format!("{weight:.4}")))
    })
}
