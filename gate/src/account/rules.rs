//! How settings reach accounts, holdings and exposures.

use super::holding::Exposure;
use super::{Account, Annex, Instruments, Ledger, Wallet};
use crate::message::{
    AccountId, Alert, Caps, Change, Class, Holder, InstrumentId, OwnerId, ProductId, Scope, Setting,
};
use crate::units::{Notional, Qty, Ratio, SCALE, Timestamp};

/// An account's largest quantity and notional in one instrument.
pub(super) fn caps(
    market: &impl Instruments,
    account: AccountId,
    id: InstrumentId,
    product: ProductId,
) -> (Qty, Option<Notional>) {
    let value = |kind| market.settings().nearest(Holder::Account(account), id, product, kind);
    (
        Qty(value(Setting::MaxQty(None)).map_or(u64::MAX, |most| most as u64)),
        value(Setting::MaxNotional(None)).map(Notional::from_nanos),
    )
}

impl Ledger {
    /// Follows a change that the market's table has taken already.
    pub(crate) fn apply(&mut self, market: &impl Instruments, change: &Change, now: Timestamp) {
        match *change {
            Change::Delisted { instrument } => {
                self.rebook_all(instrument, |holding| {
                    (holding.position, holding.working) = (0, [0; 2])
                });
            }
            Change::Limits { instrument, .. } => {
                self.for_holders(instrument, |ledger, account, _| {
                    ledger.recall(account, instrument)
                });
            }
            Change::DayStarted { .. } => {
                self.outdate(Holder::Everyone);
                self.make_room(market, self.holdings.entries().len());
            }
            Change::Setting { holder, scope, new, .. } => self.set(market, holder, scope, new, now),
            _ => {}
        }
    }

    /// Gives up every copy of a value that `holder` had.
    fn outdate(&mut self, holder: Holder) {
        self.epoch = self.epoch.wrapping_add(1).max(1);
        match holder {
            Holder::Everyone => self.recall_all(),
            _ => self.for_accounts(holder, Ledger::recall_account),
        }
    }

    fn for_accounts(&mut self, holder: Holder, mut work: impl FnMut(&mut Ledger, AccountId)) {
        if let Holder::Account(id) = holder {
            return work(self, id);
        }
        for id in (0..self.accounts.len() as u32).map(AccountId) {
            if self.owner(id).is_some_and(|owner| holder == Holder::Owner(owner)) {
                work(self, id);
            }
        }
    }

    fn set(
        &mut self,
        market: &impl Instruments,
        holder: Holder,
        scope: Scope,
        setting: Setting,
        now: Timestamp,
    ) {
        match (setting, holder, scope) {
            (Setting::Band(_) | Setting::Protection(_) | Setting::Position(_), ..) => {}
            (Setting::Delta(_), _, Scope::Instrument(id)) => {
                let weight = self.weight(market, id);
                self.rebook_all(id, |holding| holding.weight = weight);
            }
            (Setting::Owner(owner), Holder::Account(account), _) => {
                self.open(market, account, owner)
            }
            (Setting::Rate(_) | Setting::Burst(_), Holder::Account(id), _) => {
                let value = |kind| {
                    market.settings().value(holder, Scope::All, kind).map(|value| value as u64)
                };
                if let Some(wallet) = self.wallets.get_mut(id.0 as usize) {
                    wallet.throttle.configure(
                        value(Setting::Rate(None)),
                        value(Setting::Burst(None)),
                        now,
                    );
                }
            }
            (Setting::Killed(_) | Setting::ReduceOnly(_), ..) => {
                self.for_accounts(holder, |ledger, id| ledger.switch(market, id));
            }
            (Setting::SingleMonthLimit(_) | Setting::SpotMonthLimit(_), ..) if !self.by_month => {
                self.by_month = true;
                self.recount(market);
            }
            (Setting::Reportable(_) | Setting::Accountability(_), ..) => {
                // From now on the ledger must hear of each fill.
                if !std::mem::replace(&mut self.has_levels, true) {
                    self.recall_all();
                }
            }
            _ => self.outdate(holder),
        }
    }

    fn open(&mut self, market: &impl Instruments, id: AccountId, owner: OwnerId) {
        let index = id.0 as usize;
        if (self.accounts.len()..self.capacity).contains(&index) {
            let unopened = Account {
                owner,
                is_open: false,
                is_killed: false,
                is_reduce_only: false,
                patience: 0,
            };
            self.accounts.resize(index + 1, unopened);
            self.wallets.resize(index + 1, Wallet::EMPTY);
            self.annexes.resize(index + 1, Annex::EMPTY);
        }
        let Some(account) = self.accounts.get_mut(index) else { return };
        let moves = account.is_open && account.owner != owner;
        (account.owner, account.is_open) = (owner, true);
        self.switch(market, id);
        if moves && self.holdings.entries().iter().any(|holding| holding.account() == id) {
            self.recount(market);
        }
    }

    /// Works out an account's two switches from its own and its owner's.
    fn switch(&mut self, market: &impl Instruments, id: AccountId) {
        let Some(account) = self.accounts.get_mut(id.0 as usize) else { return };
        let holders = [Holder::Account(id), Holder::Owner(account.owner)];
        let is_on = |on: Setting| {
            holders
                .iter()
                .any(|&holder| market.settings().setting(holder, Scope::All, on) == Some(on))
        };
        (account.is_killed, account.is_reduce_only) =
            (is_on(Setting::Killed(true)), is_on(Setting::ReduceOnly(true)));
        account.patience = 0;
        self.recall_account(id);
    }

    /// What one contract counts: its product's ratio times its delta.
    pub(super) fn weight(&self, market: &impl Instruments, id: InstrumentId) -> i64 {
        let Some(facts) = market.facts(id) else { return 0 };
        let delta = match facts.class {
            Class::Outright | Class::Btic => SCALE,
            Class::Spread => 0,
            Class::Option => match market.settings().value(
                Holder::Everyone,
                Scope::Instrument(id),
                Setting::Delta(None),
            ) {
                Some(delta) => delta as i64,
                None if facts.is_put => -SCALE,
                None => SCALE,
            },
        };
        market.terms(facts.product).map_or(0, |terms| terms.ratio.nanos().saturating_mul(delta))
    }

    /// An owner's limit or level in a family, in the unit of a weight. Where it is set on several
    /// of the family's roots the lowest counts, and the owner's own replaces the market's.
    fn level(
        &self,
        market: &impl Instruments,
        owner: OwnerId,
        family: ProductId,
        kind: Setting,
    ) -> Option<i128> {
        let scaled = |holder, scope, ratio: Ratio| {
            Some(
                market.settings().value(holder, scope, kind)?
                    * i128::from(ratio.nanos())
                    * i128::from(SCALE),
            )
        };
        let members = self.members.get(family.index())?;
        [Holder::Owner(owner), Holder::Everyone].into_iter().find_map(|holder| {
            let by_root = members.iter().filter_map(|&member| {
                scaled(holder, Scope::Product(member), market.terms(member)?.ratio)
            });
            by_root.min().or_else(|| scaled(holder, Scope::All, Ratio::ONE))
        })
    }

    /// Renews a holding's copies of its size caps and its exposures' limits.
    pub(super) fn renew(&mut self, market: &impl Instruments, index: usize) -> Option<()> {
        let holding = *self.holdings.entries().get(index)?;
        let facts = market.facts(holding.instrument())?;
        let (owner, terms) =
            (self.accounts.get(holding.account().0 as usize)?.owner, market.terms(facts.product)?);
        let level = |kind| self.level(market, owner, terms.family, kind).unwrap_or(i128::MAX);
        let is_spot = market.spot(terms.family) == Some(facts.month);
        let month_limit = match self.by_month {
            true if is_spot => {
                level(Setting::SingleMonthLimit(None)).min(level(Setting::SpotMonthLimit(None)))
            }
            true => level(Setting::SingleMonthLimit(None)),
            false => i128::MAX,
        };
        for (place, limit) in
            holding.exposures.into_iter().zip([level(Setting::PositionLimit(None)), month_limit])
        {
            self.exposures
                .entries_mut()
                .get_mut(place as usize)
                .into_iter()
                .for_each(|exposure| exposure.limit = limit);
        }
        let (max_qty, max_notional) =
            caps(market, holding.account(), holding.instrument(), facts.product);
        let holding = self.holdings.entries_mut().get_mut(index)?;
        holding.caps = Caps::new(max_qty, max_notional, terms).tightest(facts.caps);
        holding.epoch = self.epoch;
        Some(())
    }

    fn exposure(
        &self,
        market: &impl Instruments,
        owner: OwnerId,
        product: ProductId,
    ) -> Option<&Exposure> {
        self.exposures.get(Exposure::key_of(owner, market.terms(product)?.family, None))
    }

    /// An owner's long and short reach in a product's family, to nine decimals.
    pub(crate) fn reach(
        &self,
        market: &impl Instruments,
        owner: OwnerId,
        product: ProductId,
    ) -> [Ratio; 2] {
        let reach = self.exposure(market, owner, product).map_or([0; 2], |it| self.true_reach(it));
        reach.map(|reach| {
            Ratio::from_nanos(
                reach.div_euclid(SCALE.into()).clamp(i64::MIN.into(), i64::MAX.into()) as i64,
            )
        })
    }

    /// The alerts that stand for this account's owner in this instrument's family.
    pub(crate) fn standing_alerts(
        &self,
        market: &impl Instruments,
        account: AccountId,
        id: InstrumentId,
    ) -> [Option<(ProductId, Alert)>; 2] {
        let standing = || {
            let owner = self.accounts.get(account.0 as usize)?.owner;
            let family = market.terms(market.facts(id)?.product)?.family;
            let net = self.exposure(market, owner, family)?.net.saturating_abs();
            let level = |kind| self.level(market, owner, family, kind);
            let is_reportable = level(Setting::Reportable(None)).is_some_and(|level| net >= level);
            let is_accountable =
                level(Setting::Accountability(None)).is_some_and(|level| net > level);
            Some([
                is_reportable.then_some((family, Alert::Reportable(owner))),
                is_accountable.then_some((family, Alert::Accountability(owner))),
            ])
        };
        standing().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn has_levels(&self) -> bool {
        self.has_levels
    }
}
