//! The dialect `"use"`: what the tool USE accepts, and how it evaluates.

use std::collections::BTreeMap;

use ocl_runtime::{Reason, prelude::*};

#[derive(OclModel)]
enum Level {
    Low,
    High,
}

#[derive(OclModel)]
#[ocl(dialect = "use")]
#[ocl(opposite(pupils: Set(Member) = mentor))]
#[def(oldest: Member = pupils->any(age > 100))]
#[def(orElse(n: Integer): Integer = if n.isDefined() then n else age endif)]
#[def(constant(): Integer = 7)]
#[invariant(no_ring: mentor.mentor <> self)]
#[invariant(aged: age >= 0)]
struct Member {
    #[ocl(id)]
    id: u8,
    name: Option<String>,
    age: Option<i32>,
    level: Level,
    invalid: bool,
    #[ocl(refs = Member)]
    mentor_id: Option<u8>,
    scores: BTreeMap<u8, u8>,
}

fn member(id: u8, name: &str, age: i32, mentor_id: Option<u8>) -> Member {
    let (name, age, scores) = (Some(name.into()), Some(age), [(1, 5)].into());
    Member { id, name, age, level: Level::Low, invalid: false, mentor_id, scores }
}

/// Ann has no mentor, and her pupil has neither name nor age.
fn club() -> [Member; 2] {
    let pupil = Member { name: None, age: None, level: Level::High, ..member(2, "", 0, Some(1)) };
    [member(1, "Ann", 30, None), pupil]
}

/// Checks how each expression prints for Ann. `U` is either undefined value.
macro_rules! for_ann {
    ($($ocl:tt => $expected:expr;)+) => {
        let (club, mut wrong) = (&club(), Vec::new());
        $(let shown = ocl!(self = &club[0], scope = club, dialect = "use"; $ocl).to_string();
        let shown = shown.replace("invalid", "U").replace("null", "U");
        wrong.extend((shown != $expected).then(|| format!("{} is {shown}", $ocl)));)+
        assert!(wrong.is_empty(), "{wrong:#?}");
    };
}

#[test]
fn spellings() {
    for_ann! {
        "true or true xor true" => "true";
        "true xor true and false" => "true";
        "+1 - +2" => "-1";
        "Sequence{Undefined, null(Integer), oclUndefined(Integer)}" => "Sequence{U, U, U}";
        "oclEmpty(Set(Integer))->union(Set(Integer){})->size" => "0";
        "Tuple{a:1, b = 2, c:Integer = 3}" => "Tuple{a = 1, b = 2, c = 3}";
        "Tuple{a:age, b:name.size(), c:Set{1}, d:self}.b" => "3";
        "pupils.exists(p | p.level = #high) and pupils.forAll(id = 2)" => "true";
        "Member.allInstances.select(isDefined).level.toString" => "Bag{'high', 'low'}";
        "Set{'ab'}->collect(size)" => "Bag{2}";
        "not invalid and not self.invalid" => "true";
        "let mod = 2, def = 3 in 7.mod(mod) * def" => "3";
        "let $a = 1 in $a" => "1";
    }
}

#[test]
fn equality_is_never_undefined() {
    for_ann! {
        "Sequence{1 / 0 = null, mentor.age = 1 / 0, mentor.age = 1, mentor.mentor <> self}"
            => "Sequence{true, true, false, true}";
        "mentor.pupils = null and mentor.pupils <> Set{}" => "true";
        "Tuple{a = 1 / 0} = Tuple{a = null} and Set{1 / 0, null} = Set{null}" => "true";
    }
}

#[test]
#[allow(deprecated)]
fn unrelated_types_are_unequal() {
    for_ann! {
        "Sequence{age = '30', self <> 1, Set{1} = Bag{1}, pupils.mentor = self}"
            => "Sequence{false, true, false, false}";
        "pupils->excludesAll(Set{1}) and not Set{'a'}->includesAll(Set{1})" => "true";
        "Set{'a', null}->intersection(Bag{1, null})" => "Set{U}";
        "mentor.name = mentor.age" => "true";
        "Set{1}->excludes('1') and Set{1}->excluding(self)->count(name) = 0" => "true";
        "Member.allInstances->forAll(a | Member.allInstances->exists(b | a.id = b.name))" => "false";
    }
}

#[test]
fn logic() {
    for_ann! {
        "let u = 1 / 0 > 1 in Sequence{u and false, u or true, false implies u, u implies true}"
            => "Sequence{false, true, true, true}";
        "let u = 1 / 0 > 1 in Sequence{u and true, u xor true, not u, u implies false}"
            => "Sequence{U, U, U, U}";
        "if mentor.age > 1 then 1 else 2 endif" => "U";
    }
}

#[test]
fn navigation_from_undefined() {
    for_ann! {
        "Sequence{mentor.age, mentor.pupils->size(), mentor.mentor->size()}" => "Sequence{U, U, 0}";
        "mentor.pupils->isEmpty()" => "U";
        "Member.allInstances.mentor.age" => "Bag{30, U}";
        "Member.allInstances.mentor.pupils.id" => "Bag{2, U}";
        "Member.allInstances.name.size()" => "Bag{3, U}";
        "Sequence{mentor}->collect(mentor->isEmpty())" => "Sequence{true}";
        "oldest->isEmpty() and self.oldest->size() = 0" => "true";
        "Sequence{mentor.constant(), orElse(1 div 0), self.orElse(mentor.age + 1)}"
            => "Sequence{U, 30, 30}";
        "pupils.scores[1]->including(self.scores[1])" => "Bag{5, 5}";
        "pupils->any(true).scores->keys()" => "Set{1}";
    }
}

#[test]
fn an_undefined_condition_is_false() {
    for_ann! {
        "Set{0, 1}->select(x | 1 / x > 0)" => "Set{1}";
        "Set{0, 1}->reject(x | 1 / x > 0)" => "Set{0}";
        "Set{0, 1}->select(x | not (1 / x > 0))" => "Set{}";
        "Set{0, 1}->forAll(x | 1 / x > 0)" => "false";
        "Set{0, 1}->exists(x, y : Integer | x / y > 1)" => "false";
        "Set{0, 1}->forAll(x | 1 / x > 0 implies x = 1)" => "false";
        "Set{0, 1}->one(x | 1 / x > 0)" => "true";
        "Set{0, 1}->any(x | 1 / x > 0)" => "1";
        "Set{0}->any(x | 1 / x > 0)" => "U";
        "Set{1}->forAll(x | mentor.pupils->forAll(a, b | true))" => "false";
        "Sequence{mentor.pupils->forAll(true), mentor.pupils->one(a, b | true)}" => "Sequence{U, U}";
    }
}

#[test]
fn iterators() {
    for_ann! {
        "Sequence{0, 1}->collect(x | 1 div x)" => "Sequence{U, 1}";
        "Sequence{1}->collect(x | Sequence{Set{x}})" => "Sequence{Set{1}}";
        "Sequence{self, mentor}->collect(m | m.pupils)->size()" => "2";
        "Sequence{Sequence{Set{1}}, null}->flatten()" => "Sequence{Set{1}, U}";
        "Sequence{Set{0, 1}->isUnique(x | 1 / x), Set{0, 1}->isUnique(x | x / 0)}"
            => "Sequence{true, false}";
        "Sequence{0, 2}->iterate(x; a : Integer = 1 | if a.isDefined then a div x else x endif)" => "2";
        "Sequence{Set{1, 2}->one(a, b | a < b), Set{1, 2, 3}->one(a, b | a < b)}"
            => "Sequence{true, false}";
        "Set{1, 2, 3}->one(a, b, c | a < b and b < c)" => "true";
        "Sequence{1, 0, 2}->sortedBy(x | 2 / x)" => "Sequence{0, 2, 1}";
        "pupils->closure(mentor).id" => "Bag{1, 2, U}";
        "Set{self}->closure(pupils).id" => "Bag{1, 2}";
        "Sequence{1, 5}->closure(x | (x + 1).min(7))" => "OrderedSet{1, 5, 2, 3, 4, 6, 7}";
        "Sequence{5, 1}->closure(x | (x + 1).min(7))" => "OrderedSet{5, 1, 6, 7, 2, 3, 4}";
        "Sequence{2}->closure(x | 2 div x - 1)" => "OrderedSet{2, 0, U}";
    }
}

#[test]
fn collections() {
    for_ann! {
        "let u = mentor.pupils in Sequence{u->includes(self), u->excludes(self), u->count(self)}"
            => "Sequence{false, false, 0}";
        "let u = mentor.pupils in Sequence{u->including(self), u->asSet(), pupils->union(u), pupils->includesAll(u)}"
            => "Sequence{U, U, U, U}";
        "let s = Sequence{1}->append(1 div 0) in Sequence{s->size(), s->includes(null), s->indexOf(2 div 0), s->sum(), s->max()}"
            => "Sequence{2, true, 2, U, U}";
        "Set{1, null}->excluding(1 div 0)" => "Set{1}";
        "Set{1, null}->selectByKind(Integer)" => "Set{1}";
        "let s = oclEmpty(Sequence(Integer)) in Sequence{s->sum(), s->min(), s->first(), s->at(1), s->indexOf(1)}"
            => "Sequence{0, U, U, U, U}";
        "Sequence{1}->insertAt(1, mentor.age)" => "U";
        "Sequence{Set{1}->single(), Set{1, 2}->single, pupils->single().id}" => "Sequence{1, U, 2}";
        "OrderedSet{1, 2}->append(1)->prepend(2)->prepend(3)" => "OrderedSet{3, 1, 2}";
        "Sequence{1, 2}->append(1)->prepend(2)" => "Sequence{2, 1, 2, 1}";
        "OrderedSet{2, 1}->union(OrderedSet{3, 1})" => "OrderedSet{2, 1, 3}";
        "Sequence{null->size(), null->including(1)->including(1)}" => "Sequence{0, Bag{1, 1}}";
        "Sequence{1, null}.oclIsUndefined()" => "Sequence{false, true}";
    }
}

#[test]
fn an_arrow_after_one_value() {
    for_ann! {
        "Sequence{name->size(), mentor.name->size(), age->abs(), age->max(40)}" => "Sequence{3, U, 30, 40}";
        "Sequence{age->isDefined(), mentor.age->isDefined, mentor.age->isUndefined()}"
            => "Sequence{true, false, true}";
        "Sequence{mentor->isDefined(), self.mentor->oclIsUndefined(), mentor.isDefined(), mentor.pupils->isDefined()}"
            => "Sequence{true, false, false, false}";
        "Sequence{age->toString(), name->concat('e'), name->substring(1, 2), name->toUpper()}"
            => "Sequence{'30', 'Anne', 'An', 'ANN'}";
        "Sequence{name->at(2), name->indexOf('n'), name->indexOf('x')}" => "Sequence{'n', 2, 0}";
        "age->oclIsKindOf(Integer)" => "true";
    }
}

#[test]
fn type_tests_are_never_undefined() {
    for_ann! {
        "Sequence{mentor.oclIsKindOf(Member), mentor.oclIsTypeOf(Member), self.oclIsTypeOf(Member)}"
            => "Sequence{true, false, true}";
        "Sequence{1, 'a', null}.oclAsType(Integer)" => "Sequence{1, U, U}";
    }
}

#[test]
fn strings_and_numbers() {
    for_ann! {
        "Sequence{name.substring(2, 9), 'ab'.substring(2, 1), mentor.name.substring(1, 1), name.at(9)}"
            => "Sequence{'', '', U, U}";
        "Sequence{'TRUE', 'true', 'yes'}.toBoolean()" => "Sequence{true, true, false}";
        "Set{'True'}->forAll(toBoolean)" => "true";
        "Sequence{'x'.toInteger(), name.toLower, name + mentor.name}" => "Sequence{U, 'ann', U}";
        "Sequence{'a,b,,c,,'.split(','), 'a1b22c'.split('[0-9]+'), 'ab'.split(''), ''.split(',')}"
            => "Sequence{Sequence{'a', 'b', '', 'c'}, Sequence{'a', 'b', 'c'}, Sequence{'a', 'b'}, Sequence{''}}";
        "Sequence{-7 div 2, (-7).mod(2), (-2.5).round(), 1.mod(0), (2 / 2).toString()}"
            => "Sequence{-3, -1, -2, U, '1.0'}";
        "Sequence{2.pow(3), 9.sqrt, (-1).sqrt(), age->pow(2)}" => "Sequence{8.0, 3.0, U, 900.0}";
    }
}

#[test]
fn a_limit_is_no_undefined_value() {
    let result = ocl!(dialect = "use"; Set{1..100000000}->asBag() = null);
    assert_eq!(result, Value::Invalid(Reason::TooLarge));
}

fn broken(result: Result<(), Report>) -> Vec<String> {
    let report = result.err();
    report.iter().flat_map(Report::violations).map(|it| it.constraint().into()).collect()
}

#[test]
fn an_undefined_invariant_is_broken() {
    assert_eq!(broken(club().validate()), ["Member::aged"]);
    let ring = [member(1, "Ann", 30, Some(2)), member(2, "Bo", 9, Some(1))];
    assert_eq!(broken(ring.validate()), ["Member::no_ring"; 2]);
}

#[test]
fn a_violation_has_its_facts_and_fields() {
    let report = [member(1, "Ann", 30, Some(1))].validate().unwrap_err();
    let violation = &report.violations()[0];
    assert_eq!(violation.facts()[0].to_string(), "mentor.mentor = Member(1) at [0]", "{report}");
    assert_eq!(violation.fields()[0].pointer(), "/0/mentor_id");
}

#[test]
fn a_contract_takes_the_dialect() {
    #[derive(OclModel)]
    struct Tally(Vec<u8>);

    #[contract(dialect = "use")]
    impl Tally {
        #[post(_0 = _0@pre->append(n) and _0->forAll(x | 6 div x > 0))]
        pub fn add(&mut self, n: u8) {
            self.0.push(n);
        }
    }

    Tally(vec![1]).add(2);
    assert!(std::panic::catch_unwind(|| Tally(vec![1]).add(0)).is_err());
}

ocl_rules!(Club = "tests/language/rules/club.ocl", dialect = "use");

#[test]
fn an_existential_invariant_needs_one_object() {
    let check = |members: &[Member]| {
        assert_eq!(Club::is_valid(members), Club::validate(members).is_ok());
        broken(Club::validate(members))
    };
    let ann = |age| member(1, "Ann", age, None);
    assert_eq!(check(&[ann(30), member(2, "Bo", 9, Some(1))]), [""; 0]);
    assert_eq!(check(&[ann(17), member(2, "Bo", 9, Some(1))]), ["Member::someoneIsAdult"]);
    assert_eq!(check(&[ann(30), member(2, "Ann", 9, Some(1))]), ["Member::namesDiffer"; 2]);
    let all = ["Member::someoneIsAdult", "Member::someoneIsMentored", "Member::twoDiffer"];
    assert_eq!(check(&[ann(30)]), all[1..]);
    assert_eq!(check(&[]), all);
    assert_eq!(broken(Club::validate(&0)), all);
}

#[test]
fn a_cast_to_a_superclass_leaves_a_call_bound_to_the_object() {
    #[derive(OclModel)]
    #[def(legs(): Integer = 4)]
    struct Animal {}

    #[derive(OclModel)]
    #[def(legs(): Integer = 2)]
    struct Bird {
        #[ocl(extends)]
        animal: Animal,
    }

    let bird = Bird { animal: Animal {} };
    assert_eq!(ocl!(dialect = "use", bird; bird.oclAsType(Animal).legs()).defined(), Some(2));
    assert_eq!(ocl!(bird; bird.oclAsType(Animal).legs()).defined(), Some(4));
}

#[test]
fn reals_are_equal_within_the_errors_of_arithmetic() {
    assert_eq!(ocl!(dialect = "use"; 0.1 + 0.2 = 0.3 and 1.1 * 3 = 3.3).truth(), Truth::True);
    assert_eq!(ocl!(dialect = "use"; 0.3 <> 0.3000001 and 1e300 <> 2e300).truth(), Truth::True);
    let boxed = ocl!(dialect = "use"; let any : OclAny = 1 / 3 in any = 1 - 2 / 3);
    assert_eq!(boxed.truth(), Truth::True);
    // USE compares a Real with an Integer exactly.
    assert_eq!(ocl!(dialect = "use"; (0.1 + 0.2) * 10 = 3).truth(), Truth::False);

    // Enough of them that the search goes through an index.
    let sums: Vec<f64> = (1..50).map(|n| (0..n).map(|_| 0.1).sum()).collect();
    let tenths: Vec<f64> = (1..50).map(|n| f64::from(n) / 10.0).collect();
    let found = ocl!(dialect = "use", sums, tenths; sums->forAll(s | tenths->exists(t | t = s)));
    assert!(found.truth() == Truth::True && sums != tenths);
    let hoisted = ocl!(dialect = "use", sums, tenths; sums->exists(s | s = tenths->max() and tenths->min() + 0.2 = s - 4.6));
    assert_eq!(hoisted.truth(), Truth::True);
}
