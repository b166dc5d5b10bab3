//! Parameters have their values at entry; what they point to is read like `self`.

use std::{
    cell::{Cell, RefCell},
    collections::BTreeMap,
    rc::Rc,
    sync::{Arc, Mutex},
};

use ocl_runtime::prelude::*;

use crate::breaks;

#[post(factorial: result = Sequence{1..n}->iterate(i; product : Integer = 1 | product * i))]
fn factorial(mut n: u32, start: u32) -> u32 {
    let mut product = start;
    while n > 0 {
        product *= n;
        n -= 1;
    }
    product
}

#[post(joined: result = first.concat(rest->first()))]
fn join(mut first: String, rest: Vec<String>) -> String {
    first.extend(rest);
    first
}

#[test]
fn reassigned_and_moved_parameters_keep_their_values() {
    assert_eq!(factorial(4, 1), 24);
    breaks("factorial", || factorial(4, 2));
    assert_eq!(join("a".into(), vec!["b".into()]), "ab");
    breaks("joined", || join("a".into(), vec!["b".into(), "c".into()]));
}

#[post(found: result = prices[item])]
fn price(mut prices: BTreeMap<u8, u32>, item: u8) -> Option<u32> {
    prices.split_off(&item).into_values().next()
}

#[test]
fn a_moved_map_keeps_its_keys() {
    assert_eq!(price([(1, 5), (3, 7)].into(), 3), Some(7));
    breaks("found", || price([(1, 5), (3, 7)].into(), 2));
}

#[derive(OclModel, Clone, Copy, Debug, PartialEq, PartialOrd)]
#[ocl(value)]
struct Point {
    x: i64,
    y: i64,
}

impl Point {
    fn is_left_of(&self, other: &Self) -> bool {
        self.x < other.x
    }
}

#[pre(ordered: low <= high)]
#[post(within: result >= low and result <= high + y)]
fn clamp((low, high): (i64, i64), _: bool, &Point { x, y }: &Point, _unused: u8) -> i64 {
    x.clamp(low, high) + y * 2
}

#[post(grown: result > result@pre)]
fn grow(result: i32, by: i32) -> i32 {
    result + by
}

#[test]
fn patterns_wildcards_and_a_parameter_named_result() {
    assert_eq!(clamp((1, 5), true, &Point { x: 9, y: 0 }, 0), 5);
    breaks("ordered", || clamp((5, 1), true, &Point { x: 9, y: 0 }, 0));
    breaks("within", || clamp((1, 5), true, &Point { x: 9, y: 1 }, 0));
    assert_eq!(grow(1, 1), 2);
    breaks("grown", || grow(1, 0));
}

#[post(left: a.isLeftOf(b))]
#[post(greatest: result >= a and result.y = a@pre.y)]
fn rightmost(a: Point, b: Point) -> Point {
    Point { x: b.x, y: a.y.min(9) }
}

#[test]
fn rust_queries_and_operators_work_on_moved_values() {
    let at = |x, y| Point { x, y };
    assert_eq!(rightmost(at(1, 0), at(2, 0)), at(2, 0));
    breaks("left", || rightmost(at(2, 0), at(1, 0)));
    breaks("greatest", || rightmost(at(1, 10), at(2, 0)));
}

#[post(counted: count = count@pre + 1)]
#[post(appended: items = items@pre->append(count))]
#[post(longer: text.size() = text@pre.size() + 1)]
#[post(filled: slot@pre = null and slot <> null)]
fn record(
    count: &mut u32,
    items: &mut Vec<u32>,
    text: &mut String,
    slot: &mut Option<u8>,
    bug: u8,
) {
    *count += 1 + u32::from(bug == 1);
    items.insert(if bug == 2 { 0 } else { items.len() }, *count);
    text.push_str(if bug == 3 { "" } else { "." });
    *slot = (bug != 4).then_some(0);
}

#[test]
fn what_a_mutable_reference_points_to_has_two_states() {
    let run = |bug| record(&mut 1, &mut vec![7], &mut "a".into(), &mut None, bug);
    run(0);
    for (bug, clause) in (1..).zip(["counted", "appended", "longer", "filled"]) {
        breaks(clause, || run(bug));
    }
}

#[derive(OclModel)]
struct Account {
    balance: i64,
}

type Shared = Rc<RefCell<Account>>;

#[pre(distinct: from <> to)]
#[post(paid: from.balance = from.balance@pre - 5 and to.balance = to.balance@pre + 5)]
fn transfer(from: &mut Account, to: &mut Account, fee: i64) {
    from.balance -= 5;
    to.balance += 5 - fee;
}

#[post(aliased: one.balance = one.balance@pre + 1)]
#[post(locked: other.balance = other.balance@pre + 1)]
#[post(counted: calls = calls@pre + 1)]
#[post(listed: all->forAll(balance = balance@pre + 1))]
fn bump(one: Shared, other: Arc<Mutex<Account>>, calls: Rc<Cell<u8>>, all: Vec<Shared>, bug: u8) {
    one.borrow_mut().balance += i64::from(bug != 1);
    other.lock().unwrap().balance += i64::from(bug != 2);
    calls.set(calls.get() + u8::from(bug != 3));
    all[0].borrow_mut().balance += i64::from(bug != 4);
    drop((one, other, calls, all));
}

#[test]
fn a_joint_action_sees_all_its_participants() {
    let run = |fee| transfer(&mut Account { balance: 9 }, &mut Account { balance: 0 }, fee);
    run(0);
    breaks("paid", || run(1));
}

#[test]
fn a_pointer_that_is_passed_by_value_shows_the_new_state() {
    let new = || Account { balance: 0 };
    let shared = || Rc::new(RefCell::new(new()));
    let run = |bug| bump(shared(), Arc::new(Mutex::new(new())), Rc::default(), vec![shared()], bug);
    run(0);
    for (bug, clause) in (1..).zip(["aliased", "locked", "counted", "listed"]) {
        breaks(clause, || run(bug));
    }
}

#[derive(OclModel)]
struct Wallet {
    account: Account,
}

#[post(paid: result = wallet.account.balance@pre - 1)]
fn spend(mut wallet: Wallet, amount: i64) -> i64 {
    wallet.account.balance -= amount;
    wallet.account.balance
}

#[test]
fn a_part_of_a_moved_parameter_has_its_old_state() {
    let run = |amount| spend(Wallet { account: Account { balance: 5 } }, amount);
    assert_eq!(run(1), 4);
    breaks("paid", || run(2));
}

thread_local! {
    static NAMES: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

struct Registry;

impl Registry {
    fn has(name: &str) -> bool {
        NAMES.with_borrow(|names| names.iter().any(|it| it == name))
    }

    #[post(registered: Registry::has(name) and not (Registry::has(name))@pre)]
    fn register(name: String) {
        NAMES.with_borrow_mut(|names| names.extend(Some(name).filter(|it| !it.is_empty())));
    }
}

#[test]
fn a_rust_function_of_a_moved_parameter_is_asked_at_exit() {
    Registry::register("a".into());
    breaks("registered", || Registry::register("a".into()));
    breaks("registered", || Registry::register(String::new()));
}
