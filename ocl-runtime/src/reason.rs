//! Why an evaluation failed.

use derive_more::{Display, Error};

macro_rules! reasons {
    ($($name:ident => $text:literal,)*) => {
        /// Why a result is invalid.
        ///
        /// ```
        /// use ocl_runtime::{Reason, prelude::*};
        ///
        /// assert_eq!(ocl!(1 / 0), Value::Invalid(Reason::DivisionByZero));
        /// assert_eq!(Reason::DivisionByZero.to_string(), "division by zero");
        /// ```
        #[derive(Clone, Copy, Debug, Display, Error, PartialEq, Eq, Hash)]
        #[display("{}", self.text())]
        #[non_exhaustive]
        // A byte that shares its place with a pointer makes the optimiser copy that in pieces.
        #[repr(usize)]
        pub enum Reason {
            $(#[doc = concat!("Reads \"", $text, "\".")] $name,)*
        }

        impl Reason {
            pub(crate) fn text(self) -> &'static str {
                match self { $(Self::$name => $text,)* }
            }
        }
    };
}

reasons! {
    Literal => "the literal `invalid` was evaluated",
    NullOperand => "an operand is null",
    DivisionByZero => "division by zero",
    Overflow => "a number is out of range",
    NotANumber => "a Real is NaN",
    NoSuchElement => "there is no such element",
    IndexOutOfRange => "an index is out of range",
    NotNumeric => "the text is not a number",
    BadPattern => "the text is not a regular expression",
    WrongType => "the value is of another type",
    Unordered => "the values have no order",
    TooLarge => "a collection or string is too large",
    TooDeep => "a recursion is too deep",
    NoFixpoint => "a recursive definition has no fixpoint",
    Borrowed => "a cell is mutably borrowed",
    Locked => "a lock could not be had in time",
    DanglingKey => "no object in scope has the key",
    SeveralObjects => "several objects are linked where one is declared",
    NoScope => "there is no scope to search",
    BadArgument => "an argument does not fit the Rust parameter",
    QueryFailed => "a Rust query or operator panicked or returned an error",
    QueryPrecondition => "the precondition of a query does not hold",
    NotBound => "a subclass may override this Rust query out of sight: declare it with `#[def]`",
    Created => "the object did not exist before the call",
    Destroyed => "the object no longer exists",
    NoIdentity => "the object keeps no identity across the call: use `#[ocl(id)]` or `#[ocl(value)]`",
    NotCaptured => "the old value cannot be kept: its type is generic, or not `Clone + Send + Sync`",
    NotInModel => "the Rust type of the value does not implement `OclModel`",
    Guarded => "an object behind a cell, lock or `Weak` cannot leave the query: ask for its properties",
    OutOfScope => "a contract sees only what its receiver and arguments lead to: pass the model as an argument, or make this an invariant and validate the model",
    NoContext => "a context is not given",
    NoBody => "the model does not say how this operation or property is computed",
    OtherClass => "the object was of another class before the call",
}
