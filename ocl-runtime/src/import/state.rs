//! The `Model` that `ocl_model!` writes: loading it, and its serialized form.

use alloc::vec::Vec;

use super::{datum::Object, error::LoadError, readers::DataType, row::Row, schema::Schema};
use crate::meta;

/// All objects of an imported model.
pub trait State: Default {
    const SCHEMA: &'static Schema;
    /// The superclass of all its classes.
    const OBJECT: &'static meta::Class;
    /// In the order of the schema.
    const ENUMERATIONS: &'static [&'static meta::Enumeration];
    const DATA_TYPES: &'static [DataType];
    /// A class asks this, which must not lead back to it.
    const HAS_DATA_TYPES: bool;

    /// Adds an object to the list of its class.
    fn add(&mut self, row: &mut Row);
}

fn gathered<S: State>(objects: Vec<Object>) -> S {
    let mut state = S::default();
    objects.into_iter().for_each(|object| state.add(&mut Row::of(S::SCHEMA, object)));
    state
}

pub fn from_soil<S: State>(bytes: &[u8]) -> Result<S, LoadError> {
    super::soil::read(S::SCHEMA, bytes).map(gathered)
}

pub fn from_xmi<S: State>(bytes: &[u8]) -> Result<S, LoadError> {
    super::xmi::read(S::SCHEMA, bytes).map(gathered)
}

#[cfg(feature = "serde")]
pub mod serialized {
    use alloc::vec::Vec;

    pub use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Object, Row, Schema, State, gathered};
    use crate::import::{json, row::Record};

    /// The objects of one class.
    pub trait List {
        fn object(&self, schema: &Schema, index: usize) -> Option<Object>;
    }

    impl<R: Record> List for Vec<R> {
        fn object(&self, schema: &Schema, index: usize) -> Option<Object> {
            self.get(index).map(|record| Row::filled(schema, record))
        }
    }

    pub fn write<S: Serializer>(
        schema: &'static Schema,
        lists: &[&dyn List],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let objects = lists.iter().flat_map(|it| (0..).map_while(|at| it.object(schema, at)));
        json::serialize(schema, objects, serializer)
    }

    pub fn read<'de, S: State, D: Deserializer<'de>>(deserializer: D) -> Result<S, D::Error> {
        json::deserialize(S::SCHEMA, deserializer).map(gathered)
    }
}

/// Implements serde's traits for a `Model` with these lists, if this crate has the feature.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __ocl_serde_for_state {
    ($model:ident { $($list:ident)* }) => {
        const _: () = {
            use ::core::result::Result;
            use $crate::__private::import::{State, serialized};

            impl serialized::Serialize for self::$model {
                fn serialize<S: serialized::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                    serialized::write(<Self as State>::SCHEMA, &[$(&self.$list),*], to)
                }
            }

            impl<'de> serialized::Deserialize<'de> for self::$model {
                fn deserialize<D: serialized::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                    serialized::read(from)
                }
            }
        };
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __ocl_serde_for_state {
    ($($model:tt)*) => {};
}
