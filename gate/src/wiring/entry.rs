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
            return match account {
                None if lane.is_small(order.qty) => self.answer(order, Ok(())),
                None => self.enter_large(order, entry, now),
                Some(id) if self.ledger.try_admit(id, order, entry.held(), now) => {
                    self.answer(order, Ok(()))
                }
                Some(id) => self.enter_account(id, order, entry, now),
            };
        }
        self.enter_exactly(account, order, entry, now)
    }

    #[inline(always)]
    fn answer(&mut self, order: &Order, answer: Result<(), Reason>) -> (Verdict, Price) {
        let verdict = match answer {
            Ok(()) => self.tally.count(Verdict::Accept),
            Err(reason) => self.tally.count(Verdict::Reject(reason)),
        };
        (verdict, order.price)
    }

    /// The lane is open, and does not take the price.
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
            Some(reason) => self.answer(order, Err(reason)),
            None => self.enter_exactly(account, order, entry, now),
        }
    }

    /// The lane takes the price of an order with no account, and its notional must be worked out.
    #[cold]
    #[inline(never)]
    fn enter_large(&mut self, order: &Order, entry: Entry, now: Timestamp) -> (Verdict, Price) {
        let lane = self.board.lane(order.instrument);
        match lane.and_then(|lane| lane.caps.judge(order.price, order.qty)) {
            Some(answer) => self.answer(order, answer),
            None => self.enter_exactly(None, order, entry, now),
        }
    }

    /// The lane takes the price, and the account's wallet did not admit the order at a glance.
    #[cold]
    #[inline(never)]
    fn enter_account(
        &mut self,
        id: AccountId,
        order: &Order,
        entry: Entry,
        now: Timestamp,
    ) -> (Verdict, Price) {
        match self.ledger.try_judge(id, order, entry.held(), now) {
            Some(answer) => self.answer(order, answer),
            None => self.enter_exactly(Some(id), order, entry, now),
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
