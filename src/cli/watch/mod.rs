//! The site behind `nest --watch`. It answers only this machine, and only its own page.

mod server;

use std::net::Ipv4Addr;
use std::sync::{Arc, Mutex, PoisonError};

use server::{Answer, Request, Server};

use crate::model::Layout;
use crate::{Cancel, Error, Result, write};

/// The newest layout, until a request takes it. Drawing waits for a request, so that the search pays only for a copy.
type Newest = Arc<Mutex<Option<Layout>>>;

/// It serves until it is dropped.
pub struct Watch {
    server: Server,
    newest: Newest,
}

impl Watch {
    /// Port 0 takes any free one.
    pub fn serve(port: u16, cancel: Cancel) -> Result<Self> {
        let newest = Newest::default();
        let website = Website { newest: newest.clone(), drawn: Mutex::default(), cancel };
        let server = Server::start((Ipv4Addr::LOCALHOST, port).into(), move |request| website.answer(request));
        let server = server.map_err(|why| {
            Error::new(
                format!("the page cannot be served on port {port}: {why}"),
                "give --watch alone, for any free port",
            )
        })?;
        Ok(Self { server, newest })
    }

    pub fn address(&self) -> String {
        format!("http://{}/", self.server.address)
    }

    pub fn show(&self, layout: &Layout) {
        *self.newest.lock().unwrap_or_else(PoisonError::into_inner) = Some(layout.clone());
    }
}

struct Website {
    newest: Newest,
    drawn: Mutex<Arc<str>>,
    cancel: Cancel,
}

impl Website {
    fn answer(&self, request: &Request<'_>) -> Answer {
        const OK: &str = "200 OK";
        match (request.method, request.path) {
            _ if !is_from_own_page(request) => ("403 Forbidden", "Open the address that hornero printed.".into()),
            (Some("GET"), Some("/")) => (OK, write::live_page().into()),
            (Some("GET"), Some("/state")) => (OK, self.state()),
            (Some("POST"), Some("/stop")) => {
                self.cancel.cancel();
                (OK, "".into())
            }
            _ => ("404 Not Found", "There is no such page.".into()),
        }
    }

    fn state(&self) -> Arc<str> {
        let mut drawn = self.drawn.lock().unwrap_or_else(PoisonError::into_inner);
        let newest = self.newest.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some(layout) = newest {
            *drawn = write::live_state(&layout).into();
        }
        drawn.clone()
    }
}

/// Any site in the browser can send to loopback. Its `Origin` gives it away or, if it has pointed a name of its own
/// at this machine, its `Host`. The port is free to differ, so that an SSH tunnel works.
fn is_from_own_page(request: &Request<'_>) -> bool {
    let header = |name: &str| {
        let found = request.headers.iter().find(|header| header.name.eq_ignore_ascii_case(name));
        found.map(|header| String::from_utf8_lossy(header.value))
    };
    let Some(host) = header("Host") else { return false };
    let name = host.rsplit_once(':').map_or(&*host, |(name, _)| name);
    ["127.0.0.1", "localhost"].contains(&name)
        && header("Origin").is_none_or(|origin| origin.strip_prefix("http://") == Some(&host))
}
