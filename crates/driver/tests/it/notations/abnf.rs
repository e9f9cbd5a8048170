//! ABNF, against RFC 5234 and RFC 7405.

use forkline::DiagnosticKind::{Duplicate, Pattern, Syntax, Undefined, Unsupported};

use super::*;

#[track_caller]
fn assert_abnf(text: &str, accepted: &[&str], rejected: &[&str]) {
    assert_language(&parser_of(read_abnf(text)), accepted, rejected);
}

#[test]
fn strings_ignore_case_and_numbers_do_not() {
    assert_abnf(r#"a = "ab" %i"c" "" ";""#, &["aBC;"], &["ab c;"]);
    assert_abnf(r#"a = "k""#, &["K"], &["\u{212a}"]);
    assert_abnf(r#"a = %s"aB\""#, &["aB\\"], &["ab\\"]);
    assert_abnf("a = %d97.98 %X43 %b110001", &["abC1"], &["Abc1"]);
}

#[test]
fn a_range_is_one_terminal() {
    let text = "a = %x80-10FFFF / %x5B-5E";
    assert_eq!(read_abnf(text).unwrap().terminals().len(), 3);
    assert_abnf(text, &["é", "\u{10ffff}", "]"], &["a"]);
    assert_abnf("a = %xD000-DFFF", &["\u{d7ff}"], &["\u{e000}"]);
}

#[test]
fn repetition_binds_tighter_than_concatenation_and_that_than_choice() {
    let text = r#"a = 2"x" "y" / 2*3"z" / "-" *2"w" ["!"] / 1*998("p" / "q")"#;
    let longest = "pq".repeat(499);
    let accepted = ["xxy", "zz", "zzz", "-", "-ww!", &longest];
    assert_abnf(
        text,
        &accepted,
        &["xy", "z", "-www", &format!("{longest}p")],
    );
    assert_abnf(r#"a = *"x" *"x" *(*"y")"#, &["", "xxyy"], &["yx"]);
}

#[test]
fn rules_are_read_as_an_rfc_prints_them() {
    let text = "   List = item\r\n          ; more\r\n\r\n\
                Author         Standards Track          [Page 7]\r\n\x0c\r\n\
                RFC 9999       Lists                  March 2005\r\n\r\n\
                \t*(\",\" ITEM)\r\n    item = \"a\" /\r\n   \"b\"\r\n   item =/ DIGIT";
    assert_abnf(text, &["a,b,1"], &["a,"]);
    let grammar = Reader::new()
        .start("ITEM")
        .path("a.abnf")
        .read(text)
        .unwrap();
    assert_eq!(grammar.name(grammar.start()), "item");
}

#[test]
fn core_rules_can_be_redefined_and_extended() {
    assert_abnf(
        "a = HEXDIG LWSP DQUOTE",
        &["f \r\n\t\""],
        &["g\"", "f\r\n\""],
    );
    assert_abnf("a = HEXDIG\ndigit = \"0\"", &["0", "a"], &["1"]);
    assert_abnf("a = BIT\nBIT =/ \"2\"", &["0", "2"], &["3"]);
}

#[test]
fn prose_and_undefined_names_matter_only_where_they_are_reached() {
    let text = "a = \"a\" 0<nothing>\nb = <see the text> other";
    assert_abnf(text, &["a"], &[]);
    let grammar = read_abnf(text).unwrap();
    assert!(grammar.warnings().iter().any(|w| w.kind() == Undefined));
}

#[test]
fn a_stub_gives_way_to_its_rule() {
    let (stub, rule) = (
        "URI = <URI, see [RFC3986],\n  Section 3>\n",
        "uri = 1*ALPHA\n",
    );
    for rules in [
        [stub, rule, ""],
        [rule, stub, ""],
        [stub, stub, rule],
        [rule, rule, stub],
    ] {
        let text = format!("link = \"<\" URI \">\"\n{}", rules.concat());
        assert_abnf(&text, &["<ab>"], &["<>"]);
    }
    // The stub is the first rule, so its name still starts.
    assert_abnf(&format!("{stub}other = DIGIT\n{rule}"), &["ab"], &["1"]);
    assert_abnf("a = h\nh = <host, see [URI]>\nhost = BIT", &["1"], &["2"]);
    assert_abnf(
        "a = DIGIT <SP>\nDIGIT = <Defined in RFC 5234>",
        &["7 "],
        &["7"],
    );
}

#[test]
fn a_stub_that_is_not_needed_keeps_its_number() {
    let grammar = read_abnf("a = b\nDIGIT = <see RFC 5234>\nb = \"b\"").unwrap();
    let sides = grammar.rules().skip(1).map(|id| grammar.rule(id).lhs());
    assert_eq!(
        Vec::from_iter(sides.map(|id| grammar.name(id))),
        ["a", "DIGIT", "b"]
    );
}

#[test]
fn lists_are_as_a_sender_writes_them() {
    assert_abnf(
        "a = #BIT",
        &["", "1", "1,0 ,\t1"],
        &[",", "1,", "1,,0", " 1", "1 0"],
    );
    assert_abnf("a = 1#BIT", &["1", "1, 0"], &[""]);
    assert_abnf(
        "a = 2#3( BIT [\"!\"] )",
        &["1!,0", "1,0,1"],
        &["1", "1,0,1,0"],
    );
    assert_abnf("a = #1BIT \".\" 0#0BIT", &[".", "1."], &["1,0.", ".1"]);
    assert_abnf("a = 1#BIT\nOWS = *\"_\"", &["1_,__0"], &["1, 0"]);
    assert_abnf("a = 1#BIT\nOWS = <OWS, see [HTTP]>", &["1, 0"], &["1_,0"]);
    let nested = format!("a = {}BIT{}", "#(".repeat(60), ")".repeat(60));
    let limits = forkline::Limits::new().with(Limit::GrammarSize, 10_000);
    assert_eq!(
        limit_of(Reader::new().limits(limits).read(&nested)),
        Limit::GrammarSize
    );
}

#[test]
fn the_frame_of_a_page_is_skipped() {
    let footer = "Doe & Roe      Expires 3 May 2024      [Page 4]\n";
    let header = "Internet-Draft     Lists; a = b     October 2023\n";
    for frame in [
        format!("{footer}\x0c\n{header}"),
        format!("{footer}^L\n{header}"),
        format!("{footer}{header}").replace(' ', "\u{a0}"),
        format!("{footer}\x0cdraft-doe-lists-02     October 2023\n"),
        "RFC 9999      Lists      March 2005\n".to_owned(),
        footer.to_owned(),
    ] {
        let text = format!("   a = \"x\" /\n{frame}\n     \"y\" 0<one\n{frame} two>\n   draft = a");
        assert_abnf(&text, &["x", "y"], &["xy"]);
    }
}

#[test]
fn a_numbered_heading_is_skipped_with_a_warning() {
    let text = "Appendix A.  Collected ABNF\n   a = b\n4.1.  Bits, again\n   b = BIT";
    assert_abnf(text, &["1"], &[]);
    let grammar = read_abnf(text).unwrap();
    let lines = grammar
        .warnings()
        .iter()
        .map(|it| it.location().unwrap().line());
    assert_eq!(Vec::from_iter(lines), [1, 3]);
}

#[test]
fn each_fault_is_named_and_placed() {
    let cases = [
        ("a = b\nb = <any text>", Unsupported, "<any text>", "prose"),
        ("a = 3#2SP", Syntax, "3#2", "smaller"),
        ("a = 1#*SP", Syntax, "1#*", "a count is"),
        ("a = <open\nb = <shut>", Syntax, "<open", "not closed"),
        ("a = <x\n y>", Unsupported, "<x\n y>", "`<x y>`"),
        ("H = u\nu = <h, see 2>", Unsupported, "<h, see 2>", "paste"),
        ("a = valeu\nvalue = SP", Undefined, "valeu", "`value`?"),
        ("a =/ SP", Undefined, "a", "=/"),
        ("a = SP\nA = CR", Duplicate, "A", "twice"),
        ("a = SP | CR", Syntax, "|", "`/`"),
        ("a = SP\nCR LF", Syntax, "CR", "expected a rule"),
        ("a = SP /", Syntax, "/", "end of the rule"),
        ("a = (SP]", Syntax, "]", "`)`"),
        ("a = \"x", Syntax, "\"x", "not closed"),
        ("a = 3*2SP", Syntax, "3*2", "smaller"),
        ("a = %x39-30", Pattern, "%x39-30", "smaller"),
        ("a = %d1A", Pattern, "%d1A", "base"),
        ("a = %xD800", Pattern, "%xD800", "Unicode"),
    ];
    for (text, kind, blamed, said) in cases {
        assert_refused(read_abnf(text), kind, blamed, said);
    }
    assert_eq!(limit_of(read_abnf("a = 1*10001SP")), Limit::Repetition);
    let deepest = format!("a = {}SP{}", "*(CR / LF ".repeat(200), " SP)".repeat(200));
    read_abnf(&deepest).unwrap();
    let deep = format!("a = {}", "(".repeat(20_000));
    assert_eq!(limit_of(read_abnf(&deep)), Limit::Nesting);
}
