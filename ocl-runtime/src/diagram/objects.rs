//! The object diagram, from a value and its report.

use alloc::{format, string::String, vec::Vec};
use core::fmt;

use super::{
    Edge, Graph, Node, graphviz, mermaid,
    survey::{Survey, Surveyed},
};
use crate::{
    OclModel, Report, Validate, Violation,
    context::Cx,
    model::Model,
    report::HIDDEN,
    value::{self, Brief},
    walk::{evaluate, root_of},
};

/// Characters of a value or a path, and violations, that one object shows.
const CHARACTERS: usize = 40;
const VIOLATIONS: usize = 6;
/// Neighbours that one violating object brings in, in each direction.
const NEIGHBOURS: usize = 6;
/// Links for each object that is allowed. Mermaid refuses more than 500 in all.
const LINKS: usize = 10;

/// The objects in a value, with those that violate an invariant marked.
///
/// Sensitive values are hidden as in a report.
///
/// ```
/// use ocl_runtime::{diagram::ObjectDiagram, prelude::*};
///
/// #[derive(OclModel)]
/// #[invariant(working: volts > 0)]
/// struct Battery { volts: u32 }
///
/// let pack: Vec<_> = (0..1000).map(|n| Battery { volts: n ^ 700 }).collect();
/// let diagram = ObjectDiagram::of(&pack).graphviz();
/// assert!(diagram.contains("[700] : Battery") && diagram.contains("1 of 1000 objects"));
/// ```
#[must_use]
pub struct ObjectDiagram<'v, T: ?Sized> {
    value: &'v T,
    report: Option<&'v Report>,
    max_objects: usize,
}

impl<'v, T: OclModel + ?Sized> ObjectDiagram<'v, T> {
    /// The objects that `value` reaches, marked as [`validate`](Validate::validate) finds them.
    pub fn of(value: &'v T) -> Self {
        Self { value, report: None, max_objects: 40 }
    }

    /// Marks the violations in `report` instead, such as those of a rule file. It must be about
    /// this value.
    pub fn marking(self, report: &'v Report) -> Self {
        Self { report: Some(report), ..self }
    }

    /// Sets how many objects are drawn at most; 40 by default. Of a larger model, those are the
    /// violating objects and their neighbours, or if there are none the first objects.
    pub fn max_objects(self, count: usize) -> Self {
        Self { max_objects: count.max(1), ..self }
    }

    /// The diagram as a Mermaid `flowchart`.
    #[must_use]
    pub fn mermaid(&self) -> String {
        mermaid::objects(&self.graph())
    }

    /// The diagram in Graphviz's DOT language.
    #[must_use]
    pub fn graphviz(&self) -> String {
        graphviz::render(&self.graph())
    }

    fn graph(&self) -> Graph {
        let own = if self.report.is_none() { self.value.validate().err() } else { None };
        let report = self.report.or(own.as_ref());
        evaluate(&Model::<T>(self.value), |cx, _| {
            graph(&Survey::of(root_of(cx), cx), report, self.max_objects)
        })
    }
}

impl<T: ?Sized> fmt::Debug for ObjectDiagram<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ObjectDiagram")
            .field("max_objects", &self.max_objects)
            .finish_non_exhaustive()
    }
}

type Violating<'r> = [(usize, Vec<&'r Violation>)];

fn graph(survey: &Survey<'_>, report: Option<&Report>, limit: usize) -> Graph {
    let violating = report.map(|report| survey.violating(report)).unwrap_or_default();
    let shown = shown(survey, &violating, limit);
    let violations_of =
        |object| violating.iter().find(|it| it.0 == object).map_or(&[][..], |it| &it.1);
    let nodes =
        shown.iter().map(|&object| node(&survey.objects[object], violations_of(object), survey.cx));
    let mut edges = Vec::new();
    for (from, &object) in shown.iter().enumerate() {
        edges.extend(survey.links(object).into_iter().filter_map(|link| {
            let to = shown.binary_search(&link.to).ok()?;
            Some(Edge { from, to, kind: link.kind, label: link.name.into() })
        }));
    }
    let drawn = shown.iter().map(|&object| violations_of(object).len()).sum();
    let found = report.map_or(0, |report| report.violations().len() + report.omitted());
    let links = edges.len();
    edges.truncate(limit.saturating_mul(LINKS));
    let counts = [
        (shown.len(), survey.objects.len(), "objects"),
        (edges.len(), links, "of their links"),
        (drawn, found, "violations"),
    ];
    let cut = counts.iter().filter(|(part, all, _)| part < all);
    let cut: Vec<_> = cut.map(|(part, all, what)| format!("{part} of {all} {what}")).collect();
    let caption = (!cut.is_empty()).then(|| format!("Shown: {}", cut.join(", ")));
    Graph { nodes: nodes.collect(), edges, caption }
}

/// The numbers of the objects to draw, ascending. That a sensitive field holds objects is not
/// shown, unless the report tells of them.
fn shown(survey: &Survey<'_>, violating: &Violating<'_>, limit: usize) -> Vec<usize> {
    let is_open = |object: &usize| !survey.objects[*object].secret;
    let is_cut = survey.objects.len() > limit && !violating.is_empty();
    // Half of the room is kept for neighbours, and goes to more violating objects if it is left.
    let (first, rest) = violating.split_at(violating.len().min(limit.div_ceil(2)));
    let others: Vec<usize> = match is_cut {
        true => neighbours(survey, first),
        false => (0..survey.objects.len()).collect(),
    };
    let numbers = |part: &'_ Violating<'_>| part.iter().map(|it| it.0).collect::<Vec<_>>();
    let mut shown = Vec::new();
    for object in
        numbers(first).into_iter().chain(others.into_iter().filter(is_open)).chain(numbers(rest))
    {
        if let (Err(at), true) = (shown.binary_search(&object), shown.len() < limit) {
            shown.insert(at, object);
        }
    }
    shown
}

/// The objects that explain the violations, then those that lead to them, then those they lead to.
fn neighbours(survey: &Survey<'_>, violating: &Violating<'_>) -> Vec<usize> {
    let mut incoming = alloc::vec![Vec::new(); violating.len()];
    for from in 0..survey.objects.len() {
        for link in survey.links(from) {
            if let Some(at) = violating.iter().position(|it| it.0 == link.to) {
                incoming[at].push(from);
            }
        }
    }
    let outgoing =
        violating.iter().map(|it| survey.links(it.0).iter().map(|link| link.to).collect());
    let lists: Vec<Vec<usize>> = incoming.into_iter().chain(outgoing).collect();
    // In turns, so that each violating object gets its share.
    let in_turns = (0..NEIGHBOURS)
        .flat_map(|turn| lists.iter().filter_map(move |list| list.get(turn).copied()));
    let mut all = survey.witnesses(violating.iter().flat_map(|it| it.1.iter().copied()));
    all.extend(in_turns);
    all
}

fn node<'a>(object: &Surveyed<'a>, violations: &[&Violation], cx: Cx<'a>) -> Node {
    let Surveyed { instance, path, secret } = object;
    let stored =
        instance.class().fields().map(|(class, index)| (class, index, &class.properties()[index]));
    let attributes =
        stored.filter(|(.., it)| it.ty().class().is_none()).map(|(class, index, it)| {
            let (value, tainted) = cx.watching(|| {
                Brief::of(value::shown(instance.field(class, index, cx), cx), CHARACTERS)
            });
            format!("{} = {}", it.name(), if tainted || *secret { HIDDEN } else { &value })
        });
    let mut constraints: Vec<_> = violations
        .iter()
        .take(VIOLATIONS)
        .map(|it| format!("{} is {}", it.constraint(), it.truth()))
        .collect();
    if violations.len() > VIOLATIONS {
        constraints.push(format!("… and {} more", violations.len() - VIOLATIONS));
    }
    let title = format!("{} : {}", path.cut(CHARACTERS / 2), instance.class().name());
    Node {
        title: title.trim_start().into(),
        attributes: attributes.collect(),
        violating: !constraints.is_empty(),
        constraints,
        ..Node::default()
    }
}
