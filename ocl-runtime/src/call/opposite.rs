//! Opposite ends. Each is a definition, which a step passes by once its table is made.

use core::marker::PhantomData;

use super::definition::{Code, Def, Defined, Defines, Implementation};
use crate::{
    Reason,
    context::Cx,
    expr::Feature,
    model::Links,
    outcome::{Res, Undefined},
    scope::{AssociationEnd, as_receiver},
    types::{OclObject, OclSet, Type, Val},
    value::{Any, Handle, Linked},
};

/// The feature for definition `N` of `C`, if that is an opposite end: the Set of the `S`s that lead there.
pub struct OppositeEnd<C, const N: usize, S>(PhantomData<fn() -> (C, S)>);

impl<'a, C: Defines<N, (), OclSet<S>> + 'a, const N: usize, S: Type> Feature<'a>
    for OppositeEnd<C, N, S>
{
    type Owner = OclObject<C>;
    type Out = Links<'a, OclSet<S>>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(owner: Val<'a, OclObject<C>>, (): (), cx: Cx<'a>) -> Self::Out {
        let end = AssociationEnd {
            class: C::CLASS,
            index: const { C::CLASS.__parts.properties.len() + N },
        };
        Links::new(match owner.0 {
            Ok(this) => end.short_step(this.handle.way, cx).map_or_else(
                || {
                    call_opposite(
                        end,
                        this.handle.aside(),
                        Def::<C, N, (), OclSet<S>>::run,
                        OclSet::<S>::admits,
                        cx,
                    )
                },
                Ok,
            ),
            Err(undefined) => Err(undefined.reason().into()),
        })
    }
}

/// As [`OppositeEnd`], for an end that is declared as one `S`.
pub struct SingleOppositeEnd<C, const N: usize, S>(PhantomData<fn() -> (C, S)>);

impl<'a, C: Defines<N, (), S> + 'a, const N: usize, S: Type> Feature<'a>
    for SingleOppositeEnd<C, N, S>
{
    type Owner = OclObject<C>;
    type Out = Val<'a, S>;

    #[inline]
    fn apply(owner: Val<'a, OclObject<C>>, (): (), cx: Cx<'a>) -> Self::Out {
        let end = AssociationEnd {
            class: C::CLASS,
            index: const { C::CLASS.__parts.properties.len() + N },
        };
        let this = match owner.0 {
            Ok(this) => this.handle,
            Err(undefined) => return Val::invalid(undefined.reason()),
        };
        match end.short_step(this.way, cx) {
            Some(linked @ Linked { numbers: &[only], .. }) => {
                Val::of_object(linked.numbered(only).into())
            }
            Some(Linked { numbers: [], .. }) => Val(Err(Undefined::Absent)),
            _ => Def::<C, N, (), S>::call_with_care(
                Def::<C, N, (), S>::defined(),
                this.aside(),
                (),
                cx,
            ),
        }
    }
}

/// Calls the definition, and lets later steps do without that if they can.
#[cold]
#[inline(never)]
fn call_opposite<'a>(
    end: AssociationEnd,
    this: Handle<'a>,
    body: Code<'a>,
    admits: fn(&Any<'_>) -> bool,
    cx: Cx<'a>,
) -> Res<Linked<'a>> {
    if let Some(linked) = end.step(this, cx) {
        return Ok(linked);
    }
    let this = as_receiver(this.instance(), end.class, cx);
    let about = &end.class.__parts.definitions[end.index - end.class.properties().len()];
    let defined = Defined { class: end.class, about, body: Implementation::Code(body) };
    let redefined =
        (this.class() != end.class).then(|| defined.redefined(this, &[], &(), cx)).flatten();
    let redefined = redefined.map(|result| {
        result.and_then(|it| if admits(&it) { Ok(it) } else { Err(Reason::WrongType.into()) })
    });
    let Any::Collection(all) =
        redefined.unwrap_or_else(|| defined.call(this, this.class(), &(), cx))?
    else {
        return Err(Reason::WrongType.into());
    };
    end.remember(about.name.1, cx);
    Ok(all.to_linked(cx))
}
