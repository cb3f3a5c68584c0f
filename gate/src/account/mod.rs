//! Accounts, their holdings, and their owners' exposure.
//!
//! Most orders touch only their account's wallet. The rest read the account's holding in the
//! contract and its owner's exposure in the family of products. The sums are kept up to date, so
//! the cost does not grow with an owner's orders, accounts or options. Nothing here allocates,
//! locks, divides or panics.

mod admit;
mod holding;
mod lending;
mod reservation;
mod rules;
mod saved;
mod throttle;
mod wallet;

pub use holding::Position;
use holding::{Exposure, Holding};
pub use reservation::{Admitted, Reservation};
pub(crate) use saved::SavedLedger;
use wallet::{Annex, Wallet};

use crate::Config;
use crate::message::{Caps, Catalog, Class, InstrumentId, OwnerId, ProductId, Settings, Terms};
use crate::table::Table;
use crate::units::{Month, Price};

/// What the ledger needs to know of an instrument.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facts {
    pub(crate) product: ProductId,
    pub(crate) class: Class,
    pub(crate) is_put: bool,
    /// For an option, its future's month.
    pub(crate) month: Month,
    pub(crate) legs: [InstrumentId; 2],
    /// The market's own.
    pub(crate) caps: Caps,
    /// The lowest and the highest price that can match today.
    pub(crate) prices: (Price, Price),
}

/// Where the ledger learns about the market.
pub(crate) trait Instruments {
    /// `None` if it is not listed.
    fn facts(&self, id: InstrumentId) -> Option<Facts>;
    /// True only for a listed outright or option. It is quicker than `facts`, and may miss some.
    fn is_booked_alone(&self, id: InstrumentId) -> bool;
    fn terms(&self, product: ProductId) -> Option<&Terms>;
    fn spot(&self, product: ProductId) -> Option<Month>;
    fn settings(&self) -> &Settings;
}

#[derive(Clone, Copy, Debug)]
struct Account {
    owner: OwnerId,
    is_open: bool,
    /// These two are the account's own switch or its owner's.
    is_killed: bool,
    is_reduce_only: bool,
    /// How many more orders go through the ledger before it is offered an allowance. It is zero
    /// unless the account is open, and neither killed nor reduce-only.
    patience: u8,
}

#[derive(Debug)]
pub(crate) struct Ledger {
    /// These three are by account.
    accounts: Vec<Account>,
    wallets: Vec<Wallet>,
    annexes: Vec<Annex>,
    holdings: Table<Holding>,
    exposures: Table<Exposure>,
    /// Each instrument's holdings as a chain: the first by slot, the next by holding. A link is an
    /// index plus one.
    first: Box<[u32]>,
    next: Box<[u32]>,
    /// By holding: the next that borrows from the same exposure.
    borrowers: Box<[lending::Borrower]>,
    /// How many allowances are out.
    lent: usize,
    /// By family: the products that count towards its limits.
    members: Vec<Vec<ProductId>>,
    /// Changes whenever a value that holdings keep a copy of may have.
    epoch: u32,
    /// Exposure is summed by month too, once any month has a limit.
    by_month: bool,
    has_levels: bool,
    /// How many more holdings must empty before a full table is swept again.
    sweep_in: usize,
    capacity: usize,
}

impl Ledger {
    pub(crate) fn new(catalog: &Catalog, config: &Config) -> Ledger {
        let mut members = vec![Vec::new(); catalog.products.len()];
        for (product, terms) in (0..).map(ProductId).zip(&catalog.products) {
            members
                .get_mut(terms.family.index())
                .into_iter()
                .for_each(|family| family.push(product));
        }
        Ledger {
            accounts: Vec::with_capacity(config.accounts),
            wallets: Vec::with_capacity(config.accounts),
            annexes: Vec::with_capacity(config.accounts),
            holdings: Table::new(config.holdings),
            exposures: Table::new(2 * config.holdings),
            first: vec![0; config.instruments].into(),
            next: vec![0; config.holdings].into(),
            borrowers: vec![lending::UNCHAINED; config.holdings].into(),
            lent: 0,
            members,
            epoch: 1,
            by_month: false,
            has_levels: false,
            sweep_in: 0,
            capacity: config.accounts,
        }
    }
}
