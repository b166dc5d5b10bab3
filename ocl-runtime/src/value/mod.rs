//! The values that evaluation works on. They borrow from the model wherever they can.
//!
//! Nothing here is generic: an element of a built collection, or a part of a tuple, is an [`Any`].

mod any;
mod builder;
mod collection;
mod cursor;
mod finder;
mod foreign;
mod frozen;
mod group;
mod handle;
mod hashes;
mod hashing;
mod instance;
mod linked;
mod literal;
mod number;
mod plain;
mod positions;
mod print;
mod recycle;
mod reflect;
mod roster;
mod store;
mod text;

pub use self::{
    any::{Any, Element, Parts, is_same_name, order_elements, same},
    builder::Builder,
    collection::Coll,
    cursor::Cursor,
    foreign::{Foreign, Ops},
    frozen::{Capture, Duplicate, Frozen, OldObject},
    handle::{Handle, Numbered},
    hashes::Hashes,
    hashing::{Hashing, Met},
    instance::{Instance, Key, Location, SmallId, part_of_key},
    linked::Linked,
    literal::Lit,
    number::{Arithmetic, Number, RealLiteral},
    plain::{Batch, Plain},
    positions::Positions,
    print::{
        Brief, Shown, is_unprintable, shown, write_items, write_parts, write_real, write_string,
    },
    recycle::{tuple, with_stack},
    reflect::{Arguments, Content, KeyReads, OnKey, Reads, Reflect, Task, part_of},
    roster::{Neighbours, Roster},
    store::{Store, sort},
    text::Text,
};
