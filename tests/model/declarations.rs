//! The ways in which Rust programs declare their types.

use std::{
    borrow::Cow,
    cell::Cell,
    collections::{BTreeMap, HashMap},
    marker::PhantomData,
};

use ocl_runtime::prelude::*;

use crate::{breaks, prints};

#[derive(OclModel)]
#[ocl(transparent)]
#[invariant(natural: self >= 0)]
struct Cents(i64);

#[test]
fn tuple_structs_tuples_and_newtypes() {
    #[derive(OclModel)]
    #[invariant(ordered: self.0 <= self._1)]
    struct Range(Cents, Cents, (String, char));

    #[derive(OclModel)]
    #[ocl(transparent)]
    #[invariant(free: self->sum() = 0)]
    struct Fees {
        #[ocl(multiplicity = 1..)]
        all: Vec<Cents>,
    }

    let range = Range(Cents(5), Cents(-1), ("a".into(), 'b'));
    breaks(&range, &["Range::ordered", "Cents::natural at [1]"]);
    prints(ocl!(self = &range; self._2._0 + self._2._1), "'ab'");
    breaks(&Fees { all: vec![Cents(0)] }, &[]);
    breaks(&Fees { all: vec![] }, &["Fees::all"]);
    breaks(&Fees { all: vec![Cents(-1)] }, &["Fees::free", "Cents::natural at all[0]"]);
}

#[test]
fn type_lifetime_and_const_parameters() {
    #[derive(OclModel)]
    #[invariant(distinct: items->isUnique(i | i))]
    #[invariant(named: name.size() > 0 and label <> name)]
    struct Shelf<'a, T: ?Sized, const N: usize = 2>
    where
        T: PartialEq,
    {
        name: &'a str,
        label: Cow<'a, str>,
        items: [&'a T; N],
    }

    breaks(&Shelf::<str> { name: "a", label: "b".into(), items: ["x", "y"] }, &[]);
    let name = String::from("a");
    let broken = Shelf { name: &name, label: "a".into(), items: [&1, &2, &1] };
    breaks(&broken, &["Shelf::distinct", "Shelf::named"]);
}

#[test]
fn parameters_get_the_bounds_that_their_fields_need() {
    struct Foreign;

    #[derive(OclModel)]
    #[invariant(small: hashed->size() + sorted->size() < 3)]
    #[invariant(known: hashed[last] <> null)]
    struct Cache<K, V, S, Unit, Ignored> {
        hashed: HashMap<K, V, S>,
        sorted: BTreeMap<K, V>,
        last: Cell<K>,
        unit: PhantomData<Unit>,
        #[ocl(skip)]
        _ignored: Ignored,
    }

    let hashed = HashMap::from([(1, Cents(-1))]);
    let cache = Cache {
        hashed,
        sorted: [].into(),
        last: 2.into(),
        unit: PhantomData::<Foreign>,
        _ignored: Foreign,
    };
    breaks(&cache, &["Cache::known", "Cents::natural at hashed[1]"]);
}

#[test]
fn a_field_of_an_associated_type() {
    trait Currency {
        type Amount;
    }
    struct Euro;
    impl Currency for Euro {
        type Amount = Cents;
    }

    #[derive(OclModel)]
    #[invariant(two: amounts->size() = 2)]
    struct Ledger<C: Currency> {
        amounts: Vec<Box<C::Amount>>,
    }

    breaks(
        &Ledger::<Euro> { amounts: vec![Cents(-1).into()] },
        &["Ledger::two", "Cents::natural at amounts[0]"],
    );
}

#[test]
fn a_generic_class_recurses_over_itself() {
    #[derive(OclModel)]
    #[def(height: Integer = children.height->including(0)->max() + 1)]
    #[def(below: Set(Self) = children->asSet()->union(children.below->asSet()))]
    #[invariant(shallow: height < 3)]
    struct Tree<T> {
        value: T,
        children: Vec<Self>,
    }

    let tree = |children| Tree { value: 'x', children };
    let tall = tree(vec![tree(vec![tree(vec![])]), tree(vec![])]);
    breaks(&tall, &["Tree::shallow"]);
    prints(ocl!(self = &tall; below->size()), "3");
}

mod hr {
    use ocl_runtime::prelude::*;

    type Years = u8;
    type Many<T> = Vec<T>;

    #[derive(OclModel)]
    #[invariant(printed: number > 0)]
    struct Badge {
        number: u32,
    }

    #[derive(OclModel)]
    pub enum Sex {
        Female,
        Male,
    }

    #[derive(OclModel)]
    #[def(first_badge: Badge = badges->first())]
    #[def(pass: Integer = firstBadge.number)]
    pub struct Person {
        age: Years,
        sex: Sex,
        badges: Many<Badge>,
    }

    pub fn staff() -> [Person; 2] {
        [(Sex::Female, 1), (Sex::Male, 0)].map(|(sex, number)| Person {
            age: 30,
            sex,
            badges: vec![Badge { number }],
        })
    }
}

#[test]
fn modules_are_packages_and_private_fields_are_properties() {
    #[derive(OclModel)]
    #[invariant(mixed: hr::Person.allInstances()->exists(sex = hr::Sex::female))]
    struct Person {
        staff: [hr::Person; 2],
    }

    let boss = Person { staff: hr::staff() };
    breaks(&boss, &["Badge::printed at staff[1].badges[0]"]);
    prints(ocl!(self = &boss; staff->collect(age + pass)), "Sequence{31, 30}");
    prints(
        ocl!(self = &boss; Sequence{self.oclIsKindOf(hr::Person), self.oclIsKindOf(Person)}),
        "Sequence{false, true}",
    );
}

#[test]
fn raw_renamed_and_conditional_fields() {
    #[derive(OclModel)]
    #[cfg_attr(test, invariant(typed: type <> "" and numberOfBeds > 0 and cost > 0))]
    #[ocl(rename = "Suite")]
    struct Room {
        r#type: &'static str,
        #[cfg(test)]
        number_of_beds: u8,
        #[cfg(not(test))]
        number_of_beds: NoSuchType,
        #[ocl(rename = "cost")]
        price: f32,
    }

    breaks(&Room { r#type: "a", number_of_beds: 1, price: 1.0 }, &[]);
    breaks(&Room { r#type: "a", number_of_beds: 0, price: 1.0 }, &["Suite::typed"]);
}

#[test]
fn structs_that_a_macro_makes() {
    macro_rules! bounded {
        ($(#[$meta:meta])* $name:ident, $field:ident: $ty:ty, $limit:expr) => {
            #[derive(OclModel)]
            #[invariant(bounded: self.$field->forAll(x | x * 2 <= $limit * 2))]
            #[def(limit: Integer = $limit)]
            $(#[$meta])*
            struct $name { #[ocl(set)] $field: $ty }
        };
    }
    bounded!(#[invariant(filled: self.marks->notEmpty() and limit = 6)] Exam, marks: Vec<u8>, 5 + 1);

    breaks(&Exam { marks: vec![6] }, &[]);
    breaks(&Exam { marks: vec![] }, &["Exam::filled"]);
    breaks(&Exam { marks: vec![7, 7] }, &["Exam::marks", "Exam::bounded"]);
}

#[test]
fn names_that_generated_code_also_uses() {
    #[derive(OclModel)]
    #[invariant(some: self.size > 0 and value <> data)]
    struct Option {
        size: u8,
        value: u8,
        data: u8,
        table: Table,
        result: Result,
    }
    #[derive(OclModel)]
    struct Table;
    #[derive(OclModel)]
    enum Result {
        Ok,
        Err(Type),
        Data,
    }
    #[derive(OclModel)]
    enum Type {
        Class,
        Out,
    }

    let option = |size, result| Option { size, value: 1, data: 2, table: Table, result };
    let all = [
        option(1, Result::Ok),
        option(1, Result::Data),
        option(1, Result::Err(Type::Class)),
        option(0, Result::Err(Type::Out)),
    ];
    breaks(&all, &["Option::some at [3]"]);
}

#[test]
fn bindings_whose_number_type_rust_has_not_decided() {
    let limit = 50;
    let rate = 0.5;
    let (marks, weights, absent) = (vec![40, 60], [0.25, 0.5], None::<u8>);
    prints(ocl!(limit, rate; limit * rate + limit.abs() + rate.floor()), "75.0");
    prints(
        ocl!(limit, marks, weights, absent; marks->select(m | m > limit)->sum() * weights->sum() + absent->size()),
        "45.0",
    );
    prints(ocl!(a = 2, b = 1.5; a.max(b) + a), "4.0");
    assert_eq!((limit + 1_u8, rate + 1_f32), (51, 1.5));
}
