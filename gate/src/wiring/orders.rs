//! What an engine asks about one order.

use super::{Checker, Link};
use crate::account::{Admitted, Reservation};
use crate::check::Entry;
use crate::message::{AccountId, InstrumentId, Order, Reason, Verdict};
use crate::units::{Price, Qty, Timestamp};

impl<L: Link> Checker<L> {
    /// The market's own checks of a new order. It holds nothing: with accounts, or to learn a
    /// market order's price, use [`admit`](Self::admit).
    #[inline(always)]
    pub fn check(&mut self, order: &Order, now: Timestamp) -> Verdict {
        self.enter(None, order, Entry::New, now).0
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
        admitted(account, order, self.enter(account, order, Entry::New, now))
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
        admitted(account, order, self.enter_exactly(account, order, Entry::Stop(trigger), now))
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
        admitted(account, order, self.enter_exactly(account, order, Entry::Resting, now))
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
        let (verdict, _) = self.enter(held.account, &order, Entry::Amend(held.order.qty), now);
        if verdict.reason().is_none() {
            held.order = order;
        }
        verdict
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
