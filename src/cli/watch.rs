//! The server behind `nest --watch`. It answers only this machine, and only its own page.

use std::io::Cursor;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Arc, Mutex, PoisonError};

use tiny_http::{Header, Method, Request, Response, Server};

use crate::model::Layout;
use crate::{Cancel, Error, Result, write};

/// The newest layout, until a request takes it. Drawing waits for a request, so that the search pays only for a copy.
type Newest = Arc<Mutex<Option<Layout>>>;

/// It serves until it is dropped.
pub struct Watch {
    server: Arc<Server>,
    port: u16,
    newest: Newest,
}

impl Watch {
    /// Port 0 takes any free one.
    pub fn serve(port: u16, cancel: Cancel) -> Result<Self> {
        let refused = |why: String| {
            Error::new(
                format!("the page cannot be served on port {port}: {why}"),
                "give --watch alone, for any free port",
            )
        };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|why| refused(why.to_string()))?;
        let port = listener.local_addr().map_err(|why| refused(why.to_string()))?.port();
        let server = Arc::new(Server::from_listener(listener, None).map_err(|why| refused(why.to_string()))?);
        let watch = Self { server: server.clone(), port, newest: Newest::default() };
        let mut site = Site { newest: watch.newest.clone(), drawn: String::new(), cancel };
        std::thread::spawn(move || {
            for request in server.incoming_requests() {
                let response = site.answer(&request);
                // A browser that has gone needs no answer.
                request.respond(response).ok();
            }
        });
        Ok(watch)
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    pub fn show(&self, layout: &Layout) {
        *self.newest.lock().unwrap_or_else(PoisonError::into_inner) = Some(layout.clone());
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.server.unblock();
    }
}

struct Site {
    newest: Newest,
    drawn: String,
    cancel: Cancel,
}

impl Site {
    fn answer(&mut self, request: &Request) -> Response<Cursor<Vec<u8>>> {
        let (status, body) = match (request.method(), request.url()) {
            _ if !is_from_own_page(request) => (403, "Open the address that hornero printed.".to_owned()),
            (Method::Get, "/") => (200, write::live_page()),
            (Method::Get, "/state") => (200, self.state()),
            (Method::Post, "/stop") => {
                self.cancel.cancel();
                (200, String::new())
            }
            _ => (404, "There is no such page.".to_owned()),
        };
        let headers =
            [("Content-Type", "text/html; charset=utf-8"), ("Cache-Control", "no-store"), ("X-Frame-Options", "DENY")];
        let headers = headers.map(|(name, value)| Header::from_bytes(name, value).expect("the headers are ASCII"));
        headers.into_iter().fold(Response::from_string(body).with_status_code(status), Response::with_header)
    }

    fn state(&mut self) -> String {
        let newest = self.newest.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some(layout) = newest {
            self.drawn = write::live_state(&layout);
        }
        self.drawn.clone()
    }
}

/// Any site in the browser can send to loopback. Its `Origin` gives it away or, if it has pointed a name of its own
/// at this machine, its `Host`. The port is free to differ, so that an SSH tunnel works.
fn is_from_own_page(request: &Request) -> bool {
    let header = |name| request.headers().iter().find(|header| header.field.equiv(name)).map(|one| one.value.as_str());
    let Some(host) = header("Host") else { return false };
    let name = host.rsplit_once(':').map_or(host, |(name, _)| name);
    ["127.0.0.1", "localhost"].contains(&name)
        && header("Origin").is_none_or(|origin| origin.strip_prefix("http://") == Some(host))
}
