//! Counts of the elements that are visited, in place of timings.

use std::cell::Cell;

use ocl_runtime::{Collection, prelude::*, types::OclSequence};

const SIZE: u32 = 2_000;

thread_local!(static STEPS: Cell<u32> = const { Cell::new(0) });

fn step() {
    STEPS.set(STEPS.get() + 1);
}

#[derive(OclModel)]
#[ocl(collection)]
struct Counted<T>(Vec<T>);

impl<T> Collection for Counted<T> {
    type Item = T;
    type Kind = OclSequence<T>;

    fn items(&self) -> impl Iterator<Item = &T> {
        self.0.iter().inspect(|_| step())
    }
}

#[track_caller]
fn in_linear_steps<R>(work: impl FnOnce() -> R) -> R {
    STEPS.set(0);
    let result = work();
    assert!((SIZE..60 * SIZE).contains(&STEPS.get()), "{} steps", STEPS.get());
    result
}

#[derive(OclModel)]
#[def(total: Integer = rows.key->sum())]
struct Table {
    rows: Counted<Row>,
}

#[derive(OclModel)]
struct Row {
    key: u32,
    rare: Option<u32>,
    near: [u32; 2],
}

impl Row {
    fn counted(&self) -> Option<u32> {
        step();
        self.rare
    }
}

#[test]
fn loops_in_loops() {
    let rows =
        (0..SIZE).map(|key| Row { key, rare: (key % 2 == 0).then_some(key), near: [key, key + 1] });
    let table = Table { rows: Counted(rows.collect()) };
    macro_rules! linear {
        ($($ocl:literal => $result:literal,)*) => {$(
            assert_eq!(in_linear_steps(|| ocl!(self = &table; $ocl).to_string()), $result, $ocl);
        )*};
    }
    linear! {
        "rows->forAll(a, b | a <> b implies a.key <> b.key)" => "true",
        "rows->forAll(a, b | a <> b implies a.key.min(1998) <> b.key.min(1998))" => "false",
        "rows->forAll(a, b | a <> b implies a.counted() + 1 <> b.counted() + 1)" => "invalid",
        "rows->forAll(a, b | a <> b and a.rare <> null implies a.counted() <> b.counted())" => "true",
        "rows->forAll(a | rows->excluding(a)->forAll(key <> a.key))" => "true",
        "rows->forAll(a | rows->one(b | b.key = a.key and b.rare = a.rare))" => "true",
        "rows->forAll(a | rows.key->includes(a.key))" => "true",
        "rows->forAll(a | rows->select(b | b.near->includes(a.key) and b <> a)->size() <= 1)" => "true",
        "rows->forAll(key <= total and key <= rows.key->max())" => "true",
    }
}

#[derive(OclModel)]
#[invariant(others: "Member.allInstances()->forAll(o | o <> self implies o.badge() <> self.badge())")]
#[invariant(whole: "Member.allInstances()->forAll(a, b | a <> b implies a.badge() <> b.badge())")]
struct Member {
    number: u32,
}

impl Member {
    fn badge(&self) -> u32 {
        step();
        self.number
    }
}

#[derive(OclModel)]
#[invariant("Tag.allInstances()->isUnique(parts->sum())")]
struct Tag {
    parts: Counted<u32>,
}

#[test]
fn all_instances_and_their_explanations() {
    let mut members: Vec<_> = (0..SIZE).map(|number| Member { number }).collect();
    assert!(in_linear_steps(|| members.is_valid()));
    members[1_999].number = 1_998;
    let report = in_linear_steps(|| members.validate()).unwrap_err();
    assert_eq!(report.violations().len() + report.omitted(), SIZE as usize + 2);

    let mut tags: Vec<_> = (0..SIZE).map(|part| Tag { parts: Counted(vec![part]) }).collect();
    assert!(in_linear_steps(|| tags.is_valid()));
    tags[1_999].parts.0[0] = 7;
    let report = in_linear_steps(|| tags.validate()).unwrap_err();
    let last = report.violations()[999].to_string();
    assert!(last.contains("[7]") && last.contains("[1999]"), "{last}");
}

#[derive(Hash)]
#[expect(clippy::derived_hash_with_manual_eq, reason = "it compares as a derived one does")]
struct Serial(u32);

impl PartialEq for Serial {
    fn eq(&self, other: &Self) -> bool {
        step();
        self.0 == other.0
    }
}

#[test]
fn each_object_of_an_index_with_a_repeated_id() {
    #[derive(OclModel)]
    struct Tool {
        #[ocl(id, opaque)]
        serial: Serial,
    }

    let tools: Vec<_> = (0..SIZE).map(|n| Tool { serial: Serial(n.min(SIZE - 2)) }).collect();
    let index = ocl_runtime::Index::of(&tools);
    let broken = in_linear_steps(|| tools.iter().filter(|it| index.validate(it).is_err()).count());
    assert_eq!(broken, 2);
}

#[test]
fn each_object_looks_for_itself_in_a_long_row() {
    #[derive(OclModel)]
    #[ocl(opposite(members: Set(Player) = club))]
    struct Club {
        #[ocl(id)]
        id: u8,
        #[ocl(refs = Player)]
        payers: Vec<Key>,
    }
    #[derive(OclModel)]
    #[invariant(listed: club.members->includes(self))]
    #[invariant(paid: club.payers->includes(self))]
    struct Player {
        #[ocl(id)]
        id: Key,
        #[ocl(refs = Club)]
        club: u8,
    }
    #[derive(OclModel)]
    #[ocl(transparent)]
    struct Key(#[ocl(opaque)] Serial);

    // With a repeated id, players are compared by their ids, which is counted.
    for repeats in [0, 1] {
        let players = (0..SIZE + repeats).map(|n| Player { id: Key(Serial(n % SIZE)), club: 0 });
        let payers = (0..SIZE).rev().filter(|n| ![700, 1_500].contains(n));
        let club = Club { id: 0, payers: payers.map(|n| Key(Serial(n))).collect() };
        let model = (club, players.collect::<Vec<_>>());
        let report = in_linear_steps(|| model.validate()).unwrap_err();
        let broken: Vec<_> = report
            .violations()
            .iter()
            .map(|it| format!("{} {}", it.constraint(), it.path()))
            .collect();
        assert_eq!(broken[..2], ["Player::paid [1][700]", "Player::paid [1][1500]"]);
        assert_eq!(broken.len(), 2 + repeats as usize);
    }
}

#[test]
fn a_fixpoint_along_links_that_lead_both_ways() {
    #[derive(OclModel)]
    #[ocl(opposite(feeders: Set(Pylon) = next))]
    #[def(live: Boolean = self.counted() = source or next->exists(live) or feeders->exists(live))]
    #[invariant(live)]
    struct Pylon {
        #[ocl(id)]
        id: u32,
        source: u32,
        #[ocl(refs = Pylon)]
        next: Option<u32>,
    }

    impl Pylon {
        fn counted(&self) -> u32 {
            step();
            self.id
        }
    }

    for source in [0, SIZE / 2, SIZE - 1, SIZE] {
        let pylon = |id| Pylon { id, source, next: Some(id + 1).filter(|next| *next < SIZE) };
        let line: Vec<_> = (0..SIZE).map(pylon).collect();
        assert_eq!(in_linear_steps(|| line.is_valid()), source < SIZE);
    }
}
