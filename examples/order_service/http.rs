//! Just enough HTTP/1.1 for one JSON request on each connection, bounded in size and time.

use std::fmt::Display;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

/// The most bytes in the request line and headers together.
pub const MAX_HEAD: u64 = 8 * 1024;
/// The most bytes in a body.
pub const MAX_BODY: usize = 64 * 1024;

/// The parts of a request that the service reads.
pub struct Request {
    pub method: String,
    pub path: String,
    pub body: Vec<u8>,
}

/// The statuses that the service answers with.
#[derive(Clone, Copy)]
pub enum Status {
    Ok = 200,
    BadRequest = 400,
    NotFound = 404,
    RequestTimeout = 408,
    LengthRequired = 411,
    ContentTooLarge = 413,
    UnprocessableContent = 422,
    HeadersTooLarge = 431,
}

/// A status with a JSON body.
pub struct Response {
    pub status: Status,
    pub body: Value,
}

impl Response {
    /// A response whose body is `{"error": message}`.
    pub fn error(status: Status, message: impl Display) -> Self {
        Self { status, body: json!({ "error": message.to_string() }) }
    }
}

impl From<io::Error> for Response {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            // Unix reports a read timeout as the first, and Windows as the second.
            ErrorKind::WouldBlock | ErrorKind::TimedOut => {
                Self::error(Status::RequestTimeout, "the request took too long")
            }
            _ => Self::error(Status::BadRequest, error),
        }
    }
}

/// Reads a request, or gives the response that refuses it.
pub fn read(stream: &TcpStream, timeout: Duration) -> Result<Request, Response> {
    let mut reader = BufReader::new(Deadline::after(timeout, stream));
    let mut head = reader.by_ref().take(MAX_HEAD);

    let first = read_line(&mut head)?;
    let [method, path, "HTTP/1.0" | "HTTP/1.1"] = first.split(' ').collect::<Vec<_>>()[..] else {
        return Err(Response::error(Status::BadRequest, "malformed request line"));
    };
    let mut body = vec![0; read_body_length(&mut head)?];
    reader.read_exact(&mut body)?;
    Ok(Request { method: method.into(), path: path.into(), body })
}

/// Reads all the headers, of which only those that delimit the body matter.
fn read_body_length(head: &mut io::Take<impl BufRead>) -> Result<usize, Response> {
    let mut length = None;
    loop {
        let line = read_line(head)?;
        if line.is_empty() {
            break;
        }
        let malformed = || Response::error(Status::BadRequest, "malformed or repeated header");
        let (name, value) = line.split_once(':').ok_or_else(malformed)?;
        if name.eq_ignore_ascii_case("transfer-encoding") {
            return Err(Response::error(Status::LengthRequired, "send a Content-Length"));
        }
        if name.eq_ignore_ascii_case("content-length") {
            let value = value.trim().parse().map_err(|_| malformed())?;
            if length.replace(value).is_some() {
                return Err(malformed());
            }
        }
    }
    match length.unwrap_or(0) {
        length @ 0..=MAX_BODY => Ok(length),
        _ => Err(Response::error(Status::ContentTooLarge, format!("at most {MAX_BODY} bytes"))),
    }
}

fn read_line(head: &mut io::Take<impl BufRead>) -> Result<String, Response> {
    let mut line = String::new();
    head.read_line(&mut line)?;
    if line.ends_with('\n') {
        Ok(line.trim_end().into())
    } else if head.limit() == 0 {
        Err(Response::error(Status::HeadersTooLarge, format!("at most {MAX_HEAD} bytes")))
    } else {
        Err(Response::error(Status::BadRequest, "the request ends in its headers"))
    }
}

/// Sends the response and ends the connection.
pub fn write(mut stream: &TcpStream, response: &Response, timeout: Duration) -> io::Result<()> {
    let body = format!("{:#}\n", response.body);
    // The reason phrase is optional, but the space before it is not.
    let message = format!(
        "HTTP/1.1 {} \r\nContent-Type: application/json\r\nContent-Length: {}\r\n\
         Connection: close\r\n\r\n{body}",
        response.status as u16,
        body.len(),
    );
    stream.set_write_timeout(Some(timeout))?;
    stream.write_all(message.as_bytes())?;
    stream.shutdown(Shutdown::Write)?;

    // Closing with input unread resets the connection, which can cost the client the response.
    // That is sent by now, so an error here is of no consequence.
    let _ = io::copy(&mut Deadline::after(timeout, stream), &mut io::sink());
    Ok(())
}

/// Limits the time of all reads together. The socket's own timeout starts again with each read,
/// so a client that sent a byte at a time could hold the service for hours.
struct Deadline<'a> {
    stream: &'a TcpStream,
    end: Instant,
}

impl<'a> Deadline<'a> {
    fn after(timeout: Duration, stream: &'a TcpStream) -> Self {
        Self { stream, end: Instant::now() + timeout }
    }
}

impl Read for Deadline<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.end.saturating_duration_since(Instant::now());
        if left.is_zero() {
            return Err(ErrorKind::TimedOut.into());
        }
        self.stream.set_read_timeout(Some(left))?;
        self.stream.read(buffer)
    }
}
