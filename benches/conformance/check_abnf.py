#!/usr/bin/env python3
"""Loads published ABNF grammars, and parses them all with the ABNF grammar of ABNF."""

import textwrap

import packages
import running

SENTENCES = {
    ("imap.abnf", "fetch"): {"fetch 1:* (FLAGS BODY[HEADER])": True, "FETCH 0 FLAGS": False},
    ("dhall.abnf", "complete-expression"): {
        'let f = λ(x : Natural) → x + 1 in { a = f 2, b = ["é"] }': True,
        "let x = 1": False,
    },
}

if __name__ == "__main__":
    binary = running.arguments(__doc__).parse_args().binary
    assets = packages.crate("abnf", "0.13.0") / "examples/assets"
    paths = [
        *(assets / name for name in ("abnf.abnf", "abnf_core.abnf", "imap.abnf")),
        packages.crate("dhall", "0.13.0") / "src/syntax/text/dhall.abnf",
    ]
    grammars = {path.name: path for path in paths}
    # ABNF proper has no indent before a rule and no empty line inside one, and ends each line with CRLF.
    texts = [
        "".join(f"{line}\r\n" for line in textwrap.dedent(path.read_text(encoding="utf-8")).splitlines() if line)
        for path in paths
    ]
    answers = running.parse(binary, grammars["abnf.abnf"], texts, "--count")
    faults = []
    for path, answer in zip(paths, answers, strict=True):
        [loaded] = running.run(binary, "check", path)
        print(f"{path.name}: {loaded['rules']} rules, {loaded['states']} states; ABNF accepts it: {answer['accepted']}")
        if not answer["accepted"]:
            faults.append(f"abnf.abnf rejects {path.name}: {answer['error']}")
    for (name, start), sentences in SENTENCES.items():
        answers = running.parse(binary, grammars[name], sentences, "--count", "--start", start)
        faults += [
            f"{name} on {text!r}: {answer}"
            for (text, valid), answer in zip(sentences.items(), answers, strict=True)
            if answer["accepted"] != valid
        ]
    running.finish(faults)
