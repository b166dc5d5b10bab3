//! What generated code calls. It is no API, and changes in any release.

pub use alloc::string::String;
pub use core::{
    clone::Clone,
    marker::PhantomData,
    ops::Deref,
    option::Option::{self, None, Some},
    panic::Location,
    primitive::{bool, str, u64, usize},
    result::Result::{self, Err, Ok},
};

pub use ocl_runtime_macros::instrument;
pub use typeid::of as type_id;

#[cfg(feature = "std")]
pub use crate::contract::{Listener, Receives, argument_list, send, was_sent};

#[cfg(feature = "regex")]
pub use crate::library::{CompiledPattern, LiteralPattern};
pub use crate::{
    __ocl_abilities as abilities, __ocl_part_name as part_name, __ocl_read as read_rust,
    Collection, ConstraintKind, ContractViolation, OclModel, Reason, Remote, Scalar, Severity,
    advice::{
        NeverNull, arrowed, arrowed_property, arrowed_result, by_source, loosely, type_of_search,
    },
    call::{
        Added, Addition, Answer, Callee, Conforming, Def, Defines, Exactly, Offered, OppositeEnd,
        Resolved, Rival, Search, Several, SingleOppositeEnd, Unused, argument, ask, callee,
        choosing, chosen, constant, definition, entry, extension_probe, last_resort, method,
        methods, no_offers, or_call, read_or, subclass_probe, text_argument,
    },
    context::Cx,
    contract::{
        ALWAYS, AtEntry, Call, Checked as Outcome, Contracted, DeclaresConstants, Needs,
        address_of, any_element, any_leaf, any_value, check_invariants, clause, first_captured,
        followed, freeze, identity_check, if_receiver, keep_as, keeper, made, moved_identity_check,
        never_returned, result_hint, retention, run_body, travel, violated, with_message,
    },
    expr::{
        Branch, Feature, Hoisted, Marker, Of, Parameters, Types, Verdict, aliases_or, as_type,
        before_own, casting, coercion, coercion_to, collect, element_type, exactly_in_scope_or,
        for_each_of, in_scope, in_scope_or, is_kind_of, is_type_of, keep, leaf_type, let_function,
        message_value, named_types, navigate, navigate_safely, note, note_own, note_undefined,
        note_undefined_result, noted_result, once, once_per_scope, only_property, own_properties,
        part, prefer, properties, read, read_once, released, rust_type_and, rust_types_of,
        scope_types, static_type, taken, tuple, type_and, type_beside, types_of, unify_branches,
        unify_element, unify_elements, val, watched,
    },
    library::{
        Add, CollectionArgument, Divide, Equality, Extremes, Junction, Multiply, Negate, Ordered,
        OrderedCollection, Subtract, Summable, Tolerant, any, as_bag, as_ordered_set, as_sequence,
        as_set, as_source, closure, closure_beyond, closure_with_null, collect_nested, condition,
        constants, div, empty, exists, flatten, for_all, formats, has_no_duplicates, including,
        instances_like, integer, invalid, invalid_as_null, is_empty, is_invalid, is_null,
        is_undefined, is_unique, iterate, matching, matching_in_scope, members, modulo, not,
        not_empty, null, null_as_invalid, ocl_as_set, ocl_type, of_strings, one, pairs_differ,
        powers, range, real, reject, retype, rounding, select, select_by, size, sorted_by,
        sorted_with_null, string, to_string, truth, type_value, undefined, unlimited,
        without_nulls, xor,
    },
    memory::{Promise, Vouches},
    meta::{
        self,
        parts::{
            ClassParts, Definition, Holding, PropertyParts, RuleOptions, Site, Spelling, Step,
            enumeration, invariant, operation, short_name, with_options,
        },
    },
    model::{
        Alternative, Alternatives, AsKind, Attribute, Behind, ConstantOrLiteral, ConstantsOf,
        Context, Describes, Describing, Each, Equatable, Getter, Gotten, HasLiterals, HasSubclass,
        Held, Holds, Inside, Invariants, KeyFor, KeyTarget, Keyed, Literals, Machine, Mirrors,
        ModelType, Newtype, Objects, Opaque, Opener, OwnStates, Qualification, Qualified, Read,
        Refs, RemoteLiterals, RemoteObjects, Sensitive, Sink, StatePath, Subclassed, Subclasses,
        Unwrapped, Variants, WithInvariants, all_instances, at_most_one, contains_soundly,
        derived_property, exactly, field, has_superclass, id_field, in_state, is_of_subclass,
        is_variant, layers, literal, not_reflexive, opposite, ops, own, own_noted, property,
        refs_field, remote, scalar_ops, tell_faulty_part,
    },
    outcome::{Res, Try, Undefined},
    query::{AsScope, export, query},
    rule_files::{
        ContextType, Known, Unless, Weaves, Weaving, context_object, first_compiled, has_feature,
    },
    rust_code::in_query,
    types::{
        self,
        class::{Class, Embedded, Embeds, VariantOf, Whole, class},
        kind::{AbstractKind, BagKind, No, OrderedSetKind, SequenceKind, SetKind, Yes},
        lineage::{Descends, Lineage},
        literals::{Enum, HasVariant},
        names::{End, Found, Key, Missing, Name, Via, located, only_typed},
        object::Obj,
        ocl_type::Type,
        probe::{Probe, probe},
        repr::Val,
        serial::Serial,
        tuple::{PartName, part_names},
    },
    typing::Conforms,
    validate::{Rule, Rules, is_valid_by, no_message, validate_by},
    value::{Any, Arguments, Duplicate, Instance, Ops, RealLiteral},
    walk::{Field, NoScope, SeenFrom},
};

/// The readers of states, and what they are told of a model.
#[cfg(feature = "import")]
pub mod import {
    pub use crate::import::{
        datum::{Datum, Object},
        readers::{DataType, Ids, Listed, OrNull, Untyped, in_order},
        row::{Record, Row, Stored, data_from, data_of},
        schema::{
            Association, Class, Enumeration, Feature, Initial, Links, Literal, Schema, Sort,
            Storage, Type,
        },
        soil::read as read_soil,
        state::{State, from_soil, from_xmi},
        xmi::read as read_xmi,
    };
    #[cfg(feature = "serde")]
    pub use crate::import::{
        json::{deserialize, serialize},
        state::serialized,
    };
    pub use crate::{
        __ocl_serde_for_state as serde_for_state,
        import::{Id, LoadError},
    };
    pub use alloc::{boxed::Box, vec::Vec};
}

/// The traits whose methods answer a probe. Each method has a name that no user's would have.
pub mod probes {
    pub use crate::{
        call::{Chooses as _, Extension as _, ListsSubclasses as _, NoLastResort as _},
        contract::MadeIn as _,
        model::{Borrowed as _, OtherType as _},
        rule_files::Unwoven as _,
        typing::{Cast as _, Unifies as _},
    };
}
