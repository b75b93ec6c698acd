use std::f64::consts::{E, FRAC_PI_4, LN_2};
use std::fs;

use crate::interval::Rational;
use crate::problem::{NlHeader, Problem, Sense};
use crate::read::testing::{assert_refused, bounds, corpus_folder, read, value};
use crate::read::{Language, load_bytes, load_files};

const HEADER: &str =
    "g3 1 1 0\t# problem\n 2 3 1 1 1\n 1 1\n 0 0\n 2 2 2\n 0 0 1 1\n 0 0 0 0 0\n 5 2\n 0 0\n 1 0 0 0 0\n";

/// With `d = 3 x + x y`: maximize `d + 2 - y` over `1 <= d^2 + x/2 <= 9`, `x - 2 y = 4` and a free row.
/// Each record has the types of its binary fields after a `|`.
const BODY: [&str; 39] = [
    "S4 1 scale|cii$",
    "0 0.5|id",
    "S1 1 rank|cii$",
    "2 7|ii",
    "V2 1 0|ciii",
    "0 3|id",
    "o2|co",
    "v0|ci",
    "v1|ci",
    "C0|ci",
    "o5|co",
    "v2|ci",
    "s2|cs",
    "C1|ci",
    "n0|cd",
    "C2|ci",
    "l0|ci",
    "O0 1|cii",
    "o0|co",
    "v2|ci",
    "n2|cd",
    "d1;0 1|ciid",
    "x1;1 -1.5|ciid",
    "r|c",
    "0 1 9|cdd",
    "4 4|cd",
    "3|c",
    "b|c",
    "2 0.1|cd",
    "1 7|cd",
    "k1;3|cii",
    "J0 2|cii",
    "0 0.5|id",
    "1 0|id",
    "J1 2;0 1;1 -2|ciiidid",
    "J2 1;0 1|ciiid",
    "G0 2|cii",
    "0 0|id",
    "1 -1|id",
];

fn text() -> String {
    let records = BODY.map(|record| record.split('|').next().unwrap().replace(';', "\n") + "\t# a comment\n");
    HEADER.to_owned() + &records.concat()
}

fn binary(format: &str, is_big_endian: bool) -> Vec<u8> {
    let header = HEADER.replacen('g', format, 1).replace("0 0 1 1", if is_big_endian { "0 0 2 1" } else { "0 0 1 1" });
    let mut bytes = header.into_bytes();
    for record in BODY {
        let (mut fields, mut types) = record.split_once('|').unwrap();
        if types.starts_with('c') {
            bytes.push(fields.as_bytes()[0]);
            (fields, types) = (&fields[1..], &types[1..]);
        }
        for (field, kind) in fields.trim().split([' ', ';']).zip(types.chars()) {
            let mut number = match (kind, format) {
                ('d', _) => field.parse::<f64>().unwrap().to_le_bytes().to_vec(),
                ('s', _) | ('o', "z") => field.parse::<i16>().unwrap().to_le_bytes().to_vec(),
                _ => field.parse().unwrap_or(field.len() as i32).to_le_bytes().to_vec(),
            };
            if is_big_endian {
                number.reverse();
            }
            bytes.extend(number);
            bytes.extend(if kind == '$' { field } else { "" }.bytes());
        }
    }
    bytes
}

fn assert_is_the_model(problem: &Problem) {
    let at = |id| value(problem, id, &[2.0, 1.0]).unwrap();
    let rows: Vec<_> =
        problem.constraints.iter().map(|row| (row.lower.map(at), at(row.body), row.upper.map(at))).collect();
    assert_eq!(rows, [(Some(1.0), 65.0, Some(9.0)), (Some(4.0), 0.0, Some(4.0)), (None, 2.0, None)]);
    assert_eq!(problem.constraints[1].lower, problem.constraints[1].upper);
    assert_eq!((problem.sense(), at(problem.objective.as_ref().unwrap().expr)), (Sense::Maximize, 9.0));
    assert_eq!(
        [bounds(problem, 0), bounds(problem, 1)],
        [[Rational::try_from(0.1).ok(), None], [None, Some(7.into())]]
    );
    assert_eq!([problem.variables[0].start, problem.variables[1].start], [None, Some(-1.5)]);
    let header = NlHeader { options: vec![1, 1, 0], bound_tolerance: None, variables: 2, constraints: 3 };
    assert_eq!(problem.nl_header, Some(header));
}

#[test]
fn every_encoding_gives_the_same_model() {
    let saved = [text(), format!("\u{feff}{}", text().replace('\n', "\r\n")), text().trim_end().to_owned()];
    let binaries = [binary("b", false), binary("b", true), binary("z", false)];
    for bytes in saved.map(String::into_bytes).into_iter().chain(binaries) {
        // Without an extension, the content tells the language.
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, bytes).unwrap();
        assert_is_the_model(&load_files(file.path(), &[]).unwrap().problem);
    }
}

#[test]
fn a_file_that_is_cut_off_is_refused() {
    let (text, binary) = (text(), binary("b", false));
    let lines = text.trim_end().match_indices('\n').map(|(at, _)| &text.as_bytes()[..at]);
    for start in lines.chain((0..binary.len()).map(|length| &binary[..length])) {
        assert_refused(Language::Nl, start, "error");
    }
}

/// A file for two variables. `counts` are the header's lines 2, 3, 5 and 8, and a `;` ends a line.
fn written(counts: [&str; 4], segments: &str) -> String {
    let [sizes, rows, variables, entries] = counts;
    format!("g3 1 1 0;{sizes};{rows};0 0;{variables};0 0 0 1;0 0 0 0 0;{entries};0 0;0 0 0 0 0;{segments};")
        .replace(';', "\n")
}

/// The bodies of the constraints at (2, 3).
fn bodies(text: &str) -> Vec<f64> {
    let problem = read(Language::Nl, text);
    problem.constraints.iter().map(|row| value(&problem, row.body, &[2.0, 3.0]).unwrap()).collect()
}

#[test]
fn each_writer_is_read_in_full_and_refused_in_part() {
    // The rows are `x*y + x` and `x - y`, or the first alone. Without an objective, no `G` segment shows a loss.
    let (sides, whole, split) = ("b;0 0 4;3;r;2 2", "C0;o0;o2;v0;v1;v0", "C0;o2;v0;v1");
    let (first, second) = ("J0 2;0 1;1 0", "J1 2;0 1;1 -1");
    let files = [
        ("SCIP", ["2 2 1 0 0", "1 0", "2 2 0", "4 1"], format!("{sides};1 0;{whole};C1;n0;O0 1;n5;{second};G0 1;1 2")),
        ("SCIP", ["2 2 0 0 0", "1 0", "2 2 0", "4 0"], format!("{sides};1 0;{whole};C1;n0;{second}")),
        ("SCIP", ["2 1 0 0 0", "1 0", "2 2 0", "2 0"], format!("{sides};{whole}")),
        ("like SCIP", ["2 1 1 0 0", "1 0", "2 0 0", "2 1"], format!("{sides};{whole};O0 0;n0;G0 1;1 2")),
        ("AMPL", ["2 1 0 0 0", "1 0", "2 0 0", "2 0"], format!("{sides};{split};k1;1;{first}")),
        ("Pyomo", ["2 1 0 0 0", "1 0 0 0 0 0", "2 0 0", "2 0"], format!("{split};x0;r;2 2;b;3;3;k1;1;{first}")),
        (
            "JuMP",
            ["2 2 1 1 0 0", "1 1", "2 0 0", "4 0"],
            format!("{split};C1;n0;O0 0;n0;x2;0 0;1 0;r;2 2;0 -Inf Inf;b;3;3;k1;2;{first};{second}"),
        ),
        (
            "CasADi",
            ["2 1 1 0 0 0", "1 1", "2 2 2", "2 0"],
            format!("O0 0;n0;{whole};k1;1;J0 2;0 0;1 0;G0 0;x2;0 0;1 0;r;2 2;b;3;3"),
        ),
    ];
    for (writer, counts, segments) in files {
        let text = written(counts, &segments);
        assert!([8.0, -1.0].starts_with(&bodies(&text)), "{writer}");
        for (end, _) in text.trim_end().match_indices('\n') {
            assert_refused(Language::Nl, &text[..end], "error");
        }
    }
}

#[test]
fn a_missing_row_must_explain_the_count_in_the_header() {
    let file = |entries, columns| {
        written(["2 1 1 0 0", "1 0", "2 2 0", entries], &format!("b;3;3;r;2 2;C0;o2;v0;v1;O0 0;n0;{columns}G0 1;1 2"))
    };
    assert_eq!([bodies(&file("2 1", "")), bodies(&file("0 1", "k1;0;"))], [[6.0]; 2]);
    for (entries, columns) in [("1 1", ""), ("3 1", ""), ("2 1", "k1;1;")] {
        assert_refused(Language::Nl, file(entries, columns), "may be cut off");
    }
}

#[test]
fn later_bounds_replace_earlier_ones_and_start_values_add_up() {
    let problem = read(Language::Nl, text() + "b\n1 5\n3\nr\n3\n2 6\n3\nx1\n0 4\n");
    assert_eq!([bounds(&problem, 0), bounds(&problem, 1)], [[None, Some(5.into())], [None, None]]);
    let sides = problem.constraints.iter().map(|row| (row.lower.is_some(), row.upper.is_some()));
    assert_eq!(sides.collect::<Vec<_>>(), [(false, false), (true, false), (false, false)]);
    assert_eq!([problem.variables[0].start, problem.variables[1].start], [Some(4.0), Some(-1.5)]);
}

#[test]
fn a_changed_byte_is_read_or_gets_a_message() {
    let mut random = fastrand::Rng::with_seed(1);
    for original in [text().into_bytes(), binary("b", false)] {
        for _ in 0..1000 {
            let mut bytes = original.clone();
            bytes[random.usize(..original.len())] = if random.bool() { random.u8(..) } else { random.u8(b'0'..=b'9') };
            if let Err(errors) = load_bytes("test", &bytes, Language::Nl) {
                assert!(errors.to_string().contains("test"), "{errors}");
            }
        }
    }
}

fn with_objective(prefix: &str) -> String {
    let header = "g3 1 1 0\n 1 0 1 0 0\n 0 1\n 0 0\n 0 1 0\n 0 0 0 1\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 0 0 0\n";
    format!("{header}b\n3\nO0 0\n{}\n", prefix.replace(' ', "\n"))
}

fn at(prefix: &str, x: f64) -> Option<f64> {
    let problem = read(Language::Nl, with_objective(prefix));
    value(&problem, problem.objective.as_ref().unwrap().expr, &[x])
}

#[test]
fn operations_have_their_values() {
    let x = 0.5f64;
    let functions = [
        (13, 0.0),
        (14, 1.0),
        (15, x),
        (16, -x),
        (34, 0.0),
        (37, x.tanh()),
        (38, x.tan()),
        (39, x.sqrt()),
        (40, x.sinh()),
        (41, x.sin()),
        (42, x.log10()),
        (43, -LN_2),
        (44, x.exp()),
        (45, x.cosh()),
        (46, x.cos()),
        (47, x.atanh()),
        (49, x.atan()),
        (50, x.asinh()),
        (51, x.asin()),
        (53, x.acos()),
    ];
    let others = [
        ("o1 o3 v0 n4 n1", 2.0, -0.5),
        ("o4 v0 n3", -7.0, -1.0),
        ("o55 v0 n3", -7.0, -2.0),
        ("o5 v0 n3", -2.0, -8.0),
        ("o0 o6 v0 n1 o6 n1 v0", 3.0, 2.0),
        ("o54 3 o11 2 v0 n1 o12 3 v0 n1 n5 v0", 3.0, 9.0),
        ("o35 o21 o29 v0 n0 o22 o43 v0 n1 n5 n6", -1.0, 6.0),
        ("o35 o20 o23 v0 n0 o28 o43 v0 n1 n5 n6", -1.0, 5.0),
        ("o0 o70 3 v0 n1 o24 v0 n2 o71 3 n0 n0 o30 v0 n2", 2.0, 1.0),
        ("o48 v0 n-1", 1.0, 3.0 * FRAC_PI_4),
        ("o52 v0", 1.25, LN_2),
        ("o58 v0 n1", -1.75, -1.7),
        ("o64 3 n-1 n-2 n1 n3 n4 v0", 5.0, 11.0),
        ("o64 3 n-1 n-2 n1 n3 n4 v0", -3.0, -1.0),
        ("o0 o79 v0 o80 v0 n2", -1.0, 1.0 / (1.0 + E) - 1.0),
    ];
    let calls = functions.map(|(code, expected)| (format!("o{code} v0"), x, expected));
    for (prefix, x, expected) in calls.into_iter().chain(others.map(|(prefix, x, y)| (prefix.to_owned(), x, y))) {
        let found = at(&prefix, x).unwrap_or(f64::NAN);
        assert!((found - expected).abs() < 1e-14, "{prefix} is {found}");
    }
}

#[test]
fn integers_end_each_group_of_variables() {
    // Two are nonlinear in both, two in constraints, two in objectives, and three are linear.
    let header = "g3 1 1 0\n9 0 0 0 0\n0 0\n0 0\n4 6 2\n0 0 0 1\n1 1 1 1 1\n0 0\n0 0\n0 0 0 0 0\n";
    let problem = read(Language::Nl, format!("{header}b\n{}", "0 -5 5\n".repeat(9)));
    let integers: Vec<usize> = (0..9).filter(|&index| problem.variables[index].is_integer).collect();
    assert_eq!(integers, [1, 3, 5, 7, 8]);
    assert_eq!(
        [7, 8].map(|index| bounds(&problem, index)),
        [[0, 1], [-5, 5]].map(|ends| ends.map(|end| Some(end.into())))
    );
}

/// Three variables, one nonlinear constraint, and a linear term of the objective in the last variable.
/// The nonlinear parts are products of two variables.
fn with_counts(nonlinear: &str, discrete: &str, [a, b]: [u8; 2], [c, d]: [u8; 2]) -> String {
    format!(
        "g3 1 1 0\n3 1 1 0 0 0\n1 1\n0 0\n{nonlinear}\n0 0 0 1\n{discrete}\n0 1\n0 0\n0 0 0 0 0\n\
         C0\no2\nv{a}\nv{b}\nO0 0\no2\nv{c}\nv{d}\nr\n1 4\nb\n3\n3\n3\nk0\nG0 1\n2 1\n"
    )
}

#[test]
fn the_header_alone_places_the_integers() {
    for (writer, text, integer) in [
        ("AMPL", with_counts("1 2 0", "0 0 0 0 1", [0, 0], [1, 1]), 1),
        ("AMPL", with_counts("2 1 1", "0 0 0 1 0", [0, 1], [0, 0]), 1),
        ("JuMP", with_counts("1 3 0", "0 0 0 0 1", [0, 0], [1, 1]), 2),
        ("JuMP", with_counts("2 3 0", "0 0 0 1 0", [0, 0], [2, 2]), 1),
        ("CasADi", with_counts("3 3 3", "0 0 1 0 0", [0, 0], [1, 1]), 2),
    ] {
        let found: Vec<bool> = read(Language::Nl, &text).variables.iter().map(|x| x.is_integer).collect();
        assert_eq!(found, [0, 1, 2].map(|index| index == integer), "{writer}:\n{text}");
    }
}

#[test]
fn rows_that_contradict_the_header_are_refused_if_there_are_integers() {
    for (nonlinear, discrete, constraint, objective, fault) in [
        ("1 2 0", "0 0 0 0 1", [0, 0], [1, 2], "`v2` is nonlinear in an objective"),
        ("2 1 0", "0 0 0 1 0", [1, 2], [0, 0], "`v2` is nonlinear in a constraint"),
        ("2 3 0", "0 0 0 1 0", [0, 1], [1, 2], "`v1` is nonlinear in an objective"),
        ("1 1 1", "0 1 0 0 0", [0, 2], [0, 0], "`v2` is nonlinear in a constraint"),
    ] {
        for words in [fault, "test:7:"] {
            assert_refused(Language::Nl, with_counts(nonlinear, discrete, constraint, objective), words);
        }
        let continuous = read(Language::Nl, with_counts(nonlinear, "0 0 0 0 0", constraint, objective));
        assert!(continuous.variables.iter().all(|x| !x.is_integer));
    }
}

#[test]
fn what_is_not_supported_is_named() {
    let cases = [
        ("\n 1 1\n", "\n 1 1 0 1 0 0\n", "complementarity is not"),
        ("\n4 4", "\n5 1 1", "complementarity is not"),
        (" 0 0 1 1", " 0 1 1 1", "imported functions are not"),
        (" 2 3 1 1 1", " 2 3 1 1 1 1", "logical constraints are not"),
        ("scale", "sosno", "special ordered sets"),
        ("\no2", "\no74", "`alldiff` is not"),
        ("\ns2", "\no5\no39\nn2\nn2", "cannot be told from an integer"),
    ];
    for (old, new, expected) in cases {
        assert_refused(Language::Nl, text().replacen(old, new, 1), expected);
    }
}

#[test]
fn faults_are_named() {
    let cases = [
        (" 2 3 1", " 2000000000 3 1", "more than the file has room for"),
        (" 2 3 1", " 2 99999999999999999999 1", "expected an integer"),
        ("\n 0 0 0 0 0\n", "\n 1 0 0 0 0\n", "counts of integer variables do not fit"),
        ("\n 0 0 0 0 0\n", "\n 0 0 0 0 1\n", "counts of integer variables do not fit"),
        (" 2 3 1", " 2 4 1", "entry 4 of 4"),
        (" 2 3 1", " 2 2 1", "the header counts 2 constraints"),
        (" 2 3 1", " 2 3 2", "no segment `O1`"),
        (" 5 2", " 6 2", "5 nonzeros in its constraints"),
        ("\nv0", "\nv2", "used before its `V` segment"),
        ("\nC2", "\nC1", "comes twice"),
        ("\nn2", "\nn2,5", "decimal comma"),
        ("\nn2", "\nnnan", "NaN"),
        ("\n2 0.1", "\n2 inf", "cannot be infinite"),
        ("\no2", "\no54\n2000000000", "2000000000 operands"),
        ("g3", "var x;", "no `.nl` file"),
    ];
    for (old, new, expected) in cases {
        assert_refused(Language::Nl, text().replacen(old, new, 1), expected);
    }
    assert_eq!(at(&("o16 ".repeat(100_001) + "v0"), 1.0), Some(-1.0));
    assert_refused(Language::Nl, with_objective(&"o15 ".repeat(2_000_000)), "nested more than");
    assert_refused(Language::Nl, with_objective(&format!("o11 4000001{}", " v0".repeat(2_000_000))), "the limit is");
}

#[test]
fn the_tolerance_in_the_header_is_kept() {
    let header = read(Language::Nl, text().replacen("g3 1 1 0", "g3 1 3 0 1e-05", 1)).nl_header.unwrap();
    assert_eq!((header.options, header.bound_tolerance), (vec![1, 3, 0], Some(1e-5)));
}

#[test]
fn names_come_from_the_files_that_fit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.b.nl");
    fs::write(&path, text()).unwrap();
    fs::write(path.with_extension("col"), "x['a b']\r\ny\r\n").unwrap();
    fs::write(path.with_extension("row"), "ring\nline\nspare\ngain\n").unwrap();
    let problem = load_files(&path, &[]).unwrap().problem;
    let names = [&problem.variables[0].name, &problem.constraints[1].name, &problem.objective.unwrap().name];
    assert_eq!(names, ["x['a b']", "line", "gain"]);
    fs::write(path.with_extension("col"), "x\nx\n").unwrap();
    fs::write(path.with_extension("row"), "ring\n").unwrap();
    let loaded = load_files(&path, &[]).unwrap();
    assert!(["comes twice", "does not fit"].iter().all(|words| loaded.warnings.to_string().contains(words)));
    assert_eq!([&loaded.problem.variables[1].name, &loaded.problem.constraints[0].name], ["v1", "c0"]);
}

/// Ipopt's solution is feasible, and the constraints with large multipliers are active at it.
#[test]
#[ignore = "needs ../shared"]
fn the_corpus_file_that_ampl_wrote_fits_its_solution() {
    let path = corpus_folder().join("nl/FinalPosture.nl");
    let problem = load_files(&path, &[]).unwrap().problem;
    let solution = fs::read_to_string(path.with_extension("sol")).unwrap();
    let numbers: Vec<f64> = solution.lines().filter_map(|line| line.parse().ok()).collect();
    let (duals, point) = numbers[numbers.len() - 27..].split_at(20);
    for (row, dual) in problem.constraints.iter().zip(duals) {
        let at = |id| value(&problem, id, point).unwrap();
        let slack = row.lower.map_or_else(|| at(row.upper.unwrap()) - at(row.body), |lower| at(row.body) - at(lower));
        assert!(slack > -1e-6 && (slack * dual).abs() < 1e-4, "{}: {slack}", row.name);
    }
}
