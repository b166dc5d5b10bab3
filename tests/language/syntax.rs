//! Forms whose meaning, and not only their tree, depends on the compiler.

use ocl_runtime::prelude::*;

#[test]
fn precedence() {
    table! { []
        "10 - 3 - 2 * 7 div 2 mod 4" => "4";
        "-1.abs()" => "-1";
        "1 < 2 = not false" => "true";
        "true or false and false" => "true";
        "true xor true or true" => "false";
        "false implies false implies false" => "false";
    }
}

#[test]
fn text_and_names() {
    table! { []
        r"'\b\t\n\f\r\'\\' '\x41\u0042\103\uD83D\uDC22'" => r"'\b\t\n\f\r\'\\ABC🐢'";
        "1 /* -- */ + -- */ 5\n 2" => "3";
        "let _'a b' = 1, _'if' = 2 in _'a b' + _'if'" => "3";
        "1.+(2) = 3 and true._'and'(false).not()" => "true";
    }
}

#[test]
fn definitions_shadow_and_capture() {
    table! { []
        "let x = 1, x = x + 1 in Sequence{5}->collect(x | x)->including(x)" => "Sequence{5, 2}";
        "let k = 2, times(n : Real) : Real = k * n, k = 0 in times(times(3))" => "12.0";
    }
}

#[test]
fn the_spellings_of_ocl_1() {
    table! { []
        "Set{1}->size + (-1).abs + \"ab\".toUpper.size" => "4";
        "Set{#b, #a}->forall(x | x <> #c)" => "true";
        "OclUndefined" => "invalid";
    }
}

#[test]
fn tokens_and_text_agree() {
    let tokens = ocl!(Sequence{1..3}->collect(n | "n" + n.toString()));
    assert_eq!(tokens, ocl!("Sequence{1..3}->collect(n | 'n' + n.toString())"));
    assert_eq!(tokens.to_string(), "Sequence{'n1', 'n2', 'n3'}");
}

const MAX_SIZE: u32 = 60;
const LIMIT: f64 = 0.5;

#[test]
fn rust_constants_and_functions() {
    #[derive(OclModel)]
    #[invariant(size <= MAX_SIZE and size >= Self::MIN)]
    struct Parcel {
        size: u32,
    }

    impl Parcel {
        const MIN: u32 = 2;
    }

    assert_eq!([1, 2, 60, 61].map(|size| Parcel { size }.is_valid()), [false, true, true, false]);
    table! { []
        "Sequence{MAX_SIZE.max(1), self::LIMIT, crate::syntax::LIMIT, u8::MAX, u32::pow(2, 3)}"
            => "Sequence{60.0, 0.5, 0.5, 255.0, 8.0}";
        "let MAX_SIZE = 1 in MAX_SIZE" => "1";
    }
}
