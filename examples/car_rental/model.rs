//! A company with rental stations, their staff, and a fleet of cars and motorcycles.

use ocl_runtime::prelude::*;

#[derive(OclModel)]
#[ocl(opposite(employer: RentalStation = employee))]
#[invariant(born: "self.age > 0")]
pub struct Person {
    pub lastname: String,
    pub age: u8,
    /// The day from which each wage is paid, as `yy/mm/dd`, earliest first.
    pub wages: Vec<(String, u32)>,
}

impl Person {
    pub fn income(&self, day: &str) -> u32 {
        self.wages.iter().rfind(|(from, _)| from.as_str() <= day).map_or(0, |(_, wage)| *wage)
    }
}

#[derive(OclModel)]
#[invariant(minimum_income: r#"self.employee->forall(p | p.income("98/03/01") > 2000)"#)]
pub struct RentalStation {
    pub location: String,
    #[ocl(set, multiplicity = 1..)]
    pub employee: Vec<Person>,
}

#[derive(OclModel)]
#[def(wheels(): Integer = 4)]
pub struct Vehicle {
    #[ocl(id)]
    pub registration: String,
}

#[derive(OclModel)]
pub enum Category {
    Compact,
    Midsize,
    Luxury,
}

#[derive(OclModel)]
pub struct Car {
    #[ocl(extends)]
    pub vehicle: Vehicle,
    pub category: Category,
}

#[derive(OclModel)]
#[def(wheels(): Integer = 2)]
pub struct Motorcycle {
    #[ocl(extends)]
    pub vehicle: Vehicle,
}

#[derive(OclModel)]
#[ocl(subclasses_of = Vehicle)]
pub enum AnyVehicle {
    Car(Car),
    Motorcycle(Motorcycle),
}

#[derive(OclModel)]
pub struct Company {
    #[ocl(set)]
    pub rental_station: Vec<RentalStation>,
    #[ocl(bag)]
    pub vehicle: Vec<AnyVehicle>,
}

pub fn car(registration: &str, category: Category) -> AnyVehicle {
    AnyVehicle::Car(Car { vehicle: Vehicle { registration: registration.into() }, category })
}

pub fn sample() -> Company {
    let person = |lastname: &str, age, wage| Person {
        lastname: lastname.into(),
        age,
        wages: vec![("97/01/01".into(), 1900), ("98/01/01".into(), wage)],
    };
    let station = |location: &str, employee| RentalStation { location: location.into(), employee };
    let motorcycle = Motorcycle { vehicle: Vehicle { registration: "R24-3".into() } };
    Company {
        rental_station: vec![
            station("Airport", vec![person("Adler", 47, 3000), person("Berg", 31, 2400)]),
            station("Harbour", vec![person("Conrad", 22, 2100)]),
        ],
        vehicle: vec![
            car("R24-1", Category::Compact),
            car("X99-2", Category::Midsize),
            car("X99-4", Category::Luxury),
            AnyVehicle::Motorcycle(motorcycle),
        ],
    }
}

/// The queries of the paper, each with its result.
pub fn queries(company: &Company) -> [(&'static str, String); 4] {
    let rs = &company.rental_station[0];
    let names = ocl!(rs; r#"rs.employee->iterate(p : Person; names : String = "" | names.concat(p.lastname))"#);
    let r24 = ocl!(self = company; r#"self.vehicle->select(v | v.registration.substring(1, 3) = "R24").registration"#);
    let staff = ocl!(self = company; rentalStation->collectNested(employee.lastname));
    let wheels = ocl!(self = company; vehicle.wheels()->sum());
    [
        ("Last names at the first station", names.to_string()),
        ("Registered in R24", r24.to_string()),
        ("Staff by station", staff.to_string()),
        ("Wheels in the fleet", wheels.to_string()),
    ]
}
