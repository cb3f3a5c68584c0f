//! Decides what a setting applies to, and records it. Checkers enforce it.

use super::Machine;
use super::command::Target;
use crate::message::{
    Change, Holder, Kind, OwnerId, ProductId, Reason, Scope, Setting, Stored, Transition,
};

impl Machine {
    pub(super) fn set(
        &mut self,
        holder: Holder,
        target: Option<(ProductId, Target)>,
        setting: Setting,
    ) -> Result<(), Reason> {
        let scope = self
            .scope(holder, target, setting)
            .filter(|_| setting.is_in_range())
            .ok_or(Reason::BadCommand)?;
        let unopened = match holder {
            Holder::Account(account) if self.settings.owner(account).is_none() => {
                Some(OwnerId(account.0))
            }
            _ => None,
        };
        // An exemption is the owner's, whichever account it is given through.
        let bearer = match holder {
            Holder::Account(account) if setting.is_position_rule() => {
                Holder::Owner(self.settings.owner(account).unwrap_or(OwnerId(account.0)))
            }
            _ => holder,
        };
        let opening = unopened.filter(|_| !matches!(setting, Setting::Owner(_)));
        let is_new = self.settings.setting(bearer, scope, setting).is_none()
            && !matches!(setting, Setting::Position(_));
        if !setting.fits_accounts(holder, self.config.accounts)
            || self.settings.room() < usize::from(is_new) + usize::from(opening.is_some())
        {
            return Err(Reason::Capacity);
        }
        if let Some(owner) = opening {
            self.record(holder, Scope::All, Setting::Owner(owner));
        }
        self.record(bearer, scope, setting);
        Ok(())
    }

    /// What the setting covers, or `None` if it makes no sense for this holder and symbol.
    fn scope(
        &self,
        holder: Holder,
        target: Option<(ProductId, Target)>,
        setting: Setting,
    ) -> Option<Scope> {
        let (scope, listing) = match target {
            None => (Scope::All, None),
            Some((_, Target::BticRoot)) => return None,
            Some((product, Target::Root)) => (Scope::Product(product), None),
            Some((product, _)) if setting.is_position_rule() => (Scope::Product(product), None),
            Some((_, Target::Instrument(id))) => (Scope::Instrument(id), self.registry.get(id)),
        };
        let (is_market, is_account) =
            (holder == Holder::Everyone, matches!(holder, Holder::Account(_)));
        let is_option =
            listing.is_some_and(|listing| matches!(listing.contract.kind, Kind::Option(..)));
        match setting {
            Setting::Band(_) | Setting::Protection(_) => is_market.then_some(scope),
            Setting::MaxQty(_) | Setting::MaxNotional(_) => {
                (is_market || is_account).then_some(scope)
            }
            Setting::Delta(_) => (is_market && is_option).then_some(scope),
            Setting::Owner(_) | Setting::Rate(_) | Setting::Burst(_) => {
                is_account.then_some(Scope::All)
            }
            Setting::Killed(_) | Setting::ReduceOnly(_) => (!is_market).then_some(Scope::All),
            Setting::Position(_) => {
                // The root of a product with a single named instrument stands for that instrument.
                let sole = target.and_then(|(product, _)| {
                    match self.markets.get(product.index())?.outrights.as_slice() {
                        [only] if only.month.is_none() => self.registry.get(only.id),
                        _ => None,
                    }
                });
                let listing = listing
                    .or(sole)
                    .filter(|listing| is_account && (is_option || listing.place.is_some()));
                listing.map(|listing| Scope::Instrument(listing.id))
            }
            _ => Some(scope),
        }
    }

    fn record(&mut self, holder: Holder, scope: Scope, new: Setting) {
        let unset = match (holder, new) {
            (Holder::Account(account), Setting::Owner(_)) => Setting::Owner(OwnerId(account.0)),
            _ => new.unset(),
        };
        let old = self.settings.setting(holder, scope, new).unwrap_or(unset);
        if !matches!(new, Setting::Position(_)) {
            self.settings.insert(Stored { holder, scope, setting: new });
        }
        self.out.push_back(Transition::new(self.now, Change::Setting { holder, scope, old, new }));
    }
}
