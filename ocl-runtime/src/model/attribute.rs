//! Reading a field, in the way that its `#[ocl(…)]` attributes ask for.

use alloc::vec::Vec;
use core::{marker::PhantomData, ops::Range};

use super::{
    Distinct,
    reader::{OnObject, Reader, Traits, stands_for, walk_erased},
};
use crate::{
    Reason,
    context::{Cx, Way},
    expr::{Expr, Feature, Stored, before_own, note_own},
    memory::Erased,
    meta::{
        self, Property,
        parts::{Holding, PropertyParts},
    },
    outcome::{Flow, Res, Undefined, finish},
    types::{Class, Flag, Kind, OclObject, Type, Val, collection::CollectionType},
    value::{Any, Batch, Handle, KeyReads, OnKey, Plain, Reads, Roster},
    walk::{Access, Field, Walk, Walker},
};

/// The metadata of a field that is an `F`, read with `R`.
pub const fn property<R: Reader<F>, F: ?Sized>(name: &'static str, key: u64) -> Property {
    Property {
        __parts: PropertyParts {
            classes: if R::TRAITS.objects { Some(R::classes) } else { None },
            holding: if R::TRAITS.objects && !R::Shared::VALUE {
                Holding::Composite
            } else {
                Holding::None
            },
            optional: R::TRAITS.optional,
            wrapped: R::TRAITS.wrapped,
            has_secret: R::TRAITS.sensitive,
            derived: false,
            ..PropertyParts::derived(name, key, R::Type::describe)
        },
    }
}

/// The metadata of a property of type `T` that is computed.
pub const fn derived_property<T: Type>(name: &'static str, key: u64) -> Property {
    Property { __parts: PropertyParts::derived(name, key, T::describe) }
}

const fn access<'a, R: Reader<F>, F: ?Sized + 'a>() -> Access<'a> {
    let walk = if R::TRAITS.objects { Some(walk_erased::<F, R> as Walk<'a>) } else { None };
    Access {
        reads: Reads {
            snapshot: snapshot::<R, F>,
            plain_key: no_plain_key,
            plain_parts: None,
            has_parts: None,
            keys: None,
        },
        walk,
        is_empty: if R::TRAITS.objects && <R::Type as Type>::Kind::MANY {
            Some(is_empty::<R, F>)
        } else {
            None
        },
    }
}

#[inline]
fn is_empty<'a, R: Reader<F>, F: ?Sized + 'a>(value: &Erased<'a>) -> bool {
    matches!(value.get::<F>(), Some(value) if R::is_empty(value))
}

/// A field as [`Class::field`] gives it.
#[inline]
pub fn field<'a, R: Reader<F>, F: ?Sized>(value: &'a F) -> Option<Field<'a>> {
    Some(Field { value: Erased::new(value), access: &const { access::<'a, R, F>() } })
}

/// The same for one that is marked `id`.
#[inline]
pub fn id_field<'a, R: Reader<F>, F: ?Sized>(value: &'a F) -> Option<Field<'a>> {
    let access = &const {
        let mut access = access::<'a, R, F>();
        access.reads.plain_key = plain_key::<R, F>;
        if !<R::Type as Type>::Kind::MANY {
            access.reads.has_parts = Some(has_parts::<R, F>);
        }
        if <R::Type as Type>::WIDTH > 1 {
            access.reads.plain_parts = Some(plain_parts::<R, F>);
        }
        access
    };
    Some(Field { value: Erased::new(value), access })
}

/// The same for field `N` of `C`, if it is marked `refs`.
#[inline]
pub fn refs_field<'a, C: Class<Data: 'a>, const N: usize, R: Reader<F>, F: ?Sized>(
    value: &'a F,
) -> Option<Field<'a>> {
    let access = &const {
        let mut access = access::<'a, R, F>();
        access.reads.plain_key = plain_key::<R, F>;
        access.reads.keys =
            Some(KeyReads { each: each_key::<R, F>, plain: plain_keys::<C, N, R, F> });
        access
    };
    Some(Field { value: Erased::new(value), access })
}

fn snapshot<'a, R: Reader<F>, F: ?Sized + 'a>(value: &Erased<'a>, cx: Cx<'a>) -> Res<Any<'a>> {
    match value.get::<F>() {
        Some(value) => R::read(value, cx).snapshot(cx),
        None => Err(Undefined::Invalid(Reason::WrongType)),
    }
}

#[inline]
fn plain_key<'a, R: Reader<F>, F: ?Sized + 'a>(value: &Erased<'a>) -> Option<Plain<'a>> {
    let mut only = None;
    if const { !<R::Type as Type>::Kind::MANY && <R::Type as Type>::WIDTH == 1 } {
        R::plain_keys(value.get::<F>()?, &mut |key| only = Some(key));
    }
    only
}

fn plain_parts<'a, R: Reader<F>, F: ?Sized + 'a>(
    value: &Erased<'a>,
    parts: &mut Vec<Plain<'a>>,
) -> bool {
    value.get::<F>().is_some_and(|value| R::plain_keys(value, &mut |part| parts.push(part)))
}

fn has_parts<'a, R: Reader<F>, F: ?Sized + 'a>(
    value: &Erased<'a>,
    parts: &[Plain<'a>],
    cx: Cx<'a>,
) -> bool {
    let (mut parts, mut are_equal) = (parts.iter(), true);
    let mut compare = |own: Plain<'a>| are_equal &= parts.next().is_some_and(|it| own.is(it, cx));
    matches!(value.get::<F>(), Some(value) if R::plain_keys(value, &mut compare))
        && are_equal
        && parts.len() == 0
}

fn plain_keys<'a, C: Class<Data: 'a>, const N: usize, R: Reader<F>, F: ?Sized + 'a>(
    objects: &Roster<'a>,
    numbers: &mut Range<u32>,
    batch: &mut Batch<'a>,
) {
    let width = const { <<R::Type as Type>::Leaf as Type>::WIDTH };
    batch.width = width;
    while numbers.start < numbers.end && !batch.is_full() {
        let data = match objects.typed::<C::Data>(numbers.start as usize) {
            None if let Some(data) = objects.data(numbers.start, C::CLASS) => data.typed(),
            data => data,
        };
        if let Some(data) = data
            && let Some(field) = C::field(data.get(), N)
            && let Some(field) = field.value.get::<F>()
            && R::plain_keys(field, &mut |key| batch.push(key, width))
        {
            batch.end_row(width);
            numbers.start += 1;
        } else {
            return;
        }
    }
}

fn no_plain_key<'a>(_: &Erased<'a>) -> Option<Plain<'a>> {
    None
}

fn each_key<'a, R: Reader<F>, F: ?Sized + 'a>(
    value: &Erased<'a>,
    cx: Cx<'a>,
    f: OnKey<'_, 'a>,
) -> Res<()> {
    let Some(value) = value.get::<F>() else { return Err(Undefined::Invalid(Reason::WrongType)) };
    let keys = R::read(value, cx);
    if const { R::TRAITS.optional || R::TRAITS.fallible }
        && let Some(undefined) = keys.undefined(cx)
    {
        return Err(undefined);
    }
    Ok(finish(keys.each(true, cx, |key| f(&key.val(cx).into_any())))?)
}

/// Reads a field of `self` in an invariant, which has the Rust value at hand.
#[inline]
pub fn own<'a, R: Reader<F>, F: ?Sized>(field: &'a F, cx: Cx<'a>) -> R::Out<'a> {
    R::read(field, cx)
}

/// As `own`, and notes the value.
#[inline]
pub fn own_noted<'a, R: Reader<F>, F: ?Sized>(
    field: &'a F,
    text: &'static str,
    cx: Cx<'a>,
) -> R::Out<'a> {
    #[cold]
    #[inline(never)]
    fn record<'a, R: Reader<F>, F: ?Sized>(field: &'a F, text: &'static str, cx: Cx<'a>) {
        before_own(cx);
        note_own((), text, R::read(field, cx), cx);
    }
    if cx.is_noting() {
        record::<R, F>(field, text, cx);
    }
    R::read(field, cx)
}

/// The feature that reads field `N` of class `C`, an `F`, with reader `R`.
pub struct Attribute<C, const N: usize, R, F: ?Sized>(PhantomData<fn(C, R, &F)>);

impl<'a, C: Class<Data: 'a>, const N: usize, R: Reader<F>, F: ?Sized + 'a> Feature<'a>
    for Attribute<C, N, R, F>
{
    type Owner = OclObject<C>;
    type Out = R::Out<'a>;

    const IS_FIELD: bool = true;
    const IS_STEADY: bool = !R::TRAITS.changes;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(owner: Val<'a, OclObject<C>>, (): (), cx: Cx<'a>) -> R::Out<'a> {
        let owner = match owner.0 {
            Ok(owner) => owner,
            Err(undefined) => return Stored::lacking(Undefined::Invalid(undefined.reason())),
        };
        if owner.data.is_none()
            && owner.handle.way.is(Way::OLD)
            && let Some(kept) = kept_field(owner.handle.aside(), C::CLASS, N, cx)
        {
            return Stored::restore(kept, cx);
        }
        let (data, cx) = match owner.live(cx) {
            Ok((data, way)) => (data.get(), cx.at(way)),
            Err(reason) => return Stored::lacking(Undefined::Invalid(reason)),
        };
        if let Some(field) = C::field(data, N)
            && let Some(field) = field.value.get::<F>()
        {
            let has_places = const { R::TRAITS.objects };
            R::read(field, if has_places { cx.at_field(C::CLASS.number(), N) } else { cx.loose() })
        } else {
            Stored::lacking(Undefined::Invalid(Reason::WrongType))
        }
    }
}

/// What an object of the old state has kept of a field.
#[cold]
fn kept_field<'a>(
    object: Handle<'a>,
    class: &meta::Class,
    index: usize,
    cx: Cx<'a>,
) -> Option<Res<Any<'a>>> {
    let object = object.instance();
    object.as_old()?.field(class, index, object, cx)
}

/// `#[ocl(sensitive)]`.
pub struct Sensitive<R>(R);

impl<F: ?Sized, R: Reader<F>> Reader<F> for Sensitive<R> {
    type Type = R::Type;
    type Out<'a>
        = R::Out<'a>
    where
        F: 'a;
    type Shared = R::Shared;

    const TRAITS: Traits = Traits { sensitive: true, ..R::TRAITS };
    stands_for!(R);

    #[inline]
    fn read<'a>(field: &'a F, cx: Cx<'a>) -> Self::Out<'a> {
        cx.taint();
        R::read(field, cx)
    }

    fn walk<'a>(field: &'a F, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
        cx.state().has_secrets.set(true);
        walker.within(&[], true, &mut |walker| R::walk(field, cx, walker))
    }

    fn own<'a>(field: &'a F, cx: Cx<'a>, f: OnObject<'_, 'a>) {
        R::own(field, cx, &mut |own, _| f(own, true));
    }

    #[inline]
    fn key(value: &Any<'_>) -> Option<Option<F>>
    where
        F: Sized,
    {
        R::key(value)
    }
}

/// `#[ocl(set)]`, `#[ocl(bag)]` and `#[ocl(ordered_set)]`.
pub struct AsKind<K, R>(K, R);

impl<F: ?Sized, K: Kind, R: Reader<F, Type: CollectionType>> Reader<F> for AsKind<K, R> {
    type Type = K::Of<<R::Type as Type>::Element>;
    type Out<'a>
        = Distinct<K, R::Out<'a>>
    where
        F: 'a;
    type Shared = R::Shared;

    const TRAITS: Traits = R::TRAITS;

    #[inline]
    fn read<'a>(field: &'a F, cx: Cx<'a>) -> Self::Out<'a> {
        Distinct::new(R::read(field, cx))
    }

    #[inline]
    fn walk<'a>(field: &'a F, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
        R::walk(field, cx, walker)
    }

    fn classes(f: &mut dyn FnMut(&'static meta::Class)) {
        R::classes(f);
    }

    #[inline]
    fn plain_keys<'a>(field: &'a F, f: &mut impl FnMut(Plain<'a>)) -> bool {
        R::plain_keys(field, f)
    }
}
