//! An order and its rules. Money is in cents.

use std::collections::HashMap;

use ocl_runtime::prelude::*;
use serde::Deserialize;

/// What the service knows, and does not take a client's word for.
#[derive(OclModel)]
pub struct Shop {
    /// By e-mail address. A real service would sign the customer in first.
    pub credit_limits: HashMap<String, u32>,
}

/// What a customer buys, how it is sent, and how it is paid for.
#[derive(OclModel, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[ocl(context(shop: Shop))]
#[def(total: Integer = lines->collect(quantity * unitPrice)->sum())]
#[def(credit: Integer = shop.creditLimits[customer.email]->sum())]
#[invariant(
    paid_in_full: payments.amount->sum() = total,
    message = "the payments come to {payments.amount->sum()}, but the order to {total}",
    code = "unpaid",
    at = payments
)]
#[invariant(
    within_credit: payments->select(method = #invoice).amount->sum() <= credit,
    message = "this is too much to pay by invoice",
    code = "no-credit",
    at = payments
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

/// The buyer.
#[derive(OclModel, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Customer {
    #[invariant(named: name.trim() <> "", message = "tell us your name")]
    name: String,
    #[invariant(reachable: email.isEmail(), message = "this is no e-mail address")]
    email: String,
}

/// A quantity of one product.
#[derive(OclModel, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[ocl(opposite(items: Set(Item) = line))]
#[invariant(
    fully_shipped: items.quantity->sum() = quantity,
    message = "{quantity} of {sku} ordered, but {items.quantity->sum()} shipped",
    code = "not-shipped"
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
#[invariant(
    safe_to_fly: carrier = #air implies items->forAll(item | not item.line.hazardous),
    message = "hazardous goods cannot go by air",
    code = "hazardous"
)]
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
        // A code is as good as money, and reports get logged.
        #[ocl(sensitive)]
        code: String,
    },
}
