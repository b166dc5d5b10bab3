//! The trait that puts a Rust type in the model, and the readers that do its work.

use alloc::boxed::Box;
use core::any::TypeId;

use crate::{
    context::Cx,
    expr::{Expr, Stored},
    memory::Erased,
    meta,
    outcome::{Flow, Res},
    types::{Flag, Type, Val, class::Whole},
    value::{Any, Instance, Neighbours, Plain},
    walk::Walker,
};

/// A Rust type that OCL can read.
///
/// Derive it for your own types. The trait has no public items: name it only as a bound, for
/// the type parameters of a generic class.
///
/// ```
/// use ocl_runtime::prelude::*;
///
/// #[derive(OclModel)]
/// #[invariant(bounded: items->size() <= capacity)]
/// struct Stack<T> { items: Vec<T>, capacity: usize }
///
/// #[contract]
/// impl<T: OclModel> Stack<T> {
///     pub fn push(&mut self, item: T) { self.items.push(item) }
/// }
///
/// Stack { items: vec![], capacity: 1 }.push("one");
/// ```
#[diagnostic::on_unimplemented(
    message = "OCL model error: `{Self}` is not in the model",
    label = "OCL cannot read this type",
    note = "derive `OclModel` for it, or mark the field `#[ocl(skip)]` or `#[ocl(opaque)]`",
    note = "describe another crate's type with `#[ocl(remote = …)]`, and mark the field `#[ocl(with = …)]`",
    note = "a type parameter needs the bound `OclModel`"
)]
pub trait OclModel {
    #[doc(hidden)]
    type Reader: Reader<Self>;
}

/// The OCL type of an `F` that `R` reads.
pub type Read<R, F> = <R as Reader<F>>::Type;
/// The OCL type of an `F`.
pub type ModelType<F> = Read<<F as OclModel>::Reader, F>;

/// What is known of every value of a Rust type.
#[derive(Clone, Copy)]
pub struct Traits {
    /// Reading it can give invalid.
    pub fallible: bool,
    /// Reading it can give null.
    pub optional: bool,
    /// A walk can find objects in it.
    pub objects: bool,
    /// It can change behind a shared reference.
    pub changes: bool,
    pub sensitive: bool,
    /// It holds values of another crate's type, which may have other descriptions.
    pub described: bool,
    /// serde may see steps between it and the fields or elements in it.
    pub wrapped: bool,
}

impl Traits {
    pub const NONE: Self = Self {
        fallible: false,
        optional: false,
        objects: false,
        changes: false,
        sensitive: false,
        described: false,
        wrapped: false,
    };

    pub const fn or(self, other: Self) -> Self {
        Self {
            fallible: self.fallible || other.fallible,
            optional: self.optional || other.optional,
            objects: self.objects || other.objects,
            changes: self.changes || other.changes,
            sensitive: self.sensitive || other.sensitive,
            described: self.described || other.described,
            wrapped: self.wrapped || other.wrapped,
        }
    }

    /// For a collection or tuple that holds such values.
    pub const fn in_a_whole(self) -> Self {
        Self { optional: false, wrapped: false, ..self }
    }
}

/// A way to read an `F`. No other crate can name this trait, so each reader is one of this module.
pub trait Reader<F: ?Sized> {
    type Type: Type;
    type Out<'a>: Stored<'a, Type = Self::Type>
    where
        F: 'a;
    /// Whether the objects in it are behind pointers, and so stay put when the value moves.
    type Shared: Flag;

    const TRAITS: Traits = Traits::NONE;
    /// Whether a field of an `own` object is marked `constant`.
    const HAS_CONSTANTS: bool = false;
    /// Whether an `own` object is marked `root`.
    const IS_ROOT: bool = false;
    /// Whether it is one object, which leads to no other. `holds` then validates it.
    const IS_FLAT: bool = false;
    /// Whether every object in it lies within its own bytes.
    const IS_INLINE: bool = false;

    /// Whether it is one object that holds no other, and from which a link may start.
    const IS_LINKED: bool = false;

    fn read<'a>(field: &'a F, cx: Cx<'a>) -> Self::Out<'a>;

    /// As `read`, for a type that `IS_LINKED`. The way in `cx` is the object's, and may be `LISTED`.
    fn read_listed<'a>(field: &'a F, cx: Cx<'a>) -> Self::Out<'a> {
        Self::read(field, cx)
    }

    /// Reads the result of a Rust method.
    fn read_owned<'a>(value: F, cx: Cx<'a>) -> Val<'a, Self::Type>
    where
        F: Sized + 'a,
    {
        Self::read(cx.arena.keep(value), cx.guarded()).val(cx)
    }

    /// The same with all that it holds, for the result of a getter.
    fn snapshot_owned<'a>(value: F, cx: Cx<'a>) -> Res<Any<'a>>
    where
        F: Sized + 'a,
    {
        Self::read(cx.arena.keep(value), cx.guarded()).snapshot(cx)
    }

    #[inline]
    fn walk<'a>(_: &'a F, _: Cx<'a>, _: &mut Walker<'a, '_>) -> Flow {
        Ok(())
    }

    /// Walks the result of a getter. Its objects have no lasting addresses.
    fn walk_owned<'a>(value: F, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow
    where
        F: Sized + 'a,
    {
        let guards = cx.guards();
        cx.state().has_copied.set(true);
        let flow = Self::walk(cx.arena.keep(value), cx.guarded(), walker);
        walker.close(guards);
        flow
    }

    /// Whether it is plain to see that there is nothing to walk.
    #[inline]
    fn is_empty(_: &F) -> bool {
        false
    }

    /// The context of this type, if the value carries one.
    fn context(_: &F, _: TypeId) -> Option<Erased<'_>> {
        None
    }

    /// The value of this type that a pointer leads to, or that is a part of a tuple.
    fn inside(_: &F, _: TypeId) -> Option<Erased<'_>> {
        None
    }

    /// Calls its argument for each class that an `F` can hold without a step through a field.
    fn classes(_: &mut dyn FnMut(&'static meta::Class)) {}

    /// Visits the objects whose invariants and constants are those of this very value: each newtype
    /// that is a class, outermost first, and then the object that they wrap.
    #[inline]
    fn own<'a>(_: &'a F, _: Cx<'a>, _: OnObject<'_, 'a>) {}

    /// Whether the invariants of the `own` objects are true.
    #[inline]
    fn holds<'a>(field: &'a F, cx: Cx<'a>) -> bool {
        let mut all_hold = true;
        Self::own(field, cx, &mut |own, _| all_hold = all_hold && own.holds(cx));
        all_hold
    }

    /// The object, if the type `IS_FLAT`.
    #[inline]
    fn flat(_: &F) -> Option<Whole<'_>> {
        None
    }

    /// The objects of a slice, if each element is one and the type `IS_INLINE`.
    #[inline]
    fn neighbours(_: &[F]) -> Option<Neighbours<'_>>
    where
        F: Sized,
    {
        None
    }

    /// The object and its address, if a borrowed cell that holds it may resolve to it.
    #[inline]
    fn receiver(_: &F) -> Option<(Erased<'_>, usize)> {
        None
    }

    /// Another pointer to the same objects, through which a postcondition sees their new state.
    #[inline]
    fn retain(_: &F) -> Option<F>
    where
        F: Sized,
    {
        None
    }

    /// The map key that equals `value`, or `Some(None)` if no key can. With `None`, the map is searched.
    #[inline]
    fn key(_value: &Any<'_>) -> Option<Option<F>>
    where
        F: Sized,
    {
        None
    }

    /// As `key`, for a key behind a pointer, where it need not be `Sized`.
    #[inline]
    fn boxed_key(_value: &Any<'_>) -> Option<Box<F>> {
        None
    }

    /// Visits the parts of the keys, if the value is a plain one, lacks one, or is a flat collection
    /// of them. Else it gives false, perhaps after visiting some. Those of a Set may repeat.
    #[inline]
    fn plain_keys<'a>(_: &'a F, _: &mut impl FnMut(Plain<'a>)) -> bool {
        false
    }

    /// The value of a map key that may be too large for an Integer.
    fn digits(_: &F) -> Option<u128> {
        None
    }
}

/// Takes an object, and whether it lies in a sensitive field.
pub type OnObject<'f, 'a> = &'f mut dyn FnMut(Instance<'a>, bool);

/// The items of `Reader` for a type that is what it holds, which `$inner` reads.
macro_rules! stands_for {
    ($inner:ty) => {
        const HAS_CONSTANTS: bool = <$inner>::HAS_CONSTANTS;
        const IS_ROOT: bool = <$inner>::IS_ROOT;

        fn classes(f: &mut dyn FnMut(&'static $crate::meta::Class)) {
            <$inner>::classes(f);
        }
    };
}
pub(super) use stands_for;

/// [`Reader::walk`], for a value that has lost its type.
pub(super) fn walk_erased<'a, F: ?Sized + 'a, R: Reader<F>>(
    value: Erased<'a>,
    cx: Cx<'a>,
    walker: &mut Walker<'a, '_>,
) -> Flow {
    match value.get::<F>() {
        Some(value) => R::walk(value, cx, walker),
        None => Ok(()),
    }
}

/// What tells the ways of reading one Rust value apart, if it has several.
#[inline]
pub(super) fn description<F: ?Sized, R: Reader<F>>() -> Option<TypeId> {
    if const { R::TRAITS.described } { Some(typeid::of::<R::Type>()) } else { None }
}

/// `value` if it has this type, or else what is `inside` it.
pub(super) fn find_typed<F: ?Sized, R: Reader<F>>(value: &F, ty: TypeId) -> Option<Erased<'_>> {
    if typeid::of::<F>() == ty { Some(Erased::new(value)) } else { R::inside(value, ty) }
}

impl meta::Class {
    /// The class of the objects that `T` is or holds, if it holds any.
    pub fn of<T: OclModel + ?Sized>() -> Option<&'static Self> {
        ModelType::<T>::describe().class()
    }
}
