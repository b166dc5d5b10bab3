//! The invariants that `composite`, `abstract` and an optional superclass imply.

use alloc::string::String;

use crate::{
    context::Cx,
    expr::{Verdict, message_value},
    meta,
    scope::{Fault, faulty_part},
    types::{Class, Obj, OclAny, Val},
    value::{Any, Instance},
};

/// Whether no part in property `index` has another container, or contains itself.
pub fn contains_soundly<'a, C: Class>(this: Obj<'a, C>, index: usize, cx: Cx<'a>) -> Verdict<'a> {
    Val::of(faulty_part(this.instance(), (C::CLASS, index), cx).map(|part| part.is_none()))
}

/// Adds the part that does to a message.
pub fn tell_faulty_part<'a, C: Class>(this: Obj<'a, C>, index: usize, to: &mut String, cx: Cx<'a>) {
    tell(this.instance(), (C::CLASS, index), to, cx);
}

fn tell<'a>(whole: Instance<'a>, property: (&meta::Class, usize), to: &mut String, cx: Cx<'a>) {
    if let Ok(Some((part, fault))) = faulty_part(whole, property, cx) {
        message_value(to, cx, || {
            // It shows with its id, which a sensitive field of this whole or of another may hold.
            let parts = &property.0.properties()[property.1].__parts;
            (parts.has_secret || parts.role.is_some_and(|role| role().sensitive))
                .then(|| cx.taint());
            cx.looked_up(part.class());
            Val::<OclAny>(Ok(Any::Object(part)))
        });
        to.push_str(match fault {
            Fault::Shared => " is contained more than once",
            Fault::OnCycle => " is a part of itself",
        });
    }
}

/// Whether the object is of a subclass.
pub fn is_of_subclass<C: Class>(this: Obj<'_, C>) -> Verdict<'_> {
    Val(Ok(this.instance().class() != C::CLASS))
}

/// Whether the object holds superclass `index` of `C`, along any way.
pub fn has_superclass<C: Class>(this: Obj<'_, C>, index: usize) -> Verdict<'_> {
    Val(Ok(this.instance().part(C::CLASS.__parts.supertypes[index]).is_some()))
}
