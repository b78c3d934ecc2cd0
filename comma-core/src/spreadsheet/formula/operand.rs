//! How many values a piece of a formula has, which decides how the formula must be stored.
//!
//! Excel today calculates `A1:A3*2` for each cell. In a file, that happens only in an *array
//! formula*: an ordinary one takes from each range the one cell in its own row.

use super::functions::{Function, Parameter, Returns};

/// How many values an operand has. Combining two operands takes the later of their variants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ValueCount {
    #[default]
    One,
    /// Only calculating would tell, as for a defined name.
    Unknown,
    /// A whole column of the sheet or of a table, which gives each row its own value.
    Column,
    Many,
}

/// Whether several values were calculated one by one, as by the `*` in `A1:A3*2` or the function in
/// `ABS(A1:A3)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Elementwise {
    #[default]
    No,
    ByOperator,
    ByFunction,
}

/// What the check knows about a piece of a formula, without calculating it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Operand {
    pub(super) count: ValueCount,
    elementwise: Elementwise,
    /// Whether a part of the operand is calculated correctly only in an array formula.
    pub(super) needs_array: bool,
    /// Whether the operand is certainly a value, and not a reference.
    pub(super) is_value: bool,
}

impl Operand {
    pub(super) fn reference(count: ValueCount) -> Self {
        Self { count, ..Self::default() }
    }

    pub(super) fn value(count: ValueCount) -> Self {
        Self { count, is_value: true, ..Self::default() }
    }

    /// The result of an operator on this operand and another.
    pub(super) fn operate(self, other: Self) -> Self {
        Self { is_value: true, ..self.join(other).applied_elementwise(Elementwise::ByOperator) }
    }

    /// The result of `:`, or of a union or an intersection.
    pub(super) fn span(self, other: Self) -> Self {
        Self { count: ValueCount::Unknown, ..self.join(other) }
    }

    /// The result of `function`. One that is not known is taken to accept ranges.
    pub(super) fn call(function: Option<&Function>, arguments: &[Self]) -> Self {
        let mut result = Self::default();
        for (index, &argument) in arguments.iter().enumerate() {
            let parameter = function.map_or(Parameter::Range, |known| known.parameter(index));
            result = result.join(argument.as_argument(parameter));
        }
        let own = match function.map_or(Returns::One, |known| known.returns) {
            Returns::One | Returns::Spills | Returns::Names => Self::default(),
            Returns::Cells => Self::reference(ValueCount::Unknown),
            Returns::Some => {
                Self::reference(ValueCount::Unknown).applied_elementwise(Elementwise::ByOperator)
            }
            Returns::Many => {
                Self::reference(ValueCount::Many).applied_elementwise(Elementwise::ByOperator)
            }
        };
        Self {
            is_value: function.is_some_and(|known| !known.may_return_reference()),
            ..result.join(own)
        }
    }

    /// What this operand adds to the result of a function.
    fn as_argument(self, parameter: Parameter) -> Self {
        let taken =
            |needs_array| Self { needs_array: self.needs_array || needs_array, ..Self::default() };
        match parameter {
            Parameter::Value => self.applied_elementwise(Elementwise::ByFunction),
            Parameter::Range => taken(self.elementwise != Elementwise::No),
            Parameter::Array => taken(self.elementwise == Elementwise::ByFunction),
            Parameter::Passed if self.count == ValueCount::Many => Self {
                count: ValueCount::Unknown,
                elementwise: Elementwise::ByFunction,
                needs_array: true,
                is_value: false,
            },
            Parameter::Passed if self.elementwise != Elementwise::No => {
                self.applied_elementwise(Elementwise::ByFunction)
            }
            Parameter::Passed => self,
        }
    }

    fn join(self, other: Self) -> Self {
        Self {
            count: self.count.max(other.count),
            elementwise: self.elementwise.max(other.elementwise),
            needs_array: self.needs_array || other.needs_array,
            is_value: false,
        }
    }

    fn applied_elementwise(self, elementwise: Elementwise) -> Self {
        if self.count == ValueCount::One {
            self
        } else {
            Self { elementwise: self.elementwise.max(elementwise), ..self }
        }
    }
}
