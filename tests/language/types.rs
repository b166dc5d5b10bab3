//! Least common types, tuples, type tests and casts.

#[test]
fn collections_and_tuples_join_part_by_part() {
    table! { []
        "Sequence{Set{Set{1}}, Set{1, 2}}->collect(s | s->size())" => "Sequence{1, 2}";
        "Sequence{Set{Set{1}, Set{2}}, Set{Bag{1}}}->collect(s | s->size())" => "Sequence{2, 1}";
        "Sequence{Tuple{a = 1, b = null}, Tuple{a = null, b = 'x'}}.b" => "Sequence{null, 'x'}";
        "Sequence{Tuple{a = 1, b = 2.5}, Tuple{a = 'x', b = 2}}.b->sum()" => "4.5";
        "Set{Tuple{a = 1}, Tuple{b = 1}, Tuple{a = 1.0}}->size()" => "2";
    }
    rows!(STRICT "(if b then Set{1} else Sequence{2.5, 2.5} endif)->sum()" for b: bool;
        true => "1.0"; false => "5.0";);
}

#[test]
fn only_the_chosen_branch_and_the_used_variable_count() {
    rows!(TAKES_INVALID "let unused = y in if b then x else y endif" for b: bool, x: i64, y: &str;
        true, 1, invalid => "1"; false, invalid, "a" => "'a'"; true, null, "a" => "null";
        null, 1, "a" => "invalid"; invalid, 1, "a" => "invalid";);
}

#[test]
fn tuples() {
    rows!(TAKES_NULL "Tuple{b = x, a : Real = n}" for n: i64, x: &str;
        1, "x" => "Tuple{a = 1, b = 'x'}"; null, null => "Tuple{a = null, b = null}";);
    rows!(TAKES_NULL "Tuple{a = n, b = 0} = Tuple{b = 0, a = x}" for n: i64, x: f64;
        1, 1.0 => "true"; 1, null => "false"; null, null => "true";);
    table! { [] "let t : Tuple(a : Integer) = null in t.a" => "invalid"; }
}

#[test]
fn testing_for_undefined() {
    rows!(TAKES_INVALID "Sequence{x.oclIsUndefined(), x.oclIsInvalid(), x.isDefined}" for x: i64;
        1 => "Sequence{false, false, true}"; null => "Sequence{true, false, false}";
        invalid => "Sequence{true, true, false}";);
}

#[test]
fn tests_and_casts_see_the_value_not_the_declaration() {
    rows!(STRICT "let v : OclAny = Sequence{1, 1.5, 'a', Set{1}}->at(i) in
            Sequence{v.oclType(), v.oclIsKindOf(Real), v.oclIsTypeOf(Real), v.oclIsKindOf(Collection(Real))}"
        for i: i64;
        1 => "Sequence{Integer, true, false, false}"; 2 => "Sequence{Real, true, true, false}";
        3 => "Sequence{String, false, false, false}"; 4 => "Sequence{Set(Integer), false, false, true}";);
    rows!(STRICT "Sequence{1, 1.5, 'a', null}->at(i).oclAsType(Real)" for i: i64;
        1 => "1.0"; 2 => "1.5"; 3 => "invalid"; 4 => "null";);
    table! { []
        "null.oclIsKindOf(OclAny)" => "invalid";
        "1.5.oclAsType(Integer)" => "invalid";
        "Set{1}->oclAsType(Bag(Integer))" => "invalid";
        "Set{1, 'a'}.oclIsKindOf(Integer)" => "Bag{false, true}";
    }
}

#[test]
fn types_are_values() {
    table! { []
        "Set{Set{1}, Bag{2.5}}->oclType()" => "Set(Collection(Real))";
        "Set{Tuple{a = 1}, Tuple{a = 0.5}}->oclType().name" => "'Set(Tuple(a : Real))'";
        "Set{OclVoid, OclInvalid, 1.oclType(), Integer}" => "Set{Integer, OclInvalid, OclVoid}";
        "Boolean.allInstances()->union(OclVoid.allInstances())" => "Set{false, true, null}";
        "OclInvalid.allInstances()" => "invalid";
        "let x : OclInvalid = invalid in x or true" => "true";
    }
}
