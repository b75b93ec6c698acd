//! Any bytes give an enclosure or a refusal from the checker. No enclosure is empty but that of an infeasible model.

#![no_main]

use fjopt_check::{Limits, verify};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Few changed claims would hold, so the fuzzer gets one that always does.
    if let Ok(verified) = verify(&[bytes, b"end -inf inf\n"].concat()[..], None, &Limits::default()) {
        assert!(verified.lower <= verified.upper);
        assert!(!(verified.json(1e-6) + &verified.model.to_string()).is_empty());
    }
});
