//! Finds where a stretch of C, C++, D or Java ends, minding its strings, characters and comments.

/// The length of the `{ ... }` that `text` starts with, if it is closed.
pub(super) fn braced_length(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    let mut offset = 0;
    loop {
        let rest = &text.as_bytes()[offset..];
        offset += match rest {
            [] => return None,
            // `<%` and `%>` are C's digraphs for braces, but `<<%` is a shift.
            [b'<', b'<', ..] => 2,
            [b'{', ..] | [b'<', b'%', ..] => {
                depth += 1;
                1
            }
            [b'}', ..] if depth <= 1 => return Some(offset + 1),
            [b'}', ..] | [b'%', b'>', ..] => {
                depth = depth.saturating_sub(1);
                1
            }
            _ => piece_length(rest),
        };
    }
}

/// The length of the `%{ ... %}` that `text` starts with, if it is closed.
pub(super) fn prologue_length(text: &str) -> Option<usize> {
    let mut offset = 2;
    loop {
        match &text.as_bytes()[offset..] {
            [] => return None,
            [b'%', b'}', ..] => return Some(offset + 2),
            rest => offset += piece_length(rest),
        }
    }
}

/// The length of the comment, literal, word or single byte that `code` starts with.
fn piece_length(code: &[u8]) -> usize {
    let is_word = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
    match code {
        [b'/', b'*', rest @ ..] => find(rest, b"*/").map_or(code.len(), |end| end + 4),
        [b'/', b'/', ..] => length_up_to(code, b'\n'),
        [quote @ (b'"' | b'\''), ..] => length_up_to_quote(code, *quote),
        // C++ separates digits with apostrophes.
        [b'0'..=b'9', ..] => {
            let is_separator = |at: usize| {
                code[at] == b'\'' && code.get(at + 1).is_some_and(u8::is_ascii_hexdigit)
            };
            (0..code.len())
                .take_while(|&at| is_word(&&code[at]) || is_separator(at))
                .count()
        }
        _ => {
            let length = code.iter().take_while(is_word).count();
            let is_raw = matches!(&code[..length], b"R" | b"LR" | b"uR" | b"UR" | b"u8R");
            let raw_string = is_raw.then(|| raw_string_length(&code[length..])).flatten();
            length.max(1) + raw_string.unwrap_or(0)
        }
    }
}

/// The offset of the first `stop` or line end that no backslash escapes.
fn length_up_to(code: &[u8], stop: u8) -> usize {
    let mut offset = 1;
    loop {
        offset += match &code[offset..] {
            [] | [b'\n' | b'\r', ..] => return offset,
            [byte, ..] if *byte == stop => return offset,
            [b'\\', b'\r', b'\n', ..] => 3,
            [b'\\', _, ..] => 2,
            _ => 1,
        };
    }
}

/// A quote that its line does not close stands for itself, as in `#error can't`.
fn length_up_to_quote(code: &[u8], quote: u8) -> usize {
    let end = length_up_to(code, quote);
    if code.get(end) == Some(&quote) {
        return end + 1;
    }
    // Going on from the next byte would scan the line again for each escaped quote in it.
    let plain = code[1..end].iter().position(|&byte| byte == b'\\');
    if plain.is_some() { end } else { 1 }
}

/// The length of the `"tag( ... )tag"` that follows C++'s `R`.
fn raw_string_length(code: &[u8]) -> Option<usize> {
    const LONGEST_TAG: usize = 16;
    let rest = code.strip_prefix(b"\"")?;
    let tag = &rest[..rest
        .iter()
        .take(LONGEST_TAG + 1)
        .position(|&byte| byte == b'(')?];
    if tag.iter().any(|byte| b" \t\n\")\\".contains(byte)) {
        return None;
    }
    let closer = [b")", tag, b"\""].concat();
    Some(find(code, &closer).map_or(code.len(), |end| end + closer.len()))
}

fn find(code: &[u8], needle: &[u8]) -> Option<usize> {
    code.windows(needle.len())
        .position(|window| window == needle)
}
