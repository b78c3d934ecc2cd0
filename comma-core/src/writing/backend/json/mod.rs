//! JSON: an object for each record, in one array or on a line of its own.

mod streamed;

use super::{Backend, Encode};
use crate::base::error::{Error, Result};
use crate::base::summary::Summary;
use crate::base::text::scan::Specials;
use crate::records::description::{Column, Description};
use crate::records::tree::{Branch, Node};
use crate::values::cell::text::{push_cell, push_date_time, push_float, push_integer};
use crate::values::cell::{Cell, Sink};
use crate::writing::encoder::{Encoder, Losses};
use streamed::{StreamPlan, Streamed};

/// The JSON backend. Values are typed and named by key; headers and notations play no part.
///
/// A flattened value or a dotted key is an object, and an expanded column an array.
///
/// ```
/// use comma_core::{Json, prelude::*};
///
/// #[derive(Comma)]
/// struct Order { id: u32, #[comma(expand)] items: Vec<&'static str> }
///
/// let orders = [Order { id: 7, items: vec!["Tea", "Milk"] }];
/// let text = Export::new(&orders, Order::DEFAULT).to_text(Json::lines())?;
/// assert_eq!(text, "{\"id\":7,\"items\":[\"Tea\",\"Milk\"]}\n");
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Json {
    is_lines: bool,
}

impl Json {
    /// One array, with a record on each line. An export that fails never closes it.
    pub fn new() -> Self {
        Self { is_lines: false }
    }

    /// JSON Lines: a record on each line, and nothing around them.
    ///
    /// ```
    /// # use comma_core::{Json, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let text = Export::new(&books, Book::DEFAULT).to_text(Json::lines())?;
    /// assert_eq!(text, concat!(r#"{"name":"Emma","pages":474}"#, "\n"));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn lines() -> Self {
        Self { is_lines: true }
    }
}

impl Backend for Json {
    fn extension(&self) -> &'static str {
        if self.is_lines { "jsonl" } else { "json" }
    }

    fn content_type(&self) -> String {
        if self.is_lines { "application/jsonl" } else { "application/json" }.into()
    }
}

impl Encode for Json {
    fn boxed(&self) -> Box<dyn Backend> {
        Box::new(self.clone())
    }

    fn encoder(&self, description: Description) -> Result<Box<dyn Encoder + Send>> {
        let members = members(&Node::nested(&description.columns, |_| false))?;
        let plan = StreamPlan::new(&members, &description.columns);
        let writer = ValueWriter {
            out: if self.is_lines { Vec::new() } else { b"[".to_vec() },
            columns: description.columns,
            losses: Losses::new(description.lossy),
        };
        Ok(Box::new(JsonEncoder {
            is_flat: members.iter().all(|member| member.is_plain_value()),
            members,
            plan,
            open_lists: Vec::new(),
            writer,
            is_lines: self.is_lines,
            has_records: false,
            column: 0,
            failure: None,
        }))
    }
}

/// A member of an object.
struct Member {
    /// What stands before its value: a comma unless it is the first, its name and a colon.
    label: Vec<u8>,
    node: Node,
    members: Vec<Member>,
}

impl Member {
    fn is_plain_value(&self) -> bool {
        self.members.is_empty() && !self.node.is_list()
    }
}

fn members(object: &Node) -> Result<Vec<Member>> {
    let mut all = Vec::new();
    for node in &object.children {
        let mut label = if all.is_empty() { Vec::new() } else { b",".to_vec() };
        push_string(&mut label, &node.name)?;
        label.push(b':');
        all.push(Member { label, node: node.clone(), members: members(node)? });
    }
    Ok(all)
}

#[inline]
fn push_string(out: &mut Vec<u8>, text: &str) -> Result<()> {
    out.push(b'"');
    // Most text has nothing to escape, and this finds that out many bytes at a time.
    if Specials::new([b'"', b'\\']).copy_if_clean(out, text.as_bytes()) {
        out.push(b'"');
        return Ok(());
    }
    out.pop();
    serde_json::to_writer(out, text).map_err(|error| Error::io(error.into()))
}

struct ValueWriter {
    out: Vec<u8>,
    columns: Vec<Column>,
    losses: Losses,
}

impl ValueWriter {
    fn object(&mut self, members: &[Member], branch: Branch<'_>) -> Result<()> {
        self.out.push(b'{');
        for member in members {
            self.out.extend_from_slice(&member.label);
            if member.node.is_list() {
                self.array(member, branch)?;
            } else if member.node.column.is_none() && branch.lacks(&member.node) {
                self.out.extend_from_slice(b"null");
            } else {
                self.value_or_object(member, branch)?;
            }
        }
        self.out.push(b'}');
        Ok(())
    }

    fn array(&mut self, list: &Member, branch: Branch<'_>) -> Result<()> {
        self.out.push(b'[');
        for (index, item) in branch.items(&list.node).enumerate() {
            if index > 0 {
                self.out.push(b',');
            }
            if item.is_missing_item() {
                self.out.extend_from_slice(b"null");
            } else {
                self.value_or_object(list, item)?;
            }
        }
        self.out.push(b']');
        Ok(())
    }

    #[inline]
    fn value_or_object(&mut self, member: &Member, branch: Branch<'_>) -> Result<()> {
        match member.node.column {
            Some(column) => self.value(column, &branch.cell(column)),
            None => self.object(&member.members, branch),
        }
    }

    #[inline]
    fn value(&mut self, column: usize, cell: &Cell<'_>) -> Result<()> {
        match cell {
            Cell::Text(text) => return push_string(&mut self.out, text),
            Cell::Integer(value) => push_integer(&mut self.out, *value),
            Cell::Float(value) if value.is_finite() => push_float(&mut self.out, *value),
            _ => return self.other_value(cell).map_err(|error| self.columns[column].blame(error)),
        }
        Ok(())
    }

    fn other_value(&mut self, cell: &Cell<'_>) -> Result<()> {
        let out = &mut self.out;
        self.losses.next_cell();
        match cell {
            Cell::Empty => out.extend_from_slice(b"null"),
            Cell::Float(value) if !value.is_finite() => return self.not_a_number(cell),
            Cell::Float32(value) if !value.is_finite() => return self.not_a_number(cell),
            Cell::Bool(_)
            | Cell::Integer(_)
            | Cell::Float(_)
            | Cell::Float32(_)
            | Cell::Decimal(_)
            | Cell::LongDecimal(_) => push_cell(out, cell),
            Cell::DateTime(value) => {
                out.push(b'"');
                push_date_time(out, value.moved_for_rfc_3339().unwrap_or(*value), b'T');
                out.push(b'"');
            }
            Cell::Date(_) | Cell::Time(_) | Cell::Duration(_) => {
                out.push(b'"');
                push_cell(out, cell);
                out.push(b'"');
            }
            Cell::Garbled(text) => {
                self.losses.accept_garbled()?;
                push_string(out, text)?;
            }
            Cell::Formula(formula) => match &formula.result {
                Some(result) => return self.other_value(result),
                None => push_string(out, &cell.to_string())?,
            },
            Cell::Text(_) | Cell::Error(_) | Cell::Link(_) => push_string(out, &cell.to_string())?,
        }
        Ok(())
    }

    fn not_a_number(&mut self, cell: &Cell<'_>) -> Result<()> {
        self.losses.accept(|| format!("JSON has no number {cell}"))?;
        self.out.extend_from_slice(b"null");
        Ok(())
    }
}

struct JsonEncoder {
    members: Vec<Member>,
    /// This is for a record that can be streamed.
    plan: Option<StreamPlan>,
    open_lists: Vec<usize>,
    writer: ValueWriter,
    is_lines: bool,
    has_records: bool,
    /// A record with no objects and no lists is a row, whose cells are written as they come.
    is_flat: bool,
    /// The index of that row's next cell, and its first error.
    column: usize,
    failure: Option<Error>,
}

impl JsonEncoder {
    fn before_record(&mut self) {
        if !self.is_lines {
            self.writer.out.extend_from_slice(if self.has_records { b",\n" } else { b"\n" });
        }
        self.has_records = true;
    }

    fn after_record(&mut self) {
        if self.is_lines {
            self.writer.out.push(b'\n');
        }
    }
}

impl Sink for JsonEncoder {
    fn cell(&mut self, cell: &Cell<'_>) {
        self.writer.out.extend_from_slice(&self.members[self.column].label);
        if let Err(error) = self.writer.value(self.column, cell) {
            self.failure.get_or_insert(error);
        }
        self.column += 1;
    }
}

impl Encoder for JsonEncoder {
    fn begin_row(&mut self) -> Result<()> {
        self.before_record();
        self.writer.out.push(b'{');
        self.column = 0;
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        self.writer.out.push(b'}');
        self.after_record();
        self.failure.take().map_or(Ok(()), Err)
    }

    fn takes_trees(&self) -> bool {
        !self.is_flat
    }

    fn streamed_order(&self) -> Option<&[usize]> {
        Some(&self.plan.as_ref()?.order)
    }

    fn stream_tree(&mut self, extract: &mut dyn FnMut(&mut dyn Sink) -> Result<()>) -> Result<()> {
        self.before_record();
        let steps = self.plan.as_ref().map_or(&[][..], |plan| &plan.steps);
        let mut record = Streamed::new(steps, &mut self.writer, &mut self.open_lists);
        extract(&mut record)?;
        record.finish()?;
        self.after_record();
        Ok(())
    }

    fn tree(&mut self, record: Branch<'_>) -> Result<()> {
        self.before_record();
        self.writer.object(&self.members, record)?;
        self.after_record();
        Ok(())
    }

    fn finish(&mut self) -> Result<Summary> {
        if !self.is_lines {
            self.writer.out.extend_from_slice(if self.has_records { b"\n]\n" } else { b"]\n" });
        }
        Ok(Summary { altered: self.writer.losses.cells, ..Summary::default() })
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        Some(&mut self.writer.out)
    }
}
