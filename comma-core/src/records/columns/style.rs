//! Named styles.

use std::fmt;
use std::marker::PhantomData;

use super::declared::{Derived, Styles};
use crate::base::error::{Error, ErrorKind, Result};

/// A struct with named styles. Derive it.
///
/// ```
/// use comma_core::prelude::*;
///
/// #[derive(Comma)]
/// struct User {
///     #[comma(style = "brief")]
///     name: String,
///     age: u8,
/// }
///
/// assert_eq!(User::style_names(), ["default", "brief"]);
/// assert_eq!(User::style("brief")?, User::BRIEF);
/// # Ok::<(), comma_core::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no styles",
    note = "add `#[derive(Comma)]` to the struct; `FromComma` needs it too"
)]
pub trait Comma: Styles + Derived<Target = Self> + Sized {
    /// The names of the type's styles.
    fn style_names() -> &'static [&'static str] {
        Self::STYLE_NAMES
    }

    /// The style of this name.
    ///
    /// # Errors
    /// If there is none; the message lists those there are.
    fn style(name: &str) -> Result<Style<Self>> {
        if let Some(index) = Self::STYLE_NAMES.iter().position(|&known| known == name) {
            return Ok(Style::__new(index));
        }
        let why = format!("the styles of {} are {}", Self::TYPE_NAME, Self::STYLE_NAMES.join(", "));
        Err(Error::new(ErrorKind::UnknownStyle, format!("use the style {name:?}"), why))
    }
}

/// A named, ordered list of columns of `T`. The derive makes a constant for each.
///
/// ```
/// use comma_core::{Cell, prelude::*};
///
/// #[derive(Comma)]
/// struct Book { name: String, page_count: u32 }
///
/// let book = Book { name: "Emma".into(), page_count: 474 };
/// assert_eq!(Book::DEFAULT.headers(), ["Name", "Page count"]);
/// assert_eq!(Book::DEFAULT.row(&book), [Cell::from("Emma"), Cell::Integer(474)]);
/// ```
pub struct Style<T> {
    pub(crate) index: usize,
    record: PhantomData<fn() -> T>,
}

impl<T> Style<T> {
    #[doc(hidden)]
    pub const fn __new(index: usize) -> Self {
        Self { index, record: PhantomData }
    }
}

impl<T> Clone for Style<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Style<T> {}

impl<T> PartialEq for Style<T> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl<T> Eq for Style<T> {}

impl<T> std::hash::Hash for Style<T> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl<T: Comma> fmt::Debug for Style<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Style<{}>({:?})", T::TYPE_NAME, self.name())
    }
}
