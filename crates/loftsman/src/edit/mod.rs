//! `loftsman edit`: a server on loopback for the editor's page.
//!
//! The page holds the document and draws it. Each question about geometry is one request, answered
//! by the library, whose jobs also write each download.

mod answer;
mod curve;
mod document;
mod given;
mod guard;
mod kind;
mod mesh;
mod models;
mod morph;
mod opening;
mod page;
mod routes;
mod stage;
mod task;
mod uploads;
mod volume;
mod wording;

use anyhow::{Context, Result};
use given::Given;
use serde_json::json;
use std::io::Write;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;

/// A browser keeps unsaved work by address, so the port is the same from run to run if it is free.
const USUAL_PORT: u16 = 5638;

/// The most computations at once; further ones wait.
const MAX_TASKS: usize = 16;

/// The stack that the commands have on the main thread.
const STACK_BYTES: usize = 8 << 20;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// A .loftsman document, which Save writes, or points, a shape, a mesh or a volume to open
    file: Option<PathBuf>,
    /// The port on 127.0.0.1, or 0 for any free one [default: 5638 if it is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the address, and open no browser
    #[arg(long)]
    no_open: bool,
    #[arg(from_global)]
    json: bool,
}

impl Arguments {
    /// Serves until the program is stopped.
    pub fn run(self) -> Result<()> {
        let given = self.file.as_deref().map(Given::new).transpose()?;
        let listener = self.listen()?;
        listener.set_nonblocking(true)?;
        let port = listener.local_addr()?.port();
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .max_blocking_threads(MAX_TASKS)
            .thread_stack_size(STACK_BYTES)
            .build()?;
        self.announce(&format!("http://127.0.0.1:{port}/"))?;
        runtime.block_on(async {
            use axum::serve::ListenerExt;
            // Answers during a drag are small, and must not wait to fill a packet.
            let listener = tokio::net::TcpListener::from_std(listener)?
                .tap_io(|stream| drop(stream.set_nodelay(true)));
            Ok(axum::serve(listener, routes::router(port, given)).await?)
        })
    }

    fn listen(&self) -> Result<TcpListener> {
        let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        match self.port {
            Some(port) => bind(port)
                .with_context(|| format!("cannot listen on port {port} (try another --port)")),
            None => bind(USUAL_PORT).or_else(|_| bind(0)).context("cannot listen on 127.0.0.1"),
        }
    }

    fn announce(&self, address: &str) -> Result<()> {
        let line = match self.json {
            true => json!({"address": address, "seconds": 0.0, "warnings": []}).to_string(),
            false => format!("the editor is at {address} until Ctrl-C stops it"),
        };
        writeln!(std::io::stdout(), "{line}").context("cannot write standard output")?;
        if !self.no_open && open::that_detached(address).is_err() {
            let _ = writeln!(std::io::stderr(), "warning: found no browser; open {address} in one");
        }
        Ok(())
    }
}
