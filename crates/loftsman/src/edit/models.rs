//! The volume model that was last opened, since interpolating a grid takes far longer than slicing it.

use super::stage::Stage;
use super::uploads::Upload;
use axum::body::Bytes;
use loftsman::Named;
use std::sync::{Arc, Mutex};

pub type Models = Mutex<Option<Arc<Opened>>>;

pub struct Opened {
    pub files: Vec<Upload>,
    pub contents: Vec<Bytes>,
    pub model: Named<vnurbs::Model>,
    pub stage: Stage,
}
