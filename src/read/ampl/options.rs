//! The options and data statements that change how the rest is read.

use std::path::{Path, PathBuf};

use super::Result;
use super::state::State;
use crate::interval::parse_decimal;
use crate::syntax::ampl::{OptionKind, Setting, SymbolChange, check_default_symbol};
use crate::syntax::{Diagnostic, Span};

/// What becomes of a variable that is fixed outside its bounds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum FixedOutside {
    #[default]
    KeepsValue,
    MovesToBound,
}

#[derive(Debug)]
pub(super) struct Options {
    /// The default symbol while no data statement has pushed another.
    symbol: Option<String>,
    pushed_symbols: Vec<Option<String>>,
    /// The folders of `ampl_include`, or the place where it gets a value that is not known.
    folders: std::result::Result<Vec<PathBuf>, Span>,
    pub fixed_outside: FixedOutside,
    /// Whether `relax_integrality` is on, or the place where it gets a value that is not known.
    relaxes_integers: std::result::Result<bool, Span>,
}

impl Default for Options {
    fn default() -> Self {
        let (pushed_symbols, fixed_outside) = Default::default();
        Self {
            symbol: Some(".".to_owned()),
            pushed_symbols,
            folders: Ok(Vec::new()),
            fixed_outside,
            relaxes_integers: Ok(false),
        }
    }
}

fn computed(name: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("a computed value of the option `{name}` is not supported"))
        .label(span, "write the value out, as one word or string")
}

impl Options {
    /// What stands for no value in data.
    pub fn default_symbol(&self) -> Option<&str> {
        self.pushed_symbols.last().unwrap_or(&self.symbol).as_deref()
    }

    pub fn change_symbol(&mut self, change: SymbolChange) {
        match change {
            SymbolChange::Push(symbol) => self.pushed_symbols.push(symbol),
            SymbolChange::Pop => _ = self.pushed_symbols.pop(),
        }
    }

    /// The pushed symbols are data, so `reset` forgets them and `reset options` does not.
    pub fn forget_symbols(&mut self) {
        self.pushed_symbols.clear();
    }

    pub fn reset(&mut self) {
        *self = Self { pushed_symbols: std::mem::take(&mut self.pushed_symbols), ..Self::default() };
    }

    pub fn relaxes_integers(&self) -> Result<bool> {
        self.relaxes_integers.map_err(|span| computed("relax_integrality", span))
    }

    /// Where `ampl_include` says that a file is. It says nothing of a name that has a folder.
    pub fn places_of(&self, name: &str) -> Result<Vec<PathBuf>> {
        if Path::new(name).components().count() > 1 {
            return Ok(Vec::new());
        }
        let folders = self.folders.as_ref().map_err(|&span| computed("ampl_include", span))?;
        Ok(folders.iter().map(|folder| folder.join(name)).collect())
    }
}

impl State {
    pub fn set_option(&mut self, setting: &Setting) -> Result<()> {
        let &Setting { name, kind, span, .. } = setting;
        let value = setting.value.as_deref();
        self.arithmetic.budget.keep(1 + value.map_or(0, str::len));
        match (kind, value) {
            (OptionKind::DefaultSymbol, Some(symbol)) => {
                check_default_symbol(symbol, span)?;
                self.options.forget_symbols();
                self.options.symbol = (!symbol.is_empty()).then(|| symbol.to_owned());
            }
            (OptionKind::IncludePath, _) => {
                let folders = |text: &str| {
                    text.lines().map(str::trim).filter(|line| !line.is_empty()).map(PathBuf::from).collect()
                };
                self.options.folders = value.map(folders).ok_or(span);
            }
            (OptionKind::ProjectFixed, Some("0")) => self.options.fixed_outside = FixedOutside::KeepsValue,
            (OptionKind::ProjectFixed, Some("1" | "2")) => self.options.fixed_outside = FixedOutside::MovesToBound,
            (OptionKind::ProjectFixed, Some(_)) => {
                return Err(Diagnostic::error(format!("the option `{name}` takes 0, 1 or 2")).at(span));
            }
            (OptionKind::RelaxIntegrality, _) => {
                let number = value.and_then(|text| parse_decimal(text).ok());
                self.options.relaxes_integers = number.map(|number| !number.is_zero()).ok_or(span);
            }
            (OptionKind::Tolerance, Some(text)) if parse_decimal(text).is_ok_and(|number| number.is_zero()) => {}
            (OptionKind::Tolerance, _) => {
                let warning = Diagnostic::warning(format!("the option `{name}` is not applied"));
                self.warn(warning.label(span, "the result is for the exact model"));
            }
            (OptionKind::DefaultSymbol | OptionKind::ProjectFixed, None) => return Err(computed(name, span)),
        }
        Ok(())
    }
}
