//! Declaring the operations that follow a dot.

/// Declares the table of a type, with a row for each operation. All are strict: they are invalid if
/// the receiver or an argument is null or invalid.
macro_rules! operations {
    (@list) => { () };
    (@list $first:tt $($rest:tt)*) => { ($first, $crate::library::table::operations!(@list $($rest)*)) };
    (
        $table:ident, $module:ident for $owner:ty, |$cx:ident| $({ $($extra:ident: $feature:ty),* })?;
        $($name:ident $(| $alias:ident)* ($this:ident $(, $argument:ident: $parameter:ty)*) -> $result:ty = $body:expr;)*
    ) => {
        $crate::library::table::table! {
            $table<> for $owner {
                $($name: $module::$name, $($alias: $module::$name,)*)*
                $($($extra: $feature,)*)?
            }
        }

        #[allow(non_camel_case_types, reason = "each has the name of its operation")]
        pub mod $module {
            $(pub struct $name; $(pub type $alias = $name;)*)*
        }

        $(impl $module::$name {
            #[inline]
            #[allow(unused_variables, reason = "few need the context")]
            pub fn of<'a>(
                owner: $crate::types::Val<'a, $owner>,
                $($argument: $crate::types::Val<'a, $parameter>,)*
                $cx: $crate::context::Cx<'a>,
            ) -> $crate::types::Val<'a, $result> {
                #[inline]
                fn strictly<'a>(
                    owner: $crate::types::Val<'a, $owner>,
                    $($argument: $crate::types::Val<'a, $parameter>,)*
                    $cx: $crate::context::Cx<'a>,
                ) -> $crate::outcome::Try<$crate::types::ValueOf<'a, $result>> {
                    let $this = owner.strict()?;
                    $(let $argument = $argument.strict()?;)*
                    $body
                }
                $crate::types::Val::of(strictly(owner, $($argument,)* $cx))
            }
        }

        impl<'a, A, P> $crate::expr::Feature<'a, A, P> for $module::$name
        where
            A: $crate::expr::Pass<'a, $crate::library::table::operations!(@list $($parameter)*), P>,
        {
            type Owner = $owner;
            type Out = $crate::types::Val<'a, $result>;

            #[inline]
            fn apply(owner: $crate::types::Val<'a, $owner>, arguments: A, cx: $crate::context::Cx<'a>) -> Self::Out {
                let $crate::library::table::operations!(@list $($argument)*) = arguments.pass(cx);
                Self::of(owner, $($argument,)* cx)
            }
        })*
    };
}

/// Declares a table of operations.
macro_rules! table {
    ($table:ident<$($generic:ident)?> for $owner:ty { $($name:ident: $feature:ty,)* }) => {
        pub struct $table<$($generic,)? D, Outer> {
            $(pub $name: $crate::types::names::Found<D, $feature, $crate::types::Yes>,)*
            __outer: core::marker::PhantomData<Outer>,
        }

        $crate::types::names::leads_to! {
            [$($generic,)? D, Outer] $crate::types::names::Operations<$owner, D, Outer> => $table<$($generic,)? D, Outer>;
            [$($generic,)? D, Outer] $table<$($generic,)? D, Outer> => Outer;
        }
    };
}

/// Makes each call of an operation of String a compile error, as its Cargo feature is off.
#[allow(unused_macros, reason = "all features may be on")]
macro_rules! needs_feature {
    ([$($generics:tt)*] $operation:ty => $result:ty, $message:literal, $label:literal) => {
        const _: () = {
            use $crate::{Reason, context::Cx, expr::Feature, types::{OclString, Val}};

            #[diagnostic::on_unimplemented(message = $message, label = $label)]
            pub trait CargoFeature {}

            impl<'a, A: CargoFeature, $($generics)*> Feature<'a, A> for $operation {
                type Owner = OclString;
                type Out = Val<'a, $result>;

                fn apply(_: Val<'a, OclString>, _: A, _: Cx<'a>) -> Self::Out {
                    Val::invalid(Reason::NotInModel)
                }
            }
        };
    };
}
#[allow(unused_imports, reason = "all features may be on")]
pub(super) use needs_feature;
pub(super) use {operations, table};
