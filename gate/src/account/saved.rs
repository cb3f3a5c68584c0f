//! The part of the ledger that settings cannot rebuild.

use serde::{Deserialize, Serialize};

use super::{Instruments, Ledger, Position};
use crate::Error;
use crate::message::{AccountId, InstrumentId, MAX_CONTRACTS};
use crate::units::Timestamp;

/// Its layout is part of the snapshot format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SavedLedger {
    /// Each with its position, and its working buys and sells.
    holdings: Vec<(AccountId, InstrumentId, i64, [u64; 2])>,
    /// Each open account's debt, and when it was that.
    throttles: Vec<(AccountId, u64, Timestamp)>,
}

impl Ledger {
    pub(crate) fn save(&self) -> SavedLedger {
        let holdings = self.holdings.entries().iter().filter_map(|holding| {
            let it = Some(self.true_position(holding)).filter(|&it| it != Position::default())?;
            Some((
                holding.account(),
                holding.instrument(),
                it.net,
                [it.working_buy.0, it.working_sell.0],
            ))
        });
        let mut holdings: Vec<_> = holdings.collect();
        holdings.sort_unstable();
        let throttles =
            (0..).map(AccountId).zip(&self.wallets).filter(|&(id, _)| self.owner(id).is_some());
        let throttles = throttles.map(|(id, wallet)| (id, wallet.throttle.save()));
        SavedLedger {
            holdings,
            throttles: throttles.map(|(id, (debt, since))| (id, debt, since)).collect(),
        }
    }

    pub(crate) fn restore(
        &mut self,
        market: &impl Instruments,
        saved: &SavedLedger,
    ) -> Result<(), Error> {
        for &(account, instrument, position, working) in &saved.holdings {
            let is_known = self.position(market, account, instrument).is_ok()
                && market.facts(instrument).is_some();
            if !is_known || working.iter().any(|&qty| qty > MAX_CONTRACTS) {
                return Err(Error::Damaged("a holding fits no account or instrument"));
            }
            let index = self
                .open_holding(market, account, instrument)
                .ok_or(Error::Capacity("holdings"))?;
            self.rebook(index, |holding| (holding.position, holding.working) = (position, working));
        }
        for &(id, debt, since) in &saved.throttles {
            if let Some(wallet) = self.wallets.get_mut(id.0 as usize) {
                wallet.throttle.restore(debt, since);
            }
        }
        Ok(())
    }
}
