//! The bytes of a save: a line with its version, a line of JSON, the boxes, and the SHA-256 of all those.
//!
//! Boxes go between the file and the queues one at a time, since they may take half of the machine's memory.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};

use sha2::{Digest, Sha256};

use super::{Header, Refusal, State};
use crate::interval::Interval;
use crate::proof::Queue;
use crate::search::memory::AddressSpace;

pub(crate) const RELEASE: &str = concat!("fjopt ", env!("CARGO_PKG_VERSION"));
const MAGIC: &str = "fjopt-save ";
const VERSION: &str = "1";
const LONGEST_FIRST_LINE: u64 = 32;
const BUFFER_BYTES: usize = 1 << 16;
/// Boxes of more bytes than this are read only if they fit into the address space.
const SMALL_BYTES: u64 = 1 << 20;
/// That has to be this many times their size, since a search gives boxes half of it.
const ROOM_FOR_BOXES: u64 = 2;
const CUT_SHORT: Refusal = Refusal::Damaged("it is cut short");

pub(crate) type Checksum = [u8; 32];

/// Sums up what passes through.
struct Summed<T> {
    inner: T,
    sum: Sha256,
}

impl<T: Write> Write for Summed<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.inner.write(bytes).inspect(|&count| self.sum.update(&bytes[..count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

/// The header has to count the boxes of the `queues`, of which the waiting ones come first.
pub(crate) fn write(output: &mut dyn Write, header: &Header, queues: &[&Queue]) -> io::Result<Checksum> {
    let count: usize = queues.iter().map(|queue| queue.len()).sum();
    assert_eq!(count as u64, header.waiting + header.set_aside, "a save loses no box");
    let mut output = BufWriter::with_capacity(BUFFER_BYTES, Summed { inner: output, sum: Sha256::new() });
    writeln!(output, "{MAGIC}{VERSION}")?;
    serde_json::to_writer(&mut output, header)?;
    writeln!(output)?;
    for waiting in queues.iter().flat_map(|queue| queue.iter()) {
        output.write_all(&waiting.lower.to_le_bytes())?;
        output.write_all(&waiting.depth.to_le_bytes())?;
        for end in waiting.sides.iter().flat_map(|side| [side.lo(), side.hi()]) {
            output.write_all(&end.to_le_bytes())?;
        }
    }
    let Summed { inner, sum } = output.into_inner().map_err(io::IntoInnerError::into_error)?;
    let checksum: Checksum = sum.finalize().into();
    inner.write_all(&checksum)?;
    Ok(checksum)
}

struct Reader<R> {
    input: BufReader<R>,
    sum: Sha256,
}

impl<R: Read> Reader<R> {
    fn new(input: R) -> Self {
        Self { input: BufReader::with_capacity(BUFFER_BYTES, input), sum: Sha256::new() }
    }

    /// With its end, if it has one.
    fn line(&mut self, longest: u64) -> Result<Vec<u8>, Refusal> {
        let mut line = Vec::new();
        (&mut self.input).take(longest).read_until(b'\n', &mut line).map_err(Refusal::Unreadable)?;
        self.sum.update(&line);
        Ok(line)
    }

    fn fill(&mut self, bytes: &mut [u8]) -> Result<(), Refusal> {
        match self.input.read_exact(bytes) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Err(CUT_SHORT),
            result => result.map_err(Refusal::Unreadable)?,
        }
        self.sum.update(bytes);
        Ok(())
    }

    fn header(&mut self) -> Result<Header, Refusal> {
        let first = self.line(LONGEST_FIRST_LINE)?;
        let version = first.strip_prefix(MAGIC.as_bytes()).ok_or(Refusal::NoSave)?;
        match String::from_utf8_lossy(version).strip_suffix('\n') {
            Some(VERSION) => {}
            Some(later) if later.parse::<u32>().is_ok_and(|number| number > 0) => {
                return Err(Refusal::LaterFormat(later.to_owned()));
            }
            _ => return Err(Refusal::Damaged("its first line has changed")),
        }
        let line = self.line(u64::MAX)?;
        let json = line.strip_suffix(b"\n").ok_or(CUT_SHORT)?;
        serde_json::from_slice(json).map_err(|_| Refusal::Damaged("its header is malformed"))
    }

    fn boxes(&mut self, count: u64, dimension: usize) -> Result<Queue, Refusal> {
        let (mut queue, mut lower, mut depth) = (Queue::new(dimension), [0; 8], [0; 4]);
        let bytes = count.saturating_mul(queue.bytes_of_a_box() as u64);
        if bytes > SMALL_BYTES && AddressSpace::of_process().free().is_some_and(|free| bytes > free / ROOM_FOR_BOXES) {
            return Err(Refusal::TooLarge(bytes));
        }
        let mut sides = vec![[[0; 8]; 2]; dimension];
        for _ in 0..count {
            self.fill(&mut lower)?;
            self.fill(&mut depth)?;
            self.fill(sides.as_flattened_mut().as_flattened_mut())?;
            let side = |ends: &[[u8; 8]; 2]| Interval::new(f64::from_le_bytes(ends[0]), f64::from_le_bytes(ends[1]));
            let sides = sides.iter().map(side).collect();
            let restored = queue.restore(sides, f64::from_le_bytes(lower), u32::from_le_bytes(depth));
            restored.ok_or(Refusal::Damaged("a box is malformed"))?;
        }
        Ok(queue)
    }

    fn end(mut self) -> Result<Checksum, Refusal> {
        let (expected, mut found): (Checksum, Checksum) = (self.sum.clone().finalize().into(), Checksum::default());
        self.fill(&mut found)?;
        if found != expected {
            return Err(Refusal::Damaged("its checksum is wrong"));
        }
        if self.line(1)?.is_empty() { Ok(found) } else { Err(Refusal::Damaged("it goes on after its end")) }
    }
}

/// It may be damaged: only the whole file has a checksum.
pub(super) fn read_header(input: impl Read) -> Result<Header, Refusal> {
    Reader::new(input).header()
}

pub(super) fn read(input: impl Read) -> Result<(State, Checksum), Refusal> {
    let mut reader = Reader::new(input);
    let header = reader.header()?;
    let waiting = reader.boxes(header.waiting, header.program.dimension())?;
    let set_aside = reader.boxes(header.set_aside, header.program.dimension())?;
    Ok((State { header, waiting, set_aside }, reader.end()?))
}
