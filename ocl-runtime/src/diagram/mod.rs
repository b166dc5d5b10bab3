//! Class and object diagrams, as text for [Mermaid](https://mermaid.js.org) and
//! [Graphviz](https://graphviz.org).
//!
//! ```
//! use ocl_runtime::{diagram::{ClassDiagram, ObjectDiagram}, prelude::*};
//!
//! #[derive(OclModel)]
//! #[invariant(adult: age >= 18)]
//! struct Person { age: u8 }
//!
//! assert!(ClassDiagram::of::<Person>().mermaid().contains("age : Integer"));
//! assert!(ObjectDiagram::of(&Person { age: 17 }).graphviz().contains("Person::adult is false"));
//! ```

mod classes;
mod graphviz;
mod mermaid;
mod objects;
mod survey;

use alloc::{string::String, vec::Vec};

pub use self::{classes::ClassDiagram, objects::ObjectDiagram};

/// What both kinds of diagram come to. Its strings are plain text, which each format escapes.
#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    caption: Option<String>,
}

#[derive(Default)]
struct Node {
    title: String,
    stereotype: Option<&'static str>,
    attributes: Vec<String>,
    operations: Vec<String>,
    /// The invariants of a class, or the violations of an object.
    constraints: Vec<String>,
    violating: bool,
}

struct Edge {
    from: usize,
    to: usize,
    kind: EdgeKind,
    label: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum EdgeKind {
    Stored,
    Derived,
    Generalisation,
}

/// Breaks text at spaces into lines of about `width` characters.
fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width => {
                line.extend([" ", word]);
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// The lines that show constraints; all but the first of each are indented.
fn constraint_lines(constraints: &[String]) -> impl Iterator<Item = String> {
    let lines = constraints.iter().flat_map(|it| wrapped(it, 56).into_iter().enumerate());
    lines.map(|(at, line)| if at == 0 { line } else { "\u{a0}".repeat(4) + &line })
}

/// The text with each character that neither format can hold spelt out.
fn printable(text: &str) -> impl Iterator<Item = char> {
    text.chars().flat_map(|c| {
        let spelt = crate::value::is_unprintable(c) || matches!(c, '\u{fffe}' | '\u{ffff}');
        spelt.then(|| c.escape_default()).into_iter().flatten().chain((!spelt).then_some(c))
    })
}
