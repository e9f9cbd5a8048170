//! rustemo's GLR parsers, building the whole forest. They answer with the count of derivations.
//!
//! rustemo counts by visiting every tree, so only a short input can be asked for its answer.

use rustemo::{Parser, rustemo_mod};

use crate::{Contestant, timed};

rustemo_mod!(
    #[allow(warnings, clippy::all)]
    pairs,
    ""
);
rustemo_mod!(
    #[allow(warnings, clippy::all)]
    sums,
    ""
);
rustemo_mod!(
    #[allow(warnings, clippy::all)]
    triples,
    ""
);

macro_rules! contestant {
    ($(#[$doc:meta])* $name:ident, $parser:ty) => {
        $(#[$doc])*
        pub fn $name(input: Vec<u8>) -> Contestant {
            let text = String::from_utf8(input).unwrap();
            Box::new(move |answers| {
                let parser = <$parser>::new();
                let (time, forest) = timed(|| parser.parse(&text));
                let forest = forest.expect("rustemo accepts the input");
                (time, answers.then(|| forest.solutions().to_string()))
            })
        }
    };
}

contestant!(
    /// `S → SS | b`
    pairs, pairs::PairsParser<_, _, _>
);
contestant!(
    /// `E → E+E | n`
    sums, sums::SumsParser<_, _, _>
);
contestant!(
    /// `S → SSS | SS | b`
    triples, triples::TriplesParser<_, _, _>
);
