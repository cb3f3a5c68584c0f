//! The fast lane: one cache line and a handful of instructions.

use std::hint::select_unpredictable;

use super::Board;
use crate::message::{Class, InstrumentId, Order, ProductId, Reason, Terms, Tif};
use crate::units::{Price, Side, Tick};

/// How much of an instrument's rule its lane holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// Only some prices that pass.
    Partial,
    /// Its range is the daily limits and its tick the only one, so it can name a rejection too.
    Whole,
    /// It is an option with nothing of its own, and answers as all such in its product do.
    PlainOption,
}

/// Whatever a lane passes is accepted. Whatever it does not pass goes to the row, so a lane may be
/// narrower than the rule: it covers one tick size, and notionals that fit 64 bits.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct Lane {
    /// By `Side`: the lowest price that passes, which is on the grid.
    origin: [i64; 2],
    /// By `Side`: how many ticks above that pass.
    steps: [u32; 2],
    inverse: u64,
    /// The highest count that a multiple of the tick can have.
    most: u64,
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
    pub(super) shape: Shape,
}

impl Lane {
    pub(super) fn shut(id: InstrumentId, product: ProductId, class: Class) -> Lane {
        Lane {
            origin: [0; 2],
            steps: [0; 2],
            inverse: 1,
            most: 0,
            value_cap: u64::MAX,
            max_qty: u32::MAX,
            key: !id.to_bits(),
            id,
            segment: product.0 << 2 | class as u16,
            shift: 0,
            shape: Shape::Partial,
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

    /// Lets through the ticks within each side's range, or the 2³² of them nearest to `centre`. With
    /// no range, or an empty one, it shuts. True if it holds all of both ranges.
    pub(super) fn set_ranges(
        &mut self,
        tick: Tick,
        centre: Price,
        ranges: Option<[(Price, Price); 2]>,
    ) -> bool {
        self.key = !self.id.to_bits();
        let Some(ranges) = ranges else { return false };
        let (reach, mut is_whole) =
            (Price::from_nanos(tick.size().nanos().saturating_mul(i32::MAX.into())), true);
        for (side, (low, high)) in [Side::Buy, Side::Sell].into_iter().zip(ranges) {
            let middle = centre.min(high).max(low);
            // `Price::MIN` marks a market order.
            let near = (
                low.max(middle.saturating_sub(reach)).max(Price::from_nanos(i64::MIN + 1)),
                high.min(middle.saturating_add(reach)),
            );
            is_whole &= near == (low, high);
            let (low, high) = (tick.ceil(near.0), tick.floor(near.1));
            if low > high || !tick.divides(low) {
                return false;
            }
            self.origin[side as usize] = low.nanos();
            self.steps[side as usize] = tick.count(high.nanos().abs_diff(low.nanos())) as u32;
        }
        (self.inverse, self.most, self.shift) = (tick.inverse, tick.most, tick.shift as u8);
        self.key = self.id.to_bits();
        is_whole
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
            <= self.steps[side as usize].into()
    }
}

impl Board {
    /// Why an order that its lane did not pass is rejected, if the lane alone can say. The reason is
    /// chosen without a branch, since which it is cannot be predicted.
    #[inline(always)]
    pub(crate) fn plain_rejection(&self, order: &Order) -> Option<Reason> {
        let lane = self.open_lane(order.instrument).filter(|lane| lane.shape == Shape::Whole)?;
        let (price, qty) = (order.price.nanos(), order.qty.0);
        let value = u128::from(price as u64) * u128::from(qty);
        let beyond =
            select_unpredictable(price < lane.origin[0], Reason::BelowLimit, Reason::AboveLimit);
        let is_on_tick =
            (price as u64).wrapping_mul(lane.inverse).rotate_right(lane.shift.into()) <= lane.most;
        let mut reason = None;
        let mut rule = |applies, outcome| reason = select_unpredictable(applies, outcome, reason);
        rule(
            (lane.value_cap < u64::MAX)
                & (value > u128::from(lane.value_cap) + u128::from(Terms::SLACK)),
            Some(Reason::MaxNotional),
        );
        rule(qty > lane.max_qty.into(), (lane.max_qty < u32::MAX).then_some(Reason::MaxQty));
        rule(!lane.takes(Side::Buy, order.price), (order.tif != Tif::Gtc).then_some(beyond));
        rule(!is_on_tick, Some(Reason::OffTick));
        rule((price <= 0) | (qty == 0), None);
        reason
    }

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
