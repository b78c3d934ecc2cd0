//! Carries on a CSV file that has rows already.

use std::io::{Read, Seek, SeekFrom};

use super::{Charset, Csv, CsvEncoder};
use crate::description::Description;
use crate::encoder::Encoder;
use crate::error::{Error, Result};

/// The byte-order marks of UTF-8, UTF-16LE and UTF-16BE.
const MARKS: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];

impl Csv {
    /// Makes an encoder whose output belongs at the end of `file`.
    pub(crate) fn encoder_after(
        &self,
        file: &mut (impl Read + Seek),
        description: Description,
    ) -> Result<CsvEncoder> {
        let length = file.seek(SeekFrom::End(0)).map_err(Error::io)?;
        let charset = self.check()?;
        if length == 0 {
            return CsvEncoder::new(self, description);
        }
        check_mark(&read_at(file, 0, 3)?, charset)?;
        let unmarked = self.clone().byte_order_mark(false);
        if description.headers {
            unmarked.check_header(file, description.clone(), charset)?;
        }
        // The longest line end is CRLF in UTF-16.
        let end = read_at(file, length.saturating_sub(4), 4)?;
        let encoder = CsvEncoder::new(&unmarked, Description { headers: false, ..description })?;
        Ok(encoder.continuing(self.missing_line_end(&end, charset)))
    }

    /// Refuses a file that does not start with the header that this export would write.
    fn check_header(
        &self,
        file: &mut (impl Read + Seek),
        description: Description,
        charset: Charset,
    ) -> Result<()> {
        let mut encoder = CsvEncoder::new(self, description)?;
        let header = encoder.output().map(std::mem::take).unwrap_or_default();
        // The file's own header may be longer, since it may quote every field.
        let start = read_at(file, 0, 3 * header.len() + 16)?;
        if self.first_line(&start, charset) != self.first_line(&header, charset) {
            let why = "its first line is not this export's header; \
                to append all the same, use `headers(false)`";
            return Err(Error::option("append to the file", why));
        }
        Ok(())
    }

    /// Gives the first line without what may differ between two writings of it: a byte-order
    /// mark, quotes, and the zero bytes of UTF-16.
    fn first_line(&self, bytes: &[u8], charset: Charset) -> Vec<u8> {
        let is_utf16 = charset.name().starts_with("UTF-16");
        let unmarked = MARKS.iter().find_map(|mark| bytes.strip_prefix(*mark)).unwrap_or(bytes);
        let line_end = self.line_end();
        let mut line = Vec::new();
        for &byte in unmarked {
            if byte == b'\r' || byte == b'\n' || line_end.contains(&byte) {
                break;
            }
            let is_ignored = byte == self.quote || (is_utf16 && byte == 0);
            if !is_ignored {
                line.push(byte);
            }
        }
        line
    }

    /// Gives what must follow `end`, the last bytes of a file, before another row can.
    fn missing_line_end(&self, end: &[u8], charset: Charset) -> Vec<u8> {
        let line_end = charset.converted(&self.line_end());
        let newline = charset.converted(b"\n");
        let newline_will_do = line_end.ends_with(&newline);
        if end.ends_with(&line_end) || (newline_will_do && end.ends_with(&newline)) {
            return Vec::new();
        }
        line_end
    }
}

/// Refuses a file whose `start` is the byte-order mark of another charset.
fn check_mark(start: &[u8], charset: Charset) -> Result<()> {
    let has_a_mark = MARKS.iter().any(|mark| start.starts_with(mark));
    let has_our_mark = charset.is_unicode() && start.starts_with(&charset.byte_order_mark());
    if has_a_mark && !has_our_mark {
        let why = format!("its byte-order mark is not that of {}", charset.name());
        return Err(Error::option("append to the file", why));
    }
    Ok(())
}

/// Reads `count` bytes from `position` on, or as many as there are.
fn read_at(file: &mut (impl Read + Seek), position: u64, count: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(position)).map_err(Error::io)?;
    file.take(count as u64).read_to_end(&mut bytes).map_err(Error::io)?;
    Ok(bytes)
}
