//! Between the objects that the readers of states give, and the structs that `ocl_model!` writes.

use alloc::{boxed::Box, string::String, vec, vec::Vec};
use core::mem;

use super::{
    datum::{Datum, Id, Object},
    draft::initial,
    schema::Schema,
};
use crate::meta::CollectionKind;

/// The struct for a class or a data type.
pub trait Record: Sized {
    /// Its number in the schema.
    const NUMBER: usize;

    fn from_row(row: &mut Row) -> Self;

    fn to_row(&self, row: &mut Row);

    /// The name of the object.
    fn name(&self) -> &str {
        ""
    }
}

/// The type of a field. The readers of states give only values that conform to it.
pub trait Stored: Sized {
    fn from_datum(datum: Datum) -> Option<Self>;

    fn to_datum(&self) -> Datum;
}

/// The values of one object, which each of its classes takes from or adds to.
pub struct Row {
    pub(super) object: Object,
    /// Those of the object's class, in ascending order.
    features: &'static [usize],
    /// The superclasses that have had their turn.
    entered: Vec<usize>,
}

impl Row {
    pub(super) fn of(schema: &Schema, object: Object) -> Self {
        Self { features: schema.classes[object.class].features, object, entered: Vec::new() }
    }

    /// The row of a new object.
    pub fn new(schema: &'static Schema, class: usize, id: Id) -> Self {
        Self::of(schema, Object { class, id, values: initial(schema, class) })
    }

    pub(super) fn filled<R: Record>(schema: &Schema, record: &R) -> Object {
        let values = vec![Datum::Null; schema.classes[R::NUMBER].features.len()].into();
        let mut row = Self::of(schema, Object { class: R::NUMBER, id: Id::default(), values });
        record.to_row(&mut row);
        row.object
    }

    pub fn class(&self) -> usize {
        self.object.class
    }

    pub fn id(&mut self) -> &mut Id {
        &mut self.object.id
    }

    fn value(&mut self, feature: usize) -> Option<&mut Datum> {
        self.object.values.get_mut(self.features.binary_search(&feature).ok()?)
    }

    pub fn take<T: Stored + Default>(&mut self, feature: usize) -> T {
        self.value(feature).map(mem::take).and_then(T::from_datum).unwrap_or_default()
    }

    pub fn put<T: Stored>(&mut self, feature: usize, value: &T) {
        if let Some(place) = self.value(feature) {
            *place = value.to_datum();
        }
    }

    /// Whether this is the first way to the superclass.
    fn enter(&mut self, class: usize) -> bool {
        let is_first = !self.entered.contains(&class);
        self.entered.extend(is_first.then_some(class));
        is_first
    }

    pub fn take_base<R: Record>(&mut self) -> R {
        self.enter(R::NUMBER);
        R::from_row(self)
    }

    /// A superclass that another one may already hold.
    pub fn take_shared<R: Record>(&mut self) -> Option<Box<R>> {
        self.enter(R::NUMBER).then(|| Box::new(R::from_row(self)))
    }

    pub fn put_base<R: Record>(&mut self, base: Option<&R>) {
        if let Some(base) = base.filter(|_| self.enter(R::NUMBER)) {
            base.to_row(self);
        }
    }
}

/// [`Stored::from_datum`] for a data type.
pub fn data_from<R: Record>(schema: &Schema, datum: Datum) -> Option<R> {
    let Datum::Data(class, values) = datum else { return None };
    Some(R::from_row(&mut Row::of(schema, Object { class, id: Id::default(), values })))
}

/// [`Stored::to_datum`] for a data type.
pub fn data_of<R: Record>(schema: &Schema, value: &R) -> Datum {
    Datum::Data(R::NUMBER, Row::filled(schema, value).values)
}

macro_rules! plain {
    ($($variant:ident $rust:ty),*) => {$(
        impl Stored for $rust {
            fn from_datum(datum: Datum) -> Option<Self> {
                if let Datum::$variant(value) = datum { Some(value) } else { None }
            }

            fn to_datum(&self) -> Datum {
                Datum::$variant(Clone::clone(self))
            }
        }
    )*};
}

plain!(Boolean bool, Integer i64, Real f64, String String, Object Id);

impl Stored for Datum {
    fn from_datum(datum: Datum) -> Option<Self> {
        Some(datum)
    }

    fn to_datum(&self) -> Datum {
        self.clone()
    }
}

impl<T: Stored> Stored for Option<T> {
    fn from_datum(datum: Datum) -> Option<Self> {
        Some(T::from_datum(datum))
    }

    fn to_datum(&self) -> Datum {
        self.as_ref().map_or(Datum::Null, T::to_datum)
    }
}

/// The kind is the feature's to tell.
impl<T: Stored> Stored for Vec<T> {
    fn from_datum(datum: Datum) -> Option<Self> {
        let Datum::Collection(_, elements) = datum else { return None };
        let mut all = Self::with_capacity(elements.len());
        all.extend(elements.into_iter().filter_map(T::from_datum));
        Some(all)
    }

    fn to_datum(&self) -> Datum {
        Datum::Collection(CollectionKind::Sequence, self.iter().map(T::to_datum).collect())
    }
}
