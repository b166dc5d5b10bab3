//! The inputs that a violation marks.
#![allow(dead_code, reason = "only rules read the fields")]

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::{cell::RefCell, rc::Rc};

use ocl_runtime::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::{marked, only};

/// For each rule, the fields that it marks on `$value`, whose type gets the rules.
macro_rules! table {
    ($(#[$attribute:meta])* struct $name:ident $fields:tt = $value:expr; $($rule:ident: ($($body:tt)*) => $expected:literal,)*) => {{
        #[derive(OclModel)]
        $(#[$attribute])*
        $(#[invariant($rule: $($body)*)])*
        struct $name $fields

        let expected = [$(concat!(stringify!($rule), " ", $expected).trim_end()),*];
        let found = marked($value.validate());
        let wrong: Vec<_> = found.iter().zip(expected).filter(|(found, expected)| found != expected).collect();
        assert!(wrong.is_empty() && found.len() == expected.len(), "{wrong:#?}");
    }};
}

#[derive(OclModel, Deserialize, Default, Clone)]
#[serde(rename_all = "camelCase")]
#[def(is_local: Boolean = zipCode < 100 and zipCode > 0)]
struct Address {
    zip_code: u32,
    #[serde(rename = "town/city")]
    city: String,
}

#[derive(OclModel, Deserialize)]
struct Guest {
    age: u8,
    tags: Vec<u8>,
}

fn guests(ages: &[u8]) -> Vec<Guest> {
    ages.iter().map(|&age| Guest { age, tags: vec![1, age] }).collect()
}

#[test]
fn the_fields_that_decided_are_marked() {
    table! {
        #[def(sum: Integer = a + b)]
        #[def(twice: Integer = sum * 2)]
        #[def(plus(n: Integer): Integer = a + n)]
        struct Form { a: u8, b: u8, c: u8, on: bool, text: String } =
            Form { a: 1, b: 2, c: 3, on: false, text: "x".into() };
        one: (a > 1) => "/a",
        explicit: (self.a > 1) => "/a",
        two: (a > b) => "/a /b",
        flag: (on) => "/on",
        negated: (not (a = 1)) => "/a",
        and_decides: (a = 1 and b = 1) => "/b",
        or_needs_both: (a = 2 or b = 1) => "/a /b",
        condition: (a = 1 implies c = 1) => "/a /c",
        branch: (if on then a = 0 else b = 0 endif) => "/on /b",
        arithmetic: (a + b > c) => "/a /b /c",
        variable: (let n = a + b in n > 9) => "/a /b",
        defined: (twice > 9) => "/a /b",
        operation: (plus(c) > 9) => "/c /a",
        string: (text.trim().size() > 1) => "/text",
        literal: (Set{2, 3}->includes(a)) => "/a",
        listed: (Sequence{a, b}->forAll(n | n > 9)) => "/a /b",
        undefined: (a / (b - 2) > 0) => "/a /b",
        constant: (false) => "",
    }
}

#[test]
fn every_way_to_read_a_field_marks_it() {
    #[derive(OclModel)]
    enum Status {
        Open,
        Closed,
    }

    table! {
        struct Form {
            status: Status, size: u8, key: u8, text: Option<String>, guests: Vec<Guest>, rates: BTreeMap<u8, u8>,
            #[ocl(bag)] bag: Vec<u8>, wrapped: Valid<Address>,
        } = Form {
            status: Status::Open, size: 1, key: 1, text: Some("x".into()), guests: guests(&[9, 30]), rates: [(1, 0)].into(),
            bag: vec![3, 1, 3], wrapped: Valid::new(Address::default()).unwrap(),
        };
        literal: (status = #closed) => "/status",
        path: (status = Status::Closed) => "/status",
        library_name: (size < u8::MIN) => "/size",
        tested: (text.oclIsUndefined()) => "/text",
        arrow: (text->isEmpty()) => "/text",
        pattern: (text.matches("[0-9]+")) => "/text",
        exclusive: (size = 1 xor key = 1) => "/size /key",
        qualifier: (rates[key] > 0) => "/key /rates",
        computed: (rates[key * size] > 0) => "/key /size /rates",
        position: (guests->at(key).age > 9) => "/guests /key",
        folded: (guests->iterate(g; n : Integer = size | n + g.age) = 0) => "/guests /size",
        nested: (guests->forAll(tags->forAll(t | t * age < size))) => "/guests/0 /guests/1 /size",
        tuple: (Tuple{a = size}.a = 0) => "/size",
        function: (let twice(n : Integer) : Integer = 2 * n in twice(size) = 0) => "/size",
        another_kind: (bag->forAll(n | n < 3)) => "/bag/0 /bag/2",
        valid: (wrapped.zipCode > 0) => "/wrapped/zipCode",
    }
}

#[test]
fn nested_and_optional_fields_are_followed() {
    table! {
        struct Form {
            home: Address, work: Option<Address>, none: Option<Address>, boxed: Box<Address>,
            shared: Rc<RefCell<Address>>, age: Option<u8>, pair: (u8, u8),
        } = Form {
            home: Address::default(), work: Some(Address::default()), none: None, boxed: Box::default(),
            shared: Rc::default(), age: None, pair: (0, 0),
        };
        nested: (home.zipCode > 0) => "/home/zipCode",
        escaped: (home.city <> "") => "/home/town~1city",
        defined: (home.isLocal) => "/home/zipCode",
        present: (work <> null implies work.zipCode > 0) => "/work/zipCode",
        safe: (work?.zipCode > 0) => "/work/zipCode",
        absent: (none.zipCode > 0) => "/none/zipCode",
        required: (age <> null) => "/age",
        undefined: (age > 0) => "/age",
        in_a_box: (boxed.zipCode > 0) => "/boxed/zipCode",
        in_a_cell: (shared.zipCode > 0) => "/shared/zipCode",
        variable: (let it = home in it.zipCode > 0) => "/home/zipCode",
        as_a_set: (work->forAll(zipCode > 0)) => "/work",
        tuple: (pair._1 > 0) => "/pair",
    }
}

#[test]
fn each_failing_element_is_marked() {
    table! {
        struct Form {
            limit: u8, guests: Vec<Guest>, numbers: VecDeque<u8>, sorted: BTreeSet<u8>, maybe: Option<Vec<u8>>,
            holes: Vec<Option<u8>>, rates: BTreeMap<String, u8>, hashed: HashMap<u8, u8>, grid: Vec<Vec<u8>>,
        } = Form {
            limit: 18, guests: guests(&[9, 30, 9]), numbers: [0, 1, 0].into(), sorted: [5, 1].into(), maybe: Some(vec![1, 0]),
            holes: vec![None, Some(1), Some(0)], rates: [("a".into(), 1), ("b/c".into(), 0)].into(),
            hashed: [(7, 0), (8, 1)].into(), grid: vec![vec![1], vec![1, 0]],
        };
        objects: (guests->forAll(g | g.age >= 18)) => "/guests/0 /guests/2",
        implicit: (guests->forAll(age >= limit)) => "/guests/0 /guests/2 /limit",
        inner: (guests->forAll(g | g.tags->forAll(t | t < 10))) => "/guests/1",
        deque: (numbers->forAll(n | n > 0)) => "/numbers/0 /numbers/2",
        set: (sorted->forAll(n | n < 5)) => "/sorted/1",
        optional: (maybe->forAll(n | n > 0)) => "/maybe/1",
        nulls: (holes->forAll(n | n > 0)) => "/holes/0 /holes/2",
        without_nulls: (holes?->forAll(n | n > 0)) => "/holes",
        map: (rates->forAll(r | r > 0)) => "/rates/b~1c",
        hash_map: (hashed->forAll(r | r > 0)) => "/hashed/7",
        rows: (grid->forAll(row | row->excludes(0))) => "/grid/1",
        guarded: (limit > 0 implies numbers->forAll(n | n > 0)) => "/limit /numbers/0 /numbers/2",
        filtered: (guests->select(age > 10)->forAll(age < 20)) => "/guests/1",
        filtered_numbers: (numbers->select(n | n > 0)->forAll(n | n > 1)) => "/numbers",
        collected: (guests.age->forAll(a | a > 9)) => "/guests",
        size: (guests->size() > 3) => "/guests",
        sum: (guests.age->sum() < limit) => "/guests /limit",
        none_exists: (guests->exists(age > 99)) => "/guests",
        one_exists: (not guests->exists(age > 10)) => "/guests/1",
        repeated: (guests->isUnique(age)) => "/guests/0 /guests/2",
        pairs: (guests->forAll(a, b | a <> b implies a.age <> b.age)) => "/guests/0 /guests/2",
        keys: (rates->keys()->forAll(k | k.size() = 1)) => "/rates",
        qualified: (rates["a"] > 1) => "/rates",
    }
}

#[test]
fn an_element_of_a_hash_set_is_where_serde_writes_it() {
    #[derive(OclModel, Serialize)]
    #[invariant(numbers->forAll(n | n.mod(10) <> 3))]
    struct Form {
        numbers: HashSet<u8>,
    }

    let form = Form { numbers: (0..30).collect() };
    let (sent, violation) = (json!(form), only(form.validate()));
    let found = violation.fields().iter().map(|it| sent.pointer(&it.pointer()).unwrap().as_u64());
    assert_eq!(found.flatten().collect::<BTreeSet<_>>(), [3, 13, 23].into());
}

#[test]
fn at_most_a_hundred_are_marked() {
    #[derive(OclModel)]
    #[invariant(numbers->forAll(n | n = 0))]
    struct Form {
        numbers: Vec<u32>,
    }

    let violation = only(Form { numbers: (0..5000).collect() }.validate());
    assert_eq!(violation.fields().len(), 100);
    assert_eq!(violation.fields()[99].to_string(), "numbers[100]");
}

#[test]
fn at_names_the_fields() {
    table! {
        struct Form { a: u8, b: u8, home: Address, list: Vec<u8> } =
            Form { a: 1, b: 2, home: Address::default(), list: vec![0] };
        one: (a > b, at = b) => "/b",
        unread: (a > 1, at = self.b) => "/b",
        several: (false, at = (a, b)) => "/a /b",
        repeated: (false, at = a, at = home) => "/a /home",
        nested: (a > 1, at = home.zipCode) => "/home/zipCode",
        whole: (list->forAll(n | n > 0), at = list) => "/list",
        after_let: (let x = a, y = b in x > y, at = a) => "/a",
    }
}

#[test]
fn an_invariant_on_a_field_is_about_it() {
    #[derive(OclModel)]
    struct Form {
        password: String,
        #[invariant(same: again = password)]
        #[invariant(again.size() > 8)]
        again: String,
        #[invariant(zip: home.zipCode > 0 or password = "")]
        home: Address,
        #[invariant(short: lengths->forAll(n | n < password.size()))]
        lengths: Vec<u8>,
        #[invariant(moved: other > 0, at = password)]
        #[ocl(rename = "other")]
        #[invariant(renamed: other > 0)]
        stored: u8,
    }

    #[derive(OclModel)]
    struct Pair(u8, #[invariant(ordered: _0 < _1)] u8);

    let (password, again) = ("a".into(), "b".into());
    let form = Form { password, again, home: Address::default(), lengths: vec![0, 1], stored: 0 };
    assert_eq!(
        marked(form.validate()),
        [
            "same /again",
            "inv2 /again",
            "zip /home/zipCode",
            "short /lengths/1",
            "moved /password",
            "renamed /stored"
        ]
    );
    assert_eq!(marked(Pair(2, 1).validate()), ["ordered /1"]);
}

#[test]
fn the_names_are_those_of_serde() {
    #[derive(OclModel, Deserialize)]
    #[invariant(named: id > 0)]
    struct Base {
        id: u8,
    }

    #[derive(OclModel, Deserialize)]
    #[ocl(transparent)]
    #[invariant(positive: self > 0)]
    struct Count(u8);

    #[derive(OclModel, Deserialize)]
    #[serde(rename_all = "kebab-case")]
    #[invariant(flat: address.zipCode > 0)]
    #[invariant(inherited: id > unitCount)]
    #[invariant(keyword: self.type > 0)]
    #[invariant(extra: rest->forAll(n | n > 0))]
    struct Form {
        #[ocl(extends)]
        #[serde(flatten)]
        base: Base,
        #[serde(flatten)]
        address: Address,
        unit_count: Count,
        r#type: u8,
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    }

    let sent =
        json!([{ "id": 0, "zipCode": 0, "town/city": "", "unit-count": 0, "type": 0, "x": 0 }]);
    let mut found = marked(Vec::<Form>::deserialize(sent).unwrap().validate());
    found.sort();
    assert_eq!(
        found,
        [
            "extra /0/x",
            "flat /0/zipCode",
            "inherited /0/id /0/unit-count",
            "keyword /0/type",
            "named /0/id",
            "positive /0/unit-count"
        ]
    );
}

#[test]
fn a_variant_marks_its_fields_under_its_tag() {
    #[derive(OclModel, Deserialize)]
    #[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
    enum Payment {
        Card {
            #[invariant(long: cardNumber > 9)]
            card_number: u8,
        },
        #[invariant(local: zipCode > 0)]
        Post(Address),
    }

    #[derive(OclModel, Deserialize)]
    #[serde(tag = "kind", content = "data")]
    enum Tagged {
        #[invariant(some: n > 0)]
        Number { n: u8 },
    }

    #[derive(OclModel)]
    #[invariant(cast: payment.oclAsType(Payment::Card).cardNumber > 10)]
    struct Order {
        payment: Payment,
    }

    let all = [Payment::Card { card_number: 1 }, Payment::Post(Address::default())];
    assert_eq!(marked(all.validate()), ["long /0/card/cardNumber", "local /1/post/zipCode"]);
    assert_eq!(marked(Tagged::Number { n: 0 }.validate()), ["some /data/n"]);
    assert_eq!(
        marked(Order { payment: Payment::Card { card_number: 10 } }.validate()),
        ["cast /payment"]
    );
}

#[derive(OclModel, Deserialize)]
#[serde(rename_all = "camelCase")]
#[invariant(older: boss <> null implies boss.age > age)]
struct Person {
    #[ocl(id)]
    staff_no: u8,
    age: u8,
    #[ocl(refs = Person)]
    boss_id: Option<u8>,
    #[ocl(refs = Person, set, multiplicity = ..=3)]
    friend_ids: Vec<u8>,
}

#[test]
fn what_options_imply_marks_their_field() {
    let person = |staff_no, boss_id, friends: &[u8]| Person {
        staff_no,
        age: 30,
        boss_id,
        friend_ids: friends.into(),
    };
    let with = |other| marked([person(1, None, &[]), other].validate());
    assert_eq!(with(person(1, None, &[])), ["staff_no /1/staffNo"]);
    assert_eq!(with(person(2, Some(9), &[])), ["boss /1/bossId", "older /1/bossId /1/age"]);
    assert_eq!(with(person(2, Some(1), &[])), ["older /1/bossId /1/age"]);
    assert_eq!(with(person(2, None, &[1, 9])), ["friends /1/friendIds"]);
    assert_eq!(with(person(2, None, &[1, 1])), ["friend_ids /1/friendIds"]);

    #[derive(OclModel)]
    #[invariant(adults: members->forAll(age > 30))]
    struct Team {
        #[ocl(refs = Person)]
        member_ids: Vec<u8>,
    }

    let people = [person(1, None, &[]), Person { age: 40, ..person(2, None, &[]) }];
    let team = Team { member_ids: vec![2, 1, 2, 1] };
    assert_eq!(marked((team, people).validate()), ["adults /0/member_ids/1 /0/member_ids/3"]);

    #[derive(OclModel)]
    struct Seat {
        #[ocl(id)]
        row: u8,
        #[ocl(id)]
        place: u8,
        #[ocl(multiplicity = 1..)]
        legs: Vec<u8>,
    }

    let seats = [vec![], vec![1]].map(|legs| Seat { row: 1, place: 1, legs });
    assert_eq!(marked(seats.validate()), ["legs /0/legs", "row, place /1/row /1/place"]);
}

#[test]
fn a_sensitive_field_is_marked_but_not_its_keys() {
    #[derive(OclModel)]
    #[invariant(strong: pins->forAll(pin | pin > 999))]
    struct Vault {
        #[ocl(sensitive)]
        pins: BTreeMap<String, u32>,
    }

    #[derive(OclModel)]
    struct Keys {
        pins: BTreeMap<String, u32>,
        people: BTreeMap<String, Guest>,
    }

    #[derive(OclModel)]
    #[invariant(inner: keys.pins->forAll(pin | pin > 999))]
    #[invariant(objects: keys.people->forAll(age > 99))]
    struct Safe {
        #[ocl(sensitive)]
        keys: Keys,
    }

    let pins = BTreeMap::from([("SECRET".to_owned(), 1)]);
    let people = [("SECRET".to_owned(), guests(&[1]).remove(0))].into();
    assert_eq!(marked(Vault { pins: pins.clone() }.validate()), ["strong /pins"]);
    let report = Safe { keys: Keys { pins, people } }.validate().unwrap_err();
    assert!(!json!(report).to_string().contains("SECRET"), "{report:#?}");
}

#[test]
fn a_rust_method_hides_what_it_reads() {
    #[derive(OclModel)]
    #[invariant(opaque: self.is_even())]
    #[invariant(told: self.is_even(), at = n)]
    #[invariant(function: u8::is_power_of_two(n))]
    #[invariant(of_a_field: date.leap_year())]
    struct Form {
        n: u8,
        date: chrono::NaiveDate,
    }

    impl Form {
        fn is_even(&self) -> bool {
            self.n.is_multiple_of(2)
        }
    }

    let form = Form { n: 3, date: chrono::NaiveDate::default() };
    assert_eq!(marked(form.validate()), ["opaque", "told /n", "function /n", "of_a_field /date"]);
}

#[test]
fn a_skipped_tuple_field_does_not_mark_the_next() {
    #[derive(OclModel, serde::Serialize)]
    #[invariant(first: _0 > 0)]
    #[invariant(second: _1 > 0)]
    struct Row(#[serde(skip)] u8, u8, u8);

    assert_eq!(marked(Row(0, 0, 0).validate()), ["first /_0", "second /0"]);
}

#[test]
fn a_cast_of_self_leads_to_the_fields_of_the_variant() {
    #[derive(OclModel)]
    #[invariant(wide: self.oclAsType(Shape::Circle).radius > 0)]
    enum Shape {
        Circle { radius: u8 },
    }

    assert_eq!(marked(Shape::Circle { radius: 0 }.validate()), ["wide /Circle/radius"]);
}
