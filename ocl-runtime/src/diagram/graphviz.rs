//! A graph in the DOT language. Every text is in an HTML-like label, which has one way to escape.

use alloc::{format, string::String};

use super::{Edge, EdgeKind, Graph, Node, constraint_lines, printable};

pub(super) fn render(graph: &Graph) -> String {
    let mut dot = String::from(
        "digraph {\n  graph [fontname=Helvetica, fontsize=11, nodesep=0.4]\n  \
        node [shape=plain, fontname=Helvetica, fontsize=11]\n  \
        edge [arrowhead=vee, fontname=Helvetica, fontsize=10]\n",
    );
    dot.extend(graph.caption.iter().map(|caption| format!("  label=<{}>\n", escaped(caption))));
    let nodes = graph.nodes.iter().enumerate();
    dot.extend(nodes.map(|(number, node)| format!("  n{number} [label=<{}>]\n", table(node))));
    dot.extend(graph.edges.iter().map(|Edge { from, to, kind, label }| match kind {
        // Drawn backwards, so that the superclass is above.
        EdgeKind::Generalisation => format!("  n{to} -> n{from} [dir=back, arrowtail=empty]\n"),
        EdgeKind::Stored => format!("  n{from} -> n{to} [label=< {} >]\n", escaped(label)),
        EdgeKind::Derived => {
            format!("  n{from} -> n{to} [label=< {} >, style=dashed]\n", escaped(label))
        }
    }));
    dot + "}\n"
}

fn table(node: &Node) -> String {
    let (border, head, note) = match node.violating {
        true => ("#c62828", "#ffcdd2", "#ffebee"),
        false => ("#455a64", "#eceff1", "#fffde7"),
    };
    let stereotype = node.stereotype.map(|it| format!("«{it}»<br/>")).unwrap_or_default();
    let rows = [
        row("white", node.attributes.iter().cloned()),
        row("white", node.operations.iter().cloned()),
        row(note, constraint_lines(&node.constraints)),
    ];
    format!(
        "<table border=\"0\" cellborder=\"1\" cellspacing=\"0\" cellpadding=\"5\" color=\"{border}\">\
        <tr><td bgcolor=\"{head}\">{stereotype}<b>{}</b></td></tr>{}</table>",
        escaped(&node.title),
        rows.concat()
    )
}

fn row(colour: &str, lines: impl Iterator<Item = String>) -> String {
    let text: String = lines.map(|line| escaped(&line) + "<br/>").collect();
    if text.is_empty() {
        return text;
    }
    format!("<tr><td align=\"left\" balign=\"left\" bgcolor=\"{colour}\">{text}</td></tr>")
}

fn escaped(text: &str) -> String {
    let mut html = String::new();
    for c in printable(text) {
        match c {
            '&' => html += "&amp;",
            '<' => html += "&lt;",
            '>' => html += "&gt;",
            '"' => html += "&quot;",
            // Graphviz reads `\N` as the name of the node, also here.
            '\\' => html += "\\\\",
            c => html.push(c),
        }
    }
    html
}
