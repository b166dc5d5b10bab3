//! The invariants that rule files add to classes.

use alloc::string::String;

use crate::{context::Cx, expr::Verdict, memory::Promise, meta, value::Instance};

/// An invariant of a rule file.
pub struct Rule {
    pub(super) class: &'static meta::Class,
    pub(super) invariant: meta::Invariant,
    pub(super) check: Check,
}

#[derive(Clone, Copy)]
pub(super) enum Check {
    /// Evaluates it, and writes its message, for an object of the class.
    Each(CheckObject, Tell),
    /// USE's `existential inv`, which is about the whole scope.
    Once(for<'a> fn(Cx<'a>) -> Verdict<'a>),
}

type CheckObject = for<'a> fn(Instance<'a>, Cx<'a>) -> Verdict<'a>;
type Tell = for<'a> fn(Instance<'a>, &mut String, Cx<'a>);

impl Rule {
    pub const fn new(
        _: Promise,
        class: &'static meta::Class,
        invariant: meta::Invariant,
        check: CheckObject,
        message: Tell,
    ) -> Self {
        Self { class, invariant, check: Check::Each(check, message) }
    }

    pub const fn existential(
        _: Promise,
        class: &'static meta::Class,
        invariant: meta::Invariant,
        check: for<'a> fn(Cx<'a>) -> Verdict<'a>,
    ) -> Self {
        Self { class, invariant, check: Check::Once(check) }
    }
}

/// The rules that apply, in groups as they were compiled.
#[derive(Clone, Copy)]
pub struct Rules(pub &'static [&'static [Rule]]);

impl Rules {
    pub const NONE: Self = Self(&[]);

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.0.iter().all(|group| group.is_empty())
    }

    /// Those that are wanted for `object`, each with its two functions.
    pub(super) fn of(
        self,
        object: Instance<'_>,
        cx: Cx<'_>,
    ) -> impl Iterator<Item = (&'static Rule, CheckObject, Tell)> {
        let class = object.class();
        self.wanted(cx).filter_map(move |rule| match rule.check {
            Check::Each(check, tell) if class.conforms_to(rule.class) => Some((rule, check, tell)),
            _ => None,
        })
    }

    pub(super) fn existential(
        self,
        cx: Cx<'_>,
    ) -> impl Iterator<Item = (&'static Rule, for<'a> fn(Cx<'a>) -> Verdict<'a>)> {
        self.wanted(cx).filter_map(|rule| {
            if let Check::Once(check) = rule.check { Some((rule, check)) } else { None }
        })
    }

    fn wanted(self, cx: Cx<'_>) -> impl Iterator<Item = &'static Rule> {
        self.0.iter().copied().flatten().filter(move |rule| is_wanted(&rule.invariant, cx))
    }

    pub(crate) fn hold_for<'a>(self, object: Instance<'a>, cx: Cx<'a>) -> bool {
        self.of(object, cx)
            .all(|(_, check, _)| holds(cx, &|| check(object, cx.at(object.way.loose()))))
    }

    pub(super) fn hold_for_scope(self, cx: Cx<'_>) -> bool {
        self.existential(cx).all(|(_, check)| holds(cx, &|| check(cx)))
    }
}

fn holds<'a>(cx: Cx<'a>, check: &dyn Fn() -> Verdict<'a>) -> bool {
    let verdict = cx.scoped(|| check().0);
    cx.take_failure().is_ok() && verdict == Ok(true)
}

/// The message of a rule that has none.
pub fn no_message<'a>(_: Instance<'a>, _: &mut String, _: Cx<'a>) {}

/// False for a warning, unless those are asked for.
pub(super) fn is_wanted(invariant: &meta::Invariant, cx: Cx<'_>) -> bool {
    invariant.severity() == meta::Severity::Error || cx.state().warns.get()
}
