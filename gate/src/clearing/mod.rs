//! Expiry and BTIC pricing. This is cold code: it allocates, and belongs on no matching thread.

mod exercise;
mod fixing;

use jiff::civil::Date;

pub use exercise::{Delivery, Instruction, OptionPosition, exercise_early, expire};
pub use fixing::{Fixing, FixingTier};

use crate::rulebook::Calendar;
use crate::units::{Price, Timestamp};
use crate::{Error, Product};

/// The final settlement price, from the index's special quotation. A half goes up.
pub fn final_settlement(product: Product<'_>, quotation: Price) -> Price {
    product.rules.months.as_ref().map_or(quotation, |months| {
        Price::nearest(quotation.nanos().into(), 1, months.settlement_step)
    })
}

fn cash(product: Product<'_>) -> Result<&Calendar, Error> {
    product.cash().ok_or_else(|| Error::Invalid(format!("{} has no cash market", product.root())))
}

/// The day whose index close prices a BTIC trade: the first that closes at or after it.
pub fn btic_close_date(product: Product<'_>, traded: Timestamp) -> Result<Date, Error> {
    let just_before = Timestamp::from_nanos(traded.nanos().saturating_sub(1));
    cash(product)?
        .next_close(just_before)
        .map(|close| close.0)
        .map_err(|out| product.book.error(out))
}

/// The day that an index close given at `now` is for: the last that has closed.
pub fn latest_close_date(product: Product<'_>, now: Timestamp) -> Result<Date, Error> {
    cash(product)?.last_close(now).map(|close| close.0).map_err(|out| product.book.error(out))
}

/// A BTIC trade's futures price, whatever the daily limits. `None` if the sum overflows.
pub fn btic_price(index_close: Price, basis: Price) -> Option<Price> {
    index_close.nanos().checked_add(basis.nanos()).map(Price::from_nanos)
}
