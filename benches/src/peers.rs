//! What an engine might use instead: a locked map of floats, or openpit.

use std::collections::HashMap;
use std::hint::black_box;
use std::sync::RwLock;

use limitgate::{Reason, Verdict};
use openpit::param::{AccountId, Asset, Price, Quantity, Side, TradeAmount, Volume};
use openpit::pretrade::policies::{
    OrderSizeBrokerBarrier, OrderSizeLimit, OrderSizeLimitPolicy, OrderSizeLimitSettings,
};
use openpit::pretrade::{
    PreTradeContext, PreTradePolicy, Reject, RejectCode, RejectScope, Rejects,
};
use openpit::storage::NoLocking;
use openpit::{Engine, Instrument, LocalEngine, OrderOperation, SyncMode};

use crate::market::*;
use crate::race::time;

pub struct Baseline(RwLock<HashMap<usize, [f64; 5]>>);

impl Baseline {
    pub fn new(instruments: usize) -> Baseline {
        let row = [LOWER, UPPER, TICK, MAX_QTY as i32, MAX_VALUE].map(f64::from);
        Baseline(RwLock::new((0..instruments).map(|index| (index, row)).collect()))
    }

    pub fn check_all(&self, market: &mut Market, _: i64, verdicts: &mut [Verdict]) {
        for (order, verdict) in market.orders.iter().zip(verdicts) {
            let [lower, upper, tick, max_qty, max_value] =
                self.0.read().unwrap()[&order.instrument().index()];
            let (price, qty) =
                (order.price().unwrap_or_default().nanos() as f64 / 1e9, order.qty().0 as f64);
            *verdict = match () {
                _ if (price / tick).fract() != 0.0 => Verdict::Reject(Reason::OffTick),
                _ if price > upper => Verdict::Reject(Reason::AboveLimit),
                _ if price < lower => Verdict::Reject(Reason::BelowLimit),
                _ if qty > max_qty => Verdict::Reject(Reason::MaxQty),
                _ if price * qty > max_value => Verdict::Reject(Reason::MaxNotional),
                _ => Verdict::Accept,
            };
        }
    }
}

/// openpit has no price band or tick. This one has a single row, so it looks nothing up.
struct BandAndTick([Price; 3]);

impl<S: SyncMode + ?Sized> PreTradePolicy<OrderOperation, (), (), S> for BandAndTick {
    fn name(&self) -> &str {
        "band"
    }

    fn check_pre_trade_start(
        &self,
        _: &PreTradeContext<S::StorageLockingPolicyFactory>,
        order: &OrderOperation,
    ) -> Result<(), Rejects> {
        let [lower, upper, tick] = self.0;
        match order.price {
            Some(price)
                if lower <= price
                    && price <= upper
                    && (price.to_decimal() % tick.to_decimal()).is_zero() =>
            {
                Ok(())
            }
            _ => {
                Err(Reject::new("", RejectScope::Order, RejectCode::InvalidFieldValue, "", "")
                    .into())
            }
        }
    }
}

/// A single-threaded engine with no locking, and orders in its own types.
pub struct Openpit {
    engine: LocalEngine<OrderOperation, (), ()>,
    orders: Vec<OrderOperation>,
    expected: Vec<bool>,
}

impl Openpit {
    pub fn new(market: &Market) -> Openpit {
        let price = |value: &dyn ToString| Price::from_str(&value.to_string()).unwrap();
        let quantity = |qty: u64| Quantity::from_str(&qty.to_string()).unwrap();
        let limit = OrderSizeLimit {
            max_quantity: Some(quantity(MAX_QTY)),
            max_notional: Volume::from_str(&MAX_VALUE.to_string()).ok(),
        };
        let size = OrderSizeLimitPolicy::<NoLocking>::new(
            OrderSizeLimitSettings::new(Some(OrderSizeBrokerBarrier { limit }), [], []).unwrap(),
        );
        let band = BandAndTick([LOWER, UPPER, TICK].map(|whole| price(&whole)));
        let orders =
            market.orders.iter().zip(&market.accounts).map(|(order, account)| OrderOperation {
                instrument: Instrument::new(
                    Asset::new(format!("I{}", order.instrument().index())).unwrap(),
                    Asset::new("JPY").unwrap(),
                ),
                account_id: AccountId::from_u64(u64::from(account.0) + 1),
                side: if order.side() == limitgate::Side::Buy { Side::Buy } else { Side::Sell },
                trade_amount: TradeAmount::Quantity(quantity(order.qty().0)),
                price: order.price().map(|limit| price(&limit)),
            });
        Openpit {
            engine: Engine::builder::<OrderOperation, (), ()>()
                .no_sync()
                .pre_trade(band)
                .pre_trade(size)
                .build()
                .unwrap(),
            orders: orders.collect(),
            expected: market.expected.iter().map(|&verdict| verdict == Verdict::Accept).collect(),
        }
    }

    /// It takes each order by value, so the copies are made before the clock starts.
    fn round(&self, passes: impl Fn(OrderOperation) -> bool) -> f64 {
        let (mut orders, mut passed) = (self.orders.clone(), Vec::with_capacity(ORDERS));
        let nanos = time(ORDERS, || passed.extend(black_box(&mut orders).drain(..).map(passes)));
        assert!(passed == self.expected, "openpit gave other verdicts");
        nanos
    }

    /// The faster of its two ways to a verdict alone.
    pub fn verdicts(&self) -> f64 {
        let started = self.round(|order| self.engine.start_pre_trade(order).is_ok());
        started.min(self.round(|order| self.engine.start_pre_trade_dry_run(order).is_pass()))
    }

    pub fn commits(&self) -> f64 {
        self.round(|order| {
            self.engine.execute_pre_trade(order).map(|mut reservation| reservation.commit()).is_ok()
        })
    }
}
