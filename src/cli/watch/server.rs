//! Just enough HTTP for one page, with a bound on all that a client can hold: bytes, time and threads.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};
use std::thread;
use std::time::Duration;

/// Of a request's line and headers. Other programs on this machine may have left large cookies.
const MOST_BYTES: usize = 64 << 10;

const MOST_HEADERS: usize = 100;

/// One more closes the oldest, so that those who dawdle cannot keep the page out.
const MOST_CONNECTIONS: usize = 32;

const LONGEST_SILENCE: Duration = Duration::from_secs(10);

pub type Request<'a> = httparse::Request<'a, 'a>;

/// A status such as `200 OK`, and HTML.
pub type Answer = (&'static str, Arc<str>);

/// It serves until it is dropped.
pub struct Server {
    pub address: SocketAddr,
    is_over: Arc<AtomicBool>,
}

impl Server {
    pub fn start(
        address: SocketAddr,
        website: impl Fn(&Request<'_>) -> Answer + Send + Sync + 'static,
    ) -> io::Result<Self> {
        let listener = TcpListener::bind(address)?;
        let server = Self { address: listener.local_addr()?, is_over: Arc::default() };
        let (is_over, website) = (server.is_over.clone(), Arc::new(website));
        thread::Builder::new().spawn(move || {
            let mut open: VecDeque<Weak<TcpStream>> = VecDeque::new();
            for stream in listener.incoming().take_while(|_| !is_over.load(Ordering::Relaxed)).flatten() {
                open.retain(|stream| stream.strong_count() > 0);
                if open.len() >= MOST_CONNECTIONS
                    && let Some(oldest) = open.pop_front().and_then(|oldest| oldest.upgrade())
                {
                    oldest.shutdown(Shutdown::Both).ok();
                }
                let (stream, website) = (Arc::new(stream), website.clone());
                open.push_back(Arc::downgrade(&stream));
                // Whatever goes wrong with one client must not reach the search.
                thread::Builder::new().spawn(move || converse(&stream, &*website).ok()).ok();
            }
        })?;
        Ok(server)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::Relaxed);
        // Only a connection wakes the listener.
        TcpStream::connect_timeout(&self.address, Duration::from_millis(50)).ok();
    }
}

/// Answers one request. No page takes a body, so none is kept.
fn converse(mut stream: &TcpStream, website: &impl Fn(&Request<'_>) -> Answer) -> io::Result<()> {
    stream.set_read_timeout(Some(LONGEST_SILENCE))?;
    stream.set_write_timeout(Some(LONGEST_SILENCE))?;
    let (mut head, mut filled) = (vec![0; MOST_BYTES], 0);
    let (status, body) = loop {
        match stream.read(&mut head[filled..])? {
            0 => return Ok(()),
            count => filled += count,
        }
        let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
        let mut request = httparse::Request::new(&mut headers);
        match request.parse(&head[..filled]) {
            Ok(httparse::Status::Complete(_)) => break website(&request),
            Ok(httparse::Status::Partial) if filled < MOST_BYTES => {}
            Ok(_) | Err(httparse::Error::TooManyHeaders) => break ("431 Request Header Fields Too Large", "".into()),
            Err(_) => break ("400 Bad Request", "".into()),
        }
    };
    let headers = format!(
        "HTTP/1.1 {status}\r\nContent-Type: text/html; charset=utf-8\r\nContent-Length: {}\r\n\
         Cache-Control: no-store\r\nX-Frame-Options: DENY\r\nConnection: close\r\n\r\n",
        body.len()
    );
    stream.write_all(headers.as_bytes())?;
    stream.write_all(body.as_bytes())?;
    stream.shutdown(Shutdown::Write)?;
    // Closing with bytes unread would reset the connection, and the client could lose the answer.
    io::copy(&mut stream.take(MOST_BYTES as u64), &mut io::sink()).map(drop)
}
