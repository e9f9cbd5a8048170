//! `%noignore`, `%ignore rule`, and the ignored text of trees.

mod noignore;
mod rules;
mod trees;

use forkline::Parser;

/// Each reading as a tree, or the rejection.
fn read(parser: &Parser, text: &str) -> Vec<String> {
    assert_eq!(parser.recognize(text).is_ok(), parser.parse(text).is_ok());
    match parser.parse(text) {
        Ok(forest) => (forest
            .derivations()
            .map(|it| it.unwrap().tree().to_string()))
        .collect(),
        Err(error) => vec![error.to_string()],
    }
}

const STRINGS: &str = r#"
start: ("let" NAME "=" expr ";")*
?expr: NAME | string
string: "\"" (CHARS | hole)* "\""
hole: "${" expr "}"
comment: "(*" (comment | /[^(*]+|\((?!\*)|\*(?!\))/)* "*)"
CHARS: /[^"$]+/
NAME: /[a-z]+/
%import common (WS, C_COMMENT, CPP_COMMENT)
%ignore WS
%ignore C_COMMENT
%ignore CPP_COMMENT
%ignore comment
%noignore string
"#;
