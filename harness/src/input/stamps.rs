//! RFC 3339 times, read quickly where one row after another falls in the same second.

use limitgate::Timestamp;

/// The length of `2024-08-05T13:26:00.`
const HEAD: usize = 20;

/// Remembers the latest second that had a fraction.
#[derive(Default)]
pub(super) struct Stamps {
    head: [u8; HEAD],
    zone: Vec<u8>,
    second: i64,
}

impl Stamps {
    /// The same as `cell.parse()`.
    #[inline]
    pub(super) fn parse(&mut self, cell: &str) -> Option<Timestamp> {
        let Some((head, nanos, zone)) = split(cell.as_bytes()) else { return cell.parse().ok() };
        if *head == self.head && zone.iter().eq(&self.zone) {
            return self.second.checked_add(nanos).map(Timestamp::from_nanos);
        }
        let time: Timestamp = cell.parse().ok()?;
        if let Some(second) = time.nanos().checked_sub(nanos) {
            (self.head, self.second) = (*head, second);
            zone.clone_into(&mut self.zone);
        }
        Some(time)
    }
}

/// All up to the fraction, the fraction in nanoseconds, and all after it.
#[inline]
fn split(cell: &[u8]) -> Option<(&[u8; HEAD], i64, &[u8])> {
    let (head, rest) = cell.split_first_chunk::<HEAD>()?;
    let (mut nanos, mut digits) = (0, 0);
    for byte in rest.iter().take(9).take_while(|byte| byte.is_ascii_digit()) {
        (nanos, digits) = (nanos * 10 + i64::from(byte - b'0'), digits + 1);
    }
    // In another spelling, these digits could belong to the minutes or to the zone's offset.
    let is_usual = matches!(head, [_, _, _, _, b'-', .., b'T', _, _, b':', _, _, b':', _, _, b'.']);
    let zone = &rest[digits..];
    (is_usual && digits > 0 && !zone.first()?.is_ascii_digit())
        .then(|| (head, nanos * 10_i64.pow(9 - digits as u32), zone))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_two_spellings_in_a_row_read_as_they_do_alone() {
        let heads = [
            "2024-08-05T13:26:00",
            "2024-08-05T13:26:60",
            "1969-12-31T23:59:59",
            "2262-04-11T23:47:16",
            "1677-09-21T00:12:43",
            "2024-02-30T00:00:00",
        ];
        let fractions = ["", ".", ".1", ".000000001", ".854775807", ".854775808", ".1234567891"];
        let zones = ["Z", "+09:00", "-09:00", "", "Zx"];
        let cells: Vec<_> = heads
            .iter()
            .flat_map(|head| {
                fractions
                    .iter()
                    .flat_map(move |part| zones.map(|zone| format!("{head}{part}{zone}")))
            })
            .collect();
        let mut stamps = Stamps::default();
        for cell in
            cells.iter().flat_map(|first| cells.iter().flat_map(move |second| [first, second]))
        {
            assert_eq!(stamps.parse(cell), cell.parse().ok(), "{cell}");
        }
    }
}
