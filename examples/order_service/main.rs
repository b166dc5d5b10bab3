//! An HTTP service that checks orders, and answers a bad one with the report as JSON.
//!
//! It listens on 127.0.0.1 only, at the port given as its argument or else at a free one, and
//! prints the address. From this directory:
//!
//! ```sh
//! curl --data-binary @order.json http://127.0.0.1:PORT/orders
//! ```
//!
//! | Status | Body |
//! |---|---|
//! | 200 | The order's total |
//! | 400 | Why the request is not HTTP, or not the JSON of an order |
//! | 422 | The report, whose pointers lead into the JSON that was sent |

mod http;
mod model;
mod service;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::net::{Ipv4Addr, TcpListener};
use std::time::Duration;

const TIMEOUT: Duration = Duration::from_secs(5);

fn main() -> Result<(), Box<dyn Error>> {
    let port = match std::env::args().nth(1) {
        Some(port) => port.parse().map_err(|_| "usage: order_service [PORT]")?,
        None => 0,
    };
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
    println!("POST orders to http://{}/orders", listener.local_addr()?);
    for connection in listener.incoming() {
        // One client's broken connection must not stop the service for the next.
        if let Err(error) = connection.and_then(|stream| service::answer(&stream, TIMEOUT)) {
            eprintln!("connection failed: {error}");
        }
    }
    Ok(())
}
