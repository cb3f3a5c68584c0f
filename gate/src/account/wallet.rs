//! The fast path for accounts: a throttle, and a few allowances on the owner's position limit.
//!
//! An allowance is a quantity that the ledger has booked as working before any order asked for it.
//! An order that fits in one is therefore within every position limit, and admitting, amending,
//! cancelling or filling it touches nothing else. `lending` grants them and takes them back.

use std::num::NonZero;

use wide::bytemuck::cast;
use wide::{i8x16, i16x8, i32x8};

use super::Ledger;
use super::throttle::Throttle;
use crate::message::{AccountId, Caps, InstrumentId, Order, Reason};
use crate::units::{Qty, Side, Timestamp};

/// How many allowances an account can have at once.
const PLACES: usize = 8;

/// Marks a free place. No instrument has this id, but a caller may give it.
const VACANT: InstrumentId = InstrumentId::from_bits(0);

/// One holding's allowance. The arrays are by `Side`.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(16))]
pub(super) struct Allowance {
    /// The largest quantity that the caps allow at every price within the daily limits.
    pub(super) sure_qty: u16,
    /// False where the ledger must hear of each fill: for a spread's legs, or for an alert.
    pub(super) keeps_fills: bool,
    /// How much may be working. It falls with each fill, so the holding's booked quantity less this
    /// is what has filled since the grant.
    pub(super) ceiling: [u32; 2],
    /// The part of that which is not working.
    pub(super) room: [u16; 2],
}

impl Allowance {
    const NONE: Allowance =
        Allowance { sure_qty: 0, keeps_fills: false, ceiling: [0; 2], room: [0; 2] };

    #[inline(always)]
    pub(super) fn working(&self, side: Side) -> Qty {
        Qty((self.ceiling[side as usize] - u32::from(self.room[side as usize])).into())
    }

    /// The room on a side once an order has gone from `old` to `new`, if that much was working and
    /// there is room for the rest.
    #[inline(always)]
    fn room_after(&self, side: Side, old: Qty, new: Qty) -> Option<u16> {
        if old > self.working(side) {
            return None;
        }
        (u64::from(self.room[side as usize]) + old.0).checked_sub(new.0)?.try_into().ok()
    }

    /// Takes `qty` out of what is working, for good. False if less is working.
    #[inline(always)]
    pub(super) fn spend(&mut self, side: Side, qty: Qty) -> bool {
        let is_held = qty <= self.working(side);
        if is_held {
            self.ceiling[side as usize] -= qty.0 as u32;
        }
        is_held
    }
}

/// An order reads one allowance, and the cache line with the instruments and the throttle.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct Wallet {
    allowances: [Allowance; PLACES],
    /// Which instrument each allowance is for.
    instruments: [i32; PLACES],
    pub(super) throttle: Throttle,
}

/// What a wallet needs for few orders. Kept apart, it leaves the wallets fewer pages to spread over.
#[derive(Clone, Copy, Debug)]
pub(super) struct Annex {
    /// By place: the tighter of the account's and the market's.
    caps: [Caps; PLACES],
    /// The place that was last given up for another instrument.
    turn: u8,
}

impl Annex {
    pub(super) const EMPTY: Annex = Annex { caps: [Caps::ZERO; PLACES], turn: 0 };
}

const _: () = assert!(size_of::<Allowance>() == 16 && size_of::<Wallet>() == 192);

impl Wallet {
    pub(super) const EMPTY: Wallet = Wallet {
        instruments: [VACANT.to_bits() as i32; PLACES],
        throttle: Throttle::OFF,
        allowances: [Allowance::NONE; PLACES],
    };

    /// Compares all the places at once. `VACANT` finds a free one, which holds and allows nothing.
    #[inline(always)]
    fn place(&self, id: InstrumentId) -> Option<usize> {
        let wanted = i32x8::splat(id.to_bits() as i32);
        let matches = i32x8::from_array(self.instruments).simd_eq(wanted);
        let two_bits_each = cast::<_, i8x16>(i16x8::from_i32x8_saturate(matches)).to_bitmask();
        NonZero::new(two_bits_each).map(|bits| bits.trailing_zeros() as usize / 2 % PLACES)
    }

    #[inline(always)]
    fn find(&self, id: InstrumentId) -> Option<usize> {
        self.place(id).filter(|_| id != VACANT)
    }

    #[inline(always)]
    pub(super) fn get(&self, id: InstrumentId) -> Option<&Allowance> {
        self.find(id).map(|place| &self.allowances[place])
    }

    #[inline(always)]
    pub(super) fn get_mut(&mut self, id: InstrumentId) -> Option<&mut Allowance> {
        self.find(id).map(|place| &mut self.allowances[place])
    }

    pub(super) fn instruments(&self) -> [InstrumentId; PLACES] {
        self.instruments.map(|bits| InstrumentId::from_bits(bits as u32))
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.place(VACANT).is_none()
    }

    /// The instrument whose turn it is to make way, if the wallet is full.
    pub(super) fn next_to_go(&self, annex: &mut Annex) -> Option<InstrumentId> {
        self.is_full().then(|| {
            annex.turn = annex.turn.wrapping_add(1);
            self.instruments()[usize::from(annex.turn) % PLACES]
        })
    }

    /// False if it is full.
    pub(super) fn insert(
        &mut self,
        annex: &mut Annex,
        id: InstrumentId,
        allowance: Allowance,
        caps: Caps,
    ) -> bool {
        let Some(place) = self.place(VACANT).filter(|_| id != VACANT) else { return false };
        (self.instruments[place], self.allowances[place]) = (id.to_bits() as i32, allowance);
        annex.caps[place] = caps;
        true
    }

    pub(super) fn remove(&mut self, id: InstrumentId) -> Option<Allowance> {
        let place = self.find(id)?;
        self.instruments[place] = VACANT.to_bits() as i32;
        Some(std::mem::replace(&mut self.allowances[place], Allowance::NONE))
    }

    /// The position limit and the throttle.
    #[inline(always)]
    fn reserve(
        &mut self,
        place: usize,
        order: &Order,
        held: Qty,
        now: Timestamp,
    ) -> Option<Result<(), Reason>> {
        let allowance = &mut self.allowances[place];
        let room = allowance.room_after(order.side, held, order.qty)?;
        if !self.throttle.take(now) {
            return Some(Err(Reason::Throttled));
        }
        allowance.room[order.side as usize] = room;
        Some(Ok(()))
    }
}

/// Each of these does all of its work or none. `None` and false leave it to the exact path.
impl Ledger {
    #[inline(always)]
    fn place(&mut self, id: AccountId, order: &Order) -> Option<(&mut Wallet, usize)> {
        let wallet = self.wallets.get_mut(id.0 as usize)?;
        wallet.place(order.instrument).map(|place| (wallet, place))
    }

    /// Admits a small order that holds `held` already, and whose price is within the daily limits.
    #[inline(always)]
    pub(crate) fn try_admit(
        &mut self,
        id: AccountId,
        order: &Order,
        held: Qty,
        now: Timestamp,
    ) -> bool {
        self.place(id, order).is_some_and(|(wallet, place)| {
            order.qty.0.wrapping_sub(1) < wallet.allowances[place].sure_qty.into()
                && wallet.reserve(place, order, held, now) == Some(Ok(()))
        })
    }

    /// Every check from `unknown_account` on, for an order of any size and price. An account with an
    /// allowance is open, and neither killed nor reduce-only.
    #[inline(always)]
    pub(crate) fn try_judge(
        &mut self,
        id: AccountId,
        order: &Order,
        held: Qty,
        now: Timestamp,
    ) -> Option<Result<(), Reason>> {
        let wallet = self.wallets.get_mut(id.0 as usize)?;
        let Some(place) = wallet.find(order.instrument) else {
            return self.try_book(id, order, held, now);
        };
        match self.annexes.get(id.0 as usize)?.caps[place].judge(order.price, order.qty)? {
            Ok(()) => wallet.reserve(place, order, held, now),
            refusal => Some(refusal),
        }
    }

    /// Gives back all that an order holds.
    #[inline(always)]
    pub(crate) fn try_release(&mut self, id: AccountId, order: &Order) -> bool {
        self.place(id, order).is_some_and(|(wallet, place)| {
            let allowance = &mut wallet.allowances[place];
            let room = allowance.room_after(order.side, order.qty, Qty(0));
            room.map(|room| allowance.room[order.side as usize] = room).is_some()
        })
    }

    #[inline(always)]
    pub(crate) fn try_fill(&mut self, id: AccountId, order: &Order, qty: Qty) -> bool {
        self.place(id, order).is_some_and(|(wallet, place)| {
            let allowance = &mut wallet.allowances[place];
            allowance.keeps_fills && allowance.spend(order.side, qty)
        })
    }
}
