//! Finds which columns fill which fields, and refuses a style that leaves a field with no value.

use std::collections::HashSet;

use super::declared::{Field, Fields, OtherColumns, ReadStyle};
use super::{Accepts, CellError, FromCell, FromComma, ImportedCell};
use crate::base::error::{Error, Result};
use crate::records::columns::ScopedColumns;
use crate::records::columns::declared::width;
use crate::records::description::Column;

/// A column that an export of the same style would have.
#[derive(Clone)]
pub(super) struct WantedColumn {
    /// The column's index among all columns of the style, with flattened structs counted in.
    pub(super) slot: usize,
    pub(super) column: Column,
    pub(super) aliases: &'static [&'static str],
    pub(super) presence: Presence,
    pub(super) accepts: Accepts,
    /// Whether it goes into the map of `other_columns`.
    pub(super) is_other: bool,
}

impl WantedColumn {
    /// Whether it fills a field of its own. Only such columns show which row has the headers.
    pub(super) fn has_field(&self) -> bool {
        self.presence != Presence::Ignored && !self.is_other
    }
}

/// Whether a file must have a column.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Presence {
    /// The column is computed, and fills no field.
    Ignored,
    Optional,
    Required,
}

/// The columns to look for in a file, and what the field of each accepts.
#[derive(Clone)]
pub(super) struct ImportPlan {
    pub(super) style: usize,
    /// The columns in the order of the export.
    pub(super) columns: Vec<WantedColumn>,
    pub(super) slot_count: usize,
    /// What the values of `other_columns` accept, if the struct has such a field.
    others: Option<Accepts>,
}

impl ImportPlan {
    pub(super) fn new<T: FromComma>(columns: &ScopedColumns<'_, T>) -> Result<Self> {
        let what = format!("read {} by these columns", T::TYPE_NAME);
        let Some(style) = columns.own_style() else {
            return Err(Error::option(what, "they must come from one of its own styles"));
        };
        let mut planner = ImportPlanner::default();
        for (slot, column, is_declared) in columns.shown_slots() {
            if column.is_expanded() {
                let why = format!(
                    "`{}` is expanded, so that a record has several rows; use a style without it",
                    column.key
                );
                return Err(Error::option(what, why));
            }
            planner.indices.resize(planner.indices.len().max(slot + 1), None);
            planner.indices[slot] = is_declared.then_some(planner.columns.len());
            planner.columns.push(WantedColumn {
                slot,
                column: column.clone(),
                aliases: &[],
                presence: Presence::Ignored,
                accepts: Accepts::ANYTHING,
                is_other: false,
            });
        }
        T::read(style, &mut planner);
        if !planner.unfilled.is_empty() {
            let why = format!(
                "no column gives the field `{}`. If its column has `with`, give that `parse_with` \
                 too. If the style has no column for it, add one, or mark the field `#[comma(default)]`",
                planner.unfilled.join("` or `")
            );
            return Err(Error::option(what, why));
        }
        if planner.columns.iter().all(|column| column.presence == Presence::Ignored) {
            return Err(Error::option(what, "all of them are computed"));
        }
        let ImportPlanner { columns: mut wanted, indices, others, .. } = planner;
        if let Some(accepts) = others {
            for column in wanted.iter_mut().filter(|wanted| columns.is_spread(wanted.slot)) {
                (column.presence, column.accepts, column.is_other) =
                    (Presence::Optional, accepts, true);
            }
        }
        Ok(Self { style, columns: wanted, slot_count: indices.len(), others })
    }

    /// Adds a column for each unknown header, if the struct has `other_columns`, and gives their places
    /// in the file. A header that stands twice stays unknown, and is a problem.
    pub(super) fn add_other_columns<'h>(
        &mut self,
        unknown: impl Iterator<Item = (usize, &'h str)>,
    ) -> Vec<usize> {
        let Some(accepts) = self.others else { return Vec::new() };
        let mut headers = HashSet::new();
        let mut places = Vec::new();
        for (place, header) in unknown.filter(|(_, header)| headers.insert(*header)) {
            self.columns.push(WantedColumn {
                slot: self.slot_count,
                column: Column::new(header, header),
                aliases: &[],
                presence: Presence::Optional,
                accepts,
                is_other: true,
            });
            self.slot_count += 1;
            places.push(place);
        }
        places
    }
}

/// Runs the derived `read` once without a row, to note which columns it asks for.
#[derive(Default)]
struct ImportPlanner {
    columns: Vec<WantedColumn>,
    /// For each slot, its place in `columns`, if it is shown with the values that the style gives.
    indices: Vec<Option<usize>>,
    /// Where the columns of the struct that is being planned begin.
    first_slot: usize,
    /// The fields that lead to that struct, each with a dot.
    path: String,
    unfilled: Vec<String>,
    others: Option<Accepts>,
}

impl ImportPlanner {
    fn index(&self, slot: usize) -> Option<usize> {
        *self.indices.get(self.first_slot + slot)?
    }

    fn leave_out<T>(&mut self, field: &Field<T>) {
        if field.fallback.is_none() {
            self.unfilled.push(format!("{}{}", self.path, field.name));
        }
    }
}

impl Fields for ImportPlanner {
    fn value<T>(
        &mut self,
        field: Field<T>,
        _: impl FnOnce(&ImportedCell<'_>) -> Result<T, CellError>,
    ) -> Option<T> {
        match field.slot.and_then(|slot| self.index(slot)) {
            Some(index) => {
                let column = &mut self.columns[index];
                column.aliases = field.aliases;
                column.presence =
                    if field.is_marked_default { Presence::Optional } else { Presence::Required };
            }
            None => self.leave_out(&field),
        }
        None
    }

    fn plain<T: FromCell>(&mut self, field: Field<T>) -> Option<T> {
        if let Some(index) = field.slot.and_then(|slot| self.index(slot)) {
            self.columns[index].accepts = T::__ACCEPTS;
            // All the cells of an optional struct may be blank.
            self.columns[index].accepts.blanks |= !self.path.is_empty();
        }
        self.value(field, T::from_cell)
    }

    fn flattened<const NAME: u64, T: ReadStyle<NAME>>(&mut self, field: Field<T>) -> Option<T> {
        let slot = field.slot.filter(|&slot| {
            field.fallback.is_none()
                || (slot..slot + width(T::ENTRIES)).any(|slot| self.index(slot).is_some())
        });
        let Some(slot) = slot else {
            self.leave_out(&field);
            return None;
        };
        let outer_path = self.path.len();
        self.path += &format!("{}.", field.name);
        self.first_slot += slot;
        T::read(self);
        self.first_slot -= slot;
        self.path.truncate(outer_path);
        None
    }

    fn others<M: OtherColumns>(&mut self) -> Option<M> {
        self.others = Some(Accepts { blanks: true, ..M::Value::__ACCEPTS });
        None
    }

    fn are_empty(&self, _: usize) -> bool {
        false
    }
}
