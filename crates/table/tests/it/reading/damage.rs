//! Any text gives a grammar or errors, and every span can be shown.

use forkline_table::{Notation, Reader};
use quickcheck::Gen;

const PIECES: &str = "S A E' s 1. (2) a id é ε λ 𝜀 ₁ ′ -> → ::= => | || ∣ ; , : ' \" “ ’ ` `` < > <a> ⟨ ⟩ \
    [ ] [0.5] { } _ ^ \\ \\\\ \\to \\mid \\text{ \\begin{ \\langle \\x $ & # % %% %{ %} %? %start %left %prec \
    %token %empty %nterm %dprec 0 error YYEOF /* */ // R\"( _(\" = * - ? + ( ) (* *) . … #x41 [a-z] [4a] 3 \u{200b} \u{301} \n \r";

#[test]
fn no_jumble_of_pieces_makes_a_reader_panic() {
    let setting = |name| {
        std::env::var(name)
            .ok()
            .and_then(|value| value.parse().ok())
    };
    let mut dice = Gen::from_size_and_seed(1, setting("FORKLINE_SEED").unwrap_or(1));
    let pieces: Vec<&str> = PIECES.split(' ').collect();
    for _ in 0..setting("FORKLINE_CASES").unwrap_or(1500) {
        let mut text = (*dice
            .choose(&["", "S -> ", "S \\to ", "%% s: ", "a ::= ", "a = "])
            .unwrap())
        .to_owned();
        for _ in 0..*dice.choose(&[1, 2, 3, 5, 8, 20]).unwrap() {
            text += dice.choose(&pieces).unwrap();
            text += dice.choose(&["", " "]).unwrap();
        }
        let forced = [Notation::Compact, Notation::Yacc].map(|n| Reader::new().notation(n));
        let ebnf = Reader::new().notation(Notation::Ebnf);
        let others = [Reader::new(), ebnf.clone(), ebnf.skip_blanks(true)];
        for reader in forced.into_iter().chain(others) {
            let result =
                std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| reader.read(&text)));
            let result = result.unwrap_or_else(|_| panic!("{text:?}"));
            let diagnostics = result
                .as_ref()
                .map_or_else(|e| e.diagnostics(), |g| g.warnings());
            for span in diagnostics
                .iter()
                .filter_map(|diagnostic| diagnostic.span())
            {
                assert!(text.get(span.range()).is_some(), "{text:?}");
            }
        }
    }
}
