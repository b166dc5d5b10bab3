//! `#[def]`: plain, recursive, on cycles, and running away.

use ocl_runtime::{Reason, prelude::*};

use crate::{breaks, prints};

#[derive(OclModel)]
#[def(ancestors: Set(Person) = parents->union(parents.ancestors))]
#[def(odd: Set(Person) = parents->union(parents.even))]
#[def(even: Set(Person) = parents.odd)]
#[def(lines: Integer = parents.lines->sum().max(1))]
#[def(descends(from: Person): Boolean = parents->exists(p | p = from or p.descends(from)))]
#[def(contrary: Set(Person) = Set{self} - parents.contrary->asSet())]
#[def(sound: Set(Person) = parents->reject(p | p.ancestors->includes(p))->union(parents.sound))]
#[def(heirsOf(first: Person): Set(Person) = parents->select(descends(first) = true)->union(parents.heirsOf(first)))]
#[invariant(acyclic: ancestors->excludes(self))]
struct Person {
    #[ocl(id)]
    id: usize,
    #[ocl(refs = Person, set)]
    parent_ids: Vec<usize>,
}

fn people(parents: impl IntoIterator<Item = Vec<usize>>) -> Vec<Person> {
    parents.into_iter().enumerate().map(|(id, parent_ids)| Person { id, parent_ids }).collect()
}

#[test]
fn a_recursive_set_is_its_least_fixpoint_on_a_cycle() {
    let all = people([vec![1], vec![2], vec![3, 4], vec![1], vec![]]);
    prints(ocl!(all; all->collect(ancestors->size())), "Sequence{4, 4, 4, 4, 0}");
    breaks(&all, &["Person::acyclic at [1]", "Person::acyclic at [2]", "Person::acyclic at [3]"]);
}

#[test]
fn mutually_recursive_sets_on_a_cycle() {
    let ring = people([vec![1], vec![2], vec![3], vec![0]]);
    prints(
        ocl!(self = &ring[0], scope = &ring; Sequence{odd.id, even.id}),
        "Sequence{Bag{1, 3}, Bag{0, 2}}",
    );
}

#[test]
fn fixpoints_agree_with_closure_on_every_small_graph() {
    for edges in 0..1_usize << 9 {
        let all = people(
            (0..3).map(|from| (0..3).filter(|to| edges >> (3 * from + to) & 1 == 1).collect()),
        );
        let agree = ocl!(all; all->forAll(ancestors = parents->closure(parents) and ancestors = odd->union(even)));
        assert_eq!(agree, Value::Defined(true), "graph {edges:09b}");
    }
}

#[test]
fn other_recursion_on_a_cycle_is_invalid_unless_logic_decides_it() {
    let all = people([vec![1], vec![0, 2], vec![], vec![]]);
    let descends = |from: &Person| ocl!(self = &all[0], scope = &all, from; descends(from));
    assert_eq!(descends(&all[2]), Value::Defined(true));
    assert_eq!(descends(&all[3]), Value::Invalid(Reason::NoFixpoint));
    assert_eq!(ocl!(self = &all[0], scope = &all; lines), Value::Invalid(Reason::NoFixpoint));
    let own_parent = people([vec![0]]);
    assert_eq!(ocl!(self = &own_parent[0]; contrary->size()), Value::Invalid(Reason::NoFixpoint));
}

#[test]
fn shared_ancestors_are_not_exponential() {
    let generations = 100;
    let parents = |id: usize| {
        if id / 2 < generations { vec![id / 2 * 2 + 2, id / 2 * 2 + 3] } else { vec![] }
    };
    let all = people((0..2 * generations + 2).map(parents));
    let found = ocl!(self = &all[0], scope = &all; Sequence{ancestors->size(), lines});
    prints(found, &format!("Sequence{{200, {}}}", 1_u128 << generations));
    breaks(&all, &[]);
}

#[derive(OclModel)]
#[def(fib(n: Integer): Integer = if n < 2 then n else fib(n - 1) + fib(n - 2) endif)]
#[def(triangle(n: Integer): Integer = if n = 0 then 0 else n + triangle(n - 1) endif)]
#[def(is_even(n: Integer): Boolean = n = 0 or n > 0 and is_odd(n - 1))]
#[def(is_odd(n: Integer): Boolean = n > 0 and is_even(n - 1))]
#[def(forks(n: Integer): Integer = forks(2 * n) + forks(2 * n + 1))]
#[def(grows(text: String): Integer = grows(text + "0123456789abcdef0123456789abcdef"))]
#[def(itself: Integer = itself)]
#[invariant(ends: triangle(start) >= 0)]
struct Maths {
    start: i8,
}

#[test]
fn recursion_on_arguments() {
    let maths = Maths { start: 0 };
    prints(ocl!(self = &maths; fib(90)), "2880067194370816120");
    prints(ocl!(self = &maths; triangle(50000)), "1250025000");
    prints(ocl!(self = &maths; isEven(10001)), "false");
}

#[test]
fn a_runaway_is_invalid() {
    let maths = Maths { start: 0 };
    prints(ocl!(self = &maths; itself), "invalid");
    assert_eq!(ocl!(self = &maths; grows("")), Value::Invalid(Reason::TooDeep));
}

#[test]
fn a_runaway_that_is_wide_and_not_deep_is_invalid() {
    // After a few runaways the limits are smaller, which keeps this test short.
    let maths = Maths { start: 0 };
    prints(
        ocl!(self = &maths; Sequence{1..5}->forAll(n | (if n < 5 then triangle(-1000 * n) else forks(1) endif).oclIsInvalid())),
        "true",
    );
}

#[test]
fn a_runaway_spoils_no_later_call() {
    let maths = Maths { start: 0 };
    prints(ocl!(self = &maths; triangle(100100).oclIsInvalid() and triangle(200) = 20100), "true");
}

#[test]
fn a_runaway_in_every_object_still_ends() {
    let all: Vec<_> = (0..100).map(|at| Maths { start: if at == 99 { 100 } else { -1 } }).collect();
    let report = all.validate().unwrap_err();
    assert_eq!(report.violations().len(), 99);
    assert!(report.violations().iter().all(|violation| violation.truth() == Truth::Undefined));
}

#[test]
fn a_part_at_the_address_of_its_owner_has_its_own_results() {
    #[derive(OclModel)]
    #[def(down(n: Integer): Integer = if n = 0 then mark else down(n - 1) endif)]
    struct Base {
        mark: u8,
    }
    #[derive(OclModel)]
    #[repr(C)]
    struct Owner {
        part: Base,
        #[ocl(extends)]
        base: Base,
    }

    let owner = Owner { part: Base { mark: 1 }, base: Base { mark: 2 } };
    prints(ocl!(self = &owner; Sequence{part.down(3), down(3)}), "Sequence{1, 2}");
}

#[test]
fn a_quoted_body_is_ocl_unless_it_is_a_string() {
    #[derive(OclModel)]
    #[def(letters: Integer = "name.size() -- of the name")]
    #[def(named(other: String): Boolean = "name = other or name = 'any'")]
    #[def(same: Label = "self")]
    #[def("greeting: String = 'Hi, ' + name")]
    #[def(missing: String = "N/A")]
    #[def(field: String = ("name"))]
    struct Label {
        name: &'static str,
    }

    let label = Label { name: "Ann" };
    prints(
        ocl!(self = &label; Sequence{same.letters, named("Ann"), greeting, missing, field}),
        "Sequence{3, true, 'Hi, Ann', 'N/A', 'name'}",
    );
}

/// A definition is found to be recursive for each class apart, and so perhaps in a late round.
#[test]
fn fixpoints_agree_with_closure_among_subclasses() {
    #[derive(OclModel)]
    struct Heir {
        #[ocl(extends)]
        person: Person,
    }

    let mut state = 1_u64;
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % limit
    };
    for graph in 0..1_500 {
        let all = people((0..5).map(|_| (0..below(4)).map(|_| below(5)).collect()));
        let (heirs, others): (Vec<_>, Vec<_>) = all.into_iter().partition(|_| below(2) == 0);
        let model = &(others, heirs.into_iter().map(|person| Heir { person }).collect::<Vec<_>>());
        let agree = ocl!(scope = model; Person.allInstances()->forAll(
            ancestors = parents->closure(parents) and ancestors = odd->union(even)
        ));
        assert_eq!(agree, Value::Defined(true), "graph {graph}");
    }
}

/// Each question is an evaluation of its own, so nothing that it needs has been solved before.
#[test]
fn a_recursion_sees_only_the_final_results_of_another() {
    for edges in 0..1_usize << 9 {
        let all = &people(
            (0..3).map(|from| (0..3).filter(|to| edges >> (3 * from + to) & 1 == 1).collect()),
        );
        let sound = ocl!(self = &all[0], scope = all; sound);
        let by_closure = ocl!(self = &all[0], scope = all;
            parents->closure(parents)->reject(p | p.parents->closure(parents)->includes(p))
        );
        assert_eq!(sound.to_string(), by_closure.to_string(), "graph {edges:09b}");
    }
    let all = &people([vec![1, 0], vec![0, 2], vec![0]]);
    prints(ocl!(self = &all[1], scope = all, all; heirsOf(all->at(3)).id), "Bag{0, 1, 2}");
}

#[test]
fn equal_arguments_that_can_be_told_apart_get_their_own_results() {
    #[derive(OclModel)]
    #[def(spell(xs: Sequence(Real), n: Integer): String =
        if n = 0 then xs->first().toString() else spell(xs, n - 1) endif)]
    #[def(count(of: Person, n: Integer): Integer =
        if n = 0 then of.parentIds->size() else count(of, n - 1) endif)]
    struct Clerk {}

    let (clerk, a, b) = (&Clerk {}, &people([vec![]])[0], &people([vec![0]])[0]);
    prints(ocl!(self = clerk; spell(Sequence{1}, 3) + " " + spell(Sequence{1.0}, 3)), "'1 1.0'");
    prints(ocl!(self = clerk, a, b; Sequence{count(a, 3), count(b, 3)}), "Sequence{0, 1}");
}
