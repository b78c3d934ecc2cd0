//! Finds the objects and lists that the keys of an export's columns stand for.

use std::collections::{HashMap, HashSet, VecDeque};

use crate::base::text::DistinctNames;
use crate::records::description::{Column, Group};

/// A key is split at this many dots at most. Keys may come from data and nodes are walked by
/// recursion, so the depth needs a limit. Further dots stay in the name.
const MAX_DOTS: usize = 32;
/// The name of a list that was expanded from a closure with no key.
const NAMELESS_LIST: &str = "items";

/// A value, an object, or a list of either.
#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    /// No other child of the same parent has this name.
    pub(crate) name: String,
    /// The position of the column that has its value.
    pub(crate) column: Option<usize>,
    pub(crate) children: Vec<Node>,
    /// The flattened or expanded value that the node stands for. A node that comes only from a dot
    /// in a key has none.
    pub(crate) group: Option<Group>,
}

/// A column's key as the path from the record to its value: `buyer.name` has two segments.
struct KeyPath {
    column: usize,
    segments: VecDeque<KeySegment>,
    /// Whether the column can be the child of a node that has a value itself.
    is_attribute: bool,
}

struct KeySegment {
    name: String,
    group: Option<Group>,
}

impl Node {
    /// The record, with a child for each column, named by its whole key.
    #[cfg(feature = "xml")]
    pub(crate) fn flat(columns: &[Column]) -> Self {
        let mut record = Self::default();
        for (position, column) in columns.iter().enumerate() {
            let name = column.key.clone();
            record.children.push(Self { name, column: Some(position), ..Self::default() });
        }
        record
    }

    /// The record with its objects and lists. Only attributes stand under a node with a value.
    pub(crate) fn nested(columns: &[Column], is_attribute: impl Fn(usize) -> bool) -> Self {
        let mut paths = Vec::new();
        for (position, column) in columns.iter().enumerate() {
            let is_attribute = is_attribute(position);
            paths.push(KeyPath { column: position, segments: segments(column), is_attribute });
        }
        Self { children: nodes(paths), ..Self::default() }
    }

    pub(crate) fn is_list(&self) -> bool {
        self.group.is_some_and(|group| group.is_list)
    }
}

impl KeySegment {
    fn list_number(&self) -> Option<usize> {
        self.group.filter(|group| group.is_list).map(|group| group.number)
    }
}

fn segments(column: &Column) -> VecDeque<KeySegment> {
    let mut segments = VecDeque::new();
    let mut names = column.key.splitn(MAX_DOTS + 1, '.');
    let mut depth = 0;
    for &group in &column.groups {
        let own_names = Vec::from_iter(names.by_ref().take(group.depth - depth));
        depth = group.depth;
        if let Some((last, before)) = own_names.split_last() {
            segments
                .extend(before.iter().map(|&name| KeySegment { name: name.into(), group: None }));
            segments.push_back(KeySegment { name: (*last).into(), group: Some(group) });
        } else if group.is_list {
            segments.push_back(KeySegment { name: NAMELESS_LIST.into(), group: Some(group) });
        }
    }
    let rest = Vec::from_iter(names);
    // In `no.` or `a..b` the dots divide nothing.
    if rest.contains(&"") {
        segments.push_back(KeySegment { name: rest.join("."), group: None });
    } else {
        segments.extend(rest.into_iter().map(|name| KeySegment { name: name.into(), group: None }));
    }
    segments
}

/// Makes a node for each distinct first segment of the paths, in the order of their first columns.
fn nodes(mut paths: Vec<KeyPath>) -> Vec<Node> {
    while join_clashing_segments(&mut paths) {}
    let mut nodes: Vec<(Node, Vec<KeyPath>)> = Vec::new();
    let mut indices = HashMap::new();
    for mut path in paths {
        let Some(segment) = path.segments.pop_front() else { continue };
        let index =
            *indices.entry((segment.name.clone(), segment.list_number())).or_insert(nodes.len());
        let is_taken = |(node, _): &(Node, _)| node.column.is_some() && path.segments.is_empty();
        let index = if nodes.get(index).is_some_and(is_taken) { nodes.len() } else { index };
        if index == nodes.len() {
            nodes.push((Node { name: segment.name, ..Node::default() }, Vec::new()));
        }
        let (node, paths_below) = &mut nodes[index];
        node.group = node.group.or(segment.group);
        if path.segments.is_empty() {
            node.column = Some(path.column);
        } else {
            paths_below.push(path);
        }
    }
    let mut names = DistinctNames::default();
    let is_first = Vec::from_iter(nodes.iter().map(|(node, _)| names.claim(&node.name)));
    let mut finished = Vec::new();
    for ((node, paths_below), is_first) in nodes.into_iter().zip(is_first) {
        let name = if is_first { node.name } else { names.numbered(&node.name) };
        finished.push(Node { name, children: self::nodes(paths_below), ..node });
    }
    finished
}

/// If `name` is a value or a list, it cannot also be an object, so the key `name.len` must keep its
/// dot. This joins the first two segments of each such path, and says whether there was any.
fn join_clashing_segments(paths: &mut [KeyPath]) -> bool {
    let mut values = HashSet::new();
    let mut lists = HashSet::new();
    for path in paths.iter() {
        if path.segments[0].list_number().is_some() {
            lists.insert(path.segments[0].name.clone());
        } else if path.segments.len() == 1 {
            values.insert(path.segments[0].name.clone());
        }
    }
    let mut has_joined = false;
    for path in paths {
        let first = &path.segments[0];
        if path.segments.len() == 1 || first.list_number().is_some() {
            continue;
        }
        let fits_under_value = path.is_attribute && path.segments.len() == 2;
        if lists.contains(&first.name) || (values.contains(&first.name) && !fits_under_value) {
            path.segments[1].name = format!("{}.{}", first.name, path.segments[1].name);
            path.segments.pop_front();
            has_joined = true;
        }
    }
    has_joined
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn shape(keys: &[impl AsRef<str>]) -> Node {
        let columns = Vec::from_iter(keys.iter().map(|key| Column::new(key.as_ref(), "")));
        Node::nested(&columns, |_| false)
    }

    fn spelt(node: &Node) -> String {
        if node.children.is_empty() {
            return node.name.clone();
        }
        format!("{}({})", node.name, Vec::from_iter(node.children.iter().map(spelt)).join(" "))
    }

    fn keys(node: &Node) -> Vec<String> {
        if node.column.is_some() {
            return vec![node.name.clone()];
        }
        let below = node.children.iter().flat_map(keys);
        below.map(|key| format!("{}.{key}", node.name)).collect()
    }

    #[test]
    fn dots_make_objects_where_they_can() {
        assert_eq!(spelt(&shape(&["a.x", "b", "a.y.z"])), "(a(x y(z)) b)");
        assert_eq!(spelt(&shape(&["a.b.c", "a", "a.b", "a.d.e"])), "(a.b.c a a.b a.d(e))");
        assert_eq!(spelt(&shape(&["no.", "a..b", ""])), "(no. a..b )");
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(300))]

        #[test]
        fn the_names_on_the_way_to_a_column_spell_its_key(
            given in proptest::collection::btree_set("[ab.]{0,5}", 1..8),
        ) {
            let given = Vec::from_iter(given);
            let mut found = Vec::from_iter(shape(&given).children.iter().flat_map(keys));
            found.sort();
            prop_assert_eq!(found, given);
        }
    }
}
