//! Values from outside the model that rules read.

use std::collections::{BTreeMap, HashSet};
use std::sync::{Arc, RwLock};

use ocl_runtime::{Index, Options, Reason, prelude::*};

use crate::{NONE, broken, marked, only};

#[derive(OclModel)]
#[invariant(never_checked: false)]
struct Clock {
    today: u32,
}

impl Clock {
    fn is_holiday(&self, day: u32) -> bool {
        day == self.today + 7
    }
}

#[derive(OclModel)]
struct Rooms {
    beds: BTreeMap<String, u8>,
}

#[derive(OclModel, Debug)]
#[ocl(context(clock: Clock, rooms: Rooms))]
#[def(lead: Integer = start - clock.today)]
#[invariant(ahead: lead >= 0, message = "it is day {clock.today}")]
#[invariant(open: not clock.is_holiday(start))]
#[invariant(fits: guests = 0 or guests <= rooms.beds[room])]
#[invariant(few: guests < 9)]
struct Stay {
    start: u32,
    room: String,
    guests: u8,
}

const CLOCK: Clock = Clock { today: 10 };

fn rooms() -> Rooms {
    Rooms { beds: [("attic".into(), 2)].into() }
}

fn stay(start: u32, guests: u8) -> Stay {
    Stay { start, room: "attic".into(), guests }
}

#[test]
fn several_contexts_are_given_in_any_order() {
    let rooms = rooms();
    assert!(stay(10, 2).given(&CLOCK).given(&rooms).is_valid());
    assert!(stay(10, 2).given(&rooms).given(&CLOCK).validate().is_ok());
    let both = (CLOCK, rooms);
    assert_eq!(marked(stay(9, 3).given(&both).validate()), ["ahead /start", "fits /guests /room"]);
    assert_eq!(marked(stay(17, 1).given(&both).validate()), ["open /start"]);
    assert_eq!(only(stay(9, 1).given(&both).validate()).message(), Some("it is day 10"));
    assert!(stay(9, 1).given(&both).given(&Clock { today: 9 }).is_valid());
}

#[test]
fn every_object_that_is_reached_gets_it() {
    #[derive(OclModel)]
    #[invariant(last_minute: stays->forAll(lead < 5))]
    struct Tour {
        stays: Vec<Stay>,
        extra: Option<Arc<RwLock<Stay>>>,
    }

    let tour =
        Tour { stays: vec![stay(15, 1), stay(9, 1)], extra: Some(Arc::new(stay(8, 1).into())) };
    let both = (CLOCK, rooms());
    let expected = ["Tour::last_minute", "Stay::ahead /stays/1", "Stay::ahead /extra"];
    assert_eq!(broken(tour.given(&both).validate()), expected);
    assert_eq!(broken(tour.given(&both).par_validate()), expected);
    let first = tour.given(&both).validate_with(Options::new().max_violations(1));
    assert_eq!(first.unwrap_err().omitted(), 2);
}

#[test]
fn a_missing_context_is_named_and_never_holds() {
    // `guests = 0` would decide the rule without it.
    let violation = only(stay(10, 0).given(&CLOCK).validate());
    assert_eq!((violation.constraint(), violation.truth()), ("Stay::fits", Truth::Undefined));
    assert!(violation.reason().unwrap().contains("`rooms: Rooms`"), "{violation}");
    assert_eq!(broken(stay(10, 0).validate()), ["Stay::ahead", "Stay::open", "Stay::fits"]);
    assert!(!stay(10, 0).is_valid() && ![stay(10, 0)].is_valid());
    assert!([stay(10, 0)].par_validate().is_err() && Valid::new(stay(10, 0)).is_err());

    #[derive(OclModel)]
    #[ocl(context(clock: Clock))]
    #[invariant(tested: clock.oclIsUndefined())]
    #[invariant(unused: days->forAll(day | day > clock.today))]
    #[invariant(implicit: stays->forAll(start > clock.today))]
    #[invariant(another_class: first.lead.oclIsInvalid() or true)]
    struct Evasive {
        days: Vec<u32>,
        stays: Vec<Stay>,
        first: Stay,
    }

    let found = broken(Evasive { days: vec![], stays: vec![], first: stay(10, 0) }.validate());
    assert_eq!(found.iter().filter(|it| it.starts_with("Evasive")).count(), 4, "{found:?}");
}

#[test]
fn valid_takes_a_context() {
    let both = (CLOCK, rooms());
    assert_eq!(Valid::new_given(stay(10, 1), &both).unwrap().start, 10);
    assert_eq!(broken(Valid::new_given(stay(9, 1), &both).map(drop)), ["Stay::ahead"]);
}

#[test]
fn any_type_in_the_model_can_be_one() {
    #[derive(OclModel)]
    #[ocl(context(taken: HashSet<String>, today: chrono::NaiveDate, prefix: str))]
    #[invariant(free: taken->excludes(name))]
    #[invariant(born: birthday < today)]
    #[invariant(ours: name.startsWith(prefix))]
    struct User {
        name: String,
        birthday: chrono::NaiveDate,
    }

    let (taken, today) = (HashSet::from(["ann".to_owned()]), chrono::NaiveDate::default());
    let user = User { name: "ann".into(), birthday: today };
    let report = user.given(&taken).given(&today).given("b").validate();
    assert_eq!(marked(report.clone()), ["free /name", "born /birthday", "ours /name"]);
    assert!(report.unwrap_err().violations().iter().all(|it| it.truth() == Truth::False));
}

#[test]
fn a_context_may_be_behind_a_pointer() {
    let (clock, rooms) = (Arc::new(CLOCK), Box::new(rooms()));
    assert!(stay(10, 1).given(&clock).given(&rooms).is_valid());
    assert!(stay(10, 1).given(&(clock, rooms)).is_valid());
}

#[test]
fn a_context_may_hold_a_lock() {
    #[derive(OclModel)]
    struct Stock {
        left: RwLock<u8>,
    }

    #[derive(OclModel)]
    #[ocl(context(stock: Stock))]
    #[invariant(n <= stock.left)]
    struct Order {
        n: u8,
    }

    let stock = Stock { left: 1.into() };
    assert!(!Order { n: 2 }.given(&stock).is_valid());
    *stock.left.write().unwrap() = 2;
    assert!(Order { n: 2 }.given(&stock).is_valid());
}

#[test]
fn subclasses_variants_and_generic_classes_read_it() {
    #[derive(OclModel)]
    #[invariant(early: guests = 0 or start > clock.today + 1)]
    struct Group(#[ocl(extends)] Stay);

    #[derive(OclModel)]
    #[ocl(context(clock: Clock))]
    enum Payment {
        #[invariant(current: expires >= clock.today)]
        Card { expires: u32 },
    }

    #[derive(OclModel)]
    #[ocl(context(most: usize))]
    #[invariant(items->size() <= most)]
    struct Page<'a, T> {
        items: &'a [T],
    }

    let both = (CLOCK, rooms());
    assert_eq!(broken(Group(stay(11, 1)).given(&both).validate()), ["Group::early"]);
    assert!(Payment::Card { expires: 10 }.given(&CLOCK).is_valid());
    assert!(!Payment::Card { expires: 9 }.given(&CLOCK).is_valid());
    assert!(Page { items: &[1] }.given(&1_usize).is_valid());
    assert!(!Page { items: &[1, 2] }.given(&1_usize).is_valid());
}

#[test]
fn queries_and_rule_files_read_it() {
    ocl_rules!(Soon = "tests/services/rules/context.ocl");

    let (both, late) = ((CLOCK, rooms()), stay(200, 1));
    let given = late.given(&both);
    assert_eq!(ocl!(self = &given; lead).defined(), Some(190));
    assert_eq!(ocl!(self = &late; lead), Value::Invalid(Reason::NoContext));
    assert_eq!(ocl!(self = &late, scope = &Index::of(&given); lead).defined(), Some(190));
    assert_eq!(marked(Soon::validate(&given)), ["soon /start"]);
    assert!(Soon::is_valid(&stay(10, 1).given(&both)) && !Soon::is_valid(&stay(10, 1)));
}

#[test]
fn it_may_go_with_the_scope_or_with_the_object() {
    let (both, all) = ((CLOCK, rooms()), [stay(9, 1), stay(11, 1)]);
    let whole = all.given(&both);
    assert_eq!(broken(Index::of(&whole).validate(&all[0])), ["Stay::ahead"]);
    let index = Index::of(&all);
    assert_eq!(only(index.validate(&all[0].given(&both))).truth(), Truth::False);
    assert_eq!(broken(index.validate(&all[1].given(&both))), NONE);
    assert_eq!(ocl!(self = &all[1].given(&both), scope = &all; lead).defined(), Some(1));
    assert_eq!(ocl!(self = &all[1].given(&both), scope = &index; lead).defined(), Some(1));
}

#[test]
fn the_objects_of_a_context_are_not_in_scope() {
    let (both, stay) = ((CLOCK, rooms()), stay(10, 1));
    assert_eq!(ocl!(self = &stay.given(&both); Clock.allInstances()->size()).defined(), Some(0));
}

#[derive(OclModel)]
#[ocl(root)]
struct Ledger {
    stays: Vec<Stay>,
}

#[contract(on_violation = error)]
impl Ledger {
    pub fn book(&mut self, guests: u8) -> Result<(), ContractViolation> {
        self.stays.push(stay(0, guests));
        Ok(())
    }
}

#[contract(on_violation = error)]
impl Stay {
    pub fn invite(&mut self, guests: u8) -> Result<(), ContractViolation> {
        self.guests += guests;
        Ok(())
    }

    #[pre(timely: lead > 0)]
    fn cancel(&self) -> Result<(), ContractViolation> {
        Ok(())
    }
}

#[test]
fn a_contract_leaves_out_the_invariants_that_need_one() {
    let errors = |result: Result<(), ContractViolation>| result.map_err(|it| it.report().clone());
    assert_eq!(broken(errors(stay(0, 0).invite(8))), NONE);
    assert_eq!(broken(errors(stay(0, 0).invite(9))), ["Stay::few"]);
    assert_eq!(broken(errors(Ledger { stays: vec![] }.book(8))), NONE);
    assert_eq!(broken(errors(Ledger { stays: vec![] }.book(9))), ["Stay::few /stays/0"]);
    assert!(only(errors(stay(99, 0).cancel())).reason().unwrap().contains("clock: Clock"));
}

#[test]
fn recursions_links_and_warnings_read_it() {
    #[derive(OclModel)]
    #[ocl(context(clock: Clock))]
    #[def(due: Integer = if parent = null then clock.today else parent.due + days endif)]
    #[invariant(in_time: due < 20)]
    #[invariant(alone: Task.allInstances()->forAll(t | t = self or t.days + clock.today <> days))]
    #[invariant(slow: days < clock.today, severity = warning)]
    struct Task {
        #[ocl(id)]
        id: u8,
        #[ocl(refs = Task)]
        parent_id: Option<u8>,
        days: u32,
    }

    let tasks =
        [(0, None, 0), (1, Some(0), 10)].map(|(id, parent_id, days)| Task { id, parent_id, days });
    let all = Options::new().with_warnings();
    assert_eq!(
        broken(tasks.given(&CLOCK).validate_with(all)),
        ["Task::in_time /1", "Task::alone /1", "Task::slow /1"]
    );
    let report = tasks.validate_with(all).unwrap_err();
    assert_eq!(
        report.violations().iter().filter(|it| it.reason().unwrap().contains("clock")).count(),
        6
    );
}

#[test]
fn a_result_that_is_kept_does_not_hide_a_missing_one() {
    #[derive(OclModel)]
    #[ocl(context(clock: Clock))]
    #[def(due: Integer = if next = null then clock.today else next.due endif)]
    struct Step {
        next: Option<Box<Step>>,
    }

    #[derive(OclModel)]
    #[invariant(first: step.due.oclIsInvalid())]
    #[invariant(second: step.due.oclIsInvalid())]
    struct Plan {
        step: Step,
    }

    let plan = Plan { step: Step { next: Some(Step { next: None }.into()) } };
    assert_eq!(broken(plan.validate()), ["Plan::first", "Plan::second"]);
}

#[test]
fn the_keys_in_a_context_lead_to_no_object_of_it() {
    #[derive(OclModel)]
    struct User {
        #[ocl(id)]
        id: u8,
        #[ocl(refs = User)]
        boss_id: Option<u8>,
    }

    #[derive(OclModel)]
    #[ocl(context(users: Vec<User>))]
    #[invariant(known: users->exists(id = author))]
    #[invariant(led: users->any(id = author).boss <> null)]
    struct Post {
        author: u8,
    }

    let users = vec![User { id: 1, boss_id: None }, User { id: 2, boss_id: Some(1) }];
    let violation = only(Post { author: 2 }.given(&users).validate());
    assert_eq!((violation.constraint(), violation.truth()), ("Post::led", Truth::Undefined));
    assert!((Post { author: 2 }, &users).given(&users).is_valid());
}

#[test]
fn in_a_tuple_the_later_of_two_contexts_counts() {
    #[derive(OclModel)]
    #[ocl(context(most: u8))]
    #[invariant(count <= most)]
    struct Basket {
        count: u8,
    }

    assert!(Basket { count: 4 }.given(&(1_u8, 5_u8)).is_valid());
    assert!(!Basket { count: 4 }.given(&(5_u8, 1_u8)).is_valid());
}
