//! Solves with a certificate, checks that, and then checks mutants of it. Whatever the checker accepts must be true.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use fjopt::{Options, Solution};
use fjopt_check::{Limits, Refusal, Verified};

/// The steps of which a hunt counts the certificates that have one.
pub const RULES: [&str; 16] = [
    "\nequal ",
    "\nfollows ",
    " like ",
    "\nshave ",
    " corner ",
    " line ",
    " secant ",
    " max ",
    " branch\n",
    "\nrefute ",
    " exactly ",
    "\ntighten ",
    "\nseal\n",
    "\norder ",
    "\nsplit ",
    " solve ",
];

#[derive(Clone, Default)]
struct Buffer(Arc<Mutex<Vec<u8>>>);

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn certify(model: &fjopt::Model, options: &Options) -> (Solution, io::Result<String>) {
    let buffer = Buffer::default();
    let (solution, written) = model.certify(options, buffer.clone());
    let bytes = std::mem::take(&mut *buffer.0.lock().unwrap());
    (solution, written.map(|()| String::from_utf8(bytes).unwrap()))
}

/// Checks `text` for the model of the `original`.
pub fn verify(text: &str, original: &str) -> Result<Verified, Refusal> {
    let model = fjopt_check::Model::read(original.as_bytes())?;
    fjopt_check::verify(text.as_bytes(), Some(&model), &Limits::default())
}

fn other_word(word: &str, words: &[&str], random: &mut Rng) -> String {
    const OPPOSITES: [[&str; 2]; 6] = [
        ["below", "above"],
        ["lower", "upper"],
        ["far", "near"],
        ["line", "secant"],
        ["bound", "refute"],
        ["mul", "div"],
    ];
    if let Some(pair) = OPPOSITES.iter().find(|pair| pair.contains(&word)) {
        return pair[usize::from(pair[0] == word)].to_owned();
    }
    match (word.parse::<i64>(), word.parse::<f64>(), random.usize(..6)) {
        (.., 0) => words[random.usize(..words.len())].to_owned(),
        (Ok(whole), ..) => whole.saturating_add([-2, -1, 1, 2][random.usize(..4)]).to_string(),
        (_, Ok(value), 1) => format!("{:?}", -value),
        (_, Ok(_), 2) => ["0", "1e308", "-1e308", "5e-324", "1", "-1"][random.usize(..6)].to_owned(),
        (_, Ok(value), _) => format!("{:?}", value + (random.f64() - 0.5) * 10_f64.powi(random.i32(-12..3))),
        _ => format!("{word}{}", random.u8(..10)),
    }
}

/// A few changes to the proof. It claims nothing, so that the checker says what it can prove from it.
pub fn mutant(text: &str, random: &mut Rng) -> String {
    let mut lines: Vec<String> = text.lines().filter(|line| !line.starts_with("end ")).map(str::to_owned).collect();
    let words: Vec<&str> = text.split_whitespace().collect();
    let proof = 1 + lines.iter().position(|line| line.contains("imize ")).unwrap();
    // The cutoff would hide a bound that is too high.
    if random.bool() {
        lines.retain(|line| !line.starts_with("cutoff "));
    }
    for _ in 0..random.usize(1..4) {
        if lines.len() == proof {
            break;
        }
        // A changed rewrite is nearly always refused. And steps on early boxes matter more than those on late ones.
        let search = lines.iter().position(|line| line.starts_with("search "));
        let first = search.filter(|_| random.usize(..5) > 0).unwrap_or(proof);
        let last = if random.bool() { lines.len() } else { lines.len().min(first + 60) };
        let (at, other) = (random.usize(first..last), random.usize(first..lines.len()));
        match random.usize(..10) {
            0 => drop(lines.remove(at)),
            1 => lines.swap(at, other),
            2 => lines.insert(at, lines[other].clone()),
            _ => {
                let at = if random.usize(..6) == 0 { lines.len() - 1 } else { at };
                let mut own: Vec<String> = lines[at].split(' ').map(str::to_owned).collect();
                let position = random.usize(..own.len());
                own[position] = other_word(&own[position], &words, random);
                lines[at] = own.join(" ");
            }
        }
    }
    lines.join("\n") + "\nend -inf inf\n"
}
