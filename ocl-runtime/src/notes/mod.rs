//! Recording the values that decide a constraint, once it is known to have failed.
//!
//! A constraint is compiled once. It takes notes if its `Cx` says so, which is one test of a bit.

mod secrets;

use alloc::{string::String, vec::Vec};
use core::cell::{Cell, RefCell};

use crate::{
    Reason,
    context::{Cx, Way},
    memory::{Family, Slot, slot},
    meta::CollectionKind,
    outcome::{Flow, Res, Stop, Undefined, finish, nullable},
    report::{Fact, HIDDEN, Segment},
    value::{Any, Brief, Coll, Location, Shown},
};

/// Notes kept for one constraint.
const NOTES: usize = 16;
/// Elements of a collection, and characters of a value, that a note shows.
const ELEMENTS: usize = 8;
pub const CHARACTERS: usize = 120;

/// The value of a subexpression.
#[derive(Clone)]
pub struct Note {
    pub text: &'static str,
    pub value: String,
    /// The object, if the value is one, so that its path can be found.
    pub object: Option<Location>,
    /// Whether the value may be shown even if the constraint read a sensitive one.
    pub harmless: bool,
    /// The routes to what it reads, as `Fields` takes them.
    pub reads: &'static str,
    /// For the variable of a `forAll` over a field, the elements that fail.
    pub elements: Vec<Segment>,
}

impl Note {
    /// `label` is the text, and after a NUL the routes. One literal costs the user's build least.
    pub fn new(label: &'static str, value: String, object: Option<Location>) -> Self {
        let end = label.bytes().rposition(|byte| byte == 0);
        let (text, reads) = end.map_or((label, ""), |end| (&label[..end], &label[end + 1..]));
        Self {
            text,
            value,
            object,
            harmless: false,
            reads: reads.trim_start_matches('*'),
            elements: Vec::new(),
        }
    }

    /// `secret` is for an object inside a sensitive field, `tainted` for a constraint that read one.
    pub fn into_fact(self, secret: bool, tainted: bool) -> Fact {
        let hidden = secret || (tainted && !self.harmless);
        Fact::new(self.text, (!hidden).then_some(self.value), self.object)
    }
}

#[derive(Default)]
pub(crate) struct Notes {
    list: RefCell<Vec<Note>>,
    secrets: secrets::Secrets,
    /// The name and type of the context that was last found missing.
    lacking: Cell<Option<(&'static str, fn() -> &'static str)>>,
}

impl Family for Slot<{ slot::NOTES }> {
    type Member<'a> = Notes;
}

/// As much of a value as a note shows.
pub struct Excerpt<'a> {
    value: Res<Any<'a>>,
    is_cut: bool,
}

impl<'a> Excerpt<'a> {
    pub fn whole(value: Res<Any<'a>>) -> Self {
        Self { value, is_cut: false }
    }

    /// The first elements of a collection, which `each` visits.
    pub fn of_elements(
        kind: CollectionKind,
        cx: Cx<'a>,
        each: &dyn Fn(&mut dyn FnMut(Res<Any<'a>>) -> Flow) -> Flow,
    ) -> Self {
        let (mut first, mut is_cut) = (Vec::new(), false);
        let flow = each(&mut |item| {
            is_cut = first.len() == ELEMENTS;
            if is_cut {
                return Err(Stop::Done);
            }
            first.push(nullable(item)?);
            Ok(())
        });
        let shown = finish(flow).and_then(|()| Coll::of(kind, first, cx));
        Self { value: shown.map(Any::Collection).map_err(Undefined::from), is_cut }
    }

    fn text(&self, cx: Cx<'a>) -> String {
        let mut text = match &self.value {
            Ok(value) => Brief::of(Shown(value, cx), CHARACTERS),
            Err(Undefined::Invalid(_)) => "invalid".into(),
            Err(_) => "null".into(),
        };
        if self.is_cut && text.ends_with('}') {
            text.insert_str(text.len() - 1, ", …");
        }
        text
    }
}

/// Looks at a value, in a context that takes no notes of that.
pub type Look<'l, 'a> = &'l dyn Fn(Cx<'a>) -> Excerpt<'a>;

impl<'a> Cx<'a> {
    fn with_notes<R>(self, change: impl FnOnce(&mut Vec<Note>) -> R) -> R {
        let mut list = self.arena.slot::<{ slot::NOTES }>().list.borrow_mut();
        let result = change(&mut list);
        list.truncate(NOTES);
        self.state().notes.set(list.len() as u8);
        result
    }

    /// The number of notes so far.
    #[inline]
    pub(crate) fn mark(self) -> u8 {
        if self.is_noting() {
            core::hint::cold_path();
            self.state().notes.get()
        } else {
            0
        }
    }

    /// Records the value of `text` before the notes from `mark` on.
    pub(crate) fn note_at(self, mark: u8, text: &'static str, harmless: bool, look: Look<'_, 'a>) {
        if usize::from(mark) >= NOTES {
            return;
        }
        let ((value, object), tainted) = self.watching(|| {
            let excerpt = look(self.quiet());
            let object = match excerpt.value {
                Ok(Any::Object(object)) if object.as_old().is_none() => Some(object.location()),
                _ => None,
            };
            (excerpt.text(self), object)
        });
        let note = Note { harmless: harmless && !tainted, ..Note::new(text, value, object) };
        self.with_notes(|list| list.insert(list.len().min(mark.into()), note));
    }

    /// Adds to the note at `mark` the elements of a field that fail.
    pub(crate) fn note_elements(self, mark: u8, elements: Vec<Segment>) {
        self.with_notes(|list| list.get_mut(usize::from(mark)).map(|it| it.elements = elements));
    }

    /// Makes the constraint undefined. A contract leaves it to `validate`, as one that needs a scope.
    #[cold]
    pub(crate) fn lacks_context(self, name: &'static str, ty: fn() -> &'static str) {
        self.arena.slot::<{ slot::NOTES }>().lacking.set(Some((name, ty)));
        self.state().wanted_scope.set(true);
        self.fail(Reason::NoContext);
    }

    /// The context that was last found missing, as it is declared.
    pub(crate) fn lacking_context(self) -> Option<String> {
        let (name, ty) = self.arena.slot::<{ slot::NOTES }>().lacking.take()?;
        Some([name, ": ", ty()].concat())
    }

    /// Drops the notes from mark `start` to mark `end`, as what they explain did not decide.
    #[inline]
    pub(crate) fn forget(self, start: u8, end: u8) {
        if start < end {
            self.take_notes(start, end);
        }
    }

    #[cold]
    pub(crate) fn take_notes(self, start: u8, end: u8) -> Vec<Note> {
        self.with_notes(|list| {
            let end = list.len().min(end.into());
            list.drain(end.min(start.into())..end).collect()
        })
    }

    pub(crate) fn replay(self, notes: &[Note]) {
        if self.is_noting() {
            self.with_notes(|list| list.extend_from_slice(notes));
        }
    }

    /// Runs `f` with notes switched on. They are returned without repeats, and with whether
    /// anything sensitive was read.
    pub(crate) fn noted(self, f: impl FnOnce(Self)) -> (Vec<Note>, bool) {
        let ((), tainted) = self.watching(|| f(self.at(self.way.with(Way::NOTING))));
        (self.distinct_notes(), tainted)
    }

    fn distinct_notes(self) -> Vec<Note> {
        let mut notes = self.take_notes(0, u8::MAX);
        for at in (1..notes.len()).rev() {
            let key = |it: &Note| (it.text, it.object);
            if notes[..at]
                .iter()
                .any(|it| key(it) == key(&notes[at]) && it.value == notes[at].value)
            {
                notes.remove(at);
            }
        }
        notes
    }

    /// Adds the value of a `{…}` to a message: a string as it is, anything else as a literal.
    pub(crate) fn tell(self, message: &mut String, look: Look<'_, 'a>) {
        let (text, tainted) = self.watching(|| match (look(self), self.take_failure()) {
            (_, Err(reason)) => Excerpt::whole(Err(reason.into())).text(self),
            (Excerpt { value: Ok(Any::String(text)), .. }, _) => Brief::of(&*text, CHARACTERS),
            (other, _) => other.text(self),
        });
        let secret = self.arena.slot::<{ slot::NOTES }>().secrets.inside.get();
        message.push_str(if tainted || secret { HIDDEN } else { &text });
    }

    /// Says whether the object whose messages follow is a part of a sensitive field.
    pub(crate) fn set_secret(self, secret: bool) {
        self.arena.slot::<{ slot::NOTES }>().secrets.inside.set(secret);
    }
}
