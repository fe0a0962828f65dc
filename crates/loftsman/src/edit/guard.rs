//! Keeping other sites out: they may neither call the server nor show or script its page.

use super::answer::Refusal;
use axum::extract::{Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'";

const HEADERS: [(&str, &str); 6] = [
    ("content-security-policy", POLICY),
    ("x-content-type-options", "nosniff"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cross-origin-opener-policy", "same-origin"),
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub async fn guard(State(port): State<u16>, request: Request, next: Next) -> Response {
    let mut response = match check(&request, port) {
        Ok(()) => next.run(request).await,
        Err(cause) => Refusal(StatusCode::FORBIDDEN, cause.into()).into_response(),
    };
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

fn check(request: &Request, port: u16) -> Result<(), &'static str> {
    let headers = request.headers();
    // A foreign name that resolves to loopback would make a foreign page count as our own.
    let is_ours = |host: &&str| {
        let (name, given) = host.split_once(':').unwrap_or((host, "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && given == port.to_string()
    };
    let host = headers.get(header::HOST).and_then(|host| host.to_str().ok()).filter(is_ours);
    let host = host.ok_or("the Host is not this editor; use the address that it printed")?;
    if headers.get_all(header::ORIGIN).iter().any(|origin| *origin != format!("http://{host}")) {
        return Err("the Origin is not this editor");
    }
    // A plain GET carries no Origin. A link to the page itself is harmless.
    let is_foreign = |site: &HeaderValue| site != "same-origin" && site != "none";
    if request.uri().path() != "/" && headers.get("sec-fetch-site").is_some_and(is_foreign) {
        return Err("the request comes from another site");
    }
    Ok(())
}
