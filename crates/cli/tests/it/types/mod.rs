//! `forkline types`, and the code that it writes.

use crate::support::Folder;

#[test]
fn a_mistake_in_the_grammar_leaves_the_old_file() {
    let folder = Folder::new()
        .file("g.lark", "start: item\nitem: WORD\n")
        .file("ast.rs", "old");
    let run = folder
        .forkline(["types", "g.lark", "-o", "ast.rs"])
        .expect_status(2);
    assert!(run.stderr.contains("g.lark:2:7"), "{}", run.stderr);
    assert_eq!(folder.read("ast.rs"), "old");
}
