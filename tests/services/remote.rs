//! Rules on the types of another crate.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::sync::{Arc, Mutex};
use std::{cell::RefCell, rc::Rc};

use ocl_runtime::{Reason, diagram, meta, prelude::*};

use crate::{NONE, broken, marked, only};

/// Nothing here is `Clone`, so nothing can be copied.
#[allow(dead_code)]
mod vendor {
    use std::{collections::HashMap, sync::Arc};

    pub struct Stop {
        pub id: String,
        pub parent: Option<String>,
        pub kind: Kind,
        pub on_arrival: Option<fn()>,
    }

    pub enum Kind {
        Platform,
        Station,
        Entrance,
        Other(i16),
    }

    pub struct Call {
        pub stop: Arc<Stop>,
        pub minute: u32,
    }

    impl Call {
        pub fn hour(&self) -> u32 {
            self.minute / 60
        }
    }

    pub struct Trip {
        pub calls: Vec<Call>,
    }

    pub struct Feed {
        pub stops: HashMap<String, Arc<Stop>>,
        pub trips: Vec<Trip>,
    }

    pub enum Fare {
        Free,
        Flat(u32),
        Zoned { zones: Vec<u8>, note: fn() },
        Pass { first: Call },
    }

    pub struct Range<T> {
        pub low: T,
        pub high: T,
    }

    pub struct Point(pub i8, pub i8);

    pub struct Node {
        pub size: u8,
        pub children: Vec<Node>,
    }
}

#[derive(OclModel)]
#[ocl(remote = vendor::Kind)]
#[non_exhaustive]
enum Kind {
    Station,
    Platform,
}

#[derive(OclModel)]
#[ocl(remote = vendor::Stop, opposite(platforms: Set(Stop) = station))]
#[invariant(inside: station <> null implies station.kind = #station)]
#[invariant(used: kind = Kind::Station implies platforms->notEmpty())]
struct Stop {
    #[ocl(id)]
    id: String,
    #[ocl(refs = Stop, role = station)]
    parent: Option<String>,
    #[ocl(with = Kind)]
    kind: vendor::Kind,
}

#[derive(OclModel)]
#[ocl(remote = vendor::Call)]
#[invariant(same_day: self.hour() < 24, at = minute)]
struct Call {
    #[ocl(with = Stop)]
    stop: Arc<vendor::Stop>,
    minute: u32,
}

#[derive(OclModel, serde::Deserialize)]
#[ocl(remote = vendor::Trip)]
#[def(minutes: Integer = calls->last().minute - calls->first().minute)]
#[invariant(boards: calls->forAll(stop.kind = #platform))]
struct Trip {
    #[ocl(with = Call, multiplicity = 2..)]
    #[serde(skip, rename = "stopTimes")]
    calls: Vec<vendor::Call>,
}

#[derive(OclModel)]
#[ocl(remote = "vendor::Feed")]
struct Feed {
    #[ocl(with = Stop)]
    stops: HashMap<String, Arc<vendor::Stop>>,
    #[ocl(with = Trip)]
    trips: Vec<vendor::Trip>,
}

fn stop(id: &str, parent: Option<&str>, kind: vendor::Kind) -> Arc<vendor::Stop> {
    Arc::new(vendor::Stop { id: id.into(), parent: parent.map(Into::into), kind, on_arrival: None })
}

fn call(minute: u32) -> vendor::Call {
    vendor::Call { stop: stop(&minute.to_string(), None, vendor::Kind::Platform), minute }
}

fn feed(calls: &[(&str, u32)]) -> vendor::Feed {
    let stops = [
        stop("hub", None, vendor::Kind::Station),
        stop("a", Some("hub"), vendor::Kind::Platform),
        stop("b", None, vendor::Kind::Platform),
    ];
    let stops = HashMap::from(stops.map(|it| (it.id.clone(), it)));
    let calls = calls.iter().map(|&(id, minute)| vendor::Call { stop: stops[id].clone(), minute });
    vendor::Feed { trips: vec![vendor::Trip { calls: calls.collect() }], stops }
}

const GOOD: &[(&str, u32)] = &[("a", 5), ("b", 25)];

#[test]
fn a_linked_model_is_checked_in_place() {
    let check = |calls| marked(Feed::of(&feed(calls)).validate());
    assert_eq!(check(GOOD), NONE);
    assert_eq!(check(&[("a", 5)]), ["calls /trips/0/stopTimes"]);
    assert_eq!(check(&[("a", 5), ("hub", 6)]), ["boards /trips/0/stopTimes/1"]);
    assert_eq!(check(&[("a", 5), ("b", 1440)]), ["same_day /trips/0/stopTimes/1/minute"]);
    let bad = feed(&[("hub", 2000)]);
    assert_eq!(Feed::of(&bad).par_validate(), Feed::of(&bad).validate());
}

#[test]
fn ids_keys_and_opposites_work() {
    let with = |key: &str, stop| {
        let mut feed = feed(GOOD);
        feed.stops.insert(key.into(), stop);
        broken(Feed::of(&feed).validate())
    };
    use vendor::Kind::{Platform, Station};
    assert!(with("c", stop("b", None, Platform))[0].starts_with("Stop::id /stops/"));
    assert_eq!(with("c", stop("c", Some("b"), Platform)), ["Stop::inside /stops/c"]);
    assert_eq!(with("c", stop("c", Some("?"), Platform))[0], "Stop::station /stops/c");
    assert_eq!(with("c", stop("c", None, Station)), ["Stop::used /stops/c"]);
}

#[test]
fn a_variant_that_is_not_listed_is_undefined() {
    for kind in [vendor::Kind::Entrance, vendor::Kind::Other(7)] {
        let violation = only(Stop::of(&stop("x", None, kind)).validate());
        assert_eq!((violation.constraint(), violation.truth()), ("Stop::used", Truth::Undefined));
    }
}

#[test]
fn queries_rule_files_and_diagrams_see_them() {
    ocl_rules!(Transit = "tests/services/rules/transit.ocl");

    let data = feed(&[("a", 5), ("b", 25), ("a", 45)]);
    let feed = Feed::of(&data);
    assert_eq!(ocl!(self = &feed; trips.minutes->sum()).defined(), Some(40));
    assert_eq!(ocl!(feed; feed.stops["hub"].platforms.id).to_string(), "Bag{'a'}");
    assert_eq!(
        ocl!(feed; Stop.allInstances()->one(oclIsTypeOf(Stop) and kind = #station)).truth(),
        Truth::True
    );
    let found: &vendor::Call = ocl!(feed; feed.trips.calls->any(minute = 25)).defined().unwrap();
    assert!(std::ptr::eq(found, &data.trips[0].calls[1]));
    assert_eq!(
        broken(Transit::validate(&feed)),
        ["Stop::served /stops/hub", "Trip::short /trips/0"]
    );
    assert_eq!(meta::Class::of::<Call>().unwrap().invariants()[0].name(), "same_day");
    assert!(diagram::ObjectDiagram::of(&feed).mermaid().contains("hub"));
}

#[test]
fn with_goes_through_what_holds_the_values() {
    #[derive(OclModel)]
    #[invariant(read: maybe.minute + boxed.minute + cell.minute + locked.minute + lent.minute = 10010)]
    #[invariant(many: nested->flatten()->size() + array->size() + keyed[1]->size() = 3)]
    struct Holder<'a> {
        #[ocl(with = Call)]
        maybe: Option<vendor::Call>,
        #[ocl(with = Call)]
        none: Option<Box<vendor::Call>>,
        #[ocl(with = Call)]
        boxed: Box<vendor::Call>,
        #[ocl(with = Call)]
        cell: Rc<RefCell<vendor::Call>>,
        #[ocl(with = Call)]
        locked: Arc<Mutex<vendor::Call>>,
        #[ocl(with = Call)]
        lent: &'a vendor::Call,
        #[ocl(with = Call)]
        nested: Vec<VecDeque<Option<vendor::Call>>>,
        #[ocl(with = Call)]
        array: [vendor::Call; 1],
        #[ocl(with = Call)]
        keyed: BTreeMap<u8, Vec<vendor::Call>>,
    }

    let holder = Holder {
        maybe: Some(call(2000)),
        none: None,
        boxed: call(2001).into(),
        cell: Rc::new(call(2002).into()),
        locked: Arc::new(call(2003).into()),
        lent: &call(2004),
        nested: vec![[Some(call(2005))].into()],
        array: [call(2006)],
        keyed: [(1, vec![call(2007)])].into(),
    };
    let places = ["maybe", "boxed", "cell", "locked", "nested/0/0", "array/0", "keyed/1/0", "lent"];
    assert_eq!(broken(holder.validate()), places.map(|it| format!("Call::same_day /{it}")));
    assert_eq!(broken(Call::of(&holder.keyed).validate()), ["Call::same_day /1/0"]);
    assert_eq!(broken(Call::of(&holder.array[..]).validate()), ["Call::same_day /0"]);
}

#[test]
fn an_enum_with_data_is_described_variant_by_variant() {
    #[derive(OclModel)]
    #[ocl(remote = vendor::Fare)]
    enum Fare {
        Free,
        #[invariant(priced: _0 > 0)]
        Flat(u32),
        Zoned {
            #[invariant(zoned: zones->notEmpty())]
            zones: Vec<u8>,
        },
        Pass {
            #[ocl(with = Call)]
            first: vendor::Call,
        },
    }

    #[derive(OclModel)]
    #[ocl(remote = vendor::Fare)]
    #[non_exhaustive]
    enum Cheap {
        #[invariant(cheap: _0 < 5)]
        Flat(u32),
    }

    use vendor::Fare::*;
    let fares =
        [Free, Flat(0), Flat(9), Zoned { zones: vec![], note: || {} }, Pass { first: call(2000) }];
    let described = Fare::of(&fares);
    assert_eq!(
        marked(described.validate()),
        ["priced /1/Flat", "zoned /3/Zoned/zones", "same_day /4/Pass/first/minute"]
    );
    assert_eq!(ocl!(described; described->selectByKind(Fare::Flat)._0->sum()).defined(), Some(9));
    assert_eq!(ocl!(described; described->first() = #free).truth(), Truth::True);
    assert_eq!(marked(Cheap::of(&fares).validate()), ["cheap /2/Flat"]);
}

#[test]
fn generic_tuple_and_recursive_types_are_described() {
    #[derive(OclModel)]
    #[ocl(remote = vendor::Range<T>)]
    #[invariant(ordered: low <= high)]
    struct Range<T: PartialOrd> {
        #[ocl(opaque)]
        low: T,
        #[ocl(opaque)]
        high: T,
    }

    #[derive(OclModel)]
    #[ocl(remote = vendor::Point, value)]
    #[invariant(right: _0 >= 0)]
    struct Point(i8, i8);

    #[derive(OclModel)]
    #[ocl(remote = vendor::Node)]
    #[def(total: Integer = size + children.total->sum())]
    #[invariant(light: total < 9)]
    struct Node {
        size: u8,
        #[ocl(with = Self)]
        children: Vec<vendor::Node>,
    }

    #[derive(OclModel)]
    #[invariant(distinct: points->isUnique(p | p))]
    struct Plot {
        #[ocl(with = Range<char>)]
        labels: vendor::Range<char>,
        #[ocl(with = Point)]
        points: Vec<vendor::Point>,
    }

    assert!(Range::of(&vendor::Range { low: 1, high: 2 }).is_valid());
    let points = vec![vendor::Point(-1, 0), vendor::Point(1, 0), vendor::Point(1, 0)];
    let plot = Plot { labels: vendor::Range { low: 'b', high: 'a' }, points };
    assert_eq!(
        broken(plot.validate()),
        ["Plot::distinct", "Range::ordered /labels", "Point::right /points/0"]
    );
    let node = |size, children| vendor::Node { size, children };
    assert_eq!(broken(Node::of(&node(5, vec![node(4, vec![])])).validate()), ["Node::light"]);
}

#[test]
fn two_descriptions_of_one_type_keep_their_own_rules() {
    #[derive(OclModel)]
    #[ocl(remote = vendor::Call, context(closing: u32))]
    #[invariant(open: minute <= closing)]
    struct Daytime {
        minute: u32,
    }

    let late = call(2000);
    let both = (Call::of(&late), Daytime::of(&late));
    assert_eq!(broken(both.given(&9_u32).validate()), ["Call::same_day /0", "Daytime::open /1"]);
    assert!(Daytime::of(&late).given(&2000_u32).is_valid());
    assert_eq!(ocl!(self = &both.1; closing), Value::Invalid(Reason::NoContext));
}

#[test]
fn a_contract_reads_their_old_values() {
    #[derive(OclModel)]
    struct Plan {
        #[ocl(with = Call)]
        calls: Vec<vendor::Call>,
    }

    #[contract(on_violation = error)]
    impl Plan {
        #[post(later: calls.minute->sum() > calls@pre.minute@pre->sum())]
        pub fn delay(&mut self, minutes: u32) -> Result<(), ContractViolation> {
            self.calls.iter_mut().for_each(|call| call.minute += minutes);
            Ok(())
        }
    }

    let mut plan = Plan { calls: vec![call(1)] };
    assert!(plan.delay(1).is_ok() && plan.delay(0).is_err());
}

#[test]
fn a_cycle_and_a_secret_are_described() {
    use std::rc::Weak;

    struct Link {
        token: String,
        kind: vendor::Kind,
        next: RefCell<Weak<Link>>,
    }

    #[derive(OclModel)]
    #[ocl(remote = Link)]
    #[invariant(ring: self->closure(next)->size() = 1 and next = self)]
    #[invariant(station: kind = #station)]
    #[invariant(long: token.size() > 9)]
    struct Ring {
        #[ocl(sensitive)]
        token: String,
        #[ocl(with = Kind)]
        kind: vendor::Kind,
        #[ocl(with = Ring)]
        next: RefCell<Weak<Link>>,
    }

    let ring =
        |kind| Rc::new_cyclic(|me| Link { token: "SECRET".into(), kind, next: me.clone().into() });
    let violation = only(Ring::of(&ring(vendor::Kind::Station)).validate());
    assert!(violation.constraint() == "Ring::long" && !violation.to_string().contains("SECRET"));
    assert_eq!(
        broken(Ring::of(&ring(vendor::Kind::Platform)).validate()),
        ["Ring::station", "Ring::long"]
    );
}

#[test]
fn our_types_wrap_them_refer_to_them_and_pass_them_to_rust() {
    #[derive(OclModel)]
    #[ocl(transparent)]
    #[invariant(some: self->notEmpty())]
    struct Calls(#[ocl(with = Call)] Vec<vendor::Call>);

    #[derive(OclModel)]
    #[invariant(boards: from.kind = #platform and self.serves(from))]
    #[invariant(kinds: self.allows(from.kind))]
    struct Ticket {
        #[ocl(refs = Stop)]
        from: String,
    }

    impl Ticket {
        fn serves(&self, stop: &vendor::Stop) -> bool {
            stop.id != "b"
        }

        fn allows(&self, kind: Kind) -> bool {
            matches!(kind, Kind::Platform)
        }
    }

    assert_eq!(broken(Calls(vec![]).validate()), ["Calls::some"]);
    assert_eq!(broken(Calls(vec![call(2000)]).validate()), ["Call::same_day /0"]);
    let feed = feed(GOOD);
    let check = |from: &str| broken((Feed::of(&feed), Ticket { from: from.into() }).validate());
    assert_eq!(check("a"), NONE);
    assert_eq!(check("b"), ["Ticket::boards /1"]);
}

#[test]
fn a_context_may_hold_them() {
    #[derive(OclModel)]
    struct Env {
        #[ocl(with = Feed)]
        feed: Arc<vendor::Feed>,
    }

    #[derive(OclModel)]
    #[ocl(context(env: Env))]
    #[invariant(known: env.feed.stops[stop]?.kind = #platform)]
    struct Search {
        stop: String,
    }

    let env = Env { feed: feed(GOOD).into() };
    let check = |stop: &str| marked(Search { stop: stop.into() }.given(&env).validate());
    assert_eq!(check("a"), NONE);
    assert_eq!(check("hub"), ["known /stop"]);
    assert_eq!(check("?"), ["known /stop"]);
}

#[test]
fn a_shared_value_keeps_the_rules_of_each_description() {
    use std::{ops::Range, sync::Arc};

    #[derive(OclModel)]
    #[ocl(remote = Range<u8>)]
    #[invariant(late: start > 0)]
    struct Start {
        start: u8,
    }

    #[derive(OclModel)]
    #[ocl(remote = Range<u8>)]
    #[invariant(early: end < 9)]
    struct End {
        end: u8,
    }

    #[derive(OclModel)]
    struct Counted(
        #[ocl(with = Start)] Vec<Arc<Range<u8>>>,
        #[ocl(with = End)] Vec<std::sync::Weak<Range<u8>>>,
    );

    #[derive(OclModel)]
    struct Lent<'r>(#[ocl(with = Start)] Vec<&'r Range<u8>>, #[ocl(with = End)] Vec<&'r Range<u8>>);

    let (span, both) = (Arc::new(0..9), ["Start::late /0/0", "End::early /1/0"]);
    let weak = Arc::downgrade(&span);
    let counted = Counted(vec![span.clone(); 2], vec![weak; 2]);
    assert_eq!(broken(counted.validate()), both);
    assert_eq!(broken(Lent(vec![&span; 2], vec![&span; 2]).validate()), both);
}
