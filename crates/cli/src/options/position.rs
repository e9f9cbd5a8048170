//! The value of `--nth`, which can have any number of digits.

use forkline::Natural;

/// A place in the listing, counted both ways.
#[derive(Clone)]
pub(crate) struct Position {
    pub(crate) from_one: Natural,
    pub(crate) from_zero: Natural,
}

pub(crate) fn position(digits: &str) -> Result<Position, &'static str> {
    let from_one: Natural = digits.parse().map_err(|_| "write a whole number")?;
    // Subtracting 1 lowers the last digit that is not 0, and turns the zeros after it to nines.
    let digits = from_one.to_string();
    let last = digits
        .rfind(|digit| digit != '0')
        .ok_or("the first derivation is number 1")?;
    let lowered = char::from(digits.as_bytes()[last] - 1);
    let before = format!(
        "{}{lowered}{}",
        &digits[..last],
        "9".repeat(digits.len() - last - 1)
    );
    let from_zero = before.parse().map_err(|_| "write a whole number")?;
    Ok(Position {
        from_one,
        from_zero,
    })
}
