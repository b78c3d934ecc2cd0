//! The shared strings: text that a workbook stores once, for its cells to refer to.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use super::sheet::MAIN_NAMESPACE;
use super::text::push_text_element;
use crate::base::error::Result;
use crate::base::text::Buffer;
use crate::base::text::markup::{DECLARATION, put};
use crate::writing::zip::{Hinted, Zip};

const CAPPED_STRINGS: usize = 50_000;
const CAPPED_BYTES: usize = 2 << 20;
const HEAD_BYTES: usize = 12;

/// Which text XLSX stores once for the whole workbook. The rest is stored in its cell.
///
/// ```
/// use comma_core::{SharedStrings, prelude::*};
///
/// #[derive(Comma)]
/// struct Visit { city: &'static str }
///
/// // Uncompressed, the file shows that the text is stored once.
/// let backend = Xlsx::new().shared_strings(SharedStrings::All).compression(0);
/// let visits = [Visit { city: "Lisbon" }, Visit { city: "Lisbon" }];
/// let mut bytes = Vec::new();
/// Export::new(visits, Visit::DEFAULT).write(backend, &mut bytes)?;
/// assert_eq!(String::from_utf8_lossy(&bytes).matches("Lisbon").count(), 1);
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SharedStrings {
    /// The first 50,000 different texts or 2 MiB of them, which keeps memory flat.
    #[default]
    Capped,
    /// All text. Memory grows with the number of different texts.
    All,
    /// No text.
    None,
}

/// Numbers texts like an `Interner`, but within limits, and without an allocation for each text.
pub(crate) struct StringPool {
    max_strings: usize,
    max_bytes: usize,
    /// All the strings, end to end.
    text: String,
    /// Where each starts in `text`, and where the last ends.
    bounds: Vec<usize>,
    /// Each string, under the hash of its text.
    entries: HashTable<PooledString>,
    hasher: foldhash::fast::RandomState,
    /// How many cells refer to a string.
    references: u64,
}

/// A string of the pool. `head` is its first bytes, so a short string is compared without reading
/// `bounds` and `text`, which are mostly not in the CPU's cache.
struct PooledString {
    head: [u8; HEAD_BYTES],
    index: u32,
}

/// The first bytes of a text. A short one is filled up with a byte that UTF-8 never has.
#[inline]
fn head(text: &str) -> [u8; HEAD_BYTES] {
    if let Some(head) = text.as_bytes().first_chunk() {
        return *head;
    }
    let mut head = [0xFF; HEAD_BYTES];
    head[..text.len()].copy_from_slice(text.as_bytes());
    head
}

impl StringPool {
    pub(crate) fn new(mode: SharedStrings) -> Self {
        let (max_strings, max_bytes) = match mode {
            SharedStrings::Capped => (CAPPED_STRINGS, CAPPED_BYTES),
            SharedStrings::All => (u32::MAX as usize, usize::MAX),
            SharedStrings::None => (0, 0),
        };
        Self {
            max_strings,
            max_bytes,
            text: String::new(),
            bounds: vec![0],
            entries: HashTable::new(),
            hasher: Default::default(),
            references: 0,
        }
    }

    /// The index of `wanted`, if it is in the pool or there is room for it. Each call is one cell.
    #[inline]
    pub(super) fn index(&mut self, wanted: &str) -> Option<u32> {
        if self.max_strings == 0 {
            return None;
        }
        let Self { text, bounds, entries, hasher, .. } = self;
        let get = |index: u32| &text.as_bytes()[bounds[index as usize]..bounds[index as usize + 1]];
        let hash = hasher.hash_one(wanted.as_bytes());
        let head = head(wanted);
        let is_wanted = |entry: &PooledString| {
            entry.head == head
                && (wanted.len() < HEAD_BYTES || get(entry.index) == wanted.as_bytes())
        };
        if let Some(entry) = entries.find(hash, is_wanted) {
            self.references += 1;
            return Some(entry.index);
        }
        if entries.len() >= self.max_strings || text.len() + wanted.len() > self.max_bytes {
            return None;
        }
        let index = entries.len() as u32;
        entries.insert_unique(hash, PooledString { head, index }, |entry| {
            hasher.hash_one(get(entry.index))
        });
        text.push_str(wanted);
        bounds.push(text.len());
        self.references += 1;
        Some(index)
    }

    pub(super) fn write(&self, zip: &mut Zip) -> Result<()> {
        let mut out = Hinted::default();
        zip.begin("xl/sharedStrings.xml")?;
        put!(out, r#"{DECLARATION}<sst xmlns="{MAIN_NAMESPACE}""#);
        put!(out, r#" count="{}" uniqueCount="{}">"#, self.references, self.entries.len());
        for bounds in self.bounds.windows(2) {
            out.text("<si>");
            push_text_element(&mut out, &self.text[bounds[0]..bounds[1]], 0);
            out.text("</si>");
            zip.pump(&mut out)?;
        }
        out.text("</sst>");
        zip.end(&mut out)
    }
}
