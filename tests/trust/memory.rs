//! Safe code that tries to keep, confuse or move what an evaluation lends it. What must not compile
//! is in `tests/errors/cases/lending.rs`.

use std::{
    cell::{Cell, RefCell},
    future::poll_fn,
    rc::Rc,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::SeqCst},
    },
    task::{Context, Poll, Waker},
    thread,
};

use ocl_runtime::{Collection, prelude::*, types::OclSequence};

/// Keeps every word that it is given, and reads them all again when it goes.
#[derive(OclModel)]
struct Notebook<'w> {
    #[ocl(skip)]
    words: RefCell<Vec<&'w str>>,
}

impl<'w> Notebook<'w> {
    fn add(&self, word: &'w str) -> String {
        self.words.borrow_mut().push(word);
        self.words.borrow().join(" ")
    }
}

impl Drop for Notebook<'_> {
    fn drop(&mut self) {
        assert!(self.words.get_mut().iter().all(|word| word.starts_with("WORD")));
    }
}

#[derive(OclModel)]
struct Desk {
    words: Vec<String>,
}

impl Desk {
    fn notebook(&self) -> Notebook<'_> {
        Notebook { words: RefCell::default() }
    }

    fn longer<'t>(&self, a: &'t str, b: &'t str) -> &'t str {
        if a.len() >= b.len() { a } else { b }
    }
}

fn desk() -> Desk {
    Desk { words: (1..=3).map(|n| format!("word{n}")).collect() }
}

#[test]
fn text_that_an_object_has_kept_outlives_it() {
    let all = ocl!(self = &desk(); let book = self.notebook() in
        words->select(w | book.add(w.toUpperCase()).size() > 0)->size() = 3
            and book.add("WORD4") = "WORD1 WORD2 WORD3 WORD4");
    assert_eq!(all, Value::Defined(true));
}

#[test]
fn a_result_may_borrow_from_a_computed_argument() {
    let desk = desk();
    let longer = ocl!(self = &desk; self.longer(words->first(), words->last().concat("!")));
    let _other_allocations: Vec<_> = (0..64).map(|n| "#".repeat(n)).collect();
    assert_eq!(longer.to_string(), "'word3!'");
}

#[test]
fn a_literal_may_be_kept_for_ever() {
    fn length(text: &'static str) -> usize {
        text.len()
    }
    #[derive(OclModel)]
    struct Tag;
    impl Tag {
        fn length(&self, text: &'static str) -> usize {
            length(text)
        }
    }
    assert_eq!(ocl!(self = &Tag; self.length("four")), Value::Defined(4));
}

#[test]
fn types_of_one_name_are_told_apart() {
    #[repr(C)]
    struct Cells<A, B>(Cell<A>, Cell<B>);
    let nothing = {
        #[derive(OclModel, Clone, Copy)]
        struct Twin;
        Twin
    };
    let something = {
        #[derive(OclModel, Clone, Copy)]
        struct Twin {
            weight: u64,
        }
        Twin { weight: 77 }
    };
    let cells = Cells(Cell::new(nothing), Cell::new(something));
    let (first, second) = (&cells.0, &cells.1);
    assert_eq!(ocl!(first, second; first <> null and second.weight = 77), Value::Defined(true));
    let same = ocl!(first, second; first.oclAsType(OclAny) = second.oclAsType(OclAny));
    assert_eq!(same, Value::Defined(false));
}

#[test]
fn an_object_that_is_not_sync_is_not_read_on_another_thread() {
    static READS_ELSEWHERE: AtomicUsize = AtomicUsize::new(0);

    #[derive(OclModel)]
    struct Pinned {
        #[ocl(skip)]
        home: Rc<thread::ThreadId>,
    }
    impl Pinned {
        fn visited(&self) -> bool {
            READS_ELSEWHERE.fetch_add(usize::from(*self.home != thread::current().id()), SeqCst);
            true
        }
    }

    #[derive(OclModel)]
    #[ocl(collection)]
    struct OfThisThread;
    thread_local! {
        #[allow(clippy::arc_with_non_send_sync, reason = "that is the trap")]
        static ALL: &'static [Arc<Pinned>; 2] = {
            let one = Arc::new(Pinned { home: Rc::new(thread::current().id()) });
            Box::leak(Box::new([one.clone(), one]))
        };
    }
    impl Collection for OfThisThread {
        type Item = Arc<Pinned>;
        type Kind = OclSequence<Arc<Pinned>>;

        fn items(&self) -> impl Iterator<Item = &Arc<Pinned>> {
            ALL.with(|all| all.iter())
        }
    }

    #[derive(OclModel)]
    struct Errand {
        pinned: OfThisThread,
    }
    impl Errand {
        #[post(pinned@pre->forAll(p | p.visited()).oclIsUndefined() or true)]
        async fn run(&mut self) {
            let mut is_ready = false;
            poll_fn(|_| {
                if std::mem::replace(&mut is_ready, true) { Poll::Ready(()) } else { Poll::Pending }
            })
            .await;
        }
    }

    let mut errand = Errand { pinned: OfThisThread };
    let mut future = Box::pin(errand.run());
    assert!(future.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
    thread::scope(|scope| {
        let finish = move || future.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        assert!(scope.spawn(finish).join().unwrap().is_ready());
    });
    assert_eq!(READS_ELSEWHERE.load(SeqCst), 0);
}
