//! A university: four classes that refer to one another by id, with rules of up to three steps.

use std::{
    collections::HashMap,
    hash::{BuildHasher, Hash, RandomState as SipHash},
};

use foldhash::fast::RandomState as Foldhash;
use ocl_runtime::prelude::*;

use crate::{BY_HAND, Contest, Contestant};

/// The objects of each class for one department. With the department they are a hundred.
const LECTURERS: usize = 4;
const COURSES: usize = 16;
const STUDENTS: usize = 79;

/// The students, at the end of the list, who break a rule in the broken model.
pub const BROKEN: usize = 50;

/// The broken rules, each with the place of its object in its list.
type Faults = Vec<(&'static str, usize)>;

fn require(faults: &mut Faults, holds: bool, rule: &'static str, place: usize) {
    if !holds {
        faults.push((rule, place));
    }
}

/// The place of each id. A `K` is an integer or a `&str`, so no string is copied.
fn places<K: Eq + Hash, S: BuildHasher + Default>(
    ids: impl ExactSizeIterator<Item = K>,
    faults: &mut Faults,
) -> HashMap<K, usize, S> {
    let mut places = HashMap::with_capacity_and_hasher(ids.len(), S::default());
    for (n, id) in ids.enumerate() {
        require(faults, places.insert(id, n).is_none(), "id", n);
    }
    places
}

/// A different number for each `n`, in no order and far from dense.
fn scatter(n: usize) -> u64 {
    (n as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// The model and its checks for one type of id. A class with `refs` cannot be generic.
macro_rules! university {
    ($module:ident, $id:ty, make = $make:expr, key = $key:expr) => {
        pub mod $module {
            use super::*;

            #[derive(OclModel)]
            struct University {
                departments: Vec<Department>,
                lecturers: Vec<Lecturer>,
                courses: Vec<Course>,
                students: Vec<Student>,
            }

            #[derive(OclModel)]
            #[ocl(opposite(lecturers: Set(Lecturer) = department))]
            #[invariant(teaches: lecturers.courses->notEmpty())]
            struct Department {
                #[ocl(id)]
                id: $id,
            }

            #[derive(OclModel)]
            #[ocl(opposite(courses: Set(Course) = lecturer))]
            #[invariant(workload: courses.credits->sum() <= max_credits)]
            struct Lecturer {
                #[ocl(id)]
                id: $id,
                #[ocl(refs = Department)]
                department_id: $id,
                max_credits: u32,
            }

            #[derive(OclModel)]
            #[ocl(opposite(students: Set(Student) = courses))]
            #[invariant(fits: students->size() <= seats)]
            #[invariant(builds_up: prerequisites->forAll(p | p.level < self.level))]
            struct Course {
                #[ocl(id)]
                id: $id,
                #[ocl(refs = Lecturer)]
                lecturer_id: $id,
                #[ocl(refs = Course)]
                prerequisite_ids: Vec<$id>,
                level: u8,
                credits: u32,
                seats: u32,
            }

            #[derive(OclModel)]
            #[invariant(at_home: courses->exists(c | c.lecturer.department = self.department))]
            #[invariant(prepared: courses.prerequisites->forAll(p | p.level < year))]
            struct Student {
                #[ocl(id)]
                id: $id,
                #[ocl(refs = Department)]
                department_id: $id,
                #[ocl(refs = Course)]
                course_ids: Vec<$id>,
                year: u8,
            }

            /// Finds what `validate` finds: repeated ids, keys that lead nowhere and broken rules.
            /// It looks each key up once, and keeps only what a later rule needs.
            fn by_hand<S: BuildHasher + Default>(it: &University) -> usize {
                let University { departments, lecturers, courses, students } = it;
                let faults = &mut Faults::new();
                let department_at =
                    places::<_, S>(departments.iter().map(|it| $key(&it.id)), faults);
                let lecturer_at = places::<_, S>(lecturers.iter().map(|it| $key(&it.id)), faults);
                let course_at = places::<_, S>(courses.iter().map(|it| $key(&it.id)), faults);
                places::<_, S>(students.iter().map(|it| $key(&it.id)), faults);

                // For each course, its department and the highest level that it requires.
                let mut taught = Vec::with_capacity(courses.len());
                let mut credits = vec![None::<u64>; lecturers.len()];
                for (n, course) in courses.iter().enumerate() {
                    let lecturer = lecturer_at.get(&$key(&course.lecturer_id)).copied();
                    require(faults, lecturer.is_some(), "lecturer", n);
                    if let Some(lecturer) = lecturer {
                        *credits[lecturer].get_or_insert(0) += u64::from(course.credits);
                    }
                    let mut highest = None;
                    for id in &course.prerequisite_ids {
                        let found = course_at.get(&$key(id));
                        require(faults, found.is_some(), "prerequisites", n);
                        highest = highest.max(found.map(|&at| courses[at].level));
                    }
                    require(faults, highest < Some(course.level), "builds_up", n);
                    taught.push((lecturer.map(|at| &lecturers[at].department_id), highest));
                }

                let mut teaches = vec![false; departments.len()];
                for (n, (lecturer, credits)) in lecturers.iter().zip(credits).enumerate() {
                    match department_at.get(&$key(&lecturer.department_id)) {
                        Some(&at) => teaches[at] |= credits.is_some(),
                        None => faults.push(("department", n)),
                    }
                    require(faults, credits <= Some(lecturer.max_credits.into()), "workload", n);
                }
                for (n, teaches) in teaches.into_iter().enumerate() {
                    require(faults, teaches, "teaches", n);
                }

                let mut enrolled = vec![0_u32; courses.len()];
                for (n, student) in students.iter().enumerate() {
                    let home = &student.department_id;
                    require(faults, department_at.contains_key(&$key(home)), "department", n);
                    let (mut at_home, mut prepared) = (false, true);
                    for id in &student.course_ids {
                        let Some(&at) = course_at.get(&$key(id)) else {
                            faults.push(("courses", n));
                            continue;
                        };
                        let (department, highest) = taught[at];
                        enrolled[at] += 1;
                        at_home = at_home || department == Some(home);
                        prepared &= highest < Some(student.year);
                    }
                    require(faults, at_home, "at_home", n);
                    require(faults, prepared, "prepared", n);
                }
                for (n, (course, enrolled)) in courses.iter().zip(enrolled).enumerate() {
                    require(faults, enrolled <= course.seats, "fits", n);
                }
                faults.len()
            }

            fn university(size: usize, broken: usize) -> University {
                let (id, count) = (|n: usize| -> $id { $make(scatter(n)) }, size / 100);
                let (courses, students) = (count * COURSES, count * STUDENTS);
                // The levels go round from 1 to 4, and a course requires up to two of those before it.
                let course = |n: usize| Course {
                    id: id(n),
                    lecturer_id: id(n * LECTURERS / COURSES),
                    prerequisite_ids: (1..=(n % 4).min(2)).map(|back| id(n - back)).collect(),
                    level: 1 + (n % 4) as u8,
                    credits: 5,
                    seats: 100,
                };
                // Three courses from anywhere, and one of the fourth level at home.
                let student = |n: usize| {
                    let anywhere =
                        |level| (scatter(3 * n + level) >> 32) as usize % (courses / 4) * 4 + level;
                    let at_home = n % count * COURSES + n / count % 4 * 4 + 3;
                    Student {
                        id: id(n),
                        department_id: id(n % count),
                        course_ids: [anywhere(0), anywhere(1), at_home, anywhere(2)].map(id).into(),
                        year: if n + broken < students { 4 } else { 3 },
                    }
                };
                let lecturer =
                    |n| Lecturer { id: id(n), department_id: id(n / LECTURERS), max_credits: 20 };
                University {
                    departments: (0..count).map(|n| Department { id: id(n) }).collect(),
                    lecturers: (0..count * LECTURERS).map(lecturer).collect(),
                    courses: (0..courses).map(course).collect(),
                    students: (0..students).map(student).collect(),
                }
            }

            /// A contestant accepts a model in which it finds exactly `FAULTS` violations.
            pub fn contestants<const FAULTS: usize>(size: usize) -> Vec<Contestant> {
                let spoil = |it: &mut University| it.courses[size / 100 * COURSES - 1].seats = 0;
                Contest::new(|| university(size, FAULTS), spoil)
                    .with(BY_HAND, |it| by_hand::<SipHash>(it) == FAULTS)
                    .with("by hand, foldhash", |it| by_hand::<Foldhash>(it) == FAULTS)
                    .with("ocl", |it| {
                        it.validate().err().map_or(0, |report| report.violations().len()) == FAULTS
                    })
                    .contestants
            }
        }
    };
}

university!(integers, u64, make = u64::from, key = u64::clone);
university!(strings, String, make = |n| format!("id-{n:016x}"), key = String::as_str);
