//! The definitions that a rule file adds to classes.
//!
//! A rule file may constrain the classes of another crate, so nothing is implemented for a class. A
//! private marker type stands for the file and carries its definitions.

use core::marker::PhantomData;

use super::{
    definition::{Defined, Implementation},
    search::{Declared, Hit},
};
use crate::{
    context::Cx,
    expr::{Expr, Feature, Parameters, Pass},
    memory::Promise,
    meta::{self, parts::Definition},
    outcome::Res,
    types::{
        Class, Fallback, OclObject, Probe, Type, Val, class::Concrete, names::Missing,
        ocl_type::Proper,
    },
    typing::Conforms,
    value::{Any, Arguments, Instance},
};

/// Definition `N` of the rule file that `Self` stands for.
pub trait Addition<const N: usize>: 'static {
    type Class: Concrete;
    type Parameters: Parameters;
    type Result: Type;

    const ABOUT: Definition;
    /// The file's other definitions of that name.
    const RIVALS: &'static [Rival];

    fn body<'a>(this: Instance<'a>, arguments: &dyn Arguments<'a>, cx: Cx<'a>) -> Res<Any<'a>>;
}

/// The type of the receivers for which definition `N` is a candidate.
pub trait Offered<const N: usize> {
    type To;
}

/// An [`Addition`] that has lost its type.
pub struct InFile {
    pub(super) class: &'static meta::Class,
    pub(super) about: &'static Definition,
    body: for<'a> fn(Instance<'a>, &dyn Arguments<'a>, Cx<'a>) -> Res<Any<'a>>,
}

impl InFile {
    #[inline]
    pub(super) fn defined<'a>(&self) -> Defined<'a> {
        Defined { class: self.class, about: self.about, body: Implementation::Code(self.body) }
    }
}

/// A definition that may redefine another.
pub struct Rival {
    pub(super) definition: fn() -> InFile,
    /// Whether a call that could mean either would have found this one.
    pub(super) preferred: bool,
}

/// The feature that calls definition `N` of file `F`.
pub struct Added<F, const N: usize>(PhantomData<F>);

impl<F: Addition<N>, const N: usize> Added<F, N> {
    #[inline]
    fn in_file() -> InFile {
        InFile { class: F::Class::CLASS, about: &F::ABOUT, body: F::body }
    }

    pub const fn rival(_: Promise, preferred: bool) -> Rival {
        Rival { definition: Self::in_file, preferred }
    }
}

impl<'a, F: Addition<N>, const N: usize, Given: Pass<'a, F::Parameters, P>, P> Feature<'a, Given, P>
    for Added<F, N>
{
    type Owner = OclObject<F::Class>;
    type Out = Val<'a, F::Result>;

    #[inline]
    fn apply(owner: Val<'a, Self::Owner>, arguments: Given, cx: Cx<'a>) -> Self::Out {
        match owner.0 {
            Ok(this) => Self::in_file().defined().call_as(
                this.instance(),
                F::RIVALS,
                &arguments.pass(cx),
                cx,
            ),
            Err(undefined) => Val::invalid(undefined.reason()),
        }
    }
}

/// Finds out whether a `T` is an object of class `C`, for a feature that no table lists.
#[inline]
pub fn extension_probe<'a, C, E: Expr<'a>>(_: &E) -> Probe<(E::Type, C)> {
    Probe::NEW
}

/// It is a trait so that rustc can infer the way `P`.
pub trait Extension<'a, T: Conforms<C, P>, C: Type, P> {
    #[inline]
    fn ocl_extension<F>(
        &self,
        feature: PhantomData<F>,
        owner: &impl Expr<'a, Type = T>,
        cx: Cx<'a>,
    ) -> Hit<Declared<'a, C, F>> {
        Hit(Declared(T::convert(owner.clone().val(cx)), feature))
    }
}

impl<T: Conforms<C, P> + Proper, C: Type, P> Extension<'_, T, C, P> for Probe<(T, C)> {}

impl<T> Fallback<T> {
    #[inline]
    pub fn ocl_extension<F, E>(&self, _: PhantomData<F>, _: &E, _: Cx<'_>) -> Missing {
        Missing
    }
}
