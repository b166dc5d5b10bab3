//! Telling rustc that two classes differ, so that it can choose among the ways to a superclass.
//!
//! Traits can show that two types are the same, but not that they differ. So the derive gives each
//! class a number, and a difference in one of its bits is the proof.

use super::{No, Yes};

/// The number of a class, in hexadecimal digits.
pub struct Serial<
    const A: u8,
    const B: u8,
    const C: u8,
    const D: u8,
    const E: u8,
    const F: u8,
    const G: u8,
>;

pub struct Digit<const N: u8>;

/// A number, as a list of `Yes` and `No` in front of `Rest`.
pub trait Bits {
    type Before<Rest>;
}

macro_rules! digits {
    ($($n:literal: $a:ident $b:ident $c:ident $d:ident;)*) => {$(
        impl Bits for Digit<$n> {
            type Before<Rest> = ($a, ($b, ($c, ($d, Rest))));
        }
    )*};
}

digits! {
    0: No No No No; 1: No No No Yes; 2: No No Yes No; 3: No No Yes Yes;
    4: No Yes No No; 5: No Yes No Yes; 6: No Yes Yes No; 7: No Yes Yes Yes;
    8: Yes No No No; 9: Yes No No Yes; 10: Yes No Yes No; 11: Yes No Yes Yes;
    12: Yes Yes No No; 13: Yes Yes No Yes; 14: Yes Yes Yes No; 15: Yes Yes Yes Yes;
}

macro_rules! serial {
    (@bits) => { Rest };
    (@bits $first:ident $($rest:ident)*) => { <Digit<$first> as Bits>::Before<serial!(@bits $($rest)*)> };
    ($($digit:ident)*) => {
        impl<$(const $digit: u8),*> Bits for Serial<$($digit),*> where $(Digit<$digit>: Bits),* {
            type Before<Rest> = serial!(@bits $($digit)*);
        }
    };
}

serial!(A B C D E F G);

/// A list of bits that is not `Other`.
pub trait Differs<Other> {}

impl<A, B> Differs<(No, B)> for (Yes, A) {}
impl<A, B> Differs<(Yes, B)> for (No, A) {}
impl<A: Differs<B>, B> Differs<(Yes, B)> for (Yes, A) {}
impl<A: Differs<B>, B> Differs<(No, B)> for (No, A) {}
