//! `#[ocl(constant)]`: fields that no method may change.

use alloc::{format, string::String, vec::Vec};

use super::{AtEntry, Call, Checked, ContractViolation};
use crate::{
    ConstraintKind, Reason, Report, Violation,
    context::Cx,
    meta,
    model::{Model, OclModel, Reader},
    notes::{CHARACTERS, Note},
    outcome::{Res, Try, Undefined},
    report::{Fields, Path},
    types::{Fallback, Probe},
    value::{Any, Brief, Capture, Frozen, Instance, shown},
    walk::evaluate,
};

/// The values of a receiver's constant fields at entry.
pub struct OldConstants(Vec<(&'static meta::Class, usize, Res<Frozen>)>);

impl AtEntry {
    #[inline]
    pub fn constants<T: OclModel + ?Sized>(&mut self, enabled: bool, receiver: &T) -> OldConstants {
        OldConstants(if const { T::Reader::HAS_CONSTANTS } && enabled {
            self.freeze_constants(receiver)
        } else {
            Vec::new()
        })
    }

    fn freeze_constants<T: OclModel + ?Sized>(
        &mut self,
        receiver: &T,
    ) -> Vec<(&'static meta::Class, usize, Res<Frozen>)> {
        let mut kept = Vec::new();
        self.evaluate(true, &Model::<T>(receiver), |cx, _| {
            T::Reader::own(receiver, cx.at_address(receiver), &mut |own, _| {
                kept.extend(frozen_constants(own, cx))
            });
        });
        kept
    }
}

fn frozen_constants<'a>(
    own: Instance<'a>,
    cx: Cx<'a>,
) -> Vec<(&'static meta::Class, usize, Res<Frozen>)> {
    let constants =
        own.class().fields().filter(|(class, index)| class.properties()[*index].__parts.constant);
    let freeze = |value: Any<'a>| Ok(Frozen::of(&value, Capture::Owned, cx)?);
    constants
        .map(|(class, index)| (class, index, own.field(class, index, cx).and_then(freeze)))
        .collect()
}

impl OldConstants {
    #[inline]
    pub fn check<T: OclModel + ?Sized>(
        &self,
        call: Call,
        entry: &AtEntry,
        receiver: &T,
    ) -> Checked {
        if const { !T::Reader::HAS_CONSTANTS } {
            return Ok(());
        }
        evaluate(&Model::<T>(receiver), |cx, _| {
            let cx = entry.places().at_exit(cx);
            let mut checked = Ok(());
            T::Reader::own(receiver, cx.at_address(receiver), &mut |own, is_secret| {
                if checked.is_ok() {
                    checked = self.compare(call, (own, is_secret), cx);
                }
            });
            checked
        })
    }

    fn compare<'a>(
        &'a self,
        call: Call,
        (own, is_secret): (Instance<'a>, bool),
        cx: Cx<'a>,
    ) -> Checked {
        for (class, index, old) in
            self.0.iter().filter(|(class, ..)| own.class().conforms_to(class))
        {
            let old =
                old.as_ref().map_err(|undefined| *undefined).and_then(|old| Ok(old.thaw(cx)?));
            let new = own.field(class, *index, cx);
            let verdict =
                unchanged(&old, &new, cx).and_then(|same| cx.take_failure().map(|()| same));
            if verdict != Ok(true) {
                let violation =
                    changed((own.class(), class), *index, verdict, ([old, new], is_secret), cx);
                return Err(ContractViolation::new(call, Report::new(alloc::vec![violation], 0)));
            }
        }
        Ok(())
    }
}

/// Compares what a field owns part by part, and what it only points to by identity.
fn unchanged<'a>(old: &Res<Any<'a>>, new: &Res<Any<'a>>, cx: Cx<'a>) -> Try<bool> {
    let element = |element: &Option<Any<'a>>| element.clone().ok_or(Undefined::Null);
    let all = |pairs: &mut dyn Iterator<Item = (Res<Any<'a>>, Res<Any<'a>>)>| {
        pairs
            .map(|(old, new)| unchanged(&old, &new, cx))
            .find(|same| *same != Ok(true))
            .unwrap_or(Ok(true))
    };
    match (old, new) {
        (Err(Undefined::Invalid(Reason::NotANumber)), _) => {
            Ok(matches!(new, Err(Undefined::Invalid(Reason::NotANumber))))
        }
        (Err(Undefined::Invalid(reason)), _) | (_, Err(Undefined::Invalid(reason))) => Err(*reason),
        (Ok(Any::Object(old)), Ok(Any::Object(new)))
            if old.as_old().is_some_and(|old| !old.is_bare) =>
        {
            let mut fields = old
                .class()
                .fields()
                .map(|(class, index)| (old.field(class, index, cx), new.field(class, index, cx)));
            Ok(old.class() == new.class() && all(&mut fields)?)
        }
        (Ok(Any::Tuple(old)), Ok(Any::Tuple(new))) => {
            all(&mut old.iter().zip(new.iter()).map(|(a, b)| (element(&a.1), element(&b.1))))
        }
        (Ok(Any::Collection(old)), Ok(Any::Collection(new))) => {
            let (old, new) = (old.clone().arranged(cx), new.clone().arranged(cx));
            let mut pairs = old.iter().zip(new.iter()).map(|(a, b)| (element(&a), element(&b)));
            Ok(old.len() == new.len() && all(&mut pairs)?)
        }
        (Ok(old), Ok(new)) => Ok(old.equal(new, cx)),
        (old, new) => Ok(old.is_err() && new.is_err()),
    }
}

fn changed<'a>(
    (owner, class): (&'static meta::Class, &meta::Class),
    index: usize,
    verdict: Try<bool>,
    (values, is_secret): ([Res<Any<'a>>; 2], bool),
    cx: Cx<'a>,
) -> Violation {
    let property = &class.properties()[index];
    let name = property.name();
    let facts = ["old value", "new value"].into_iter().zip(values).map(|(text, value)| {
        let (value, tainted) = cx.watching(|| Brief::of(shown(value, cx), CHARACTERS));
        Note::new(text, value, None).into_fact(is_secret || property.__parts.has_secret, tainted)
    });
    let text = format!("{name} = {name}@pre");
    Violation::implied(
        class,
        name,
        ConstraintKind::Constant,
        text,
        verdict.map_err(Into::into),
        Path::default(),
    )
    .with(String::new(), facts.collect())
    .about(Fields::of(owner, &Path::default(), name))
}

/// A generic type with an `#[ocl(constant)]` field, whatever its type arguments.
pub trait DeclaresConstants {}

/// Refuses a generic `T` whose constants would go unchecked, as it is in the model only under
/// bounds that the `impl` lacks.
impl<T: DeclaresConstants + ?Sized> Probe<T> {
    pub fn ocl_are_readable(&self)
    where
        T: OclModel,
    {
    }
}

impl<T: ?Sized> Fallback<T> {
    #[inline]
    pub fn ocl_are_readable(&self) {}
}
