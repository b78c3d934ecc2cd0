//! Numbers values in the order of their first use, and stores each once.

use std::collections::HashMap;
use std::hash::Hash;

/// The values of one kind that a file or a sheet writer refers to by number.
#[derive(Clone, Debug)]
pub(crate) struct Interner<T> {
    values: Vec<T>,
    numbers: HashMap<T, u32>,
}

impl<T: Clone + Eq + Hash> Interner<T> {
    /// An interner in which `default` has the number 0.
    pub(crate) fn new(default: T) -> Self {
        Self { values: vec![default.clone()], numbers: HashMap::from([(default, 0)]) }
    }

    /// The number of `value`, if it has one.
    pub(crate) fn find(&self, value: &T) -> Option<u32> {
        self.numbers.get(value).copied()
    }

    /// The number of `value`, which is the next free one if the value is new.
    pub(crate) fn number(&mut self, value: T) -> u32 {
        if let Some(number) = self.find(&value) {
            return number;
        }
        let number = self.values.len() as u32;
        self.values.push(value.clone());
        self.numbers.insert(value, number);
        number
    }

    /// The value that was given this number.
    pub(crate) fn get(&self, number: u32) -> &T {
        &self.values[number as usize]
    }

    /// All values, by their numbers.
    pub(crate) fn values(&self) -> &[T] {
        &self.values
    }
}
