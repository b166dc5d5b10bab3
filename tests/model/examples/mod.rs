//! Every rule of the examples, broken once.

mod car_rental;
mod dogs;
mod specification;
