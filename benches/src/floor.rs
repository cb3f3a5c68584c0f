//! The least code that gives the same verdicts: one row, an empty poll, a deadline and a state.

use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering};

use limitgate::{Order, Price, Reason, Verdict};

use crate::market::*;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row {
    lower: i64,
    inverse: u64,
    steps: u64,
    most: u64,
    /// The largest quantity that passes at any price, which spares most orders a multiplication.
    sure_qty: u64,
    max_qty: u64,
    max_value: u64,
    shift: u32,
    product: u8,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Account {
    working: [u64; 2],
    limit: u64,
    /// The throttle as a virtual schedule: when its bucket is next full.
    due: i64,
    interval: i64,
    tolerance: i64,
}

pub struct Floor {
    rows: Vec<Row>,
    accounts: Vec<Account>,
    halted: [bool; 256],
    stamp: Box<AtomicU64>,
    awaited: u64,
    deadline: i64,
}

impl Floor {
    pub fn new(instruments: usize, accounts: usize) -> Floor {
        let [lower, upper, tick, max_value] =
            [LOWER, UPPER, TICK, MAX_VALUE].map(|whole| Price::from_int(whole).nanos());
        let shift = tick.trailing_zeros();
        let odd = tick as u64 >> shift;
        // In a group of order 2⁶³, the inverse is the power 2⁶³ − 1.
        let inverse = (0..63).fold(1_u64, |power, _| power.wrapping_mul(power).wrapping_mul(odd));
        let row = |index: usize| {
            let (steps, product) = (((upper - lower) / tick) as u64, (index / PER_PRODUCT) as u8);
            Row {
                lower,
                inverse,
                steps,
                most: u64::MAX / tick as u64,
                sure_qty: MAX_QTY.min((max_value / upper) as u64),
                max_qty: MAX_QTY,
                max_value: max_value as u64,
                shift,
                product,
            }
        };
        let account = Account {
            working: [0; 2],
            limit: POSITION_LIMIT,
            due: 0,
            interval: 500,
            tolerance: 500_000,
        };
        let (rows, accounts) = ((0..instruments).map(row).collect(), vec![account; accounts]);
        black_box(Floor {
            rows,
            accounts,
            halted: [false; 256],
            stamp: Box::default(),
            awaited: 1,
            deadline: i64::MAX,
        })
    }

    #[inline(always)]
    fn check(&self, order: &Order, now: i64) -> Result<(), Reason> {
        if self.stamp.load(Ordering::Acquire) == self.awaited || now >= self.deadline {
            return Err(Reason::Stale);
        }
        let row = self.rows.get(order.instrument().index()).ok_or(Reason::UnknownSymbol)?;
        if self.halted[usize::from(row.product)] {
            return Err(Reason::Halted);
        }
        let (price, qty) = (order.price().ok_or(Reason::NoMarket)?.nanos(), order.qty().0);
        let count = |distance: u64| distance.wrapping_mul(row.inverse).rotate_right(row.shift);
        let is_within = count(price.wrapping_sub(row.lower) as u64) <= row.steps;
        if !is_within {
            std::hint::cold_path();
            const FAULTS: [Reason; 4] =
                [Reason::AboveLimit, Reason::BelowLimit, Reason::OffTick, Reason::OffTick];
            let is_off_tick = count(price.unsigned_abs()) > row.most;
            return Err(FAULTS[2 * usize::from(is_off_tick) + usize::from(price < row.lower)]);
        }
        if qty.wrapping_sub(1) < row.sure_qty {
            return Ok(());
        }
        std::hint::cold_path();
        const ANSWERS: [Result<(), Reason>; 4] =
            [Ok(()), Err(Reason::MaxNotional), Err(Reason::MaxQty), Err(Reason::MaxQty)];
        let is_too_dear = price.unsigned_abs().saturating_mul(qty) > row.max_value;
        if qty == 0 {
            Err(Reason::BadQty)
        } else {
            ANSWERS[2 * usize::from(qty > row.max_qty) + usize::from(is_too_dear)]
        }
    }

    #[inline(never)]
    pub fn check_all(&self, market: &mut Market, start: i64, verdicts: &mut [Verdict]) {
        let mut now = start;
        for (order, verdict) in market.orders.iter().zip(verdicts) {
            now += 1000;
            *verdict = self.check(order, now).map_or_else(Verdict::Reject, |()| Verdict::Accept);
        }
    }

    #[inline(never)]
    pub fn admit_all(&mut self, market: &mut Market, start: i64, verdicts: &mut [Verdict]) {
        let mut now = start;
        for ((order, account), verdict) in market.orders.iter().zip(&market.accounts).zip(verdicts)
        {
            now += 1000;
            let admitted = self.check(order, now).and_then(|()| {
                let account =
                    self.accounts.get_mut(account.0 as usize).ok_or(Reason::UnknownAccount)?;
                let (working, due) = (
                    account.working[order.side() as usize] + order.qty().0,
                    account.due.max(now) + account.interval,
                );
                if working > account.limit {
                    return Err(Reason::PositionLimit);
                }
                if due - now > account.tolerance {
                    return Err(Reason::Throttled);
                }
                (account.working[order.side() as usize], account.due) = (working, due);
                Ok(())
            });
            *verdict = admitted.map_or_else(Verdict::Reject, |()| Verdict::Accept);
        }
    }
}
