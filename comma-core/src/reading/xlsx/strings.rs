//! The texts that a workbook stores once, for its cells to name by their index.

use std::sync::Arc;

use crate::base::error::Result;
use crate::reading::failure::over_limit;
use crate::reading::row::Span;
use crate::reading::{Limits, Row, Value};

/// Often-used strings are mostly this short. Stored apart from the long strings, they stay in the
/// processor's cache.
const SHORT_BYTES: usize = 16;

/// The texts that cells name by their index, in one buffer: first the long ones, then the short.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct StringTable {
    text: Arc<String>,
    /// Where each long string starts in `text` and the last ends, and then the same for the short.
    bounds: [Vec<u32>; 2],
    blocks: Vec<StringBlock>,
}

/// Says which of 32 consecutive strings are short, which locates each string in `bounds`.
#[derive(Debug, PartialEq)]
struct StringBlock {
    short_bits: u32,
    short_before: u32,
}

const BLOCK_SIZE: usize = u32::BITS as usize;

impl StringTable {
    /// `read` gives each string in turn to the function that it is passed.
    pub(super) fn collect(
        limits: Limits,
        read: impl FnOnce(&mut dyn FnMut(&str) -> Result<()>) -> Result<()>,
    ) -> Result<Self> {
        let mut texts = [String::new(), String::new()];
        let mut bounds = [vec![0], vec![0]];
        let mut blocks = Vec::new();
        let mut count = 0;
        let mut add = |string: &str| {
            if count % BLOCK_SIZE == 0 {
                blocks
                    .push(StringBlock { short_bits: 0, short_before: bounds[1].len() as u32 - 1 });
            }
            let is_short = string.len() <= SHORT_BYTES;
            blocks[count / BLOCK_SIZE].short_bits |= u32::from(is_short) << (count % BLOCK_SIZE);
            let text = &mut texts[usize::from(is_short)];
            text.push_str(string);
            bounds[usize::from(is_short)].push(text.len() as u32);
            count += 1;
            limits.check_held_count(count as u64)
        };
        read(&mut add)?;
        let [long, short] = texts;
        if u32::try_from(long.len() + short.len()).is_err() {
            return Err(over_limit("the workbook has over 4 GiB of shared text".into()));
        }
        bounds[1].iter_mut().for_each(|bound| *bound += long.len() as u32);
        Ok(Self { text: Arc::new(long + &short), bounds, blocks })
    }

    #[cfg(feature = "template")]
    pub(crate) fn get(&self, index: usize) -> Option<&str> {
        self.span(index).map(|span| &self.text[span.start..span.end])
    }

    /// Sets a cell to the string whose index it has.
    #[inline(always)]
    pub(super) fn put(&self, index: u32, row: &mut Row, column: usize) {
        match self.span(index as usize) {
            Some(span) => row.set_shared(column, &self.text, span),
            None => row.set(column, Value::Damaged),
        }
    }

    #[inline(always)]
    fn span(&self, index: usize) -> Option<Span> {
        let block = self.blocks.get(index / BLOCK_SIZE)?;
        let bit = 1 << (index % BLOCK_SIZE);
        let short_before =
            (block.short_before + (block.short_bits & (bit - 1)).count_ones()) as usize;
        let is_short = block.short_bits & bit != 0;
        let position = if is_short { short_before } else { index - short_before };
        let &[start, end] = self.bounds[usize::from(is_short)].get(position..)?.first_chunk()?;
        Some(Span { start: start as usize, end: end as usize })
    }
}
