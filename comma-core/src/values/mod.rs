//! One value on its way into a file: the typed `cell` that a field becomes, and the `notation` in which
//! text files spell it.
//!
//! It uses `base`. Start at `cell::Cell` and `cell::ToCell`.

pub(crate) mod cell;
pub(crate) mod notation;
