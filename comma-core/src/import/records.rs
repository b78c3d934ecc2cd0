//! The records of an import, one by one or all at once.

use std::fmt::{self, Display};

use super::inputs::InputRule;
use super::problem::{self, Problem};
use super::row_fields::{RowFields, Slot};
use super::rows::{RowClassifier, Verdict};
use super::survey::Survey;
use super::walk::Walk;
use super::{CellError, FromComma, ProblemKind};
use crate::base::error::{Error, ErrorKind, Result};
use crate::writing::backend::csv::unguarded;

/// The records of a file, each read when it is asked for.
///
/// A row that has problems gives an error with all of them, and the next row follows. An error of
/// the file itself is the last item.
///
/// ```
/// use comma_core::{FromComma, Import, prelude::*};
///
/// #[derive(Debug, Comma, FromComma)]
/// struct Book { name: String, pages: u32 }
///
/// let file = "Name,Shelf,Pages\nEmma,A,-1\nKim,B,368\n";
/// let mut books = Import::from_bytes(file)?.records(Book::DEFAULT)?;
/// assert_eq!(books.unknown_columns(), ["Shelf"]);
/// assert_eq!(books.next().unwrap().unwrap_err().problems()[0].row(), 2);
/// assert_eq!(books.next().unwrap()?.name, "Kim");
/// assert_eq!(books.row(), 3);
/// # Ok::<(), comma_core::Error>(())
/// ```
#[must_use]
pub struct ImportedRecords<'a, T> {
    walk: Walk,
    classifier: RowClassifier,
    slots: Vec<Slot>,
    /// The sheet whose columns the slots and the judge have.
    sheet: usize,
    /// `None` until the first ambiguous value.
    survey: Option<Box<Survey>>,
    totals_rows: u64,
    inputs: Vec<InputRule>,
    checks: Vec<Check<'a, T>>,
    has_ended: bool,
}

type CheckFn<'a, T> = dyn FnMut(&T) -> Option<String> + Send + 'a;

struct Check<'a, T> {
    /// The index among the plan's columns of the one that it is about.
    column: Option<usize>,
    failure: Box<CheckFn<'a, T>>,
}

impl<'a, T: FromComma> ImportedRecords<'a, T> {
    pub(super) fn new(walk: Walk, inputs: Vec<InputRule>) -> Self {
        let mut slots = Vec::new();
        update_slots(&mut slots, &walk);
        Self {
            sheet: walk.rows.sheet.index,
            classifier: RowClassifier::new(&walk),
            walk,
            slots,
            survey: None,
            totals_rows: 0,
            inputs,
            checks: Vec::new(),
            has_ended: false,
        }
    }

    /// Adds a check of your own. It sees each record whose cells could all be read, and its error
    /// becomes a problem of that row.
    ///
    /// ```
    /// # use comma_core::{FromComma, Import, prelude::*};
    /// #[derive(Debug, Comma, FromComma)]
    /// struct Stay { from: u32, to: u32 }
    ///
    /// let stays = Import::from_bytes("From,To\n9,5\n")?.records(Stay::DEFAULT)?;
    /// let mut stays = stays.check(|stay| if stay.from > stay.to { Err("it ends before it begins") } else { Ok(()) });
    /// assert_eq!(stays.read().unwrap_err().problems()[0].to_string(), "row 2: it ends before it begins");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    #[doc(alias = "validate")]
    pub fn check<E: Display>(self, check: impl FnMut(&T) -> Result<(), E> + Send + 'a) -> Self {
        self.add_check(None, check)
    }

    /// As [`check`](Self::check), for a problem that has the header and the value of one column.
    ///
    /// ```
    /// # use comma_core::{FromComma, Import, prelude::*};
    /// #[derive(Debug, Comma, FromComma)]
    /// struct Book { id: u32 }
    ///
    /// let mut seen = std::collections::HashSet::new();
    /// let error = Import::from_bytes("Id\n7\n7\n")?
    ///     .records(Book::DEFAULT)?
    ///     .check_column("id", |book| if seen.insert(book.id) { Ok(()) } else { Err("this stands twice") })?
    ///     .read()
    ///     .unwrap_err();
    /// assert_eq!(error.problems()[0].to_string(), r#"row 3, column "Id", value "7": this stands twice"#);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the key is unknown.
    pub fn check_column<E: Display>(
        self,
        key: &str,
        check: impl FnMut(&T) -> Result<(), E> + Send + 'a,
    ) -> Result<Self> {
        let keys = self.walk.plan.columns.iter().map(|wanted| wanted.column.key.as_str());
        let index = keys
            .clone()
            .position(|known| known == key)
            .ok_or_else(|| Error::unknown_key(key, keys))?;
        Ok(self.add_check(Some(index), check))
    }

    fn add_check<E: Display>(
        mut self,
        column: Option<usize>,
        mut check: impl FnMut(&T) -> Result<(), E> + Send + 'a,
    ) -> Self {
        let failure =
            Box::new(move |record: &T| check(record).err().map(|error| error.to_string()));
        self.checks.push(Check { column, failure });
        self
    }

    /// All the records that are left, or else an error with every problem.
    ///
    /// # Errors
    /// If any row has a problem. Past [`max_problems`](crate::Import::max_problems) the reading
    /// stops, and a last problem says so.
    pub fn read(&mut self) -> Result<Vec<T>> {
        let limit = self.walk.settings.max_problems;
        let mut records = Vec::new();
        let mut problems = Vec::new();
        let mut kind = ErrorKind::Problems;
        for outcome in self.by_ref() {
            match outcome {
                Ok(record) if problems.is_empty() => records.push(record),
                Ok(_) => {}
                Err(error) if error.problems().is_empty() => return Err(error),
                Err(error) => {
                    kind = error.kind();
                    problems.extend_from_slice(error.problems());
                }
            }
            if let Some(first_unlisted) = problems.get(limit) {
                let message = format!(
                    "there are more problems from here on; only the first {limit} are listed"
                );
                problems[limit] = Problem::new(ProblemKind::TooManyProblems, message)
                    .at(first_unlisted.sheet(), first_unlisted.row())
                    .in_file(first_unlisted.layout);
                problems.truncate(limit + 1);
                break;
            }
        }
        if problems.is_empty() { Ok(records) } else { Err(problem::error(kind, problems)) }
    }

    /// The file's headers that name no column. Their cells are not read.
    ///
    /// ```
    /// # use comma_core::{FromComma, Import, prelude::*};
    /// # #[derive(Comma, FromComma)]
    /// # struct Book { name: String, pages: u32 }
    /// let import = Import::from_bytes("Name,Pages,Shelf\nEmma,474,F\n")?;
    /// assert_eq!(import.records(Book::DEFAULT)?.unknown_columns(), ["Shelf"]);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn unknown_columns(&self) -> &[String] {
        &self.walk.unknown_columns
    }

    /// The file's headers of the style's columns that fill no field, such as one that has `with` and
    /// no `parse_with`. Whatever was typed into them is not read.
    ///
    /// ```
    /// # use comma_core::{FromComma, Import, prelude::*};
    /// #[derive(Comma, FromComma)]
    /// struct Book { name: String }
    ///
    /// let columns = Book::DEFAULT.add("Letters", |book| book.name.len());
    /// let books = Import::from_bytes("Name,Letters\nEmma,4\n")?.records(columns)?;
    /// assert_eq!(books.unread_columns(), ["Letters"]);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn unread_columns(&self) -> &[String] {
        &self.walk.unread_columns
    }

    /// The other sheets that have the headers and were not read, such as a copy. The list is complete
    /// once the last record has been read.
    pub fn unread_sheets(&self) -> &[String] {
        &self.walk.other_sheets.unread
    }

    /// The name of the sheet that is being read. It is empty for CSV.
    pub fn sheet(&self) -> &str {
        &self.walk.rows.sheet.name
    }

    /// The row of the last item, as a spreadsheet program numbers it.
    pub fn row(&self) -> u32 {
        self.walk.rows.row.number
    }

    /// How many rows so far were taken for totals, and left out.
    pub fn totals_rows(&self) -> u64 {
        self.totals_rows
    }

    /// Goes on to the next row that is a record or in doubt. An error ends the import.
    #[inline]
    fn advance(&mut self) -> Result<Option<Verdict>> {
        while self.walk.advance()? {
            if self.sheet != self.walk.rows.sheet.index {
                self.begin_sheet();
            }
            match self.classifier.verdict(&self.walk, &self.slots)? {
                Verdict::Totals => self.totals_rows += 1,
                Verdict::Nothing => {}
                verdict => return Ok(Some(verdict)),
            }
        }
        Ok(None)
    }

    #[cold]
    fn begin_sheet(&mut self) {
        self.sheet = self.walk.rows.sheet.index;
        if self.slots.len() < self.walk.plan.slot_count {
            // The sheet has further columns for `other_columns`, which the survey does not know.
            self.survey = None;
        }
        update_slots(&mut self.slots, &self.walk);
        self.classifier.begin_sheet(&self.walk);
    }

    #[inline]
    fn read_row(&mut self) -> Result<T> {
        let of_row = |problems| problem::error(ErrorKind::Problems, problems);
        loop {
            let mut fields = RowFields::new(&self.walk.rows.row, &self.slots);
            match T::read(self.walk.plan.style, &mut fields) {
                Some(record) if self.checks.is_empty() && self.inputs.is_empty() => {
                    return Ok(record);
                }
                record => {
                    fields.check_inputs(&self.inputs);
                    match record.filter(|_| fields.errors.is_empty()) {
                        Some(record) => return self.checked(record).map_err(of_row),
                        None => self.settle_ambiguities(fields.errors).map_err(of_row)?,
                    }
                }
            }
        }
    }

    /// Asks the survey about a row's ambiguous values. `Ok` means that it has learnt something, so
    /// the row must be read again. Otherwise the errors become the row's problems.
    fn settle_ambiguities(
        &mut self,
        mut errors: Vec<(usize, CellError)>,
    ) -> Result<(), Vec<Problem>> {
        let mut has_learnt = false;
        for (slot, error) in &errors {
            if let Some(ambiguity) = error.ambiguity() {
                let survey = self.survey.get_or_insert_with(|| Survey::new(&self.walk).into());
                let spelling = &mut self.slots[*slot].spelling;
                has_learnt |= survey.settle(ambiguity, *slot, &self.walk.plan.columns, spelling);
            }
        }
        if has_learnt {
            return Ok(());
        }
        let position = |slot: usize| self.walk.rows.sheet.positions[slot].unwrap_or_default();
        errors.sort_by_key(|(slot, _)| position(*slot));
        Err(errors
            .iter()
            .map(|(slot, error)| self.walk.rows.cell_problem(position(*slot), error.kind(), error))
            .collect())
    }

    fn checked(&mut self, record: T) -> Result<T, Vec<Problem>> {
        let Walk { rows, plan, .. } = &self.walk;
        let kind = ProblemKind::FailedCheck;
        let mut problems = Vec::new();
        for check in &mut self.checks {
            let Some(message) = (check.failure)(&record) else { continue };
            problems.push(
                match check.column.map(|index| (index, rows.sheet.headers.positions[index])) {
                    Some((_, Some(position))) => rows.cell_problem(position, kind, message),
                    Some((index, None)) => {
                        let column = &plan.columns[index].column;
                        rows.problem(kind, message)
                            .in_column(&column.key, None)
                            .in_cell(&column.header, "")
                    }
                    None => rows.problem(kind, message),
                },
            );
        }
        if problems.is_empty() { Ok(record) } else { Err(problems) }
    }
}

/// Points the slots at the open sheet's columns. Existing slots keep what is known of their
/// spelling.
fn update_slots(slots: &mut Vec<Slot>, walk: &Walk) {
    let (sheet, known) = (&walk.rows.sheet, slots.len());
    slots.resize(walk.plan.slot_count, Slot::default());
    for wanted in &walk.plan.columns {
        let slot = &mut slots[wanted.slot];
        slot.position = sheet.positions[wanted.slot];
        if wanted.slot >= known {
            slot.spelling =
                walk.settings.spelling(&wanted.column, &walk.rows.reader, &sheet.headers);
        }
        let header =
            slot.position.filter(|_| wanted.is_other).map(|at| sheet.headers.texts[at].trim());
        slot.other_header = header.map(|header| {
            if slot.spelling.is_guarded { unguarded(header) } else { header }.to_owned()
        });
    }
}

impl<T: FromComma> Iterator for ImportedRecords<'_, T> {
    type Item = Result<T>;

    #[inline]
    fn next(&mut self) -> Option<Result<T>> {
        if self.has_ended {
            return None;
        }
        match self.advance() {
            Ok(Some(Verdict::Doubt(doubt))) => {
                Some(Err(problem::error(ErrorKind::Problems, vec![*doubt])))
            }
            Ok(Some(_)) => Some(self.read_row()),
            end => {
                self.has_ended = true;
                end.err().map(Err)
            }
        }
    }
}

impl<T: FromComma> std::iter::FusedIterator for ImportedRecords<'_, T> {}

impl<T> fmt::Debug for ImportedRecords<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("ImportedRecords");
        fields
            .field("sheet", &self.walk.rows.sheet.name)
            .field("row", &self.walk.rows.row.number)
            .field("unread_columns", &self.walk.unread_columns)
            .field("unread_sheets", &self.walk.other_sheets.unread)
            .finish_non_exhaustive()
    }
}
