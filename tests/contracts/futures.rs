//! `async fn`: checked around all of its awaits, and as `Send` as it was.

use std::{
    cell::{Cell, RefCell},
    num::ParseIntError,
    rc::Rc,
    sync::{Arc, Mutex},
    task::{Context, Poll, Waker},
};

use ocl_runtime::prelude::*;

use crate::breaks;

fn run_locally<T>(future: impl Future<Output = T>) -> T {
    let mut future = std::pin::pin!(future);
    loop {
        if let Poll::Ready(value) = future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return value;
        }
    }
}

fn run<T>(future: impl Future<Output = T> + Send) -> T {
    run_locally(future)
}

async fn pause() {
    let mut paused = false;
    let once = |_: &mut Context<'_>| {
        if std::mem::replace(&mut paused, true) { Poll::Ready(()) } else { Poll::Pending }
    };
    std::future::poll_fn(once).await;
}

#[pre(some: text <> "")]
#[post(positive: result > 0)]
async fn parse(text: String) -> Result<i32, ParseIntError> {
    pause().await;
    let n: i32 = text.parse()?;
    if n == 0 {
        return Ok(0);
    }
    Ok(n)
}

#[test]
fn every_exit_of_a_future_is_checked() {
    assert_eq!(run(parse("1".into())), Ok(1));
    assert!(run(parse("x".into())).is_err());
    breaks("some", || run(parse(String::new())));
    breaks("positive", || run(parse("0".into())));
}

#[derive(OclModel)]
struct Job {
    tries: u32,
}

/// It is `Send`, but not `Sync`.
#[derive(OclModel, Default)]
#[invariant(short: jobs->size() <= 2)]
struct Queue {
    #[ocl(constant)]
    name: String,
    polls: Cell<u32>,
    jobs: Vec<Arc<Mutex<Job>>>,
}

#[contract]
impl Queue {
    #[post(added: jobs = jobs@pre->append(job))]
    #[post(untouched: jobs@pre->forAll(tries = tries@pre))]
    pub async fn push(&mut self, job: Arc<Mutex<Job>>, at: usize, more: Cell<u32>) {
        pause().await;
        self.jobs.iter().for_each(|job| job.lock().unwrap().tries += more.get());
        self.jobs.insert(at, job);
    }

    #[post(counted: result = jobs->size())]
    pub async fn finish(self, extra: usize) -> usize {
        pause().await;
        let jobs = self.jobs;
        jobs.len() + extra
    }
}

#[test]
fn snapshots_leave_a_future_send() {
    let push = |queue: &mut Queue, at, tries| {
        run(queue.push(Arc::new(Mutex::new(Job { tries: 0 })), at, Cell::new(tries)));
    };
    let one = || {
        let mut queue = Queue::default();
        push(&mut queue, 0, 0);
        queue
    };
    breaks("added", || push(&mut one(), 0, 0));
    breaks("untouched", || push(&mut one(), 1, 1));
    let mut two = one();
    push(&mut two, 1, 0);
    breaks("short", || push(&mut two, 2, 0));
    assert_eq!(run(one().finish(0)), 1);
    breaks("counted", || run(one().finish(1)));
}

#[post(retried: jobs->forAll(tries = tries@pre + 1))]
async fn retry(jobs: &[Rc<RefCell<Job>>], more: u32) {
    pause().await;
    jobs[0].borrow_mut().tries += more;
}

#[test]
fn a_local_future_follows_objects_behind_rc() {
    let jobs = [Rc::new(RefCell::new(Job { tries: 0 }))];
    run_locally(retry(&jobs, 1));
    breaks("retried", || run_locally(retry(&jobs, 2)));
}

#[post(grown: items->size() = items@pre->size() + 1)]
async fn append<T>(items: &mut Vec<T>, item: Option<T>) {
    pause().await;
    items.extend(item);
}

#[contract]
trait Source {
    #[post(positive: result > 0)]
    async fn read(&mut self) -> u32;
}

#[contract]
impl Source for Job {
    async fn read(&mut self) -> u32 {
        pause().await;
        self.tries
    }
}

#[test]
fn generic_and_trait_futures_stay_send() {
    fn for_any<T: Send>(item: Option<T>) {
        run(append(&mut Vec::new(), item));
    }
    for_any(Some(Cell::new(1)));
    breaks("grown", || for_any::<u8>(None));
    assert_eq!(run(Job { tries: 1 }.read()), 1);
    breaks("positive", || run(Job { tries: 0 }.read()));
}
