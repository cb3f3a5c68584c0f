//! From symbols to ids and back.

use std::collections::HashMap;

use crate::message::{Change, Contract, InstrumentId, Kind, Reason, Transition};
use crate::rulebook::Rulebook;
use crate::units::Timestamp;

/// The listed instruments, by symbol. A gate has one inside. A thread with only a checker takes a
/// copy from the monitor when it connects, and shows it each transition.
#[derive(Clone, Debug)]
pub struct Directory {
    pub(crate) rules: Rulebook,
    ids: HashMap<Contract, InstrumentId>,
    by_slot: Vec<Option<(InstrumentId, Contract)>>,
}

impl Directory {
    /// A directory with nothing listed, and room to list `instruments` without allocating.
    pub fn new(rules: &Rulebook, instruments: usize) -> Directory {
        let instruments = instruments.min(InstrumentId::SLOTS);
        // A map that is at most half full reuses the places of removed entries instead of growing.
        let ids = HashMap::with_capacity(2 * instruments);
        Directory { rules: rules.clone(), ids, by_slot: Vec::with_capacity(instruments) }
    }

    /// Takes note of a listing or a delisting, and ignores every other transition.
    pub fn follow(&mut self, transition: &Transition) {
        match transition.change {
            Change::Listed { instrument, contract, .. } => self.insert(instrument, contract),
            Change::Delisted { instrument } => self.remove(instrument),
            _ => {}
        }
    }

    /// The id of a symbol. A contract that is gone by `now` is `expired`; any other that is not
    /// listed is an `unknown_symbol`.
    pub fn find(&self, symbol: &str, now: Timestamp) -> Result<InstrumentId, Reason> {
        let year = jiff::tz::Offset::UTC.to_datetime(now.into()).year();
        let contract = self.rules.contract(symbol, year).ok_or(Reason::UnknownSymbol)?;
        self.id(contract).ok_or_else(|| {
            let dates = self.rules.get(contract.product).and_then(|product| match contract.kind {
                Kind::Option(month, ..) => product.series_dates(month).ok()?,
                kind => product.future_dates(kind.month()?).ok()?,
            });
            if dates.is_some_and(|dates| dates.expires <= now) {
                Reason::Expired
            } else {
                Reason::UnknownSymbol
            }
        })
    }

    /// The id of a contract, if it is listed.
    pub fn id(&self, contract: Contract) -> Option<InstrumentId> {
        self.ids.get(&contract).copied()
    }

    /// What an id stands for, if it is listed.
    pub fn contract(&self, id: InstrumentId) -> Option<Contract> {
        let (listed, contract) = (*self.by_slot.get(id.index())?)?;
        (listed == id).then_some(contract)
    }

    /// The symbol of an id, if it is listed.
    pub fn symbol(&self, id: InstrumentId) -> Option<String> {
        self.contract(id).map(|contract| self.rules.symbol(contract))
    }

    /// Every listed instrument, by rising index.
    pub fn iter(&self) -> impl Iterator<Item = (InstrumentId, Contract)> {
        self.by_slot.iter().flatten().copied()
    }

    /// The rules that the symbols are spelled by.
    pub fn rules(&self) -> &Rulebook {
        &self.rules
    }

    /// Takes a newer copy of the monitor's rules, after a calendar has changed.
    pub fn set_rules(&mut self, rules: Rulebook) {
        self.rules = rules;
    }

    pub(crate) fn insert(&mut self, id: InstrumentId, contract: Contract) {
        if self.by_slot.len() <= id.index() {
            self.by_slot.resize(id.index() + 1, None);
        }
        self.by_slot[id.index()] = Some((id, contract));
        self.ids.insert(contract, id);
    }

    pub(crate) fn remove(&mut self, id: InstrumentId) {
        if let Some(contract) = self.contract(id) {
            self.ids.remove(&contract);
            self.by_slot[id.index()] = None;
        }
    }
}
