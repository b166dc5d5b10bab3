//! Recording the values that decide a constraint, once it is known to have failed.

mod secrets;

use alloc::{string::String, vec::Vec};
use core::cell::{Cell, OnceCell, RefCell};

use super::{Cx, Expr, Operand, Stop, Undefined, Val, finish};
use crate::{
    data::{Any, Brief, Coll, Data, HashSet},
    meta,
    types::{Boolean, Kind, Type},
};

/// Notes kept for one constraint.
const NOTES: usize = 16;
/// Elements of a collection, and characters of a value, that a note shows.
const ELEMENTS: usize = 8;
pub(crate) const CHARACTERS: usize = 120;

/// The value of a subexpression.
#[derive(Clone)]
pub struct Note {
    pub text: &'static str,
    pub value: String,
    /// The object, if the value is one, so that its path can be found.
    pub object: Option<(usize, &'static meta::Class)>,
    /// Whether the value may be shown even if the constraint read a sensitive one.
    pub harmless: bool,
}

#[derive(Default)]
pub(super) struct Trace {
    notes: RefCell<Vec<Note>>,
    active: Cell<bool>,
    /// The classes of the objects that lie in sensitive fields.
    secret_classes: OnceCell<HashSet<&'static meta::Class>>,
}

/// What generated code reports to. With `ON` false every method is empty.
#[derive(Clone, Copy)]
pub struct Tracer<'a, const ON: bool>(pub Cx<'a>);

impl<'a, const ON: bool> Tracer<'a, ON> {
    /// Records the value of `text`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn note<E: Expr<'a>>(self, text: &'static str, value: E) -> E {
        if ON {
            self.record(text, &value, false);
        }
        value
    }

    /// Records a value that was read straight from `self`, and so from nothing sensitive but itself.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn note_own<E: Expr<'a>>(self, text: &'static str, value: E) -> E {
        if ON {
            let direct = self.0.heap().trace.active.get() && !self.0.take_last_read_taint();
            self.record(text, &value, direct);
        }
        value
    }

    /// Starts the read that `note_own` ends.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn own(self) -> Self {
        if ON {
            self.0.take_last_read_taint();
        }
        self
    }

    /// Records the value of `text` only if it is a single value that is null or invalid.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn note_undefined<E: Expr<'a>>(self, text: &'static str, value: E) -> E {
        if ON && !<E::Type as Type>::Kind::MANY && value.undefined().is_some() {
            self.record(text, &value, false);
        }
        value
    }

    /// For the `result` of a function, which its body may have computed from any field in scope.
    /// Objects keep their own secrets, and a Boolean tells no more than the verdict does.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn result<E: Expr<'a>>(self, value: E) -> E {
        if ON && E::Type::describe().class().is_none() && E::Type::describe() != Boolean::describe()
        {
            self.0.asked_of_scope();
        }
        value
    }

    /// Whether notes are being taken.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_active(self) -> bool {
        ON && self.0.heap().trace.active.get()
    }

    /// Runs `f` without taking notes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn quietly<R>(self, f: impl FnOnce() -> R) -> R {
        let active = ON && self.0.heap().trace.active.replace(false);
        let result = f();
        if active {
            self.0.heap().trace.active.set(true);
        }
        result
    }

    /// Takes away the notes from `mark` on, for `replay`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take_notes(self, mark: usize) -> Vec<Note> {
        if !self.is_active() {
            return Vec::new();
        }
        let mark = mark.min(self.mark());
        self.0.heap().trace.notes.borrow_mut().split_off(mark)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn replay(self, notes: &[Note]) {
        if self.is_active() {
            let room = NOTES.saturating_sub(self.mark());
            self.0.heap().trace.notes.borrow_mut().extend(notes.iter().take(room).cloned());
        }
    }

    /// The number of notes so far.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mark(self) -> usize {
        if ON { self.0.heap().trace.notes.borrow().len() } else { 0 }
    }

    /// Drops the notes from mark `start` to mark `end`, as what they explain did not decide.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn forget(self, start: usize, end: usize) {
        if ON {
            let mut notes = self.0.heap().trace.notes.borrow_mut();
            let end = end.min(notes.len());
            notes.drain(start.min(end)..end);
        }
    }

    /// Records the element that decided an iteration, before the notes of its body at `mark`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn witness<E: Expr<'a>>(self, mark: usize, text: &'static str, element: &E) {
        if ON && let Some(note) = self.describe(text, element, false) {
            let mut notes = self.0.heap().trace.notes.borrow_mut();
            let at = mark.min(notes.len());
            notes.insert(at, note);
            notes.truncate(NOTES);
        }
    }

    fn record<E: Expr<'a>>(self, text: &'static str, value: &E, harmless: bool) {
        if self.mark() < NOTES
            && let Some(note) = self.describe(text, value, harmless)
        {
            self.0.heap().trace.notes.borrow_mut().push(note);
        }
    }

    /// Looking at a collection evaluates the bodies of its iterators, which must not take notes.
    fn describe<E: Expr<'a>>(self, text: &'static str, value: &E, harmless: bool) -> Option<Note> {
        let active = &self.0.heap().trace.active;
        if !active.replace(false) {
            return None;
        }
        let ((value, object), tainted) = self.0.watching(|| show(value));
        active.set(true);
        Some(Note { text, value, object, harmless: harmless && !tainted })
    }
}

fn show<'a, E: Expr<'a>>(value: &E) -> (String, Option<(usize, &'static meta::Class)>) {
    let mut more = false;
    let any = match value.undefined() {
        Some(undefined) => Err(undefined),
        None if <E::Type as Type>::Kind::MANY => {
            let mut first = Vec::new();
            let flow = value.each::<true>(|item| {
                more = first.len() == ELEMENTS;
                if more {
                    return Err(Stop::Done);
                }
                first.push(item.into_val().into_any().nullable()?);
                Ok(())
            });
            let shown = finish(flow).and_then(|()| Coll::of(value.kind(), first));
            shown.map(Any::Collection).map_err(Undefined::from)
        }
        None => value.clone().value().map(Data::into_any),
    };
    match any {
        Ok(any) => {
            let mut text = Brief::of(&any, CHARACTERS);
            if more && text.ends_with('}') {
                text.insert_str(text.len() - 1, ", …");
            }
            let live = |instance: &crate::data::Instance| instance.whole.as_ghost().is_none();
            (
                text,
                if let Any::Object(object) = any {
                    Some(object).filter(live).map(|o| o.location())
                } else {
                    None
                },
            )
        }
        Err(Undefined::Invalid(_)) => ("invalid".into(), None),
        Err(_) => ("null".into(), None),
    }
}

impl<'a> Cx<'a> {
    /// Runs `f` with notes switched on. They are returned without repeats, and with whether
    /// anything sensitive was read.
    pub(crate) fn traced<R>(self, f: impl FnOnce() -> R) -> (R, Vec<Note>, bool) {
        let trace = &self.heap().trace;
        trace.active.set(true);
        let (result, tainted) = self.watching(f);
        trace.active.set(false);
        let mut notes: Vec<Note> = Vec::new();
        for note in trace.notes.take() {
            if !notes
                .iter()
                .any(|n| (n.text, &n.value, n.object) == (note.text, &note.value, note.object))
            {
                notes.push(note);
            }
        }
        (result, notes, tainted)
    }
}

/// Builds the `message` of an invariant.
pub struct Message<'a> {
    pub(crate) cx: Cx<'a>,
    pub(crate) text: String,
    /// Whether the object is a part of a sensitive field.
    pub(crate) secret: bool,
}

impl<'a> Message<'a> {
    pub fn text(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Adds the value of a `{…}`: a string as it is, anything else as a literal.
    pub fn value<E: Expr<'a>>(&mut self, value: impl FnOnce() -> E) {
        let (text, tainted) = self.cx.watching(|| {
            let value: Val<E::Type> = value().into_val();
            match value.clone().into_any() {
                Ok(Any::String(text)) => Brief::of(&*text, CHARACTERS),
                _ => show(&value).0,
            }
        });
        self.text(if tainted || self.secret { crate::report::HIDDEN } else { &text });
    }
}
