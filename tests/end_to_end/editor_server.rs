//! Starting `loftsman edit`, and speaking HTTP to it by hand so that any header can be sent.

use crate::sandbox::{BINARY, Sandbox};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

pub struct Server {
    process: Child,
    /// The address and port.
    pub host: String,
}

pub struct Response {
    pub status: u16,
    pub head: String,
    pub body: Vec<u8>,
}

impl Response {
    /// The answer's object, whether arrays follow it or not.
    pub fn json(&self) -> Value {
        if self.head.contains("content-type: application/json") {
            return serde_json::from_slice(&self.body).unwrap();
        }
        let length = u32::from_ne_bytes(self.body[..4].try_into().unwrap()) as usize;
        serde_json::from_slice(&self.body[4..4 + length]).unwrap()
    }

    pub fn error(&self) -> String {
        self.json()["error"].as_str().expect("an error").into()
    }

    pub fn read(mut stream: TcpStream) -> Self {
        let mut bytes = Vec::new();
        // A server that refuses a body unread resets the connection after its answer.
        let _ = stream.read_to_end(&mut bytes);
        let end = bytes.windows(4).position(|four| four == b"\r\n\r\n").expect("an answer");
        let head = String::from_utf8(bytes[..end].to_vec()).unwrap();
        Self { status: head[9..12].parse().unwrap(), head, body: bytes.split_off(end + 4) }
    }
}

impl Server {
    pub fn start(sandbox: &Sandbox, file: Option<&str>) -> Self {
        let mut command = Command::new(&*BINARY);
        command.args(["edit", "--no-open", "--port", "0"]).args(file).current_dir(sandbox.path(""));
        let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let address = line.split_whitespace().find_map(|word| word.strip_prefix("http://"));
        Self { process, host: address.expect("an address").trim_end_matches('/').into() }
    }

    /// Sends a request's line and headers. A Host among them replaces the server's own.
    pub fn begin(&self, line: &str, headers: &[&str]) -> TcpStream {
        let mut head = format!("{line} HTTP/1.1\r\nConnection: close\r\n");
        if !headers.iter().any(|header| header.starts_with("Host:")) {
            head += &format!("Host: {}\r\n", self.host);
        }
        head.extend(headers.iter().map(|header| format!("{header}\r\n")));
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.write_all(format!("{head}\r\n").as_bytes()).unwrap();
        stream
    }

    pub fn post(&self, line: &str, headers: &[&str], body: &[u8]) -> TcpStream {
        let length = format!("Content-Length: {}", body.len());
        let mut stream = self.begin(line, &[headers, &[&length]].concat());
        stream.write_all(body).unwrap();
        stream
    }

    pub fn send(&self, line: &str, headers: &[&str], body: &[u8]) -> Response {
        Response::read(self.post(line, headers, body))
    }

    pub fn get(&self, path: &str) -> Response {
        self.send(&format!("GET {path}"), &[], b"")
    }

    pub fn ask(&self, route: &str, question: &Value) -> Response {
        self.send(&format!("POST /api/{route}"), &[], question.to_string().as_bytes())
    }

    /// Returns what questions call the file.
    pub fn upload(&self, name: &str, content: &[u8]) -> Value {
        let id = name.replace(|character: char| !character.is_ascii_alphanumeric(), "-");
        assert_eq!(self.send(&format!("PUT /api/uploads/{id}"), &[], content).status, 200);
        json!({"id": id, "name": name})
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
