//! Where the values of columns come from, and how they are read through a wrapper.

use std::ops::Range;
use std::sync::Arc;

use super::declared::{Declared, Pick, RowSink};
use super::row_buffer::RowBuffer;
use super::{Comma, Style};
use crate::base::error::Result;
use crate::values::cell::Sink;

type ExtractAll<'a, T> = dyn Fn(&T, &mut RowSink<'_, dyn Sink + '_>) + Send + Sync + 'a;
pub(super) type ExtractPicked<'a, T> =
    dyn Fn(&T, &[Pick], &mut RowSink<'_, dyn Sink + '_>) + Send + Sync + 'a;
type Fill<'a, T> = dyn Fn(&T, &mut RowBuffer) -> Result<()> + Send + Sync + 'a;
pub(super) type Compute<'a, T> = dyn Fn(&T, &mut dyn Sink) -> Result<()> + Send + Sync + 'a;

/// A declared style, in a form that does not need `T: Comma`.
pub(super) struct StyleSource<'a, T: ?Sized> {
    pub(super) index: usize,
    /// Whether the style is that of a record inside `T`, and not of `T` itself.
    #[cfg_attr(not(feature = "import"), expect(dead_code, reason = "only an import asks"))]
    pub(super) is_wrapped: bool,
    pub(super) entries: &'static [Declared],
    pub(super) extract: Arc<ExtractAll<'a, T>>,
    /// This is absent if the style is used as it is, so that the compiler need not generate it.
    pub(super) extract_picked: Option<Arc<ExtractPicked<'a, T>>>,
}

/// A list or a map, whose values go to several slots.
pub(super) struct Spread<'a, T: ?Sized> {
    pub(super) kind: SpreadKind,
    pub(super) slots: Range<usize>,
    pub(super) fill: Arc<Fill<'a, T>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum SpreadKind {
    List,
    Map,
}

/// The source of one column. It overrides whatever else would fill the slot.
pub(super) enum Computed<'a, T: ?Sized> {
    /// The closure gives the sink one cell, or fails.
    Value(Arc<Compute<'a, T>>),
    RowNumber,
}

/// The sources of the columns that were added one by one or replaced, by their slots.
pub(super) struct ComputedSlots<'a, T: ?Sized>(Vec<Option<Computed<'a, T>>>);

impl<'a, T: ?Sized> ComputedSlots<'a, T> {
    pub(super) fn new() -> Self {
        Self(Vec::new())
    }

    #[cfg(any(feature = "xml", feature = "json"))]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn get(&self, slot: usize) -> Option<&Computed<'a, T>> {
        self.0.get(slot)?.as_ref()
    }

    pub(super) fn insert(&mut self, slot: usize, source: Computed<'a, T>) {
        while self.0.len() <= slot {
            self.0.push(None);
        }
        self.0[slot] = Some(source);
    }

    pub(super) fn through<W: ?Sized>(
        self,
        record: &Arc<impl Fn(&W) -> &T + Send + Sync + 'a>,
    ) -> ComputedSlots<'a, W>
    where
        T: 'a,
    {
        let sources = self.0.into_iter();
        ComputedSlots(sources.map(|source| Some(source?.through(Arc::clone(record)))).collect())
    }
}

impl<T: Comma> StyleSource<'_, T> {
    /// The source for a style that will not be shaped.
    pub(super) fn unshaped(style: Style<T>) -> Self {
        let index = style.index;
        Self {
            index,
            is_wrapped: false,
            entries: T::STYLE_ENTRIES[index],
            extract: Arc::new(move |record, row| record.cells(index, row)),
            extract_picked: None,
        }
    }

    pub(super) fn new(style: Style<T>) -> Self {
        let index = style.index;
        let extract_picked: Arc<ExtractPicked<'_, T>> =
            Arc::new(move |record, picks, row| {
                match row.sink.as_any().and_then(|sink| sink.downcast_mut::<T::InlinedSink>()) {
                    Some(sink) => record.picked(index, picks, &mut RowSink::new(sink, row.scratch)),
                    None => record.picked(index, picks, row),
                }
            });
        Self { extract_picked: Some(extract_picked), ..Self::unshaped(style) }
    }
}

impl<'a, T: ?Sized + 'a> StyleSource<'a, T> {
    pub(super) fn through<W: ?Sized>(
        self,
        record: Arc<impl Fn(&W) -> &T + Send + Sync + 'a>,
    ) -> StyleSource<'a, W> {
        let Self { index, entries, extract, extract_picked, is_wrapped: _ } = self;
        let extract_picked = extract_picked.map(|extract| -> Arc<ExtractPicked<'a, W>> {
            let record = Arc::clone(&record);
            Arc::new(move |wrapper, picks, row| extract(record(wrapper), picks, row))
        });
        let extract: Arc<ExtractAll<'a, W>> =
            Arc::new(move |wrapper, row| extract(record(wrapper), row));
        StyleSource { index, is_wrapped: true, entries, extract, extract_picked }
    }
}

impl<'a, T: ?Sized + 'a> Spread<'a, T> {
    pub(super) fn through<W: ?Sized>(
        self,
        record: Arc<impl Fn(&W) -> &T + Send + Sync + 'a>,
    ) -> Spread<'a, W> {
        let Self { kind, slots, fill } = self;
        Spread { kind, slots, fill: Arc::new(move |wrapper, buffer| fill(record(wrapper), buffer)) }
    }
}

impl<'a, T: ?Sized + 'a> Computed<'a, T> {
    pub(super) fn through<W: ?Sized>(
        self,
        record: Arc<impl Fn(&W) -> &T + Send + Sync + 'a>,
    ) -> Computed<'a, W> {
        match self {
            Self::Value(compute) => {
                Computed::Value(Arc::new(move |wrapper, sink| compute(record(wrapper), sink)))
            }
            Self::RowNumber => Computed::RowNumber,
        }
    }
}

// A derived `Clone` would ask for `T: Clone`.

impl<T: ?Sized> Clone for StyleSource<'_, T> {
    fn clone(&self) -> Self {
        Self {
            extract: Arc::clone(&self.extract),
            extract_picked: self.extract_picked.clone(),
            ..*self
        }
    }
}

impl<T: ?Sized> Clone for Spread<'_, T> {
    fn clone(&self) -> Self {
        Self { kind: self.kind, slots: self.slots.clone(), fill: Arc::clone(&self.fill) }
    }
}

impl<T: ?Sized> Clone for ComputedSlots<'_, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: ?Sized> Clone for Computed<'_, T> {
    fn clone(&self) -> Self {
        match self {
            Self::Value(compute) => Self::Value(Arc::clone(compute)),
            Self::RowNumber => Self::RowNumber,
        }
    }
}
