//! A Set of objects tells them apart by number, by address or by id, and may have to change over.

use std::collections::BTreeSet;

use ocl_runtime::prelude::*;

use crate::allocation::{allocations, make_seed};

#[derive(OclModel, Clone)]
struct Stop {
    #[ocl(id)]
    id: u32,
    #[ocl(refs = Stop)]
    next: Vec<u32>,
}

/// Each stop leads to the next, and back to the one of half its number.
fn line(length: u32) -> Vec<Stop> {
    (0..length).map(|id| Stop { id, next: vec![(id + 1) % length, id / 2] }).collect()
}

#[test]
fn a_copy_from_outside_the_scope_is_found_wherever_it_comes() {
    for length in [2, 8, 9, 12, 13, 33, 200] {
        let stops = &line(length);
        for id in [0, length / 2, length - 1, length] {
            let (copy, is_new) = (&Stop { id, next: vec![] }, id == length);
            let size = i128::from(length + u32::from(is_new));
            let sizes = ocl!(stops, copy, scope = stops;
                let all = stops.next in Sequence{
                    all->append(copy)->union(all)->asSet()->size(),
                    all->prepend(copy)->asSet()->size(),
                    all->union(Sequence{copy, copy})->asOrderedSet()->size()
                }
            );
            assert_eq!(sizes.to_string(), format!("Sequence{{{size}, {size}, {size}}}"));
            let found = ocl!(stops, copy, scope = stops;
                let all = stops.next->asSet() in
                    stops.next->forAll(s | all->includes(s)) and all->excludes(copy)
            );
            assert_eq!(found.defined(), Some(is_new), "{id} of {length}");
        }
    }
}

#[test]
fn objects_in_scope_with_one_id_are_one_element() {
    for length in [3, 20, 100] {
        let mut stops = line(length);
        stops.extend_from_within(1..);
        let size = ocl!(stops, scope = &stops; stops->closure(next)->size());
        assert_eq!(size.defined(), Some(length.into()));
    }
}

#[test]
fn a_part_at_the_address_of_its_owner_is_another_element() {
    #[derive(OclModel)]
    struct Core {
        mass: u8,
    }
    #[derive(OclModel)]
    struct Shell {
        core: Core,
    }

    for count in [1, 7, 40] {
        let shells: Vec<_> = (0..count).map(|mass| Shell { core: Core { mass } }).collect();
        let sizes = ocl!(shells; Sequence{
            shells->union(shells)->asSet()->size(),
            shells->union(shells.core)->union(shells)->union(shells.core)->asSet()->size()
        });
        assert_eq!(sizes.to_string(), format!("Sequence{{{count}, {}}}", 2 * count));
    }
}

#[test]
fn closures_of_all_sizes_follow_one_another() {
    let stop =
        |id| Stop { id, next: (0..id * 7 % 60).step_by(2).filter(|next| *next < id).collect() };
    let stops: Vec<_> = (0..60).map(stop).collect();
    let size = |stop: &Stop| {
        let (mut seen, mut pending) = (BTreeSet::new(), stop.next.clone());
        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                pending.extend(&stops[id as usize].next);
            }
        }
        seen.len().to_string()
    };
    let expected: Vec<_> = stops.iter().map(size).collect();
    let sizes = ocl!(stops, scope = &stops; stops->collect(s | s.next->closure(next)->size()));
    assert_eq!(sizes.to_string(), format!("Sequence{{{}}}", expected.join(", ")));
}

#[test]
fn a_closure_in_a_loop_allocates_no_more_for_more_rounds() {
    let stops = &line(50);
    let cost = |rounds: u32| {
        allocations(|| {
            ocl!(stops, rounds, scope = stops;
                Sequence{1..rounds}->forAll(n | stops->at(n).next->closure(next)->size() = 50)
            )
            .defined()
        })
    };
    make_seed();
    assert_eq!(cost(40), (Some(true), cost(4).1));
}
