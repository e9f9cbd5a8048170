//! A calculator: an ambiguous grammar, precedence to settle it, and a fold over the only tree.
//!
//! `cargo run -p forkline --example calculator -- '2 * (3 + 4)'`

use forkline::{Error, Grammar, Parser};

const GRAMMAR: &str = r#"
%left "+" "-"
%left "*" "/"
%right "^"

?start: expr
?expr: expr "+" expr -> add
     | expr "-" expr -> subtract
     | expr "*" expr -> multiply
     | expr "/" expr -> divide
     | expr "^" expr -> power
     | "-" expr %prec "^" -> negate
     | "(" expr ")"
     | NUMBER

%import common.NUMBER
%ignore " "
"#;

fn evaluate(parser: &Parser, text: &str) -> Result<f64, Error> {
    let tree = parser.parse(text)?.tree()?;
    Ok(tree
        .root()
        .fold(|node, values: Vec<f64>| match node.name() {
            "add" => values[0] + values[1],
            "subtract" => values[0] - values[1],
            "multiply" => values[0] * values[1],
            "divide" => values[0] / values[1],
            "power" => values[0].powf(values[1]),
            "negate" => -values[0],
            _ => node.text().parse().expect("a NUMBER"),
        }))
}

fn main() -> Result<(), Error> {
    let parser = Parser::new(&Grammar::read(GRAMMAR)?)?;

    for (text, value) in [
        ("1 + 2 * 3", 7.0),
        ("(1 + 2) * 3", 9.0),
        ("8 - 2 - 1", 5.0),
        ("2 ^ 3 ^ 2", 512.0),
        ("-2 ^ 2 + 1 / 4", -3.75),
    ] {
        assert_eq!(evaluate(&parser, text)?, value);
        println!("{text} = {value}");
    }

    let error = evaluate(&parser, "1 + * 2").unwrap_err();
    assert_eq!(error.span(), Some((4..5).into()));
    println!("1 + * 2: {error}");

    for text in std::env::args().skip(1) {
        println!("{text} = {}", evaluate(&parser, &text)?);
    }
    Ok(())
}
