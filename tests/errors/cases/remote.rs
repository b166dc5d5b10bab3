#![allow(unused)]
use ocl_runtime::prelude::*;

mod vendor {
    pub struct Call {
        pub minute: u32,
    }

    impl Call {
        pub fn hour(&self) -> u32 {
            self.minute / 60
        }
    }

    pub enum Kind {
        Bus,
        Tram,
    }
}

#[derive(OclModel)]
#[ocl(remote = vendor::Call)]
struct Call {
    minute: u32,
}

#[derive(OclModel)]
#[ocl(remote = vendor::Call)]
struct OtherType {
    minute: u64,
}

#[derive(OclModel)]
#[ocl(remote = vendor::Call)]
struct NoSuchField {
    minutes: u32,
}

#[derive(OclModel)]
#[ocl(remote = vendor::Call)]
struct GetterOfAnotherType {
    #[ocl(getter = hour)]
    hour: String,
}

#[derive(OclModel)]
#[ocl(remote = vendor::Kind)]
enum NoSuchVariant {
    Bus,
    Tram,
    Ferry,
}

#[derive(OclModel)]
struct GetterWithoutRemote {
    #[ocl(getter = hour)]
    hour: u32,
}

#[derive(OclModel)]
struct WithoutWith {
    calls: Vec<vendor::Call>,
}

#[derive(OclModel)]
struct WithAnother {
    #[ocl(with = Call)]
    kinds: Vec<vendor::Kind>,
}

#[derive(OclModel)]
#[ocl(remote = vendor::Call, transparent)]
struct Transparent {
    minute: u32,
}

#[derive(OclModel)]
#[ocl(remote = vendor::Kind)]
enum Kind {
    Bus,
    Tram,
}

#[derive(OclModel)]
struct State {
    #[ocl(with = Kind, state)]
    kind: vendor::Kind,
}

fn main() {}
