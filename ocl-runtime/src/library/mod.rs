//! OCL's standard library. Each operation is defined here once.
//!
//! An operation after `->` is a function, and a row in the compiler's table. One after `.` is a
//! row in the table of its type, in `numbers`, `strings` or `any`.

mod any;
mod arithmetic;
mod collections;
mod iterators;
mod keys;
mod lazy;
mod literals;
mod logic;
mod matching;
mod numbers;
mod ordered;
#[cfg(feature = "regex")]
mod patterns;
mod sets;
mod strings;

#[cfg(feature = "regex")]
pub use self::patterns::*;
pub use self::{
    any::*, arithmetic::*, collections::*, iterators::*, keys::*, lazy::*, literals::*, logic::*,
    matching::*, numbers::*, ordered::*, sets::*, strings::*,
};

/// Declares the table of a type, with a row for each operation. All are strict: they are invalid
/// if the receiver or an argument is null or invalid.
macro_rules! operations {
    (@list) => { () };
    (@list $first:tt $($rest:tt)*) => { ($first, $crate::library::operations!(@list $($rest)*)) };
    (
        $table:ident, $module:ident for $owner:ty $({ $($extra:ident: $feature:ty),* })?;
        $($name:ident $(| $alias:ident)* ($this:ident $(, $argument:ident: $parameter:ty)*) -> $result:ty = $body:expr;)*
    ) => {
        $crate::library::table! {
            $table<> {
                $($name: $module::$name, $($alias: $module::$name,)*)*
                $($($extra: $feature,)*)?
            }
        }

        #[allow(non_camel_case_types, reason = "each has the name of its operation")]
        pub mod $module {
            $(pub struct $name;)*
        }

        $(impl<'a, A, P> $crate::eval::Feature<'a, A, P> for $module::$name
        where
            A: $crate::eval::Pass<'a, $crate::library::operations!(@list $($parameter)*), P>,
        {
            type Owner = $owner;
            type Out = $crate::eval::Val<'a, $result>;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn apply(owner: $crate::eval::Val<'a, $owner>, arguments: A) -> Self::Out {
                let $crate::library::operations!(@list $($argument)*) = arguments.pass();
                $crate::eval::Val::attempt(#[cfg_attr(not(debug_assertions), inline(always))] || {
                    let $this = owner.strict()?;
                    $(let $argument = $argument.strict()?;)*
                    $body
                })
            }
        })*
    };
}

/// Declares a table of operations.
macro_rules! table {
    ($table:ident<$($generic:ident)?> { $($name:ident: $feature:ty,)* }) => {
        pub struct $table<$($generic,)? D, Outer> {
            $(pub $name: $crate::eval::Found<D, $feature, $crate::types::Yes>,)*
            __outer: Outer,
        }

        impl<$($generic,)? D, Outer: $crate::eval::Table> $crate::eval::Table for $table<$($generic,)? D, Outer> {
            const NEW: Self = Self { $($name: $crate::eval::Table::NEW,)* __outer: Outer::NEW };
        }

        impl<$($generic,)? D, Outer> core::ops::Deref for $table<$($generic,)? D, Outer> {
            type Target = Outer;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn deref(&self) -> &Outer {
                &self.__outer
            }
        }
    };
}

use {operations, table};
