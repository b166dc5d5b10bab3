//! From Rust types to the class model.

mod attribute;
mod binding;
mod class;
mod collections;
mod derived;
mod enums;
mod known_scalars;
mod layers;
mod maps;
mod parts;
mod pointers;
mod primitives;
mod reflect;
mod scalar;
mod view;

use core::any::Any;

pub use self::{
    attribute::*, binding::*, class::*, collections::*, derived::*, enums::*, layers::*, maps::*,
    parts::*, reflect::*, scalar::*, view::*,
};
use crate::{
    data::Obj,
    eval::{Cx, Expr, Flow, Res, Stored, Val},
    types::{Flag, Type},
    validate::{Step, Visitor, Walker},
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
    note = "a type parameter needs the bound `OclModel`"
)]
pub trait OclModel {
    #[doc(hidden)]
    type Type: Type;
    #[doc(hidden)]
    type Out<'a>: Stored<'a, Type = Self::Type>
    where
        Self: 'a;
    /// Whether the objects in it are behind pointers, and so stay put when the value moves.
    #[doc(hidden)]
    type Shared: Flag;

    /// Whether reading it can give invalid.
    #[doc(hidden)]
    const FALLIBLE: bool = false;
    /// Whether reading it can give null.
    #[doc(hidden)]
    const OPTIONAL: bool = false;
    /// Whether `walk` can find anything.
    #[doc(hidden)]
    const HAS_OBJECTS: bool = false;

    /// Whether a field is marked `constant`.
    #[doc(hidden)]
    const HAS_CONSTANTS: bool = false;
    /// Whether the type is marked `root`.
    #[doc(hidden)]
    const ROOT: bool = false;

    /// This and the next two are all that the derive asks of a plain field. As each is an item of
    /// this trait, a type without it gives identical errors, which rustc shows once.
    #[doc(hidden)]
    const FIELD: PropertyParts = PropertyParts::field::<Self, Natural>("", "");

    #[doc(hidden)]
    fn ocl_snapshot<'a, C: Get<N, Self>, const N: usize>(
        owner: Obj<'a, C>,
    ) -> Res<crate::data::Any<'a>>
    where
        Self: Sized + 'a,
    {
        Attribute::<C, N, Self>::snapshot(owner)
    }

    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_walk_field<'a, C: Class, V: Visitor<'a>>(
        &'a self,
        index: usize,
        steps: &[Step],
        cx: Cx<'a>,
        walker: &mut Walker<'a, V>,
    ) -> Flow
    where
        Self: Sized,
    {
        walker.field::<C, Self>(index, steps, self, cx)
    }

    #[doc(hidden)]
    fn ocl_read<'a>(&'a self, cx: Cx<'a>) -> Self::Out<'a>;

    /// Reads the result of a Rust method.
    #[doc(hidden)]
    #[inline]
    fn ocl_read_owned<'a>(self, cx: Cx<'a>) -> Val<'a, Self::Type>
    where
        Self: Sized + 'a,
    {
        cx.keep(self).ocl_read(cx.guarded()).into_val()
    }

    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_walk<'a, V: Visitor<'a>>(&'a self, _: Cx<'a>, _: &mut Walker<'a, V>) -> Flow {
        Ok(())
    }

    /// The object whose invariants and constants are those of this very value.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_own<'a>(&'a self, _: Cx<'a>) -> Option<crate::data::Instance<'a>> {
        None
    }

    /// Another pointer to the same objects, through which a postcondition sees their new state.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_retain(&self) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }

    /// The map key that equals `value`, or `Some(None)` if no key can. With `None`, the map is searched.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_key(_value: &crate::data::Any<'_>) -> Option<Option<Self>>
    where
        Self: Sized,
    {
        None
    }

    /// As `ocl_key`, for a key behind a pointer, where it need not be `Sized`.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_boxed_key(_value: &crate::data::Any<'_>) -> Option<alloc::boxed::Box<Self>> {
        None
    }

    /// How serde spells the value as a map key, if not as OCL does.
    #[doc(hidden)]
    fn ocl_serialized_name(&self) -> Option<&'static str> {
        None
    }

    /// With `ocl_from_receiver`, lets a borrowed cell resolve to the receiver that it holds.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_as_receiver(&self) -> Option<&dyn Any> {
        None
    }

    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_from_receiver(_: &dyn Any) -> Option<&Self> {
        None
    }
}

/// The name of a type without its module path.
pub fn short_name<T: ?Sized>() -> &'static str {
    let name = core::any::type_name::<T>();
    let head = name.split('<').next().unwrap_or(name);
    head.rsplit("::").next().unwrap_or(head)
}

/// FNV-1a, as the compiler hashes a name in its canonical spelling.
pub const fn name_key(name: &str) -> u64 {
    let (mut hash, mut rest) = (0xcbf2_9ce4_8422_2325_u64, name.as_bytes());
    while let [byte, tail @ ..] = rest {
        hash = (hash ^ *byte as u64).wrapping_mul(0x0100_0000_01b3);
        rest = tail;
    }
    hash
}
