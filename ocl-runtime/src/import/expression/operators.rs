//! The operators of closed expressions. As in USE, most give null for an operand that is null.

use alloc::{format, string::String};

use crate::{
    Reason,
    import::{datum::Datum, error::Try, key::Key, print, schema::Schema},
    value::{Arithmetic, Number},
};

/// How tightly an infix operator binds, from 1.
pub fn precedence(operator: &str) -> Option<u8> {
    Some(match operator {
        "implies" => 1,
        "or" => 2,
        "xor" => 3,
        "and" => 4,
        "=" | "<>" => 5,
        "<" | "<=" | ">" | ">=" => 6,
        "+" | "-" => 7,
        "*" | "/" | "div" | "mod" => 8,
        _ => return None,
    })
}

/// The result, if the left operand decides it.
pub fn decided(operator: &str, left: &Datum) -> Option<bool> {
    match (operator, left) {
        ("and", Datum::Boolean(false)) => Some(false),
        ("or", Datum::Boolean(true)) | ("implies", Datum::Boolean(false)) => Some(true),
        _ => None,
    }
}

pub fn unary(schema: &Schema, operator: &str, operand: Datum) -> Try<Datum> {
    match (operator, operand) {
        ("not", Datum::Boolean(truth)) => Ok(Datum::Boolean(!truth)),
        ("-", Datum::Integer(n)) => datum(Ok(Number::Integer(-i128::from(n)))),
        ("-", Datum::Real(x)) => Ok(Datum::Real(-x)),
        ("+", same @ (Datum::Integer(_) | Datum::Real(_))) | (_, same @ Datum::Null) => Ok(same),
        (_, other) => {
            Err(format!("`{operator}` does not apply to `{}`", print::value(schema, &other)))
        }
    }
}

pub fn binary(schema: &Schema, operator: &str, mut left: Datum, right: Datum) -> Try<Datum> {
    if let ("+" | "concat", Datum::String(head), Datum::String(tail)) =
        (operator, &mut left, &right)
    {
        // In place, so that a long chain takes linear time.
        head.push_str(tail);
        return Ok(left);
    }
    let result = match (operator, &left, &right) {
        ("=" | "<>", ..) => {
            Some(Datum::Boolean((Key::of(&left) == Key::of(&right)) == (operator == "=")))
        }
        ("and" | "or" | "xor" | "implies", ..) => logic(operator, &left, &right),
        (_, Datum::Null, _) | (_, _, Datum::Null) => Some(Datum::Null),
        ("<" | "<=" | ">" | ">=", ..) => comparison(operator, &left, &right),
        _ => arithmetic(operator, &left, &right).transpose()?,
    };
    result.ok_or_else(|| {
        let [left, right] = [left, right].map(|operand| print::value(schema, &operand));
        format!("`{operator}` does not apply to `{left}` and `{right}`")
    })
}

fn logic(operator: &str, left: &Datum, right: &Datum) -> Option<Datum> {
    let truth = |operand: &Datum| match operand {
        Datum::Boolean(truth) => Some(Some(*truth)),
        Datum::Null => Some(None),
        _ => None,
    };
    let (a, b) = (truth(left)?, truth(right)?);
    let unless_either = |wins, a: Option<bool>| match a == Some(wins) || b == Some(wins) {
        true => Some(wins),
        false => a.and(b),
    };
    let result = match operator {
        "and" => unless_either(false, a),
        "or" => unless_either(true, a),
        "implies" => unless_either(true, a.map(|a| !a)),
        _ => a.zip(b).map(|(a, b)| a != b),
    };
    Some(result.map_or(Datum::Null, Datum::Boolean))
}

fn comparison(operator: &str, left: &Datum, right: &Datum) -> Option<Datum> {
    let order = match (left, right) {
        (Datum::String(a), Datum::String(b)) => a.cmp(b),
        _ => number(left)?.compare(number(right)?),
    };
    Some(Datum::Boolean(match operator {
        "<" => order.is_lt(),
        "<=" => order.is_le(),
        ">" => order.is_gt(),
        _ => order.is_ge(),
    }))
}

fn arithmetic(operator: &str, left: &Datum, right: &Datum) -> Option<Try<Datum>> {
    let (a, b) = (number(left)?, number(right)?);
    Some(datum(match (operator, a, b) {
        ("+", ..) => Arithmetic::Add.on_numbers(a, b),
        ("-", ..) => Arithmetic::Subtract.on_numbers(a, b),
        ("*", ..) => Arithmetic::Multiply.on_numbers(a, b),
        ("/", ..) => Arithmetic::Divide.on_numbers(a, b),
        ("div", Number::Integer(a), Number::Integer(b)) => {
            Arithmetic::Divide.on_integers(a, b).map(Number::Integer)
        }
        ("mod", Number::Integer(a), Number::Integer(b)) => {
            a.checked_rem(b).map(Number::Integer).ok_or(Reason::DivisionByZero)
        }
        _ => return None,
    }))
}

fn number(value: &Datum) -> Option<Number> {
    match *value {
        Datum::Integer(n) => Some(Number::Integer(n.into())),
        Datum::Real(x) => Some(Number::Double(x)),
        _ => None,
    }
}

fn datum(result: Result<Number, Reason>) -> Try<Datum> {
    let too_large = || String::from("the result does not fit 64 bits");
    match result {
        Ok(Number::Integer(n)) => n.try_into().map(Datum::Integer).map_err(|_| too_large()),
        Ok(real) => Ok(Datum::Real(real.to_f64())),
        Err(Reason::DivisionByZero) => Err("division by zero".into()),
        Err(_) => Err(too_large()),
    }
}
