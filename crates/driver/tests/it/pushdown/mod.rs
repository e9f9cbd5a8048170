//! The pushdown automaton for grammars without a scanner.

mod agreement;
mod dice;
mod limits;
mod work;

use forkline::{
    Driver, Error, Forest, ForestNode, Grammar, Notation, Parser, Reader, Stats, TreeOptions,
};

fn abnf(rules: &str) -> Grammar {
    Reader::new().notation(Notation::Abnf).read(rules).unwrap()
}

fn reference(grammar: &Grammar) -> Parser {
    Parser::builder(grammar)
        .driver(Driver::Reference)
        .build()
        .unwrap()
}

/// Whether the automaton has made the forest of this text, which has a move for each character and the end.
fn is_trellis(stats: &Stats, text: &str) -> bool {
    stats.forest_alternatives() == 0 && stats.forest_nodes() == text.chars().count() as u64 + 1
}

/// First all that a trellis answers by itself, and then what needs its SPPF.
fn outline(parsed: Result<Forest, Error>) -> Vec<String> {
    let forest = match parsed {
        Ok(forest) => forest,
        Err(error) => return vec![format!("{:?}", error.rejection().unwrap())],
    };
    let count = forest.count().unwrap();
    let mut lines = vec![format!(
        "{count} {} {:?}",
        forest.is_ambiguous(),
        forest.loops()
    )];
    if count.is_infinite() {
        return lines;
    }
    let (listed, sampled) = (forest.derivations().take(4), || forest.listing().samples(1));
    for derivation in listed.chain(std::iter::once_with(|| sampled().unwrap().next().unwrap())) {
        let derivation = derivation.unwrap();
        lines.push(format!("{derivation} {:?}", derivation.tokens()));
    }
    let tree = forest.raw_tree();
    let nodes = tree
        .as_ref()
        .map(|it| Vec::from_iter(it.root().descendants()));
    lines.push(format!("{:?}", nodes.map_err(Error::to_string)));
    for leaf in forest.grammar().nonterminals() {
        let tree = forest.tree_with(&TreeOptions::new().leaves([leaf])).ok();
        lines.push(format!(
            "{:?}",
            tree.as_ref()
                .map(|it| Vec::from_iter(it.root().descendants()))
        ));
    }
    // Unlike trees, these walk the entries that an unambiguous trellis becomes.
    let best = forest
        .best()
        .unwrap()
        .next()
        .filter(|_| count == 1)
        .map(Result::unwrap);
    lines.push(format!(
        "{best:?} {:?}",
        best.as_ref().map(|it| it.tokens())
    ));
    if count == 1 {
        let token = |it: ForestNode| format!("{it:?}");
        let folded = forest.fold(
            token,
            |_, parts| format!("({})", parts.join(" ")),
            |_, one, _| one,
        );
        lines.push(folded.unwrap());
    }
    lines.extend(
        forest
            .ambiguities()
            .iter()
            .map(|it| format!("{:?}", it.node())),
    );
    lines.push(format!("{:?}", forest.root()));
    lines
}
