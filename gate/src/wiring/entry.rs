//! An order's way through the checks: one short path that is inlined, and the ways off it.
//!
//! Each way off is a call that never comes back to the short path, which leaves the caller's loop
//! its registers. Each gives the verdict, and the limit price of an order that passes.

use super::{Checker, Link};
use crate::check::{Entry, Passed};
use crate::message::{AccountId, Order, Reason, Verdict};
use crate::units::{Price, Timestamp};

impl<L: Link> Checker<L> {
    /// For a new order or an amend.
    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        account: Option<AccountId>,
        order: &Order,
        entry: Entry,
        now: Timestamp,
    ) -> (Verdict, Price) {
        if self.is_fresh(now)
            && let Some(lane) = self.board.open_lane(order.instrument)
        {
            if !lane.takes(order.price) {
                return self.enter_off_lane(account, order, entry, now);
            }
            let is_accepted = match account {
                Some(id) => self.ledger.try_admit(id, order, entry.held(), now),
                None => lane.is_small(order.qty),
            };
            if is_accepted {
                return (self.tally.count(Verdict::Accept), order.price);
            }
            return self.enter_on_lane(account, order, entry, now);
        }
        self.enter_exactly(account, order, entry, now)
    }

    /// The lane is open and does not take the price.
    #[cold]
    #[inline(never)]
    fn enter_off_lane(
        &mut self,
        account: Option<AccountId>,
        order: &Order,
        entry: Entry,
        now: Timestamp,
    ) -> (Verdict, Price) {
        match self.board.lane(order.instrument).and_then(|lane| lane.price_fault(order)) {
            Some(reason) => (self.tally.count(Verdict::Reject(reason)), order.price),
            None => self.enter_exactly(account, order, entry, now),
        }
    }

    /// The lane takes the price, but the order is large or its account's wallet cannot tell.
    #[cold]
    #[inline(never)]
    fn enter_on_lane(
        &mut self,
        account: Option<AccountId>,
        order: &Order,
        entry: Entry,
        now: Timestamp,
    ) -> (Verdict, Price) {
        let answer = match account {
            Some(id) => self.ledger.try_judge(id, order, entry.held(), now),
            None => self
                .board
                .lane(order.instrument)
                .and_then(|lane| lane.caps.judge(order.price, order.qty)),
        };
        match answer {
            Some(Ok(())) => (self.tally.count(Verdict::Accept), order.price),
            Some(Err(reason)) => (self.tally.count(Verdict::Reject(reason)), order.price),
            None => self.enter_ledger(account, order, entry, now),
        }
    }

    /// The same, where only the ledger can tell: the account trades many instruments, or is near a
    /// limit.
    #[inline(never)]
    fn enter_ledger(
        &mut self,
        account: Option<AccountId>,
        order: &Order,
        entry: Entry,
        now: Timestamp,
    ) -> (Verdict, Price) {
        let is_small = self
            .board
            .lane(order.instrument)
            .is_some_and(|lane| lane.caps.allow(order.price, order.qty));
        let Some(id) = account.filter(|_| is_small) else {
            return self.enter_exactly(account, order, entry, now);
        };
        match self.ledger.admit(&self.board, id, order, entry.held(), Ok(()), now) {
            Ok(()) => (self.tally.count(Verdict::Accept), order.price),
            Err(reason) => (self.tally.count(Verdict::Reject(reason)), order.price),
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn enter_exactly(
        &mut self,
        account: Option<AccountId>,
        order: &Order,
        entry: Entry,
        now: Timestamp,
    ) -> (Verdict, Price) {
        let passed = self.judge(account, order, entry, now);
        let verdict = self.tally.count(Verdict::of(passed.map(|passed| passed.rests)));
        (verdict, passed.map_or(order.price, |passed| passed.price))
    }

    #[inline(always)]
    fn judge(
        &mut self,
        account: Option<AccountId>,
        order: &Order,
        entry: Entry,
        now: Timestamp,
    ) -> Result<Passed, Reason> {
        self.ready_for(order.instrument, now)?;
        let view = self.board.view(order.instrument)?;
        let passed = view.order(order, entry)?;
        let size = view.size(passed.price, order.qty);
        let Some(id) = account else { return size.map(|()| passed) };
        let priced = Order { price: passed.price, ..*order };
        let answer = self.ledger.try_judge(id, &priced, entry.held(), now);
        answer.unwrap_or_else(|| {
            self.ledger.admit(&self.board, id, &priced, entry.held(), size, now)
        })?;
        Ok(passed)
    }
}
