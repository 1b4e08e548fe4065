//! Text that may be too long to hold in memory, such as a certificate.

use std::io::{self, BufRead, BufReader, Cursor, Read, Write};

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::{Compression, read::MultiGzDecoder, write::GzEncoder};

use crate::source::{bare_utf16, refuse_archive};
use crate::{Error, OutputFile, Result};

/// Lets `consume` read `stream` as UTF-8, after undoing gzip and UTF-16.
///
/// A failure to read takes the place of its result, since that would be about a part of the text only.
pub fn read_stream<T>(stream: impl Read, consume: impl FnOnce(&mut dyn BufRead) -> T) -> Result<T> {
    let unreadable = |cause| Error::io("read", &cause);
    let (head, stream) = peek(stream).map_err(unreadable)?;
    refuse_archive(&head)?;
    let plain: Box<dyn Read> =
        if head.starts_with(b"\x1f\x8b") { Box::new(MultiGzDecoder::new(stream)) } else { Box::new(stream) };
    let (head, plain) = peek(plain).map_err(unreadable)?;
    let text = DecodeReaderBytesBuilder::new().encoding(bare_utf16(&head)).utf8_passthru(true).build(plain);
    let has_bare_returns = head.contains(&b'\r') && !head.contains(&b'\n');
    let mut reader = BufReader::with_capacity(1 << 16, Watched { text, has_bare_returns, failure: None });
    let result = consume(&mut reader);
    reader.into_inner().failure.map_or(Ok(result), |cause| Err(unreadable(cause)))
}

/// The first bytes of `stream`, and all of it.
fn peek<R: Read>(mut stream: R) -> io::Result<(Vec<u8>, impl Read)> {
    let mut head = Vec::new();
    (&mut stream).take(4096).read_to_end(&mut head)?;
    Ok((head.clone(), Cursor::new(head).chain(stream)))
}

struct Watched<R> {
    text: R,
    has_bare_returns: bool,
    failure: Option<io::Error>,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.text.read(buffer) {
            Err(cause) if cause.kind() != io::ErrorKind::Interrupted => {
                Err(self.failure.insert(cause).kind().into())
            }
            Ok(length) if self.has_bare_returns => {
                buffer[..length].iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
                Ok(length)
            }
            other => other,
        }
    }
}

/// Streams into an [`OutputFile`], through gzip if its name ends in `.gz`.
///
/// Writing never fails. The first failure waits for [`commit`](Self::commit), so that a full disk does not
/// cost the result of the work that was being recorded.
pub struct Sink {
    name: String,
    target: Target,
    is_empty: bool,
    failure: Option<io::Error>,
}

enum Target {
    Plain(OutputFile),
    Gzip(Box<GzEncoder<OutputFile>>),
}

impl Sink {
    /// A sink for `file`.
    pub fn new(file: OutputFile) -> Self {
        let name = file.path().display().to_string();
        let target = match name.to_ascii_lowercase().ends_with(".gz") {
            true => Target::Gzip(Box::new(GzEncoder::new(file, Compression::fast()))),
            false => Target::Plain(file),
        };
        Self { name, target, is_empty: true, failure: None }
    }

    /// Puts the file in its place, unless nothing was written. Returns whether it did.
    pub fn commit(self) -> Result<bool> {
        let file = match (self.failure, self.target) {
            _ if self.is_empty => return Ok(false),
            (Some(cause), _) => Err(cause),
            (None, Target::Plain(file)) => Ok(file),
            (None, Target::Gzip(encoder)) => encoder.finish(),
        };
        file.map_err(|cause| Error::io("write", &cause).in_file(&self.name))?.commit().map(|()| true)
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_empty = false;
        if self.failure.is_none() {
            self.failure = match &mut self.target {
                Target::Plain(file) => file.write_all(bytes).err(),
                Target::Gzip(encoder) => encoder.write_all(bytes).err(),
            };
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
