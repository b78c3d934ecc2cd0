//! Decodes a file piece by piece, so that a parser always sees whole characters.

use std::io::Read;

use super::failure;
use crate::error::{Error, Result};
use crate::text::charset::Charset;
use crate::text::charset::decoder::Decoder;

/// Pieces start small, since a template reads single cells in this way.
const FIRST_PIECE_BYTES: usize = 1024;
const PIECE_BYTES: usize = 64 * 1024;

/// The text of a file, of which only the part that is being parsed is in memory.
pub(crate) struct TextStream<R> {
    file: R,
    charset: Charset,
    decoder: Decoder,
    /// Makes the error for bytes that are not valid in the charset.
    invalid: fn(Charset) -> Error,
    piece: Vec<u8>,
    state: State,
    text: String,
    /// Where in `text` the part that is not consumed yet begins.
    start: usize,
}

#[derive(PartialEq)]
enum State {
    Reading,
    Ended,
    /// What follows `text` is not valid in the charset.
    Invalid,
}

impl<R: Read> TextStream<R> {
    pub(super) fn new(file: R, charset: Charset, invalid: fn(Charset) -> Error) -> Self {
        Self {
            file,
            charset,
            decoder: Decoder::new(charset),
            invalid,
            piece: Vec::new(),
            state: State::Reading,
            text: String::new(),
            start: 0,
        }
    }

    /// The text that has been read and not consumed.
    #[inline]
    pub(super) fn rest(&self) -> &str {
        self.text.get(self.start..).unwrap_or_default()
    }

    /// The same for a parser that may stop inside a character.
    #[inline]
    pub(super) fn rest_bytes(&self) -> &[u8] {
        &self.text.as_bytes()[self.start..]
    }

    #[inline]
    pub(super) fn consume(&mut self, bytes: usize) {
        self.start += bytes;
    }

    /// Whether `read_more` may add text.
    pub(super) fn may_have_more(&self) -> bool {
        self.state == State::Reading
    }

    /// Adds to the rest, and says whether the file had more.
    pub(super) fn read_more(&mut self) -> Result<bool> {
        self.text.drain(..self.start);
        self.start = 0;
        let length = self.text.len();
        // A parser starts again on what it could not finish. Doubling keeps that work linear.
        let piece_bytes = (4 * self.piece.len()).clamp(FIRST_PIECE_BYTES, PIECE_BYTES);
        self.piece.resize(piece_bytes.max(length), 0);
        while self.state == State::Reading && self.text.len() == length {
            let count = self.file.read(&mut self.piece).map_err(failure::from_io)?;
            if !self.decoder.push(&self.piece[..count], &mut self.text) {
                self.state = State::Invalid;
            } else if count == 0 {
                self.state = State::Ended;
            }
        }
        if self.text.len() == length && self.state == State::Invalid {
            return Err((self.invalid)(self.charset));
        }
        Ok(self.text.len() > length)
    }
}

/// Gives its bytes in pieces of one size, to bring the end of a piece to every place in a test.
#[cfg(test)]
pub(super) struct InPieces<'b>(pub(super) &'b [u8], pub(super) usize);

#[cfg(test)]
impl Read for InPieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}
