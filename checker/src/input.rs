//! Reads a certificate line by line and word by word.

use std::fmt;
use std::io::{BufRead, BufReader, Read};
use std::str::{FromStr, SplitAsciiWhitespace};

use flate2::bufread::MultiGzDecoder;

use crate::arithmetic::{Fraction, fraction};

const LONGEST_LINE: u64 = 1 << 25;
const FIRST_BYTE_OF_GZIP: u8 = 0x1f;
/// A message quotes at most so many characters.
const LONGEST_QUOTE: usize = 40;

/// Why a certificate proves nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// It counts from 1, in the text without compression.
    pub line: u64,
    /// It has no control characters.
    pub reason: String,
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "line {}: {}", self.line, self.reason)
    }
}

impl std::error::Error for Refusal {}

/// The error is the reason for a refusal.
pub type Checked<T = ()> = Result<T, String>;

pub fn ensure(holds: bool, reason: &str) -> Checked {
    if holds { Ok(()) } else { Err(reason.to_owned()) }
}

/// Text from the certificate, in a form that cannot steer a terminal.
pub fn harmless(text: &str) -> String {
    let escape = |c: char| if matches!(c, '\'' | '"' | '\\') { c.to_string() } else { c.escape_debug().to_string() };
    text.chars().map(escape).collect()
}

pub fn quoted(text: &str) -> String {
    format!("`{}`", harmless(&text.chars().take(LONGEST_QUOTE).collect::<String>()))
}

pub struct Lines<'a> {
    source: Box<dyn BufRead + 'a>,
    text: String,
    /// That of the latest line.
    pub number: u64,
}

impl<'a> Lines<'a> {
    /// The content tells whether it is compressed. A failure to read shows again at the first line.
    pub fn new(mut source: impl BufRead + 'a) -> Self {
        let is_compressed = source.fill_buf().is_ok_and(|start| start.first() == Some(&FIRST_BYTE_OF_GZIP));
        let source: Box<dyn BufRead> =
            if is_compressed { Box::new(BufReader::new(MultiGzDecoder::new(source))) } else { Box::new(source) };
        Self { source, text: String::new(), number: 0 }
    }

    /// `None` at the end of the file.
    pub fn next(&mut self) -> Checked<Option<Words<'_>>> {
        self.text.clear();
        self.number += 1;
        let length = self.source.by_ref().take(LONGEST_LINE).read_line(&mut self.text);
        let length = length.map_err(|error| format!("it cannot be read: {error}"))? as u64;
        ensure(length < LONGEST_LINE, "the line is too long")?;
        ensure(length == 0 || self.text.ends_with('\n'), "the file is cut short within this line")?;
        Ok((length > 0).then(|| self.latest()))
    }

    pub fn latest(&self) -> Words<'_> {
        Words(self.text.split_ascii_whitespace())
    }

    /// Hands the latest line to a rule, which has to use all of it.
    pub fn apply(&self, rule: impl FnOnce(&mut Words) -> Checked) -> Checked {
        let mut words = self.latest();
        rule(&mut words)?;
        words.finish()
    }

    pub fn expect(&mut self) -> Checked<Words<'_>> {
        self.next()?.ok_or_else(|| "the file is cut short: it has no line `end`".to_owned())
    }
}

/// What is left of a line.
#[derive(Clone)]
pub struct Words<'a>(SplitAsciiWhitespace<'a>);

impl<'a> Words<'a> {
    pub fn peek(&self) -> Option<&'a str> {
        self.0.clone().next()
    }

    /// Takes the next word if it is this one.
    pub fn accept(&mut self, word: &str) -> bool {
        self.peek() == Some(word) && self.0.next().is_some()
    }

    pub fn read<T>(&mut self, what: &str, parse: impl FnOnce(&'a str) -> Option<T>) -> Checked<T> {
        let word = self.0.next().ok_or_else(|| format!("the line ends where {what} is due"))?;
        parse(word).ok_or_else(|| format!("{} is not {what}", quoted(word)))
    }

    pub fn word(&mut self) -> Checked<&'a str> {
        self.read("a word", Some)
    }

    pub fn one_of<T: Copy>(&mut self, what: &str, choices: &[(&str, T)]) -> Checked<T> {
        self.read(what, |word| choices.iter().find(|choice| choice.0 == word).map(|choice| choice.1))
    }

    pub fn parse<T: FromStr>(&mut self, what: &str, is_allowed: impl FnOnce(&T) -> bool) -> Checked<T> {
        self.read(what, |word| word.parse().ok().filter(is_allowed))
    }

    pub fn index(&mut self, what: &str, count: usize) -> Checked<usize> {
        self.parse(what, |&index| index < count)
    }

    /// The binary64 number that is nearest to a decimal.
    pub fn number(&mut self) -> Checked<f64> {
        self.parse("a finite number", |value: &f64| value.is_finite())
    }

    pub fn fraction(&mut self) -> Checked<Fraction> {
        self.read("a fraction", fraction::parse)
    }

    /// Items up to the end of the line.
    pub fn rest<T>(&mut self, mut item: impl FnMut(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        std::iter::from_fn(|| self.peek().map(|_| item(self))).collect()
    }

    /// The rest of the line as a label.
    pub fn name(&mut self) -> String {
        harmless(&self.0.by_ref().collect::<Vec<_>>().join(" "))
    }

    pub fn finish(&self) -> Checked {
        self.peek().map_or(Ok(()), |word| Err(format!("the line should end before {}", quoted(word))))
    }
}
