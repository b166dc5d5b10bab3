//! A step along a link allocates nothing, and each object that keeps its rules is checked once.

use std::cell::Cell;

use ocl_runtime::{Index, prelude::*};
use uuid::Uuid;

use crate::allocation::allocations;

/// Stations in a ring, each of which leads to the next two, for one type of id.
macro_rules! networks {
    ($($module:ident: $id:ty = $make:expr;)*) => {$(
        mod $module {
            use super::*;

            #[derive(OclModel)]
            #[ocl(opposite(feeders: Set(Station) = exits))]
            #[def(reach(from: Station): Integer = from.exits->selectByKind(Hub)->size() + feeders->size())]
            struct Station {
                #[ocl(id)]
                id: $id,
                #[ocl(refs = Station)]
                exits: Vec<$id>,
                #[ocl(refs = Hub)]
                hub: Option<$id>,
            }

            #[derive(OclModel)]
            #[invariant(connected: Sequence{1..rounds}->forAll(n |
                exits.exits.feeders->forAll(s | reach(s) = 4 and s.hub.rounds = rounds and s.feeders->notEmpty())))]
            struct Hub {
                #[ocl(extends)]
                station: Station,
                rounds: u32,
            }

            fn ring(rounds: u32) -> Vec<Hub> {
                let id = |n: u32| $make(n % 40);
                let station = |n| Station { id: id(n), exits: vec![id(n + 1), id(n + 2)], hub: Some(id(0)) };
                (0..40).map(|n| Hub { station: station(n), rounds }).collect()
            }

            #[test]
            fn allocations_do_not_grow_with_the_steps() {
                let (few, mut many) = (ring(2), ring(20));
                crate::allocation::make_seed();
                assert_eq!(allocations(|| many.is_valid()), (true, allocations(|| few.is_valid()).1));
                many[7].station.exits.pop();
                assert!(!many.is_valid());
            }
        }
    )*};
}

networks! {
    signed: i32 = |n: u32| n.wrapping_mul(0x9e37_79b9) as i32;
    wide: u64 = |n| u64::from(n).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    strings: String = |n| format!("station {n}");
    uuids: Uuid = |n| Uuid::from_u128(u128::from(n) << 70);
    tuples: (u8, String) = |n: u32| (n as u8 % 4, format!("{}", n / 4));
}

thread_local!(static CHECKS: Cell<u32> = const { Cell::new(0) });

#[derive(OclModel)]
#[ocl(opposite(tickets: Set(Ticket) = concert))]
#[invariant(not_oversold: self.counted() and tickets->size() <= seats)]
struct Concert {
    #[ocl(id)]
    code: String,
    seats: u32,
}

impl Concert {
    fn counted(&self) -> bool {
        CHECKS.set(CHECKS.get() + 1);
        true
    }
}

#[derive(OclModel)]
#[invariant(seated: seat < concert.seats)]
struct Ticket {
    #[ocl(refs = Concert, role = concert)]
    code: String,
    seat: u32,
}

fn season(size: u32) -> (Vec<Concert>, Vec<Ticket>) {
    let concerts = (0..size).map(|n| Concert { code: format!("c{n}"), seats: 2 });
    (
        concerts.collect(),
        (0..2 * size).map(|n| Ticket { code: format!("c{}", n / 2), seat: n % 2 }).collect(),
    )
}

#[test]
fn what_keeps_its_rules_is_checked_once() {
    let mut season = season(500);
    season.1[999].seat = 2;
    assert_eq!(season.validate().unwrap_err().violations().len(), 1);
    assert_eq!(CHECKS.get(), 500);
}

#[test]
fn an_index_serves_many_queries() {
    let cost_of_a_query = |size| {
        let season = season(size);
        let index = Index::of(&season);
        let query = |ticket: &Ticket| {
            let concert: &Concert = ocl!(self = ticket, scope = &index; concert).defined().unwrap();
            assert_eq!(concert.code, ticket.code);
            assert_eq!(
                ocl!(self = concert, scope = &index; tickets.seat->sum()).defined(),
                Some(1)
            );
        };
        query(&season.1[0]);
        crate::allocation::make_seed();
        allocations(|| query(&season.1[9])).1
    };
    assert_eq!(cost_of_a_query(10), cost_of_a_query(5_000));
}

#[test]
fn an_index_checks_one_object_within_the_model() {
    let mut season = season(100);
    season.1[0].code = "c1".into();
    season.1[1].code = "none".into();
    season.0[5].code = "c6".into();
    let index = Index::of(&season);
    let broken = |result: Result<(), Report>| {
        let report = result.err();
        report
            .iter()
            .flat_map(Report::violations)
            .map(|it| it.constraint().to_owned())
            .collect::<Vec<_>>()
    };
    assert!(broken(index.validate(&season.0[0])).is_empty());
    assert_eq!(CHECKS.get(), 1);
    assert_eq!(broken(index.validate(&season.0[1])), ["Concert::not_oversold"]);
    assert_eq!(broken(index.validate(&season.0[5])), ["Concert::code"]);
    assert_eq!(broken(index.validate(&season.1[1])), ["Ticket::concert", "Ticket::seated"]);
}

#[test]
fn a_closure_takes_equal_objects_once() {
    #[derive(OclModel)]
    struct Step {
        #[ocl(id)]
        id: u8,
        #[ocl(refs = Step)]
        next: Vec<u8>,
    }
    let steps: Vec<_> = (0..20).map(|id| Step { id, next: vec![(id + 1) % 20, id / 2] }).collect();
    let stranger = &Step { id: 3, next: vec![4] };
    assert_eq!(
        ocl!(self = &steps[3], scope = &steps; self->closure(next)->size()).defined(),
        Some(20)
    );
    assert_eq!(ocl!(stranger, scope = &steps; stranger->closure(next)->size()).defined(), Some(20));
}
