//! The facts about each product that never change, as a checker needs them.

use super::{ProductId, Reason};
use crate::units::{Grid, Notional, Price, Qty, Ratio, SCALE, Tick};

/// Which prices and quantities one kind of instrument takes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Spec {
    pub(crate) grid: Grid,
    /// The lowest price that is not a `bad_price`.
    pub(crate) floor: Price,
    pub(crate) max_qty: Qty,
}

impl Spec {
    /// The smallest price above zero.
    pub(crate) const POSITIVE: Price = Price::from_nanos(1);
}

/// Stands in for a spec that a message names and the rules do not have: nothing passes it.
static NOTHING: Spec =
    Spec { grid: Grid::uniform(Tick::FINEST), floor: Price::MAX, max_qty: Qty(0) };

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Terms {
    /// The outrights' comes first.
    pub(crate) specs: Vec<Spec>,
    multiplier: Ratio,
    /// `2⁶⁴ / multiplier`, rounded down.
    reciprocal: u128,
    /// The product whose position limit this one counts towards, and how much one contract counts.
    pub(crate) family: ProductId,
    pub(crate) ratio: Ratio,
}

impl Terms {
    /// The largest notional that can be worked out, about 3.4 × 10²⁰. More is an overflow.
    const MAX_NOTIONAL: i128 = (u128::MAX / SCALE as u128) as i128;

    /// The reciprocal's rounding loses less than one part in 2⁶⁴ of a cap. For any multiplier that
    /// is less than this much of a value that fits 64 bits.
    pub(crate) const SLACK: u64 = 1 << 34;

    pub(crate) fn new(
        specs: Vec<Spec>,
        multiplier: Ratio,
        family: ProductId,
        ratio: Ratio,
    ) -> Terms {
        let reciprocal = ((SCALE as u128) << 64) / multiplier.nanos().max(1) as u128;
        Terms { specs, multiplier, reciprocal, family, ratio }
    }

    pub(crate) fn multiplier(&self) -> Ratio {
        self.multiplier
    }

    #[inline]
    pub(crate) fn spec(&self, index: u16) -> &Spec {
        self.specs.get(usize::from(index)).unwrap_or(&NOTHING)
    }

    /// The exact test of |price| × quantity × multiplier against `cap`.
    #[inline]
    pub(crate) fn check_notional(
        &self,
        price: Price,
        qty: Qty,
        cap: Notional,
    ) -> Result<(), Reason> {
        let value = u128::from(price.nanos().unsigned_abs()) * u128::from(qty.0);
        let cap = cap.nanos().clamp(0, Self::MAX_NOTIONAL) as u128 * SCALE as u128;
        match value.checked_mul(self.multiplier.nanos().unsigned_abs().into()) {
            Some(notional) if notional <= cap => Ok(()),
            _ => Err(Reason::MaxNotional),
        }
    }

    /// `cap / multiplier` without dividing. A |price| × quantity up to this is surely within `cap`.
    /// Unless it is `u64::MAX`, one that is more than `SLACK` above it is surely not.
    pub(crate) fn sure_value(&self, cap: Notional) -> u64 {
        let cap = cap.nanos().clamp(0, Self::MAX_NOTIONAL) as u128;
        cap.checked_mul(self.reciprocal).map_or(u64::MAX, |scaled| (scaled >> 64) as u64)
    }
}

/// The four parts of a product, each of which has its own state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Outright = 0,
    Spread = 1,
    Option = 2,
    Btic = 3,
}

/// Everything that a checker is built from.
#[derive(Clone, Debug)]
pub(crate) struct Catalog {
    pub(crate) products: Vec<Terms>,
    /// The most contracts that can be under dynamic limits at once.
    pub(crate) dynamic_contracts: usize,
}
