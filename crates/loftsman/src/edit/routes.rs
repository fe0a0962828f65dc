//! The routes, and the way from a request to a thread that may take its time.

use super::answer::{Answer, Refusal};
use super::given::Given;
use super::task::{Shared, Task};
use super::uploads::{self, Missing};
use super::{curve, guard, mesh, morph, opening, page, volume, wording};
use anyhow::{Context, Result};
use axum::Router;
use axum::body::Bytes;
use axum::extract::{Path, Request, State};
use axum::http::{StatusCode, header};
use axum::middleware::from_fn_with_state;
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, get, post, put};
use geom_core::Progress;
use serde::de::DeserializeOwned;
use serde_json::json;
use std::sync::Arc;

/// The largest JSON body: shapes of some 400,000 vertices.
const MAX_QUESTION_BYTES: usize = 16 << 20;

type Outcome = Result<Response, Refusal>;

pub fn router(port: u16, given: Option<Given>) -> Router {
    Router::new()
        .route("/api/session", get(session))
        .route("/api/progress/{task}", get(progress))
        .route("/api/uploads/{id}", put(upload))
        .route("/api/given", get(read_given).put(write_given))
        .route("/api/kind", question(opening::kind))
        .route("/api/document", question(opening::document))
        .route("/api/curve/open", question(curve::open))
        .route("/api/curve/spline", question(curve::spline))
        .route("/api/curve/chords", question(curve::chords))
        .route("/api/curve/export", question(curve::export))
        .route("/api/morph/open", question(morph::open))
        .route("/api/morph/enclose", question(morph::enclose))
        .route("/api/morph/frame", question(morph::frame))
        .route("/api/morph/strip", question(morph::strip))
        .route("/api/morph/export", question(morph::export))
        .route("/api/mesh/open", question(mesh::open))
        .route("/api/mesh/check", question(mesh::check))
        .route("/api/mesh/result", question(mesh::result))
        .route("/api/mesh/waterlines", question(mesh::waterlines))
        .route("/api/mesh/export-waterlines", question(mesh::export_waterlines))
        .route("/api/volume/open", question(volume::open))
        .route("/api/volume/range", question(volume::range))
        .route("/api/volume/slice", question(volume::slice))
        .route("/api/volume/iso", question(volume::iso))
        .route("/api/volume/streamlines", question(volume::streamlines))
        .route("/api/volume/critical", question(volume::critical))
        .route("/api/volume/export-model", question(volume::export_model))
        .route("/api/volume/export-iso", question(volume::export_iso))
        .route("/api/volume/export-streamlines", question(volume::export_streamlines))
        .fallback(get(page::serve))
        .layer(from_fn_with_state(port, guard::guard))
        .with_state(Arc::new(Shared::new(given)))
}

/// A route that takes JSON.
fn question<Q: DeserializeOwned + Send + 'static>(
    work: fn(&mut Task, Q) -> Result<Answer>,
) -> MethodRouter<Arc<Shared>> {
    post(move |State(shared): State<Arc<Shared>>, request: Request| async move {
        let name = header_text(&request, "x-task");
        let body = read_body(request, MAX_QUESTION_BYTES).await?;
        let question = serde_json::from_slice(&body).map_err(|error| {
            Refusal(StatusCode::BAD_REQUEST, format!("the request is malformed: {error}"))
        })?;
        run(shared, name, move |task| work(task, question)).await
    })
}

fn header_text(request: &Request, name: &str) -> Option<String> {
    Some(request.headers().get(name)?.to_str().ok()?.into())
}

async fn read_body(request: Request, limit: usize) -> Result<Bytes, Refusal> {
    let too_large = || {
        let cause = format!("the request is larger than the limit of {} MiB", limit >> 20);
        Refusal(StatusCode::PAYLOAD_TOO_LARGE, cause)
    };
    let declared = request.headers().get(header::CONTENT_LENGTH);
    let declared = declared.and_then(|length| length.to_str().ok()?.parse::<u64>().ok());
    if declared.is_some_and(|length| length > limit as u64) {
        return Err(too_large());
    }
    // The only other failure is a broken connection, on which nobody hears the answer.
    axum::body::to_bytes(request.into_body(), limit).await.map_err(|_| too_large())
}

/// A request is dropped when its connection closes, which is how the page cancels.
struct CancelOnDrop(Progress);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

async fn run(
    shared: Arc<Shared>,
    name: Option<String>,
    work: impl FnOnce(&mut Task) -> Result<Answer> + Send + 'static,
) -> Outcome {
    let mut task = Task::new(shared, name);
    let _waiting = CancelOnDrop(task.job.progress.clone());
    let finished = tokio::task::spawn_blocking(move || {
        let answer =
            work(&mut task).map(|answer| task.add_report(answer)).unwrap_or_else(|error| {
                let missing = error.downcast_ref::<Missing>().map(|missing| &missing.0.id);
                Answer::new(json!({"error": wording::explain(&error), "missing": missing}))
            });
        answer.into_response()
    });
    finished.await.map_err(|error| {
        Refusal(StatusCode::INTERNAL_SERVER_ERROR, format!("a fault in Loftsman: {error}"))
    })
}

async fn session(State(shared): State<Arc<Shared>>) -> Answer {
    Answer::new(json!({"given": shared.given.as_ref().map(Given::describe), "run": shared.run}))
}

async fn progress(State(shared): State<Arc<Shared>>, Path(task): Path<String>) -> Answer {
    Answer::new(match shared.progress_of(&task) {
        Some(of) => json!({"running": true, "stage": of.stage(), "fraction": of.fraction()}),
        None => json!({"running": false}),
    })
}

async fn upload(
    State(shared): State<Arc<Shared>>,
    Path(id): Path<String>,
    request: Request,
) -> Outcome {
    shared.uploads.insert(id, read_body(request, uploads::MAX_FILE_BYTES).await?);
    Ok(Answer::new(json!({})).into_response())
}

const NOTHING_GIVEN: &str = "the editor was started without a file";

async fn read_given(State(shared): State<Arc<Shared>>) -> Outcome {
    run(shared, None, |task| task.shared.given.as_ref().context(NOTHING_GIVEN)?.read()).await
}

async fn write_given(State(shared): State<Arc<Shared>>, request: Request) -> Outcome {
    let [stamp, key] = ["x-stamp", "x-key"].map(|name| header_text(&request, name));
    let body = read_body(request, uploads::MAX_FILE_BYTES).await?;
    run(shared, None, move |task| {
        task.shared.given.as_ref().context(NOTHING_GIVEN)?.write(
            &body,
            stamp.as_deref(),
            key.as_deref(),
        )
    })
    .await
}
