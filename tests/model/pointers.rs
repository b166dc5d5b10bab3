//! Pointers, cells and locks are what they hold.

use std::{
    borrow::Cow,
    cell::{Cell, OnceCell, RefCell},
    rc::{Rc, Weak},
    sync::{self, Arc, Mutex, OnceLock, RwLock, atomic::AtomicU32, mpsc},
    thread,
};

use ocl_runtime::{Reason, prelude::*};

use crate::{breaks, prints};

#[derive(OclModel, Clone, Copy, Debug, PartialEq)]
#[invariant(positive: n > 0)]
struct Leaf {
    n: i32,
}

#[derive(OclModel)]
struct Holders<'a> {
    borrowed: &'a Leaf,
    exclusive: &'a mut Leaf,
    boxed: Box<Leaf>,
    slice: Box<[Leaf]>,
    cow: Cow<'a, [Leaf]>,
    rc: Rc<Leaf>,
    arc: Arc<Leaf>,
    cell: Cell<Leaf>,
    ref_cell: RefCell<Leaf>,
    mutex: Mutex<Leaf>,
    rw_lock: RwLock<Vec<Leaf>>,
    once: OnceCell<Leaf>,
    once_lock: OnceLock<Leaf>,
    pair: (u8, Option<Leaf>),
    hits: AtomicU32,
}

#[test]
#[allow(deprecated, reason = "it compares values with themselves")]
fn every_holder_is_read_and_walked() {
    let leaf = Leaf { n: -1 };
    let (shared, mut own) = (leaf, leaf);
    let all = Holders {
        borrowed: &shared,
        exclusive: &mut own,
        boxed: leaf.into(),
        slice: [leaf].into(),
        cow: vec![leaf].into(),
        rc: leaf.into(),
        arc: leaf.into(),
        cell: leaf.into(),
        ref_cell: leaf.into(),
        mutex: leaf.into(),
        rw_lock: vec![leaf].into(),
        once: leaf.into(),
        once_lock: leaf.into(),
        pair: (0, Some(leaf)),
        hits: 7.into(),
    };
    let report = all.validate().unwrap_err();
    let mut paths: Vec<_> = report.violations().iter().map(|it| it.path().to_string()).collect();
    paths.sort();
    let expected = "arc borrowed boxed cell cow[0] exclusive mutex once once_lock pair[1] rc ref_cell rw_lock[0] slice[0]";
    assert_eq!(paths.join(" "), expected);
    prints(ocl!(self = &all; Leaf.allInstances().n->sum()), "-14");
    prints(
        ocl!(self = &all; borrowed.n + exclusive.n + boxed.n + rc.n + arc.n + cell.n + refCell.n + mutex.n + once.n + hits),
        "-2",
    );
    prints(
        ocl!(self = &all; cell = cell and mutex = mutex and rwLock->first() = rwLock->last() and cell <> mutex),
        "true",
    );
}

#[derive(OclModel)]
#[invariant(lighter: parent <> null implies weight < parent.weight)]
#[invariant(linked: children->forAll(c | c.parent = self))]
struct Node {
    weight: u32,
    parent: Weak<RefCell<Node>>,
    children: Vec<Rc<RefCell<Node>>>,
}

fn node(weight: u32, parent: Option<&Rc<RefCell<Node>>>) -> Rc<RefCell<Node>> {
    let up = parent.map(Rc::downgrade).unwrap_or_default();
    let node = Rc::new(RefCell::new(Node { weight, parent: up, children: vec![] }));
    parent.inspect(|parent| parent.borrow_mut().children.push(node.clone()));
    node
}

#[test]
fn a_tree_with_weak_parents_reports_each_node_once_from_anywhere() {
    let root = node(9, None);
    let (heavy, light) = (node(10, Some(&root)), node(1, Some(&root)));
    breaks(&root, &["Node::lighter at children[0]"]);
    breaks(&*root.borrow(), &["Node::lighter at children[0]"]);
    breaks(&*heavy.borrow(), &["Node::lighter"]);
    breaks(&light, &["Node::lighter at parent.children[0]"]);
    prints(ocl!(self = &*heavy.borrow(); Node.allInstances()->size()), "3");
}

#[test]
fn an_object_is_reported_under_its_owner_however_deep_that_is() {
    #[derive(OclModel)]
    #[invariant(sound: fine)]
    struct Fruit {
        fine: bool,
    }
    #[derive(OclModel)]
    struct Branch {
        next: Option<Box<Branch>>,
        fruit: Option<Rc<Fruit>>,
    }

    for depth in [3, 200] {
        let fruit = Rc::new(Fruit { fine: false });
        let picked = Rc::downgrade(&fruit);
        let tip = Branch { next: None, fruit: Some(fruit) };
        let tree = (0..depth).fold(tip, |it, _| Branch { next: Some(Box::new(it)), fruit: None });
        let report = (picked, tree).validate().unwrap_err();
        assert_eq!(
            report.violations()[0].path().to_string(),
            format!("[1]{}.fruit", ".next".repeat(depth))
        );
    }
}

#[test]
fn a_dead_weak_is_null() {
    let orphan = node(10, Some(&node(1, None)));
    breaks(&orphan, &[]);
    prints(ocl!(self = &orphan; parent), "null");
    let alive = Arc::new(Leaf { n: 3 });
    let links = [Arc::downgrade(&alive), sync::Weak::new()];
    prints(ocl!(links; links?.n), "Sequence{3}");
    prints(ocl!(links; links.n), "invalid");
}

#[test]
fn a_cycle_of_strong_pointers_ends() {
    let first = node(1, None);
    let second = node(0, Some(&first));
    second.borrow_mut().children.push(first.clone());
    breaks(&first, &["Node::linked at children[0]"]);
    prints(ocl!(self = &first; self->closure(children)->size()), "2");
    second.borrow_mut().children.clear();
}

#[test]
fn a_cycle_of_references_ends() {
    #[derive(OclModel)]
    #[invariant(even: n.mod(2) = 0)]
    struct Ring<'a> {
        n: u8,
        next: Cell<Option<&'a Ring<'a>>>,
    }

    let (a, b) = (Ring { n: 1, next: None.into() }, Ring { n: 3, next: None.into() });
    a.next.set(Some(&b));
    b.next.set(Some(&a));
    breaks(&a, &["Ring::even", "Ring::even at next"]);
    prints(ocl!(self = &a; next.next = self and next <> self), "true");
}

#[test]
fn a_shared_object_is_one_object() {
    let shared = Rc::new(Leaf { n: 0 });
    let all = [shared.clone(), Rc::new(Leaf { n: 0 }), shared];
    breaks(&all, &["Leaf::positive at [0]", "Leaf::positive at [1]"]);
    prints(
        ocl!(all; Sequence{all->asSet()->size(), Leaf.allInstances()->size()}),
        "Sequence{2, 2}",
    );
}

#[test]
fn a_reference_to_a_part_is_reported_at_its_owner() {
    let owned = vec![Leaf { n: 0 }];
    let both = (&owned[0], &owned);
    assert_eq!(both.validate().unwrap_err().violations().len(), 1);
    prints(ocl!(both; Leaf.allInstances()->size()), "1");
}

#[test]
fn a_mutably_borrowed_cell_is_invalid_and_reported() {
    let root = node(9, None);
    let child = node(1, Some(&root));
    let writing = child.borrow_mut();
    assert_eq!(ocl!(self = &root; children.weight->sum()), Value::Invalid(Reason::Borrowed));
    assert_eq!(ocl!(self = &root; Node.allInstances()->size()), Value::Invalid(Reason::Borrowed));
    breaks(&root, &["Node::linked", "OclAny::readable at children[0]"]);
    for violation in root.validate().unwrap_err().violations() {
        assert_eq!(violation.truth(), Truth::Undefined);
        assert!(violation.reason().unwrap().contains("mutably borrowed"));
    }
    drop(writing);
    breaks(&root, &[]);
    assert!(child.try_borrow_mut().is_ok(), "validation left the cell borrowed");
}

#[derive(OclModel)]
#[invariant(counted: count = leaves->size())]
struct Guarded {
    count: Mutex<usize>,
    leaves: Arc<RwLock<Vec<Leaf>>>,
}

fn guarded() -> Guarded {
    Guarded { count: 1.into(), leaves: Arc::new(vec![Leaf { n: 1 }].into()) }
}

#[test]
fn a_lock_that_another_thread_holds_is_invalid_and_reported() {
    let model = guarded();
    thread::scope(|scope| {
        let ((taken, is_taken), (release, released)) = (mpsc::channel(), mpsc::channel::<()>());
        let leaves = &model.leaves;
        scope.spawn(move || {
            let _guard = leaves.write().unwrap();
            taken.send(()).unwrap();
            released.recv().unwrap_err();
        });
        is_taken.recv().unwrap();
        assert_eq!(ocl!(self = &model; leaves->size()), Value::Invalid(Reason::Locked));
        breaks(&model, &["Guarded::counted", "OclAny::readable at leaves"]);
        drop(release);
    });
    breaks(&model, &[]);
}

#[test]
fn a_lock_that_this_thread_holds_does_not_deadlock() {
    let model = guarded();
    let reading = model.leaves.read().unwrap();
    breaks(&model, &[]);
    let counting = model.count.lock().unwrap();
    breaks(&model, &["Guarded::counted"]);
    drop((reading, counting));
}

#[test]
fn a_poisoned_lock_is_still_checked() {
    let leaf = Mutex::new(Leaf { n: 0 });
    let poison = || {
        let _guard = leaf.lock();
        std::panic::resume_unwind(Box::new(()))
    };
    assert!(std::panic::catch_unwind(poison).is_err() && leaf.is_poisoned());
    breaks(&leaf, &["Leaf::positive"]);
}

#[test]
fn a_cycle_through_mutexes_locks_each_once() {
    #[derive(OclModel)]
    #[invariant(mutual: partner.partner = self)]
    #[invariant(awake: not asleep)]
    struct Peer {
        asleep: bool,
        partner: sync::Weak<Mutex<Peer>>,
    }

    let peer = |asleep| Arc::new(Mutex::new(Peer { asleep, partner: sync::Weak::new() }));
    let (a, b) = (peer(false), peer(true));
    a.lock().unwrap().partner = Arc::downgrade(&b);
    b.lock().unwrap().partner = Arc::downgrade(&a);
    breaks(&a, &["Peer::awake at partner"]);
    assert!(a.try_lock().is_ok() && b.try_lock().is_ok());
}

#[test]
fn values_leave_a_cell_but_objects_do_not() {
    let names = RefCell::new(vec![String::from("Ann")]);
    let first = ocl!(names; names->first());
    names.borrow_mut().clear();
    prints(first, "'Ann'");
    let leaf = RefCell::new(Leaf { n: 1 });
    assert_eq!(ocl!(leaf; leaf), Value::Invalid(Reason::Guarded));
}
