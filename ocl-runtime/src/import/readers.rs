//! How OCL reads the fields of an imported model.

use alloc::{boxed::Box, format, rc::Rc, string::ToString, vec::Vec};
use core::marker::PhantomData;

use super::{
    datum::{Datum, Id, Object},
    row::{Record, Row},
    schema::Literal,
    state::State,
};
use crate::{
    OclModel, Reason,
    context::Cx,
    expr::{Expr, Stored},
    meta,
    model::{Each, Inside, Objects, Reader, Traits},
    outcome::{Flow, Res, Try, Undefined, nullable},
    report::Segment,
    scope::Scope,
    types::{Class, Kind, No, OclObject, OclSequence, OclString, Type, Val, Yes},
    value::{Any, Coll, Lit, Number, Text},
    walk::Walker,
};

/// Reads an [`Id`] as a String.
pub struct Ids;

#[diagnostic::do_not_recommend]
impl OclModel for Id {
    type Reader = Ids;
}

impl Reader<Id> for Ids {
    type Type = OclString;
    type Out<'a> = Val<'a, OclString>;
    type Shared = No;

    #[inline]
    fn read<'a>(id: &'a Id, _: Cx<'a>) -> Self::Out<'a> {
        Val(Ok(Text::Borrowed(id)))
    }
}

/// Reads an optional collection, which without a value is null and not empty.
pub struct OrNull<R>(R);

impl<T, R: Reader<T>> Reader<Option<T>> for OrNull<R> {
    type Type = R::Type;
    type Out<'a>
        = R::Out<'a>
    where
        T: 'a;
    type Shared = No;
    const TRAITS: Traits = Traits { optional: true, ..R::TRAITS };

    fn read<'a>(value: &'a Option<T>, cx: Cx<'a>) -> Self::Out<'a> {
        value.as_ref().map_or_else(|| Stored::lacking(Undefined::Null), |it| R::read(it, cx))
    }

    fn walk<'a>(value: &'a Option<T>, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
        value.as_ref().map_or(Ok(()), |it| R::walk(it, cx, walker))
    }

    fn classes(f: &mut dyn FnMut(&'static meta::Class)) {
        R::classes(f);
    }
}

/// Reads the objects of one class. A path shows the name of each, and points to its position.
pub struct Listed;

type Plainly = Each<Objects, Inside>;

impl<C: Class<Data = C> + Record> Reader<Vec<C>> for Listed {
    type Type = OclSequence<OclObject<C>>;
    type Out<'a>
        = <Plainly as Reader<Vec<C>>>::Out<'a>
    where
        C: 'a;
    type Shared = No;
    const TRAITS: Traits = <Plainly as Reader<Vec<C>>>::TRAITS;

    fn read<'a>(all: &'a Vec<C>, cx: Cx<'a>) -> Self::Out<'a> {
        Plainly::read(all, cx)
    }

    fn walk<'a>(all: &'a Vec<C>, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
        let (cx, paths) = (cx.loose(), walker.wants().paths);
        for (index, object) in all.iter().enumerate() {
            let mut walk = |walker: &mut Walker<'a, '_>| Objects::walk(object, cx, walker);
            match paths {
                true => walker.step(&|_| named(object.name(), index), &mut walk)?,
                false => walk(walker)?,
            }
        }
        Ok(())
    }

    fn classes(f: &mut dyn FnMut(&'static meta::Class)) {
        f(C::CLASS);
    }
}

fn named(name: &str, index: usize) -> Segment {
    Segment::key(&format!("'{name}'"), &index.to_string())
}

/// How to make a value of a data type from a [`Datum`].
pub struct DataType {
    number: usize,
    class: &'static meta::Class,
    read: for<'a> fn(&mut Row, Cx<'a>) -> Res<Any<'a>>,
    walk: for<'a> fn(&mut Row, Cx<'a>, &mut Walker<'a, '_>) -> Flow,
}

impl DataType {
    pub const fn of<C: Class<Data = C> + Record + 'static>() -> Self {
        Self {
            number: C::NUMBER,
            class: C::CLASS,
            read: |row, cx| Objects::read_owned(C::from_row(row), cx).into_any(),
            walk: |row, cx, walker| Objects::walk_owned(C::from_row(row), cx, walker),
        }
    }

    fn find<S: State>(class: usize, values: &[Datum]) -> Option<(&'static Self, Row)> {
        let found = S::DATA_TYPES.iter().find(|it| it.number == class)?;
        let object = Object { class, id: Id::default(), values: Box::from(values) };
        Some((found, Row::of(S::SCHEMA, object)))
    }
}

/// Reads a [`Datum`] in the model `S` as a `T`. One of another type is invalid.
pub struct Untyped<S, T>(PhantomData<fn(S, T)>);

impl<S: State, T: Type> Reader<Datum> for Untyped<S, T> {
    type Type = T;
    type Out<'a> = Val<'a, T>;
    /// It does not contain the objects that it names.
    type Shared = Yes;
    const TRAITS: Traits =
        Traits { fallible: true, optional: true, objects: S::HAS_DATA_TYPES, ..Traits::NONE };

    fn read<'a>(datum: &'a Datum, cx: Cx<'a>) -> Self::Out<'a> {
        Val::checked(value::<S>(datum, cx))
    }

    fn walk<'a>(datum: &'a Datum, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
        walk::<S>(datum, cx.loose(), walker)
    }

    fn classes(f: &mut dyn FnMut(&'static meta::Class)) {
        S::DATA_TYPES.iter().for_each(|it| f(it.class));
    }
}

fn value<'a, S: State>(datum: &'a Datum, cx: Cx<'a>) -> Res<Any<'a>> {
    let element = |datum| nullable(value::<S>(datum, cx));
    Ok(match datum {
        Datum::Null => return Err(Undefined::Null),
        Datum::Boolean(truth) => Any::Boolean(*truth),
        Datum::Integer(n) => Any::Number(Number::Integer((*n).into())),
        Datum::Real(x) if x.is_nan() => return Err(Reason::NotANumber.into()),
        Datum::Real(x) => Any::Number(Number::Double(*x)),
        Datum::String(text) => Any::String(Text::Borrowed(text)),
        Datum::Literal(it) => Any::Literal(literal::<S>(it).ok_or(Reason::WrongType)?),
        Datum::Object(id) => {
            cx.looked_up(S::OBJECT);
            let found = Scope::of(cx)?.with_id(S::OBJECT, &Any::String(Text::Borrowed(id)), cx);
            Any::Object(found.ok_or(Reason::DanglingKey)?)
        }
        Datum::Data(class, values) => {
            let (ty, mut row) = DataType::find::<S>(*class, values).ok_or(Reason::WrongType)?;
            (ty.read)(&mut row, cx)?
        }
        Datum::Collection(kind, elements) => {
            let elements = elements.iter().map(element).collect::<Try<Vec<_>>>()?;
            Any::Collection(Coll::of(*kind, elements, cx)?)
        }
        Datum::Tuple(parts) => {
            let parts = parts.iter().map(|(name, part)| Ok((*name, element(part)?)));
            Any::Tuple(Rc::new(parts.collect::<Try<_>>()?))
        }
    })
}

fn literal<S: State>(literal: &Literal) -> Option<Lit> {
    let mut all = S::SCHEMA.enumerations.iter().zip(S::ENUMERATIONS);
    let found = all.find(|(it, _)| it.literals.as_ptr_range().contains(&&raw const *literal))?;
    Some(Lit::at(found.1, literal.index))
}

/// Leads to the values of data types, which may have invariants.
fn walk<'a, S: State>(datum: &'a Datum, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
    let mut step = |segment: Segment, part: &'a Datum| {
        walker.step(&|_| segment.clone(), &mut |walker| walk::<S>(part, cx, walker))
    };
    match datum {
        Datum::Collection(_, elements) => {
            elements.iter().enumerate().try_for_each(|(at, it)| step(Segment::Index(at), it))
        }
        Datum::Tuple(parts) => {
            parts.iter().try_for_each(|(name, it)| step(Segment::Field(name), it))
        }
        Datum::Data(class, values) => DataType::find::<S>(*class, values)
            .map_or(Ok(()), |(ty, mut row)| (ty.walk)(&mut row, cx, walker)),
        _ => Ok(()),
    }
}

/// The objects of an end in the order of the scope, which is that in which they were made.
pub fn in_order<'a, E: Expr<'a>, T: Type>(all: E, cx: Cx<'a>) -> Val<'a, T> {
    Val::from_any(
        all.collection(cx)
            .and_then(|all| Coll::of(T::Kind::KIND, all.iter(), cx))
            .map(Any::Collection)
            .map_err(Into::into),
    )
}
