//! Objects across a call: `a.b@pre.c`, created and destroyed ones, for each way to have an identity.

use std::{
    cell::RefCell,
    rc::Rc,
    sync::{Arc, Mutex},
};

use ocl_runtime::{Reason, prelude::*};

use crate::{breaks, undefined};

/// The same contracts and tests for a `$held` person, which `$new` makes and `$age` changes.
macro_rules! club {
    ($module:ident, $(#[$id:meta])? $held:ty, $new:expr, $age:expr $(, $more:item)*) => {
        mod $module {
            use super::*;

            #[derive(OclModel)]
            struct Person {
                $(#[$id])?
                number: u32,
                age: u32,
            }

            #[derive(OclModel)]
            struct Club {
                chair: $held,
                members: Vec<$held>,
            }

            const SET_AGE: fn(&mut $held, u32) = $age;

            fn person(number: u32) -> $held {
                $new(Person { number, age: number * 10 })
            }

            fn club() -> Club {
                Club { chair: person(1), members: vec![person(2), person(3)] }
            }

            impl Club {
                #[post(new_of_old: self.chair@pre.age = 11)]
                #[post(old_of_old: self.chair@pre.age@pre = 10)]
                #[post(old_of_new: self.chair.age@pre = 20)]
                fn elect(&mut self, change: impl FnOnce(&mut Self)) {
                    change(self);
                }

                #[post(one_new: members->select(oclIsNew())->size() = 1 and not chair.isNew)]
                #[post(extent: Person.allInstances()->includesAll(Person.allInstances@pre()))]
                fn admit(&mut self, change: fn(&mut Self)) {
                    change(self);
                }

                /// Swaps the chair with a member, and gives the old chair this age.
                fn rotate(&mut self, at: usize, age: u32) {
                    std::mem::swap(&mut self.chair, &mut self.members[at]);
                    SET_AGE(&mut self.members[at], age);
                }
            }

            #[test]
            fn each_step_of_a_path_has_its_own_time() {
                club().elect(|it| it.rotate(0, 11));
                breaks("new_of_old", || club().elect(|it| it.rotate(0, 10)));
                breaks("old_of_new", || club().elect(|it| it.rotate(1, 11)));
                let mut older = club();
                SET_AGE(&mut older.chair, 11);
                breaks("old_of_old", || older.elect(|it| it.rotate(0, 11)));
            }

            #[test]
            fn created_and_destroyed_objects_lack_a_state() {
                undefined("new_of_old", Reason::Destroyed, || club().elect(|it| it.chair = person(4)));
                undefined("old_of_new", Reason::Created, || {
                    club().elect(|it| {
                        it.members[0] = person(4);
                        it.rotate(0, 11);
                    });
                });
            }

            #[test]
            fn new_objects_are_told_from_old_ones() {
                club().admit(|it| it.members.insert(0, person(4)));
                breaks("one_new", || club().admit(|it| it.members.reverse()));
                // The allocator would give the new member the address of the one who left.
                breaks("extent", || {
                    club().admit(|it| {
                        it.members.pop();
                        it.members.push(person(4));
                    });
                });
            }

            $($more)*
        }
    };
}

/// As `club!`, for a pointer that the caller can share.
macro_rules! shared_club {
    ($($arguments:tt)*) => {
        club!($($arguments)*, #[test] fn an_object_that_leaves_the_model_may_live_on() {
            let dismiss = |age| {
                let mut club = club();
                let mut chair = club.chair.clone();
                club.elect(|it| {
                    it.chair = it.members.remove(0);
                    SET_AGE(&mut chair, age);
                });
            };
            dismiss(11);
            breaks("new_of_old", || dismiss(12));
        });
    };
}

club!(
    by_id,
    #[ocl(id)]
    Person,
    std::convert::identity,
    |it, age| it.age = age
);
shared_club!(behind_rc, Rc<RefCell<Person>>, |it| Rc::new(RefCell::new(it)), |it, age| it
    .borrow_mut()
    .age =
    age);
shared_club!(behind_arc, Arc<Mutex<Person>>, |it| Arc::new(Mutex::new(it)), |it, age| it
    .lock()
    .unwrap()
    .age =
    age);
shared_club!(by_id_behind_rc, #[ocl(id)] Rc<RefCell<Person>>, |it| Rc::new(RefCell::new(it)), |it, age| it.borrow_mut().age = age);

#[derive(OclModel)]
struct Seat {
    taken: bool,
}

#[derive(OclModel)]
struct Bus {
    seats: Vec<Rc<Seat>>,
    spare: Option<Seat>,
}

impl Bus {
    #[post(fresh: result.oclIsNew())]
    fn seat(&mut self, at: usize) -> Rc<Seat> {
        self.seats.get(at).cloned().unwrap_or_else(|| Rc::new(Seat { taken: false }))
    }

    #[post(added: seats = seats@pre->append(seat) and not seat.oclIsNew())]
    fn add(&mut self, seat: Rc<Seat>, copy: bool) {
        self.seats.push(if copy { Rc::new(Seat { taken: seat.taken }) } else { seat });
    }

    #[post(fitted: spare.oclIsNew())]
    fn fit(&mut self) {
        self.spare.get_or_insert(Seat { taken: false });
    }

    #[post(built: result.oclIsNew() and result.seats->forAll(oclIsNew()))]
    fn build(seats: &[Rc<Seat>]) -> Self {
        Self { seats: [seats, &[Rc::new(Seat { taken: false })]].concat(), spare: None }
    }
}

#[test]
fn results_arguments_and_parts_can_be_new() {
    let mut bus = Bus::build(&[]);
    breaks("built", || Bus::build(&bus.seats));
    bus.seat(1);
    breaks("fresh", || bus.seat(0));
    bus.add(Rc::new(Seat { taken: true }), false);
    breaks("added", || bus.add(Rc::new(Seat { taken: true }), true));
    bus.fit();
    breaks("fitted", || bus.fit());
}

#[test]
fn an_object_that_changes_its_subclass_is_not_new() {
    #[derive(OclModel)]
    struct Member {
        #[ocl(id)]
        id: u32,
        years: u32,
    }
    #[derive(OclModel)]
    struct Senior {
        #[ocl(extends)]
        member: Member,
    }
    #[derive(OclModel)]
    #[ocl(subclasses_of = Member)]
    enum AnyMember {
        Plain(Member),
        Senior(Senior),
    }
    #[derive(OclModel)]
    struct Guild {
        members: Vec<AnyMember>,
    }

    #[contract]
    impl Guild {
        #[post(known: members->selectByKind(Senior)->forAll(s | not s.oclIsNew() ))]
        #[post(members->forAll(m | m.years@pre = 7))]
        fn promote(&mut self, id: u32) {
            self.members[0] = AnyMember::Senior(Senior { member: Member { id, years: 0 } });
        }

        #[post(kept: members->selectByKind(Senior)->forAll(s | s.years = s.years@pre))]
        fn promote_as_senior(&mut self) {
            self.promote(1);
        }
    }

    let guild = || Guild { members: vec![AnyMember::Plain(Member { id: 1, years: 7 })] };
    guild().promote(1);
    breaks("known", || guild().promote(2));
    undefined("kept", Reason::OtherClass, || guild().promote_as_senior());
}

#[test]
fn a_message_does_not_show_a_comparison_that_could_not_be_made() {
    #[derive(OclModel)]
    struct Draft {
        #[ocl(id)]
        id: Option<u32>,
    }
    #[derive(OclModel)]
    struct Desk {
        drafts: Vec<Draft>,
    }

    #[contract]
    impl Desk {
        #[post(drafts = drafts@pre, message = "unchanged: {drafts = drafts@pre}")]
        fn rewrite(&mut self) {
            self.drafts = vec![Draft { id: None }];
        }
    }

    let text = crate::panic_of(|| Desk { drafts: vec![Draft { id: None }] }.rewrite());
    assert!(text.contains("unchanged: invalid"), "{text}");
}
