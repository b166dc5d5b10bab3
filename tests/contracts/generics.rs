//! Type parameters, with and without the bound `OclModel`, and other types outside the model.

use std::{cell::Cell, collections::HashMap, hash::Hash, marker::PhantomData, rc::Rc};

use ocl_runtime::prelude::*;

use crate::breaks;

#[post(greatest: result >= a and result >= b)]
#[post(given: result = a or result = b)]
fn largest<T: PartialOrd + Copy + Send + Sync>(a: T, b: T, pick: fn(T, T) -> T) -> T {
    pick(a, b)
}

#[pre(some: items->notEmpty())]
#[post(greatest: items->includes(result) and items->forAll(item | item <= result))]
fn last<T: Ord>(items: &[T]) -> Option<&T> {
    items.last()
}

#[derive(Clone, Copy, PartialEq)]
struct Word<'t>(&'t str);

#[pre(different: a <> b)]
fn pair<'t>(a: Word<'t>, b: &Word<'t>) -> [&'t str; 2] {
    [a.0, b.0]
}

#[test]
fn a_foreign_type_may_borrow() {
    let text = String::from("ab");
    assert_eq!(pair(Word(&text[..1]), &Word(&text[1..])), ["a", "b"]);
    breaks("different", || pair(Word(&text), &Word(&text)));
}

#[test]
fn a_type_parameter_is_compared_as_its_bounds_allow() {
    assert_eq!(largest('a', 'b', char::max), 'b');
    breaks("greatest", || largest('a', 'b', char::min));
    breaks("given", || largest('a', 'b', |_, _| 'c'));
    assert_eq!(last(&[1, 2]), Some(&2));
    breaks("greatest", || last(&[2, 1]));
    breaks("some", || last::<i32>(&[]));
}

#[post(sorted: Sequence{2..items->size()}->forAll(i | items->at(i - 1) <= items->at(i)))]
#[post(permuted: items->asBag() = items@pre->including(extra)->asBag())]
fn insert<T: Ord + Clone>(items: &mut Vec<T>, extra: T, arrange: fn(&mut Vec<T>)) {
    items.push(extra);
    arrange(items);
}

#[post(swapped: a = b@pre and b = a@pre)]
fn exchange<T: PartialEq + Clone>(a: &mut T, b: &mut T, how: fn(&mut T, &mut T)) {
    how(a, b);
}

#[test]
fn its_old_values_are_clones() {
    insert(&mut vec![Rc::new(3), Rc::new(1)], Rc::new(2), |items| items.sort());
    breaks("sorted", || insert(&mut vec![3, 1], 2, |_| {}));
    breaks("permuted", || insert(&mut vec![3, 1], 2, |items| items.fill(1)));
    exchange(&mut 1, &mut 2, std::mem::swap);
    breaks("swapped", || exchange(&mut 1, &mut 2, |a, b| *a = *b));
}

#[pre(given: key <> null)]
#[post(grown: map->size() = map@pre->size() + values->size())]
fn store<K: Hash + Eq, V>(map: &mut HashMap<K, V>, key: Option<K>, values: Vec<V>) {
    map.extend(key.into_iter().zip(values));
}

#[test]
fn without_bounds_it_is_counted_and_told_from_null() {
    let mut map = HashMap::new();
    store(&mut map, Some(1), vec![std::io::stdout()]);
    breaks("given", || store(&mut map, None, vec![]));
    breaks("grown", || store(&mut HashMap::from([(1, 1)]), Some(1), vec![2]));
}

trait Log {
    fn lines(&self) -> u32;
    fn write(&self, lines: u32);
}

impl Log for Cell<u32> {
    fn lines(&self) -> u32 {
        self.get()
    }

    fn write(&self, lines: u32) {
        self.set(self.get() + lines);
    }
}

#[pre(fresh: first.lines() = 0)]
#[post(written: log.lines() = log.lines@pre() + 1)]
#[post(same: result.lines() = log.lines())]
fn note(first: &impl Log, log: Rc<dyn Log>, lines: u32, copied: u32) -> Box<dyn Log> {
    first.write(1);
    log.write(lines);
    drop(log);
    Box::new(Cell::new(copied))
}

#[test]
fn the_methods_of_bounds_and_trait_objects_are_queries() {
    let run = |first, lines, copied| note(&Cell::new(first), Rc::new(Cell::new(4)), lines, copied);
    assert_eq!(run(0, 1, 5).lines(), 5);
    breaks("fresh", || run(1, 1, 5));
    breaks("written", || run(0, 2, 6));
    breaks("same", || run(0, 1, 6));
}

#[derive(Clone, Copy, PartialEq)]
struct Colour(u8);

#[derive(OclModel)]
struct Pen {
    #[ocl(opaque)]
    colour: Colour,
}

impl Pen {
    #[post(chosen: colour = first or others->includes(colour))]
    fn choose(&mut self, first: Colour, others: &[Colour], shade: u8) {
        self.colour = Colour(others.first().unwrap_or(&first).0 + shade);
    }
}

#[test]
fn a_foreign_parameter_equals_an_opaque_field() {
    let mut pen = Pen { colour: Colour(0) };
    pen.choose(Colour(1), &[], 0);
    pen.choose(Colour(1), &[Colour(5)], 0);
    breaks("chosen", || pen.choose(Colour(1), &[Colour(5)], 1));
}

#[derive(Clone, Copy, PartialEq, Hash)]
struct Handle(u8);

#[derive(OclModel)]
struct Pool {
    #[ocl(opaque)]
    open: Vec<Handle>,
}

impl Pool {
    #[pre(known: open->includesAll(old))]
    #[pre(fresh: open->excludesAll(new))]
    #[pre(unused: new->forAll(n | not open->exists(o | o = n)))]
    fn swap(&self, old: &[Handle], new: &[Handle]) -> usize {
        old.len() + new.len()
    }
}

#[test]
fn foreign_parameters_are_found_among_many_hashed_values() {
    let handles = |range: std::ops::Range<u8>| range.map(Handle).collect::<Vec<_>>();
    let pool = Pool { open: handles(0..50) };
    assert_eq!(pool.swap(&handles(10..40), &handles(50..80)), 60);
    breaks("known", || pool.swap(&handles(10..51), &[]));
    breaks("fresh", || pool.swap(&[], &handles(49..80)));
}

#[test]
fn a_query_reads_foreign_variables_as_a_contract_does() {
    let (pool, wanted) = (Pool { open: (0..50).map(Handle).collect() }, [Handle(7), Handle(99)]);
    let found = ocl!(pool, wanted; wanted->select(w | pool.open->includes(w))->size());
    assert_eq!(found.defined(), Some(1));
}

#[derive(OclModel)]
#[invariant(bounded: items->size() <= 2)]
struct Stack<T, State> {
    items: Vec<T>,
    #[ocl(skip)]
    state: PhantomData<State>,
}

struct Open;

#[contract]
impl<T, State> Stack<T, State> {
    pub fn of(items: Vec<T>) -> Self {
        Self { items, state: PhantomData }
    }

    #[post(on_top: items = items@pre->append(item))]
    pub fn put(&mut self, at: usize, item: T) {
        self.items.insert(at, item);
    }

    #[pre(some: items->notEmpty())]
    #[post(top: result = items@pre->last())]
    pub fn take(&mut self, at: usize) -> T {
        self.items.remove(at)
    }
}

#[contract]
impl<T, State> Drop for Stack<T, State> {
    fn drop(&mut self) {
        self.items.clear();
    }
}

#[test]
fn a_generic_impl_needs_no_bound_of_its_own() {
    let stack = || Stack::<String, Open>::of(vec!["a".into()]);
    let mut two = stack();
    two.put(1, "b".into());
    breaks("on_top", || stack().put(0, "b".into()));
    breaks("bounded", || two.put(2, "c".into()));
    assert_eq!(two.take(2), "c");
    breaks("top", || two.take(0));
    breaks("some", || Stack::<u8, Open>::of(vec![]).take(0));
    breaks("bounded", || Stack::<u8, Open>::of(vec![1, 2, 3]));
}

#[derive(OclModel)]
struct Sorted<T: Ord> {
    #[ocl(opaque)]
    items: Vec<T>,
}

#[contract]
impl<T: Ord + Clone + 'static> Sorted<T> {
    #[post(added: items->asBag() = items@pre->asBag()->including(item))]
    #[post(greatest: items->last() >= item)]
    pub fn add(&mut self, item: T, arrange: fn(&mut Vec<T>)) {
        self.items.push(item);
        arrange(&mut self.items);
    }
}

#[test]
fn an_opaque_parameter_has_both_an_order_and_old_values() {
    let one = || Sorted { items: vec![1_i8] };
    one().add(0, |items| items.sort_unstable());
    breaks("added", || one().add(0, |items| items.fill(1)));
    breaks("greatest", || one().add(2, |items| items.reverse()));
}

#[post(first: result = items->first())]
fn element<T: OclModel, const N: usize>(items: &[T; N], at: usize) -> &T {
    &items[at]
}

#[test]
fn with_the_bound_objects_keep_their_identity() {
    let pens = [Pen { colour: Colour(0) }, Pen { colour: Colour(0) }];
    element(&pens, 0);
    breaks("first", || element(&pens, 1));
}
