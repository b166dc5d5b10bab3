//! Maps are qualified associations; collections have the kind of their Rust type.

use std::{
    collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, LinkedList, VecDeque},
    net::Ipv4Addr,
    sync::{Arc, RwLock},
};

use indexmap::{IndexMap, IndexSet};
use ocl_runtime::{Collection, prelude::*, types};
use smallvec::SmallVec;

use crate::{breaks, prints};

#[derive(OclModel)]
#[invariant(adult: age >= 18)]
struct Person {
    age: u8,
}

#[derive(OclModel, PartialEq, Eq, Hash)]
enum Day {
    Monday,
    Friday,
}

#[derive(OclModel, PartialEq, Eq, Hash)]
#[ocl(transparent)]
struct Code(String);

#[derive(OclModel, PartialEq, Eq, PartialOrd, Ord)]
#[ocl(value)]
struct Point {
    x: u8,
    y: u8,
}

#[test]
fn a_map_gives_one_value_or_null_all_values_and_its_keys() {
    #[derive(OclModel)]
    #[invariant(has_owner: customers[owner] <> null)]
    struct Bank {
        owner: i64,
        customers: HashMap<u32, Person>,
    }

    let customers =
        HashMap::from([(42, Person { age: 30 }), (7, Person { age: 9 }), (8, Person { age: 9 })]);
    let bank = Bank { owner: -1, customers };
    prints(
        ocl!(self = &bank; Sequence{customers[42].age, customers[42.0].age, customers[1]?.age}),
        "Sequence{30, 30, null}",
    );
    prints(ocl!(self = &bank; customers.age), "Bag{9, 9, 30}");
    prints(ocl!(self = &bank; customers->keys()->select(k | customers[k].age < 18)), "Set{7, 8}");
    prints(ocl!(self = &bank; customers[1 div 0].age), "invalid");
    breaks(
        &bank,
        &["Bank::has_owner", "Person::adult at customers[7]", "Person::adult at customers[8]"],
    );
}

#[test]
fn any_type_in_the_model_is_a_key() {
    #[derive(OclModel)]
    struct Keys {
        text: IndexMap<String, u8>,
        borrowed: HashMap<&'static str, u8>,
        shared: BTreeMap<Arc<str>, u8>,
        letter: HashMap<char, u8>,
        flag: HashMap<bool, u8>,
        day: HashMap<Day, u8>,
        code: HashMap<Code, u8>,
        address: HashMap<Ipv4Addr, u8>,
        point: BTreeMap<Point, u8>,
        several: HashMap<(String, Day, u8), u8>,
        optional: BTreeMap<Option<u8>, u8>,
    }

    let keys = Keys {
        text: [("a".into(), 1)].into_iter().collect(),
        borrowed: [("a", 2)].into(),
        shared: [("a".into(), 3)].into(),
        letter: [('a', 4)].into(),
        flag: [(true, 5)].into(),
        day: [(Day::Monday, 6)].into(),
        code: [(Code("a".into()), 7)].into(),
        address: [(Ipv4Addr::LOCALHOST, 8)].into(),
        point: [(Point { x: 1, y: 2 }, 9)].into(),
        several: [(("a".into(), Day::Friday, 1), 10)].into(),
        optional: [(None, 11)].into(),
    };
    let all = |name: &str, on: bool, when: Day, ip: Ipv4Addr, at: Point, n: Option<u8>| {
        ocl!(self = &keys, name, on, when, ip, at, n; Sequence{
            text[name], borrowed[name], shared[name], letter[name], flag[on], day[when], code[name],
            address[ip], point[at], several[name, #friday, 1], optional[n]
        })
        .to_string()
    };
    let found = all("a", true, Day::Monday, Ipv4Addr::LOCALHOST, Point { x: 1, y: 2 }, None);
    assert_eq!(found, "Sequence{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}");
    let missed = all("ab", false, Day::Friday, Ipv4Addr::BROADCAST, Point { x: 2, y: 1 }, Some(0));
    assert_eq!(missed, format!("Sequence{{{}}}", ["null"; 11].join(", ")));
    prints(ocl!(self = &keys; several->keys()->collect(k | k._1)), "Bag{#friday}");
}

#[test]
fn maps_nest_and_sit_behind_options_and_locks() {
    #[derive(OclModel)]
    struct Store {
        groups: BTreeMap<u8, Vec<u8>>,
        grid: RwLock<BTreeMap<u8, BTreeMap<u8, u8>>>,
        none: Option<BTreeMap<u8, u8>>,
    }

    let grid = RwLock::new([(1, [(2, 3)].into())].into());
    let store = Store { groups: [(1, vec![4, 5])].into(), grid, none: None };
    prints(
        ocl!(self = &store; Sequence{groups[1]->sum(), groups[2]->size(), groups->flatten()->size(), grid[1][2], grid[2][2], none->size(), none[1]}),
        "Sequence{9, 0, 2, 3, null, 0, null}",
    );
}

#[test]
fn each_collection_has_its_kind() {
    let (deque, list, heap) =
        (VecDeque::from([2, 1]), LinkedList::from([2, 1]), BinaryHeap::from([1, 1]));
    let (hashed, sorted) = (HashSet::from([2, 1]), BTreeSet::from(['b', 'a']));
    let (indexed, small) =
        ([2, 1].into_iter().collect::<IndexSet<u8>>(), SmallVec::<[u8; 2]>::from([2, 1]));
    prints(
        ocl!(deque, list, heap, hashed, sorted, indexed, small; Tuple{a = deque, b = list, c = heap, d = hashed, e = sorted, f = indexed, g = small}),
        "Tuple{a = Sequence{2, 1}, b = Sequence{2, 1}, c = Bag{1, 1}, d = Set{1, 2}, e = Set{'a', 'b'}, f = OrderedSet{2, 1}, g = Sequence{2, 1}}",
    );
}

#[test]
fn a_declared_set_reports_its_duplicates() {
    #[derive(OclModel)]
    struct Lists {
        #[ocl(set)]
        tags: Vec<u8>,
        #[ocl(bag)]
        votes: Vec<u8>,
        #[ocl(ordered_set)]
        ranks: Option<Vec<u8>>,
    }

    breaks(&Lists { tags: vec![1, 2], votes: vec![1, 1], ranks: None }, &[]);
    let twice = Lists { tags: vec![2, 1, 2], votes: vec![2, 1, 2], ranks: Some(vec![2, 1, 2]) };
    breaks(&twice, &["Lists::tags", "Lists::ranks"]);
    prints(
        ocl!(self = &twice; Tuple{a = tags, b = votes, c = ranks}),
        "Tuple{a = Set{1, 2}, b = Bag{1, 2, 2}, c = OrderedSet{2, 1}}",
    );
    prints(
        ocl!(self = &twice; Sequence{tags->size(), tags->sum(), tags->count(2), ranks->last()}),
        "Sequence{2, 3, 1, 1}",
    );
}

#[test]
fn multiplicities_are_invariants() {
    #[derive(OclModel)]
    struct Car {
        #[ocl(multiplicity = 3..=4)]
        wheels: Vec<u8>,
        #[ocl(multiplicity = 1)]
        r#in: Option<u8>,
        #[ocl(multiplicity = 1..*)]
        keys: BTreeMap<u8, u8>,
        #[ocl(multiplicity = ..=1, rename = "spare wheels")]
        spares: Option<Vec<u8>>,
    }

    let car = |wheels| Car {
        wheels: vec![0; wheels],
        r#in: Some(1),
        keys: [(1, 1)].into(),
        spares: None,
    };
    breaks(&[car(2), car(3), car(4), car(5)], &["Car::wheels at [0]", "Car::wheels at [3]"]);
    let wreck = Car { r#in: None, keys: [].into(), spares: Some(vec![1, 2]), ..car(4) };
    breaks(&wreck, &["Car::in", "Car::keys", "Car::spare wheels"]);
}

#[test]
fn a_collection_of_the_users_own_is_iterated_and_walked() {
    #[derive(OclModel)]
    #[ocl(collection)]
    struct Slab<T>(Vec<Option<T>>);

    impl<T> Collection for Slab<T> {
        type Item = T;
        type Kind = types::OclBag<T>;

        fn items(&self) -> impl Iterator<Item = &T> {
            self.0.iter().flatten()
        }
    }

    let slab = Slab(vec![None, Some(Person { age: 20 }), Some(Person { age: 2 })]);
    prints(ocl!(slab; slab.age->including(slab->size())), "Bag{2, 2, 20}");
    breaks(&slab, &["Person::adult at [1]"]);
}
