//! The ten lines of text that start a `.nl` file.

use super::discrete::Discrete;
use super::input::{Encoding, Input};
use crate::problem::NlHeader;
use crate::syntax::Diagnostic;

/// The most variables, constraints, objectives, defined variables, or operands in a list.
const MOST_ITEMS: usize = 4_000_000;

pub(super) struct Header {
    /// What a `.sol` file repeats.
    pub echo: NlHeader,
    pub objectives: usize,
    pub defined: usize,
    /// The numbers of linear terms in all constraints, and in all objectives.
    pub entries: [usize; 2],
    /// Whether it counts the nonlinear variables of the constraints for linear objectives too, as SCIP does.
    pub is_from_scip: bool,
    pub discrete: Discrete,
}

pub(in crate::read) fn is_binary(bytes: &[u8]) -> bool {
    matches!(bytes, [b'b' | b'B' | b'z' | b'Z' | b'h' | b'H', b'0'..=b'9', ..])
}

/// Leaves `input` at the first segment.
pub(super) fn read(input: &mut Input) -> Result<Header, Diagnostic> {
    let format = input.letter()?.to_ascii_lowercase();
    match format {
        b'g' | b'b' | b'z' => {}
        b'h' => return Err(input.error("`.nl` files with 64-bit counts are not supported")),
        _ => return Err(input.error("this is no `.nl` file: those start with `g` or `b`")),
    }
    let count = if input.has_field() { input.count()? } else { 0 };
    if count > 9 {
        return Err(input.error("a header has at most 9 options"));
    }
    let options = (0..count).map(|_| input.integer()).collect::<Result<Vec<_>, _>>()?;
    let bound_tolerance = (options.get(1) == Some(&3)).then(|| input.real()).transpose()?;
    let sizes = line(input, 3, |field| (field == 5).then_some("logical constraints are"))?;
    let (variables, constraints, objectives) = (sizes[0], sizes[1], sizes[2]);
    for (count, things) in [(variables, "variables"), (constraints, "constraints"), (objectives, "objectives")] {
        check_count(input, count, things)?;
    }
    let nonlinear_objectives = line(input, 2, |field| matches!(field, 2 | 3).then_some("complementarity is"))?[1];
    line(input, 2, |_| None)?;
    let nonlinear_variables = line(input, 2, |_| None)?;
    let is_from_scip = nonlinear_objectives == 0
        && matches!(nonlinear_variables[..], [in_constraints, in_objectives, 0] if in_constraints == in_objectives);
    let kinds = line(input, 2, |field| (field == 1).then_some("imported functions are"))?;
    let is_big_endian = match kinds.get(2) {
        Some(1) => false,
        Some(2) => true,
        Some(3..) if format != b'g' => return Err(input.error("the numbers of this file are not IEEE 754 ones")),
        _ => cfg!(target_endian = "big"),
    };
    let discrete = line(input, 2, |_| None)?;
    let discrete = Discrete::new(input, variables, &nonlinear_variables, &discrete)?;
    let entries = line(input, 2, |_| None)?;
    line(input, 2, |_| None)?;
    let defined = line(input, 5, |_| None)?.into_iter().try_fold(0, usize::checked_add);
    let defined = defined.ok_or_else(|| input.error("this counts too many defined variables"))?;
    check_count(input, defined, "defined variables")?;
    match format {
        b'g' => input.end_record()?,
        _ => input.switch_to(Encoding::Binary { is_big_endian, has_short_opcodes: format == b'z' }),
    }
    let echo = NlHeader { options, bound_tolerance, variables, constraints };
    Ok(Header { echo, objectives, defined, entries: [entries[0], entries[1]], is_from_scip, discrete })
}

/// The next line, which has at least `least` counts. Those that `refused` names, by their place, must be 0.
fn line(input: &mut Input, least: usize, refused: fn(usize) -> Option<&'static str>) -> Result<Vec<usize>, Diagnostic> {
    input.switch_to(Encoding::Text);
    let mut counts = Vec::new();
    while counts.len() < least || input.has_field() {
        let count = input.count()?;
        if let Some(things) = refused(counts.len()).filter(|_| count > 0) {
            return Err(input.error(format!("{things} not supported")));
        }
        counts.push(count);
    }
    Ok(counts)
}

/// Each thing takes at least a byte, so no memory is set aside on the word of a count alone.
pub(super) fn check_count(input: &Input, count: usize, things: &str) -> Result<(), Diagnostic> {
    if count > input.size() {
        Err(input.error(format!("this counts {count} {things}, more than the file has room for")))
    } else if count > MOST_ITEMS {
        Err(input.error(format!("this counts {count} {things}, and the limit is {MOST_ITEMS}")))
    } else {
        Ok(())
    }
}
