//! Carries on a CSV file that has rows already.

use std::io::{Read, Seek, SeekFrom};

use super::{Charset, Csv, CsvEncoder};
use crate::description::Description;
use crate::encoder::Encoder;
use crate::error::{Error, Result};

const MARKS: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];

impl Csv {
    /// An encoder whose output belongs at the end of `file`.
    pub(crate) fn encoder_after(
        &self,
        file: &mut (impl Read + Seek),
        description: Description,
    ) -> Result<CsvEncoder> {
        let length = file.seek(SeekFrom::End(0)).map_err(Error::io)?;
        let charset = self.check()?;
        let mut read = |start: u64, count: usize| {
            let mut bytes = Vec::new();
            file.seek(SeekFrom::Start(start))?;
            file.by_ref().take(count as u64).read_to_end(&mut bytes).map(|_| bytes)
        };
        if length == 0 {
            return CsvEncoder::new(self, description);
        }
        let (mark, start) =
            (charset.converted("\u{feff}".as_bytes()), read(0, 3).map_err(Error::io)?);
        let is_marked = MARKS.iter().any(|any| start.starts_with(any));
        if is_marked && !(charset.is_unicode() && start.starts_with(&mark)) {
            let why = format!("its byte-order mark is not that of {}", charset.name());
            return Err(Error::option("append to the file", why));
        }
        let unmarked = self.clone().byte_order_mark(false);
        if description.headers {
            let mut fresh = CsvEncoder::new(&unmarked, description.clone())?;
            let header = fresh.output().map(std::mem::take).unwrap_or_default();
            // The file's own header may quote every field.
            let start = read(0, 3 * header.len() + 16).map_err(Error::io)?;
            if self.first_line(&start, charset) != self.first_line(&header, charset) {
                let why = "its first line is not this export's header; \
                    to append all the same, use `headers(false)`";
                return Err(Error::option("append to the file", why));
            }
        }
        let (newline, line_end) = (charset.converted(b"\n"), charset.converted(&self.line_end()));
        let end = read(length.saturating_sub(4), 4).map_err(Error::io)?;
        let is_ended =
            end.ends_with(&line_end) || (line_end.ends_with(&newline) && end.ends_with(&newline));
        let encoder = CsvEncoder::new(&unmarked, Description { headers: false, ..description })?;
        Ok(encoder.continuing(if is_ended { Vec::new() } else { line_end }))
    }

    /// The first line without what may differ between two writings of it: a byte-order mark,
    /// quotes, and the zero bytes of UTF-16.
    fn first_line(&self, bytes: &[u8], charset: Charset) -> Vec<u8> {
        let is_wide = charset.name().starts_with("UTF-16");
        let bytes = MARKS.iter().find_map(|mark| bytes.strip_prefix(*mark)).unwrap_or(bytes);
        let line_end = self.line_end();
        let line =
            bytes.iter().take_while(|byte| !b"\r\n".contains(byte) && !line_end.contains(byte));
        line.copied().filter(|&byte| byte != self.quote && !(is_wide && byte == 0)).collect()
    }
}
