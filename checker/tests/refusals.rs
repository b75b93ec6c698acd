//! Certificates that were written to be false, or damaged. Each has a true twin, so that only its flaw can fail it.

use std::io::Write;
use std::time::Instant;

use fjopt_check::{Limits, Model, Refusal, Verified, verify};

/// Nodes 0 to 4 are x, 0, 1, -1 and 2. So the next line is line 7.
const START: &str = "fjopt-certificate 1; 0 = variable x; 1 = number 0; 2 = number 1; 3 = number -1; 4 = number 2";

fn text(lines: &str) -> String {
    format!("{START}; {lines}\n").replace("; ", "\n")
}

fn check(text: impl AsRef<[u8]>) -> Result<Verified, Refusal> {
    verify(text.as_ref(), None, &Limits::default())
}

/// The certificate holds with the first of the two words for its `?`. With the second it is refused at a line that
/// starts with `at`.
#[track_caller]
fn assert_flaw(lines: &str, [right, wrong]: [&str; 2], at: &str, reason: &str) {
    check(text(&lines.replace('?', right))).unwrap();
    let flawed = text(&lines.replace('?', wrong));
    let refusal = check(&flawed).unwrap_err();
    let line = flawed.lines().nth(refusal.line as usize - 1).unwrap();
    assert!(line.starts_with(at) && refusal.reason.contains(reason), "{refusal}, at `{line}`");
}

fn example() -> &'static str {
    include_str!("../../docs/certificate-format.md").split("```\n").nth(1).unwrap()
}

#[test]
fn the_example_of_the_manual_holds() {
    let verified = check(example()).unwrap();
    assert_eq!((verified.lower, verified.upper, verified.status(1e-6)), (-0.25, -0.25, "optimal"));
    let model = "var x;\nminimize x^2 - x;\nsubject to bound of x: 0 <= x;\nsubject to bound of x: x <= 2;\n";
    assert_eq!(verified.model.to_string(), model);
}

#[test]
fn a_new_node_may_not_cut_off_points() {
    assert_flaw("require ? <= 0; minimize 0; 5 = sqrt 0; end -inf inf", ["1", "3"], "5 =", "may lack a value");
    assert_flaw("require ? <= 0; minimize 0; 5 = log 0; end -inf inf", ["2", "1"], "5 =", "may lack a value");
    assert_flaw(
        "5 = tan 0; 6 = sum ? 0; minimize 5; equal 6 0; 7 = tan 6 like 5; end -inf inf",
        ["2", "4"],
        "equal",
        "not proven",
    );
    assert_flaw("5 = tan 0; minimize 5; 6 = tan ? like 5; end -inf inf", ["0", "2"], "6 =", "equal operands");
}

#[test]
fn a_false_rewrite_is_refused() {
    assert_flaw(
        "5 = power 2 0; 6 = sqrt 5; 7 = abs 0; minimize 6; 8 = power ? 6; 9 = power ? 0; equal 8 9; end -inf inf",
        ["2", "3"],
        "equal",
        "not proven",
    );
    // From x <= 1 and the factor -1, it follows that -x >= -1.
    let rows = "require 0 <= 2; 5 = sum 3 0; minimize 5; follows 5 3 ? 0 2; search 5 1 0 5; box 0; sweep 1; end -1 inf";
    assert_flaw(rows, ["3", "2"], "follows", "identity");
    assert_flaw(
        "5 = power 2 0; require 0 <= 2; require ? <= 0; minimize 0; follows 5 0 0 0 2; end -inf inf",
        ["1", "3"],
        "follows",
        "sign",
    );
    assert_flaw(
        "require 1 <= 0; require 0 <= 2; ? 0; search 0 0 0; box 0; sweep 1; end 0 inf",
        ["minimize", "maximize"],
        "search",
        "goal",
    );
}

#[test]
fn no_box_can_be_lost() {
    let tree = "5 = power 2 0; minimize 5; search 5 1 0 5; box 0; split 0 0.5; box 1; sweep 1; ?end 0 inf";
    assert_flaw(tree, ["box 2; sweep 1; ", ""], "split", "falls short");
    assert_flaw(tree, ["box 2; sweep 1; ", "box 2; "], "box 2", "falls short");
    assert_flaw(tree, ["box 2; sweep 1; ", "box 1; sweep 1; "], "box 1", "waits");
    let cutoff = "5 = power 2 0; minimize 5; search 5 1 0 5; cutoff -1; box 0; sweep 1; end ? inf";
    assert_flaw(cutoff, ["-1", "inf"], "cutoff", "falls short");
}

#[test]
fn only_integers_are_rounded() {
    let half = "5 = ? n; 6 = number 1/2; require 6 <= 5; minimize 5; search 5 0 5; box 0; sweep 1; end 1 inf";
    assert_flaw(half, ["integer", "variable"], "box", "falls short");
    let near = "5 = integer n; 6 = number ?/100000000000000000000; require 6 <= 5; minimize 5; search 5 0 5; box 0; \
                sweep 1; end 2 inf";
    assert_flaw(near, ["100000000000000000001", "99999999999999999999"], "box", "falls short");
    let secant = "5 = ? n; 6 = power 2 5; 7 = sum 2 6 3 5; minimize 7; search 7 2 5 6 7; box 0; cut 1 secant below 1 0; \
                  bound 0 1; end 0 inf";
    assert_flaw(secant, ["integer", "variable"], "box", "falls short");
}

#[test]
fn a_refutation_needs_a_bound_above_zero() {
    let cycle = "5 = variable y; 6 = sum 2 0 3 5; 7 = sum 3 0 2 5; require 2 <= 6; require ? <= 7; minimize 1; \
                 search 1 0 1 0 5 6 7; box 0; cut 3 range; cut 4 range; refute 0 1 1 1; end inf inf";
    assert_flaw(cycle, ["1", "3"], "box", "falls short");
}

#[test]
fn a_tangent_needs_a_convex_function() {
    let cube = "require ? <= 0; 5 = power 3 0; 6 = number -3; 7 = sum 2 5 6 0; minimize 7; search 7 2 0 5 7; box 0; \
                cut 1 line below 3 1; bound 0 1; end -2 inf";
    assert_flaw(cube, ["1", "0"], "box", "falls short");
    let pole = "require ? <= 0; 5 = power -1 0; 6 = sum 2 5 2 0; minimize 6; search 6 2 0 5 6; box 0; \
                cut 1 line below -1 1; bound 0 1; end 2 inf";
    assert_flaw(pole, ["1", "3"], "box", "falls short");
}

#[test]
fn a_point_must_be_feasible_exactly() {
    let tenth = "5 = number 1/10; require 5 <= 0 low; minimize 0; point ?; end -inf inf";
    assert_flaw(tenth, ["1/10", "999999999999999999999/10000000000000000000000"], "point", "`low` is not proven");
    assert_flaw("5 = log 0; minimize 1; point ?; end -inf 0", ["1/2", "0"], "point", "may lack a value");
    assert_flaw("5 = integer n; minimize 5; point 0 ?; end -inf inf", ["1", "1/2"], "point", "not an integer");
    let root = "5 = power 2 0; require 5 = ?; minimize 0; point near 1.41421356 solve 5 ?; end -inf 1.42";
    assert_flaw(root, ["4", "3"], "point", "not proven to have a solution");
    assert_flaw("minimize 0; point 1; end -inf ?", ["1", "0.999"], "end", "proves only");
}

#[test]
fn an_equation_that_jumps_over_its_value_has_no_solution() {
    let jump = "5 = step 0; 6 = number 1/100000000000000000000; 7 = sum 2 0 6 5; 8 = number ?; require 7 = 8; minimize 0; \
                point near 0.0 solve 7 8; end -inf inf";
    let refusal = check(text(&jump.replace('?', "1/200000000000000000000"))).unwrap_err();
    assert!(refusal.reason.contains("not proven to have a solution"), "{refusal}");
    check(text(&jump.replace('?', "1").replace("near 0.0", "near 1.0"))).unwrap();
}

#[test]
fn another_model_is_refused() {
    let expected = Model::read(example().as_bytes()).unwrap();
    let check =
        |from: &str, to: &str| verify(example().replace(from, to).as_bytes(), Some(&expected), &Limits::default());
    check("variable x", "variable y").unwrap();
    for (from, to) in [
        ("variable x", "integer x"),
        ("number 2", "number 3"),
        ("minimize", "maximize"),
        ("require 1 <= 0 bound of x\n", ""),
        ("minimize", "require 0 <= 3\nminimize"),
        ("minimize", "7 = log 0\nminimize"),
    ] {
        assert!(check(from, to).unwrap_err().reason.contains("another model"), "{to}");
    }
}

#[test]
fn a_file_that_is_cut_short_or_goes_on_is_refused() {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(example().as_bytes()).unwrap();
    for whole in [example().as_bytes().to_vec(), encoder.finish().unwrap()] {
        check(&whole).unwrap();
        assert!((0..whole.len()).all(|length| check(&whole[..length]).is_err()));
        assert!(check([&whole[..], b"box 1\n"].concat()).is_err());
    }
    assert!(check(example().replace("certificate 1", "certificate 2")).unwrap_err().reason.contains("version"));
}

#[test]
fn changed_bytes_prove_nothing_false() {
    let (expected, mut random) = (Model::read(example().as_bytes()).unwrap(), fastrand::Rng::with_seed(1));
    let without_claim = example().replace("end -0.25 -0.25", "end -inf inf");
    let mut accepted = 0;
    for _ in 0..20_000 {
        let mut bytes = without_claim.clone().into_bytes();
        for _ in 0..random.usize(1..3) {
            let at = random.usize(..bytes.len());
            bytes[at] = if random.bool() { random.choice(*b"0123456789-/. \ne").unwrap() } else { random.u8(..) };
        }
        match verify(&bytes[..], Some(&expected), &Limits::default()) {
            Ok(verified) => {
                assert!(verified.lower <= -0.25 && -0.25 <= verified.upper, "{}", String::from_utf8_lossy(&bytes));
                accepted += 1;
            }
            Err(refusal) => assert!(!refusal.reason.contains(char::is_control), "{refusal:?}"),
        }
    }
    assert!(accepted > 100);
}

#[test]
fn the_limits_hold() {
    let splits: String = (0..1000).map(|k| format!("box {}; split 0 {k}; ", 2 * k)).collect();
    let tree = text(&format!("minimize 0; search 0 0 0; {splits}end -inf inf"));
    check(&tree).unwrap();
    let (mut small, mut late) = (Limits::default(), Limits::default());
    (small.bytes, late.deadline) = (100_000, Some(Instant::now()));
    assert!(verify(tree.as_bytes(), None, &small).unwrap_err().reason.contains("memory"));
    assert!(verify(tree.as_bytes(), None, &late).unwrap_err().reason.contains("time"));
    let endless = std::io::BufReader::new(std::io::repeat(b'0'));
    assert!(verify(endless, None, &Limits::default()).unwrap_err().reason.contains("too long"));
}

#[test]
fn short_lines_cannot_ask_for_huge_numbers_or_polynomials() {
    let towers: String = (5..45).map(|k| format!("{k} = power 1000000 {}; ", k - 1)).collect();
    check(text(&format!("{towers}minimize 44; point 0; end -inf inf"))).unwrap();
    let blowup = "5 = sum 2 0 2 2; 6 = power 1000000 5; minimize 6; equal 6 0; end -inf inf";
    assert!(check(text(blowup)).unwrap_err().reason.contains("not proven"));
}

#[test]
fn fractions_that_differ_late_are_compared_on_a_small_stack() {
    let mut fibonacci = [1, 1, 2].map(num_bigint::BigInt::from);
    for _ in 0..15_001 {
        fibonacci = [fibonacci[1].clone(), fibonacci[2].clone(), &fibonacci[1] + &fibonacci[2]];
    }
    let [a, b, c] = fibonacci;
    let lines =
        text(&format!("5 = number {b}/{a}; 6 = number {c}/{b}; 7 = max 5 6; require 5 = 6; minimize 7; end inf inf"));
    std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(|| check(lines).map(drop))
        .unwrap()
        .join()
        .unwrap()
        .unwrap();
}

#[test]
fn no_name_can_pass_for_something_else_in_the_printed_model() {
    let lines = "5 = variable x; 6 = variable y + 1; 7 = variable z[1,'a']; 8 = sum 2 0 3 5 2 6 2 7; \
                 require 0 <= 2 a: x <= 1;subject to b; minimize 8; end -inf inf";
    let printed = check(text(lines)).unwrap().model.to_string();
    assert!(printed.contains("minimize $0 - $5 + $6 + z[1,'a'];") && printed.matches(':').count() == 1, "{printed}");
}

#[test]
fn a_far_point_does_not_make_a_model_unbounded() {
    let far = format!("minimize 0; point -1{}; end -inf inf", "0".repeat(200));
    assert_eq!(check(text(&far)).unwrap().status(1e-6), "limit");
}
