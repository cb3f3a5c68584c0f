//! What an engine asks about one order.

use super::{Checker, Link};
use crate::account::{Admitted, Reservation};
use crate::check::{Entry, Passed};
use crate::message::{AccountId, InstrumentId, Order, Reason, Verdict};
use crate::units::{Price, Qty, Timestamp};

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
        let lane =
            if self.is_fresh(now) { self.board.open_lane(order.instrument)? } else { return None };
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
        let judged = held
            .check_working()
            .and_then(|()| self.ready_for(order.instrument, now))
            .and_then(|()| {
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
        if let Err(reason) = held.check_working() {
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
