//! The readings of an English sentence, ranked by a probabilistic grammar in NLTK's notation.

use forkline::{Error, Grammar, Parser};

const GRAMMAR: &str = "
S  -> NP VP [1.0]
VP -> V NP [0.6] | VP PP [0.4]
NP -> Det N [0.5] | NP PP [0.2] | 'she' [0.3]
PP -> P NP [1.0]
Det -> 'the' [0.6] | 'a' [0.4]
N  -> 'heron' [0.4] | 'lens' [0.3] | 'pond' [0.3]
V  -> 'watched' [1.0]
P  -> 'with' [0.5] | 'near' [0.5]
";

fn main() -> Result<(), Error> {
    let parser = Parser::new(&Grammar::read(GRAMMAR)?)?;

    let forest = parser.parse("she watched the heron with a lens")?;
    let ranked: Vec<_> = forest.best()?.collect::<Result<_, _>>()?;
    let total: f64 = ranked.iter().map(|reading| reading.weight()).sum();
    for reading in &ranked {
        println!(
            "{:3.0}%  {}",
            100.0 * reading.weight() / total,
            reading.tree()
        );
    }

    // The two differ in one rule, VP -> VP PP against NP -> NP PP: she has the lens, by 0.4 to 0.2.
    assert_eq!(ranked.len(), 2);
    assert!((ranked[0].weight() / ranked[1].weight() - 2.0).abs() < 1e-9);
    let tree = ranked[0].tree();
    let predicate = tree.root().child(1).unwrap();
    let phrases: Vec<_> = predicate.children().map(|phrase| phrase.text()).collect();
    assert_eq!(phrases, ["watched the heron", "with a lens"]);

    // Forty phrases can attach in Catalan(41) ways, and the best is found without listing them.
    let long = format!("she watched the heron{}", " near a pond".repeat(40));
    let forest = parser.parse(&long)?;
    let best = forest.best()?.next().unwrap()?;
    println!(
        "best of {} readings: ln p = {:.1}",
        forest.count()?,
        best.log_weight()
    );
    assert_eq!(forest.count()?.to_string(), "10113918591637898134020");
    let verb_phrases = best
        .tree()
        .root()
        .descendants()
        .filter(|node| node.name() == "VP")
        .count();
    assert_eq!(verb_phrases, 41);
    Ok(())
}
