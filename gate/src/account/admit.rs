//! The account checks, and every way in which an order gives back what it holds.

use super::holding::{Holding, NOWHERE};
use super::{Account, Instruments, Ledger, Position, rules};
use crate::message::{AccountId, Class, InstrumentId, MAX_CONTRACTS, Order, OwnerId, Reason};
use crate::units::{Qty, Side, Timestamp};

/// The instrument whose holding an order works in. BTIC becomes the future, so it counts as one.
fn booked(market: &impl Instruments, id: InstrumentId) -> InstrumentId {
    market.facts(id).filter(|facts| facts.class == Class::Btic).map_or(id, |facts| facts.legs[0])
}

impl Ledger {
    /// Admits a new order that is not BTIC, if it is plainly within every limit. False decides
    /// nothing and changes nothing.
    #[inline(always)]
    pub(crate) fn try_admit(&mut self, id: AccountId, order: &Order, now: Timestamp) -> bool {
        let Some(account) = self.accounts.get_mut(id.0 as usize) else { return false };
        let Some(holding) = self.holdings.get_mut(Holding::key_of(id, order.instrument)) else {
            return false;
        };
        let Some(exposure) = self.exposures.entries_mut().get_mut(holding.exposures[0] as usize)
        else {
            return false;
        };
        let (qty, side, direction) =
            (order.qty.0, order.side as usize, holding.direction(order.side) & 1);
        let working = holding.working[side].wrapping_add(qty);
        let reach = exposure.reach[direction].wrapping_add(holding.load(qty as i64));
        let is_admitted = !(account.is_killed | account.is_reduce_only)
            && holding.epoch == self.epoch
            && holding.exposures[1] == NOWHERE
            && qty <= holding.max_qty.into()
            && order
                .price
                .nanos()
                .unsigned_abs()
                .checked_mul(qty)
                .is_some_and(|value| value <= holding.value_cap)
            && working <= MAX_CONTRACTS
            && reach <= exposure.limit
            && account.throttle.take(now);
        if is_admitted {
            (holding.working[side], exposure.reach[direction]) = (working, reach);
        }
        is_admitted
    }

    fn opened(&self, id: AccountId) -> Result<&Account, Reason> {
        self.accounts
            .get(id.0 as usize)
            .filter(|account| account.is_open)
            .ok_or(Reason::UnknownAccount)
    }

    pub(crate) fn owner(&self, id: AccountId) -> Option<OwnerId> {
        self.opened(id).ok().map(|account| account.owner)
    }

    /// An account that is open and not killed.
    fn live(&self, id: AccountId) -> Result<&Account, Reason> {
        let account = self.opened(id)?;
        if account.is_killed { Err(Reason::Killed) } else { Ok(account) }
    }

    pub(crate) fn check_live(&self, id: AccountId) -> Result<(), Reason> {
        self.live(id).map(drop)
    }

    /// Every check from `unknown_account` on, for an order that holds `held` already. `size` is
    /// what the market's own size caps said.
    pub(crate) fn admit(
        &mut self,
        market: &impl Instruments,
        id: AccountId,
        order: &Order,
        held: Qty,
        size: Result<(), Reason>,
        now: Timestamp,
    ) -> Result<(), Reason> {
        let is_reduce_only = self.live(id)?.is_reduce_only;
        let facts = market.facts(order.instrument).ok_or(Reason::UnknownSymbol)?;
        let (max_qty, max_notional) = rules::caps(market, id, order.instrument, facts.product);
        if order.qty > max_qty {
            return Err(Reason::MaxQty);
        }
        size?;
        if let Some((cap, terms)) = max_notional.zip(market.terms(facts.product)) {
            terms.check_notional(order.price, order.qty, cap)?;
        }
        let index = self.open_holding(market, id, order.instrument).ok_or(Reason::Capacity)?;
        let holding = self.holdings.entries().get(index).ok_or(Reason::Capacity)?;
        let others =
            holding.working[order.side as usize].checked_sub(held.0).ok_or(Reason::UnknownOrder)?;
        let working = others.saturating_add(order.qty.0);
        let closable = if order.side == Side::Sell {
            holding.position
        } else {
            holding.position.saturating_neg()
        };
        if is_reduce_only && working > closable.max(0) as u64 {
            return Err(Reason::ReduceOnly);
        }
        if working > MAX_CONTRACTS {
            return Err(Reason::PositionLimit);
        }
        let more = order.qty.0 as i64 - held.0 as i64;
        let (load, direction) = (holding.load(more), holding.direction(order.side) & 1);
        let mut exposures = holding
            .exposures
            .iter()
            .filter_map(|&place| self.exposures.entries().get(place as usize));
        if load > 0
            && exposures
                .any(|exposure| exposure.reach[direction].saturating_add(load) > exposure.limit)
        {
            return Err(Reason::PositionLimit);
        }
        if !self.accounts.get_mut(id.0 as usize).is_some_and(|account| account.throttle.take(now)) {
            return Err(Reason::Throttled);
        }
        self.book(index, 0, order.side, more);
        Ok(())
    }

    /// The up-to-date holding that an order works in. A spread's legs get theirs now, so that a
    /// fill never lacks room.
    pub(super) fn open_holding(
        &mut self,
        market: &impl Instruments,
        account: AccountId,
        id: InstrumentId,
    ) -> Option<usize> {
        let id = booked(market, id);
        let index = match self.holdings.find(Holding::key_of(account, id)) {
            Some(index) => index,
            None => {
                let facts = market.facts(id)?;
                self.make_room(market, 3);
                if facts.class == Class::Spread {
                    facts
                        .legs
                        .into_iter()
                        .try_for_each(|leg| self.hold(market, account, leg).map(drop))?;
                }
                self.hold(market, account, id)?
            }
        };
        if self.holdings.entries().get(index)?.epoch != self.epoch {
            self.renew(market, index);
        }
        Some(index)
    }

    /// Gives back `qty` of a working order, as filled or as gone.
    #[inline]
    pub(crate) fn release(
        &mut self,
        market: &impl Instruments,
        account: AccountId,
        order: &Order,
        qty: Qty,
        is_fill: bool,
    ) -> Result<(), Reason> {
        let (id, legs) = match market.is_booked_alone(order.instrument) {
            true => (order.instrument, None),
            false => match market.facts(order.instrument) {
                Some(facts) if facts.class == Class::Btic => (facts.legs[0], None),
                Some(facts) => {
                    (order.instrument, (facts.class == Class::Spread).then_some(facts.legs))
                }
                // Delisting has given everything back.
                None => return if is_fill { Err(Reason::Expired) } else { Ok(()) },
            },
        };
        let is_held = |&index: &usize| {
            self.holdings
                .entries()
                .get(index)
                .is_some_and(|it| it.working[order.side as usize] >= qty.0)
        };
        let index = self
            .holdings
            .find(Holding::key_of(account, id))
            .filter(is_held)
            .ok_or(Reason::UnknownOrder)?;
        let contracts = qty.0 as i64;
        let bought = i64::from(is_fill) * contracts * (1 - 2 * order.side as i64);
        self.book(index, if legs.is_some() { 0 } else { bought }, order.side, -contracts);
        for (leg, bought) in legs.into_iter().flatten().zip([bought, -bought]) {
            if let Some(index) = self.holdings.find(Holding::key_of(account, leg)) {
                self.book(index, bought, Side::Buy, 0);
            }
        }
        Ok(())
    }

    /// Changes several positions of one account, or none of them.
    pub(crate) fn adjust(
        &mut self,
        market: &impl Instruments,
        account: AccountId,
        changes: &[(InstrumentId, i64)],
    ) -> Result<(), Reason> {
        self.opened(account)?;
        self.make_room(market, changes.len());
        for &(id, contracts) in changes {
            let class = market.facts(id).ok_or(Reason::UnknownSymbol)?.class;
            if class == Class::Spread || contracts.unsigned_abs() > 2 * MAX_CONTRACTS {
                return Err(Reason::BadCommand);
            }
            self.hold(market, account, booked(market, id)).ok_or(Reason::Capacity)?;
        }
        for &(id, contracts) in changes {
            if let Some(index) = self.holdings.find(Holding::key_of(account, booked(market, id))) {
                self.book(index, contracts, Side::Buy, 0);
            }
        }
        Ok(())
    }

    pub(crate) fn position(
        &self,
        market: &impl Instruments,
        account: AccountId,
        id: InstrumentId,
    ) -> Result<Position, Reason> {
        self.opened(account)?;
        Ok(self.holdings.get(Holding::key_of(account, booked(market, id))).map_or(
            Position::default(),
            |holding| Position {
                net: holding.position,
                working_buy: Qty(holding.working[0]),
                working_sell: Qty(holding.working[1]),
            },
        ))
    }
}
