//! The examples of the literature that are expressions, each on a small model that it fits.

mod specification {
    //! The OCL 1.3 specification.

    use std::collections::BTreeMap;

    use ocl_runtime::prelude::*;

    #[derive(Clone, Copy, OclModel)]
    enum Sex {
        Male,
        Female,
    }

    #[derive(OclModel)]
    struct Job {
        salary: u32,
    }

    #[derive(OclModel)]
    struct Person {
        forename: &'static str,
        name: &'static str,
        age: u8,
        birth_date: u16,
        sex: Sex,
        is_married: bool,
        is_unemployed: bool,
        wife: Option<Box<Person>>,
        husband: Option<Box<Person>>,
        #[ocl(set)]
        job: Vec<Job>,
        #[ocl(set)]
        employer: Vec<Company>,
    }

    impl Person {
        fn income(&self, _date: u16) -> u32 {
            self.job.iter().map(|job| job.salary).sum()
        }
    }

    #[derive(OclModel)]
    struct Company {
        number_of_employees: u32,
        manager: Person,
        #[ocl(set)]
        employee: Vec<Person>,
    }

    impl Company {
        fn stock_price(&self) -> f64 {
            12.5
        }
    }

    #[derive(OclModel)]
    struct Bank {
        customer: BTreeMap<u32, Person>,
    }

    fn person(forename: &'static str, age: u8, sex: Sex) -> Person {
        Person {
            forename,
            name: forename,
            age,
            birth_date: 1999 - u16::from(age),
            sex,
            is_married: false,
            is_unemployed: false,
            wife: None,
            husband: None,
            job: vec![Job { salary: 60 }, Job { salary: 60 }],
            employer: vec![],
        }
    }

    #[test]
    fn closed_expressions() {
        table! { []
            "Sequence{1 + 2 * 34, 12 + 13.5, 'To be or not to be'}" => "Sequence{69, 25.5, 'To be or not to be'}";
            "Set { 1 , 2 , 5 , 88 }" => "Set{1, 2, 5, 88}";
            "Set { 'apple' , 'orange', 'strawberry' }" => "Set{'apple', 'orange', 'strawberry'}";
            "Sequence { 1, 3, 45, 2, 3 }" => "Sequence{1, 3, 45, 2, 3}";
            "Sequence { 'ape', 'nut' }" => "Sequence{'ape', 'nut'}";
            "Bag {1 , 3 , 4, 3, 5 }" => "Bag{1, 3, 3, 4, 5}";
            "Sequence{ 1..(6 + 4) } = Sequence{ 1..10 }
                and Sequence{ 1..10 } = Sequence{ 1, 2, 3, 4, 5, 6, 7, 8, 9, 10 }" => "true";
        }
    }

    #[test]
    fn of_a_company() {
        let employee = vec![person("Jack", 55, Sex::Male), person("Jill", 55, Sex::Female)];
        let company =
            Company { number_of_employees: 2, manager: person("Ann", 41, Sex::Female), employee };
        table! { [self = &company, dialect = "1.3"]
            "self.numberOfEmployees > 50" => "false";
            "self.stockPrice() > 0" => "true";
            "self.manager.isUnemployed = false and self.manager->size = 1 and self.manager.age> 40" => "true";
            "self.employee->notEmpty and self.employee->size <= 50" => "true";
            "self.employee->select(age > 50)->notEmpty" => "true";
            "self.employee->select(p | p.age > 50)->notEmpty" => "true";
            "self.employee->select(p : Person | p.age > 50)->notEmpty" => "true";
            "self.employee->reject( isMarried )->isEmpty" => "false";
            "self.employee->collect( birthDate )" => "Bag{1944, 1944}";
            "self.employee->collect( person : Person | person.birthDate ) = self.employee.birthDate" => "true";
            "self.employee->collect( person | person.birthDate )->asSet" => "Set{1944}";
            "self.employee->forAll(forename = 'Jack')" => "false";
            "self.employee->forAll(p : Person | p.forename = 'Jack')" => "false";
            "self.employee->forAll( e1, e2 | e1 <> e2 implies e1.forename <> e2.forename)" => "true";
            "self.employee->forAll(e1 | self.employee->forAll (e2 | e1 <> e2 implies e1.forename <> e2.forename))" => "true";
            "self.employee->exists( forename = 'Jack' )" => "true";
            "self.employee->exists( p : Person | p.forename = 'Jack' )" => "true";
            "Person.allInstances->forAll(p1, p2 | p1 <> p2 implies p1.name <> p2.name)" => "true";
        }
    }

    #[test]
    fn of_a_person() {
        let wife = Some(Box::new(person("Jill", 17, Sex::Female)));
        let jack = Person { wife, ..person("Jack", 20, Sex::Male) };
        table! { [self = &jack, a_date = 1999, dialect = "1.3"]
            "self.age > 0 and self.employer->size < 3 and self.employer->isEmpty" => "true";
            "self.income(aDate)" => "120";
            "let income : Integer = self.job.salary->sum in
                if isUnemployed then income < 100 else income >= 100 endif" => "true";
            "self.wife->notEmpty implies self.wife.sex = #female" => "true";
            "(self.wife->notEmpty implies self.wife.age >= 18) and
                (self.husband->notEmpty implies self.husband.age >= 18)" => "false";
            "self.oclIsTypeOf( Person ) and not self.oclIsTypeOf( Company)" => "true";
        }
    }

    #[test]
    fn of_a_bank() {
        let bank = Bank { customer: [(8_764_423, person("Jack", 20, Sex::Male))].into() };
        table! { [self = &bank, dialect = "1.3"]
            "self.customer->size" => "1";
            "self.customer[8764423].forename" => "'Jack'";
        }
    }
}

/// Richters and Gogolla, "On Formalizing the UML Object Constraint Language OCL".
#[test]
fn car_rental() {
    use ocl_runtime::prelude::*;

    #[derive(OclModel)]
    #[def(income(date: String): Real = if date < "98/06/01" then 2500 else 0 endif)]
    struct Person {
        lastname: &'static str,
    }

    #[derive(OclModel)]
    struct Vehicle {
        registration: &'static str,
    }

    #[derive(OclModel)]
    struct Station {
        employee: Vec<Person>,
        vehicle: Vec<Vehicle>,
    }

    let rs = Station {
        employee: vec![Person { lastname: "Ito" }, Person { lastname: "Roy" }],
        vehicle: vec![Vehicle { registration: "R24-1" }, Vehicle { registration: "B11-2" }],
    };
    table! { [self = &rs, rs, dialect = "1.3"]
        r#"rs.employee->iterate(p :Person; names :String = "" | names.concat(p.lastname))"# => "'ItoRoy'";
        r#"self.employee->forall(p | p.income("98/03/01") > 2000)"# => "true";
        r#"self.vehicle->select(v | v.registration.substring(1,3) = "R24").registration"# => "Sequence{'R24-1'}";
        "let p1 = employee->first, p2 = employee->last in Sequence{Set{p1,p2}}.lastname" => "Sequence{'Ito', 'Roy'}";
    }
}

/// "The Amsterdam Manifesto on OCL".
#[test]
fn hotel() {
    use ocl_runtime::prelude::*;

    #[derive(OclModel)]
    #[def(ancestors: Set(Guest) = parents->union(parents.ancestors))]
    struct Guest {
        #[ocl(id)]
        name: &'static str,
        age: u8,
        #[ocl(set)]
        parents: Vec<Guest>,
    }

    #[derive(OclModel)]
    struct Room {
        number_of_beds: u8,
        #[ocl(set)]
        guests: Vec<Guest>,
    }

    #[derive(OclModel)]
    struct Hotel {
        rooms: Vec<Room>,
        #[ocl(set)]
        guests: Vec<Guest>,
    }

    let guest = |name, age, parents| Guest { name, age, parents };
    let guests = || {
        vec![
            guest("Al", 30, vec![]),
            guest("Bo", 3, vec![guest("Cy", 30, vec![guest("Di", 60, vec![])])]),
        ]
    };
    let hotel =
        Hotel { rooms: vec![Room { number_of_beds: 1, guests: guests() }], guests: guests() };
    table! { [self = &hotel.rooms[0], dialect = "amsterdam"]
        "guests->size <= numberOfBeds" => "false";
        "guests->size <= numberOfBeds or
            ( guests->size = numberOfBeds + 1 and guests->exists(g : Guest | g.age <= 4) )" => "true";
    }
    table! { [self = &hotel, count = 7, x = 5, dialect = "amsterdam"]
        "guests = rooms->collect(guests)->asSet" => "true";
        "guests->isUnique(name)" => "true";
        "guests.ancestors.name" => "Bag{'Cy', 'Di'}";
        "if (count <= 100) then x/2 else 0 endif" => "2.5";
    }
}

/// Marković and Baar, "Semantics of OCL specified with QVT", and the Freiburg lecture on OCL semantics.
#[test]
fn stocks_and_dogs() {
    use ocl_runtime::prelude::*;

    #[derive(OclModel)]
    struct Stock {
        capacity: u8,
        num_of_items: u8,
    }

    #[derive(OclModel)]
    struct Person {
        person_id: u8,
        age: u8,
    }

    #[derive(OclModel)]
    struct Dog {
        breed: &'static str,
        owner_id: u8,
    }

    #[derive(OclModel)]
    struct World {
        stock: Stock,
        people: Vec<Person>,
        dogs: Vec<Dog>,
        nobody: Option<Person>,
    }

    let world = World {
        stock: Stock { capacity: 7, num_of_items: 3 },
        people: vec![Person { person_id: 1, age: 23 }, Person { person_id: 2, age: 17 }],
        dogs: vec![Dog { breed: "Doberman", owner_id: 1 }, Dog { breed: "Poodle", owner_id: 2 }],
        nobody: None,
    };
    table! { [self = &world]
        "Stock.allInstances->forAll(self | self.capacity>self.numOfItems)" => "true";
        "Dog.allInstances()->select(d|d.breed='Doberman')
            ->forAll(dd|Person.allInstances()->any(p|p.personID=dd.ownerID).age>18)" => "true";
        "self.nobody.age.oclIsUndefined()" => "true";
    }
}
