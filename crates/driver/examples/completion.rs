//! What may come next: for a prefix of text, and for tokens that are fed one at a time.

use forkline::{Error, Grammar, Parser, TerminalId, Token};

const GRAMMAR: &str = "
Command   -> go Direction | take Things | take Things from the Place
Direction -> north | nowhere | south
Things    -> Thing | Things and Thing
Thing     -> lamp | key
Place     -> table | chest
";

fn names<'g>(grammar: &'g Grammar, terminals: &[TerminalId]) -> Vec<&'g str> {
    let mut names: Vec<_> = terminals.iter().map(|&id| grammar.name(id)).collect();
    names.sort_unstable();
    names
}

fn main() -> Result<(), Error> {
    let grammar = Grammar::read(GRAMMAR)?;
    let parser = Parser::new(&grammar)?;

    for (prefix, expected) in [
        ("", &["go", "take"][..]),
        ("go no", &["north", "nowhere"]),
        ("take lamp ", &["$end", "and", "from"]),
    ] {
        let next = names(&grammar, parser.complete(prefix)?.expected());
        println!("{prefix:?} goes on with {next:?}");
        assert_eq!(next, expected);
    }

    // An editor keeps a checkpoint before each token, and parses again only from an edit onward.
    let token = |name, bytes| Token::new(grammar.terminal_named(name).unwrap(), bytes);
    let mut push = parser.push();
    push.feed(token("take", 0..4))?;
    push.feed(token("key", 5..8))?;
    let before_edit = push.checkpoint();
    push.feed(token("from", 9..13))?;
    assert!(!push.is_complete()?);
    assert_eq!(names(&grammar, &push.expected()?), ["the"]);

    push.restore(&before_edit)?;
    push.feed(token("and", 9..12))?;
    push.feed(token("lamp", 13..17))?;
    assert!(push.is_complete()?);
    let tree = push.forest()?.with_text("take key and lamp").tree()?;
    println!("{tree}");
    assert_eq!(tree.root().child(1).unwrap().text(), "key and lamp");
    Ok(())
}
