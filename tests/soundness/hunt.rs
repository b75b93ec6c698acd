//! Solves each random model twice: as it is by the default method, and changed in a way that keeps its optimum.
//! Each is also solved with a certificate, and some with a tolerance or in pieces.
//!
//! An answer is valid whenever the search stops. The runs whose counts are asserted stop by counted work, so that they test
//! as much on a busy machine. The run of the changed model stops by the clock, and so at any point.

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use fastrand::Rng;
use fjopt::embedded::with_work_limit;
use fjopt::{Engine, Language, Options, Solution, Status};
use fjopt_check::Verified;

use crate::certified::{RULES, certify, mutant, verify};
use crate::judge::{Answer, Verdict, ensure, judge, judge_enclosure};
use crate::random::exact::{Span, exactly, nearest, power};
use crate::random::write::Spelling;
use crate::random::{Model, edges, generate, integer};
use crate::scattered::scattered;
use crate::{METHODS, sample};

/// The counted work that stands for a millisecond. A build with debug assertions does less in one.
const WORK_OF_A_MILLISECOND: u64 = if cfg!(debug_assertions) { 400_000 } else { 1_000_000 };
/// A run that stops by its work gets this many times the time that the work stands for.
const GUARD_FACTOR: u32 = 25;
/// A run that is compiled gets this many times the limit.
const COMPILED_FACTOR: u32 = 4;
/// A search that hangs is left behind after about this time, and its answer is still valid.
const LATE: Duration = Duration::from_millis(300);

/// Further threads join a search only after its first 20 ms.
const TIME_FOR_THREADS: Duration = Duration::from_millis(45);
/// Those of each certificate.
const MUTANTS: usize = 3;

const INTEGER_STEPS: [&str; 4] = ["probing", "integer-cuts", "rounding", "presolve"];
const PIECES: [&str; 2] = ["returned", "lost"];

type Family = fn(u64) -> Model;

#[derive(Default)]
struct Hunt {
    limit: Duration,
    /// How the runs ended, and what was known about the models.
    counts: BTreeMap<String, u64>,
}

/// The steps for integers that have changed a box in this run, and what has become of its pieces.
fn events(solution: &Solution) -> Vec<&'static str> {
    let report: serde_json::Value = serde_json::from_str(&solution.to_json()).unwrap();
    let count = |step: &str, what: &str| report["stats"]["tests"][step][what].as_u64().unwrap_or(0);
    let steps = INTEGER_STEPS.into_iter().filter(|step| count(step, "contracted") + count(step, "discarded") > 0);
    let fates = PIECES.into_iter().filter(|fate| report["stats"]["pieces"][fate].as_u64() > Some(0));
    steps.chain(fates).collect()
}

/// One thread, and the work that `limit` stands for.
fn within_work(limit: Duration) -> Options {
    let work = WORK_OF_A_MILLISECOND * u64::try_from(limit.as_millis()).unwrap();
    with_work_limit(Options::new().threads(1).time_limit(GUARD_FACTOR * limit), work)
}

impl Hunt {
    fn count(&mut self, what: impl Into<String>) {
        *self.counts.entry(what.into()).or_default() += 1;
    }

    /// `None` if the reader refuses the text, as it does with a constant that it cannot prove to be defined.
    fn run(
        &mut self,
        model: &Model,
        (text, language): (String, Language),
        options: &Options,
        attained: &[Span],
    ) -> Result<Option<Answer>, String> {
        let solve = || fjopt::Model::parse(&text, language).map(|model| model.solve(options));
        let solve = || solve().map(|solution| (Answer::of(&solution), events(&solution)));
        let complaint = match catch_unwind(AssertUnwindSafe(solve)) {
            Ok(Ok((answer, steps))) => match judge(model, &answer, attained) {
                Ok(()) => {
                    self.count(format!("{:?}", answer.status));
                    steps.into_iter().for_each(|step| self.count(step));
                    return Ok(Some(answer));
                }
                Err(complaint) => format!("{complaint}\n{answer:?}"),
            },
            Ok(Err(_)) => {
                self.count("refused");
                self.count(format!("refused: {language:?}"));
                return Ok(None);
            }
            Err(_) => "a panic".to_owned(),
        };
        let planted: Vec<_> = model.planted.iter().map(ToString::to_string).collect();
        Err(format!("{complaint}\n{language:?}, {options:?}\n{:?} at {planted:?}\n{text}", model.promise))
    }

    /// `plain` is the answer of a run without a certificate.
    fn certify(&mut self, model: &Model, plain: &Answer, attained: &[Span], random: &mut Rng) -> Verdict {
        let options = within_work(self.limit).all_minimizers(random.usize(..10) == 0);
        let is_parallel = random.usize(..100) == 0;
        let options = if is_parallel {
            with_work_limit(options.threads(3), u64::MAX).time_limit(self.limit + TIME_FOR_THREADS)
        } else {
            options
        };
        let (solution, text) = certify(&fjopt::Model::parse(model.ampl(), Language::Ampl).unwrap(), &options);
        let answer = Answer::of(&solution);
        judge(model, &answer, attained)?;
        let Ok(text) = text else {
            self.count("certificate: none");
            return Ok(());
        };
        let judge_verified = |verified: &Verified| {
            let overlaps = |other: &Answer| verified.lower <= other.upper && other.lower <= verified.upper;
            ensure(overlaps(plain) && overlaps(&answer), "the checker contradicts the solver")?;
            judge_enclosure(model, (verified.lower, verified.upper), attained)
        };
        match verify(&text, &text) {
            Ok(verified) => {
                judge_verified(&verified)?;
                let is_solved = matches!(answer.status, Status::Optimal | Status::Infeasible);
                let is_closed = ["optimal", "infeasible"].contains(&verified.status(1e-6));
                self.count(if is_closed {
                    "certificate: closed"
                } else if is_solved {
                    "certificate: weaker"
                } else {
                    "certificate: open"
                });
            }
            Err(refusal) => {
                println!("a certificate was refused: {refusal}\n{}", model.ampl());
                self.count("certificate: refused");
            }
        }
        RULES.iter().filter(|&rule| text.contains(rule)).for_each(|rule| self.count(format!("rule: {}", rule.trim())));
        for _ in 0..MUTANTS {
            let mutant = mutant(&text, random);
            let verified = verify(&mutant, &text).ok();
            self.count(if verified.is_some() { "mutant: accepted" } else { "mutant: refused" });
            verified.iter().try_for_each(judge_verified).map_err(|complaint| format!("{complaint}\n{mutant}"))?;
        }
        Ok(())
    }

    /// `plain` is the answer of a run in one piece.
    fn scatter(&mut self, model: &Model, plain: &Answer, attained: &[Span], random: &mut Rng) -> Verdict {
        let options = within_work(self.limit).all_minimizers(random.usize(..4) == 0);
        let options = if random.usize(..8) == 0 { options.method(METHODS[random.usize(1..6)]) } else { options };
        let answer = self.run(model, (model.ampl(), Language::Ampl), &scattered(options, random), attained)?;
        let overlaps = answer.is_some_and(|answer| answer.lower <= plain.upper && plain.lower <= answer.upper);
        ensure(overlaps, "a search in pieces contradicts the whole")
            .map_err(|complaint| complaint + "\n" + &model.ampl())
    }

    fn other_options(&self, random: &mut Rng) -> Options {
        let options = Options::new().threads(1).time_limit(self.limit).all_minimizers(random.usize(..3) == 0);
        let options = if random.bool() { options } else { options.method(METHODS[random.usize(1..6)]) };
        let options = if random.usize(..6) == 0 { options.eps(1e-12) } else { options };
        let options = if random.usize(..10) == 0 { options.relative_eps(1e-8) } else { options };
        match random.usize(..100) {
            0 => options.threads(random.usize(2..5)).time_limit(self.limit + TIME_FOR_THREADS),
            1..8 => options.engine(Engine::Jit).time_limit(COMPILED_FACTOR * self.limit),
            8..20 => options.engine(Engine::Interpreter),
            _ => options,
        }
    }

    fn examine(&mut self, seed: u64, family: Family) -> Result<(), String> {
        let (model, mut random) = (family(seed), Rng::with_seed(!seed));
        let attained = Vec::from_iter(sample::best_value(&model, &mut random));
        self.count(format!("planted: {:?}", model.promise));
        attained.iter().for_each(|_| self.count("sampled"));
        let options = within_work(self.limit);
        let first = self.run(&model, (model.ampl(), Language::Ampl), &options, &attained)?;

        if let Some(first) = &first {
            let certify = AssertUnwindSafe(|| self.certify(&model, first, &attained, &mut Rng::with_seed(seed)));
            let verdict = catch_unwind(certify).unwrap_or_else(|_| Err("a panic".to_owned()));
            verdict.map_err(|complaint| format!("with a certificate: {complaint}\n{}", model.ampl()))?;
        }

        if let Some(first) = &first {
            self.scatter(&model, first, &attained, &mut Rng::with_seed(seed))?;
        }

        if random.usize(..8) == 0 {
            let tolerance = power(10, -random.i32(1..18) as isize);
            let options = options.clone().tolerance(nearest(&tolerance));
            self.run(&model.clone().loosened(&tolerance), (model.ampl(), Language::Ampl), &options, &attained)?;
            self.count("with a tolerance");
        }

        let (changed, factor) = model.clone().changed(&mut random);
        let spelling = if random.bool() { Spelling::Plain } else { Spelling::Roundabout };
        let source = match random.usize(..4) {
            0 if let Some(text) = changed.gams(spelling) => (text, Language::Gams),
            1 if let Some(text) = changed.nl(spelling) => (text, Language::Nl),
            _ => (changed.ampl_in(spelling), Language::Ampl),
        };
        let attained: Vec<_> = attained.iter().map(|value| value.mul(&Span::point(exactly(factor)))).collect();
        let (options, language) = (self.other_options(&mut random), source.1);
        let Some((first, second)) = first.zip(self.run(&changed, source, &options, &attained)?) else { return Ok(()) };
        let (a, b) = (factor * first.lower, factor * first.upper);
        ensure(a.min(b) <= second.upper && second.lower <= a.max(b), "two enclosures of one optimum are apart").map_err(
            |complaint| {
                format!(
                    "{complaint}\n{first:?}\n{}{second:?}\n{language:?}, {options:?}\n{}",
                    model.ampl(),
                    changed.ampl()
                )
            },
        )
    }
}

fn hunt(family: Family, seeds: Range<u64>, milliseconds: u64) -> BTreeMap<String, u64> {
    let mut hunt = Hunt { limit: Duration::from_millis(milliseconds), ..Hunt::default() };
    let is_wrong = |seed: &u64| {
        let (start, verdict) = (Instant::now(), hunt.examine(*seed, family));
        if start.elapsed() > LATE + GUARD_FACTOR * hunt.limit {
            println!("seed {seed} was late: a hang, or a busy machine");
        }
        verdict.inspect_err(|report| println!("seed {seed}: {report}")).is_err()
    };
    let wrong: Vec<u64> = seeds.clone().filter(is_wrong).collect();
    println!("seeds {seeds:?}, {} wrong: {:?}", wrong.len(), hunt.counts);
    assert!(wrong.is_empty(), "wrong answers at the seeds {wrong:?}");
    hunt.counts
}

/// The checker rounds otherwise than the solver, so a search at the level of rounding errors may be refused.
fn assert_certified(counts: &BTreeMap<String, u64>, unused: &[&str]) {
    assert!(counts.get("certificate: refused").is_none_or(|&refused| refused <= 3), "{counts:?}");
    assert!(counts["certificate: closed"] > 200 && counts["mutant: accepted"] > 200, "{counts:?}");
    for rule in RULES.map(str::trim).into_iter().filter(|rule| !unused.contains(rule)) {
        assert!(counts.contains_key(&format!("rule: {rule}")), "no certificate has `{rule}`: {counts:?}");
    }
}

/// A search that proves nothing is never wrong. Each seed has three runs or four.
fn assert_mostly_solved(counts: &BTreeMap<String, u64>, seeds: u64) {
    assert!(counts.get("Optimal").is_some_and(|&solved| solved > 3 * seeds / 2), "too few are solved: {counts:?}");
}

#[test]
fn a_slice_of_random_models_has_no_wrong_answer() {
    let counts = hunt(generate::model, 0..1000, 8);
    assert!(counts.get("refused").is_none_or(|&refused| refused < 60), "the readers refuse too many");
    assert_certified(&counts, &["secant", "refute"]);
    assert!(PIECES.iter().all(|&fate| counts[fate] > 20), "too few searches are shared: {counts:?}");
    assert!(counts["sampled"] > 300 && counts["planted: Optimal"] > 400, "too little is known about the models");
}

#[test]
fn no_reader_loses_a_point_at_the_edge_of_a_domain() {
    let mut hunt = Hunt { limit: Duration::from_millis(8), ..Hunt::default() };
    for seed in 0..300 {
        let model = edges::model(seed);
        let sources = [
            Some((model.ampl(), Language::Ampl)),
            model.gams(Spelling::Plain).map(|text| (text, Language::Gams)),
            model.nl(Spelling::Plain).map(|text| (text, Language::Nl)),
        ];
        for source in sources.into_iter().flatten() {
            let answer = hunt.run(&model, source, &within_work(hunt.limit), &[]);
            assert!(
                answer.unwrap_or_else(|report| panic!("seed {seed}: {report}")).is_some(),
                "seed {seed} is refused"
            );
        }
    }
    assert_mostly_solved(&self::hunt(edges::model, 300..400, 8), 100);
}

#[test]
fn chains_and_quadratics_have_no_wrong_answer() {
    for family in [generate::chain_model, generate::quadratic_model] {
        let counts = hunt(family, 0..25, 200);
        assert!(!counts.contains_key("refused") && counts["planted: Optimal"] == 25, "{counts:?}");
    }
}

#[test]
fn models_with_integers_have_no_wrong_answer() {
    let counts = hunt(integer::model, 0..600, 50);
    assert!(
        counts["planted: Optimal"] > 400 && counts.get("refused").is_none_or(|&refused| refused < 20),
        "{counts:?}"
    );
    assert!(INTEGER_STEPS.iter().all(|&step| counts.contains_key(step)), "a step never acts: {counts:?}");
    assert!(PIECES.iter().all(|&fate| counts[fate] > 5), "too few searches are shared: {counts:?}");
    assert!(counts.contains_key("rule: secant") && counts["certificate: closed"] > 300, "{counts:?}");
    assert!(counts.get("certificate: refused").is_none_or(|&refused| refused <= 1), "{counts:?}");
    assert_mostly_solved(&hunt(integer::planted_model, 0..300, 8), 300);
}

/// `HUNT_SEEDS=0..100000 cargo test --release --test soundness long_hunt -- --ignored --nocapture`.
/// `HUNT_MILLISECONDS` sets the limit of each run, and `HUNT_FAMILY` may be `chains`, `quadratics`, `edges`,
/// `integers` or `planted-integers`.
#[test]
#[ignore = "runs as long as asked"]
fn long_hunt() {
    let setting = |name: &str, default: &str| std::env::var(name).unwrap_or_else(|_| default.to_owned());
    let whole = |text: &str| text.parse::<u64>().expect("a whole number");
    let seeds = setting("HUNT_SEEDS", "0..10000");
    let (first, end) = seeds.split_once("..").expect("HUNT_SEEDS has the form 0..10000");
    let (family, milliseconds): (Family, _) = match setting("HUNT_FAMILY", "small").as_str() {
        "small" => (generate::model, "3"),
        "chains" => (generate::chain_model, "100"),
        "quadratics" => (generate::quadratic_model, "100"),
        "edges" => (edges::model, "3"),
        "integers" => (integer::model, "10"),
        "planted-integers" => (integer::planted_model, "3"),
        other => panic!("HUNT_FAMILY cannot be {other}"),
    };
    hunt(family, whole(first)..whole(end), whole(&setting("HUNT_MILLISECONDS", milliseconds)));
}
