//! An HTTP service on axum that checks orders, and tells a client which inputs to correct.
//!
//! It listens on 127.0.0.1 only, at the port given as its argument or else at a free one, and
//! prints the address. From this directory:
//!
//! ```sh
//! curl --json @order.json http://127.0.0.1:PORT/orders
//! ```
//!
//! | Status | Body |
//! |---|---|
//! | 200 | The order's total |
//! | 422 | A problem document, whose pointers lead into the JSON that was sent |
//! | 400, 413, 415 | A problem document, for a body that is malformed, too long or not JSON |

mod model;
mod service;
#[cfg(test)]
mod tests;

use std::{error::Error, net::Ipv4Addr};

use tokio::net::TcpListener;

use crate::model::Shop;

fn shop() -> Shop {
    Shop { credit_limits: [("ann@example.org".into(), 5000)].into() }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let port = match std::env::args().nth(1) {
        Some(port) => port.parse().map_err(|_| "usage: order_service [PORT]")?,
        None => 0,
    };
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await?;
    println!("POST orders to http://{}/orders", listener.local_addr()?);
    Ok(axum::serve(listener, service::router(shop())).await?)
}
