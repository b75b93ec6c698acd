//! The types of `proof` refuse each line of `tests/misuse/outside_proof.rs`.
//!
//! `trybuild` and doc tests compile another crate, which cannot even name these types.

use std::collections::BTreeSet;
use std::process::Command;

use serde_json::Value;

const MISUSE: &str = include_str!("../misuse/outside_proof.rs");

/// The line and the code of the error that a message of Cargo tells of.
fn error(message: &str) -> Option<(u64, String)> {
    let message = &serde_json::from_str::<Value>(message).ok()?["message"];
    let span = message["spans"].as_array()?.iter().find(|span| span["is_primary"] == true)?;
    let code = message["code"]["code"].as_str().filter(|_| message["level"] == "error")?;
    Some((span["line_start"].as_u64()?, code.to_owned()))
}

#[test]
#[ignore = "runs the compiler"]
fn code_outside_proof_cannot_narrow_forge_or_clone_a_node() {
    let marked = |(line, text): (u64, &str)| Some((line, format!("E{}", text.split_once("; // E")?.1)));
    let expected: BTreeSet<_> = (1..).zip(MISUSE.lines()).filter_map(marked).collect();
    let check = "rustc --locked --package fjopt --lib --profile check --message-format json -- --cfg fjopt_misuse";
    let mut cargo = Command::new(env!("CARGO"));
    let output = cargo.args(check.split(' ')).current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    let found: BTreeSet<_> = String::from_utf8_lossy(&output.stdout).lines().filter_map(error).collect();
    assert!(!expected.is_empty());
    assert_eq!(found, expected, "{}", String::from_utf8_lossy(&output.stderr));
}
