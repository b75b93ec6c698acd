//! Runs the examples of the modelling guide. In its `console` blocks, `$ cat` shows a file and `$ fjopt` a run.

use std::fs;

use crate::Folder;

/// The last digits depend on the processor.
const TOLERANCE: f64 = 1e-4;

/// Without the line that has the time.
fn words(output: &str) -> Vec<&str> {
    let lines = output.lines().filter(|line| !line.ends_with(" s"));
    lines.flat_map(|line| line.split([' ', '[', ']', '(', ')', ','])).filter(|word| !word.is_empty()).collect()
}

fn agree(shown: &str, printed: &str) -> bool {
    let numbers = shown.parse::<f64>().ok().zip(printed.parse::<f64>().ok());
    shown == printed || numbers.is_some_and(|(a, b)| (a - b).abs() <= TOLERANCE * a.abs().min(b.abs()).max(1.0))
}

#[test]
fn each_example_prints_what_the_guide_shows() {
    let (folder, mut runs) = (Folder::with(&[]), 0);
    let blocks = include_str!("../../docs/modelling.md").split("```console").skip(1);
    for step in blocks.flat_map(|block| block.split("```").next().unwrap().split("\n$ ").skip(1)) {
        let (command, shown) = step.split_once('\n').unwrap();
        if let Some(name) = command.strip_prefix("cat ") {
            fs::write(folder.0.path().join(name), shown).unwrap();
            continue;
        }
        let output =
            folder.command(&format!("{} --threads 1", command.strip_prefix("fjopt ").unwrap())).output().unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        let (expected, mut actual) = (words(shown.trim_end().trim_end_matches("...")), words(&printed));
        if shown.trim_end().ends_with("...") {
            actual.truncate(expected.len());
        }
        let is_same = expected.len() == actual.len() && expected.iter().zip(&actual).all(|(a, b)| agree(a, b));
        assert!(is_same, "`{command}` printed\n{printed}");
        runs += 1;
    }
    assert!(runs >= 6);
}
