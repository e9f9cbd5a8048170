//! What strings and numeric values match.

use crate::Pattern;

/// The pattern of a quoted string, or `None` if it is empty. Only `%s` makes case matter.
pub(super) fn string(written: &str) -> Option<Pattern> {
    let (prefix, quoted) = written.split_once('"')?;
    let text = quoted.strip_suffix('"').filter(|text| !text.is_empty())?;
    let has_letters = text.contains(|c: char| c.is_ascii_alphabetic());
    Some(if has_letters && !prefix.eq_ignore_ascii_case("%s") {
        Pattern::CaselessLiteral(text.to_owned())
    } else {
        Pattern::Literal(text.to_owned())
    })
}

/// The pattern of `%x41`, `%d13.10` or `%x30-39`, whose numbers are Unicode code points.
pub(super) fn number(written: &str) -> Result<Pattern, &'static str> {
    let radix = match written.as_bytes().get(1).map(u8::to_ascii_lowercase) {
        Some(b'b') => 2,
        Some(b'd') => 10,
        Some(b'x') => 16,
        _ => return Err("must start with `%b`, `%d` or `%x`"),
    };
    let code = |digits: &str| {
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            return Err("is not a number, a range `a-b` or a series `a.b.c` in its base");
        }
        Ok(u32::from_str_radix(digits, radix).unwrap_or(u32::MAX))
    };
    let Some((first, last)) = written[2..].split_once('-') else {
        let characters = written[2..]
            .split('.')
            .map(|digits| char::from_u32(code(digits)?).ok_or("is not a Unicode character"));
        return characters.collect::<Result<_, _>>().map(Pattern::Literal);
    };
    let (first, last) = (code(first)?, code(last)?);
    if first > last {
        return Err("must have its smaller number first");
    }
    // No text holds a surrogate or a number past Unicode's last, so a range can do without them.
    let is_surrogate = |code| (0xD800..=0xDFFF).contains(&code);
    let first = if is_surrogate(first) { 0xE000 } else { first };
    let last = if is_surrogate(last) { 0xD7FF } else { last };
    let last = last.min(char::MAX.into());
    if first > last {
        return Err("holds no Unicode character");
    }
    Ok(Pattern::Regex(format!(r"[\x{{{first:X}}}-\x{{{last:X}}}]")))
}
