//! The schema that the tests and the fuzz targets read states of: a harbour.

use crate::{
    __private::import::{Initial::*, Storage::*, *},
    meta::CollectionKind as Kind,
};

const CRAFT: usize = 0;
const BOAT: usize = 1;
const PORT: usize = 2;
const SAILOR: usize = 3;
const HIRE: usize = 4;
const BERTH: usize = 5;
const TRIP: usize = 6;
const DATE: usize = 7;
pub const LOG: usize = 8;
const OTHER_BOAT: usize = 9;

const fn class(
    [name, list]: [&'static str; 2],
    sort: Sort,
    lineage: &'static [usize],
    features: &'static [usize],
) -> Class {
    Class { name, namespace: "urn:harbour", list, sort, lineage, features }
}

const fn attribute(name: &'static str, ty: Type) -> Feature {
    let (storage, initial) = (Attribute, Nothing);
    Feature {
        name,
        field: name,
        ty,
        storage,
        initial,
        required: false,
        single: !matches!(ty, Type::Collection(..)),
        contains: false,
        identifies: false,
    }
}

const fn end(name: &'static str, ty: Type, storage: Storage) -> Feature {
    Feature { storage, required: matches!(ty, Type::Collection(..)), ..attribute(name, ty) }
}

const fn many(element: &'static Type) -> Type {
    Type::Collection(Kind::OrderedSet, element)
}

const fn literal(name: &'static str, text: &'static str, index: usize) -> Literal {
    Literal { name, text, index }
}

const SPOT: Type = Type::Tuple(&[("east", Type::Real), ("sea_name", Type::String)]);

pub static HARBOUR: Schema = Schema {
    classes: &[
        class(["Craft", "crafts"], Sort::Abstract, &[CRAFT], &[0, 1, 2]),
        class(
            ["Boat", "boats"],
            Sort::Concrete,
            &[BOAT, CRAFT],
            &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 31],
        ),
        class(["Port", "ports"], Sort::Concrete, &[PORT], &[0, 15, 16, 17, 18]),
        class(["Sailor", "sailors"], Sort::Concrete, &[SAILOR], &[19, 20, 21]),
        class(["Hire", "hires"], Sort::Link(2), &[HIRE], &[22, 23, 3]),
        class(["Berth", "berths"], Sort::Link(3), &[BERTH], &[24, 22, 3]),
        class(["Trip", "trips"], Sort::Link(4), &[TRIP], &[24, 22, 23]),
        class(["Date", "dates"], Sort::Data(&[25, 26]), &[DATE], &[25, 26]),
        class(["Log", "logs"], Sort::Concrete, &[LOG], &[27, 28, 29, 30]),
        Class {
            namespace: "urn:toys",
            ..class(["Boat", "toy_boats"], Sort::Concrete, &[OTHER_BOAT, CRAFT], &[0, 1, 2])
        },
    ],
    features: &[
        attribute("name", Type::String),
        end("home", Type::Object(PORT), Opposite(15)),
        end("crew", many(&Type::Object(SAILOR)), End(Some(20))),
        attribute("size", Type::Integer),
        attribute("speed", Type::Real),
        // 5
        attribute("afloat", Type::Boolean),
        attribute("flag", Type::Enumeration(1)),
        attribute("tags", Type::Collection(Kind::Sequence, &Type::String)),
        attribute("depths", Type::Collection(Kind::Set, &Type::Real)),
        attribute("spot", SPOT),
        // 10
        Feature { field: "built_on", ..attribute("builtOn", Type::Object(DATE)) },
        attribute("cargo", Type::Any),
        attribute("tender", Type::Object(CRAFT)),
        end("age", Type::Integer, Derived),
        end("hire", Type::Any, Opposite(22)),
        // 15
        Feature { contains: true, ..end("fleet", many(&Type::Object(CRAFT)), End(None)) },
        Feature { contains: true, ..end("sailors", many(&Type::Object(SAILOR)), End(None)) },
        Feature { contains: true, ..end("annex", Type::Object(PORT), End(None)) },
        end("calls", Type::Collection(Kind::Sequence, &Type::Object(CRAFT)), End(None)),
        Feature { identifies: true, ..attribute("code", Type::String) },
        // 20
        end("crafts", many(&Type::Object(CRAFT)), End(Some(2))),
        end("mate", Type::Object(SAILOR), End(Some(21))),
        end("boat", Type::Object(BOAT), End(None)),
        end("sailor", Type::Object(SAILOR), End(None)),
        end("port", Type::Object(PORT), End(None)),
        // 25
        attribute("year", Type::Integer),
        attribute("day", Type::Integer),
        Feature { initial: Ocl("2 * 3"), required: true, ..attribute("pages", Type::Real) },
        Feature { initial: Xmi("Blue Peter"), ..attribute("cover", Type::Enumeration(1)) },
        Feature { initial: Ocl("self.owner.nick()"), ..attribute("keeper", Type::String) },
        // 30
        Feature { initial: Ocl("'abc'.size()"), ..attribute("lines", Type::Integer) },
        attribute("marks", Type::Collection(Kind::Collection, &Type::Integer)),
    ],
    associations: &[
        Association {
            name: "Fleet",
            ends: &[CRAFT, PORT],
            links: Links::Stored { end: 1, feature: 15 },
        },
        Association {
            name: "Crew",
            ends: &[CRAFT, SAILOR],
            links: Links::Stored { end: 0, feature: 2 },
        },
        Association {
            name: "Hire",
            ends: &[BOAT, SAILOR],
            links: Links::Objects {
                class: HIRE,
                named: true,
                ends: &[22, 23],
                qualifiers: &[&[], &[]],
            },
        },
        Association {
            name: "Berth",
            ends: &[PORT, BOAT],
            links: Links::Objects {
                class: BERTH,
                named: false,
                ends: &[24, 22],
                qualifiers: &[&[3], &[]],
            },
        },
        Association {
            name: "Trip",
            ends: &[PORT, BOAT, SAILOR],
            links: Links::Objects {
                class: TRIP,
                named: false,
                ends: &[24, 22, 23],
                qualifiers: &[&[], &[], &[]],
            },
        },
        Association { name: "Knows", ends: &[SAILOR, SAILOR], links: Links::Derived },
        Association {
            name: "Mates",
            ends: &[SAILOR, SAILOR],
            links: Links::Stored { end: 0, feature: 21 },
        },
    ],
    enumerations: &[
        Enumeration {
            name: "Light",
            literals: &[literal("green", "green", 0), literal("red", "red", 1)],
        },
        Enumeration {
            name: "Flag",
            literals: &[literal("red", "red", 0), literal("peter", "Blue Peter", 1)],
        },
    ],
};
