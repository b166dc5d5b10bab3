//! The hotel of section 1.1: invariants, and a precondition that navigates.

use std::{cell::RefCell, rc::Rc};

use ocl_runtime::prelude::*;

use crate::refused;

#[derive(OclModel)]
struct Guest {
    #[ocl(id)]
    name: String,
    age: u8,
    #[ocl(refs = Room, role = room)]
    room_number: u16,
}

#[derive(OclModel)]
#[ocl(opposite(guests: Set(Guest) = room))]
#[invariant(beds: "guests->size <= numberOfBeds or
    (guests->size = numberOfBeds + 1 and guests->exists(g : Guest | g.age <= 4))")]
struct Room {
    #[ocl(id)]
    number: u16,
    floor_number: u8,
    number_of_beds: u8,
}

#[derive(OclModel)]
struct Bathroom {
    #[ocl(constant)]
    floor_number: u8,
    #[ocl(refs = Room, role = room)]
    room_number: Option<u16>,
    usage: u32,
}

/// As the root, it has the whole model validated after each of its methods.
#[derive(OclModel)]
#[ocl(root)]
#[invariant(registered: "guests = rooms->collect(guests)->asSet")]
struct Hotel {
    rooms: Vec<Room>,
    #[ocl(set)]
    guests: Vec<Guest>,
    bathrooms: Vec<Rc<RefCell<Bathroom>>>,
}

#[contract(on_violation = error)]
impl Hotel {
    #[post(guests = guests@pre->including(guest))]
    pub fn check_in(&mut self, guest: Guest) -> Result<(), ContractViolation> {
        self.guests.push(guest);
        Ok(())
    }
}

#[contract(on_violation = error)]
impl Bathroom {
    /// Rooms are found by their numbers, so the hotel is passed to bring them into scope.
    #[pre(allowed: "if room->notEmpty then room.guests->includes(g)
                    else g.room.floorNumber = self.floorNumber endif")]
    #[post(counted: "usage = usage@pre + 1")]
    pub fn uses(&mut self, g: &Guest, _hotel: &Hotel) -> Result<(), ContractViolation> {
        self.usage += 1;
        Ok(())
    }
}

pub fn run() -> Result<(), ContractViolation> {
    let room = |number, floor_number| Room { number, floor_number, number_of_beds: 1 };
    let bathroom = |floor_number, room_number| {
        Rc::new(RefCell::new(Bathroom { floor_number, room_number, usage: 0 }))
    };
    let guest = |name: &str, age, room_number| Guest { name: name.into(), age, room_number };
    let mut hotel = Hotel {
        rooms: vec![room(11, 1), room(21, 2)],
        guests: Vec::new(),
        bathrooms: vec![bathroom(1, Some(11)), bathroom(2, None)],
    };
    hotel.check_in(guest("Ada", 36, 11))?;
    hotel.check_in(guest("Byron", 3, 11))?;
    hotel.check_in(guest("Grace", 45, 21))?;

    let uses = |bathroom: usize, guest: usize| {
        hotel.bathrooms[bathroom].borrow_mut().uses(&hotel.guests[guest], &hotel)
    };
    uses(0, 0)?;
    uses(1, 2)?;
    refused("Grace uses Ada's bathroom", uses(0, 2));
    refused("A second adult takes a single room", hotel.check_in(guest("Alan", 41, 21)));
    Ok(())
}
