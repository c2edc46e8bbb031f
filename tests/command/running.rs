//! A nest that is under way: signals, saving as it goes, the live page, and a reader that leaves.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::common::{Scratch, number};
use crate::with_shapes;

/// A nest that would outlast the tests. It is killed if a test fails first.
struct Running {
    child: Child,
    /// `127.0.0.1:PORT`.
    host: String,
}

impl Running {
    fn start(scratch: &Scratch) -> Self {
        Self::start_with(scratch, "shapes.svg:5 --roll 130 -o out.json")
    }

    fn start_with(scratch: &Scratch, words: &str) -> Self {
        let line = format!("nest {words} --time 10m --threads 1 --watch --json");
        let mut running = Self { child: scratch.command(&line).spawn().unwrap(), host: String::new() };
        let mut note = String::new();
        BufReader::new(running.child.stderr.as_mut().unwrap()).read_line(&mut note).unwrap();
        running.host = note.split('/').nth(2).unwrap_or_else(|| panic!("no address in {note}")).to_owned();
        running
    }

    /// The status and body of the answer.
    fn request(&self, line: &str, headers: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        write!(stream, "{line} HTTP/1.0\r\n{headers}\r\nContent-Length: 0\r\n\r\n").unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).unwrap();
        (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn own_headers(&self) -> String {
        format!("Host: {0}\r\nOrigin: http://{0}", self.host)
    }

    fn first_layout(&self) -> String {
        loop {
            match self.request("GET /state", &self.own_headers()) {
                (200, state) if state.is_empty() => std::thread::sleep(Duration::from_millis(20)),
                (200, state) => return state,
                other => panic!("{other:?}"),
            }
        }
    }

    #[cfg(unix)]
    fn signal(&self, name: &str) {
        let line = format!("kill -{name} {}", self.child.id());
        assert!(std::process::Command::new("sh").args(["-c", &line]).status().unwrap().success());
    }

    fn assert_ends_with_a_layout(mut self, scratch: &Scratch) {
        let report: Value = serde_json::from_reader(self.child.stdout.take().unwrap()).unwrap();
        assert_eq!(self.child.wait().unwrap().code(), Some(0));
        assert!(report["stopped"] == true && report["placed"] == 15, "{report}");
        assert_eq!(scratch.report("check out.json", 0)["placed"], 15);
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

#[test]
fn unfinished_and_huge_requests_hold_up_neither_the_page_nor_the_run() {
    let scratch = with_shapes();
    let running = Running::start(&scratch);
    let begin = |start: &str| {
        let mut stream = TcpStream::connect(&running.host).unwrap();
        stream.write_all(start.as_bytes()).unwrap();
        stream
    };
    let promise =
        |bytes: u64| format!("POST / HTTP/1.1\r\n{}\r\nContent-Length: {bytes}\r\n\r\n", running.own_headers());
    let starts = ["GET / HT".to_owned(), promise(5_000), promise(1 << 60)];
    let _held_open: Vec<TcpStream> = starts.iter().cycle().take(60).map(|start| begin(start)).collect();
    assert_eq!(running.request("GET /", &format!("Cookie: {}", "a".repeat(70_000))).0, 431);
    assert_eq!(running.request("GET / /", &running.own_headers()).0, 400);
    running.first_layout();
    assert_eq!(running.request("POST /stop", &running.own_headers()).0, 200);
    running.assert_ends_with_a_layout(&scratch);
}

#[cfg(unix)]
#[test]
fn ctrl_c_or_any_number_of_sigterms_writes_the_best_layout_so_far() {
    for signals in [&["INT"][..], &["TERM"], &["TERM", "TERM", "INT", "TERM"]] {
        let scratch = with_shapes();
        let running = Running::start(&scratch);
        running.first_layout();
        signals.iter().for_each(|name| running.signal(name));
        running.assert_ends_with_a_layout(&scratch);
    }
}

#[track_caller]
fn wait_until(is_so: impl Fn() -> bool) {
    let begun = Instant::now();
    while !is_so() {
        assert!(begun.elapsed() < Duration::from_secs(120), "it never happened");
        std::thread::sleep(Duration::from_millis(5));
    }
}

#[track_caller]
fn saved(scratch: &Scratch, name: &str) -> Value {
    wait_until(|| scratch.path(name).exists());
    scratch.json(name)
}

#[test]
fn a_killed_run_leaves_a_legal_layout_and_no_file_to_cut() {
    let scratch = with_shapes();
    let running = Running::start_with(&scratch, "shapes.svg:5 --roll 130 --save-every 20ms -o out.dxf -o out.json");
    let first = saved(&scratch, "out.json");
    // Each read must find a whole file, until a better layout has replaced the first.
    wait_until(|| scratch.json("out.json") != first);
    drop(running);
    scratch.write("first.json", first.to_string());
    let comparison = scratch.report("compare first.json o?t.json", 0);
    assert!(comparison["best"] == "out.json" && comparison["layouts"][1]["placed"] == 15, "{comparison}");
    assert!(!scratch.path("out.dxf").exists());
}

#[test]
fn a_run_with_no_layout_file_keeps_one_until_its_outputs_are_written() {
    let scratch = with_shapes();
    let (words, left, own) = (
        "shapes.svg:5 --roll 130 --save-every 20ms -o out.dxf",
        "out.dxf.unfinished.json",
        "out.dxf.unfinished-2.json",
    );
    let killed = Running::start_with(&scratch, words);
    saved(&scratch, left);
    drop(killed);
    assert_eq!(scratch.report(&format!("check {left}"), 0)["placed"], 15);

    let before = scratch.text(left);
    let mut running = Running::start_with(&scratch, words);
    saved(&scratch, own);
    running.request("POST /stop", &running.own_headers());
    assert!(running.child.wait().unwrap().success());
    assert!(scratch.path("out.dxf").exists() && !scratch.path(own).exists());
    assert_eq!(scratch.text(left), before);
}

#[test]
fn a_resumed_layout_is_never_saved_over_with_a_worse_one() {
    // A search for common lines starts afresh, with the spacing between all pieces.
    let scratch = with_shapes();
    let line = "nest square.svg:12 --roll 60 --spacing 3 --common-line --rotations 0 --time 0 -o shared.json";
    let length = scratch.report(line, 0)["length"].clone();
    let running = Running::start_with(&scratch, "--resume shared.json --save-every 20ms -o out.json");
    running.first_layout();
    saved(&scratch, "out.json");
    std::thread::sleep(Duration::from_millis(200));
    drop(running);
    assert!(number(&scratch.report("check out.json", 0)["length"]) <= number(&length));
}

#[test]
fn the_live_page_shows_the_layout_and_only_it_can_stop_the_search() {
    let scratch = with_shapes();
    let running = Running::start(&scratch);
    assert!(running.host.starts_with("127.0.0.1:"));
    assert!(running.request("GET /", &running.own_headers()).1.contains("<button"));
    assert!(running.first_layout().contains("wedge"));

    let from = |origin: &str| format!("Host: {}\r\nOrigin: {origin}", running.host);
    let renamed = "Host: other.invalid\r\nOrigin: http://other.invalid".to_owned();
    for headers in [from("http://other.invalid"), from("null"), from("http://127.0.0.1:1"), renamed, "A: b".into()] {
        assert_eq!(running.request("POST /stop", &headers).0, 403, "{headers}");
        assert_eq!(running.request("GET /state", &headers).0, 403, "{headers}");
    }
    assert_eq!(running.request("GET /stop", &running.own_headers()).0, 404);

    assert_eq!(running.request("POST /stop", &running.own_headers()).0, 200);
    running.assert_ends_with_a_layout(&scratch);
}

#[test]
fn a_port_in_use_is_an_error() {
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    with_shapes().refuse(&format!("nest square.svg --roll 10 --watch={port}"), "cannot be served");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = with_shapes();
    for line in ["nest square.svg --roll 10 --time 0", "inspect shapes.svg --json", "completions bash", "man"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status = scratch.command(line).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(0), "{line}");
    }
}
