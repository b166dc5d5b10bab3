//! Running a class's generated code for an object whose class is known only at run time.

use super::{
    Class, Obj,
    class::{Supertypes, Whole},
};
use crate::{
    context::{Cx, Way},
    memory::{Erased, Tagged},
    meta::{
        self,
        shape::{
            has_only_id_of, id_owner, inherits_only_keys, inherits_parts, last_part, next_part,
        },
    },
    outcome::{Flow, Res, Undefined},
    value::{Any, Content, Instance, Reflect, Task, part_of},
    walk::{Field, Walkable, Walker},
};

impl<D, C: Class<Data = D>> Reflect for Tagged<D, C> {
    fn class(&self) -> &'static meta::Class {
        const {
            assert!(
                match id_owner(C::CLASS) {
                    Some(owner) => has_only_id_of(C::CLASS, owner),
                    None => true,
                },
                "OCL model error: a class that inherits an `#[ocl(id)]` cannot have another"
            );
            C::CLASS
        }
    }

    fn data(&self, class: &meta::Class) -> Option<Erased<'_>> {
        match C::CLASS == class {
            true => Some(Erased::new::<D>(self.get())),
            false if const { C::CLASS.__parts.supertypes.is_empty() } => None,
            false => towards::<D, C>(self, class)?.data(class),
        }
    }

    #[inline]
    fn base(&self, index: usize) -> Option<&dyn Reflect> {
        match C::Supertypes::base(self.get(), index) {
            Some(Whole(base)) => Some(base),
            None => None,
        }
    }

    fn field(&self, class: &meta::Class, index: usize) -> Option<Content<'_>> {
        if const { !C::CLASS.__parts.supertypes.is_empty() } && C::CLASS != class {
            return towards::<D, C>(self, class)?.field(class, index);
        }
        match C::field(self.get(), index) {
            Some(Field { value, access }) => Some(Content { value, reads: &access.reads }),
            None => None,
        }
    }

    fn check<'a>(&'a self, whole: Instance<'a>, only: Option<usize>, cx: Cx<'a>) -> Res<bool> {
        let keys_hold = || cx.state().keys_are_sound.get() && whole.way.is(Way::LISTED);
        if const { !C::CLASS.__parts.supertypes.is_empty() }
            && only.is_none()
            && !(const { inherits_only_keys(C::CLASS) } && keys_hold())
        {
            for index in 0..const { C::CLASS.__parts.supertypes.len() } {
                if let Some(base) = self.base(index)
                    && !base.check(whole, None, cx)?
                {
                    return Ok(false);
                }
            }
        }
        let this = Obj::with(whole, self.get());
        C::invariants(self.get(), this, only, cx.at(whole.way.inward()).noting(cx.is_noting()))
    }

    fn run<'a>(&'a self, whole: Instance<'a>, task: Task<'a, '_>, cx: Cx<'a>) -> Res<Any<'a>> {
        match task {
            Task::Define(index, arguments) if const { !C::CLASS.__parts.definitions.is_empty() } => {
                C::define(whole, index, arguments, cx)
            }
            Task::Message(index, message) if const { C::CLASS.__parts.messages } => {
                let this = Obj::with(whole, self.get());
                C::message(self.get(), this, index, message, cx.at(whole.way.loose()));
                Err(Undefined::Null)
            }
            Task::Copy(copy) if const { C::CLASS.is_value() } => {
                *copy = C::copy(self.get());
                Err(Undefined::Null)
            }
            _ => Err(Undefined::Null),
        }
    }
}

/// A superclass of `object` that is or inherits `class`. With only one, the optimiser sees which.
#[inline]
fn towards<'a, D, C: Class<Data = D>>(
    object: &'a Tagged<D, C>,
    class: &meta::Class,
) -> Option<&'a dyn Reflect> {
    if const { C::CLASS.__parts.supertypes.len() == 1 } {
        object.base(0)
    } else {
        part_of(object, class)
    }
}

impl<D, C: Class<Data = D>> Walkable for Tagged<D, C> {
    fn walk_fields<'a>(&'a self, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
        walk_fields::<C>(self.get(), cx, walker)
    }
}

#[inline]
pub fn walk_fields<'a, C: Class + 'a>(
    data: &'a C::Data,
    cx: Cx<'a>,
    walker: &mut Walker<'a, '_>,
) -> Flow {
    if const { inherits_parts(C::CLASS) } {
        walk_bases(C::CLASS, &|index| C::Supertypes::base(data, index), cx, walker)?;
    }
    if const { next_part(C::CLASS, 0).is_some() } {
        let mut next = const { next_part(C::CLASS, 0) };
        while let Some(index) = next {
            if let Some(field) = C::field(data, index)
                && !matches!(field.access.is_empty, Some(is_empty) if is_empty(&field.value))
            {
                let property = &C::CLASS.__parts.properties[index];
                walker.field(property, field, cx.at_field(C::CLASS.number(), index))?;
            }
            next = if Some(index) == const { last_part(C::CLASS) } {
                None
            } else {
                next_part(C::CLASS, index + 1)
            };
        }
    }
    Ok(())
}

fn walk_bases<'a>(
    class: &meta::Class,
    base: &dyn Fn(usize) -> Option<Whole<'a>>,
    cx: Cx<'a>,
    walker: &mut Walker<'a, '_>,
) -> Flow {
    for (index, steps) in class.__parts.embedded.iter().enumerate() {
        if let Some(Whole(base)) = base(index) {
            walker.within(steps, false, &mut |walker| base.walk_fields(cx, walker))?;
        }
    }
    Ok(())
}
