//! The commands and their flags. The doc comments here are the text of `--help`.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, Args, Parser, Subcommand};
use clap_complete::Shell;

use crate::api::values::{
    ending_in, not_negative, optional_steps, positive, seconds, size, size_or_mebibytes, threads,
};
use crate::kernel::{Engine, Listing};
use crate::prune::Step;
use crate::search::{ENGINES, METHODS, Method, Settings, Tolerance};

const LISTINGS: [(&str, Listing); 3] =
    [("ssa", Listing::Ssa), ("derivatives", Listing::Derivatives), ("cranelift", Listing::Cranelift)];

const EXAMPLES: &str = "\
Examples:
  fjopt run model.mod
  fjopt run model.gms --time-limit 60 --json
  fjopt check model.mod data.dat
  fjopt verify model.mod model.cert
  fjopt STUB -AMPL time_limit=60    the AMPL solver protocol: reads STUB.nl and writes STUB.sol
  fjopt -=                          lists the options of that protocol";

const RUN_EXAMPLES: &str = "\
Examples:
  fjopt run model.mod
  fjopt run model.mod data.dat --time-limit 60 --json
  fjopt run fit.mod table.csv --set cap=2.5
  fjopt run hard.mod --save hard.save
  fjopt run hard.mod --save hard.save --resume hard.save
  fjopt run model.gms --method lag-nfj --default-bound 10000 --stats
  fjopt run model.mod --all-minimizers --plot boxes.svg --plot-variables x y

Exit status: 0 optimal, infeasible or unbounded; 3 imprecise or stopped at a limit;
1 a file cannot be read or written, or a save is refused; 2 a wrong command line.";

const VERIFY_EXAMPLES: &str = "\
Examples:
  fjopt run model.mod --certificate model.cert
  fjopt verify model.mod model.cert
  fjopt verify model.mod data.dat model.cert.gz --json

Exit status: 0 the certificate holds; 1 it does not, or a file cannot be read; 2 a wrong command line.";

const BENCH_EXAMPLES: &str = "\
As in the paper, the defaults here are --default-bound 10000 and --threads 1. Each run gets --time-limit 10.

Examples:
  fjopt bench models/paper
  fjopt bench models/paper --methods lag-nfj,auto --time-limit 60 --csv runs.csv";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  source <(fjopt completions bash)
  fjopt completions fish > ~/.config/fish/completions/fjopt.fish";

/// A rigorous global optimizer: proves an interval that holds the optimum of a nonlinear model
#[derive(Parser)]
#[command(name = "fjopt", version, disable_version_flag = true, args_override_self = true, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print the version
    #[arg(short = 'v', short_alias = 'V', long, action = ArgAction::Version)]
    version: (),
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Prove an enclosure of a model's global optimum
    #[command(after_help = RUN_EXAMPLES, alias = "solve")]
    Run(Run),
    /// Check a certificate of run, by code that shares nothing with the solver
    #[command(after_help = VERIFY_EXAMPLES, override_usage = "fjopt verify [OPTIONS] <MODEL> [DATA]... <CERTIFICATE>")]
    Verify(Verify),
    /// Read a model and say what it holds
    #[command(after_help = "Examples:\n  fjopt check model.mod data.dat\n  fjopt check model.gms --json")]
    Check {
        #[command(flatten)]
        input: Input,
        /// Print one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Write a model, or each model in a folder, as a scalar .mod file
    #[command(after_help = "Examples:\n  fjopt convert model.gms -o model.mod\n  fjopt convert globallib -o converted")]
    Convert {
        #[command(flatten)]
        input: Input,
        /// The file or folder to write; an input is never overwritten [default: standard output]
        #[arg(long, short, value_name = "OUT")]
        output: Option<PathBuf>,
    },
    /// Compare methods on a set of models, in the tables of Gencsi and G.-Tóth
    #[command(after_help = BENCH_EXAMPLES)]
    Bench(Bench),
    /// Print what the compiler makes of a model
    #[command(after_help = "Examples:\n  fjopt inspect model.mod\n  fjopt inspect model.mod --show cranelift")]
    Inspect {
        #[command(flatten)]
        input: Input,
        /// The SSA graph, its first and second derivatives, or the Cranelift IR of its values
        #[arg(long, value_name = "LISTING", default_value = "ssa", value_parser = one_of(LISTINGS))]
        show: Listing,
    },
    /// Print a script that completes fjopt's commands in a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions { shell: Shell },
}

#[derive(Args, Clone)]
pub(super) struct Input {
    /// An AMPL (.mod), scalar GAMS (.gms) or .nl file, or - for standard input
    pub model: PathBuf,
    /// AMPL data files, or tables (.csv, .tsv) whose columns are named like parameters
    pub data: Vec<PathBuf>,
    /// Give a parameter this value, whatever the model and its data say; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
}

#[derive(Args)]
pub(super) struct Run {
    #[command(flatten)]
    pub input: Input,
    /// The default method, or one of the five of Gencsi and G.-Tóth
    #[arg(long, default_value = "auto", value_parser = one_of(METHODS))]
    pub method: Method,
    #[command(flatten)]
    pub search: Search,
    /// Enclose every global minimizer
    #[arg(long)]
    pub all_minimizers: bool,
    /// The same, by the name that suits equations without an objective
    #[arg(long)]
    pub all_solutions: bool,
    /// List every variable, constraint and box, however many there are
    #[arg(long)]
    pub full: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Say what each test discarded and cost
    #[arg(long)]
    pub stats: bool,
    /// Draw the bounds against time, and the discarded boxes by test
    #[arg(long, value_name = "FILE.svg", value_parser = file_ending_in("svg"))]
    pub plot: Option<PathBuf>,
    /// The two variables on which to draw the boxes [default: the first two]
    #[arg(long, value_names = ["X", "Y"], action = ArgAction::Set)]
    pub plot_variables: Vec<String>,
    /// Write a proof that fjopt verify can check; a name that ends in .gz is compressed
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// Write the search to this file at every ending, and now and then while it runs
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    /// The time from one save to the next [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub save_every: Option<Duration>,
    /// Go on from a saved search of the same model; give --save too, to keep saving
    #[arg(long, value_name = "FILE")]
    pub resume: Option<PathBuf>,
    /// For debugging: stop at the first step that cuts off this global minimizer, and name it
    #[arg(long, value_name = "FILE.json")]
    pub known_solution: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Verify {
    /// The model of the run
    pub model: PathBuf,
    /// Its data files, if it has any, and then the certificate
    #[arg(required = true, value_name = "CERTIFICATE")]
    pub files: Vec<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Also print the model as the checker has read it
    #[arg(long, conflicts_with = "json")]
    pub print_model: bool,
    /// Call it optimal when upper - lower <= EPS * max(1, min(|lower|, |upper|))
    #[arg(long, default_value = "1e-6", value_parser = positive, allow_negative_numbers = true)]
    pub eps: f64,
    /// Those that the run had
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// The one that the run had
    #[arg(long, value_name = "T", value_parser = not_negative, allow_negative_numbers = true)]
    pub tolerance: Option<f64>,
    /// The one that the run had
    #[arg(long, value_name = "B", value_parser = positive, allow_negative_numbers = true)]
    pub default_bound: Option<f64>,
    /// Give up after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Give up beyond this memory, such as 256M or 4G; a whole number alone counts MiB [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = size_or_mebibytes)]
    pub memory_limit: Option<u64>,
}

#[derive(Args)]
pub(super) struct Bench {
    /// Models, or folders of them. NAME.mod is read with NAME.dat if that is beside it
    #[arg(required = true, value_name = "MODEL_OR_FOLDER")]
    pub paths: Vec<PathBuf>,
    /// The methods to compare
    #[arg(long, alias = "method", value_name = "METHOD", value_delimiter = ',', value_parser = one_of(METHODS))]
    #[arg(default_value = "ibbwo,nfj,lag,lag-nfj,tay-nfj")]
    pub methods: Vec<Method>,
    #[command(flatten)]
    pub search: Search,
    /// Write each run as a CSV record: to this file, or else in place of the tables
    #[arg(long, value_name = "FILE.csv", value_parser = file_ending_in("csv"))]
    pub csv: Option<Option<PathBuf>>,
}

/// The flags that `run` and `bench` share.
#[derive(Args)]
pub(super) struct Search {
    /// Stop when upper - lower <= EPS * max(1, min(|lower|, |upper|))
    #[arg(long, default_value = "1e-6", value_parser = positive, allow_negative_numbers = true)]
    pub eps: f64,
    /// Go on until also upper - lower <= E * min(|lower|, |upper|), unless the optimum may be 0
    #[arg(long, value_name = "E", value_parser = positive, allow_negative_numbers = true)]
    pub relative_eps: Option<f64>,
    /// Let each constraint be missed by T; the result is then for that changed model
    #[arg(long, value_name = "T", value_parser = not_negative, allow_negative_numbers = true)]
    pub tolerance: Option<f64>,
    /// Stop after this time, reading included
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// The memory for queued boxes, such as 256M or 4G [default: a share of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub memory_limit: Option<u64>,
    /// The number of threads; run takes every core by default
    #[arg(long, value_name = "N", value_parser = threads)]
    pub threads: Option<usize>,
    /// Replace missing bounds by -B and B; the result then holds only within them
    #[arg(long, value_name = "B", value_parser = positive, allow_negative_numbers = true)]
    pub default_bound: Option<f64>,
    /// What evaluates interval kernels; auto compiles those that get hot
    #[arg(long, default_value = "auto", value_parser = one_of(ENGINES))]
    pub engine: Engine,
    /// Leave parts of the default method out, to measure what they earn
    #[arg(long, value_name = "TEST", value_delimiter = ',', value_parser = one_of(optional_steps()))]
    pub without: Vec<Step>,
    /// Show no progress
    #[arg(long, short)]
    pub quiet: bool,
}

impl Search {
    pub fn settings(&self, method: Method) -> Settings {
        Settings {
            method,
            eps: self.eps,
            relative_eps: self.relative_eps,
            tolerance: self.tolerance.map_or(Tolerance::Exact, Tolerance::of),
            time_limit: self.time_limit,
            memory_limit: self.memory_limit,
            threads: self.threads,
            default_bound: self.default_bound,
            engine: self.engine,
            without: self.without.clone(),
            ..Settings::default()
        }
    }
}

fn file_ending_in(extension: &'static str) -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(move |path| ending_in(extension, path))
}

fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl Into<Vec<(&'static str, T)>>,
) -> impl TypedValueParser<Value = T> {
    let choices = choices.into();
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name))
        .map(move |given| choices.iter().find(|(name, _)| *name == given).expect("clap accepts only these names").1)
}
