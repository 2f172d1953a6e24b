//! Carries the difference between two trees into a TOML document, and leaves the rest of its text alone.

use shaderkiln_base::words::Keyword;
use toml_edit::{Array, ArrayOfTables, Decor, DocumentMut, InlineTable, Item, Table, TableLike, Value};

use super::field::read_new;
use super::{Blend, Kind, Node};

pub fn apply(document: &mut DocumentMut, old: &Node, new: &Node) {
    patch_table(document.as_table_mut(), old, new, &[], true);
}

/// `path` holds the keys down to this table; `has_header` says that new keys may get headers of their own.
fn patch_table(table: &mut dyn TableLike, old: &Node, new: &Node, path: &[&str], has_header: bool) {
    let is_values = matches!(path.last(), Some(&"values" | &"sources" | &"drive"));
    let last_key = table.iter().last().map(|(key, _)| key.to_owned());
    for (key, _) in old.entries().iter().filter(|(key, _)| new.get(key).is_none()) {
        at_key(table, key, is_values, &mut |table, key| drop(table.remove(key)));
    }

    for (key, node) in new.entries() {
        let before = old.get(key);
        if before != Some(node) {
            let path = [path, &[key.as_str()]].concat();
            at_key(table, key, is_values, &mut |table, key| patch_entry(table, key, before, node, &path, has_header));
        }
    }

    // In an inline table, the space before the closing brace belongs to the last value, which may be another now.
    if !has_header && table.iter().map(|(key, _)| key).last() != last_key.as_deref() {
        for value in
            table.iter_mut().filter_map(|(_, item)| item.as_value_mut()).filter(|value| !has_comment(value.decor()))
        {
            value.decor_mut().clear();
        }
    }
}

/// Calls `act` with the table that holds `key`, and the key's name there. Among values, the name `a.b` may have been
/// written as a nested table.
fn at_key(table: &mut dyn TableLike, key: &str, is_values: bool, act: &mut dyn FnMut(&mut dyn TableLike, &str)) {
    fn holds(table: &dyn TableLike, key: &str) -> bool {
        table.contains_key(key) || nested(table, key).is_some()
    }

    fn nested<'a>(table: &dyn TableLike, key: &'a str) -> Option<(&'a str, &'a str)> {
        let mut splits = key.match_indices('.').map(|(dot, _)| (&key[..dot], &key[dot + 1..]));
        splits
            .find(|(head, rest)| table.get(head).and_then(Item::as_table_like).is_some_and(|inner| holds(inner, rest)))
    }

    if is_values
        && let Some((head, rest)) = nested(table, key)
        && let Some(inner) = table.get_mut(head).and_then(Item::as_table_like_mut)
    {
        at_key(inner, rest, true, act);
    } else {
        act(table, key);
    }
}

/// Writes one value that has changed. One that is back at its default is removed, unless it has a comment.
fn patch_entry(
    table: &mut dyn TableLike,
    key: &str,
    before: Option<&Node>,
    node: &Node,
    path: &[&str],
    has_header: bool,
) {
    let is_commented =
        table.key(key).is_some_and(|key| has_comment(key.leaf_decor())) || table.get(key).is_some_and(holds_comment);
    let Some(item) = table.get_mut(key) else {
        if !node.is_default {
            let item = to_item(node, path, has_header);
            table.insert(key, item);
        }
        return;
    };

    if node.is_default && !is_commented {
        table.remove(key);
        return;
    }

    let is_header = item.as_table().is_some_and(|inner| !inner.is_dotted());
    match (before, &node.kind, item) {
        (Some(Node { kind: Kind::List(old), .. }), Kind::List(new), Item::ArrayOfTables(tables)) if !new.is_empty() => {
            patch_headed_list(tables, old, new, path);
        }
        (Some(Node { kind: Kind::List(old), .. }), Kind::List(new), Item::Value(Value::Array(array)))
            if old.len() == array.len() =>
        {
            patch_array(array, old, new, path);
        }
        (Some(before), Kind::Table(_), item)
            if item.is_table_like() && (item.is_table() || short_form(node, path).is_none()) =>
        {
            if let Some(inner) = item.as_table_like_mut() {
                patch_table(inner, before, node, path, is_header);
            }
            // A table with no keys left still has to be there.
            if let Some(inner) = item
                .as_table_mut()
                .filter(|inner| inner.get_values().is_empty() && !inner.iter().any(|(_, item)| item.is_table()))
            {
                inner.set_implicit(false);
                inner.set_dotted(false);
            }
        }
        (_, _, Item::Value(value)) => replace(value, node, path),
        _ => drop(table.insert(key, to_item(node, path, false))),
    }
}

fn replace(value: &mut Value, node: &Node, path: &[&str]) {
    let decor = value.decor().clone();
    *value = to_value(node, path);
    *value.decor_mut() = decor;
}

/// For each new element, the old one that it continues: an equal one, else one of its name, else a changed one.
fn pair_up(old: &[Node], new: &[Node]) -> Vec<Option<usize>> {
    let mut pairs: Vec<Option<usize>> =
        (0..new.len()).map(|at| if old.get(at) == Some(&new[at]) { Some(at) } else { None }).collect();
    let mut free: Vec<usize> = (0..old.len()).filter(|&at| pairs.get(at) != Some(&Some(at))).collect();
    let same_name =
        |a: &Node, b: &Node| a.get("name").is_some_and(|name| !name.is_default && Some(name) == b.get("name"));
    let tests: [fn(&Node, &Node) -> bool; 3] = [|a, b| a.is_table() && a == b, same_name, |_, _| true];

    for matches in tests {
        for (pair, node) in pairs.iter_mut().zip(new).filter(|(pair, _)| pair.is_none()) {
            // Looking only a little way ahead keeps a list of many thousand objects linear.
            *pair = free.iter().take(300).position(|&at| matches(&old[at], node)).map(|found| free.remove(found));
        }
    }
    pairs
}

/// Patches a list whose tables each have a `[[header]]`.
fn patch_headed_list(tables: &mut ArrayOfTables, old: &[Node], new: &[Node], path: &[&str]) {
    let pairs = pair_up(old, new);
    let is_rearranged = pairs.iter().enumerate().any(|(at, pair)| *pair != Some(at));
    let start = tables.iter().filter_map(Table::position).min();
    let mut before: Vec<Table> = std::mem::take(tables).into_iter().collect();

    for (node, pair) in new.iter().zip(pairs) {
        let mut table = pair.and_then(|at| before.get_mut(at)).map(std::mem::take).unwrap_or_default();
        patch_table(&mut table, pair.map_or(&Node::table([]), |at| &old[at]), node, path, true);
        if is_rearranged {
            // Tables of one position are written in the order of the tree.
            move_to(&mut table, start);
        }
        tables.push(table);
    }
}

fn move_to(table: &mut Table, position: Option<isize>) {
    table.set_position(position);
    for (_, item) in table.iter_mut() {
        match item {
            Item::Table(inner) => move_to(inner, position),
            Item::ArrayOfTables(list) => list.iter_mut().for_each(|inner| move_to(inner, position)),
            _ => {}
        }
    }
}

fn patch_array(array: &mut Array, old: &[Node], new: &[Node], path: &[&str]) {
    let before: Vec<Value> = array.iter().cloned().collect();
    let is_multiline = before
        .iter()
        .any(|value| value.decor().prefix().and_then(|raw| raw.as_str()).is_some_and(|raw| raw.contains('\n')));
    array.clear();

    for (index, (node, pair)) in new.iter().zip(pair_up(old, new)).enumerate() {
        let mut value = pair.map_or_else(|| to_value(node, path), |at| before[at].clone());
        match (pair.filter(|&at| old[at] != *node), &mut value) {
            (Some(at), Value::InlineTable(table)) if node.is_table() => patch_table(table, &old[at], node, path, false),
            (Some(_), value) => replace(value, node, path),
            (None, _) => {}
        }

        if pair.is_none() || (!is_multiline && pair != Some(index)) {
            *value.decor_mut() = if is_multiline { Decor::new("\n  ", "") } else { Decor::default() };
        }
        array.push_formatted(value);
    }
}

fn has_comment(decor: &Decor) -> bool {
    [decor.prefix(), decor.suffix()].iter().flatten().any(|raw| raw.as_str().is_some_and(|raw| raw.contains('#')))
}

fn holds_comment(item: &Item) -> bool {
    match item {
        Item::Table(table) => {
            has_comment(table.decor())
                || table.iter().any(|(key, item)| {
                    holds_comment(item) || table.key(key).is_some_and(|key| has_comment(key.leaf_decor()))
                })
        }
        other => other.to_string().contains('#'),
    }
}

fn entries_to_write(node: &Node) -> impl Iterator<Item = &(String, Node)> {
    node.entries().iter().filter(|(_, node)| !node.is_default)
}

/// The short spelling of a blend that has a name, or of a texture that is only a file.
fn short_form(node: &Node, path: &[&str]) -> Option<Value> {
    match (path, &entries_to_write(node).collect::<Vec<_>>()[..]) {
        ([.., "state", "blend"], _)
            if node.entries().iter().filter(|(_, part)| part.entries().len() == 3).count() == 2 =>
        {
            Some(read_new::<Blend>(node, "".as_ref()).ok()?.shorthand()?.word().into())
        }
        ([.., "textures", _], [(key, file)]) if key == "file" => Some(to_value(file, &[])),
        _ => None,
    }
}

fn to_item(node: &Node, path: &[&str], has_header: bool) -> Item {
    let filled = |node: &Node, is_header: bool| {
        let mut table = Table::new();
        for (key, inner) in entries_to_write(node) {
            table.insert(key, to_item(inner, &[path, &[key.as_str()]].concat(), is_header));
        }
        table.set_implicit(matches!(path, ["target" | "buffer" | "variant" | "drive"] | ["pass", "drive"]));
        table.set_dotted(!is_header);
        table
    };

    let is_section = matches!(
        path,
        [_] | ["target" | "buffer" | "variant" | "drive", _]
            | ["pass", "state" | "values" | "drive"]
            | ["pass", "drive", _]
    ) && path != ["audio"];
    match &node.kind {
        Kind::List(passes) if matches!(path, ["pass" | "lesson"]) && has_header => {
            Item::ArrayOfTables(passes.iter().map(|pass| filled(pass, true)).collect())
        }
        Kind::Table(_) if is_section && has_header => Item::Table(filled(node, true)),
        Kind::Table(_)
            if path[0] == "variant" && entries_to_write(node).next().is_some() && short_form(node, path).is_none() =>
        {
            Item::Table(filled(node, false))
        }
        _ => Item::Value(to_value(node, path)),
    }
}

fn to_value(node: &Node, path: &[&str]) -> Value {
    match &node.kind {
        Kind::Bool(on) => (*on).into(),
        Kind::Number(number) if number.fract() == 0.0 && !node.has_point && number.abs() < 1e15 => {
            (*number as i64).into()
        }
        Kind::Number(number) => (*number).into(),
        Kind::Text(text) => text.as_str().into(),
        Kind::Path(file) => file.to_string_lossy().as_ref().into(),
        Kind::List(items) => {
            let mut array: Array = items.iter().map(|item| to_value(item, path)).collect();
            if items.len() > 1 && items.iter().all(Node::is_table) {
                array.iter_mut().for_each(|value| value.decor_mut().set_prefix("\n  "));
                array.set_trailing("\n");
                array.set_trailing_comma(true);
            }
            array.into()
        }
        Kind::Table(_) => short_form(node, path).unwrap_or_else(|| {
            let entry =
                |(key, inner): &(String, Node)| (key.clone(), to_value(inner, &[path, &[key.as_str()]].concat()));
            entries_to_write(node).map(entry).collect::<InlineTable>().into()
        }),
    }
}
