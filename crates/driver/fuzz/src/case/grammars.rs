//! Small grammars that are nearly always valid, with terminals that overlap in many ways.

use super::choices::Choices;

const NAMES: [&str; 4] = ["start", "p", "q", "r"];
const LITERALS: [&str; 9] = ["a", "b", "+", "ab", "(", ")", "aa", "é", "1"];
const REGEXES: [&str; 18] = [
    "a+",
    "[ab]+",
    "[a-z]+",
    r"\w+",
    "[0-9]+",
    "a|ab",
    "ab?",
    "a+?b",
    "(ab)+",
    ".",
    "[^a]",
    " +",
    "a ?b",
    "a(?=b)",
    "(?<!a)b+",
    r"([ab])\1",
    r"a\b",
    "^a|b$",
];
const IGNORED: [&str; 6] = [
    "\" \"",
    r"/\s+/",
    "/#[^\\n]*/",
    "\"b\"",
    "/ +a?/",
    "/ (?!b)/",
];

/// The text of a rule for each of a few nonterminals; `rule` is given its name and all names.
fn rules(
    choices: &mut Choices,
    mut rule: impl FnMut(&mut Choices, &str, &[&str]) -> String,
) -> String {
    let names = &NAMES[..=choices.below(NAMES.len())];
    let lines = names.iter().map(|name| rule(choices, name, names) + "\n");
    lines.collect()
}

fn literal(choices: &mut Choices) -> String {
    format!("\"{}\"", choices.pick(&LITERALS))
}

/// Declarations for the first few literals, and the literals that they name.
fn precedence(choices: &mut Choices) -> (String, &'static [&'static str]) {
    let declared = &LITERALS[..choices.below(8).saturating_sub(3)];
    let lines = declared.iter().map(|literal| {
        let keyword = choices.pick(&["left", "right", "nonassoc", "precedence"]);
        format!("%{keyword} \"{literal}\"\n")
    });
    (lines.collect(), declared)
}

fn rule_precedence(choices: &mut Choices, declared: &[&str]) -> String {
    if declared.is_empty() || !choices.one_in(4) {
        return String::new();
    }
    format!(" %prec \"{}\"", choices.pick(declared))
}

pub(super) fn textbook(choices: &mut Choices) -> String {
    let (head, declared) = precedence(choices);
    let body = rules(choices, |choices, name, names| {
        let alternatives = choices.several((1, 4), " | ", |choices| {
            let symbols = choices.several((0, 5), " ", |choices| match choices.below(2) {
                0 => literal(choices),
                _ => choices.pick(names).to_owned(),
            });
            let weight = choices.pick(&["", "", "", "", " [0.5]", " [1]", " [0]", " [2]"]);
            symbols + &rule_precedence(choices, declared) + weight
        });
        format!("{name} -> {alternatives}")
    });
    head + &body
}

pub(super) fn yacc(choices: &mut Choices) -> String {
    let (head, declared) = precedence(choices);
    let body = rules(choices, |choices, name, names| {
        let alternatives = choices.several((1, 4), " | ", |choices| {
            let symbols = choices.several((0, 5), " ", |choices| match choices.below(10) {
                0..4 => literal(choices),
                4..7 => choices.pick(names).to_owned(),
                _ => choices.pick(&["error", "error", "X", "{}"]).to_owned(),
            });
            let rank = choices.pick(&["", "", "", "", " %dprec 1", " %dprec 2"]);
            symbols + &rule_precedence(choices, declared) + rank
        });
        format!("{name}: {alternatives};")
    });
    let mut text = format!("%token X\n{head}%%\n{body}");
    if choices.one_in(2) {
        text += &format!("\0{}{}", terminal(choices, "X"), ignored(choices));
    }
    text
}

pub(super) fn abnf(choices: &mut Choices) -> String {
    rules(choices, |choices, name, names| {
        format!("{name} = {}", abnf_choice(choices, names, 2))
    })
}

fn abnf_choice(choices: &mut Choices, names: &[&str], depth: usize) -> String {
    const VALUES: [&str; 7] = [
        "\"\"", "%x61-62", "%s\"a\"", "%d97.98", "ALPHA", "SP", "%xE0-FF",
    ];
    choices.several((1, 3), " / ", |choices| {
        choices.several((1, 3), " ", |choices| {
            let repeat = choices.pick(&["", "", "", "", "*", "1*", "2", "*2", "2*5", "0"]);
            let element = match choices.below(if depth > 0 { 8 } else { 6 }) {
                0 | 1 => literal(choices).replace('é', "A"),
                2 | 3 => choices.pick(names).to_owned(),
                4 | 5 => choices.pick(&VALUES).to_owned(),
                6 => format!("({})", abnf_choice(choices, names, depth - 1)),
                _ => format!("[{}]", abnf_choice(choices, names, depth - 1)),
            };
            format!("{repeat}{element}")
        })
    })
}

pub(super) fn lark(choices: &mut Choices) -> String {
    let (mut text, declared) = precedence(choices);
    let mut terminals = vec!["X", "Y", "_Z"];
    for name in &terminals {
        text += &terminal(choices, name);
    }
    text += &ignored(choices);
    if choices.one_in(4) {
        text += "%declare _INDENT _DEDENT\n_NL: /(\\n *)+/\n";
        terminals.extend(["_NL", "_NL _INDENT", "_INDENT", "_DEDENT"]);
    }
    text + &rules(choices, |choices, name, names| {
        let alternatives = choices.several((1, 3), " | ", |choices| {
            lark_sequence(choices, names, &terminals, 2)
                + &rule_precedence(choices, declared)
                + choices.pick(&["", "", "", " -> other"])
        });
        let shape = choices.pick(&["", "?", "!"]);
        let priority = choices.pick(&["", "", ".2", ".-1"]);
        format!("{shape}{name}{priority}: {alternatives}")
    })
}

fn lark_sequence(
    choices: &mut Choices,
    names: &[&str],
    terminals: &[&str],
    depth: usize,
) -> String {
    choices.several((0, 3), " ", |choices| {
        let atom = match choices.below(if depth > 0 { 8 } else { 6 }) {
            0 | 1 => literal(choices) + choices.pick(&["", "", "", "i"]),
            2 | 3 => choices.pick(names).to_owned(),
            4 | 5 => choices.pick(terminals).to_owned(),
            bracket => {
                let inner = choices.several((1, 2), " | ", |choices| {
                    lark_sequence(choices, names, terminals, depth - 1)
                });
                match bracket {
                    6 => format!("({inner})"),
                    _ => format!("[{inner}]"),
                }
            }
        };
        atom + choices.pick(&["", "", "", "", "", "?", "*", "+", "~2", "~0..3"])
    })
}

fn terminal(choices: &mut Choices, name: &str) -> String {
    let priority = choices.pick(&["", "", "", ".2"]);
    let flag = choices.pick(&["", "", "i", "m"]);
    format!("{name}{priority}: /{}/{flag}\n", choices.pick(&REGEXES))
}

fn ignored(choices: &mut Choices) -> String {
    let lines = choices.several((0, 2), "", |choices| {
        format!("%ignore {}\n", choices.pick(&IGNORED))
    });
    lines + choices.pick(&["", "", "", "", "", "", "", "%reserved \"ab\"\n"])
}
