//! Traits with clauses under mockall.

use std::panic::catch_unwind;

use mockall::automock;
use ocl_runtime::prelude::*;

#[contract]
#[cfg_attr(test, automock)]
trait Store {
    #[pre(key <> "")]
    #[post(result <> null implies result > 0)]
    fn get(&self, key: &str) -> Option<u8>;

    #[post(self.count() = self.count@pre() + 1)]
    fn put(&mut self, key: String, value: u8);

    fn count(&self) -> usize;

    #[pre(n < 9)]
    fn twice(&self, n: u8) -> u8 {
        n * 2
    }
}

#[contract]
#[cfg_attr(not(test), automock)]
trait Unmocked {
    #[pre(n > 0)]
    fn take(&self, n: u8);
}

#[contract]
#[mockall::automock(type Item = u8;)]
trait Source<K: 'static> {
    type Item;

    #[pre(n > 0)]
    fn fetch(&self, key: K, n: u8) -> Self::Item;
}

#[contract]
#[automock]
trait Remote: Send {
    #[post(result > 0)]
    async fn load(&self) -> u8;
}

struct Forgetful;

#[contract]
impl Store for Forgetful {
    fn get(&self, _: &str) -> Option<u8> {
        Some(0)
    }

    fn put(&mut self, _: String, _: u8) {}

    fn count(&self) -> usize {
        0
    }
}

#[contract]
impl Unmocked for Forgetful {
    fn take(&self, _: u8) {}
}

#[test]
fn a_mock_does_what_it_is_told() {
    let mut mock = MockStore::new();
    mock.expect_get().return_const(Some(0));
    mock.expect_put().times(1).return_const(());
    mock.expect_twice().return_const(1);
    let store: &mut dyn Store = &mut mock;
    store.put("a".into(), 1);
    assert_eq!((store.get(""), store.twice(9)), (Some(0), 1));
}

#[test]
fn other_implementors_are_still_checked() {
    assert!(catch_unwind(|| Forgetful.get("a")).is_err());
    assert!(catch_unwind(|| Forgetful.put("a".into(), 1)).is_err());
    assert!(catch_unwind(|| Forgetful.twice(9)).is_err());
    assert!(catch_unwind(|| Forgetful.take(0)).is_err());
    assert_eq!(Forgetful.twice(8), 16);
}

#[tokio::test]
async fn generic_and_async_traits_are_mocked() {
    let mut source = MockSource::<char>::new();
    source.expect_fetch().returning(|_, n| n);
    assert_eq!(source.fetch('a', 0), 0);

    let mut remote = MockRemote::new();
    remote.expect_load().return_const(0);
    assert_eq!(remote.load().await, 0);
}
