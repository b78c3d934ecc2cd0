//! Rectangles of cells and their A1 references.

use std::fmt;
use std::ops::{Bound, RangeBounds};
use std::str::FromStr;

use crate::error::{Error, ErrorKind, Result};

pub(crate) const MAX_ROWS: u32 = 1_048_576;
pub(crate) const MAX_COLUMNS: u32 = 16_384;

/// A rectangle of one or more cells. Rows and columns count from 0, so `B3` is row 2, column 1.
///
/// It displays as its reference, ready for a formula.
///
/// ```
/// use comma_core::CellRange;
///
/// let range = CellRange::new(1..=3, 1..=2)?;
/// assert_eq!(range, "B2:C4".parse()?);
/// assert_eq!(format!("=SUM({range})"), "=SUM(B2:C4)");
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CellRange {
    pub(crate) top: u32,
    pub(crate) left: u32,
    pub(crate) bottom: u32,
    pub(crate) right: u32,
}

impl CellRange {
    pub(crate) const WHOLE_SHEET: Self =
        Self { top: 0, left: 0, bottom: MAX_ROWS - 1, right: MAX_COLUMNS - 1 };

    /// These rows by these columns. An open end runs to the edge of the sheet.
    ///
    /// # Errors
    /// If either is empty or leaves the grid.
    pub fn new(rows: impl RangeBounds<u32>, columns: impl RangeBounds<u32>) -> Result<Self> {
        let ((top, bottom), (left, right)) = (ends(rows, MAX_ROWS), ends(columns, MAX_COLUMNS));
        Self::checked(top, left, bottom, right)
    }

    /// The top row.
    pub fn first_row(self) -> u32 {
        self.top
    }

    /// The bottom row.
    pub fn last_row(self) -> u32 {
        self.bottom
    }

    /// The leftmost column.
    pub fn first_column(self) -> u16 {
        self.left as u16
    }

    /// The rightmost column.
    pub fn last_column(self) -> u16 {
        self.right as u16
    }

    /// The same rectangle, moved down and to the right; negative steps go up and to the left.
    ///
    /// # Errors
    /// If it would leave the grid.
    pub fn offset(self, rows: i64, columns: i64) -> Result<Self> {
        let [top, bottom] = [self.top, self.bottom].map(|row| rows.saturating_add(row.into()));
        let [left, right] = [self.left, self.right].map(|at| columns.saturating_add(at.into()));
        Self::checked(top, left, bottom, right).map_err(|_| {
            let what = format!("move {self} by {rows} rows and {columns} columns");
            Error::new(ErrorKind::Layout, what, "that is off the grid, which is A1:XFD1048576")
        })
    }

    fn checked(top: i64, left: i64, bottom: i64, right: i64) -> Result<Self> {
        let why = if top > bottom || left > right {
            "that is no cell at all"
        } else if top < 0 || left < 0 || bottom >= MAX_ROWS.into() || right >= MAX_COLUMNS.into() {
            "that is off the grid, which is A1:XFD1048576"
        } else {
            let [top, left, bottom, right] = [top, left, bottom, right].map(|at| at as u32);
            return Ok(Self { top, left, bottom, right });
        };
        let what = format!("use rows {top}..={bottom} by columns {left}..={right}");
        Err(Error::new(ErrorKind::Layout, what, why))
    }

    pub(crate) fn cell(row: u32, column: u32) -> Self {
        Self { top: row, left: column, bottom: row, right: column }
    }

    /// From a block's own coordinates to those of the sheet where it stands at `corner`.
    pub(crate) fn placed_at(self, corner: Self) -> Result<Self> {
        self.offset(corner.top.into(), corner.left.into())
    }

    /// As `placed_at`, for a range that only selects cells and so may reach past the grid.
    pub(crate) fn clipped_at(self, corner: Self) -> Self {
        let [top, bottom] = [self.top, self.bottom].map(|row| row + corner.top);
        let [left, right] = [self.left, self.right].map(|column| column + corner.left);
        Self { top, left, bottom: bottom.min(MAX_ROWS - 1), right: right.min(MAX_COLUMNS - 1) }
    }

    pub(crate) fn has_row(self, row: u32) -> bool {
        (self.top..=self.bottom).contains(&row)
    }

    pub(crate) fn contains(self, row: u32, column: u32) -> bool {
        self.has_row(row) && (self.left..=self.right).contains(&column)
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.top <= other.bottom
            && other.top <= self.bottom
            && self.left <= other.right
            && other.left <= self.right
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            top: self.top.min(other.top),
            left: self.left.min(other.left),
            bottom: self.bottom.max(other.bottom),
            right: self.right.max(other.right),
        }
    }

    /// `$B$2:$C$4`
    pub(crate) fn absolute(self) -> String {
        let corner = |row: u32, column: u32| {
            let (letters, length) = column_letters(column);
            format!("${}${}", letters[..length].escape_ascii(), row + 1)
        };
        format!("{}:{}", corner(self.top, self.left), corner(self.bottom, self.right))
    }

    pub(crate) fn area(self) -> u64 {
        u64::from(self.bottom - self.top + 1) * u64::from(self.right - self.left + 1)
    }
}

fn ends(range: impl RangeBounds<u32>, size: u32) -> (i64, i64) {
    let first = match range.start_bound() {
        Bound::Included(&first) => first.into(),
        Bound::Excluded(&before) => i64::from(before) + 1,
        Bound::Unbounded => 0,
    };
    let last = match range.end_bound() {
        Bound::Included(&last) => last.into(),
        Bound::Excluded(&after) => i64::from(after) - 1,
        Bound::Unbounded => i64::from(size) - 1,
    };
    (first, last)
}

/// The letters of a column, and how many they are.
#[inline]
pub(crate) fn column_letters(column: u32) -> ([u8; 3], usize) {
    let letter = |index: u32| b'A' + (index % 26) as u8;
    match column {
        0..26 => ([letter(column), 0, 0], 1),
        26..702 => ([letter(column / 26 - 1), letter(column), 0], 2),
        _ => ([letter((column - 26) / 676 - 1), letter(column / 26 - 1), letter(column)], 3),
    }
}

pub(crate) fn parse_column(letters: &str) -> Option<u32> {
    let number = letters.bytes().try_fold(0, |sum: u32, letter| {
        let value = letter.is_ascii_alphabetic().then(|| letter.to_ascii_uppercase() - b'@')?;
        Some(sum * 26 + u32::from(value)).filter(|&number| number <= MAX_COLUMNS)
    })?;
    number.checked_sub(1)
}

pub(crate) fn parse_row(digits: &str) -> Option<u32> {
    let number: u32 = digits.parse().ok().filter(|_| !digits.starts_with(['+', '0']))?;
    (number <= MAX_ROWS).then(|| number - 1)
}

fn parse_cell(reference: &str) -> Option<CellRange> {
    let reference = reference.strip_prefix('$').unwrap_or(reference);
    let (letters, digits) = reference.split_at(reference.find(|c: char| !c.is_ascii_alphabetic())?);
    let row = parse_row(digits.strip_prefix('$').unwrap_or(digits))?;
    Some(CellRange::cell(row, parse_column(letters)?))
}

impl FromStr for CellRange {
    type Err = Error;

    fn from_str(reference: &str) -> Result<Self> {
        let (first, last) = reference.split_once(':').unwrap_or((reference, reference));
        parse_cell(first).zip(parse_cell(last)).map(|(first, last)| first.union(last)).ok_or_else(
            || {
                let why =
                    r#"write a cell such as "B3" or a range such as "B2:C4", within A1:XFD1048576"#;
                Error::new(ErrorKind::Layout, format!("read the reference {reference:?}"), why)
            },
        )
    }
}

impl fmt::Display for CellRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut corner = |before: &str, row: u32, column: u32| {
            let (letters, length) = column_letters(column);
            write!(f, "{before}{}{}", letters[..length].escape_ascii(), row + 1)
        };
        corner("", self.top, self.left)?;
        if self.area() > 1 { corner(":", self.bottom, self.right) } else { Ok(()) }
    }
}

impl fmt::Debug for CellRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Names cells: a reference such as `"B3"` or `"B2:C4"`, or a [`CellRange`].
pub trait IntoRange: sealed::ToRange {}

impl<R: sealed::ToRange> IntoRange for R {}

mod sealed {
    use super::{CellRange, Result};

    pub trait ToRange {
        fn to_range(&self) -> Result<CellRange>;
    }

    impl ToRange for CellRange {
        fn to_range(&self) -> Result<CellRange> {
            Ok(*self)
        }
    }

    impl<S: AsRef<str>> ToRange for S {
        fn to_range(&self) -> Result<CellRange> {
            self.as_ref().parse()
        }
    }
}
