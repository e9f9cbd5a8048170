//! The Unicode properties of `\p{…}`. ANTLR has ICU's names, most of which the `regex` crates know too.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use unicode_blocks::find_unicode_block;

/// The emoji that mostly stand for something else.
const KEYCAPS_AND_FLAGS: &str = r"[#*0-9©®™\u{3030}\u{303d}\p{Regional_Indicator}]";

pub(super) fn named(name: &str) -> Option<ClassUnicode> {
    let name = loosely(name);
    let regex = match name.as_str() {
        // POSIX's classes, as Unicode's standard for regular expressions defines them.
        "alnum" => r"[\p{Alphabetic}\p{Nd}]",
        "blank" => r"[\p{Zs}\t]",
        "graph" => r"[^\p{White_Space}\p{Cc}\p{Cn}]",
        "print" => r"[[^\p{White_Space}\p{Cc}\p{Cn}]\p{Zs}]",
        "xdigit" => r"[\p{Nd}\p{Hex_Digit}]",
        // ANTLR's own.
        "control" => r"\p{C}",
        "emojirk" => KEYCAPS_AND_FLAGS,
        "emojinrk" => &format!(r"[\p{{Emoji}}--{KEYCAPS_AND_FLAGS}]"),
        "ep" => r"\p{Extended_Pictographic}",
        "emojipresentation=emojidefault" => r"[\p{Emoji}&&\p{Emoji_Presentation}]",
        "emojipresentation=textdefault" => r"[\p{Emoji}--\p{Emoji_Presentation}]",
        "emojipresentation=text" => r"\P{Emoji}",
        "cs" | "surrogate" | "gc=cs" | "generalcategory=surrogate" => {
            return Some(ClassUnicode::empty());
        }
        _ => &format!(r"\p{{{name}}}"),
    };
    class_of(regex).or_else(|| {
        let prefixes = ["in", "block=", "blk="].into_iter();
        block(prefixes.filter_map(|it| name.strip_prefix(it)).next()?)
    })
}

/// Case, blanks, `_` and `-` make no difference to a name.
fn loosely(name: &str) -> String {
    name.to_lowercase().replace([' ', '_', '-'], "")
}

fn class_of(regex: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(regex).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Literal(only) => {
            let only = std::str::from_utf8(&only.0).ok()?.chars();
            Some(ClassUnicode::new(
                only.map(|c| ClassUnicodeRange::new(c, c)),
            ))
        }
        _ => None,
    }
}

fn block(name: &str) -> Option<ClassUnicode> {
    let mut start = 0;
    while start <= char::MAX.into() {
        match char::from_u32(start).and_then(find_unicode_block) {
            Some(block) if loosely(block.name()) == name => {
                let range =
                    ClassUnicodeRange::new(start.try_into().ok()?, block.end().try_into().ok()?);
                return Some(ClassUnicode::new([range]));
            }
            Some(block) => start = block.end() + 1,
            // Blocks start at multiples of 16.
            None => start += 16,
        }
    }
    None
}
