//! What the server sends back.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};

/// A request that the page would never make. Geometry that fails is an [`Answer`] with an `error`.
pub struct Refusal(pub StatusCode, pub String);

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.0, Answer::new(json!({"error": self.1}))).into_response()
    }
}

/// A JSON object, and arrays too long for JSON.
///
/// With arrays, the body is the object's length as a `u32`, the object, and then the arrays that its
/// `arrays` lists by name, type and size in bytes. Each starts at a multiple of four bytes, and
/// numbers are in the byte order of this machine, on which the page runs too.
pub struct Answer {
    pub object: Value,
    arrays: Vec<(String, &'static str, Vec<u8>)>,
}

impl Answer {
    pub fn new(object: Value) -> Self {
        Self { object, arrays: Vec::new() }
    }

    pub fn floats(mut self, name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let bytes = values.into_iter().flat_map(|value| (value as f32).to_ne_bytes());
        self.arrays.push((name.into(), "f32", bytes.collect()));
        self
    }

    pub fn indices(mut self, name: &str, values: &[u32]) -> Self {
        let bytes = values.iter().flat_map(|value| value.to_ne_bytes());
        self.arrays.push((name.into(), "u32", bytes.collect()));
        self
    }

    /// Adds the content of a file to download.
    pub fn file(mut self, bytes: Vec<u8>) -> Self {
        self.arrays.push(("file".into(), "u8", bytes));
        self
    }
}

impl IntoResponse for Answer {
    fn into_response(mut self) -> Response {
        if self.arrays.is_empty() {
            let kind = [(header::CONTENT_TYPE, "application/json")];
            return (kind, self.object.to_string()).into_response();
        }
        let listed = self.arrays.iter().map(|(name, kind, bytes)| json!([name, kind, bytes.len()]));
        self.object["arrays"] = listed.collect();
        let text = self.object.to_string();
        let mut body = [&(text.len() as u32).to_ne_bytes(), text.as_bytes()].concat();
        for (_, _, bytes) in self.arrays {
            body.resize(body.len().next_multiple_of(4), 0);
            body.extend(bytes);
        }
        ([(header::CONTENT_TYPE, "application/octet-stream")], body).into_response()
    }
}
