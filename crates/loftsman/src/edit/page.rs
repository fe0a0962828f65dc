//! The page's files, embedded in the binary. No path of a request ever reaches the file system.

use super::answer::Refusal;
use axum::http::{StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_bytes!(concat!("../../page/", $name)))),*]
    };
}

const FILES: &[(&str, &[u8])] = embed![
    "controls.js",
    "curve/drawing.js",
    "curve/panel.js",
    "curve/view.js",
    "document.js",
    "dom.js",
    "draft.js",
    "entry.js",
    "examples/handwheel.off",
    "examples/shapes.json",
    "examples/vortex.vtk",
    "files.js",
    "help.js",
    "icon.svg",
    "icons.js",
    "index.html",
    "machine.js",
    "main.js",
    "morph/dock.js",
    "morph/drawing.js",
    "morph/panel.js",
    "morph/view.js",
    "notices.js",
    "numerals.js",
    "plane.js",
    "pointer.js",
    "resume.js",
    "saving.js",
    "server.js",
    "space/camera.js",
    "space/canvas.js",
    "space/example.js",
    "space/mesh-panel.js",
    "space/mesh.js",
    "space/renderer.js",
    "space/shaders.js",
    "space/view.js",
    "space/volume-overlay.js",
    "space/volume-panel.js",
    "space/volume.js",
    "store.js",
    "styles/controls.css",
    "styles/shell.css",
    "styles/stage.css",
    "styles/theme.css",
    "theme.js",
    "workspace.js",
];

pub async fn serve(uri: Uri) -> Response {
    let name = uri.path().strip_prefix('/').filter(|name| !name.is_empty()).unwrap_or("index.html");
    let Some(&(_, bytes)) = FILES.iter().find(|file| file.0 == name) else {
        return Refusal(StatusCode::NOT_FOUND, "the editor has no such file".into())
            .into_response();
    };
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("json") => "application/json",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    };
    ([(header::CONTENT_TYPE, kind)], bytes).into_response()
}
