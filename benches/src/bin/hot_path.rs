//! `hot_path`: a round of checks and one of admissions, for callgrind to count the instructions of.

use limitgate::Verdict;
use limitgate_benches::market::{Market, ORDERS, admit_all, check_all};

#[inline(never)]
fn counted_round(market: &mut Market, now: i64, verdicts: &mut [Verdict], with_accounts: bool) {
    (if with_accounts { admit_all } else { check_all })(market, now, verdicts);
    std::hint::black_box(verdicts);
}

fn main() {
    let with_accounts = std::env::args().any(|arg| arg == "accounts");
    let mut market = Market::new(1000, 1000);
    // The first round opens each holding.
    market.round(admit_all);
    market.round(|market, now, verdicts| counted_round(market, now, verdicts, with_accounts));
    println!("{ORDERS}");
}
