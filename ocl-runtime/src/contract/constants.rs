//! `#[ocl(constant)]`: fields that no method may change.

use alloc::{format, string::String, vec::Vec};

use super::{AtEntry, Call, Checked, ContractViolation};
use crate::{
    ConstraintKind, OclModel, Reason, Report, Violation,
    data::{Any, Brief, Capture, Data, Frozen, Instance, Shown},
    eval::{CHARACTERS, Cx, Note, Res, Try, Undefined, evaluate},
    meta,
    report::Path,
};

/// The values of a receiver's constant fields at entry.
pub struct OldConstants(Vec<(&'static meta::Class, usize, Res<Frozen>)>);

impl AtEntry {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn constants<T: OclModel + ?Sized>(&mut self, enabled: bool, receiver: &T) -> OldConstants {
        OldConstants(if T::HAS_CONSTANTS && enabled {
            self.freeze_constants(receiver)
        } else {
            Vec::new()
        })
    }

    fn freeze_constants<T: OclModel + ?Sized>(
        &mut self,
        receiver: &T,
    ) -> Vec<(&'static meta::Class, usize, Res<Frozen>)> {
        evaluate(receiver, |cx| {
            self.tracking(cx, |cx| {
                let Some(own) = receiver.ocl_own(cx.at_address(receiver)) else {
                    return Vec::new();
                };
                let constants = own
                    .fields()
                    .filter(|(class, index)| class.properties()[*index].__parts.constant);
                let freeze = |value: Any<'_>| Ok(Frozen::of(&value, Capture::Owned)?);
                constants
                    .map(|(class, index)| (class, index, own.field(class, index).and_then(freeze)))
                    .collect()
            })
        })
    }
}

impl OldConstants {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn check<T: OclModel + ?Sized>(
        &self,
        call: Call,
        entry: &AtEntry,
        receiver: &T,
    ) -> Checked {
        if !T::HAS_CONSTANTS {
            return Ok(());
        }
        evaluate(receiver, |cx| {
            let own = receiver.ocl_own(entry.at_exit(cx).at_address(receiver));
            own.map_or(Ok(()), |own| self.compare(call, own))
        })
    }

    fn compare<'a>(&'a self, call: Call, own: Instance<'a>) -> Checked {
        for (class, index, old) in
            self.0.iter().filter(|(class, ..)| own.class().conforms_to(class))
        {
            let old =
                old.as_ref().map_err(|undefined| *undefined).and_then(|old| Ok(old.thaw(own.cx)?));
            let new = own.field(class, *index);
            let verdict =
                unchanged(&old, &new).and_then(|same| own.cx.take_failure().map(|()| same));
            if verdict != Ok(true) {
                let violation = changed(class, *index, verdict, [old, new], own.cx);
                return Err(ContractViolation::new(call, Report::new(alloc::vec![violation], 0)));
            }
        }
        Ok(())
    }
}

/// Compares what a field owns part by part, and what it only points to by identity.
fn unchanged<'a>(old: &Res<Any<'a>>, new: &Res<Any<'a>>) -> Try<bool> {
    let element = |element: &Option<Any<'a>>| element.clone().ok_or(Undefined::Null);
    let all = |pairs: &mut dyn Iterator<Item = (Res<Any<'a>>, Res<Any<'a>>)>| {
        pairs
            .map(|(old, new)| unchanged(&old, &new))
            .find(|same| *same != Ok(true))
            .unwrap_or(Ok(true))
    };
    match (old, new) {
        (Err(Undefined::Invalid(Reason::NotANumber)), _) => {
            Ok(matches!(new, Err(Undefined::Invalid(Reason::NotANumber))))
        }
        (Err(Undefined::Invalid(reason)), _) | (_, Err(Undefined::Invalid(reason))) => Err(*reason),
        (Ok(Any::Object(old)), Ok(Any::Object(new)))
            if old.whole.as_ghost().is_some_and(|ghost| !ghost.is_bare()) =>
        {
            let mut fields = old
                .fields()
                .map(|(class, index)| (old.field(class, index), new.field(class, index)));
            Ok(old.class() == new.class() && all(&mut fields)?)
        }
        (Ok(Any::Tuple(old)), Ok(Any::Tuple(new))) => {
            all(&mut old.iter().zip(new.iter()).map(|(a, b)| (element(&a.1), element(&b.1))))
        }
        (Ok(Any::Collection(old)), Ok(Any::Collection(new))) => {
            let (old, new) = (old.clone().arranged(), new.clone().arranged());
            let mut pairs =
                old.items().iter().zip(new.items()).map(|(a, b)| (element(a), element(b)));
            Ok(old.items().len() == new.items().len() && all(&mut pairs)?)
        }
        (Ok(old), Ok(new)) => Ok(old.equal(new)),
        (old, new) => Ok(old.is_err() && new.is_err()),
    }
}

fn changed<'a>(
    class: &meta::Class,
    index: usize,
    verdict: Try<bool>,
    values: [Res<Any<'a>>; 2],
    cx: Cx<'a>,
) -> Violation {
    let property = &class.properties()[index];
    let name = property.name();
    let facts = ["old value", "new value"].into_iter().zip(values).map(|(text, value)| {
        let (value, tainted) = cx.watching(|| Brief::of(Shown(value), CHARACTERS));
        Note { text, value, object: None, harmless: false }
            .into_fact(property.is_sensitive(), tainted)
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
}

/// A generic type with an `#[ocl(constant)]` field, whatever its type arguments.
pub trait DeclaresConstants {}

/// Refuses a generic `T` whose constants would go unchecked, as it is in the model only under
/// bounds that the `impl` lacks.
pub struct ConstantsOf<T: ?Sized>(pub core::marker::PhantomData<T>);

impl<T: DeclaresConstants + ?Sized> ConstantsOf<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_are_readable(&self)
    where
        T: OclModel,
    {
    }
}

pub trait NoConstants {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_are_readable(&self) {}
}

impl<T: ?Sized> NoConstants for ConstantsOf<T> {}
