//! A rewritten constraint is explained as it was written.

use ocl_runtime::prelude::*;

#[derive(OclModel)]
#[invariant(distinct: users->forAll(a, b | a <> b implies a.name <> b.name))]
#[invariant(fair: users->forAll(u | u.share * 2 <= users.share->sum()))]
struct Site {
    users: Vec<User>,
}

#[derive(OclModel)]
#[invariant(own_pin: User.allInstances()->select(u | u.pin = self.pin)->size() = 1)]
struct User {
    name: String,
    share: u32,
    #[ocl(sensitive)]
    pin: u32,
}

fn report(change: impl FnOnce(&mut [User])) -> String {
    let user = |n: u32| User { name: format!("user{n}"), share: 1, pin: 7_000 + n };
    let mut site = Site { users: (0..50).map(user).collect() };
    assert!(site.is_valid());
    change(&mut site.users);
    site.validate().unwrap_err().to_string()
}

#[test]
fn the_pair_is_named() {
    let report = report(|users| users[41].name = "user17".into());
    assert!(
        ["users[17]", "users[41]", "'user17'"].iter().all(|part| report.contains(part)),
        "{report}"
    );
}

#[test]
fn a_hoisted_value_is_shown() {
    let report = report(|users| users[30].share = 951);
    assert!(
        ["users[30]", "users.share->sum() = 1000"].iter().all(|part| report.contains(part)),
        "{report}"
    );
}

#[test]
fn an_index_shows_no_sensitive_key() {
    let report = report(|users| users[41].pin = 7_017);
    assert!(
        report.contains("users[17]") && report.contains("users[41]") && !report.contains("7017"),
        "{report}"
    );
}
