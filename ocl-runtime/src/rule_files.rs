//! What the code that is generated from rule files calls.
//!
//! A rule file may constrain the classes of another crate, so nothing here is implemented for a
//! class. A private marker type stands for the file and carries its definitions.

use alloc::vec::Vec;
use core::marker::PhantomData;

pub use crate::Reason;
use crate::{
    data::{Any, Instance, Obj},
    eval::{Concrete, Feature, Found, Missing, Parameters, Pass, Res, Val, recurse},
    meta,
    model::{Class, Task},
    types::{Flag, Object, OclVoid, Type},
};

/// The type that follows `context`.
#[diagnostic::on_unimplemented(
    message = "OCL rule error: `{Self}` cannot be a context",
    label = "a context is a class without generic parameters"
)]
pub trait ContextType {
    type Class: Concrete;
}

#[diagnostic::do_not_recommend]
impl<C: Concrete> ContextType for Object<C> {
    type Class = C;
}

/// The value of `self` in a rule for class `C`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn context_object<C: Concrete>(instance: Instance<'_>) -> Val<'_, Object<C>> {
    Val(Obj::recover(instance).ok_or(Reason::WrongType.into()))
}

/// Definition `N` of the rule file that `Self` stands for.
pub trait Addition<'a, const N: usize>: 'static {
    type Class: Concrete;
    type Parameters: Parameters<'a>;
    type Result: Type + 'a;
    /// The compiler's hash of the name.
    const NAME: u64;
    /// The file's other definitions of that name.
    const RIVALS: &'static [Rival];

    fn body(this: Obj<'a, Self::Class>, arguments: Values<'a, Self, N>) -> Val<'a, Self::Result>;
}

pub type Values<'a, F, const N: usize> =
    <<F as Addition<'a, N>>::Parameters as Parameters<'a>>::Values;

/// The type of the receivers for which definition `N` is a candidate.
pub trait Offered<const N: usize> {
    type To;
}

/// A definition that may redefine another.
pub struct Rival {
    pub class: fn() -> &'static meta::Class,
    /// Whether a call that could mean either would have found this one.
    pub preferred: bool,
    pub call: for<'a> fn(Instance<'a>, &[Res<Any<'a>>]) -> Option<Res<Any<'a>>>,
}

/// The feature that calls definition `N` of file `F`.
pub struct Added<F, const N: usize>(PhantomData<F>);

impl<'a, F: Addition<'a, N>, const N: usize> Added<F, N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call(this: Obj<'a, F::Class>, arguments: Values<'a, F, N>) -> Val<'a, F::Result> {
        let (this, id) = (this.rebound(), (F::Class::CLASS.number(), F::NAME));
        let body = move |arguments| F::body(this, arguments);
        recurse::<F::Parameters, F::Result>(this.cx(), id, this.instance.address(), arguments, body)
    }

    /// For a dynamically bound call.
    pub fn call_any(instance: Instance<'a>, arguments: &[Res<Any<'a>>]) -> Option<Res<Any<'a>>> {
        Some(Self::call(Obj::recover(instance)?, F::Parameters::recover(arguments)?).into_any())
    }
}

impl<'a, F: Addition<'a, N>, const N: usize, Given, P> Feature<'a, Given, P> for Added<F, N>
where
    Given: Pass<'a, F::Parameters, P>,
{
    type Owner = Object<F::Class>;
    type Out = Val<'a, F::Result>;

    #[inline]
    fn apply(owner: Val<'a, Self::Owner>, arguments: Given) -> Self::Out {
        let (this, arguments) = match owner.strict() {
            Ok(this) => (this, arguments.pass()),
            Err(reason) => return Val(Err(reason.into())),
        };
        if let Some((instance, class)) = Object::<F::Class>::dynamic(&this) {
            let mut values = Vec::new();
            F::Parameters::into_any(arguments.clone(), &mut values);
            let call = Redefined { instance, name: F::NAME, rivals: F::RIVALS, arguments: &values };
            if let Some(result) = call.below(class, instance.class()) {
                return Val::recover(result);
            }
        } else if this.upcast && is_ambiguous(this.instance.class(), F::Class::CLASS, F::RIVALS) {
            return Val(Err(Reason::NotBound.into()));
        }
        Self::call(this, arguments)
    }
}

/// Whether `oclAsType` may have named a class between `actual` and `found` that has a definition
/// of its own. That happens only if the file redefines a name above the line that defines it.
fn is_ambiguous(actual: &meta::Class, found: &meta::Class, rivals: &[Rival]) -> bool {
    let mut passed_over = rivals.iter().filter(|it| !it.preferred).map(|it| (it.class)());
    passed_over
        .any(|class| class != actual && actual.conforms_to(class) && class.conforms_to(found))
}

/// A call that a subclass may answer, by a definition in the file or by its own `#[def]`.
struct Redefined<'a, 'v> {
    instance: Instance<'a>,
    name: u64,
    rivals: &'static [Rival],
    arguments: &'v [Res<Any<'a>>],
}

impl<'a> Redefined<'a, '_> {
    /// What the most specific definition gives, from class `at` up to but without `top`.
    fn below(&self, top: &meta::Class, at: &meta::Class) -> Option<Res<Any<'a>>> {
        if at == top || !at.conforms_to(top) {
            return None;
        }
        let Self { instance, name, rivals, arguments } = *self;
        let in_file = rivals.iter().find(|rival| (rival.class)() == at);
        in_file
            .and_then(|rival| (rival.call)(instance, arguments))
            .or_else(|| {
                let live = match instance.whole.as_ghost() {
                    Some(_) => instance.cx.scope().and_then(|it| it.successor(instance)).ok()?,
                    None => instance,
                };
                live.whole.run(live.cx, at, Task::Define(name, arguments))
            })
            .or_else(|| at.supertypes().find_map(|parent| self.below(top, parent)))
    }
}

/// A fact that only rustc knows, as a type.
pub struct Known<const FACT: bool>;

/// `T`, or a type that no receiver has.
pub trait Unless<T> {
    type Type;
}

impl<T> Unless<T> for Known<false> {
    type Type = T;
}

impl<T> Unless<T> for Known<true> {
    type Type = OclVoid;
}

/// What a table has under a name.
pub trait Presence {
    /// Whether it takes parentheses, if it exists.
    const CALLABLE: Option<bool>;
}

impl Presence for Missing {
    const CALLABLE: Option<bool> = None;
}

impl<D, F, C: Flag> Presence for Found<D, F, C> {
    const CALLABLE: Option<bool> = Some(C::VALUE);
}

/// Whether the table entry that `lookup` gives is an operation, or else a property.
pub const fn has_feature<C: Concrete, E: Presence>(
    _lookup: &impl Fn(&(Val<'static, Object<C>>, ())) -> E,
    operation: bool,
) -> bool {
    matches!(E::CALLABLE, Some(callable) if callable == operation)
}

/// `#[contract(file = …)]` has woven the clauses with this hash into a method of the type.
pub trait Weaves<const HASH: u64> {}

/// Has the constant `WOVEN`, as the inherent one wins where it applies.
pub struct Weaving<T: ?Sized, const HASH: u64>(PhantomData<T>);

impl<T: Weaves<HASH> + ?Sized, const HASH: u64> Weaving<T, HASH> {
    pub const WOVEN: bool = true;
}

pub trait Unwoven {
    const WOVEN: bool = false;
}

impl<T: ?Sized, const HASH: u64> Unwoven for Weaving<T, HASH> {}
