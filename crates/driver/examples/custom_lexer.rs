//! Tokens from a lexer of your own. This one reads strings that start with their length, as in
//! BitTorrent's bencoding, which no regular expression can.

use std::error::Error;

use forkline::{Grammar, Parser, Token};

const GRAMMAR: &str = "
Value  -> number | string | list Values end
Values -> Values Value | ε
";

fn lex(grammar: &Grammar, text: &str) -> Option<Vec<Token>> {
    let (mut tokens, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let rest = text.get(start..)?;
        let (name, length) = match rest.as_bytes()[0] {
            b'l' => ("list", 1),
            b'e' => ("end", 1),
            b'i' => ("number", rest.find('e')? + 1),
            _ => {
                let (digits, after) = rest.split_once(':')?;
                let contents = after.get(..digits.parse().ok()?)?;
                ("string", digits.len() + 1 + contents.len())
            }
        };
        tokens.push(Token::new(
            grammar.terminal_named(name)?,
            start..start + length,
        ));
        start += length;
    }
    Some(tokens)
}

fn main() -> Result<(), Box<dyn Error>> {
    let grammar = Grammar::read(GRAMMAR)?;
    let parser = Parser::new(&grammar)?;

    let text = "l4:leeki42el3:i1eee";
    let tokens = lex(&grammar, text).ok_or("not bencoded")?;
    let tree = parser.parse_tokens(&tokens)?.with_text(text).tree()?;
    let strings = tree
        .root()
        .descendants()
        .filter(|node| node.name() == "string");
    let strings: Vec<_> = strings.map(|node| node.text()).collect();
    println!("the strings in {text}: {strings:?}");
    assert_eq!(strings, ["4:leek", "3:i1e"]);

    let tokens = lex(&grammar, "lee").ok_or("not bencoded")?;
    let error = parser.parse_tokens(&tokens).unwrap_err();
    println!("lee: {error}");
    assert_eq!(error.span(), Some((2..3).into()));
    Ok(())
}
