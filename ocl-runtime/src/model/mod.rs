//! From Rust types to the class model: how each is read and walked.

mod attribute;
mod cells;
mod collections;
mod counted;
mod distinct;
mod enums;
mod followed;
mod getters;
mod given;
mod invariants;
mod known_scalars;
mod links;
mod maps;
mod objects;
mod pointers;
mod primitives;
mod qualified;
mod reader;
mod remote;
mod roots;
mod scalar;
mod scrambled;
mod states;
mod structure;
mod tuples;
mod variables;
mod view;
mod wrappers;

#[cfg(feature = "import")]
pub use self::reader::Traits;
#[cfg(feature = "axum")]
pub use self::tuples::Tuples;
pub use self::{
    attribute::{
        AsKind, Attribute, Sensitive, derived_property, field, id_field, own, own_noted, property,
        refs_field,
    },
    collections::{Collection, Each, Inside},
    distinct::Distinct,
    enums::{ConstantOrLiteral, ConstantsOf, HasLiterals, HasSubclass, Literals, literal},
    followed::Links,
    getters::{Getter, Gotten, OtherType, Sink},
    given::{Context, Given},
    invariants::Invariants,
    links::{
        KeyFor, KeyTarget, Listable, Qualification, Refs, all_instances, at_most_one,
        not_reflexive, opposite,
    },
    objects::{HoldsObject, Objects, RemoteObjects, Subclasses, WithInvariants},
    pointers::Behind,
    qualified::{Keyed, Qualified},
    reader::{ModelType, OclModel, OnObject, Read, Reader},
    remote::{Describing, Holds, Mirrors, Remote, RemoteLiterals, exactly, remote},
    roots::{Borrowed, Model},
    scalar::{Abilities, Describes, Equatable, Opaque, Scalar, ops, scalar_ops},
    states::{Machine, Opener, OwnStates, StatePath, in_state, is_variant},
    structure::{contains_soundly, has_superclass, is_of_subclass, tell_faulty_part},
    variables::layers,
    wrappers::{Alternative, Alternatives, Held, Newtype, Subclassed, Unwrapped, Variants},
};
