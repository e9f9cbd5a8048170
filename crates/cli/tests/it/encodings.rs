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

/// The text that the bytes are read as, and what is said of them.
fn read(bytes: &[u8], flags: &[&str]) -> (String, String) {
    let folder = Folder::new().file("g.lark", "start: /.+/s\n");
    let args = ["parse", "g.lark", "--show", "tokens", "--json", "-f", "in"];
    let run = folder.file("in", bytes).forkline(args.iter().chain(flags));
    let answer = run.json().into_iter().next().unwrap_or_default();
    let text = answer["tokens"][0]["text"].as_str().unwrap_or_default();
    (text.to_owned(), run.stderr)
}

#[test]
fn a_named_utf16_holds_for_bytes_that_are_valid_utf8() {
    for text in ["你好", "上下", "ਪਾਣੀ"] {
        let little = (utf16(text, u16::to_le_bytes), "utf-16le");
        for (bytes, name) in [little, (utf16(text, u16::to_be_bytes), "utf_16_be")] {
            assert!(str::from_utf8(&bytes).is_ok());
            let expected = (text.to_owned(), String::new());
            assert_eq!(read(&bytes, &["--encoding", name]), expected);
        }
    }
}

#[test]
fn utf8_that_overrides_a_named_encoding_is_noted() {
    for (text, name) in [("é", "gbk"), ("abc\n", "utf-16le"), ("abc", "utf-16be")] {
        let (read, said) = read(text.as_bytes(), &["--encoding", name]);
        assert_eq!(read, text);
        assert!(said.contains("--strict-encoding"), "{said}");
    }
    assert_eq!(read(b"abc", &["--encoding", "gbk"]).1, "");
}

#[test]
fn a_strict_encoding_is_binding() {
    let strictly = |bytes, name| read(bytes, &["--strict-encoding", "--encoding", name]);
    assert_eq!(strictly("\u{feff}é".as_bytes(), "latin1").0, "ï»¿Ã©");
    assert_eq!(strictly("\u{feff}é".as_bytes(), "utf-8").0, "é");
    assert_eq!(strictly(b"\xfe\xff\0a", "utf-16").0, "a");
    let error = |encoding| format!("error: in is not valid {encoding} at line 1, column 2\n");
    assert_eq!(strictly("aé".as_bytes(), "ascii").1, error("ASCII"));
    assert_eq!(strictly(b"a\0b", "utf-16le").1, error("UTF-16LE"));
    assert_eq!(read(b"a\xe9", &["--strict-encoding"]).1, error("UTF-8"));
}

#[test]
fn a_chance_pair_does_not_make_windows_1252_utf8() {
    let texts: [(&[u8], &str); 5] = [
        (b"\x93CAF\xc9\x94", "“CAFÉ”"),
        (b"\x84Gru\xdf\x93", "„Gruß“"),
        (b"\xab caf\xe9\xa0\xbb", "« café\u{a0}»"),
        (b"s\xc4\x85 \x96", "są –"),
        (b"it\xe2\x80\x99s \xe9", "it’s é"),
    ];
    for (bytes, text) in texts {
        assert_eq!(read(bytes, &[]).0, text);
    }
}
