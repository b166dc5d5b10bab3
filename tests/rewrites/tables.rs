//! The tables of links against plain Rust, for each way in which ids are stored and objects lie.

use std::{cell::RefCell, collections::BTreeSet, num::NonZero, rc::Rc};

use ocl_runtime::{ConstraintKind, Index, Options, prelude::*};

/// Numbers below a bound, the same in each run.
fn numbers(mut state: u64) -> impl FnMut(usize) -> usize {
    move |bound| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    }
}

macro_rules! with_ids {
    ($($name:ident: $id:ty = $make:expr;)*) => {$(
        #[test]
        fn $name() {
            #[derive(OclModel)]
            #[ocl(opposite(calls: Set(Call) = stop), opposite(trips: Set(Trip) = via))]
            struct Stop { #[ocl(id)] id: $id, number: usize }
            #[derive(OclModel)]
            struct Call { #[ocl(refs = Stop)] stop: $id }
            #[derive(OclModel)]
            struct Trip { #[ocl(refs = Stop)] via: Vec<$id>, calls: Vec<Call> }

            for (seed, count) in (1..).zip([3, 63, 64, 65, 200, 700]) {
                let (mut below, step) = (numbers(seed), if seed % 2 == 0 { 1 } else { 7919 });
                let id = |n: usize| -> $id { $make(n as i64 * step - 40) };
                let stop = |number| Stop { id: id(number), number };
                // The last of these keys leads nowhere.
                let mut keys = || (0..below(5)).map(|_| below(3 * count + 1)).collect::<Vec<_>>();
                let plans: Vec<_> = (0..count).map(|_| (keys(), keys())).collect();
                let trips = plans.iter().map(|(via, calls)| Trip {
                    via: via.iter().map(|n| id(*n)).collect(),
                    calls: calls.iter().map(|n| Call { stop: id(*n) }).collect(),
                });
                let model = &(
                    (0..count).map(stop).collect::<Vec<_>>(),
                    trips.collect::<Vec<_>>(),
                    (count..2 * count).map(|n| Box::new(stop(n))).collect::<Vec<_>>(),
                    RefCell::new((2 * count..3 * count).map(stop).collect::<Vec<_>>()),
                );

                let is_dangling = |n: &usize| *n == 3 * count;
                let dangling = plans.iter().map(|(via, calls)| usize::from(via.iter().any(is_dangling)) + calls.iter().filter(|n| is_dangling(n)).count());
                let report = model.validate_with(Options::new().max_violations(10_000)).err();
                let kinds: Vec<_> = report.iter().flat_map(Report::violations).map(|it| it.kind()).collect();
                assert_eq!(kinds, vec![ConstraintKind::Reference; dangling.sum()]);

                let index = &Index::of(model);
                for n in 0..3 * count {
                    let calls = plans.iter().flat_map(|it| &it.1).filter(|it| **it == n).count();
                    let trips = plans.iter().filter(|it| it.0.contains(&n)).count();
                    let found = ocl!(n, scope = index; let s = Stop.allInstances()->any(number = n) in s.calls->size() * 1000 + s.trips->size());
                    assert_eq!(found.defined(), Some((calls * 1000 + trips) as i128), "stop {n} of {count}");
                }
                for (trip, (via, _)) in model.1.iter().zip(&plans) {
                    let sum = (!via.iter().any(is_dangling)).then(|| BTreeSet::from_iter(via).into_iter().sum::<usize>() as i128);
                    assert_eq!(ocl!(self = trip, scope = index; via->asSet().number->sum()).defined(), sum);
                }
            }
        }
    )*};
}

with_ids! {
    small_integers: i64 = |n| n;
    wide_integers: i128 = |n| i128::from(n) << 70;
    strings: Rc<str> = |n| format!("a key of more than sixteen bytes, {n}").into();
    non_zero: NonZero<i64> = |n: i64| NonZero::new(2 * n + 1).unwrap();
    pairs: (i8, i64) = |n: i64| ((n % 3) as i8, n / 3);
    triples: (String, bool, i64) = |n: i64| (format!("{}", n % 5), true, n / 5);
    with_a_literal: (Side, i64) = |n: i64| (if n & 1 == 0 { Side::Left } else { Side::Right }, n >> 1);
    scalars: Token = |n: i64| Token(n.to_le_bytes());
}

#[derive(OclModel, Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

#[derive(OclModel, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[ocl(scalar)]
struct Token([u8; 8]);

impl ocl_runtime::Scalar for Token {}

#[test]
fn an_id_of_several_fields() {
    #[derive(OclModel)]
    #[ocl(opposite(tickets: Set(Ticket) = seat))]
    #[invariant(sold_once: tickets->size() <= 1)]
    struct Seat {
        #[ocl(id)]
        coach: String,
        #[ocl(id)]
        number: u16,
    }

    #[derive(OclModel)]
    #[invariant(printed: seat.number = printed)]
    struct Ticket {
        #[ocl(refs = Seat)]
        seat: (String, u16),
        printed: u16,
    }

    let key = |n: u16| (format!("coach {}", n / 50), n % 50);
    let seats = (0..300).map(key).map(|(coach, number)| Seat { coach, number });
    let tickets = (0..300).rev().map(|n| Ticket { seat: key(n), printed: n % 50 });
    let mut model = (seats.collect::<Vec<_>>(), tickets.collect::<Vec<_>>());
    assert_eq!(model.validate(), Ok(()));

    model.1[0].seat.0 = "coach 4".into();
    model.1[7].seat.1 = 50;
    model.0[100].number = 1;
    let report = model.validate().unwrap_err();
    let found = report.violations().iter().map(|it| (it.path().to_string(), it.kind()));
    let expected = [
        ("[0][101]", ConstraintKind::Id),
        ("[0][249]", ConstraintKind::Invariant),
        ("[1][7]", ConstraintKind::Reference),
        ("[1][7]", ConstraintKind::Invariant),
        ("[1][199]", ConstraintKind::Reference),
        ("[1][199]", ConstraintKind::Invariant),
    ];
    assert_eq!(found.collect::<Vec<_>>(), expected.map(|(path, kind)| (path.into(), kind)));
}

#[derive(OclModel)]
#[ocl(opposite(trams: Set(Tram) = depots))]
#[def(label: String = "depot")]
#[invariant(counted: trams->size() = expected and trams->forAll(t | t.line = self.id))]
struct Depot {
    #[ocl(id)]
    id: usize,
    expected: usize,
}

#[derive(OclModel)]
#[def(label: String = "works")]
struct Works {
    #[ocl(extends)]
    depot: Depot,
}

#[derive(OclModel)]
struct Vehicle {
    #[ocl(refs = Depot)]
    depots: Vec<usize>,
    #[ocl(refs = Works)]
    works: usize,
}

#[derive(OclModel)]
#[invariant(bound: works.label = "works" and works.oclAsType(Depot).label = "depot")]
#[invariant(read: works.oclAsType(Depot).id = works.id and works.expected = 0)]
struct Tram {
    #[ocl(extends)]
    vehicle: Vehicle,
    line: usize,
}

/// The keys of the other vehicles, and the repeated ones, lead to no tram.
#[test]
fn an_opposite_end_of_a_subclass_and_a_cast_after_a_step() {
    let vehicle = |depots| Vehicle { depots, works: 1_000 };
    let tram = |line| Tram { vehicle: vehicle(vec![line; 1 + line % 3]), line };
    let mut model = (
        (0..200).map(|id| Depot { id, expected: id % 4 }).collect::<Vec<_>>(),
        (0..200).flat_map(|id| (0..id % 4).map(move |_| tram(id))).collect::<Vec<_>>(),
        (0..100).map(|id| vehicle(vec![id, 2 * id])).collect::<Vec<_>>(),
        (1_000..1_130).map(|id| Works { depot: Depot { id, expected: 0 } }).collect::<Vec<_>>(),
    );
    assert_eq!(model.validate(), Ok(()));

    model.1.last_mut().unwrap().vehicle.depots.push(100);
    let report = model.validate().unwrap_err();
    let paths: Vec<_> = report.violations().iter().map(|it| it.path().to_string()).collect();
    assert_eq!(paths, ["[0][100]"]);
}

/// A part that is read from a field does not know its number, which is then looked for.
#[test]
fn parts_at_any_depth_follow_their_own_keys() {
    #[derive(OclModel)]
    struct Good {
        #[ocl(id)]
        id: usize,
        price: usize,
    }
    #[derive(OclModel)]
    struct Line {
        #[ocl(refs = Good)]
        good: usize,
        wanted: bool,
    }
    #[derive(OclModel)]
    struct Order {
        first: Line,
        lines: Vec<Line>,
        gifts: Vec<Rc<Line>>,
        #[ocl(refs = Good)]
        good: usize,
    }
    #[derive(OclModel)]
    #[invariant(all: orders.lines.good.price->sum() + orders.gifts.good.price->sum() + orders.first.good.price->sum() = all)]
    #[invariant(some: orders->select(first.wanted).lines->select(wanted).good.price->sum() = some)]
    #[invariant(last: orders->isEmpty() or orders->last().good.price = last)]
    struct Buyer {
        orders: Vec<Order>,
        all: usize,
        some: usize,
        last: usize,
    }

    for (seed, most) in (1..).zip([3, 9, 70, 300]) {
        let mut below = numbers(seed);
        let mut buyers = Vec::new();
        for _ in 0..40 {
            let mut orders = Vec::new();
            for _ in 0..below(6) {
                let (lines, gifts, good) = (below(most), below(4), below(100));
                let mut line = || Line { good: below(100), wanted: below(3) > 0 };
                let (first, lines) = (line(), (0..lines).map(|_| line()).collect());
                orders.push(Order {
                    first,
                    lines,
                    gifts: (0..gifts).map(|_| line().into()).collect(),
                    good,
                });
            }
            let parts = orders.iter().flat_map(|it| {
                it.lines.iter().chain(it.gifts.iter().map(|it| &**it)).chain([&it.first])
            });
            let wanted = orders
                .iter()
                .filter(|it| it.first.wanted)
                .flat_map(|it| &it.lines)
                .filter(|it| it.wanted);
            let (all, some) =
                (parts.map(|it| 3 * it.good).sum(), wanted.map(|it| 3 * it.good).sum());
            buyers.push(Buyer {
                last: orders.last().map_or(0, |it| 3 * it.good),
                orders,
                all,
                some,
            });
        }
        let mut model = (buyers, (0..100).map(|id| Good { id, price: 3 * id }).collect::<Vec<_>>());
        assert_eq!(model.validate(), Ok(()), "up to {most} lines");

        let at = model.0.iter().rposition(|it| !it.orders.is_empty()).unwrap();
        let line = &mut model.0[at].orders[0].first;
        line.good = (line.good + 1) % 100;
        let report = model.validate().unwrap_err();
        let found =
            report.violations().iter().map(|it| format!("{} {}", it.path(), it.constraint()));
        assert_eq!(found.collect::<Vec<_>>(), [format!("[0][{at}] Buyer::all")]);
    }
}

/// The scope may have the elements of a slice in other company, only some of them, or none.
#[test]
fn neighbours_follow_their_own_keys_however_the_scope_lists_them() {
    #[derive(OclModel)]
    struct Good {
        #[ocl(id)]
        id: usize,
    }
    #[derive(OclModel)]
    struct Line {
        #[ocl(refs = Good)]
        good: usize,
    }

    let goods: Vec<_> = (0..700).map(|id| Good { id }).collect();
    let lines: Vec<_> = (0..600).map(|good| Line { good }).collect();
    let other = Line { good: 699 };
    let scopes: [(&[Line], Vec<&Line>); 5] = [
        (&lines, vec![]),
        (&lines[..300], vec![&other]),
        (&lines[255..], vec![&lines[3]]),
        (&[], vec![&lines[0], &other, &lines[2]]),
        (&[], vec![]),
    ];
    for (at, (together, apart)) in scopes.iter().enumerate() {
        let model = &(apart, together, [Line { good: 698 }], &goods);
        let index = &Index::of(model);
        for range in [0..3, 0..600, 1..2, 254..258, 255..600, 299..301, 599..600, 5..5] {
            let (some, first) = (&lines[range.clone()], &model.2);
            let expected = Value::Defined(range.sum::<usize>() as i128 - 698);
            assert_eq!(
                ocl!(some, first, scope = index; -first.good.id->sum() + some.good.id->sum()),
                expected,
                "scope {at}"
            );
            assert_eq!(
                ocl!(some, first, scope = model; -first.good.id->sum() + some.good.id->sum()),
                expected,
                "scope {at}"
            );
        }
    }
}

/// Keys are looked up in batches, which go on from one owner's parts to the next's.
#[test]
fn keys_that_cannot_be_batched_lie_among_others() {
    #[derive(OclModel)]
    #[ocl(opposite(parts: Set(Part) = goods))]
    #[invariant(parts->size() = expected)]
    struct Good {
        #[ocl(id)]
        id: u64,
        expected: usize,
    }
    #[derive(OclModel)]
    struct Part {
        #[ocl(refs = Good)]
        goods: Option<Vec<i64>>,
    }
    #[derive(OclModel)]
    struct Whole {
        parts: Vec<Part>,
    }

    let mut below = numbers(7);
    let mut goods: Vec<_> = (0..300).chain([u64::MAX]).map(|id| Good { id, expected: 0 }).collect();
    let mut wholes = Vec::new();
    for _ in 0..200 {
        let mut parts = Vec::new();
        for _ in 0..below(4) {
            let count = [0, 1, 2, 200][below(4)];
            goods[..count].iter_mut().for_each(|it| it.expected += 1);
            parts.push(Part { goods: (count > 0).then(|| (0..count as i64).collect()) });
        }
        wholes.push(Whole { parts });
    }
    let mut model = (goods, wholes);
    assert_eq!(model.validate(), Ok(()));

    // It has the bits of the last id.
    model.1.push(Whole { parts: vec![Part { goods: Some(vec![-1]) }] });
    let report = model.validate().unwrap_err();
    let found: Vec<_> =
        report.violations().iter().map(|it| (it.path().to_string(), it.kind())).collect();
    assert_eq!(found, [("[1][200].parts[0]".into(), ConstraintKind::Reference)]);
}

/// Equal keys leave the elements of a Set in the order of their ids, and those of a list as they are.
#[test]
fn linked_objects_are_sorted_and_read_by_position() {
    #[derive(OclModel)]
    struct Call {
        #[ocl(id)]
        id: usize,
        minute: usize,
    }
    #[derive(OclModel)]
    struct Trip {
        #[ocl(refs = Call)]
        calls: Vec<usize>,
    }

    for (seed, count) in (1..).zip([1, 2, 7, 40, 40]) {
        let mut below = numbers(seed);
        let minute = |id| Call { id, minute: if seed == 5 { count - id } else { below(4) } };
        let calls: Vec<_> = (0..count).rev().map(minute).collect();
        let trip = &Trip { calls: (0..count).map(|n| count - 1 - n * 3 % count).collect() };
        let (model, minute) = (&(&calls, trip), |id: &usize| calls[count - 1 - id].minute);
        let (mut listed, mut ascending) = (trip.calls.clone(), Vec::from_iter(0..count));
        listed.sort_by_key(minute);
        ascending.sort_by_key(minute);
        macro_rules! finds {
            ($($ocl:literal => $ids:expr;)*) => {$(
                let found = ocl!(self = trip, scope = model; $ocl).defined().unwrap();
                assert_eq!(Vec::from_iter(found.into_iter().map(|id| id as usize)), $ids, "{} of {count}", $ocl);
            )*};
        }
        finds! {
            "calls->sortedBy(minute).id" => listed;
            "Call.allInstances()->sortedBy(minute).id" => ascending;
            "let s = calls->asSet()->sortedBy(minute) in Sequence{1..s->size()}->collect(i | s->at(i).id)" => ascending;
            "calls.minute->asSet()" => Vec::from_iter(BTreeSet::from_iter(listed.iter().map(minute)));
        }
        let beyond =
            ocl!(self = trip, scope = model; calls->sortedBy(minute)->at(calls->size() + 1).id);
        assert_eq!(beyond, Value::Invalid(ocl_runtime::Reason::IndexOutOfRange));
    }
}

#[test]
fn an_object_is_the_same_through_a_link_and_through_a_field() {
    #[derive(OclModel)]
    struct Key {
        #[ocl(id)]
        id: (String, u8),
    }
    #[derive(OclModel)]
    struct Lock {
        #[ocl(refs = Key)]
        key: (char, i64),
        by_link: bool,
    }
    #[derive(OclModel)]
    #[invariant(different: locks->isUnique(l | if l.by_link then l.key else spare endif))]
    struct House {
        spare: Key,
        keys: Vec<Key>,
        locks: Vec<Lock>,
    }

    let (key, lock) = (|n| Key { id: ("k".into(), n) }, |n| Lock { key: ('k', n), by_link: n > 0 });
    let mut house = House {
        spare: key(40),
        keys: (0..40).map(key).collect(),
        locks: (0..40).map(lock).collect(),
    };
    assert_eq!(house.validate(), Ok(()));
    for repeated in [7, 40] {
        house.locks[30] = lock(repeated);
        assert_eq!(house.validate().unwrap_err().violations()[0].constraint(), "House::different");
    }
}

/// Objects come by number, from a field, or with the id of another; and few, or enough for an index.
#[test]
fn sets_of_objects_agree_with_those_of_their_ids() {
    #[derive(OclModel)]
    #[ocl(opposite(shelf: Shelf = books))]
    struct Book {
        #[ocl(id)]
        id: usize,
        #[ocl(refs = Book)]
        cites: Vec<usize>,
    }
    #[derive(OclModel)]
    struct Shelf {
        books: Vec<Book>,
    }

    for (seed, count) in (1..).zip([5, 20, 90, 90]) {
        let mut below = numbers(seed);
        let mut book = |id| Book { id, cites: (0..below(4)).map(|_| below(count)).collect() };
        let shelves =
            (0..2).map(|at| Shelf { books: (at..count).step_by(2).map(&mut book).collect() });
        let model =
            &(shelves.collect::<Vec<_>>(), (seed == 4).then(|| Book { id: 1, cites: vec![] }));
        let ids = |keys: &mut dyn Iterator<Item = usize>| {
            format!("{:?}", BTreeSet::from_iter(keys)).replace('{', "Set{")
        };
        let cites = |id: usize| model.0[id % 2].books[id / 2].cites.iter().copied();
        let (left, right) = (&model.0[0], &model.0[1]);
        let [a, b] = [left, right]
            .map(|it| it.books.iter().flat_map(|it| cites(it.id)).collect::<BTreeSet<_>>());
        macro_rules! finds {
            ($($ocl:literal => $ids:expr;)*) => {$(
                assert_eq!(ocl!(left, right, scope = model; $ocl).to_string(), ids(&mut $ids), "{} of {count}", $ocl);
            )*};
        }
        let mut reached = a.clone();
        while let Some(next) =
            reached.iter().flat_map(|id| cites(*id)).find(|id| !reached.contains(id))
        {
            reached.insert(next);
        }
        finds! {
            "left.books.cites->asSet().id->asSet()" => a.iter().copied();
            "left.books.cites->asSet()->intersection(right.books.cites->asSet()).id->asSet()" => a.intersection(&b).copied();
            "(left.books.cites->asSet() - right.books->asSet()).id->asSet()" => a.iter().copied().filter(|id| id % 2 == 0);
            "left.books->asSet()->intersection(right.books.cites->asBag()).id->asSet()" => b.iter().copied().filter(|id| id % 2 == 0);
            "let s = left.books.cites->asSet() in right.books->select(b | s->includes(b)).id->asSet()" => a.iter().copied().filter(|id| id % 2 == 1);
            "left.books.cites->select(b | b.shelf = right).id->asSet()" => a.iter().copied().filter(|id| id % 2 == 1);
            "left.books.cites->closure(cites).id->asSet()" => reached.iter().copied();
        }
        let sizes = ocl!(left, scope = model; Sequence{left.books.cites->asSet()->size(), left.books.cites->closure(cites)->size()});
        assert_eq!(sizes.to_string(), format!("Sequence{{{}, {}}}", a.len(), reached.len()));
    }
}
