//! A small HTTP server that answers only the user's own browser, and only on this machine.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::time::{Duration, Instant};

use anyhow::{Context as _, Result};
use os::interrupt::{self, Cancellation};

const MAX_REQUEST_BYTES: usize = 64 << 10;
const MAX_HEADERS: usize = 100;
/// A browser opens connections in advance, and may never use them.
const IDLE_LIMIT: Duration = Duration::from_secs(20);
/// How often a waiting connection checks for Ctrl-C.
const WAKE_INTERVAL: Duration = Duration::from_millis(200);
/// No other site may frame a page, keep a handle to it, or load an answer as a script or an image.
const GUARD_HEADERS: &str = "Content-Security-Policy: frame-ancestors 'none'\r\n\
    Cross-Origin-Opener-Policy: same-origin\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Referrer-Policy: no-referrer\r\n\
    Cache-Control: no-store\r\n\
    Connection: close\r\n";

pub(super) struct Server {
    listener: TcpListener,
    pub(super) address: SocketAddr,
}

/// A GET request.
pub(super) struct Request {
    pub(super) path: String,
    parameters: Vec<(String, String)>,
}

pub(super) struct Response {
    status: &'static str,
    is_html: bool,
    body: String,
}

impl Request {
    /// The values of the parameter `name`, in order.
    pub(super) fn values<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.parameters.iter().filter(move |(own, _)| own == name).map(|(_, value)| &**value)
    }
}

impl Response {
    pub(super) fn page(body: String) -> Self {
        Self { status: "200 OK", is_html: true, body }
    }

    pub(super) fn text(body: String) -> Self {
        Self { is_html: false, ..Self::page(body) }
    }

    pub(super) fn not_found(self) -> Self {
        Self { status: "404 Not Found", ..self }
    }

    fn refusal(status: &'static str, why: &str) -> Self {
        Self { status, ..Self::text(format!("{why}\n")) }
    }
}

impl Server {
    /// The port 0 means any free port.
    pub(super) fn listen(port: u16) -> Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .with_context(|| format!("cannot listen on port {port}; choose another with --port"))?;
        Ok(Self { address: listener.local_addr()?, listener })
    }

    /// Answers each request on a thread of its own, until Ctrl-C.
    pub(super) fn run(&self, answer: &(dyn Fn(&Request) -> Response + Sync)) {
        std::thread::scope(|scope| {
            scope.spawn(|| {
                Cancellation::default().sleep(Duration::MAX);
                // This ends the wait for a connection.
                let _ = TcpStream::connect(self.address);
            });
            for stream in self.listener.incoming().take_while(|_| interrupt::check().is_ok()) {
                // A connection that fails concerns only its browser.
                let serve = |stream| {
                    std::thread::Builder::new().spawn_scoped(scope, move || serve(stream, answer))
                };
                if stream.and_then(serve).is_err() {
                    std::thread::sleep(WAKE_INTERVAL);
                }
            }
        });
    }
}

fn serve(mut stream: TcpStream, answer: &dyn Fn(&Request) -> Response) -> io::Result<()> {
    stream.set_read_timeout(Some(WAKE_INTERVAL))?;
    stream.set_write_timeout(Some(WAKE_INTERVAL))?;
    let Response { status, is_html, body } =
        read(&mut stream)?.map_or_else(|refusal| refusal, |it| answer(&it));
    let (kind, length) = (if is_html { "html" } else { "plain" }, body.len());
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Type: text/{kind}; charset=utf-8\r\nContent-Length: {length}\r\n{GUARD_HEADERS}\r\n"
    );
    for mut rest in [head.as_bytes(), body.as_bytes()] {
        while !rest.is_empty() {
            rest = &rest[patiently(|| stream.write(rest))?..];
        }
    }
    Ok(())
}

/// Repeats a read or a write that times out, until Ctrl-C or [`IDLE_LIMIT`]. It fails if the peer has gone.
fn patiently(mut transfer: impl FnMut() -> io::Result<usize>) -> io::Result<usize> {
    let (began, may_pass) =
        (Instant::now(), [ErrorKind::WouldBlock, ErrorKind::TimedOut, ErrorKind::Interrupted]);
    loop {
        match transfer() {
            Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
            Err(error)
                if may_pass.contains(&error.kind())
                    && began.elapsed() < IDLE_LIMIT
                    && interrupt::check().is_ok() => {}
            result => return result,
        }
    }
}

fn read(stream: &mut TcpStream) -> io::Result<Result<Request, Response>> {
    let (mut bytes, mut length) = (vec![0; MAX_REQUEST_BYTES], 0);
    loop {
        length += patiently(|| stream.read(&mut bytes[length..]))?;
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut head = httparse::Request::new(&mut headers);
        match head.parse(&bytes[..length]) {
            Ok(httparse::Status::Partial) if length < bytes.len() => {}
            Ok(httparse::Status::Complete(_)) => return Ok(admit(&head)),
            _ => {
                return Ok(Err(Response::refusal(
                    "400 Bad Request",
                    "This is not a valid HTTP request.",
                )));
            }
        }
    }
}

/// Any web page can make a browser send a request here. It may even use a name of its own that it has
/// pointed at this machine. Such a request shows in its headers.
fn admit(head: &httparse::Request<'_, '_>) -> Result<Request, Response> {
    let values = |name: &str| {
        let headers = head.headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name));
        Vec::from_iter(headers.map(|header| String::from_utf8_lossy(header.value).to_lowercase()))
    };
    // The port may differ from ours, because SSH can forward it.
    let is_local = |host: &str| {
        let name = host
            .rsplit_once(':')
            .filter(|(_, port)| port.parse::<u16>().is_ok())
            .map_or(host, |it| it.0);
        ["127.0.0.1", "localhost"].contains(&name)
    };
    let is_own = matches!(&values("host")[..], [host] if is_local(host)
        && values("origin").iter().all(|origin| *origin == format!("http://{host}"))
        && values("sec-fetch-site").iter().all(|site| site == "same-origin" || site == "none"));
    if !is_own {
        let why = "This server answers only its own pages. Paste the address that `party-bench report \
                   --serve` printed into the address bar.";
        return Err(Response::refusal("403 Forbidden", why));
    }
    let Some(target) = head.path.filter(|_| head.method == Some("GET")) else {
        return Err(Response::refusal("405 Method Not Allowed", "This server only shows runs."));
    };
    let (path, query) = target.split_once('?').unwrap_or((target, ""));
    let parameters = form_urlencoded::parse(query.as_bytes()).into_owned().collect();
    Ok(Request { path: path.to_owned(), parameters })
}
