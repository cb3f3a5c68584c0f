//! The fast lane: one cache line and a handful of instructions.

use super::Board;
use crate::message::{Class, InstrumentId, Order, ProductId};
use crate::units::{Price, Side, Tick};

/// Whatever a lane passes is accepted. Whatever it does not pass goes to the row, so a lane may be
/// narrower than the rule: it covers one tick size, and notionals that fit 64 bits.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct Lane {
    /// By `Side`: the lowest price that passes, which is on the grid.
    origin: [i64; 2],
    /// By `Side`: how many ticks above that pass.
    steps: [u64; 2],
    inverse: u64,
    /// The largest |price| × quantity that is surely within the market's largest notional.
    pub(super) value_cap: u64,
    /// `u32::MAX` stands for that or more.
    pub(super) max_qty: u32,
    /// The id while the lane is open. Otherwise its complement, which belongs to another slot.
    key: u32,
    pub(super) id: InstrumentId,
    /// The product's index, times four, plus the class.
    segment: u16,
    shift: u8,
    /// It is an option with nothing of its own, so it answers as all such in its product do.
    pub(super) is_plain_option: bool,
}

impl Lane {
    pub(super) fn shut(id: InstrumentId, product: ProductId, class: Class) -> Lane {
        Lane {
            origin: [0; 2],
            steps: [0; 2],
            inverse: 1,
            value_cap: u64::MAX,
            max_qty: u32::MAX,
            key: !id.to_bits(),
            id,
            segment: product.0 << 2 | class as u16,
            shift: 0,
            is_plain_option: false,
        }
    }

    #[inline]
    pub(super) fn product(&self) -> ProductId {
        ProductId(self.segment >> 2)
    }

    #[inline]
    pub(super) fn class(&self) -> Class {
        [Class::Outright, Class::Spread, Class::Option, Class::Btic][usize::from(self.segment & 3)]
    }

    /// Lets through the ticks within each side's range. With no range, or an empty one, it shuts.
    pub(super) fn set_ranges(&mut self, tick: Tick, ranges: Option<[(Price, Price); 2]>) {
        self.key = !self.id.to_bits();
        let Some(ranges) = ranges else { return };
        for (side, (low, high)) in [Side::Buy, Side::Sell].into_iter().zip(ranges) {
            // `Price::MIN` marks a market order.
            let (low, high) =
                (tick.ceil(low.max(Price::from_nanos(i64::MIN + 1))), tick.floor(high));
            if low > high || !tick.divides(low) {
                return;
            }
            self.origin[side as usize] = low.nanos();
            self.steps[side as usize] = tick.count(high.nanos().abs_diff(low.nanos()));
        }
        (self.inverse, self.shift, self.key) = (tick.inverse, tick.shift as u8, self.id.to_bits());
    }

    #[inline]
    pub(super) fn is_open_to(&self, id: InstrumentId) -> bool {
        self.key == id.to_bits()
    }

    #[inline]
    pub(super) fn shares_a_segment(&self, other: &Lane) -> bool {
        self.segment == other.segment
    }

    /// Tests the limits, the band and the tick at once. A distance that is off the grid, or that
    /// wrapped because it is below the origin, comes out as a count above `steps`.
    #[inline]
    pub(super) fn takes(&self, side: Side, price: Price) -> bool {
        let distance = price.nanos().wrapping_sub(self.origin[side as usize]) as u64;
        distance.wrapping_mul(self.inverse).rotate_right(self.shift.into())
            <= self.steps[side as usize]
    }
}

impl Board {
    /// The lane of an instrument that is open, in a product that is open.
    #[inline(always)]
    pub(super) fn open_lane(&self, id: InstrumentId) -> Option<&Lane> {
        let lane = self.lanes.get(id.index())?;
        (lane.is_open_to(id) && !self.stops.as_flattened()[usize::from(lane.segment)])
            .then_some(lane)
    }

    /// True if the order is surely accepted.
    #[inline(always)]
    pub(crate) fn passes(&self, order: &Order) -> bool {
        let (price, qty) = (order.price, order.qty.0);
        self.open_lane(order.instrument).is_some_and(|lane| {
            lane.takes(order.side, price)
                && qty.wrapping_sub(1) < lane.max_qty.into()
                && price
                    .nanos()
                    .unsigned_abs()
                    .checked_mul(qty)
                    .is_some_and(|value| value <= lane.value_cap)
        })
    }
}
