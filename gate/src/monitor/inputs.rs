//! Daily inputs: when each counts, which are believed, and those that the gate works out itself.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::desk::Desk;
use crate::message::{Alert, Change, DailyInput, Reason, Scope};
use crate::rulebook::{Mean, Samples, Sampling};
use crate::units::{Month, Price, Timestamp};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Value {
    /// What the day started with, which a phase may be bounded by.
    opening: Price,
    in_force: Price,
    latest: Price,
}

/// One value of each `DailyInput`.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Inputs([Option<Value>; 5]);

impl Inputs {
    pub(super) fn in_force(&self, input: DailyInput) -> Option<Price> {
        self.0[input as usize].map(|value| value.in_force)
    }

    pub(super) fn opening(&self, input: DailyInput) -> Option<Price> {
        self.0[input as usize].map(|value| value.opening)
    }

    fn latest(&self, input: DailyInput) -> Option<Price> {
        self.0[input as usize].map(|value| value.latest)
    }

    /// True if the value in force changed.
    fn give(&mut self, input: DailyInput, price: Price, at_once: bool) -> bool {
        let before = self.in_force(input);
        let value = self.0[input as usize].get_or_insert(Value {
            opening: price,
            in_force: price,
            latest: price,
        });
        value.latest = price;
        if at_once {
            value.in_force = price;
        }
        before != Some(value.in_force)
    }

    pub(super) fn bring_forward(&mut self, input: DailyInput) {
        self.0[input as usize].iter_mut().for_each(|value| value.in_force = value.latest);
    }

    fn start_day(&mut self) {
        self.0
            .iter_mut()
            .flatten()
            .for_each(|value| (value.opening, value.in_force) = (value.latest, value.latest));
    }
}

impl Desk<'_> {
    /// Takes a value for the outright at `place`, or for every one.
    pub(super) fn give(
        &mut self,
        place: Option<usize>,
        input: DailyInput,
        price: Price,
        force: bool,
    ) -> Result<(), Reason> {
        let rules = self.product.rules;
        let is_periodic = matches!(input, DailyInput::Average | DailyInput::LeadSettlement);
        let held = self.inputs_for(place, input);
        let is_far = |(held, share): (Price, _)| {
            price.nanos().abs_diff(held.nanos()) > held.share_down(share).nanos().unsigned_abs()
        };
        let is_doubted =
            !force && !is_periodic && held.in_force(input).zip(rules.plausible).is_some_and(is_far);
        if is_doubted || price < rules.terms.spec(0).floor {
            return Err(Reason::Implausible);
        }
        let scope = place.map_or(Scope::Product(self.product.id), |place| {
            Scope::Instrument(self.market.outrights[place].id)
        });
        self.emit(Change::Input { scope, input, old: held.latest(input), new: price });
        self.market.fresh[input as usize] = true;
        if input == DailyInput::IndexClose {
            self.remember_close(price);
        }
        let at_once = is_periodic
            || rules.hours.is_none()
            || self.phase().is_some_and(|phase| phase.at_once.contains(&input));
        if place.is_none() {
            self.market.inputs.give(input, price, at_once);
        }
        for place in place.map_or(0..self.market.outrights.len(), |place| place..place + 1) {
            let outright = &mut self.market.outrights[place];
            let (id, is_first) = (outright.id, outright.inputs.in_force(input).is_none());
            if outright.inputs.give(input, price, at_once) {
                if is_first && self.dynamic_rule().is_some_and(|rule| rule.of == input) {
                    self.seed_window(place);
                }
                self.publish_limits(id);
            }
        }
        self.list_strikes();
        Ok(())
    }

    /// The inputs that a new value is compared with. For a whole product they are the primary's,
    /// which are the likeliest to be current.
    fn inputs_for(&self, place: Option<usize>, input: DailyInput) -> Inputs {
        let of = |place: usize| self.market.outrights.get(place).map(|outright| outright.inputs);
        let primary = || {
            of(self.place(self.market.primary?)?).filter(|inputs| inputs.in_force(input).is_some())
        };
        place.and_then(of).or_else(primary).unwrap_or(self.market.inputs)
    }

    fn remember_close(&mut self, price: Price) {
        let Some(Ok((date, _))) = self.product.cash().map(|cash| cash.last_close(self.now)) else {
            return;
        };
        let closes = &mut self.market.closes;
        closes.retain(|close| close.0 != date);
        if closes.is_full() {
            closes.remove(0);
        }
        closes.push((date, price));
    }

    pub(super) fn promote_inputs(&mut self) {
        self.market.inputs.start_day();
        self.market.outrights.iter_mut().for_each(|outright| outright.inputs.start_day());
    }

    /// At a day's start, works out the monthly and quarterly figures and names what is overdue.
    pub(super) fn adopt_figures(&mut self, date: Date) {
        let fresh = self.market.fresh;
        if let Some((era, (last_date, last_start))) = self.era().zip(self.market.previous) {
            let (month, last_month) = (Month::of(date), Month::of(last_date));
            let cash_closed = self.product.cash().is_none_or(|cash| {
                cash.last_close(self.now).is_ok_and(|close| close.1 > last_start)
            });
            for &input in
                DailyInput::ALL.iter().filter(|&&input| era.needs(input) && !fresh[input as usize])
            {
                let (is_due, worked_out) = match input {
                    DailyInput::Settlement => (true, None),
                    DailyInput::LeadSettlement => {
                        let settlement = self
                            .inputs_for(None, DailyInput::Settlement)
                            .in_force(DailyInput::Settlement);
                        (
                            month != last_month,
                            settlement.filter(|_| fresh[DailyInput::Settlement as usize]),
                        )
                    }
                    DailyInput::Average => match era
                        .average
                        .filter(|rule| rule.months.on_or_before(month) > last_month)
                    {
                        Some(rule) => (
                            true,
                            self.product
                                .averaged_days(rule, month)
                                .ok()
                                .and_then(|days| self.average(&days)),
                        ),
                        None => (false, None),
                    },
                    _ => (cash_closed, None),
                };
                if is_due
                    && worked_out.is_none_or(|price| self.give(None, input, price, true).is_err())
                {
                    self.alert(Alert::Overdue(input));
                }
            }
        }
        self.market.fresh = [false; 5];
    }

    /// `None` unless the close of every one of these days was given.
    fn average(&self, days: &[Date]) -> Option<Price> {
        let close = |day: &Date| {
            self.market
                .closes
                .iter()
                .find(|close| close.0 == *day)
                .map(|close| i128::from(close.1.nanos()))
        };
        Some(
            Mean { sum: days.iter().map(close).sum::<Option<i128>>()?, weight: days.len() as i128 }
                .round_down(),
        )
    }

    /// Shows an event to the reference price's tiers, if they follow `feed`. True if they do.
    pub(super) fn sample(
        &mut self,
        feed: Option<&str>,
        record: impl FnOnce(&mut Samples, &Sampling, Timestamp),
    ) -> bool {
        let rule =
            self.product.rules.reference.as_ref().filter(|rule| rule.feed.as_deref() == feed);
        rule.zip(self.market.samples.as_mut())
            .map(|(rule, samples)| record(samples, &rule.sampling, self.now))
            .is_some()
    }

    /// Points the tiers at the cash market's next close.
    pub(super) fn aim_samples(&mut self) {
        let Some(cash) = self.product.cash() else { return };
        let ends =
            cash.next_close(self.now).map_or_else(|out| self.retry_after(out), |close| close.1);
        if let Some(samples) =
            self.market.samples.as_deref_mut().filter(|samples| samples.ends != ends)
        {
            *samples = Samples::new(ends);
        }
    }

    /// At the cash market's close, turns what the tiers saw into the next reference price.
    pub(super) fn take_reference(&mut self) {
        let Some(samples) =
            self.market.samples.as_deref_mut().filter(|samples| samples.ends <= self.now)
        else {
            return;
        };
        let price =
            self.product.rules.reference.as_ref().and_then(|rule| samples.price(&rule.sampling));
        *samples = Samples::new(Timestamp::MAX);
        self.aim_samples();
        if let Some(price) = price
            && self.give(None, DailyInput::Reference, price, false).is_err()
        {
            self.alert(Alert::Implausible(price));
        }
    }
}
