//! The kinds of collection at the type level, and the kind of each operation's result.

use super::{OclBag, OclCollection, OclOrderedSet, OclSequence, OclSet, Type};
use crate::meta::CollectionKind;

/// A Boolean at the type level.
pub trait Flag: 'static {
    const VALUE: bool;
    type Or<B: Flag>: Flag;
    type And<B: Flag>: Flag;
    type Not: Flag;
    type If<A: Kind, B: Kind>: Kind;
}

pub struct Yes;
pub struct No;

impl Flag for Yes {
    const VALUE: bool = true;
    type Or<B: Flag> = Yes;
    type And<B: Flag> = B;
    type Not = No;
    type If<A: Kind, B: Kind> = A;
}

impl Flag for No {
    const VALUE: bool = false;
    type Or<B: Flag> = B;
    type And<B: Flag> = No;
    type Not = Yes;
    type If<A: Kind, B: Kind> = B;
}

pub trait Kind: 'static {
    const KIND: CollectionKind;
    /// The kind of the empty collection that null stands for.
    const EMPTY: CollectionKind = match Self::KIND {
        CollectionKind::Collection => CollectionKind::Bag,
        kind => kind,
    };
    /// False for a single value, which is a Set only under `->`.
    const MANY: bool = Self::Many::VALUE;
    type Of<T: Type>: Type<Element = T, Leaf = T::Leaf>;
    type Ordered: Flag;
    type Unique: Flag;
    type Abstract: Flag;
    type Many: Flag;

    /// The kind of a result; `otherwise` decides where the static kind is abstract.
    #[inline]
    fn or(otherwise: CollectionKind) -> CollectionKind {
        if Self::Abstract::VALUE { otherwise } else { Self::KIND }
    }
}

macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident: $kind:ident, $of:ident, $many:ty, $ordered:ty, $unique:ty, $abstract:ty;)*) => {$(
        $(#[$doc])*
        pub struct $name;

        impl Kind for $name {
            const KIND: CollectionKind = CollectionKind::$kind;

            type Of<T: Type> = $of<T>;
            type Ordered = $ordered;
            type Unique = $unique;
            type Abstract = $abstract;
            type Many = $many;
        }
    )*};
}

kinds! {
    SetKind: Set, OclSet, Yes, No, Yes, No;
    BagKind: Bag, OclBag, Yes, No, No, No;
    SequenceKind: Sequence, OclSequence, Yes, Yes, No, No;
    OrderedSetKind: OrderedSet, OclOrderedSet, Yes, Yes, Yes, No;
    AbstractKind: Collection, OclCollection, Yes, No, No, Yes;
    /// A value that is no collection.
    Single: Set, OclSet, No, No, Yes, No;
}

type If<F, A, B> = <F as Flag>::If<A, B>;
type And<A, B> = <A as Flag>::And<B>;
type Or<A, B> = <A as Flag>::Or<B>;
type Ordered<K> = <K as Kind>::Ordered;
type Unique<K> = <K as Kind>::Unique;
type UnlessAbstract<A, B, K> =
    If<Or<<A as Kind>::Abstract, <B as Kind>::Abstract>, AbstractKind, K>;

pub type Collected<K> = UnlessAbstract<K, K, If<Ordered<K>, SequenceKind, BagKind>>;
pub type Sorted<K> = If<Unique<K>, OrderedSetKind, SequenceKind>;
pub type Closed<K> = If<Ordered<K>, OrderedSetKind, SetKind>;
pub type Intersected<A, B> = If<Or<Unique<A>, Unique<B>>, SetKind, UnlessAbstract<A, B, BagKind>>;
pub type United<A, B> = UnlessAbstract<
    A,
    B,
    If<
        And<Unique<A>, Unique<B>>,
        If<And<Ordered<A>, Ordered<B>>, OrderedSetKind, SetKind>,
        If<And<Ordered<A>, Ordered<B>>, SequenceKind, BagKind>,
    >,
>;

impl CollectionKind {
    /// As `Collected`, at run time.
    #[inline]
    pub(crate) fn collected(self) -> Self {
        if self.is_ordered() { Self::Sequence } else { Self::Bag }
    }

    /// As `Intersected`, at run time.
    pub(crate) fn intersected(self, other: Self) -> Self {
        if self.is_unique() || other.is_unique() { Self::Set } else { Self::Bag }
    }

    /// As `United`, at run time.
    pub(crate) fn united(self, other: Self) -> Self {
        match (self.is_unique() && other.is_unique(), self.is_ordered() && other.is_ordered()) {
            (true, true) => Self::OrderedSet,
            (true, false) => Self::Set,
            (false, true) => Self::Sequence,
            (false, false) => Self::Bag,
        }
    }
}
