//! The invariants that rule files add to classes.

use alloc::string::String;

use crate::{context::Cx, expr::Verdict, memory::Promise, meta, value::Instance};

/// An invariant of a rule file.
pub struct Rule {
    pub(super) class: &'static meta::Class,
    pub(super) invariant: meta::Invariant,
    /// Evaluates it for an object of the class.
    pub(super) check: for<'a> fn(Instance<'a>, Cx<'a>) -> Verdict<'a>,
    pub(super) message: for<'a> fn(Instance<'a>, &mut String, Cx<'a>),
}

impl Rule {
    pub const fn new(
        _: Promise,
        class: &'static meta::Class,
        invariant: meta::Invariant,
        check: for<'a> fn(Instance<'a>, Cx<'a>) -> Verdict<'a>,
        message: for<'a> fn(Instance<'a>, &mut String, Cx<'a>),
    ) -> Self {
        Self { class, invariant, check, message }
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

    pub(super) fn of(self, object: Instance<'_>) -> impl Iterator<Item = &'static Rule> + use<> {
        let class = object.class();
        self.0.iter().copied().flatten().filter(move |rule| class.conforms_to(rule.class))
    }

    pub(crate) fn hold_for<'a>(self, object: Instance<'a>, cx: Cx<'a>) -> bool {
        self.of(object).filter(|rule| is_wanted(&rule.invariant, cx)).all(|rule| {
            let verdict = cx.scoped(|| (rule.check)(object, cx.at(object.way.loose())).0);
            cx.take_failure().is_ok() && verdict == Ok(true)
        })
    }
}

/// The message of a rule that has none.
pub fn no_message<'a>(_: Instance<'a>, _: &mut String, _: Cx<'a>) {}

/// False for a warning, unless those are asked for.
pub(super) fn is_wanted(invariant: &meta::Invariant, cx: Cx<'_>) -> bool {
    invariant.severity() == meta::Severity::Error || cx.state().warns.get()
}
