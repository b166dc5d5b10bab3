//! An order and its rules. Money is in cents.

use ocl_runtime::prelude::*;
use serde::Deserialize;

/// What a customer buys, how it is sent, and how it is paid for.
#[derive(OclModel, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[def(total: Integer = lines->collect(quantity * unitPrice)->sum())]
#[invariant(
    paid_in_full: payments.amount->sum() = total,
    message = "the payments come to {payments.amount->sum()}, but the order to {total}"
)]
#[invariant(
    within_credit: payments->select(method = #invoice).amount->sum() <= customer.creditLimit
)]
pub struct Order {
    customer: Customer,
    #[ocl(multiplicity = 1..=100)]
    lines: Vec<Line>,
    shipments: Vec<Shipment>,
    payments: Vec<Payment>,
}

impl Order {
    /// The price of all lines, or `None` if it does not fit a `u64`.
    pub fn price(&self) -> Option<u64> {
        ocl!(self = self; total).defined().and_then(|total| total.try_into().ok())
    }
}

/// The buyer. A real service would look the credit limit up instead of trusting the request.
#[derive(OclModel, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[invariant(named: name.trim() <> "")]
struct Customer {
    name: String,
    credit_limit: u32,
}

/// A quantity of one product.
#[derive(OclModel, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[ocl(opposite(items: Set(Item) = line))]
#[invariant(
    fully_shipped: items.quantity->sum() = quantity,
    message = "{quantity} of {sku} ordered, but {items.quantity->sum()} shipped"
)]
struct Line {
    #[ocl(id)]
    sku: String,
    quantity: u16,
    unit_price: u32,
    #[serde(default)]
    hazardous: bool,
}

/// One parcel.
#[derive(OclModel, Deserialize)]
#[serde(deny_unknown_fields)]
#[invariant(safe_to_fly: carrier = #air implies items->forAll(item | not item.line.hazardous))]
struct Shipment {
    carrier: Carrier,
    #[ocl(multiplicity = 1..)]
    items: Vec<Item>,
}

/// How a parcel travels.
#[derive(OclModel, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Carrier {
    Road,
    Air,
}

/// The part of a line that goes into one parcel.
#[derive(OclModel, Deserialize)]
#[serde(deny_unknown_fields)]
#[invariant(not_empty: quantity > 0)]
struct Item {
    #[ocl(refs = Line, role = line)]
    sku: String,
    quantity: u16,
}

/// A part of the total, and where it comes from.
#[derive(OclModel, Deserialize)]
#[serde(deny_unknown_fields)]
struct Payment {
    amount: u64,
    method: Method,
}

/// A way to pay.
#[derive(OclModel, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
enum Method {
    Invoice,
    #[invariant(sixteen_characters: code.size() = 16)]
    GiftCard {
        // A code is as good as money, and clients log the reports that they get.
        #[ocl(sensitive)]
        code: String,
    },
}
