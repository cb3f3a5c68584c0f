//! The commands that answer from the rules alone, with no gate running.

pub mod backtest;
pub mod calendar;
pub mod expire;
pub mod limits;
pub mod rules;

use limitgate::{Product, Ratio, Rulebook};

use crate::failure::{Failure, Result, quoted};

fn product<'a>(rules: &'a Rulebook, root: &str) -> Result<Product<'a>> {
    rules.product(root).or_else(|_| rules.product(&root.to_ascii_uppercase())).map_err(|_| {
        let roots: Vec<_> = rules.products().take(20).map(|product| product.root()).collect();
        Failure::new(format_args!(
            "the rules know no {}; they have {}",
            quoted(root),
            roots.join(", ")
        ))
    })
}

fn percent(share: Ratio) -> String {
    format!("{}%", Ratio::from_nanos(share.nanos().saturating_mul(100)))
}
