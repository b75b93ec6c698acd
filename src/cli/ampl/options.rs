//! Solver options, as each client writes them. They are the flags of `run`, with underscores.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Arg, Command, CommandFactory, Parser, value_parser};

use crate::api::Failure;
use crate::cli::arguments::Run;
use crate::syntax::{closest, quoted};

#[derive(Parser)]
#[command(name = "fjopt", args_override_self = true)]
pub(super) struct Options {
    #[command(flatten)]
    pub run: Run,
    /// A sum of 1 to write the .sol file, 2 or 4 to print the report, and 8 to print nothing else
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = value_parser!(u8).range(..16))]
    pub wantsol: u8,
    /// Print the version
    #[arg(long)]
    pub version: bool,
}

impl Options {
    /// Arguments override the environment variable.
    pub fn read(variable: &str, arguments: &[String], model: PathBuf) -> Result<Self, Failure> {
        let command = Self::command();
        let mut words = split(variable);
        words.extend(arguments.iter().flat_map(|argument| words_of_argument(&command, argument)));
        let mut line = vec![OsString::from("fjopt")];
        line.extend(flags(&command, &words)?.into_iter().map(OsString::from));
        line.extend(["--".into(), model.into()]);
        Ok(Self::parse_from(line))
    }
}

fn known(command: &Command) -> impl Iterator<Item = &Arg> {
    command.get_arguments().filter(|argument| argument.get_long().is_some())
}

/// What `fjopt -=` prints: a line for each option, in the order of their names.
pub(super) fn listing() -> String {
    let command = Options::command();
    let mut options: Vec<&Arg> = known(&command).collect();
    options.sort_by_key(|option| option.get_id());
    let width = options.iter().map(|option| option.get_id().as_str().len()).max().unwrap_or(0);
    let line = |option: &&Arg| {
        format!("{:width$}  {}\n", option.get_id().as_str(), option.get_help().cloned().unwrap_or_default())
    };
    options.iter().map(line).collect()
}

/// JuMP puts quotes around a string, and may pass several options as one argument.
/// Pyomo passes one option, whose value may have blanks and has no quotes.
fn words_of_argument(command: &Command, argument: &str) -> Vec<String> {
    let words = split(argument);
    let is_key = |word: &String| known(command).any(|option| word.split('=').next() == Some(option.get_id().as_str()));
    match words.split_first() {
        Some((first, rest @ [_, ..])) if first.contains('=') && !first.ends_with('=') && !rest.iter().any(is_key) => {
            vec![argument.to_owned()]
        }
        _ => words,
    }
}

/// Splits at blanks that are not in quotes.
fn split(text: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for c in text.chars() {
        let starts_value = words.last().is_some_and(|word| word.is_empty() || word.ends_with('='));
        match c {
            _ if quote == Some(c) => quote = None,
            '"' | '\'' if quote.is_none() && starts_value => quote = Some(c),
            _ if c.is_whitespace() && quote.is_none() => words.push(String::new()),
            _ => words.last_mut().expect("there is always a word").push(c),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// The flags of `run` for options that are written `key=value`, `key = value` or `key value`. The last of a key wins.
fn flags(command: &Command, words: &[String]) -> Result<Vec<String>, Failure> {
    let mut words = words.iter().flat_map(|word| word.splitn(2, '=')).filter(|word| !word.is_empty()).peekable();
    let mut chosen = Vec::new();
    while let Some(key) = words.next() {
        let Some(argument) = known(command).find(|argument| argument.get_id() == key) else {
            let names = || known(command).map(|argument| argument.get_id().as_str());
            let hint = closest(key, names()).map_or_else(
                || format!("the options are {}", names().collect::<Vec<_>>().join(", ")),
                |other| format!("did you mean {}?", quoted(other)),
            );
            return Err(Failure::Usage(format!("there is no solver option {}; {hint}", quoted(key))));
        };
        let flag = format!("--{}", key.replace('_', "-"));
        let given = if argument.get_action().takes_values() {
            let value =
                words.next().ok_or_else(|| Failure::Usage(format!("the option {} needs a value", quoted(key))))?;
            match argument.get_value_names() {
                Some([_, _, ..]) => [flag].into_iter().chain(value.split_whitespace().map(String::from)).collect(),
                _ => vec![format!("{flag}={value}")],
            }
        } else {
            let is_on = words.next_if(|word| switch(word).is_some()).and_then(switch).unwrap_or(true);
            is_on.then_some(flag).into_iter().collect()
        };
        chosen.retain(|&(other, _)| other != key);
        chosen.push((key, given));
    }
    Ok(chosen.into_iter().flat_map(|(_, given)| given).collect())
}

fn switch(value: &str) -> Option<bool> {
    match value.to_ascii_lowercase().as_str() {
        "1" | "true" | "yes" => Some(true),
        "0" | "false" | "no" => Some(false),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn translated(text: &str) -> Option<String> {
        flags(&Options::command(), &split(text)).ok().map(|flags| flags.join("|"))
    }

    #[test]
    fn an_argument_is_read_as_its_client_meant_it() {
        for (argument, expected) in [
            ("method=\"lag-nfj\"", "method=lag-nfj"),
            ("plot=\"my plot.svg\"", "plot=my plot.svg"),
            ("plot=my  plot.svg", "plot=my  plot.svg"),
            ("plot_variables=x['a'] y", "plot_variables=x['a'] y"),
            ("eps=1e-3 method=\"lag\" quiet", "eps=1e-3|method=lag|quiet"),
            ("time_limit 5", "time_limit|5"),
        ] {
            assert_eq!(words_of_argument(&Options::command(), argument).join("|"), expected);
        }
    }

    #[test]
    fn options_become_flags() {
        for (text, expected) in [
            ("", Some("")),
            ("time_limit=5 eps = 1e-3\nthreads 1", Some("--time-limit=5|--eps=1e-3|--threads=1")),
            ("stats quiet=True all_minimizers=1 all_minimizers=0", Some("--stats|--quiet")),
            ("plot='my plot.svg' plot_variables=\"x['a'] y\"", Some("--plot=my plot.svg|--plot-variables|x['a']|y")),
            ("plot=it's.svg quiet", Some("--plot=it's.svg|--quiet")),
            ("timelimit=5", None),
            ("model=other.nl", None),
            ("quiet=2", None),
            ("eps", None),
        ] {
            assert_eq!(translated(text).as_deref(), expected, "{text}");
        }
    }
}
