use std::fs;
use std::path::Path;

use super::{assert_refused, objective_at};
use crate::read::testing::{corpus, corpus_folder};
use crate::read::{Loaded, load_files};
use crate::syntax::Messages;

/// Saves the files in a new folder, and reads the first with those that end in `.dat` as its data.
fn load(files: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<Loaded, Messages> {
    let folder = tempfile::tempdir().unwrap();
    let paths: Vec<_> = files.iter().map(|(name, _)| folder.path().join(name.as_ref())).collect();
    paths.iter().zip(files).for_each(|(path, (_, text))| fs::write(path, text.as_ref()).unwrap());
    let data: Vec<_> = paths.iter().filter(|path| path.extension().is_some_and(|end| end == "dat")).cloned().collect();
    load_files(&paths[0], &data)
}

#[test]
fn included_files_and_data_files_are_read() {
    let loaded = load(&[
        ("main.run", "model 'é part.mod'; data a.txt;\ninclude b.txt\nminimize f: a + b + c; solve;"),
        ("é part.mod", "param a; param b; param c;"),
        ("a.txt", "param a := 1;"),
        ("b.txt", "let b := 10*a;"),
        ("c.dat", "param c := 100;"),
    ]);
    assert_eq!(objective_at(&loaded.unwrap().problem, &[]), Some(111.0));
}

#[test]
fn an_include_inside_data_stands_for_the_text_of_its_file() {
    let model = "set I; param p {I} default 1; minimize f: sum {i in I} p[i];";
    for (data, part) in [
        ("data; set I :=\ninclude part.csv\n;", "a b c,d e f"),
        ("data; set I := a include 'part.csv' f;", "b c # more\ninclude rest"),
        ("data; param: include part.csv b 4;", "I: p := a 2"),
        ("data; set I := include part.csv;", "a b; param p := a 5;"),
        ("data; set I := a b; param p include part.csv 3;", "default"),
        ("solve; data; set I := a b; param p := a include part.csv; end;", "5"),
    ] {
        let loaded = load(&[("a.mod", &format!("{model} {data}")[..]), ("part.csv", part), ("rest", "d e")]).unwrap();
        assert_eq!(objective_at(&loaded.problem, &[]), Some(6.0), "{data}");
        assert!(loaded.warnings.is_empty(), "{}", loaded.warnings);
    }
    for (data, part, error) in [
        ("set I := include other.txt;", "", "no such file"),
        ("set I := include ('part.txt');", "a", "expected the name of a file"),
        ("set I := include part.txt", "a b", "a `;` is missing"),
        ("set I := a\ninclude part.txt;", "param p := a 2;", "a `;` is missing"),
        ("param: I: p := a 1 b include part.txt;", "2 c", "ends in the middle of a row"),
        ("set I := include part.txt;", "include part.txt", "includes itself"),
        ("model; set J := {include part.txt};", "1", "not supported inside a declaration"),
    ] {
        let errors = load(&[("a.mod", &format!("{model} data; {data}")[..]), ("part.txt", part)]).unwrap_err();
        assert!(errors.to_string().contains(error), "{data}\n{errors}");
    }
}

#[test]
fn the_word_include_can_be_a_member() {
    let model = "set I; param p {I} default 3; minimize f: sum {i in I} p[i]; data;";
    for (data, is_doubtful) in [
        ("set I := exclude include;", false),
        ("set I := include, exclude;", false),
        ("set I := 'include' exclude;", false),
        ("param: I: p := include 2 exclude 4;", false),
        ("set I := include exclude;", true),
    ] {
        let loaded = load(&[("a.mod", format!("{model} {data}"))]).unwrap();
        assert_eq!(objective_at(&loaded.problem, &[]), Some(6.0), "{data}");
        assert_eq!(loaded.warnings.to_string().contains("no file `exclude`"), is_doubtful, "{data}");
    }
}

#[test]
fn a_data_file_replaces_the_data_section_after_the_solve() {
    let model = "param p; minimize f: p; solve; data; param p := 1;";
    let loaded = load(&[("a.mod", model), ("a.dat", "param p := 2;")]).unwrap();
    assert_eq!(objective_at(&loaded.problem, &[]), Some(2.0));
    assert!(loaded.warnings.to_string().contains("this is not run"));
}

#[test]
fn a_name_with_an_error_after_solve_is_not_declared() {
    let errors = load(&[("a.mod", "var x; solve; param q := ;"), ("a.dat", "let x := q;")]).unwrap_err();
    assert!(errors.to_string().contains("`q` is not declared"));
}

#[test]
fn includes_have_limits() {
    let error = |files: &[(&str, &str)]| load(files).unwrap_err().to_string();
    assert!(error(&[("a.mod", "include a.mod;")]).contains("includes itself"));
    assert!(error(&[("a.mod", "include b.mod;"), ("b.mod", "include ./a.mod;")]).contains("includes itself"));
    assert!(error(&[("a.mod", "include b.mod;")]).contains("no such file"));
    assert!(error(&[("a.mod", "include .;")]).contains("not a plain file"));
    assert!(error(&[("a.mod", &"include b.mod;".repeat(1001)), ("b.mod", "")]).contains("the limit is 1000 includes"));
    let chain: Vec<_> = (0..40).map(|at| (format!("{at}.mod"), format!("include {}.mod;", at + 1))).collect();
    assert!(load(&chain).unwrap_err().to_string().contains("32 deep"));
    assert_refused("include a.mod;", "does not come from a file");
}

#[test]
fn the_examples_are_read_without_warnings() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("models/examples");
    for (model, data, variables) in
        [("phase_stability.mod", None, 2), ("fit.mod", Some("fit.dat"), 2), ("tank.mod", None, 3)]
    {
        let data: Vec<_> = data.iter().map(|name| folder.join(name)).collect();
        let loaded = load_files(&folder.join(model), &data).unwrap();
        assert!(loaded.warnings.is_empty() && loaded.problem.variables.len() == variables, "{model}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn corpus_models_are_read_or_refused_by_name() {
    let mut paths = corpus("ampl-read");
    let most_refused = paths.len() / 100;
    paths.extend(["traps", "paper"].into_iter().flat_map(corpus).filter(|path| path.extension().unwrap() == "mod"));
    let errors: Vec<_> =
        paths.iter().filter_map(|path| load_files(path, &[]).err()).map(|errors| errors.to_string()).collect();
    let is_by_name = errors.iter().all(|errors| errors.lines().next().unwrap().contains("not supported"));
    assert!(is_by_name && errors.len() <= most_refused, "{}", errors.join("\n\n"));
}

#[test]
#[ignore = "needs ../shared"]
fn corpus_model_agrees_with_the_nl_file_that_ampl_wrote() {
    let stem = corpus_folder().join("nl/FinalPosture");
    let ours = load_files(&stem.with_extension("mod"), &[stem.with_extension("dat")]).unwrap().problem;
    let theirs = load_files(&stem.with_extension("nl"), &[]).unwrap().problem;
    assert_eq!(ours.variables.len(), theirs.variables.len());
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..20 {
        let point: Vec<_> = ours.variables.iter().map(|_| random.f64()).collect();
        let [a, b] = [&ours, &theirs].map(|problem| objective_at(problem, &point).unwrap());
        assert!((a - b).abs() <= 1e-12 * b.abs(), "{a} is not {b}");
    }
}
