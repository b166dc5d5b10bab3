//! Tables of expression and result. An `ocl!` is slow to build, so one serves many operands.

use std::cell::RefCell;

/// A value, null or invalid: a cell that is mutably borrowed reads as invalid.
pub type Operand<T> = RefCell<Option<T>>;

/// A Boolean operator on two operands.
pub type Predicate<T> = dyn Fn(&Operand<T>, &Operand<T>) -> ocl_runtime::Value<bool>;

/// The undefined value to put in place of an operand.
#[derive(Clone, Copy, Debug)]
pub enum Undefined {
    Null,
    Invalid,
}

impl Undefined {
    pub fn replace<T>(self, operand: &Operand<T>) {
        match (self, operand.try_borrow_mut()) {
            (Self::Null, Ok(mut value)) => *value = None,
            (Self::Invalid, Ok(value)) => std::mem::forget(value),
            (_, Err(_)) => {}
        }
    }

    pub fn operand<T>(self) -> Operand<T> {
        let operand = RefCell::new(None);
        self.replace(&operand);
        operand
    }
}

/// For `rows!`: the operands that make the result invalid in any position.
pub const STRICT: &[Undefined] = &[Undefined::Null, Undefined::Invalid];
pub const TAKES_NULL: &[Undefined] = &[Undefined::Invalid];
pub const TAKES_INVALID: &[Undefined] = &[];

/// A Sequence of Integers and nulls.
pub type Integers = Vec<Option<i64>>;
/// A Sequence of Reals and nulls.
pub type Reals = Vec<Option<f64>>;

macro_rules! element {
    (null) => { None };
    ([$($element:tt),*]) => { Some(vec![$(element!($element)),*]) };
    (($value:expr)) => { Some($value) };
    ($value:expr) => { Some($value) };
}

macro_rules! operand {
    (invalid) => {
        $crate::tables::Undefined::Invalid.operand()
    };
    ($value:tt) => {
        std::cell::RefCell::new(element!($value))
    };
}

/// Checks one expression on rows of operands, and again with each fatal value in each position.
macro_rules! rows {
    ($fatal:ident $ocl:tt for $($name:ident: $ty:ty),+; $($($value:tt),+ => $expected:expr;)+) => {{
        use $crate::tables::{Operand, Undefined};
        let run = |spoilt: Option<(&str, Undefined)>, $($name: Operand<$ty>),+| {
            $(if let Some((stringify!($name), undefined)) = spoilt {
                undefined.replace(&$name);
            })+
            ocl_runtime::ocl!($($name),+; $ocl).to_string()
        };
        let names = [$(stringify!($name)),+];
        let rows: &[(&str, &dyn Fn(Option<(&str, Undefined)>) -> String, &str)] =
            &[$((stringify!($($value),+), &|spoilt| run(spoilt, $(operand!($value)),+), $expected)),+];
        for row in rows {
            $crate::tables::check_row($ocl, &names, $crate::tables::$fatal, *row);
        }
    }};
}

type Row<'r> = (&'r str, &'r dyn Fn(Option<(&str, Undefined)>) -> String, &'r str);

#[track_caller]
pub fn check_row(ocl: &str, names: &[&str], fatal: &[Undefined], (given, run, expected): Row<'_>) {
    assert_eq!(run(None), expected, "{ocl} on {given}");
    for name in names {
        for &undefined in fatal {
            let result = run(Some((name, undefined)));
            assert_eq!(result, "invalid", "{ocl} on {given}, with {name} {undefined:?}");
        }
    }
}

/// Checks how each expression prints, with the bindings in brackets.
macro_rules! table {
    ($bindings:tt $($ocl:tt => $expected:expr;)+) => {
        $(assert_eq!(table!(@run $bindings $ocl), $expected, "{}", $ocl);)+
    };
    (@run [] $ocl:tt) => { ocl_runtime::ocl!($ocl).to_string() };
    (@run [$($binding:tt)+] $ocl:tt) => { ocl_runtime::ocl!($($binding)+; $ocl).to_string() };
}
