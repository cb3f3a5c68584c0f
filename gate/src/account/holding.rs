//! Holdings, the exposures that they add up to, and keeping the two in step.

use super::lending::{Borrower, UNCHAINED};
use super::{Instruments, Ledger};
use crate::message::{AccountId, Caps, Class, InstrumentId, OwnerId, ProductId};
use crate::table::Keyed;
use crate::units::{Month, Qty, Side};

/// One account's stake in one contract.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// Contracts held: long above zero, short below.
    pub net: i64,
    /// The open quantity of its buy orders.
    pub working_buy: Qty,
    /// The open quantity of its sell orders.
    pub working_sell: Qty,
}

/// Stands for no exposure.
pub(super) const NOWHERE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Holding {
    key: u64,
    pub(super) position: i64,
    /// By `Side`. It includes all of an allowance.
    pub(super) working: [u64; 2],
    /// What one contract counts, in 10⁻¹⁸ of the family's own future.
    pub(super) weight: i64,
    /// The tighter of the account's and the market's. Like the exposures' limits, they are copies
    /// that hold while `epoch` is the ledger's.
    pub(super) caps: Caps,
    pub(super) epoch: u32,
    /// Its owner's exposure over all months, and in its own month.
    pub(super) exposures: [u32; 2],
}

/// An order reads only the first cache line.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct Exposure {
    /// By direction, long then short: the net position that way plus all working orders that way.
    pub(super) reach: [i128; 2],
    pub(super) limit: i128,
    pub(super) net: i128,
    key: u64,
    /// The holdings that may have an allowance on it: the first, and how many.
    pub(super) first_borrower: Borrower,
    pub(super) borrowers: u16,
}

impl Keyed for Holding {
    #[inline]
    fn key(&self) -> u64 {
        self.key
    }
}

impl Keyed for Exposure {
    #[inline]
    fn key(&self) -> u64 {
        self.key
    }
}

impl Holding {
    /// A spread takes one for itself and one for each leg.
    pub(super) const MOST_FOR_AN_ORDER: usize = 3;

    #[inline]
    pub(super) fn key_of(account: AccountId, instrument: InstrumentId) -> u64 {
        u64::from(account.0) << 32 | u64::from(instrument.to_bits())
    }

    pub(super) fn account(&self) -> AccountId {
        AccountId((self.key >> 32) as u32)
    }

    pub(super) fn instrument(&self) -> InstrumentId {
        InstrumentId::from_bits(self.key as u32)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.position == 0 && self.working == [0; 2]
    }

    pub(super) fn booked(&self) -> Position {
        let [working_buy, working_sell] = self.working.map(Qty);
        Position { net: self.position, working_buy, working_sell }
    }

    /// What it would add to an exposure's reach if it stood at `position`.
    pub(super) fn reach(&self, position: Position) -> [i128; 2] {
        let net = i128::from(position.net) * i128::from(self.weight);
        let mut reach = [net, -net];
        for (side, working) in
            [(Side::Buy, position.working_buy), (Side::Sell, position.working_sell)]
        {
            reach[self.direction(side)] += self.load(working.0 as i64);
        }
        reach
    }

    /// The direction in which an order on this side points: selling a put is long.
    #[inline]
    pub(super) fn direction(&self, side: Side) -> usize {
        side as usize ^ usize::from(self.weight < 0)
    }

    /// What this many working contracts count.
    #[inline]
    pub(super) fn load(&self, contracts: i64) -> i128 {
        i128::from(contracts) * i128::from(self.weight.wrapping_abs())
    }
}

impl Exposure {
    #[inline(always)]
    pub(super) fn has_room(&self, direction: usize, load: i128) -> bool {
        self.reach[direction].wrapping_add(load) <= self.limit
    }

    pub(super) fn key_of(owner: OwnerId, family: ProductId, month: Option<Month>) -> u64 {
        let month = month.map_or(0, |month| 1 << 16 | u64::from(month.0));
        u64::from(owner.0) << 32 | u64::from(family.0) << 17 | month
    }
}

impl Ledger {
    pub(super) fn exposures_of(&self, holding: &Holding) -> impl Iterator<Item = &Exposure> {
        holding
            .exposures
            .into_iter()
            .filter_map(|place| self.exposures.entries().get(place as usize))
    }

    /// Changes a holding's position and one side's working quantity, and its exposures with them.
    #[inline]
    pub(super) fn book(&mut self, index: usize, position: i64, side: Side, working: i64) {
        let Some(holding) = self.holdings.entries_mut().get_mut(index) else { return };
        holding.position = holding.position.wrapping_add(position);
        holding.working[side as usize] =
            holding.working[side as usize].wrapping_add_signed(working);
        let (net, load) =
            (i128::from(position) * i128::from(holding.weight), holding.load(working));
        let direction = holding.direction(side) & 1;
        for place in holding.exposures {
            if let Some(exposure) = self.exposures.entries_mut().get_mut(place as usize) {
                exposure.net = exposure.net.wrapping_add(net);
                exposure.reach =
                    [exposure.reach[0].wrapping_add(net), exposure.reach[1].wrapping_sub(net)];
                exposure.reach[direction] = exposure.reach[direction].wrapping_add(load);
            }
        }
        if holding.is_empty() {
            self.sweep_in = self.sweep_in.saturating_sub(1);
        }
    }

    /// Takes all of a holding out of its exposures, lets `change` edit it, and puts it back.
    pub(super) fn rebook(&mut self, index: usize, change: impl FnOnce(&mut Holding)) {
        let Some(&before) = self.holdings.entries().get(index) else { return };
        let mut after = before;
        change(&mut after);
        self.book(
            index,
            before.position.wrapping_neg(),
            Side::Buy,
            (before.working[0] as i64).wrapping_neg(),
        );
        self.book(index, 0, Side::Sell, (before.working[1] as i64).wrapping_neg());
        if let Some(holding) = self.holdings.entries_mut().get_mut(index) {
            *holding = Holding { position: 0, working: [0; 2], ..after };
        }
        self.book(index, after.position, Side::Buy, after.working[0] as i64);
        self.book(index, 0, Side::Sell, after.working[1] as i64);
    }

    /// Edits every holding in an instrument.
    pub(super) fn rebook_all(&mut self, id: InstrumentId, change: impl Fn(&mut Holding)) {
        self.for_holders(id, |ledger, account, index| {
            ledger.recall(account, id);
            ledger.rebook(index, &change);
            ledger.recall_if_over(index);
        });
    }

    pub(super) fn for_holders(
        &mut self,
        id: InstrumentId,
        work: impl Fn(&mut Ledger, AccountId, usize),
    ) {
        let mut link = self.first.get(id.index()).copied().unwrap_or(0);
        while let Some(index) = (link as usize).checked_sub(1) {
            if let Some(holding) =
                self.holdings.entries().get(index).filter(|it| it.instrument() == id)
            {
                work(self, holding.account(), index);
            }
            link = self.next.get(index).copied().unwrap_or(0);
        }
    }

    /// The index of a holding, which is made if there is none and there is room.
    pub(super) fn hold(
        &mut self,
        market: &impl Instruments,
        account: AccountId,
        id: InstrumentId,
    ) -> Option<usize> {
        let key = Holding::key_of(account, id);
        self.holdings.find(key).or_else(|| {
            let weight = self.weight(market, id);
            let blank = Holding {
                key,
                position: 0,
                working: [0; 2],
                weight,
                caps: Caps::ZERO,
                epoch: 0,
                exposures: [NOWHERE; 2],
            };
            let index = self.holdings.insert(blank)?;
            self.attach(market, index);
            Some(index)
        })
    }

    /// Chains a holding to its instrument, and adds it to its owner's exposures.
    fn attach(&mut self, market: &impl Instruments, index: usize) -> Option<()> {
        let holding = *self.holdings.entries().get(index)?;
        let first = self.first.get_mut(holding.instrument().index())?;
        *self.next.get_mut(index)? = std::mem::replace(first, index as u32 + 1);
        let facts = market.facts(holding.instrument())?;
        let (owner, family) = (
            self.accounts.get(holding.account().0 as usize)?.owner,
            market.terms(facts.product)?.family,
        );
        let mut find = |month| {
            let key = Exposure::key_of(owner, family, month);
            let place = self.exposures.find(key).or_else(|| {
                self.exposures.insert(Exposure {
                    reach: [0; 2],
                    limit: 0,
                    net: 0,
                    key,
                    first_borrower: UNCHAINED,
                    borrowers: 0,
                })
            });
            place.map_or(NOWHERE, |place| place as u32)
        };
        let exposures = [find(None), if self.by_month { find(Some(facts.month)) } else { NOWHERE }];
        self.rebook(index, |holding| (holding.exposures, holding.epoch) = (exposures, 0));
        Some(())
    }

    /// Adds every holding up afresh.
    pub(super) fn recount(&mut self, market: &impl Instruments) {
        self.recall_all();
        self.exposures.clear();
        self.unchain();
        self.holdings.entries_mut().iter_mut().for_each(|holding| holding.exposures = [NOWHERE; 2]);
        for index in 0..self.holdings.entries().len() {
            self.attach(market, index);
        }
    }

    fn unchain(&mut self) {
        for (holding, borrower) in self.holdings.entries().iter().zip(&mut self.borrowers) {
            *borrower = UNCHAINED;
            self.first
                .get_mut(holding.instrument().index())
                .into_iter()
                .for_each(|first| *first = 0);
        }
    }

    /// Frees empty holdings if there is room for fewer than `wanted`. A sweep costs as much as the
    /// table is long, so the next one waits until a part of the table has emptied.
    pub(super) fn make_room(&mut self, market: &impl Instruments, wanted: usize) {
        if self.holdings.room() >= wanted {
            return;
        }
        self.recall_all();
        if self.sweep_in > 0 {
            return;
        }
        // A working spread's fills must find its legs' holdings. The epoch marks them.
        self.holdings.entries_mut().iter_mut().for_each(|holding| holding.epoch = 0);
        for index in 0..self.holdings.entries().len() {
            let Some(&holding) =
                self.holdings.entries().get(index).filter(|holding| !holding.is_empty())
            else {
                continue;
            };
            let spread =
                market.facts(holding.instrument()).filter(|facts| facts.class == Class::Spread);
            for leg in spread.iter().flat_map(|facts| facts.legs) {
                self.holdings
                    .get_mut(Holding::key_of(holding.account(), leg))
                    .into_iter()
                    .for_each(|leg| leg.epoch = 1);
            }
        }
        self.unchain();
        self.holdings.retain(|holding| !holding.is_empty() || holding.epoch == 1);
        self.recount(market);
        self.sweep_in = (self.holdings.entries().len() >> 6).max(1);
    }
}
