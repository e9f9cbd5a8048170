//! In C, `a * b;` declares `b` if `a` names a type, and multiplies otherwise. The grammar allows both,
//! and a filter with a symbol table picks one, so the scanner needs to know nothing.

use std::collections::HashSet;

use forkline::{Error, ErrorKind, Forest, Grammar, Parser};

const GRAMMAR: &str = r#"
start: statement*
?statement: typedef | declaration | expression ";"
typedef: "typedef" type NAME ";"
declaration: type "*"* NAME ";"
type: "int" | NAME -> type_name
?expression: expression "*" variable -> product
           | variable
variable: NAME

%import common.CNAME -> NAME
%import common.WS
%ignore WS
%reserved "typedef" "int"
"#;

/// The filter is asked from left to right, so it meets each `typedef` before the uses that follow.
fn settle<'a>(forest: &Forest<'a>) -> Result<Forest<'a>, Error> {
    let mut types = HashSet::new();
    forest.filter(|alternative| match alternative.name() {
        "typedef" => {
            types.insert(alternative.children()[2].text().to_owned());
            true
        }
        "type_name" => types.contains(alternative.node().text()),
        "variable" => !types.contains(alternative.node().text()),
        _ => true,
    })
}

fn main() -> Result<(), Error> {
    let parser = Parser::new(&Grammar::read(GRAMMAR)?)?;

    let forest = parser.parse("a * b;\ntypedef int a;\na * b;\nc * d;")?;
    assert_eq!(forest.count()?, 8);
    for ambiguity in forest.ambiguities() {
        let (place, text) = (ambiguity.location().unwrap(), ambiguity.node().text());
        println!(
            "{place}: `{text}` has {} readings",
            ambiguity.readings().count()
        );
    }

    let tree = settle(&forest)?.tree()?;
    println!("{tree}");
    let statements: Vec<_> = tree.root().children().map(|node| node.name()).collect();
    assert_eq!(statements, ["product", "typedef", "declaration", "product"]);

    // `x y;` can only be a declaration, and `x` is no type.
    let error = settle(&parser.parse("int n;\nx y;")?).unwrap_err();
    assert_eq!(
        (error.kind(), error.span()),
        (ErrorKind::Rejected, Some((7..8).into()))
    );
    println!("{error}");
    Ok(())
}
