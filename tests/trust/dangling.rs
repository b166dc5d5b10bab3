//! A report leads to the cause.

use ocl_runtime::{Options, prelude::*};

use crate::broken;

#[derive(OclModel)]
#[ocl(opposite(playlists: Set(Playlist) = songs))]
#[invariant(not_overplayed: playlists->size() <= 1)]
struct Song {
    #[ocl(id)]
    id: u32,
    seconds: Option<u32>,
}

#[derive(OclModel)]
#[invariant(short: songs->select(s | s.seconds <> null)->forAll(t | t.seconds < 600))]
struct Playlist {
    #[ocl(refs = Song)]
    song_ids: Vec<u32>,
}

#[derive(OclModel)]
#[invariant(has_songs: playlist.songs->notEmpty())]
struct Listener<'p> {
    playlist: &'p Playlist,
}

fn songs() -> Vec<Song> {
    (0..50).map(|id| Song { id, seconds: (id > 0).then_some(id * 20) }).collect()
}

#[test]
fn a_key_that_leads_nowhere_is_the_fault_of_its_owner_alone() {
    let model = (songs(), [[1, 99], [1, 2]].map(|ids| Playlist { song_ids: ids.into() }));
    let expected =
        ["Song::not_overplayed [0][1]", "Playlist::songs [1][0]", "Playlist::short [1][0]"];
    assert_eq!(broken(model.validate()), expected);
    let report = model.validate().unwrap_err();
    assert_eq!(
        report.violations()[1].message(),
        Some("`song_ids` holds a key that no Song in scope has: 99")
    );
}

#[test]
fn a_full_report_has_room_for_the_key() {
    let playlist = Playlist { song_ids: vec![99] };
    let listeners: Vec<_> = (0..9).map(|_| Listener { playlist: &playlist }).collect();
    let report = (songs(), listeners).validate_with(Options::new().max_violations(3)).unwrap_err();
    assert!(report.violations().iter().any(|it| it.constraint() == "Playlist::songs"), "{report}");
}

#[test]
fn an_element_that_was_filtered_out_is_no_fact() {
    let report = (songs(), Playlist { song_ids: vec![0, 40] }).validate().unwrap_err();
    let facts: Vec<_> = report.violations()[0].facts().iter().map(ToString::to_string).collect();
    assert_eq!(facts, ["t = Song(40) at [0][40]", "t.seconds = 800"]);
}

#[test]
fn a_key_that_cannot_be_read_or_looked_up_is_not_called_dangling() {
    #[derive(OclModel)]
    #[ocl(opposite(tags: Set(Tag) = bags))]
    struct Bag {
        #[ocl(id)]
        id: u128,
    }
    #[derive(OclModel)]
    struct Tag {
        #[ocl(refs = Bag)]
        bags: Vec<u128>,
    }

    let last = |report: Report| {
        let last = report.violations().last().unwrap();
        (last.constraint().to_owned(), last.reason().map(str::to_owned), last.message().is_some())
    };
    let undefined =
        |reason: ocl_runtime::Reason| ("Tag::bags".into(), Some(reason.to_string()), false);

    let mut model = (Bag { id: 1 }, std::cell::RefCell::new(Bag { id: 2 }), Tag { bags: vec![1] });
    let held = model.1.borrow_mut();
    assert_eq!(last(model.validate().unwrap_err()), undefined(ocl_runtime::Reason::Borrowed));
    drop(held);

    model.2.bags.push(u128::MAX);
    assert_eq!(last(model.validate().unwrap_err()), undefined(ocl_runtime::Reason::Overflow));
    assert_eq!(
        ocl!(self = &model.0, scope = &model; tags->size()),
        Value::Invalid(ocl_runtime::Reason::Overflow)
    );
}
