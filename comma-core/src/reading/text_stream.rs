//! Decodes a file piece by piece, so that a parser always sees whole characters.

use std::io::Read;

use super::failure;
use crate::base::error::{Error, Result};
use crate::base::text::charset::Charset;
use crate::base::text::charset::decoder::Decoder;

/// Pieces start small, since a template reads single cells in this way.
const FIRST_PIECE_BYTES: usize = 256;
const PIECE_BYTES: usize = 128 * 1024;

/// The text of a file, of which only the part that is being parsed is in memory.
pub(crate) struct TextStream<R> {
    file: R,
    charset: Charset,
    decoder: Decoder,
    /// Makes the error for bytes that are not valid in the charset.
    invalid: fn(Charset) -> Error,
    last_piece_bytes: usize,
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
            last_piece_bytes: 0,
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

    /// As `rest`, for a parser that may stop inside a character.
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

    /// Makes `rest` longer, and says whether the file had more.
    pub(super) fn read_more(&mut self) -> Result<bool> {
        let length = self.text.len() - self.start;
        while self.state == State::Reading && self.text.len() - self.start == length {
            self.read_piece()?;
        }
        let has_grown = self.text.len() - self.start > length;
        if !has_grown && self.state == State::Invalid {
            return Err((self.invalid)(self.charset));
        }
        Ok(has_grown)
    }

    /// Reads a piece into the buffer of the text, where it can stay if it is plain UTF-8.
    fn read_piece(&mut self) -> Result<()> {
        // A parser may have stopped inside a character.
        let first = (0..=self.start).rfind(|&index| self.text.is_char_boundary(index)).unwrap_or(0);
        let mut bytes = std::mem::take(&mut self.text).into_bytes();
        let kept = bytes.len() - first;
        bytes.copy_within(first.., 0);
        // A parser starts again on what it could not finish. Doubling keeps that work linear.
        let room = (4 * self.last_piece_bytes).clamp(FIRST_PIECE_BYTES, PIECE_BYTES).max(kept);
        bytes.resize(kept + room, 0);
        self.start -= first;
        let outcome = self.file.read(&mut bytes[kept..]);
        let count = *outcome.as_ref().unwrap_or(&0);
        bytes.truncate(kept + count);
        self.last_piece_bytes = count;
        if count > 0 && self.decoder.passes_utf8_through() {
            match String::from_utf8(bytes) {
                Ok(text) => {
                    self.text = text;
                    return Ok(());
                }
                Err(error) => bytes = error.into_bytes(),
            }
        }
        let piece = bytes.split_off(kept);
        self.text = String::from_utf8(bytes).unwrap_or_default();
        outcome.map_err(failure::from_io)?;
        if !self.decoder.push(&piece, &mut self.text) {
            self.state = State::Invalid;
        } else if count == 0 {
            self.state = State::Ended;
        }
        Ok(())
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
