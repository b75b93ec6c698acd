//! The fields of a `.nl` file. The text and binary forms have the same ones in the same order.

use crate::syntax::{Diagnostic, FileId, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    /// One record a line, with a comment after `#`. Every header is in this form.
    Text,
    Binary {
        is_big_endian: bool,
        has_short_opcodes: bool,
    },
}

pub(super) struct Input<'a> {
    bytes: &'a [u8],
    /// The decoded file that `bytes` is the text of, if it is not a binary one.
    file: Option<FileId>,
    name: &'a str,
    encoding: Encoding,
    /// The start and the end of the last field.
    start: usize,
    end: usize,
}

impl<'a> Input<'a> {
    pub fn new(name: &'a str, bytes: &'a [u8], file: Option<FileId>) -> Self {
        Self { bytes, file, name, encoding: Encoding::Text, start: 0, end: 0 }
    }

    /// Goes on in another encoding after the present line.
    pub fn switch_to(&mut self, encoding: Encoding) {
        self.skip_while(|byte| byte != b'\n');
        self.end = self.bytes.len().min(self.end + 1);
        self.encoding = encoding;
    }

    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// An error in the last field.
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        match self.file {
            Some(file) => Diagnostic::error(message).at(file.span(self.start..self.end)),
            None => Diagnostic::error(message).note(format!("at byte {} of `{}`", self.start, self.name)),
        }
    }

    /// An error that has no one place.
    pub fn file_error(&self, predicate: impl AsRef<str>) -> Diagnostic {
        Diagnostic::error(format!("`{}` {}", self.name, predicate.as_ref()))
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        let found = String::from_utf8_lossy(&self.bytes[self.start..self.end]);
        match found.as_ref() {
            "" if self.end + 1 >= self.bytes.len() => self.error("the file ends too early"),
            "" => self.error(format!("expected {wanted}")),
            found if found.contains(',') => self.error("a number cannot have a decimal comma"),
            found => self.error(format!("expected {wanted}, not {}", quoted(found))),
        }
    }

    fn skip_while(&mut self, belongs: impl Fn(u8) -> bool) {
        self.end += self.bytes[self.end..].iter().take_while(|&&byte| belongs(byte)).count();
    }

    /// The next field of a line of text. It is empty at the end of the line.
    fn word(&mut self) -> &'a [u8] {
        self.skip_while(|byte| matches!(byte, b' ' | b'\t' | b'\r'));
        self.start = self.end;
        self.skip_while(|byte| byte != b'#' && !byte.is_ascii_whitespace());
        &self.bytes[self.start..self.end]
    }

    fn parsed<T: std::str::FromStr>(&mut self, wanted: &str) -> Result<T, Diagnostic> {
        str::from_utf8(self.word()).ok().and_then(|word| word.parse().ok()).ok_or_else(|| self.expected(wanted))
    }

    fn take(&mut self, length: usize) -> Result<&'a [u8], Diagnostic> {
        self.start = self.end;
        let field = self.bytes[self.start..].get(..length).ok_or_else(|| self.error("the file ends too early"))?;
        self.end += length;
        Ok(field)
    }

    /// A binary number, with its lowest byte first.
    fn fixed<const N: usize>(&mut self) -> Result<[u8; N], Diagnostic> {
        let mut field = [0; N];
        field.copy_from_slice(self.take(N)?);
        if matches!(self.encoding, Encoding::Binary { is_big_endian: true, .. }) {
            field.reverse();
        }
        Ok(field)
    }

    /// Whether the present line of text has another field.
    pub fn has_field(&mut self) -> bool {
        let found = !self.word().is_empty();
        self.end = self.start;
        found
    }

    /// Ends a record, and passes over the blank lines after it.
    pub fn end_record(&mut self) -> Result<(), Diagnostic> {
        if self.encoding != Encoding::Text {
            return Ok(());
        }
        if !self.word().is_empty() {
            return Err(self.expected("the end of the line"));
        }
        while !self.is_at_end() && !self.has_field() {
            self.switch_to(Encoding::Text);
        }
        Ok(())
    }

    pub fn is_at_end(&self) -> bool {
        self.end == self.bytes.len()
    }

    /// The character that says what a record is.
    pub fn letter(&mut self) -> Result<u8, Diagnostic> {
        Ok(self.take(1)?[0])
    }

    pub fn integer(&mut self) -> Result<i32, Diagnostic> {
        match self.encoding {
            Encoding::Text => self.parsed("an integer below 2^31"),
            Encoding::Binary { .. } => self.fixed().map(i32::from_le_bytes),
        }
    }

    pub fn short(&mut self) -> Result<i32, Diagnostic> {
        match self.encoding {
            Encoding::Text => self.integer(),
            Encoding::Binary { .. } => self.fixed().map(i16::from_le_bytes).map(i32::from),
        }
    }

    pub fn opcode(&mut self) -> Result<i32, Diagnostic> {
        match self.encoding {
            Encoding::Binary { has_short_opcodes: true, .. } => self.short(),
            _ => self.integer(),
        }
    }

    pub fn count(&mut self) -> Result<usize, Diagnostic> {
        usize::try_from(self.integer()?).map_err(|_| self.error("this count or index is negative"))
    }

    /// The index of one of the `count` things that the header announces.
    pub fn index(&mut self, count: usize, things: &str) -> Result<usize, Diagnostic> {
        let index = self.count()?;
        if index >= count {
            return Err(self.error(format!("the index {index} is too large: the header counts {count} {things}")));
        }
        Ok(index)
    }

    /// A binary64 number, which may be infinite.
    pub fn real(&mut self) -> Result<f64, Diagnostic> {
        let value = match self.encoding {
            Encoding::Text => self.parsed("a number")?,
            Encoding::Binary { .. } => f64::from_le_bytes(self.fixed()?),
        };
        if value.is_nan() { Err(self.error("NaN is not a number")) } else { Ok(value) }
    }

    pub fn name(&mut self) -> Result<&'a [u8], Diagnostic> {
        match self.encoding {
            Encoding::Text => Ok(self.word()),
            Encoding::Binary { .. } => self.count().and_then(|length| self.take(length)),
        }
    }
}
