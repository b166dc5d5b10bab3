//! A state in JSON, or in any other format of serde's that describes itself.
//!
//! ```json
//! { "projects": [{ "ocl_id": "research", "budget": 12000, "members": ["ann"] }] }
//! ```
//!
//! A value of type `OclAny` says what it is: `{ "Integer": 1 }`, `{ "Literal": "Colour::red" }`,
//! `{ "Set": [{ "Object": "ann" }] }`. A Real that is not finite is a string, such as `"Infinity"`.

mod links;
mod read;
mod tree;
mod values;
mod write;

pub use self::{read::deserialize, write::serialize};
use super::schema::Type;
use crate::meta::CollectionKind;

/// The member that names an object.
const ID: &str = "ocl_id";
/// The member that names the data type of a value.
const TYPE: &str = "ocl_type";

/// Whether a type leaves open what its values are. `Collection(T)` does not tell their kind.
fn is_tagged(ty: Type) -> bool {
    matches!(ty, Type::Any | Type::Collection(CollectionKind::Collection, _))
}
