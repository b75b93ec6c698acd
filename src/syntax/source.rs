//! The files of a model.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::decode::decode;
use super::{Diagnostic, FileId, Span};

/// The most bytes in one file, and in all the files of a model together.
const MOST_BYTES: usize = 64 << 20;

#[derive(Debug)]
struct Source {
    name: String,
    text: String,
}

/// Decoded texts. In them every line ends in `\n` alone, and every kind of space but the tab is a plain one.
#[derive(Debug, Default)]
pub(crate) struct Sources {
    files: Vec<Source>,
    bytes: usize,
}

impl Sources {
    /// Decodes and keeps a file. It is an error if the file is binary, or too large.
    pub fn add(&mut self, name: &str, bytes: &[u8]) -> Result<FileId, Diagnostic> {
        self.bytes += bytes.len();
        if self.bytes > MOST_BYTES {
            return Err(too_large(name));
        }
        let text = decode(bytes).map_err(|problem| Diagnostic::error(format!("`{name}` {problem}")))?;
        self.files.push(Source { name: name.to_owned(), text });
        Ok(FileId(self.files.len() as u32 - 1))
    }

    /// In the order in which they were added.
    pub fn nth(&self, position: usize) -> Option<FileId> {
        (position < self.files.len()).then_some(FileId(position as u32))
    }

    pub fn name(&self, file: FileId) -> &str {
        &self.files[file.0 as usize].name
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|file| file.name.as_str())
    }

    pub fn text(&self, file: FileId) -> &str {
        &self.files[file.0 as usize].text
    }
}

/// Where the lines of each file start, and its name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lines(Vec<(String, Vec<usize>)>);

impl Lines {
    pub fn of(sources: &Sources) -> Self {
        let starts = |text: &str| [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self(sources.files.iter().map(|file| (file.name.clone(), starts(&file.text))).collect())
    }

    /// The line on which a span starts, with its file unless that is the first.
    pub fn describe(&self, span: Span) -> Option<String> {
        let (name, starts) = self.0.get(span.file.0 as usize)?;
        let line = starts.partition_point(|&start| start <= span.range().start);
        Some(if span.file.0 == 0 { format!("line {line}") } else { format!("line {line} of {name}") })
    }
}

fn too_large(name: &str) -> Diagnostic {
    Diagnostic::error(format!("`{name}` is too large"))
        .note(format!("the files of a model may hold {} MiB together", MOST_BYTES >> 20))
}

/// The name to show for a path, and the bytes there. The path `-` is standard input.
pub(crate) fn read_bytes(path: &Path) -> Result<(String, Vec<u8>), Diagnostic> {
    let standard_input = path == Path::new("-");
    let name = if standard_input { "<stdin>".to_owned() } else { path.display().to_string() };
    let limit = MOST_BYTES as u64 + 1;
    let mut bytes = Vec::new();
    let outcome = if standard_input {
        io::stdin().take(limit).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes))
    };
    let cause = match outcome {
        Ok(count) if count > MOST_BYTES => return Err(too_large(&name)),
        Ok(_) => return Ok((name, bytes)),
        Err(_) if path.is_dir() => "it is a folder".to_owned(),
        Err(error) if error.kind() == io::ErrorKind::NotFound => "there is no such file".to_owned(),
        Err(error) => error.to_string(),
    };
    Err(Diagnostic::error(format!("cannot read `{name}`: {cause}")))
}
