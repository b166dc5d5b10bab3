//! The operations of every value, and of types.

use alloc::{rc::Rc, string::String, vec, vec::Vec};
use core::{fmt::Write, marker::PhantomData};

use super::{
    objects::{AllOf, Container, Contents},
    table::{operations, table},
};
use crate::{
    Reason,
    context::Cx,
    expr::{AnyValue, ElementOf, Expr, Feature, KindOf, Of, Pass, Verdict, type_of},
    meta::{self, CollectionKind},
    outcome::{Res, Try, Undefined, nullable, strict},
    types::{Kind, OclSet, OclString, OclType, Type, Val},
    value::{Any, Coll, Shown, Text},
};

table! {
    AnyNames<T> for AnyValue<T> {
        to_string: ToString<T>,
        is_defined: IsDefined<T, true>,
        is_undefined: IsDefined<T, false>,
        ocl_container: Container<T>,
        ocl_contents: Contents<T>,
        all_instances: AllOf<T>,
    }
}

/// USE's `isDefined` and `isUndefined`.
pub struct IsDefined<T, const DEFINED: bool>(PhantomData<T>);

impl<'a, T: Type, A: Pass<'a, (), P>, P, const DEFINED: bool> Feature<'a, A, P>
    for IsDefined<T, DEFINED>
{
    type Owner = T;
    type Out = Verdict<'a>;

    #[inline]
    fn apply(owner: Val<'a, T>, _: A, _: Cx<'a>) -> Self::Out {
        Val(Ok(owner.0.is_ok() == DEFINED))
    }
}

pub struct ToString<T>(PhantomData<T>);

impl<'a, T: Type, A: Pass<'a, (), P>, P> Feature<'a, A, P> for ToString<T> {
    type Owner = T;
    type Out = Val<'a, OclString>;

    fn apply(owner: Val<'a, T>, _: A, cx: Cx<'a>) -> Self::Out {
        to_string(owner, cx)
    }
}

/// A string as it is, a literal without its `#`, anything else as it prints.
pub fn to_string<'a, E: Expr<'a>>(value: E, cx: Cx<'a>) -> Val<'a, OclString> {
    if E::Type::OUTSIDE {
        Val::invalid(Reason::NotInModel)
    } else {
        Val::of(text_of(value.val(cx).into_any(), cx))
    }
}

fn text_of<'a>(value: Res<Any<'a>>, cx: Cx<'a>) -> Try<Text<'a>> {
    struct Limited(String);

    impl Write for Limited {
        fn write_str(&mut self, text: &str) -> core::fmt::Result {
            Text::check_length(self.0.len() + text.len()).map_err(|_| core::fmt::Error)?;
            self.0.write_str(text)
        }
    }

    match strict(value)? {
        Any::String(text) => Ok(text),
        Any::Literal(literal) => Ok(Text::Borrowed(literal.name)),
        other => {
            let mut text = Limited(String::new());
            write!(text, "{}", Shown(&other, cx)).map_err(|_| Reason::TooLarge)?;
            Text::built(text.0)
        }
    }
}

#[inline]
pub fn is_undefined<'a, E: Expr<'a>>(value: E, cx: Cx<'a>) -> Verdict<'a> {
    Val(Ok(value.undefined(cx).is_some()))
}

#[inline]
pub fn is_invalid<'a, E: Expr<'a>>(value: E, cx: Cx<'a>) -> Verdict<'a> {
    Val(Ok(matches!(value.undefined(cx), Some(Undefined::Invalid(_)))))
}

pub fn ocl_as_set<'a, E: Expr<'a>>(value: E, cx: Cx<'a>) -> Val<'a, OclSet<E::Type>> {
    Val::of(
        nullable(value.val(cx).into_any())
            .and_then(|value| Coll::of(CollectionKind::Set, value.map(Some), cx)),
    )
}

/// What `->` sees: a Set for a single value. A collection stays as it is, even a null one.
pub fn as_source<'a, E: Expr<'a>>(
    value: E,
    cx: Cx<'a>,
) -> Val<'a, Of<KindOf<'a, E>, ElementOf<'a, E>>> {
    if const { KindOf::<E>::MANY } {
        Val::from_any(value.val(cx).into_any())
    } else {
        Val::of_collection(value.collection(cx))
    }
}

pub fn ocl_type<'a, E: Expr<'a>>(value: E, cx: Cx<'a>) -> Val<'a, OclType> {
    Val::of(type_of(value, cx).map(Rc::new))
}

/// The name of a type, used as a value.
pub fn type_value<'a, T: Type>() -> Val<'a, OclType> {
    Val(Ok(Rc::new(T::describe())))
}

type Names = OclSet<OclString>;
type Types = OclSet<OclType>;

operations! {
    TypeNames, of_types for OclType, |cx|;

    name(ty) -> OclString = Text::built(alloc::format!("{ty}"));
    attributes(ty) -> Names = names(&ty, |class| class.attributes().map(meta::Property::name).collect(), cx);
    association_ends(ty) -> Names = names(&ty, |class| class.association_ends().map(meta::Property::name).collect(), cx);
    operations(ty) -> Names = names(&ty, |class| class.operations().iter().map(meta::Operation::name).collect(), cx);
    supertypes(ty) -> Types = types(&ty, |class| class.supertypes().collect(), cx);
    all_supertypes(ty) -> Types = types(&ty, meta::Class::all_supertypes, cx);
}

/// The names of a class's features, inherited ones included.
fn names<'a>(
    ty: &meta::Type,
    of: fn(&meta::Class) -> Vec<&'static str>,
    cx: Cx<'a>,
) -> Try<Coll<'a>> {
    let lineage = if let meta::Type::Class(class) = ty { class.lineage() } else { vec![] };
    Coll::of(
        CollectionKind::Set,
        lineage.into_iter().flat_map(of).map(|name| Some(Any::String(Text::Borrowed(name)))),
        cx,
    )
}

fn types<'a>(
    ty: &meta::Type,
    of: fn(&meta::Class) -> Vec<&'static meta::Class>,
    cx: Cx<'a>,
) -> Try<Coll<'a>> {
    let types = match ty {
        meta::Type::Class(class) => of(class).into_iter().map(meta::Type::Class).collect(),
        meta::Type::Named("Integer") => vec![meta::Type::Named("Real")],
        _ => vec![],
    };
    Coll::of(CollectionKind::Set, types.into_iter().map(|ty| Some(Any::Type(Rc::new(ty)))), cx)
}
