//! A record as a tree, for the backends that nest.
//!
//! The [`Node`]s give the shape, which all records of an export share. A [`RecordTree`] holds the
//! values of one record, and a backend looks them up node by node.

mod record;
mod shape;

pub use record::Branch;
pub(crate) use record::RecordTree;
pub(crate) use shape::Node;
