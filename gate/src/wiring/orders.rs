//! What an engine asks about orders.

use super::{Checker, Link};
use crate::account::{Admitted, Instruments, Position, Reservation};
use crate::check::{Batch, Entry, Passed};
use crate::message::{
    AccountId, Change, Class, InstrumentId, Order, OwnerId, ProductId, Reason, Transition, Verdict,
};
use crate::units::{Price, Qty, Ratio, Timestamp};

impl<L: Link> Checker<L> {
    /// The market's own checks of a new order. It holds nothing: with accounts, or to learn a
    /// market order's price, use [`admit`](Self::admit).
    #[inline(always)]
    pub fn check(&mut self, order: &Order, now: Timestamp) -> Verdict {
        self.try_enter(None, order, Qty(0), now).unwrap_or_else(|| self.check_exactly(order, now))
    }

    #[cold]
    #[inline(never)]
    fn check_exactly(&mut self, order: &Order, now: Timestamp) -> Verdict {
        let ready = self.ready_for(order.instrument, now);
        let verdict =
            ready.map_or_else(Verdict::Reject, |()| self.board.verdict(order, Entry::New));
        self.tally.count(verdict)
    }

    /// `stale`, unless the instrument is unknown, which comes first.
    #[inline]
    pub(super) fn ready_for(&mut self, id: InstrumentId, now: Timestamp) -> Result<(), Reason> {
        if !self.is_stale(now) {
            return Ok(());
        }
        Err(self
            .board
            .view(id)
            .err()
            .filter(|&reason| reason == Reason::UnknownSymbol)
            .unwrap_or(Reason::Stale))
    }

    /// Checks a new order, and reserves its quantity against its account's limits. With `None`
    /// for the account it gets the market's checks alone. A rejection changes nothing.
    ///
    /// ```
    /// # use limitgate::*;
    /// # let now = "2025-01-14T09:00:00-06:00".parse()?;
    /// # let mut gate = Gate::new(&Rulebook::builtin(), Config::default(), now)?;
    /// # gate.command("NIY", Command::Reference(Price::from_int(40_000)), now)?;
    /// let account = AccountId(7);
    /// gate.command("NIY", Command::Set(Holder::Account(account), Setting::PositionLimit(Some(Qty(10)))), now)?;
    /// let order = Order::limit(gate.instrument("NIYH5", now)?, Side::Buy, Price::from_int(40_000), Qty(10));
    ///
    /// let mut held = gate.admit(account, &order, now)?.reservation;
    /// assert_eq!(gate.admit(account, &order, now), Err(Reason::PositionLimit));
    /// gate.fill(&mut held, Qty(4), now)?;
    /// gate.cancel(&mut held, now)?;
    /// assert_eq!(gate.position(account, order.instrument())?.net, 4);
    /// assert_eq!(gate.cancel(&mut held, now), Err(Reason::UnknownOrder));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline(always)]
    pub fn admit(
        &mut self,
        account: impl Into<Option<AccountId>>,
        order: &Order,
        now: Timestamp,
    ) -> Result<Admitted, Reason> {
        let account = account.into();
        match self.try_enter(account, order, Qty(0), now) {
            Some(verdict) => admitted(account, order, (verdict, order.price)),
            None => admitted(account, order, self.enter(account, order, Entry::New, Qty(0), now)),
        }
    }

    /// The verdict on an order that holds `held` already, if its lane and its account's wallet can
    /// tell. `None` changes nothing.
    #[inline(always)]
    fn try_enter(
        &mut self,
        account: Option<AccountId>,
        order: &Order,
        held: Qty,
        now: Timestamp,
    ) -> Option<Verdict> {
        let lane = self.is_fresh(now).then(|| self.board.open_lane(order.instrument))??;
        let answer = match account {
            _ if !lane.takes(order.side, order.price) => Err(lane.price_fault(order)?),
            Some(id) => self.ledger.try_admit(id, order, held, now)?,
            None => lane.size(order)?,
        };
        Some(match answer {
            Ok(()) => self.tally.count(Verdict::Accept),
            Err(reason) => self.tally.count(Verdict::Reject(reason)),
        })
    }

    /// Admits a stop order, which rests until the engine calls [`trigger`](Self::trigger). Its
    /// band and its protection are measured from `trigger`, which must be a tradable price.
    pub fn admit_stop(
        &mut self,
        account: impl Into<Option<AccountId>>,
        order: &Order,
        trigger: Price,
        now: Timestamp,
    ) -> Result<Admitted, Reason> {
        let account = account.into();
        admitted(account, order, self.enter(account, order, Entry::Stop(trigger), Qty(0), now))
    }

    /// Admits an order that is in the book already, such as one carried over from another system.
    /// The market's state and the band are left aside.
    pub fn admit_resting(
        &mut self,
        account: impl Into<Option<AccountId>>,
        order: &Order,
        now: Timestamp,
    ) -> Result<Admitted, Reason> {
        let account = account.into();
        admitted(account, order, self.enter(account, order, Entry::Resting, Qty(0), now))
    }

    /// Checks a stop order again as it triggers. After a rejection the engine releases it.
    pub fn trigger(&mut self, held: &Reservation, now: Timestamp) -> Verdict {
        let order = &held.order;
        let judged =
            working(held).and_then(|()| self.ready_for(order.instrument, now)).and_then(|()| {
                let view = self.board.view(order.instrument)?;
                let rests = view.order(order, Entry::New)?.rests;
                held.account.map_or(Ok(()), |account| self.ledger.check_live(account))?;
                view.size(order.price, order.qty).map(|()| rests)
            });
        self.tally.count(Verdict::of(judged))
    }

    /// Changes an order's price and open quantity. A rejection leaves the order as it was.
    #[inline]
    pub fn amend(
        &mut self,
        held: &mut Reservation,
        price: Price,
        qty: Qty,
        now: Timestamp,
    ) -> Verdict {
        if let Err(reason) = working(held) {
            return self.tally.count(Verdict::Reject(reason));
        }
        let order = Order { price, qty, ..held.order };
        let verdict = match self.try_enter(held.account, &order, held.order.qty, now) {
            Some(verdict) => verdict,
            None => self.enter(held.account, &order, Entry::Amend, held.order.qty, now).0,
        };
        if verdict.reason().is_none() {
            held.order = order;
        }
        verdict
    }

    /// The exact verdict, and the limit price of an order that passes.
    #[cold]
    #[inline(never)]
    fn enter(
        &mut self,
        account: Option<AccountId>,
        order: &Order,
        entry: Entry,
        held: Qty,
        now: Timestamp,
    ) -> (Verdict, Price) {
        let is_plain = matches!(entry, Entry::New | Entry::Amend) && self.is_fresh(now);
        let lane = self
            .board
            .open_lane(order.instrument)
            .filter(|lane| is_plain && lane.takes(order.side, order.price));
        let judged = match lane.and_then(|lane| lane.size(order)) {
            Some(size) => Ok((Passed { price: order.price, rests: false }, size)),
            None => self.judge(order, entry, now),
        };
        let passed = judged.and_then(|(passed, size)| {
            let priced = Order { price: passed.price, ..*order };
            account.map_or(size, |account| {
                self.ledger.admit(&self.board, account, &priced, held, size, now)
            })?;
            Ok(passed)
        });
        let verdict = self.tally.count(Verdict::of(passed.map(|passed| passed.rests)));
        (verdict, passed.map_or(order.price, |passed| passed.price))
    }

    /// The market's checks. Those of size come apart, since an account's reasons go before them.
    #[inline(never)]
    fn judge(
        &mut self,
        order: &Order,
        entry: Entry,
        now: Timestamp,
    ) -> Result<(Passed, Result<(), Reason>), Reason> {
        self.ready_for(order.instrument, now)?;
        let view = self.board.view(order.instrument)?;
        let passed = view.order(order, entry)?;
        Ok((passed, view.size(passed.price, order.qty)))
    }

    /// Cancels an order at its owner's request. Only the end of the pre-open refuses that; a stale
    /// checker, a halt and a kill switch do not.
    #[inline(always)]
    pub fn cancel(&mut self, held: &mut Reservation, now: Timestamp) -> Result<(), Reason> {
        working(held)?;
        if !self.is_stale(now)
            && self.board.is_any_cancel_refused()
            && self.board.view(held.order.instrument).is_ok_and(|view| view.refuses_cancels())
        {
            self.tally.count_refusal(Reason::NoCancel);
            return Err(Reason::NoCancel);
        }
        self.release(held)
    }

    /// Gives back all that an order holds, in any state: for an IOC remainder, an expiry, or a
    /// cancel by the venue.
    #[inline(always)]
    pub fn release(&mut self, held: &mut Reservation) -> Result<(), Reason> {
        working(held)?;
        if let Some(account) = held.account
            && !self.ledger.try_release(account, &held.order)
        {
            std::hint::cold_path();
            self.ledger.release(&self.board, account, &held.order, held.order.qty, false)?;
        }
        held.order.qty = Qty(0);
        Ok(())
    }

    /// Turns `qty` of an order into a position. More than is open is an `overfill`, and changes
    /// nothing.
    #[inline(always)]
    pub fn fill(&mut self, held: &mut Reservation, qty: Qty, now: Timestamp) -> Result<(), Reason> {
        working(held)?;
        let left = held.order.qty.0.checked_sub(qty.0).ok_or(Reason::Overfill)?;
        if qty == Qty(0) {
            return Err(Reason::BadQty);
        }
        if let Some(account) = held.account
            && !self.ledger.try_fill(account, &held.order, qty)
        {
            std::hint::cold_path();
            let order = held.order;
            self.move_position(account, order.instrument, now, move |checker| {
                checker.ledger.release(&checker.board, account, &order, qty, true)
            })?;
        }
        held.order.qty = Qty(left);
        Ok(())
    }

    /// Adds to a position, or takes from it, for a transfer or a trade that was cancelled. No
    /// limit refuses it.
    pub fn adjust_position(
        &mut self,
        account: AccountId,
        instrument: InstrumentId,
        contracts: i64,
        now: Timestamp,
    ) -> Result<(), Reason> {
        self.move_position(account, instrument, now, |checker| {
            checker.ledger.adjust(&checker.board, account, &[(instrument, contracts)])
        })
    }

    /// Turns options into futures: `contracts` above zero for an exercise, below for an assignment.
    /// More than the account holds is an `overfill`.
    pub fn exercise(
        &mut self,
        account: AccountId,
        option: InstrumentId,
        contracts: i64,
        now: Timestamp,
    ) -> Result<(), Reason> {
        let facts = self.board.facts(option).ok_or(Reason::UnknownSymbol)?;
        let held = self.position(account, option)?.net;
        if facts.class != Class::Option {
            return Err(Reason::BadCommand);
        }
        if !(held.min(0)..=held.max(0)).contains(&contracts) {
            return Err(Reason::Overfill);
        }
        let fewer = contracts.saturating_neg();
        let changes =
            [(option, fewer), (facts.legs[0], if facts.is_put { fewer } else { contracts })];
        self.move_position(account, option, now, |checker| {
            checker.ledger.adjust(&checker.board, account, &changes)
        })
    }

    /// Makes a change, and raises an alert for each level that it takes the owner to.
    #[inline(never)]
    fn move_position(
        &mut self,
        account: AccountId,
        id: InstrumentId,
        now: Timestamp,
        change: impl FnOnce(&mut Self) -> Result<(), Reason>,
    ) -> Result<(), Reason> {
        if !self.ledger.has_levels() {
            return change(self);
        }
        let before = self.ledger.standing_alerts(&self.board, account, id);
        change(self)?;
        for (before, after) in
            before.into_iter().zip(self.ledger.standing_alerts(&self.board, account, id))
        {
            if let (None, Some((product, alert))) = (before, after) {
                self.announce(Transition::new(now, Change::Alert { product, alert }));
            }
        }
        Ok(())
    }

    /// An account's position and working orders in one contract. BTIC counts as its future.
    pub fn position(
        &self,
        account: AccountId,
        instrument: InstrumentId,
    ) -> Result<Position, Reason> {
        self.ledger.position(&self.board, account, instrument)
    }

    /// An account's owner, or `None` if the account has not been opened.
    pub fn owner(&self, account: AccountId) -> Option<OwnerId> {
        self.ledger.owner(account)
    }

    /// How long and how short an owner would be if all its orders in that direction filled, in
    /// futures of the root that `product` counts as. The position limit is compared with these.
    /// They are rounded down to nine decimals, which takes a division.
    pub fn exposure(&self, owner: OwnerId, product: ProductId) -> (Ratio, Ratio) {
        self.ledger.reach(&self.board, owner, product).into()
    }

    /// [`check`](Self::check) for many orders on one instrument. It writes one verdict for each
    /// order that has a place in `verdicts`, and gives those. They are not counted in the metrics.
    ///
    /// ```
    /// # use limitgate::*;
    /// # let now = "2025-01-14T09:00:00-06:00".parse()?;
    /// # let mut gate = Gate::new(&Rulebook::builtin(), Config::default(), now)?;
    /// # gate.command("NIY", Command::Reference(Price::from_int(40_000)), now)?;
    /// let (future, prices) = (gate.instrument("NIYH5", now)?, [43_200, 43_205].map(Price::from_int));
    /// let mut verdicts = [Verdict::Accept; 2];
    /// gate.check_batch(future, &Batch::new(Side::Buy, &prices, &[Qty(1); 2]), now, &mut verdicts);
    /// assert_eq!(verdicts, [Verdict::Accept, Verdict::Reject(Reason::AboveLimit)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn check_batch<'v>(
        &mut self,
        instrument: InstrumentId,
        batch: &Batch<'_>,
        now: Timestamp,
        verdicts: &'v mut [Verdict],
    ) -> &'v [Verdict] {
        let verdicts = first(verdicts, batch.len());
        match self.ready_for(instrument, now) {
            Ok(()) => self.board.batch(instrument, batch, Entry::New, verdicts),
            Err(reason) => verdicts.fill(Verdict::Reject(reason)),
        }
        verdicts
    }

    /// The same with an instrument for each order. It is fastest for the options of one product.
    pub fn check_chain<'v>(
        &mut self,
        instruments: &[InstrumentId],
        batch: &Batch<'_>,
        now: Timestamp,
        verdicts: &'v mut [Verdict],
    ) -> &'v [Verdict] {
        let verdicts = first(verdicts, batch.len().min(instruments.len()));
        if self.is_stale(now) {
            verdicts.fill(Verdict::Reject(Reason::Stale));
        } else {
            self.board.chain(instruments, batch, verdicts);
        }
        verdicts
    }

    /// Checks orders that are in the book already against the limits as they are now, leaving the
    /// market's state and the band aside. Call it when a day has started or limits have moved.
    pub fn recheck<'v>(
        &self,
        instrument: InstrumentId,
        batch: &Batch<'_>,
        verdicts: &'v mut [Verdict],
    ) -> &'v [Verdict] {
        let verdicts = first(verdicts, batch.len());
        self.board.batch(instrument, batch, Entry::Resting, verdicts);
        verdicts
    }
}

fn first(verdicts: &mut [Verdict], count: usize) -> &mut [Verdict] {
    let count = count.min(verdicts.len());
    verdicts.get_mut(..count).unwrap_or_default()
}

#[inline]
fn working(held: &Reservation) -> Result<(), Reason> {
    if held.order.qty == Qty(0) { Err(Reason::UnknownOrder) } else { Ok(()) }
}

#[inline(always)]
fn admitted(
    account: Option<AccountId>,
    order: &Order,
    (verdict, price): (Verdict, Price),
) -> Result<Admitted, Reason> {
    if let Verdict::Reject(reason) = verdict {
        std::hint::cold_path();
        return Err(reason);
    }
    let order = Order { price, market: false, ..*order };
    Ok(Admitted { verdict, reservation: Reservation { order, account } })
}
