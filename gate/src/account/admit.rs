//! The account checks, and every way in which an order gives back what it holds.

use super::holding::Holding;
use super::{Account, Instruments, Ledger, Position, rules};
use crate::message::{AccountId, Class, InstrumentId, MAX_CONTRACTS, Order, OwnerId, Reason};
use crate::units::{Qty, Side, Timestamp};

/// The instrument whose holding an order works in. BTIC becomes the future, so it counts as one.
fn booked(market: &impl Instruments, id: InstrumentId) -> InstrumentId {
    market.facts(id).filter(|facts| facts.class == Class::Btic).map_or(id, |facts| facts.legs[0])
}

impl Ledger {
    #[inline]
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
    #[inline]
    fn live(&self, id: AccountId) -> Result<&Account, Reason> {
        let account = self.opened(id)?;
        if account.is_killed { Err(Reason::Killed) } else { Ok(account) }
    }

    pub(crate) fn check_live(&self, id: AccountId) -> Result<(), Reason> {
        self.live(id).map(drop)
    }

    /// The same as `try_judge`, for an instrument in which a patient account has no allowance.
    #[inline(always)]
    pub(super) fn try_book(
        &mut self,
        id: AccountId,
        order: &Order,
        held: Qty,
        now: Timestamp,
    ) -> Option<Result<(), Reason>> {
        let account =
            self.accounts.get_mut(id.0 as usize).filter(|account| account.patience > 0)?;
        let key = Holding::key_of(id, order.instrument);
        let holding = self.holdings.get_mut(key).filter(|holding| holding.epoch == self.epoch)?;
        if !holding.caps.allow(order.price, order.qty) {
            return holding.caps.judge(order.price, order.qty).filter(Result::is_err);
        }
        let (side, direction) = (order.side as usize, holding.direction(order.side));
        let working = holding.working[side].checked_sub(held.0)? + order.qty.0;
        let load = holding.load(order.qty.0 as i64 - held.0 as i64);
        let exposures = self.exposures.entries_mut();
        let has_room = |place: u32| {
            exposures.get(place as usize).is_none_or(|it| it.has_room(direction, load))
        };
        let [all_months, own_month] = holding.exposures;
        if working > MAX_CONTRACTS || !has_room(all_months) || !has_room(own_month) {
            return None;
        }
        if !self.wallets.get_mut(id.0 as usize)?.throttle.take(now) {
            return Some(Err(Reason::Throttled));
        }
        for place in [all_months, own_month] {
            if let Some(exposure) = exposures.get_mut(place as usize) {
                exposure.reach[direction] = exposure.reach[direction].wrapping_add(load);
            }
        }
        holding.working[side] = working;
        account.patience -= 1;
        Some(Ok(()))
    }

    /// Every check from `unknown_account` on, for an order that holds `held` already. `size` is
    /// what the market's own size caps said.
    #[inline(never)]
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
        let index = self.check_size(market, id, order, size)?;
        self.recall(id, self.holdings.entries().get(index).ok_or(Reason::Capacity)?.instrument());
        let holding = self.holdings.entries().get(index).ok_or(Reason::Capacity)?;
        let others =
            holding.working[order.side as usize].checked_sub(held.0).ok_or(Reason::UnknownOrder)?;
        let working = others.saturating_add(order.qty.0);
        let closable = match order.side {
            Side::Buy => holding.position.saturating_neg(),
            Side::Sell => holding.position,
        };
        if is_reduce_only && working > closable.max(0) as u64 {
            return Err(Reason::ReduceOnly);
        }
        if working > MAX_CONTRACTS {
            return Err(Reason::PositionLimit);
        }
        let more = order.qty.0 as i64 - held.0 as i64;
        if self.would_pass_a_limit(index, order.side, more) {
            self.recall_family(index);
            if self.would_pass_a_limit(index, order.side, more) {
                return Err(Reason::PositionLimit);
            }
        }
        if !self.wallets.get_mut(id.0 as usize).ok_or(Reason::UnknownAccount)?.throttle.take(now) {
            return Err(Reason::Throttled);
        }
        self.book(index, 0, order.side, more);
        self.lend(market, id, index, order);
        Ok(())
    }

    /// The exact size checks, and then the holding that the order works in.
    fn check_size(
        &mut self,
        market: &impl Instruments,
        id: AccountId,
        order: &Order,
        size: Result<(), Reason>,
    ) -> Result<usize, Reason> {
        let facts = market.facts(order.instrument).ok_or(Reason::UnknownSymbol)?;
        let (max_qty, max_notional) = rules::caps(market, id, order.instrument, facts.product);
        if order.qty > max_qty {
            return Err(Reason::MaxQty);
        }
        size?;
        if let Some((cap, terms)) = max_notional.zip(market.terms(facts.product)) {
            terms.check_notional(order.price, order.qty, cap)?;
        }
        self.open_holding(market, id, order.instrument).ok_or(Reason::Capacity)
    }

    fn would_pass_a_limit(&self, index: usize, side: Side, more: i64) -> bool {
        let Some(holding) = self.holdings.entries().get(index) else { return true };
        let (load, direction) = (holding.load(more), holding.direction(side));
        load > 0 && self.exposures_of(holding).any(|exposure| !exposure.has_room(direction, load))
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
                self.make_room(market, Holding::MOST_FOR_AN_ORDER);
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
    #[inline(never)]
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
        let index = self.holdings.find(Holding::key_of(account, id)).ok_or(Reason::UnknownOrder)?;
        let wallet = self.wallets.get_mut(account.0 as usize);
        let is_held = match wallet.and_then(|wallet| wallet.find(id).zip(Some(wallet))) {
            Some((place, wallet)) => wallet.spend(place, order.side, qty),
            None => self
                .holdings
                .entries()
                .get(index)
                .is_some_and(|it| it.working[order.side as usize] >= qty.0),
        };
        if !is_held {
            return Err(Reason::UnknownOrder);
        }
        let contracts = qty.0 as i64;
        let bought = i64::from(is_fill) * contracts * (1 - 2 * order.side as i64);
        self.book(index, if legs.is_some() { 0 } else { bought }, order.side, -contracts);
        for (leg, bought) in legs.into_iter().flatten().zip([bought, -bought]) {
            if let Some(index) = self.holdings.find(Holding::key_of(account, leg)) {
                self.book(index, bought, Side::Buy, 0);
                self.recall_if_over(index);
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
                self.recall_if_over(index);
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
        let holding = self.holdings.get(Holding::key_of(account, booked(market, id)));
        Ok(holding.map_or(Position::default(), |holding| self.true_position(holding)))
    }
}
