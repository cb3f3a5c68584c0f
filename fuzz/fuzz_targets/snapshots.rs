//! A snapshot with a right checksum and any body is refused, or gives a gate that runs. So does any
//! encoded transition.
#![no_main]

use std::time::Duration;

use limitgate::*;
use xxhash_rust::xxh64::xxh64;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut config = Config::default();
    (
        config.instruments,
        config.accounts,
        config.holdings,
        config.settings,
        config.window,
        config.backlog,
    ) = (4096, 64, 64, 64, 64, 64);
    for chunk in bytes.as_chunks().0.iter().take(1) {
        assert!(wire::decode(chunk).map_or(true, |transition| wire::encode(&transition) == *chunk));
    }
    let body = &bytes[..bytes.len().saturating_sub(8)];
    let Ok(snapshot) = Snapshot::from_bytes(&[body, &xxh64(body, 0).to_le_bytes()].concat()) else {
        return;
    };
    let Ok(mut gate) = snapshot.rules().and_then(|rules| Gate::restore(&rules, config, &snapshot))
    else {
        return;
    };
    let ids: Vec<_> = gate.directory().iter().map(|listed| listed.0).take(8).collect();
    for hours in [0, 1, 30] {
        let now = snapshot.time().after(Duration::from_secs(3600 * hours));
        for &id in &ids {
            let price = gate
                .status(id, now)
                .ok()
                .and_then(|status| status.limits.lower)
                .unwrap_or(Price::from_int(1000));
            _ = gate.admit(AccountId(0), &Order::limit(id, Side::Buy, price, Qty(1)), now);
            _ = gate.trade(id, price, Qty(1), now);
            _ = gate.quote(id, None, Some(price), now);
        }
    }
    assert!(Snapshot::from_bytes(&gate.snapshot().to_bytes()).is_ok());
});
