//! What an admitted order holds.

use serde::{Deserialize, Serialize};

use crate::message::{AccountId, Order, Reason, Verdict};
use crate::units::{Price, Qty};

/// An admitted order's claim on its account's limits. The engine stores it with the order and
/// hands it back on each amend, fill and cancel, which update it in place. Once nothing is open,
/// every use of it is an `unknown_order`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[must_use = "it is the only way to give back what the order holds"]
pub struct Reservation {
    pub(crate) order: Order,
    pub(crate) account: Option<AccountId>,
}

impl Reservation {
    /// Rebuilds one from its [`order`](Self::order) and [`account`](Self::account), for an engine
    /// that stores those in its own form. `None` for a market order, which no reservation has.
    #[inline]
    pub fn from_parts(order: Order, account: Option<AccountId>) -> Option<Reservation> {
        (!order.market).then_some(Reservation { order, account })
    }

    /// The order as it stands: always a limit order, with its open quantity.
    #[inline]
    pub fn order(&self) -> &Order {
        &self.order
    }

    /// Its limit price. A market order has the one that the gate gave it.
    #[inline]
    pub fn price(&self) -> Price {
        self.order.price
    }

    /// What is still open.
    #[inline]
    pub fn open(&self) -> Qty {
        self.order.qty
    }

    /// Whose it is.
    #[inline]
    pub fn account(&self) -> Option<AccountId> {
        self.account
    }

    #[inline]
    pub(crate) fn check_working(&self) -> Result<(), Reason> {
        if self.order.qty == Qty(0) { Err(Reason::UnknownOrder) } else { Ok(()) }
    }
}

/// An order that was not rejected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
#[non_exhaustive]
pub struct Admitted {
    /// [`Verdict::Accept`] or [`Verdict::Rest`].
    pub verdict: Verdict,
    /// What it holds.
    pub reservation: Reservation,
}
