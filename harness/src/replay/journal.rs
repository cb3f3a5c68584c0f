//! What a replay prints and counts.

use std::time::Instant;

use jiff::tz::TimeZone;
use limitgate::{
    Alert, Change, Checker, Contract, Directory, Holder, InstrumentId, Kind, Link, Names, Price,
    ProductId, Scope, Side, Timestamp, Transition, Verdict,
};
use serde_json::{Value, json};

use super::answer::Answer;
use super::state::Saved;
use crate::failure::Result;
use crate::input::events::Event;
use crate::output::{Output, grouped, local_time, or_none, text_or_null, warn};
use crate::report::{self, Counts, Latencies, Story};

pub(super) struct Journal<'o, 'w> {
    pub(super) out: &'o mut Output<'w>,
    pub(super) mismatches: u64,
    counts: Counts,
    /// For `--report`: the first outright's story, and how long each row took.
    pictures: Option<(Option<Story>, Latencies, Instant)>,
    zone: TimeZone,
}

impl<'o, 'w> Journal<'o, 'w> {
    pub(super) fn new(out: &'o mut Output<'w>, keeps_story: bool) -> Self {
        let pictures = keeps_story.then(|| (None, Latencies::default(), Instant::now()));
        Journal { out, mismatches: 0, counts: Counts::default(), pictures, zone: TimeZone::UTC }
    }

    pub(super) fn start_row(&mut self) {
        if let Some((.., started)) = &mut self.pictures {
            *started = Instant::now();
        }
    }

    /// Notes an instrument that is in use, with a price if it has traded.
    pub(super) fn see<L: Link>(
        &mut self,
        checker: &mut Checker<L>,
        id: InstrumentId,
        contract: Contract,
        price: Option<Price>,
        now: Timestamp,
    ) {
        let Some((story, ..)) = &mut self.pictures else { return };
        if story.is_none() && matches!(contract.kind, Kind::Future(_) | Kind::Named(_)) {
            *story =
                checker.status(id, now).ok().map(|status| Story::new(id, contract, status, now));
        }
        if let Some((story, price)) =
            story.as_mut().zip(price).filter(|(story, _)| story.instrument == id)
        {
            story.price(now, price);
        }
    }

    pub(super) fn transition(
        &mut self,
        transition: &Transition,
        directory: &Directory,
        saved: &Saved,
    ) -> Result<()> {
        if let Some((Some(story), ..)) = &mut self.pictures {
            story.follow(transition);
        }
        let Some(told) = describe(transition, directory, &saved.names) else { return Ok(()) };
        if told.product.is_some_and(|product| !saved.followed.contains(&product)) {
            return Ok(());
        }
        if let Some(product) = told.product.and_then(|product| directory.rules().get(product)) {
            self.zone = product.zone().clone();
        }
        self.out.json(&told.json)?;
        // A person gets the limits from `status` rows rather than a line for every month.
        if !self.out.is_json && !matches!(transition.change, Change::Limits { .. }) {
            self.out.line(format_args!(
                "{}  {:>9}  {:<14} {}",
                local_time(transition.time, &self.zone),
                "",
                told.symbol,
                told.words
            ))?;
        }
        Ok(())
    }

    pub(super) fn result(
        &mut self,
        event: &Event<'_>,
        answer: &Answer,
        directory: &Directory,
        place: &dyn Fn() -> String,
    ) -> Result<()> {
        self.counts.add(answer.verdict);
        let row = self.counts.total();
        if let Some((story, latencies, started)) = &mut self.pictures {
            latencies.record(started.elapsed().as_nanos() as u64);
            story.iter_mut().for_each(|story| story.reach(event.time, directory));
        }
        if self.out.is_json {
            answer.write_json(row, &mut self.out.sink)?;
        } else if answer.verdict != Verdict::Accept || !answer.fields.is_empty() {
            let rules = directory.rules();
            if let Some(product) =
                rules.contract(event.symbol, 2020).and_then(|contract| rules.get(contract.product))
            {
                self.zone = product.zone().clone();
            }
            let subject = if event.symbol.is_empty() { event.id } else { event.symbol };
            self.out.line(format_args!(
                "{}  {:>9}  {subject:<14} {}",
                local_time(event.time, &self.zone),
                format!("row {row}"),
                answer.text()
            ))?;
        }
        if !event.expect.is_empty() && !answer.meets(event.expect) {
            self.mismatches += 1;
            let expected: String = event.expect.chars().take(200).collect();
            self.out.json(&json!({"type": "mismatch", "row": row, "expected": expected, "found": answer.text()}))?;
            warn(format_args!(
                "{}: row {row} expected {expected}, found {}",
                place(),
                answer.text()
            ));
        }
        Ok(())
    }

    pub(super) fn summarise(&mut self) -> Result<()> {
        let counts = &self.counts;
        let (events, accepted, rested, rejected) =
            (counts.total(), counts.accepted, counts.rested, counts.rejected());
        self.out.json(&json!({"type": "summary", "events": events, "accepted": accepted, "rested": rested, "rejected": rejected}))?;
        self.out.line("")?;
        self.out.table(
            ["verdict", "events"],
            &counts
                .rows()
                .map(|(name, count)| [name.to_owned(), grouped(count)])
                .collect::<Vec<_>>(),
        )?;
        Ok(self.out.line(format_args!(
            "{} events: {} accepted, {} rested, {} rejected",
            grouped(events),
            grouped(accepted),
            grouped(rested),
            grouped(rejected)
        ))?)
    }

    pub(super) fn report(&self, file: &str) -> Result<String> {
        let (story, latencies) =
            self.pictures.as_ref().map(|(story, latencies, _)| (story.as_ref(), latencies)).unzip();
        report::page(
            &format!("Replay of {file}"),
            story.flatten(),
            &self.counts,
            "Time to play one event",
            latencies.unwrap_or(&Latencies::default()),
        )
    }
}

/// A transition, for a script and for a person.
pub(crate) struct Told {
    pub(crate) product: Option<ProductId>,
    pub(crate) symbol: String,
    pub(crate) words: String,
    pub(crate) json: Value,
}

/// `None` for what is too routine to tell: listings, dynamic limits, and each option's expiry.
pub(crate) fn describe(
    transition: &Transition,
    directory: &Directory,
    names: &Names,
) -> Option<Told> {
    let name = |number: u32| names.name(number).map_or_else(|| number.to_string(), str::to_owned);
    let (scope, words, mut json) = match transition.change {
        Change::Product { product, status, cause, .. } => {
            let options = if status.locked && status.options < limitgate::State::Halted {
                "halted"
            } else {
                status.options.name()
            };
            let has_btic = directory.rules().get(product)?.btic_root().is_some();
            let btic = format!(", BTIC {}", status.btic);
            let notes = [
                (status.no_cancel, ", no cancels"),
                (status.locked, ", options stopped"),
                (has_btic && status.btic != status.futures, &btic),
            ]
            .map(|(holds, note)| if holds { note } else { "" });
            let json = json!({
                "type": "transition", "state": status.futures.name(), "cause": cause.name(),
                "options": options, "btic": status.btic.name(), "no_cancel": status.no_cancel,
            });
            (
                Scope::Product(product),
                format!("{}{} ({cause})", status.futures, notes.concat()),
                json,
            )
        }
        Change::Instrument { instrument, state, cause, .. } => {
            let is_outright =
                matches!(directory.contract(instrument)?.kind, Kind::Future(_) | Kind::Named(_));
            (is_outright || state != limitgate::State::Expired).then_some(())?;
            (
                Scope::Instrument(instrument),
                format!("{state} ({cause})"),
                json!({"type": "transition", "state": state.name(), "cause": cause.name()}),
            )
        }
        Change::Limits { instrument, limits, .. } => {
            let json = json!({"type": "limits", "lower": text_or_null(limits.lower), "upper": text_or_null(limits.upper)});
            (
                Scope::Instrument(instrument),
                format!("limits {} to {}", or_none(limits.lower), or_none(limits.upper)),
                json,
            )
        }
        Change::Period { product, side, ends, .. } => {
            let (cause, lock) = if side == Side::Buy {
                ("limit_bid", "limit bid")
            } else {
                ("limit_offered", "limit offered")
            };
            let seconds = (ends.nanos() - transition.time.nanos()) / 1_000_000_000;
            (
                Scope::Product(product),
                format!("{lock}: a period of {seconds} s starts"),
                json!({"type": "period", "cause": cause, "ends": ends.to_string()}),
            )
        }
        Change::Input { scope, input, old, new, .. } => (
            scope,
            format!("{input} {new}"),
            json!({"type": "input", "input": input.name(), "old": text_or_null(old), "new": new.to_string()}),
        ),
        Change::Setting { holder, scope, old, new, .. } => {
            let (account, owner) = match holder {
                Holder::Account(account) => (Some(name(account.0)), None),
                Holder::Owner(owner) => (None, Some(name(owner.0))),
                _ => (None, None),
            };
            let [old_value, new_value] = [old, new].map(|setting| match setting {
                limitgate::Setting::Owner(owner) => Some(name(owner.0)),
                other => Some(other.to_string()).filter(|value| value != "none"),
            });
            let whose = account
                .as_ref()
                .or(owner.as_ref())
                .map_or(String::new(), |holder| format!(" of {holder}"));
            let words = format!(
                "{}{whose}: {} to {}",
                new.name(),
                or_none(old_value.as_ref()),
                or_none(new_value.as_ref())
            );
            (
                scope,
                words,
                json!({"type": "setting", "setting": new.name(), "account": account, "owner": owner, "old": old_value, "new": new_value}),
            )
        }
        Change::Alert { product, alert, .. } => {
            let (kind, about) = match alert {
                Alert::Overdue(input) => ("overdue", Some(input.to_string())),
                Alert::Implausible(price) => ("implausible", Some(price.to_string())),
                Alert::Reportable(owner) => ("reportable", Some(name(owner.0))),
                Alert::Accountability(owner) => ("accountability", Some(name(owner.0))),
                Alert::OutsideCalendar => ("outside_calendar", None),
                Alert::InstrumentsFull => ("instruments_full", None),
                Alert::WindowFull => ("window_full", None),
                Alert::HoldingsFull => ("holdings_full", None),
                _ => ("other", None),
            };
            (
                Scope::Product(product),
                format!("alert: {kind} {}", about.as_deref().unwrap_or("")),
                json!({"type": "alert", "alert": kind, "about": about}),
            )
        }
        _ => return None,
    };
    let (product, symbol) = match scope {
        Scope::Product(product) => {
            (Some(product), Some(directory.rules().get(product)?.root().to_owned()))
        }
        Scope::Instrument(id) => (Some(directory.contract(id)?.product), directory.symbol(id)),
        _ => (None, None),
    };
    (json["time"], json["symbol"]) = (transition.time.to_string().into(), symbol.clone().into());
    Some(Told { product, symbol: symbol.unwrap_or_default(), words, json })
}
