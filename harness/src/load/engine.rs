//! A matching engine for one instrument, with a guard in front of the book.

use std::ops::RangeInclusive;

use limitgate::{
    AccountId, Batch, Change, Checker, InstrumentId, Link, Order, Price, ProductId, Qty, Reason,
    Reservation, Side, State, Tif, Timestamp, Transition, Verdict,
};

use super::book::{Book, Resting};
use super::flow::Message;

const CAPACITY: usize = 1 << 16;

/// What the engine asks of the gate. A benchmark puts nothing behind it, to time the bare engine.
pub trait Guard {
    type Held: Copy;

    fn poll(&mut self, now: Timestamp) -> Option<Transition>;
    fn is_stale(&mut self, now: Timestamp) -> bool;
    /// The verdict, the order's limit price, and what it holds.
    fn admit(
        &mut self,
        account: AccountId,
        order: &Order,
        now: Timestamp,
    ) -> Result<(Verdict, Price, Self::Held), Reason>;
    fn cancel(&mut self, held: &mut Self::Held, now: Timestamp) -> bool;
    fn release(&mut self, held: &mut Self::Held);
    fn fill(&mut self, held: &mut Self::Held, qty: Qty, now: Timestamp);
    fn trade(
        &mut self,
        id: InstrumentId,
        price: Price,
        qty: Qty,
        now: Timestamp,
    ) -> Result<(), Reason>;
    fn quote(&mut self, id: InstrumentId, bid: Option<Price>, ask: Option<Price>, now: Timestamp);
    fn range(&mut self, id: InstrumentId, now: Timestamp) -> Result<RangeInclusive<Price>, Reason>;
    fn recheck(&mut self, id: InstrumentId, batch: &Batch<'_>, verdicts: &mut [Verdict]);
    fn is_day_order(held: &Self::Held) -> bool;
}

impl<L: Link> Guard for Checker<L> {
    type Held = Reservation;

    #[inline]
    fn poll(&mut self, now: Timestamp) -> Option<Transition> {
        Checker::poll(self, now)
    }

    #[inline]
    fn is_stale(&mut self, now: Timestamp) -> bool {
        Checker::is_stale(self, now)
    }

    #[inline]
    fn admit(
        &mut self,
        account: AccountId,
        order: &Order,
        now: Timestamp,
    ) -> Result<(Verdict, Price, Reservation), Reason> {
        Checker::admit(self, account, order, now)
            .map(|it| (it.verdict, it.reservation.price(), it.reservation))
    }

    #[inline]
    fn cancel(&mut self, held: &mut Reservation, now: Timestamp) -> bool {
        Checker::cancel(self, held, now).is_ok()
    }

    #[inline]
    fn release(&mut self, held: &mut Reservation) {
        Checker::release(self, held).expect("an order in the book is working");
    }

    #[inline]
    fn fill(&mut self, held: &mut Reservation, qty: Qty, now: Timestamp) {
        Checker::fill(self, held, qty, now).expect("the book fills no more than is open");
    }

    #[inline]
    fn trade(
        &mut self,
        id: InstrumentId,
        price: Price,
        qty: Qty,
        now: Timestamp,
    ) -> Result<(), Reason> {
        Checker::trade(self, id, price, qty, now)
    }

    #[inline]
    fn quote(&mut self, id: InstrumentId, bid: Option<Price>, ask: Option<Price>, now: Timestamp) {
        _ = Checker::quote(self, id, bid, ask, now);
    }

    fn range(&mut self, id: InstrumentId, now: Timestamp) -> Result<RangeInclusive<Price>, Reason> {
        Checker::range(self, id, now)
    }

    fn recheck(&mut self, id: InstrumentId, batch: &Batch<'_>, verdicts: &mut [Verdict]) {
        Checker::recheck(self, id, batch, verdicts);
    }

    fn is_day_order(held: &Reservation) -> bool {
        held.order().tif() != Tif::Gtc
    }
}

/// Sees what the engine does.
pub trait Witness {
    fn transition(&mut self, _: &Transition) {}
    fn trade(&mut self, _: Timestamp, _: Price) {}
    /// The engine is waiting for the monitor.
    fn wait(&mut self) {
        std::hint::spin_loop();
    }
}

pub struct Engine<G: Guard, W> {
    pub guard: G,
    pub witness: W,
    pub trades: u64,
    instrument: InstrumentId,
    product: ProductId,
    book: Book<G::Held>,
    quoted: (Option<Price>, Option<Price>),
    /// Columns for the batch check, and the ids that go with them.
    scratch: (Vec<u64>, Vec<Price>, Vec<Qty>, Vec<Verdict>),
}

impl<G: Guard, W: Witness> Engine<G, W> {
    pub fn new(
        guard: G,
        witness: W,
        instrument: InstrumentId,
        product: ProductId,
        tick: Price,
    ) -> Self {
        let scratch = (
            Vec::with_capacity(CAPACITY),
            Vec::with_capacity(CAPACITY),
            Vec::with_capacity(CAPACITY),
            vec![Verdict::Accept; CAPACITY],
        );
        let ticks = (Price::from_int(80_000).nanos() / tick.nanos()).min(1 << 22) as usize;
        Engine {
            guard,
            witness,
            trades: 0,
            instrument,
            product,
            book: Book::new(tick, ticks, CAPACITY),
            quoted: (None, None),
            scratch,
        }
    }

    /// Cancels the order that the message replaces, then checks, matches and books the new one.
    #[inline]
    pub fn submit(&mut self, message: &Message) -> Verdict {
        let (now, order) = (message.time, &message.order);
        self.follow(now);
        if let Some(old) = self.book.get(message.replaces)
            && self.guard.cancel(&mut old.held, now)
        {
            self.book.reduce(message.replaces, Qty(u64::MAX));
        }
        let verdict = match self.retry(|guard| guard.admit(message.account, order, now)) {
            Ok((verdict, price, held)) => {
                let mut new =
                    Resting { id: message.id, side: order.side(), price, qty: order.qty(), held };
                if verdict == Verdict::Accept {
                    self.take(&mut new, now);
                }
                if new.qty > Qty(0) && (order.tif() == Tif::Ioc || !self.book.insert(new)) {
                    self.guard.release(&mut new.held);
                }
                verdict
            }
            Err(reason) => Verdict::Reject(reason),
        };
        self.quote(now);
        verdict
    }

    /// Acts on every transition up to `now`, waiting for the monitor if it has to.
    #[inline]
    pub fn follow(&mut self, now: Timestamp) {
        loop {
            // Asking takes transitions in, so it comes first: a reopening must uncross the book
            // before any order matches.
            let is_stale = self.guard.is_stale(now);
            match self.guard.poll(now) {
                Some(transition) => self.act_on(&transition, now),
                None if is_stale => self.witness.wait(),
                None => return,
            }
        }
    }

    /// Asks again while the answer is `stale`. The book is left alone meanwhile, so the transitions
    /// that end the wait are acted on by the next `follow`.
    #[inline]
    fn retry<T>(&mut self, mut ask: impl FnMut(&mut G) -> Result<T, Reason>) -> Result<T, Reason> {
        loop {
            match ask(&mut self.guard) {
                Err(Reason::Stale) => self.witness.wait(),
                answer => return answer,
            }
        }
    }

    #[cold]
    fn act_on(&mut self, transition: &Transition, now: Timestamp) {
        self.witness.transition(transition);
        match transition.change {
            Change::Product { product, status, .. }
                if product == self.product && status.futures == State::Open =>
            {
                self.uncross(now)
            }
            Change::DayStarted { product, .. } if product == self.product => {
                [Side::Buy, Side::Sell].into_iter().for_each(|side| self.recheck(side));
                // The close made the gate forget the quote.
                self.quoted = (None, None);
            }
            Change::DayEnded { product, .. } if product == self.product => {
                self.scratch.0.clear();
                self.scratch.0.extend(
                    self.book
                        .orders()
                        .filter(|order| G::is_day_order(&order.held))
                        .map(|order| order.id),
                );
                (0..self.scratch.0.len()).for_each(|index| self.remove(self.scratch.0[index]));
            }
            _ => {}
        }
    }

    /// Removes the orders from earlier days that today's limits do not allow.
    fn recheck(&mut self, side: Side) {
        let (ids, prices, qtys, verdicts) = &mut self.scratch;
        ids.clear();
        prices.clear();
        qtys.clear();
        for order in self.book.orders().filter(|order| order.side == side) {
            ids.push(order.id);
            prices.push(order.price);
            qtys.push(order.qty);
        }
        self.guard.recheck(
            self.instrument,
            &Batch::new(side, prices, qtys).with_tif(Tif::Gtc),
            verdicts,
        );
        for index in 0..ids.len() {
            if self.scratch.3[index].reason().is_some() {
                self.remove(self.scratch.0[index]);
            }
        }
    }

    fn remove(&mut self, id: u64) {
        if let Some(order) = self.book.get(id) {
            self.guard.release(&mut order.held);
            self.book.reduce(id, Qty(u64::MAX));
        }
    }

    /// Prints a trade, if the gate allows it.
    #[inline]
    fn print(&mut self, price: Price, qty: Qty, now: Timestamp) -> bool {
        let instrument = self.instrument;
        let is_allowed = self.retry(|guard| guard.trade(instrument, price, qty, now)).is_ok();
        if is_allowed {
            self.trades += 1;
            self.witness.trade(now, price);
        }
        is_allowed
    }

    #[inline]
    fn fill_front(&mut self, side: Side, qty: Qty, now: Timestamp) {
        if let Some(order) = self.book.front(side) {
            self.guard.fill(&mut order.held, qty, now);
            let id = order.id;
            self.book.reduce(id, qty);
        }
    }

    /// The front order's price and quantity, if it would trade at `limit`.
    #[inline]
    fn willing(&mut self, side: Side, limit: Price) -> Option<(Price, Qty)> {
        let order = self.book.front(side)?;
        (if side == Side::Buy { order.price >= limit } else { order.price <= limit })
            .then_some((order.price, order.qty))
    }

    #[inline]
    fn take(&mut self, new: &mut Resting<G::Held>, now: Timestamp) {
        while let Some((price, open)) =
            self.willing(new.side.opposite(), new.price).filter(|_| new.qty > Qty(0))
        {
            let qty = open.min(new.qty);
            if !self.print(price, qty, now) {
                return;
            }
            self.fill_front(new.side.opposite(), qty, now);
            self.guard.fill(&mut new.held, qty, now);
            new.qty.0 -= qty.0;
        }
    }

    fn uncross(&mut self, now: Timestamp) {
        let instrument = self.instrument;
        let range = self.retry(|guard| guard.range(instrument, now));
        let Some(price) = range.ok().and_then(|range| self.book.auction_price(&range)) else {
            return;
        };
        while let Some(qty) = self
            .willing(Side::Buy, price)
            .zip(self.willing(Side::Sell, price))
            .map(|(bid, ask)| bid.1.min(ask.1))
        {
            if !self.print(price, qty, now) {
                break;
            }
            [Side::Buy, Side::Sell].into_iter().for_each(|side| self.fill_front(side, qty, now));
        }
        self.quote(now);
    }

    #[inline]
    fn quote(&mut self, now: Timestamp) {
        let top = (self.book.best(Side::Buy), self.book.best(Side::Sell));
        if std::mem::replace(&mut self.quoted, top) != top {
            // A quote that found the ring full would count from later, and change the day.
            while self.guard.is_stale(now) {
                self.witness.wait();
            }
            self.guard.quote(self.instrument, top.0, top.1, now);
        }
    }
}
