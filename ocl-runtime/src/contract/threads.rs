//! Whether the future of an `async fn` can move to another thread.
//!
//! One that cannot may keep `rc::Weak`s to follow objects across the call. One that can must not,
//! and has no `Rc` among its parameters anyway.

use core::marker::PhantomData;

use crate::{
    model::{OclModel, Reader},
    types::{OclObject, Type, class::Concrete},
};

/// Asks it of a parameter of type `P`.
pub struct Travel<P, const STEP: u8>(PhantomData<fn(P)>);

crate::types::probe::probe_steps!(Travel<P>: 0 1 2);

#[inline]
pub fn travel<P>(_: &P) -> Travel<P, 0> {
    Travel(PhantomData)
}

/// The parameter is `Send`, or generic so that it may be.
pub struct MayTravel;

/// The parameter is not `Send`. As a local, this makes sure that the future is not.
pub struct Stays(PhantomData<*const ()>);

/// What has a destructor is a part of the future until its scope ends.
impl Drop for Stays {
    #[inline]
    fn drop(&mut self) {}
}

impl MayTravel {
    #[inline]
    pub fn may_travel(&self) -> bool {
        true
    }
}

impl Stays {
    #[inline]
    pub fn may_travel(&self) -> bool {
        false
    }
}

impl<P: Send> Travel<P, 0> {
    #[inline]
    pub fn ocl_travel(&self) -> MayTravel {
        MayTravel
    }
}

impl<P: OclModel<Reader: Reader<P, Type: Type<Leaf = OclObject<C>>>>, C: Concrete> Travel<P, 1> {
    #[inline]
    pub fn ocl_travel(&self) -> Stays {
        Stays(PhantomData)
    }
}

impl<P> Travel<P, 2> {
    #[inline]
    pub fn ocl_travel(&self) -> MayTravel {
        MayTravel
    }
}
