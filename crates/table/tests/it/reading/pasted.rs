mod side_by_side;
mod tuples;

use super::{assert_errors, assert_rules, assert_warnings};

const BALANCED: &str = "S: 'a' S 'b'; S:";

#[test]
fn every_arrow_bar_and_epsilon() {
    let arrows = [
        "->",
        "→",
        "::=",
        "⟶",
        "⇒",
        "—>",
        "–>",
        "-->",
        "−→",
        "=>",
        ":=",
        r"\to",
        r"\rightarrow",
        "\u{f0e0}",
    ];
    for arrow in arrows {
        for bar in ["|", "∣", r"\mid"] {
            for empty in ["ε", "ϵ", "𝜀", "𝜖", r"\epsilon", r"\varepsilon", r"\lambda"] {
                assert_rules(&[(&format!("S {arrow} aSb {bar} {empty}"), BALANCED)]);
            }
        }
    }
}

#[test]
fn blanks_and_line_ends() {
    let texts = [
        "\u{feff}S\t->\ta S b\r\n\t| ε\r\n",
        "S -> a S b\rS ->",
        "S\u{a0}→\u{a0}a\u{2009}S\u{202f}b\u{b}S → ε",
        "\u{200b}S\u{200b} → a\u{200b}S\u{200b}b | ε\u{200b}",
        "𝑆 → 𝑎𝑆𝑏 ∣ 𝜀",
        "```\n• S → aSb\n• S → ε\n```",
        "P1: S → aSb\nP2: S → ε",
        "G: S → aSb | ε.",
        "a) S → aSb\n(ii) S → ε",
        "P = { S → aSb, S → ε }",
        "P={\n  S → aSb,\n  S → ε\n}.",
        "`S -> aSb | ε`",
    ];
    for text in texts {
        assert_rules(&[(text, BALANCED)]);
        assert_warnings(text, &[]);
    }
}

#[test]
fn latex() {
    assert_rules(&[
        (r"$S \to aSb \mid \varepsilon$", BALANCED),
        (r"\[ S\to a\,S\,b\;|\;\epsilon \]", BALANCED),
        (
            "\\begin{align*}\n% rules\nS &\\to aSb \\\\\n &\\mid \\epsilon\n\\end{align*}",
            BALANCED,
        ),
        (
            r"\begin{array}{lcl} S & \to & aSb \\[2pt] S & \to & \epsilon \end{array}",
            BALANCED,
        ),
        (
            r"F \to (F) \mid \mathbf{id} \mid \{F\}",
            "F: '(' F ')'; F: 'id'; F: '{' F '}'",
        ),
        (
            r"A_1 \to aA_{1} \mid A^\prime \\ A' \to b",
            "A_1: 'a' A_1; A_1: A'; A': 'b'",
        ),
        (
            r"\langle \text{a b} \rangle \to ``x'' \langle a b\rangle \mid \$",
            "<a b>: 'x' <a b>; <a b>: '$'",
        ),
    ]);
}

#[test]
fn quotes_primes_and_subscripts() {
    assert_rules(&[
        ("S → “a” S ‘b’ | ε", BALANCED),
        (
            "A_{1} → aA_1 | A^{'}\nA' → b",
            "A_1: 'a' A_1; A_1: A'; A': 'b'",
        ),
        (
            "E → TE′\nE’ → +TE' | E″\nE'' → ε\nT → n",
            "E: T E'; E': '+' T E'; E': E''; E'':; T: 'n'",
        ),
        ("S₀ → aS₁\nS1 → S0b | c", "S0: 'a' S1; S1: S0 'b'; S1: 'c'"),
        (
            "⟨identiﬁer⟩ → a ⟨ identifier ⟩ | b",
            "<identifier>: 'a' <identifier>; <identifier>: 'b'",
        ),
    ]);
}

#[test]
fn other_alphabets() {
    let russian = "Выражение → Выражение + Терм | Терм\nТерм → число | а";
    assert_rules(&[
        (
            russian,
            "Выражение: Выражение '+' Терм; Выражение: Терм; Терм: 'число'; Терм: 'а'",
        ),
        ("Б → аБб | ε", "Б: 'а' Б 'б'; Б:"),
        ("É → éÉ | à", "É: 'é' É; É: 'à'"),
    ]);
    assert_warnings(russian, &[]);
    assert_warnings(
        "S → aS | \u{430}",
        &["1:10 `\u{430}` looks like `a`…Cyrillic letter U+0430"],
    );
    assert_warnings("\u{421} → aC | b", &["1:1 `\u{421}` looks like `C`"]);
    assert_warnings("E → E − E | n", &["1:7 `−` looks like `-`"]);
}

#[test]
fn a_title_is_skipped_but_a_broken_rule_is_not() {
    for title in [
        "Grammar:",
        "Exercise 3 (Bob's \"hard one)",
        "G = (N, T, P, S)",
        "A simple grammar",
    ] {
        let text = format!("{title}\nS → aSb | ε");
        assert_rules(&[(&text, BALANCED)]);
        assert_warnings(
            &text,
            &["1:1 this line has no arrow, so it is skipped as a title"],
        );
    }
    for broken in ["S aA | b", "S = aA", "S - aA", "S > aA", "S aA"] {
        assert_errors(
            &format!("{broken}\nA → aS | b"),
            &["1:1 this line has no arrow ("],
        );
    }
    assert_errors("S → aSb |\nab\nS → c", &["2:1 this line has no arrow"]);
}
