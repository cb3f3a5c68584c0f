//! A symbol that is read is spelled as one that reads the same way.
#![no_main]

use limitgate::Rulebook;

libfuzzer_sys::fuzz_target!(|input: (i16, &str)| {
    let (rules, (year, symbol)) = (Rulebook::builtin(), input);
    if let Some(contract) = rules.contract(symbol, year) {
        let spelled = rules.symbol(contract);
        // With one year digit, a spread of months that are ten years apart spells no contract.
        assert!(rules.contract(&spelled, year).is_none_or(|again| rules.symbol(again) == spelled));
    }
});
