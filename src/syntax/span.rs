//! Places in the files of a model.

use std::ops::Range;

/// A file in [`Sources`](super::Sources).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileId(pub(super) u32);

impl FileId {
    pub fn span(self, bytes: Range<usize>) -> Span {
        Span { file: self, start: bytes.start as u32, end: bytes.end as u32 }
    }
}

/// A range of bytes in the decoded text of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of a later one, if that is in the same file.
    pub fn to(self, last: Self) -> Self {
        if last.file == self.file { Self { end: last.end, ..self } } else { self }
    }
}
