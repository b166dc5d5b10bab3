//! Legal OCL that is probably not meant. What is meant, or allowed, gets no warning.
#![deny(deprecated)]

use ocl_runtime::prelude::*;

#[derive(OclModel)]
struct Track {
    year: u16,
}

#[derive(OclModel)]
#[invariant(title->notEmpty())]
#[invariant(subtitle->notEmpty() and title.characters()->notEmpty())]
#[invariant(tracks->forAll(year = year))]
#[invariant(tracks->forAll(year = self.year), message = "a year has [0-9]{4}")]
#[invariant(year <= YEAR)]
struct Album {
    title: String,
    subtitle: Option<String>,
    year: u16,
    tracks: Vec<Track>,
}

#[derive(OclModel)]
#[allow(deprecated)]
#[invariant(title->size() = 1)]
struct Allowed {
    title: String,
}

#[pre(name->size() > 3)]
fn greet(name: &str) {}

ocl_rules!(Nothing = "nothing.ocl");

#[derive(OclModel, Clone, Debug, PartialEq, Hash)]
#[ocl(scalar)]
struct Pin(#[ocl(sensitive)] u16);

impl ocl_runtime::Scalar for Pin {}

#[derive(OclModel)]
struct Band {
    #[ocl(multiplicity = 2..)]
    #[ocl(multiplicity = ..=9)]
    members: Vec<String>,
}

#[contract(file = "first.ocl", file = "nothing.ocl")]
impl Band {}

ocl_rules!(Partial = "partial.ocl");

type Lent<'t> = &'t mut Track;

#[post(track.year > 0)]
fn date(track: Lent<'_>) {
    track.year = 0;
}

fn main() {}
