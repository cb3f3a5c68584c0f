//! Decimal text to and from a count of 10⁻⁹.

use std::fmt;

/// Billionths in one unit.
pub(crate) const SCALE: i64 = 1_000_000_000;
const DECIMALS: usize = 9;

/// Why text is not an exact number or an instant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseError {
    /// It is not digits with an optional sign and decimal point.
    #[error("not a decimal number such as 33050 or -0.25")]
    NotDecimal,
    /// It would have to be rounded.
    #[error("more than nine decimals, and numbers are never rounded")]
    TooPrecise,
    /// It does not fit the type.
    #[error("out of range")]
    OutOfRange,
    /// It is not an RFC 3339 time.
    #[error("not a time with a zone, such as 2024-08-05T13:26:00+09:00")]
    NotTime,
    /// It is not a year and a month.
    #[error("not a month such as 2025-03")]
    NotMonth,
    /// It is not a way for a market to close.
    #[error("not holiday, failed_to_open or a time such as 12:15")]
    NotClosure,
}

/// Reads `[+-]digits[.digits]` as billionths. Zeros past the ninth decimal are allowed.
pub(super) fn parse(text: &str) -> Result<i128, ParseError> {
    let (negative, digits) = match text.as_bytes() {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        all => (false, all),
    };
    if let Some(units) = small_integer(digits) {
        return Ok(i128::from(if negative { -units } else { units }) * i128::from(SCALE));
    }
    let (whole, fraction) = match digits.iter().position(|&byte| byte == b'.') {
        Some(point) => (&digits[..point], &digits[point + 1..]),
        None => (digits, &[][..]),
    };
    if whole.len() + fraction.len() == 0 || !whole.iter().chain(fraction).all(u8::is_ascii_digit) {
        return Err(ParseError::NotDecimal);
    }
    let (kept, excess) = fraction.split_at(fraction.len().min(DECIMALS));
    if excess.iter().any(|&byte| byte != b'0') {
        return Err(ParseError::TooPrecise);
    }
    let mut units = 0_u128;
    for byte in whole {
        if units > u128::MAX >> 4 {
            return Err(ParseError::OutOfRange);
        }
        units = units * 10 + u128::from(byte - b'0');
    }
    let billionths = kept.iter().fold(0, |sum, byte| sum * 10 + u64::from(byte - b'0'))
        * 10_u64.pow((DECIMALS - kept.len()) as u32);
    let value = units
        .checked_mul(SCALE as u128)
        .and_then(|scaled| scaled.checked_add(billionths.into()))
        .and_then(|total| i128::try_from(total).ok())
        .ok_or(ParseError::OutOfRange)?;
    Ok(if negative { -value } else { value })
}

/// Most prices are this, and it needs no test for overflow.
#[inline]
fn small_integer(digits: &[u8]) -> Option<i64> {
    let add =
        |sum: i64, byte: &u8| byte.is_ascii_digit().then(|| sum * 10 + i64::from(byte - b'0'));
    (1..=18).contains(&digits.len()).then(|| digits.iter().try_fold(0, add))?
}

/// Writes billionths with no trailing zeros, honouring the formatter's width.
pub(super) fn write(nanos: i128, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    use fmt::Write;
    let magnitude = nanos.unsigned_abs();
    let (whole, fraction) = (magnitude / SCALE as u128, (magnitude % SCALE as u128) as u32);
    let mut text = arrayvec::ArrayString::<48>::new();
    let digits = if fraction == 0 {
        write!(text, "{whole}")?;
        text.as_str()
    } else {
        write!(text, "{whole}.{fraction:09}")?;
        text.trim_end_matches('0')
    };
    f.pad_integral(nanos >= 0, "", digits)
}
