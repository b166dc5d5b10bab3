//! A graph as Mermaid text.

use alloc::{format, string::String, vec::Vec};

use super::{Edge, EdgeKind, Graph, constraint_lines, printable};

pub(super) fn classes(graph: &Graph) -> String {
    let mut text = String::from("classDiagram\n");
    for (number, node) in graph.nodes.iter().enumerate() {
        let stereotype = node.stereotype.map(|it| format!("<<{it}>>"));
        let attributes = node.attributes.iter().map(|it| escaped(it));
        let members = stereotype
            .into_iter()
            .chain(attributes)
            .chain(node.operations.iter().map(|it| method(it)));
        let members: String = members.map(|member| format!("    {member}\n")).collect();
        text += &format!("  class n{number}[\"{}\"]", escaped(&node.title));
        text += &if members.is_empty() { "\n".into() } else { format!(" {{\n{members}  }}\n") };
        if !node.constraints.is_empty() {
            text += &format!(
                "  note for n{number} \"{}\"\n",
                lines(constraint_lines(&node.constraints))
            );
        }
    }
    text.extend(graph.edges.iter().map(|Edge { from, to, kind, label }| {
        // The label of a relation ends at a colon.
        let label = escaped(label).replace(':', "#58;");
        match kind {
            EdgeKind::Generalisation => format!("  n{to} <|-- n{from}\n"),
            EdgeKind::Stored => format!("  n{from} --> n{to} : {label}\n"),
            EdgeKind::Derived => format!("  n{from} ..> n{to} : {label}\n"),
        }
    }));
    text
}

/// Mermaid tells a method by its parentheses, and puts the colon before the result itself.
fn method(signature: &str) -> String {
    let parts =
        signature.split_once('(').and_then(|(name, rest)| Some((name, rest.split_once(") : ")?)));
    match parts {
        Some((name, (parameters, result))) => {
            format!("{}({}) {}", escaped(name), escaped(parameters), escaped(result))
        }
        None => escaped(signature),
    }
}

pub(super) fn objects(graph: &Graph) -> String {
    let mut text = String::from("flowchart TB\n");
    for (number, node) in graph.nodes.iter().enumerate() {
        let mut label = format!("<b>{}</b>", escaped(&node.title));
        label.extend(node.attributes.iter().map(|it| format!("<br>{}", escaped(it))));
        if node.violating {
            label += &format!("<br><b>{}</b>", lines(constraint_lines(&node.constraints)));
        }
        let class = if node.violating { ":::violating" } else { "" };
        text += &format!("  n{number}[\"{label}\"]{class}\n");
    }
    text.extend(graph.edges.iter().map(|Edge { from, to, kind, label }| {
        let arrow = if *kind == EdgeKind::Derived { "-.->" } else { "-->" };
        format!("  n{from} {arrow}|\"{}\"| n{to}\n", escaped(label))
    }));
    text.extend(graph.caption.iter().map(|it| format!("  caption([\"{}\"])\n", escaped(it))));
    text + "  classDef violating fill:#ffebee,stroke:#c62828,stroke-width:2px,color:#000\n"
}

fn lines(lines: impl Iterator<Item = String>) -> String {
    lines.map(|line| escaped(&line)).collect::<Vec<_>>().join("<br>")
}

/// Mermaid reads a label as its own syntax, then as Markdown, then as HTML. So only what is known
/// to mean nothing in all three stays; the rest becomes entity codes.
fn escaped(text: &str) -> String {
    let characters: Vec<char> = printable(text).collect();
    let mut escaped = String::new();
    for (at, &c) in characters.iter().enumerate() {
        let (before, after) = (&characters[..at], &characters[at + 1..]);
        let is_inner = !before.is_empty();
        let in_word = [before.last(), after.first()]
            .iter()
            .all(|it| it.is_some_and(|it| it.is_alphanumeric()));
        let is_plain = match c {
            // `direction TB` is a statement wherever it stands.
            _ if c.is_whitespace() => c == ' ' && is_inner && !ends_with(before, "direction"),
            '_' => in_word,
            ':' => is_inner && after.first() == Some(&' '),
            '.' => !ends_with(before, "www") && !before.iter().all(char::is_ascii_digit),
            '=' | '+' | '-' => is_inner,
            ',' | '\'' | '/' | '…' => true,
            _ => c.is_alphanumeric(),
        };
        if is_plain {
            escaped.push(c);
        } else {
            escaped += &format!("#{};", u32::from(c));
        }
        // Formulas, line breaks, icons and Mermaid's own placeholders are found after the codes
        // are decoded, so an invisible word joiner breaks them up.
        if let ('$', ['$', ..])
        | ('\\', ['n', ..])
        | (':', ['f', 'a', '-', ..])
        | ('ﬂ', ['°', ..])
        | ('¶', ['ß', ..]) = (c, after)
        {
            escaped += "#8288;";
        }
    }
    escaped
}

fn ends_with(text: &[char], word: &str) -> bool {
    text.iter().rev().take(word.len()).map(char::to_ascii_lowercase).eq(word.chars().rev())
}
