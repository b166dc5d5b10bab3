//! Every kind of index of ids finds the same faults, and none holds a lock that a query wants.

use std::sync::{Arc, Mutex};

use ocl_runtime::prelude::*;

#[derive(OclModel)]
struct Node {
    #[ocl(id)]
    id: i128,
    #[ocl(refs = Node)]
    next_id: i128,
}

fn broken(model: &impl OclModel) -> Vec<String> {
    let report = model.validate().err();
    assert_eq!(model.is_valid(), report.is_none());
    report
        .iter()
        .flat_map(Report::violations)
        .map(|it| format!("{} {}", it.constraint(), it.path()))
        .collect()
}

#[test]
fn dense_sparse_and_wide_ids() {
    for (first, step) in [(-5, 1), (i64::MIN.into(), 2), (7, 1_000), (i128::from(i64::MAX) - 9, 1)]
    {
        let id = |n: i128| first + n * 7 % 20 * step;
        let mut ring: Vec<_> = (0..20).map(|n| Node { id: id(n), next_id: id(n + 1) }).collect();
        assert_eq!(broken(&ring), [""; 0]);
        for nowhere in [first - 1, first + 20 * step, i64::MAX as i128 + 99] {
            ring[3].next_id = nowhere;
            assert_eq!(broken(&ring), ["Node::next [3]"]);
        }
        ring[3].next_id = first;
        ring[4].id = first;
        assert_eq!(broken(&ring), ["Node::id [4]"]);
    }
}

#[test]
fn ids_with_the_same_lower_bits_differ() {
    #[derive(OclModel)]
    struct Unsigned {
        #[ocl(id)]
        id: u64,
    }
    #[derive(OclModel)]
    struct Signed {
        #[ocl(id)]
        id: i64,
        #[ocl(refs = Unsigned)]
        others: Vec<i64>,
    }
    #[derive(OclModel)]
    struct Asking {
        #[ocl(refs = Signed)]
        signed: u64,
    }

    let (negative, huge) = (-1, i128::from(u64::MAX));
    for [a, b] in [[negative, huge], [huge, negative]] {
        let pair = [Node { id: a, next_id: b }, Node { id: b, next_id: a }];
        assert_eq!(broken(&pair), [""; 0]);
        assert_eq!(ocl!(pair; pair.next.id).defined().unwrap().with_nulls(), [Some(b), Some(a)]);
        assert_eq!(broken(&[Node { id: a, next_id: b }]), ["Node::next [0]"]);
    }
    // With a step of one the ids are dense.
    for step in [1, 1 << 40] {
        let model = (
            [u64::MAX, u64::MAX - step].map(|id| Unsigned { id }),
            [-1, -1 - step as i64].map(|id| Signed { id, others: vec![-1] }),
            [Asking { signed: u64::MAX }],
        );
        let faults = ["Signed::others [1][0]", "Signed::others [1][1]", "Asking::signed [2][0]"];
        assert_eq!(broken(&model), faults);
    }
}

#[derive(OclModel)]
#[invariant(free: self.isFree())]
struct Bank {
    accounts: Vec<Arc<Mutex<Account>>>,
}

impl Bank {
    fn is_free(&self) -> bool {
        self.accounts.iter().all(|account| account.try_lock().is_ok())
    }
}

#[derive(OclModel)]
#[invariant(covered: balance >= 0)]
struct Account {
    #[ocl(id)]
    number: u32,
    balance: i32,
}

#[test]
fn ids_hold_no_lock_while_queries_run() {
    let accounts = [3, 1, 2].map(|number| Arc::new(Mutex::new(Account { number, balance: 0 })));
    let banks = [(); 2].map(|()| Bank { accounts: accounts.to_vec() });
    assert_eq!(broken(&banks), [""; 0]);
    accounts[1].lock().unwrap().balance = -1;
    assert_eq!(broken(&banks), ["Account::covered [0].accounts[1]"]);
}

#[test]
fn in_a_hash_map_the_later_key_repeats_an_id() {
    let node = |key: i128| (key, Node { id: key % 30, next_id: 0 });
    let nodes: std::collections::HashMap<_, _> = (0..60).map(node).collect();
    assert_eq!(broken(&nodes), (30..60).map(|key| format!("Node::id [{key}]")).collect::<Vec<_>>());
}

#[test]
fn an_id_that_cannot_be_read_is_its_own_fault() {
    #[derive(OclModel)]
    struct Wide(#[ocl(id)] u128);

    assert_eq!(broken(&[Wide(2), Wide(1), Wide(u128::MAX)]), ["Wide::_0 [2]"]);
}
