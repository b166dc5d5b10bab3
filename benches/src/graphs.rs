//! Objects that lead to one another.

use std::{
    cell::RefCell,
    collections::HashSet,
    hash::{BuildHasher, RandomState as SipHash},
    rc::{Rc, Weak},
};

use foldhash::fast::RandomState as Foldhash;
use ocl_runtime::prelude::*;

use crate::{BY_HAND, Contest, Contestant};

#[derive(OclModel)]
struct Package {
    licensed: bool,
    needs: Vec<Rc<Package>>,
}

pub fn closure(size: usize) -> Vec<Contestant> {
    fn by_hand<S: BuildHasher + Default>(root: &mut Rc<Package>) -> bool {
        let (mut seen, mut pending) = (HashSet::with_hasher(S::default()), vec![&**root]);
        while let Some(package) = pending.pop() {
            if seen.insert(std::ptr::from_ref(package)) {
                if !package.licensed {
                    return false;
                }
                pending.extend(package.needs.iter().map(|next| &**next));
            }
        }
        true
    }

    // Package `n` needs three of the next level, so most are reached twice.
    let packages = |licensed: bool| {
        let mut all = vec![None; size];
        for n in (0..size).rev() {
            let needs = all.iter().skip(2 * n + 1).take(3).flatten().cloned().collect();
            all[n] = Some(Rc::new(Package { licensed: licensed || n != size / 2, needs }));
        }
        all.swap_remove(0).expect("a root")
    };
    Contest::new(|| packages(true), |root| *root = packages(false))
        .with(BY_HAND, by_hand::<SipHash>)
        .with("by hand, foldhash", by_hand::<Foldhash>)
        .with("ocl", |root| {
            ocl!(self = &**root; self->closure(needs)->forAll(licensed)).truth() == Truth::True
        })
        .contestants
}

#[derive(OclModel)]
#[invariant(used <= quota)]
struct Folder {
    used: u32,
    quota: u32,
    folders: Vec<Folder>,
}

pub fn tree(size: usize) -> Vec<Contestant> {
    fn folder(n: usize, size: usize) -> Folder {
        let folders = (8 * n + 1..size.min(8 * n + 9)).map(|n| folder(n, size)).collect();
        Folder { used: n as u32 % 100, quota: 100, folders }
    }

    fn by_hand(it: &Folder) -> bool {
        it.used <= it.quota && it.folders.iter().all(by_hand)
    }

    Contest::new(|| folder(0, size), |root| root.folders[7].folders[7].used = 101)
        .with(BY_HAND, |root| by_hand(root))
        .with("ocl", |root| root.is_valid())
        .contestants
}

type Shared = Rc<RefCell<Node>>;

#[derive(OclModel)]
#[invariant(parent <> null implies parent.level < level)]
struct Node {
    level: u32,
    parent: Weak<RefCell<Node>>,
    children: Vec<Shared>,
}

pub fn shared(size: usize) -> Vec<Contestant> {
    fn node(n: usize, size: usize, parent: Weak<RefCell<Node>>) -> Shared {
        Rc::new_cyclic(|this| {
            let children =
                (4 * n + 1..size.min(4 * n + 5)).map(|n| node(n, size, this.clone())).collect();
            RefCell::new(Node { level: n as u32, parent, children })
        })
    }

    /// Any pointer may lead anywhere, so every node is remembered.
    fn by_hand<S: BuildHasher + Default>(root: &mut Shared) -> bool {
        fn visit(
            node: &Shared,
            seen: &mut HashSet<*const RefCell<Node>, impl BuildHasher>,
        ) -> bool {
            if !seen.insert(Rc::as_ptr(node)) {
                return true;
            }
            let node = node.borrow();
            node.parent
                .upgrade()
                .is_none_or(|parent| parent.borrow().level < node.level && visit(&parent, seen))
                && node.children.iter().all(|child| visit(child, seen))
        }
        visit(root, &mut HashSet::with_hasher(S::default()))
    }

    Contest::new(
        || node(0, size, Weak::new()),
        |root| root.borrow().children[3].borrow_mut().level = 0,
    )
    .with(BY_HAND, by_hand::<SipHash>)
    .with("by hand, foldhash", by_hand::<Foldhash>)
    .with("ocl", |root| root.is_valid())
    .contestants
}
