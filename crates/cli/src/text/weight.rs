//! Weights in decimal.

/// Six significant digits of a number that may be too small for an `f64`.
pub(crate) fn from_logarithm(logarithm: f64) -> String {
    if logarithm == f64::NEG_INFINITY {
        return "0".to_owned();
    }
    let decimal = logarithm / std::f64::consts::LN_10;
    let mut exponent = decimal.floor();
    let mut mantissa = (10f64.powf(decimal - exponent) * 1e5).round() / 1e5;
    if mantissa >= 10.0 {
        (mantissa, exponent) = (1.0, exponent + 1.0);
    }
    let scientific = format!("{mantissa}e{}", exponent as i64);
    match scientific.parse::<f64>() {
        Ok(number) if (-5.0..6.0).contains(&exponent) => number.to_string(),
        _ => scientific,
    }
}

#[cfg(test)]
mod tests {
    use super::from_logarithm;

    #[test]
    fn weights_keep_six_digits_at_any_size() {
        assert_eq!(from_logarithm(0.0), "1");
        assert_eq!(from_logarithm(0.001f64.ln()), "0.001");
        assert_eq!(from_logarithm((1.0f64 / 3.0).ln()), "0.333333");
        assert_eq!(
            from_logarithm(2.5f64.ln() + 1000.0 * 0.1f64.ln()),
            "2.5e-1000"
        );
    }
}
