//! The operations of every value, and of types.

use alloc::{rc::Rc, string::String, vec, vec::Vec};
use core::{fmt::Write, marker::PhantomData};

use super::{operations, table};
use crate::{
    Reason,
    data::{Any, Coll, Data, Text},
    eval::{ElementOf, Expr, Feature, KindOf, Of, Operand, Pass, Try, Undefined, Val},
    meta::{self, CollectionKind},
    types::{Boolean, Kind, OclString, OclType, Set, Type},
};

table! { AnyNames<T> { to_string: ToString<T>, is_defined: IsDefined<T, true>, is_undefined: IsDefined<T, false>, } }

/// USE's `isDefined` and `isUndefined`.
pub struct IsDefined<T, const DEFINED: bool>(PhantomData<T>);

impl<'a, T: Type + 'a, A: Pass<'a, (), P>, P, const DEFINED: bool> Feature<'a, A, P>
    for IsDefined<T, DEFINED>
{
    type Owner = T;
    type Out = Val<'a, Boolean>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(owner: Val<'a, T>, _: A) -> Self::Out {
        Val::new(owner.0.is_ok() == DEFINED)
    }
}

pub struct ToString<T>(PhantomData<T>);

impl<'a, T: Type + 'a, A: Pass<'a, (), P>, P> Feature<'a, A, P> for ToString<T> {
    type Owner = T;
    type Out = Val<'a, OclString>;

    fn apply(owner: Val<'a, T>, _: A) -> Self::Out {
        to_string(owner)
    }
}

/// A string as it is, a literal without its `#`, anything else as it prints.
pub fn to_string<'a, E: Expr<'a>>(value: E) -> Val<'a, OclString> {
    struct Limited(String);

    impl Write for Limited {
        fn write_str(&mut self, text: &str) -> core::fmt::Result {
            Text::check_length(self.0.len() + text.len()).map_err(|_| core::fmt::Error)?;
            self.0.write_str(text)
        }
    }

    Val::attempt(|| match value.into_val().strict()?.into_any() {
        Any::String(text) => Ok(text),
        Any::Literal(literal) => Ok(Text::Borrowed(literal.name)),
        other => {
            let mut text = Limited(String::new());
            write!(text, "{other}").map_err(|_| Reason::TooLarge)?;
            Text::built(text.0)
        }
    })
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_undefined<'a, E: Expr<'a>>(value: E) -> Val<'a, Boolean> {
    Val::new(value.undefined().is_some())
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_invalid<'a, E: Expr<'a>>(value: E) -> Val<'a, Boolean> {
    Val::new(matches!(value.undefined(), Some(Undefined::Invalid(_))))
}

pub fn ocl_as_set<'a, E: Expr<'a>>(value: E) -> Val<'a, Set<E::Type>> {
    Val::attempt(|| Coll::of(CollectionKind::Set, value.value().nullable()?.map(Some)))
}

/// What `->` sees: a Set for a single value. A collection stays as it is, even a null one.
pub fn as_source<'a, E: Expr<'a>>(value: E) -> Val<'a, Of<KindOf<'a, E>, ElementOf<'a, E>>> {
    match value.undefined() {
        Some(undefined) if KindOf::<E>::MANY => Val(Err(undefined)),
        _ => Val::of_collection(value.collection()),
    }
}

pub fn ocl_type<'a, E: Expr<'a>>(value: E) -> Val<'a, OclType> {
    Val::of_try(crate::rules::type_of(value).map(Rc::new))
}

/// The name of a type, used as a value.
pub fn type_value<'a, T: Type>() -> Val<'a, OclType> {
    Val::new(Rc::new(T::describe()))
}

type Names = Set<OclString>;
type Types = Set<OclType>;

operations! {
    TypeNames, ocl_type for OclType;
    name(ty) -> OclString = Text::built(alloc::format!("{ty}"));
    attributes(ty) -> Names = names(&ty, |class| class.attributes().map(meta::Property::name).collect());
    association_ends(ty) -> Names = names(&ty, |class| class.association_ends().map(meta::Property::name).collect());
    operations(ty) -> Names = names(&ty, |class| class.operations().iter().map(meta::Operation::name).collect());
    supertypes(ty) -> Types = types(&ty, |class| class.supertypes().collect());
    all_supertypes(ty) -> Types = types(&ty, meta::Class::all_supertypes);
}

/// The names of a class's features, inherited ones included.
fn names<'a>(ty: &meta::Type, of: fn(&meta::Class) -> Vec<&'static str>) -> Try<Coll<Text<'a>>> {
    let lineage = if let meta::Type::Class(class) = ty { class.lineage() } else { vec![] };
    Coll::of(
        CollectionKind::Set,
        lineage.into_iter().flat_map(of).map(|name| Some(Text::Borrowed(name))),
    )
}

fn types(
    ty: &meta::Type,
    of: fn(&meta::Class) -> Vec<&'static meta::Class>,
) -> Try<Coll<Rc<meta::Type>>> {
    let types = match ty {
        meta::Type::Class(class) => of(class).into_iter().map(meta::Type::Class).collect(),
        meta::Type::Named("Integer") => vec![meta::Type::Named("Real")],
        _ => vec![],
    };
    Coll::of(CollectionKind::Set, types.into_iter().map(|ty| Some(Rc::new(ty))))
}
