//! Files as people save them give the same result as clean ones.

use serde_json::json;

use crate::support::{Folder, Run};

const GRAMMAR: &str = "S -> café noir\r\n";
const INPUT: &str = "café noir\r\n";

fn parse(grammar: &[u8], input: &[u8], flags: &[&str]) -> Run {
    let folder = Folder::new().file("g.cfg", grammar).file("in", input);
    folder.forkline(
        ["parse", "g.cfg", "--show", "tree", "--json", "-f", "in"]
            .iter()
            .chain(flags),
    )
}

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

#[test]
fn marks_are_heeded_and_guesses_noted() {
    type Save = fn(&str) -> Vec<u8>;
    let ways: [(Save, &str); 6] = [
        (|text| format!("\u{feff}{text}").into_bytes(), ""),
        (
            |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            "",
        ),
        (
            |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            "",
        ),
        (|text| utf16(text, u16::to_le_bytes), "UTF-16LE"),
        (|text| utf16(text, u16::to_be_bytes), "UTF-16BE"),
        (
            |text| text.chars().map(|latin1| latin1 as u8).collect(),
            "Windows-1252",
        ),
    ];
    let clean = parse(GRAMMAR.as_bytes(), INPUT.as_bytes(), &[]).expect_status(0);
    assert_eq!(clean.json()[0]["trees"][0]["span"], json!([0, 10]));
    for (save, note) in ways {
        let run = parse(&save(GRAMMAR), &save(INPUT), &[]).expect_status(0);
        assert_eq!(run.stdout, clean.stdout);
        assert!(
            run.stderr.contains(note) && run.stderr.is_empty() == note.is_empty(),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn a_named_encoding_leaves_utf8_alone_and_is_strict() {
    let grammar = "S -> да".as_bytes();
    let run = parse(grammar, b"\xe4\xe0", &["--encoding", "windows-1251"]).expect_status(0);
    assert_eq!(run.stderr, "");
    let run = parse(grammar, b"\n \xe4\xe0", &["--encoding", "utf-8"]).expect_status(2);
    assert_eq!(
        run.stderr,
        "error: in is not valid UTF-8 at line 2, column 2\n"
    );
}

#[test]
fn a_stray_nul_is_not_taken_for_utf16() {
    let run = parse(b"S -> a b c", b"abc\0", &[]).expect_status(1);
    assert_eq!(run.json()[0]["error"]["offset"], 3);
}

#[test]
fn imports_are_decoded_too() {
    let folder = Folder::new()
        .file("g.lark", "start: WORD\n%import .words.WORD\n")
        .file(
            "words.lark",
            utf16("\u{feff}WORD: \"é\"\n", u16::to_le_bytes),
        );
    assert_eq!(
        folder
            .forkline(["parse", "g.lark", "é", "--count"])
            .expect_status(0)
            .stdout,
        "1\n"
    );
}

#[test]
fn a_stray_byte_leaves_the_rest_as_utf8() {
    let run = parse("S -> café thé".as_bytes(), b"caf\xc3\xa9 th\xe9", &[]).expect_status(0);
    assert!(run.stderr.contains("line 1, column 8"), "{}", run.stderr);
}

#[test]
fn latin1_keeps_the_number_of_every_byte() {
    let folder = Folder::new().file("in", b"\x80\x9f\xff");
    let with = |encoding| {
        folder.forkline([
            "parse",
            "a = %x80.9F.FF",
            "--encoding",
            encoding,
            "-f",
            "in",
        ])
    };
    with("latin1").expect_status(0);
    with("ISO-8859-1").expect_status(0);
    with("windows-1252").expect_status(1);
}
