//! Takes records, numbers and text from the bytes of an XLS file. What is cut off gives `None`.

const CONTINUE: u16 = 0x003C;

/// What is left to read of the stream or of a record.
#[derive(Clone, Copy)]
pub(super) struct Bytes<'b>(pub(super) &'b [u8]);

impl<'b> Bytes<'b> {
    pub(super) fn take(&mut self, count: usize) -> Option<&'b [u8]> {
        let (taken, rest) = self.0.split_at_checked(count)?;
        self.0 = rest;
        Some(taken)
    }

    pub(super) fn skip(&mut self, count: usize) -> Option<&mut Self> {
        self.take(count)?;
        Some(self)
    }

    /// Reads a number of so many bytes, of which the lowest is first.
    pub(super) fn number(&mut self, count: usize) -> Option<usize> {
        Some(
            self.take(count)?.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte)),
        )
    }

    pub(super) fn record(&mut self) -> Option<(u16, Self)> {
        let kind = self.number(2)? as u16;
        let length = self.number(2)?;
        Some((kind, Self(self.take(length)?)))
    }

    /// The next record, if it continues the one before.
    pub(super) fn continuation(&mut self) -> Option<Self> {
        let mut ahead = *self;
        let (CONTINUE, data) = ahead.record()? else { return None };
        *self = ahead;
        Some(data)
    }

    /// Takes so many characters, which may go on in further `records`, and hands `take` each one.
    /// They have two bytes each if the lowest bit of `flags` is set.
    pub(super) fn characters(
        &mut self,
        mut count: usize,
        mut flags: usize,
        records: &mut Self,
        mut take: impl FnMut(u16),
    ) -> Option<()> {
        loop {
            let width = 1 + (flags & 1);
            let here = count.min(self.0.len() / width);
            for _ in 0..here {
                take(self.number(width)? as u16);
            }
            count -= here;
            if count == 0 {
                return Some(());
            }
            // Text that goes on says again how wide its characters are.
            *self = records.continuation()?;
            flags = self.number(1)?;
        }
    }

    /// Takes a text of Excel 97 and later that has its length in two bytes.
    pub(super) fn text(&mut self, records: &mut Self) -> Option<String> {
        let (count, flags) = (self.number(2)?, self.number(1)?);
        let mut units = Vec::new();
        self.characters(count, flags, records, |unit| units.push(unit))?;
        Some(String::from_utf16_lossy(&units))
    }
}
