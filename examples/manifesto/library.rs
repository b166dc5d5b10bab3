//! The library of section 5.1: an event, which belongs to no class, is a free function.

use ocl_runtime::prelude::*;

use crate::refused;

#[derive(OclModel, Clone, Copy, PartialEq, PartialOrd)]
#[ocl(value)]
struct Date {
    year: u16,
    day: u16,
}

#[derive(OclModel)]
struct Clock {
    today: Date,
}

#[derive(OclModel)]
struct Member {
    #[ocl(id)]
    number: u32,
}

#[derive(OclModel)]
struct BookCopy {
    #[ocl(id)]
    barcode: u32,
}

#[derive(OclModel)]
struct Loan {
    #[ocl(id)]
    number: usize,
    #[ocl(refs = Member, role = member)]
    member_number: u32,
    #[ocl(refs = BookCopy, role = copy)]
    barcode: u32,
    due: Date,
}

#[derive(OclModel)]
struct Library {
    clock: Clock,
    loans: Vec<Loan>,
}

#[contract(on_violation = error)]
#[pre(in_the_future: "d > lb.clock.today")]
#[pre(on_the_shelf: "lb.loans->forAll(barcode <> c.barcode)")]
#[post(recorded: "Loan.allInstances->exists(n | n.isNew and n.member = m and n.copy = c and n.due = d)")]
fn borrow(lb: &mut Library, m: &Member, c: &BookCopy, d: Date) -> Result<(), ContractViolation> {
    let number = lb.loans.len();
    lb.loans.push(Loan { number, member_number: m.number, barcode: c.barcode, due: d });
    Ok(())
}

pub fn run() -> Result<(), ContractViolation> {
    let day = |day| Date { year: 1999, day };
    let mut library = Library { clock: Clock { today: day(100) }, loans: Vec::new() };
    let (member, copy) = (Member { number: 1 }, |barcode| BookCopy { barcode });
    borrow(&mut library, &member, &copy(7), day(121))?;
    refused("A loan is due yesterday", borrow(&mut library, &member, &copy(8), day(99)));
    refused("A copy is lent twice", borrow(&mut library, &member, &copy(7), day(121)));
    Ok(())
}
