//! What `#[derive(Comma)]` generates code against. None of it is public API.
#![allow(missing_docs, missing_debug_implementations)]

use std::fmt::Display;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::sync::Arc;

pub use super::entries::{Declared, width};
pub use super::picks::Pick;
use crate::values::cell::text::push_cell;
use crate::values::cell::{Cell, Sink, ToCell, displayed};

/// Has a deprecated method for each warning of the derive.
pub struct Warning;

impl Warning {
    #[deprecated = "serde skips this field, but Comma exports it; \
        add `#[comma(skip)]` to leave it out, or `#[comma()]` to keep it"]
    pub const fn hidden_from_serde(self) {}

    #[deprecated = "serde does not deserialize this field, but Comma fills it from an upload; \
        add `#[comma(import = false)]` to keep uploads out of it, or `#[comma(import = true)]`"]
    pub const fn unread_by_serde(self) {}

    #[deprecated = "an import cannot undo `with`, so it drops what people type into this column; \
        add `parse_with = function` to read it, or `#[comma(import = false)]` to the field"]
    pub const fn with_and_no_parse_with(self) {}
}

/// All the styles of a type.
pub trait Styles {
    const SHEET_NAME: &'static str;
    const TYPE_NAME: &'static str;
    const STYLE_NAMES: &'static [&'static str];
    const STYLE_ENTRIES: &'static [&'static [Declared]];

    /// The sink that `picked` is compiled for besides a dynamic one, so that its calls inline.
    /// It is a backend's, which this module cannot name.
    type InlinedSink: Sink + 'static;

    fn cells<S: Sink + ?Sized>(&self, style: usize, row: &mut RowSink<'_, S>);

    fn picked<S: Sink + ?Sized>(&self, style: usize, picks: &[Pick], row: &mut RowSink<'_, S>);
}

/// Leads from a pointer to the derived type, so that a style's name needs no type annotation.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no named styles",
    note = "add `#[derive(Comma)]` to the struct, or pass `Columns` in place of a style's name"
)]
pub trait Derived {
    type Target: super::Comma;
}

/// One style of a type, by a hash of its name; that of the default style is 0.
///
/// Through this the compiler checks `flatten = "name"` against a type that the macro cannot see.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no such style",
    label = "not a style of `{Self}`",
    note = "the type needs `#[derive(Comma)]` and a style of this name; with no name, it needs a default style"
)]
pub trait HasStyle<const NAME: u64> {
    const ENTRIES: &'static [Declared];

    #[inline]
    fn is_present(&self) -> bool {
        true
    }

    fn cells<S: Sink + ?Sized>(&self, row: &mut RowSink<'_, S>);

    /// Gives the cells of these entries, in this order.
    fn picked<S: Sink + ?Sized>(&self, picks: &[Pick], row: &mut RowSink<'_, S>);
}

#[diagnostic::do_not_recommend]
impl<const NAME: u64, T: HasStyle<NAME>> HasStyle<NAME> for Option<T> {
    const ENTRIES: &'static [Declared] = T::ENTRIES;

    #[inline]
    fn is_present(&self) -> bool {
        self.as_ref().is_some_and(T::is_present)
    }

    #[inline]
    fn cells<S: Sink + ?Sized>(&self, row: &mut RowSink<'_, S>) {
        match self {
            Some(value) => value.cells(row),
            None => row.blanks(const { width(T::ENTRIES) }),
        }
    }

    #[inline]
    fn picked<S: Sink + ?Sized>(&self, picks: &[Pick], row: &mut RowSink<'_, S>) {
        match self {
            Some(value) => value.picked(picks, row),
            None => row.blanks(picks.iter().map(|pick| pick.width).sum()),
        }
    }
}

macro_rules! through_pointers {
    ($($pointer:ty),+) => {$(
        #[diagnostic::do_not_recommend]
        impl<const NAME: u64, T: HasStyle<NAME>> HasStyle<NAME> for $pointer {
            const ENTRIES: &'static [Declared] = T::ENTRIES;

            #[inline]
            fn is_present(&self) -> bool {
                T::is_present(self)
            }

            #[inline]
            fn cells<S: Sink + ?Sized>(&self, row: &mut RowSink<'_, S>) {
                T::cells(self, row);
            }

            #[inline]
            fn picked<S: Sink + ?Sized>(&self, picks: &[Pick], row: &mut RowSink<'_, S>) {
                T::picked(self, picks, row);
            }
        }

        impl<T: Derived> Derived for $pointer {
            type Target = T::Target;
        }
    )+};
}

through_pointers!(&T, &mut T, Box<T>, Rc<T>, Arc<T>);

/// An item of an expanded list: a struct with a style, or a plain value. `Kind` is inferred.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no such style, and is no cell",
    label = "cannot be expanded",
    note = "the items need `#[derive(Comma)]` and a style of this name; with no name, they need a default style or `ToCell`"
)]
pub trait Child<const NAME: u64, Kind> {
    const ENTRIES: &'static [Declared];

    /// Gives the cells that the row has picked, or else all.
    fn cells<S: Sink + ?Sized>(&self, row: &mut RowSink<'_, S>);
}

/// The `Kind` of an item that has a style.
pub struct StyledChild;
/// The `Kind` of an item that is a cell.
pub struct PlainChild;

#[diagnostic::do_not_recommend]
impl<const NAME: u64, T: HasStyle<NAME>> Child<NAME, StyledChild> for T {
    const ENTRIES: &'static [Declared] = T::ENTRIES;

    fn cells<S: Sink + ?Sized>(&self, row: &mut RowSink<'_, S>) {
        if !self.is_present() {
            row.sink.missing_child();
        }
        row.put_nested(self);
    }
}

#[diagnostic::do_not_recommend]
impl<T: ToCell> Child<0, PlainChild> for T {
    const ENTRIES: &'static [Declared] = &[];

    fn cells<S: Sink + ?Sized>(&self, row: &mut RowSink<'_, S>) {
        row.put(self);
    }
}

/// Carries the type of a nested value out of a closure that is never called.
pub struct Nested<T, const NAME: u64, Kind>(PhantomData<(T, Kind)>);

impl<T, const NAME: u64> Nested<T, NAME, StyledChild> {
    #[deprecated = "this option is for one column, and has no effect on expanded structs; \
        set it in the items' own style, or use `prefix` in place of a header"]
    pub fn option_beside_expand(&self) {}
}

impl<T, const NAME: u64> Nested<T, NAME, PlainChild> {
    pub fn option_beside_expand(&self) {}
}

type Probe<'r, R, N> = fn(&'r R, &mut RowSink<'_, dyn Sink>) -> Option<N>;

/// The entries of whatever `probe` reaches. A style that contains itself fails here, as a cycle.
pub const fn entries_of<'r, R, T: Child<NAME, Kind>, const NAME: u64, Kind>(
    _probe: Probe<'r, R, Nested<T, NAME, Kind>>,
) -> &'static [Declared] {
    T::ENTRIES
}

/// Calls a user's closure in a way that infers its argument and lets its result borrow from it.
#[inline]
pub fn call<'v, T: ?Sized, V>(value: &'v T, closure: impl FnOnce(&'v T) -> V) -> V {
    closure(value)
}

/// Takes one `?` of a column's path.
#[inline]
pub fn optional<T>(value: &Option<T>) -> Option<&T> {
    value.as_ref()
}

/// The row that an extractor fills. It has a method for each shape that a column can have.
pub struct RowSink<'a, S: ?Sized> {
    pub(crate) sink: &'a mut S,
    /// A reused buffer for values that would otherwise allocate their text.
    pub(crate) scratch: &'a mut String,
    /// What `flatten` and `expand` take of their values, if not all.
    picks: Option<&'a [Pick]>,
}

impl<'a, S: Sink + ?Sized> RowSink<'a, S> {
    #[inline]
    pub(crate) fn new(sink: &'a mut S, scratch: &'a mut String) -> Self {
        Self { sink, scratch, picks: None }
    }

    /// The same row, for the flattened or expanded value of one pick.
    #[inline]
    pub fn within<'p>(&'p mut self, pick: &'p Pick) -> RowSink<'p, S> {
        RowSink { sink: self.sink, scratch: self.scratch, picks: Some(&pick.nested) }
    }
}

impl<S: Sink + ?Sized> RowSink<'_, S> {
    #[inline]
    pub fn wants(&mut self, width: usize) -> bool {
        self.sink.wants(width)
    }

    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put<V: ToCell + ?Sized>(&mut self, value: &V) {
        // A cell that may be dropped has to be in memory. The test folds away for most types, so
        // that theirs stay in registers.
        let cell = ManuallyDrop::new(value.to_cell_in(self.scratch));
        let has_nothing_to_free = cell.has_nothing_to_free();
        self.sink.cell(&cell);
        if !has_nothing_to_free {
            drop(ManuallyDrop::into_inner(cell));
        }
    }

    #[inline]
    pub fn blanks(&mut self, width: usize) {
        self.sink.missing(width);
    }

    pub fn display<V: Display + ?Sized>(&mut self, value: &V) {
        self.sink.cell(&displayed(&value, self.scratch));
    }

    pub fn join<V: ToCell>(&mut self, items: impl IntoIterator<Item = V>, separator: &str) {
        self.join_with(items, separator, |out, item| {
            let cell = item.to_cell();
            push_cell(out, &cell);
            !matches!(cell, Cell::Garbled(_))
        });
    }

    pub fn join_displayed<V: Display>(
        &mut self,
        items: impl IntoIterator<Item = V>,
        separator: &str,
    ) {
        self.join_with(items, separator, |out, item| {
            std::fmt::write(out, format_args!("{item}")).is_ok()
        });
    }

    /// Joins the items into one cell. `push` appends an item's text, and says whether it is exact.
    fn join_with<V>(
        &mut self,
        items: impl IntoIterator<Item = V>,
        separator: &str,
        push: impl Fn(&mut String, V) -> bool,
    ) {
        self.scratch.clear();
        let mut exact = true;
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.scratch.push_str(separator);
            }
            exact &= push(self.scratch, item);
        }
        if exact {
            self.sink.cell(&Cell::from(self.scratch.as_str()));
        } else {
            self.sink.cell(&Cell::Garbled(self.scratch.clone()));
        }
    }

    #[inline]
    pub fn flatten<const NAME: u64, T: HasStyle<NAME>>(
        &mut self,
        value: &T,
    ) -> Nested<T, NAME, StyledChild> {
        if value.is_present() {
            self.sink.begin_group();
        }
        self.put_nested(value);
        Nested(PhantomData)
    }

    #[inline]
    fn put_nested<const NAME: u64, T: HasStyle<NAME>>(&mut self, value: &T) {
        match self.picks {
            Some(picks) => value.picked(picks, self),
            None => value.cells(self),
        }
    }

    pub fn expand<const NAME: u64, T: Child<NAME, Kind>, Kind>(
        &mut self,
        children: impl IntoIterator<Item = T>,
    ) -> Nested<T, NAME, Kind> {
        self.sink.begin_group();
        let mut children = children.into_iter();
        let Some(first) = children.next() else {
            self.blanks(const { width(T::ENTRIES) });
            return Nested(PhantomData);
        };
        self.sink.begin_children();
        first.cells(self);
        for child in children {
            self.sink.next_child();
            child.cells(self);
        }
        self.sink.end_children();
        Nested(PhantomData)
    }
}
