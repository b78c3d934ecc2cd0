//! Reads a file's bytes as text, piece by piece, and refuses a file in another charset.

use std::io::Read;

use super::Charset;
use crate::base::error::{Error, Result};

/// The byte-order marks of UTF-8, UTF-16LE and UTF-16BE.
const BYTE_ORDER_MARKS: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];
const PIECE_BYTES: u64 = 64 * 1024;

/// Reads all of `file`, and gives the reason if it is not in `charset`.
pub(crate) fn mismatch(mut file: impl Read, charset: Charset) -> Result<Option<String>> {
    let name = charset.name();
    let mut piece = read_piece(&mut file)?;
    if let Some(mark) = BYTE_ORDER_MARKS.iter().find(|mark| piece.starts_with(mark)) {
        if !charset.is_unicode() || *mark != charset.byte_order_mark() {
            return Ok(Some(format!("its byte-order mark is not that of {name}")));
        }
        piece.drain(..mark.len());
    } else if !agrees_on_utf16(&piece, charset) {
        let is_or_not = if is_utf16(charset) { "is not" } else { "is" };
        return Ok(Some(format!("it {is_or_not} in UTF-16, and this export is in {name}")));
    }

    let mut decoder = Decoder::new(charset);
    let mut line = 1;
    loop {
        let mut text = String::new();
        let is_valid = decoder.push(&piece, &mut text);
        line += text.bytes().filter(|&byte| byte == b'\n').count();
        if !is_valid {
            return Ok(Some(format!("its line {line} is not valid {name}")));
        }
        if piece.is_empty() {
            break;
        }
        piece = read_piece(&mut file)?;
    }
    if decoder.input_looks_like_utf8() {
        return Ok(Some(format!("it is in UTF-8, and this export is in {name}")));
    }
    Ok(None)
}

fn read_piece(file: &mut impl Read) -> Result<Vec<u8>> {
    let mut piece = Vec::new();
    file.take(PIECE_BYTES).read_to_end(&mut piece).map_err(Error::io)?;
    Ok(piece)
}

fn is_utf16(charset: Charset) -> bool {
    charset.name().starts_with("UTF-16")
}

/// Whether a file with no byte-order mark and `charset` are both UTF-16, or both not. UTF-16 shows
/// by its zero bytes: each ASCII character has one, and so has each delimiter and line end.
fn agrees_on_utf16(start: &[u8], charset: Charset) -> bool {
    if is_utf16(charset) {
        return start.is_empty() || start.contains(&0);
    }
    !matches!(start, [0, 1..=255, 0, ..] | [1..=255, 0, _, 0, ..])
}

/// Turns a file's bytes into text. Push each piece of the file, and then an empty piece to end it.
pub(crate) enum Decoder {
    Utf8(Utf8Decoder),
    #[cfg(feature = "encoding")]
    Other(NonUtf8Decoder),
}

impl Decoder {
    pub(crate) fn new(charset: Charset) -> Self {
        match charset {
            Charset::Utf8 => Self::Utf8(Utf8Decoder::default()),
            #[cfg(feature = "encoding")]
            Charset::Other(encoding, _) => Self::Other(NonUtf8Decoder {
                decoder: encoding.new_decoder_without_bom_handling(),
                as_utf8: (!charset.is_unicode()).then(Utf8Decoder::default),
                has_utf8_evidence: false,
            }),
        }
    }

    /// Adds the piece's text to `text` as far as it is valid, and says whether all of it is.
    pub(crate) fn push(&mut self, piece: &[u8], text: &mut String) -> bool {
        match self {
            Self::Utf8(decoder) => decoder.push(piece, text),
            #[cfg(feature = "encoding")]
            Self::Other(decoder) => decoder.push(piece, text),
        }
    }

    /// Whether the caller may skip `push` for a piece that is valid UTF-8, and use it as text.
    pub(crate) fn passes_utf8_through(&self) -> bool {
        matches!(self, Self::Utf8(decoder) if decoder.pending.is_empty())
    }

    fn input_looks_like_utf8(&self) -> bool {
        match self {
            Self::Utf8(_) => false,
            #[cfg(feature = "encoding")]
            Self::Other(decoder) => decoder.as_utf8.is_some() && decoder.has_utf8_evidence,
        }
    }
}

#[derive(Default)]
pub(crate) struct Utf8Decoder {
    /// The start of a character that the next piece ends.
    pending: Vec<u8>,
}

impl Utf8Decoder {
    fn push(&mut self, piece: &[u8], text: &mut String) -> bool {
        // Validating the whole piece is several times as fast as searching for its valid part.
        if self.pending.is_empty()
            && let Ok(whole) = str::from_utf8(piece)
        {
            text.push_str(whole);
            return true;
        }
        self.pending.extend_from_slice(piece);
        let Some(chunk) = self.pending.utf8_chunks().next() else { return true };
        text.push_str(chunk.valid());
        self.pending.drain(..chunk.valid().len());
        match str::from_utf8(&self.pending) {
            Ok(_) => true,
            Err(error) => error.error_len().is_none() && !piece.is_empty(),
        }
    }
}

/// Almost any bytes are valid in a legacy encoding, so this decoder also tests whether the file is
/// really UTF-8.
#[cfg(feature = "encoding")]
pub(crate) struct NonUtf8Decoder {
    decoder: encoding_rs::Decoder,
    /// Reads the same bytes as UTF-8. It is `None` once the file has proved not to be UTF-8.
    as_utf8: Option<Utf8Decoder>,
    /// Whether the file, read as UTF-8, has a character that is unlikely to be there by chance.
    has_utf8_evidence: bool,
}

#[cfg(feature = "encoding")]
impl NonUtf8Decoder {
    fn push(&mut self, piece: &[u8], text: &mut String) -> bool {
        self.try_as_utf8(piece);
        let room = self.decoder.max_utf8_buffer_length_without_replacement(piece.len());
        text.reserve(room.unwrap_or_default());
        let is_last = piece.is_empty();
        let (outcome, _) = self.decoder.decode_to_string_without_replacement(piece, text, is_last);
        outcome == encoding_rs::DecoderResult::InputEmpty
    }

    fn try_as_utf8(&mut self, piece: &[u8]) {
        let Some(as_utf8) = &mut self.as_utf8 else { return };
        let mut text = String::new();
        if !as_utf8.push(piece, &mut text) {
            self.as_utf8 = None;
        }
        // Two bytes of an East Asian encoding are often valid UTF-8 by chance, so there only a
        // three-byte character is evidence.
        let evidence_length = if self.decoder.encoding().is_single_byte() { 2 } else { 3 };
        if text.chars().any(|character| character.len_utf8() >= evidence_length) {
            self.has_utf8_evidence = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::base::property::seeded(200))]

        #[test]
        fn a_character_may_span_two_pieces(text in any::<String>(), size in 1..5_usize) {
            let mut decoder = Utf8Decoder::default();
            let mut decoded = String::new();
            for piece in text.as_bytes().chunks(size) {
                prop_assert!(decoder.push(piece, &mut decoded));
            }
            prop_assert!(decoder.push(&[], &mut decoded));
            prop_assert_eq!(decoded, text);
        }
    }
}
