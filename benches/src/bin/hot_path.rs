//! `hot_path`: a round of checks and one of admissions, for callgrind to count the instructions of.

use limitgate_benches::market::{Market, ORDERS, admit_all, check_all};

#[inline(never)]
fn counted_round(market: &mut Market, with_accounts: bool) {
    market.round(if with_accounts { admit_all } else { check_all });
}

fn main() {
    let with_accounts = std::env::args().any(|arg| arg == "accounts");
    let mut market = Market::new(1000, 1000);
    // The first round opens each holding.
    market.round(admit_all);
    counted_round(&mut market, with_accounts);
    println!("{ORDERS}");
}
